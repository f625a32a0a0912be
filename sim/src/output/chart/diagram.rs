//! Blocks on a grid, with links between neighbours.

use plotters::prelude::*;

use super::canvas::{Canvas, Drawn, GRID, INK, MARGIN, QUIET_INK, colour_of};

const BLOCK: (i32, i32) = (190, 116);
const PITCH: (i32, i32) = (318, 222);

pub struct Diagram {
    pub blocks: Vec<Block>,
    pub links: Vec<Link>,
}

pub struct Block {
    /// Its column, of four, and its row, of three.
    pub at: (i32, i32),
    pub name: String,
    pub lines: [String; 2],
    /// From 0 to 1, shown as a bar along its foot.
    pub load: f64,
    pub is_marked: bool,
}

pub struct Link {
    /// The places of two blocks, the one to the left or above first.
    pub ends: [(i32, i32); 2],
    pub lines: [String; 2],
    /// From 0 to 1, shown as its thickness.
    pub weight: f64,
}

fn middle((column, row): (i32, i32)) -> (i32, i32) {
    (MARGIN + column * PITCH.0 + BLOCK.0 / 2, 12 + row * PITCH.1 + BLOCK.1 / 2)
}

fn around((x, y): (i32, i32), (width, height): (i32, i32)) -> [(i32, i32); 2] {
    [(x - width / 2, y - height / 2), (x + width / 2, y + height / 2)]
}

impl Diagram {
    pub fn draw<B: DrawingBackend>(&self, canvas: &Canvas<'_, B>) -> Drawn<B> {
        self.links.iter().try_for_each(|link| link.draw(canvas))?;
        self.blocks.iter().try_for_each(|block| block.draw(canvas))
    }
}

impl Link {
    fn draw<B: DrawingBackend>(&self, canvas: &Canvas<'_, B>) -> Drawn<B> {
        let ([from, to], half) = (self.ends.map(middle), 1 + (5.0 * self.weight).round() as i32);
        let colour = if self.weight > 0.0 { QUIET_INK } else { GRID };
        canvas.fill([(from.0 - half, from.1 - half), (to.0 + half, to.1 + half)], colour)?;
        let ((x, y), font) = (((from.0 + to.0) / 2, (from.1 + to.1) / 2), canvas.font(16, FontStyle::Normal, INK));
        self.lines.iter().zip([-1, 1]).try_for_each(|(line, side)| match from.1 == to.1 {
            true => canvas.centred(line, &font, (x, y + 20 * side), PITCH.0 - BLOCK.0 - 4),
            false => canvas.text(line, &font, (x + 14, y + 11 * side), BLOCK.0 / 2 + 10),
        })
    }
}

impl Block {
    fn draw<B: DrawingBackend>(&self, canvas: &Canvas<'_, B>) -> Drawn<B> {
        let ((x, y), accent) = (middle(self.at), colour_of(usize::from(self.is_marked)));
        let (edge, ink) = if self.is_marked { (8, accent) } else { (2, QUIET_INK) };
        canvas.fill(around((x, y), BLOCK), ink)?;
        canvas.fill(around((x, y), (BLOCK.0 - edge, BLOCK.1 - edge)), WHITE)?;
        canvas.centred(&self.name, &canvas.font(17, FontStyle::Bold, INK), (x, y - 36), BLOCK.0 - 10)?;
        for (line, down) in self.lines.iter().zip([-10, 12]) {
            canvas.centred(line, &canvas.font(15, FontStyle::Normal, QUIET_INK), (x, y + down), BLOCK.0 - 10)?;
        }
        let [left, right] = around((x, y + 38), (BLOCK.0 - 30, 12));
        canvas.fill([left, right], GRID)?;
        let filled = (f64::from(right.0 - left.0) * self.load.clamp(0.0, 1.0)).round() as i32;
        if filled > 0 { canvas.fill([left, (left.0 + filled, right.1)], accent) } else { Ok(()) }
    }
}
