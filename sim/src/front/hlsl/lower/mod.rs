//! Checks types and lowers the entry point to [`Code`], expanding each call in place.
//!
//! Only what the entry point reaches is looked at, so a header may hold anything that parses.

mod argument;
mod atomics;
mod bits;
mod buffers;
mod calls;
mod constant_buffers;
mod convert;
mod entry;
mod expressions;
mod globals;
mod inline_spirv;
mod intrinsics;
mod linear_algebra;
mod memory;
mod names;
mod operators;
mod overloads;
mod place;
mod resolve;
mod resources;
mod returns;
mod scalars;
mod select;
mod statements;
mod statics;
mod structs;
mod templates;
mod textures;
mod waves;

use std::collections::HashMap;
use std::rc::Rc;

pub use self::constant_buffers::is_constant;
use self::names::{Instances, Names};
use self::place::Place;
pub use self::resolve::IN_CAPITALS;
use super::span::{Sources, Span};
use super::syntax::{Function, Module, Name, Variable};
use super::types::{Bindings, Struct, Type};
use crate::error::{Error, Result, Warning};
use crate::ir::{Argument, Code, Effect, Node, Op, Value, Var, View, folded, padded, wide};
use crate::sm5::{Alu, Detail, Opcode, Program};

const MAX_NODES: usize = 1_000_000;
/// Expressions, statements, calls and types within one another.
const MAX_DEPTH: usize = 3000;

/// A value of any type, as its scalars in the order of an initialiser.
#[derive(Debug, Clone)]
pub struct Typed {
    pub ty: Type,
    pub parts: Vec<Value>,
}

impl Typed {
    const VOID: Self = Self { ty: Type::Void, parts: Vec::new() };

    fn one(ty: Type, value: Value) -> Self {
        Self { ty, parts: vec![value] }
    }
}

pub struct Input<'a> {
    pub module: &'a Module,
    /// The intrinsics that are written in HLSL.
    pub library: &'a Module,
    pub sources: &'a Sources,
    pub has_16_bit_types: bool,
}

struct Lowerer<'a> {
    module: &'a Module,
    names: &'a Names<'a>,
    has_16_bit_types: bool,
    library: &'a Module,
    sources: &'a Sources,
    program: &'a mut Program,
    code: Code,
    /// The block that is being written, and the code that runs first to initialise static variables.
    out: Vec<Node>,
    prologue: Vec<Node>,
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    globals: HashMap<usize, Place>,
    statics: Instances<*const Variable, Place>,
    types: Instances<Name, Type>,
    /// The handle of each way in which the descriptor heap is used.
    heap_views: Vec<(Type, u32)>,
    /// The literals that a test picks at run time: the test, and each value.
    chosen_literals: HashMap<Value, [Value; 3]>,
    /// No static variable has a number from here on.
    static_vars_end: Var,
    render_targets: u32,
    input_registers: u32,
    span: Span,
    work: usize,
    depth: usize,
}

/// A function that is being expanded.
#[derive(Default)]
struct Frame<'a> {
    function: Option<&'a Function>,
    /// The namespace or struct in which names are looked up first.
    scope: Name,
    blocks: Vec<HashMap<Name, Place>>,
    bindings: Bindings,
    /// The struct whose member this code is.
    owner: Option<Rc<Struct>>,
    this: Option<Place>,
    result: Option<Place>,
    /// For each open loop, what a `continue` must do first; `None` for a switch.
    constructs: Vec<Option<Vec<Node>>>,
    /// It is an intrinsic, whose code counts as its caller's line.
    is_library: bool,
    /// As in a [`Location`](crate::sm5::Location).
    call: u32,
}

pub fn lower(
    Input { module, library, sources, has_16_bit_types }: Input<'_>,
    entry: &str,
    program: &mut Program,
) -> Result<Code> {
    let mut lowerer = Lowerer {
        module,
        names: &Names::of(module),
        has_16_bit_types,
        library,
        sources,
        program,
        code: Code::default(),
        out: Vec::new(),
        prologue: Vec::new(),
        frame: Frame::default(),
        callers: Vec::new(),
        globals: HashMap::new(),
        statics: Instances::default(),
        types: Instances::default(),
        heap_views: Vec::new(),
        chosen_literals: HashMap::new(),
        static_vars_end: 0,
        render_targets: 0,
        input_registers: 0,
        span: Span::default(),
        work: 0,
        depth: 0,
    };
    lowerer.entry_point(entry)?;
    Ok(lowerer.code)
}

impl<'a> Lowerer<'a> {
    /// Does something on behalf of a piece of source, which gets the blame for its errors and its instructions.
    fn at<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let span = if self.frame.is_library { self.span } else { span };
        let outer = std::mem::replace(&mut self.span, span);
        self.depth += 1;
        let result = match self.depth {
            MAX_DEPTH => Err(Error::new(format!("calls and expressions nest more than {MAX_DEPTH} deep"))),
            _ => self.spend(1).and_then(|()| work(self)),
        };
        (self.span, self.depth) = (outer, self.depth - 1);
        result.map_err(|error| self.sources.place(error, span))
    }

    fn spend(&mut self, nodes: usize) -> Result<()> {
        self.work += nodes;
        if self.work > MAX_NODES {
            return Err(Error::new(format!(
                "the shader comes to more than {MAX_NODES} operations once its calls are expanded"
            ))
            .help("use loops where it repeats itself, and do not copy large arrays"));
        }
        Ok(())
    }

    fn inside<T>(&mut self, frame: Frame<'a>, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        let result = work(self);
        self.frame = self.callers.pop().expect("it was pushed above");
        result
    }

    /// Returns what some work writes, in place of adding it to the current block.
    fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(Vec<Node>, T)> {
        let outer = std::mem::take(&mut self.out);
        let result = work(self);
        let nodes = std::mem::replace(&mut self.out, outer);
        Ok((nodes, result?))
    }

    fn location(&self) -> crate::sm5::Location {
        crate::sm5::Location { call: self.frame.call, ..self.sources.location(self.span) }
    }

    fn warn(&mut self, warning: Error) {
        self.program.warnings.push(Warning(self.sources.place(warning, self.span)));
    }

    fn is_model_6(&self) -> bool {
        self.program.profile.major >= 6
    }

    fn needs_model_6(&self, what: &str) -> Result<()> {
        match self.is_model_6() {
            true => Ok(()),
            false => Err(Error::new(format!("{what} needs Shader Model 6")).help("use a profile such as cs_6_6")),
        }
    }

    fn push(&mut self, node: Node) {
        self.work += 1;
        self.out.push(node);
    }

    fn compute(&mut self, op: Op, operands: &[Value]) -> Value {
        let target = self.code.var();
        self.push(Node::assign(target, op, padded(operands), self.location()));
        Value::Var(target)
    }

    fn alu(&mut self, op: Alu, operands: &[Value]) -> Value {
        folded(op, padded(operands)).unwrap_or_else(|| self.compute(Op::Alu(op), operands))
    }

    fn wide(&mut self) -> wide::Writer<impl FnMut(Alu, &[Value]) -> Value> {
        wide::Writer(|op, operands: &[Value]| self.alu(op, operands))
    }

    /// A resource as an instruction's argument.
    fn view(&self, resource: Value, component: Option<usize>) -> Argument {
        let [handle, element] = self.code.halves(resource);
        Argument::Resource(View { handle, element, component })
    }

    /// One operation on each component in turn, which lets them become one instruction. A single value serves all.
    fn each(&mut self, op: Alu, operands: &[&[Value]]) -> Vec<Value> {
        let count = operands.iter().map(|parts| parts.len()).max().unwrap_or(0);
        (0..count)
            .map(|at| self.alu(op, &operands.iter().map(|parts| parts[at % parts.len()]).collect::<Vec<_>>()))
            .collect()
    }

    /// An instruction that is not arithmetic, and its results.
    fn effect(&mut self, opcode: Opcode, detail: Detail, arguments: Vec<Argument>, results: usize) -> Vec<Value> {
        let vars: Vec<_> = (0..results).map(|_| self.code.var()).collect();
        let results = vars.iter().copied().map(Some).collect();
        self.push(Node::Effect(Effect { opcode, detail, results, arguments, at: self.location() }));
        vars.into_iter().map(Value::Var).collect()
    }
}
