//! Reads the `RDEF` chunk, which holds the resources' names and the members of constant buffers.

use crate::error::Result;
use crate::front::container::Bytes;
use crate::sm5::{Class, Constant, Layout, NumberType, Program, Slot};

const MAX_STRUCT_DEPTH: usize = 16;
const MAX_MEMBERS: usize = 16_384;

pub fn apply(chunk: Bytes<'_>, program: &mut Program) -> Result<()> {
    if program.profile.major < 5 {
        return Ok(());
    }
    let has_spaces = program.profile.minor > 0;
    for binding in records(chunk, 8, if has_spaces { 40 } else { 32 })? {
        let class = match chunk.word(binding + 4)? {
            0 => Class::Constants,
            3 => Class::Sampler,
            1 | 2 | 5 | 7 => Class::ReadOnly,
            _ => Class::Uav,
        };
        let space = if has_spaces { chunk.word(binding + 32)? } else { 0 };
        let slot = Slot { class, space, number: chunk.word(binding + 20)? };
        let Some(resource) = program.resources.iter_mut().find(|resource| resource.slot == slot) else { continue };
        let name = chunk.name(binding)?;
        if let Layout::Typed { components, .. } = &mut resource.layout {
            *components = 1 + (chunk.word(binding + 28)? >> 2 & 3);
        }
        if class == Class::Constants {
            resource.constants = constants(chunk, &name)?;
        }
        resource.name = Some(name).filter(|name| !name.is_empty());
    }
    Ok(())
}

/// The offsets of the records in a table whose length and offset stand at `header`.
fn records(chunk: Bytes<'_>, header: usize, size: usize) -> Result<impl Iterator<Item = usize>> {
    let (count, start) = (chunk.word(header)? as usize, chunk.word(header + 4)? as usize);
    chunk.part(start, count * size)?;
    Ok((0..count).map(move |index| start + index * size))
}

fn constants(chunk: Bytes<'_>, buffer_name: &str) -> Result<Vec<Constant>> {
    let mut members = Members { chunk, found: Vec::new(), visited: 0 };
    for buffer in records(chunk, 0, 24)? {
        if chunk.name(buffer)? == buffer_name {
            for variable in records(chunk, buffer + 4, 40)? {
                members.add(
                    chunk.name(variable)?,
                    chunk.word(variable + 4)?,
                    chunk.word(variable + 16)? as usize,
                    0,
                )?;
            }
        }
    }
    Ok(members.found)
}

struct Members<'a> {
    chunk: Bytes<'a>,
    found: Vec<Constant>,
    /// Types refer to one another, so a damaged file could make the walk endless.
    visited: usize,
}

impl Members<'_> {
    fn add(&mut self, name: String, offset: u32, type_record: usize, depth: usize) -> Result<()> {
        let chunk = self.chunk;
        let halves = |at| chunk.word(type_record + at).map(|word| (word & 0xffff, word >> 16));
        let ((class, scalar), (rows, columns), (elements, members)) = (halves(0)?, halves(4)?, halves(8)?);
        self.visited += 1;
        let ty = match scalar {
            1 | 19 => NumberType::Uint,
            2 => NumberType::Int,
            3 => NumberType::Float,
            _ if elements > 0 || depth == MAX_STRUCT_DEPTH || self.visited > MAX_MEMBERS => return Ok(()),
            _ => {
                let first = chunk.word(type_record + 12)? as usize;
                for member in (0..members as usize).map(|index| first + 12 * index) {
                    let member_name = format!("{name}.{}", chunk.name(member)?);
                    let member_offset = offset.saturating_add(chunk.word(member + 8)?);
                    self.add(member_name, member_offset, chunk.word(member + 4)? as usize, depth + 1)?;
                }
                return Ok(());
            }
        };
        self.found.push(Constant {
            name,
            offset,
            ty,
            rows,
            columns,
            column_major: class == 3,
            elements: elements.max(1),
        });
        Ok(())
    }
}
