//! Which variables hold values at the same time, and so cannot share a component of a register.

use std::collections::BTreeSet;

use crate::ir::{Assign, Code, Jump, Node, Op, Value, Var};
use crate::sm5::Alu;

/// Pairs of variables that are live together. It allows some 6,000 values at once.
const MAX_PAIRS: usize = 20_000_000;

type Live = BTreeSet<Var>;

pub struct Interference {
    /// For each variable; there may be repeats.
    pub neighbours: Vec<Vec<Var>>,
    /// Each copy's depth in loops, its target and its source.
    pub copies: Vec<(usize, Var, Var)>,
    pairs: usize,
}

/// What is live where each jump leads.
#[derive(Clone, Copy)]
struct Targets<'a> {
    on_break: &'a Live,
    on_continue: &'a Live,
    depth: usize,
}

/// The variable that a node copies unchanged, if that is all it does.
fn copied(node: &Node) -> Option<Var> {
    match node {
        Node::Assign(Assign { op: Op::Alu(Alu::Mov), operands: [Value::Var(source), ..], .. }) => Some(*source),
        _ => None,
    }
}

impl Interference {
    /// None if too many values are live at once.
    pub fn of(code: &Code) -> Option<Self> {
        let mut graph = Self { neighbours: vec![Vec::new(); code.vars as usize], copies: Vec::new(), pairs: 0 };
        let nothing = Live::new();
        graph.block(&code.body, Live::new(), Targets { on_break: &nothing, on_continue: &nothing, depth: 0 }, true);
        (graph.pairs <= MAX_PAIRS).then_some(graph)
    }

    /// What is live before a block, given what is live after it.
    fn block(&mut self, nodes: &[Node], mut live: Live, targets: Targets<'_>, records: bool) -> Live {
        for node in nodes.iter().rev() {
            live = self.through_blocks(node, live, targets, records);
            if records {
                self.record(node, &live, targets.depth);
            }
            for var in node.targets() {
                live.remove(&var);
            }
            node.for_each_read(|value| live.extend(value.var()));
        }
        live
    }

    fn through_blocks(&mut self, node: &Node, after: Live, targets: Targets<'_>, records: bool) -> Live {
        match node {
            Node::Jump(Jump::Break, _) => targets.on_break.clone(),
            Node::Jump(Jump::Continue, _) => targets.on_continue.clone(),
            Node::Jump(Jump::Return, _) => Live::new(),
            Node::If { .. } | Node::Switch { .. } => {
                let targets =
                    if matches!(node, Node::If { .. }) { targets } else { Targets { on_break: &after, ..targets } };
                node.blocks().into_iter().flat_map(|block| self.block(block, after.clone(), targets, records)).collect()
            }
            Node::Loop { body, .. } => {
                // Going round again makes nothing live at the head that one pass does not.
                let (nothing, depth) = (Live::new(), targets.depth + 1);
                let head =
                    self.block(body, Live::new(), Targets { on_break: &after, on_continue: &nothing, depth }, false);
                if records {
                    self.block(body, head.clone(), Targets { on_break: &after, on_continue: &head, depth }, true);
                }
                head
            }
            _ => after,
        }
    }

    fn record(&mut self, node: &Node, after: &Live, depth: usize) {
        let source = copied(node);
        for target in node.targets() {
            self.pairs += after.len();
            if self.pairs > MAX_PAIRS {
                return;
            }
            self.copies.extend(source.map(|source| (depth, target, source)));
            for other in
                after.iter().copied().chain(node.targets()).filter(|&other| other != target && Some(other) != source)
            {
                self.neighbours[target as usize].push(other);
                self.neighbours[other as usize].push(target);
            }
        }
    }
}
