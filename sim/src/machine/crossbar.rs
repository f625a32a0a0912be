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
    mut clock: ResMut<Clock>,
    mut ports: Query<&mut Port>,
    mut to_ports: ResMut<ToPorts>,
    mut to_slices: ResMut<ToSlices>,
    mut tallies: ResMut<Tallies>,
) {
    let (spec, ports, tallies) = (&gpu.interconnect, by_number(&mut ports), &mut *tallies);
    let (packets, slices) = (&mut to_ports.packets, &mut to_slices.0);
    // Ports run ahead of the units, as far as nothing more can reach them.
    let lead = gpu.l1.latency;
    packets.deliver(clock.window.end + lead, |_, packets| {
        for packet in packets {
            let (port, busy) = (&mut ports[usize::from(packet.port)], spec.port_per_flit * packet.flits.into());
            let start = port.wire.book(packet.time, busy);
            port.meter.serve(packet.time, start, busy);
            let time = start + spec.latency;
            tallies.spend(Leg::Interconnect, time - packet.time, packet.atomics.into());
            slices.post(packet.slice.into(), Packet { time, ..*packet });
        }
        Cycles::NEVER
    });
    packets.earliest().into_iter().for_each(|time| clock.expect_work_at(time - lead));
}

/// The packets on their way to the ports. They share one mailbox, so that they leave for the slices nearly in order.
#[derive(Resource)]
pub struct ToPorts {
    packets: Mailboxes<Packet>,
    pub routes: SliceMemo,
}

#[derive(Resource)]
pub struct ToSlices(pub Mailboxes<Packet>);

#[derive(Resource)]
pub struct ToUnits(pub Mailboxes<Reply>);

impl Default for ToPorts {
    fn default() -> Self {
        Self { packets: Mailboxes::new(1), routes: SliceMemo::new() }
    }
}

impl ToPorts {
    #[inline(always)]
    pub fn post(&mut self, packet: Packet) {
        self.packets.post(0, packet);
    }

    #[cfg(test)]
    pub fn posted(mut self) -> Vec<Packet> {
        let mut posted = Vec::new();
        self.packets.deliver(Cycles::NEVER, |_, packets| {
            posted.extend(packets);
            Cycles::NEVER
        });
        posted
    }
}
