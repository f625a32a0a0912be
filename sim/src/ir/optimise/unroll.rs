//! Decides which loops to unroll.

use std::collections::HashMap;

use crate::ir::{Jump, LoopHints, Node, Op, Value, Var, folded, size, walk};

/// Nodes that a loop may grow to with `[unroll]`, and with no attribute.
const WHEN_ASKED: usize = 100_000;
const UNASKED: usize = 400;
const MAX_PASSES: usize = 1024;
const MAX_PASSES_UNASKED: usize = 16;

/// A loop with one exit, at the top level of its body, that is taken in a known pass.
pub struct Counted {
    /// The position of the `if` that breaks.
    pub exit: usize,
    /// The passes that go past it.
    pub passes: usize,
}

/// `before` gives each variable's value on entry. Unless it is asked to, it leaves alone any loop that touches memory.
pub fn counted(body: &[Node], hints: LoopHints, budget: &mut usize, before: impl Fn(Var) -> Value) -> Option<Counted> {
    let mut has_effects = false;
    walk(body, &mut |node| has_effects |= matches!(node, Node::Effect(_) | Node::Loop { .. }));
    let (most_nodes, most_passes) = match hints.unroll {
        Some(true) => (WHEN_ASKED, MAX_PASSES),
        None if !has_effects => (UNASKED, MAX_PASSES_UNASKED),
        _ => return None,
    };
    let mut exits =
        (0..body.len()).filter(|&at| body[at].is_left_by(Jump::Break) || body[at].is_left_by(Jump::Continue));
    let (exit, None) = (exits.next()?, exits.next()) else { return None };
    let Node::If { test, then, otherwise, .. } = &body[exit] else { return None };
    let ([], [Node::Jump(Jump::Break, _)]) = (&then[..], &otherwise[..]) else { return None };

    let mut known: HashMap<Var, Value> = HashMap::new();
    let size = size(body);
    for passes in 0..=most_passes.min(most_nodes / size) {
        *budget = budget.checked_sub(size)?;
        for (position, node) in body.iter().enumerate() {
            let value =
                |value: Value| value.var().map_or(value, |var| known.get(&var).copied().unwrap_or_else(|| before(var)));
            match node {
                _ if position == exit && value(*test).constant()? == 0 => return Some(Counted { exit, passes }),
                Node::Assign(assign) if let Op::Alu(op) = assign.op => {
                    let result = folded(op, assign.operands.map(value));
                    known.insert(assign.target, result.unwrap_or(Value::Undefined));
                }
                _ => walk(std::slice::from_ref(node), &mut |inner| {
                    known.extend(inner.targets().map(|var| (var, Value::Undefined)))
                }),
            }
        }
    }
    None
}
