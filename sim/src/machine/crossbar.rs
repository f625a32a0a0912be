//! The network between compute units and L2 slices: ports that units share, and a fixed time to cross.

use bevy_ecs::prelude::*;

use super::address_map::SliceMemo;
use super::engine::{Clock, Mailboxes, by_number};
use super::packet::{Packet, Reply};
use super::queue::Server;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::measure::{Leg, Meter, Tallies};

/// The way onto the network for a cluster of compute units.
#[derive(Component, Default)]
pub struct Port {
    wire: Server,
    pub meter: Meter,
}

/// Passes each packet through its port, in order of time, and on to its slice.
pub fn cross(
    gpu: Res<Gpu>,
    clock: Res<Clock>,
    mut ports: Query<&mut Port>,
    mut to_ports: ResMut<ToPorts>,
    mut to_slices: ResMut<ToSlices>,
    mut tallies: ResMut<Tallies>,
) {
    let (spec, ports, tallies) = (&gpu.interconnect, by_number(&mut ports), &mut *tallies);
    let (ToPorts { packets, backlogs, .. }, slices) = (&mut *to_ports, &mut to_slices.0);
    let were_awake = slices.awake();
    packets.deliver(clock.window.end, |_, packets| {
        for packet in packets {
            let (port, busy) = (&mut ports[usize::from(packet.port)], spec.port_per_flit * packet.flits.into());
            let start = port.wire.book(packet.time, busy);
            port.meter.serve(packet.time, start, busy);
            backlogs[usize::from(packet.port)].packets -= 1;
            let time = start + spec.latency;
            tallies.spend(Leg::Interconnect, time - packet.time, packet.atomics.into());
            slices.post(packet.slice.into(), Packet { time, ..*packet });
        }
        Cycles::NEVER
    });
    // Slices take their turns in the order in which they woke, and the port with the oldest backlog wakes its own first.
    slices.order_woken(were_awake, |packet| (backlogs[usize::from(packet.port)].since, packet.time, packet.tie_break));
}

/// The packets on their way to the ports. They share one mailbox, so that they leave for the slices nearly in order.
#[derive(Resource)]
pub struct ToPorts {
    packets: Mailboxes<Packet>,
    backlogs: Box<[Backlog]>,
    posted: u64,
    pub routes: SliceMemo,
}

/// The packets that are on their way to one port.
#[derive(Clone, Copy, Default)]
struct Backlog {
    packets: u32,
    /// How many had been posted to all ports when this one last had none.
    since: u64,
}

#[derive(Resource)]
pub struct ToSlices(pub Mailboxes<Packet>);

#[derive(Resource)]
pub struct ToUnits(pub Mailboxes<Reply>);

impl ToPorts {
    pub fn new(ports: u32) -> Self {
        Self {
            packets: Mailboxes::new(1),
            backlogs: vec![Backlog::default(); ports as usize].into(),
            posted: 0,
            routes: SliceMemo::new(),
        }
    }

    #[inline(always)]
    pub fn post(&mut self, packet: Packet) {
        let backlog = &mut self.backlogs[usize::from(packet.port)];
        backlog.since = if backlog.packets == 0 { self.posted } else { backlog.since };
        backlog.packets += 1;
        self.posted += 1;
        self.packets.post(0, packet);
    }

    pub fn earliest(&self) -> Cycles {
        self.packets.earliest()
    }
}
