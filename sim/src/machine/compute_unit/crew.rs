//! Runs the compute units through a window, on one of the host's threads or on several.
//!
//! Each thread takes a stretch of the units, in the order in which one thread would visit them. What they send and note
//! is put together in that order too, so the number of threads changes no result.

use bevy_ecs::prelude::*;

use super::Notes;
use super::unit::{Desk, Unit};
use crate::machine::Shared;
use crate::machine::host::tuned;
use crate::machine::interconnect::Packet;
use crate::machine::lane::Lane;
use crate::machine::mailbox::Mailboxes;
use crate::measure::Tallies;

/// With fewer units awake, it costs more to wake another thread than that saves.
const FEWEST_TO_SHARE: usize = 8;

pub struct Crew {
    notes: Notes,
    helpers: Vec<Helper>,
}

/// A thread besides the first.
#[repr(align(128))]
struct Helper {
    ports: Mailboxes<Packet>,
    tallies: Tallies,
    notes: Notes,
}

impl Crew {
    /// The race detector and the trace follow one order of events, and so get one thread.
    pub fn new(threads: usize, shared: &Shared<'_>) -> Self {
        let is_watched = shared.memory.detector.is_some() || shared.tallies.trace.is_some();
        let helper = |_| Helper {
            ports: Mailboxes::new(shared.gpu.ports()),
            tallies: shared.tallies.blank(),
            notes: Notes::default(),
        };
        Self { notes: Notes::default(), helpers: (1..if is_watched { 1 } else { threads }).map(helper).collect() }
    }

    pub fn run(
        &mut self,
        shared: &mut Shared<'_>,
        units: &mut [Unit<'_>],
        lanes: &mut Query<'_, '_, &'static mut Lane>,
    ) {
        let Shared { gpu, kernel, clock, links, memory, tallies, .. } = shared;
        let (gpu, kernel, limit, bases) = (&**gpu, &**kernel, clock.limit, &memory.bases[..]);
        let desk = |ports, tallies, notes| Desk { gpu, kernel, limit, bases, ports, tallies, detector: None, notes };
        let mut first = Desk { detector: memory.detector.as_mut(), ..desk(&mut links.ports, tallies, &mut self.notes) };
        if self.helpers.is_empty() || links.units.awake() < FEWEST_TO_SHARE {
            tuned(
                #[inline(always)]
                || {
                    links.units.deliver(
                        clock.window_end,
                        #[inline(always)]
                        |index, replies, following| {
                            units[following.part].warm(following.first);
                            units[index].run(replies, &mut first)
                        },
                    );
                },
            );
        } else {
            let others = self.helpers.iter_mut().map(|Helper { ports, tallies, notes }| desk(ports, tallies, notes));
            links.units.deliver_among(
                clock.window_end,
                units,
                [first].into_iter().chain(others).collect(),
                Unit::warm,
                |unit, replies, desk| {
                    tuned(
                        #[inline(always)]
                        || unit.run(replies, desk),
                    )
                },
            );
        }
        self.notes.settle(shared, units, lanes);
        for Helper { ports, tallies, notes } in &mut self.helpers {
            shared.links.ports.take_all(ports);
            shared.tallies.take_faults_and_instructions(tallies);
            notes.settle(shared, units, lanes);
        }
    }

    pub fn finish(self, tallies: &mut Tallies) {
        self.helpers.iter().for_each(|helper| tallies.add(&helper.tallies));
    }
}

impl Notes {
    #[inline(always)]
    fn settle(
        &mut self,
        shared: &mut Shared<'_>,
        units: &mut [Unit<'_>],
        lanes: &mut Query<'_, '_, &'static mut Lane>,
    ) {
        shared.clock.latest = shared.clock.latest.max(self.latest);
        self.vacancies.drain(..).for_each(|vacancy| shared.dispatcher.group_finished(vacancy));
        self.spoiled_buffers.drain(..).for_each(|buffer| shared.memory.scramble(buffer));
        for (unit, slot, parting) in self.partings.drain(..) {
            parting.post(units[usize::from(unit)].waves[slot as usize].1, lanes);
        }
        for (unit, slot) in self.ended.drain(..) {
            let (wave, members) = &mut units[usize::from(unit)].waves[slot as usize];
            wave.hand_in(&shared.kernel.operations, members, lanes, shared.tallies);
        }
    }
}
