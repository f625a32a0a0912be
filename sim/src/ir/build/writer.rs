//! The code that is being written, and the place where the next node goes.

use super::scalar::Scalar;
use crate::error::{Error, Result};
use crate::ir::{Argument, Code, Declared, Effect, Node, Op, Value, Var, ZERO, folded, padded};
use crate::sm5::{Alu, Class, Detail, Layout, Location, Opcode, Resource, Slot, Stage};

const MOST_NODES: usize = 1_000_000;

pub struct Builder {
    pub code: Code,
    pub stage: Stage,
    /// The source line of the next node.
    pub at: Location,
    /// The end of the block that is being written.
    pub nodes: Vec<Node>,
    spent: usize,
}

/// A value that can be set more than once.
#[derive(Debug, Clone, Copy)]
pub struct Register {
    low: Var,
    high: Option<Var>,
}

impl Builder {
    pub fn new(stage: Stage) -> Self {
        let mut builder = Self { code: Code::default(), stage, at: Location::default(), nodes: Vec::new(), spent: 0 };
        // No resource that is used may have the handle 0.
        builder
            .declare(Resource::new(Slot { class: Class::Shared, space: 0, number: 0 }, Layout::Raw, builder.at), false);
        builder
    }

    /// Returns its handle. It gets another register if it has none or its own is taken.
    pub fn declare(&mut self, resource: Resource, has_register: bool) -> u32 {
        let order = self.code.resources.len();
        self.code.resources.push(Declared { resource, has_register, may_move: true, order });
        order as u32
    }

    pub fn resource(&mut self, handle: u32) -> &mut Resource {
        &mut self.code.resources[handle as usize].resource
    }

    /// Counts work that makes no node. It fails once there has been too much of both.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(work);
        if self.spent > MOST_NODES {
            return Err(Error::new(format!(
                "the shader has more than {MOST_NODES} values, once its calls are expanded"
            )));
        }
        Ok(())
    }

    pub fn push(&mut self, node: Node) {
        self.spent = self.spent.saturating_add(1);
        self.nodes.push(node);
    }

    /// The nodes that `write` writes, which do not join the block.
    pub fn apart<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Node>, T) {
        let outer = std::mem::take(&mut self.nodes);
        let result = write(self);
        (std::mem::replace(&mut self.nodes, outer), result)
    }

    pub fn push_if(&mut self, test: Value, then: Vec<Node>, otherwise: Vec<Node>) {
        self.push(Node::If { test: self.low(test), then, otherwise, is_reversed: false, at: self.at });
    }

    pub fn low(&self, value: Value) -> Value {
        self.code.halves(value)[0]
    }

    pub fn compute(&mut self, op: Op, operands: &[Value]) -> Value {
        let (target, operands) = (self.code.var(), padded(operands).map(|operand| self.low(operand)));
        self.push(Node::assign(target, op, operands, self.at));
        Value::Var(target)
    }

    /// On the low halves, and at once if they are constant.
    pub fn alu(&mut self, op: Alu, operands: &[Value]) -> Value {
        let known = folded(op, padded(operands).map(|operand| self.low(operand)));
        known.unwrap_or_else(|| self.compute(Op::Alu(op), operands))
    }

    /// The same, with a number as the second operand.
    pub fn alu_with(&mut self, op: Alu, value: Value, number: u32) -> Value {
        self.alu(op, &[value, Value::Constant(number)])
    }

    pub fn effect(
        &mut self,
        opcode: Opcode,
        detail: Detail,
        mut arguments: Vec<Argument>,
        results: usize,
    ) -> Vec<Value> {
        for argument in &mut arguments {
            match argument {
                Argument::Values(values) => values.iter_mut().for_each(|value| *value = self.low(*value)),
                Argument::Resource(view) => {
                    (view.handle, view.element) = (self.low(view.handle), self.low(view.element))
                }
                Argument::Name(_) => {}
            }
        }
        let vars: Vec<Var> = (0..results).map(|_| self.code.var()).collect();
        self.push(Node::Effect(Effect {
            opcode,
            detail,
            results: vars.iter().copied().map(Some).collect(),
            arguments,
            at: self.at,
        }));
        vars.into_iter().map(Value::Var).collect()
    }

    pub fn discard(&mut self, test: Value) {
        self.effect(Opcode::Discard, Detail::Test { on_zero: false }, vec![Argument::Values(vec![test])], 0);
    }

    /// What a stage hands on is computed, though nothing receives it.
    pub fn output(&mut self, position: u32, value: Value) {
        self.push(Node::Output { position: position % 128, value: self.low(value), at: self.at });
    }

    pub fn register(&mut self, ty: Scalar) -> Register {
        Register { low: self.code.var(), high: ty.is_wide().then(|| self.code.var()) }
    }

    pub fn set(&mut self, register: Register, value: Value) {
        let [low, high] = if value == Value::Undefined { [value; 2] } else { self.code.halves(value) };
        self.push(Node::copy(register.low, low, self.at));
        register.high.into_iter().for_each(|var| self.push(Node::copy(var, high, self.at)));
    }

    /// Its value now, which a later `set` does not change.
    pub fn get(&mut self, register: Register) -> Value {
        let halves = [Some(register.low), register.high]
            .map(|var| var.map_or(ZERO, |var| self.alu(Alu::Mov, &[Value::Var(var)])));
        self.code.pair(halves)
    }
}
