//! Makes resources of the variables that a pipeline binds.

use std::rc::Rc;

use spirv::{Decoration, Op, StorageClass};

use super::lowerer::{Lowerer, Pointer, Target};
use super::module::Instruction;
use super::types::{Form, Image, Kind, Strides, Type};
use crate::error::Result;
use crate::front::finish::damaged;
use crate::front::limits::MOST_CONSTANTS;
use crate::ir::build::{Memory, Place};
use crate::ir::{View, ZERO};
use crate::sm5::{Class, Constant, Layout, NumberType, Resource, Slot, UNBOUNDED};

/// DXC's name for the buffer that holds another's hidden counter starts so.
const COUNTER_OF: &str = "counter.var.";

impl Lowerer<'_> {
    pub fn bind(&mut self, id: u32, pointer: &mut Pointer) -> Result<()> {
        let (module, subject) = (self.module, (id, None));
        let owner = module.name(subject).and_then(|name| name.strip_prefix(COUNTER_OF));
        let owner = owner.filter(|owner| !owner.starts_with(COUNTER_OF));
        pointer.is_counter = owner.is_some();
        let is_owner = |variable: &&Instruction<'_>| module.name((variable.word(1), None)) == owner;
        // If only its counter is used, DXC leaves the buffer out, and the counter stands for it.
        if let Some(buffer) = owner.and_then(|_| module.all(Op::Variable).find(is_owner)) {
            pointer.target = self.pointer(buffer.word(1))?.target;
            return Ok(());
        }
        let (ty, elements) = match &pointer.ty.kind {
            Kind::Sequence { form: Form::Array, element, count, .. } => {
                (element.clone(), Some(if *count == 0 { UNBOUNDED } else { *count }))
            }
            _ => (pointer.ty.clone(), None),
        };
        let [set, binding] =
            [Decoration::DescriptorSet, Decoration::Binding].map(|decoration| module.decoration(subject, decoration));
        let name = owner.or(module.name(subject)).or(module.name((ty.id, None))).map(str::to_owned);
        let template = Resource {
            elements,
            vulkan_binding: binding.map(|binding| [set.unwrap_or(0), binding]),
            coherent: module.is_coherent(subject),
            name,
            ..Resource::new(Slot::ADDRESSED, Layout::Raw, self.builder.at)
        };
        let declare = |this: &mut Self, class, resource: Resource| {
            let slot = Slot { class, space: set.unwrap_or(0).min(255), number: binding.unwrap_or(0) };
            let is_ordered = this.has_interlock && class == Class::Uav;
            this.builder.declare(Resource { slot, is_ordered, ..resource }, binding.is_some())
        };
        let sampler = Resource { layout: Layout::Sampler { compares: false }, ..template.clone() };
        let is_storage = pointer.class == StorageClass::StorageBuffer
            || module.decoration((ty.id, None), Decoration::BufferBlock).is_some();
        let handles = match &ty.kind {
            Kind::Sampler => vec![declare(self, Class::Sampler, sampler)],
            Kind::Image(image) | Kind::SampledImage(image) => {
                let class = if image.is_storage { Class::Uav } else { Class::ReadOnly };
                let view = declare(self, class, Resource { layout: layout_of(image), ..template });
                [view]
                    .into_iter()
                    .chain(matches!(ty.kind, Kind::SampledImage(_)).then(|| declare(self, Class::Sampler, sampler)))
                    .collect()
            }
            Kind::Struct(members) => {
                let is_read_only = |subject| module.decoration(subject, Decoration::NonWritable).is_some();
                let is_read_only = is_read_only(subject)
                    || (0..members.len() as u32).all(|member| is_read_only((ty.id, Some(member))));
                let handle = match is_storage {
                    true => declare(
                        self,
                        if is_read_only { Class::ReadOnly } else { Class::Uav },
                        Resource { holds: number_type(&ty), ..template },
                    ),
                    false => {
                        let (bytes, constants) =
                            (ty.bytes.min(1 << 20).next_multiple_of(16), self.constants_of(&ty, module.name(subject)));
                        declare(
                            self,
                            Class::Constants,
                            Resource { layout: Layout::Constants, bytes, constants, coherent: false, ..template },
                        )
                    }
                };
                let memory = if is_storage {
                    Memory::View(View::of(handle, ZERO), None)
                } else {
                    Memory::Constants(handle, None)
                };
                pointer.target =
                    if elements.is_some() { Target::Buffers(handle) } else { Target::Place(Place::start_of(memory)) };
                return Ok(());
            }
            Kind::Unsupported(refusal) => return Err(refusal.clone()),
            _ => return Err(damaged("a bound variable is no buffer, image or sampler")),
        };
        pointer.target = Target::Handles { handles, element: ZERO };
        Ok(())
    }

    /// A member goes by its own name, and by that after the variable's.
    fn constants_of(&self, block: &Rc<Type>, variable: Option<&str>) -> Vec<Constant> {
        let (mut members, mut budget) = (Vec::new(), 16 * MOST_CONSTANTS);
        self.add_constants(block, Strides::default(), String::new(), 0, (&mut members, &mut budget));
        let qualified = members
            .iter()
            .filter_map(|member| Some(Constant { name: dotted(variable?, &member.name), ..member.clone() }));
        let qualified: Vec<Constant> = qualified.collect();
        members.into_iter().filter(|member| !member.name.is_empty()).chain(qualified).collect()
    }

    fn add_constants(
        &self,
        ty: &Type,
        strides: Strides,
        name: String,
        offset: u32,
        (all, budget): (&mut Vec<Constant>, &mut usize),
    ) {
        if all.len() >= MOST_CONSTANTS || *budget == 0 {
            return;
        }
        *budget -= 1;
        match (&ty.kind, plain_constant(ty, strides)) {
            (_, Some(constant)) => all.push(Constant { name, offset, ..constant }),
            (Kind::Struct(members), _) => (0..).zip(members).for_each(|(index, member)| {
                let name = dotted(&name, self.module.name((ty.id, Some(index))).unwrap_or_default());
                self.add_constants(&member.ty, member.strides, name, offset.wrapping_add(member.offset), (all, budget))
            }),
            (Kind::Sequence { element, count, stride, .. }, _) => (0..*count).take(*budget).for_each(|index| {
                self.add_constants(
                    element,
                    strides,
                    format!("{name}[{index}]"),
                    offset.wrapping_add(index.wrapping_mul(*stride)),
                    (all, budget),
                )
            }),
            _ => {}
        }
    }
}

fn dotted(outer: &str, inner: &str) -> String {
    if outer.is_empty() || inner.is_empty() { format!("{outer}{inner}") } else { format!("{outer}.{inner}") }
}

fn layout_of(image: &Image) -> Layout {
    let words = 1 + u32::from(image.scalar.is_wide());
    Layout::Typed {
        dimension: image.dimension,
        format: image.format,
        components: (image.components.unwrap_or(4) * words).min(4),
    }
}

/// The type of all its scalars, if they have one.
fn number_type(ty: &Type) -> Option<NumberType> {
    match &ty.kind {
        Kind::Scalar { scalar, is_signed } => scalar.number_type(*is_signed),
        Kind::Pointer { .. } => Some(NumberType::Uint64),
        Kind::Sequence { element, .. } => number_type(element),
        Kind::Struct(members) if let [only] = &members[..] => number_type(&only.ty),
        _ => None,
    }
}

/// A type that one list of numbers can fill, as a constant with no name.
fn plain_constant(ty: &Type, strides: Strides) -> Option<Constant> {
    let single = Constant {
        name: String::new(),
        offset: 0,
        ty: number_type(ty)?,
        rows: 1,
        columns: 1,
        column_major: false,
        elements: 1,
    };
    let Kind::Sequence { form, element, count, stride } = &ty.kind else {
        return (!matches!(ty.kind, Kind::Struct(_))).then_some(single);
    };
    let inner = plain_constant(element, strides)
        .filter(|inner| inner.elements == 1 && (1..=MOST_CONSTANTS as u32).contains(count))?;
    match form {
        Form::Vector => Some(Constant { columns: *count, ..single }),
        // As in HLSL, whose rows these columns are.
        Form::Matrix if [strides.column, strides.row].contains(&Some(16)) => {
            Some(Constant { rows: *count, column_major: strides.row.is_some(), ..inner })
        }
        Form::Array if inner.rows == 1 && *stride == inner.columns * inner.ty.bytes() => {
            Some(Constant { columns: inner.columns.checked_mul(*count).filter(|&all| all <= 1 << 16)?, ..inner })
        }
        Form::Array
            if Constant { elements: 2, ..inner.clone() }.offsets().nth((inner.rows * inner.columns) as usize)
                == Some((*stride).into()) =>
        {
            Some(Constant { elements: *count, ..inner })
        }
        _ => None,
    }
}
