//! Finds what each register points into, where that is always the same, so that an access need not be tried on every buffer.

use super::syntax::{Function, Instruction, Operand, Space, Type};

/// No more passes than this are needed by what compilers write; after them nothing is taken as known.
const MOST_PASSES: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// No value has come yet.
    Unset,
    Number,
    /// It lies within a variable.
    Variable(usize),
    /// It lies within the buffer that a kernel's parameter points at.
    Parameter(usize),
    Unknown,
}

pub struct Origins(Vec<Origin>);

impl Origin {
    fn either(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unset, known) | (known, Self::Unset) => known,
            _ => {
                if self == other {
                    self
                } else {
                    Self::Unknown
                }
            }
        }
    }

    fn is_known(self) -> bool {
        matches!(self, Self::Variable(_) | Self::Parameter(_))
    }

    /// What is added to a pointer can only be an offset.
    fn plus(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unset, _) | (_, Self::Unset) => Self::Unset,
            _ if self.is_known() && other.is_known() => Self::Unknown,
            _ if self.is_known() || other == Self::Number => self,
            _ => other,
        }
    }
}

impl<'a> Instruction<'a> {
    pub fn space(&self) -> Option<Space> {
        self.modifiers.iter().find_map(|modifier| Space::named(modifier))
    }

    /// The operand that is the address of its access.
    pub fn address(&self) -> Option<&Operand<'a>> {
        match self.name {
            "ld" | "ldu" | "atom" => Some(self.at(1)),
            "st" | "red" => Some(self.at(0)),
            _ => None,
        }
    }
}

impl Origins {
    /// `pointers` are the parameters that are known to be such.
    pub fn of(function: &Function<'_>, pointers: &[usize]) -> Self {
        let mut origins = Self(vec![Origin::Unset; function.registers.len()]);
        for _ in 0..MOST_PASSES {
            let before = origins.0.clone();
            for instruction in
                function.instructions.iter().filter(|instruction| !["st", "red"].contains(&instruction.name))
            {
                let origin = if let Operand::List(_) = instruction.at(0) {
                    Origin::Unknown
                } else {
                    origins.result(instruction, pointers)
                };
                for target in instruction.at(0).items() {
                    if let &Operand::Register(register) = target {
                        origins.0[register] = origins.0[register].either(origin);
                    }
                }
            }
            if before == origins.0 {
                return origins;
            }
        }
        Self(vec![Origin::Unknown; function.registers.len()])
    }

    pub fn origin(&self, operand: &Operand<'_>) -> Origin {
        match operand {
            &Operand::Register(register) => self.0[register],
            &Operand::Variable(variable) => Origin::Variable(variable),
            Operand::Sum(base, _) => self.origin(base),
            Operand::List(_) => Origin::Unknown,
            _ => Origin::Number,
        }
    }

    fn result(&self, instruction: &Instruction<'_>, pointers: &[usize]) -> Origin {
        let of = |position| self.origin(instruction.at(position));
        let is_narrow =
            instruction.modifiers.iter().filter_map(|modifier| Type::named(modifier)).all(|ty| !ty.scalar.is_wide());
        match (instruction.name, instruction.at(2)) {
            ("mov" | "cvta" | "cvt", _) | ("and", Operand::Integer(0xffff_0000..)) | ("or", Operand::Integer(_)) => {
                of(1)
            }
            ("add", _) => of(1).plus(of(2)),
            ("sub", _) if matches!(of(2), Origin::Number | Origin::Unset) => of(1).plus(of(2)),
            ("mad", _) => of(3),
            ("selp", _) => of(1).either(of(2)),
            ("ld", _)
                if !is_narrow
                    && let Origin::Variable(parameter) = of(1)
                    && pointers.contains(&parameter) =>
            {
                Origin::Parameter(parameter)
            }
            ("mul" | "shl" | "shr", _) => Origin::Number,
            _ => {
                if is_narrow {
                    Origin::Number
                } else {
                    Origin::Unknown
                }
            }
        }
    }
}

/// The parameters of a kernel, among some, that an instruction of a kind takes an address from.
pub fn used_as_pointers(
    kernel: &Function<'_>,
    candidates: &[usize],
    address: for<'i, 'a> fn(&'i Instruction<'a>) -> Option<&'i Operand<'a>>,
) -> Vec<usize> {
    let origins = Origins::of(kernel, candidates);
    let used = kernel.instructions.iter().filter_map(address).map(|address| origins.origin(address));
    used.filter_map(|origin| if let Origin::Parameter(parameter) = origin { Some(parameter) } else { None }).collect()
}
