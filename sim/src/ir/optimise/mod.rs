//! Makes the code about as short as a production compiler would, since every instruction takes simulated time.
//!
//! Stores, atomics and fences stay where they are, and so does every load whose value is used. No loop is removed
//! except by unrolling, so a shader that would hang still does.

mod arrays;
mod dead;
mod propagate;
mod simplify;
mod unroll;

pub use self::dead::remove as remove_dead;
use crate::ir::{Code, Node, Value};

/// The constant that some code leaves in a value, if it can be worked out.
pub fn evaluate(mut body: Vec<Node>, value: Value, within: &Code) -> Option<u32> {
    body.push(Node::Output { position: 0, value, at: Default::default() });
    let mut code = Code {
        body,
        vars: within.vars,
        arrays: within.arrays.clone(),
        tables: within.tables.clone(),
        ..Code::default()
    };
    optimise(&mut code);
    match code.body[..] {
        [Node::Output { value, .. }] => value.constant(),
        _ => None,
    }
}

pub fn optimise(code: &mut Code) {
    propagate::run(code, true);
    // Each round can make more indices constant, and so more arrays into plain variables.
    for round in 0.. {
        dead::remove(code);
        if !arrays::promote(code) && round > 0 {
            break;
        }
        propagate::run(code, false);
    }
}
