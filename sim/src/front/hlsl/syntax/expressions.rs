//! Parses expressions.

use super::parser::Parser;
use super::{Binary, Call, Expression, ExpressionKind, Name, Scalar, TypeArgument, TypeName, Unary, split_name};
use crate::error::{Error, Result};
use crate::front::hlsl::span::Span;
use crate::front::hlsl::token::{self, Kind};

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

    /// An operand and the operators above a precedence that follow it.
    pub fn binary(&mut self, above: u8) -> Result<Expression> {
        self.nested(|parser| parser.unary().and_then(|left| parser.operators_after(left, above)))
    }

    fn operators_after(&mut self, mut left: Expression, above: u8) -> Result<Expression> {
        while let Some((op, level)) = Binary::spelled(&self.peek().text).filter(|found| found.1 > above)
            && !(self.is_in_angles && matches!(op, Binary::Greater | Binary::ShiftRight))
        {
            self.descend()?;
            self.advance();
            let start = left.span;
            let operands = Box::new([left, self.binary(level)?]);
            left = self.made(ExpressionKind::Binary(op, operands), start);
        }
        Ok(left)
    }

    /// The rest of a template's argument that began with a type, and is a value after all.
    pub fn expression_from_type(&mut self, name: TypeName, start: Span) -> Result<Expression> {
        let first = self.after_type_name(name)?;
        self.operators_after(self.made(first, start), 0)
    }

    /// A constructor's arguments, or a static member.
    fn after_type_name(&mut self, type_name: TypeName) -> Result<ExpressionKind> {
        if !self.eat("::") {
            return Ok(ExpressionKind::Construct(Box::new(type_name), self.arguments()?));
        }
        self.eat("template");
        let name = self.path()?;
        Ok(match self.starts_call(&name) {
            true => ExpressionKind::Call(Box::new(Call { owner: Some(type_name), ..self.call(None, name)? })),
            false => ExpressionKind::Scoped(Box::new(type_name), name),
        })
    }

    fn in_brackets<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::take(&mut self.is_in_angles);
        parse(self).inspect(|_| self.is_in_angles = outer)
    }

    fn arguments(&mut self) -> Result<Vec<Expression>> {
        self.expect("(")?;
        self.in_brackets(|parser| parser.list(")", Self::assignment))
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
                ExpressionKind::Literal(Scalar::LiteralInt, i64::from(i32::MIN) as u64)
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
                let index = self.in_brackets(Self::expression)?;
                self.expect("]")?;
                ExpressionKind::Index(Box::new([expression, index]))
            } else if self.eat(".") {
                self.eat("template");
                let name = self.word()?;
                match self.starts_call(&name) {
                    true => ExpressionKind::Call(Box::new(self.call(Some(expression), name)?)),
                    false => ExpressionKind::Member(Box::new(expression), name),
                }
            } else if self.peek().is("(") {
                ExpressionKind::Call(Box::new(self.call(Some(expression), "operator()".into())?))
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

    /// A variable may have the name of a template, so `<` opens arguments only if a call's bracket follows them.
    fn starts_call(&self, name: &str) -> bool {
        let takes_types = matches!(name, "Load" | "Store") || self.template_names.contains(split_name(name).1);
        let is_closed = || {
            let mut rest =
                (1..).take_while(|&distance| !self.ahead(distance).is(";") && self.ahead(distance).kind != Kind::End);
            rest.any(|distance| self.ahead(distance).text.ends_with('>') && self.ahead(distance + 1).is("("))
        };
        self.peek().is("(") || (self.peek().is("<") && takes_types && is_closed())
    }

    fn call(&mut self, object: Option<Expression>, name: Name) -> Result<Call> {
        let type_arguments = if self.peek().is("<") { self.type_arguments()? } else { Vec::new() };
        Ok(Call { object, owner: None, name, type_arguments, arguments: self.arguments()? })
    }

    fn primary(&mut self) -> Result<Expression> {
        let token = self.peek().clone();
        let is_constructor = self.type_ahead(0).is_some_and(|end| self.ahead(end).is("(") || self.ahead(end).is("<"));
        let kind = match (token.kind, &*token.text) {
            (Kind::Symbol, "(") => {
                self.advance();
                let inner = self.in_brackets(Self::expression)?;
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
                self.taken(ExpressionKind::Literal(Scalar::Bool, if truth == "true" { u32::MAX.into() } else { 0 }))
            }
            (Kind::Word, _) | (_, "::") if is_constructor => {
                let type_name = self.qualified_type()?.1;
                self.after_type_name(type_name)?
            }
            (Kind::Word, _) | (_, "::") => {
                let name = self.path()?;
                if self.starts_call(&name) {
                    ExpressionKind::Call(Box::new(self.call(None, name)?))
                } else {
                    ExpressionKind::Name(name)
                }
            }
            (Kind::Number, text) => {
                self.taken(number(text).ok_or_else(|| Error::new(format!("`{text}` is not a number")))?)
            }
            (Kind::Character, text) if let Some(code) = token::character(text) => {
                self.taken(ExpressionKind::Literal(Scalar::Int, code.into()))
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

/// A float of any type has the bits of a double here.
fn number(text: &str) -> Option<ExpressionKind> {
    let lower = text.to_ascii_lowercase();
    if let Some((value, is_unsigned)) = token::integer(text) {
        let scalar = match (is_unsigned, lower.ends_with("ll") || lower.ends_with("llu") || value > u32::MAX.into()) {
            _ if !lower.ends_with(['u', 'l']) => Scalar::LiteralInt,
            (true, true) => Scalar::Uint64,
            (false, true) => Scalar::Int64,
            (false, false) if value <= i32::MAX as u64 => Scalar::Int,
            (_, false) => Scalar::Uint,
        };
        return Some(ExpressionKind::Literal(scalar, value));
    }
    let scalar = match lower.chars().last() {
        Some('h') => Scalar::Half,
        Some('f') => Scalar::Float,
        Some('l') => Scalar::Double,
        _ => Scalar::LiteralFloat,
    };
    Some(ExpressionKind::Literal(scalar, token::float(text)?.to_bits()))
}
