//! Merges neighbouring instructions that do the same to different components of a register.

use crate::sm5::{Alu, Components, Instruction, Opcode, Operand, Register, Role};

pub fn merge_neighbours(instructions: Vec<Instruction>) -> Vec<Instruction> {
    let mut runs: Vec<Vec<Instruction>> = Vec::new();
    for instruction in instructions {
        match runs.last_mut() {
            Some(run) if run.iter().all(|earlier| can_join(earlier, &instruction)) => run.push(instruction),
            _ => runs.push(vec![instruction]),
        }
    }
    runs.into_iter().map(merged).collect()
}

fn destination(instruction: &Instruction) -> Option<&Operand> {
    instruction.operands.iter().find(|operand| operand.register != Register::Null)
}

fn component(operand: &Operand) -> usize {
    operand.components.select(0)
}

fn can_join(earlier: &Instruction, later: &Instruction) -> bool {
    let is_alike = matches!(earlier.opcode, Opcode::Alu(_) | Opcode::Pair(..))
        && (earlier.opcode, earlier.saturate) == (later.opcode, later.saturate)
        && (earlier.at == later.at || earlier.opcode == Opcode::Alu(Alu::Mov));
    let Some(written) = destination(earlier).filter(|_| is_alike) else { return false };
    earlier.operands_with_roles().zip(&later.operands).all(|((first, role), second)| {
        // An element of a local array may be the written one under another index.
        let may_be_written = |part: &Operand| match (&part.register, &written.register) {
            (Register::IndexableTemp(a, _), Register::IndexableTemp(b, _)) => a == b,
            (a, b) => a == b,
        } && component(part) == component(written);
        let is_same_register = match (&first.register, &second.register) {
            (Register::Immediate(_), Register::Immediate(_)) => true,
            (a, b) => a == b,
        };
        let depends = second.with_nested().into_iter().any(may_be_written);
        is_same_register
            && first.element == second.element
            && !depends
            && (role == Role::Destination || (first.negate, first.absolute) == (second.negate, second.absolute))
    })
}

fn merged(mut run: Vec<Instruction>) -> Instruction {
    if run.len() == 1 {
        return run.remove(0);
    }
    let position = |instruction: &Instruction| destination(instruction).map_or(0, component);
    run.sort_by_key(position);
    let at_position = |wanted: usize| run.iter().find(|instruction| position(instruction) == wanted).unwrap_or(&run[0]);
    let operand = |(index, (first, role)): (usize, (&Operand, Role))| {
        let parts = (0..4).map(|wanted| &at_position(wanted).operands[index]);
        let word = |part: &Operand| if let Register::Immediate(words) = &part.register { words[0] } else { 0 };
        match first.register {
            Register::Null => first.clone(),
            Register::Immediate(_) => {
                Operand { register: Register::Immediate(parts.map(word).collect()), ..first.clone() }
            }
            _ if role == Role::Destination => {
                Operand { components: Components::new(run.iter().map(position)), ..first.clone() }
            }
            _ => Operand { components: Components::new(parts.map(component)), ..first.clone() },
        }
    };
    Instruction { operands: run[0].operands_with_roles().enumerate().map(operand).collect(), ..run[0].clone() }
}
