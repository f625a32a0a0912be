//! Removes the `return`s from a function that is expanded in place, since Shader Model 5 cannot jump past its end.
//!
//! What follows `if (...) return;` becomes its `else`. Elsewhere a flag is set, and what follows is skipped by it.

use crate::ir::{Jump, Node, TRUE, Value, Var, never_ends};

/// Past this many `else` blocks the flag is used, which keeps the code within the limit on nesting.
const MAX_ELSE_DEPTH: usize = 12;

/// `flag` must be zero at the start.
pub fn remove(body: Vec<Node>, flag: Var) -> Vec<Node> {
    outside_loops(body, flag, 0)
}

fn returns(node: &Node) -> bool {
    node.is_left_by(Jump::Return)
}

fn outside_loops(mut nodes: Vec<Node>, flag: Var, depth: usize) -> Vec<Node> {
    let mut result = Vec::new();
    // Where the last stretch may have returned, if it may have.
    let mut guard = None;
    while !nodes.is_empty() {
        let mut rest = nodes.split_off(nodes.iter().position(returns).map_or(nodes.len(), |at| at + 1));
        let at = nodes[nodes.len() - 1].location();
        match nodes.last_mut().filter(|last| returns(last)) {
            Some(last @ Node::Jump(..)) => {
                *last = Node::copy(flag, TRUE, at);
                rest.clear();
            }
            Some(Node::If { then, otherwise, .. }) => {
                if depth < MAX_ELSE_DEPTH && never_ends(then) {
                    otherwise.append(&mut rest);
                } else if depth < MAX_ELSE_DEPTH && never_ends(otherwise) {
                    then.append(&mut rest);
                }
                for block in [then, otherwise] {
                    *block = outside_loops(std::mem::take(block), flag, depth + 1);
                }
            }
            Some(construct) => construct.blocks_mut().into_iter().for_each(|block| inside_loops(block, flag)),
            None => {}
        }
        match guard.replace(at) {
            Some(at) => result.push(Node::If {
                is_reversed: false,
                test: Value::Var(flag),
                then: Vec::new(),
                otherwise: nodes,
                at,
            }),
            None => result.append(&mut nodes),
        }
        nodes = rest;
    }
    result
}

/// Inside a loop or a switch, a `return` breaks out of each in turn.
fn inside_loops(nodes: &mut Vec<Node>, flag: Var) {
    for mut node in std::mem::take(nodes) {
        let at = node.location();
        let leave = Node::Jump(Jump::Break, at);
        match node {
            _ if !returns(&node) => nodes.push(node),
            Node::Jump(..) => nodes.extend([Node::copy(flag, TRUE, at), leave]),
            _ => {
                node.blocks_mut().into_iter().for_each(|block| inside_loops(block, flag));
                let takes_the_break = !matches!(node, Node::If { .. });
                nodes.push(node);
                nodes.extend(takes_the_break.then(|| Node::If {
                    is_reversed: false,
                    test: Value::Var(flag),
                    then: vec![leave],
                    otherwise: Vec::new(),
                    at,
                }));
            }
        }
    }
}
