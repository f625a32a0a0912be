//! Loads, stores, atomics and fences, on buffers, shared memory, constants and a thread's own memory.

use super::scalar::Scalar;
use super::writer::Builder;
use crate::error::{Error, Result};
use crate::ir::{Argument, Indexed, Node, Op, Rows, Value, View, ZERO};
use crate::sm5::{
    Alu, AtomicOp, Class, Detail, Layout, Manner, Opcode, Order, Resource, Scope, Slot, Stage, SyncFlags, UNBOUNDED,
};

const MOST_PRIVATE_BYTES: u32 = 1 << 16;

#[derive(Debug, Clone, Copy)]
pub enum Memory {
    /// A raw buffer or shared memory; with the index of an element, a structured buffer.
    View(View, Option<Value>),
    /// One of the code's arrays.
    Private(usize),
    /// A constant buffer, or one of an array of them.
    Constants(u32, Option<Value>),
}

/// The byte at `base + fixed`.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub memory: Memory,
    base: Value,
    /// `base` is a multiple of two to this power.
    alignment: u32,
    fixed: u32,
}

impl View {
    pub fn of(handle: u32, element: Value) -> Self {
        Self { handle: Value::Constant(handle), element, component: None }
    }
}

impl Place {
    pub fn start_of(memory: Memory) -> Self {
        Self { memory, base: ZERO, alignment: 32, fixed: 0 }
    }

    pub fn plus(self, bytes: u32) -> Self {
        Self { fixed: self.fixed.wrapping_add(bytes), ..self }
    }
}

pub(super) fn values(values: &[Value]) -> Argument {
    Argument::Values(values.to_vec())
}

impl Builder {
    pub fn private_memory(&mut self, bytes: u32) -> Result<Place> {
        self.code.arrays.push(Rows { count: 1, width: 1 });
        let place = Place::start_of(Memory::Private(self.code.arrays.len() - 1));
        self.grow(place, bytes).map(|()| place)
    }

    /// Sees that a thread's own memory has so many bytes.
    pub fn grow(&mut self, place: Place, bytes: u32) -> Result<()> {
        if bytes > MOST_PRIVATE_BYTES {
            return Err(Error::new(format!(
                "a thread's own variable has {bytes} bytes, and the most is {MOST_PRIVATE_BYTES}"
            )));
        }
        if let Memory::Private(array) = place.memory {
            self.code.arrays[array].count = self.code.arrays[array].count.max(bytes.div_ceil(4));
        }
        Ok(())
    }

    pub fn shared_memory(&mut self, name: &str, bytes: u32) -> Place {
        let resource = Resource::new(Slot { class: Class::Shared, space: 0, number: 0 }, Layout::Raw, self.at);
        let (name, bytes) = (Some(name.to_owned()), bytes.clamp(1, 1 << 30).next_multiple_of(4));
        let handle = self.declare(Resource { name, bytes, ..resource }, false);
        Place::start_of(Memory::View(View::of(handle, ZERO), None))
    }

    /// What a 64-bit address points at.
    pub fn addressed(&mut self, address: Value) -> Place {
        let known = self.code.resources.iter().position(|declared| declared.resource.slot == Slot::ADDRESSED);
        let handle = known.map(|handle| handle as u32).unwrap_or_else(|| {
            let (name, elements) = (Some(Slot::ADDRESSED_NAME.to_owned()), Some(UNBOUNDED));
            self.declare(Resource { name, elements, ..Resource::new(Slot::ADDRESSED, Layout::Raw, self.at) }, true)
        });
        let [offset, buffer] = self.code.halves(address);
        self.step(Place::start_of(Memory::View(View::of(handle, buffer), None)), offset, 1)
    }

    /// So many strides further on.
    pub fn step(&mut self, place: Place, index: Value, stride: u32) -> Place {
        if let Some(index) = self.low(index).constant() {
            return place.plus(index.wrapping_mul(stride));
        }
        let bytes = self.alu_with(Alu::IMul, index, stride);
        let base = self.alu(Alu::IAdd, &[bytes, place.base]);
        Place { base, alignment: place.alignment.min(stride.trailing_zeros()), ..place }
    }

    pub fn offset_of(&mut self, place: Place) -> Value {
        self.alu_with(Alu::IAdd, place.base, place.fixed)
    }

    /// Values of one type that lie one after another.
    pub fn load(&mut self, place: Place, ty: Scalar, count: u32, manner: Manner) -> Vec<Value> {
        if ty.bytes() < 4 {
            let parts: Vec<_> = (0..count).map(|at| self.load_part(place.plus(at * ty.bytes()), ty, manner)).collect();
            return parts.into_iter().map(|bits| self.with_bits(ty, bits)).collect();
        }
        let (total, mut words) = (count * ty.bytes() / 4, Vec::new());
        for first in (0..total).step_by(4) {
            words.extend(self.load_words(place.plus(4 * first), (total - first).min(4), manner));
        }
        self.recast(&words, Scalar::Int(32), ty)
    }

    fn load_words(&mut self, place: Place, count: u32, manner: Manner) -> Vec<Value> {
        let Memory::View(view, index) = place.memory else {
            return (0..count).map(|word| self.read_word(place.plus(4 * word))).collect();
        };
        let address = index.into_iter().chain([self.offset_of(place)]).map(|part| values(&[part]));
        let opcode = if index.is_some() { Opcode::LoadStructured } else { Opcode::LoadRaw };
        self.effect(opcode, detail(manner), address.chain([Argument::Resource(view)]).collect(), count as usize)
    }

    fn load_part(&mut self, place: Place, ty: Scalar, manner: Manner) -> Value {
        if let Memory::View(..) = place.memory {
            return self.load_words(place, 1, Manner { part_bytes: Some(ty.bytes() as u8), ..manner })[0];
        }
        let (word, shift) = (self.read_word(place), self.shift_of(place));
        self.alu(Alu::Extract, &[Value::Constant(ty.bits()), shift, word])
    }

    /// The position of its bits in their word, in the low five bits.
    fn shift_of(&mut self, place: Place) -> Value {
        let offset = self.offset_of(place);
        self.alu_with(Alu::Shl, offset, 3)
    }

    /// The word that holds a byte of constants, or of a thread's own memory.
    fn read_word(&mut self, place: Place) -> Value {
        let offset = self.offset_of(place);
        let (indexed, element) = match place.memory {
            Memory::Constants(handle, None) => (Indexed::Uniforms(handle), ZERO),
            Memory::Constants(handle, Some(element)) => (Indexed::UniformsInArray(handle), element),
            Memory::Private(array) => {
                let row = self.alu_with(Alu::Shr, offset, 2);
                return self.compute(Op::Read(Indexed::Array(array), 0), &[row]);
            }
            Memory::View(..) => unreachable!("a view is loaded by an instruction"),
        };
        let row = self.alu_with(Alu::Shr, offset, 4);
        let read = |builder: &mut Self, word| builder.compute(Op::Read(indexed, word), &[row, element]);
        if place.alignment >= 4 {
            return read(self, place.fixed / 4 % 4);
        }
        let [is_odd, is_high] = [4, 8].map(|bit| self.alu_with(Alu::And, offset, bit));
        let [x, y, z, w] = [0, 1, 2, 3].map(|word| read(self, word));
        let [low, high] = [self.select(is_odd, y, x), self.select(is_odd, w, z)];
        self.select(is_high, high, low)
    }

    pub fn store(&mut self, place: Place, ty: Scalar, stored: &[Value], manner: Manner) -> Result<()> {
        let (bytes, per_store) = if ty.bytes() < 4 { (ty.bytes(), 1) } else { (4, 4) };
        let manner = Manner { part_bytes: (bytes < 4).then_some(bytes as u8), ..manner };
        let parts = self.recast(stored, ty, Scalar::Int(8 * bytes));
        for (chunk, place) in parts.chunks(per_store).zip((0..).map(|at| place.plus(at * bytes * per_store as u32))) {
            match place.memory {
                Memory::View(view, index) => {
                    let address = index.into_iter().chain([self.offset_of(place)]).map(|part| values(&[part]));
                    let arguments =
                        [Argument::Resource(view)].into_iter().chain(address).chain([values(chunk)]).collect();
                    self.effect(
                        if index.is_some() { Opcode::StoreStructured } else { Opcode::StoreRaw },
                        detail(manner),
                        arguments,
                        0,
                    );
                }
                Memory::Private(array) => (0..)
                    .zip(chunk)
                    .for_each(|(word, &value)| self.write_private(array, place.plus(4 * word), bytes, value)),
                Memory::Constants(..) => return Err(Error::new("this stores to constants")),
            }
        }
        Ok(())
    }

    fn write_private(&mut self, array: usize, place: Place, bytes: u32, mut value: Value) {
        if bytes < 4 {
            let (old, shift) = (self.read_word(place), self.shift_of(place));
            value = self.alu(Alu::Insert, &[Value::Constant(8 * bytes), shift, value, old]);
        }
        let offset = self.offset_of(place);
        let row = self.alu_with(Alu::Shr, offset, 2);
        self.push(Node::Write { array, word: 0, row, value: self.low(value), at: self.at });
    }

    /// The view and the address that an atomic on a place takes.
    pub fn atomic_address(&mut self, place: Place) -> Result<(View, Vec<Value>)> {
        let Memory::View(view, index) = place.memory else {
            return Err(Error::new("an atomic needs a buffer or shared memory"));
        };
        Ok((view, index.into_iter().chain([self.offset_of(place)]).collect()))
    }

    /// Returns the old value. A compare-exchange takes its comparand first.
    pub fn atomic(
        &mut self,
        (view, address): (View, Vec<Value>),
        op: AtomicOp,
        ty: Scalar,
        operands: &[Value],
        manner: Manner,
    ) -> Result<Value> {
        let is_wide = ty.is_wide();
        let has_no_wide_form =
            matches!(op, AtomicOp::FloatMin | AtomicOp::FloatMax | AtomicOp::Increment | AtomicOp::Decrement);
        if ty.bits() < 32 || (is_wide && has_no_wide_form) {
            return Err(Error::new(format!("contend does not execute this atomic on {} bits", ty.bits())));
        }
        let width = 1 + usize::from(is_wide);
        let operands: Vec<_> = operands.iter().map(|&operand| values(&self.code.halves(operand)[..width])).collect();
        let arguments = [Argument::Resource(view), values(&address)].into_iter().chain(operands).collect();
        // An atomic is coherent, and of the device's scope unless it says otherwise.
        let manner =
            Manner { is_coherent: false, scope: manner.scope.filter(|&scope| scope == Scope::Group), ..manner };
        let old = self.effect(Opcode::Atomic { op, returns: true, is_wide }, detail(manner), arguments, width);
        Ok(self.code.pair([old[0], old.get(1).copied().unwrap_or(ZERO)]))
    }

    /// Outside a compute shader there is no group, so only the device's part of a fence is left.
    pub fn fence(&mut self, mut flags: SyncFlags) {
        flags.uav_group &= !flags.uav_global;
        if self.stage != Stage::Compute {
            (flags.uav_group, flags.shared, flags.threads) = (false, false, false);
        }
        if flags.uav_global || flags.uav_group || flags.shared || flags.threads {
            self.effect(Opcode::Sync, Detail::Sync(flags), Vec::new(), 0);
        }
    }

    /// An access with a memory order, which is that of `flags`; none for a relaxed one.
    pub fn in_order<T>(&mut self, flags: Option<SyncFlags>, access: impl FnOnce(&mut Self) -> T) -> T {
        let half = |builder: &mut Self, order| {
            if let Some(flags) = flags.filter(|flags| flags.order == Order::Both || flags.order == order) {
                builder.fence(SyncFlags { order, ..flags });
            }
        };
        half(self, Order::Release);
        let result = access(self);
        half(self, Order::Acquire);
        result
    }
}

pub(super) fn detail(manner: Manner) -> Detail {
    if manner == Manner::default() { Detail::None } else { Detail::Access(manner) }
}
