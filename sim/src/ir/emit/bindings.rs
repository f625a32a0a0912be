//! Gives registers to the resources that the code uses, as Microsoft's compiler does.

use crate::error::{Error, Result};
use crate::ir::{Argument, Assign, Code, Indexed, Node, Op, Value, walk};
use crate::sm5::{Program, Resource, Slot};

/// Declares the used resources in the program, and returns each resource's register.
pub fn assign(code: &Code, program: &mut Program) -> Result<Vec<Slot>> {
    let (mut used, mut unknown) = (Vec::new(), None);
    walk(&code.body, &mut |node| {
        node.for_each_read(|value| {
            used.extend(if let Value::Uniform { buffer, .. } = value { Some(buffer as usize) } else { None })
        });
        match node {
            Node::Assign(Assign { op: Op::Read(Indexed::Uniforms(buffer), _), .. }) => used.push(*buffer as usize),
            Node::Effect(effect) => effect.arguments.iter().for_each(|argument| match argument {
                Argument::Resource(Value::Constant(handle), _) if (*handle as usize) < code.resources.len() => {
                    used.push(*handle as usize)
                }
                Argument::Resource(..) => unknown = unknown.or(Some(effect.at)),
                _ => {}
            }),
            _ => {}
        }
    });
    if let Some(at) = unknown {
        let error = Error::new("a resource that is chosen at run time, or is not set, is not supported");
        return Err(
            program.place(error.help("index arrays of resources by constants, in an [unroll] loop if need be"), at)
        );
    }
    used.sort_unstable_by_key(|&index| (code.resources[index].order, index));
    used.dedup();

    let mut slots: Vec<Slot> = code.resources.iter().map(|declared| declared.resource.slot).collect();
    let fixed = code.resources.iter().filter(|declared| declared.has_register);
    let mut taken: std::collections::HashSet<Slot> = fixed.map(|declared| declared.resource.slot).collect();
    for index in used {
        while !code.resources[index].has_register && !taken.insert(slots[index]) {
            slots[index].number += 1;
        }
        program.resources.push(Resource { slot: slots[index], ..code.resources[index].resource.clone() });
    }
    program.resources.sort_by_key(|resource| resource.slot);
    Ok(slots)
}
