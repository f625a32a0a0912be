//! A module's instructions, with its names and decorations at hand.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use spirv::{Decoration, Op};

use crate::error::{Error, Result};
use crate::front::finish::{damaged, unsupported};
use crate::front::limits::MOST_INSTRUCTIONS;

const HEADER_WORDS: usize = 5;

#[derive(Clone, Copy)]
pub struct Instruction<'a> {
    pub op: Op,
    pub words: &'a [u32],
    /// Its line in the module's listing.
    pub line: usize,
}

/// An id, or a member of a struct.
pub type Subject = (u32, Option<u32>);

pub struct Module<'a> {
    pub instructions: Vec<Instruction<'a>>,
    /// The instructions ahead of the first function.
    pub declarations: usize,
    /// The positions of each function's instructions.
    pub functions: HashMap<u32, Range<usize>>,
    names: HashMap<Subject, String>,
    decorations: HashMap<(Subject, Decoration), u32>,
}

impl<'a> Instruction<'a> {
    /// Zero, which is no id, if it has no such operand.
    pub fn word(&self, position: usize) -> u32 {
        self.words.get(position).copied().unwrap_or(0)
    }

    pub fn from(&self, position: usize) -> &'a [u32] {
        self.words.get(position..).unwrap_or_default()
    }

    pub fn text(&self, position: usize) -> String {
        let bytes: Vec<u8> =
            self.from(position).iter().flat_map(|word| word.to_le_bytes()).take_while(|&byte| byte != 0).collect();
        String::from_utf8_lossy(&bytes).into_owned()
    }

    pub fn refusal(&self) -> Error {
        unsupported(format_args!("`Op{:?}`", self.op))
    }
}

impl<'a> Module<'a> {
    pub fn parse(words: &'a [u32]) -> Result<Self> {
        let (mut rest, mut instructions) =
            (words.get(HEADER_WORDS..).ok_or_else(|| damaged("it is cut short"))?, Vec::new());
        if words[1] > 0x0001_0600 {
            return Err(unsupported(format_args!("SPIR-V {}.{}", words[1] >> 16 & 255, words[1] >> 8 & 255)));
        }
        while let Some(head) = rest.first() {
            let (count, code) = ((head >> 16) as usize, head & 0xffff);
            let words = rest.get(1..count).ok_or_else(|| damaged("an instruction is cut short"))?;
            let op = Op::from_u32(code)
                .ok_or_else(|| unsupported(format_args!("the instruction with the number {code}")))?;
            if instructions.len() == MOST_INSTRUCTIONS {
                return Err(Error::new(format!("it has more than {MOST_INSTRUCTIONS} instructions")));
            }
            instructions.push(Instruction { op, words, line: instructions.len() + 1 });
            rest = &rest[count..];
        }
        let declarations =
            instructions.iter().position(|instruction| instruction.op == Op::Function).unwrap_or(instructions.len());
        let (functions, names, decorations) = Default::default();
        let mut module = Self { instructions, declarations, functions, names, decorations };
        module.index();
        Ok(module)
    }

    fn index(&mut self) {
        let mut function = (0, 0);
        for (position, instruction) in self.instructions.iter().enumerate() {
            let (id, is_member) = (instruction.word(0), matches!(instruction.op, Op::MemberName | Op::MemberDecorate));
            let (subject, next) = ((id, is_member.then(|| instruction.word(1))), 1 + usize::from(is_member));
            match instruction.op {
                Op::Name | Op::MemberName => drop(self.names.insert(subject, instruction.text(next))),
                Op::Decorate | Op::MemberDecorate
                    if let Some(decoration) = Decoration::from_u32(instruction.word(next)) =>
                {
                    self.decorations.insert((subject, decoration), instruction.word(next + 1));
                }
                Op::Function => function = (instruction.word(1), position),
                Op::FunctionEnd => drop(self.functions.insert(function.0, function.1..position)),
                _ => {}
            }
        }
    }

    pub fn all(&self, op: Op) -> impl Iterator<Item = &Instruction<'a>> {
        self.instructions[..self.declarations].iter().filter(move |instruction| instruction.op == op)
    }

    pub fn name(&self, subject: Subject) -> Option<&str> {
        self.names.get(&subject).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// Its first operand, or 0 if it takes none.
    pub fn decoration(&self, subject: Subject, decoration: Decoration) -> Option<u32> {
        self.decorations.get(&(subject, decoration)).copied()
    }

    pub fn is_coherent(&self, subject: Subject) -> bool {
        [Decoration::Coherent, Decoration::Volatile]
            .iter()
            .any(|&decoration| self.decoration(subject, decoration).is_some())
    }

    /// A line for each instruction, which stands for the source where there is no debug information.
    pub fn listing(&self) -> String {
        let mut text = String::new();
        for Instruction { op, words, .. } in &self.instructions {
            let _ = write!(text, "Op{op:?}");
            words.iter().take(12).for_each(|word| _ = write!(text, " {word}"));
            text.push('\n');
        }
        text
    }
}
