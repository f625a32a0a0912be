//! The operations on resources.

use super::lowerer::{Lowerer, Operand};
use super::operations::Call;
use super::resources::CLASSES;
use crate::error::Result;
use crate::front::finish::damaged;
use crate::ir::build::{Memory, Place, Sampling};
use crate::ir::{Argument, ONE, TRUE, Value, View, ZERO};
use crate::sm5::{Alu, AtomicOp, Class, Detail, Dimension, Layout, Manner, Opcode, Resource};

/// An argument that an operation has no use for is undefined.
fn defined(values: &[Value]) -> Vec<Value> {
    values.iter().map(|&value| if value == Value::Undefined { ZERO } else { value }).collect()
}

impl Lowerer<'_> {
    pub fn make_handle(&mut self, call: &Call<'_>) -> Result<Operand> {
        let numbers = |this: &mut Self, at| {
            this.data(call.at(at)).map(|parts| Vec::from_iter(parts.iter().map(|part| part.constant().unwrap_or(0))))
        };
        let class_of = |number: u32| CLASSES.get(number as usize).copied();
        match call.number {
            57 => {
                let ([class, id], register) = ([numbers(self, 0)?, numbers(self, 1)?], self.one(call.at(2))?);
                self.handle(
                    |its_class, number, _| {
                        class.first().copied().and_then(class_of) == Some(its_class) && id == [number]
                    },
                    register,
                )
            }
            217 if let [first, _, space, class] = numbers(self, 0)?[..] => {
                let register = self.one(call.at(1))?;
                self.handle(
                    |its_class, _, slot| (Some(its_class), slot.space, slot.number) == (class_of(class), space, first),
                    register,
                )
            }
            218 => self.one(call.at(0)).map(Operand::Descriptor),
            216 => match (self.operand(call.at(0))?, &numbers(self, 1)?[..]) {
                (Operand::Descriptor(index), &[flags, size]) => self.heap_view([flags, size], index),
                (handle, _) => Ok(handle),
            },
            _ => Err(damaged("a handle is malformed")),
        }
    }

    pub fn access(&mut self, call: &Call<'_>) -> Result<Vec<Value>> {
        if call.number == 71 {
            // Every tile is mapped.
            return Ok(vec![TRUE]);
        }
        let (handle, view) = self.view(call.at(0))?;
        if matches!(call.number, 60..=65 | 73 | 74 | 224) {
            return self.sample(call, view);
        }
        let (Resource { layout, slot, elements, .. }, values) =
            (self.builder.resource(handle).clone(), self.values_of(&call.arguments[1..])?);
        let (stored, given) =
            (self.ty(call.at(3 + usize::from(call.number == 67))).and_then(|ty| ty.scalar()), defined(&values));
        let dimension = if let Layout::Typed { dimension, .. } = layout { Some(dimension) } else { None };
        let plane = |plane| dimension.filter(|_| slot.class == Class::ReadOnly).map(|dimension| (dimension, plane));
        let (builder, manner) = (&mut self.builder, Manner::default());
        Ok(match (call.number, &given[..]) {
            (58 | 59, &[index, ..]) if slot.class == Class::Constants => {
                let (start, ty) =
                    (Place::start_of(Memory::Constants(handle, elements.map(|_| view.element))), call.result.scalar()?);
                let place = builder.step(start, index, if call.number == 59 { 16 } else { 1 });
                builder.load(place, ty, call.result.scalars.min(8) as u32, manner)
            }
            (66, &[level, x, y, z, u, v, w]) => {
                let point = [[x, u], [y, v], [z, w]].map(|terms| builder.alu(Alu::IAdd, &terms));
                builder.load_texel(view, &point, plane(level), call.result.scalar()?, manner)
            }
            (68, &[index, _]) if dimension.is_some() => {
                builder.load_texel(view, &[index], plane(ZERO), call.result.scalar()?, manner)
            }
            (67, [x, y, z, texel @ .., _]) => {
                builder.store_texel(view, &[*x, *y, *z], stored?, texel, manner);
                Vec::new()
            }
            (69, [index, _, texel @ .., _]) if dimension.is_some() => {
                builder.store_texel(view, &[*index], stored?, texel, manner);
                Vec::new()
            }
            (68 | 139, &[index, offset, ..]) => {
                let place = self.place(view, layout, index, offset);
                self.builder.load(place, call.result.scalar()?, 4, manner)
            }
            (69 | 140, &[index, offset, _, _, _, _, mask, ..]) => {
                let (place, count) =
                    (self.place(view, layout, index, offset), mask.constant().unwrap_or(1).trailing_ones().min(4));
                self.builder.store(place, stored?, &values[2..2 + count as usize], manner).map(|()| Vec::new())?
            }
            (70, &[step]) => builder.effect(
                if step == ONE { Opcode::Alloc } else { Opcode::Consume },
                Detail::None,
                vec![Argument::Resource(view)],
                1,
            ),
            (72, &[level]) => builder.extent(view, dimension.unwrap_or(Dimension::Buffer), level),
            (78, &[Value::Constant(op @ ..=8), x, y, z, operand]) => {
                use AtomicOp::*;
                let op = [Add, And, Or, Xor, IMin, IMax, UMin, UMax, Exchange][op as usize];
                vec![builder.atomic(
                    (view, address(layout, [x, y, z])),
                    op,
                    call.result.scalar()?,
                    &[operand],
                    manner,
                )?]
            }
            (79, &[x, y, z, comparand, value]) => {
                vec![builder.atomic(
                    (view, address(layout, [x, y, z])),
                    AtomicOp::CompareExchange,
                    call.result.scalar()?,
                    &[comparand, value],
                    manner,
                )?]
            }
            _ => return Err(call.refusal()),
        })
    }

    fn place(&mut self, view: View, layout: Layout, index: Value, offset: Value) -> Place {
        let (element, offset) =
            if let Layout::Structured { .. } = layout { (Some(index), offset) } else { (None, index) };
        self.builder.step(Place::start_of(Memory::View(view, element)), offset, 1)
    }

    fn sample(&mut self, call: &Call<'_>, view: View) -> Result<Vec<Value>> {
        let (sampler, values) = (self.view(call.at(1))?.1, defined(&self.values_of(&call.arguments[2..])?));
        let ([x, y, z, w, u, v, third, ..], last) = (&values[..], values.get(7).copied()) else {
            return Err(call.refusal());
        };
        let is_gather = matches!(call.number, 73 | 74);
        let sampling = Sampling {
            point: vec![*x, *y, *z, *w],
            reference: last.filter(|_| matches!(call.number, 64 | 65 | 74 | 224)),
            gathered: third.constant().filter(|_| is_gather),
            offset: vec![*u, *v, if is_gather { ZERO } else { *third }],
        };
        self.builder.sample([view, sampler], sampling, call.result.scalar()?)
    }
}

fn address(layout: Layout, coordinates: [Value; 3]) -> Vec<Value> {
    coordinates[..layout.address_components()].to_vec()
}
