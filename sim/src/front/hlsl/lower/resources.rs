//! Declares resources: buffers and textures, arrays of them, views of the descriptor heap, and group-shared memory.

use super::place::{Home, Place};
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{
    BuiltInType, Module, ORDERED, ObjectKind, RegisterHint, Variable, built_in_type, split_name,
};
use crate::front::hlsl::types::{NO_LENGTH, Object, Packing, Type};
use crate::ir::{Declared, Value};
use crate::sm5::{Class, Format, Layout, Location, NumberType, Resource, Slot, UNBOUNDED};

const REGISTER_LETTERS: [(char, Class); 4] =
    [('b', Class::Constants), ('s', Class::Sampler), ('t', Class::ReadOnly), ('u', Class::Uav)];

/// Whether a global is a resource, or a `ConstantBuffer`, going by the name of its type alone.
pub fn is_resource(variable: &Variable, module: &Module) -> bool {
    let aliases = || module.aliases.iter().map(|alias| &alias.variable);
    let alias =
        |name: &Variable| aliases().find(|alias| split_name(&alias.name).1 == split_name(&name.type_name.path).1);
    std::iter::successors(Some(variable), |named| alias(named)).take(module.aliases.len() + 1).any(|named| {
        let built_in = built_in_type(&named.type_name.path);
        matches!(built_in, Some(BuiltInType::Object { .. } | BuiltInType::ConstantBuffer | BuiltInType::Unsupported))
    })
}

impl<'a> Lowerer<'a> {
    /// Adds a resource, and returns its handle.
    pub(super) fn declare_resource(
        &mut self,
        mut resource: Resource,
        hints: &[RegisterHint],
        order: usize,
    ) -> Result<u32> {
        let class = resource.slot.class;
        let letter = REGISTER_LETTERS.iter().find(|entry| entry.1 == class).map_or(' ', |entry| entry.0);
        let hint = hints.iter().find(|hint| hint.letter == letter || hint.number.is_none());
        if let (None, Some(wrong)) = (hint, hints.first()) {
            return Err(Error::new(format!("this resource needs a `{letter}` register, not a `{}`", wrong.letter)));
        }
        let number = hint.and_then(|hint| hint.number);
        resource.slot.number = number.unwrap_or(if class == Class::Uav { self.render_targets } else { 0 });
        resource.slot.space = hint.map_or(0, |hint| hint.space);
        self.code.resources.push(Declared {
            resource,
            has_register: number.is_some(),
            may_move: self.module.is_for_vulkan,
            order,
        });
        Ok(self.code.resources.len() as u32 - 1)
    }

    /// A register that the shader names is kept free even if its resource goes unused. So is the handle 0.
    pub(super) fn reserve_registers(&mut self) {
        let resource = self.named_resource("", Class::Shared, Layout::Raw);
        self.code.resources.push(Declared { resource, has_register: false, may_move: false, order: 0 });
        let globals = self.module.globals.iter().flat_map(|global| &global.variable.registers);
        for hint in globals.chain(self.module.constant_buffers.iter().flat_map(|buffer| &buffer.registers)) {
            if let Some((number, entry)) = hint.number.zip(REGISTER_LETTERS.iter().find(|entry| entry.0 == hint.letter))
            {
                let resource =
                    Resource::new(Slot { class: entry.1, space: hint.space, number }, Layout::Raw, Location::default());
                self.code.resources.push(Declared { resource, has_register: true, may_move: false, order: 0 });
            }
        }
    }

    pub(super) fn named_resource(&self, name: &str, class: Class, layout: Layout) -> Resource {
        Resource {
            name: Some(name.to_owned()),
            ..Resource::new(Slot { class, space: 0, number: 0 }, layout, self.location())
        }
    }

    /// As fxc has it, an array is structured by its first index, and anything else is raw.
    pub(super) fn shared(&mut self, variable: &'a Variable, order: usize) -> Result<Place> {
        let ty = self.type_of(variable)?;
        let layout = if let Type::Array(element, _) = &ty { structured(element) } else { Layout::Raw };
        let bytes = ty.size(Packing::Buffer).next_multiple_of(4) as u32;
        let resource = Resource { bytes, ..self.named_resource(&variable.name, Class::Shared, layout) };
        let resource = Value::Constant(self.declare_resource(resource, &[], order)?);
        let home =
            if layout == Layout::Raw { Home::Memory { resource, element: None } } else { Home::SharedArray(resource) };
        Ok(Place::new(ty, home, true))
    }

    pub(super) fn resource(&mut self, variable: &'a Variable, order: usize) -> Result<Place> {
        if *variable.name == *"g_NvidiaExt" {
            return Err(unsupported("an NVAPI function other than `NvInterlockedAddFp32`"));
        }
        let element = self.resolve(&variable.type_name)?;
        let Type::Object(object) = element.innermost() else {
            return self.templated_constant_buffer(variable, element, order);
        };
        let ty = self.type_of(variable)?;
        let elements = match &ty {
            Type::Array(_, NO_LENGTH) => Some(UNBOUNDED),
            Type::Array(..) => Some(ty.scalars() as u32),
            _ => None,
        };
        let numbers: Vec<u32> =
            variable.vulkan_binding.iter().map(|number| self.constant(number)).collect::<Result<_>>()?;
        let vulkan_binding = numbers.first().map(|&binding| [numbers.get(1).copied().unwrap_or(0), binding]);
        let resource = Resource { elements, vulkan_binding, ..self.resource_for(&variable.name, object)? };
        let handle = self.declare_resource(resource, &variable.registers, order)?;
        Ok(if elements.is_some() {
            Place::new(ty, Home::Resources(handle), false)
        } else {
            Typed::one(ty, Value::Constant(handle)).into()
        })
    }

    /// An entry of the descriptor heap, as a resource or as the contents of a constant buffer.
    pub(super) fn take_from_heap(&mut self, element: Value, ty: &Type) -> Result<Typed> {
        let known = self.heap_views.iter().find(|view| view.0 == *ty).map(|view| view.1);
        let handle = match (known, ty) {
            (Some(handle), _) => handle,
            (None, Type::Object(object)) if matches!(object.kind, ObjectKind::Sampler { .. }) => {
                self.declare_heap_view(self.resource_for("SamplerDescriptorHeap", object)?, ty)
            }
            (None, Type::Object(object)) => {
                self.declare_heap_view(self.resource_for("ResourceDescriptorHeap", object)?, ty)
            }
            (None, Type::Struct(_)) => self.declare_heap_view(
                self.constant_buffer("ResourceDescriptorHeap", &[(&ty.to_string(), ty.clone(), 0)]),
                ty,
            ),
            _ => return Err(Error::new(format!("an entry of the descriptor heap cannot be a {ty}"))),
        };
        match ty {
            Type::Struct(_) => self.load(&Place::new(ty.clone(), Home::Constants { buffer: handle, element }, false)),
            _ => Ok(Typed::one(ty.clone(), self.code.pair([Value::Constant(handle), element]))),
        }
    }

    fn declare_heap_view(&mut self, mut resource: Resource, ty: &Type) -> u32 {
        (resource.slot.space, resource.elements) = (Slot::HEAP, Some(UNBOUNDED));
        resource.slot.number = self.heap_views.len() as u32;
        self.heap_views.push((ty.clone(), self.code.resources.len() as u32));
        self.code.resources.push(Declared { resource, has_register: true, may_move: false, order: usize::MAX });
        self.code.resources.len() as u32 - 1
    }

    fn resource_for(&self, name: &str, object: &Object) -> Result<Resource> {
        let layout = match object.kind {
            ObjectKind::Sampler { compares } => {
                return Ok(self.named_resource(name, Class::Sampler, Layout::Sampler { compares }));
            }
            ObjectKind::Stream | ObjectKind::Heap | ObjectKind::HeapEntry => {
                return Err(Error::new("a stream must be a parameter of the entry point"));
            }
            ObjectKind::Raw => Layout::Raw,
            ObjectKind::Structured | ObjectKind::Append | ObjectKind::Consume => structured(&object.element),
            ObjectKind::Typed(dimension) => {
                let format = match object.element.number()?.scalar.number_type() {
                    NumberType::Float16 | NumberType::Float => Format::Float,
                    NumberType::Int16 | NumberType::Int | NumberType::Int64 => Format::Sint,
                    _ => Format::Uint,
                };
                Layout::Typed {
                    dimension,
                    format: object.normalised.unwrap_or(format),
                    components: object.element.words() as u32,
                }
            }
        };
        let mut types = object.element.kinds().map(|scalar| match scalar.number_type() {
            NumberType::Float16 if matches!(layout, Layout::Typed { .. }) => NumberType::Float,
            NumberType::Int16 | NumberType::Uint16 if matches!(layout, Layout::Typed { .. }) => NumberType::Int,
            ty => ty,
        });
        Ok(Resource {
            coherent: object.is_coherent && object.is_writable,
            is_ordered: object.name.starts_with(ORDERED),
            holds: types.next().filter(|&first| types.all(|other| other == first)),
            ..self.named_resource(name, if object.is_writable { Class::Uav } else { Class::ReadOnly }, layout)
        })
    }
}

/// A stride must be whole words, so elements of any other size lie in a raw buffer.
fn structured(element: &Type) -> Layout {
    match element.stride(Packing::Buffer) {
        stride if stride % 4 == 0 => Layout::Structured { stride },
        _ => Layout::Raw,
    }
}
