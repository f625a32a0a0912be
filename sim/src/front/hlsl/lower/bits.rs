//! The intrinsics that look at a number's bits.

use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::Scalar::{self, *};
use crate::front::hlsl::types::Type;
use crate::ir::{TRUE, Value, ZERO};
use crate::sm5::{Alu, Wide};

/// `__bits` gives a double's bits, and `__product_error` what rounding takes from a product of two.
pub const NAMES: [&str; 15] = [
    "asfloat",
    "asint",
    "asuint",
    "asfloat16",
    "asint16",
    "asuint16",
    "asdouble",
    "f16tof32",
    "f32tof16",
    "countbits",
    "reversebits",
    "firstbitlow",
    "firstbithigh",
    "__bits",
    "__product_error",
];

impl Lowerer<'_> {
    /// `None` if the arguments do not fit.
    pub(super) fn bit_intrinsic(&mut self, name: &str, values: &[Typed]) -> Result<Option<Typed>> {
        Ok(Some(match (name, values) {
            ("asdouble" | "__product_error", [a, b]) => {
                let kind = if name == "asdouble" { Uint } else { Double };
                let operands = [self.as_kind(a.clone(), kind)?, self.as_kind(b.clone(), kind)?];
                let (numeric, [a, b]) = self.unify(operands, kind)?;
                let part = |(a, b)| {
                    let factors = [self.code.halves(a), self.code.halves(b)].concat();
                    let halves = if kind == Uint {
                        [a, b]
                    } else {
                        self.wide().both_halves([Wide::DMulErrorLow, Wide::DMulErrorHigh], &factors)
                    };
                    self.code.pair(halves)
                };
                Typed { ty: Type::numeric(Double, numeric.shape), parts: a.into_iter().zip(b).map(part).collect() }
            }
            ("f16tof32", [value]) => self.map(Alu::HalfToFloat, value.clone(), [Uint, Float])?,
            ("f32tof16", [value]) => self.map(Alu::FloatToHalf, value.clone(), [Float, Uint])?,
            ("countbits" | "reversebits" | "firstbitlow" | "firstbithigh", [value]) => {
                self.scan_bits(name, value.clone())?
            }
            ("asfloat", [value]) => self.reinterpret(name, value.clone(), Float)?,
            ("asint", [value]) => self.reinterpret(name, value.clone(), Int)?,
            ("asuint", [value]) => self.reinterpret(name, value.clone(), Uint)?,
            ("asfloat16", [value]) => self.reinterpret(name, value.clone(), Float16)?,
            ("asint16", [value]) => self.reinterpret(name, value.clone(), Int16)?,
            ("asuint16", [value]) => self.reinterpret(name, value.clone(), Uint16)?,
            ("__bits", [value]) => self.reinterpret(name, value.clone(), Uint64)?,
            _ => return Ok(None),
        }))
    }

    fn reinterpret(&mut self, name: &str, value: Typed, to: Scalar) -> Result<Typed> {
        let numeric = value.ty.number()?;
        let from = match (numeric.scalar, to.bytes()) {
            (Bool | Int16 | Uint16 | Int64 | Uint64, 4) => Uint,
            (Float16, 4) => Float,
            (Double, 2 | 4) => {
                return Err(Error::new(format!("`{name}` cannot take a double")).help("use asuint(value, low, high)"));
            }
            (from, 2) if from.is_float() => Float16,
            (_, 2) => Uint16,
            (from, _) => from,
        };
        let mut parts = self.as_kind(value, from)?.parts;
        for part in parts.iter_mut().filter(|_| to.bytes() == 2) {
            let bits = self.pack_16(*part, from);
            *part = self.unpack_16(bits, to);
        }
        Ok(Typed { ty: Type::numeric(to, numeric.shape), parts })
    }

    fn scan_bits(&mut self, name: &str, value: Typed) -> Result<Typed> {
        let numeric = value.ty.number()?;
        let scalar = if numeric.scalar.is_float() || numeric.scalar == Bool { Uint } else { numeric.scalar };
        let is_signed = name == "firstbithigh" && !scalar.is_unsigned();
        let mut parts = self.as_kind(value, scalar)?.parts;
        if scalar == Int16 && !is_signed {
            parts = parts.into_iter().map(|part| self.narrowed(part, Uint16)).collect();
        }
        let (kind, parts) = match name {
            _ if scalar.is_wide() => (
                if name == "reversebits" { scalar } else { Uint },
                parts.into_iter().map(|part| self.scan_wide(name, part, is_signed)).collect(),
            ),
            "countbits" => (Uint, self.each(Alu::CountBits, &[&parts])),
            "reversebits" => {
                let reversed = self.each(Alu::ReverseBits, &[&parts]);
                let kind = if scalar.bytes() == 2 { Uint16 } else { Uint };
                (kind, self.each(Alu::Shr, &[&reversed, &[Value::Constant(32 - 8 * scalar.bytes())]]))
            }
            _ => {
                let kind = if scalar == Int && !self.is_model_6() { Int } else { Uint };
                (
                    kind,
                    if name == "firstbitlow" {
                        self.each(Alu::FirstBitLow, &[&parts])
                    } else {
                        self.highest_bit(&parts, is_signed)
                    },
                )
            }
        };
        Ok(Typed { ty: Type::numeric(kind, numeric.shape), parts })
    }

    /// The instruction counts from the top. Both give -1 if there is no such bit.
    fn highest_bit(&mut self, parts: &[Value], is_signed: bool) -> Vec<Value> {
        let from_top = self.each(if is_signed { Alu::FirstBitSigned } else { Alu::FirstBitHigh }, &[parts]);
        let (is_none, position) =
            (self.each(Alu::IEq, &[&from_top, &[TRUE]]), self.each(Alu::Xor, &[&from_top, &[Value::Constant(31)]]));
        self.each(Alu::Or, &[&is_none, &position])
    }

    pub(super) fn scan_wide(&mut self, name: &str, value: Value, is_signed: bool) -> Value {
        let (halves, upper) = (self.code.halves(value), [ZERO, Value::Constant(32)]);
        match name {
            "countbits" => {
                let counts = self.each(Alu::CountBits, &[&halves]);
                self.alu(Alu::IAdd, &counts)
            }
            "reversebits" => {
                let reversed = self.each(Alu::ReverseBits, &[&halves]);
                self.code.pair([reversed[1], reversed[0]])
            }
            "firstbitlow" => {
                let found = self.each(Alu::FirstBitLow, &[&halves]);
                let positions = self.each(Alu::Or, &[&found, &upper]);
                self.alu(Alu::UMin, &positions)
            }
            _ => {
                let sign = if is_signed { self.alu(Alu::ShrSigned, &[halves[1], Value::Constant(31)]) } else { ZERO };
                let differing = self.each(Alu::Xor, &[&halves, &[sign]]);
                let found = self.highest_bit(&differing, false);
                let positions = self.each(Alu::Or, &[&found, &upper]);
                self.alu(Alu::IMax, &positions)
            }
        }
    }
}
