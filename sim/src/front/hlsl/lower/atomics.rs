//! The `Interlocked` functions and methods.

use super::argument::Given;
use super::place::{Home, Place};
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::Scalar;
use crate::front::hlsl::types::{Type, UINT};
use crate::ir::{Argument, Value};
use crate::sm5::{AtomicOp, Detail, Opcode};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Original {
    Optional,
    Needed,
    None,
}

/// Minimum and maximum are listed in their signed forms.
const INTERLOCKED: [(&str, AtomicOp, Original); 12] = [
    ("InterlockedAdd", AtomicOp::Add, Original::Optional),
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

pub fn names() -> impl Iterator<Item = &'static str> {
    INTERLOCKED.iter().map(|entry| entry.0)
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
        .filter(|_| place.is_writable && place.ty.as_numeric().is_some_and(|numeric| numeric.shape.count() == 1))
        .ok_or_else(|| {
            Error::new(format!("`{name}` works on one int or uint in a UAV or in `groupshared` memory"))
                .help("a function's parameter is a copy, so pass the resource and an index")
        })?;
        self.interlocked(name, (resource, address), Some(place.ty.number()?.scalar), rest)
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
        Ok(self.interlocked(name, (resource, address), None, rest)?.map(Place::from))
    }

    /// `held` is the kind of scalar in memory; a raw buffer has none.
    fn interlocked(
        &mut self,
        name: &str,
        (resource, address): (Value, Vec<Value>),
        held: Option<Scalar>,
        arguments: &[Given],
    ) -> Result<Option<Typed>> {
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
        let given = operands[operands.len() - 1].place.ty.number()?.scalar;
        let moves_floats = name.contains("Float") || (op == AtomicOp::Exchange && held.unwrap_or(given).is_float());
        // As in fxc, the operation is unsigned if either the memory or the value is.
        let scalar = match held {
            _ if moves_floats => Scalar::Float,
            Some(held @ (Scalar::Bool | Scalar::Half | Scalar::Float)) => {
                let error = Error::new(format!("`{name}` works on int and uint, not on {}", Type::scalar(held)));
                return Err(
                    error.help("keep a float's bits in a uint, and update them in an InterlockedCompareExchange loop")
                );
            }
            _ if held == Some(Scalar::Uint) || given == Scalar::Uint => Scalar::Uint,
            _ => Scalar::Int,
        };
        op = match (op, scalar) {
            (AtomicOp::IMin, Scalar::Uint) => AtomicOp::UMin,
            (AtomicOp::IMax, Scalar::Uint) => AtomicOp::UMax,
            _ => op,
        };
        let mut all = vec![Argument::Resource(resource, None), Argument::Values(address)];
        for operand in operands {
            all.push(Argument::Values(self.argument_as(operand, &Type::scalar(scalar))?.parts));
        }
        let old = self.effect(Opcode::Atomic { op, returns: true }, Detail::None, all, 1)[0];
        if let Some(result) = result {
            let kind = if moves_floats { scalar } else { held.unwrap_or(Scalar::Uint) };
            self.write_argument(result, Typed::one(Type::scalar(kind), old))?;
        }
        Ok(Some(Typed::VOID))
    }
}
