//! Gives each resource that a shader declares the buffer, constants or sampler that the scenario has for it.

use std::sync::Arc;

use super::Draft;
use super::buffers::{self, Given};
use crate::error::{Error, Result};
use crate::input::{Field, Number, Table};
use crate::sm5::{Alu, Class, Constant, Dimension, Format, Layout, Program, Resource};
use crate::workload::{
    Binding, Buffer, BufferSpec, Contents, Edge, Generator, Launch, MAX_WORDS, Pass, Sampler, Shape, Workload,
};

const MAX_CONSTANT_WORDS: usize = 16_384;

pub struct Binder<'a> {
    /// With the table that each came from, unless it was assumed.
    buffers: Vec<(Given, Option<Field<'a>>)>,
    constants: Vec<(&'a str, Field<'a>)>,
    /// An empty `[constants]` says that all are zero.
    has_zero_constants: bool,
    samplers: Vec<(&'a str, Field<'a>)>,
    /// For a bare shader: where to note what it is given unasked.
    assumptions: Option<&'a mut Vec<String>>,
}

impl<'a> Binder<'a> {
    pub fn new(top: &Table<'a>, draft: &Draft, assumptions: &'a mut Vec<String>) -> Result<Self> {
        let entries = |key| Ok(top.read(key, Field::table)?.map_or_else(Vec::new, |table| table.entries().collect()));
        let read = |(name, field): (&str, Field<'a>)| Ok((buffers::read(name, &field, &draft.file)?, Some(field)));
        Ok(Self {
            buffers: entries("buffers")?.into_iter().map(read).collect::<Result<_>>()?,
            constants: entries("constants")?,
            has_zero_constants: top.get("constants").is_some_and(|table| table.node.entries().next().is_none()),
            samplers: entries("samplers")?,
            assumptions: draft.is_bare.then_some(assumptions),
        })
    }

    pub fn bind(mut self, launches: Vec<(Arc<Program>, Launch)>) -> Result<Workload> {
        let members =
            || launches.iter().flat_map(|(program, _)| &program.resources).flat_map(|resource| &resource.constants);
        if let Some((name, field)) =
            self.constants.iter().find(|(name, _)| !members().any(|member| member.name == *name))
        {
            let error = Error::new(format!("the shader has no constant called `{name}`"))
                .help("a listing with no header has no names: give the words under [buffers.b0]")
                .suggest(name, members().map(|member| &member.name));
            return Err(field.node.place_on_key(error));
        }
        let mut passes = Vec::new();
        for (program, launch) in launches {
            let threads = Shape::new(launch, &program, 32).threads();
            let bind = |resource: &Resource| {
                self.binding(resource, threads).map_err(|error| program.place(error, resource.declared_at))
            };
            passes.push(Pass { bindings: program.resources.iter().map(bind).collect::<Result<_>>()?, program, launch });
        }
        for index in 0..self.buffers.len() {
            self.size(index, 1)?;
        }
        Ok(Workload { passes, buffers: self.buffers.into_iter().map(|(given, _)| given.spec).collect() })
    }

    fn binding(&mut self, resource: &Resource, threads: u64) -> Result<Binding> {
        match resource.slot.class {
            Class::Shared => return Ok(Binding::Shared),
            Class::Sampler => {
                let given = self.samplers.iter().find(|(key, _)| resource.is_called(key));
                return given.map_or(Ok(Sampler::default()), |(_, field)| sampler(field)).map(Binding::Sampler);
            }
            Class::Constants => return self.constant_words(resource).map(Binding::Constants),
            Class::ReadOnly | Class::Uav => {}
        }
        let index = match self.find(resource)? {
            Some(index) => index,
            None => self.assume(resource, threads)?,
        };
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
        Ok(Binding::Buffer { index, components })
    }

    fn find(&self, resource: &Resource) -> Result<Option<usize>> {
        let mut found = (0..self.buffers.len()).filter(|&index| resource.is_called(&self.buffers[index].0.spec.name));
        match (found.next(), found.next().and_then(|second| self.buffers[second].1.as_ref())) {
            (_, Some(second)) => Err(second
                .error(format!("{} is given two buffers", resource.describe()))
                .help("keep one of the tables")),
            (first, None) => Ok(first),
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
    fn assume(&mut self, resource: &Resource, threads: u64) -> Result<usize> {
        let error = self.unbound(resource);
        let assumptions = self.assumptions.as_mut().ok_or(error)?;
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
            Some(extent) => format!("{} is a zeroed texture of size {extent:?}", resource.describe()),
            None => format!("{} holds {words} zeros", resource.describe()),
        });
        let contents = Contents { leading: [].into(), rest: Generator::Fill(0) };
        let words = if extent.is_some() { 0 } else { words };
        let spec = BufferSpec { name: resource.slot.to_string(), words, extent, contents, counter: 0 };
        self.buffers.push((Given { spec, components: None }, None));
        Ok(self.buffers.len() - 1)
    }

    fn constant_words(&mut self, resource: &Resource) -> Result<Vec<u32>> {
        let index = self.find(resource)?;
        let mut words: Vec<u32> = match index {
            Some(index) => {
                Buffer::new(&self.buffers[index].0.spec, 0, index).words_from(0).take(MAX_CONSTANT_WORDS).collect()
            }
            None => Vec::new(),
        };
        words.resize(words.len().max(resource.bytes as usize / 4), 0);
        let mut is_given = index.is_some() || self.has_zero_constants;
        for member in &resource.constants {
            if let Some((_, field)) = self.constants.iter().find(|(name, _)| *name == member.name) {
                set_constant(member, field, &mut words)?;
                is_given = true;
            }
        }
        if !is_given {
            let error = self.unbound(resource);
            self.assumptions.as_mut().ok_or(error)?.push(format!("the constants in {} are zero", resource.describe()));
        }
        Ok(words)
    }
}

/// Stores a member's values as its type needs them, so that `scale = 2` is a float if `scale` is.
fn set_constant(member: &Constant, field: &Field<'_>, words: &mut [u32]) -> Result<()> {
    let values: Vec<Field<'_>> = field.items().iter().flat_map(Field::items).flat_map(|row| row.items()).collect();
    let room = member.words().take(values.len()).count();
    if room < values.len() {
        return Err(field
            .error(format!("`{}` takes {room} values, not {}", member.name, values.len()))
            .help("give fewer"));
    }
    for (position, value) in member.words().zip(values) {
        let word = match (value.boolean(), member.format) {
            (Ok(flag), _) => flag.into(),
            (_, Format::Float) => value.number().map(Number::real).map(|real| (real as f32).to_bits())?,
            _ => value.integer(i64::from(i32::MIN)..=u32::MAX.into())? as u32,
        };
        // The compiler leaves unused members at the end out of the buffer.
        if let Some(target) = words.get_mut(position as usize) {
            *target = word;
        }
    }
    Ok(())
}

fn sampler(field: &Field<'_>) -> Result<Sampler> {
    let (table, default) = (field.table_of(&["filter", "address", "compare"])?, Sampler::default());
    let edges = [("clamp", Edge::Clamp), ("wrap", Edge::Wrap), ("mirror", Edge::Mirror), ("border", Edge::Border)];
    let comparisons = [
        ("less", (Alu::Lt, false)),
        ("less_equal", (Alu::Ge, true)),
        ("greater", (Alu::Lt, true)),
        ("greater_equal", (Alu::Ge, false)),
        ("equal", (Alu::Eq, false)),
        ("not_equal", (Alu::Ne, false)),
    ];
    Ok(Sampler {
        linear: table
            .read("filter", |filter| filter.choice(&[("linear", true), ("point", false)]))?
            .unwrap_or(default.linear),
        edge: table.read("address", |address| address.choice(&edges))?.unwrap_or(default.edge),
        comparison: table.read("compare", |compare| compare.choice(&comparisons))?.unwrap_or(default.comparison),
    })
}
