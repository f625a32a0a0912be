//! What the machine counts while it runs.

mod distribution;
mod hazards;
mod meter;
mod tallies;
mod timeline;
mod trace;

pub(crate) use distribution::Distribution;
pub(crate) use hazards::{Hazard, HazardKind, Hazards, Party};
pub(crate) use meter::{Meter, PartKind, PartTally, Reading};
pub(crate) use tallies::{Fault, FaultKind, HotWord, Leg, Location, OperationTally, Tallies};
pub(crate) use timeline::{Grid, Timeline};
pub(crate) use trace::{Span, Trace};
