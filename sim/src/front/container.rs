//! The container that DXBC and DXIL both come in, and bounded reads of its bytes.

use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    pub fn part(self, start: usize, length: usize) -> Result<Self> {
        let part = self.0.get(start..).and_then(|rest| rest.get(..length));
        part.map(Self).ok_or_else(|| Error::new("it is cut short or damaged"))
    }

    pub fn word(self, offset: usize) -> Result<u32> {
        Ok(self.part(offset, 4)?.0.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)))
    }

    /// The name that the word at `offset` points to, with only such characters as a name may have.
    pub fn name(self, offset: usize) -> Result<String> {
        let start = self.word(offset)? as usize;
        let rest = self.part(start, self.0.len().saturating_sub(start))?.0;
        Ok(rest.iter().take_while(|byte| byte.is_ascii_graphic()).map(|&byte| char::from(byte)).collect())
    }
}

pub fn is_container(bytes: &[u8]) -> bool {
    bytes.starts_with(b"DXBC")
}

pub fn chunk<'a>(container: Bytes<'a>, tag: &[u8; 4]) -> Result<Option<Bytes<'a>>> {
    for index in 0..container.word(28)? as usize {
        let start = container.word(32 + 4 * index)? as usize;
        if container.part(start, 4)?.0 == tag {
            return container.part(start + 8, container.word(start + 4)? as usize).map(Some);
        }
    }
    Ok(None)
}
