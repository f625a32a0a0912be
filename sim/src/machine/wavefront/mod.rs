//! A wavefront: lanes that issue together, with their registers, their places in the program and a scoreboard.

mod across_lanes;
mod address;
mod execute;
mod operations;
mod paths;
mod registers;

use std::ops::Range;

use bevy_ecs::prelude::*;

pub use self::address::Resolved;
pub use self::execute::{Burst, Surroundings};
pub use self::operations::{Finished, Operations};
use self::paths::Paths;
use self::registers::Registers;
use super::host::warm;
use super::lane::{Lane, Lanes, Records};
use super::lane_mask::LaneMask;
use crate::cycles::Cycles;
use crate::gpu::{Divergence, Gpu};
use crate::kernel::{Kernel, MemoryStep, OperationId, Row, Value};
use crate::measure::Tallies;
use crate::random::{Random, scatter};
use crate::workload::Shape;

/// In this order, what every turn needs lies together in the host's cache.
#[derive(Component, Clone)]
#[repr(C, align(64))]
pub struct Wavefront {
    /// Its number in its compute unit.
    pub slot: u32,
    pub scheduler: u16,
    pub is_running: bool,
    /// It waits for an access to complete, and has no other event coming.
    pub is_blocked: bool,
    /// Its accesses that have not landed.
    pub in_buffers: u32,
    pub in_shared: u32,
    /// When its next step can issue, and its next memory step.
    pub ready_at: Cycles,
    pub memory_ready_at: Cycles,
    /// The scoreboard: a bit for each result that has not come back.
    pub pending: u64,
    /// Pixels that run only for their neighbours' derivatives.
    helpers: LaneMask,
    pub operations: Operations,
    pub paths: Paths,
    registers: Registers,
    /// Its place in the order of launch.
    pub age: u64,
    /// Its group's number in its compute unit.
    pub group: usize,
    pub launched_at: Cycles,
    first_thread: u64,
}

#[derive(Component)]
#[relationship(relationship_target = Waves)]
pub struct ResidentOn(pub Entity);

/// A compute unit's wavefronts, by slot.
#[derive(Component)]
#[relationship_target(relationship = ResidentOn)]
pub struct Waves(Vec<Entity>);

impl Waves {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, slot: usize) -> Entity {
        self.0[slot]
    }
}

impl Wavefront {
    pub fn new(kernel: &Kernel, gpu: &Gpu, slot: usize, group: usize, operations: Operations) -> Self {
        Self {
            slot: slot as u32,
            group,
            scheduler: (slot % gpu.compute_unit.schedulers as usize) as u16,
            age: 0,
            launched_at: Cycles::ZERO,
            first_thread: 0,
            is_running: false,
            is_blocked: false,
            ready_at: Cycles::ZERO,
            memory_ready_at: Cycles::ZERO,
            pending: 0,
            in_buffers: 0,
            in_shared: 0,
            helpers: LaneMask::NONE,
            paths: Paths::new(gpu.divergence == Divergence::Independent && !kernel.crosses_lanes),
            operations,
            registers: Registers::new(kernel.rows, gpu.wave_size),
        }
    }

    /// Roughly what one wave and its lanes take of the host's memory.
    pub fn bytes(kernel: &Kernel, gpu: &Gpu) -> u64 {
        const PER_LANE: u64 = 96;
        let lanes = u64::from(gpu.wave_size);
        lanes.max(32) * 4 * u64::from(kernel.rows) + lanes * (PER_LANE + 16 * kernel.operations.len() as u64)
    }

    #[inline(always)]
    pub fn warm(&self) {
        warm(self);
        warm(&self.paths);
        self.registers.warm();
    }

    /// What it needs besides for work lane by lane.
    #[inline(always)]
    pub fn warm_rest(&self) {
        warm(&self.first_thread);
    }

    /// What it has outside itself and is likely to want once an access has landed.
    #[inline(always)]
    pub fn warm_beyond(&self, step: &MemoryStep) {
        self.operations.warm_all();
        self.registers.warm_rows(step.gist.places_ahead);
    }

    /// Starts these threads of a group.
    pub fn launch(&mut self, kernel: &Kernel, shape: &Shape, group: u64, threads: Range<u32>, undefined: &mut Random) {
        let lanes = LaneMask::first(threads.len() as u32);
        self.helpers = lanes.those(|lane| shape.is_helper(group, threads.start + lane as u32));
        self.paths.start(if kernel.needs_helpers { lanes } else { lanes & !self.helpers });
        // A derivative reads its neighbours whether or not they run.
        self.registers.start(if kernel.needs_helpers { !LaneMask::NONE } else { self.paths.active }, undefined);
        for &(value, component, row) in &kernel.inputs {
            for (lane, thread) in threads.clone().enumerate() {
                self.registers.set(row, lane, shape.system_value(value, component, group, thread));
            }
        }
        self.first_thread = shape.thread_number(group, threads.start);
        self.is_running = true;
    }

    /// A hash of which lanes run, and of what they hold in these rows.
    pub fn fingerprint(&self, rows: &[Row]) -> u64 {
        let lanes = self.paths.active;
        let words =
            rows.iter().flat_map(|&row| lanes.lanes().map(move |lane| self.registers.get(Value::Row(row), lane)));
        words.fold(scatter(lanes.0), |hash, word| scatter(hash ^ u64::from(word)).wrapping_add(1))
    }

    /// Adds its threads' tallies to the figures for fairness.
    pub fn hand_in(
        &mut self,
        ids: &[OperationId],
        members: &Lanes,
        lanes: &mut Query<'_, '_, &'static mut Lane>,
        tallies: &mut Tallies,
    ) {
        for (operation, id) in ids.iter().enumerate() {
            let fairness = &mut tallies.operations[id.0].fairness;
            self.operations.ledger(operation).hand_in(
                self.first_thread,
                fairness,
                Records { operation, members, lanes },
            );
        }
    }

    pub fn thread(&self, lane: usize) -> u64 {
        self.first_thread + lane as u64
    }
}
