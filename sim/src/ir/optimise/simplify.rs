//! Algebra on single operations.

use crate::ir::{ONE, TRUE, Value, ZERO, folded, padded};
use crate::sm5::Alu::{self, *};

pub type Computation = (Alu, [Value; 4]);

pub enum Simplified {
    Value(Value),
    Computation(Computation),
}

/// `origin` says how a value was computed, if that is known.
pub fn simplify((op, mut operands): Computation, origin: &impl Fn(Value) -> Option<Computation>) -> Simplified {
    if let Some(value) = folded(op, operands) {
        return Simplified::Value(value);
    }
    let commutes = matches!(op, IAdd | IMul | And | Or | Xor | IEq | INe | Add | Mul | IMin | IMax | UMin | UMax);
    if commutes && operands[0].constant().is_some() {
        operands.swap(0, 1);
    }
    let [a, b, c, _] = operands;
    let instead = |op, operands: &[Value]| simplify((op, padded(operands)), origin);
    let value = Simplified::Value;
    match (op, b, origin(a)) {
        (Mov, ..)
        | (IAdd | Or | Xor | Shl | Shr | ShrSigned | Add, ZERO, _)
        | (IMul | UDiv, ONE, _)
        | (And, TRUE, _) => value(a),
        (Mul, ..) if b == Value::float(1.0) => value(a),
        (And | IMul, ZERO, _) | (Or, TRUE, _) => value(b),
        (UDiv, Value::Constant(divisor), _) if divisor.is_power_of_two() => {
            instead(Shr, &[a, Value::Constant(divisor.ilog2())])
        }
        (URem, Value::Constant(divisor), _) if divisor.is_power_of_two() => {
            instead(And, &[a, Value::Constant(divisor - 1)])
        }
        (IAdd | IMul | And | Or | Xor, Value::Constant(second), Some((inner, [x, Value::Constant(first), ..])))
            if inner == op =>
        {
            instead(op, &[x, Value::Constant(op.apply([first, second, 0, 0]))])
        }
        (INeg | Not | Neg, _, Some((inner, [x, ..]))) if inner == op => value(x),
        (INe, ZERO, _) if is_truth(a, origin) => value(a),
        (IEq, ZERO, Some((inner, [x, y, ..]))) if let Some(opposite) = opposite(inner) => instead(opposite, &[x, y]),
        (Movc, ..) if b == c => value(b),
        (Movc, ..) if let Value::Constant(test) = a => value(if test != 0 { b } else { c }),
        (IEq | INe, ZERO, _) | (Movc, ..) => match (op, tested(a, origin)) {
            (_, (test, _)) if test == a => Simplified::Computation((op, operands)),
            (Movc, (test, is_inverted)) => instead(Movc, &if is_inverted { [test, c, b] } else { [test, b, c] }),
            (_, (test, is_inverted)) => instead(if is_inverted == (op == INe) { IEq } else { INe }, &[test]),
        },
        _ => Simplified::Computation((op, operands)),
    }
}

/// The simplest value that is non-zero just when this one is; or, with `true`, just when it is not.
pub fn tested(value: Value, origin: &impl Fn(Value) -> Option<Computation>) -> (Value, bool) {
    match origin(value) {
        Some((op @ (INe | IEq), [inner, ZERO, ..])) => (inner, op == IEq),
        Some((And, [inner, Value::Constant(1..), ..])) if is_truth(inner, origin) => (inner, false),
        _ => (value, false),
    }
}

/// Whether it is known to be all ones or all zeros.
fn is_truth(value: Value, origin: &impl Fn(Value) -> Option<Computation>) -> bool {
    let is_comparison = |value| origin(value).is_some_and(|(op, _)| opposite(op).is_some() || matches!(op, Lt | Ge));
    match origin(value) {
        Some((And | Or | Xor, [a, b, ..])) => is_comparison(a) && is_comparison(b),
        _ => is_comparison(value),
    }
}

/// `Lt` and `Ge` are not opposites, since both are false of a NaN.
fn opposite(comparison: Alu) -> Option<Alu> {
    let pairs = [(IEq, INe), (ILt, IGe), (ULt, UGe), (Eq, Ne)];
    pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).find(|pair| pair.0 == comparison).map(|pair| pair.1)
}
