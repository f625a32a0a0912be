//! The functions of one float that are made of several operations.

use std::f64::consts::{LN_2, LOG2_E};

use super::scalar::Scalar;
use super::writer::Builder;
use crate::ir::{Value, ZERO};
use crate::sm5::Alu::{self, *};
use crate::sm5::Wide;

#[derive(Debug, Clone, Copy)]
pub enum Function {
    /// One operation does it.
    Is(Alu),
    Atan,
    Sinh,
    Cosh,
    Asinh,
    Acosh,
    Atanh,
    NaturalExp,
    NaturalLog,
    Sign,
    IsNan,
    IsInfinite,
    IsFinite,
    IsNormal,
}

impl Function {
    pub const TAN: Self = Self::Is(Alu::Wide(Wide::Tan));
    pub const ASIN: Self = Self::Is(Alu::Wide(Wide::Asin));
    pub const ACOS: Self = Self::Is(Alu::Wide(Wide::Acos));
    pub const TANH: Self = Self::Is(Alu::Wide(Wide::Tanh));
}

impl Builder {
    pub fn operate_with(&mut self, ty: Scalar, op: Alu, value: Value, number: f64) -> Value {
        let number = self.number(ty, number);
        self.operate(ty, op, &[value, number])
    }

    pub fn function(&mut self, ty: Scalar, function: Function, x: Value) -> Value {
        match function {
            Function::Is(op) => self.operate(ty, op, &[x]),
            Function::Atan => self.operate_with(ty, Alu::Wide(Wide::Atan2), x, 1.0),
            Function::NaturalExp => {
                let power = self.operate_with(ty, Mul, x, LOG2_E);
                self.operate(ty, Exp, &[power])
            }
            Function::NaturalLog => {
                let power = self.operate(ty, Log, &[x]);
                self.operate_with(ty, Mul, power, LN_2)
            }
            Function::Sinh | Function::Cosh => {
                let up = self.function(ty, Function::NaturalExp, x);
                let down = self.operate(ty, Rcp, &[up]);
                let twice = if let Function::Sinh = function {
                    self.subtract(ty, up, down)
                } else {
                    self.operate(ty, Add, &[up, down])
                };
                self.operate_with(ty, Mul, twice, 0.5)
            }
            Function::Asinh | Function::Acosh => {
                let square = self.operate(ty, Mul, &[x, x]);
                let moved = self.operate_with(ty, Add, square, if let Function::Asinh = function { 1.0 } else { -1.0 });
                let root = self.operate(ty, Sqrt, &[moved]);
                let sum = self.operate(ty, Add, &[x, root]);
                self.function(ty, Function::NaturalLog, sum)
            }
            Function::Atanh => {
                let one = self.number(ty, 1.0);
                let terms = [self.operate(ty, Add, &[one, x]), self.subtract(ty, one, x)];
                let ratio = self.operate(ty, Div, &terms);
                let twice = self.function(ty, Function::NaturalLog, ratio);
                self.operate_with(ty, Mul, twice, 0.5)
            }
            Function::Sign => [([ZERO, x], 1.0), ([x, ZERO], -1.0)].into_iter().fold(ZERO, |sign, (operands, unit)| {
                let (holds, unit) = (self.operate(ty, Lt, &operands), self.number(ty, unit));
                self.select(holds, unit, sign)
            }),
            Function::IsNan => self.operate(ty, Ne, &[x, x]),
            Function::IsInfinite | Function::IsFinite => {
                let size = self.operate(ty, Abs, &[x]);
                self.operate_with(ty, if let Function::IsFinite = function { Lt } else { Eq }, size, f64::INFINITY)
            }
            Function::IsNormal => {
                let least = [2f64.powi(-14), f32::MIN_POSITIVE.into(), f64::MIN_POSITIVE][ty.bits() as usize / 32];
                let size = self.operate(ty, Abs, &[x]);
                let tests = [self.operate_with(ty, Ge, size, least), self.function(ty, Function::IsFinite, x)];
                self.alu(And, &tests)
            }
        }
    }
}
