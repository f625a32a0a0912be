//! A slice's push back on the compute units that send to it, as full buffers along the way would give.

use crate::gpu::Gpu;

/// Senders are counted over stretches of this many packets for each compute unit.
const PACKETS_PER_UNIT: usize = 32;

pub struct BackPressure {
    /// For each unit, the last stretch in which it sent.
    last_stretch: Box<[u32]>,
    stretch: u32,
    packets_left: usize,
    senders: u32,
    earlier_senders: u32,
    /// The packets that the wires hold when the slice is working flat out.
    on_the_wires: u32,
    /// The allowance for each sender while the slice is backed up.
    share: u16,
}

impl BackPressure {
    pub fn new(gpu: &Gpu) -> Self {
        let unloaded = gpu.round_trip() + gpu.atomic_unit.latency + gpu.interconnect.jitter;
        Self {
            last_stretch: vec![0; gpu.compute_units as usize].into(),
            stretch: 1,
            packets_left: PACKETS_PER_UNIT * gpu.compute_units as usize,
            senders: 0,
            earlier_senders: 0,
            on_the_wires: (unloaded.to_f64() / gpu.atomic_unit.per_word.to_f64().max(0.25)) as u32,
            share: 0,
        }
    }

    /// Counts a packet, and returns how many its unit may have under way. A slice that has backed up allows each
    /// sender its share of the wires, and the buffers on its own way.
    pub fn allowance(&mut self, unit: u16, is_backed_up: bool, gpu: &Gpu) -> u16 {
        self.packets_left -= 1;
        if self.packets_left == 0 || self.last_stretch[usize::from(unit)] != self.stretch {
            self.count_sender(unit, gpu);
        }
        if is_backed_up { self.share } else { u16::MAX }
    }

    #[cold]
    fn count_sender(&mut self, unit: u16, gpu: &Gpu) {
        if self.packets_left == 0 {
            self.stretch = self.stretch.wrapping_add(1);
            self.packets_left = PACKETS_PER_UNIT * self.last_stretch.len();
            self.earlier_senders = std::mem::take(&mut self.senders);
        }
        self.last_stretch[usize::from(unit)] = self.stretch;
        self.senders += 1;
        let share = gpu.interconnect.credits_per_slice + self.on_the_wires / self.senders.max(self.earlier_senders);
        self.share = u16::try_from(share).unwrap_or(u16::MAX);
    }
}
