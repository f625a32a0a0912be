//! Reads instructions: the name with its suffixes, then the operands.

use super::Reader;
use super::cursor::Cursor;
use crate::error::{Error, Result};
use crate::sm5::{Detail, Instruction, Manner, Opcode, Order, Role, Scope, SizeFormat, SyncFlags};

impl Reader {
    pub(super) fn instruction(&mut self, name: &str, cursor: &mut Cursor<'_>) -> Result<Instruction> {
        if name.is_empty() {
            return Err(cursor.unexpected("an instruction"));
        }
        let plain = name.replace("_indexable", "").replace("_aoffimmi", "");
        let saturate = plain.ends_with("_sat");
        let (opcode, mut detail) = opcode(plain.strip_suffix("_sat").unwrap_or(&plain))?;
        if cursor.eat('[') {
            // `[precise]` forbids rearrangements, and none are made.
            cursor.until(']')?;
        }
        if name.contains("_aoffimmi") {
            detail = Detail::TexelOffset(texel_offset(cursor)?);
        }
        // The resource's kind and format, which its declaration gives too.
        while cursor.eat('(') {
            cursor.until(')')?;
        }
        if opcode == Opcode::TextureSize && cursor.rest().starts_with('_') {
            detail = self::opcode(&format!("resinfo{}", cursor.word().to_ascii_lowercase()))?.1;
        }

        let (mut operands, mut roles) = (Vec::new(), opcode.roles());
        while !cursor.rest().is_empty() && (operands.is_empty() || cursor.eat(',')) {
            operands.push(self.operand(cursor, roles.next().unwrap_or(Role::Bits))?);
        }
        Ok(Instruction { opcode, detail, saturate, operands, at: self.at })
    }
}

fn opcode(name: &str) -> Result<(Opcode, Detail)> {
    let size = |format| Ok((Opcode::TextureSize, Detail::Size(format)));
    let conditional = |suffix| name.strip_suffix(suffix).and_then(Opcode::named).filter(|op| op.is_conditional());
    match name {
        "resinfo" => size(SizeFormat::Float),
        "resinfo_uint" => size(SizeFormat::Uint),
        "resinfo_rcpfloat" => size(SizeFormat::Reciprocal),
        "hs_fork_phase" | "hs_join_phase" => Ok((Opcode::PatchConstantPhase, Detail::Instances(1))),
        _ if let Some((opcode, manner)) = with_manner(name) => Ok((opcode, Detail::Access(manner))),
        _ if name.split('_').next() == Some("sync") => Ok((Opcode::Sync, Detail::Sync(sync_flags(name)?))),
        _ if let Some(opcode) = conditional("_z") => Ok((opcode, Detail::Test { on_zero: true })),
        _ if let Some(opcode) = conditional("_nz") => Ok((opcode, Detail::Test { on_zero: false })),
        _ => match Opcode::named(name) {
            Some(opcode) if opcode.is_conditional() => {
                Err(Error::new(format!("`{name}` needs a test")).help(format!("write `{name}_nz` or `{name}_z`")))
            }
            Some(opcode) => Ok((opcode, Detail::None)),
            None => Err(not_executed(name)),
        },
    }
}

/// An access with suffixes that Shader Model 5 lacks.
fn with_manner(name: &str) -> Option<(Opcode, Manner)> {
    let (rest, suffix) = name.rsplit_once('_')?;
    let plain = || {
        Opcode::named(rest).filter(|opcode| opcode.roles().any(|role| matches!(role, Role::ReadView | Role::WriteView)))
    };
    let (opcode, mut manner) = plain()
        .map(|opcode| (opcode, Manner::default()))
        .or_else(|| (rest.len() < 64).then(|| with_manner(rest))?)?;
    match suffix {
        "b8" | "b16" if !opcode.is_atomic() => manner.part_bytes = Some(if suffix == "b8" { 1 } else { 2 }),
        "coherent" => manner.is_coherent = true,
        "group" => manner.scope = Some(Scope::Group),
        "device" => manner.scope = Some(Scope::Device),
        "counter" => manner.is_on_counter = true,
        _ => return None,
    }
    Some((opcode, manner))
}

pub(super) fn not_executed(name: &str) -> Error {
    match Opcode::refused_kind(name) {
        Some(kind) => Error::new(format!("`{name}` is not supported: contend does not simulate {kind}"))
            .help("replace it in the copy of the shader that you simulate"),
        None => Error::new(format!("unknown instruction `{name}`"))
            .help("docs/shaders.md lists the instructions")
            .suggest(name, Opcode::names()),
    }
}

fn sync_flags(name: &str) -> Result<SyncFlags> {
    let invalid = || {
        Error::new(format!("`{name}` is not a form of `sync`"))
            .help("write `sync`, then `_uglobal` or `_ugroup`, then `_g`, then `_t`; it needs at least one of them")
    };
    let mut flags = SyncFlags::default();
    for suffix in name.split('_').skip(1) {
        match suffix {
            "uglobal" => flags.uav_global = true,
            "ugroup" => flags.uav_group = true,
            "g" => flags.shared = true,
            "t" => flags.threads = true,
            "acquire" => flags.order = Order::Acquire,
            "release" => flags.order = Order::Release,
            "causal" => flags.is_causal = true,
            _ => return Err(invalid()),
        }
    }
    if flags == SyncFlags::default() { Err(invalid()) } else { Ok(flags) }
}

fn texel_offset(cursor: &mut Cursor<'_>) -> Result<[i8; 3]> {
    cursor.expect('(')?;
    let offsets: Option<Vec<i8>> = cursor.until(')')?.split(',').map(|text| text.trim().parse().ok()).collect();
    offsets
        .and_then(|offsets| offsets.try_into().ok())
        .ok_or_else(|| Error::new("a texel offset is three small numbers").help("write it as (1,-1,0)"))
}
