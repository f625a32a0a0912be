//! A wavefront: lanes that issue together, with their registers, their places in the program and a scoreboard.

mod across_lanes;
mod address;
mod burst;
mod execute;
mod operations;
mod paths;
mod registers;
#[cfg(test)]
pub mod rig;

use std::ops::Range;

use bevy_ecs::prelude::*;

pub use self::burst::Burst;
use self::operations::Operations;
pub use self::operations::{Finished, LoopCount};
use self::paths::Paths;
use self::registers::Registers;
use super::dispatcher::GroupPlace;
use super::engine::host::prefetch;
use super::lane_mask::LaneMask;
use super::observer::{Watcher, WaveId};
use crate::cycles::Cycles;
use crate::gpu::{Divergence, Gpu};
use crate::kernel::{Kernel, Row, Value};
use crate::measure::Tallies;
use crate::random::{Garbage, scatter};
use crate::workload::Shape;

/// In this order, what every turn needs lies together in the host's cache.
#[derive(Component, Clone)]
#[repr(C, align(64))]
pub struct Wavefront {
    pub seat: Seat,
    pub scheduler: u16,
    pub is_running: bool,
    /// It waits for an access to complete, and has no other event coming.
    pub is_blocked: bool,
    /// Threads that have ended, and that its group's barrier has yet to be told of.
    pub newly_ended: u8,
    /// How many of its accesses have not landed, in buffers and in shared memory.
    pub in_buffers: u32,
    pub in_shared: u32,
    /// When its next step can issue, and its next memory step.
    pub ready_at: Cycles,
    pub memory_ready_at: Cycles,
    /// The scoreboard: a bit for each result that has not come back.
    pub pending: u64,
    /// Pixels that run only for their neighbours' derivatives.
    pub helpers: LaneMask,
    pub operations: Operations,
    pub paths: Paths,
    registers: Registers,
    /// Its place in the order of launch.
    pub age: u64,
    pub launched_at: Cycles,
    pub is_first_of_group: bool,
    first_thread: u64,
}

/// Where a wavefront is resident.
#[derive(Debug, Clone, Copy, Default)]
pub struct Seat {
    /// Its number among all the GPU's wavefronts.
    pub number: u32,
    /// Its number in its compute unit.
    pub slot: u16,
    pub group: GroupPlace,
}

impl Seat {
    pub fn id(self) -> WaveId {
        (self.group.unit, self.slot)
    }
}

/// What a wave needs from outside itself while it executes.
pub struct Context<'a> {
    pub kernel: &'a Kernel,
    pub tallies: &'a mut Tallies,
    pub completions: &'a mut Completions,
    pub watcher: &'a mut Watcher,
    pub undefined: &'a mut Garbage,
}

/// What waves have finished in this window, each under the wave's number.
#[derive(Resource, Default)]
pub struct Completions {
    pub operations: Vec<(u32, Finished)>,
    /// The waves that have ended, and when.
    pub waves: Vec<(u32, Cycles)>,
}

impl Completions {
    pub fn is_empty(&self) -> bool {
        self.operations.is_empty() && self.waves.is_empty()
    }
}

impl Wavefront {
    pub fn new(kernel: &Kernel, gpu: &Gpu, seat: Seat) -> Self {
        Self {
            seat,
            scheduler: seat.slot % gpu.compute_unit.schedulers as u16,
            age: 0,
            launched_at: Cycles::ZERO,
            is_first_of_group: false,
            first_thread: 0,
            is_running: false,
            is_blocked: false,
            newly_ended: 0,
            ready_at: Cycles::ZERO,
            memory_ready_at: Cycles::ZERO,
            pending: 0,
            in_buffers: 0,
            in_shared: 0,
            helpers: LaneMask::NONE,
            paths: Paths::new(gpu.divergence == Divergence::Independent),
            operations: Operations::new(kernel),
            registers: Registers::new(kernel.rows, gpu.wave_size),
        }
    }

    /// Roughly what one wave and its lanes take of the host's memory.
    pub fn bytes(kernel: &Kernel, gpu: &Gpu) -> u64 {
        const PER_LANE: u64 = 96;
        let lanes = u64::from(gpu.wave_size);
        lanes.max(32) * 4 * u64::from(kernel.rows) + lanes * (PER_LANE + 16 * kernel.operations.len() as u64)
    }

    /// Asks the host's cache for what every turn needs.
    pub fn prefetch(&self) {
        prefetch(self);
        prefetch(&self.operations);
        prefetch(&self.paths);
        self.registers.prefetch_scalars();
    }

    pub fn prefetch_rows(&self, rows: u64) {
        self.registers.prefetch_vectors(rows);
    }

    /// Starts these threads of a group.
    pub fn launch(&mut self, kernel: &Kernel, shape: &Shape, group: u64, threads: Range<u32>, undefined: &mut Garbage) {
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
        (self.is_running, self.is_first_of_group) = (true, threads.start == 0);
    }

    /// A hash of which lanes run, and of what they hold in these rows.
    pub fn fingerprint(&self, rows: &[Row]) -> u64 {
        let lanes = self.paths.active;
        let words =
            rows.iter().flat_map(|&row| lanes.lanes().map(move |lane| self.registers.get(Value::Row(row), lane)));
        words.fold(scatter(lanes.0), |hash, word| scatter(hash ^ u64::from(word)).wrapping_add(1))
    }

    /// The lanes whose threads have not ended.
    pub fn live(&self) -> LaneMask {
        self.paths.all().fold(LaneMask::NONE, |live, (_, lanes)| live | lanes) & !self.helpers
    }

    pub fn thread(&self, lane: usize) -> u64 {
        self.first_thread + lane as u64
    }
}
