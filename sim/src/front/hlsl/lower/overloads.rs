//! Chooses among functions of one name.

use std::collections::HashMap;
use std::rc::Rc;

use super::argument::Given;
use super::convert::{common, conversion_cost};
use super::templates::Deduction;
use super::{Frame, Lowerer};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Expression, Function, Scalar, Shape, Template, Variable, split_name};
use crate::front::hlsl::types::{Bindings, Numeric, Struct, TemplateArgument, Type};

/// A function that can take some arguments.
pub struct Candidate<'a> {
    pub function: &'a Function,
    pub parameters: Vec<Type>,
    pub defaults: Vec<Option<&'a Expression>>,
    pub bindings: Bindings,
    pub owner: Option<Rc<Struct>>,
    pub is_library: bool,
    pub cost: u32,
}

impl<'a> Candidate<'a> {
    /// Those of its own template, without those of the struct around it.
    fn template_arguments(&self, around: &Frame<'_>) -> Vec<TemplateArgument> {
        self.bindings[around.bindings.len()..].iter().map(|binding| binding.1.clone()).collect()
    }

    pub fn frame(&self) -> Frame<'a> {
        Frame {
            function: Some(self.function),
            scope: split_name(&self.function.name).0.into(),
            blocks: vec![HashMap::new()],
            bindings: self.bindings.clone(),
            owner: self.owner.clone(),
            is_library: self.is_library,
            ..Frame::default()
        }
    }
}

pub fn takes_input(parameter: &Variable) -> bool {
    parameter.qualifiers.is_in || !parameter.qualifiers.is_out
}

pub fn no_match(name: &str, arguments: &[Given]) -> Error {
    let types: Vec<String> = arguments.iter().map(|argument| argument.place.ty.to_string()).collect();
    Error::new(format!("no `{name}` takes the arguments ({})", types.join(", ")))
}

impl<'a> Lowerer<'a> {
    /// The one whose arguments need the least conversion, and of equals the first. `around` is where they are declared.
    pub(super) fn best(
        &mut self,
        functions: &[&'a Function],
        around: &Frame<'a>,
        arguments: &[Given],
        explicit: &[TemplateArgument],
    ) -> Result<Option<Candidate<'a>>> {
        let (mut fitting, mut first_error) = (Vec::new(), None);
        let may_fit = |function: &&&Function| {
            let Template { parameters, pattern } = &function.template;
            arguments.len() <= function.parameters.len() && explicit.len() <= parameters.len() && pattern.is_none()
        };
        for function in functions.iter().filter(may_fit) {
            match self.candidate(function, around, arguments, explicit) {
                Ok(candidate) => fitting.extend(candidate),
                // One overload for a type that is not supported must not spoil the others.
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        // A prototype may have the defaults, and a later definition the body.
        if let Some(prototype) = fitting.iter().find(|one| one.function.body.is_none()) {
            let complete = prototype.template_arguments(around);
            let is_new = |function: &&&Function| !fitting.iter().any(|one| std::ptr::eq(one.function, **function));
            for function in functions.iter().filter(may_fit).filter(is_new).collect::<Vec<_>>() {
                if function.template.parameters.len() == complete.len() {
                    fitting.extend(self.candidate(function, around, arguments, &complete).ok().flatten());
                }
            }
        }
        for later in 1..fitting.len() {
            if let Some(earlier) = (0..later).find(|&earlier| {
                fitting[earlier].parameters == fitting[later].parameters && fitting[earlier].function.body.is_none()
            }) {
                let defaults = fitting[later]
                    .defaults
                    .iter()
                    .zip(&fitting[earlier].defaults)
                    .map(|(own, inherited)| own.or(*inherited));
                fitting[later].defaults = defaults.collect();
            }
        }
        fitting.retain(|candidate| candidate.defaults[arguments.len()..].iter().all(Option::is_some));
        let rank = |Candidate { cost, function, .. }: &Candidate<'_>| {
            let is_bare = |parameter: &&Variable| {
                parameter.lengths.is_empty()
                    && function.template.parameters.iter().any(|own| own.name == parameter.type_name.path)
            };
            let is_template = !function.template.parameters.is_empty();
            (*cost, function.body.is_none(), is_template, function.parameters.iter().filter(is_bare).count())
        };
        match (fitting.into_iter().min_by_key(rank), first_error) {
            (None, Some(error)) => Err(error),
            (best, _) => Ok(best.map(|general| self.specialised(general, functions, around))),
        }
    }

    /// The specialisation for a template's arguments, or else the template itself.
    fn specialised(&mut self, general: Candidate<'a>, functions: &[&'a Function], around: &Frame<'a>) -> Candidate<'a> {
        let arguments = general.template_arguments(around);
        let fits = |function: &&&'a Function| {
            let types = |this: &mut Self| {
                this.match_pattern(&function.template, &arguments).ok_or_else(|| Error::new("its arguments differ"))?;
                function.parameters.iter().map(|parameter| this.type_of(parameter)).collect::<Result<Vec<_>>>()
            };
            function.template.pattern.is_some()
                && self.inside(general.frame(), types).is_ok_and(|types| types == general.parameters)
        };
        match functions.iter().filter(|_| !arguments.is_empty()).rfind(fits) {
            Some(function) => Candidate { function, ..general },
            None => general,
        }
    }

    fn candidate(
        &mut self,
        function: &'a Function,
        around: &Frame<'a>,
        arguments: &[Given],
        explicit: &[TemplateArgument],
    ) -> Result<Option<Candidate<'a>>> {
        let defaults = function.parameters.iter().map(|parameter| parameter.initialiser.as_ref()).collect();
        let (bindings, owner, is_library) = (around.bindings.clone(), around.owner.clone(), around.is_library);
        let mut candidate =
            Candidate { function, parameters: Vec::new(), defaults, bindings, owner, is_library, cost: 0 };
        let signature = self.inside(candidate.frame(), |this| {
            if !this.bind_deduced(deduce(function, arguments, explicit, is_library))? {
                return Ok(None);
            }
            // A template whose result has no type is no candidate.
            if !function.template.parameters.is_empty() {
                this.type_of(&function.result)?;
            }
            let parameters =
                function.parameters.iter().map(|parameter| this.type_of(parameter)).collect::<Result<_>>()?;
            Ok(Some((parameters, this.frame.bindings.clone())))
        })?;
        let Some(signature) = signature else { return Ok(None) };
        (candidate.parameters, candidate.bindings) = signature;
        for ((declared, ty), argument) in function.parameters.iter().zip(&candidate.parameters).zip(arguments) {
            let inward = if takes_input(declared) { conversion_cost(&argument.place.ty, ty) } else { Some(0) };
            let outward = if declared.qualifiers.is_out { conversion_cost(ty, &argument.place.ty) } else { Some(0) };
            let Some((inward, outward)) = inward.zip(outward) else { return Ok(None) };
            candidate.cost = candidate.cost.saturating_add(inward.max(outward));
        }
        Ok(Some(candidate))
    }
}

/// The library's `F` is the common type of all the arguments that are declared with it, in floats.
fn deduce<'a>(
    function: &'a Function,
    arguments: &[Given],
    explicit: &[TemplateArgument],
    is_library: bool,
) -> Deduction<'a> {
    let (mut deduction, declared) =
        (Deduction::new(&function.template.parameters, explicit), function.parameters.iter().zip(arguments));
    if is_library && function.template.parameters.first().is_some_and(|parameter| *parameter.name == *"F") {
        let literal = Numeric { scalar: Scalar::LiteralFloat, shape: Shape::Scalar, row_major: false };
        let mut types =
            declared.filter(|(parameter, _)| *parameter.type_name.path == *"F").map(|(_, argument)| &argument.place.ty);
        deduction.arguments[0] =
            types.try_fold(literal, |so_far, ty| common(so_far, ty.as_numeric()?).ok()).map(|numeric| {
                let scalar = if numeric.scalar == Scalar::Float16 { numeric.scalar } else { Scalar::Float };
                TemplateArgument::Type(Type::numeric(scalar, numeric.shape))
            });
    } else {
        declared.for_each(|(parameter, argument)| {
            deduction.match_type(&parameter.type_name, &parameter.lengths, &argument.place.ty)
        });
    }
    deduction
}
