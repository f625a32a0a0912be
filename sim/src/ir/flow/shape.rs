//! Finds a graph's loops, and where in structured code each block belongs.

use super::graph::{Exit, Graph};

/// A loop is named by its header.
type Loop = Option<usize>;

pub struct Shape {
    pub blocks: Vec<Standing>,
}

#[derive(Clone, Default)]
pub struct Standing {
    /// Its place in reverse postorder, in which only a loop's branches go back.
    pub rank: usize,
    /// The loop that it stands in. A header stands outside its own.
    pub around: Loop,
    pub is_header: bool,
    /// It has one way in, and is written there.
    pub is_inline: bool,
    /// The blocks that follow its own branches and, for a header, those that follow its loop; both by rank.
    pub followers: Vec<usize>,
    pub after_loop: Vec<usize>,
    predecessors: Vec<usize>,
    dominator: usize,
}

impl Shape {
    /// Fails with a block at which a loop is entered other than by its header.
    pub fn of(graph: &Graph) -> Result<Self, usize> {
        let (order, mut shape) =
            (reverse_postorder(graph), Self { blocks: vec![Standing::default(); graph.blocks.len()] });
        for (rank, &block) in order.iter().enumerate() {
            shape.blocks[block].rank = rank;
            graph.successors(block).into_iter().for_each(|next| shape.blocks[next].predecessors.push(block));
        }
        // Where all loops have one way in, the branches forward alone decide what dominates what.
        for &block in &order[1..] {
            let dominator = shape.forward_into(block).reduce(|a, b| shape.common_dominator(a, b));
            shape.blocks[block].dominator = dominator.ok_or(block)?;
        }
        (0..order.len()).try_for_each(|rank| shape.find_loop(graph, &order[rank..]))?;
        order[1..].iter().try_for_each(|&block| shape.place(block))?;
        Ok(shape)
    }

    /// The loop that a block's own code is in.
    pub fn inside(&self, block: usize) -> Loop {
        if self.blocks[block].is_header { Some(block) } else { self.blocks[block].around }
    }

    fn forward_into(&self, block: usize) -> impl Iterator<Item = usize> {
        let own = &self.blocks[block];
        own.predecessors.iter().copied().filter(|&from| self.blocks[from].rank < own.rank)
    }

    fn common_dominator(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            let later = if self.blocks[a].rank > self.blocks[b].rank { &mut a } else { &mut b };
            *later = self.blocks[*later].dominator;
        }
        a
    }

    /// Marks the loop, if any, of the first of these blocks. Outer loops come first, and inner ones take their blocks over.
    fn find_loop(&mut self, graph: &Graph, from_header: &[usize]) -> Result<(), usize> {
        let header = from_header[0];
        let Standing { rank, around, .. } = self.blocks[header];
        let mut unvisited = self.blocks[header].predecessors.clone();
        unvisited.retain(|&from| self.blocks[from].rank >= rank);
        self.blocks[header].is_header = !unvisited.is_empty();
        while let Some(block) = unvisited.pop() {
            if self.blocks[block].rank < rank {
                return Err(header);
            } else if block != header && self.blocks[block].around.replace(header) != Some(header) {
                unvisited.extend(&self.blocks[block].predecessors);
            }
        }
        if let Some(end) = graph.blocks[header].loop_end.filter(|_| self.blocks[header].is_header) {
            for &block in from_header[1..]
                .iter()
                .filter(|&&block| block != end && !matches!(graph.blocks[block].exit, Exit::Return))
            {
                if self.blocks[block].around == around && self.inside(self.blocks[block].dominator) == Some(header) {
                    self.blocks[block].around = Some(header);
                }
            }
        }
        Ok(())
    }

    fn place(&mut self, block: usize) -> Result<(), usize> {
        let Standing { around, dominator, .. } = self.blocks[block];
        if self.inside(dominator) != around {
            let mut loops = std::iter::successors(self.inside(dominator), |&header| self.blocks[header].around);
            let outermost = loops.find(|&header| self.blocks[header].around == around).ok_or(block)?;
            self.blocks[outermost].after_loop.push(block);
        } else if self.forward_into(block).count() == 1 {
            self.blocks[block].is_inline = true;
        } else {
            self.blocks[dominator].followers.push(block);
        }
        Ok(())
    }
}

/// Of two blocks that could go either way round, the earlier in the source comes first.
fn reverse_postorder(graph: &Graph) -> Vec<usize> {
    let (mut order, mut is_seen, mut path) =
        (Vec::new(), vec![false; graph.blocks.len()], vec![(0, graph.successors(0))]);
    is_seen[0] = true;
    while let Some((block, unvisited)) = path.last_mut() {
        match unvisited.pop() {
            Some(next) if std::mem::replace(&mut is_seen[next], true) => {}
            Some(next) => path.push((next, graph.successors(next))),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
