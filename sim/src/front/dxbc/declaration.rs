//! Decodes declarations.

use super::tokens::{Tokens, field};
use crate::error::{Error, Result};
use crate::sm5::{
    Class, Detail, Dimension, Format, IndexableTemp, Layout, Location, Program, Resource, Slot, SystemInput,
    SystemValue,
};

pub const CUSTOM_DATA: u16 = 53;
const IMMEDIATE_CONSTANTS: u32 = 3;

const TYPED_RESOURCE: u16 = 88;
const CONSTANT_BUFFER: u16 = 89;
const SAMPLER: u16 = 90;
const SYSTEM_INPUTS: [u16; 4] = [96, 97, 99, 100];
const TEMPS: u16 = 104;
const INDEXABLE_TEMP: u16 = 105;
const OUTPUT_CONTROL_POINTS: u16 = 148;
const FORK_INSTANCES: u16 = 153;
const JOIN_INSTANCES: u16 = 154;
const THREAD_GROUP: u16 = 155;
const TYPED_UAV: u16 = 156;
const STRUCTURED_UAV: u16 = 158;
const STRUCTURED_SHARED: u16 = 160;
const STRUCTURED_RESOURCE: u16 = 162;
const GEOMETRY_INSTANCES: u16 = 206;

impl Tokens<'_> {
    pub fn declaration(&mut self, number: u16, program: &mut Program) -> Result<()> {
        match number {
            CUSTOM_DATA if self.head >> 11 == IMMEDIATE_CONSTANTS => {
                let _length = self.token()?;
                while !self.is_done() {
                    program.immediate_constants.push([self.token()?, self.token()?, self.token()?, self.token()?]);
                }
            }
            TEMPS => program.temps = program.temps.max(self.token()?),
            INDEXABLE_TEMP => program.indexable_temps.push(IndexableTemp {
                number: self.token()?,
                length: self.token()?,
                components: self.token()?,
            }),
            THREAD_GROUP => {
                program.thread_group = Some(([self.token()?, self.token()?, self.token()?], Location::default()));
            }
            OUTPUT_CONTROL_POINTS => program.invocations_per_primitive = field(self.head, 11, 6),
            GEOMETRY_INSTANCES => program.invocations_per_primitive = self.token()?,
            FORK_INSTANCES | JOIN_INSTANCES => {
                if let Some(phase) = program.instructions.last_mut() {
                    phase.detail = Detail::Instances(self.token()?);
                }
            }
            _ if SYSTEM_INPUTS.contains(&number) => self.system_input(program)?,
            TYPED_RESOURCE..=SAMPLER | TYPED_UAV..=STRUCTURED_RESOURCE => {
                program.resources.push(self.resource(number)?)
            }
            // Comments, flags, and what only fixed-function hardware needs.
            CUSTOM_DATA | 91..=106 | 113 | 143 | 147..=152 => {}
            _ => return Err(Error::new(format!("it has an unknown instruction, number {number}"))),
        }
        Ok(())
    }

    fn system_input(&mut self, program: &mut Program) -> Result<()> {
        let (input, name) = (self.encoded(0)?, self.token()?);
        if let (1, [index], Some(&(_, _, value))) =
            (input.kind, &input.indices[..], SystemValue::DECLARED.iter().find(|entry| entry.1 == name))
        {
            let register = index.offset;
            program.system_inputs.extend(input.components.masked().map(|component| SystemInput {
                register,
                component,
                value,
            }));
        }
        Ok(())
    }

    fn resource(&mut self, number: u16) -> Result<Resource> {
        let operand = self.encoded(0)?;
        let identifier = operand.slot()?;
        let is_range = self.has_ranges && identifier.class != Class::Shared;
        let mut bytes = 0;
        let layout = match number {
            CONSTANT_BUFFER => {
                bytes = if is_range { self.token()? } else { operand.index(1)?.offset }.saturating_mul(16);
                Layout::Constants
            }
            SAMPLER => Layout::Sampler { compares: field(self.head, 11, 4) == 1 },
            TYPED_RESOURCE | TYPED_UAV => {
                let format = Format::from_code(field(self.token()?, 0, 4));
                let Some((dimension, format)) = Dimension::from_code(field(self.head, 11, 5)).zip(format) else {
                    return Err(Error::new(format!("{identifier} has a format that is not supported")));
                };
                Layout::Typed { dimension, format, components: 1 }
            }
            STRUCTURED_UAV | STRUCTURED_SHARED | STRUCTURED_RESOURCE => Layout::Structured { stride: self.token()? },
            _ => Layout::Raw,
        };
        if identifier.class == Class::Shared {
            bytes = self.token()?.saturating_mul(if let Layout::Structured { stride } = layout { stride } else { 1 });
        }
        let [coherent, is_ordered] =
            [16, 17].map(|bit| identifier.class == Class::Uav && field(self.head, bit, 1) == 1);
        let mut resource =
            Resource { coherent, is_ordered, bytes, ..Resource::new(identifier, layout, Location::default()) };
        if is_range {
            let (first, last) = (operand.index(1)?.offset, operand.index(2)?.offset);
            resource.slot = Slot { number: first, space: self.token()?, ..identifier };
            resource.elements = Resource::elements_between(first, last);
            self.ranges.push((identifier, resource.clone()));
        }
        Ok(resource)
    }
}
