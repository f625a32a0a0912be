//! Each operand is of the kind that its place needs, and names a register that exists.

use crate::error::{Error, Result};
use crate::sm5::{Alu, Class, Instruction, Opcode, Operand, Program, Register, Role, Stage, SystemValue};

pub fn check(program: &Program, instruction: &Instruction) -> Result<()> {
    let (opcode, name) = (instruction.opcode, instruction.opcode.name());
    let (wanted, given) = (opcode.roles().len(), instruction.operands.len());
    if wanted != given {
        let roles: Vec<_> = opcode.roles().map(describe).collect();
        let help = if wanted == 0 { "remove them".into() } else { format!("give {}", roles.join(", ")) };
        return Err(Error::new(format!("`{name}` takes {wanted} operands, not {given}")).help(help));
    }
    for (position, (operand, role)) in instruction.operands_with_roles().enumerate() {
        if !fits(operand, role) {
            let error = Error::new(format!("operand {} of `{name}` must be {}", position + 1, describe(role)));
            return Err(error.help(format!("replace `{operand}`")));
        }
        for (depth, part) in operand.with_nested().into_iter().enumerate() {
            exists(program, part)?;
            if depth > 0 && !fits(part, Role::Scalar) {
                return Err(Error::new(format!("`{part}` cannot be an index")).help("use one component of a register"));
            }
        }
        components(instruction, operand, role)?;
    }
    if instruction.saturate && !can_saturate(opcode) {
        return Err(Error::new(format!("`{name}` gives no float to saturate")).help("remove `_sat`"));
    }
    match opcode {
        Opcode::Derivative { .. } if program.profile.is_at_least(6, 6) && program.profile.stage == Stage::Compute => {
            Ok(())
        }
        Opcode::Discard | Opcode::Derivative { .. } => needs_stage(program, Stage::Pixel, name),
        Opcode::ControlPointPhase | Opcode::PatchConstantPhase => needs_stage(program, Stage::Hull, name),
        Opcode::Wave(_) => needs_waves(program, name),
        _ => Ok(()),
    }
}

pub fn needs_stage(program: &Program, stage: Stage, what: &str) -> Result<()> {
    if program.profile.stage == stage {
        return Ok(());
    }
    Err(Error::new(format!("`{what}` is for {} shaders, and this is {}", stage.name(), program.profile))
        .help("remove it, or change the profile"))
}

fn needs_waves(program: &Program, what: &str) -> Result<()> {
    if program.profile.major >= 6 {
        return Ok(());
    }
    Err(Error::new(format!("`{what}` needs Shader Model 6")).help("use a profile such as cs_6_0"))
}

fn describe(role: Role) -> &'static str {
    match role {
        Role::Destination => "a register to write",
        Role::Float | Role::Integer | Role::Bits | Role::Scalar | Role::Vector => "a value",
        Role::Pair => "a 64-bit value",
        Role::Address => "an address",
        Role::ReadView => "a resource (t#, u# or g#)",
        Role::WriteView => "a UAV (u#) or group-shared memory (g#)",
        Role::Sampler => "a sampler (s#)",
        Role::Label => "a label",
        Role::Stream => "a stream (m#)",
        Role::Name => "a name",
    }
}

fn fits(operand: &Operand, role: Role) -> bool {
    if (operand.negate || operand.absolute) && !role.is_source() {
        return false;
    }
    match &operand.register {
        Register::Null | Register::Output(..) => role == Role::Destination,
        Register::Temp(_) | Register::IndexableTemp(..) => role == Role::Destination || role.is_source(),
        Register::View(slot) => match slot.class {
            Class::Uav | Class::Shared => matches!(role, Role::ReadView | Role::WriteView),
            Class::ReadOnly => role == Role::ReadView,
            Class::Sampler => role == Role::Sampler,
            Class::Constants => false,
        },
        Register::Label(_) => role == Role::Label,
        Register::Stream(_) => role == Role::Stream,
        Register::Name(_) => role == Role::Name,
        _ => role.is_source(),
    }
}

fn exists(program: &Program, operand: &Operand) -> Result<()> {
    let undeclared = |what: String, help: String| Err(Error::new(format!("{what} is not declared")).help(help));
    match &operand.register {
        Register::Temp(number) if *number >= program.temps => {
            undeclared(format!("r{number}"), format!("write `dcl_temps {}`", u64::from(*number) + 1))
        }
        Register::IndexableTemp(number, index) => match program.indexable_temp(*number) {
            None => undeclared(format!("x{number}"), format!("add `dcl_indexableTemp x{number}[LENGTH], 4`")),
            Some(array) if index.relative.is_none() && index.offset >= array.length => {
                undeclared(format!("x{number}[{}]", index.offset), format!("x{number} has {} elements", array.length))
            }
            Some(_) => Ok(()),
        },
        Register::ImmediateConstants(_) if program.immediate_constants.is_empty() => {
            undeclared("icb".into(), "add `dcl_immediateConstantBuffer { { 1, 2, 3, 4 } }`".into())
        }
        Register::View(slot) | Register::Constants(slot, _) if program.resource(*slot).is_none() => {
            undeclared(slot.to_string(), "add a `dcl_` line for it above the instructions".into())
        }
        Register::View(slot) | Register::Constants(slot, _)
            if program
                .resource(*slot)
                .is_some_and(|resource| resource.elements.is_some() != operand.element.is_some()) =>
        {
            Err(Error::new(format!("`{operand}` does not suit the declaration of {slot}"))
                .help("index just the arrays"))
        }
        Register::Input(name, _) if program.profile.stage == Stage::Compute => {
            Err(Error::new(format!("a compute shader has no `{name}` registers")).help("use vThreadID"))
        }
        Register::System(value) => {
            use SystemValue::*;
            let name = value.register_name().unwrap_or_default();
            match value {
                ThreadId | GroupId | GroupCount | ThreadIdInGroup | ThreadIndexInGroup => {
                    needs_stage(program, Stage::Compute, name)
                }
                LaneIndex | LaneCount => needs_waves(program, name),
                _ => Ok(()),
            }
        }
        _ => Ok(()),
    }
}

fn components(instruction: &Instruction, operand: &Operand, role: Role) -> Result<()> {
    let letters = operand.components.as_slice();
    if matches!(role, Role::Destination | Role::WriteView) && !letters.is_sorted_by(|a, b| a < b) {
        return Err(Error::new(format!("the mask of `{operand}` is out of order")).help("write its letters as in xyzw"));
    }
    if operand.absolute && !role.is_float() && role != Role::Bits {
        return Err(Error::new(format!("`{operand}` takes the absolute value of an integer")).help("use imax(x, -x)"));
    }
    let (given, differ) = match &operand.register {
        Register::Immediate(values) => (values.len(), values.iter().any(|value| *value != values[0])),
        _ => (letters.len(), letters.iter().any(|letter| *letter != letters[0])),
    };
    if role == Role::Scalar && instruction.opcode.is_atomic() && differ {
        return Err(Error::new(format!("`{operand}` must select one component")).help("write it as r0.x or l(1)"));
    }
    // Swizzles go by position, so `mov r0.zw, r1.xy` would give y twice, which its author cannot mean.
    let by_position = matches!(role, Role::Float | Role::Integer | Role::Bits | Role::ReadView);
    let reaches_past = |(target, role): (&Operand, Role)| {
        matches!(role, Role::Destination | Role::WriteView) && target.written().any(|position| position >= given)
    };
    if by_position && differ && instruction.operands_with_roles().any(reaches_past) {
        return Err(Error::new(format!("`{operand}` has no component for each position that is written"))
            .help("sources go by position, so give all four: `mov r0.zw, r1.xxxy` puts x in z and y in w"));
    }
    Ok(())
}

fn can_saturate(opcode: Opcode) -> bool {
    use Alu::*;
    match opcode {
        Opcode::Alu(Eq | Ne | Lt | Ge | FloatToInt | FloatToUint | FloatToHalf) => false,
        Opcode::Alu(Mov | Movc | IntToFloat | UintToFloat | HalfToFloat) => true,
        Opcode::Alu(_) | Opcode::Pair(..) | Opcode::Dot(_) | Opcode::Derivative { .. } => {
            opcode.roles().any(Role::is_float)
        }
        _ => false,
    }
}
