//! Defines and expands macros.

use std::collections::HashMap;
use std::rc::Rc;

use crate::error::{Error, Result};
use crate::front::hlsl::span::Sources;
use crate::front::hlsl::token::{Kind, Token, tokens};

const MAX_NESTING: usize = 200;
/// Tokens that macros make or take as arguments, in the whole shader.
const MAX_EXPANSION: usize = 2_000_000;
const MAX_TOKEN_BYTES: usize = 4096;
const REST: &str = "__VA_ARGS__";

#[derive(Default)]
pub struct Macros {
    /// fxc expands the arguments of `##`, as in `register(u##SLOT)`; C and DXC do not.
    expands_before_pasting: bool,
    defined: HashMap<Rc<str>, Rc<Macro>>,
    /// Those whose expansions are being read.
    active: Vec<Rc<str>>,
    nesting: usize,
    expanded: usize,
    counter: u32,
}

struct Macro {
    /// `None` if it takes no brackets.
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
    is_fixed: bool,
}

/// What is left to read, last first.
enum Item {
    Token(Token),
    EndOfMacro,
}

pub fn spelled(tokens: &[Token]) -> String {
    let spaced = |(at, token): (usize, &Token)| {
        format!("{}{}", if at > 0 && token.follows_space { " " } else { "" }, token.text)
    };
    tokens.iter().enumerate().map(spaced).collect()
}

impl Macros {
    pub fn new(expands_before_pasting: bool) -> Self {
        Self { expands_before_pasting, ..Self::default() }
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    fn is_fixed(&self, name: &str) -> bool {
        self.defined.get(name).is_some_and(|known| known.is_fixed)
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn define(&mut self, line: &[Token], is_fixed: bool) -> Result<()> {
        let Some((name, rest)) = line.split_first().filter(|(name, _)| name.kind == Kind::Word) else {
            return Err(Error::new("a macro needs a name"));
        };
        let (parameters, body) = match rest {
            [open, ..] if open.is("(") && !open.follows_space => {
                let close = rest
                    .iter()
                    .position(|token| token.is(")"))
                    .ok_or_else(|| Error::new("the macro's parameters are never closed"))?;
                let names = rest[1..close].iter().filter(|token| !token.is(","));
                (
                    Some(names.map(|token| if token.is("...") { REST.into() } else { token.text.clone() }).collect()),
                    &rest[close + 1..],
                )
            }
            _ => (None, rest),
        };
        if is_fixed || !self.is_fixed(&name.text) {
            self.defined.insert(name.text.clone(), Rc::new(Macro { parameters, body: body.to_vec(), is_fixed }));
        }
        Ok(())
    }

    /// In a condition, `defined` is an operator.
    pub fn expand(&mut self, input: &[Token], is_condition: bool, sources: &Sources) -> Result<Vec<Token>> {
        let mut stack: Vec<Item> = input.iter().rev().cloned().map(Item::Token).collect();
        let mut output = Vec::with_capacity(input.len());
        while let Some(token) = self.next(&mut stack) {
            if token.kind != Kind::Word || token.is_painted {
                output.push(token);
                continue;
            }
            let span = token.span;
            output.extend(
                self.word(token, &mut stack, is_condition, sources).map_err(|error| sources.place(error, span))?,
            );
        }
        Ok(output)
    }

    fn next(&mut self, stack: &mut Vec<Item>) -> Option<Token> {
        loop {
            match stack.pop()? {
                Item::EndOfMacro => drop(self.active.pop()),
                Item::Token(mut token) => {
                    token.is_painted |= token.kind == Kind::Word && self.active.contains(&token.text);
                    return Some(token);
                }
            }
        }
    }

    /// The token that a word comes to, or `None` if its expansion has been put back to be read again.
    fn word(
        &mut self,
        word: Token,
        stack: &mut Vec<Item>,
        is_condition: bool,
        sources: &Sources,
    ) -> Result<Option<Token>> {
        let number = |value: u32| Ok(Some(word.replaced(Kind::Number, &value.to_string())));
        let Some(definition) = self.defined.get(&word.text).cloned() else {
            return match &*word.text {
                "defined" if is_condition => {
                    let mut tested = self.next(stack);
                    if tested.as_ref().is_some_and(|token| token.is("(")) {
                        tested = self.next(stack).filter(|_| self.next(stack).is_some_and(|close| close.is(")")));
                    }
                    number(
                        self.is_defined(&tested.ok_or_else(|| Error::new("`defined` needs a macro's name"))?.text)
                            .into(),
                    )
                }
                "__LINE__" => number(sources.location(word.span).line),
                "__COUNTER__" => {
                    self.counter += 1;
                    number(self.counter - 1)
                }
                "__FILE__" => Ok(Some(word.replaced(Kind::Text, &format!("{:?}", sources.get(word.span).file.name())))),
                _ => Ok(Some(word)),
            };
        };
        let mut arguments = Vec::new();
        if let Some(parameters) = &definition.parameters {
            let following =
                stack.iter().rev().find_map(|item| if let Item::Token(token) = item { Some(token) } else { None });
            if !following.is_some_and(|token| token.is("(")) {
                return Ok(Some(word));
            }
            arguments = self.arguments(&word, parameters, stack)?;
        }
        let body = self.substitute(&word, &definition, &arguments, is_condition, sources)?;
        self.spend(body.len() + 1)?;
        if self.active.len() == MAX_NESTING {
            return Err(too_deep());
        }
        self.active.push(word.text);
        stack.push(Item::EndOfMacro);
        stack.extend(body.into_iter().rev().map(Item::Token));
        Ok(None)
    }

    fn spend(&mut self, tokens: usize) -> Result<()> {
        self.expanded += tokens;
        if self.expanded > MAX_EXPANSION {
            return Err(
                Error::new(format!("macros expand to more than {MAX_EXPANSION} tokens")).help("use functions or loops")
            );
        }
        Ok(())
    }

    fn arguments(&mut self, name: &Token, parameters: &[Rc<str>], stack: &mut Vec<Item>) -> Result<Vec<Vec<Token>>> {
        let takes_rest = parameters.last().is_some_and(|last| **last == *REST);
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        self.next(stack);
        loop {
            self.spend(1)?;
            let token = self
                .next(stack)
                .ok_or_else(|| Error::new(format!("the arguments of `{}` are never closed", name.text)))?;
            match &*token.text {
                ")" if depth == 0 => break,
                "," if depth == 0 && !(takes_rest && arguments.len() + 1 == parameters.len()) => {
                    arguments.push(std::mem::take(&mut current))
                }
                bracket => {
                    depth += i32::from(bracket == "(") - i32::from(bracket == ")");
                    current.push(token);
                }
            }
        }
        if !(parameters.is_empty() && arguments.is_empty() && current.is_empty()) {
            arguments.push(current);
        }
        if takes_rest && arguments.len() + 1 == parameters.len() {
            arguments.push(Vec::new());
        }
        if arguments.len() != parameters.len() {
            return Err(Error::new(format!(
                "the macro `{}` takes {} arguments, not {}",
                name.text,
                parameters.len(),
                arguments.len()
            )));
        }
        Ok(arguments)
    }

    /// The macro's body with its arguments in place. Its own tokens take the place of the call, so that figures and
    /// errors point at the line that uses it.
    fn substitute(
        &mut self,
        call: &Token,
        definition: &Macro,
        arguments: &[Vec<Token>],
        is_condition: bool,
        sources: &Sources,
    ) -> Result<Vec<Token>> {
        let argument = |token: &Token| {
            definition.parameters.iter().flatten().position(|name| *name == token.text).map(|at| &arguments[at])
        };
        let mut result: Vec<Token> = Vec::new();
        let (mut pastes, mut left_is_empty) = (false, true);
        let mut body = definition.body.iter().peekable();
        while let Some(token) = body.next() {
            if token.is("##") {
                pastes = true;
                continue;
            }
            let quoted = body.next_if(|next| token.is("#") && argument(next).is_some()).and_then(argument);
            let mut piece = match (quoted, argument(token)) {
                (Some(quoted), _) => vec![call.replaced(Kind::Text, &format!("{:?}", spelled(quoted)))],
                (_, Some(raw))
                    if !self.expands_before_pasting && (pastes || body.peek().is_some_and(|next| next.is("##"))) =>
                {
                    raw.clone()
                }
                (_, Some(raw)) => self.expand_argument(raw, is_condition, sources)?,
                _ => vec![Token { span: call.span, ..token.clone() }],
            };
            self.spend(piece.len())?;
            let is_empty = piece.is_empty();
            if pastes
                && !left_is_empty
                && let Some(left) = result.pop()
            {
                piece = paste(left, piece, token.is(REST))?;
            }
            left_is_empty = is_empty && (!pastes || left_is_empty);
            pastes = false;
            result.append(&mut piece);
        }
        Ok(result)
    }

    fn expand_argument(&mut self, argument: &[Token], is_condition: bool, sources: &Sources) -> Result<Vec<Token>> {
        if self.nesting == MAX_NESTING {
            return Err(too_deep());
        }
        self.nesting += 1;
        let expanded = self.expand(argument, is_condition, sources);
        self.nesting -= 1;
        expanded
    }
}

fn too_deep() -> Error {
    Error::new(format!("macros nest more than {MAX_NESTING} deep")).help("use functions or loops")
}

/// Joins a token to the first of some others. A comma before an empty `__VA_ARGS__` goes away.
fn paste(left: Token, mut right: Vec<Token>, right_is_rest: bool) -> Result<Vec<Token>> {
    let Some(first) = right.first() else { return Ok(if right_is_rest && left.is(",") { right } else { vec![left] }) };
    if left.text.len() + first.text.len() > MAX_TOKEN_BYTES {
        return Err(Error::new(format!("`##` makes a token of more than {MAX_TOKEN_BYTES} bytes")));
    }
    let joined = tokens(&format!("{}{}", left.text, first.text), 0);
    right.splice(
        ..1,
        joined.into_iter().map(|token| Token { span: left.span, follows_space: left.follows_space, ..token }),
    );
    Ok(right)
}
