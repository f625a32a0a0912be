//! Lays out constant buffers: `cbuffer` blocks, `ConstantBuffer<T>`, and the loose uniforms that make up `$Globals`.

use super::globals::{format_of, is_resource};
use super::place::{Home, Place};
use super::{Frame, Lowerer};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{Global, RegisterHint, Shape, Variable, split_name};
use crate::front::hlsl::types::{Packing, Type};
use crate::ir::Indexed;
use crate::sm5::{Class, Constant, Layout, Resource};

/// A member's name, type and first word.
type Member<'a> = (&'a str, Type, u32);

impl<'a> Lowerer<'a> {
    /// Lays out the whole buffer that a uniform is in.
    pub(super) fn uniform(&mut self, wanted: usize) -> Result<Place> {
        let module = self.module;
        let block = module.globals[wanted].buffer;
        let is_member = |global: &Global| {
            let qualifiers = global.variable.qualifiers;
            global.buffer == block
                && !qualifiers.is_static
                && !qualifiers.is_shared
                && !is_resource(&global.variable, module)
        };
        let indices: Vec<usize> =
            (0..module.globals.len()).filter(|&index| is_member(&module.globals[index])).collect();
        let variables = || indices.iter().map(|&index| &module.globals[index].variable);

        let mut types = Vec::new();
        for variable in variables() {
            let frame = Frame { scope: split_name(&variable.name).0.into(), ..Frame::default() };
            types.push(self.inside(frame, |this| this.at(variable.span, |this| this.uniform_type(variable)))?);
        }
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

        let home = match block.map(|block| &module.constant_buffers[block]) {
            Some(buffer) if buffer.is_texture => return Err(unsupported("a `tbuffer`")),
            Some(buffer) => self.at(buffer.span, |this| {
                this.constant_buffer(&buffer.name, &members, &buffer.registers, 1 + indices[0])
            })?,
            None => self.constant_buffer("$Globals", &members, &[], 0)?,
        };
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
        if holds_resource(&ty) {
            Err(unsupported("a global struct that holds resources and is not `static`"))
        } else {
            Ok(ty)
        }
    }

    pub(super) fn templated_constant_buffer(&mut self, variable: &Variable, ty: Type, order: usize) -> Result<Place> {
        if !variable.lengths.is_empty() {
            return Err(unsupported("an array of constant buffers"));
        }
        let home =
            self.constant_buffer(&variable.name, &[(&variable.name, ty.clone(), 0)], &variable.registers, 1 + order)?;
        Ok(Place::new(ty, home, false))
    }

    fn constant_buffer(
        &mut self,
        name: &str,
        members: &[Member<'_>],
        hints: &[RegisterHint],
        order: usize,
    ) -> Result<Home> {
        let mut constants = Vec::new();
        members.iter().for_each(|(name, ty, offset)| describe(name, ty, *offset, &mut constants));
        let words =
            members.iter().map(|(_, ty, offset)| u64::from(*offset) + ty.size(Packing::Constants)).max().unwrap_or(0);
        let bytes = u32::try_from(4 * words.next_multiple_of(4)).unwrap_or(u32::MAX);
        let resource = Resource { bytes, constants, ..self.named_resource(name, Class::Constants, Layout::Constants) };
        Ok(Home::Indexed(Indexed::Uniforms(self.declare_resource(resource, hints, order, 0)?)))
    }
}

/// From `packoffset`, or from `register(c3)`.
fn fixed_offset(variable: &Variable) -> Option<u32> {
    variable
        .offset
        .or_else(|| Some(variable.registers.iter().find(|hint| hint.letter == 'c')?.number?.saturating_mul(4)))
}

fn holds_resource(ty: &Type) -> bool {
    match ty.innermost() {
        Type::Struct(definition) => definition.fields.iter().any(|field| holds_resource(&field.ty)),
        other => matches!(other, Type::Object(_)),
    }
}

/// Adds what a scenario can set by name. An array of structs can be set only as words.
fn describe(name: &str, ty: &Type, word: u32, constants: &mut Vec<Constant>) {
    match (ty, ty.innermost()) {
        (Type::Struct(definition), _) => {
            for field in &definition.fields {
                describe(
                    &format!("{name}.{}", field.name),
                    &field.ty,
                    word + field.offset(Packing::Constants),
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
                offset: 4 * word,
                format: format_of(numeric.scalar),
                rows,
                columns,
                column_major,
                elements,
            });
        }
        _ => {}
    }
}
