//! Lays a chart out and draws it.

use std::ops::Range;
use std::sync::Once;

use plotters::coord::Shift;
use plotters::coord::ranged1d::Ranged;
use plotters::prelude::*;
use plotters::style::register_font;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Chart, Marks, Panel};

const FONT: &str = "contend";
const INK: RGBColor = RGBColor(0x1f, 0x23, 0x28);
const QUIET_INK: RGBColor = RGBColor(0x59, 0x63, 0x6e);
const GRID: RGBColor = RGBColor(0xe4, 0xe7, 0xea);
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

const MARGIN: i32 = 28;
const HEADING_HEIGHT: i32 = 84;
const Y_LABELS_WIDTH: i32 = 92;
const LEGEND_ROW_HEIGHT: i32 = 26;

type Drawn<B, T = ()> = Result<T, DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// A part of the picture, measured in the pixels of the finished chart.
struct Canvas<'a, B: DrawingBackend> {
    area: &'a DrawingArea<B, Shift>,
    zoom: i32,
}

pub fn chart<B: DrawingBackend>(chart: &Chart, area: &DrawingArea<B, Shift>, zoom: u32) -> Drawn<B> {
    static FONTS: Once = Once::new();
    FONTS.call_once(|| {
        for (style, bytes) in [(FontStyle::Normal, dejavu::sans::regular()), (FontStyle::Bold, dejavu::sans::bold())] {
            assert!(register_font(FONT, style, bytes).is_ok(), "the built-in font is valid");
        }
    });
    let canvas = Canvas { area, zoom: zoom as i32 };
    let room = canvas.width() - 2 * MARGIN;
    canvas.text(&chart.title, &canvas.font(27, FontStyle::Bold, INK), (MARGIN, 34), room)?;
    canvas.text(&chart.subtitle, &canvas.font(18, FontStyle::Normal, QUIET_INK), (MARGIN, 66), room)?;
    let (_, below) = area.split_vertically(HEADING_HEIGHT * canvas.zoom);
    for (panel, area) in chart.panels.iter().zip(below.split_evenly((chart.panels.len(), 1))) {
        Canvas { area: &area, ..canvas }.panel(panel)?;
    }
    area.present()
}

impl<B: DrawingBackend> Canvas<'_, B> {
    fn width(&self) -> i32 {
        self.area.dim_in_pixel().0 as i32 / self.zoom
    }

    fn font(&self, size: i32, style: FontStyle, colour: RGBColor) -> TextStyle<'static> {
        (FONT, size * self.zoom, style).into_font().color(&colour)
    }

    fn text_width(&self, text: &str, font: &TextStyle<'_>) -> Drawn<B, i32> {
        Ok(self.area.estimate_text_size(text, font)?.0 as i32 / self.zoom)
    }

    /// Draws text from a point at its left middle, shortened if it needs more than `room`.
    fn text(&self, text: &str, font: &TextStyle<'_>, (x, y): (i32, i32), room: i32) -> Drawn<B> {
        let mut kept: Vec<char> = text.chars().filter(|c| !c.is_control()).take(200).collect();
        let mut shown: String = kept.iter().collect();
        while self.text_width(&shown, font)? > room && kept.pop().is_some() {
            shown = kept.iter().chain(&['…']).collect();
        }
        self.area.draw_text(&shown, &font.pos(Pos::new(HPos::Left, VPos::Center)), (x * self.zoom, y * self.zoom))
    }

    /// Draws the legend above the plot, where it can hide nothing, and returns its height.
    fn legend(&self, panel: &Panel) -> Drawn<B, i32> {
        const SWATCH: i32 = 22;
        let (font, left, right) =
            (self.font(18, FontStyle::Normal, INK), MARGIN + Y_LABELS_WIDTH, self.width() - MARGIN);
        let (mut x, mut y) = (left, LEGEND_ROW_HEIGHT / 2 + 4);
        for series in &panel.series {
            let width = SWATCH + 8 + self.text_width(&series.label, &font)?;
            if x > left && x + width > right {
                (x, y) = (left, y + LEGEND_ROW_HEIGHT);
            }
            let boxes: &[[i32; 3]] = match series.marks {
                Marks::Bars(_) => &[[0, SWATCH, 6]],
                Marks::Line(_) => &[[0, SWATCH, 2]],
                Marks::Rule(_) => &[[0, 9, 1], [13, SWATCH, 1]],
            };
            for &[from, to, half] in boxes {
                let corners = [(x + from, y - half), (x + to, y + half)].map(|(x, y)| (x * self.zoom, y * self.zoom));
                self.area.draw(&Rectangle::new(corners, PALETTE[series.colour % PALETTE.len()].filled()))?;
            }
            self.text(&series.label, &font, (x + SWATCH + 8, y), right - x - SWATCH - 8)?;
            x += width + 26;
        }
        Ok(y + LEGEND_ROW_HEIGHT / 2 + 8)
    }

    fn panel(&self, panel: &Panel) -> Drawn<B> {
        if panel.series.is_empty() {
            return self.text(
                panel.when_empty,
                &self.font(20, FontStyle::Normal, QUIET_INK),
                (MARGIN, 60),
                self.width(),
            );
        }
        let zoom = self.zoom;
        let points: Vec<(f64, f64)> = panel.series.iter().flat_map(|series| series.marks.points()).collect();
        let x = panel.x.fit(points.iter().map(|point| point.0), 0.0, 10);
        let y = panel.y.fit(points.iter().map(|point| point.1), 0.06, 6);
        let mut plot = ChartBuilder::on(self.area)
            .margin_top(self.legend(panel)? * zoom)
            .margin_left(MARGIN * zoom)
            .margin_right((MARGIN + 20) * zoom)
            .margin_bottom(16 * zoom)
            .x_label_area_size(56 * zoom)
            .y_label_area_size(Y_LABELS_WIDTH * zoom)
            .build_cartesian_2d(x.clone(), y.clone())?;
        plot.configure_mesh()
            .bold_line_style(GRID.stroke_width(zoom as u32))
            .axis_style(QUIET_INK.stroke_width(zoom as u32))
            .set_all_tick_mark_size(5 * zoom)
            .label_style(self.font(17, FontStyle::Normal, QUIET_INK))
            .axis_desc_style(self.font(18, FontStyle::Normal, INK))
            .x_desc(&x.label)
            .y_desc(&y.label)
            .draw()?;

        let Range { start: floor, end: ceiling } = y.range();
        for series in &panel.series {
            let colour = PALETTE[series.colour % PALETTE.len()];
            match &series.marks {
                Marks::Line(points) => {
                    self.line(&points.iter().map(|point| plot.backend_coord(point)).collect::<Vec<_>>(), colour)?
                }
                Marks::Bars(bars) => {
                    let bars = bars.iter().filter(|bar| bar.2 > 0.0).map(|&(left, right, height)| {
                        let mut bar = Rectangle::new([(left, height), (right, floor)], colour.filled());
                        let pixels = plot.backend_coord(&(right, floor)).0 - plot.backend_coord(&(left, floor)).0;
                        bar.set_margin(0, 0, 0, if pixels > 4 * zoom { zoom as u32 + 1 } else { 0 });
                        bar
                    });
                    let bars: Vec<_> = bars.collect();
                    plot.draw_series(bars)?;
                }
                &Marks::Rule(at) => {
                    let style = colour.stroke_width(2 * zoom as u32);
                    plot.draw_series(DashedLineSeries::new([(at, floor), (at, ceiling)], 9 * zoom, 5 * zoom, style))?;
                }
            }
        }
        Ok(())
    }

    /// Segment by segment with round joints, since plotters' own joints spike at sharp turns.
    fn line(&self, points: &[(i32, i32)], colour: RGBColor) -> Drawn<B> {
        let origin = self.area.get_base_pixel();
        let points: Vec<(i32, i32)> = points.iter().map(|point| (point.0 - origin.0, point.1 - origin.1)).collect();
        let width = (5 * self.zoom / 2) as u32;
        for segment in points.windows(2).filter(|segment| segment[0] != segment[1]) {
            self.area.draw(&PathElement::new(segment, colour.stroke_width(width)))?;
        }
        let radius = if points.len() == 1 { 2 * width } else { width / 2 };
        points.iter().try_for_each(|&point| self.area.draw(&Circle::new(point, radius, colour.filled())))
    }
}
