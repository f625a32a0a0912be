//! What the machine is given to run: passes, and the buffers that they share.

mod buffer;
mod contents;
mod launch;
mod settings;

use std::sync::Arc;

pub(crate) use buffer::{BLOCK_WORDS, Buffer, BufferSpec, MAX_WORDS};
pub(crate) use contents::{Contents, Generator, Series};
pub(crate) use launch::{Launch, Shape};
pub(crate) use settings::{Hold, Reorder, Settings, Stress};

use crate::error::{Error, Result};
use crate::sm5::{Alu, Program, Resource, Slot};

#[derive(Debug, Clone)]
pub struct Workload {
    pub passes: Vec<Pass>,
    pub buffers: Vec<BufferSpec>,
}

impl Workload {
    /// Each resource of each pass that has a buffer, with that buffer's index.
    pub fn views(&self) -> impl Iterator<Item = (&Resource, usize)> {
        let bound = self.passes.iter().flat_map(|pass| pass.program.resources.iter().zip(&pass.bindings));
        bound.flat_map(|(resource, binding)| binding.buffers().into_iter().map(move |(index, _)| (resource, index)))
    }

    /// The buffer that the scenario calls so, or that a shader has under this name or register.
    pub fn buffer_named(&self, name: &str) -> Result<usize> {
        let by_key = self.buffers.iter().position(|buffer| buffer.name == name);
        let by_view = || self.views().find(|(resource, _)| resource.is_called(name)).map(|view| view.1);
        let by_register = || {
            self.buffers
                .iter()
                .position(|buffer| Slot::parse(name).is_some_and(|slot| Slot::parse(&buffer.name) == Some(slot)))
        };
        by_key.or_else(by_view).or_else(by_register).ok_or_else(|| {
            let mut known: Vec<&str> = self.buffers.iter().map(|buffer| buffer.name.as_str()).collect();
            known.extend(self.views().filter_map(|(resource, _)| resource.name.as_deref()));
            known.sort_unstable();
            known.dedup();
            Error::new(format!("there is no buffer called `{name}`")).suggest(name, known)
        })
    }
}

/// One dispatch or draw.
#[derive(Debug, Clone)]
pub struct Pass {
    pub program: Arc<Program>,
    pub launch: Launch,
    /// One for each of the program's resources, in their order.
    pub bindings: Vec<Binding>,
}

#[derive(Debug, Clone)]
pub enum Binding {
    /// An index into the workload's buffers, and the components of a typed view's element.
    Buffer {
        index: usize,
        components: u32,
    },
    Constants(Vec<u32>),
    Sampler(Sampler),
    Shared,
    Array(ResourceArray),
}

/// What the elements of an array of resources, or the entries of the descriptor heap, are bound to.
#[derive(Debug, Clone)]
pub struct ResourceArray {
    pub given: Vec<(u32, Binding)>,
    /// A bare shader gets one buffer for them all.
    pub any_other: Option<Box<Binding>>,
}

impl Binding {
    /// The words of a constant buffer.
    pub fn constants(&self) -> &[u32] {
        if let Self::Constants(words) = self { words } else { &[] }
    }

    /// The buffers that it reaches, each with the components of an element.
    pub fn buffers(&self) -> Vec<(usize, u32)> {
        match self {
            &Self::Buffer { index, components } => vec![(index, components)],
            Self::Array(ResourceArray { given, any_other }) => {
                given.iter().map(|element| &element.1).chain(any_other.as_deref()).flat_map(Self::buffers).collect()
            }
            _ => Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Sampler {
    pub linear: bool,
    pub edge: Edge,
    /// The comparison of the reference with a texel, and whether its operands change places.
    pub comparison: (Alu, bool),
}

/// What a sampler finds past the edge of a texture.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Clamp,
    Wrap,
    Mirror,
    /// Zeros.
    Border,
}

impl Default for Sampler {
    /// Direct3D's default state, but for a comparison that can pass: less or equal.
    fn default() -> Self {
        Self { linear: true, edge: Edge::Clamp, comparison: (Alu::Ge, true) }
    }
}
