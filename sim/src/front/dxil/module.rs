//! A module of bitcode: its types, its global values, its metadata and its functions' blocks.

use std::collections::HashMap;
use std::rc::Rc;

use super::bitstream::{self, Block, signed};
use super::types::{self, Kind, Type};
use crate::error::Result;
use crate::front::finish::damaged;

const CONSTANTS: u64 = 11;
const FUNCTION: u64 = 12;
const SYMBOLS: u64 = 14;
const METADATA: u64 = 15;
const TYPES: u64 = 17;

#[derive(Default)]
pub struct Module {
    types: Vec<Rc<Type>>,
    /// By their numbers, which a function's own values carry on from.
    pub values: Vec<Definition>,
    pub names: HashMap<usize, String>,
    /// By the number of their function.
    pub bodies: HashMap<usize, Block>,
    pub metadata: Vec<Metadata>,
    pub named_metadata: HashMap<String, usize>,
}

#[derive(Clone)]
pub struct Definition {
    pub ty: Rc<Type>,
    pub what: What,
}

#[derive(Clone)]
pub enum What {
    Variable {
        initial: Option<usize>,
    },
    Function,
    Null,
    Undefined,
    /// The bits of a scalar, or of each of an array's.
    Bits(Vec<u64>),
    Aggregate(Vec<usize>),
    /// A pointer as one of another type, or moved on by some indices.
    Pointer(usize, Vec<usize>),
    /// An instruction gives it.
    Computed,
    Unknown(u64),
}

pub enum Metadata {
    Text(String),
    Value(usize),
    /// A record's code, and its numbers. Those that name other metadata count from 1.
    Node(u64, Vec<u64>),
}

impl Module {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let top = bitstream::read(bytes)?;
        let types = top.inner(TYPES).next().map_or(Ok(Vec::new()), types::read)?;
        let (mut module, mut defined) = (Self { types, ..Self::default() }, Vec::new());
        for record in top.records.iter().filter(|record| matches!(record.code, 7..=9)) {
            let (ty, flags) = (module.ty(record.at(0))?, record.at(1));
            let (ty, what) = match record.code {
                7 => {
                    let what = What::Variable { initial: (record.at(2) as usize).checked_sub(1) };
                    (if flags & 2 == 0 { ty } else { Type::new(Kind::Pointer(ty, flags >> 2)) }, what)
                }
                code => {
                    defined.extend((code == 8 && record.at(2) == 0).then_some(module.values.len()));
                    (ty, What::Function)
                }
            };
            module.values.push(Definition { ty, what });
        }
        module.values.extend(module.constants_in(&top)?);
        top.inner(METADATA).for_each(|block| module.read_metadata(block));
        let symbols = top.inner(SYMBOLS).flat_map(|block| &block.records).filter(|record| record.code == 1);
        module.names = symbols.map(|record| (record.at(0) as usize, record.text(1))).collect();
        module.bodies = defined.into_iter().zip(top.blocks.into_iter().filter(|block| block.id == FUNCTION)).collect();
        Ok(module)
    }

    pub fn ty(&self, id: u64) -> Result<Rc<Type>> {
        self.types.get(id as usize).cloned().ok_or_else(|| damaged("a type is unknown"))
    }

    pub fn constants_in(&self, block: &Block) -> Result<Vec<Definition>> {
        let (mut ty, mut constants) = (Rc::default(), Vec::new());
        for record in block.inner(CONSTANTS).flat_map(|block| &block.records) {
            let what = match record.code {
                1 => {
                    ty = self.ty(record.at(0))?;
                    continue;
                }
                2 => What::Null,
                3 => What::Undefined,
                4 => What::Bits(vec![signed(record.at(0))]),
                6 | 8 | 9 | 22 => What::Bits(record.numbers.clone()),
                7 => What::Aggregate(record.numbers.iter().map(|&id| id as usize).collect()),
                11 if matches!(ty.kind, Kind::Pointer(..)) => What::Pointer(record.at(2) as usize, Vec::new()),
                // Each value follows its type, and the first type may follow one more.
                12 | 20 => {
                    let mut values = record.from(1 + record.numbers.len() % 2).iter().step_by(2).map(|&id| id as usize);
                    What::Pointer(values.next().unwrap_or(usize::MAX), values.collect())
                }
                code => What::Unknown(code),
            };
            constants.push(Definition { ty: ty.clone(), what });
        }
        Ok(constants)
    }

    fn read_metadata(&mut self, block: &Block) {
        let (mut name, mut named) = (String::new(), Vec::new());
        for record in &block.records {
            match record.code {
                1 => self.metadata.push(Metadata::Text(record.text(0))),
                2 => self.metadata.push(Metadata::Value(record.at(1) as usize)),
                4 => name = record.text(0),
                6 => {}
                10 => named
                    .push((std::mem::take(&mut name), record.numbers.iter().map(|id| id.wrapping_add(1)).collect())),
                code => self.metadata.push(Metadata::Node(code, record.numbers.clone())),
            }
        }
        for (name, members) in named {
            self.named_metadata.insert(name, self.metadata.len());
            self.metadata.push(Metadata::Node(3, members));
        }
    }
}
