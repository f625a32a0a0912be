//! The C preprocessor: directives, includes and macros.

mod condition;
mod macros;

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use self::macros::Macros;
use super::span::{Sources, Span};
use super::token::{Kind, Token, tokens};
use crate::error::{Error, Result};
use crate::input::{File, Shelf, Source};

const MAX_INCLUDE_DEPTH: usize = 64;
/// Tokens read from files, counted again each time a file is included.
const MAX_TOKENS_READ: usize = 4_000_000;
/// It is built in, and found after the user's folders.
const OWN_HEADER: &str = "contend.hlsli";
/// Its float atomic is built in, so it need not be there.
const NVAPI_HEADER: &str = "nvHLSLExtns.h";

pub struct Preprocessor<'a> {
    sources: &'a mut Sources,
    include_dirs: &'a [File],
    macros: Macros,
    files: HashMap<File, Loaded>,
    tokens_read: usize,
    /// Text that waits to be expanded, since a macro's arguments may span lines and conditionals.
    pending: Vec<Token>,
    output: Vec<Token>,
}

struct Loaded {
    tokens: Rc<[Token]>,
    is_once: bool,
}

/// An `#if` that is open.
struct Conditional {
    at: Span,
    is_active: bool,
    /// No later branch can be taken.
    is_settled: bool,
    has_else: bool,
}

impl<'a> Preprocessor<'a> {
    pub fn new(sources: &'a mut Sources, include_dirs: &'a [File], is_like_fxc: bool) -> Self {
        let (macros, files) = (Macros::new(is_like_fxc), HashMap::new());
        Self { sources, include_dirs, macros, files, tokens_read: 0, pending: Vec::new(), output: Vec::new() }
    }

    /// `defines` hold throughout: the shader's own `#define` of such a name only gives its default.
    pub fn run(mut self, main: &Arc<Source>, defines: &[(String, String)]) -> Result<Vec<Token>> {
        let tokens = self.load(main.clone());
        let lines: String =
            defines.iter().map(|(name, value)| format!("{name} {}\n", value.replace('\n', " "))).collect();
        let given = self.load(Source::new(File::Disk("macros".into()), &lines));
        for line in given.chunk_by(|_, next| !next.starts_line) {
            self.macros.define(line, true).map_err(|error| self.sources.place(error, line[0].span))?;
        }
        self.file(&tokens, 0)?;
        self.flush()?;
        let end = main.text.trim_end().len() as u32;
        let span = Span { source: 0, start: end, end };
        self.output.push(Token {
            kind: Kind::End,
            text: "".into(),
            span,
            starts_line: true,
            follows_space: true,
            is_painted: false,
        });
        Ok(self.output)
    }

    fn load(&mut self, source: Arc<Source>) -> Rc<[Token]> {
        let tokens: Rc<[Token]> = tokens(&source.text, self.sources.add(source.clone())).into();
        self.files.insert(source.file.identity(), Loaded { tokens: tokens.clone(), is_once: false });
        tokens
    }

    fn file(&mut self, tokens: &[Token], depth: usize) -> Result<()> {
        if let Some(last) = tokens.last().filter(|last| last.kind == Kind::UnclosedComment) {
            return Err(self.sources.place(Error::new("this comment is never closed").help("add `*/`"), last.span));
        }
        let mut open: Vec<Conditional> = Vec::new();
        for line in tokens.chunk_by(|_, next| !next.starts_line) {
            let is_active = open.last().is_none_or(|conditional| conditional.is_active);
            match line {
                [hash, name, rest @ ..] if hash.is("#") => {
                    let span = hash.span.to(line[line.len() - 1].span);
                    let result = match self.conditional(name, rest, &mut open) {
                        Ok(false) if is_active => self.directive(name, rest, depth),
                        other => other.map(drop),
                    };
                    result.map_err(|error| self.sources.place(error, span))?;
                }
                [hash] if hash.is("#") => {}
                _ if is_active => self.pending.extend_from_slice(line),
                _ => {}
            }
        }
        match open.pop() {
            Some(conditional) => {
                Err(self.sources.place(Error::new("this `#if` is never closed").help("add `#endif`"), conditional.at))
            }
            None => Ok(()),
        }
    }

    /// Says whether the directive was one of the conditional ones.
    fn conditional(&mut self, name: &Token, rest: &[Token], open: &mut Vec<Conditional>) -> Result<bool> {
        let stray = || Error::new(format!("this `#{}` has no `#if` to belong to", name.text));
        match &*name.text {
            "if" | "ifdef" | "ifndef" => {
                let is_skipped = open.last().is_some_and(|outer| !outer.is_active);
                let is_active = !is_skipped && self.holds(name, rest)?;
                open.push(Conditional {
                    at: name.span,
                    is_active,
                    is_settled: is_active || is_skipped,
                    has_else: false,
                });
            }
            "elif" | "else" => {
                let current = open.last_mut().filter(|current| !current.has_else).ok_or_else(stray)?;
                current.has_else = name.is("else");
                current.is_active = !current.is_settled && (current.has_else || self.holds(name, rest)?);
                current.is_settled |= current.is_active;
            }
            "endif" => _ = open.pop().ok_or_else(stray)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn holds(&mut self, name: &Token, rest: &[Token]) -> Result<bool> {
        match (&*name.text, rest.first()) {
            (directive, None) => Err(Error::new(format!("`#{directive}` needs something to test"))),
            ("ifdef", Some(tested)) => Ok(self.macros.is_defined(&tested.text)),
            ("ifndef", Some(tested)) => Ok(!self.macros.is_defined(&tested.text)),
            _ => condition::holds(&self.macros.expand(rest, true, self.sources)?),
        }
    }

    fn directive(&mut self, name: &Token, rest: &[Token], depth: usize) -> Result<()> {
        self.flush()?;
        match (&*name.text, rest) {
            ("define", _) => self.macros.define(rest, false)?,
            ("undef", [macro_name, ..]) => self.macros.undefine(&macro_name.text),
            ("include" | "include_with_pragmas", [_, ..]) => self.include(name.span, rest, depth)?,
            ("pragma", [once]) if once.is("once") => {
                self.files.entry(self.sources.get(name.span).file.identity()).and_modify(|file| file.is_once = true);
            }
            ("pragma", [pragma, arguments @ ..]) if pragma.is("pack_matrix") => {
                let row_major = arguments.iter().any(|argument| argument.is("row_major"));
                self.output.push(pragma.replaced(Kind::Packing { row_major }, ""));
            }
            ("pragma" | "line" | "warning", _) => {}
            _ if name.kind == Kind::Number => {}
            ("error", _) => return Err(Error::new(format!("#error {}", macros::spelled(rest)))),
            ("undef" | "include", _) => return Err(Error::new(format!("`#{}` needs a name", name.text))),
            (other, _) => {
                let known =
                    ["define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "pragma", "error"];
                return Err(Error::new(format!("unknown directive `#{other}`")).suggest(other, known));
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let expanded = self.macros.expand(&std::mem::take(&mut self.pending), false, self.sources)?;
        self.output.extend(expanded);
        Ok(())
    }

    fn include(&mut self, at: Span, rest: &[Token], depth: usize) -> Result<()> {
        let spelled = match rest[0].kind {
            Kind::Word => macros::spelled(&self.macros.expand(rest, false, self.sources)?),
            // From the file itself, since a backslash in a path escapes nothing.
            _ => self.sources.get(at).text[rest[0].span.start as usize..rest[rest.len() - 1].span.end as usize]
                .to_owned(),
        };
        let path =
            spelled.strip_prefix(['"', '<']).and_then(|inner| inner.split_once(['"', '>'])).map(|(path, _)| path);
        let path = path.ok_or_else(|| Error::new("expected a file's name").help("write #include \"name.hlsli\""))?;
        let file = match self.find(path, at) {
            Some(file) => file,
            None if path.ends_with(NVAPI_HEADER) => return Ok(()),
            None => {
                let error = Error::new(format!("cannot find `{path}`"));
                return Err(error.help("name its folder with -I, or with `include_dirs` in the scenario"));
            }
        };
        let tokens = match self.files.get(&file.identity()) {
            Some(loaded) if loaded.is_once => return Ok(()),
            Some(loaded) => loaded.tokens.clone(),
            None => self.load(file.text()?),
        };
        self.tokens_read += tokens.len() + 1;
        if depth == MAX_INCLUDE_DEPTH || self.tokens_read > MAX_TOKENS_READ {
            return Err(Error::new(format!(
                "includes nest more than {MAX_INCLUDE_DEPTH} deep, or come to more than {MAX_TOKENS_READ} tokens"
            ))
            .help("if files include one another, give each a `#pragma once`"));
        }
        self.file(&tokens, depth + 1)
    }

    /// Beside the file that asks, then beside the main file, then in the include folders.
    fn find(&self, path: &str, at: Span) -> Option<File> {
        let beside = [&self.sources.get(at).file, &self.sources.0[0].file].map(|file| file.neighbour(path));
        let in_folders = self.include_dirs.iter().map(|folder| folder.inside(path));
        let own = (path == OWN_HEADER).then(|| File::BuiltIn(Shelf::Scenarios, path.into()));
        beside.into_iter().chain(in_folders).chain(own).find(File::exists)
    }
}
