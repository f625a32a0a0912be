//! The indexing and methods of raw, structured, append and consume buffers, and of streams.

use super::argument::Given;
use super::place::{Home, Place};
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{ObjectKind, Scalar};
use crate::front::hlsl::types::{Object, Packing, Type, UINT};
use crate::ir::{Argument, Value};
use crate::sm5::{Detail, Opcode};

fn element_at(resource: Value, object: &Object, index: Value) -> Place {
    Place::new(object.element.clone(), Home::Memory { resource, element: Some(index) }, object.is_writable)
}

/// The number after `Load` or `Store`.
fn width(name: &str, stem: &str) -> Option<usize> {
    ["", "2", "3", "4"].iter().position(|suffix| name.strip_prefix(stem) == Some(suffix)).map(|at| at + 1)
}

impl Lowerer<'_> {
    pub(super) fn element_of_resource(&mut self, resource: Value, object: &Object, index: Typed) -> Result<Place> {
        match object.kind {
            ObjectKind::Structured => Ok(element_at(resource, object, self.convert(index, &UINT)?.parts[0])),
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
        types: &[Type],
        arguments: &[Given],
    ) -> Result<Option<Place>> {
        let void = Some(Typed::VOID.into());
        let counter =
            |this: &mut Self, opcode| this.effect(opcode, Detail::None, vec![Argument::Resource(resource, None)], 1)[0];
        Ok(match (object.kind, name, arguments) {
            (ObjectKind::Typed(dimension), ..) => {
                self.texture_method(resource, object, dimension, name, arguments)?.map(Place::from)
            }
            (ObjectKind::Raw, ..) if name != "GetDimensions" => {
                self.raw_method(resource, object, name, types.first(), arguments)?
            }
            (ObjectKind::Stream, "RestartStrip", []) => void,
            (ObjectKind::Stream, "Append", [vertex]) => {
                let parts = self.argument_as(vertex, &object.element)?.parts;
                self.hand_on(parts.into_iter());
                void
            }
            (ObjectKind::Stream | ObjectKind::Sampler { .. }, ..) => None,
            (_, "GetDimensions", [size, stride @ ..])
                if stride.len() == usize::from(object.kind != ObjectKind::Raw) =>
            {
                let count =
                    self.effect(Opcode::BufferSize, Detail::None, vec![Argument::Resource(resource, None)], 1)[0];
                self.write_argument(size, Typed::one(UINT, count))?;
                let bytes = Value::Constant(4 * object.element.stride(Packing::Buffer));
                stride.iter().try_for_each(|stride| self.write_argument(stride, Typed::one(UINT, bytes)))?;
                void
            }
            (ObjectKind::Structured, "Load", [index]) => {
                let index = self.argument_as(index, &UINT)?.parts[0];
                Some(self.load(&element_at(resource, object, index))?.into())
            }
            (ObjectKind::Structured, "IncrementCounter", []) if object.is_writable => {
                Some(Typed::one(UINT, counter(self, Opcode::Alloc)).into())
            }
            (ObjectKind::Structured, "DecrementCounter", []) if object.is_writable => {
                Some(Typed::one(UINT, counter(self, Opcode::Consume)).into())
            }
            (ObjectKind::Append, "Append", [value]) => {
                let (value, index) = (self.argument_as(value, &object.element)?, counter(self, Opcode::Alloc));
                self.store(&element_at(resource, object, index), &value)?;
                void
            }
            (ObjectKind::Consume, "Consume", []) => {
                let index = counter(self, Opcode::Consume);
                Some(self.load(&element_at(resource, object, index))?.into())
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
                let own = (words == 1 && self.is_model_6()).then_some(&value.place.ty);
                let place = at(self, offset, explicit.or(own).cloned().unwrap_or(Type::vector(Scalar::Uint, words)))?;
                let value = self.argument_as(value, &place.ty)?;
                self.store(&place, &value).map(|()| Some(Typed::VOID.into()))
            }
            (Some(_), _, [_, _]) => Err(unsupported("a `Load` with a status")),
            _ if name.starts_with("Interlocked") && name.ends_with("64") => Err(unsupported(format!("`{name}`"))),
            _ if object.is_writable => self.interlocked_method(name, resource, arguments),
            _ => Ok(None),
        }
    }
}
