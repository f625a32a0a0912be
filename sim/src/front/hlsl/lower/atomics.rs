//! The `Interlocked` functions and methods.

use super::argument::Given;
use super::place::{Home, Place};
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{ObjectKind, Scalar};
use crate::front::hlsl::types::{FLOAT, Type, UINT};
use crate::ir::{Argument, Value, ZERO};
use crate::sm5::{AtomicOp, Detail, Opcode};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Original {
    Optional,
    Needed,
    None,
}

/// Minimum and maximum are listed in their signed forms. A byte-address buffer has the integer ones with `64` too.
const INTERLOCKED: [(&str, AtomicOp, Original); 13] = [
    ("InterlockedAdd", AtomicOp::Add, Original::Optional),
    ("InterlockedAddF32", AtomicOp::FloatAdd, Original::Optional),
    ("InterlockedAnd", AtomicOp::And, Original::Optional),
    ("InterlockedOr", AtomicOp::Or, Original::Optional),
    ("InterlockedXor", AtomicOp::Xor, Original::Optional),
    ("InterlockedMin", AtomicOp::IMin, Original::Optional),
    ("InterlockedMax", AtomicOp::IMax, Original::Optional),
    ("InterlockedExchange", AtomicOp::Exchange, Original::Needed),
    ("InterlockedExchangeFloat", AtomicOp::Exchange, Original::Needed),
    ("InterlockedCompareExchange", AtomicOp::CompareExchange, Original::Needed),
    ("InterlockedCompareExchangeFloatBitwise", AtomicOp::CompareExchange, Original::Needed),
    ("InterlockedCompareStore", AtomicOp::CompareExchange, Original::None),
    ("InterlockedCompareStoreFloatBitwise", AtomicOp::CompareExchange, Original::None),
];

pub const NVAPI_ADD: &str = "NvInterlockedAddFp32";

pub fn names() -> impl Iterator<Item = &'static str> {
    INTERLOCKED.iter().map(|entry| entry.0)
}

/// The word that an atomic works on.
struct Target {
    resource: Value,
    address: Vec<Value>,
    /// The kind of scalar in memory; a raw buffer has none.
    held: Option<Scalar>,
    is_wide: bool,
}

impl Lowerer<'_> {
    /// `None` if the name is no `Interlocked` function's.
    pub(super) fn interlocked_function(&mut self, name: &str, arguments: &[Given]) -> Result<Option<Typed>> {
        let Some((Given { place, .. }, rest)) = arguments.split_first().filter(|_| name.starts_with("Interlocked"))
        else {
            return Ok(None);
        };
        let (resource, address) = match &place.home {
            Home::Texel { resource, coordinates, .. } => Some((*resource, coordinates.clone())),
            _ if place.ty.scalars() == 1 => self.address(place, place.leaves()[0].0),
            _ => None,
        }
        .filter(|_| {
            place.is_writable
                && place.bits.is_none()
                && place.ty.as_numeric().is_some_and(|numeric| numeric.shape.count() == 1)
        })
        .ok_or_else(|| {
            Error::new(format!("`{name}` works on one int or uint in a UAV or in `groupshared` memory"))
                .help("a function's parameter is a copy, so pass the resource and an index")
        })?;
        let held = place.ty.number()?.scalar;
        self.interlocked(name, Target { resource, address, held: Some(held), is_wide: held.is_wide() }, rest)
    }

    /// `None` if the name is no `Interlocked` method's.
    pub(super) fn interlocked_method(
        &mut self,
        name: &str,
        resource: Value,
        arguments: &[Given],
    ) -> Result<Option<Place>> {
        let Some((offset, rest)) = arguments.split_first() else { return Ok(None) };
        let address = self.argument_as(offset, &UINT)?.parts;
        let plain = name.strip_suffix("64").filter(|plain| !plain.contains('F'));
        if plain.is_some() {
            self.needs_model_6(&format!("`{name}`"))?;
        }
        let target = Target { resource, address, held: None, is_wide: plain.is_some() };
        Ok(self.interlocked(plain.unwrap_or(name), target, rest)?.map(Place::from))
    }

    /// NVAPI's float add takes a byte-address buffer or a texture, and returns the old value.
    pub(super) fn nvapi_add(&mut self, arguments: &[Given]) -> Result<Place> {
        let [Given { place: uav @ Place { ty: Type::Object(object), .. }, .. }, address, value] = arguments else {
            return Err(Error::new(format!("`{NVAPI_ADD}` takes a UAV, an address and a value")));
        };
        let old = self.local(FLOAT)?;
        let mut given = [address.clone(), value.clone(), old.clone().into()];
        if object.kind == ObjectKind::Raw {
            self.method(uav.clone(), "InterlockedAddF32", &[], &given)?;
        } else {
            given[0] = self.read_argument(address).and_then(|index| self.index(uav.clone(), index))?.into();
            self.interlocked_function("InterlockedAddF32", &given)?;
        }
        self.load(&old).map(Place::from)
    }

    fn interlocked(&mut self, name: &str, target: Target, arguments: &[Given]) -> Result<Option<Typed>> {
        let Some(&(_, mut op, original)) = INTERLOCKED.iter().find(|entry| entry.0 == name) else { return Ok(None) };
        let (operands, result) = match (arguments.split_at_checked(op.operands() as usize), original) {
            (Some((operands, [])), Original::Optional | Original::None) => (operands, None),
            (Some((operands, [result])), Original::Optional | Original::Needed) => (operands, Some(result)),
            _ => {
                let compare = if op == AtomicOp::CompareExchange { "compare, " } else { "" };
                let last = ["[, out original]", ", out original", ""][original as usize];
                return Err(Error::new(format!("`{name}` is given the wrong number of arguments"))
                    .help(format!("it takes (destination, {compare}value{last})")));
            }
        };
        let Target { resource, address, held, is_wide } = target;
        let value = self.read_argument(&operands[operands.len() - 1])?;
        let given = value.ty.number()?.scalar;
        // fxc exchanges a float's bits, whatever the memory holds.
        let exchanges_float = held.is_some_and(Scalar::is_float) || (!self.is_model_6() && given.is_float());
        let moves_floats = name.contains('F') || (op == AtomicOp::Exchange && exchanges_float);
        if let Some(held) = held.filter(|held| {
            held.bytes() == 2
                || *held == Scalar::Bool
                || (held.is_float() && !moves_floats)
                || (moves_floats && is_wide)
        }) {
            let error =
                Error::new(format!("`{name}` works on int and uint, of 32 or 64 bits, not on {}", Type::scalar(held)));
            return Err(error.help(
                "add floats with InterlockedAddF32, or update their bits in an InterlockedCompareExchange loop",
            ));
        }
        let is_extreme = matches!(op, AtomicOp::IMin | AtomicOp::IMax);
        if is_extreme && self.compares_unsigned(held, is_wide, &value) {
            op = if op == AtomicOp::IMin { AtomicOp::UMin } else { AtomicOp::UMax };
        }
        // The sign matters here only to an operand that is a float.
        let [signed, unsigned] = if is_wide { [Scalar::Int64, Scalar::Uint64] } else { [Scalar::Int, Scalar::Uint] };
        let scalar = if moves_floats {
            Scalar::Float
        } else if is_extreme {
            signed
        } else {
            unsigned
        };
        let mut all = vec![self.view(resource, None), Argument::Values(address)];
        for operand in operands {
            let operand = self.argument_as(operand, &Type::scalar(scalar))?;
            all.push(Argument::Values(self.words_of(&operand)));
        }
        let old =
            self.effect(Opcode::Atomic { op, returns: true, is_wide }, Detail::None, all, 1 + usize::from(is_wide));
        if let Some(result) = result {
            let kind = if moves_floats { scalar } else { held.unwrap_or(unsigned) };
            let old = self.code.pair([old[0], old.get(1).copied().unwrap_or(ZERO)]);
            self.write_argument(result, Typed::one(Type::scalar(kind), old))?;
        }
        Ok(Some(Typed::VOID))
    }

    /// To fxc a minimum or a maximum is unsigned if the memory or the value is. DXC goes by the memory, if that has a type.
    fn compares_unsigned(&self, held: Option<Scalar>, is_wide: bool, value: &Typed) -> bool {
        let given = value.ty.as_numeric().map_or(Scalar::Int, |numeric| numeric.scalar);
        match held {
            _ if !self.is_model_6() => held == Some(Scalar::Uint) || given == Scalar::Uint,
            Some(held) => held.is_unsigned(),
            None if is_wide => given == Scalar::Uint64,
            None => {
                given == Scalar::Uint || (given == Scalar::LiteralInt && self.code.halves(value.parts[0])[1] == ZERO)
            }
        }
    }
}
