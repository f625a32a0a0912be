//! The form between a source language and a program: structured code on single components, with every call expanded.

use crate::sm5::{Alu, Detail, Location, Opcode, Resource, SystemValue, halves, joined};

pub type Var = u32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Value {
    /// A number. A resource is one too: its position among the shader's.
    Constant(u32),
    Var(Var),
    Uniform {
        buffer: u32,
        word: u32,
    },
    System(SystemValue, u8),
    /// A component of a `v#` register.
    Input(u32, u8),
    Undefined,
    /// A position among the code's pairs of halves. It lets a front end hold 64 bits as one value; no node has one.
    Pair(u32),
}

pub const ZERO: Value = Value::Constant(0);
pub const ONE: Value = Value::Constant(1);
pub const TRUE: Value = Value::Constant(u32::MAX);

impl Value {
    pub fn float(value: f32) -> Self {
        Self::Constant(value.to_bits())
    }

    pub fn constant(self) -> Option<u32> {
        if let Self::Constant(word) = self { Some(word) } else { None }
    }

    pub fn var(self) -> Option<Var> {
        if let Self::Var(var) = self { Some(var) } else { None }
    }
}

/// Something that is indexed at run time. It is rows of words, and an index counts rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Indexed {
    Array(usize),
    Table(usize),
    Uniforms(u32),
    /// One of an array of constant buffers, which the second operand picks.
    UniformsInArray(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Op {
    Alu(Alu),
    /// This word, counted from the row that the operand gives.
    Read(Indexed, u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Modifier {
    pub negate: bool,
    pub absolute: bool,
}

#[derive(Debug, Clone)]
pub struct Assign {
    pub target: Var,
    pub op: Op,
    /// Those past the operation's own are zero.
    pub operands: [Value; 4],
    /// These two are filled in only when instructions are chosen.
    pub modifiers: [Modifier; 4],
    pub saturate: bool,
    pub at: Location,
}

/// An instruction that is not arithmetic.
#[derive(Debug, Clone)]
pub struct Effect {
    pub opcode: Opcode,
    pub detail: Detail,
    /// Where each component of its result goes.
    pub results: Vec<Option<Var>>,
    /// Its operands, but for the destination.
    pub arguments: Vec<Argument>,
    pub at: Location,
}

#[derive(Debug, Clone)]
pub enum Argument {
    Values(Vec<Value>),
    Resource(View),
    Name(String),
}

#[derive(Debug, Clone, Copy)]
pub struct View {
    pub handle: Value,
    /// Which of an array it is; zero if it is no array.
    pub element: Value,
    /// A gather's sampler also picks the component to gather.
    pub component: Option<usize>,
}

#[derive(Debug, Clone)]
pub enum Node {
    Assign(Assign),
    Write {
        array: usize,
        word: u32,
        row: Value,
        value: Value,
        at: Location,
    },
    Effect(Effect),
    /// What a stage hands on. Nothing receives it, but it is computed.
    Output {
        position: u32,
        value: Value,
        at: Location,
    },
    If {
        test: Value,
        then: Vec<Node>,
        otherwise: Vec<Node>,
        /// `otherwise` came first in the source. The order is kept, since a diverged wave runs the blocks in it.
        is_reversed: bool,
        at: Location,
    },
    Loop {
        body: Vec<Node>,
        hints: LoopHints,
        at: Location,
    },
    /// No case falls through.
    Switch {
        selector: Value,
        cases: Vec<Case>,
        at: Location,
    },
    Jump(Jump, Location),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    Break,
    Continue,
    Return,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct LoopHints {
    /// `[unroll]` or `[loop]`.
    pub unroll: Option<bool>,
    pub allows_uav_condition: bool,
}

#[derive(Debug, Clone)]
pub struct Case {
    /// `None` is `default`.
    pub labels: Vec<Option<u32>>,
    pub body: Vec<Node>,
}

/// The size of a local array or a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rows {
    pub count: u32,
    pub width: u32,
}

/// A resource, which gets a register only if it turns out to be used.
#[derive(Debug, Clone)]
pub struct Declared {
    pub resource: Resource,
    pub has_register: bool,
    /// It may be given another register if its own is taken.
    pub may_move: bool,
    /// Registers are handed out in this order.
    pub order: usize,
}

#[derive(Debug, Default)]
pub struct Code {
    pub body: Vec<Node>,
    pub vars: u32,
    pub arrays: Vec<Rows>,
    /// Constant arrays.
    pub tables: Vec<(Rows, Vec<u32>)>,
    pub resources: Vec<Declared>,
    pub pairs: Vec<[Value; 2]>,
}

impl Code {
    pub fn var(&mut self) -> Var {
        self.vars += 1;
        self.vars - 1
    }

    /// One value for a low half and a high half. A value that is no pair has a high half of zero.
    pub fn pair(&mut self, halves: [Value; 2]) -> Value {
        if halves[1] == ZERO {
            return halves[0];
        }
        self.pairs.push(halves);
        Value::Pair(self.pairs.len() as u32 - 1)
    }

    pub fn halves(&self, value: Value) -> [Value; 2] {
        if let Value::Pair(position) = value { self.pairs[position as usize] } else { [value, ZERO] }
    }

    pub fn wide_constant(&mut self, bits: u64) -> Value {
        self.pair(halves(bits).map(Value::Constant))
    }

    /// All 64 bits, if they are known.
    pub fn bits(&self, value: Value) -> Option<u64> {
        let [low, high] = self.halves(value);
        Some(joined([low.constant()?, high.constant()?]))
    }
}

pub fn padded(operands: &[Value]) -> [Value; 4] {
    std::array::from_fn(|position| operands.get(position).copied().unwrap_or(ZERO))
}

/// The result, if the operands are all constant.
pub fn folded(op: Alu, operands: [Value; 4]) -> Option<Value> {
    let [a, b, c, d] = operands.map(Value::constant);
    Some(Value::Constant(op.apply([a?, b?, c?, d?])))
}

impl Effect {
    pub fn views(&self) -> impl Iterator<Item = &View> {
        self.arguments
            .iter()
            .filter_map(|argument| if let Argument::Resource(view) = argument { Some(view) } else { None })
    }

    pub fn views_mut(&mut self) -> impl Iterator<Item = &mut View> {
        self.arguments
            .iter_mut()
            .filter_map(|argument| if let Argument::Resource(view) = argument { Some(view) } else { None })
    }

    /// Whether it matters only for its results.
    pub fn is_pure(&self) -> bool {
        !self.results.is_empty() && !self.opcode.is_atomic()
    }
}

impl Node {
    pub fn assign(target: Var, op: Op, operands: [Value; 4], at: Location) -> Self {
        Self::Assign(Assign { target, op, operands, modifiers: Default::default(), saturate: false, at })
    }

    pub fn copy(target: Var, value: Value, at: Location) -> Self {
        Self::assign(target, Op::Alu(Alu::Mov), padded(&[value]), at)
    }

    pub fn location(&self) -> Location {
        match *self {
            Self::Assign(Assign { at, .. }) | Self::Effect(Effect { at, .. }) | Self::Jump(_, at) => at,
            Self::Write { at, .. } | Self::Output { at, .. } => at,
            Self::If { at, .. } | Self::Loop { at, .. } | Self::Switch { at, .. } => at,
        }
    }

    pub fn blocks(&self) -> Vec<&Vec<Self>> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Loop { body, .. } => vec![body],
            Self::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Self>> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Loop { body, .. } => vec![body],
            Self::Switch { cases, .. } => cases.iter_mut().map(|case| &mut case.body).collect(),
            _ => Vec::new(),
        }
    }

    /// The values that it reads itself, apart from its blocks.
    pub fn for_each_read(&self, mut read: impl FnMut(Value)) {
        match self {
            Self::Assign(assign) => assign.operands.into_iter().for_each(read),
            Self::Write { row, value, .. } => [*row, *value].into_iter().for_each(read),
            Self::Output { value, .. } | Self::If { test: value, .. } | Self::Switch { selector: value, .. } => {
                read(*value)
            }
            Self::Effect(effect) => effect.arguments.iter().for_each(|argument| match argument {
                Argument::Values(values) => values.iter().copied().for_each(&mut read),
                Argument::Resource(view) => [view.handle, view.element].into_iter().for_each(&mut read),
                Argument::Name(_) => {}
            }),
            Self::Loop { .. } | Self::Jump(..) => {}
        }
    }

    /// The variables that it writes itself, apart from its blocks.
    pub fn targets(&self) -> impl Iterator<Item = Var> {
        let (one, several) = match self {
            Self::Assign(assign) => (Some(assign.target), &[][..]),
            Self::Effect(effect) => (None, &effect.results[..]),
            _ => (None, &[][..]),
        };
        one.into_iter().chain(several.iter().flatten().copied())
    }

    /// Whether it holds this jump, and the jump leaves it.
    pub fn is_left_by(&self, jump: Jump) -> bool {
        match (self, jump) {
            (Self::Jump(own, _), _) => *own == jump,
            (Self::Loop { .. }, Jump::Break | Jump::Continue) | (Self::Switch { .. }, Jump::Break) => false,
            _ => self.blocks().into_iter().flatten().any(|node| node.is_left_by(jump)),
        }
    }
}

/// Visits every node, outer ones first.
pub fn walk<'a>(nodes: &'a [Node], visit: &mut impl FnMut(&'a Node)) {
    for node in nodes {
        visit(node);
        node.blocks().into_iter().for_each(|block| walk(block, visit));
    }
}

/// Visits every block, inner ones first.
pub fn rewrite_blocks(nodes: &mut Vec<Node>, rewrite: &mut impl FnMut(&mut Vec<Node>)) {
    nodes.iter_mut().flat_map(Node::blocks_mut).for_each(|block| rewrite_blocks(block, rewrite));
    rewrite(nodes);
}

pub fn size(nodes: &[Node]) -> usize {
    let mut count = 0;
    walk(nodes, &mut |_| count += 1);
    count
}

/// Whether no thread runs on past the end.
pub fn never_ends(nodes: &[Node]) -> bool {
    nodes.iter().any(|node| match node {
        Node::Jump(..) => true,
        Node::If { then, otherwise, .. } => never_ends(then) && never_ends(otherwise),
        _ => false,
    })
}

/// How often each variable is written.
pub fn count_writes(code: &Code) -> Vec<u32> {
    let mut writes = vec![0; code.vars as usize];
    walk(&code.body, &mut |node| node.targets().for_each(|var| writes[var as usize] += 1));
    writes
}
