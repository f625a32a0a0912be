//! Rewrites the code in one forward pass that knows each variable's value. That folds constants and branches, removes
//! copies, reuses what has been computed, and unrolls loops.
//!
//! In the result a variable is written once, except where paths meet: there each path copies its value into one.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::simplify::{Computation, Simplified, simplify, tested};
use super::unroll;
use crate::ir::{
    Argument, Assign, Case, Code, Effect, Indexed, Jump, LoopHints, Node, Op, Rows, Value, Var, count_writes, walk,
};
use crate::sm5::Location;

/// Nodes that unrolling may visit in the whole shader.
const UNROLLING_BUDGET: usize = 400_000;

struct Propagator<'a> {
    tables: &'a [(Rows, Vec<u32>)],
    /// What each variable of the old code holds, in terms of the new.
    values: Vec<Value>,
    is_rewritten: Vec<bool>,
    /// The earlier values of such variables, so that a branch can be undone.
    history: Vec<(Var, Value)>,
    /// How each variable of the new code was computed.
    origins: Vec<Option<Computation>>,
    available: HashMap<(Op, [Value; 4]), Var>,
    available_in_order: Vec<(Op, [Value; 4])>,
    enclosing: Vec<Construct>,
    unrolling_budget: usize,
}

/// A loop or a switch that is being rewritten.
struct Construct {
    /// The old variables that it writes.
    written: Vec<Var>,
    /// Where they are kept from one pass to the next; empty for a switch.
    carried: Vec<Var>,
    is_loop: bool,
    /// Where they are put on a `break`, and what was put there if it was always the same.
    exits: Vec<Var>,
    agreed: Option<Vec<Option<Value>>>,
}

pub fn run(code: &mut Code, unrolls: bool) {
    let mut propagator = Propagator {
        tables: &code.tables,
        values: vec![Value::Undefined; code.vars as usize],
        is_rewritten: count_writes(code).into_iter().map(|writes| writes > 1).collect(),
        history: Vec::new(),
        origins: Vec::new(),
        available: HashMap::new(),
        available_in_order: Vec::new(),
        enclosing: Vec::new(),
        unrolling_budget: if unrolls { UNROLLING_BUDGET } else { 0 },
    };
    let mut body = Vec::new();
    propagator.block(&code.body, &mut body);
    (code.body, code.vars) = (body, propagator.origins.len() as u32);
}

impl Propagator<'_> {
    fn var(&mut self) -> Var {
        self.origins.push(None);
        self.origins.len() as Var - 1
    }

    fn get(&self, value: Value) -> Value {
        value.var().map_or(value, |var| self.values[var as usize])
    }

    fn set(&mut self, var: Var, value: Value) {
        let old = std::mem::replace(&mut self.values[var as usize], value);
        if self.is_rewritten[var as usize] {
            self.history.push((var, old));
        }
    }

    fn origin(&self) -> impl Fn(Value) -> Option<Computation> {
        |value| self.origins[value.var()? as usize]
    }

    /// Says whether threads run on past its end.
    fn block(&mut self, nodes: &[Node], out: &mut Vec<Node>) -> bool {
        nodes.iter().all(|node| self.node(node, out))
    }

    /// Rewrites a block that may not run, and then forgets what it did. If threads run on past its end, also returns
    /// the values that it changed.
    fn aside(&mut self, nodes: &[Node]) -> (Vec<Node>, Option<BTreeMap<Var, Value>>) {
        let (history, available, mut out) = (self.history.len(), self.available_in_order.len(), Vec::new());
        let runs_on = self.block(nodes, &mut out);
        let mut changes = BTreeMap::new();
        for (var, old) in self.history.drain(history..).rev() {
            changes.entry(var).or_insert(std::mem::replace(&mut self.values[var as usize], old));
        }
        for key in self.available_in_order.drain(available..) {
            self.available.remove(&key);
        }
        (out, runs_on.then_some(changes))
    }

    fn node(&mut self, node: &Node, out: &mut Vec<Node>) -> bool {
        match *node {
            Node::Assign(ref assign) => {
                let value = self.compute(assign, out);
                self.set(assign.target, value);
            }
            Node::Write { array, word, row, value, at } => {
                out.push(Node::Write { array, word, row: self.get(row), value: self.get(value), at })
            }
            Node::Output { position, value, at } => out.push(Node::Output { position, value: self.get(value), at }),
            Node::Effect(ref effect) => out.push(Node::Effect(self.effect(effect))),
            Node::If { test, ref then, ref otherwise, is_reversed, at } => {
                return self.branch(self.get(test), [then, otherwise], is_reversed, at, out);
            }
            Node::Loop { ref body, hints, at } => return self.repetition(body, hints, at, out),
            Node::Switch { selector, ref cases, at } => return self.switch(self.get(selector), cases, at, out),
            Node::Jump(jump, at) => {
                self.jump(jump, at, out);
                return false;
            }
        }
        true
    }

    fn compute(&mut self, assign: &Assign, out: &mut Vec<Node>) -> Value {
        let mut key = (assign.op, assign.operands.map(|operand| self.get(operand)));
        match (key.0, key.1[0]) {
            (Op::Alu(op), _) => match simplify((op, key.1), &self.origin()) {
                Simplified::Value(value) => return value,
                Simplified::Computation((op, operands)) => key = (Op::Alu(op), operands),
            },
            (Op::Read(Indexed::Table(table), word), Value::Constant(row)) => {
                let (rows, words) = &self.tables[table];
                return words
                    .get(row as usize * rows.width as usize + word as usize)
                    .map_or(Value::Undefined, |&word| Value::Constant(word));
            }
            (Op::Read(Indexed::Uniforms(buffer), word), Value::Constant(row)) => {
                return Value::Uniform { buffer, word: row.saturating_mul(4).saturating_add(word) };
            }
            _ => {}
        }
        if let Some(&var) = self.available.get(&key) {
            return Value::Var(var);
        }
        let var = self.var();
        out.push(Node::assign(var, key.0, key.1, assign.at));
        if let Op::Alu(op) = key.0 {
            self.origins[var as usize] = Some((op, key.1));
        }
        if !matches!(key.0, Op::Read(Indexed::Array(_), _)) {
            self.available.insert(key, var);
            self.available_in_order.push(key);
        }
        Value::Var(var)
    }

    fn effect(&mut self, old: &Effect) -> Effect {
        let mut effect = old.clone();
        for argument in &mut effect.arguments {
            match argument {
                Argument::Values(values) => values.iter_mut().for_each(|value| *value = self.get(*value)),
                Argument::Resource(view) => {
                    (view.handle, view.element) = (self.get(view.handle), self.get(view.element))
                }
                Argument::Name(_) => {}
            }
        }
        for result in effect.results.iter_mut().flatten() {
            let var = self.var();
            self.set(std::mem::replace(result, var), Value::Var(var));
        }
        effect
    }

    fn branch(
        &mut self,
        test: Value,
        mut blocks: [&[Node]; 2],
        is_reversed: bool,
        at: Location,
        out: &mut Vec<Node>,
    ) -> bool {
        let (test, is_inverted) = tested(test, &self.origin());
        if is_inverted {
            blocks.reverse();
        }
        if let Value::Constant(test) = test {
            return self.block(blocks[usize::from(test == 0)], out);
        }
        let [(mut then, first), (mut otherwise, second)] = blocks.map(|block| self.aside(block));
        let runs_on = first.is_some() || second.is_some();
        match (first, second) {
            (Some(first), Some(second)) => {
                for &var in first.keys().chain(second.keys()).collect::<BTreeSet<_>>() {
                    let [mut value, other] = [&first, &second]
                        .map(|changes| changes.get(&var).copied().unwrap_or(self.values[var as usize]));
                    if value != other {
                        let merged = self.var();
                        then.push(Node::copy(merged, value, at));
                        otherwise.push(Node::copy(merged, other, at));
                        value = Value::Var(merged);
                    }
                    self.set(var, value);
                }
            }
            (first, second) => first.or(second).into_iter().flatten().for_each(|(var, value)| self.set(var, value)),
        }
        out.push(Node::If { test, then, otherwise, is_reversed: is_reversed != is_inverted, at });
        runs_on
    }

    fn repetition(&mut self, body: &[Node], hints: LoopHints, at: Location, out: &mut Vec<Node>) -> bool {
        if let Some(counted) = unroll::counted(body, hints, &mut self.unrolling_budget, |var| self.values[var as usize])
        {
            let (before, after) = (&body[..counted.exit], &body[counted.exit + 1..]);
            return (0..counted.passes).all(|_| self.block(before, out) && self.block(after, out))
                && self.block(before, out);
        }
        let mut construct = self.construct([body], true);
        for &var in &construct.written {
            let carried = self.var();
            out.push(Node::copy(carried, self.values[var as usize], at));
            self.set(var, Value::Var(carried));
            construct.carried.push(carried);
        }
        self.enclosing.push(construct);
        let (mut body, changes) = self.aside(body);
        if let Some(changes) = changes {
            changes.into_iter().for_each(|(var, value)| self.set(var, value));
            self.carry(at, &mut body);
        }
        out.push(Node::Loop { body, hints, at });
        self.leave_construct()
    }

    fn switch(&mut self, selector: Value, cases: &[Case], at: Location, out: &mut Vec<Node>) -> bool {
        let with_label = |label| cases.iter().find(|case| case.labels.contains(&label));
        if let Value::Constant(selector) = selector
            && let Some(Case { body, .. }) = with_label(Some(selector)).or(with_label(None))
            && let [rest @ .., Node::Jump(Jump::Break, _)] = &body[..]
            && !rest.iter().any(|node| node.is_left_by(Jump::Break))
        {
            return self.block(rest, out);
        }
        let construct = self.construct(cases.iter().map(|case| &case.body[..]), false);
        self.enclosing.push(construct);
        let cases =
            cases.iter().map(|case| Case { labels: case.labels.clone(), body: self.aside(&case.body).0 }).collect();
        out.push(Node::Switch { selector, cases, at });
        self.leave_construct()
    }

    fn construct<'n>(&mut self, blocks: impl IntoIterator<Item = &'n [Node]>, is_loop: bool) -> Construct {
        let mut written = BTreeSet::new();
        for block in blocks {
            walk(block, &mut |node| written.extend(node.targets().filter(|&var| self.is_rewritten[var as usize])));
        }
        let exits = written.iter().map(|_| self.var()).collect();
        Construct { written: written.into_iter().collect(), carried: Vec::new(), is_loop, exits, agreed: None }
    }

    /// Says whether any `break` leads out of it.
    fn leave_construct(&mut self) -> bool {
        let Some(Construct { written, exits, agreed: Some(agreed), .. }) = self.enclosing.pop() else { return false };
        for ((var, exit), agreed) in written.into_iter().zip(exits).zip(agreed) {
            self.set(var, agreed.unwrap_or(Value::Var(exit)));
        }
        true
    }

    fn jump(&mut self, jump: Jump, at: Location, out: &mut Vec<Node>) {
        if jump == Jump::Continue {
            self.carry(at, out);
        } else if let (Jump::Break, Some(construct)) = (jump, self.enclosing.last_mut()) {
            let values = || construct.written.iter().map(|&var| self.values[var as usize]);
            out.extend(construct.exits.iter().zip(values()).map(|(&exit, value)| Node::copy(exit, value, at)));
            let agreed = construct.agreed.get_or_insert_with(|| values().map(Some).collect());
            agreed
                .iter_mut()
                .zip(values())
                .for_each(|(agreed, value)| *agreed = agreed.filter(|&earlier| earlier == value));
        }
        out.push(Node::Jump(jump, at));
    }

    /// Copies the variables into their places for the loop's next pass, all as if at once.
    fn carry(&mut self, at: Location, out: &mut Vec<Node>) {
        let Some(construct) = self.enclosing.iter().rfind(|construct| construct.is_loop) else { return };
        let (written, carried) = (construct.written.clone(), construct.carried.clone());
        let mut copies = Vec::new();
        for (var, &place) in written.into_iter().zip(&carried) {
            let mut value = self.values[var as usize];
            if value == Value::Var(place) {
                continue;
            }
            if value.var().is_some_and(|source| carried.binary_search(&source).is_ok()) {
                let saved = self.var();
                out.push(Node::copy(saved, value, at));
                value = Value::Var(saved);
            }
            copies.push(Node::copy(place, value, at));
        }
        out.append(&mut copies);
    }
}
