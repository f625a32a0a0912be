//! The resources that the metadata declares, and the handles that name them.

use super::lowerer::{Lowerer, Operand};
use super::metadata::Node;
use super::module::Module;
use super::types::{Kind, Type};
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::front::limits::MOST_CONSTANTS;
use crate::ir::{Value, ZERO};
use crate::sm5::{Alu, Class, Constant, Dimension, Format, Layout, NumberType, Resource, Slot, UNBOUNDED};

/// In the order of DXIL's numbers for them.
pub const CLASSES: [Class; 4] = [Class::ReadOnly, Class::Uav, Class::Constants, Class::Sampler];
const RAW: u32 = 11;
const STRUCTURED: u32 = 12;
const CONSTANTS: u32 = 13;
const SAMPLER: u32 = 14;

/// From DXIL's numbers for a kind of resource and a type of component. `size` is a stride, or the words of a texel.
fn layout(kind: u32, component: u32, size: u32) -> Result<Layout> {
    use Dimension::*;
    let dimensions = [
        Texture1D,
        Texture2D,
        Multisampled,
        Texture3D,
        Cube,
        Texture1DArray,
        Texture2DArray,
        MultisampledArray,
        CubeArray,
        Buffer,
    ];
    let format = match component {
        2 | 4 | 6 => Format::Sint,
        ..=7 => Format::Uint,
        11 | 13 | 15 => Format::Snorm,
        12 | 14 | 16 => Format::Unorm,
        _ => Format::Float,
    };
    Ok(match kind {
        1..RAW => Layout::Typed { dimension: dimensions[kind as usize - 1], format, components: size.clamp(1, 4) },
        RAW => Layout::Raw,
        STRUCTURED => Layout::Structured { stride: size },
        CONSTANTS => Layout::Constants,
        SAMPLER => Layout::Sampler { compares: false },
        _ => return Err(unsupported("acceleration structures, feedback textures or texture buffers")),
    })
}

fn number_type(component: u32) -> Option<NumberType> {
    use NumberType::*;
    [Uint, Int16, Uint16, Int, Uint, Int64, Uint64, Float16, Float, Double]
        .get((component as usize).wrapping_sub(1))
        .copied()
}

/// What is left of a type without its pointers and arrays.
fn innermost(ty: &Type) -> &Type {
    if let Kind::Pointer(inner, _) | Kind::Sequence(inner, _) = &ty.kind { innermost(inner) } else { ty }
}

impl Lowerer<'_> {
    pub fn declare_resources(&mut self, reflection: &Module) -> Result<()> {
        let [own, named] = [self.module, reflection].map(|module| module.named("dx.resources").at(0));
        for (list, class) in CLASSES.into_iter().enumerate() {
            for entry in own.at(list).items() {
                let is_same =
                    |other: &Node<'_>| [3, 4].iter().all(|&field| other.at(field).number() == entry.at(field).number());
                let twin = named.at(list).items().find(is_same).unwrap_or(entry);
                self.builder.spend(1 + named.at(list).items().count() / 16)?;
                let mut resource = self.resource_of(class, entry)?;
                resource.name = twin.at(2).text().filter(|name| !name.is_empty()).map(str::to_owned);
                if let (Class::Constants, Some(symbol)) = (class, twin.at(1).value()) {
                    add_constants(
                        reflection,
                        innermost(&symbol.ty),
                        "",
                        0,
                        (&mut resource.constants, &mut (16 * MOST_CONSTANTS)),
                    );
                }
                self.ranges.push((class, entry.at(0).number(), self.builder.declare(resource, true)));
            }
        }
        Ok(())
    }

    fn resource_of(&self, class: Class, entry: Node<'_>) -> Result<Resource> {
        let (field, is_uav) = (|position| entry.at(position).number(), class == Class::Uav);
        let tags = entry.at(if is_uav { 10 } else { 8 });
        let element = entry
            .at(1)
            .value()
            .and_then(|symbol| innermost(&symbol.ty).part(0).ok())
            .map(|part| part.0)
            .unwrap_or_default();
        let words = element.scalars.min(4) as u32 * element.scalar().map_or(1, |scalar| scalar.bytes().div_ceil(4));
        let layout = match class {
            Class::Constants => layout(CONSTANTS, 0, 0),
            Class::Sampler => layout(SAMPLER, 0, 0),
            _ => layout(
                field(6),
                tags.tagged(0).number(),
                if field(6) == STRUCTURED { tags.tagged(1).number() } else { words },
            ),
        }?;
        Ok(Resource {
            elements: Some(field(5))
                .filter(|&count| count != 1)
                .map(|count| if count == 0 { UNBOUNDED } else { count }),
            coherent: is_uav && field(7) != 0,
            is_ordered: is_uav && field(9) != 0,
            bytes: if class == Class::Constants { field(6).min(1 << 20).next_multiple_of(16) } else { 0 },
            ..Resource::new(
                Slot { class, space: field(3).min(Slot::ADDRESSED.space - 1), number: field(4) },
                layout,
                self.program.profile_at,
            )
        })
    }

    /// `register` counts from the start of the space, and not of the array.
    pub fn handle(&mut self, is_its: impl Fn(Class, u32, Slot) -> bool, register: Value) -> Result<Operand> {
        let slot_of = |handle: u32| self.builder.code.resources[handle as usize].resource.slot;
        let found = self.ranges.iter().find(|&&(class, number, handle)| is_its(class, number, slot_of(handle)));
        let handle = found.ok_or_else(|| damaged("a handle names no resource"))?.2;
        let Resource { slot, elements, .. } = *self.builder.resource(handle);
        let element = elements.map_or(ZERO, |_| self.builder.alu_with(Alu::IAdd, register, slot.number.wrapping_neg()));
        Ok(Operand::Resource(handle, element))
    }

    /// Each type that is taken from the heap is an array of its own.
    pub fn heap_view(&mut self, properties @ [flags, size]: [u32; 2], index: Value) -> Result<Operand> {
        if !self.heap_views.contains_key(&properties) {
            let (kind, [is_uav, is_ordered, coherent]) = (flags & 255, [12, 13, 14].map(|bit| flags >> bit & 1 == 1));
            let words = (size >> 8 & 255) * number_type(size & 255).map_or(1, |ty| ty.bytes().div_ceil(4));
            let class = match kind {
                CONSTANTS => Class::Constants,
                SAMPLER => Class::Sampler,
                _ => CLASSES[usize::from(is_uav)],
            };
            let slot = Slot { class, space: Slot::HEAP, number: self.heap_views.len() as u32 };
            let resource = Resource::new(
                slot,
                layout(kind, size & 255, if kind == STRUCTURED { size } else { words })?,
                self.builder.at,
            );
            let bytes = if kind == CONSTANTS { size.min(1 << 20).next_multiple_of(16) } else { 0 };
            let (name, elements) = (Some("ResourceDescriptorHeap".to_owned()), Some(UNBOUNDED));
            self.heap_views.insert(
                properties,
                self.builder.declare(Resource { name, elements, coherent, is_ordered, bytes, ..resource }, true),
            );
        }
        Ok(Operand::Resource(self.heap_views[&properties], index))
    }
}

/// The members of a constant buffer's struct, from the annotations of the types.
fn add_constants(module: &Module, ty: &Type, prefix: &str, base: u32, (all, budget): (&mut Vec<Constant>, &mut usize)) {
    let lists = module.named("dx.typeAnnotations").items().filter(|list| list.at(0).number() == 0);
    let annotation =
        |list: Node<'_>| list.items().position(|item| item.value().is_some_and(|value| value.ty.id == ty.id));
    let Some(fields) = lists.filter_map(|list| Some(list.at(annotation(list)? + 1))).next() else { return };
    for (field, (member, _)) in fields.items().skip(1).zip((0..).map_while(|index| ty.part(index).ok())) {
        if all.len() >= MOST_CONSTANTS || *budget == 0 {
            return;
        }
        *budget -= 1;
        let (name, offset) = (
            format!("{prefix}{}", field.tagged(6).text().unwrap_or_default()),
            base.wrapping_add(field.tagged(3).number()),
        );
        let Some(ty) = number_type(field.tagged(7).number()) else {
            add_constants(module, &member, &format!("{name}."), offset, (all, budget));
            continue;
        };
        let (matrix, vector) = (field.tagged(2), member.vector_length());
        let [rows, columns] = if matrix.at(0).number() > 0 {
            [0, 1].map(|side| matrix.at(side).number().clamp(1, 4))
        } else {
            [1, vector.clamp(1, 4)]
        };
        let elements = (member.scalars.min(1 << 16) as u32 / (rows * columns)).max(1);
        all.push(Constant { name, offset, ty, rows, columns, column_major: matrix.at(2).number() == 2, elements });
    }
}
