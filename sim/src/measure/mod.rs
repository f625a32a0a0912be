//! What the machine counts while it runs.

mod counts;
mod designs;
mod distribution;
mod fault;
mod hot_words;
mod meter;
mod tallies;
mod timeline;
mod trace;
mod uses;

pub(crate) use counts::Counts;
pub(crate) use designs::DesignCounts;
pub(crate) use distribution::{Distribution, Samples};
pub(crate) use fault::{BadAddress, Fault, FaultKind};
pub(crate) use hot_words::{HotWord, Location, hottest};
pub(crate) use meter::{Meter, PartKind, PartTally, Reading};
pub(crate) use tallies::{Fairness, Leg, OperationTally, Outcomes, SiteTally, Tallies};
pub(crate) use timeline::{Grid, Timeline};
pub(crate) use trace::{Span, Trace};
pub(crate) use uses::Uses;
