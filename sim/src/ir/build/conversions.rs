//! Conversions between types, by value and by bits.

use super::scalar::{FLOAT, Scalar};
use super::writer::Builder;
use crate::ir::{ONE, Value, ZERO};
use crate::sm5::{Alu, Wide};

impl Builder {
    /// A word, cut or rounded to what a narrower type holds.
    pub fn narrowed(&mut self, ty: Scalar, word: Value) -> Value {
        match ty {
            Scalar::Int(bits @ ..32) => self.alu_with(Alu::And, word, (1 << bits) - 1),
            Scalar::Float(16) => self.alu(Alu::Wide(Wide::RoundToHalf), &[word]),
            _ => word,
        }
    }

    /// A narrow integer as a signed word.
    pub(super) fn with_sign(&mut self, ty: Scalar, value: Value) -> Value {
        match ty {
            Scalar::Int(bits @ ..32) => self.alu(Alu::ExtractSigned, &[Value::Constant(bits), ZERO, value]),
            _ => value,
        }
    }

    /// A float becomes an integer by rounding toward zero, and stops at the ends of its range. A signed truth is -1.
    pub fn convert(&mut self, value: Value, from: Scalar, to: Scalar, is_signed: bool) -> Value {
        let ([low, high], pick) =
            (self.code.halves(value), |signed, unsigned| if is_signed { signed } else { unsigned });
        match (from, to) {
            _ if from == to => value,
            (Scalar::Bool, _) => {
                let one = self.number(to, if is_signed { -1.0 } else { 1.0 });
                self.select(value, one, ZERO)
            }
            (_, Scalar::Bool) => {
                let bit = self.alu(Alu::And, &[low, ONE]);
                self.alu(Alu::INe, &[bit, ZERO])
            }
            (Scalar::Int(_), Scalar::Int(64)) if is_signed => {
                let low = self.with_sign(from, low);
                let high = self.alu_with(Alu::ShrSigned, low, 31);
                self.code.pair([low, high])
            }
            (Scalar::Int(narrow), Scalar::Int(wide)) if narrow < wide && !is_signed => value,
            (Scalar::Int(narrow), Scalar::Int(wide)) => {
                let word = if narrow < wide { self.with_sign(from, low) } else { low };
                self.narrowed(to, word)
            }
            (Scalar::Int(64), Scalar::Float(64)) => {
                let ops = [
                    pick(Wide::IntToDoubleLow, Wide::UintToDoubleLow),
                    pick(Wide::IntToDoubleHigh, Wide::UintToDoubleHigh),
                ];
                self.both_halves(ops, &[low, high])
            }
            (Scalar::Int(64), _) => {
                self.operate(to, Alu::Wide(pick(Wide::IntToFloat, Wide::UintToFloat)), &[low, high])
            }
            (Scalar::Int(_), Scalar::Float(64)) => {
                self.convert_by_way_of(Scalar::Int(64), value, [from, to], is_signed)
            }
            (Scalar::Int(_), _) => {
                let word = if is_signed { self.with_sign(from, low) } else { low };
                self.operate(to, if is_signed { Alu::IntToFloat } else { Alu::UintToFloat }, &[word])
            }
            (Scalar::Float(64), Scalar::Float(_)) => self.operate(to, Alu::Wide(Wide::DoubleToFloat), &[low, high]),
            (Scalar::Float(_), Scalar::Float(64)) => {
                self.both_halves([Wide::FloatToDoubleLow, Wide::FloatToDoubleHigh], &[low])
            }
            (Scalar::Float(_), Scalar::Float(_)) => self.narrowed(to, low),
            (Scalar::Float(64), _) => {
                let ops = [
                    pick(Wide::DoubleToIntLow, Wide::DoubleToUintLow),
                    pick(Wide::DoubleToIntHigh, Wide::DoubleToUintHigh),
                ];
                let whole = self.both_halves(ops, &[low, high]);
                self.saturate(whole, (Scalar::Int(64), is_signed), (to, is_signed))
            }
            (Scalar::Float(_), Scalar::Int(64)) => {
                self.convert_by_way_of(Scalar::Float(64), value, [FLOAT, to], is_signed)
            }
            (Scalar::Float(_), _) => {
                let whole = self.alu(if is_signed { Alu::FloatToInt } else { Alu::FloatToUint }, &[low]);
                self.saturate(whole, (Scalar::Int(32), is_signed), (to, is_signed))
            }
        }
    }

    fn convert_by_way_of(&mut self, between: Scalar, value: Value, [from, to]: [Scalar; 2], is_signed: bool) -> Value {
        let value = self.convert(value, from, between, is_signed);
        self.convert(value, between, to, is_signed)
    }

    /// An integer as the nearest of another type. With each type goes whether it is signed.
    pub fn saturate(&mut self, mut value: Value, from: (Scalar, bool), to: (Scalar, bool)) -> Value {
        let size = |(ty, is_signed): (Scalar, bool)| ty.bits() - u32::from(is_signed);
        if from.1 && (!to.1 || size(to) < size(from)) {
            let least = self.integer(from.0, if to.1 { u64::MAX << size(to) } else { 0 });
            value = self.operate(from.0, Alu::IMax, &[value, least]);
        }
        if size(to) < size(from) {
            let most = self.integer(from.0, u64::MAX >> (64 - size(to)));
            value = self.operate(from.0, if from.1 { Alu::IMin } else { Alu::UMin }, &[value, most]);
        }
        self.convert(value, from.0, to.0, from.1)
    }

    /// As memory holds it.
    pub fn bits_of(&mut self, ty: Scalar, value: Value) -> Value {
        match ty {
            Scalar::Bool => self.alu(Alu::And, &[value, ONE]),
            Scalar::Float(16) => self.alu(Alu::FloatToHalf, &[value]),
            _ => value,
        }
    }

    pub fn with_bits(&mut self, ty: Scalar, bits: Value) -> Value {
        match ty {
            Scalar::Bool => self.alu(Alu::INe, &[bits, ZERO]),
            Scalar::Float(16) => self.alu(Alu::HalfToFloat, &[bits]),
            _ => bits,
        }
    }

    /// The same bits as values of another type, the lowest first.
    pub fn recast(&mut self, values: &[Value], from: Scalar, to: Scalar) -> Vec<Value> {
        let bits: Vec<Value> = values.iter().map(|&value| self.bits_of(from, value)).collect();
        let (old, new, mut recast) = (from.bits(), to.bits(), Vec::new());
        for parts in bits.chunks((new / old).max(1) as usize) {
            match (old, new, parts) {
                (32, 64, &[low, high]) => recast.push(self.code.pair([self.low(low), self.low(high)])),
                _ if old <= new => recast.push(parts.iter().zip(0..).fold(ZERO, |whole, (&part, at)| {
                    let moved = self.operate(Scalar::Int(new), Alu::Shl, &[part, Value::Constant(at * old)]);
                    if at == 0 { part } else { self.operate(Scalar::Int(new), Alu::Or, &[whole, moved]) }
                })),
                _ => recast.extend((0..old).step_by(new as usize).map(|at| {
                    let moved = self.alu_with(Alu::Shr, self.code.halves(parts[0])[at as usize / 32], at % 32);
                    self.narrowed(Scalar::Int(new), moved)
                })),
            }
        }
        recast.into_iter().map(|bits| self.with_bits(to, bits)).collect()
    }
}
