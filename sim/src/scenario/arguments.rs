//! A CUDA kernel's arguments, and its `__device__` variables.

use super::addresses::{Addresses, is_an_address};
use super::buffers::Given;
use super::constants::scalars_of;
use super::values;
use crate::error::{Error, Result};
use crate::input::{Field, Number};
use crate::sm5::{Interface, NumberType, Parameter, words_of};
use crate::workload::{BufferSpec, Contents, Generator, MAX_WORDS};

/// Fills a kernel's constant buffer, and adds the buffers that the scenario does not give.
pub struct Arguments<'a, 'b> {
    pub buffers: &'b mut Vec<(Given, Option<Field<'a>>)>,
    pub addresses: &'b mut Addresses,
    pub bytes: Vec<u8>,
}

impl Arguments<'_, '_> {
    fn put(&mut self, offset: u32, bytes: u32, bits: u64) {
        let (start, end) = (offset as usize, (offset + bytes.min(8)) as usize);
        self.bytes.resize(self.bytes.len().max(end), 0);
        self.bytes[start..end].copy_from_slice(&bits.to_le_bytes()[..end - start]);
    }

    /// The buffer of a name, new if there is none. Returns its address.
    fn buffer(&mut self, name: &str, words: u32, leading: &[u32]) -> u64 {
        let index = self.buffers.iter().position(|(given, _)| given.spec.name == name).unwrap_or_else(|| {
            let contents = Contents { leading: leading.into(), rest: Generator::Fill(0) };
            let spec = BufferSpec {
                name: name.to_owned(),
                words: words.min(MAX_WORDS),
                extent: None,
                contents,
                counter: 0,
                ty: None,
            };
            self.buffers.push((Given { spec, components: None, heap: None, binding: None }, None));
            self.buffers.len() - 1
        });
        self.addresses.take(name, index)
    }

    pub fn add_variables(&mut self, interface: &Interface) {
        for variable in &interface.variables {
            let address = self.buffer(&variable.name, variable.words, &variable.leading);
            self.put(variable.offset, 8, address);
        }
    }

    /// Each pointer gets a buffer of zeros, each integer is the number of threads, and each float is 1.
    pub fn assume(&mut self, parameters: &[Parameter], threads: u64, assumptions: &mut Vec<String>) {
        let words = (16 * threads).clamp(1 << 20, MAX_WORDS.into()) as u32;
        for (position, &Parameter { offset, bytes, ty, is_pointer, .. }) in parameters.iter().enumerate() {
            let (bits, said) = match ty {
                _ if is_pointer => {
                    (self.buffer(&format!("arg{position}"), words, &[]), format!("points at {words} zeros"))
                }
                Some(ty) if ty.is_float() => (ty.bits(Number::Integer(1)), "is 1".to_owned()),
                Some(_) => (threads, format!("is {threads}")),
                None => (0, "is a struct of zeros".to_owned()),
            };
            self.put(offset, bytes, bits);
            assumptions.push(format!("arg{position} {said}"));
        }
    }

    pub fn read(&mut self, parameters: &[Parameter], args: Option<&Field<'_>>) -> Result<()> {
        let given = args.map_or_else(Vec::new, Field::items);
        if given.len() != parameters.len() {
            let error =
                Error::new(format!("the kernel has {} parameters, and `args` gives {}", parameters.len(), given.len()));
            let error = error.help("give each in order, as in `args = [{ address = \"data\" }, 64]`");
            return Err(args.map_or(error.clone(), |args| args.node.place(error)));
        }
        for (parameter, field) in parameters.iter().zip(given) {
            let mut end = parameter.offset;
            for member in scalars_of(&field) {
                let (bits, bytes) = self.value(&member, parameter)?;
                let offset = end.next_multiple_of(bytes.max(1));
                end = offset + bytes;
                if end > parameter.offset + parameter.bytes {
                    return Err(member
                        .error(format!("this does not fit a parameter of {} bytes", parameter.bytes))
                        .help("see the order of `args`"));
                }
                self.put(offset, bytes, bits);
            }
            let filled = end - parameter.offset;
            if filled > 0 && filled.next_multiple_of(8) < parameter.bytes {
                return Err(field
                    .error(format!("this fills {filled} of a struct's {} bytes", parameter.bytes))
                    .help("give all its members, and one of 64 bits as two words, the low one first"));
            }
        }
        Ok(())
    }

    /// Its bits and its size. A struct's member is an address or a word, and a float is one even where PTX gives only a width.
    fn value(&mut self, field: &Field<'_>, parameter: &Parameter) -> Result<(u64, u32)> {
        if is_an_address(field) {
            let names = Vec::from_iter(self.buffers.iter().map(|(given, _)| given.spec.name.as_str()));
            return Ok((self.addresses.take_for(field, &names)?, 8));
        }
        let Some(ty) = parameter.ty else { return Ok((field.word()?.into(), 4)) };
        let is_a_float = parameter.is_untyped && field.node.is_written_as_a_float();
        let bits = match (field.boolean(), field.number(), ty) {
            (Ok(flag), ..) => flag.into(),
            (_, Ok(real @ Number::Float(_)), NumberType::Uint) if is_a_float => NumberType::Float.bits(real),
            (_, Ok(real @ Number::Float(_)), NumberType::Uint64) if is_a_float => NumberType::Double.bits(real),
            (_, Ok(Number::Float(real)), _) if !ty.is_float() && real.fract() != 0.0 => {
                return Err(field
                    .error(format!("this parameter is an integer, and {real} is none"))
                    .help("see the order of `args`"));
            }
            _ => values::bits(field, Some(ty))?,
        };
        Ok((bits, parameter.bytes.min(8)))
    }

    pub fn into_words(self) -> Vec<u32> {
        words_of(&self.bytes)
    }
}
