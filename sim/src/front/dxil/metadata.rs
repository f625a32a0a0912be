//! Finds its way about a module's metadata. What is missing reads as nothing, zero or an empty list.

use super::module::{Definition, Metadata, Module, What};

#[derive(Clone, Copy)]
pub struct Node<'a> {
    module: &'a Module,
    own: Option<&'a Metadata>,
}

impl Module {
    pub fn named(&self, name: &str) -> Node<'_> {
        self.node(self.named_metadata.get(name).map_or(0, |&index| index as u64 + 1))
    }

    /// By its number, from 1.
    pub fn node(&self, number: u64) -> Node<'_> {
        Node { module: self, own: self.metadata.get((number as usize).wrapping_sub(1)) }
    }
}

impl<'a> Node<'a> {
    fn numbers(self) -> &'a [u64] {
        if let Some(Metadata::Node(_, numbers)) = self.own { numbers } else { &[] }
    }

    pub fn at(self, position: usize) -> Self {
        self.module.node(self.numbers().get(position).copied().unwrap_or(0))
    }

    pub fn items(self) -> impl Iterator<Item = Self> {
        (0..self.numbers().len()).map(move |position| self.at(position))
    }

    /// In a list of tags, each with a value after it.
    pub fn tagged(self, tag: u32) -> Self {
        let position = (0..self.numbers().len()).step_by(2).find(|&position| self.at(position).number() == tag);
        self.at(position.map_or(usize::MAX, |position| position + 1))
    }

    pub fn text(self) -> Option<&'a str> {
        if let Some(Metadata::Text(text)) = self.own { Some(text) } else { None }
    }

    pub fn value_number(self) -> Option<usize> {
        if let Some(&Metadata::Value(number)) = self.own { Some(number) } else { None }
    }

    pub fn value(self) -> Option<&'a Definition> {
        self.module.values.get(self.value_number()?)
    }

    pub fn number(self) -> u32 {
        match self.value() {
            Some(Definition { what: What::Bits(bits), .. }) => bits.first().map_or(0, |&bits| bits as u32),
            _ => 0,
        }
    }

    /// The name of the file that a function or a block is in.
    pub fn file_of_scope(self) -> Option<&'a str> {
        const SUBPROGRAM: u64 = 21;
        let Some(&Metadata::Node(code, _)) = self.own else { return None };
        self.at(if code == SUBPROGRAM { 4 } else { 2 }).at(1).text()
    }
}
