//! One wave of 64 lanes with nothing around it, for tests.

use super::{Completions, Context, Seat, Wavefront};
use crate::cycles::Cycles;
use crate::kernel::{Action, Condition, Kernel, MicroOp, Step};
use crate::machine::arbitrary::{ROWS, gpu};
use crate::machine::lane_mask::LaneMask;
use crate::machine::observer::Watcher;
use crate::measure::Tallies;
use crate::random::Garbage;
use crate::sm5::Location;

pub struct Rig {
    pub wave: Wavefront,
    pub tallies: Tallies,
    kernel: Kernel,
}

impl Rig {
    pub fn new(actions: Vec<Action>, lanes: LaneMask) -> Self {
        let step = |(position, action)| Step {
            issue: Cycles::whole(1),
            delay: Cycles::whole(position),
            starts_instruction: position % 2 == 0,
            ..Step::new(action, Location::default())
        };
        let steps = (0..).zip(actions.into_iter().chain([Action::Retire { when: Condition::Always }])).map(step);
        let mut kernel = Kernel { steps: steps.collect(), rows: ROWS, ..Kernel::default() };
        kernel.micro_ops = MicroOp::all(&kernel);
        let mut wave = Wavefront::new(&kernel, &gpu("gcn"), Seat::default());
        wave.paths.start(lanes);
        wave.registers.start(lanes, &mut Garbage::seeded(0, 0));
        let mut tallies = Tallies::default();
        tallies.sites.push(Default::default());
        Self { wave, kernel, tallies }
    }

    pub fn run<T>(&mut self, work: impl FnOnce(&mut Wavefront, &mut Context<'_>) -> T) -> T {
        let (completions, undefined) = (&mut Completions::default(), &mut Garbage::seeded(0, 0));
        work(
            &mut self.wave,
            &mut Context {
                kernel: &self.kernel,
                watcher: &mut Watcher::default(),
                tallies: &mut self.tallies,
                completions,
                undefined,
            },
        )
    }
}
