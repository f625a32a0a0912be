//! Writes a graph's blocks as nested `if`s and loops.
//!
//! A branch forward sets its target's flag and falls out of the code that it is in. A block that not all such threads are
//! bound for runs under a test of its flag. Flags that nothing tests are dead code, so plain shapes cost nothing.

use std::collections::{BTreeSet, HashMap};

use super::graph::{Exit, Graph};
use super::shape::Shape;
use crate::error::{Error, Result};
use crate::ir::build::Builder;
use crate::ir::{Code, Jump, LoopHints, Node, TRUE, Value, Var, ZERO};
use crate::sm5::Location;

const MOST_BLOCKS: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Target {
    Block(usize),
    /// The next pass of the loop with this header.
    Again(usize),
    Caller,
}

/// Code, and where the threads that run on past its end are bound.
#[derive(Default)]
struct Piece {
    nodes: Vec<Node>,
    bound_for: BTreeSet<Target>,
}

struct Structurer<'a> {
    graph: Graph,
    shape: Shape,
    code: &'a mut Code,
    flags: HashMap<Target, Var>,
    /// For each loop that is being written, where its `break`s are bound.
    breaks: Vec<BTreeSet<Target>>,
    /// Which blocks only end the thread.
    endings: Vec<bool>,
}

impl Graph {
    /// Adds its code to the builder's block.
    pub fn write(self, builder: &mut Builder) -> Result<()> {
        if self.blocks.len() > MOST_BLOCKS {
            return Err(Error::new(format!("a function has more than {MOST_BLOCKS} blocks")));
        }
        let tangled = || {
            Error::new("contend does not execute a loop that can be entered in two places")
                .help("remove the `goto` that leads into it, or compile with less optimisation")
        };
        let shape = Shape::of(&self).map_err(|block| {
            builder.at = self.blocks[block].at[0];
            tangled()
        })?;
        let endings = (0..self.blocks.len()).map(|block| self.only_ends(block)).collect();
        let mut structurer = Structurer {
            graph: self,
            shape,
            code: &mut builder.code,
            flags: HashMap::new(),
            breaks: Vec::new(),
            endings,
        };
        let Piece { nodes, bound_for } = structurer.statement(0);
        builder.nodes.extend(nodes);
        if bound_for.iter().all(|&target| target == Target::Caller) { Ok(()) } else { Err(tangled()) }
    }
}

impl Piece {
    fn then(mut self, mut next: Self) -> Self {
        self.nodes.append(&mut next.nodes);
        self.bound_for.append(&mut next.bound_for);
        self
    }
}

fn under(test: Value, holds: bool, nodes: Vec<Node>, at: Location) -> Node {
    let (then, otherwise) = if holds { (nodes, Vec::new()) } else { (Vec::new(), nodes) };
    Node::If { test, then, otherwise, is_reversed: false, at }
}

impl Structurer<'_> {
    fn flag(&mut self, target: Target) -> Var {
        *self.flags.entry(target).or_insert_with(|| self.code.var())
    }

    fn cleared(&mut self, targets: impl IntoIterator<Item = Target>, at: Location) -> Piece {
        Piece {
            nodes: targets.into_iter().map(|target| Node::copy(self.flag(target), ZERO, at)).collect(),
            ..Piece::default()
        }
    }

    /// A block with all that it dominates.
    fn statement(&mut self, block: usize) -> Piece {
        if !self.shape.blocks[block].is_header {
            return self.contents(block);
        }
        let (at, after) = (self.graph.blocks[block].at[0], self.shape.blocks[block].after_loop.clone());
        self.breaks.push(BTreeSet::new());
        let mut body = self.cleared([Target::Again(block)], at).then(self.contents(block));
        drop_last_continue(&mut body.nodes);
        let mut piece = self.cleared(after.iter().copied().map(Target::Block), at);
        piece.nodes.push(Node::Loop { body: body.nodes, hints: LoopHints::default(), at });
        piece.bound_for = body.bound_for;
        let (breaks, around) = (self.breaks.pop().unwrap_or_default(), self.shape.blocks[block].around);
        for &target in &breaks {
            let onward = self.leave_for(target, around, at);
            if breaks.len() == 1 || onward.nodes.is_empty() {
                piece = piece.then(onward);
            } else {
                piece.nodes.push(under(Value::Var(self.flag(target)), true, onward.nodes, at));
            }
        }
        self.followed_by(piece, &after)
    }

    fn contents(&mut self, block: usize) -> Piece {
        let (followers, own) = (self.shape.blocks[block].followers.clone(), &mut self.graph.blocks[block]);
        let (nodes, exit, at) = (std::mem::take(&mut own.nodes), own.exit, own.at[1]);
        let piece =
            Piece { nodes, ..Piece::default() }.then(self.cleared(followers.iter().copied().map(Target::Block), at));
        let exit = match exit {
            Exit::Jump(target) => self.jump(block, target, at),
            Exit::Branch(_, [target, other]) if target == other => self.jump(block, target, at),
            Exit::Branch(test, targets) => self.branch(block, test, targets, at),
            Exit::End => Piece { nodes: vec![Node::Jump(Jump::Return, at)], ..Piece::default() },
            Exit::Return => Piece { bound_for: [Target::Caller].into(), ..Piece::default() },
        };
        self.followed_by(piece.then(exit), &followers)
    }

    fn followed_by(&mut self, mut piece: Piece, blocks: &[usize]) -> Piece {
        for &block in blocks {
            piece.bound_for.remove(&Target::Block(block));
            let mut next = self.statement(block);
            if !piece.bound_for.is_empty() {
                let test = Value::Var(self.flag(Target::Block(block)));
                next.nodes = vec![under(test, true, next.nodes, self.graph.blocks[block].at[0])];
            }
            piece = piece.then(next);
        }
        piece
    }

    /// An arm that threads never come out of stands alone under the test, so that long runs of exits do not nest.
    fn branch(&mut self, from: usize, test: Value, targets: [usize; 2], at: Location) -> Piece {
        let turn = |target: usize| match &self.shape.blocks[target] {
            _ if self.endings[target] => (0, 0),
            to if to.rank <= self.shape.blocks[from].rank => (2, 0),
            to if to.is_inline => (3, to.rank),
            to => (1, to.rank),
        };
        let is_reversed = turn(targets[1]) < turn(targets[0]);
        let [first, second] =
            if is_reversed { [targets[1], targets[0]] } else { targets }.map(|target| self.jump(from, target, at));
        let test = self.code.halves(test)[0];
        if first.bound_for.is_empty() {
            return Piece { nodes: vec![under(test, !is_reversed, first.nodes, at)], ..Piece::default() }.then(second);
        }
        let (then, otherwise) = if is_reversed { (second.nodes, first.nodes) } else { (first.nodes, second.nodes) };
        Piece {
            nodes: vec![Node::If { test, then, otherwise, is_reversed, at }],
            bound_for: &first.bound_for | &second.bound_for,
        }
    }

    fn jump(&mut self, from: usize, to: usize, at: Location) -> Piece {
        let target = match &self.shape.blocks[to] {
            _ if self.endings[to] => return Piece { nodes: vec![Node::Jump(Jump::Return, at)], ..Piece::default() },
            standing if standing.rank <= self.shape.blocks[from].rank => Target::Again(to),
            standing if standing.is_inline => return self.statement(to),
            _ => Target::Block(to),
        };
        let raised = Piece { nodes: vec![Node::copy(self.flag(target), TRUE, at)], ..Piece::default() };
        raised.then(self.leave_for(target, self.shape.inside(from), at))
    }

    /// The first step towards a target, from within a loop or none.
    fn leave_for(&mut self, target: Target, within: Option<usize>, at: Location) -> Piece {
        let jump = match (target, self.breaks.last_mut()) {
            (Target::Again(header), _) if Some(header) == within => Some(Jump::Continue),
            (Target::Block(block), _) if self.shape.blocks[block].around == within => None,
            (_, breaks) => breaks.map(|breaks| breaks.insert(target)).map(|_| Jump::Break),
        };
        let nodes = jump.map(|jump| Node::Jump(jump, at)).into_iter().collect();
        Piece { nodes, bound_for: jump.is_none().then_some(target).into_iter().collect() }
    }
}

/// A loop goes round anyway when it comes to its end.
fn drop_last_continue(nodes: &mut Vec<Node>) {
    match nodes.last_mut() {
        Some(Node::Jump(Jump::Continue, _)) => drop(nodes.pop()),
        Some(last @ Node::If { .. }) => last.blocks_mut().into_iter().for_each(drop_last_continue),
        _ => {}
    }
}
