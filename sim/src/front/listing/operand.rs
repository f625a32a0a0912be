//! Reads operands.

use super::cursor::Cursor;
use super::{Reader, literal};
use crate::error::{Error, Result};
use crate::sm5::{Class, Components, Index, Operand, Register, Role, Slot, SystemValue};

const MAX_INDEX_DEPTH: usize = 4;

impl Reader {
    pub(super) fn operand(&mut self, cursor: &mut Cursor<'_>, role: Role) -> Result<Operand> {
        if role == Role::Name {
            let name = cursor.word();
            if name.is_empty() {
                return Err(cursor.unexpected("a name"));
            }
            return Ok(Operand::whole(Register::Name(name.to_owned())));
        }
        if cursor.rest().trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) {
            let bare_number = cursor.take_while(|c| c != ',');
            return Ok(Operand::whole(self.immediate(bare_number, role)?));
        }
        let (negate, absolute) = (cursor.eat('-'), cursor.eat('|'));
        let operand = self.plain_operand(cursor, role, 0)?;
        if absolute {
            cursor.expect('|')?;
        }
        // A minimum precision, such as `{min16f}`, allows full precision. Any index may be `{nonuniform}`.
        while cursor.eat('{') {
            cursor.until('}')?;
        }
        Ok(Operand { negate, absolute, ..operand })
    }

    fn plain_operand(&mut self, cursor: &mut Cursor<'_>, role: Role, depth: usize) -> Result<Operand> {
        let typed = cursor.word();
        let operand = match Slot::parse(typed) {
            Some(slot) => self.resource_operand(slot, cursor, depth)?,
            None => Operand::whole(self.register(typed, cursor, role, depth)?),
        };
        Ok(Operand { components: components(cursor)?, ..operand })
    }

    fn register(&mut self, typed: &str, cursor: &mut Cursor<'_>, role: Role, depth: usize) -> Result<Register> {
        let word = typed.to_ascii_lowercase();
        if word == "l" && cursor.eat('(') {
            let values = cursor.take_while(|c| c != ')');
            let register = self.immediate(values, role)?;
            return cursor.expect(')').map(|()| register);
        }
        if let Some(entry) = SystemValue::REGISTERS.iter().find(|entry| entry.0.eq_ignore_ascii_case(typed)) {
            return Ok(Register::System(entry.2));
        }
        let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let number: Option<u32> = word[letters.len()..].parse().ok();
        let spelling = |names: &[(&'static str, u32)]| {
            names.iter().map(|entry| entry.0).find(|name| name.eq_ignore_ascii_case(letters))
        };
        Ok(match (letters, number) {
            ("null", None) => Register::Null,
            ("r", Some(number)) => Register::Temp(number),
            ("x", Some(number)) => Register::IndexableTemp(number, self.index(cursor, depth)?),
            ("icb", None) => Register::ImmediateConstants(self.index(cursor, depth)?),
            ("l" | "label", Some(number)) => Register::Label(number),
            ("m", Some(number)) => Register::Stream(number),
            _ if let Some(name) = spelling(Register::INPUTS) => {
                Register::Input(name, self.indices(number, cursor, depth)?)
            }
            _ if let Some(name) = spelling(Register::OUTPUTS) => {
                Register::Output(name, self.indices(number, cursor, depth)?)
            }
            _ if typed.is_empty() => return Err(cursor.unexpected("an operand")),
            _ => {
                let known = SystemValue::REGISTERS.iter().map(|entry| entry.0).chain(["r0", "u0", "g0", "t0", "null"]);
                return Err(Error::new(format!("unknown register `{typed}`")).suggest(typed, known));
            }
        })
    }

    fn immediate(&mut self, values: &str, role: Role) -> Result<Register> {
        let texts: Vec<&str> = values.split(',').map(str::trim).collect();
        if texts.len() > 4 {
            return Err(Error::new(format!("a literal has at most 4 values, not {}", texts.len())));
        }
        // Here fxc prints a true zero as `0`, so this was a word whose bits made too small a float.
        if role == Role::Bits && texts.contains(&"0.000000") {
            let warning = Error::new("fxc rounded a literal to 0.000000 when it printed this listing; it is read as 0");
            self.warn(warning.help("use the DXBC, or a listing made with /Lx"));
        }
        texts.iter().map(|text| literal::parse(text, role.is_float())).collect::<Result<_>>().map(Register::Immediate)
    }

    /// Shader Model 5.1's `U0[3]` is register 3, of the range that it calls `U0`.
    fn resource_operand(&mut self, mut slot: Slot, cursor: &mut Cursor<'_>, depth: usize) -> Result<Operand> {
        let mut element = None;
        if let Some(&(_, position)) = self.ranges.iter().find(|range| range.0 == slot) {
            let (index, resource) = (self.index(cursor, depth)?, &self.program.resources[position]);
            (slot, element) = (resource.slot, resource.element_at(index));
        }
        let register = match slot.class {
            Class::Constants => Register::Constants(slot, self.index(cursor, depth)?),
            _ => Register::View(slot),
        };
        Ok(Operand { element, ..Operand::whole(register) })
    }

    fn indices(&mut self, number: Option<u32>, cursor: &mut Cursor<'_>, depth: usize) -> Result<Vec<Index>> {
        let mut indices: Vec<Index> = number.map(Index::fixed).into_iter().collect();
        while cursor.rest().starts_with('[') {
            indices.push(self.index(cursor, depth)?);
        }
        Ok(indices)
    }

    fn index(&mut self, cursor: &mut Cursor<'_>, depth: usize) -> Result<Index> {
        if depth == MAX_INDEX_DEPTH {
            return Err(Error::new("indices nest too deeply").help("compute the index into a register first"));
        }
        cursor.expect('[')?;
        let mut index = Index::fixed(0);
        loop {
            let negative = cursor.eat('-');
            if negative || index.relative.is_some() || cursor.rest().starts_with(|c: char| c.is_ascii_digit()) {
                let term = cursor.count()?;
                index.offset = index.offset.wrapping_add(if negative { term.wrapping_neg() } else { term });
            } else {
                index.relative = Some(Box::new(self.plain_operand(cursor, Role::Scalar, depth + 1)?));
            }
            if !cursor.eat('+') && !cursor.rest().starts_with('-') {
                return cursor.expect(']').map(|()| index);
            }
        }
    }
}

fn components(cursor: &mut Cursor<'_>) -> Result<Components> {
    if !cursor.eat('.') {
        return Ok(Components::default());
    }
    let letters = cursor.word();
    let number = |letter: char| "xyzwrgba".find(letter.to_ascii_lowercase()).map(|at| at % 4);
    match letters.chars().map(number).collect::<Option<Vec<_>>>() {
        Some(numbers) if (1..=4).contains(&numbers.len()) => Ok(Components::new(numbers)),
        _ => {
            Err(Error::new(format!("`.{letters}` is not a swizzle or a mask")).help("use one to four of x, y, z and w"))
        }
    }
}
