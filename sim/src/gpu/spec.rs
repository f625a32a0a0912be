//! A GPU's data sheet, part by part. All spans are in core cycles, whatever clock the config gave them in.

use bevy_ecs::resource::Resource;

use super::Blocks;
use crate::cycles::Cycles;

#[derive(Debug, Clone, Resource)]
pub struct Gpu {
    pub name: String,
    /// Whether its numbers were fitted to measurements of the real part.
    pub calibrated: bool,
    pub preset: Preset,
    pub driver: Driver,
    pub compute_units: u32,
    pub clock_mhz: f64,
    pub wave_size: u32,
    pub divergence: Divergence,
    pub line_words: u32,
    pub sectors: Blocks,
    pub dispatcher: DispatcherSpec,
    pub compute_unit: ComputeUnitSpec,
    pub lsu: LoadStoreSpec,
    pub shared: SharedSpec,
    pub l1: L1Spec,
    pub interconnect: InterconnectSpec,
    pub l2: L2Spec,
    pub atomic_unit: AtomicUnitSpec,
    pub dram: DramSpec,
    pub fence: FenceSpec,
}

/// The built-in GPU that a config is, or starts from.
#[derive(Debug, Clone)]
pub struct Preset {
    pub name: String,
    pub is_changed: bool,
}

/// Whose compiler turns the program into machine code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Driver {
    Graphics,
    Cuda,
}

/// When the lanes of one atomic instruction that meet on a word are merged into one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MergeWhen {
    /// The hardware merges any.
    LanesMeet,
    /// The compiler merges a whole wave's, if it can prove that they have one address.
    Proven,
    /// A graphics driver also tests the addresses of an add as it runs.
    WaveAgrees,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Divergence {
    /// One program counter: lanes that leave a block wait at its end for the others.
    Lockstep,
    /// Lanes that spin give the others of their wave a turn.
    Independent,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LaunchOrder {
    Forward,
    Reverse,
    Random,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    OldestFirst,
    RoundRobin,
    Random,
}

#[derive(Debug, Clone, Copy)]
pub struct DispatcherSpec {
    pub order: LaunchOrder,
    pub per_group: Cycles,
    /// Each wave starts up to this much later than its group.
    pub skew: Cycles,
    /// What the driver and the command processor take for a dispatch. It is no part of a run's cycles.
    pub launch_seconds: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct ComputeUnitSpec {
    pub max_threads: u32,
    pub max_groups: u32,
    pub shared_bytes: u32,
    pub schedulers: u32,
    pub policy: Policy,
    /// Every so many grants go to the wave that has waited longest, so that none starves; 0 for never.
    pub fair_turn: u32,
    pub issue: Cycles,
    pub slow_issue: Cycles,
    pub alu_latency: Cycles,
    pub branch: Cycles,
    /// The longest delay of a spinning wave; 0 turns that design off.
    pub spin_backoff: Cycles,
}

#[derive(Debug, Clone, Copy)]
pub struct LoadStoreSpec {
    pub queue_depth: u32,
    /// The least time from one memory instruction of a wave to its next.
    pub wave_interval: Cycles,
    pub cas_wave_interval: Cycles,
    pub per_instruction: Cycles,
    pub per_packet: Cycles,
    pub per_flit: Cycles,
    /// The time for each packet of an atomic whose lanes meet on a word.
    pub same_word: Cycles,
    /// The least such time for an exchange or a compare-exchange.
    pub swap_same_word: Cycles,
    /// A stalled wave whose access is a retry goes after those whose access is not.
    pub retries_yield: bool,
    pub merge_when: Option<MergeWhen>,
    /// The least time for an add of a constant whose addresses the driver tests, here or in shared memory.
    pub tested_add: Cycles,
    /// An atomic instruction is taken so many lanes at a time, here and in shared memory.
    pub atomic_lanes: u32,
    /// Waves that already have an access under way take turns, behind those that have none.
    pub streams_take_turns: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct SharedSpec {
    pub banks: u32,
    pub queue_depth: u32,
    pub latency: Cycles,
    pub per_instruction: Cycles,
    pub per_bank_word: Cycles,
    pub same_word: Cycles,
    /// An atomic holds its word this long against all others, though the bank goes on.
    pub word_hold: Cycles,
    /// Whether the lanes that add 1 to a word cost as one.
    pub merge_increments: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct L1Spec {
    pub sets: u32,
    pub ways: u32,
    pub latency: Cycles,
    pub miss_registers: u32,
    /// 0 turns that design off.
    pub atomic_buffer_words: u32,
    pub atomic_buffer_timeout: Cycles,
}

#[derive(Debug, Clone, Copy)]
pub struct InterconnectSpec {
    pub latency: Cycles,
    pub jitter: Cycles,
    pub units_per_port: u32,
    /// A flit is a packet's header or one sector of its data.
    pub port_per_flit: Cycles,
    pub reply_per_flit: Cycles,
    pub credits: u32,
    /// The most packets that a unit can have queued at one slice, apart from those that are crossing.
    pub credits_per_slice: u32,
}

#[derive(Debug, Clone, Copy)]
pub struct L2Spec {
    pub slices: u32,
    /// The sets of each slice.
    pub sets: u32,
    pub ways: u32,
    pub latency: Cycles,
    pub per_sector: Cycles,
    pub miss_registers: u32,
    pub interleave_words: u32,
    pub slices_per_group: u32,
    pub group_words: u32,
    pub page_words: u32,
    /// Of a group's slices, this many trade places by the page's hash.
    pub hashed_members: u32,
    pub hash_bits: u32,
    pub hash_seed: u32,
    /// The waves that one slice can park; 0 turns that design off.
    pub wait_queue_depth: u32,
    pub wait_queue_timeout: Cycles,
}

#[derive(Debug, Clone, Copy)]
pub struct AtomicUnitSpec {
    pub queue_depth: u32,
    pub latency: Cycles,
    /// The time for a packet with one word.
    pub per_word: Cycles,
    /// The time for a packet with several words, to which each sector of operands adds.
    pub per_header: Cycles,
    pub per_sector: Cycles,
    pub line_switch: Cycles,
    /// The time from the start of one atomic to the start of the next on the same word.
    pub same_word: Cycles,
    /// The least times for float adds: on one word, and for each sector of a packet with several.
    pub float_same_word: Cycles,
    pub float_per_sector: Cycles,
    /// The time for which a load holds its words against later accesses.
    pub load: Cycles,
    /// Words within one such aligned block count as the same.
    pub conflicts: Blocks,
}

#[derive(Debug, Clone, Copy)]
pub struct DramSpec {
    pub channels: u32,
    pub latency: Cycles,
    pub per_sector: Cycles,
    pub per_access: Cycles,
    /// How many pages a channel keeps at hand, and the least time for an access to any other.
    pub near_pages: u32,
    pub per_far_access: Cycles,
}

#[derive(Debug, Clone, Copy)]
pub struct FenceSpec {
    pub device: Cycles,
    pub group: Cycles,
    /// A compute unit takes these times for each wave at a device fence, and at a barrier.
    pub device_per_wave: Cycles,
    pub barrier_per_wave: Cycles,
}

impl LoadStoreSpec {
    /// An atomic's interval grows with each word of its operands, as from an add's to a compare-exchange's.
    pub fn interval_after(&self, operand_words: usize) -> Cycles {
        match operand_words {
            0 | 1 => self.wave_interval,
            words => {
                self.cas_wave_interval + self.cas_wave_interval.saturating_sub(self.wave_interval) * (words as u32 - 2)
            }
        }
    }
}

impl DramSpec {
    pub const PAGE_MIB: u32 = 2;
}

impl Gpu {
    /// The least time from a load/store unit sending a request to its reaching a slice.
    pub fn way_to_l2(&self) -> Cycles {
        self.l1.latency + self.interconnect.latency
    }

    /// The same to its answer coming back.
    pub fn round_trip(&self) -> Cycles {
        self.way_to_l2() + self.l2.latency + self.interconnect.latency
    }

    pub fn line_of(&self, address: u64) -> u64 {
        address >> self.line_words.trailing_zeros()
    }

    pub fn ports(&self) -> u32 {
        self.compute_units.div_ceil(self.interconnect.units_per_port)
    }
}
