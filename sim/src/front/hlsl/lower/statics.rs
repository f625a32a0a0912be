//! Static variables, whose initialisers run before the entry point.

use std::collections::{HashMap, HashSet};

use super::place::{Home, Place};
use super::{Frame, Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{ExpressionKind, Variable, split_name};
use crate::ir::{Indexed, Value, ZERO, evaluate};

/// A constant with more scalars than this is not worked out ahead if it takes a call to make.
const MOST_SCALARS_EVALUATED: usize = 16;

impl<'a> Lowerer<'a> {
    /// Most statics are made when first used. Those that may change others, or depend on such changes, are made here in the
    /// order of their declarations, used or not. An error in one waits for a use of it.
    pub(super) fn initialise_statics_in_order(&mut self) {
        let globals = self.module.globals.iter().map(|global| &global.variable);
        let statics: Vec<_> = globals
            .filter(|one| one.qualifiers.is_static && !one.qualifiers.is_shared && !self.names.is_dependent(&one.name))
            .collect();
        let changeable: HashSet<_> =
            statics.iter().filter(|one| !one.qualifiers.is_const).map(|one| split_name(&one.name).1).collect();
        let functions: HashSet<_> = self.names.functions.keys().map(|name| split_name(name).1).collect();
        let acts = |kind: &ExpressionKind| match kind {
            ExpressionKind::Call(call) => call.object.is_some() || functions.contains(split_name(&call.name).1),
            _ => matches!(kind, ExpressionKind::Assign(..) | ExpressionKind::Step { .. }),
        };
        let depends = |kind: &ExpressionKind| {
            acts(kind) || matches!(kind, ExpressionKind::Name(name) if changeable.contains(split_name(name).1))
        };
        let acting = statics.iter().rposition(|one| one.initialiser.as_ref().is_some_and(|value| value.has(&acts)));
        for variable in &statics[..acting.map_or(0, |last| last + 1)] {
            if variable.initialiser.as_ref().is_some_and(|value| value.has(&depends)) {
                let frame = Frame { scope: split_name(&variable.name).0.into(), ..Frame::default() };
                self.static_variable(variable, frame).ok();
            }
        }
    }

    /// Its initialiser runs before the entry point, and so sees only those locals that are constant.
    pub(super) fn static_local(&mut self, variable: &'a Variable) -> Result<Place> {
        let is_constant = |place: &Place| match &place.home {
            Home::Values(values) => values.iter().all(|&value| self.code.bits(value).is_some()),
            home => matches!(home, Home::Indexed(Indexed::Table(_))),
        };
        let visible: HashMap<_, _> =
            self.frame.blocks.iter().flatten().map(|(name, place)| (name.clone(), place.clone())).collect();
        let blocks = vec![visible.into_iter().filter(|(_, place)| is_constant(place)).collect()];
        let (scope, owner, bindings) =
            (self.frame.scope.clone(), self.frame.owner.clone(), self.frame.bindings.clone());
        self.static_variable(variable, Frame { scope, owner, blocks, bindings, ..Frame::default() })
    }

    pub(super) fn static_variable(&mut self, variable: &'a Variable, frame: Frame<'a>) -> Result<Place> {
        let (key, bindings) = (std::ptr::from_ref(variable), frame.bindings.clone());
        if let Some(known) = self.statics.begin(key, &bindings) {
            return known.ok_or_else(|| Error::new(format!("`{}` is initialised from itself", variable.name)));
        }
        let place = self.inside(frame, |this| this.at(variable.span, |this| this.initialise_static(variable)));
        self.statics.end(key, &bindings, &place);
        self.static_vars_end = self.code.vars;
        place
    }

    fn initialise_static(&mut self, variable: &'a Variable) -> Result<Place> {
        let (mut nodes, (ty, value)) = self.apart(|this| this.initial(variable))?;
        let mut value = value.unwrap_or_else(|| Typed { parts: vec![ZERO; ty.scalars()], ty });
        if variable.qualifiers.is_const && value.parts.len() <= MOST_SCALARS_EVALUATED {
            for part in &mut value.parts {
                let known = |half: Value| {
                    half.var().and_then(|_| evaluate(nodes.clone(), half, &self.code)).map_or(half, Value::Constant)
                };
                let halves = self.code.halves(*part).map(known);
                *part = self.code.pair(halves);
            }
        }
        let (mut stores, place) = self
            .apart(|this| if variable.qualifiers.is_const { this.indexable(value) } else { this.local_with(&value) })?;
        self.prologue.append(&mut nodes);
        self.prologue.append(&mut stores);
        Ok(place)
    }
}
