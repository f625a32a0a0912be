//! What the machine counts while it runs.

mod distribution;
mod hazards;
mod meter;
mod tallies;
mod timeline;
mod trace;

pub(crate) use distribution::{Distribution, Samples};
pub(crate) use hazards::{Hazard, HazardKind, Hazards, Party};
pub(crate) use meter::{Meter, PartKind, PartTally, Reading};
pub(crate) use tallies::{
    Executed, Fairness, Fault, FaultKind, HotWord, Leg, Location, OperationTally, Outcomes, Tallies,
};
pub(crate) use timeline::{Grid, Timeline};
pub(crate) use trace::{Span, Trace};
