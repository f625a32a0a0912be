//! The intrinsics on numbers and bits, and the way to all the others.

use super::argument::Given;
use super::overloads::no_match;
use super::scalars::by_kind;
use super::{Frame, Lowerer, Typed, atomics, bits, waves};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{Binary, Module, Scalar};
use crate::front::hlsl::types::{BOOL, Type, UINT};
use crate::ir::{Argument, TRUE, Value, ZERO};
use crate::sm5::{Alu, Detail, Opcode, SyncFlags};

const ON_FLOATS: [(&str, Alu); 13] = [
    ("ceil", Alu::Ceil),
    ("floor", Alu::Floor),
    ("round", Alu::RoundEven),
    ("trunc", Alu::Trunc),
    ("frac", Alu::Frac),
    ("saturate", Alu::Saturate),
    ("sqrt", Alu::Sqrt),
    ("rsqrt", Alu::Rsq),
    ("rcp", Alu::Rcp),
    ("exp2", Alu::Exp),
    ("log2", Alu::Log),
    ("sin", Alu::Sin),
    ("cos", Alu::Cos),
];

const OTHERS: [&str; 33] = [
    "abs",
    "sign",
    "min",
    "max",
    "clamp",
    "mad",
    "all",
    "any",
    "and",
    "or",
    "select",
    "isnan",
    "isinf",
    "isfinite",
    "clip",
    "dot",
    "mul",
    "transpose",
    "determinant",
    "ddx",
    "ddy",
    "ddx_coarse",
    "ddy_coarse",
    "ddx_fine",
    "ddy_fine",
    "__msad",
    "__contend_sleep",
    "NonUniformResourceIndex",
    "GroupMemoryBarrier",
    "DeviceMemoryBarrier",
    "AllMemoryBarrier",
    "GetRenderTargetSampleCount",
    "CheckAccessFullyMapped",
];

/// How the names of HLSL's remaining intrinsics begin.
const UNSUPPORTED: [&str; 12] = [
    "tex1D",
    "tex2D",
    "tex3D",
    "texCUBE",
    "EvaluateAttribute",
    "Process",
    "Trace",
    "noise",
    "abort",
    "GetRenderTargetSamplePosition",
    "GetAttributeAtVertex",
    "Barrier",
];

fn without_group_sync(name: &str) -> &str {
    name.strip_suffix("WithGroupSync").filter(|plain| plain.ends_with("Barrier")).unwrap_or(name)
}

fn names(library: &Module) -> impl Iterator<Item = &str> {
    let own = ON_FLOATS
        .iter()
        .map(|entry| entry.0)
        .chain(OTHERS)
        .chain(atomics::names())
        .chain(bits::NAMES)
        .chain(waves::names());
    own.map(|name| -> &str { name }).chain(library.functions.iter().map(|function| &*function.name))
}

pub fn exists(name: &str, library: &Module) -> bool {
    names(library).any(|known| known == without_group_sync(name))
}

pub fn unknown<'a>(name: &str, functions: impl Iterator<Item = &'a str>, library: &'a Module) -> Error {
    if UNSUPPORTED.iter().any(|start| name.starts_with(start)) {
        return unsupported(format!("the intrinsic `{name}`"));
    }
    if name.starts_with("CONTEND_") {
        return Error::new(format!("`{name}` is not declared")).help("add #include \"contend.hlsli\"");
    }
    let mut known: Vec<&str> = functions.chain(names(library)).chain(["GroupMemoryBarrierWithGroupSync"]).collect();
    known.sort_unstable();
    Error::new(format!("there is no function `{name}`")).suggest_only(name, known)
}

impl Lowerer<'_> {
    pub(super) fn intrinsic(&mut self, name: &str, arguments: &[Given]) -> Result<Typed> {
        if let Some(result) = self.interlocked_function(name, arguments)? {
            return Ok(result);
        }
        let mut values: Vec<Typed> =
            arguments.iter().map(|argument| self.read_argument(argument)).collect::<Result<_>>()?;
        if name != "select" && !name.starts_with("asdouble") && values.iter().all(|value| value.ty.is_literal()) {
            values = values.into_iter().map(|value| self.settled(value)).collect::<Result<_>>()?;
        }
        let direct = match &values[..] {
            _ if waves::names().any(|known| known == name) => self.wave_intrinsic(name, &values)?,
            _ if bits::NAMES.contains(&name) => self.bit_intrinsic(name, &values)?,
            _ if name.starts_with("Wave") || name.starts_with("Quad") => {
                self.needs_model_6(&format!("`{name}`")).map(|()| None)?
            }
            [] => self.with_no_arguments(name),
            [a] => self.with_one_argument(name, a.clone())?,
            [a, b] => self.with_two_arguments(name, [a.clone(), b.clone()])?,
            [a, b, c] => self.with_three_arguments(name, [a.clone(), b.clone(), c.clone()])?,
            _ => None,
        };
        if let Some(result) = direct {
            return Ok(result);
        }
        self.library_function(name, arguments)
    }

    pub(super) fn library_function(&mut self, name: &str, arguments: &[Given]) -> Result<Typed> {
        let functions: Vec<_> = self.library.functions.iter().filter(|function| *function.name == *name).collect();
        let around = Frame { is_library: true, ..Frame::default() };
        let callee = self.best(&functions, &around, arguments, &[])?.ok_or_else(|| no_match(name, arguments))?;
        self.expand(&callee, None, arguments)
    }

    fn with_no_arguments(&mut self, name: &str) -> Option<Typed> {
        let (uav_global, shared) = match without_group_sync(name) {
            "GroupMemoryBarrier" => (false, true),
            "DeviceMemoryBarrier" => (true, false),
            "AllMemoryBarrier" => (true, true),
            "GetRenderTargetSampleCount" => return Some(Typed::one(UINT, Value::Constant(1))),
            _ => return None,
        };
        let flags = SyncFlags { uav_global, shared, threads: name.ends_with("Sync"), ..SyncFlags::default() };
        self.effect(Opcode::Sync, Detail::Sync(flags), Vec::new(), 0);
        Some(Typed::VOID)
    }

    /// One operation on each component, which takes one kind of scalar and gives another.
    pub(super) fn map(&mut self, op: Alu, value: Typed, [takes, gives]: [Scalar; 2]) -> Result<Typed> {
        let (shape, value) = (value.ty.number()?.shape, self.as_kind(value, takes)?);
        Ok(Typed { ty: Type::numeric(gives, shape), parts: self.each(op, &[&value.parts]) })
    }

    fn with_one_argument(&mut self, name: &str, value: Typed) -> Result<Option<Typed>> {
        use Scalar::{Bool, Double, Float, Float16};
        if name == "NonUniformResourceIndex" {
            return Ok(Some(value));
        }
        let numeric = value.ty.number()?;
        let like = |scalar, parts| Typed { ty: Type::numeric(scalar, numeric.shape), parts };
        Ok(Some(match name {
            "saturate" | "rcp" if numeric.scalar == Double => {
                let one = [self.code.wide_constant(1f64.to_bits())];
                let raised = self.on_each(Double, Alu::Max, &[&value.parts, &[ZERO]]);
                let (op, operand) = if name == "rcp" { (Alu::Div, value.parts) } else { (Alu::Min, raised) };
                like(Double, self.on_each(Double, op, &[&one, &operand]))
            }
            _ if let Some(entry) = ON_FLOATS.iter().find(|entry| entry.0 == name) => {
                let result = self.map(entry.1, value, [Float; 2])?;
                if numeric.scalar == Float16 { self.as_kind(result, Float16)? } else { result }
            }
            "abs" if numeric.scalar.is_float() => {
                like(numeric.scalar, self.on_each(numeric.scalar, Alu::Abs, &[&value.parts]))
            }
            "abs" if numeric.scalar.is_unsigned() || numeric.scalar == Bool => value,
            "abs" => like(numeric.scalar, self.integer_size(numeric.scalar, &value.parts)),
            "sign" => {
                let zero = || Typed::one(Type::scalar(numeric.scalar), ZERO);
                let (above, below) =
                    (self.binary(Binary::Greater, value.clone(), zero())?, self.binary(Binary::Less, value, zero())?);
                self.binary(Binary::Subtract, above, below)?
            }
            "all" | "any" => Typed::one(BOOL, self.any_or_all(value, name == "any")?),
            "isnan" | "isinf" | "isfinite" => {
                let (size, infinity) = (self.map(Alu::Abs, value, [Float; 2])?.parts, [Value::float(f32::INFINITY)]);
                like(
                    Bool,
                    match name {
                        "isnan" => self.each(Alu::ULt, &[&infinity, &size]),
                        "isinf" => self.each(Alu::IEq, &[&size, &infinity]),
                        _ => self.each(Alu::ULt, &[&size, &infinity]),
                    },
                )
            }
            "clip" => {
                let below = self.binary(Binary::Less, value, Typed::one(Type::scalar(numeric.scalar), ZERO))?;
                let test = self.any_or_all(below, true)?;
                self.discard(test);
                Typed::VOID
            }
            "__contend_sleep" => {
                let cycles = self.convert(value, &UINT)?.parts;
                self.effect(Opcode::Sleep, Detail::None, vec![Argument::Values(cycles)], 0);
                Typed::VOID
            }
            "CheckAccessFullyMapped" => Typed::one(BOOL, TRUE),
            "transpose" => super::linear_algebra::transpose(&value)?,
            "determinant" => self.determinant(value)?,
            _ if name.starts_with("dd") => {
                let opcode = Opcode::Derivative { vertical: name.starts_with("ddy"), fine: name.ends_with("fine") };
                let parts = self.as_kind(value, Float)?.parts;
                like(
                    Float,
                    parts
                        .into_iter()
                        .flat_map(|part| self.effect(opcode, Detail::None, vec![Argument::Values(vec![part])], 1))
                        .collect(),
                )
            }
            _ => {
                let parts = self.as_kind(value, Float)?.parts;
                return Ok(parts
                    .into_iter()
                    .map(|part| exactly(name, &[part]))
                    .collect::<Option<_>>()
                    .map(|parts| like(Float, parts)));
            }
        }))
    }

    fn any_or_all(&mut self, value: Typed, any: bool) -> Result<Value> {
        let truths = self.as_kind(value, Scalar::Bool)?.parts;
        Ok(truths.into_iter().reduce(|a, b| self.alu(if any { Alu::Or } else { Alu::And }, &[a, b])).unwrap_or(ZERO))
    }

    fn extreme(&mut self, is_least: bool, values: [Typed; 2]) -> Result<Typed> {
        let (numeric, [a, b]) = self.unify(values, Scalar::Int)?;
        let ops = if is_least { [Alu::Min, Alu::IMin, Alu::UMin] } else { [Alu::Max, Alu::IMax, Alu::UMax] };
        Ok(Typed {
            ty: Type::Numeric(numeric),
            parts: self.on_each(numeric.scalar, by_kind(numeric.scalar, ops), &[&a, &b]),
        })
    }

    fn with_two_arguments(&mut self, name: &str, [a, b]: [Typed; 2]) -> Result<Option<Typed>> {
        Ok(Some(match name {
            "min" | "max" => self.extreme(name == "min", [a, b])?,
            "and" | "or" => self.binary(if name == "and" { Binary::And } else { Binary::Or }, a, b)?,
            "dot" => self.dot([a, b])?,
            "mul" => self.multiply(a, b)?,
            "pow" | "atan2" => {
                let (numeric, _) = self.apart(|this| this.unify([a.clone(), b.clone()], Scalar::Float))?.1;
                let floats = Type::numeric(Scalar::Float, numeric.shape);
                let (x, y) = (self.cast(a, &floats)?.parts, self.cast(b, &floats)?.parts);
                let count = x.len() as u32;
                let part =
                    |(x, y)| exactly(name, &[x, y]).or_else(|| self.small_power(x, y, count).filter(|_| name == "pow"));
                let Some(parts) = x.into_iter().zip(y).map(part).collect() else { return Ok(None) };
                self.as_kind(
                    Typed { ty: floats, parts },
                    if numeric.scalar == Scalar::Float16 { numeric.scalar } else { Scalar::Float },
                )?
            }
            _ => return Ok(None),
        }))
    }

    /// A power that the compiler gets by multiplying, and that therefore works on a negative base. DXC only squares; fxc
    /// multiplies while that is cheaper than the logarithms of so many components.
    fn small_power(&mut self, base: Value, exponent: Value, components: u32) -> Option<Value> {
        let power =
            Some(f32::from_bits(exponent.constant()?)).filter(|power| power.fract() == 0.0 && power.abs() < 1e3)?;
        let times = power.abs() as u32;
        let is_multiplied = match self.is_model_6() {
            true => power == 2.0,
            false => times.max(1).ilog2() + times.count_ones() <= 1 + (2 * components).max(3),
        };
        let mut product = (is_multiplied || times == 0).then_some(Value::float(1.0))?;
        let mut square = base;
        for bit in 0..u32::BITS - times.leading_zeros() {
            product = if times >> bit & 1 == 1 { self.alu(Alu::Mul, &[product, square]) } else { product };
            square = self.alu(Alu::Mul, &[square, square]);
        }
        Some(if power < 0.0 { self.alu(Alu::Div, &[Value::float(1.0), product]) } else { product })
    }

    fn with_three_arguments(&mut self, name: &str, [a, b, c]: [Typed; 3]) -> Result<Option<Typed>> {
        Ok(Some(match name {
            "clamp" => {
                let (numeric, parts) = self.unify([a, b, c], Scalar::Int)?;
                let [value, low, high] = parts.map(|parts| Typed { ty: Type::Numeric(numeric), parts });
                let raised = self.extreme(false, [value, low])?;
                self.extreme(true, [raised, high])?
            }
            "mad" | "__msad" => {
                let (numeric, [a, b, c]) = self.unify([a, b, c], Scalar::Int)?;
                if name != "mad" && numeric.scalar != Scalar::Uint {
                    return Ok(None);
                }
                let op =
                    if name == "mad" { by_kind(numeric.scalar, [Alu::Mad, Alu::IMad, Alu::IMad]) } else { Alu::Msad };
                Typed { ty: Type::Numeric(numeric), parts: self.on_each(numeric.scalar, op, &[&a, &b, &c]) }
            }
            "select" => self.choose(a, b, c)?,
            _ => return Ok(None),
        }))
    }
}

/// The result for constant arguments of a function that is otherwise approximated. Compilers work these out exactly.
fn exactly(name: &str, arguments: &[Value]) -> Option<Value> {
    let numbers: Vec<f64> =
        arguments.iter().map(|value| Some(f32::from_bits(value.constant()?).into())).collect::<Option<_>>()?;
    let result = match (name, &numbers[..]) {
        ("exp", &[x]) => libm::exp(x),
        ("log", &[x]) => libm::log(x),
        ("log10", &[x]) => libm::log10(x),
        ("tan", &[x]) => libm::tan(x),
        ("asin", &[x]) => libm::asin(x),
        ("acos", &[x]) => libm::acos(x),
        ("atan", &[x]) => libm::atan(x),
        ("atan2", &[y, x]) => libm::atan2(y, x),
        ("pow", &[x, y]) => libm::pow(x, y),
        _ => return None,
    };
    Some(Value::float(result as f32))
}
