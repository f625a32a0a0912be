//! `l2.wait_queue_depth`: a slice parks a try that would tell its wave nothing new, until the word changes.
//!
//! It has two halves. In the compute unit, a [`Tagger`] sees a wave retry on the word that it read last, and sends the
//! value that it read with the request. In the slice, a [`WaitQueue`] parks the request if the word still has that value
//! and the request would leave it so. When the word changes, waiters wake one at a time, for as long as it stays changed:
//! so a released lock goes to the first, and the others sleep on. A time-out wakes those that wait for anything else.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::AccessKind;
use crate::machine::access::Origin;
use crate::machine::compute_unit::{Request, UnitDesign, UnitSocket};
use crate::machine::l2::{SliceDesign, SliceSocket};
use crate::machine::packet::Packet;
use crate::machine::wavefront::Wavefront;
use crate::measure::DesignCounts;

/// For each wave's slot, the last access that it had answered, if that read one word.
#[derive(Default)]
pub struct Tagger(FxHashMap<u16, Option<Poll>>);

#[derive(Clone, Copy)]
struct Poll {
    step: u32,
    word: u32,
    value: u32,
}

impl Tagger {
    pub fn build(gpu: &Gpu) -> Option<Box<dyn UnitDesign>> {
        (gpu.l2.wait_queue_depth > 0).then(|| Box::new(Self::default()) as _)
    }
}

impl UnitDesign for Tagger {
    fn answered(&mut self, id: u32, socket: &mut UnitSocket<'_>) {
        let (step, access) = (socket.step(id), &socket.accesses[id]);
        let Some(slot) = access.slot() else { return };
        let can_wait = !step.awaited_by.is_empty() && step.offsets == (0..1) && !step.placement.uses_l1;
        let poll = |word| Poll { step: access.step, word, value: access.data(access.lanes.first_lane(), 0) };
        self.0.insert(slot, can_wait.then(|| access.only_word(access.lanes).map(poll)).flatten());
    }

    fn intercept(&mut self, request: &mut Request, wave: &Wavefront, socket: &mut UnitSocket<'_>) {
        let access = &socket.accesses[request.access];
        // A parked request holds its whole wave, and other lanes of that wave may be the ones to change the word.
        if let Some(&Some(last)) = self.0.get(&wave.seat.slot)
            && access.origin == Origin::Retry
            && !wave.paths.has_other_lanes_to_run()
            && (access.step, access.only_word(access.lanes)) == (last.step, Some(last.word))
        {
            request.hint = Some(last.value);
        }
    }

    fn report(&self, _: &mut DesignCounts) {}
}

#[derive(Default)]
pub struct WaitQueue {
    depth: usize,
    timeout: Cycles,
    /// The waiters by their tickets, which rise, so the first has waited longest.
    waiters: BTreeMap<u64, Waiter>,
    /// Their tickets, by the address that they wait on and by their unit and slot.
    by_address: BTreeSet<(u64, u64)>,
    by_wave: FxHashMap<(u16, u16), u64>,
    tickets: u64,
    counts: Counts,
}

/// The packets of one access, which take one place in the queue. They wake together, since their wave needs all the answers to go on.
struct Waiter {
    wave: (u16, u16),
    address: u64,
    value: u32,
    packets: Vec<Packet>,
    deadline: Cycles,
}

#[derive(Default)]
struct Counts {
    parked: u64,
    woken: u64,
    timeouts: u64,
    followed: u64,
    overflows: u64,
}

/// Whether a packet would find the value that its wave knows, and leave it there.
fn is_futile(packet: &Packet, socket: &SliceSocket<'_>) -> bool {
    let (Some(known), access) = (packet.hint, socket.access(packet)) else { return false };
    let lanes = packet.transaction.lanes;
    let leaves_it = |lane| match (socket.step(packet).kind, access.operands(lane)) {
        (AccessKind::Atomic(op), (operand, comparand)) => op.apply(known, operand, comparand) == known,
        (kind, _) => kind == AccessKind::Load,
    };
    // Once any lane of the access has been served, the wave may have news, and must not be kept from it.
    access.unexecuted == access.lanes
        && socket.peek(packet, access.word(lanes.first_lane())) == known
        && lanes.lanes().all(leaves_it)
}

impl WaitQueue {
    pub fn build(gpu: &Gpu) -> Option<Box<dyn SliceDesign>> {
        let (depth, timeout) = (gpu.l2.wait_queue_depth as usize, gpu.l2.wait_queue_timeout);
        (depth > 0).then(|| Box::new(Self { depth, timeout, ..Self::default() }) as _)
    }

    fn park(&mut self, packet: Packet, wave: (u16, u16), value: u32, socket: &SliceSocket<'_>) {
        let ticket = *self.by_wave.entry(wave).or_insert(self.tickets);
        let waiter = self.waiters.entry(ticket).or_insert_with(|| {
            let word = socket.access(&packet).word(packet.transaction.lanes.first_lane());
            let address = socket.step(&packet).placement.address(word);
            self.by_address.insert((address, ticket));
            self.tickets += 1;
            Waiter { wave, address, value, packets: Vec::new(), deadline: socket.now + self.timeout }
        });
        waiter.packets.push(packet);
        self.counts.parked += 1;
    }

    /// Returns how many packets went on.
    fn wake(&mut self, ticket: u64, socket: &mut SliceSocket<'_>) -> u64 {
        let Waiter { wave, address, packets, .. } = self.waiters.remove(&ticket).expect("it is waiting");
        self.by_wave.remove(&wave);
        self.by_address.remove(&(address, ticket));
        packets.into_iter().map(|packet| socket.pass(packet)).count() as u64
    }

    /// The tickets of those that wait on a word of a packet's buffer, oldest first.
    fn waiting_on(&self, packet: &Packet, word: u32, socket: &SliceSocket<'_>) -> impl Iterator<Item = u64> + use<'_> {
        let address = socket.step(packet).placement.address(word);
        self.by_address.range((address, 0)..(address + 1, 0)).map(|&(_, ticket)| ticket)
    }

    /// The waiters that a packet must not overtake: its own wave's or, if a design has sent it for some waves, those of
    /// its unit that are on its words.
    fn ahead_of(&self, packet: &Packet, socket: &SliceSocket<'_>) -> Vec<u64> {
        match socket.wave(packet) {
            Some(wave) => self.by_wave.get(&wave).copied().into_iter().collect(),
            None => {
                let on_its_words =
                    packet.transaction.each_word().flat_map(|word| self.waiting_on(packet, word, socket));
                on_its_words.filter(|ticket| self.waiters[ticket].wave.0 == packet.unit).collect()
            }
        }
    }
}

impl SliceDesign for WaitQueue {
    fn arrived(&mut self, packet: Packet, socket: &mut SliceSocket<'_>) {
        let (ahead, is_futile) = (self.ahead_of(&packet, socket), is_futile(&packet, socket));
        let has_room = self.waiters.len() - ahead.len() < self.depth;
        self.counts.overflows += u64::from(is_futile && !has_room);
        if let (Some(wave), Some(value)) = (socket.wave(&packet), packet.hint)
            && is_futile
            && has_room
            && ahead.iter().all(|ticket| self.waiters[ticket].packets[0].access == packet.access)
        {
            return self.park(packet, wave, value, socket);
        }
        for ticket in ahead {
            self.counts.followed += self.wake(ticket, socket);
        }
        socket.pass(packet);
    }

    /// A woken waiter's packets come back here once served, and so wake the next.
    fn served(&mut self, packet: &Packet, socket: &mut SliceSocket<'_>) {
        for word in packet.transaction.each_word() {
            let first = self.waiting_on(packet, word, socket).next();
            if let Some(ticket) = first.filter(|ticket| self.waiters[ticket].value != socket.peek(packet, word)) {
                self.counts.woken += self.wake(ticket, socket);
            }
        }
    }

    fn next_alarm(&self) -> Cycles {
        self.waiters.first_key_value().map_or(Cycles::NEVER, |(_, oldest)| oldest.deadline)
    }

    fn alarm(&mut self, socket: &mut SliceSocket<'_>) {
        if let Some((&oldest, _)) = self.waiters.first_key_value() {
            self.counts.timeouts += self.wake(oldest, socket);
        }
    }

    fn report(&self, counts: &mut DesignCounts) {
        let Counts { parked, woken, timeouts, followed, overflows } = self.counts;
        counts.add("wait_queue", &[("parked", parked), ("woken", woken), ("timeouts", timeouts)]);
        counts.add("wait_queue", &[("followed", followed), ("overflows", overflows)]);
    }
}
