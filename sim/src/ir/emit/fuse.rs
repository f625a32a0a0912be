//! Folds operations into their neighbours where one instruction can do both: modifiers, multiply-add, saturation.

use std::collections::HashMap;

use crate::ir::{Assign, Code, Modifier, Node, Op, Value, Var, ZERO, count_writes, rewrite_blocks, walk};
use crate::sm5::Alu::{self, *};
use crate::sm5::{Opcode, Role};

pub fn run(code: &mut Code) {
    let (writes, mut reads) = (count_writes(code), vec![0u32; code.vars as usize]);
    walk(&code.body, &mut |node| {
        node.for_each_read(|value| value.var().into_iter().for_each(|var| reads[var as usize] += 1))
    });
    rewrite_blocks(&mut code.body, &mut |block| {
        // The operations above whose operands still hold the values that they had.
        let mut above: HashMap<Var, Assign> = HashMap::new();
        for node in block {
            if let Node::Assign(assign) = node {
                let producer = |value: Value| above.get(&value.var()?);
                take_modifiers(assign, producer);
                take_operation(assign, |value| producer(value).filter(|inner| reads[inner.target as usize] == 1));
            }
            match node {
                Node::Assign(assign) if writes[assign.target as usize] == 1 => {
                    above.insert(assign.target, assign.clone());
                }
                Node::Effect(_) | Node::Output { .. } | Node::Write { .. } => {}
                _ => above.clear(),
            }
        }
    });
}

/// What the instruction for an operation takes each operand as. Those with no instruction of their own take bits.
pub fn roles(op: Alu) -> Vec<Role> {
    match op {
        IMul | IMulHigh | UMulHigh | UDiv | URem | Carry | Borrow => vec![Role::Integer; 2],
        Sin | Cos => vec![Role::Float],
        Neg | Abs | Saturate => vec![Role::Bits],
        _ => Opcode::Alu(op).roles().skip(1).collect(),
    }
}

fn take_modifiers<'a>(assign: &mut Assign, producer: impl Fn(Value) -> Option<&'a Assign>) {
    let Op::Alu(op) = assign.op else { return };
    for position in 0..4 {
        let Some(inner) = producer(assign.operands[position]).filter(|inner| !inner.saturate) else { continue };
        let is_float = || matches!(op, Neg | Abs | Saturate) || roles(op).get(position) == Some(&Role::Float);
        let earlier = inner.modifiers[0];
        assign.modifiers[position] = match inner.op {
            Op::Alu(Neg) if is_float() => Modifier { negate: !earlier.negate, ..earlier },
            Op::Alu(Abs) if is_float() => Modifier { negate: false, absolute: true },
            Op::Alu(INeg) if matches!(op, IAdd | IMul | IMin | IMax) => Modifier { negate: true, absolute: false },
            _ => continue,
        };
        assign.operands[position] = inner.operands[0];
    }
}

/// `only_use` gives the operation that makes a value, if nothing else reads that value.
fn take_operation<'a>(assign: &mut Assign, only_use: impl Fn(Value) -> Option<&'a Assign>) {
    let plain = |position: usize| {
        only_use(assign.operands[position]).filter(|_| assign.modifiers[position] == Modifier::default())
    };
    if let (Op::Alu(Saturate), Some(inner)) = (assign.op, plain(0))
        && matches!(inner.op, Op::Alu(Add | Mul | Mad | Div | Min | Max | Sqrt | Rsq | Exp | Log))
    {
        *assign = Assign { target: assign.target, saturate: true, ..inner.clone() };
        return;
    }
    for (product, addend) in [(0, 1), (1, 0)] {
        let Some(inner) = plain(product).filter(|inner| !inner.saturate) else { continue };
        let (op, factor) = match (assign.op, inner.op, inner.operands[1]) {
            (Op::Alu(Add), Op::Alu(Mul), factor) => (Mad, factor),
            (Op::Alu(IAdd), Op::Alu(IMul), factor) => (IMad, factor),
            (Op::Alu(IAdd), Op::Alu(Shl), Value::Constant(bits)) => (IMad, Value::Constant(1 << (bits & 31))),
            _ => continue,
        };
        assign.op = Op::Alu(op);
        assign.operands = [inner.operands[0], factor, assign.operands[addend], ZERO];
        assign.modifiers = [inner.modifiers[0], inner.modifiers[1], assign.modifiers[addend], Modifier::default()];
        return;
    }
}
