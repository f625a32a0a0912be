//! Lays out constant buffers: `cbuffer` blocks, `ConstantBuffer<T>`, and the loose uniforms that make up `$Globals`.

use std::rc::Rc;

use super::place::{Home, Place};
use super::resources::is_resource;
use super::{Frame, Lowerer};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{Global, Module, Shape, Variable, split_name};
use crate::front::hlsl::types::{NO_LENGTH, Packing, Type};
use crate::ir::Indexed;
use crate::sm5::{Class, Constant, Layout, Resource, UNBOUNDED};

/// A member's name, type and offset.
type Member<'a> = (&'a str, Type, u32);

/// Whether a global is a member of a constant buffer, or a `ConstantBuffer` itself.
pub fn is_constant(variable: &Variable, module: &Module) -> bool {
    let is_object = is_resource(variable, module) && *variable.type_name.path != *"ConstantBuffer";
    !variable.qualifiers.is_static && !variable.qualifiers.is_shared && !is_object
}

impl<'a> Lowerer<'a> {
    /// Lays out the whole buffer that a uniform is in.
    pub(super) fn uniform(&mut self, wanted: usize) -> Result<Place> {
        let module = self.module;
        let block = module.globals[wanted].buffer;
        let mut members = Vec::new();
        for (index, Global { variable, buffer }) in module.globals.iter().enumerate() {
            if *buffer != block || !is_constant(variable, module) || is_resource(variable, module) {
                continue;
            }
            let frame = Frame { scope: split_name(&variable.name).0.into(), ..Frame::default() };
            match self.inside(frame, |this| this.at(variable.span, |this| this.uniform_type(variable))) {
                Ok(ty) => members.push((index, ty)),
                // Loose uniforms have no layout that a program could count on, so one that is not used may be left out.
                Err(_) if block.is_none() && index != wanted => {}
                Err(error) => return Err(error),
            }
        }
        let (indices, types): (Vec<usize>, Vec<Type>) = members.into_iter().unzip();
        let variables = || indices.iter().map(|&index| &module.globals[index].variable);
        // Those with no place of their own follow all that have one.
        let ends = variables()
            .zip(&types)
            .filter_map(|(variable, ty)| Some(u64::from(fixed_offset(variable)?) + ty.size(Packing::Constants)));
        let mut next = ends.max().unwrap_or(0);
        let mut members: Vec<Member<'_>> = Vec::new();
        for (variable, ty) in variables().zip(types) {
            let offset = fixed_offset(variable).map_or_else(|| ty.aligned(next, Packing::Constants), u64::from);
            next = next.max(offset + ty.size(Packing::Constants));
            members.push((&variable.name, ty, offset.min(u64::from(u32::MAX / 8)) as u32));
        }

        let home = Home::Indexed(Indexed::Uniforms(match block.map(|block| &module.constant_buffers[block]) {
            Some(buffer) if buffer.is_texture => return Err(unsupported("a `tbuffer`")),
            Some(buffer) => self.at(buffer.span, |this| {
                this.declare_resource(this.constant_buffer(&buffer.name, &members), &buffer.registers, 1 + indices[0])
            })?,
            None => self.declare_resource(self.constant_buffer("$Globals", &members), &[], 0)?,
        }));
        for (&index, (_, ty, offset)) in indices.iter().zip(members) {
            self.globals.insert(index, Place { offset, ..Place::new(ty, home.clone(), false) });
        }
        Ok(self.globals[&wanted].clone())
    }

    fn uniform_type(&mut self, variable: &'a Variable) -> Result<Type> {
        if variable.initialiser.is_some() {
            let warning = Error::new(format!("`{}` is a uniform, so Direct3D ignores its initialiser", variable.name));
            self.warn(warning.help("write `static const` for a constant, or give its value under [constants]"));
        }
        let (_, (ty, _)) = self.apart(|this| this.initial(variable))?;
        if ty.has(|ty| matches!(ty, Type::Object(_))) {
            Err(unsupported("a global struct that holds resources and is not `static`"))
        } else {
            Ok(ty)
        }
    }

    pub(super) fn templated_constant_buffer(
        &mut self,
        variable: &'a Variable,
        ty: Type,
        order: usize,
    ) -> Result<Place> {
        let elements = match &variable.lengths[..] {
            [] => None,
            [None] => Some(UNBOUNDED),
            [Some(length)] => Some(self.count(length, NO_LENGTH)?),
            _ => return Err(unsupported("an array of arrays of constant buffers")),
        };
        let resource =
            Resource { elements, ..self.constant_buffer(&variable.name, &[(&variable.name, ty.clone(), 0)]) };
        let handle = self.declare_resource(resource, &variable.registers, 1 + order)?;
        Ok(match elements {
            Some(length) => {
                Place::new(Type::Array(Rc::new(ty), length.min(NO_LENGTH)), Home::ConstantBuffers(handle), false)
            }
            None => Place::new(ty, Home::Indexed(Indexed::Uniforms(handle)), false),
        })
    }

    pub(super) fn constant_buffer(&self, name: &str, members: &[Member<'_>]) -> Resource {
        let mut constants = Vec::new();
        members.iter().for_each(|(name, ty, offset)| describe(name, ty, *offset, &mut constants));
        let ends = members.iter().map(|(_, ty, offset)| u64::from(*offset) + ty.size(Packing::Constants));
        let bytes = u32::try_from(ends.max().unwrap_or(0).next_multiple_of(16)).unwrap_or(u32::MAX);
        Resource { bytes, constants, ..self.named_resource(name, Class::Constants, Layout::Constants) }
    }
}

/// From `packoffset`, or from `register(c3)`.
fn fixed_offset(variable: &Variable) -> Option<u32> {
    let by_register = || Some(variable.registers.iter().find(|hint| hint.letter == 'c')?.number?.saturating_mul(16));
    variable.offset.map(|words| 4 * words).or_else(by_register)
}

/// Adds what a scenario can set by name. An array of structs, or a bit field, can be set only as words.
fn describe(name: &str, ty: &Type, offset: u32, constants: &mut Vec<Constant>) {
    match (ty, ty.innermost()) {
        (Type::Struct(definition), _) => {
            for field in definition.fields.iter().filter(|field| field.bits.is_none()) {
                describe(
                    &format!("{name}.{}", field.name),
                    &field.ty,
                    offset + field.offset(Packing::Constants),
                    constants,
                );
            }
        }
        (_, element @ Type::Numeric(numeric)) => {
            let (rows, columns) = numeric.shape.rows_and_columns();
            let column_major = matches!(numeric.shape, Shape::Matrix(..)) && !numeric.row_major;
            let elements = (ty.scalars() / element.scalars()) as u32;
            constants.push(Constant {
                name: name.to_owned(),
                offset,
                ty: numeric.scalar.number_type(),
                rows,
                columns,
                column_major,
                elements,
            });
        }
        _ => {}
    }
}
