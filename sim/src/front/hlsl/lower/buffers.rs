//! The indexing and methods of raw, structured, append and consume buffers, and of streams.

use super::argument::Given;
use super::place::{Home, Place};
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{ObjectKind, Scalar};
use crate::front::hlsl::types::{Object, Packing, TemplateArgument, Type, UINT};
use crate::ir::Value;
use crate::sm5::{Alu, Detail, Opcode};

/// The number after `Load` or `Store`.
fn width(name: &str, stem: &str) -> Option<usize> {
    ["", "2", "3", "4"].iter().position(|suffix| name.strip_prefix(stem) == Some(suffix)).map(|at| at + 1)
}

impl Lowerer<'_> {
    /// A buffer whose stride is no whole number of words is a raw one.
    fn element_at(&mut self, resource: Value, object: &Object, index: Value) -> Place {
        let at = |element| Place::new(object.element.clone(), Home::Memory { resource, element }, object.is_writable);
        match object.element.stride(Packing::Buffer) {
            stride if stride % 4 == 0 => at(Some(index)),
            stride => self.shifted(at(None), index, stride),
        }
    }

    pub(super) fn element_of_resource(&mut self, resource: Value, object: &Object, index: Typed) -> Result<Place> {
        match object.kind {
            ObjectKind::Structured => {
                self.convert(index, &UINT).map(|index| self.element_at(resource, object, index.parts[0]))
            }
            ObjectKind::Heap => {
                let entry = Object::of_kind("descriptor", ObjectKind::HeapEntry);
                Ok(Typed::one(entry, self.convert(index, &UINT)?.parts[0]).into())
            }
            ObjectKind::Typed(dimension) if !dimension.is_cube() => self.texel(resource, object, dimension, index),
            _ => Err(Error::new(format!("a {} cannot be indexed", object.name)).help("use its methods")),
        }
    }

    /// `None` if it has no such method for these arguments.
    pub(super) fn resource_method(
        &mut self,
        resource: Value,
        object: &Object,
        name: &str,
        types: &[TemplateArgument],
        arguments: &[Given],
    ) -> Result<Option<Place>> {
        let void = Some(Typed::VOID.into());
        let counter =
            |this: &mut Self, opcode| this.effect(opcode, Detail::None, vec![this.view(resource, None)], 1)[0];
        Ok(match (object.kind, name, arguments) {
            (ObjectKind::Typed(dimension), ..) => {
                self.texture_method(resource, object, dimension, name, arguments)?.map(Place::from)
            }
            (ObjectKind::Raw, ..) if name != "GetDimensions" => {
                let explicit =
                    types.iter().find_map(|one| if let TemplateArgument::Type(ty) = one { Some(ty) } else { None });
                self.raw_method(resource, object, name, explicit, arguments)?
            }
            (ObjectKind::Stream, "RestartStrip", []) => void,
            (ObjectKind::Stream, "Append", [vertex]) => {
                let vertex = self.argument_as(vertex, &object.element)?;
                self.hand_on(&[vertex]);
                void
            }
            (ObjectKind::Stream | ObjectKind::Sampler { .. } | ObjectKind::Heap | ObjectKind::HeapEntry, ..) => None,
            (_, "GetDimensions", [size, stride @ ..])
                if stride.len() == usize::from(object.kind != ObjectKind::Raw) =>
            {
                let count = self.effect(Opcode::BufferSize, Detail::None, vec![self.view(resource, None)], 1)[0];
                let bytes = Value::Constant(object.element.stride(Packing::Buffer));
                let is_raw = bytes.constant().is_some_and(|bytes| bytes % 4 != 0);
                let count = if is_raw { self.alu(Alu::UDiv, &[count, bytes]) } else { count };
                self.write_argument(size, Typed::one(UINT, count))?;
                stride.iter().try_for_each(|stride| self.write_argument(stride, Typed::one(UINT, bytes)))?;
                void
            }
            (ObjectKind::Structured, "Load", [index]) => {
                let index = self.argument_as(index, &UINT)?.parts[0];
                let element = self.element_at(resource, object, index);
                Some(self.load(&element)?.into())
            }
            (ObjectKind::Structured, "IncrementCounter", []) if object.is_writable => {
                Some(Typed::one(UINT, counter(self, Opcode::Alloc)).into())
            }
            (ObjectKind::Structured, "DecrementCounter", []) if object.is_writable => {
                Some(Typed::one(UINT, counter(self, Opcode::Consume)).into())
            }
            (ObjectKind::Append, "Append", [value]) => {
                let (value, index) = (self.argument_as(value, &object.element)?, counter(self, Opcode::Alloc));
                let element = self.element_at(resource, object, index);
                self.store(&element, &value)?;
                void
            }
            (ObjectKind::Consume, "Consume", []) => {
                let index = counter(self, Opcode::Consume);
                let element = self.element_at(resource, object, index);
                Some(self.load(&element)?.into())
            }
            (_, "Load", [_, _]) => return Err(unsupported("a `Load` with a status")),
            _ => None,
        })
    }

    fn raw_method(
        &mut self,
        resource: Value,
        object: &Object,
        name: &str,
        explicit: Option<&Type>,
        arguments: &[Given],
    ) -> Result<Option<Place>> {
        let at = |this: &mut Self, offset: &Given, ty: Type| {
            let shift = this.argument_as(offset, &UINT)?.parts[0];
            Ok::<_, Error>(Place {
                shift,
                ..Place::new(ty, Home::Memory { resource, element: None }, object.is_writable)
            })
        };
        match (width(name, "Load"), width(name, "Store"), arguments) {
            (Some(words), _, [offset]) => {
                let place = at(self, offset, explicit.cloned().unwrap_or(Type::vector(Scalar::Uint, words)))?;
                Ok(Some(self.load(&place)?.into()))
            }
            (_, Some(words), [offset, value]) => {
                // Under Shader Model 6 a plain `Store` is a template, and takes its value's own type.
                let value = self.read_argument(value)?;
                let ty = match explicit {
                    Some(ty) => ty.clone(),
                    None if words == 1 && self.is_model_6() => self.settled(value.clone())?.ty,
                    None => Type::vector(Scalar::Uint, words),
                };
                let (value, place) = (self.convert(value, &ty)?, at(self, offset, ty)?);
                self.store(&place, &value).map(|()| Some(Typed::VOID.into()))
            }
            (Some(_), _, [_, _]) => Err(unsupported("a `Load` with a status")),
            _ if object.is_writable => self.interlocked_method(name, resource, arguments),
            _ => Ok(None),
        }
    }
}
