//! Parses statements and attributes.

use std::collections::HashMap;

use super::parser::Parser;
use super::{Attribute, Case, Expression, Loop, Statement, StatementKind};
use crate::error::Result;
use crate::front::hlsl::token::Kind;

/// The attributes whose arguments matter. Those of the rest are passed over unread.
const WITH_ARGUMENTS: [&str; 6] =
    ["unroll", "numthreads", "wavesize", "instance", "outputcontrolpoints", "patchconstantfunc"];

impl Parser {
    pub fn attributes(&mut self) -> Result<Vec<Attribute>> {
        let mut attributes = Vec::new();
        while self.peek().is("[") {
            let (start, mut name) = (self.peek().span, self.ahead(1).text.to_ascii_lowercase());
            let mut arguments = Vec::new();
            let is_next =
                |own: &&&str| (1..).zip(["[", "vk", "::", own, "("]).all(|(at, text)| self.ahead(at).is(text));
            if let Some(own) = ["binding", "ext_instruction"].iter().find(is_next) {
                let opening = self.position;
                self.position += 6;
                (name, arguments, self.module.is_for_vulkan) =
                    (format!("vk::{own}"), self.list(")", Self::assignment)?, true);
                self.position = opening;
                self.skip_brackets("[", "]")?;
            } else if WITH_ARGUMENTS.contains(&&*name) && !self.ahead(2).is("]") {
                self.position += 2;
                self.expect("(")?;
                arguments = self.list(")", Self::assignment)?;
                self.expect("]")?;
            } else {
                self.skip_brackets("[", "]")?;
            }
            attributes.push(Attribute { name, arguments, span: self.since(start) });
        }
        Ok(attributes)
    }

    pub fn block(&mut self) -> Result<Vec<Statement>> {
        self.expect("{")?;
        self.locals.push(HashMap::new());
        let statements = self.statements_until(&["}"])?;
        self.locals.pop();
        self.expect("}").map(|()| statements)
    }

    fn statements_until(&mut self, ends: &[&str]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        while self.peek().kind != Kind::End && !ends.contains(&&*self.peek().text) {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Result<Statement> {
        self.nested(|parser| {
            let attributes = parser.attributes()?;
            let span = parser.peek().span;
            Ok(Statement { kind: parser.statement_kind(attributes)?, span })
        })
    }

    fn statement_kind(&mut self, attributes: Vec<Attribute>) -> Result<StatementKind> {
        let kind = match &*self.peek().text.clone() {
            "{" => return self.block().map(StatementKind::Block),
            "if" => {
                let condition = self.keyword_and_condition()?;
                let then = Box::new(self.statement()?);
                let otherwise = if self.eat("else") { Some(Box::new(self.statement()?)) } else { None };
                return Ok(StatementKind::If(condition, then, otherwise));
            }
            "for" | "while" | "do" => {
                return self.repetition(attributes).map(|repetition| StatementKind::Loop(Box::new(repetition)));
            }
            "switch" => return self.switch(),
            "static_assert" | "_Static_assert" => {
                self.skip_brackets("(", ")").map(|()| StatementKind::Block(Vec::new()))?
            }
            "return" => {
                self.advance();
                StatementKind::Return(self.expression_before(";")?)
            }
            keyword @ ("break" | "continue" | "discard") => {
                self.advance();
                match keyword {
                    "break" => StatementKind::Break,
                    "continue" => StatementKind::Continue,
                    _ => StatementKind::Discard,
                }
            }
            _ => return self.simple_statement(),
        };
        self.expect(";").map(|()| kind)
    }

    /// A declaration, an expression or nothing, and its semicolon.
    fn simple_statement(&mut self) -> Result<StatementKind> {
        if self.starts_declaration() {
            return self.local_declaration().map(StatementKind::Declare);
        }
        let expression = self.expression_before(";")?;
        self.expect(";")?;
        Ok(expression.map_or(StatementKind::Block(Vec::new()), StatementKind::Evaluate))
    }

    fn expression_before(&mut self, end: &str) -> Result<Option<Expression>> {
        if self.peek().is(end) { Ok(None) } else { self.expression().map(Some) }
    }

    fn keyword_and_condition(&mut self) -> Result<Expression> {
        self.advance();
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")").map(|()| condition)
    }

    fn repetition(&mut self, attributes: Vec<Attribute>) -> Result<Loop> {
        if self.eat("for") {
            self.expect("(")?;
            let span = self.peek().span;
            let start = Some(Statement { kind: self.simple_statement()?, span });
            let condition = self.expression_before(";")?;
            self.expect(";")?;
            let step = self.expression_before(")")?;
            self.expect(")")?;
            return Ok(Loop { attributes, start, condition, step, tests_first: true, body: self.statement()? });
        }
        if !self.eat("do") {
            let condition = Some(self.keyword_and_condition()?);
            return Ok(Loop {
                attributes,
                start: None,
                condition,
                step: None,
                tests_first: true,
                body: self.statement()?,
            });
        }
        let body = self.statement()?;
        if !self.peek().is("while") {
            return Err(self.unexpected("`while`"));
        }
        let condition = Some(self.keyword_and_condition()?);
        self.expect(";")?;
        Ok(Loop { attributes, start: None, condition, step: None, tests_first: false, body })
    }

    fn switch(&mut self) -> Result<StatementKind> {
        let selector = self.keyword_and_condition()?;
        self.expect("{")?;
        let mut cases = Vec::new();
        while !self.eat("}") {
            let mut labels = Vec::new();
            while self.peek().is("case") || self.peek().is("default") {
                labels.push(if self.advance().is("case") { Some(self.assignment()?) } else { None });
                self.expect(":")?;
            }
            if labels.is_empty() {
                return Err(self.unexpected("`case`, `default` or `}`"));
            }
            cases.push(Case { labels, body: self.statements_until(&["case", "default", "}"])? });
        }
        Ok(StatementKind::Switch(selector, cases))
    }
}
