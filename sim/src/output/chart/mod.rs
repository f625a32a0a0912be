//! Charts, described as data and drawn by plotters in one style.

mod axis;
mod draw;

use plotters::prelude::{BitMapBackend, IntoDrawingArea};

pub use self::axis::{Axis, Scale};
use crate::error::{Error, Result};

const WIDTH: u32 = 1200;
/// plotters does not smooth thick lines, so a chart is drawn this many times too large and then scaled down.
const OVERSAMPLING: u32 = 2;

pub struct Chart {
    pub title: String,
    pub subtitle: String,
    /// One above the other.
    pub panels: Vec<Panel>,
}

pub struct Panel {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Shown in place of the plot if there is no series.
    pub when_empty: &'static str,
}

pub struct Series {
    pub label: String,
    /// A position in the palette.
    pub colour: usize,
    pub marks: Marks,
}

pub enum Marks {
    Line(Vec<(f64, f64)>),
    /// Each from one x to another, with its height.
    Bars(Vec<(f64, f64, f64)>),
    /// A dashed line across the plot at this x.
    Rule(f64),
}

impl Marks {
    fn points(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Line(points) => points.clone(),
            Self::Bars(bars) => {
                bars.iter().flat_map(|&(left, right, height)| [(left, height), (right, height)]).collect()
            }
            Self::Rule(_) => Vec::new(),
        }
    }
}

impl Chart {
    fn height(&self) -> u32 {
        if self.panels.len() == 1 { 680 } else { 90 + 380 * self.panels.len() as u32 }
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let failed = |cause: &dyn std::fmt::Display| Error::new(format!("cannot draw \"{}\": {cause}", self.title));
        let large = (WIDTH * OVERSAMPLING, self.height() * OVERSAMPLING);
        let mut pixels = vec![u8::MAX; 3 * (large.0 * large.1) as usize];
        draw::chart(self, &BitMapBackend::with_buffer(&mut pixels, large).into_drawing_area(), OVERSAMPLING)
            .map_err(|cause| failed(&cause))?;

        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, WIDTH, self.height());
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(3));
        encoder.set_filter(png::Filter::Up);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&halved(&pixels)))
            .map_err(|cause| failed(&cause))?;
        Ok(file)
    }
}

/// Averages each square of four pixels.
fn halved(pixels: &[u8]) -> Vec<u8> {
    let row_bytes = 3 * (WIDTH * OVERSAMPLING) as usize;
    let mut small = Vec::with_capacity(pixels.len() / 4);
    for rows in pixels.chunks_exact(2 * row_bytes) {
        let (upper, lower) = rows.split_at(row_bytes);
        small.extend(upper.as_chunks::<6>().0.iter().zip(lower.as_chunks::<6>().0).flat_map(|(upper, lower)| {
            [0, 1, 2].map(|at| {
                ([upper[at], upper[at + 3], lower[at], lower[at + 3]].map(u16::from).iter().sum::<u16>() / 4) as u8
            })
        }));
    }
    small
}
