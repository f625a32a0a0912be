//! Gives registers to the resources that the code uses, as Microsoft's compiler does.

use std::collections::HashSet;

use crate::ir::{Assign, Code, Declared, Indexed, Node, Op, Value, walk};
use crate::sm5::{Program, Resource, Slot, UNBOUNDED};

/// Only so many registers of an array are kept free.
const MOST_RESERVED: u32 = 4096;

/// Declares the used resources in the program, and returns each resource's register.
pub fn assign(code: &Code, program: &mut Program) -> Vec<Slot> {
    let mut used = Vec::new();
    walk(&code.body, &mut |node| {
        node.for_each_read(|value| {
            used.extend(if let Value::Uniform { buffer, .. } = value { Some(buffer) } else { None })
        });
        match node {
            Node::Assign(Assign {
                op: Op::Read(Indexed::Uniforms(buffer) | Indexed::UniformsInArray(buffer), _),
                ..
            }) => used.push(*buffer),
            Node::Effect(effect) => used.extend(effect.views().filter_map(|view| view.handle.constant())),
            _ => {}
        }
    });
    used.sort_unstable_by_key(|&index| (code.resources[index as usize].order, index));
    used.dedup();

    let mut slots: Vec<Slot> = code.resources.iter().map(|declared| declared.resource.slot).collect();
    let fixed = code.resources.iter().filter(|declared| declared.has_register);
    let mut taken: HashSet<Slot> =
        fixed.flat_map(|Declared { resource, .. }| registers(resource, resource.slot)).collect();
    for index in used {
        let (Declared { resource, has_register, may_move, .. }, slot) =
            (&code.resources[index as usize], &mut slots[index as usize]);
        if !has_register || (*may_move && program.resource(*slot).is_some()) {
            while registers(resource, *slot).any(|register| taken.contains(&register)) {
                slot.number = slot.number.wrapping_add(1);
            }
            taken.extend(registers(resource, *slot));
        }
        program.resources.push(Resource { slot: *slot, ..resource.clone() });
    }
    program.resources.sort_by_key(|resource| resource.slot);
    slots
}

fn registers(resource: &Resource, first: Slot) -> impl Iterator<Item = Slot> + use<> {
    let count = resource.elements.filter(|&count| count != UNBOUNDED).map_or(1, |count| count.min(MOST_RESERVED));
    (0..count).map(move |element| Slot { number: first.number.saturating_add(element), ..first })
}
