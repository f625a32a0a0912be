//! Decodes the tokens of one instruction.

use crate::error::{Error, Result};
use crate::front::container::Bytes;
use crate::sm5::{
    Class, Components, Detail, Index, Instruction, Location, Opcode, Operand, Profile, Register, Resource, SizeFormat,
    Slot, SyncFlags, SystemValue,
};

const MAX_INDEX_DEPTH: usize = 4;

pub struct Tokens<'a> {
    /// The first token, which holds the opcode and its options.
    pub head: u32,
    body: Bytes<'a>,
    offset: usize,
    /// Shader Model 5.1 names a resource by an identifier, which stands for a range of registers.
    pub has_ranges: bool,
    pub ranges: &'a mut Vec<(Slot, Resource)>,
}

/// An operand as it is encoded.
pub struct Encoded {
    pub kind: u32,
    pub indices: Vec<Index>,
    pub components: Components,
    values: Vec<u32>,
    modifier: u32,
}

/// `width` bits of a token, from bit `from` up.
pub fn field(token: u32, from: u32, width: u32) -> u32 {
    token >> from & ((1 << width) - 1)
}

fn is_extended(token: u32) -> bool {
    token >> 31 == 1
}

impl Encoded {
    pub fn index(&self, position: usize) -> Result<&Index> {
        self.indices.get(position).ok_or_else(|| Error::new("it is damaged: an operand lacks an index"))
    }

    pub fn slot(&self) -> Result<Slot> {
        let class = match self.kind {
            6 => Class::Sampler,
            7 => Class::ReadOnly,
            8 => Class::Constants,
            30 => Class::Uav,
            31 => Class::Shared,
            kind => return Err(Error::new(format!("it has an operand of type {kind}, which is not supported"))),
        };
        Ok(Slot { class, space: 0, number: self.index(0)?.offset })
    }
}

impl<'a> Tokens<'a> {
    pub fn new(head: u32, body: Bytes<'a>, profile: Profile, ranges: &'a mut Vec<(Slot, Resource)>) -> Self {
        Self { head, body, offset: 0, has_ranges: (profile.major, profile.minor) >= (5, 1), ranges }
    }

    pub fn is_done(&self) -> bool {
        self.offset >= self.body.0.len()
    }

    pub fn token(&mut self) -> Result<u32> {
        self.offset += 4;
        self.body.word(self.offset - 4)
    }

    pub fn instruction(&mut self, opcode: Opcode) -> Result<Instruction> {
        let bit = |at| field(self.head, at, 1) == 1;
        let mut detail = match opcode {
            Opcode::Sync => Detail::Sync(SyncFlags {
                threads: bit(11),
                shared: bit(12),
                uav_group: bit(13),
                uav_global: bit(14),
                ..SyncFlags::default()
            }),
            Opcode::TextureSize => Detail::Size(match field(self.head, 11, 2) {
                0 => SizeFormat::Float,
                1 => SizeFormat::Reciprocal,
                _ => SizeFormat::Uint,
            }),
            _ if opcode.is_conditional() => Detail::Test { on_zero: !bit(18) },
            _ => Detail::None,
        };
        let saturate = opcode != Opcode::Sync && bit(13);
        let mut extension = self.head;
        while is_extended(extension) {
            extension = self.token()?;
            if field(extension, 0, 6) == 1 {
                detail = Detail::TexelOffset([9, 13, 17].map(|from| (field(extension, from, 4) as i8) << 4 >> 4));
            }
        }
        let operands = opcode.roles().map(|_| self.operand(0)).collect::<Result<_>>()?;
        Ok(Instruction { opcode, detail, saturate, operands, at: Location::default() })
    }

    pub fn encoded(&mut self, depth: usize) -> Result<Encoded> {
        if depth > MAX_INDEX_DEPTH {
            return Err(Error::new("it is damaged: indices nest too deeply"));
        }
        let token = self.token()?;
        let (kind, is_vector) = (field(token, 12, 8), field(token, 0, 2) == 2);
        let (mut extension, mut modifier) = (token, 0);
        while is_extended(extension) {
            extension = self.token()?;
            modifier |= field(extension, 6, 2);
        }
        let components = match field(token, 2, 2) {
            _ if !is_vector || kind == 4 => Components::default(),
            0 => Components::new((0..4).filter(|&at| field(token, 4 + at as u32, 1) == 1)),
            1 => Components::new((0..4).map(|at| field(token, 4 + 2 * at, 2) as usize)),
            _ => Components::new([field(token, 4, 2) as usize]),
        };
        let literals = if kind != 4 {
            0
        } else if is_vector {
            4
        } else {
            1
        };
        let values = (0..literals).map(|_| self.token()).collect::<Result<_>>()?;
        let indices = (0..field(token, 20, 2)).map(|at| self.index(field(token, 22 + 3 * at, 3), depth));
        Ok(Encoded { kind, indices: indices.collect::<Result<_>>()?, components, values, modifier })
    }

    fn index(&mut self, form: u32, depth: usize) -> Result<Index> {
        let (has_offset, has_register) = match form {
            0 => (true, false),
            2 => (false, true),
            3 => (true, true),
            _ => return Err(Error::new("it has a 64-bit index, which is not supported")),
        };
        let offset = if has_offset { self.token()? } else { 0 };
        Ok(Index { offset, relative: if has_register { Some(Box::new(self.operand(depth + 1)?)) } else { None } })
    }

    fn operand(&mut self, depth: usize) -> Result<Operand> {
        let encoded = self.encoded(depth)?;
        let number = || encoded.index(0).map(|index| index.offset);
        let named = |names: &[(&'static str, u32)]| names.iter().find(|entry| entry.1 == encoded.kind).map(|e| e.0);
        let mut element = None;
        let register = match encoded.kind {
            0 => Register::Temp(number()?),
            3 => Register::IndexableTemp(number()?, encoded.index(1)?.clone()),
            4 => Register::Immediate(encoded.values.clone()),
            9 => Register::ImmediateConstants(encoded.index(0)?.clone()),
            10 => Register::Label(number()?),
            13 => Register::Null,
            16 => Register::Stream(number()?),
            _ if let Some(name) = named(Register::INPUTS) => Register::Input(name, encoded.indices.clone()),
            _ if let Some(name) = named(Register::OUTPUTS) => Register::Output(name, encoded.indices.clone()),
            kind if let Some(entry) = SystemValue::REGISTERS.iter().find(|entry| entry.1 == Some(kind)) => {
                Register::System(entry.2)
            }
            _ => {
                let mut slot = encoded.slot()?;
                if let Some((_, resource)) = self.ranges.iter().find(|range| range.0 == slot) {
                    (slot, element) = (resource.slot, resource.element_at(encoded.index(1)?.clone()));
                }
                match slot.class {
                    Class::Constants => {
                        Register::Constants(slot, encoded.index(1 + usize::from(self.has_ranges))?.clone())
                    }
                    _ => Register::View(slot),
                }
            }
        };
        let (negate, absolute) = (encoded.modifier & 1 != 0, encoded.modifier & 2 != 0);
        Ok(Operand { register, components: encoded.components, negate, absolute, element })
    }
}
