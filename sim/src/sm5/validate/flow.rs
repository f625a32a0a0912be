//! Blocks nest, `break` has something to leave, and calls reach a label.

use crate::error::{Error, Result};
use crate::sm5::{Instruction, Opcode, Operand, Program, Register};

const MAX_NESTING: usize = 64;
/// Blocks that were made from plain branches can lie deeper.
const MAX_NESTING_FROM_MODEL_6: usize = 1024;

struct Block<'a> {
    opener: &'a Instruction,
    /// An `if` has had its `else`, or a `switch` its `default`.
    has_fallback: bool,
    cases: Vec<&'a Operand>,
}

pub fn check(program: &Program) -> Result<()> {
    let mut open: Vec<Block<'_>> = Vec::new();
    let unclosed = |block: &Block<'_>| {
        let name = block.opener.opcode.name();
        program.place(
            Error::new(format!("this `{name}` is never closed")).help(format!("add `end{name}`")),
            block.opener.at,
        )
    };
    for instruction in &program.instructions {
        if let Some(block) = open.last().filter(|_| instruction.opcode.starts_routine()) {
            return Err(unclosed(block));
        }
        nest(&mut open, instruction, if program.profile.major < 6 { MAX_NESTING } else { MAX_NESTING_FROM_MODEL_6 })
            .and_then(|()| pair(program, instruction))
            .map_err(|error| program.place(error, instruction.at))?;
    }
    open.last().map_or(Ok(()), |block| Err(unclosed(block)))
}

fn nest<'a>(open: &mut Vec<Block<'a>>, instruction: &'a Instruction, deepest: usize) -> Result<()> {
    use Opcode::*;
    let name = instruction.opcode.name();
    let misplaced = |home: &str| {
        Error::new(format!("`{name}` has no {home} to belong to"))
            .help("check that the blocks above it are closed in order")
    };
    let inside = |openers: &[Opcode]| open.iter().any(|block| openers.contains(&block.opener.opcode));
    let opener = match instruction.opcode {
        If | Loop | Switch if open.len() == deepest => {
            return Err(Error::new(format!("blocks nest more than {deepest} deep")).help("flatten the control flow"));
        }
        If | Loop | Switch => {
            open.push(Block { opener: instruction, has_fallback: false, cases: Vec::new() });
            return Ok(());
        }
        Break | BreakIf if !inside(&[Loop, Switch]) => return Err(misplaced("`loop` or `switch`")),
        Continue | ContinueIf if !inside(&[Loop]) => return Err(misplaced("`loop`")),
        Else | EndIf => If,
        EndLoop => Loop,
        Case | Default | EndSwitch => Switch,
        _ => return Ok(()),
    };
    let innermost = open.last_mut().filter(|block| block.opener.opcode == opener);
    let block = innermost.ok_or_else(|| misplaced(&format!("`{}`", opener.name())))?;
    let repeated = || Error::new(format!("this `{name}` repeats an earlier one")).help("remove one of them");
    match instruction.opcode {
        Else | Default if block.has_fallback => return Err(repeated()),
        Else | Default => block.has_fallback = true,
        Case => {
            let value = &instruction.operands[0];
            if !matches!(value.register, Register::Immediate(_)) {
                return Err(Error::new("`case` takes a literal").help("write it as `case l(1)`"));
            }
            if block.cases.contains(&value) {
                return Err(repeated());
            }
            block.cases.push(value);
        }
        _ => drop(open.pop()),
    }
    Ok(())
}

/// A call needs its label, and each end of a named operation needs the other.
fn pair(program: &Program, instruction: &Instruction) -> Result<()> {
    let partner = match instruction.opcode {
        Opcode::Call | Opcode::CallIf => Opcode::Label,
        Opcode::Begin => Opcode::End,
        Opcode::End => Opcode::Begin,
        _ => return Ok(()),
    };
    let target = instruction.operands.last();
    match target {
        Some(name)
            if !program.instructions.iter().any(|other| other.opcode == partner && other.operands.last() == target) =>
        {
            Err(Error::new(format!("there is no `{} {name}`", partner.name())).help("add it, or correct the name"))
        }
        _ => Ok(()),
    }
}
