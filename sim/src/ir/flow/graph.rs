//! A function as blocks and the branches between them.

use crate::ir::build::{Builder, Scalar};
use crate::ir::{Node, Value};
use crate::sm5::{Alu, Location};

/// The first block is the entry.
#[derive(Default)]
pub struct Graph {
    pub blocks: Vec<Block>,
}

#[derive(Default)]
pub struct Block {
    pub nodes: Vec<Node>,
    pub exit: Exit,
    /// The lines of its start and of its exit.
    pub at: [Location; 2],
    /// For a loop's header, the block before which the source ends the loop.
    pub loop_end: Option<usize>,
}

#[derive(Debug, Clone, Copy, Default)]
pub enum Exit {
    Jump(usize),
    /// To the first block if the value is not zero.
    Branch(Value, [usize; 2]),
    /// The thread ends.
    #[default]
    End,
    /// The function returns. One block at most may.
    Return,
}

impl Graph {
    pub fn add(&mut self) -> usize {
        self.blocks.push(Block::default());
        self.blocks.len() - 1
    }

    /// Gives a block the nodes that the builder has written since the last.
    pub fn close(&mut self, block: usize, exit: Exit, builder: &mut Builder) {
        let (block, nodes) = (&mut self.blocks[block], std::mem::take(&mut builder.nodes));
        block.at = [nodes.first().map_or(builder.at, Node::location), builder.at];
        (block.nodes, block.exit) = (nodes, exit);
    }

    /// The same, with a test for each case in turn.
    pub fn close_with_switch(
        &mut self,
        mut block: usize,
        (ty, selector): (Scalar, Value),
        cases: &[(u64, usize)],
        default: usize,
        builder: &mut Builder,
    ) {
        for &(label, target) in cases {
            let (label, next) = (builder.integer(ty, label), self.add());
            let matches = builder.operate(ty, Alu::IEq, &[selector, label]);
            self.close(std::mem::replace(&mut block, next), Exit::Branch(matches, [target, next]), builder);
        }
        self.close(block, Exit::Jump(default), builder);
    }

    /// A branch to such a block just ends the thread.
    pub(super) fn only_ends(&self, block: usize) -> bool {
        self.blocks[block].nodes.is_empty() && matches!(self.blocks[block].exit, Exit::End)
    }

    pub(super) fn successors(&self, block: usize) -> Vec<usize> {
        let mut targets = match self.blocks[block].exit {
            Exit::Jump(target) => vec![target],
            Exit::Branch(_, targets) => targets.to_vec(),
            Exit::End | Exit::Return => Vec::new(),
        };
        targets.retain(|&target| !self.only_ends(target));
        targets.sort_unstable();
        targets.dedup();
        targets
    }
}
