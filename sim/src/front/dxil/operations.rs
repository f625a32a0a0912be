//! The calls of `dx.op`, by the number that is their first argument: here arithmetic, inputs and barriers.

use super::lowerer::{Lowerer, Operand};
use super::types::Type;
use crate::error::{Error, Result};
use crate::front::finish::unsupported;
use crate::ir::build::{FLOAT, Function, Scalar, U32};
use crate::ir::{Argument, TRUE, Value, ZERO};
use crate::sm5::Alu::*;
use crate::sm5::{Detail, Opcode, Rounding, SyncFlags, SystemInput, SystemValue};

/// From number 6 on.
const OF_ONE: [Function; 24] = [
    Function::Is(Abs),
    Function::Is(Saturate),
    Function::IsNan,
    Function::IsInfinite,
    Function::IsFinite,
    Function::IsNormal,
    Function::Is(Cos),
    Function::Is(Sin),
    Function::TAN,
    Function::ACOS,
    Function::ASIN,
    Function::Atan,
    Function::Cosh,
    Function::Sinh,
    Function::TANH,
    Function::Is(Exp),
    Function::Is(Frac),
    Function::Is(Log),
    Function::Is(Sqrt),
    Function::Is(Rsq),
    Function::Is(RoundEven),
    Function::Is(Floor),
    Function::Is(Ceil),
    Function::Is(Trunc),
];

/// One call of an operation.
pub struct Call<'a> {
    pub name: &'a str,
    pub number: u32,
    /// The values' numbers, after the operation's own.
    pub arguments: &'a [usize],
    pub result: &'a Type,
}

impl Call<'_> {
    /// No value has the number that a missing argument gets.
    pub fn at(&self, position: usize) -> usize {
        self.arguments.get(position).copied().unwrap_or(usize::MAX)
    }

    pub fn refusal(&self) -> Error {
        unsupported(format_args!("`{}`, operation {} of DXIL", self.name, self.number))
    }
}

impl Lowerer<'_> {
    pub fn call(&mut self, name: &str, arguments: &[usize], result: &Type) -> Result<Operand> {
        let (&first, arguments) = match arguments.split_first() {
            _ if name.starts_with("llvm.dbg.") || name.starts_with("llvm.lifetime.") => {
                return Ok(Operand::Data(Vec::new()));
            }
            Some(parts) if name.starts_with("dx.op.") => parts,
            _ => return Err(unsupported(format_args!("a call of `{name}`"))),
        };
        let call = Call { name, number: self.one(first)?.constant().unwrap_or(u32::MAX), arguments, result };
        match call.number {
            57 | 216..=218 => self.make_handle(&call),
            58..=74 | 78 | 79 | 139 | 140 | 224 => self.access(&call).map(Operand::Data),
            110..=123 | 135 | 136 | 165..=167 | 221 | 222 => self.across_lanes(&call).map(Operand::Data),
            _ => self.operation(&call).map(Operand::Data),
        }
    }

    pub fn values_of(&mut self, arguments: &[usize]) -> Result<Vec<Value>> {
        arguments.iter().map(|&argument| self.one(argument)).collect()
    }

    fn operation(&mut self, call: &Call<'_>) -> Result<Vec<Value>> {
        let values = self.values_of(call.arguments).map_err(|_| call.refusal())?;
        let ty = self.ty(call.at(0)).and_then(|ty| ty.scalar()).unwrap_or(U32);
        let (builder, number) = (&mut self.builder, call.number as usize);
        let component = |value: Value| value.constant().unwrap_or(0) as u8 % 4;
        let one = match (call.number, &values[..]) {
            (4, &[element, _, column, ..]) => self.input(element.constant().unwrap_or(0), component(column)),
            (5, &[element, _, column, value]) => {
                builder.output(element.constant().unwrap_or(0) % 32 * 4 + u32::from(component(column)), value);
                ZERO
            }
            (6..=29, &[x]) => builder.function(ty, OF_ONE[number - 6], x),
            (30, &[x]) => {
                let reversed = builder.operate(Scalar::Int(ty.bits().max(32)), ReverseBits, &[x]);
                if ty.bits() < 32 { builder.alu_with(Shr, reversed, 32 - ty.bits()) } else { reversed }
            }
            (31, &[x]) => builder.count_bits(x),
            (32, &[x]) => builder.lowest_bit(x),
            // These count from the top.
            (33 | 34, &[x]) => {
                let position = builder.highest_bit(ty, number == 34, x);
                let (is_none, from_top) =
                    (builder.alu(IEq, &[position, TRUE]), builder.alu_with(Xor, position, ty.bits() - 1));
                builder.select(is_none, TRUE, from_top)
            }
            (35..=40, &[_, _]) => builder.operate(ty, [Max, Min, IMax, IMin, UMax, UMin][number - 35], &values),
            (41 | 42, &[a, b]) => {
                return Ok(vec![builder.multiply_high(ty, number == 41, a, b), builder.operate(ty, IMul, &values)]);
            }
            (43, &[_, _]) => return Ok([UDiv, URem].map(|op| builder.operate(ty, op, &values)).into()),
            (44, &[a, _]) => {
                let sum = builder.alu(IAdd, &values);
                return Ok(vec![sum, builder.alu(ULt, &[sum, a])]);
            }
            (45, &[a, b]) => return Ok(vec![builder.subtract(U32, a, b), builder.alu(ULt, &values)]),
            (46 | 48 | 49, &[_, _, _]) => builder.operate(ty, if number == 46 { Mad } else { IMad }, &values),
            (47, &[a, b, c]) => builder.multiply_add(ty, Rounding::Nearest, [a, b, c]),
            (50..=53, _) if ty == U32 && values.len() <= 4 => {
                builder.alu([Msad, ExtractSigned, Extract, Insert][number - 50], &values)
            }
            (54..=56, _) => builder.dot(ty, &values[..values.len() / 2], &values[values.len() / 2..]),
            (80 | 244, _) => {
                self.barrier(call, &values);
                ZERO
            }
            (82, &[test]) => {
                builder.discard(test);
                ZERO
            }
            (83..=86, &[x]) => {
                let opcode = Opcode::Derivative { vertical: number % 2 == 0, fine: number > 84 };
                builder.effect(opcode, Detail::None, vec![Argument::Values(vec![x])], 1)[0]
            }
            (90, _) => ZERO,
            (91, _) => Value::System(SystemValue::Coverage, 0),
            (93..=95, &[side]) => Value::System(
                [SystemValue::ThreadId, SystemValue::GroupId, SystemValue::ThreadIdInGroup][number - 93],
                component(side),
            ),
            (96, _) => Value::System(SystemValue::ThreadIndexInGroup, 0),
            (101, &[_, _]) => builder.recast(&values, U32, Scalar::Float(64))[0],
            (102, &[x]) => return Ok(builder.code.halves(x).into()),
            (124..=129, &[_]) => return Ok(builder.recast(&values, ty, call.result.scalar()?)),
            (130 | 131, &[_]) => builder.alu([FloatToHalf, HalfToFloat][number - 130], &values),
            (132..=134, &[x]) => builder.convert(x, ty, call.result.scalar()?, number != 134),
            (162, &[sum, a, b, c, d]) => builder.dot(FLOAT, &[a, b, sum], &[c, d, Value::float(1.0)]),
            (163 | 164, &[sum, a, b]) => {
                let [a, b] = [a, b].map(|packed| self.unpack(packed, U32, number == 163));
                let products = self.builder.dot(U32, &a, &b);
                self.builder.alu(IAdd, &[sum, products])
            }
            (219, &[mode, packed]) => return Ok(self.unpack(packed, call.result.scalar()?, mode != ZERO)),
            (220, &[mode, _, _, _, _]) => self.pack(mode, self.ty(call.at(1))?.scalar()?, &values[1..]),
            _ => return Err(call.refusal()),
        };
        Ok(vec![one])
    }

    fn unpack(&mut self, packed: Value, to: Scalar, is_signed: bool) -> Vec<Value> {
        let bytes = self.builder.recast(&[packed], U32, Scalar::Int(8));
        bytes.into_iter().map(|byte| self.builder.convert(byte, Scalar::Int(8), to, is_signed)).collect()
    }

    /// The mode says whether to cut, or to clamp to unsigned or to signed bytes.
    fn pack(&mut self, mode: Value, from: Scalar, parts: &[Value]) -> Value {
        let byte = |&part: &Value| match mode {
            ZERO => self.builder.convert(part, from, Scalar::Int(8), false),
            _ => self.builder.saturate(part, (from, true), (Scalar::Int(8), mode == Value::Constant(2))),
        };
        let bytes: Vec<Value> = parts.iter().map(byte).collect();
        self.builder.recast(&bytes, Scalar::Int(8), U32)[0]
    }

    fn input(&mut self, element: u32, component: u8) -> Value {
        let signature = self.module.named("dx.entryPoints").at(0).at(2).at(0);
        let value = match signature.at(element as usize).at(3).number() {
            3 => SystemValue::Position,
            10 => SystemValue::PrimitiveId,
            13 => SystemValue::IsFrontFace,
            _ => return Value::Input(element % 32, component),
        };
        self.program.system_inputs.push(SystemInput { register: element % 32, component: component.into(), value });
        Value::Input(element % 32, component)
    }

    /// Shader Model 6.8's form gives the kinds of memory, and then the scope.
    fn barrier(&mut self, call: &Call<'_>, values: &[Value]) {
        let [first, second] = [0, 1].map(|at| values.get(at).and_then(|value| value.constant()).unwrap_or(0));
        let [threads, uav_global, uav_group, shared] = match call.number {
            80 => [1, 2, 4, 8].map(|bit| first & bit != 0),
            _ => [
                second & 1 != 0,
                first & 1 != 0 && second & 4 != 0,
                first & 1 != 0 && second & 2 != 0,
                first & 2 != 0 && second & 6 != 0,
            ],
        };
        self.builder.fence(SyncFlags { threads, uav_global, uav_group, shared, ..SyncFlags::default() });
    }
}
