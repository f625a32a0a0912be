//! Starts and ends a wave's memory instruction: addresses, Direct3D's rules for bad ones, operands and results.

use std::hint::cold_path;

use rand::Rng;

use super::{Surroundings, Wavefront};
use crate::kernel::{AccessKind, Address, Brief, MemoryStep, Miss, Space, Value};
use crate::machine::access::{Access, LoneAccess};
use crate::machine::host::unrolled;
use crate::machine::lane_mask::{LaneMask, MAX_LANES};
use crate::measure::FaultKind;

/// What came of the lanes' addresses.
pub struct Resolved {
    /// The lanes that reach memory.
    pub lanes: LaneMask,
    /// A bad write has made the whole resource undefined.
    pub spoils: bool,
}

impl Wavefront {
    /// Fills in the running lanes' words and operands.
    #[inline(always)]
    pub fn begin_access(&mut self, step: &MemoryStep, access: &mut Access, world: &mut Surroundings<'_>) -> Resolved {
        let lanes = if step.kind == AccessKind::Load { self.paths.active } else { self.paths.active & !self.helpers };
        let resolved = self.gather(step, lanes, access, world);
        match step.kind {
            AccessKind::Load => world.tallies.loads += u64::from(lanes.size()),
            AccessKind::Store => world.tallies.stores += u64::from(lanes.size()),
            AccessKind::Atomic(_) => {}
        }
        access.lanes = self.paths.active;
        self.wait_for(step);
        *self.outstanding(step.space) += 1;
        resolved
    }

    /// Begins an access that can be lone, if one lane runs and its address is good.
    #[inline(always)]
    pub fn begin_lone_access(&mut self, step: &MemoryStep, brief: &Brief) -> Option<LoneAccess> {
        let lane = self.paths.active.single().filter(|_| (self.paths.active & self.helpers).is_empty())?;
        let word = match step.gist.fixed_word {
            Some(word) => word,
            None => self.locate(step, lane).ok()?,
        };
        let [value, comparand] = if brief.places & self.registers.varying == 0 {
            [self.registers.term(&step.gist.terms, 0), self.registers.term(&step.gist.terms, 1)]
        } else {
            cold_path();
            [0, 1].map(|position| step.operands.get(position).map_or(0, |&value| self.registers.get(value, lane)))
        };
        self.wait_for(step);
        self.in_buffers += 1;
        Some(LoneAccess { word, value, comparand })
    }

    #[inline(always)]
    fn wait_for(&mut self, step: &MemoryStep) {
        let lanes = self.paths.active & !self.helpers;
        match step.awaited_by[..] {
            [] => {}
            [operation] => self.operations.attempt(operation, lanes),
            ref operations => {
                cold_path();
                operations.iter().for_each(|&operation| self.operations.attempt(operation, lanes))
            }
        }
        self.pending |= step.marks;
    }

    #[inline(always)]
    fn gather(
        &self,
        step: &MemoryStep,
        lanes: LaneMask,
        access: &mut Access,
        world: &mut Surroundings<'_>,
    ) -> Resolved {
        for (&operand, words) in step.operands.iter().zip(&mut access.by_lane.data) {
            self.registers.read(operand, lanes, words);
        }
        if self.locate_all(step, lanes, access) && lanes == self.paths.active {
            return Resolved { lanes, spoils: false };
        }
        self.locate_each(step, lanes, access, world)
    }

    #[inline(always)]
    pub fn end_access(&mut self, step: &MemoryStep, access: &Access) {
        self.warm_beyond(step);
        for &(row, offset) in &step.results {
            self.registers.write(row, access.lanes, &access.by_lane.data[offset as usize]);
        }
        self.pending &= !step.marks;
        *self.outstanding(step.space) -= 1;
    }

    #[inline(always)]
    pub fn end_lone_access(&mut self, step: &MemoryStep, access: &Access) {
        self.operations.warm();
        if let Some(row) = step.gist.result {
            self.registers.set(row, access.lanes.first_lane(), access.lone.value);
        }
        self.pending &= !step.marks;
        self.in_buffers -= 1;
    }

    fn outstanding(&mut self, space: Space) -> &mut u32 {
        match space {
            Space::Shared { .. } => &mut self.in_shared,
            Space::Buffer { .. } => &mut self.in_buffers,
        }
    }

    /// The usual case: says whether every address was good.
    #[inline(always)]
    fn locate_all(&self, step: &MemoryStep, lanes: LaneMask, access: &mut Access) -> bool {
        match step.address {
            Address::Raw { offset } => {
                self.registers.read(offset, lanes, &mut access.by_lane.words);
                let last = step.words.wrapping_sub(step.offsets.end);
                // No resource has 2^31 words, so a word past the last leaves the sign bit set.
                convert(
                    &mut access.by_lane.words,
                    lanes,
                    #[inline(always)]
                    |offset| (offset / 4, (last.wrapping_sub(offset / 4) >> 31) | (offset % 4)),
                )
            }
            Address::Structured { index, offset: Value::Constant(offset), stride_words }
                if offset % 4 == 0 && offset / 4 + step.offsets.end <= stride_words =>
            {
                self.registers.read(index, lanes, &mut access.by_lane.words);
                let elements = step.words / stride_words;
                convert(
                    &mut access.by_lane.words,
                    lanes,
                    #[inline(always)]
                    |index| (index.wrapping_mul(stride_words).wrapping_add(offset / 4), u32::from(index >= elements)),
                )
            }
            _ => {
                lanes.lanes().all(|lane| self.locate(step, lane).map(|word| access.by_lane.words[lane] = word).is_ok())
            }
        }
    }

    #[inline(always)]
    fn locate(&self, step: &MemoryStep, lane: usize) -> Result<u32, Miss> {
        step.locate(
            #[inline(always)]
            |value| self.registers.get(value, lane),
        )
    }

    #[cold]
    fn locate_each(
        &self,
        step: &MemoryStep,
        lanes: LaneMask,
        access: &mut Access,
        world: &mut Surroundings<'_>,
    ) -> Resolved {
        let mut resolved = Resolved { lanes, spoils: false };
        for lane in (self.paths.active & !lanes).lanes() {
            access.by_lane.data[0][lane] = world.undefined.next_u32();
        }
        for lane in lanes.lanes() {
            let Err(miss) = self.locate(step, lane).map(|word| access.by_lane.words[lane] = word) else { continue };
            let fault = consequence(step, miss);
            if let Some(kind) = fault {
                world.tallies.fault(step.site, kind, self.thread(lane), || self.explain(step, lane, miss));
                resolved.spoils |= matches!(kind, FaultKind::UndefinedBuffer | FaultKind::UndefinedSharedMemory);
            }
            if step.kind != AccessKind::Store {
                access
                    .by_lane
                    .data
                    .iter_mut()
                    .for_each(|words| words[lane] = fault.map_or(0, |_| world.undefined.next_u32()));
            }
            if miss != Miss::PartlyPastTheEnd || matches!(step.space, Space::Shared { .. }) {
                resolved.lanes &= !LaneMask::only(lane);
                if step.is_atomic() {
                    world.tallies.count_dropped(step.site);
                }
            }
        }
        resolved
    }

    fn explain(&self, step: &MemoryStep, lane: usize, miss: Miss) -> String {
        let get = |value: Value| self.registers.get(value, lane);
        match (step.address, miss) {
            (Address::Raw { offset } | Address::Structured { offset, .. }, Miss::Misaligned) => {
                format!("byte offset {} is not a multiple of 4", get(offset))
            }
            (Address::Structured { offset, stride_words, .. }, Miss::PastTheStride) => {
                format!("byte offset {} reaches past the stride of {} bytes", get(offset), 4 * stride_words)
            }
            (Address::Structured { index, stride_words, .. }, _) => {
                format!("index {} is past its {} elements", get(index), step.words / stride_words)
            }
            (Address::Raw { offset }, _) => {
                format!("byte offset {} reaches past its {} bytes", get(offset), 4 * u64::from(step.words))
            }
            (Address::Typed { coordinates, extent, .. }, _) => {
                format!("element {:?} is outside its extent of {extent:?}", coordinates.map(get))
            }
            (Address::Counter { .. }, _) => unreachable!("a counter is always there"),
        }
    }
}

/// Turns the lanes' addresses into words, each with a number that is zero if it is good. Says whether all were.
#[inline(always)]
fn convert(addresses: &mut [u32; MAX_LANES], lanes: LaneMask, locate: impl Fn(u32) -> (u32, u32)) -> bool {
    let mut faults = 0;
    let mut take = |address: &mut u32| {
        let (word, fault) = locate(*address);
        (*address, faults) = (word, faults | fault);
    };
    match lanes.as_range() {
        Some(range) => unrolled(
            range,
            #[inline(always)]
            |range| addresses[range].iter_mut().for_each(take),
        ),
        None => lanes.lanes().for_each(|lane| take(&mut addresses[lane])),
    }
    faults == 0
}

/// Direct3D's table of out-of-bounds behaviour. `None` is a load that is defined to give zero.
fn consequence(step: &MemoryStep, miss: Miss) -> Option<FaultKind> {
    let is_shared = matches!(step.space, Space::Shared { .. });
    let is_contained = !is_shared && matches!(miss, Miss::PastTheEnd | Miss::PartlyPastTheEnd);
    Some(match step.kind {
        AccessKind::Load if is_contained => return None,
        AccessKind::Load => FaultKind::UndefinedValue,
        _ if is_contained && step.results.is_empty() => FaultKind::DroppedWrite,
        _ if is_contained => FaultKind::DroppedAtomic,
        _ if is_shared => FaultKind::UndefinedSharedMemory,
        _ => FaultKind::UndefinedBuffer,
    })
}
