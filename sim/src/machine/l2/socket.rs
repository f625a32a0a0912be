//! Where a design plugs into an L2 slice: between the crossbar and the slice's queue.

use std::collections::VecDeque;

use bevy_ecs::component::Component;

use crate::cycles::Cycles;
use crate::kernel::{Kernel, MemoryStep};
use crate::machine::access::Access;
use crate::machine::engine::Pool;
use crate::machine::memory::Memory;
use crate::machine::packet::Packet;
use crate::measure::DesignCounts;

/// A design sees every packet for its slice, and decides when each goes on. It must pass every packet in the end, and
/// keep the order of one wave's packets for one word: see [`SliceSocket::wave`].
pub trait SliceDesign: Send + Sync {
    /// A packet has crossed. The design passes it now, or keeps it to pass later.
    fn arrived(&mut self, packet: Packet, socket: &mut SliceSocket<'_>);

    /// A packet has joined the slice's queue. Memory already shows what it does, though its turn may be later than `now`.
    fn served(&mut self, _packet: &Packet, _socket: &mut SliceSocket<'_>) {}

    /// When [`Self::alarm`] is to be called. This is asked after every call, and must not be in the past.
    fn next_alarm(&self) -> Cycles {
        Cycles::NEVER
    }

    /// It must move the alarm on. Packets that arrive at the same time come first.
    fn alarm(&mut self, _socket: &mut SliceSocket<'_>) {}

    /// Adds its counters to the result.
    fn report(&self, counts: &mut DesignCounts);
}

#[derive(Component)]
pub struct SliceDesigns(pub Vec<Box<dyn SliceDesign>>);

/// All that a design can see and do at its slice.
pub struct SliceSocket<'a> {
    pub now: Cycles,
    pub(super) kernel: &'a Kernel,
    pub(super) accesses: &'a Pool<Access>,
    pub(super) memory: &'a Memory,
    /// The design's position among the slice's.
    pub(super) stage: usize,
    pub(super) passing: &'a mut VecDeque<(usize, Packet)>,
}

impl<'a> SliceSocket<'a> {
    /// Lets a packet go on, now. The time for which it was kept counts as time in the slice's queue.
    pub fn pass(&mut self, packet: Packet) {
        self.passing.push_back((self.stage + 1, packet));
    }

    /// The instruction that a packet comes from.
    pub fn step(&self, packet: &Packet) -> &'a MemoryStep {
        &self.kernel.accesses[packet.step as usize]
    }

    /// The access that a packet is part of, with the words and operands of `packet.transaction.lanes`. Its other lanes
    /// travel in other packets.
    pub fn access(&self, packet: &Packet) -> &'a Access {
        &self.accesses[packet.access]
    }

    /// The unit and the slot of a packet's wave. One that a design has sent has none, and may stand for any of its unit's.
    pub fn wave(&self, packet: &Packet) -> Option<(u16, u16)> {
        self.access(packet).slot().map(|slot| (packet.unit, slot))
    }

    /// A word of a packet's buffer, as the packet would find it if passed now, behind all that are already queued.
    pub fn peek(&self, packet: &Packet, word: u32) -> u32 {
        self.memory.peek(self.step(packet).placement.buffer, word)
    }
}
