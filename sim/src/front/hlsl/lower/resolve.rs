//! Works out what the names of types mean.

use std::rc::Rc;

use super::names::DeclaredType;
use super::{Frame, Lowerer};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{
    BuiltInType, Expression, ObjectKind, Scalar, Shape, StructDeclaration, TypeArgument, TypeName, Variable,
    built_in_type, split_name,
};
use crate::front::hlsl::types::{Numeric, Object, Packing, Struct, Type, UINT};

const MAX_TYPE_WORDS: u64 = 1 << 20;

impl<'a> Lowerer<'a> {
    pub(super) fn resolve(&mut self, name: &'a TypeName) -> Result<Type> {
        self.at(name.span, |this| {
            let declared = this.find(&this.names.types, &name.path).map(|(full, declared)| (full, *declared));
            let mut ty = match (this.frame.type_arguments.get(&name.path), declared, built_in_type(&name.path)) {
                (Some(argument), ..) => argument.clone(),
                (_, Some((full, declared)), _) if !this.frame.is_library => this.declared_type(full, declared)?,
                (.., Some(built_in)) => this.built_in(built_in, name)?,
                _ => {
                    let mut known: Vec<&str> = this.names.types.keys().copied().collect();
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
                    return Err(Error::new(format!("unknown type `{}`", name.path)).suggest_only(&name.path, known));
                }
            };
            if let (Type::Numeric(numeric), Some(row_major)) = (&mut ty, name.row_major) {
                numeric.row_major = row_major;
            }
            Ok(ty)
        })
    }

    fn declared_type(&mut self, name: &'a str, declared: DeclaredType<'a>) -> Result<Type> {
        match self.types.get(name) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => return Err(Error::new(format!("the type `{name}` contains itself"))),
            None => drop(self.types.insert(name.into(), None)),
        }
        // A type that is declared in a function may use its constants and its template's arguments.
        let is_local = name.contains('@');
        let (blocks, type_arguments) =
            if is_local { (self.frame.blocks.clone(), self.frame.type_arguments.clone()) } else { Default::default() };
        let scope = if matches!(declared, DeclaredType::Struct(_)) { name } else { split_name(name).0 };
        let ty =
            self.inside(
                Frame { scope: scope.into(), blocks, type_arguments, ..Frame::default() },
                |this| match declared {
                    DeclaredType::Struct(declaration) => this.structure(declaration),
                    DeclaredType::Alias(alias) => this.type_of(alias),
                    DeclaredType::Unsupported(what) => Err(unsupported(format!("`{name}`, {what},"))),
                },
            );
        match &ty {
            Ok(ty) if self.frame.type_arguments.is_empty() || !is_local => {
                self.types.insert(name.into(), Some(ty.clone()))
            }
            _ => self.types.remove(name),
        };
        ty
    }

    fn structure(&mut self, declaration: &'a StructDeclaration) -> Result<Type> {
        let base = match declaration.base.as_ref().map(|base| self.resolve(base)).transpose()? {
            Some(Type::Struct(base)) => Some(base),
            Some(other) => return Err(Error::new(format!("a struct cannot derive from {other}"))),
            None => None,
        };
        let field = |field: &'a Variable| Ok((field.name.clone(), self.type_of(field)?, field.semantic.clone()));
        let fields: Vec<_> = declaration.fields.iter().map(field).collect::<Result<_>>()?;
        // Empty structs take no room, but each still takes time to walk.
        self.spend(fields.len())?;
        within_limit(Type::Struct(Rc::new(Struct::new(declaration.name.clone(), base, fields))))
    }

    fn built_in(&mut self, built_in: BuiltInType, name: &'a TypeName) -> Result<Type> {
        let numeric = |scalar, shape| Type::Numeric(Numeric { scalar, shape, row_major: name.row_major_by_default });
        let first = match name.arguments.first() {
            Some(TypeArgument::Type(argument)) => Some((self.resolve(argument)?, argument.normalised)),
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
            BuiltInType::Numeric(scalar, shape) => numeric(scalar, shape),
            BuiltInType::Vector => numeric(scalar()?, Shape::Vector(size(1, 4)?)),
            BuiltInType::Matrix => numeric(scalar()?, Shape::Matrix(size(1, 4)?, size(2, 4)?)),
            BuiltInType::ConstantBuffer => needed()?,
            BuiltInType::Patch => within_limit(Type::Array(Rc::new(needed()?), size(1, 32)?))?,
            BuiltInType::Unsupported => return Err(unsupported(format!("the type `{}`", name.path))),
            BuiltInType::Object { kind, is_writable } => {
                let element = match (kind, first.as_ref().map(|first| &first.0)) {
                    (ObjectKind::Raw | ObjectKind::Sampler { .. }, _) => UINT,
                    (ObjectKind::Typed(_), None) => Type::vector(Scalar::Float, 4),
                    (ObjectKind::Typed(_), Some(element))
                        if element.as_numeric().is_none() || element.scalars() > 4 =>
                    {
                        return Err(unsupported(format!("a `{}` of {element}", name.path)));
                    }
                    _ => needed()?,
                };
                let normalised = first.as_ref().and_then(|first| first.1);
                Type::Object(Rc::new(Object { name: name.path.clone(), kind, is_writable, element, normalised }))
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
        let mut ty = self.resolve(name)?;
        for length in lengths.iter().rev() {
            let length = match (length, scalars) {
                (Some(length), _) => self.count(length, MAX_TYPE_WORDS as u32)?,
                (None, Some(scalars)) => scalars.div_ceil(ty.scalars().max(1)).max(1) as u32,
                (None, None) => return Err(self.sources.place(unsupported("an array with no length"), name.span)),
            };
            ty = within_limit(Type::Array(Rc::new(ty), length))?;
        }
        Ok(ty)
    }

    pub(super) fn type_argument(&mut self, argument: &'a TypeArgument) -> Result<Type> {
        match argument {
            TypeArgument::Type(name) => self.resolve(name),
            TypeArgument::Value(value) => self.apart(|this| this.place(value)).map(|(_, place)| place.ty),
        }
    }
}

fn within_limit(ty: Type) -> Result<Type> {
    if ty.size(Packing::Local) > MAX_TYPE_WORDS {
        return Err(Error::new(format!("the type {ty} has more than {MAX_TYPE_WORDS} scalars"))
            .help("put such data in a buffer"));
    }
    Ok(ty)
}

impl Type {
    pub(super) fn number(&self) -> Result<Numeric> {
        self.as_numeric().ok_or_else(|| Error::new(format!("this needs a scalar, a vector or a matrix, not {self}")))
    }
}
