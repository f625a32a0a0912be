//! What a program may do here, though Direct3D forbids it or its author can hardly mean it.

use crate::error::{Error, Warning};
use crate::sm5::{Opcode, Program, Register, SystemInput};

pub fn doubts(program: &Program) -> impl Iterator<Item = Warning> {
    [reads_earlier_stage(program), counts_both_ways(program)].into_iter().flatten()
}

fn counts_both_ways(program: &Program) -> Option<Warning> {
    let with = |opcode| program.instructions.iter().filter(move |instruction| instruction.opcode == opcode);
    let lowers =
        with(Opcode::Consume).find(|lowers| with(Opcode::Alloc).any(|raises| raises.view() == lowers.view()))?;
    let name = program.resource(lowers.view_slot()?)?.label();
    let warning =
        Error::new(format!("the shader both raises and lowers the counter of `{name}`, which Direct3D forbids"));
    Some(Warning(program.place(warning.help("do each in a pass of its own, or keep the count in a buffer"), lowers.at)))
}

/// There is no stage before, so a shader whose addresses come from its inputs would be timed on the wrong ones.
fn reads_earlier_stage(program: &Program) -> Option<Warning> {
    let (instruction, _) = program.operands().find(|(instruction, operand)| match &operand.register {
        Register::Input(name, indices) => {
            let is_system = |input: &SystemInput| {
                *name == "v" && matches!(indices[..], [ref only] if only.offset == input.register)
            };
            let only_hands_on = matches!(instruction.operands[0].register, Register::Output(..));
            !only_hands_on && !program.system_inputs.iter().any(is_system)
        }
        _ => false,
    })?;
    let warning = Error::new("this reads an input from the stage before, and all such inputs are zero");
    Some(Warning(
        program.place(warning.help("derive addresses from system values, such as SV_Position"), instruction.at),
    ))
}
