//! Named bars that lie on their side, in sections.

use plotters::prelude::*;

use super::canvas::{Canvas, Drawn, INK, MARGIN, QUIET_INK, colour_of};

const ROW: i32 = 34;
const NAMES_WIDTH: i32 = 480;
const FIGURE_WIDTH: i32 = 100;

pub struct Ranking {
    /// Each with its heading.
    pub sections: Vec<(String, Vec<Bar>)>,
    pub when_empty: &'static str,
}

pub struct Bar {
    pub name: String,
    /// Not below zero.
    pub length: f64,
    pub figure: String,
}

impl Ranking {
    pub fn height(&self) -> u32 {
        self.sections.iter().map(|(_, bars)| ROW as u32 * (2 + bars.len().max(1) as u32)).sum()
    }

    pub fn draw<B: DrawingBackend>(&self, canvas: &Canvas<'_, B>) -> Drawn<B> {
        let longest =
            self.sections.iter().flat_map(|(_, bars)| bars).map(|bar| bar.length).fold(f64::MIN_POSITIVE, f64::max);
        let (left, font) = (MARGIN + NAMES_WIDTH, canvas.font(18, FontStyle::Normal, INK));
        let (room, mut y) = (canvas.width() - MARGIN - FIGURE_WIDTH - left, ROW);
        for (colour, (heading, bars)) in self.sections.iter().enumerate() {
            canvas.text(heading, &canvas.font(20, FontStyle::Bold, INK), (MARGIN, y), canvas.width())?;
            if bars.is_empty() {
                y += ROW;
                canvas.text(
                    self.when_empty,
                    &canvas.font(18, FontStyle::Normal, QUIET_INK),
                    (MARGIN, y),
                    canvas.width(),
                )?;
            }
            for bar in bars {
                y += ROW;
                let right = left + 2 + (f64::from(room) * bar.length / longest) as i32;
                canvas.text(&bar.name, &font, (MARGIN, y), NAMES_WIDTH - 12)?;
                canvas.fill([(left, y - 11), (right, y + 11)], colour_of(colour))?;
                canvas.text(&bar.figure, &font, (right + 10, y), FIGURE_WIDTH)?;
            }
            y += 2 * ROW;
        }
        Ok(())
    }
}
