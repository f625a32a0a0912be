//! Charts, described as data and drawn by plotters in one style.

mod axis;
mod canvas;
mod diagram;
mod draw;
mod heat;
mod ranking;

use plotters::coord::Shift;
use plotters::prelude::{BitMapBackend, DrawingArea, DrawingBackend, IntoDrawingArea, SVGBackend};

pub use self::axis::{Axis, Scale};
use self::canvas::{Canvas, Drawn};
pub use self::diagram::{Block, Diagram, Link};
pub use self::ranking::{Bar, Ranking};
use crate::error::{Error, Result};

const WIDTH: u32 = 1200;
/// plotters does not smooth thick lines, so a chart is drawn this many times too large and then scaled down.
const OVERSAMPLING: u32 = 2;

pub struct Chart {
    pub title: String,
    pub subtitle: String,
    pub body: Body,
}

pub enum Body {
    /// One above the other.
    Panels(Vec<Panel>),
    Diagram(Diagram),
    Ranking(Ranking),
}

pub struct Panel {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Shown in place of the plot if there is no series.
    pub when_empty: &'static str,
}

pub struct Series {
    /// Empty for one that stays out of the legend.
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
    Points(Vec<(f64, f64)>),
    /// Small points, for thousands.
    Dots(Vec<(f64, f64)>),
    /// A line with a point at each x, and a bar from the least y there to the greatest.
    Trend {
        spreads: Vec<Spread>,
        is_joined: bool,
    },
    /// Crosses at these x along the foot of the plot, for runs that failed.
    Failures(Vec<f64>),
    /// The cells of a heat map.
    Cells(Vec<Cell>),
}

#[derive(Clone, Copy)]
pub struct Spread {
    pub x: f64,
    pub mean: f64,
    pub least: f64,
    pub greatest: f64,
}

pub struct Cell {
    pub at: (f64, f64),
    /// From 0 to 1; none where there is no figure.
    pub heat: Option<f64>,
    pub text: String,
}

impl Panel {
    pub fn new([x, y]: [Axis; 2], series: Vec<Series>) -> Self {
        Self { x, y, series, when_empty: "There is nothing to show." }
    }
}

impl Series {
    pub const GREY: usize = 7;

    pub fn new(label: impl Into<String>, colour: usize, marks: Marks) -> Self {
        Self { label: label.into(), colour, marks }
    }
}

impl Marks {
    fn points(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Line(points) | Self::Points(points) | Self::Dots(points) => points.clone(),
            Self::Trend { spreads, .. } => {
                spreads.iter().flat_map(|at| [(at.x, at.least), (at.x, at.greatest)]).collect()
            }
            Self::Failures(places) => places.iter().map(|&x| (x, f64::NAN)).collect(),
            Self::Cells(cells) => cells.iter().map(|cell| cell.at).collect(),
            Self::Bars(bars) => {
                bars.iter().flat_map(|&(left, right, height)| [(left, height), (right, height)]).collect()
            }
            Self::Rule(_) => Vec::new(),
        }
    }
}

impl Chart {
    fn height(&self) -> u32 {
        match &self.body {
            Body::Panels(panels) if panels.len() > 1 => 90 + 380 * panels.len() as u32,
            Body::Ranking(ranking) => 90 + ranking.height(),
            _ => 680,
        }
    }

    fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, zoom: u32) -> Drawn<B> {
        let canvas = Canvas::new(area, zoom);
        let below = canvas.heading(&self.title, &self.subtitle)?;
        match &self.body {
            Body::Panels(panels) => (panels.iter().zip(below.split_evenly((panels.len(), 1))))
                .try_for_each(|(panel, area)| Canvas::new(&area, zoom).panel(panel)),
            Body::Diagram(diagram) => diagram.draw(&Canvas::new(&below, zoom)),
            Body::Ranking(ranking) => ranking.draw(&Canvas::new(&below, zoom)),
        }?;
        area.present()
    }

    fn failed(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(format!("cannot draw \"{}\": {cause}", self.title))
    }

    pub fn to_svg(&self) -> Result<String> {
        let mut text = String::new();
        let area = SVGBackend::with_string(&mut text, (WIDTH, self.height())).into_drawing_area();
        area.fill(&plotters::style::WHITE).and_then(|()| self.draw(&area, 1)).map_err(|cause| self.failed(cause))?;
        drop(area);
        Ok(text)
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let large = (WIDTH * OVERSAMPLING, self.height() * OVERSAMPLING);
        let mut pixels = vec![u8::MAX; 3 * (large.0 * large.1) as usize];
        self.draw(&BitMapBackend::with_buffer(&mut pixels, large).into_drawing_area(), OVERSAMPLING)
            .map_err(|cause| self.failed(cause))?;

        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, WIDTH, self.height());
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(3));
        encoder.set_filter(png::Filter::Up);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&halved(&pixels)))
            .map_err(|cause| self.failed(cause))?;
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
