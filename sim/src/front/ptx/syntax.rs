//! A module of PTX, with its names resolved.

use std::cell::Cell;
use std::collections::HashMap;

use crate::ir::build::Scalar;

#[derive(Default)]
pub struct Module<'a> {
    /// As in `sm_75`.
    pub architecture: u32,
    pub files: HashMap<u32, &'a str>,
    pub functions: Vec<Function<'a>>,
    /// Those of the functions too, and their parameters.
    pub variables: Vec<Variable<'a>>,
}

#[derive(Default)]
pub struct Function<'a> {
    pub name: String,
    pub line: u32,
    pub is_kernel: bool,
    pub required_threads: Option<[u32; 3]>,
    /// These two are among the module's variables.
    pub parameters: Vec<usize>,
    pub results: Vec<usize>,
    pub registers: Vec<Scalar>,
    pub instructions: Vec<Instruction<'a>>,
    /// The position of the instruction that each label stands before.
    pub labels: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Global,
    Constant,
    Shared,
    Local,
    Parameter,
}

pub struct Variable<'a> {
    pub name: &'a str,
    pub space: Space,
    pub ty: Type,
    pub bytes: u32,
    pub alignment: u32,
    pub is_array: bool,
    pub is_external: bool,
    /// A parameter that is declared to be a pointer.
    pub is_pointer: bool,
    /// Its type gives only a width, as `.b32` does.
    pub is_untyped: bool,
    pub initial: Vec<Operand<'a>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Type {
    pub scalar: Scalar,
    pub is_signed: bool,
}

pub struct Instruction<'a> {
    /// As written, with its modifiers.
    pub spelling: &'a str,
    pub name: &'a str,
    pub modifiers: Vec<&'a str>,
    /// A bit for each modifier that has been heeded. One that has not is refused.
    pub heeded: Cell<u32>,
    pub guard: Option<Operand<'a>>,
    pub operands: Vec<Operand<'a>>,
    pub line: u32,
    /// The number of its source file, and its line there; then the same for each call that it is inlined in.
    pub sources: Vec<(u32, u32)>,
}

#[derive(Debug, Clone)]
pub enum Operand<'a> {
    Register(usize),
    Integer(u64),
    /// A float's bits, if it is written as those of a 32-bit one.
    Single(u32),
    Double(f64),
    Variable(usize),
    Label(usize),
    /// A function, a special register, or `_`.
    Name(&'a str),
    Not(Box<Self>),
    /// With an offset, and in brackets or not.
    Sum(Box<Self>, u64),
    /// In braces, in round brackets, or `a|b`.
    List(Vec<Self>),
}

impl Space {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "global" => Self::Global,
            "const" => Self::Constant,
            "shared" | "shared::cta" => Self::Shared,
            "local" => Self::Local,
            "param" | "param::entry" | "param::func" => Self::Parameter,
            _ => return None,
        })
    }
}

impl Type {
    pub const WORD: Self = Self::bits(32);
    pub const TRUTH: Self = Self { scalar: Scalar::Bool, is_signed: false };

    pub const fn bits(bits: u32) -> Self {
        Self { scalar: Scalar::Int(bits), is_signed: false }
    }

    pub fn named(name: &str) -> Option<Self> {
        let (letter, bits) = if name == "pred" { ("b", "1") } else { name.split_at_checked(1)? };
        let scalar = Scalar::new(letter == "f", bits.parse().ok()?)?;
        ["b", "u", "s", "f"].contains(&letter).then_some(Self { scalar, is_signed: letter == "s" })
    }
}

impl<'a> Instruction<'a> {
    /// The first modifier that means something to `meaning` and has not been heeded, which it now is.
    pub fn take<T>(&self, meaning: impl Fn(&'a str) -> Option<T>) -> Option<T> {
        let mut fresh = self.modifiers.iter().enumerate().filter(|(at, _)| self.heeded.get() >> at & 1 == 0);
        let (at, found) = fresh.find_map(|(at, modifier)| Some((at, meaning(modifier)?)))?;
        self.heeded.set(self.heeded.get() | 1 << at);
        Some(found)
    }

    pub fn has(&self, wanted: &str) -> bool {
        self.choice(&[wanted]).is_some()
    }

    /// The position among these of a modifier that it has.
    pub fn choice(&self, choices: &[&str]) -> Option<usize> {
        self.take(|modifier| choices.iter().position(|choice| *choice == modifier))
    }

    /// A missing one is `_`.
    pub fn at(&self, position: usize) -> &Operand<'a> {
        self.operands.get(position).unwrap_or(&Operand::Name("_"))
    }
}

impl Operand<'_> {
    /// Itself, unless it is a list.
    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// It and all that is in it.
    pub fn visit(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Not(inner) | Self::Sum(inner, _) => inner.visit(visit),
            Self::List(items) => items.iter().for_each(|item| item.visit(visit)),
            _ => {}
        }
    }
}
