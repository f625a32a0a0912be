//! Gives templates' parameters their arguments: stated, deduced or by default.

use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{
    Expression, ExpressionKind, Name, Scalar, Shape, Template, TemplateParameter, TypeArgument, TypeName,
};
use crate::front::hlsl::types::{Bindings, TemplateArgument, Type};

/// What is known so far of a template's parameters.
pub struct Deduction<'a> {
    parameters: &'a [TemplateParameter],
    pub arguments: Vec<Option<TemplateArgument>>,
}

impl<'a> Deduction<'a> {
    pub fn new(parameters: &'a [TemplateParameter], stated: &[TemplateArgument]) -> Self {
        Self { parameters, arguments: (0..parameters.len()).map(|position| stated.get(position).cloned()).collect() }
    }

    /// The first argument decides, unless it is a literal.
    fn learn(&mut self, name: &str, argument: TemplateArgument) {
        if let Some(position) = self.parameters.iter().position(|parameter| *parameter.name == *name) {
            let known = &mut self.arguments[position];
            if known.as_ref().is_none_or(|known| matches!(known, TemplateArgument::Type(ty) if ty.is_literal())) {
                *known = Some(argument);
            }
        }
    }

    fn match_value(&mut self, pattern: &Expression, argument: TemplateArgument) {
        if let ExpressionKind::Name(name) = &pattern.kind {
            self.learn(name, argument);
        }
    }

    fn match_arguments(&mut self, patterns: &[TypeArgument], arguments: &[TemplateArgument]) {
        for pair in patterns.iter().zip(arguments) {
            match pair {
                (TypeArgument::Type(pattern), TemplateArgument::Type(ty)) => {
                    self.match_type(pattern, &pattern.lengths, ty)
                }
                (TypeArgument::Value(pattern), argument) => self.match_value(pattern, argument.clone()),
                _ => {}
            }
        }
    }

    /// Learns what it can from a type that is to fit a declaration. Whether it does fit is seen later.
    pub fn match_type(&mut self, pattern: &TypeName, lengths: &[Option<Expression>], ty: &Type) {
        let number = |count: u32| TemplateArgument::Value(Scalar::Uint, count.into());
        if let (Some((length, inner)), Type::Array(element, count)) = (lengths.split_first(), ty) {
            length.iter().for_each(|length| self.match_value(length, number(*count)));
            return self.match_type(pattern, inner, element);
        }
        let arguments = match ty {
            _ if pattern.owner.is_some() => return,
            _ if pattern.arguments.is_empty() => return self.learn(&pattern.path, TemplateArgument::Type(ty.clone())),
            Type::Numeric(numeric) => {
                let sizes = match numeric.shape {
                    Shape::Matrix(rows, columns) => vec![number(rows), number(columns)],
                    shape => vec![number(shape.count())],
                };
                [vec![TemplateArgument::Type(Type::scalar(numeric.scalar))], sizes].concat()
            }
            Type::Object(object) => vec![TemplateArgument::Type(object.element.clone())],
            Type::Struct(definition) => {
                let mut instances = definition.lineage().filter_map(|one| one.instance.as_ref());
                instances
                    .find(|instance| instance.0.ends_with(&*pattern.path))
                    .map(|instance| instance.1.clone())
                    .unwrap_or_default()
            }
            _ => return,
        };
        self.match_arguments(&pattern.arguments, &arguments);
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn template_arguments(&mut self, arguments: &'a [TypeArgument]) -> Result<Vec<TemplateArgument>> {
        arguments.iter().map(|argument| self.template_argument(argument)).collect()
    }

    /// The parser cannot always tell the name of a type from that of a value.
    fn template_argument(&mut self, argument: &'a TypeArgument) -> Result<TemplateArgument> {
        let expression = match argument {
            TypeArgument::Type(name) => return self.resolve(name).map(TemplateArgument::Type),
            TypeArgument::Value(expression) => expression,
        };
        if let ExpressionKind::Name(name) = &expression.kind
            && self.local_variable(name).is_none()
            && let Some(ty) = self.named_type(None, name, &[])?
        {
            return Ok(TemplateArgument::Type(ty));
        }
        Ok(TemplateArgument::Value(Scalar::Int64, self.wide_constant(expression)?))
    }

    /// Adds the parameters to the frame, with these arguments and then their defaults.
    pub(super) fn bind_arguments(
        &mut self,
        template: &str,
        parameters: &'a [TemplateParameter],
        arguments: Vec<TemplateArgument>,
    ) -> Result<()> {
        if arguments.len() > parameters.len() || !self.bind_deduced(Deduction::new(parameters, &arguments))? {
            return Err(Error::new(format!("these arguments do not fit the template `{template}`")));
        }
        Ok(())
    }

    /// Says whether every parameter has an argument of its kind.
    pub(super) fn bind_deduced(&mut self, Deduction { parameters, arguments }: Deduction<'a>) -> Result<bool> {
        for (TemplateParameter { name, value_type, default }, argument) in parameters.iter().zip(arguments) {
            let argument = match (argument, default) {
                (Some(argument), _) => argument,
                (None, Some(default)) => self.template_argument(default)?,
                (None, None) => return Ok(false),
            };
            let argument = match (argument, value_type) {
                (TemplateArgument::Type(Type::Numeric(numeric)), None) if numeric.scalar.is_literal() => {
                    let scalar = if numeric.scalar.is_float() { Scalar::Float } else { Scalar::Int };
                    TemplateArgument::Type(Type::numeric(scalar, numeric.shape))
                }
                (argument @ TemplateArgument::Type(_), None) => argument,
                (TemplateArgument::Value(_, value), Some(ty)) => {
                    let scalar = self.resolve(ty)?.number()?.scalar;
                    let own = self.integer(scalar, value).parts[0];
                    let wide = self.convert_scalar(own, scalar, Scalar::Int64);
                    TemplateArgument::Value(scalar, self.code.bits(wide).map_or(value, |bits| bits as i64))
                }
                _ => return Ok(false),
            };
            self.frame.bindings.push((Name::clone(name), argument));
        }
        Ok(true)
    }

    /// A specialisation's own bindings, if its pattern gives these arguments.
    pub(super) fn match_pattern(&mut self, template: &'a Template, arguments: &[TemplateArgument]) -> Option<Bindings> {
        let (pattern, outer) = (template.pattern.as_ref()?, self.frame.bindings.len());
        let mut deduction = Deduction::new(&template.parameters, &[]);
        deduction.match_arguments(pattern, arguments);
        let fits = self.bind_deduced(deduction).is_ok_and(|is_bound| is_bound)
            && self.template_arguments(pattern).is_ok_and(|wanted| arguments.starts_with(&wanted));
        Some(self.frame.bindings.split_off(outer)).filter(|_| fits)
    }

    pub(super) fn integer(&mut self, scalar: Scalar, value: i64) -> Typed {
        let wide = self.code.wide_constant(value as u64);
        Typed::one(Type::scalar(scalar), self.convert_scalar(wide, Scalar::Int64, scalar))
    }
}
