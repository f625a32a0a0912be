//! Starts and ends a wave's memory instruction: addresses, Direct3D's rules for bad ones, operands and results.

use super::Wavefront;
use crate::kernel::{AccessKind, Address, MemoryStep, Miss, Value};
use crate::machine::access::{Access, Origin, Shape};
use crate::machine::lane_mask::{LaneMask, MAX_LANES};
use crate::measure::{BadAddress, FaultKind, Tallies};
use crate::random::Garbage;
use crate::sm5::AtomicOp;

/// What came of the lanes' addresses.
#[derive(Debug, PartialEq)]
pub struct Resolved {
    /// The lanes that reach memory.
    pub lanes: LaneMask,
    /// A bad write has made the whole resource undefined.
    pub spoils: bool,
}

/// The word that a wave's only running lane reaches, and its operands.
#[derive(Clone, Copy)]
pub struct LoneLane {
    pub word: u32,
    data: [u32; 2],
}

impl Wavefront {
    /// Fills an access that has been opened with the running lanes' words and operands. Helper lanes only load.
    #[inline(always)]
    pub fn begin_access(
        &mut self,
        step: &MemoryStep,
        access: &mut Access,
        tallies: &mut Tallies,
        undefined: &mut Garbage,
    ) -> Resolved {
        let resolved = self.begin_uncounted_access(step, access, tallies, undefined);
        self.count_access(step, access, tallies);
        resolved
    }

    /// The same for what [`Self::lone_lane`] has found.
    #[inline(always)]
    pub fn begin_lone_access(&mut self, step: &MemoryStep, access: &mut Access, lone: LoneLane, tallies: &mut Tallies) {
        access.set_one_lane(lone.word, lone.data);
        self.mark_as_under_way(step, access, self.paths.active);
        self.count_access(step, access, tallies);
    }

    #[inline(always)]
    fn count_access(&mut self, step: &MemoryStep, access: &mut Access, tallies: &mut Tallies) {
        let real = self.paths.active & !self.helpers;
        match step.kind {
            AccessKind::Load => tallies.loads += u64::from(self.paths.active.size()),
            AccessKind::Store => tallies.stores += u64::from(real.size()),
            AccessKind::Atomic(_) => {}
        }
        for &operation in &step.awaited_by {
            if self.operations.attempt(operation, real, step.is_atomic()) == real {
                access.origin = Origin::Retry;
                tallies.uses.note_retry(step.kind);
            }
        }
    }

    #[inline(always)]
    pub fn begin_uncounted_access(
        &mut self,
        step: &MemoryStep,
        access: &mut Access,
        tallies: &mut Tallies,
        undefined: &mut Garbage,
    ) -> Resolved {
        let lanes = if step.kind == AccessKind::Load { self.paths.active } else { self.paths.active & !self.helpers };
        let resolved = self.gather(step, lanes, access, tallies, undefined);
        self.mark_as_under_way(step, access, resolved.lanes);
        resolved
    }

    #[inline(always)]
    fn mark_as_under_way(&mut self, step: &MemoryStep, access: &mut Access, lanes: LaneMask) {
        (access.lanes, access.unexecuted) = (self.paths.active, lanes);
        self.pending |= step.marks;
        *self.outstanding(step) += 1;
    }

    #[inline(always)]
    pub fn end_access(&mut self, step: &MemoryStep, access: &Access) {
        for &(row, offset) in &step.results {
            match access.shape {
                Shape::OneLane => self.registers.set(row, access.lanes.first_lane(), access.data(0, offset)),
                _ => self.registers.write(row, access.lanes, &access.by_lane.data[offset as usize]),
            }
        }
        self.pending &= !step.marks;
        *self.outstanding(step) -= 1;
    }

    /// Whether an access would be a retry for all the running lanes. So is the rest of a retry that both loads and compares.
    pub fn would_retry(&self, step: &MemoryStep) -> bool {
        let is_a_try = matches!(step.kind, AccessKind::Load | AccessKind::Atomic(AtomicOp::CompareExchange));
        step.awaited_by.iter().any(|&operation| {
            let again = if is_a_try { self.operations.have_retried(operation) } else { LaneMask::NONE };
            (self.operations.would_retry(operation) | again).covers(self.paths.active & !self.helpers)
        })
    }

    fn outstanding(&mut self, step: &MemoryStep) -> &mut u32 {
        if step.is_to_a_buffer() { &mut self.in_buffers } else { &mut self.in_shared }
    }

    #[inline(always)]
    fn gather(
        &self,
        step: &MemoryStep,
        lanes: LaneMask,
        access: &mut Access,
        tallies: &mut Tallies,
        undefined: &mut Garbage,
    ) -> Resolved {
        if let Some(LoneLane { word, data }) = self.lone_lane(step).filter(|_| step.offsets.end == 1) {
            access.set_one_lane(word, data);
            return Resolved { lanes, spoils: false };
        }
        let is_gathered =
            lanes == self.paths.active && lanes.single().is_none() && self.gather_vector(step, lanes, access);
        if is_gathered {
            Resolved { lanes, spoils: false }
        } else {
            self.gather_by_lane(step, lanes, access, tallies, undefined)
        }
    }

    #[inline(never)]
    fn gather_by_lane(
        &self,
        step: &MemoryStep,
        lanes: LaneMask,
        access: &mut Access,
        tallies: &mut Tallies,
        undefined: &mut Garbage,
    ) -> Resolved {
        self.read_operands(step, lanes, access);
        let mut resolved = Resolved { lanes, spoils: false };
        for helper in (self.paths.active & !lanes).lanes() {
            step.offsets.clone().for_each(|offset| *access.data_mut(helper, offset) = undefined.word());
        }
        for lane in lanes.lanes() {
            let (word, miss) = match self.locate(step, lane) {
                Ok(word) => (Some(word), None),
                Err(miss @ Miss::PartlyPastTheEnd { word }) if step.is_to_a_buffer() => (Some(word), Some(miss)),
                Err(miss) => (None, Some(miss)),
            };
            match word {
                Some(word) => access.by_lane.words[lane] = word,
                None => resolved.lanes &= !LaneMask::only(lane),
            }
            let Some(miss) = miss else { continue };
            let fault = consequence(step, miss);
            tallies.fault(step.site, fault, self.thread(lane), self.bad_address(step, lane, miss));
            resolved.spoils |= matches!(fault, FaultKind::UndefinedBuffer | FaultKind::UndefinedSharedMemory);
            if step.kind != AccessKind::Store {
                for words in &mut access.by_lane.data {
                    words[lane] = if fault == FaultKind::ZeroLoaded { 0 } else { undefined.word() };
                }
            }
            if step.is_atomic() {
                tallies.count_dropped(step.site);
            }
        }
        resolved
    }

    /// A quick path, where only one lane runs, which is no helper, and its address is good.
    #[inline(always)]
    pub fn lone_lane(&self, step: &MemoryStep) -> Option<LoneLane> {
        let lane = self.paths.active.single().filter(|&lane| !self.helpers.has(lane))?;
        let word = self.locate(step, lane).ok()?;
        let operand = |position: usize| step.operands.get(position).map_or(0, |&value| self.registers.get(value, lane));
        Some(LoneLane { word, data: [operand(0), operand(1)] })
    }

    /// A quick path, for lanes whose addresses are all good. Says whether it applied.
    #[inline(never)]
    fn gather_vector(&self, step: &MemoryStep, lanes: LaneMask, access: &mut Access) -> bool {
        let are_good = self.find_shape(step, lanes, access) || self.locate_all(step, lanes, &mut access.by_lane.words);
        if are_good {
            self.read_operands(step, lanes, access);
        }
        are_good
    }

    /// Where addresses rise evenly, those of the first lane and the last tell all.
    fn find_shape(&self, step: &MemoryStep, lanes: LaneMask, access: &mut Access) -> bool {
        let Some(range) = lanes.as_range().filter(|_| step.offsets.end == 1 || step.is_wide()) else { return false };
        let is_flat = |value| self.registers.rise(value, lanes) == Some(0);
        let is_even = |value, word| {
            self.registers.rise(value, lanes).is_some_and(|rise| rise == 0 || (rise == word && !step.is_wide()))
        };
        let is_regular = match step.address {
            Address::Raw { offset } => is_even(offset, 4),
            Address::Structured { index, offset, .. } => is_flat(offset) && is_even(index, 1),
            Address::Typed { coordinates: [x, y, z], .. } => is_flat(y) && is_flat(z) && is_even(x, 1),
            Address::Counter { .. } => true,
        };
        is_regular
            && match (self.locate(step, range.start), self.locate(step, range.end - 1)) {
                (Ok(first), Ok(last)) => access.set_shape(range, [first, last]),
                _ => false,
            }
    }

    /// Says whether all were good. Its loops become vector code.
    fn locate_all(&self, step: &MemoryStep, lanes: LaneMask, words: &mut [u32; MAX_LANES]) -> bool {
        match step.address {
            Address::Raw { offset } if !step.is_wide() => {
                self.registers.read(offset, lanes, words);
                let last = step.words.wrapping_sub(step.offsets.end);
                // No resource has 2^31 words, so a word past the last leaves the sign bit set.
                convert(words, lanes, |offset| (offset / 4, (last.wrapping_sub(offset / 4) >> 31) | (offset % 4)))
            }
            Address::Structured { index, offset: Value::Constant(offset), stride_words }
                if !step.is_wide() && offset % 4 == 0 && offset / 4 + step.offsets.end <= stride_words =>
            {
                self.registers.read(index, lanes, words);
                let elements = step.words / stride_words;
                let word = |index: u32| index.wrapping_mul(stride_words).wrapping_add(offset / 4);
                convert(words, lanes, |index| (word(index), u32::from(index >= elements)))
            }
            _ => lanes.lanes().all(|lane| self.locate(step, lane).map(|word| words[lane] = word).is_ok()),
        }
    }

    fn read_operands(&self, step: &MemoryStep, lanes: LaneMask, access: &mut Access) {
        for (&operand, words) in step.operands.iter().zip(&mut access.by_lane.data) {
            self.registers.read(operand, lanes, words);
        }
    }

    #[inline(always)]
    fn locate(&self, step: &MemoryStep, lane: usize) -> Result<u32, Miss> {
        step.locate(|value| self.registers.get(value, lane))
    }

    fn bad_address(&self, step: &MemoryStep, lane: usize, miss: Miss) -> BadAddress {
        let get = |value: Value| self.registers.get(value, lane);
        match (step.address, miss) {
            (Address::Raw { offset } | Address::Structured { offset, .. }, Miss::Misaligned) => {
                BadAddress::Misaligned { offset: get(offset), bytes: if step.is_wide() { 8 } else { 4 } }
            }
            (Address::Structured { offset, stride_words, .. }, Miss::PastTheStride) => {
                BadAddress::PastTheStride { offset: get(offset), stride: 4 * stride_words }
            }
            (Address::Structured { index, stride_words, .. }, _) => {
                BadAddress::PastTheElements { index: get(index), elements: step.words / stride_words }
            }
            (Address::Raw { offset }, _) => {
                BadAddress::PastTheBytes { offset: get(offset), bytes: 4 * u64::from(step.words) }
            }
            (Address::Typed { coordinates, extent, .. }, _) => {
                BadAddress::Outside { element: coordinates.map(get), extent }
            }
            (Address::Counter { .. }, _) => unreachable!("a counter is always there"),
        }
    }
}

/// Turns the lanes' addresses into words, each with a number that is zero if it is good. Says whether all were.
fn convert(addresses: &mut [u32; MAX_LANES], lanes: LaneMask, locate: impl Fn(u32) -> (u32, u32)) -> bool {
    let mut faults = 0;
    let mut take = |address: &mut u32| {
        let (word, fault) = locate(*address);
        (*address, faults) = (word, faults | fault);
    };
    match lanes.as_range() {
        Some(range) => addresses[range].iter_mut().for_each(take),
        None => lanes.lanes().for_each(|lane| take(&mut addresses[lane])),
    }
    faults == 0
}

/// Direct3D's table of out-of-bounds behaviour.
fn consequence(step: &MemoryStep, miss: Miss) -> FaultKind {
    let is_contained = step.is_to_a_buffer() && matches!(miss, Miss::PastTheEnd | Miss::PartlyPastTheEnd { .. });
    match step.kind {
        AccessKind::Load if is_contained => FaultKind::ZeroLoaded,
        AccessKind::Load => FaultKind::UndefinedValue,
        _ if is_contained && step.results.is_empty() => FaultKind::DroppedWrite,
        _ if is_contained => FaultKind::DroppedAtomic,
        _ if step.is_to_a_buffer() => FaultKind::UndefinedBuffer,
        _ => FaultKind::UndefinedSharedMemory,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::arbitrary::{kind, lanes, step, words};
    use crate::machine::wavefront::rig::Rig;

    fn address() -> impl Strategy<Value = Address> {
        let (index, offset) = (Value::Row(0), Value::Row(0));
        let structured = move |(offset, stride_words)| Address::Structured { index, offset, stride_words };
        let typed = Address::Typed {
            coordinates: [index, Value::Row(1), Value::Constant(0)],
            extent: [64, 8, 1],
            texel_words: 1,
        };
        prop_oneof![
            Just(Address::Raw { offset }),
            ((0..9u32).prop_map(Value::Constant), 1..4u32).prop_map(structured),
            Just(typed)
        ]
    }

    proptest! {
        #[test]
        fn the_quick_paths_equal_the_rule(
            (kind, address, length, size) in (kind(), address(), 1..3u32, 1..600u32),
            (lanes, rows, scale) in (lanes(), [words(), words(), words()], prop_oneof![Just(1), Just(4)]),
        ) {
            let mut step = MemoryStep { address, words: size, ..step(kind) };
            step.offsets.end = if kind == AccessKind::Load { length } else { 1 };
            let outcomes = [Wavefront::gather, Wavefront::gather_by_lane].map(|gather| {
                let (mut rig, mut access) = (Rig::new(Vec::new(), lanes), Access::default());
                for (row, words) in (0..).zip(rows) {
                    rig.wave.registers.write(row, lanes, &words.map(|word| scale * word));
                }
                let resolved = rig.run(|wave, context| gather(wave, &step, lanes, &mut access, context.tallies, context.undefined));
                let operands = |lane| (0..kind.operands()).map(|position| access.data(lane, position)).collect::<Vec<_>>();
                let sent: Vec<_> = resolved.lanes.lanes().map(|lane| (access.word(lane), operands(lane))).collect();
                (resolved, sent, rig.tallies.faults.into_keys().collect::<Vec<_>>())
            });
            prop_assert_eq!(&outcomes[0], &outcomes[1]);
        }
    }
}
