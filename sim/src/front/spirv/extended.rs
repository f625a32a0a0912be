//! The extended instructions of `GLSL.std.450`.

use spirv::GlslStd450Op as Gl;

use super::lowerer::Lowerer;
use super::module::Instruction;
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::ir::build::{Builder, FLOAT, Function, Scalar, U32};
use crate::ir::{Value, ZERO};
use crate::sm5::Alu::{self, *};
use crate::sm5::{Manner, Rounding, Wide};

fn function_of_one(op: Gl) -> Option<Function> {
    Some(match op {
        Gl::Round | Gl::RoundEven => Function::Is(RoundEven),
        Gl::Trunc => Function::Is(Trunc),
        Gl::FAbs => Function::Is(Abs),
        Gl::FSign => Function::Sign,
        Gl::Floor => Function::Is(Floor),
        Gl::Ceil => Function::Is(Ceil),
        Gl::Fract => Function::Is(Frac),
        Gl::Sin => Function::Is(Sin),
        Gl::Cos => Function::Is(Cos),
        Gl::Tan => Function::TAN,
        Gl::Asin => Function::ASIN,
        Gl::Acos => Function::ACOS,
        Gl::Atan => Function::Atan,
        Gl::Sinh => Function::Sinh,
        Gl::Cosh => Function::Cosh,
        Gl::Tanh => Function::TANH,
        Gl::Asinh => Function::Asinh,
        Gl::Acosh => Function::Acosh,
        Gl::Atanh => Function::Atanh,
        Gl::Exp => Function::NaturalExp,
        Gl::Log => Function::NaturalLog,
        Gl::Exp2 => Function::Is(Exp),
        Gl::Log2 => Function::Is(Log),
        Gl::Sqrt => Function::Is(Sqrt),
        Gl::InverseSqrt => Function::Is(Rsq),
        _ => return None,
    })
}

/// The operations to apply in turn, each with one more operand.
fn chain(op: Gl) -> Option<&'static [Alu]> {
    Some(match op {
        Gl::FMin | Gl::NMin => &[Min],
        Gl::FMax | Gl::NMax => &[Max],
        Gl::UMin => &[UMin],
        Gl::UMax => &[UMax],
        Gl::SMin => &[IMin],
        Gl::SMax => &[IMax],
        Gl::FClamp | Gl::NClamp => &[Max, Min],
        Gl::UClamp => &[UMax, UMin],
        Gl::SClamp => &[IMax, IMin],
        Gl::Atan2 => &[Alu::Wide(Wide::Atan2)],
        _ => return None,
    })
}

impl Lowerer<'_> {
    pub fn extended(&mut self, instruction: &Instruction<'_>) -> Result<Vec<Value>> {
        let (set, ids) = (self.strings.get(&instruction.word(2)).cloned().unwrap_or_default(), instruction.from(4));
        let op = Gl::from_u32(instruction.word(3)).filter(|_| set == "GLSL.std.450");
        let op =
            op.ok_or_else(|| unsupported(format_args!("instruction {} of the set `{set}`", instruction.word(3))))?;
        let ty = self.numbers(instruction.word(4))?.0;
        let mut each = |compute: &dyn Fn(&mut Builder, [Value; 4]) -> Value| self.each(ids, compute);
        match op {
            _ if let Some(function) = function_of_one(op) => {
                each(&|builder, [x, ..]| builder.function(ty, function, x))
            }
            _ if let Some(ops) = chain(op) => each(&|builder, [first, rest @ ..]| {
                ops.iter().zip(rest).fold(first, |so_far, (&op, next)| builder.operate(ty, op, &[so_far, next]))
            }),
            Gl::SAbs => each(&|builder, [x, ..]| builder.magnitude(ty, x)),
            Gl::SSign => each(&|builder, [x, ..]| {
                let raised = builder.operate_with(ty, IMax, x, -1.0);
                builder.operate_with(ty, IMin, raised, 1.0)
            }),
            Gl::Radians => each(&|builder, [x, ..]| builder.operate_with(ty, Mul, x, 1f64.to_radians())),
            Gl::Degrees => each(&|builder, [x, ..]| builder.operate_with(ty, Mul, x, 1f64.to_degrees())),
            Gl::Pow => each(&|builder, [x, y, ..]| {
                let log = builder.operate(ty, Log, &[x]);
                let power = builder.operate(ty, Mul, &[log, y]);
                builder.operate(ty, Exp, &[power])
            }),
            Gl::FMix => each(&|builder, [x, y, share, _]| {
                let span = builder.subtract(ty, y, x);
                builder.operate(ty, Mad, &[span, share, x])
            }),
            Gl::Step => each(&|builder, [edge, x, ..]| {
                let is_past = builder.operate(ty, Ge, &[x, edge]);
                builder.convert(is_past, Scalar::Bool, ty, false)
            }),
            Gl::SmoothStep => each(&|builder, [low, high, x, _]| smooth_step(builder, ty, [low, high], x)),
            Gl::Fma => each(&|builder, [a, b, c, _]| builder.multiply_add(ty, Rounding::Nearest, [a, b, c])),
            Gl::Ldexp if !ty.is_wide() => each(&|builder, [x, power, ..]| {
                let power = builder.alu(IntToFloat, &[power]);
                let factor = builder.alu(Exp, &[power]);
                builder.operate(ty, Mul, &[x, factor])
            }),
            Gl::FindILsb => each(&|builder, [x, ..]| builder.lowest_bit(x)),
            Gl::FindSMsb | Gl::FindUMsb => each(&|builder, [x, ..]| builder.highest_bit(ty, op == Gl::FindSMsb, x)),
            Gl::Modf | Gl::ModfStruct | Gl::Frexp | Gl::FrexpStruct if !ty.is_wide() => self.split(instruction, op, ty),
            _ if format!("{op:?}").to_lowercase().contains("pack") => self.pack(op, instruction.word(4)),
            _ => self.geometry(op, ty, ids),
        }
    }

    /// The second result goes into the struct, or through a pointer.
    fn split(&mut self, instruction: &Instruction<'_>, op: Gl, ty: Scalar) -> Result<Vec<Value>> {
        let parts = self.data(instruction.word(4))?.into_iter().map(|x| {
            let builder = &mut self.builder;
            if matches!(op, Gl::Modf | Gl::ModfStruct) {
                let whole = builder.operate(ty, Trunc, &[x]);
                return (builder.subtract(ty, x, whole), whole);
            }
            let [width, position, half] = [8, 23, 126].map(Value::Constant);
            let (biased, fraction) =
                (builder.alu(Extract, &[width, position, x]), builder.alu(Insert, &[width, position, half, x]));
            let exponent = builder.subtract(U32, biased, half);
            (builder.select(biased, fraction, ZERO), builder.select(biased, exponent, ZERO))
        });
        let (first, second): (Vec<Value>, Vec<Value>) = parts.unzip();
        if matches!(op, Gl::ModfStruct | Gl::FrexpStruct) {
            return Ok([first, second].concat());
        }
        let pointer = self.pointer(instruction.word(5))?;
        self.store(&pointer, &second, Manner::default()).map(|()| first)
    }

    fn pack(&mut self, op: Gl, id: u32) -> Result<Vec<Value>> {
        let (name, (ty, parts)) = (format!("{op:?}"), self.numbers(id)?);
        let (builder, is_signed, small) =
            (&mut self.builder, name.contains("Snorm"), Scalar::Int(if name.ends_with("x8") { 8 } else { 16 }));
        let (scale, least) =
            (f64::from((1 << (small.bits() - u32::from(is_signed))) - 1), if is_signed { -1.0 } else { 0.0 });
        Ok(match op {
            Gl::PackDouble2x32 => builder.recast(&parts, ty, Scalar::Float(64)),
            Gl::UnpackDouble2x32 => builder.recast(&parts, ty, U32),
            Gl::UnpackHalf2x16 => builder.recast(&parts, ty, Scalar::Float(16)),
            Gl::PackHalf2x16 => {
                let halves: Vec<Value> =
                    parts.into_iter().map(|part| builder.narrowed(Scalar::Float(16), part)).collect();
                builder.recast(&halves, Scalar::Float(16), U32)
            }
            _ if name.starts_with("Pack") => {
                let field = |part| {
                    let scaled = [(Max, least), (Min, 1.0), (Mul, scale)]
                        .into_iter()
                        .fold(part, |x, (op, by)| builder.operate_with(FLOAT, op, x, by));
                    let whole = builder.alu(RoundEven, &[scaled]);
                    builder.convert(whole, FLOAT, small, is_signed)
                };
                let fields: Vec<Value> = parts.into_iter().map(field).collect();
                builder.recast(&fields, small, U32)
            }
            _ => (builder.recast(&parts, ty, small).into_iter())
                .map(|field| {
                    let whole = builder.convert(field, small, FLOAT, is_signed);
                    [(Div, scale), (Max, least)]
                        .into_iter()
                        .fold(whole, |x, (op, by)| builder.operate_with(FLOAT, op, x, by))
                })
                .collect(),
        })
    }

    fn geometry(&mut self, op: Gl, ty: Scalar, ids: &[u32]) -> Result<Vec<Value>> {
        let columns = self.columns(ids.first().copied().unwrap_or(0))?;
        let operands: Vec<Vec<Value>> = ids.iter().map(|&id| self.data(id)).collect::<Result<_>>()?;
        let builder = &mut self.builder;
        Ok(match (op, &operands[..]) {
            (Gl::Length, [x]) => vec![length(builder, ty, x)],
            (Gl::Distance, [x, y]) => {
                let apart: Vec<Value> = x.iter().zip(y).map(|(&x, &y)| builder.subtract(ty, x, y)).collect();
                vec![length(builder, ty, &apart)]
            }
            (Gl::Normalize, [x]) => {
                let length = length(builder, ty, x);
                x.iter().map(|&x| builder.operate(ty, Div, &[x, length])).collect()
            }
            (Gl::Cross, [x, y]) if x.len() == 3 && y.len() == 3 => [(1, 2), (2, 0), (0, 1)]
                .map(|(a, b)| determinant(builder, ty, &[vec![x[a], x[b]], vec![y[a], y[b]]]))
                .into(),
            (Gl::Reflect, [ray, normal]) => {
                let along = builder.dot(ty, ray, normal);
                let back = builder.operate_with(ty, Mul, along, -2.0);
                ray.iter().zip(normal).map(|(&ray, &normal)| builder.operate(ty, Mad, &[normal, back, ray])).collect()
            }
            (Gl::Refract, [ray, normal, ratio]) if let &[ratio] = &ratio[..] => {
                refract(builder, ty, ray, normal, ratio)
            }
            (Gl::FaceForward, [normal, ray, reference]) => {
                let along = builder.dot(ty, reference, ray);
                let (faces, ones) =
                    (builder.operate(ty, Lt, &[along, ZERO]), [1.0, -1.0].map(|sign| builder.number(ty, sign)));
                let sign = builder.select(faces, ones[0], ones[1]);
                normal.iter().map(|&part| builder.operate(ty, Mul, &[part, sign])).collect()
            }
            (Gl::Determinant | Gl::MatrixInverse, _) if columns.iter().any(|column| column.len() != columns.len()) => {
                return Err(damaged("a matrix is not square"));
            }
            (Gl::Determinant, _) => vec![determinant(builder, ty, &columns)],
            (Gl::MatrixInverse, _) => {
                let (whole, size) = (determinant(builder, ty, &columns), columns.len());
                let entry = |at: usize| {
                    let cofactor = cofactor(builder, ty, &columns, at % size, at / size);
                    builder.operate(ty, Div, &[cofactor, whole])
                };
                (0..size * size).map(entry).collect()
            }
            _ => return Err(unsupported(format_args!("`{op:?}` of GLSL.std.450 on these operands"))),
        })
    }
}

fn refract(builder: &mut Builder, ty: Scalar, ray: &[Value], normal: &[Value], ratio: Value) -> Vec<Value> {
    let (along, one) = (builder.dot(ty, ray, normal), builder.number(ty, 1.0));
    let bent = builder.operate(ty, Mul, &[ratio, along]);
    let (kept, lost) = (builder.operate(ty, Mad, &[bent, bent, one]), builder.operate(ty, Mul, &[ratio, ratio]));
    let square = builder.subtract(ty, kept, lost);
    let (is_reflected, root) = (builder.operate(ty, Lt, &[square, ZERO]), builder.operate(ty, Sqrt, &[square]));
    let back = builder.operate(ty, Add, &[bent, root]);
    let part = |(&ray, &normal)| {
        let [ahead, aside] = [[ratio, ray], [back, normal]].map(|factors| builder.operate(ty, Mul, &factors));
        let part = builder.subtract(ty, ahead, aside);
        builder.select(is_reflected, ZERO, part)
    };
    ray.iter().zip(normal).map(part).collect()
}

fn smooth_step(builder: &mut Builder, ty: Scalar, [low, high]: [Value; 2], x: Value) -> Value {
    let spans = [x, high].map(|end| builder.subtract(ty, end, low));
    let share = builder.operate(ty, Div, &spans);
    let (share, [slope, three]) =
        (builder.operate(ty, Saturate, &[share]), [-2.0, 3.0].map(|number| builder.number(ty, number)));
    let factors = [builder.operate(ty, Mul, &[share, share]), builder.operate(ty, Mad, &[share, slope, three])];
    builder.operate(ty, Mul, &factors)
}

fn length(builder: &mut Builder, ty: Scalar, vector: &[Value]) -> Value {
    let square = builder.dot(ty, vector, vector);
    builder.operate(ty, Sqrt, &[square])
}

fn determinant(builder: &mut Builder, ty: Scalar, columns: &[Vec<Value>]) -> Value {
    let Some(first) = columns.first() else { return builder.number(ty, 1.0) };
    let cofactors: Vec<Value> = (0..columns.len()).map(|row| cofactor(builder, ty, columns, 0, row)).collect();
    builder.dot(ty, first, &cofactors)
}

fn cofactor(builder: &mut Builder, ty: Scalar, columns: &[Vec<Value>], column: usize, row: usize) -> Value {
    let mut minor = columns.to_vec();
    minor.remove(column);
    minor.iter_mut().for_each(|column| _ = column.remove(row));
    let value = determinant(builder, ty, &minor);
    if (column + row) % 2 == 1 { builder.operate(ty, Neg, &[value]) } else { value }
}
