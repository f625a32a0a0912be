//! Chooses among functions of one name.

use std::collections::HashMap;

use super::argument::Given;
use super::convert::{common, conversion_cost};
use super::{Frame, Lowerer};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Expression, Function, Name, Scalar, Shape, Variable, split_name};
use crate::front::hlsl::types::{Numeric, Type};

/// A function that can take some arguments.
pub struct Candidate<'a> {
    pub function: &'a Function,
    pub parameters: Vec<Type>,
    pub defaults: Vec<Option<&'a Expression>>,
    pub type_arguments: HashMap<Name, Type>,
    pub is_library: bool,
    pub cost: u32,
}

impl<'a> Candidate<'a> {
    pub fn frame(&self) -> Frame<'a> {
        Frame {
            function: Some(self.function),
            scope: split_name(&self.function.name).0.into(),
            blocks: vec![HashMap::new()],
            type_arguments: self.type_arguments.clone(),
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
    /// The one whose arguments need the least conversion, and of equals the first.
    pub(super) fn best(
        &mut self,
        functions: &[&'a Function],
        arguments: &[Given],
        explicit: &[Type],
        is_library: bool,
    ) -> Result<Option<Candidate<'a>>> {
        let (mut fitting, mut first_error) = (Vec::new(), None);
        for function in functions.iter().filter(|function| arguments.len() <= function.parameters.len()) {
            match self.candidate(function, arguments, explicit, is_library) {
                Ok(candidate) => fitting.extend(candidate),
                // One overload for a type that is not supported must not spoil the others.
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        // A prototype may have the defaults, and a later definition the body.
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
        let rank = |candidate: &Candidate<'_>| {
            (candidate.cost, candidate.function.body.is_none(), candidate.function.type_parameters.len())
        };
        match (fitting.into_iter().min_by_key(rank), first_error) {
            (None, Some(error)) => Err(error),
            (best, _) => Ok(best),
        }
    }

    fn candidate(
        &mut self,
        function: &'a Function,
        arguments: &[Given],
        explicit: &[Type],
        is_library: bool,
    ) -> Result<Option<Candidate<'a>>> {
        let Some(type_arguments) = deduce(function, arguments, explicit, is_library) else { return Ok(None) };
        let defaults = function.parameters.iter().map(|parameter| parameter.initialiser.as_ref()).collect();
        let mut candidate =
            Candidate { function, parameters: Vec::new(), defaults, type_arguments, is_library, cost: 0 };
        candidate.parameters = self.inside(candidate.frame(), |this| {
            function.parameters.iter().map(|parameter| this.type_of(parameter)).collect()
        })?;
        for ((declared, ty), argument) in function.parameters.iter().zip(&candidate.parameters).zip(arguments) {
            let inward = if takes_input(declared) { conversion_cost(&argument.place.ty, ty) } else { Some(0) };
            let outward = if declared.qualifiers.is_out { conversion_cost(ty, &argument.place.ty) } else { Some(0) };
            let Some((inward, outward)) = inward.zip(outward) else { return Ok(None) };
            candidate.cost = candidate.cost.saturating_add(inward.max(outward));
        }
        Ok(Some(candidate))
    }
}

/// A template's parameter is the type of the first argument that is declared with it. The library's `F` is the common
/// type of all such arguments, in floats.
fn deduce(
    function: &Function,
    arguments: &[Given],
    explicit: &[Type],
    is_library: bool,
) -> Option<HashMap<Name, Type>> {
    let deduced = |name: &Name| {
        let declared_with_it =
            function.parameters.iter().zip(arguments).filter(|(parameter, _)| parameter.type_name.path == *name);
        let mut types = declared_with_it.map(|(parameter, argument)| (parameter, &argument.place.ty));
        if is_library && **name == *"F" {
            let float = Numeric { scalar: Scalar::Float, shape: Shape::Scalar, row_major: false };
            return types.try_fold(float, |so_far, (_, ty)| common(so_far, ty.as_numeric()?).ok()).map(Type::Numeric);
        }
        types.next().map(|(parameter, ty)| if parameter.lengths.is_empty() { ty } else { ty.innermost() }.clone())
    };
    let argument = |(position, name): (usize, &Name)| {
        Some((name.clone(), explicit.get(position).cloned().or_else(|| deduced(name))?))
    };
    function.type_parameters.iter().enumerate().map(argument).collect()
}
