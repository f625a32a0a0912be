//! Gives a place to the kernel's parameters, and to each variable that it can reach.

use indexmap::IndexSet;

use super::lowerer::{Home, Lowerer};
use super::names;
use super::origins::{Origin, Origins, used_as_pointers};
use super::special::GRID_BARRIER;
use super::syntax::{Function, Operand, Space, Variable};
use crate::error::{Error, Result};
use crate::front::finish::unsupported;
use crate::ir::build::{Memory, Place, U32};
use crate::ir::{Value, ZERO};
use crate::sm5::{self, Class, Layout, Manner, NumberType, Parameter, Resource, Slot};

/// The dynamic shared memory of a kernel that is given none.
const USUAL_SHARED_BYTES: u32 = 16_384;
const MOST_SPACE_BYTES: u32 = 1 << 24;

impl Variable<'_> {
    /// Takes its place at the end of a space, and returns its offset.
    fn place_at(&self, end: &mut u32, bytes: u32) -> u32 {
        let offset = end.next_multiple_of(self.alignment);
        *end = offset.saturating_add(bytes).min(MOST_SPACE_BYTES);
        offset
    }

    fn initial_words(&self) -> Result<Vec<u32>> {
        let bits = |value: &Operand<'_>| match *value {
            Operand::Integer(whole) if !self.ty.scalar.is_float() => Ok(whole),
            Operand::Single(bits) if self.ty.scalar.bits() == 32 => Ok(bits.into()),
            Operand::Double(real) if self.ty.scalar.is_wide() => Ok(real.to_bits()),
            Operand::Double(real) => Ok((real as f32).to_bits().into()),
            Operand::Integer(0) => Ok(0),
            _ => Err(unsupported(format_args!(
                "the initial value of `{}`, which holds an address",
                names::plain(self.name)
            ))),
        };
        let all = self.initial.iter().map(bits).collect::<Result<Vec<u64>>>()?;
        let bytes: Vec<u8> =
            all.iter().flat_map(|bits| bits.to_le_bytes().into_iter().take(self.ty.scalar.bytes() as usize)).collect();
        Ok(sm5::words_of(&bytes))
    }
}

impl<'a> Lowerer<'a> {
    pub fn function_named(&self, name: &str) -> Option<&'a Function<'a>> {
        self.module.functions.iter().find(|function| function.name == name)
    }

    pub fn place_variables(&mut self, kernel: &'a Function<'a>, shared_bytes: Option<u32>) -> Result<()> {
        let (mut functions, mut used, mut next, mut is_cooperative) = (vec![kernel], IndexSet::new(), 0, false);
        while let Some(function) = functions.get(next).copied() {
            self.builder.spend(function.instructions.len() / 4 + functions.len() / 16)?;
            for instruction in &function.instructions {
                let is_generic = |space| instruction.name == "cvta" && instruction.space() == Some(space);
                self.shared_is_generic |= is_generic(Space::Shared);
                self.local_is_generic |= is_generic(Space::Local);
                instruction.operands.iter().for_each(|operand| {
                    operand.visit(&mut |part| match *part {
                        Operand::Variable(variable) => _ = used.insert(variable),
                        Operand::Name(name)
                            if instruction.name == "call" && functions.iter().all(|known| known.name != name) =>
                        {
                            functions.extend(self.function_named(name))
                        }
                        Operand::Name(name) => is_cooperative |= GRID_BARRIER.contains(&name),
                        _ => {}
                    })
                });
            }
            next += 1;
        }
        let in_spaces = |spaces: &[Space]| {
            Vec::from_iter(
                used.iter().copied().filter(|&variable| spaces.contains(&self.module.variables[variable].space)),
            )
        };
        let (global, shared) = (in_spaces(&[Space::Global, Space::Constant]), in_spaces(&[Space::Shared]));
        self.place_parameters(kernel, &global, is_cooperative)?;
        self.place_shared(&functions, shared, shared_bytes);
        self.local = Some(self.builder.private_memory(0)?);
        Ok(())
    }

    /// The addresses of the `__device__` variables follow the parameters, in one constant buffer.
    fn place_parameters(&mut self, kernel: &Function<'_>, globals: &[usize], is_cooperative: bool) -> Result<()> {
        let variables = &self.module.variables;
        let mut wide = kernel.parameters.clone();
        wide.retain(|&parameter| variables[parameter].ty.scalar.is_wide() && !variables[parameter].is_array);
        self.pointers =
            used_as_pointers(kernel, &wide, |instruction| (instruction.name == "cvta").then(|| instruction.at(1)));
        self.pointers.extend(wide.iter().filter(|&&parameter| variables[parameter].is_pointer));
        let likely = used_as_pointers(kernel, &wide, |instruction| instruction.address());

        let slot = Slot { class: Class::Constants, space: 0, number: 0 };
        let resource =
            Resource { name: Some("args".into()), ..Resource::new(slot, Layout::Constants, self.builder.at) };
        let (handle, mut end) = (self.builder.declare(resource, true), 0u32);
        let origin = Place::start_of(Memory::Constants(handle, None));
        for &parameter in &kernel.parameters {
            let (variable, bytes) = (&variables[parameter], variables[parameter].bytes);
            let (offset, is_pointer) =
                (variable.place_at(&mut end, bytes), self.pointers.contains(&parameter) || likely.contains(&parameter));
            let ty = variable
                .ty
                .scalar
                .number_type(variable.ty.is_signed)
                .or(Some(NumberType::Uint16))
                .filter(|_| !variable.is_array);
            self.program.interface.parameters.push(Parameter {
                offset,
                bytes,
                ty,
                is_pointer,
                is_untyped: variable.is_untyped,
            });
            self.homes.insert(parameter, Home { origin, address: Value::Constant(offset) });
        }
        let mut add = |this: &mut Self, name, words, leading| {
            let offset = end.next_multiple_of(8);
            end = offset + 8;
            this.program.interface.variables.push(sm5::Variable { name, words, leading, offset });
            this.builder.load(origin.plus(offset + 4), U32, 1, Manner::default())[0]
        };
        for &global in globals {
            let (variable, name) = (&variables[global], names::plain(variables[global].name));
            let is_taken = self.program.interface.variables.iter().any(|known| known.name == name);
            let name = if is_taken { variable.name.to_owned() } else { name };
            let high = add(self, name, variable.bytes.div_ceil(4), variable.initial_words()?);
            self.homes.insert(global, Home { origin, address: self.builder.code.pair([ZERO, high]) });
            self.builder.spend(globals.len() / 16)?;
        }
        if is_cooperative {
            self.grid_barrier = add(self, "grid barrier".into(), 2, Vec::new());
        }
        self.builder.resource(handle).bytes = end.next_multiple_of(16);
        Ok(())
    }

    /// Each variable is a resource of its own if every access is known to stay within one. Arrays with no size are all one.
    fn place_shared(&mut self, functions: &[&Function<'_>], mut shared: Vec<usize>, dynamic_bytes: Option<u32>) {
        let variables = &self.module.variables;
        let are_apart = functions.iter().all(|function| {
            let origins = Origins::of(function, &self.pointers);
            let may_be_shared =
                |space: Option<Space>| space == Some(Space::Shared) || (space.is_none() && self.shared_is_generic);
            let addresses = function
                .instructions
                .iter()
                .filter(|instruction| may_be_shared(instruction.space()))
                .filter_map(|instruction| instruction.address());
            addresses
                .into_iter()
                .all(|address| matches!(origins.origin(address), Origin::Variable(_) | Origin::Parameter(_)))
        });
        shared.sort_by_key(|&variable| variables[variable].is_external);
        let (mut end, mut dynamic, mut placed) = (0u32, None, Vec::new());
        for number in shared {
            let variable = &variables[number];
            let bytes = if variable.is_external { dynamic_bytes.unwrap_or(USUAL_SHARED_BYTES) } else { variable.bytes };
            let mut place = |builder: &mut crate::ir::build::Builder| {
                end = if are_apart || variable.is_external { end.next_multiple_of(16) } else { end };
                let offset = variable.place_at(&mut end, bytes);
                (
                    offset,
                    are_apart.then(|| {
                        builder.shared_memory(&names::plain(variable.name), bytes).plus(offset.wrapping_neg())
                    }),
                )
            };
            let own = if variable.is_external {
                *dynamic.get_or_insert_with(|| place(&mut self.builder))
            } else {
                place(&mut self.builder)
            };
            placed.push((number, own));
        }
        self.program.interface.has_dynamic_shared_memory = dynamic.is_some();
        let all = self.builder.shared_memory("shared memory", end);
        self.shared = Some(all);
        let homes = placed.into_iter().map(|(number, (offset, own))| {
            (number, Home { origin: own.unwrap_or(all), address: Value::Constant(offset) })
        });
        self.homes.extend(homes);
    }

    /// A local variable, or one that carries a call's argument, gets its place when it is first used.
    pub fn home(&mut self, number: usize) -> Result<Home> {
        if let Some(&home) = self.homes.get(&number) {
            return Ok(home);
        }
        let variable = &self.module.variables[number];
        let home = match (variable.space, self.local) {
            (Space::Local, Some(origin)) => {
                let offset = variable.place_at(&mut self.frame.local_bytes, variable.bytes);
                self.builder.grow(origin, self.frame.local_bytes)?;
                Home { origin, address: Value::Constant(offset) }
            }
            (Space::Parameter, _) => Home { origin: self.builder.private_memory(variable.bytes)?, address: ZERO },
            _ => return Err(Error::new(format!("`{}` cannot be reached from here", variable.name))),
        };
        self.homes.insert(number, home);
        Ok(home)
    }
}
