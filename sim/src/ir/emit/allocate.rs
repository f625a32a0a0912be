//! Finds each variable a component of a register. Copies go away where their ends can share one, and variables that an
//! instruction takes together go in one register where they fit.

use super::interference::Interference;
use crate::ir::{Argument, Code, Node, Value, Var, rewrite_blocks};

/// A register's number times four, plus the component.
pub type Home = u32;

/// Returns the variables that are best kept in one register, most important first. A vector operand that mixes
/// sources has its constants copied into variables, so that they can lie beside the rest.
pub fn gather_vectors(code: &mut Code) -> Vec<Vec<Var>> {
    let (mut operands, mut parallel) = (Vec::new(), Vec::new());
    let mut body = std::mem::take(&mut code.body);
    rewrite_blocks(&mut body, &mut |block| {
        let are_alike = |a: &Node, b: &Node| match (a, b) {
            (Node::Assign(a), Node::Assign(b)) => {
                a.op == b.op && a.at == b.at && !b.operands.contains(&Value::Var(a.target))
            }
            _ => false,
        };
        for run in block.chunk_by(are_alike).flat_map(|run| run.chunks(4)).filter(|run| run.len() > 1) {
            parallel.push(run.iter().flat_map(Node::targets).collect());
        }
        for mut node in std::mem::take(block) {
            if let Node::Effect(effect) = &mut node {
                operands.push(effect.results.iter().flatten().copied().collect());
                for argument in &mut effect.arguments {
                    let Argument::Values(values) = argument else { continue };
                    if values.len() > 1 && values.iter().any(|value| value.var().is_some()) {
                        for value in values.iter_mut().filter(|value| value.var().is_none()) {
                            let var = code.var();
                            block.push(Node::copy(var, std::mem::replace(value, Value::Var(var)), effect.at));
                        }
                        operands.push(values.iter().filter_map(|value| value.var()).collect());
                    }
                }
            }
            block.push(node);
        }
    });
    code.body = body;
    operands.into_iter().chain(parallel).filter(|group: &Vec<Var>| group.len() > 1).collect()
}

struct Allocator {
    /// Variables that share a home form a tree.
    parents: Vec<Var>,
    neighbours: Vec<Vec<Var>>,
    homes: Vec<Option<Home>>,
}

pub fn homes(code: &Code, groups: &[Vec<Var>]) -> Option<Vec<Home>> {
    let Interference { neighbours, mut copies, .. } = Interference::of(code)?;
    let mut allocator =
        Allocator { parents: (0..code.vars).collect(), neighbours, homes: vec![None; code.vars as usize] };
    copies.sort_by_key(|copy| std::cmp::Reverse(copy.0));
    copies.into_iter().for_each(|(_, target, source)| allocator.join(target, source));
    groups.iter().for_each(|group| allocator.place(group));
    (0..code.vars).for_each(|var| allocator.place(&[var]));
    Some((0..code.vars).map(|var| allocator.home(var).unwrap_or(0)).collect())
}

impl Allocator {
    fn root(&self, mut var: Var) -> usize {
        while self.parents[var as usize] != var {
            var = self.parents[var as usize];
        }
        var as usize
    }

    fn home(&self, var: Var) -> Option<Home> {
        self.homes[self.root(var)]
    }

    fn join(&mut self, first: Var, second: Var) {
        let mut roots = [self.root(first), self.root(second)];
        roots.sort_by_key(|&root| self.neighbours[root].len());
        let [small, large] = roots;
        if small != large && self.neighbours[small].iter().all(|&other| self.root(other) != large) {
            self.parents[small] = large as Var;
            let moved = std::mem::take(&mut self.neighbours[small]);
            self.neighbours[large].extend(moved);
        }
    }

    /// Houses those of a group that have no home yet, in the register of one that has. If they do not fit there, they
    /// are left for later.
    fn place(&mut self, group: &[Var]) {
        let mut homeless: Vec<usize> = Vec::new();
        for root in group.iter().map(|&var| self.root(var)).filter(|&root| self.homes[root].is_none()) {
            if !homeless.contains(&root) {
                homeless.push(root);
            }
        }
        let housed: Vec<Home> = group.iter().filter_map(|&var| self.home(var)).collect();
        let taken_from = |&root: &usize| {
            let mut taken: Vec<Home> = self.neighbours[root].iter().filter_map(|&other| self.home(other)).collect();
            taken.sort_unstable();
            taken
        };
        let taken: Vec<Vec<Home>> = homeless.iter().map(taken_from).collect();
        let fit = |register: u32| {
            let mut chosen = Vec::new();
            for taken in &taken {
                let is_free = |home: &Home| {
                    taken.binary_search(home).is_err() && !chosen.contains(home) && !housed.contains(home)
                };
                chosen.push((4 * register..4 * register + 4).find(is_free)?);
            }
            Some(chosen)
        };
        let chosen = match housed.first() {
            Some(home) => fit(home / 4),
            None => (0..).find_map(fit),
        };
        homeless.into_iter().zip(chosen.unwrap_or_default()).for_each(|(root, home)| self.homes[root] = Some(home));
    }
}
