//! L2: the point of coherence. Words are read and written here, in the order in which packets arrive.

mod back_pressure;
mod execute;
mod partition;
mod prefetch;
mod slice;
mod socket;

use bevy_ecs::prelude::*;

use self::partition::Partition;
pub use self::slice::L2Slice;
pub use self::socket::{SliceDesign, SliceDesigns, SliceSocket};
use super::access::InFlight;
use super::atomic_unit::AtomicUnit;
use super::crossbar::{ToSlices, ToUnits};
use super::dram::DramChannel;
use super::engine::{Clock, by_number};
use super::memory::Memory;
use super::observer::Watcher;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::Tallies;

/// Serves each slice's arrivals in order of time, and posts the replies. A slice has the atomic unit of its own number,
/// and the slices take the DRAM channels in turn.
#[expect(clippy::too_many_arguments, reason = "a system's signature lists all that it may touch")]
pub fn serve_slices(
    (gpu, kernel, mut clock): (Res<Gpu>, Res<Kernel>, ResMut<Clock>),
    (mut slices, mut designs): (Query<&mut L2Slice>, Query<&mut SliceDesigns>),
    mut atomic_units: Query<&mut AtomicUnit>,
    mut channels: Query<&mut DramChannel>,
    mut memory: ResMut<Memory>,
    mut in_flight: ResMut<InFlight>,
    (mut to_slices, mut to_units): (ResMut<ToSlices>, ResMut<ToUnits>),
    (mut tallies, mut watcher): (ResMut<Tallies>, ResMut<Watcher>),
) {
    let (slices, designs) = (by_number(&mut slices), by_number(&mut designs));
    let (atomic_units, channels) = (by_number(&mut atomic_units), by_number(&mut channels));
    in_flight.spoiled.drain(..).for_each(|buffer| memory.scramble(buffer));
    // Slices run ahead of the units, as far as nothing more can reach them.
    let lead = gpu.way_to_l2();
    to_slices.0.deliver(clock.window.end + lead, |number, packets| {
        prefetch::for_packets(packets.clone(), &slices[number], (&memory, &in_flight), (&gpu, &kernel));
        let mut partition = Partition {
            slice: &mut slices[number],
            atomic_unit: &mut atomic_units[number],
            channel: &mut channels[number % gpu.dram.channels as usize],
            memory: &mut memory,
            in_flight: &mut in_flight,
            replies: &mut to_units,
            tallies: &mut tallies,
            watcher: &mut watcher,
            gpu: &gpu,
            kernel: &kernel,
            window_start: clock.window.start,
        };
        partition.serve_all(packets, &mut designs[number].0)
    });
    let packets_due = to_slices.0.earliest().map(|time| time - lead);
    packets_due.into_iter().chain(to_units.0.earliest()).for_each(|time| clock.expect_work_at(time));
}
