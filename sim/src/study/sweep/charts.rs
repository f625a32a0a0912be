//! The charts of a sweep.

use super::layout::{Facet, Layout, spread, throughput, throughput_text};
use super::result::estimates;
use super::{Row, SweepResult};
use crate::output::chart::{Axis, Body, Cell, Chart, Marks, Panel, Scale, Series, Spread};
use crate::output::percentile_curve;

const MOST_CURVES: usize = 16;

/// The stem of its file, its title, its axis, and the figure.
type Metric<'a> = (&'a str, &'a str, &'a str, fn(&Row) -> Option<f64>);

const METRICS: [Metric<'_>; 6] = [
    ("throughput", "Throughput", "Operations per second", |row| Some(row.figures.per_second)),
    ("retry_rate", "Retry rate", "Attempts that were retries (%)", |row| Some(100.0 * row.figures.retry_rate)),
    ("retries", "Retries per operation", "Mean retries", |row| Some(row.figures.retries_per_operation)),
    ("latency_p50", "Median latency", "p50 latency (core cycles)", |row| Some(row.figures.latency.p50 as f64)),
    ("latency_p99", "Tail latency", "p99 latency (core cycles)", |row| Some(row.figures.latency.p99 as f64)),
    ("fairness", "Fairness", "Jain's index (1 is even)", |row| row.figures.fairness),
];

/// Each with the words that its file is named after.
pub fn all(result: &SweepResult, layout: &Layout<'_>, facet: &Facet<'_>) -> Vec<(String, Chart)> {
    let rows = || facet.series.values().flatten().flatten();
    let one_gpu = rows()
        .next()
        .map(|row| &row.gpu)
        .filter(|first| rows().all(|row| row.gpu == **first) && **first != facet.label);
    let subject = facet.titled(&one_gpu.map_or_else(|| result.name.clone(), |gpu| format!("{} on {gpu}", result.name)));
    let seeds = facet.series.values().flatten().map(Vec::len).max().unwrap_or(0);
    let method = if seeds > 1 { format!("mean and range of {seeds} seeds") } else { String::new() };
    let estimates = estimates(rows().copied()).unwrap_or_default();
    let chart = |stem: &str, title: &str, detail: &str, panel| {
        let subtitle = [&result.description, detail, &estimates]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(" · ");
        (
            format!("{stem} {}", facet.label).trim().to_owned(),
            Chart { title: format!("{title}: {subject}"), subtitle, body: Body::Panels(vec![panel]) },
        )
    };
    let mut charts: Vec<_> = METRICS
        .iter()
        .map(|metric| chart(metric.0, metric.1, &method, trend(layout, facet, metric, |_| 1.0)))
        .collect();
    if let Some((name, baseline)) = facet.series.first().filter(|_| result.plot.speedup) {
        let label = format!("Throughput, as a multiple of {name}");
        let panel =
            trend(layout, facet, &("speedup", "", &label, METRICS[0].3), |at| throughput(&baseline[at]).unwrap_or(0.0));
        charts.insert(0, chart("speedup", "Speedup", &method, panel));
    }
    if facet.series.len() > 1 && layout.xs.len() > 1 {
        charts.push(chart("heat_map", "Throughput", "brighter is faster", heat_map(layout, facet)));
    }
    let (detail, panel) = distributions(layout, facet);
    charts.push(chart("latency_distributions", "Latency by percentile", &detail, panel));
    charts
}

fn x_axis(layout: &Layout<'_>) -> Axis {
    let Some(numbers) = &layout.numbers else { return Axis::of_names(&layout.x_label, layout.xs.clone()) };
    let scale = match numbers[..] {
        [least, _, .., greatest]
            if least > 0.0 && greatest >= 8.0 * least && numbers.iter().all(|x| x.log2().fract() == 0.0) =>
        {
            Scale::Doubling
        }
        [least, ..] if least < 0.0 => Scale::Whole,
        [least, ..] if least == 0.0 && Scale::suiting(numbers.iter().copied(), Scale::Linear) == Scale::Log => {
            Scale::LogFromZero
        }
        _ => Scale::suiting(
            numbers.iter().copied(),
            if numbers.iter().all(|x| x.fract() == 0.0) { Scale::Whole } else { Scale::Linear },
        ),
    };
    Axis::new(&layout.x_label, scale)
}

/// `unit` gives what the figure is divided by at each x. Where that is 0, nothing is drawn.
fn trend(
    layout: &Layout<'_>,
    facet: &Facet<'_>,
    &(stem, _, y_label, figure): &Metric<'_>,
    unit: impl Fn(usize) -> f64,
) -> Panel {
    let (mut series, mut means) = (Vec::new(), Vec::new());
    for (colour, (label, points)) in facet.series.iter().enumerate() {
        // Names have no order for a line to follow, so their series stand side by side.
        let aside = 0.7 * ((colour as f64 + 0.5) / facet.series.len() as f64 - 0.5);
        let placed = || {
            points
                .iter()
                .enumerate()
                .map(|(at, rows)| (layout.numbers.as_ref().map_or(at as f64 + aside, |xs| xs[at]), rows))
        };
        let spreads = placed().enumerate().filter(|(at, _)| unit(*at) > 0.0).filter_map(|(at, (x, rows))| {
            spread(rows, |row| Some(figure(row)? / unit(at))).map(|[mean, least, greatest]| Spread {
                x,
                mean,
                least,
                greatest,
            })
        });
        let spreads: Vec<Spread> = spreads.collect();
        means.extend(spreads.iter().map(|spread| spread.mean));
        series.push(Series::new(label, colour, Marks::Trend { spreads, is_joined: layout.numbers.is_some() }));
        let failed: Vec<f64> =
            placed().filter(|(_, rows)| rows.iter().any(|row| !row.passed)).map(|(x, _)| x).collect();
        if !failed.is_empty() {
            series.push(Series::new(format!("{label} hung or failed").trim(), colour, Marks::Failures(failed)));
        }
    }
    let scale = match Scale::suiting(means.iter().copied(), Scale::Linear) {
        _ if ["retry_rate", "fairness"].contains(&stem) => Scale::Linear,
        _ if stem == "speedup" && means.iter().any(|&mean| mean > 8.0) => Scale::Doubling,
        scale if stem == "speedup" => scale,
        Scale::Log if means.iter().any(|&mean| mean < 1.0) => Scale::LogFromZero,
        scale => scale,
    };
    Panel::new([x_axis(layout), Axis::new(y_label, scale)], series)
}

fn heat_map(layout: &Layout<'_>, facet: &Facet<'_>) -> Panel {
    let rates =
        || facet.series.values().flatten().filter_map(|rows| throughput(rows)).filter(|&rate| rate > 0.0).map(f64::ln);
    let (least, greatest) = (rates().fold(f64::MAX, f64::min), rates().fold(f64::MIN, f64::max));
    let mut cells = Vec::new();
    for (y, points) in facet.series.values().enumerate() {
        cells.extend(points.iter().enumerate().map(|(x, rows)| {
            let heat = throughput(rows)
                .filter(|_| rows.iter().all(|row| row.passed))
                .map(|rate| (rate.ln() - least) / (greatest - least).max(0.1));
            Cell { at: (x as f64, y as f64), heat, text: throughput_text(rows) }
        }));
    }
    let names = facet.series.keys().map(|label| {
        label.trim_start_matches(&format!("{}=", layout.series_label.trim_start_matches("gpu."))).to_owned()
    });
    let axes =
        [Axis::of_names(&layout.x_label, layout.xs.clone()), Axis::of_names(&layout.series_label, names.collect())];
    Panel::new(axes, vec![Series::new("", 0, Marks::Cells(cells))])
}

/// The series at the last x; or, if there is only one, that series at each x.
fn distributions(layout: &Layout<'_>, facet: &Facet<'_>) -> (String, Panel) {
    let at_x = |x: &String| format!("{}={x}", layout.x_label);
    let (detail, curves): (String, Vec<(String, &Vec<&Row>)>) = match facet.series.first() {
        Some((_, points)) if facet.series.len() == 1 => {
            (String::new(), layout.xs.iter().map(at_x).zip(points).collect())
        }
        _ => {
            let curves = facet.series.iter().filter_map(|(label, points)| Some((label.clone(), points.last()?)));
            (layout.xs.last().map(at_x).unwrap_or_default(), curves.collect())
        }
    };
    let latencies = curves.iter().enumerate().step_by(curves.len().div_ceil(MOST_CURVES).max(1)).filter_map(
        |(colour, (label, rows))| {
            Some((
                colour,
                label,
                &rows.iter().find(|row| row.passed && row.figures.latency.count() > 0)?.figures.latency,
            ))
        },
    );
    let scale = Scale::suiting(
        latencies.clone().flat_map(|(.., latency)| [latency.min as f64, latency.max as f64]),
        Scale::Linear,
    );
    let series =
        latencies.map(|(colour, label, latency)| Series::new(label, colour, percentile_curve(latency))).collect();
    (
        detail,
        Panel::new([Axis::new("Percentile", Scale::Percentile), Axis::new("Latency (core cycles)", scale)], series),
    )
}
