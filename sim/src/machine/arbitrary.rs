//! Random inputs for the tests that hold each quick path to its rule.

use proptest::prelude::*;

use super::access::Access;
use super::lane_mask::{LaneMask, MAX_LANES};
use crate::cycles::Cycles;
use crate::gpu::{Gpu, GpuConfig};
use crate::input::Params;
use crate::kernel::{AccessKind, Address, MemoryStep, Merging, Placement, Row, SiteId, Space, Value};
use crate::sm5::{Alu, AtomicOp, for_each_alu};

pub fn gpu(name: &str) -> Gpu {
    GpuConfig::open(name).and_then(|config| config.build(&Params::default())).expect("it is built in")
}

/// One lane, a run of neighbours, all or any, but never none.
pub fn lanes() -> impl Strategy<Value = LaneMask> {
    let run = (0..32u32, 1..=32u32).prop_map(|(first, count)| LaneMask::first(count).0 << first);
    prop_oneof![(0..64u32).prop_map(|lane| 1 << lane), run, Just(u64::MAX), 1..u64::MAX].prop_map(LaneMask)
}

/// A word for each lane: evenly spaced, or any small ones.
pub fn words() -> impl Strategy<Value = [u32; MAX_LANES]> {
    let spaced = |(first, stride): (u32, u32)| std::array::from_fn(|lane| first + stride * lane as u32);
    prop_oneof![(0..64u32, prop::sample::select(vec![0, 1, 2, 4])).prop_map(spaced), prop::array::uniform(0..64u32)]
}

pub fn kind() -> impl Strategy<Value = AccessKind> {
    let atomics = [AtomicOp::Add, AtomicOp::UMax, AtomicOp::Exchange, AtomicOp::CompareExchange];
    prop::sample::select([&atomics.map(AccessKind::Atomic)[..], &[AccessKind::Load, AccessKind::Store]].concat())
}

pub fn alu() -> impl Strategy<Value = Alu> {
    macro_rules! all {
        ($($name:ident)*) => { vec![$(Alu::$name),*] };
    }
    prop::sample::select(for_each_alu!(all))
}

/// A few of the rows that have scalar registers, and of those that have none.
pub fn row() -> impl Strategy<Value = Row> {
    prop_oneof![4 => 0..3u32, 1 => 62..ROWS]
}

pub const ROWS: Row = 66;

pub fn value() -> impl Strategy<Value = Value> {
    prop_oneof![row().prop_map(Value::Row), (0..3u32).prop_map(Value::Constant)]
}

/// An instruction on one word of a raw buffer. Its address is in row 0, and its operands in the rows that follow.
pub fn step(kind: AccessKind) -> MemoryStep {
    MemoryStep {
        at: Default::default(),
        kind,
        space: Space::Buffer { index: 0, coherent: true },
        address: Address::Raw { offset: Value::Row(0) },
        can_change: true,
        words: 1024,
        offsets: 0..1,
        is_partial: false,
        scope: None,
        is_ordered: false,
        operands: (1..=kind.operands()).map(Value::Row).collect(),
        results: Vec::new(),
        marks: 0,
        awaited_by: Vec::new(),
        site: SiteId::default(),
        rows_ahead: 0,
        placement: Placement::default(),
        merging: Merging::Never,
        least_busy: Cycles::ZERO,
        interval: Cycles::ZERO,
    }
}

/// An access of one word for each lane, whose shape has been found.
pub fn access(lanes: LaneMask, words: [u32; MAX_LANES], operands: [u32; MAX_LANES]) -> Access {
    let mut access = Access::default();
    lanes.lanes().for_each(|lane| access.add_lane(lane, words[lane], operands[lane]));
    let rises_by = |rise| lanes.lanes().skip(1).all(|lane| words[lane] == words[lane - 1] + rise);
    if let Some(lane) = lanes.single() {
        access.set_one_lane(words[lane], [operands[lane], 0]);
    } else if let Some(range) = lanes.as_range().filter(|_| rises_by(0) || rises_by(1)) {
        access.set_shape(range, [words[lanes.first_lane()], words[lanes.last_lane()]]);
    }
    access
}
