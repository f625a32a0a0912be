//! LLVM's bitstream: blocks of records, each a code and a list of numbers.

use std::collections::HashMap;
use std::rc::Rc;

use crate::error::{Error, Result};
use crate::front::finish::damaged;

const MOST_DEPTH: usize = 8;
const MOST_NUMBERS: u64 = 30_000_000;
const BLOCK_INFO: u64 = 0;
const CHAR6: &[u8; 64] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._";

#[derive(Default)]
pub struct Block {
    pub id: u64,
    pub records: Vec<Record>,
    pub blocks: Vec<Block>,
}

pub struct Record {
    pub code: u64,
    pub numbers: Vec<u64>,
}

#[derive(Clone, Copy)]
enum Field {
    Literal(u64),
    Fixed(u32),
    Variable(u32),
    Array,
    Char6,
    Blob,
}

type Abbreviation = Rc<[Field]>;

struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
    /// The abbreviations that every block of a kind starts with.
    common: HashMap<u64, Vec<Abbreviation>>,
    numbers_left: u64,
}

/// The outermost block.
pub fn read(bytes: &[u8]) -> Result<Block> {
    let mut reader = Reader { bytes, position: 32, common: HashMap::new(), numbers_left: MOST_NUMBERS };
    if reader.fixed(2)? == 1 { reader.block(0) } else { Err(damaged("its bitcode has no module")) }
}

impl Block {
    pub fn inner(&self, id: u64) -> impl Iterator<Item = &Self> {
        self.blocks.iter().filter(move |block| block.id == id)
    }
}

impl Record {
    /// Zero if it has no such number.
    pub fn at(&self, position: usize) -> u64 {
        self.numbers.get(position).copied().unwrap_or(0)
    }

    pub fn from(&self, position: usize) -> &[u64] {
        self.numbers.get(position..).unwrap_or_default()
    }

    pub fn text(&self, position: usize) -> String {
        String::from_utf8_lossy(&Vec::from_iter(self.from(position).iter().map(|&byte| byte as u8))).into_owned()
    }
}

/// The sign is in the lowest bit.
pub fn signed(number: u64) -> u64 {
    match number {
        1 => 1 << 63,
        _ if number & 1 == 1 => (number >> 1).wrapping_neg(),
        _ => number >> 1,
    }
}

impl Reader<'_> {
    fn fixed(&mut self, width: u32) -> Result<u64> {
        if self.position + width as usize > 8 * self.bytes.len() {
            return Err(damaged("its bitcode is cut short"));
        }
        let window =
            self.bytes[self.position / 8..].iter().take(5).rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        let value = window >> (self.position % 8) & ((1 << width) - 1);
        self.position += width as usize;
        Ok(value)
    }

    /// In chunks, whose top bit says that another follows. DXC writes a width of zero for the number zero.
    fn variable(&mut self, width: u32) -> Result<u64> {
        let (mut value, more) = (0, 1 << width >> 1);
        for shift in (0..64).step_by(width.max(2) as usize - 1) {
            let chunk = self.fixed(width)?;
            value |= (chunk & !more) << shift;
            if chunk & more == 0 {
                return Ok(value);
            }
        }
        Err(damaged("a number in its bitcode has no end"))
    }

    fn count(&mut self, width: u32) -> Result<u64> {
        let count = self.variable(width)?;
        self.spend(count).map(|()| count)
    }

    fn spend(&mut self, numbers: u64) -> Result<()> {
        let left = self.numbers_left.checked_sub(numbers);
        self.numbers_left =
            left.ok_or_else(|| Error::new(format!("its bitcode has more than {MOST_NUMBERS} numbers")))?;
        Ok(())
    }

    fn align(&mut self) {
        self.position = self.position.next_multiple_of(32);
    }

    fn block(&mut self, depth: usize) -> Result<Block> {
        let (mut block, width) = (Block { id: self.variable(8)?, ..Block::default() }, self.variable(4)?);
        if depth == MOST_DEPTH || !(2..=32).contains(&width) {
            return Err(damaged("a block of its bitcode is malformed"));
        }
        self.align();
        self.fixed(32)?;
        let mut abbreviations = self.common.get(&block.id).cloned().unwrap_or_default();
        loop {
            self.spend(
                4 + if block.records.is_empty() && block.blocks.is_empty() { abbreviations.len() as u64 } else { 0 },
            )?;
            match self.fixed(width as u32)? {
                0 => {
                    self.align();
                    return Ok(block);
                }
                1 => block.blocks.push(self.block(depth + 1)?),
                2 if block.id == BLOCK_INFO => {
                    let (abbreviation, owner) =
                        (self.abbreviation()?, block.records.last().map_or(0, |record| record.at(0)));
                    self.common.entry(owner).or_default().push(abbreviation);
                }
                2 => abbreviations.push(self.abbreviation()?),
                3 => {
                    let (code, count) = (self.variable(6)?, self.count(6)?);
                    block
                        .records
                        .push(Record { code, numbers: (0..count).map(|_| self.variable(6)).collect::<Result<_>>()? });
                }
                number => {
                    let fields =
                        abbreviations.get(number as usize - 4).ok_or_else(|| damaged("an abbreviation is unknown"))?;
                    block.records.push(self.abbreviated(fields)?);
                }
            }
        }
    }

    fn abbreviation(&mut self) -> Result<Abbreviation> {
        let field = |reader: &mut Self| {
            if reader.fixed(1)? == 1 {
                return reader.variable(8).map(Field::Literal);
            }
            let kind = reader.fixed(3)?;
            match (kind, if kind < 3 { reader.variable(5)? } else { 0 }) {
                (1, width @ ..=32) => Ok(Field::Fixed(width as u32)),
                (2, width @ ..=32) => Ok(Field::Variable(width as u32)),
                (3, _) => Ok(Field::Array),
                (4, _) => Ok(Field::Char6),
                (5, _) => Ok(Field::Blob),
                _ => Err(damaged("an abbreviation is malformed")),
            }
        };
        (0..self.count(5)?).map(|_| field(self)).collect()
    }

    fn abbreviated(&mut self, fields: &[Field]) -> Result<Record> {
        self.spend(fields.len() as u64)?;
        let (mut numbers, mut fields) = (Vec::new(), fields.iter().copied());
        while let Some(field) = fields.next() {
            let (count, element) = match field {
                Field::Array => (self.count(6)?, fields.next().unwrap_or(field)),
                Field::Blob => (self.count(6).inspect(|_| self.align())?, Field::Fixed(8)),
                _ => (1, field),
            };
            for _ in 0..count {
                numbers.push(self.scalar(element)?);
            }
            if let Field::Blob = field {
                self.align();
            }
        }
        if numbers.is_empty() {
            Err(damaged("a record has no code"))
        } else {
            Ok(Record { code: numbers.remove(0), numbers })
        }
    }

    fn scalar(&mut self, field: Field) -> Result<u64> {
        match field {
            Field::Literal(value) => Ok(value),
            Field::Fixed(width) => self.fixed(width),
            Field::Variable(width) => self.variable(width),
            Field::Char6 => Ok(CHAR6[self.fixed(6)? as usize].into()),
            Field::Array | Field::Blob => Err(damaged("an array has no element")),
        }
    }
}
