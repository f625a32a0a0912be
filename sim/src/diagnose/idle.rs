//! Says why a shader's atomics never ran: which line sent its threads away, and what decided that.

use indexmap::IndexSet;

use super::finding::finding;
use super::shadow::{Requester, ShadowMemory};
use crate::cycles::Cycles;
use crate::kernel::{Action, Body, Catalogue, Kernel, MemoryStep, Slice, Spot};
use crate::machine::{Access, Completions, Context, LaneMask, Seat, Snapshot, Watcher, Wavefront};
use crate::measure::Tallies;
use crate::random::Garbage;
use crate::report::{Finding, Severity};
use crate::sm5::{NumberType, Slot};
use crate::workload::{Binding, Pass};

const MOST_STEPS: usize = 200_000;
const MOST_NAMED: usize = 4;

/// For a pass that has ended with no atomic run; none if it has no atomics.
pub fn describe_idle_pass(machine: &Snapshot<'_>, pass: &Pass, catalogue: &Catalogue) -> Option<Finding> {
    let atomic = machine.kernel.accesses.iter().find(|access| access.is_atomic())?;
    let warn = |why: String| finding("idle", Severity::Warning, format!("the shader has atomics, and none ran{why}"));
    let found = match turning_point(machine, catalogue) {
        _ if machine.shape.groups == 0 => warn(", since nothing was launched".to_owned()),
        None => warn(String::new()),
        Some(position) => {
            let (spot, inputs) = (
                Spot::of(&pass.program, machine.kernel.steps[position].at),
                inputs(machine.kernel, position, pass, catalogue),
            );
            let by =
                if inputs.is_empty() { String::new() } else { format!(", which depends on {}", inputs.join(" and ")) };
            let advice = "If they should run, give the constants and the buffers' contents in a scenario; \
                          `contend new SHADER` writes one to start from";
            warn(format!(". Its threads are sent away at {}{by}. {advice}", spot.place)).at(&spot, "sends them away")
        }
    };
    Some(found.at(catalogue.spot(atomic.site), "never runs"))
}

/// Runs a copy of the first wave, and returns the step at which its lanes went past the atomics.
fn turning_point(machine: &Snapshot<'_>, catalogue: &Catalogue) -> Option<usize> {
    let &Snapshot { kernel, gpu, shape, .. } = machine;
    let leads_to_one = kernel.leading_to(|action| kernel.is_access(action, MemoryStep::is_atomic));
    let (mut tallies, mut memory, mut access) =
        (Tallies::new(catalogue, false), ShadowMemory::default(), Access::default());
    let (mut wave, undefined) = (Wavefront::new(kernel, gpu, Seat::default()), &mut Garbage::default());
    wave.launch(kernel, shape, 0, (shape.groups > 0).then(|| shape.threads_of_wave(0, 0))?, undefined);
    let (completions, watcher) = (&mut Completions::default(), &mut Watcher::default());
    let mut context = Context { kernel, tallies: &mut tallies, completions, watcher, undefined };
    let hopeful = |wave: &Wavefront| {
        let paths = wave.paths.all().filter(|(step, _)| leads_to_one.contains(*step));
        paths.fold(LaneMask::NONE, |all, (_, lanes)| all | lanes)
    };
    let (mut first_to_skip, mut last_to_leave) = (None, None);
    for _ in 0..MOST_STEPS {
        let (position, before) = (wave.paths.step, hopeful(&wave));
        match kernel.steps[position].action {
            _ if before.is_empty() => break,
            Action::Memory(index) => {
                access.open(index as u32, 0, Some(0), Cycles::ZERO);
                wave.begin_access(&kernel.accesses[index], &mut access, context.tallies, context.undefined);
                memory.perform(machine, &mut access, Requester::wave(&wave, false));
                wave.end_access(&kernel.accesses[index], &access);
                wave.paths.advance();
            }
            Action::Sync(_) => wave.paths.advance(),
            ref action => wave.execute(action, Cycles::ZERO, &mut context),
        }
        // In a loop, the branch that jumps over an atomic says more than the one that ends the loop.
        if let Action::Branch { target, .. } = kernel.steps[position].action
            && wave.paths.step != position + 1
            && kernel.accesses_in(position..target).any(|(_, index)| kernel.accesses[index].is_atomic())
        {
            first_to_skip.get_or_insert(position);
        }
        last_to_leave = (hopeful(&wave) != before).then_some(position).or(last_to_leave);
    }
    first_to_skip.or(last_to_leave)
}

/// The constants and the buffers that a step depends on, in words.
fn inputs(kernel: &Kernel, position: usize, pass: &Pass, catalogue: &Catalogue) -> Vec<String> {
    let body = Body::new(kernel, 0..kernel.steps.len());
    let mut slice = Slice::new(&body);
    slice.include(position);
    slice.grow(false);
    let constants =
        slice.steps().flat_map(|step| &kernel.steps[step].constants).filter_map(|&(slot, at)| constant(pass, slot, at));
    let buffers = slice
        .feeding_accesses()
        .map(|(_, index)| format!("the contents of `{}`", catalogue[kernel.accesses[index].site].resource));
    constants.chain(buffers).collect::<IndexSet<_>>().into_iter().take(MOST_NAMED).collect()
}

fn constant(pass: &Pass, slot: Slot, at: u32) -> Option<String> {
    let (resource, Binding::Constants(words)) =
        pass.program.resources.iter().zip(&pass.bindings).find(|pair| pair.0.slot == slot)?
    else {
        return None;
    };
    let mut scalars = resource.constants.iter().flat_map(|member| member.offsets().map(move |offset| (member, offset)));
    let (name, ty, offset) = match scalars
        .find(|(member, offset)| (offset / 4..=(offset + u64::from(member.ty.bytes()) - 1) / 4).contains(&at.into()))
    {
        Some((member, offset)) => (format!("the constant `{}`", member.name), member.ty, offset),
        None => (format!("word {at} of `{}`", resource.label()), NumberType::Uint, 4 * u64::from(at)),
    };
    Some(format!("{name} ({})", ty.show(ty.read(words, offset))))
}
