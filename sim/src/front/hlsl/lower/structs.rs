//! Structs: their instances, their layout and their bit fields.

use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Binary, Scalar, Shape, StructDeclaration, Variable};
use crate::front::hlsl::types::{BitField, Struct, TemplateArgument, Type, UINT};
use crate::ir::Value;
use crate::sm5::Alu;

impl<'a> Lowerer<'a> {
    /// Picks the declaration that fits the arguments best, and lays it out. The frame is the struct's own.
    pub(super) fn instantiate(
        &mut self,
        declarations: &[&'a StructDeclaration],
        arguments: Vec<TemplateArgument>,
    ) -> Result<Type> {
        let is_general =
            |one: &&&StructDeclaration| one.template.as_ref().is_none_or(|template| template.pattern.is_none());
        let general = || declarations.iter().filter(is_general);
        let Some(&(mut chosen)) = general().max_by_key(|declaration| declaration.fields.is_some()) else {
            return Err(Error::new(format!("`{}` is specialised, and never declared", declarations[0].name)));
        };
        let mut instance = None;
        if let Some(template) = &chosen.template {
            // The defaults stand in the first declaration.
            let (outer, first) =
                (self.frame.bindings.len(), general().find_map(|one| one.template.as_ref()).unwrap_or(template));
            self.bind_arguments(&chosen.name, &first.parameters, arguments)?;
            let arguments: Vec<_> = self.frame.bindings.drain(outer..).map(|binding| binding.1).collect();
            let mut bindings = template.parameters.iter().map(|one| one.name.clone()).zip(arguments.clone()).collect();
            let mut fewest = usize::MAX;
            for declaration in declarations {
                if let Some(template) =
                    declaration.template.as_ref().filter(|template| template.parameters.len() < fewest)
                    && let Some(matched) = self.match_pattern(template, &arguments)
                {
                    (chosen, bindings, fewest) = (declaration, matched, template.parameters.len());
                }
            }
            self.frame.bindings.extend(bindings);
            instance = Some((chosen.name.clone(), arguments));
        }
        let fields = chosen
            .fields
            .as_ref()
            .ok_or_else(|| Error::new(format!("`{}` is not defined for these arguments", chosen.name)))?;
        (self.frame.scope, self.frame.owner) = (chosen.scope.clone(), None);
        self.once(chosen.scope.clone(), |this| {
            this.frame.owner = chosen.base.as_ref().map(|base| this.resolve_struct(base)).transpose()?;
            let mut definition = Struct::derived_from(this.frame.owner.clone());
            (definition.name, definition.bindings, definition.instance) =
                (chosen.scope.clone(), this.frame.bindings.clone(), instance);
            for field in fields {
                let ty = this.type_of(field)?;
                let width = this.at(field.span, |this| this.bit_width(field, &ty))?;
                definition.add_field(field.name.clone(), ty, field.semantic.clone(), width);
            }
            Ok(definition.finish())
        })
    }

    fn bit_width(&mut self, field: &'a Variable, ty: &Type) -> Result<Option<u32>> {
        let integer = ty.as_numeric().filter(|numeric| numeric.shape == Shape::Scalar && !numeric.scalar.is_float());
        let most = integer.map(|numeric| 8 * numeric.scalar.bytes());
        // The parser takes a width that is a constant's name for a semantic.
        let named = field.semantic.as_ref().filter(|_| most.is_some() && self.is_model_6());
        let named = named
            .and_then(|name| self.apart(|this| this.variable(None, name).and_then(|place| this.load(&place))).ok());
        match (&field.bits, most, named) {
            (Some(_), None, _) => Err(Error::new(format!("a bit field cannot be a {ty}"))),
            (Some(width), Some(most), _) => self.count(width, most).map(Some),
            (None, Some(most), Some((_, value))) => {
                Ok(value.parts.first().and_then(|part| part.constant()).filter(|width| (1..=most).contains(width)))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn extract_bits(
        &mut self,
        whole: Value,
        scalar: Scalar,
        BitField { first, width }: BitField,
    ) -> Result<Value> {
        let size = 8 * scalar.bytes();
        if size <= 32 && width < 32 {
            let op = if matches!(scalar, Scalar::Int | Scalar::Int16) { Alu::ExtractSigned } else { Alu::Extract };
            return Ok(self.alu(op, &[Value::Constant(width), Value::Constant(first), whole]));
        }
        let count = |bits| Typed::one(UINT, Value::Constant(bits));
        let raised =
            self.binary(Binary::ShiftLeft, Typed::one(Type::scalar(scalar), whole), count(size - first - width))?;
        Ok(self.binary(Binary::ShiftRight, raised, count(size - width))?.parts[0])
    }

    pub(super) fn insert_bits(
        &mut self,
        whole: Value,
        value: Value,
        scalar: Scalar,
        BitField { first, width }: BitField,
    ) -> Value {
        if !scalar.is_wide() {
            let inserted = self.alu(Alu::Insert, &[Value::Constant(width), Value::Constant(first), value, whole]);
            return if width == 32 { value } else { self.narrowed(inserted, scalar) };
        }
        let mask = u64::MAX >> (64 - width) << first;
        let [inside, outside] = [mask, !mask].map(|mask| self.code.wide_constant(mask));
        let shifted = self.operate(scalar, Alu::Shl, &[value, Value::Constant(first)]);
        let parts = [[shifted, inside], [whole, outside]].map(|operands| self.operate(scalar, Alu::And, &operands));
        self.operate(scalar, Alu::Or, &parts)
    }
}

impl Type {
    /// What each value of a list in braces sets: a scalar, or some of its bits.
    pub(super) fn initialisers(&self) -> Vec<(Scalar, Option<BitField>)> {
        match self {
            Self::Struct(definition) => {
                let named = definition
                    .fields
                    .iter()
                    .filter(|field| !field.name.is_empty() || field.bits.is_some_and(|bits| bits.first == 0));
                named
                    .flat_map(|field| {
                        field.ty.initialisers().into_iter().map(|(scalar, bits)| (scalar, bits.or(field.bits)))
                    })
                    .collect()
            }
            Self::Array(element, length) => element.initialisers().repeat(*length as usize),
            _ => self.kinds().map(|scalar| (scalar, None)).collect(),
        }
    }
}
