//! Turns local arrays that are only ever indexed by constants into plain variables.

use crate::ir::{Assign, Code, Indexed, Node, Op, Value, rewrite_blocks, walk};
use crate::sm5::Location;

/// The array, row and word that a node accesses.
fn access(node: &Node) -> Option<(usize, Value, u32)> {
    match *node {
        Node::Assign(Assign { op: Op::Read(Indexed::Array(array), word), operands, .. }) => {
            Some((array, operands[0], word))
        }
        Node::Write { array, word, row, .. } => Some((array, row, word)),
        _ => None,
    }
}

/// Says whether there were any.
pub fn promote(code: &mut Code) -> bool {
    let arrays = code.arrays.clone();
    let position = |array: usize, row: Value, word: u32| {
        let rows = arrays[array];
        row.constant()?.checked_mul(rows.width)?.checked_add(word).filter(|&word| word < rows.count * rows.width)
    };
    let mut is_plain: Vec<Option<bool>> = vec![None; arrays.len()];
    walk(&code.body, &mut |node| {
        if let Some((array, row, word)) = access(node) {
            *is_plain[array].get_or_insert(true) &= position(array, row, word).is_some();
        }
    });

    let (mut vars, mut declarations) = (std::collections::HashMap::new(), Vec::new());
    let mut body = std::mem::take(&mut code.body);
    rewrite_blocks(&mut body, &mut |block| {
        for node in block {
            let Some((array, row, word)) = access(node).filter(|access| is_plain[access.0] == Some(true)) else {
                continue;
            };
            let var = *vars.entry((array, position(array, row, word))).or_insert_with(|| {
                let var = code.var();
                declarations.push(Node::copy(var, Value::Undefined, Location::default()));
                var
            });
            match *node {
                Node::Assign(Assign { target, at, .. }) => *node = Node::copy(target, Value::Var(var), at),
                Node::Write { value, at, .. } => *node = Node::copy(var, value, at),
                _ => {}
            }
        }
    });
    declarations.append(&mut body);
    code.body = declarations;
    !vars.is_empty()
}
