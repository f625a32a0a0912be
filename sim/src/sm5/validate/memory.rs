//! Each memory instruction suits the resource that it names.

use super::operands::needs_stage;
use crate::error::{Error, Result};
use crate::sm5::{
    AtomicOp, Class, Detail, Dimension, Format, Instruction, Layout, Opcode, Profile, Program, Register, Resource,
    Role, Stage,
};

pub fn check(program: &Program, instruction: &Instruction) -> Result<()> {
    if let Detail::Sync(flags) = instruction.detail
        && (flags.threads || flags.shared || flags.uav_group)
    {
        return needs_stage(program, Stage::Compute, "sync with _t, _g or _ugroup");
    }
    let Some(resource) = instruction.view_slot().and_then(|slot| program.resource(slot)) else { return Ok(()) };
    if let Some(needed) = unmet_need(instruction.opcode, resource) {
        let message = format!("`{}` needs {needed}, and {} is not", instruction.opcode.name(), resource.describe());
        return Err(
            Error::new(message).help("change the declaration, or use the instruction for this kind of resource")
        );
    }
    match instruction.opcode {
        _ if instruction.manner().part_bytes.is_some() && matches!(resource.layout, Layout::Typed { .. }) => {
            Err(Error::new("an access to part of a word needs a raw or a structured buffer"))
        }
        opcode if opcode.is_atomic() => atomic(instruction, resource, program.profile),
        Opcode::StoreRaw | Opcode::StoreStructured
            if !instruction.operands[0].written().enumerate().all(|(a, b)| a == b) =>
        {
            Err(Error::new("a store writes consecutive words").help("use the mask .x, .xy, .xyz or .xyzw"))
        }
        _ => Ok(()),
    }
}

fn unmet_need(opcode: Opcode, resource: &Resource) -> Option<&'static str> {
    use Dimension::*;
    let class = resource.slot.class;
    let structured = matches!(resource.layout, Layout::Structured { .. });
    let dimension = match resource.layout {
        Layout::Typed { dimension, .. } => Some(dimension),
        _ => None,
    };
    let texture = dimension.is_some_and(|dimension| dimension != Buffer);
    let (met, need) = match opcode {
        Opcode::LoadRaw | Opcode::StoreRaw => (resource.layout == Layout::Raw, "a raw buffer"),
        Opcode::LoadStructured | Opcode::StoreStructured => (structured, "a structured buffer"),
        Opcode::LoadTyped | Opcode::StoreTyped => (class == Class::Uav && dimension.is_some(), "a typed UAV"),
        Opcode::LoadTexel | Opcode::LoadSample => (class == Class::ReadOnly && dimension.is_some(), "a typed t#"),
        Opcode::Alloc | Opcode::Consume => (class == Class::Uav && structured, "a structured UAV"),
        Opcode::BufferSize => (class != Class::Shared && !texture, "a buffer"),
        Opcode::TextureSize => (texture, "a texture"),
        Opcode::Sample { .. } => (class == Class::ReadOnly && texture, "a read-only texture"),
        Opcode::Gather { .. } => (
            class == Class::ReadOnly && matches!(dimension, Some(Texture2D | Texture2DArray | Cube | CubeArray)),
            "a read-only 2D or cube texture",
        ),
        _ => (true, ""),
    };
    (!met).then_some(need)
}

fn atomic(instruction: &Instruction, resource: &Resource, profile: Profile) -> Result<()> {
    let name = instruction.opcode.name();
    let (op, words) = match instruction.opcode {
        Opcode::Atomic { op, is_wide, .. } => (op, 1 + u32::from(is_wide)),
        _ => (AtomicOp::Add, 1),
    };
    let takes_floats =
        op.takes_floats() || op == AtomicOp::Exchange || (op == AtomicOp::CompareExchange && profile.major >= 6);
    if let Layout::Typed { format, components, .. } = resource.layout
        && (!(format.is_integer() || (format == Format::Float && takes_floats)) || components > words)
    {
        let count = if components > 1 { components.to_string() } else { String::new() };
        let message = format!("`{name}` cannot work on {}, which holds {}{count}", resource.describe(), format.word());
        return Err(
            Error::new(message).help("a typed UAV takes atomics only as R32_UINT or R32_SINT: one uint or sint")
        );
    }
    for (operand, role) in instruction.operands_with_roles() {
        let letters = operand.components.as_slice().len();
        let given = match &operand.register {
            Register::Immediate(values) => values.len(),
            _ if letters == 0 => 4,
            _ => letters,
        };
        let needed = resource.layout.address_components();
        if role == Role::Destination && ![0, words as usize].contains(&operand.written().count()) {
            let (count, example) = if words == 1 { ("one component", "r0.x") } else { ("two components", "r0.xy") };
            return Err(Error::new(format!("`{name}` returns {count}, and `{operand}` takes another number"))
                .help(format!("give it a mask such as {example}")));
        }
        if role == Role::Address && given < needed {
            let parts = match resource.layout {
                Layout::Structured { .. } => "the element's index and a byte offset",
                _ => "one for each coordinate",
            };
            return Err(Error::new(format!("an address in {} has {needed} components", resource.describe()))
                .help(format!("give {parts}, as in r0.xyzz or l(3, 0, 0, 0)")));
        }
    }
    Ok(())
}
