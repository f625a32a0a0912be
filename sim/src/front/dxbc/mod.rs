//! DXBC containers, as `fxc /Fo` writes them.

mod declaration;
mod reflection;
mod tokens;

use self::tokens::Tokens;
use super::container::{Bytes, chunk};
use super::listing;
use crate::error::{Error, Result};
use crate::input::{File, Source};
use crate::sm5::{Location, Opcode, Profile, Program, Stage};

/// Reads a container. The program is not yet validated; its lines are those of the listing that it prints as.
pub fn read(file: &File, bytes: &[u8]) -> Result<Program> {
    let (program, refused) = decode(Bytes(bytes)).map_err(|cause| {
        let error = Error::new(format!("cannot read `{}`: {}", file.path().display(), cause.message()));
        error.help("give the HLSL source, or compile it again with `fxc /T cs_5_0 /Fo`")
    })?;
    // An instruction that is not executed goes on the line where it would stand, for the listing reader to refuse.
    let text = format!("{program}{}", refused.unwrap_or_default());
    listing::read(&Source::new(file.clone(), &text))
}

/// The program, up to the first instruction that is not executed, and that instruction's name.
fn decode(container: Bytes<'_>) -> Result<(Program, Option<&'static str>)> {
    let Some(code) = chunk(container, b"SHEX")?.or(chunk(container, b"SHDR")?) else {
        return Err(Error::new("it holds no shader"));
    };
    let version = code.word(0)?;
    let stage = *Stage::ALL.get((version >> 16) as usize).ok_or_else(|| Error::new("it is of an unknown stage"))?;
    let profile = Profile { stage, major: version >> 4 & 15, minor: version & 15 };
    let mut program = Program::new(profile, Location::default(), Vec::new());
    let mut ranges = Vec::new();

    let (mut position, end) = (2, code.word(4)? as usize);
    let mut refused = None;
    while position < end && refused.is_none() {
        let head = code.word(4 * position)?;
        let number = (head & 0x7ff) as u16;
        let length = if number == declaration::CUSTOM_DATA { code.word(4 * position + 4)? } else { head >> 24 & 0x7f };
        if length == 0 {
            return Err(Error::new("it is damaged: an instruction has no length"));
        }
        let body = code.part(4 * position + 4, 4 * (length as usize - 1))?;
        let mut tokens = Tokens::new(head, body, profile, &mut ranges);
        match Opcode::numbered(number) {
            Some(opcode) => program.instructions.push(tokens.instruction(opcode)?),
            None if let Some(name) = Opcode::refused_name(number) => refused = Some(name),
            None => tokens.declaration(number, &mut program)?,
        }
        position += length as usize;
    }
    if let Some(definitions) = chunk(container, b"RDEF")? {
        reflection::apply(definitions, &mut program)?;
    }
    Ok((program, refused))
}
