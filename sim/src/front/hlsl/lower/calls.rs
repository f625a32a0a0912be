//! Lowers calls: finds what is called, and expands it with its arguments copied in and out.

use super::argument::Given;
use super::convert::CHANGE_OF_KIND;
use super::overloads::{Candidate, no_match, takes_input};
use super::place::Place;
use super::statements::text_of;
use super::{Lowerer, Typed, intrinsics, returns};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Call, Function, StatementKind, qualified, split_name};
use crate::front::hlsl::types::Type;
use crate::ir::{Argument, Jump, Node, ZERO};
use crate::sm5::{self, Detail, Opcode, Stage};

/// Larger arguments are read only once it is known that they are inputs.
const MOST_SCALARS_READ_EARLY: usize = 64;

impl<'a> Lowerer<'a> {
    pub(super) fn call(&mut self, call: &'a Call) -> Result<Place> {
        match (&*call.name, &call.arguments[..]) {
            ("printf" | "errorf", _) => return Ok(Typed::VOID.into()),
            ("__contend_begin", [name]) => return self.marker(Opcode::Begin, text_of(name)?),
            ("__contend_end", [name]) => return self.marker(Opcode::End, text_of(name)?),
            _ => {}
        }
        let object = call.object.as_ref().map(|object| self.place(object)).transpose()?;
        let types: Vec<Type> =
            call.type_arguments.iter().map(|argument| self.type_argument(argument)).collect::<Result<_>>()?;
        let mut arguments = Vec::new();
        for argument in &call.arguments {
            let place = self.place(argument)?;
            let value = (place.ty.scalars() <= MOST_SCALARS_READ_EARLY)
                .then(|| self.at(argument.span, |this| this.load(&place)))
                .transpose()?;
            arguments.push(Given { place, value });
        }
        match object {
            Some(object) => self.method(object, &call.name, &types, &arguments),
            None => self.function(&call.name, &types, &arguments),
        }
    }

    fn marker(&mut self, opcode: Opcode, name: &str) -> Result<Place> {
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(Error::new(format!("`{name}` cannot name an operation"))
                .help("use a bare word, as in CONTEND_BEGIN(acquire)"));
        }
        self.effect(opcode, Detail::None, vec![Argument::Name(name.to_owned())], 0);
        Ok(Typed::VOID.into())
    }

    fn is_being_expanded(&self, function: &Function) -> bool {
        self.callers
            .iter()
            .chain([&self.frame])
            .any(|frame| frame.function.is_some_and(|other| std::ptr::eq(other, function)))
    }

    fn function(&mut self, name: &str, types: &[Type], arguments: &[Given]) -> Result<Place> {
        let own =
            self.find(&self.names.functions, name).filter(|_| !self.frame.is_library).map(|found| found.1.clone());
        let best = self.best(own.as_deref().unwrap_or_default(), arguments, types, false)?;
        // A function may share its name with an intrinsic, and call that for other types.
        let is_close = |best: &Candidate<'_>| best.cost < CHANGE_OF_KIND && !self.is_being_expanded(best.function);
        let intrinsic = name.trim_start_matches("::");
        if !best.as_ref().is_some_and(is_close) && intrinsics::exists(intrinsic, self.library) {
            match self.intrinsic(intrinsic, arguments) {
                Err(_) if best.is_some() => {}
                result => return result.map(Place::from),
            }
        }
        match (best, own) {
            (Some(best), _) => {
                let is_method = matches!(&self.frame.this, Some(Place { ty: Type::Struct(own), .. }) if own.lineage().any(|one| *one.name == *split_name(&best.function.name).0));
                self.expand(&best, self.frame.this.clone().filter(|_| is_method), arguments).map(Place::from)
            }
            (None, Some(_)) => Err(no_match(name, arguments)),
            (None, None) => Err(intrinsics::unknown(name, self.names.functions.keys().copied(), self.library)),
        }
    }

    fn method(&mut self, object: Place, name: &str, types: &[Type], arguments: &[Given]) -> Result<Place> {
        let missing = || Error::new(format!("{} has no method `{name}`", object.ty));
        match &object.ty {
            Type::Object(kind) => {
                let resource = self.load(&object)?.parts[0];
                self.resource_method(resource, kind, name, types, arguments)?.ok_or_else(missing)
            }
            Type::Struct(definition) => {
                let functions = definition
                    .lineage()
                    .find_map(|one| self.names.functions.get(&*qualified(&one.name, name)))
                    .ok_or_else(missing)?
                    .clone();
                let best = self.best(&functions, arguments, types, false)?.ok_or_else(|| no_match(name, arguments))?;
                self.expand(&best, Some(object), arguments).map(Place::from)
            }
            _ => Err(missing()),
        }
    }

    pub(super) fn expand(&mut self, callee: &Candidate<'a>, this: Option<Place>, arguments: &[Given]) -> Result<Typed> {
        let function = callee.function;
        if self.is_being_expanded(function) {
            return Err(
                Error::new(format!("`{}` calls itself, and HLSL has no recursion", function.name)).help("use a loop")
            );
        }
        let mut places = Vec::new();
        for (position, (declared, ty)) in function.parameters.iter().zip(&callee.parameters).enumerate() {
            let value = match (arguments.get(position), callee.defaults[position]) {
                (Some(given), _) if takes_input(declared) => Some(self.argument_as(given, ty)?),
                (None, Some(default)) => Some(self.inside(callee.frame(), |this| this.value_as(default, ty))?),
                _ => None,
            };
            places.push(match value {
                Some(value) if !declared.qualifiers.is_out && (declared.qualifiers.is_const || callee.is_library) => {
                    self.indexable(value)?
                }
                Some(value) => self.local_with(&value)?,
                None => self.local(ty.clone())?,
            });
        }
        let mut call = self.frame.call;
        if !callee.is_library && !self.callers.is_empty() {
            self.program.calls.push(sm5::Call { function: function.name.to_string(), at: self.location() });
            call = self.program.calls.len() as u32;
        }
        let result = self.inside(super::Frame { this, call, ..callee.frame() }, |this| {
            function.parameters.iter().zip(&places).for_each(|(declared, place)| this.bind(declared, place.clone()));
            this.body(function)
        })?;
        for ((_, place), given) in function
            .parameters
            .iter()
            .zip(&places)
            .zip(arguments)
            .filter(|((declared, _), _)| declared.qualifiers.is_out)
        {
            let value = self.load(place)?;
            self.write_argument(given, value)?;
        }
        Ok(result)
    }

    fn body(&mut self, function: &'a Function) -> Result<Typed> {
        let statements = function
            .body
            .as_ref()
            .ok_or_else(|| Error::new(format!("`{}` is declared, and never defined", function.name)))?;
        let result = self.type_of(&function.result).and_then(|ty| self.local(ty))?;
        self.frame.result = Some(result.clone());
        let (last, rest) = statements.split_last().map_or((None, &[][..]), |(last, rest)| (Some(last), rest));
        let (mut nodes, ()) = self.apart(|this| this.statements(rest))?;
        let has_returns = |nodes: &[Node]| nodes.iter().any(|node| node.is_left_by(Jump::Return));
        // With one `return`, at the end, a constant result is known to the caller as it is compiled.
        if let (Some(StatementKind::Return(value)), Some(last), false) =
            (last.map(|last| &last.kind), last, has_returns(&nodes))
        {
            self.out.append(&mut nodes);
            return self.at(last.span, |this| this.returned(value.as_ref()));
        }
        nodes.append(&mut self.apart(|this| this.statements(&statements[rest.len()..]))?.0);
        if result.ty != Type::Void && !has_returns(&nodes) {
            return self.at(function.result.span, |_| {
                Err(Error::new(format!("`{}` must return {}", function.name, result.ty)))
            });
        }
        // A compute shader's own `return` ends the thread.
        if self.callers.len() > 1 || self.program.profile.stage != Stage::Compute {
            let flag = self.code.var();
            self.push(Node::copy(flag, ZERO, self.location()));
            nodes = returns::remove(nodes, flag);
        }
        self.out.append(&mut nodes);
        self.load(&result)
    }
}
