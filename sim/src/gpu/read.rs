//! Turns a complete config into a [`Gpu`], and refuses by its key any number that cannot work.

use std::ops::RangeInclusive;

use super::Blocks;
use super::spec::*;
use crate::cycles::Cycles;
use crate::error::Result;
use crate::input::{Field, Table};

const MAX_SPAN: f64 = 100_000.0;
const MAX_WAIT: u32 = 10_000_000;

/// One table of a config, with the clock that its cycles are counted in.
struct Section<'a> {
    table: Table<'a>,
    core_cycles_per_cycle: f64,
}

impl<'a> Section<'a> {
    fn section<T>(&self, key: &'static str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut section = Self { table: self.table.require(key)?.table()?, core_cycles_per_cycle: 1.0 };
        let spec = read(&mut section)?;
        section.table.finish().map(|()| spec)
    }

    fn field(&self, key: &'static str) -> Result<Field<'a>> {
        self.table.require(key)
    }

    fn count(&self, key: &'static str, most: u32) -> Result<u32> {
        self.field(key)?.integer(1..=most)
    }

    fn power_of_two(&self, key: &'static str, least: u32, most: u32) -> Result<u32> {
        let field = self.field(key)?;
        match field.integer(least..=most)? {
            value if value.is_power_of_two() => Ok(value),
            value => Err(field.refuse(value).help(format!("give a power of two from {least} to {most}"))),
        }
    }

    /// A size given in bytes.
    fn words(&self, key: &'static str, least_words: u32, most_words: u32) -> Result<u32> {
        Ok(self.power_of_two(key, 4 * least_words, 4 * most_words)? / 4)
    }

    fn cycles_from(&self, key: &'static str, least: f64) -> Result<Cycles> {
        Ok(Cycles::from_f64(self.field(key)?.real(least..=MAX_SPAN)? * self.core_cycles_per_cycle))
    }

    fn cycles(&self, key: &'static str) -> Result<Cycles> {
        self.cycles_from(key, 0.0)
    }

    /// A design's key, which a config may leave out.
    fn count_or(&self, key: &'static str, default: u32, range: RangeInclusive<u32>) -> Result<u32> {
        Ok(self.table.read(key, |field| field.integer(range))?.unwrap_or(default))
    }

    /// The same for a span, in whole cycles of the table's clock.
    fn cycles_or(&self, key: &'static str, default: u32, least: u32) -> Result<Cycles> {
        Ok(Cycles::from_f64(f64::from(self.count_or(key, default, least..=MAX_WAIT)?) * self.core_cycles_per_cycle))
    }

    /// The time for a sector, from a rate in bytes per cycle.
    fn per_sector(&self, key: &'static str, sector_words: u32) -> Result<Cycles> {
        let rate = self.field(key)?.real(0.01..=4096.0)?;
        Ok(Cycles::from_f64(f64::from(4 * sector_words) / rate * self.core_cycles_per_cycle))
    }

    /// The sets and ways in each of `parts` equal parts of a cache.
    fn sets_and_ways(&self, line_words: u32, parts: u32) -> Result<(u32, u32)> {
        let lines = self.count("size_kib", 1 << 20)? * 256 / line_words / parts;
        let ways = self.count("ways", 256)?;
        Ok(((lines / ways).max(1), ways))
    }
}

pub fn read(name: &str, preset: Preset, config: &Field<'_>) -> Result<Gpu> {
    let top = Section { table: config.table()?, core_cycles_per_cycle: 1.0 };
    top.field("description")?.text()?;
    let clock_mhz = top.field("clock_mhz")?.real(10.0..=100_000.0)?;
    let line_words = top.words("line_bytes", 8, 32)?;
    let sector_words = top.words("sector_bytes", 4, line_words)?;
    let (l2, l2_cycle) = top.section("l2", |l2| {
        l2.core_cycles_per_cycle = clock_mhz / l2.field("clock_mhz")?.real(10.0..=100_000.0)?;
        Ok((read_l2(l2, line_words, sector_words)?, l2.core_cycles_per_cycle))
    })?;
    let divergences = [("lockstep", Divergence::Lockstep), ("independent", Divergence::Independent)];
    let drivers = [("graphics", Driver::Graphics), ("cuda", Driver::Cuda)];
    let gpu = Gpu {
        name: name.to_owned(),
        calibrated: top.field("calibrated")?.boolean()?,
        preset,
        driver: top.table.read("driver", |field| field.choice(&drivers))?.unwrap_or(Driver::Graphics),
        compute_units: top.count("compute_units", 4096)?,
        clock_mhz,
        wave_size: top.power_of_two("wave_size", 4, 64)?,
        divergence: top.field("divergence")?.choice(&divergences)?,
        line_words,
        sectors: Blocks::of(sector_words),
        dispatcher: top.section("dispatcher", |section| read_dispatcher(section))?,
        compute_unit: top.section("compute_unit", |section| read_compute_unit(section))?,
        lsu: top.section("lsu", |section| read_load_store(section, sector_words))?,
        shared: top.section("shared", |section| read_shared(section))?,
        l1: top.section("l1", |section| read_l1(section, line_words))?,
        interconnect: top.section("interconnect", |section| read_interconnect(section, sector_words))?,
        l2,
        atomic_unit: top.section("atomic_unit", |section| {
            section.core_cycles_per_cycle = l2_cycle;
            read_atomic_unit(section, line_words)
        })?,
        dram: top.section("dram", |section| read_dram(section, sector_words, clock_mhz))?,
        fence: top.section("fence", |section| read_fence(section))?,
    };
    top.table.finish().map(|()| gpu)
}

fn read_dispatcher(section: &Section<'_>) -> Result<DispatcherSpec> {
    let orders =
        [("forward", LaunchOrder::Forward), ("reverse", LaunchOrder::Reverse), ("random", LaunchOrder::Random)];
    Ok(DispatcherSpec {
        order: section.field("order")?.choice(&orders)?,
        per_group: section.cycles("group_cycles")?,
        skew: section.cycles("skew_cycles")?,
        launch_seconds: section.field("launch_us")?.real(0.0..=1e6)? / 1e6,
    })
}

fn read_compute_unit(section: &Section<'_>) -> Result<ComputeUnitSpec> {
    let policies =
        [("oldest-first", Policy::OldestFirst), ("round-robin", Policy::RoundRobin), ("random", Policy::Random)];
    Ok(ComputeUnitSpec {
        max_threads: section.count("max_threads", 16_384)?,
        max_groups: section.count("max_groups", 4096)?,
        shared_bytes: 1024 * section.field("shared_kib")?.integer(0..=4096u32)?,
        schedulers: section.count("schedulers", 64)?,
        policy: section.field("policy")?.choice(&policies)?,
        fair_turn: section.field("fair_turn")?.integer(0..=1_000_000)?,
        issue: section.cycles_from("issue_cycles", 0.125)?,
        slow_issue: section.cycles_from("slow_issue_cycles", 0.125)?,
        alu_latency: section.cycles("alu_latency")?,
        branch: section.cycles_from("branch_cycles", 1.0)?,
        spin_backoff: section.cycles_or("spin_backoff_cycles", 0, 0)?,
    })
}

fn read_load_store(section: &Section<'_>, sector_words: u32) -> Result<LoadStoreSpec> {
    let occasions =
        [("lanes-meet", MergeWhen::LanesMeet), ("proven", MergeWhen::Proven), ("wave-agrees", MergeWhen::WaveAgrees)];
    let occasion = section.field("merge_when")?.choice(&occasions)?;
    Ok(LoadStoreSpec {
        queue_depth: section.count("queue_depth", 1024)?,
        wave_interval: section.cycles("wave_interval")?,
        cas_wave_interval: section.cycles("cas_wave_interval")?,
        per_instruction: section.cycles("instruction_cycles")?,
        per_packet: section.cycles_from("packet_cycles", 0.01)?,
        per_flit: section.per_sector("bytes_per_cycle", sector_words)?,
        same_word: section.cycles("same_word_cycles")?,
        swap_same_word: section.cycles("swap_same_word_cycles")?,
        retries_yield: section.field("retries_yield")?.boolean()?,
        streams_take_turns: section.field("streams_take_turns")?.boolean()?,
        merge_when: section.field("merge_atomics")?.boolean()?.then_some(occasion),
        tested_add: section.cycles("tested_add_cycles")?,
        atomic_lanes: section.power_of_two("atomic_lanes", 1, 64)?,
    })
}

fn read_shared(section: &Section<'_>) -> Result<SharedSpec> {
    Ok(SharedSpec {
        banks: section.power_of_two("banks", 1, 64)?,
        queue_depth: section.count("queue_depth", 1024)?,
        latency: section.cycles("latency")?,
        per_instruction: section.cycles("instruction_cycles")?,
        per_bank_word: section.cycles("bank_cycles")?,
        word_hold: section.cycles("hold_cycles")?,
        merge_increments: section.field("merge_increments")?.boolean()?,
        same_word: section.cycles("same_word_cycles")?,
    })
}

fn read_l1(section: &Section<'_>, line_words: u32) -> Result<L1Spec> {
    let (sets, ways) = section.sets_and_ways(line_words, 1)?;
    Ok(L1Spec {
        sets,
        ways,
        latency: section.cycles("latency")?,
        miss_registers: section.count("miss_registers", 4096)?,
        atomic_buffer_words: section.count_or("atomic_buffer_words", 0, 0..=65_536)?,
        atomic_buffer_timeout: section.cycles_or("atomic_buffer_timeout_cycles", 2_000, 1)?,
    })
}

fn read_interconnect(section: &Section<'_>, sector_words: u32) -> Result<InterconnectSpec> {
    Ok(InterconnectSpec {
        latency: section.cycles_from("latency", 1.0)?,
        jitter: section.cycles("jitter_cycles")?,
        units_per_port: section.count("units_per_port", 4096)?,
        port_per_flit: section.per_sector("port_bytes_per_cycle", sector_words)?,
        reply_per_flit: section.per_sector("reply_bytes_per_cycle", sector_words)?,
        credits: section.count("credits", 4096)?,
        credits_per_slice: section.count("credits_per_slice", 4096)?,
    })
}

fn read_l2(section: &Section<'_>, line_words: u32, sector_words: u32) -> Result<L2Spec> {
    const MAX_WORDS: u32 = 1 << 22;
    let slices = section.count("slices", 1024)?;
    let (sets, ways) = section.sets_and_ways(line_words, slices)?;
    let interleave_words = section.words("interleave_bytes", line_words, MAX_WORDS)?;
    let group_words = section.words("group_bytes", interleave_words, MAX_WORDS)?;
    let slices_per_group = section.power_of_two("slices_per_group", 1, group_words / interleave_words)?;
    Ok(L2Spec {
        slices,
        sets,
        ways,
        latency: section.cycles("latency")?,
        per_sector: section.per_sector("bytes_per_cycle", sector_words)?,
        miss_registers: section.count("miss_registers", 4096)?,
        interleave_words,
        slices_per_group,
        group_words,
        page_words: section.words("page_bytes", group_words, MAX_WORDS)?,
        hashed_members: section.power_of_two("hashed_members", 1, 1024)?,
        hash_bits: section.count("hash_bits", 16)?,
        hash_seed: section.field("hash_seed")?.integer(0..=u32::MAX)?,
        wait_queue_depth: section.count_or("wait_queue_depth", 0, 0..=1 << 20)?,
        wait_queue_timeout: section.cycles_or("wait_queue_timeout_cycles", 20_000, 1)?,
    })
}

fn read_atomic_unit(section: &Section<'_>, line_words: u32) -> Result<AtomicUnitSpec> {
    Ok(AtomicUnitSpec {
        queue_depth: section.count("queue_depth", 4096)?,
        latency: section.cycles("latency")?,
        per_word: section.cycles("word_cycles")?,
        per_header: section.cycles("header_cycles")?,
        per_sector: section.cycles("sector_cycles")?,
        line_switch: section.cycles("line_switch_cycles")?,
        same_word: section.cycles("same_word_cycles")?,
        float_same_word: section.cycles("float_same_word_cycles")?,
        float_per_sector: section.cycles("float_sector_cycles")?,
        load: section.cycles("load_cycles")?,
        conflicts: Blocks::of(section.words("conflict_bytes", 1, line_words)?),
    })
}

fn read_dram(section: &Section<'_>, sector_words: u32, clock_mhz: f64) -> Result<DramSpec> {
    let channels = section.count("channels", 1024)?;
    let gb_per_second =
        section.field("gb_per_second")?.real(1.0..=1e6)? * section.field("efficiency")?.real(0.01..=1.0)?;
    let time_for = |bytes: u32| Cycles::from_f64(f64::from(bytes * channels) / (gb_per_second * 1000.0 / clock_mhz));
    Ok(DramSpec {
        channels,
        latency: section.cycles("latency")?,
        per_sector: time_for(4 * sector_words),
        per_access: section.cycles("access_cycles")?,
        near_pages: section.count("reach_mib", 4096)?.div_ceil(DramSpec::PAGE_MIB),
        per_far_access: time_for(section.field("far_access_bytes")?.integer(0..=4096)?),
    })
}

fn read_fence(section: &Section<'_>) -> Result<FenceSpec> {
    Ok(FenceSpec {
        device: section.cycles("device_cycles")?,
        group: section.cycles("group_cycles")?,
        device_per_wave: section.cycles("device_wave_cycles")?,
        barrier_per_wave: section.cycles("barrier_wave_cycles")?,
    })
}
