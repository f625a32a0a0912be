//! Lays a panel out and draws it.

use std::ops::Range;

use plotters::coord::ranged1d::Ranged;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Canvas, Drawn, GRID, INK, MARGIN, QUIET_INK, colour_of};
use super::{Cell, Marks, Panel, Scale, heat};

const Y_LABELS_WIDTH: i32 = 92;
const LEGEND_ROW_HEIGHT: i32 = 26;

impl<B: DrawingBackend> Canvas<'_, B> {
    /// Draws the legend above the plot, where it can hide nothing, and returns its height.
    fn legend(&self, panel: &Panel) -> Drawn<B, i32> {
        const SWATCH: i32 = 22;
        let (font, left, right) =
            (self.font(18, FontStyle::Normal, INK), MARGIN + Y_LABELS_WIDTH, self.width() - MARGIN);
        let (mut x, mut y) = (left, LEGEND_ROW_HEIGHT / 2 + 4);
        for series in panel.series.iter().filter(|series| !series.label.is_empty()) {
            let width = SWATCH + 8 + self.text_width(&series.label, &font)?;
            if x > left && x + width > right {
                (x, y) = (left, y + LEGEND_ROW_HEIGHT);
            }
            let (middle, zoom) = (((x + SWATCH / 2) * self.zoom, y * self.zoom), self.zoom);
            let boxes: &[[i32; 3]] = match series.marks {
                Marks::Bars(_) | Marks::Cells(_) => &[[0, SWATCH, 6]],
                Marks::Line(_) => &[[0, SWATCH, 2]],
                Marks::Dots(_) => &[[8, 14, 3]],
                Marks::Trend { .. } => &[[0, SWATCH, 1]],
                Marks::Rule(_) => &[[0, 9, 1], [13, SWATCH, 1]],
                Marks::Points(_) | Marks::Failures(_) => &[],
            };
            for &[from, to, half] in boxes {
                let corners = [(x + from, y - half), (x + to, y + half)].map(|(x, y)| (x * zoom, y * zoom));
                self.area.draw(&Rectangle::new(corners, colour_of(series.colour).filled()))?;
            }
            match series.marks {
                Marks::Points(_) | Marks::Trend { .. } => self.marker(middle, series.colour)?,
                Marks::Failures(_) => self.cross(middle, colour_of(series.colour))?,
                _ => {}
            }
            self.text(&series.label, &font, (x + SWATCH + 8, y), right - x - SWATCH - 8)?;
            x += width + 26;
        }
        Ok(y + LEGEND_ROW_HEIGHT / 2 + 8)
    }

    pub fn panel(&self, panel: &Panel) -> Drawn<B> {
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
        let has_markers =
            panel.series.iter().any(|series| matches!(series.marks, Marks::Trend { .. } | Marks::Points(_)));
        let (y_labels_width, y_names) =
            if panel.y.scale == Scale::Names { (2 * Y_LABELS_WIDTH, 16 * points.len()) } else { (Y_LABELS_WIDTH, 0) };
        let x = panel.x.fit(points.iter().map(|point| point.0), if has_markers { 0.02 } else { 0.0 }, 10, 110);
        let y = panel.y.fit(points.iter().map(|point| point.1), 0.06, 6, y_names);
        let mut plot = ChartBuilder::on(self.area)
            .margin_top(self.legend(panel)? * zoom)
            .margin_left(MARGIN * zoom)
            .margin_right((MARGIN + 20) * zoom)
            .margin_bottom(16 * zoom)
            .x_label_area_size(56 * zoom)
            .y_label_area_size(y_labels_width * zoom)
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
        let origin = self.area.get_base_pixel();
        let pixel = |point: (f64, f64)| {
            let (x, y) = plot.backend_coord(&point);
            (x - origin.0, y - origin.1)
        };
        for series in &panel.series {
            let colour = colour_of(series.colour);
            match &series.marks {
                Marks::Line(points) => self.line(points.iter().copied().map(pixel), colour)?,
                Marks::Points(points) => {
                    points.iter().try_for_each(|&point| self.marker(pixel(point), series.colour))?
                }
                Marks::Dots(points) => points
                    .iter()
                    .try_for_each(|&point| self.area.draw(&Circle::new(pixel(point), 2 * zoom, colour.filled())))?,
                Marks::Failures(places) => places
                    .iter()
                    .map(|&x| pixel((x, floor)))
                    .try_for_each(|(x, y)| self.cross((x, y - 10 * zoom), colour))?,
                Marks::Trend { spreads, is_joined } => {
                    self.line(spreads.iter().filter(|_| *is_joined).map(|at| pixel((at.x, at.mean))), colour)?;
                    for at in spreads {
                        self.line([at.least, at.greatest].into_iter().map(|y| pixel((at.x, y))), colour)?;
                        self.marker(pixel((at.x, at.mean)), series.colour)?;
                    }
                }
                Marks::Bars(bars) => {
                    for &(left, right, height) in bars.iter().filter(|bar| bar.2 > 0.0) {
                        let (top_left, (right, bottom)) = (pixel((left, height)), pixel((right, floor)));
                        let gap = if right - top_left.0 > 4 * zoom { zoom + 1 } else { 0 };
                        self.area.draw(&Rectangle::new([top_left, (right - gap, bottom)], colour.filled()))?;
                    }
                }
                Marks::Cells(cells) => {
                    cells.iter().try_for_each(|cell| {
                        self.cell(cell, [-0.5, 0.5].map(|side| pixel((cell.at.0 + side, cell.at.1 - side))))
                    })?;
                }
                &Marks::Rule(at) => {
                    let ((x, top), (_, bottom)) = (pixel((at, ceiling)), pixel((at, floor)));
                    for y in (top..bottom).step_by(14 * zoom as usize) {
                        self.area.draw(&Rectangle::new(
                            [(x - zoom, y), (x + zoom, bottom.min(y + 9 * zoom))],
                            colour.filled(),
                        ))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Segment by segment with round joints, since plotters' own joints spike at sharp turns.
    fn line(&self, points: impl Iterator<Item = (i32, i32)>, colour: RGBColor) -> Drawn<B> {
        let (mut points, width) = (points.collect::<Vec<_>>(), (5 * self.zoom / 2) as u32);
        points.dedup();
        points
            .windows(2)
            .try_for_each(|segment| self.area.draw(&PathElement::new(segment, colour.stroke_width(width))))?;
        points.iter().try_for_each(|&point| self.area.draw(&Circle::new(point, width / 2, colour.filled())))
    }

    /// Shapes change with the colours, so that series differ in print too, and past the end of the palette.
    fn marker(&self, (x, y): (i32, i32), position: usize) -> Drawn<B> {
        let (style, size) = (colour_of(position).filled(), 4 * self.zoom);
        match position % 3 {
            0 => self.area.draw(&Circle::new((x, y), size + self.zoom / 2, style)),
            1 => self.area.draw(&Rectangle::new([(x - size, y - size), (x + size, y + size)], style)),
            _ => self.area.draw(&TriangleMarker::new((x, y), size * 3 / 2, style)),
        }
    }

    fn cross(&self, (x, y): (i32, i32), colour: RGBColor) -> Drawn<B> {
        let size = 6 * self.zoom;
        [size, -size]
            .into_iter()
            .try_for_each(|rise| self.line([(x - size, y - rise), (x + size, y + rise)].into_iter(), colour))
    }

    fn cell(&self, cell: &Cell, [top_left, bottom_right]: [(i32, i32); 2]) -> Drawn<B> {
        self.area.draw(&Rectangle::new([top_left, bottom_right], cell.heat.map_or(GRID, heat::colour).filled()))?;
        let font =
            self.font(16, FontStyle::Normal, if cell.heat.is_some_and(|heat| heat < 0.55) { WHITE } else { INK });
        let (width, height) = (bottom_right.0 - top_left.0, bottom_right.1 - top_left.1);
        if self.text_width(&cell.text, &font)? * self.zoom > width || height < 16 * self.zoom {
            return Ok(());
        }
        self.area.draw_text(
            &cell.text,
            &font.pos(Pos::new(HPos::Center, VPos::Center)),
            (top_left.0 + width / 2, top_left.1 + height / 2),
        )
    }
}
