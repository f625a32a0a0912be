//! Parses PTX. Instructions are all read alike, so one that is not executed is refused only if the kernel has it.

use std::collections::HashMap;

use super::lexer::{Tokens, integer, is_word};
use super::syntax::{Function, Instruction, Module, Operand, Space, Type, Variable};
use crate::error::{Error, Result};
use crate::front::limits::{MOST_DEPTH, MOST_INSTRUCTIONS};
use crate::input::Source;
use crate::ir::build::Scalar;

const MOST_MODIFIERS: usize = 32;

struct Parser<'a> {
    tokens: Tokens<'a>,
    module: Module<'a>,
    function: Function<'a>,
    /// The module's, then each open block's. A function's are kept until its end, for its labels.
    scopes: Vec<Scope<'a>>,
    open: Vec<usize>,
    /// The scopes that were open at each instruction.
    homes: Vec<usize>,
    sources: Vec<(u32, u32)>,
    instructions: usize,
}

#[derive(Default)]
struct Scope<'a> {
    outer: usize,
    names: HashMap<&'a str, Operand<'a>>,
    /// Registers that are declared as `%r<9>`, which each get a number when they are first named.
    families: HashMap<&'a str, Scalar>,
}

pub fn parse(source: &Source) -> Result<Module<'_>> {
    let (module, function, homes, sources, instructions) = Default::default();
    let mut parser = Parser {
        tokens: Tokens::new(&source.text),
        module,
        function,
        scopes: vec![Scope::default()],
        open: vec![0],
        homes,
        sources,
        instructions,
    };
    while !parser.tokens.next.text.is_empty() {
        parser.directive().map_err(|error| source.place_on_line(error, parser.tokens.next.line))?;
    }
    Ok(parser.module)
}

impl<'a> Parser<'a> {
    fn directive(&mut self) -> Result<()> {
        let (line, is_external) = (self.tokens.next.line, self.tokens.eat(".extern"));
        match self.tokens.next.text {
            ".visible" | ".weak" | ".common" | ";" => _ = self.tokens.take(),
            ".version" | ".target" | ".address_size" | ".file" => match self.tokens.rest_of_line(line)[..] {
                [".target", target, ..] => {
                    self.module.architecture =
                        target.trim_matches(char::is_alphabetic).trim_start_matches('_').parse().unwrap_or(0)
                }
                [".address_size", "32"] => {
                    return Err(Error::new("contend does not execute PTX with 32-bit addresses"));
                }
                [".file", number, name, ..] => {
                    self.module.files.extend(number.parse().map(|number| (number, name.trim_matches('"'))))
                }
                _ => {}
            },
            ".section" => self.tokens.skip_past("}")?,
            ".pragma" | ".alias" => self.tokens.skip_past(";")?,
            ".entry" | ".func" => self.function(line)?,
            _ => self.declaration(is_external).and_then(|_| self.tokens.expect(";"))?,
        }
        Ok(())
    }

    fn open_scope(&mut self) -> Result<()> {
        self.scopes.push(Scope { outer: self.open.last().copied().unwrap_or(0), ..Scope::default() });
        self.open.push(self.scopes.len() - 1);
        if self.open.len() > MOST_DEPTH {
            Err(Error::new(format!("blocks nest more than {MOST_DEPTH} deep")))
        } else {
            Ok(())
        }
    }

    fn scope(&mut self) -> &mut Scope<'a> {
        &mut self.scopes[self.open.last().copied().unwrap_or(0)]
    }

    fn function(&mut self, line: u32) -> Result<()> {
        self.function = Function { line, is_kernel: self.tokens.take() == ".entry", ..Function::default() };
        self.sources.clear();
        self.open_scope()?;
        self.function.results = self.parameters()?;
        self.function.name = self.tokens.word()?.to_owned();
        self.function.parameters = self.parameters()?;
        while !["{", ";", ""].contains(&self.tokens.next.text) {
            if self.tokens.take() == ".reqntid" {
                let sides = self.list(|parser| parser.tokens.count())?;
                self.function.required_threads = Some([0, 1, 2].map(|side| sides.get(side).copied().unwrap_or(1)));
            }
        }
        if !self.tokens.eat(";") {
            self.tokens.expect("{")?;
            while self.open.len() > 1 {
                self.statement()?;
            }
            self.resolve_labels();
            self.module.functions.push(std::mem::take(&mut self.function));
        }
        self.open.truncate(1);
        self.scopes.truncate(1);
        Ok(())
    }

    fn parameters(&mut self) -> Result<Vec<usize>> {
        if !self.tokens.eat("(") || self.tokens.eat(")") {
            return Ok(Vec::new());
        }
        let parameters = self.list(|parser| parser.declaration(false))?;
        self.tokens.expect(")").map(|()| parameters)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.tokens.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Returns the variable's number.
    fn declaration(&mut self, is_external: bool) -> Result<usize> {
        let space = self
            .tokens
            .next
            .text
            .strip_prefix('.')
            .and_then(Space::named)
            .ok_or_else(|| self.tokens.unexpected("a declaration"))?;
        let (mut ty, mut elements, mut alignment, mut is_pointer) = (Type::bits(64), 1u32, 1, false);
        let mut is_untyped = false;
        while self.tokens.next.text.starts_with('.') {
            for word in self.tokens.take().split('.') {
                match word {
                    // A pointer's alignment is that of what it points at.
                    "align" => {
                        alignment = Some(self.tokens.count()?).filter(|_| !is_pointer).unwrap_or(1).clamp(1, 1024)
                    }
                    "v2" | "v4" => elements = if word == "v2" { 2 } else { 4 },
                    "ptr" => is_pointer = true,
                    "attribute" => self.tokens.skip_past(")")?,
                    _ if let Some(named) = Type::named(word) => (ty, is_untyped) = (named, word.starts_with('b')),
                    _ => {}
                }
            }
        }
        let (name, is_array) = (self.tokens.word()?, self.tokens.next.text == "[");
        while self.tokens.eat("[") {
            elements = elements.saturating_mul(if self.tokens.next.text == "]" { 0 } else { self.tokens.count()? });
            self.tokens.expect("]")?;
        }
        let mut initial = Vec::new();
        if self.tokens.eat("=") {
            self.operand(0)?
                .visit(&mut |part| initial.extend((!matches!(part, Operand::List(_))).then(|| part.clone())));
        }
        let (bytes, number) =
            (elements.max(initial.len() as u32).saturating_mul(ty.scalar.bytes()), self.module.variables.len());
        let alignment = alignment.max(ty.scalar.bytes());
        self.module.variables.push(Variable {
            name,
            space,
            ty,
            bytes,
            alignment,
            is_array,
            is_external,
            is_pointer,
            is_untyped,
            initial,
        });
        self.scope().names.insert(name, Operand::Variable(number));
        Ok(number)
    }

    fn statement(&mut self) -> Result<()> {
        let line = self.tokens.next.line;
        match self.tokens.next.text {
            "{" => self.open_scope().map(|()| _ = self.tokens.take()),
            "}" => {
                self.open.pop();
                self.tokens.expect("}")
            }
            ";" => self.tokens.expect(";"),
            ".pragma" | ".callprototype" | ".calltargets" => self.tokens.skip_past(";"),
            ".loc" => {
                self.location(line);
                Ok(())
            }
            text if text.starts_with(".reg") => self.registers(),
            text if text.starts_with('.') && text != ".branchtargets" => {
                self.declaration(false).and_then(|_| self.tokens.expect(";"))
            }
            _ => self.instruction(line),
        }
    }

    /// `.loc FILE LINE COLUMN`, and perhaps `inlined_at` with the same again.
    fn location(&mut self, line: u32) {
        let words = self.tokens.rest_of_line(line);
        let place = |at: usize| Some((words.get(at + 1)?.parse().ok()?, words.get(at + 2)?.parse().ok()?));
        let caller = words.iter().position(|&word| word == "inlined_at").and_then(place);
        let known = caller.and_then(|caller| self.sources.iter().position(|&source| source == caller));
        let callers = known.map_or_else(|| Vec::from_iter(caller), |known| self.sources[known..].to_vec());
        self.sources = place(0).into_iter().chain(callers).take(MOST_DEPTH).collect();
    }

    /// Registers of a type that is not executed get no number, so the instructions that name them are refused.
    fn registers(&mut self) -> Result<()> {
        let mut words = Vec::new();
        while self.tokens.next.text.starts_with('.') {
            words.extend(self.tokens.take().split('.'));
        }
        let ty = words
            .iter()
            .find_map(|word| Type::named(word))
            .filter(|_| !words.contains(&"v2") && !words.contains(&"v4"));
        let scalar = ty.map(|ty| if ty.scalar.is_float() { Scalar::Int(ty.scalar.bits()) } else { ty.scalar });
        self.list(|parser| {
            let (name, is_family) = (parser.tokens.word()?, parser.tokens.eat("<"));
            match scalar {
                Some(scalar) if is_family => _ = parser.scope().families.insert(name, scalar),
                Some(scalar) => _ = parser.add_register(parser.open.len() - 1, name, scalar),
                None => {}
            }
            if is_family { parser.tokens.skip_past(">") } else { Ok(()) }
        })?;
        self.tokens.expect(";")
    }

    fn add_register(&mut self, depth: usize, name: &'a str, scalar: Scalar) -> Operand<'a> {
        self.function.registers.push(scalar);
        let register = Operand::Register(self.function.registers.len() - 1);
        self.scopes[self.open[depth]].names.insert(name, register.clone());
        register
    }

    fn instruction(&mut self, line: u32) -> Result<()> {
        let guard = self.tokens.eat("@").then(|| self.operand(0)).transpose()?;
        let spelling = self.tokens.word()?;
        if self.tokens.eat(":") {
            let label = Operand::Label(self.function.labels.len());
            self.function.labels.push(self.function.instructions.len());
            self.scope().names.insert(spelling, label);
            return Ok(());
        }
        let operands = if self.tokens.next.text == ";" { Vec::new() } else { self.list(|parser| parser.operand(0))? };
        self.tokens.expect(";")?;
        let mut words = spelling.trim_start_matches('.').split('.');
        let (name, modifiers) = (words.next().unwrap_or_default(), Vec::from_iter(words));
        self.instructions += 1;
        if modifiers.len() > MOST_MODIFIERS || self.instructions > MOST_INSTRUCTIONS {
            return Err(Error::new(format!(
                "there are over {MOST_INSTRUCTIONS} instructions, or one has over {MOST_MODIFIERS} modifiers"
            )));
        }
        let (heeded, sources) = (Default::default(), self.sources.clone());
        self.function.instructions.push(Instruction {
            spelling,
            name,
            modifiers,
            heeded,
            guard,
            operands,
            line,
            sources,
        });
        self.homes.push(self.open[self.open.len() - 1]);
        Ok(())
    }

    fn operand(&mut self, depth: usize) -> Result<Operand<'a>> {
        if depth > MOST_DEPTH {
            return Err(Error::new(format!("an operand nests more than {MOST_DEPTH} deep")));
        }
        let closer = [("{", "}"), ("(", ")"), ("[", "]")]
            .into_iter()
            .find(|(opener, _)| self.tokens.eat(opener))
            .map(|pair| pair.1);
        let first = match closer {
            Some(closer) if self.tokens.eat(closer) => Operand::List(Vec::new()),
            Some(closer) => {
                let mut items = self.list(|parser| parser.operand(depth + 1))?;
                self.tokens.expect(closer)?;
                if closer == "]" && items.len() == 1 { items.remove(0) } else { Operand::List(items) }
            }
            None if self.tokens.eat("!") => Operand::Not(Box::new(self.operand(depth + 1)?)),
            None => self.single()?,
        };
        Ok(match self.tokens.next.text {
            "+" | "-" => {
                self.tokens.eat("+");
                let Operand::Integer(offset) = self.single()? else { return Err(self.tokens.unexpected("an offset")) };
                Operand::Sum(Box::new(first), offset)
            }
            "|" => self.tokens.expect("|").and_then(|()| Ok(Operand::List(vec![first, self.single()?])))?,
            // An initial value such as `generic(name)`.
            "(" if depth > 0 || self.open.len() == 1 => Operand::List(vec![first, self.operand(depth + 1)?]),
            _ => first,
        })
    }

    fn single(&mut self) -> Result<Operand<'a>> {
        let is_negative = self.tokens.eat("-");
        let text = if is_word(self.tokens.next.text) {
            self.tokens.take()
        } else {
            return Err(self.tokens.unexpected("an operand"));
        };
        let bits = |prefixes: [&str; 2]| {
            prefixes.into_iter().find_map(|prefix| u64::from_str_radix(text.strip_prefix(prefix)?, 16).ok())
        };
        let sign = if is_negative { -1.0 } else { 1.0 };
        Ok(match (bits(["0f", "0F"]), bits(["0d", "0D"]), integer(text)) {
            (Some(single), ..) => Operand::Single(single as u32 ^ u32::from(is_negative) << 31),
            (_, Some(double), _) => Operand::Double(sign * f64::from_bits(double)),
            (.., Some(whole)) => Operand::Integer(if is_negative { whole.wrapping_neg() } else { whole }),
            _ if text.starts_with(|first: char| first.is_ascii_digit()) => {
                Operand::Double(sign * text.parse::<f64>().map_err(|_| Error::new(format!("`{text}` is no number")))?)
            }
            _ => self.named(text),
        })
    }

    fn named(&mut self, name: &'a str) -> Operand<'a> {
        let family = name.trim_end_matches(|last: char| last.is_ascii_digit());
        for depth in (0..self.open.len()).rev() {
            let scope = &self.scopes[self.open[depth]];
            match (scope.names.get(name), scope.families.get(family)) {
                (Some(Operand::Label(_)), _) | (None, None) => {}
                (Some(known), _) => return known.clone(),
                (None, Some(&scalar)) => return self.add_register(depth, name, scalar),
            }
        }
        Operand::Name(name)
    }

    /// A label may stand after the branches to it.
    fn resolve_labels(&mut self) {
        for (instruction, home) in self.function.instructions.iter_mut().zip(self.homes.drain(..)) {
            for operand in &mut instruction.operands {
                let Operand::Name(name) = *operand else { continue };
                let mut around =
                    std::iter::successors(Some(home), |&scope| (scope > 0).then_some(self.scopes[scope].outer));
                if let Some(label @ Operand::Label(_)) = around.find_map(|scope| self.scopes[scope].names.get(name)) {
                    *operand = label.clone();
                }
            }
        }
    }
}
