//! Gives each resource that a shader declares the buffer, constants or sampler that the scenario has for it.

use std::collections::BTreeSet;

use super::addresses::Addresses;
use super::arguments::Arguments;
use super::buffers::{self, Given};
use super::constants::Constants;
use super::passes::Unbound;
use super::{Draft, samplers};
use crate::error::{Error, Result, Warning};
use crate::input::{Field, Table};
use crate::sm5::{Class, Dimension, Layout, Opcode, Program, Resource, Slot};
use crate::workload::{
    Binding, Buffer, BufferSpec, Contents, Generator, MAX_WORDS, Pass, ResourceArray, Sampler, Shape, Workload,
};

const MAX_CONSTANT_WORDS: usize = 16_384;
/// After an array's name, this stands for every element that has no buffer of its own.
pub const ANY_ELEMENT: &str = "[*]";

pub struct Binder<'a> {
    /// With the table that each came from, unless it was assumed.
    buffers: Vec<(Given, Option<Field<'a>>)>,
    samplers: Vec<(&'a str, Field<'a>)>,
    addresses: Addresses,
    /// These three are of the pass that is being bound.
    constants: Constants<'a>,
    threads: u64,
    arguments: Option<Vec<u32>>,
    /// For a bare shader: where to note what it is given unasked.
    assumptions: Option<&'a mut Vec<String>>,
    warnings: &'a mut Vec<Warning>,
}

impl<'a> Binder<'a> {
    pub fn new(
        top: &Table<'a>,
        draft: &Draft,
        assumptions: &'a mut Vec<String>,
        warnings: &'a mut Vec<Warning>,
    ) -> Result<Self> {
        let entries = |key| Ok(top.read(key, Field::table)?.map_or_else(Vec::new, |table| table.entries().collect()));
        let read = |(name, field): (&str, Field<'a>)| Ok((buffers::read(name, &field, &draft.file)?, Some(field)));
        Ok(Self {
            buffers: entries("buffers")?.into_iter().map(read).collect::<Result<_>>()?,
            samplers: entries("samplers")?,
            constants: Constants::read(top.get("constants"))?,
            addresses: Addresses::default(),
            threads: 0,
            arguments: None,
            assumptions: draft.is_bare.then_some(assumptions),
            warnings,
        })
    }

    pub fn bind(mut self, unbound: Vec<Unbound<'a>>) -> Result<Workload> {
        let (common, mut passes) = (self.constants.clone(), Vec::new());
        common.check_names(&Vec::from_iter(unbound.iter().map(|pass| &*pass.program)))?;
        for Unbound { program, launch, constants, args } in unbound {
            let own = Constants::read(constants)?;
            own.check_names(&[&program])?;
            (self.constants, self.threads) = (common.with(&own), Shape::new(launch, &program, 32).threads());
            let names = Vec::from_iter(self.buffers.iter().map(|(given, _)| given.spec.name.as_str()));
            self.constants.addresses().iter().try_for_each(|field| self.addresses.take_for(field, &names).map(drop))?;
            self.arguments =
                self.kernel_arguments(&program, args).map_err(|error| program.place(error, program.profile_at))?;
            let bind = |resource: &Resource| {
                self.binding(resource).map_err(|error| program.place(error, resource.declared_at))
            };
            let pass = Pass { bindings: program.resources.iter().map(bind).collect::<Result<_>>()?, program, launch };
            self.warnings.extend(atomics_on_wide_texels(&pass));
            passes.push(pass);
        }
        for index in 0..self.buffers.len() {
            self.size(index, 1)?;
        }
        Ok(Workload { passes, buffers: self.buffers.into_iter().map(|(given, _)| given.spec).collect() })
    }

    /// The words of a CUDA kernel's constant buffer.
    fn kernel_arguments(
        &mut self,
        Program { interface, .. }: &Program,
        args: Option<Field<'_>>,
    ) -> Result<Option<Vec<u32>>> {
        let mut arguments = Arguments { buffers: &mut self.buffers, addresses: &mut self.addresses, bytes: Vec::new() };
        arguments.add_variables(interface);
        match (&mut self.assumptions, &args) {
            _ if interface.kernel.is_none() => return Ok(None),
            (Some(assumptions), None) => arguments.assume(&interface.parameters, self.threads, assumptions),
            _ => arguments.read(&interface.parameters, args.as_ref())?,
        }
        Ok(Some(arguments.into_words()))
    }

    fn binding(&mut self, resource: &Resource) -> Result<Binding> {
        match resource.slot.class {
            _ if resource.slot == Slot::ADDRESSED => Ok(Binding::Array(self.addresses.as_array())),
            Class::Constants if let Some(words) = &self.arguments => Ok(Binding::Constants(words.clone())),
            Class::Shared => Ok(Binding::Shared),
            Class::Sampler => {
                let given = self.samplers.iter().find(|(key, _)| resource.is_called(key));
                given.map_or(Ok(Sampler::default()), |(_, field)| samplers::read(field)).map(Binding::Sampler)
            }
            _ if resource.elements.is_some() => self.array(resource).map(Binding::Array),
            _ => {
                let by_name = self.find(resource, |given| resource.is_called(&given.spec.name))?;
                let by_binding =
                    self.find(resource, |given| given.binding.is_some() && given.binding == resource.vulkan_binding);
                let index = if by_name.is_some() { by_name } else { by_binding? };
                self.bind_one(resource, None, index)?.ok_or_else(|| self.unbound(resource))
            }
        }
    }

    /// An element that is not given is no error until a thread picks it.
    fn array(&mut self, resource: &Resource) -> Result<ResourceArray> {
        let is_a_texture = |coordinates| matches!(resource.layout, Layout::Typed { dimension, .. } if dimension.coordinates() >= coordinates);
        let element_of = |given: &Given| {
            let suits = if given.spec.extent.is_some() { is_a_texture(1) } else { !is_a_texture(2) };
            resource
                .element_called(&given.spec.name)
                .or(given.heap.filter(|_| resource.slot.space == Slot::HEAP && suits))
        };
        let tables =
            self.buffers.iter().filter(|(_, table)| table.is_some()).filter_map(|(given, _)| element_of(given));
        let mut given = Vec::new();
        for element in tables.chain(self.constants.elements_of(resource)).collect::<BTreeSet<_>>() {
            let index = self.find(resource, |given| element_of(given) == Some(element))?;
            given.extend(self.bind_one(resource, Some(element), index)?.map(|binding| (element, binding)));
        }
        let index = self.find(resource, |given| {
            given.spec.name.strip_suffix(ANY_ELEMENT).is_some_and(|name| resource.is_called(name))
        })?;
        Ok(ResourceArray { given, any_other: self.bind_one(resource, None, index)?.map(Box::new) })
    }

    /// None if the scenario gives it nothing. `index` is that of its buffer, if it has one.
    fn bind_one(&mut self, resource: &Resource, element: Option<u32>, index: Option<usize>) -> Result<Option<Binding>> {
        if resource.slot.class == Class::Constants {
            return Ok(self.constant_words(resource, element, index)?.map(Binding::Constants));
        }
        let Some(index) = index.or_else(|| self.assume(resource)) else { return Ok(None) };
        let (given, field) = &self.buffers[index];
        let mut components = 1;
        if let Layout::Typed { dimension, components: declared, .. } = resource.layout {
            components = given.components.unwrap_or(declared);
            if let (Some(field), None, 2..) = (field, given.spec.extent, dimension.coordinates()) {
                let error =
                    field.error(format!("{} is a {}, and needs an extent", resource.describe(), dimension.word()));
                return Err(error.help("give `size = [width, height]` in place of `words`"));
            }
        }
        self.size(index, components.max(resource.layout.element_words()))?;
        Ok(Some(Binding::Buffer { index, components }))
    }

    /// The one table that passes a test.
    fn find(&self, resource: &Resource, is_its: impl Fn(&Given) -> bool) -> Result<Option<usize>> {
        let tables = self.buffers.iter().enumerate().filter(|(_, (given, _))| is_its(given));
        let mut found = tables.filter_map(|(index, (_, table))| Some((index, table.as_ref()?)));
        match (found.next(), found.next()) {
            (_, Some((_, second))) => Err(second
                .error(format!("{} is given two buffers", resource.describe()))
                .help("keep one of the tables")),
            (first, None) => Ok(first.map(|first| first.0)),
        }
    }

    /// Works out a texture's words, and sees that the data fit.
    fn size(&mut self, index: usize, element_words: u32) -> Result<()> {
        let (Given { spec, .. }, field) = &mut self.buffers[index];
        let refuse = |message: String, help: &str| {
            let error = Error::new(message).help(help);
            Err(field.as_ref().map_or(error.clone(), |field| field.node.place(error)))
        };
        if let Some(extent) = spec.extent {
            let words = extent.into_iter().map(u64::from).product::<u64>() * u64::from(element_words);
            if words > MAX_WORDS.into() {
                return refuse(
                    format!("`{}` would have {words} words", spec.name),
                    &format!("the most is {MAX_WORDS}"),
                );
            }
            spec.words = spec.words.max(words as u32);
        }
        let given = spec.contents.leading.len();
        if given > spec.words as usize {
            return refuse(
                format!("`{}` has {} words and is given {given}", spec.name, spec.words),
                "make it larger, or give fewer",
            );
        }
        Ok(())
    }

    fn unbound(&self, resource: &Resource) -> Error {
        let label = resource.label();
        let key = if label.contains(['$', '[', '.', ':']) { resource.slot.to_string() } else { label };
        let names: Vec<&str> = self.buffers.iter().map(|(given, _)| given.spec.name.as_str()).collect();
        let has = if names.is_empty() { String::new() } else { format!("; the scenario has {}", names.join(", ")) };
        Error::new(format!("the shader uses {}, and the scenario gives it no buffer", resource.describe())).help(
            match resource.constants.first() {
                Some(member) => format!("add a table [constants] with a line such as `{} = 1`", member.name),
                None => format!("add a table [buffers.{key}] with a line such as `words = 1024`{has}"),
            },
        )
    }

    /// Gives a bare shader's resource a generous buffer of zeros.
    fn assume(&mut self, resource: &Resource) -> Option<usize> {
        let (assumptions, threads) = (self.assumptions.as_mut()?, self.threads);
        let (name, subject) = match resource.elements {
            Some(_) => {
                (resource.label() + ANY_ELEMENT, format!("one buffer stands for all of {}, and", resource.describe()))
            }
            None => (resource.slot.to_string(), resource.describe()),
        };
        let element = u64::from(resource.layout.element_words());
        let words =
            ((16 * threads).max(1 << 20).max(threads * element).min(MAX_WORDS.into()) / element * element) as u32;
        let extent = match resource.layout {
            Layout::Typed { dimension: Dimension::Buffer, .. } => None,
            Layout::Typed { dimension, .. } => {
                Some([[16_384, 1, 1], [2048, 2048, 1], [256, 256, 252]][dimension.coordinates() - 1])
            }
            _ => None,
        };
        assumptions.push(match extent {
            Some(extent) => format!("{subject} is a zeroed texture of size {extent:?}"),
            None => format!("{subject} holds {words} zeros"),
        });
        let contents = Contents { leading: [].into(), rest: Generator::Fill(0) };
        let words = if extent.is_some() { 0 } else { words };
        let spec = BufferSpec { name, words, extent, contents, counter: 0, ty: None };
        self.buffers.push((Given { spec, components: None, heap: None, binding: None }, None));
        Some(self.buffers.len() - 1)
    }

    fn constant_words(
        &mut self,
        resource: &Resource,
        element: Option<u32>,
        index: Option<usize>,
    ) -> Result<Option<Vec<u32>>> {
        let buffer = index.map(|index| Buffer::new(&self.buffers[index].0.spec, 0, index));
        let mut words: Vec<u32> =
            buffer.iter().flat_map(|buffer| buffer.words_from(0)).take(MAX_CONSTANT_WORDS).collect();
        words.resize(words.len().max(resource.bytes as usize / 4), 0);
        if !self.constants.store(resource, element, &mut words, &self.addresses)?
            && index.is_none()
            && !self.constants.are_all_zero
        {
            let Some(assumptions) = &mut self.assumptions else { return Ok(None) };
            assumptions.push(format!("the constants in {} are zero", resource.describe()));
        }
        Ok(Some(words))
    }
}

/// A listing does not say how wide a texel is, so only the scenario can show this.
fn atomics_on_wide_texels(Pass { program, bindings, .. }: &Pass) -> Option<Warning> {
    program.instructions.iter().find_map(|instruction| {
        let Opcode::Atomic { is_wide, .. } = instruction.opcode else { return None };
        let (resource, binding) =
            program.resources.iter().zip(bindings).find(|pair| Some(pair.0.slot) == instruction.view_slot())?;
        let (_, components) =
            binding.buffers().into_iter().find(|&(_, components)| components > 1 + u32::from(is_wide))?;
        let warning = Error::new(format!(
            "{} has {components} components, and this atomic works on the first",
            resource.describe()
        ));
        Some(Warning(
            program.place(warning.help("Direct3D allows atomics only on R32_UINT and R32_SINT"), instruction.at),
        ))
    })
}
