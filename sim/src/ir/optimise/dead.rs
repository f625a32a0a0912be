//! Removes what nothing depends on.

use crate::ir::{Assign, Code, Indexed, Jump, Node, Op, rewrite_blocks};

/// Every node, with the one whose block it stands in.
struct Graph<'a> {
    nodes: Vec<(&'a Node, Option<usize>)>,
    /// Which nodes write each variable and, after those, each array.
    writers: Vec<Vec<usize>>,
    first_array: usize,
}

impl<'a> Graph<'a> {
    fn add(&mut self, nodes: &'a [Node], parent: Option<usize>) {
        for node in nodes {
            let index = self.nodes.len();
            self.nodes.push((node, parent));
            node.targets().for_each(|var| self.writers[var as usize].push(index));
            if let Node::Write { array, .. } = node {
                self.writers[self.first_array + array].push(index);
            }
            node.blocks().into_iter().for_each(|block| self.add(block, Some(index)));
        }
    }
}

pub fn remove(code: &mut Code) {
    let first_array = code.vars as usize;
    let mut graph =
        Graph { nodes: Vec::new(), writers: vec![Vec::new(); first_array + code.arrays.len()], first_array };
    graph.add(&code.body, None);

    let is_root = |node: &Node| match node {
        Node::Effect(effect) => !effect.is_pure(),
        _ => matches!(node, Node::Output { .. } | Node::Loop { .. } | Node::Jump(..)),
    };
    let mut unvisited: Vec<usize> = (0..graph.nodes.len()).filter(|&index| is_root(graph.nodes[index].0)).collect();
    let (mut is_visited, mut is_read) = (vec![false; graph.nodes.len()], vec![false; graph.writers.len()]);
    while let Some(index) = unvisited.pop() {
        if std::mem::replace(&mut is_visited[index], true) {
            continue;
        }
        let (node, parent) = graph.nodes[index];
        unvisited.extend(parent);
        let mut read = |storage: usize| {
            if !std::mem::replace(&mut is_read[storage], true) {
                unvisited.extend(&graph.writers[storage]);
            }
        };
        node.for_each_read(|value| value.var().into_iter().for_each(|var| read(var as usize)));
        if let Node::Assign(Assign { op: Op::Read(Indexed::Array(array), _), .. }) = node {
            read(first_array + array);
        }
    }

    rewrite_blocks(&mut code.body, &mut |block| {
        block.retain_mut(|node| match node {
            Node::Assign(assign) => is_read[assign.target as usize],
            Node::Write { array, .. } => is_read[first_array + *array],
            Node::Effect(effect) => {
                effect.results.iter_mut().for_each(|result| *result = result.filter(|&var| is_read[var as usize]));
                !effect.is_pure() || effect.results.iter().any(Option::is_some)
            }
            Node::If { then, otherwise, .. } => !then.is_empty() || !otherwise.is_empty(),
            Node::Switch { cases, .. } => {
                !cases.iter().all(|case| matches!(case.body[..], [Node::Jump(Jump::Break, _)]))
            }
            _ => true,
        });
    });
}
