//! The reader's state, and how operands are read and written.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::origins::Origins;
use super::syntax::{Instruction, Module, Operand, Type};
use crate::error::{Error, Result};
use crate::front::finish::unsupported;
use crate::front::lines::Lines;
use crate::input::Source;
use crate::ir::build::{Builder, Place, Register, Scalar, U32, U64};
use crate::ir::{Value, ZERO};
use crate::sm5::{Alu, Program, Rounding, Stage};

pub struct Lowerer<'a> {
    pub module: &'a Module<'a>,
    pub builder: Builder,
    pub program: Program,
    pub lines: Lines,
    pub frame: Frame,
    pub homes: HashMap<usize, Home>,
    /// The kernel's parameters that are known to be pointers.
    pub pointers: Vec<usize>,
    /// All of shared memory, unless each variable is a resource of its own; and all of a thread's local memory.
    pub shared: Option<Place>,
    pub local: Option<Place>,
    /// Whether a generic address may be in either.
    pub shared_is_generic: bool,
    pub local_is_generic: bool,
    /// The word of shared memory in which a barrier counts votes.
    pub ballot_box: Option<Place>,
    /// The high half of the address of the words that `grid.sync()` works on.
    pub grid_barrier: Value,
    /// The functions that are being expanded.
    pub callers: Vec<&'a str>,
}

/// One expansion of a function.
#[derive(Default)]
pub struct Frame {
    pub registers: Vec<(Register, Scalar)>,
    pub origins: Option<Rc<Origins>>,
    pub carry: Option<Register>,
    /// Where its local variables end.
    pub local_bytes: u32,
}

/// Where a variable is.
#[derive(Clone, Copy)]
pub struct Home {
    /// The place that has the address zero in its space.
    pub origin: Place,
    pub address: Value,
}

impl Instruction<'_> {
    pub fn refusal(&self) -> Error {
        unsupported(format_args!("`{}`", self.spelling))
    }

    /// The first of its types that has not been asked for.
    pub fn ty(&self) -> Result<Type> {
        self.take(Type::named).ok_or_else(|| self.refusal())
    }

    pub fn rounding(&self, suffix: &str) -> Option<Rounding> {
        let roundings =
            [("rn", Rounding::Nearest), ("rz", Rounding::TowardZero), ("rm", Rounding::Down), ("rp", Rounding::Up)];
        self.take(|modifier| {
            roundings.into_iter().find(|(name, _)| modifier.strip_suffix(suffix) == Some(name)).map(|pair| pair.1)
        })
    }
}

impl<'a> Lowerer<'a> {
    pub fn new(module: &'a Module<'a>, source: &Arc<Source>, program: Program) -> Self {
        let (frame, homes, pointers, shared, local, shared_is_generic, local_is_generic, ballot_box, callers) =
            Default::default();
        let (mut builder, lines) = (Builder::new(Stage::Compute), Lines::new(source.clone()));
        builder.at = program.profile_at;
        Self {
            module,
            builder,
            program,
            lines,
            frame,
            homes,
            pointers,
            shared,
            local,
            shared_is_generic,
            local_is_generic,
            ballot_box,
            grid_barrier: ZERO,
            callers,
        }
    }

    /// A register that is wider than the type gives its low bits.
    pub fn read(&mut self, operand: &Operand<'_>, Type { scalar, .. }: Type) -> Result<Value> {
        let whole = if scalar.is_float() { Scalar::Int(scalar.bits()) } else { scalar };
        let (bits, held_as) = match *operand {
            Operand::Register(number) => {
                (self.builder.get(self.frame.registers[number].0), self.frame.registers[number].1)
            }
            Operand::Integer(number) if scalar.is_float() => {
                return Ok(self.builder.number(scalar, number as i64 as f64));
            }
            Operand::Integer(number) => {
                (self.builder.integer(whole, if whole == Scalar::Bool { (number != 0).into() } else { number }), whole)
            }
            Operand::Single(bits) if scalar.bits() == 32 => (Value::Constant(bits), U32),
            Operand::Single(bits) => return Ok(self.builder.number(scalar, f32::from_bits(bits).into())),
            Operand::Double(number) => return Ok(self.builder.number(Scalar::Float(scalar.bits()), number)),
            Operand::Variable(variable) => (self.home(variable)?.address, U64),
            Operand::Name(name) => (self.special(name)?, U64),
            Operand::Not(ref inner) => return self.read(inner, Type::TRUTH).map(|truth| self.builder.not(truth)),
            Operand::Sum(ref base, offset) => {
                let terms = [self.read(base, Type::bits(64))?, self.builder.integer(U64, offset)];
                (self.builder.operate(U64, Alu::IAdd, &terms), U64)
            }
            Operand::List(_) | Operand::Label(_) => return Err(unsupported("this operand")),
        };
        let bits = self.builder.convert(bits, held_as, whole, false);
        Ok(if scalar.is_float() { self.builder.with_bits(scalar, bits) } else { bits })
    }

    /// The operands that follow the destination.
    pub fn sources<const N: usize>(&mut self, instruction: &Instruction<'_>, types: [Type; N]) -> Result<[Value; N]> {
        let mut values = [ZERO; N];
        for (position, ty) in types.into_iter().enumerate() {
            values[position] = self.read(instruction.at(1 + position), ty)?;
        }
        Ok(values)
    }

    /// A register that is wider than the type gets the value extended.
    pub fn write(&mut self, operand: &Operand<'_>, Type { scalar, is_signed }: Type, value: Value) -> Result<()> {
        let (register, held_as) = match *operand {
            Operand::Register(number) => self.frame.registers[number],
            Operand::Name("_") => return Ok(()),
            _ => return Err(unsupported("a result in anything but a plain register")),
        };
        let (bits, whole) = if scalar.is_float() {
            (self.builder.bits_of(scalar, value), Scalar::Int(scalar.bits()))
        } else {
            (value, scalar)
        };
        let value = self.builder.convert(bits, whole, held_as, is_signed);
        self.builder.set(register, value);
        Ok(())
    }
}
