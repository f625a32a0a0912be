//! Works out what the names of types mean.

use std::rc::Rc;

use super::names::{DeclaredType, Found};
use super::{Frame, Lowerer};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{
    Alias, BuiltInType, Expression, ExpressionKind, Name, ObjectKind, Scalar, Shape, TypeArgument, TypeName, Variable,
    built_in_type,
};
use crate::front::hlsl::types::{Bindings, NO_LENGTH, Numeric, Object, Struct, TemplateArgument, Type, UINT};

const MAX_SCALARS: usize = NO_LENGTH as usize;
/// fxc takes these in any letter case.
pub const IN_CAPITALS: [&str; 4] = ["FLOAT", "DWORD", "VECTOR", "MATRIX"];

impl<'a> Lowerer<'a> {
    pub(super) fn resolve(&mut self, name: &'a TypeName) -> Result<Type> {
        self.at(name.span, |this| {
            let owner = name.owner.as_ref().map(|owner| this.resolve_struct(owner)).transpose()?;
            let is_in_capitals = !this.is_model_6() && IN_CAPITALS.contains(&&*name.path.to_uppercase());
            let built_in =
                if is_in_capitals { built_in_type(&name.path.to_lowercase()) } else { built_in_type(&name.path) };
            let mut ty = match (this.named_type(owner.as_ref(), &name.path, &name.arguments)?, built_in) {
                (Some(ty), _) => ty,
                (None, Some(built_in)) => this.built_in(built_in, name)?,
                (None, None) => return Err(this.unknown_type(&name.path)),
            };
            match &mut ty {
                Type::Numeric(numeric) => numeric.row_major = name.row_major.unwrap_or(numeric.row_major),
                Type::Object(object) if name.is_coherent => Rc::make_mut(object).is_coherent = true,
                _ => {}
            }
            this.with_lengths(ty, &name.lengths, None)
        })
    }

    pub(super) fn resolve_struct(&mut self, name: &'a TypeName) -> Result<Rc<Struct>> {
        match self.resolve(name)? {
            Type::Struct(definition) => Ok(definition),
            other => Err(Error::new(format!("this needs a struct, not {other}"))),
        }
    }

    pub(super) fn unknown_type(&self, name: &str) -> Error {
        let mut known: Vec<&str> = self.names.types.keys().copied().collect();
        known.sort_unstable();
        known.extend([
            "float",
            "uint",
            "RWStructuredBuffer",
            "RWByteAddressBuffer",
            "StructuredBuffer",
            "RWTexture2D",
            "Texture2D",
        ]);
        Error::new(format!("unknown type `{name}`")).suggest_only(name, known)
    }

    /// A template's parameter, or a type that the shader declares.
    pub(super) fn named_type(
        &mut self,
        owner: Option<&Rc<Struct>>,
        path: &str,
        arguments: &'a [TypeArgument],
    ) -> Result<Option<Type>> {
        if let (None, Some(TemplateArgument::Type(ty))) = (owner, self.binding(path)) {
            return Ok(Some(ty.clone()));
        }
        let Some(found) = self.find(&self.names.types, owner, path)? else { return Ok(None) };
        // Within a template, its bare name means the instance.
        let is_instance = |own: &&Rc<Struct>| own.instance.as_ref().is_some_and(|instance| *instance.0 == *found.name);
        if arguments.is_empty()
            && let Some(own) = self.frame.owner.iter().flat_map(Struct::lineage).find(is_instance)
        {
            return Ok(Some(Type::Struct(own.clone())));
        }
        let arguments = self.template_arguments(arguments)?;
        // A type that is declared in a function may use its constants.
        let blocks = if found.name.contains('@') { self.frame.blocks.clone() } else { Vec::new() };
        self.inside(Frame { blocks, ..found.frame() }, |this| this.declared_type(&found, arguments)).map(Some)
    }

    fn declared_type(&mut self, found: &Found<'a, DeclaredType<'a>>, arguments: Vec<TemplateArgument>) -> Result<Type> {
        match found.entry {
            DeclaredType::Struct(declarations) => self.instantiate(declarations, arguments),
            DeclaredType::Alias(Alias { variable, template }) => {
                if let Some(template) = template {
                    self.bind_arguments(found.name, &template.parameters, arguments)?;
                }
                self.once(found.name.into(), |this| this.type_of(variable))
            }
            DeclaredType::Unsupported(what) => Err(unsupported(format!("`{}`, {what},", found.name))),
        }
    }

    /// Works a type out once for each instance.
    pub(super) fn once(&mut self, name: Name, work: impl FnOnce(&mut Self) -> Result<Type>) -> Result<Type> {
        let bindings: Bindings = self.frame.bindings.clone();
        if let Some(known) = self.types.begin(name.clone(), &bindings) {
            return known.ok_or_else(|| Error::new(format!("the type `{name}` contains itself")));
        }
        let ty = work(self).and_then(within_limit);
        self.types.end(name, &bindings, &ty);
        ty
    }

    /// The kind of scalar that a type's name gives, under this profile and these options.
    fn scalar_named(&self, scalar: Scalar, name: &str) -> Result<Scalar> {
        if scalar.bytes() != 4 && scalar != Scalar::Double {
            self.needs_model_6(&format!("the type `{name}`"))?;
        }
        Ok(match scalar {
            Scalar::Half if self.has_16_bit_types => Scalar::Float16,
            Scalar::Int if self.has_16_bit_types && name.starts_with("min") => Scalar::Int16,
            Scalar::Uint if self.has_16_bit_types && name.starts_with("min") => Scalar::Uint16,
            _ => scalar,
        })
    }

    fn built_in(&mut self, built_in: BuiltInType, name: &'a TypeName) -> Result<Type> {
        let numeric = |scalar, shape| Type::Numeric(Numeric { scalar, shape, row_major: name.row_major_by_default });
        let first = match name.arguments.first() {
            Some(TypeArgument::Type(argument)) => Some((self.resolve(argument)?, argument.normalised)),
            Some(TypeArgument::Value(Expression { kind: ExpressionKind::Name(path), .. })) => {
                Some((self.named_type(None, path, &[])?.ok_or_else(|| self.unknown_type(path))?, None))
            }
            Some(TypeArgument::Value(_)) => return Err(Error::new(format!("`{}` takes a type first", name.path))),
            None => None,
        };
        let needed = || {
            first
                .clone()
                .map(|first| first.0)
                .ok_or_else(|| Error::new(format!("`{0}` needs a type, as in {0}<uint>", name.path)))
        };
        let mut size = |position: usize, most: u32| match name.arguments.get(position) {
            Some(TypeArgument::Value(size)) => self.count(size, most),
            Some(TypeArgument::Type(_)) => Err(Error::new(format!("`{}` takes a number after its type", name.path))),
            None => Ok(4),
        };
        let scalar = || first.as_ref().map_or(Ok(Scalar::Float), |first| first.0.number().map(|number| number.scalar));
        Ok(match built_in {
            BuiltInType::Void => Type::Void,
            BuiltInType::Numeric(scalar, shape) => numeric(self.scalar_named(scalar, &name.path)?, shape),
            BuiltInType::Vector => numeric(scalar()?, Shape::Vector(size(1, 4)?)),
            BuiltInType::Matrix => numeric(scalar()?, Shape::Matrix(size(1, 4)?, size(2, 4)?)),
            BuiltInType::ConstantBuffer => needed()?,
            BuiltInType::Patch => within_limit(Type::Array(Rc::new(needed()?), size(1, 32)?))?,
            BuiltInType::Unsupported => return Err(unsupported(format!("the type `{}`", name.path))),
            BuiltInType::Object { kind, is_writable } => {
                let element = match (kind, first.as_ref().map(|first| &first.0)) {
                    (ObjectKind::Raw | ObjectKind::Sampler { .. }, _) => UINT,
                    (ObjectKind::Typed(_), None) => Type::vector(Scalar::Float, 4),
                    (ObjectKind::Typed(_), Some(element)) if element.as_numeric().is_none() || element.words() > 4 => {
                        return Err(unsupported(format!("a `{}` of {element}", name.path)));
                    }
                    _ => needed()?,
                };
                let normalised = first.as_ref().and_then(|first| first.1);
                let name = name.path.clone();
                Type::Object(Rc::new(Object { name, kind, is_writable, is_coherent: false, element, normalised }))
            }
        })
    }

    /// A constant from 1 to `most`.
    pub(super) fn count(&mut self, expression: &'a Expression, most: u32) -> Result<u32> {
        let count = self.constant(expression)?;
        self.at(expression.span, |_| match (1..=most).contains(&count) {
            true => Ok(count),
            false => Err(Error::new(format!("this must be from 1 to {most}, and is {}", count as i32))),
        })
    }

    pub(super) fn type_of(&mut self, variable: &'a Variable) -> Result<Type> {
        self.sized_type(&variable.type_name, &variable.lengths, None)
    }

    /// `scalars` is the size of the initialiser, from which `[]` takes its length.
    pub(super) fn sized_type(
        &mut self,
        name: &'a TypeName,
        lengths: &'a [Option<Expression>],
        scalars: Option<usize>,
    ) -> Result<Type> {
        let ty = self.resolve(name)?;
        self.at(name.span, |this| this.with_lengths(ty, lengths, scalars))
    }

    fn with_lengths(
        &mut self,
        mut ty: Type,
        lengths: &'a [Option<Expression>],
        scalars: Option<usize>,
    ) -> Result<Type> {
        for length in lengths.iter().rev() {
            ty = match (length, scalars) {
                (Some(length), _) => within_limit(Type::Array(Rc::new(ty), self.count(length, NO_LENGTH)?))?,
                (None, Some(scalars)) => {
                    let length = scalars.div_ceil(ty.initialisers().len().max(1)).max(1);
                    within_limit(Type::Array(Rc::new(ty), length as u32))?
                }
                (None, None) if matches!(ty.innermost(), Type::Object(_)) => Type::Array(Rc::new(ty), NO_LENGTH),
                (None, None) => return Err(Error::new("only an array of resources can have no length")),
            };
        }
        Ok(ty)
    }
}

fn within_limit(ty: Type) -> Result<Type> {
    if ty.scalars() > MAX_SCALARS {
        return Err(
            Error::new(format!("the type {ty} has more than {MAX_SCALARS} scalars")).help("put such data in a buffer")
        );
    }
    Ok(ty)
}

impl Type {
    pub(super) fn number(&self) -> Result<Numeric> {
        self.as_numeric().ok_or_else(|| Error::new(format!("this needs a scalar, a vector or a matrix, not {self}")))
    }
}
