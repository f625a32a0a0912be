//! A resident group as the race detector sees it: its threads, and how barriers and wave intrinsics order them.

use std::ops::Range;

use smallvec::SmallVec;

use super::clock::Depth;
use super::history::Histories;
use super::stamp::Stamp;
use super::thread::{Meeting, Thread};
use crate::cycles::Cycles;
use crate::diagnose::party::Party;
use crate::machine::LaneMask;
use crate::sm5::SyncFlags;

const MOST_ENCOUNTERS: usize = 8;

#[derive(Default)]
pub struct Group {
    pub threads: Vec<Thread>,
    pub waves: Vec<Wave>,
    pub histories: Histories,
    pub last_barrier: Cycles,
    meeting: Meeting,
    /// The barrier that is filling: its step, and the first thread to come.
    barrier: Option<(usize, Party)>,
}

#[derive(Default)]
pub struct Wave {
    /// The indices of its threads in the group.
    pub threads: Range<usize>,
    first_thread: u64,
    /// The lanes that have executed an intrinsic together, and when they last did.
    encounters: SmallVec<[(LaneMask, Cycles); 2]>,
    last_fence: Cycles,
    /// The lanes that are known to know the same.
    pub in_step: LaneMask,
}

impl Wave {
    /// None for another wave's access.
    pub fn lane_of(&self, stamp: Stamp) -> Option<u64> {
        stamp.thread.checked_sub(self.first_thread).filter(|&lane| lane < self.threads.len() as u64)
    }

    /// Whether an intrinsic lies between another lane's access and this lane's.
    pub fn orders(&self, earlier: Stamp, later: Stamp) -> bool {
        let Some((first, second)) =
            self.lane_of(earlier).zip(self.lane_of(later)).filter(|_| earlier.issued < later.issued)
        else {
            return false;
        };
        let both = LaneMask::only(first as usize) | LaneMask::only(second as usize);
        self.encounters.iter().any(|&(lanes, time)| lanes.covers(both) && time >= earlier.issued)
    }
}

impl Group {
    pub fn start(&mut self, threads: Range<u64>, wave_size: usize) {
        self.threads.extend(threads.clone().map(Thread::new));
        let wave = |first: usize| Wave {
            threads: first..self.threads.len().min(first + wave_size),
            first_thread: threads.start + first as u64,
            ..Wave::default()
        };
        self.waves = (0..self.threads.len()).step_by(wave_size).map(wave).collect();
        self.histories.clear();
        (self.last_barrier, self.barrier) = (Cycles::ZERO, None);
    }

    /// A fence waits for the whole wave's accesses, so it also serves the lanes that an intrinsic has ordered before it.
    pub fn fence(&mut self, member: usize, lanes: LaneMask, flags: SyncFlags, time: Cycles, depth: Depth) {
        let wave = &mut self.waves[member];
        let since = std::mem::replace(&mut wave.last_fence, time);
        let met = wave.encounters.iter().filter(|(met, when)| *when >= since && !(*met & lanes).is_empty());
        let (served, threads) = (met.fold(lanes, |all, (met, _)| all | *met), &mut self.threads[wave.threads.clone()]);
        served.lanes().for_each(|lane| threads[lane].fence(flags, time));
        wave.in_step = LaneMask::NONE;
        if served != lanes {
            share(threads, served, depth);
        }
        lanes.lanes().filter(|_| flags.threads).for_each(|lane| threads[lane].arrive(&mut self.meeting, depth));
    }

    pub fn first_thread(&self, member: usize, lanes: LaneMask) -> u64 {
        self.waves[member].first_thread + lanes.first_lane() as u64
    }

    pub fn first_at_barrier(&self) -> Option<Party> {
        self.barrier.map(|(_, party)| party)
    }

    /// Returns a thread that waits at another barrier, if there is one.
    pub fn come_to_barrier(&mut self, position: usize, party: Party) -> Option<Party> {
        Some(*self.barrier.get_or_insert((position, party))).filter(|first| first.0 != position).map(|first| first.1)
    }

    pub fn open_barrier(&mut self, time: Cycles) {
        let meeting = std::mem::take(&mut self.meeting);
        self.threads.iter_mut().for_each(|thread| thread.depart(&meeting));
        self.waves.iter_mut().for_each(|wave| wave.in_step = !LaneMask::NONE);
        (self.last_barrier, self.barrier) = (time, None);
    }

    pub fn meet(&mut self, member: usize, lanes: LaneMask, time: Cycles, depth: Depth) {
        let wave = &mut self.waves[member];
        wave.encounters.retain(|(met, _)| !lanes.covers(*met));
        if wave.encounters.len() == MOST_ENCOUNTERS {
            // The first is the widest as a rule.
            wave.encounters.remove(1);
        }
        wave.encounters.push((lanes, time));
        if !wave.in_step.covers(lanes) {
            wave.in_step = lanes;
            share(&mut self.threads[wave.threads.clone()], lanes, depth);
        }
    }
}

fn share(threads: &mut [Thread], lanes: LaneMask, depth: Depth) {
    let mut meeting = Meeting::default();
    lanes.lanes().for_each(|lane| threads[lane].arrive(&mut meeting, depth));
    lanes.lanes().for_each(|lane| threads[lane].depart(&meeting));
}
