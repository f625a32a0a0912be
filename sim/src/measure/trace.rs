//! The first waves and operations of a run, one by one.

use crate::cycles::Cycles;
use crate::kernel::OperationId;

/// A trace keeps this many waves, and as many operations.
const MOST_SPANS: usize = 50_000;

#[derive(Debug, Clone, Default)]
pub struct Trace {
    pub waves: Vec<Span>,
    pub operations: Vec<Span>,
    pub left_out: u64,
}

#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub unit: usize,
    pub slot: usize,
    pub thread: u64,
    /// With its lane and its retries; none for the life of a wave.
    pub operation: Option<(OperationId, usize, u64)>,
    pub start: Cycles,
    pub end: Cycles,
}

impl Trace {
    pub fn add(&mut self, span: Span) {
        let spans = if span.operation.is_some() { &mut self.operations } else { &mut self.waves };
        if spans.len() < MOST_SPANS { spans.push(span) } else { self.left_out += 1 }
    }
}
