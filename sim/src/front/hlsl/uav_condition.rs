//! Finds the loops that old compilers refuse without `[allow_uav_condition]`.

use crate::error::Error;
use crate::ir::{Assign, Code, Jump, Node, Op, walk};
use crate::sm5::{Alu, Class, Location, Opcode};

/// A warning for each loop that lacks the attribute and whose exit depends on what it or an earlier step read of a UAV.
pub fn warnings(code: &Code) -> Vec<(Error, Location)> {
    let mut taint = Taint { code, is_tainted: vec![false; code.vars as usize], grew: true };
    while std::mem::take(&mut taint.grew) {
        taint.spread(&code.body, false);
    }
    let mut places = Vec::new();
    walk(&code.body, &mut |node| {
        if let Node::Loop { body, hints, at } = node
            && !hints.allows_uav_condition
            && !places.contains(at)
            && taint.decides_exit(body)
        {
            places.push(*at);
        }
    });
    let warning = Error::new("this loop's exit depends on a UAV, and it lacks [allow_uav_condition]")
        .help("the June 2010 fxc refuses it (error X3671); later versions of fxc and DXC do not need the attribute");
    places.into_iter().map(|at| (warning.clone(), at)).collect()
}

struct Taint<'a> {
    code: &'a Code,
    is_tainted: Vec<bool>,
    grew: bool,
}

impl Taint<'_> {
    fn reads_tainted(&self, node: &Node) -> bool {
        let mut found = false;
        node.for_each_read(|value| found |= value.var().is_some_and(|var| self.is_tainted[var as usize]));
        found
    }

    fn reads_uav(&self, node: &Node) -> bool {
        let Node::Effect(effect) = node else { return false };
        let is_uav = |handle: u32| {
            self.code.resources.get(handle as usize).is_some_and(|declared| declared.resource.slot.class == Class::Uav)
        };
        !matches!(effect.opcode, Opcode::BufferSize | Opcode::TextureSize)
            && effect.views().any(|view| view.handle.constant().is_some_and(is_uav))
    }

    fn spread(&mut self, nodes: &[Node], is_guarded: bool) {
        // A condition shows in the copies that end a path, where values meet.
        let is_ending =
            |node: &&Node| matches!(node, Node::Jump(..) | Node::Assign(Assign { op: Op::Alu(Alu::Mov), .. }));
        let first_copy = nodes.len() - nodes.iter().rev().take_while(is_ending).count();
        for (position, node) in nodes.iter().enumerate() {
            let depends = (is_guarded && position >= first_copy) || self.reads_tainted(node) || self.reads_uav(node);
            for var in node.targets().filter(|_| depends) {
                self.grew |= !std::mem::replace(&mut self.is_tainted[var as usize], true);
            }
            node.blocks()
                .into_iter()
                .for_each(|block| self.spread(block, depends && !matches!(node, Node::Loop { .. })));
        }
    }

    fn decides_exit(&self, nodes: &[Node]) -> bool {
        let mut exits = nodes.iter().filter(|node| node.is_left_by(Jump::Break) || node.is_left_by(Jump::Return));
        exits.any(|node| self.reads_tainted(node) || node.blocks().into_iter().any(|block| self.decides_exit(block)))
    }
}
