//! The network between compute units and L2 slices: ports that units share, a fixed crossing time, and credits.
//!
//! A packet takes a credit from its unit and its reply brings the credit back. That bounds every queue on the way. A
//! slice that has backed up pushes back harder, as full buffers along the way would.

use std::hint::select_unpredictable;

use bevy_ecs::prelude::*;

use super::Shared;
use super::access::Piece;

use super::mailbox::Mailboxes;
use super::queue::Server;
use super::sorter::Timed;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, SiteId};
use crate::measure::{Leg, Meter};

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Packet {
    /// When it reaches the part that it is on its way to.
    pub time: Cycles,

    pub piece: Piece,
    pub access: u32,
    /// Its access's index among the kernel's memory steps.
    pub step: u32,
    /// For an L1 miss, where L2 puts the words.
    pub fill: Option<u32>,
    pub tie_break: u32,
    pub unit: u16,
    pub port: u16,
    pub wave: u16,
    pub slice: u16,
    pub flits: u8,
    pub cargo: Cargo,
}

impl Packet {
    /// Packets are alike if they come from one step, for one part of a line.
    #[inline(always)]
    pub fn likeness(&self) -> (u32, u32, bool) {
        (self.piece.first_word, self.step, self.cargo.is_lone)
    }
}

/// What a packet asks of its slice.
#[derive(Debug, Clone, Copy)]
pub struct Cargo {
    pub kind: AccessKind,
    /// Whether its access is lone.
    pub is_lone: bool,
    pub sectors: u8,
    /// Its lanes if it is an atomic, and otherwise 0: the weight of its cycles in the account of where they went.
    pub atomics: u8,
}

impl Cargo {
    #[inline(always)]
    pub fn of(kind: AccessKind, piece: Piece, gpu: &Gpu) -> Self {
        let atomics = if matches!(kind, AccessKind::Atomic(_)) { piece.lanes.size() as u8 } else { 0 };
        Self { kind, is_lone: false, sectors: gpu.sectors.count(piece.words) as u8, atomics }
    }

    #[inline(always)]
    pub fn lone(kind: AccessKind) -> Self {
        Self { kind, is_lone: true, sectors: 1, atomics: matches!(kind, AccessKind::Atomic(_)).into() }
    }
}

#[derive(Debug, Clone, Copy)]
#[repr(align(32))]
pub struct Reply {
    pub time: Cycles,
    pub answer: Answer,
    pub access: u32,
    /// The slot of the wave that it is for.
    pub wave: u16,
    pub slice: u16,
    /// How many packets the unit may have under way to this slice.
    pub allowance: u16,
    pub flits: u8,
    pub is_lone: bool,
}

#[derive(Debug, Clone, Copy)]
pub enum Answer {
    Atomics {
        site: SiteId,
        lanes: u8,
    },
    /// To an L1 miss.
    Fill(u32),
    /// To any other load, or to a store.
    Plain,
}

impl Timed for Packet {
    fn time(&self) -> Cycles {
        self.time
    }

    fn tie_break(&self) -> u32 {
        self.tie_break
    }
}

impl Timed for Reply {
    fn time(&self) -> Cycles {
        self.time
    }

    fn tie_break(&self) -> u32 {
        0
    }
}

#[derive(Resource)]
pub struct Links {
    pub units: Mailboxes<Reply>,
    pub ports: Entrance,
    pub slices: Mailboxes<Packet>,
}

/// The packets on their way to the ports. They share one mailbox, so that they leave for the slices nearly in order.
pub struct Entrance {
    packets: Mailboxes<Packet>,
    /// By port.
    loads: Box<[Load]>,
    posted: u64,
}

#[derive(Clone, Copy, Default)]
struct Load {
    packets: u32,
    /// How many had been posted to all ports when it last had none.
    since: u64,
}

impl Entrance {
    #[inline(always)]
    pub fn post(&mut self, packet: Packet) {
        self.packets.post(0, packet);
        let load = &mut self.loads[usize::from(packet.port)];
        *load =
            Load { packets: load.packets + 1, since: select_unpredictable(load.packets == 0, self.posted, load.since) };
        self.posted += 1;
    }
}

impl Links {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            units: Mailboxes::new(gpu.compute_units),
            ports: Entrance {
                packets: Mailboxes::new(1),
                loads: vec![Load::default(); gpu.ports() as usize].into(),
                posted: 0,
            },
            slices: Mailboxes::new(gpu.l2.slices),
        }
    }

    /// The start of the next window with work in it. Slices run one crossing ahead of the units.
    pub fn next_work(&self, crossing: Cycles) -> Option<Cycles> {
        let near = self.units.earliest().min(self.ports.packets.earliest());
        let far = self.slices.earliest();
        (near.min(far) != Cycles::NEVER).then(|| near.min(far - crossing))
    }
}

/// The length of a stretch, for each compute unit.
const PACKETS_PER_UNIT: usize = 32;

/// A slice's push back on the units that send to it.
pub struct BackPressure {
    /// Senders are counted over stretches of packets. This is the last stretch in which each unit sent.
    last_stretch: Vec<u32>,
    stretch: u32,
    packets_left: usize,
    senders: u32,
    earlier_senders: u32,
    /// The packets that the wires hold when the slice is working flat out.
    on_the_wires: u32,
    /// The allowance for each sender while it is backed up.
    share: u16,
}

impl BackPressure {
    pub fn new(gpu: &Gpu) -> Self {
        let unloaded = gpu.l1.latency + gpu.round_trip() + gpu.atomic_unit.latency + gpu.interconnect.jitter;
        let on_the_wires = (unloaded.to_f64() / gpu.atomic_unit.per_word.to_f64().max(0.25)) as u32;
        Self {
            last_stretch: vec![0; gpu.compute_units as usize],
            stretch: 1,
            packets_left: PACKETS_PER_UNIT * gpu.compute_units as usize,
            senders: 0,
            earlier_senders: 0,
            on_the_wires,
            share: 0,
        }
    }

    /// A slice that has backed up allows each sender its share of the wires, and the buffers on its own way.
    #[inline(always)]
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
            (self.stretch, self.packets_left) =
                (self.stretch.wrapping_add(1), PACKETS_PER_UNIT * self.last_stretch.len());
            self.earlier_senders = std::mem::take(&mut self.senders);
        }
        self.last_stretch[usize::from(unit)] = self.stretch;
        self.senders += 1;
        let share = gpu.interconnect.credits_per_slice + self.on_the_wires / self.senders.max(self.earlier_senders);
        self.share = u16::try_from(share).unwrap_or(u16::MAX);
    }
}

/// The way onto the network for a cluster of compute units.
#[derive(Component, Default)]
pub struct Port {
    wire: Server,
    pub meter: Meter,
}

#[inline(always)]
pub(super) fn run_ports(Shared { gpu, clock, links, tallies, .. }: &mut Shared<'_>, ports: &mut [&mut Port]) {
    let (spec, Links { ports: Entrance { packets, loads, .. }, slices, .. }) = (&gpu.interconnect, &mut **links);
    let were_awake = slices.awake();
    packets.deliver(
        clock.window_end,
        &mut (),
        |(), _| {},
        #[inline(always)]
        |(), _, packets| {
            for packet in packets {
                let (port, busy) = (&mut *ports[usize::from(packet.port)], spec.port_per_flit * packet.flits.into());
                let start = port.wire.book(packet.time, busy);
                port.meter.serve(packet.time, start, busy);
                loads[usize::from(packet.port)].packets -= 1;
                let time = start + spec.latency;
                tallies.spend(Leg::Interconnect, time - packet.time, packet.cargo.atomics.into());
                slices.forward(packet.slice.into(), time, packet).time = time;
            }
            Cycles::NEVER
        },
    );
    // Slices take their turns in the order in which they woke, and the port that has been loaded longest wakes them first.
    slices.order_woken(were_awake, |packet| (loads[usize::from(packet.port)].since, packet.time, packet.tie_break));
}
