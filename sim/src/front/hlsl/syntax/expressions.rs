//! Parses expressions.

use super::parser::Parser;
use super::{Binary, Call, Expression, ExpressionKind, Name, Scalar, TypeArgument, Unary, split_name};
use crate::error::{Error, Result};
use crate::front::hlsl::span::Span;
use crate::front::hlsl::token::{self, Kind};

/// The precedence of shifts. A template's argument holds only tighter operators, so that `>` closes it.
const SHIFT: u8 = 8;

impl Parser {
    fn made(&self, kind: ExpressionKind, start: Span) -> Expression {
        Expression { kind, span: self.since(start) }
    }

    pub fn expression(&mut self) -> Result<Expression> {
        let first = self.assignment()?;
        if !self.peek().is(",") {
            return Ok(first);
        }
        let (start, mut parts) = (first.span, vec![first]);
        while self.eat(",") {
            parts.push(self.assignment()?);
        }
        Ok(self.made(ExpressionKind::Sequence(parts), start))
    }

    /// An expression with no comma at its top, or a list in braces.
    pub fn assignment(&mut self) -> Result<Expression> {
        self.nested(|parser| {
            let start = parser.peek().span;
            if parser.eat("{") {
                let items = parser.list("}", Self::assignment)?;
                return Ok(parser.made(ExpressionKind::List(items), start));
            }
            let left = parser.binary(0)?;
            let kind = if parser.eat("?") {
                let yes = parser.expression()?;
                parser.expect(":")?;
                ExpressionKind::Choose(Box::new([left, yes, parser.assignment()?]))
            } else if let Some(symbol) =
                parser.peek().text.strip_suffix('=').filter(|_| parser.peek().kind == Kind::Symbol)
            {
                let op = Binary::spelled(symbol).map(|found| found.0);
                parser.advance();
                ExpressionKind::Assign(op, Box::new([left, parser.assignment()?]))
            } else {
                return Ok(left);
            };
            Ok(parser.made(kind, start))
        })
    }

    pub fn template_value(&mut self) -> Result<Expression> {
        self.binary(SHIFT)
    }

    fn binary(&mut self, above: u8) -> Result<Expression> {
        self.nested(|parser| {
            let mut left = parser.unary()?;
            while let Some((op, level)) = Binary::spelled(&parser.peek().text).filter(|found| found.1 > above) {
                parser.descend()?;
                parser.advance();
                let start = left.span;
                let operands = Box::new([left, parser.binary(level)?]);
                left = parser.made(ExpressionKind::Binary(op, operands), start);
            }
            Ok(left)
        })
    }

    fn unary(&mut self) -> Result<Expression> {
        let start = self.peek().span;
        let operand = |parser: &mut Self| {
            parser.advance();
            parser.nested(Self::unary).map(Box::new)
        };
        let kind = match &*self.peek().text.clone() {
            // On its own, this literal is too large to be signed.
            "-" if self.ahead(1).is("2147483648") => {
                self.position += 2;
                ExpressionKind::Literal(Scalar::Int, 1 << 31)
            }
            "+" => ExpressionKind::Unary(Unary::Plus, operand(self)?),
            "-" => ExpressionKind::Unary(Unary::Negate, operand(self)?),
            "!" => ExpressionKind::Unary(Unary::Not, operand(self)?),
            "~" => ExpressionKind::Unary(Unary::Complement, operand(self)?),
            "++" => ExpressionKind::Step { op: Binary::Add, yields_old: false, target: operand(self)? },
            "--" => ExpressionKind::Step { op: Binary::Subtract, yields_old: false, target: operand(self)? },
            "(" if self.starts_type(1)
                && let Some(cast) = self.cast()? =>
            {
                cast
            }
            _ => return self.nested(Self::postfix),
        };
        Ok(self.made(kind, start))
    }

    /// `None`, with nothing taken, if the brackets turn out to hold a constructor such as `(float2(1, 2))`.
    fn cast(&mut self) -> Result<Option<ExpressionKind>> {
        let start = self.position;
        self.advance();
        let (type_name, lengths) = (self.qualified_type()?.1, self.lengths()?);
        if !self.eat(")") {
            self.position = start;
            return Ok(None);
        }
        Ok(Some(ExpressionKind::Cast(Box::new(type_name), lengths, Box::new(self.nested(Self::unary)?))))
    }

    fn postfix(&mut self) -> Result<Expression> {
        let start = self.peek().span;
        let mut expression = self.primary()?;
        loop {
            let kind = if self.eat("[") {
                let index = self.expression()?;
                self.expect("]")?;
                ExpressionKind::Index(Box::new([expression, index]))
            } else if self.eat(".") {
                self.eat("template");
                let name = self.word()?;
                match self.starts_call(&name) {
                    true => self.call(Some(expression), name)?,
                    false => ExpressionKind::Member(Box::new(expression), name),
                }
            } else if self.peek().is("++") || self.peek().is("--") {
                let op = if self.advance().is("++") { Binary::Add } else { Binary::Subtract };
                ExpressionKind::Step { op, yields_old: true, target: Box::new(expression) }
            } else {
                return Ok(expression);
            };
            self.descend()?;
            expression = self.made(kind, start);
        }
    }

    fn starts_call(&self, name: &str) -> bool {
        let takes_types = matches!(name, "Load" | "Store") || self.template_names.contains(split_name(name).1);
        self.peek().is("(") || (self.peek().is("<") && takes_types)
    }

    fn call(&mut self, object: Option<Expression>, name: Name) -> Result<ExpressionKind> {
        let type_arguments = if self.peek().is("<") { self.type_arguments()? } else { Vec::new() };
        self.expect("(")?;
        Ok(ExpressionKind::Call(Box::new(Call {
            object,
            name,
            type_arguments,
            arguments: self.list(")", Self::assignment)?,
        })))
    }

    fn primary(&mut self) -> Result<Expression> {
        let token = self.peek().clone();
        let is_constructor = self.type_ahead(0).is_some_and(|end| self.ahead(end).is("(") || self.ahead(end).is("<"));
        let kind = match (token.kind, &*token.text) {
            (Kind::Symbol, "(") => {
                self.advance();
                let inner = self.expression()?;
                self.expect(")")?;
                inner.kind
            }
            (Kind::Word, "sizeof") => {
                self.advance();
                self.expect("(")?;
                let argument = if self.starts_type(0) {
                    TypeArgument::Type(self.qualified_type()?.1)
                } else {
                    TypeArgument::Value(self.expression()?)
                };
                self.expect(")")?;
                ExpressionKind::SizeOf(Box::new(argument))
            }
            (Kind::Word, truth @ ("true" | "false")) => {
                self.taken(ExpressionKind::Literal(Scalar::Bool, if truth == "true" { u32::MAX } else { 0 }))
            }
            (Kind::Word, _) | (_, "::") if is_constructor => {
                let type_name = self.qualified_type()?.1;
                self.expect("(")?;
                ExpressionKind::Construct(Box::new(type_name), self.list(")", Self::assignment)?)
            }
            (Kind::Word, _) | (_, "::") => {
                let name = self.path()?;
                if self.starts_call(&name) { self.call(None, name)? } else { ExpressionKind::Name(name) }
            }
            (Kind::Number, text) => {
                self.taken(number(text).ok_or_else(|| Error::new(format!("`{text}` is not a number")))?)
            }
            (Kind::Character, text) if let Some(code) = token::character(text) => {
                self.taken(ExpressionKind::Literal(Scalar::Int, code))
            }
            (Kind::Text, _) => {
                let mut text = String::new();
                while self.peek().kind == Kind::Text {
                    text += self.advance().text.trim_matches('"');
                }
                ExpressionKind::Text(text.into())
            }
            _ => return Err(self.unexpected("a value")),
        };
        Ok(self.made(kind, token.span))
    }

    fn taken(&mut self, kind: ExpressionKind) -> ExpressionKind {
        self.advance();
        kind
    }
}

fn number(text: &str) -> Option<ExpressionKind> {
    if let Some((value, is_unsigned)) = token::integer(text) {
        return Some(match u32::try_from(value) {
            Ok(word) => ExpressionKind::Literal(
                if is_unsigned || word > i32::MAX as u32 { Scalar::Uint } else { Scalar::Int },
                word,
            ),
            Err(_) => ExpressionKind::Unsupported("a 64-bit integer"),
        });
    }
    let lower = text.to_ascii_lowercase();
    let value = if lower.starts_with("1.#inf") {
        f32::INFINITY
    } else {
        lower.trim_end_matches(['f', 'h', 'l']).parse().ok()?
    };
    Some(ExpressionKind::Literal(if lower.ends_with('h') { Scalar::Half } else { Scalar::Float }, value.to_bits()))
}
