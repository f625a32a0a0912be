//! Global variables, each made when it is first used: statics, group-shared memory and resources.

use std::collections::HashMap;

use super::place::{Home, Place};
use super::{Frame, Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::{
    BuiltInType, Module, ObjectKind, RegisterHint, Scalar, Variable, built_in_type, split_name,
};
use crate::front::hlsl::types::{Object, Packing, Type};
use crate::ir::evaluate;
use crate::ir::{Declared, Indexed, Value, ZERO};
use crate::sm5::{Class, Format, Layout, Location, Resource, Slot};

const MAX_RESOURCES_IN_ARRAY: usize = 4096;
/// A constant with more scalars than this is not worked out ahead if it takes a call to make.
const MOST_SCALARS_EVALUATED: usize = 16;

const REGISTER_LETTERS: [(char, Class); 4] =
    [('b', Class::Constants), ('s', Class::Sampler), ('t', Class::ReadOnly), ('u', Class::Uav)];

/// Whether a global is a resource, or a `ConstantBuffer`, going by the name of its type alone.
pub fn is_resource(variable: &Variable, module: &Module) -> bool {
    let alias = |name: &Variable| {
        module.aliases.iter().find(|alias| split_name(&alias.name).1 == split_name(&name.type_name.path).1)
    };
    std::iter::successors(Some(variable), |named| alias(named)).take(module.aliases.len() + 1).any(|named| {
        let is_object = |name: &str| !name.starts_with(['d', 'f', 'i', 'u']);
        match built_in_type(&named.type_name.path) {
            Some(BuiltInType::Unsupported) => is_object(&named.type_name.path),
            other => matches!(other, Some(BuiltInType::Object { .. } | BuiltInType::ConstantBuffer)),
        }
    })
}

impl<'a> Lowerer<'a> {
    pub(super) fn global(&mut self, index: usize) -> Result<Place> {
        let variable = &self.module.globals[index].variable;
        let frame = Frame { scope: split_name(&variable.name).0.into(), ..Frame::default() };
        if variable.qualifiers.is_static && !variable.qualifiers.is_shared {
            return self.static_variable(variable, frame);
        }
        if let Some(known) = self.globals.get(&index) {
            return Ok(known.clone());
        }
        let place = self.inside(frame, |this| {
            this.at(variable.span, |this| match variable {
                _ if variable.qualifiers.is_shared => this.shared(variable, index),
                _ if is_resource(variable, this.module) => this.resource(variable, index),
                _ => this.uniform(index),
            })
        })?;
        self.globals.insert(index, place.clone());
        Ok(place)
    }

    /// Its initialiser runs before the entry point, and so sees only those locals that are constant.
    pub(super) fn static_local(&mut self, variable: &'a Variable) -> Result<Place> {
        let is_constant = |place: &Place| match &place.home {
            Home::Values(values) => values.iter().all(|value| value.constant().is_some()),
            home => matches!(home, Home::Indexed(Indexed::Table(_))),
        };
        let visible: HashMap<_, _> =
            self.frame.blocks.iter().flatten().map(|(name, place)| (name.clone(), place.clone())).collect();
        let blocks = vec![visible.into_iter().filter(|(_, place)| is_constant(place)).collect()];
        let type_arguments = self.frame.type_arguments.clone();
        self.static_variable(
            variable,
            Frame { scope: self.frame.scope.clone(), blocks, type_arguments, ..Frame::default() },
        )
    }

    fn static_variable(&mut self, variable: &'a Variable, frame: Frame<'a>) -> Result<Place> {
        let key = std::ptr::from_ref(variable);
        match self.statics.get(&key) {
            Some(known) => {
                return known
                    .clone()
                    .ok_or_else(|| Error::new(format!("`{}` is initialised from itself", variable.name)));
            }
            None => drop(self.statics.insert(key, None)),
        }
        let place = self.inside(frame, |this| this.at(variable.span, |this| this.initialise_static(variable)));
        match &place {
            Ok(place) => self.statics.insert(key, Some(place.clone())),
            Err(_) => self.statics.remove(&key),
        };
        self.static_vars_end = self.code.vars;
        place
    }

    fn initialise_static(&mut self, variable: &'a Variable) -> Result<Place> {
        let (mut nodes, (ty, value)) = self.apart(|this| this.initial(variable))?;
        let mut value = value.unwrap_or_else(|| Typed { parts: vec![ZERO; ty.scalars()], ty });
        if variable.qualifiers.is_const && value.parts.len() <= MOST_SCALARS_EVALUATED {
            for part in value.parts.iter_mut().filter(|part| part.var().is_some()) {
                *part = evaluate(nodes.clone(), *part, &self.code).map_or(*part, Value::Constant);
            }
        }
        let (mut stores, place) = self
            .apart(|this| if variable.qualifiers.is_const { this.indexable(value) } else { this.local_with(&value) })?;
        self.prologue.append(&mut nodes);
        self.prologue.append(&mut stores);
        Ok(place)
    }

    /// Adds a resource, and returns its handle. `element` is its position in an array of resources.
    pub(super) fn declare_resource(
        &mut self,
        mut resource: Resource,
        hints: &[RegisterHint],
        order: usize,
        element: u32,
    ) -> Result<u32> {
        let class = resource.slot.class;
        let letter = REGISTER_LETTERS.iter().find(|entry| entry.1 == class).map_or(' ', |entry| entry.0);
        let hint = hints.iter().find(|hint| hint.letter == letter || hint.number.is_none());
        if let (None, Some(wrong)) = (hint, hints.first()) {
            return Err(Error::new(format!("this resource needs a `{letter}` register, not a `{}`", wrong.letter)));
        }
        let number = hint.and_then(|hint| hint.number).map(|first| first.saturating_add(element));
        resource.slot.number = number.unwrap_or(if class == Class::Uav { self.render_targets } else { 0 });
        resource.slot.space = hint.map_or(0, |hint| hint.space);
        self.code.resources.push(Declared { resource, has_register: number.is_some(), order });
        Ok(self.code.resources.len() as u32 - 1)
    }

    /// A register that the shader names is kept free even if its resource goes unused.
    pub(super) fn reserve_registers(&mut self) {
        let globals = self.module.globals.iter().flat_map(|global| &global.variable.registers);
        for hint in globals.chain(self.module.constant_buffers.iter().flat_map(|buffer| &buffer.registers)) {
            if let Some((number, entry)) = hint.number.zip(REGISTER_LETTERS.iter().find(|entry| entry.0 == hint.letter))
            {
                let resource =
                    Resource::new(Slot { class: entry.1, space: hint.space, number }, Layout::Raw, Location::default());
                self.code.resources.push(Declared { resource, has_register: true, order: 0 });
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
    fn shared(&mut self, variable: &'a Variable, order: usize) -> Result<Place> {
        let ty = self.type_of(variable)?;
        let layout = match &ty {
            Type::Array(element, _) => Layout::Structured { stride: 4 * element.stride(Packing::Buffer) },
            _ => Layout::Raw,
        };
        let resource = Resource {
            bytes: 4 * ty.size(Packing::Buffer) as u32,
            ..self.named_resource(&variable.name, Class::Shared, layout)
        };
        let resource = Value::Constant(self.declare_resource(resource, &[], order, 0)?);
        let home =
            if layout == Layout::Raw { Home::Memory { resource, element: None } } else { Home::SharedArray(resource) };
        Ok(Place::new(ty, home, true))
    }

    fn resource(&mut self, variable: &'a Variable, order: usize) -> Result<Place> {
        let ty = self.type_of(variable)?;
        let Type::Object(object) = ty.innermost() else { return self.templated_constant_buffer(variable, ty, order) };
        if ty.scalars() > MAX_RESOURCES_IN_ARRAY {
            return Err(unsupported(format!("an array of more than {MAX_RESOURCES_IN_ARRAY} resources")));
        }
        let (class, layout) = binding_of(object)?;
        let mut parts = Vec::new();
        for element in 0..ty.scalars() as u32 {
            let name = if matches!(ty, Type::Array(..)) {
                format!("{}[{element}]", variable.name)
            } else {
                variable.name.to_string()
            };
            let resource = Resource {
                coherent: variable.qualifiers.is_coherent && class == Class::Uav,
                ..self.named_resource(&name, class, layout)
            };
            parts.push(Value::Constant(self.declare_resource(resource, &variable.registers, order, element)?));
        }
        Ok(Typed { ty, parts }.into())
    }
}

fn binding_of(object: &Object) -> Result<(Class, Layout)> {
    let layout = match object.kind {
        ObjectKind::Sampler { compares } => return Ok((Class::Sampler, Layout::Sampler { compares })),
        ObjectKind::Stream => return Err(Error::new("a stream must be a parameter of the entry point")),
        ObjectKind::Raw => Layout::Raw,
        ObjectKind::Structured | ObjectKind::Append | ObjectKind::Consume => {
            Layout::Structured { stride: 4 * object.element.stride(Packing::Buffer) }
        }
        ObjectKind::Typed(dimension) => {
            let format = object.normalised.unwrap_or(format_of(object.element.number()?.scalar));
            Layout::Typed { dimension, format, components: object.element.scalars() as u32 }
        }
    };
    Ok((if object.is_writable { Class::Uav } else { Class::ReadOnly }, layout))
}

pub fn format_of(scalar: Scalar) -> Format {
    match scalar {
        Scalar::Int => Format::Sint,
        Scalar::Bool | Scalar::Uint => Format::Uint,
        Scalar::Half | Scalar::Float => Format::Float,
    }
}
