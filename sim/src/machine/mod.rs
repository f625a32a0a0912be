//! The simulated GPU: its parts as entities, and a system for each kind of part. Start reading at [`schedule`].
//!
//! It knows no file, format, terminal or finding. It keeps tallies, tells an [`Observer`] what happens, and shows its
//! state as a [`Snapshot`].

mod access;
mod address_map;
#[cfg(test)]
mod arbitrary;
mod atomic_unit;
mod compute_unit;
mod crossbar;
mod designs;
mod dispatcher;
mod dram;
mod engine;
mod fast_forward;
mod l1;
mod l2;
mod lane;
mod lane_mask;
mod memory;
mod observer;
mod packet;
mod queue;
mod schedule;
mod snapshot;
mod stress;
mod tags;
mod wavefront;
mod word;
mod world;

pub(crate) use self::access::Access;
pub(crate) use self::dispatcher::GroupPlace;
pub(crate) use self::fast_forward::{
    Census, Field, Hallmark, Pace, Plan, RECENT_WINNERS, ShortWaits, Standing, Stretch, Win,
};
pub(crate) use self::lane::Exit;
pub(crate) use self::lane_mask::LaneMask;
pub(crate) use self::observer::{Answer, Observer, Service, Stall, Watcher, WaveId};
pub(crate) use self::snapshot::Snapshot;
pub(crate) use self::wavefront::{Completions, Context, Seat, Wavefront};
pub(crate) use self::word::{Owner, Word};
pub(crate) use self::world::{Machine, Measurements};
