//! What every chart is drawn with: colours, fonts and text that fits.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// An SVG viewer picks a font by this name, and plotters finds the built-in one under it.
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
pub const INK: RGBColor = RGBColor(0x1f, 0x23, 0x28);
pub const QUIET_INK: RGBColor = RGBColor(0x59, 0x63, 0x6e);
pub const GRID: RGBColor = RGBColor(0xe4, 0xe7, 0xea);
/// Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
const PALETTE: [RGBColor; 8] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0x99, 0x99, 0x99),
];

pub const MARGIN: i32 = 28;
const HEADING_HEIGHT: i32 = 84;

pub type Drawn<B, T = ()> = Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// A part of the picture, measured in the pixels of the finished chart.
pub struct Canvas<'a, B: DrawingBackend> {
    pub area: &'a DrawingArea<B, Shift>,
    pub zoom: i32,
}

impl<'a, B: DrawingBackend> Canvas<'a, B> {
    pub fn new(area: &'a DrawingArea<B, Shift>, zoom: u32) -> Self {
        static FONTS: Once = Once::new();
        FONTS.call_once(|| {
            for (style, bytes) in
                [(FontStyle::Normal, dejavu::sans::regular()), (FontStyle::Bold, dejavu::sans::bold())]
            {
                assert!(register_font(FONT, style, bytes).is_ok(), "the built-in font is valid");
            }
        });
        Self { area, zoom: zoom as i32 }
    }

    /// Returns the area below it.
    pub fn heading(&self, title: &str, subtitle: &str) -> Drawn<B, DrawingArea<B, Shift>> {
        let room = self.width() - 2 * MARGIN;
        self.text(title, &self.font(27, FontStyle::Bold, INK), (MARGIN, 34), room)?;
        self.text(subtitle, &self.font(18, FontStyle::Normal, QUIET_INK), (MARGIN, 66), room)?;
        Ok(self.area.split_vertically(HEADING_HEIGHT * self.zoom).1)
    }

    pub fn width(&self) -> i32 {
        self.area.dim_in_pixel().0 as i32 / self.zoom
    }

    pub fn font(&self, size: i32, style: FontStyle, colour: RGBColor) -> TextStyle<'static> {
        (FONT, size * self.zoom, style).into_font().color(&colour)
    }

    pub fn text_width(&self, text: &str, font: &TextStyle<'_>) -> Drawn<B, i32> {
        Ok(self.area.estimate_text_size(text, font)?.0 as i32 / self.zoom)
    }

    /// Draws text from a point at its left middle, shortened if it needs more than `room`.
    pub fn text(&self, text: &str, font: &TextStyle<'_>, (x, y): (i32, i32), room: i32) -> Drawn<B> {
        let mut kept: Vec<char> = text.chars().filter(|c| !c.is_control()).take(200).collect();
        let mut shown: String = kept.iter().collect();
        while self.text_width(&shown, font)? > room && kept.pop().is_some() {
            shown = kept.iter().chain(&['…']).collect();
        }
        self.area.draw_text(&shown, &font.pos(Pos::new(HPos::Left, VPos::Center)), (x * self.zoom, y * self.zoom))
    }

    /// The same from a point at its middle.
    pub fn centred(&self, text: &str, font: &TextStyle<'_>, (x, y): (i32, i32), room: i32) -> Drawn<B> {
        self.text(text, font, (x - self.text_width(text, font)?.min(room) / 2, y), room)
    }

    pub fn fill(&self, corners: [(i32, i32); 2], colour: RGBColor) -> Drawn<B> {
        self.area.draw(&Rectangle::new(corners.map(|(x, y)| (x * self.zoom, y * self.zoom)), colour.filled()))
    }
}

pub fn colour_of(position: usize) -> RGBColor {
    PALETTE[position % PALETTE.len()]
}
