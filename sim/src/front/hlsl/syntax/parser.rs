//! The parser's state, its tokens, and the names of types.

use std::collections::{HashMap, HashSet};

use super::{BuiltInType, Module, Name, Qualifiers, TypeName, built_in_type, split_name};
use crate::error::{Error, Result};
use crate::front::hlsl::span::{Sources, Span};
use crate::front::hlsl::token::{Kind, Token};
use crate::sm5::Format;

/// Brackets, blocks, and operators in a row all count.
const MAX_DEPTH: usize = 1000;

/// Qualifiers that make no difference to what is simulated.
const WITHOUT_EFFECT: [&str; 12] = [
    "extern",
    "shared",
    "volatile",
    "precise",
    "inline",
    "export",
    "nointerpolation",
    "noperspective",
    "centroid",
    "lineadj",
    "triangleadj",
    "reordercoherent",
];
/// The same, but these may be names too.
const CONTEXTUAL: [&str; 5] = ["linear", "sample", "point", "line", "triangle"];

pub struct Parser {
    tokens: Vec<Token>,
    pub position: usize,
    /// The first `>` of the current `>>` has been taken.
    pub is_half_closed: bool,
    /// A `>` ends the expression, since that is a template's argument.
    pub is_in_angles: bool,
    pub is_in_a_function: bool,
    pub depth: usize,
    /// Where `#pragma pack_matrix` changes, and to what.
    packings: Vec<(usize, bool)>,
    pub module: Module,
    /// The namespace or struct that is being declared.
    pub scope: Name,
    /// The last parts of the names of user types, and of templates.
    pub type_names: HashSet<Name>,
    pub template_names: HashSet<Name>,
    /// For each open block, the names that it declares: a type by its unique name, and a variable as `None`.
    pub locals: Vec<HashMap<Name, Option<Name>>>,
}

/// `types` are names of types that are declared nowhere.
pub fn parse(all_tokens: Vec<Token>, types: &[&str], sources: &Sources) -> Result<Module> {
    let (mut tokens, mut packings) = (Vec::with_capacity(all_tokens.len()), Vec::new());
    for token in all_tokens {
        match token.kind {
            Kind::Packing { row_major } => packings.push((tokens.len(), row_major)),
            _ => tokens.push(token),
        }
    }
    if let Some(last) = tokens.last().filter(|last| last.kind != Kind::End) {
        tokens.push(last.replaced(Kind::End, ""));
    }
    let mut parser = Parser {
        tokens,
        position: 0,
        is_half_closed: false,
        is_in_angles: false,
        is_in_a_function: false,
        depth: 0,
        packings,
        module: Module::default(),
        scope: "".into(),
        type_names: types.iter().map(|&name| name.into()).collect(),
        template_names: HashSet::new(),
        locals: Vec::new(),
    };
    while parser.peek().kind != Kind::End {
        parser.item_or_pass_over().map_err(|error| sources.place(error, parser.peek().span))?;
    }
    Ok(parser.module)
}

impl Parser {
    pub fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub fn advance(&mut self) -> Token {
        let token = self.peek().clone();
        self.position += 1;
        token
    }

    /// From `start` to the last token that was taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.clamp(1, self.tokens.len()) - 1].span)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        match self.peek() {
            token if token.kind == Kind::End => Error::new(format!("expected {wanted}, but the file ends")),
            token if token.starts_line && wanted == "`;`" => {
                Error::new(format!("expected `;` before `{}`", token.text)).help("add it at the end of the line before")
            }
            token => Error::new(format!("expected {wanted}, found `{}`", token.text)),
        }
    }

    pub fn word(&mut self) -> Result<Name> {
        if self.peek().kind == Kind::Word { Ok(self.advance().text) } else { Err(self.unexpected("a name")) }
    }

    /// A name with its namespaces.
    pub fn path(&mut self) -> Result<Name> {
        let mut path = if self.eat("::") { format!("::{}", self.word()?).into() } else { self.word()? };
        while self.peek().is("::") && !self.ahead(1).is("operator") {
            self.advance();
            self.eat("template");
            path = format!("{path}::{}", self.word()?).into();
        }
        Ok(path)
    }

    pub fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::new(format!("the code nests more than {MAX_DEPTH} deep"))
                .help("split it into several statements"));
        }
        Ok(())
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        self.descend()?;
        let result = parse(self)?;
        self.depth = depth;
        Ok(result)
    }

    /// Items with commas between them, up to a closing bracket. A last comma is allowed.
    pub fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && !self.peek().is(close) {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    /// Passes everything up to the first `open` and the `close` that matches it.
    pub fn skip_brackets(&mut self, open: &str, close: &str) -> Result<()> {
        let mut depth = 0;
        loop {
            if self.peek().kind == Kind::End {
                return Err(self.unexpected(&format!("`{close}`")));
            }
            let token = self.advance();
            depth += i32::from(token.is(open)) - i32::from(token.is(close));
            if depth <= 0 && token.is(close) {
                return Ok(());
            }
        }
    }

    pub fn local(&self, name: &str) -> Option<&Option<Name>> {
        self.locals.iter().rev().find_map(|block| block.get(name))
    }

    fn is_qualifier(&self, distance: usize) -> bool {
        let word = &*self.ahead(distance).text;
        let changes_meaning = matches!(
            word,
            "static"
                | "const"
                | "uniform"
                | "groupshared"
                | "globallycoherent"
                | "in"
                | "out"
                | "inout"
                | "row_major"
                | "column_major"
                | "unorm"
                | "snorm"
        );
        changes_meaning
            || WITHOUT_EFFECT.contains(&word)
            || (CONTEXTUAL.contains(&word) && self.ahead(distance + 1).kind == Kind::Word)
    }

    /// If a type's name starts so far ahead, how far ahead it ends; template arguments are not included.
    pub fn type_ahead(&self, distance: usize) -> Option<usize> {
        let mut last = distance + usize::from(self.ahead(distance).is("::"));
        while self.ahead(last + 1).is("::") && self.ahead(last + 2).kind == Kind::Word {
            last += 2;
        }
        let name = &self.ahead(last).text;
        let is_type = match self.local(name).filter(|_| last == distance) {
            Some(meaning) => meaning.is_some(),
            None => self.type_names.contains(name) || built_in_type(name).is_some() || **name == *"unsigned",
        };
        is_type.then_some(last + 1)
    }

    pub fn starts_type(&self, distance: usize) -> bool {
        self.is_qualifier(distance) || self.ahead(distance).is("typename") || self.type_ahead(distance).is_some()
    }

    /// Whether a statement that starts here declares something.
    pub fn starts_declaration(&mut self) -> bool {
        let two_words = self.peek().kind == Kind::Word && self.ahead(1).kind == Kind::Word;
        self.is_qualifier(0)
            || two_words
            || self.peek().is("struct")
            || self.peek().is("enum")
            || (self.type_ahead(0).is_some() && self.after_type().is_some_and(|next| next.kind == Kind::Word))
    }

    /// The token that follows the type which starts here, if one does. Nothing is taken.
    pub fn after_type(&mut self) -> Option<Token> {
        let before = (self.position, self.is_half_closed, self.is_in_angles, self.depth);
        let next = self.nested(Self::qualified_type).ok().map(|_| self.peek().clone());
        (self.position, self.is_half_closed, self.is_in_angles, self.depth) = before;
        next
    }

    /// Qualifiers and a type, which may be a struct or an enum that is declared on the spot.
    pub fn qualified_type(&mut self) -> Result<(Qualifiers, TypeName)> {
        let row_major_by_default =
            self.packings.iter().rfind(|packing| packing.0 <= self.position).is_some_and(|packing| packing.1);
        let span = self.peek().span;
        let mut name = TypeName { row_major_by_default, ..TypeName::plain("".into(), span) };
        let mut qualifiers = Qualifiers::default();
        self.qualifiers(&mut qualifiers, &mut name);
        let is_said_to_be_a_type = self.eat("typename");
        name.span = self.peek().span;
        name.path = match &*self.peek().text.clone() {
            "struct" | "class" => self.nested(|parser| parser.structure(None))?,
            "enum" => self.enumeration()?,
            "unsigned" => {
                self.advance();
                if self.peek().text.starts_with("int") && self.type_ahead(0).is_some() {
                    format!("u{}", self.word()?)
                } else {
                    "uint".into()
                }
                .into()
            }
            _ if self.peek().kind == Kind::Word || self.peek().is("::") => {
                let path = self.path()?;
                self.local(&path).cloned().flatten().unwrap_or(path)
            }
            _ => return Err(self.unexpected("a type")),
        };
        loop {
            let takes_arguments = !matches!(built_in_type(&name.path), None | Some(BuiltInType::Numeric(..)))
                || self.template_names.contains(split_name(&name.path).1)
                || ["VECTOR", "MATRIX"].contains(&&*name.path);
            if !(takes_arguments && self.peek().is("<")) {
                break;
            }
            name.arguments = self.type_arguments()?;
            if !(self.peek().is("::") && (is_said_to_be_a_type || self.type_ahead(1).is_some())) {
                break;
            }
            self.advance();
            self.eat("template");
            let owner = Box::new(TypeName { span: self.since(name.span), ..name.clone() });
            name = TypeName { owner: Some(owner), path: self.path()?, arguments: Vec::new(), ..name };
        }
        name.span = self.since(name.span);
        if self.peek().is("const") {
            self.qualifiers(&mut qualifiers, &mut name);
        }
        Ok((qualifiers, name))
    }

    fn qualifiers(&mut self, qualifiers: &mut Qualifiers, name: &mut TypeName) {
        while self.is_qualifier(0) {
            match &*self.advance().text {
                "static" => qualifiers.is_static = true,
                "const" => qualifiers.is_const = true,
                "uniform" => qualifiers.is_uniform = true,
                "groupshared" => qualifiers.is_shared = true,
                "globallycoherent" => name.is_coherent = true,
                "in" => qualifiers.is_in = true,
                "out" => qualifiers.is_out = true,
                "inout" => (qualifiers.is_in, qualifiers.is_out) = (true, true),
                "unorm" => name.normalised = Some(Format::Unorm),
                "snorm" => name.normalised = Some(Format::Snorm),
                order @ ("row_major" | "column_major") => name.row_major = Some(order == "row_major"),
                _ => {}
            }
        }
    }
}
