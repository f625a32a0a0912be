//! Runs the waves with no timing, one success at a time. A success is a lane's exit from a waiting loop.
//!
//! Only a wave that can succeed is run, so nothing fails over and over. A [`Plan`], which comes from a timed sample, says
//! which waves win and what each success costs in cycles and in retries.

mod accesses;
mod census;
mod likeness;
mod plan;
mod sleepers;
mod turn;
mod turns;
mod winners;

use bevy_ecs::prelude::*;

pub use self::census::Census;
pub use self::plan::{Hallmark, Pace, Plan, RECENT_WINNERS, ShortWaits, Standing, Stretch, Win};
use self::turn::Executor;
use self::turns::Turns;
pub use self::winners::Field;
use super::compute_unit::ComputeUnit;
use super::dispatcher::Dispatcher;
use super::engine::{Clock, by_number};
use super::l1::L1Slice;
use super::lane::Records;
use super::memory::Memory;
use super::observer::Watcher;
use super::wavefront::Wavefront;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::Tallies;
use crate::workload::Shape;

/// No request may be under way.
pub fn fast_forward(
    In(plan): In<Plan>,
    (gpu, kernel, shape, clock): (Res<Gpu>, Res<Kernel>, Res<Shape>, Res<Clock>),
    (mut units, mut waves, mut l1_slices): (Query<&mut ComputeUnit>, Query<&mut Wavefront>, Query<&mut L1Slice>),
    (mut memory, mut dispatcher): (ResMut<Memory>, ResMut<Dispatcher>),
    (mut tallies, mut watcher, mut records): (ResMut<Tallies>, ResMut<Watcher>, Records),
) -> Stretch {
    let accesses = accesses::Accesses::new(&gpu, &mut memory, by_number(&mut l1_slices));
    let executor = Executor::new(&kernel, by_number(&mut units), accesses, &mut tallies, &mut watcher);
    // The window is as far as any part has come.
    let span = clock.latest.max(clock.window.end)..clock.limit;
    Turns::new(plan, span, executor, by_number(&mut waves), (&shape, &mut dispatcher)).run(&mut records)
}
