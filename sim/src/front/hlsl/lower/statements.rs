//! Lowers statements.

use std::collections::HashMap;

use super::place::Place;
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Case, Expression, ExpressionKind, Loop, Statement, StatementKind, Variable};
use crate::front::hlsl::types::{INT, Type, UINT};
use crate::ir::{self, Argument, Jump, LoopHints, Node, ONE, TRUE, Value, ZERO, never_ends};
use crate::sm5::{Alu, Detail, Opcode};

impl<'a> Lowerer<'a> {
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.frame.blocks.push(HashMap::new());
        let result = work(self);
        self.frame.blocks.pop();
        result
    }

    pub(super) fn statements(&mut self, statements: &'a [Statement]) -> Result<()> {
        statements.iter().try_for_each(|statement| self.at(statement.span, |this| this.statement(&statement.kind)))
    }

    fn nested(&mut self, statement: &'a Statement) -> Result<Vec<Node>> {
        Ok(self.apart(|this| this.scoped(|this| this.statements(std::slice::from_ref(statement))))?.0)
    }

    fn jump(&mut self, jump: Jump) {
        self.push(Node::Jump(jump, self.location()));
    }

    fn statement(&mut self, kind: &'a StatementKind) -> Result<()> {
        match kind {
            StatementKind::Block(statements) => self.scoped(|this| this.statements(statements))?,
            StatementKind::Declare(variables) => {
                variables.iter().try_for_each(|variable| self.at(variable.span, |this| this.declare(variable)))?
            }
            StatementKind::Evaluate(expression) => drop(self.place(expression)?),
            StatementKind::If(condition, then, otherwise) => {
                let (test, then) = (self.condition(condition)?, self.nested(then)?);
                let otherwise = otherwise.as_ref().map_or(Ok(Vec::new()), |otherwise| self.nested(otherwise))?;
                self.push(Node::If { is_reversed: false, test, then, otherwise, at: self.location() });
            }
            // fxc leaves the variable of a `for` in scope after the loop.
            StatementKind::Loop(repetition) if !self.is_model_6() => self.repetition(repetition)?,
            StatementKind::Loop(repetition) => self.scoped(|this| this.repetition(repetition))?,
            StatementKind::Switch(selector, cases) => self.scoped(|this| this.switch(selector, cases))?,
            StatementKind::Break if self.frame.constructs.is_empty() => {
                return Err(Error::new("`break` must be inside a loop or a switch"));
            }
            StatementKind::Break => self.jump(Jump::Break),
            StatementKind::Continue => {
                let step = self.frame.constructs.iter().flatten().next_back().cloned();
                let mut step = step.ok_or_else(|| Error::new("`continue` must be inside a loop"))?;
                self.spend(ir::size(&step))?;
                self.out.append(&mut step);
                self.jump(Jump::Continue);
            }
            StatementKind::Unread(error) => return Err(error.clone()),
            StatementKind::Discard => self.discard(TRUE),
            StatementKind::Return(expression) => {
                let value = self.returned(expression.as_ref())?;
                if let Some(result) = self.frame.result.clone() {
                    self.store(&result, &value)?;
                }
                self.jump(Jump::Return);
            }
        }
        Ok(())
    }

    pub(super) fn discard(&mut self, test: Value) {
        self.effect(Opcode::Discard, Detail::Test { on_zero: false }, vec![Argument::Values(vec![test])], 0);
    }

    /// What a `return` gives, as the function's type.
    pub(super) fn returned(&mut self, expression: Option<&'a Expression>) -> Result<Typed> {
        match (expression, self.frame.result.as_ref().map_or(Type::Void, |result| result.ty.clone())) {
            (Some(expression), ty) => self.value_as(expression, &ty),
            (None, Type::Void) => Ok(Typed::VOID),
            (None, ty) => Err(Error::new(format!("this function must return {ty}"))),
        }
    }

    /// A variable's type, and its first value if it is given one.
    pub(super) fn initial(&mut self, variable: &'a Variable) -> Result<(Type, Option<Typed>)> {
        let value = match (&variable.initialiser, variable.lengths.first()) {
            (None, _) => return Ok((self.type_of(variable)?, None)),
            (Some(list), Some(None)) => {
                let scalars = self.scalars(std::slice::from_ref(list))?;
                let ty = self.sized_type(&variable.type_name, &variable.lengths, Some(scalars.len()))?;
                self.assemble(scalars, &ty)?
            }
            (Some(expression), _) => self.type_of(variable).and_then(|ty| self.value_as(expression, &ty))?,
        };
        Ok((value.ty.clone(), Some(value)))
    }

    fn declare(&mut self, variable: &'a Variable) -> Result<()> {
        let qualifiers = variable.qualifiers;
        if qualifiers.is_shared {
            return Err(Error::new("a `groupshared` variable must be global"));
        }
        let place = if qualifiers.is_static && !qualifiers.is_const {
            self.static_local(variable)?
        } else {
            match self.initial(variable)? {
                (Type::Void, _) => return Err(Error::new("a variable cannot be void")),
                (_, Some(value)) if qualifiers.is_const => self.indexable(value)?,
                (_, Some(value)) => self.local_with(&value)?,
                (ty, None) => self.local(ty)?,
            }
        };
        self.bind(variable, place);
        Ok(())
    }

    pub(super) fn bind(&mut self, variable: &Variable, place: Place) {
        let place = Place { is_writable: place.is_writable && !variable.qualifiers.is_const, ..place };
        self.frame
            .blocks
            .last_mut()
            .into_iter()
            .for_each(|block| drop(block.insert(variable.name.clone(), place.clone())));
    }

    fn repetition(&mut self, repetition: &'a Loop) -> Result<()> {
        let has = |name: &str| repetition.attributes.iter().any(|attribute| attribute.name == name);
        let unroll = if has("unroll") { Some(true) } else { (has("loop") || has("fastopt")).then_some(false) };
        let (hints, at) = (LoopHints { unroll, allows_uav_condition: has("allow_uav_condition") }, self.location());
        self.statements(repetition.start.as_slice())?;
        let mut exit = self.exit_test(repetition)?;
        let (step, _) = self.apart(|this| repetition.step.as_ref().map(|step| this.place(step)).transpose())?;
        self.frame.constructs.push(Some(step.clone()));
        let mut body = self.nested(&repetition.body)?;
        self.frame.constructs.pop();

        if repetition.tests_first {
            body = [exit, body, step].into_iter().flatten().collect();
        } else if body.iter().any(|node| node.is_left_by(Jump::Continue)) {
            // `continue` goes to the loop's head, so the test stands there and is passed over the first time.
            let is_later_pass = self.code.var();
            self.push(Node::copy(is_later_pass, ZERO, at));
            let test =
                Node::If { is_reversed: false, test: Value::Var(is_later_pass), then: exit, otherwise: Vec::new(), at };
            body.splice(..0, [test, Node::copy(is_later_pass, TRUE, at)]);
        } else {
            body.append(&mut exit);
        }
        self.push(Node::Loop { body, hints, at });
        Ok(())
    }

    /// The code that leaves a loop when its condition fails or, under `[unroll(N)]`, after N passes.
    fn exit_test(&mut self, Loop { attributes, condition, tests_first, .. }: &'a Loop) -> Result<Vec<Node>> {
        let leave_unless = |test, at| Node::If {
            is_reversed: false,
            test,
            then: Vec::new(),
            otherwise: vec![Node::Jump(Jump::Break, at)],
            at,
        };
        let at = condition.as_ref().map_or(self.location(), |condition| self.sources.location(condition.span));
        let (mut nodes, mut test) =
            self.apart(|this| condition.as_ref().map(|condition| this.condition(condition)).transpose())?;
        let limit =
            attributes.iter().find(|attribute| attribute.name == "unroll").and_then(|unroll| unroll.arguments.first());
        if let Some(passes @ 1..) = limit.map(|limit| self.constant(limit)).transpose()? {
            // fxc does not count the first pass of a `do`.
            let done =
                self.local_with(&Typed::one(UINT, Value::Constant((!tests_first && self.is_model_6()).into())))?;
            let (mut counting, has_more) = self.apart(|this| {
                let count = this.load(&done)?.parts[0];
                let next = this.alu(Alu::IAdd, &[count, ONE]);
                this.store(&done, &Typed::one(UINT, next))
                    .map(|()| this.alu(Alu::ULt, &[count, Value::Constant(passes)]))
            })?;
            // A loop with one exit can be unrolled; but a condition that acts must not be tried once more.
            if nodes.iter().all(|node| matches!(node, Node::Assign(_))) && !condition.as_ref().is_some_and(assigns) {
                let (mut both, joined) =
                    self.apart(|this| Ok(this.alu(Alu::And, &[test.unwrap_or(TRUE), has_more])))?;
                nodes.append(&mut both);
                test = Some(joined);
            } else {
                counting.push(leave_unless(has_more, at));
            }
            nodes.splice(..0, counting);
        }
        nodes.extend(test.map(|test| leave_unless(test, at)));
        Ok(nodes)
    }

    fn switch(&mut self, selector: &'a Expression, cases: &'a [Case]) -> Result<()> {
        let (selector, at) = (self.value_as(selector, &INT)?.parts[0], self.location());
        let (mut lowered, mut seen): (Vec<ir::Case>, Vec<Option<u32>>) = Default::default();
        self.frame.constructs.push(None);
        for case in cases {
            let first = seen.len();
            for label in &case.labels {
                let value = label.as_ref().map(|label| self.constant(label)).transpose()?;
                if seen.contains(&value) {
                    let span = label.as_ref().map_or(self.span, |label| label.span);
                    return self.at(span, |_| Err(Error::new("the switch has this case twice")));
                }
                seen.push(value);
            }
            lowered.push(ir::Case {
                labels: seen[first..].to_vec(),
                body: self.apart(|this| this.statements(&case.body))?.0,
            });
        }
        self.frame.constructs.pop();

        let leave = vec![Node::Jump(Jump::Break, at)];
        let mut following = leave.clone();
        for case in lowered.iter_mut().rev() {
            if !never_ends(&case.body) {
                self.spend(ir::size(&following))?;
                case.body.append(&mut following);
            }
            following = case.body.clone();
        }
        lowered.extend((!seen.contains(&None)).then(|| ir::Case { labels: vec![None], body: leave }));
        self.push(Node::Switch { selector, cases: lowered, at });
        Ok(())
    }
}

fn assigns(expression: &Expression) -> bool {
    expression
        .has(&|kind| matches!(kind, ExpressionKind::Assign(..) | ExpressionKind::Step { .. } | ExpressionKind::Call(_)))
}

/// The text of a string literal.
pub fn text_of(expression: &Expression) -> Result<&str> {
    match &expression.kind {
        ExpressionKind::Text(text) => Ok(text),
        _ => Err(Error::new("this must be a string")),
    }
}
