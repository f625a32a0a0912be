//! Lowers calls: finds what is called, and expands it with its arguments copied in and out.

use std::rc::Rc;

use super::argument::Given;
use super::atomics::NVAPI_ADD;
use super::convert::CHANGE_OF_KIND;
use super::names::Found;
use super::overloads::{Candidate, no_match, takes_input};
use super::place::{Home, Place};
use super::statements::text_of;
use super::{Lowerer, Typed, intrinsics, returns};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Call, Function, StatementKind, split_name};
use crate::front::hlsl::types::{Struct, TemplateArgument, Type};
use crate::ir::{Argument, Jump, Node, ZERO};
use crate::sm5::{self, Detail, Opcode, Stage};

const CALL_OPERATOR: &str = "operator()";

impl<'a> Lowerer<'a> {
    pub(super) fn call(&mut self, call: &'a Call) -> Result<Place> {
        match (&*call.name, &call.arguments[..]) {
            ("printf" | "errorf", _) => return Ok(Typed::VOID.into()),
            ("__contend_begin", [name]) => return self.marker(Opcode::Begin, text_of(name)?),
            ("__contend_end", [name]) => return self.marker(Opcode::End, text_of(name)?),
            _ => {}
        }
        let mut object =
            call.object.as_ref().map(|object| self.place(object)).transpose()?.map(|object| (object, &*call.name));
        let owner = call.owner.as_ref().map(|owner| self.resolve_struct(owner)).transpose()?;
        if object.is_none() && owner.is_none() {
            object = self.callable_variable(&call.name)?.map(|variable| (variable, CALL_OPERATOR));
        }
        let types = self.template_arguments(&call.type_arguments)?;
        let arguments: Vec<Given> =
            call.arguments.iter().map(|argument| self.argument(argument)).collect::<Result<_>>()?;
        match object {
            Some((object, name)) => self.method(object, name, &types, &arguments),
            // NVAPI's header defines it by writes that only a driver understands.
            None if *call.name == *NVAPI_ADD => self.nvapi_add(&arguments),
            None => self.function(owner.as_ref(), &call.name, &types, &arguments),
        }
    }

    fn callable_variable(&mut self, name: &str) -> Result<Option<Place>> {
        if !self.is_model_6() || self.frame.is_library {
            return Ok(None);
        }
        let place = match self.local_variable(name) {
            Some(place) => Some(place),
            None => self.find(&self.names.globals, None, name)?.map(|found| self.global(&found)).transpose()?,
        };
        let is_callable = |definition| Found::member(&self.names.functions, definition, CALL_OPERATOR).is_some();
        Ok(place
            .clone()
            .filter(|_| matches!(&place, Some(Place { ty: Type::Struct(definition), .. }) if is_callable(definition))))
    }

    /// An operator with a struct as an operand: a method of the first, or else a function.
    pub(super) fn overloaded(&mut self, symbol: &str, first: Place, second: Option<Given>) -> Result<Place> {
        let name = format!("operator{symbol}");
        let is_method =
            matches!(&first.ty, Type::Struct(own) if Found::member(&self.names.functions, own, &name).is_some());
        if is_method || self.find(&self.names.functions, None, &name)?.is_none() {
            return self.method(first, &name, &[], second.as_slice());
        }
        self.function(None, &name, &[], &[first.into()].into_iter().chain(second).collect::<Vec<_>>())
    }

    fn marker(&mut self, opcode: Opcode, name: &str) -> Result<Place> {
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err(Error::new(format!("`{name}` cannot name an operation"))
                .help("use a bare word, as in CONTEND_BEGIN(acquire)"));
        }
        self.effect(opcode, Detail::None, vec![Argument::Name(name.to_owned())], 0);
        Ok(Typed::VOID.into())
    }

    fn is_being_expanded(&self, callee: &Candidate<'_>) -> bool {
        let is_its = |frame: &super::Frame<'_>| {
            frame.function.is_some_and(|other| std::ptr::eq(other, callee.function))
                && frame.bindings == callee.bindings
        };
        self.callers.iter().chain([&self.frame]).any(is_its)
    }

    fn function(
        &mut self,
        owner: Option<&Rc<Struct>>,
        name: &str,
        types: &[TemplateArgument],
        arguments: &[Given],
    ) -> Result<Place> {
        let own = self.find(&self.names.functions, owner, name)?;
        let best = own.as_ref().map(|own| self.best(own.entry, &own.frame(), arguments, types)).transpose()?.flatten();
        // A function may share its name with an intrinsic, and call that for other types.
        let is_close = |best: &Candidate<'_>| best.cost < CHANGE_OF_KIND && !self.is_being_expanded(best);
        let intrinsic = name.trim_start_matches("::");
        if !best.as_ref().is_some_and(is_close) && intrinsics::exists(intrinsic, self.library) {
            match self.intrinsic(intrinsic, arguments) {
                Err(_) if best.is_some() => {}
                result => return result.map(Place::from),
            }
        }
        match (best, own) {
            (Some(best), _) if let Some(intrinsic) = self.inline_spirv(best.function)? => {
                let (result, types) =
                    (self.inside(best.frame(), |this| this.type_of(&best.function.result))?, best.parameters);
                let converted = arguments
                    .iter()
                    .zip(&types)
                    .map(|(given, ty)| Ok(Place::from(self.argument_as(given, ty)?).into()));
                let converted = converted.collect::<Result<Vec<Given>>>()?;
                let value = self.intrinsic(intrinsic, &converted)?;
                self.convert(value, &result).map(Place::from)
            }
            (Some(best), _) => {
                let is_method = matches!(&self.frame.this, Some(Place { ty: Type::Struct(own), .. }) if own.lineage().any(|one| *one.name == *split_name(&best.function.name).0));
                self.expand(&best, self.frame.this.clone().filter(|_| is_method), arguments).map(Place::from)
            }
            (None, Some(_)) => Err(no_match(name, arguments)),
            (None, None) => Err(intrinsics::unknown(name, self.names.functions.keys().copied(), self.library)),
        }
    }

    pub(super) fn method(
        &mut self,
        object: Place,
        name: &str,
        types: &[TemplateArgument],
        arguments: &[Given],
    ) -> Result<Place> {
        let missing = || Error::new(format!("{} has no method `{name}`", object.ty));
        match &object.ty {
            Type::Object(kind) => {
                let resource = self.load(&object)?.parts[0];
                self.resource_method(resource, kind, name, types, arguments)?.ok_or_else(missing)
            }
            Type::Struct(_) if let Some(field) = object.field(name) => {
                self.method(field, CALL_OPERATOR, types, arguments)
            }
            Type::Struct(definition) => {
                if name == "TraceRayInline" {
                    let warning = Error::new("the scene is empty here, so this ray misses at once");
                    self.warn(warning.help("what a hit would do is not run, and tracing takes no time"));
                }
                self.check_read(if name.starts_with("operator") { "operator" } else { name })?;
                let found = Found::member(&self.names.functions, definition, name).ok_or_else(missing)?;
                let best = self
                    .best(found.entry, &found.frame(), arguments, types)?
                    .ok_or_else(|| no_match(name, arguments))?;
                self.expand(&best, Some(object), arguments).map(Place::from)
            }
            _ => Err(missing()),
        }
    }

    pub(super) fn expand(&mut self, callee: &Candidate<'a>, this: Option<Place>, arguments: &[Given]) -> Result<Typed> {
        let function = callee.function;
        if self.is_being_expanded(callee) {
            return Err(
                Error::new(format!("`{}` calls itself, and HLSL has no recursion", function.name)).help("use a loop")
            );
        }
        let mut places = Vec::new();
        for (position, (declared, ty)) in function.parameters.iter().zip(&callee.parameters).enumerate() {
            // An array of resources is not copied, so that it can still be indexed at run time.
            if let Some(Given { place: array @ Place { home: Home::Resources(_), ty: Type::Array(..), .. }, .. }) =
                arguments.get(position)
            {
                places.push(array.clone());
                continue;
            }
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
