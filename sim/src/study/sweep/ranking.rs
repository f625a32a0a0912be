//! Says who wins where, and where the ranking flips.

use super::layout::{Facet, Layout, throughput, throughput_text};
use crate::figures::{brief, quantity};
use crate::output::Table;

/// A lead smaller than this is a tie.
const TIE: f64 = 1.02;

pub fn throughputs(layout: &Layout<'_>, facet: &Facet<'_>) -> Table {
    let name = |label: &String| if label.is_empty() { "throughput".to_owned() } else { label.clone() };
    // The longer side runs down the page.
    if facet.series.len() > 4 && layout.xs.len() <= 8 {
        let header: Vec<String> = [layout.x_label.clone()].into_iter().chain(layout.xs.iter().cloned()).collect();
        let rows = facet.series.iter().map(|(label, points)| {
            [name(label)].into_iter().chain(points.iter().map(|rows| throughput_text(rows))).collect()
        });
        return Table::new(&header, 1, rows);
    }
    let header: Vec<String> = [layout.x_label.clone()].into_iter().chain(facet.series.keys().map(name)).collect();
    let row = |(at, x): (usize, &String)| {
        [x.clone()].into_iter().chain(facet.series.values().map(|points| throughput_text(&points[at]))).collect()
    };
    Table::new(&header, 1, layout.xs.iter().enumerate().map(row))
}

/// The fastest series at one x, with those that tie with it, and its lead over the rest.
struct Standing<'a> {
    x: &'a str,
    best: f64,
    winners: Vec<&'a str>,
    lead: Option<f64>,
}

fn standings<'a>(layout: &'a Layout<'_>, facet: &'a Facet<'_>) -> Vec<Standing<'a>> {
    let standing = |(at, x): (usize, &'a String)| {
        let rates =
            || facet.series.iter().filter_map(move |(label, points)| Some((label.as_str(), throughput(&points[at])?)));
        let best = rates().map(|rate| rate.1).reduce(f64::max)?;
        let winners = rates().filter(|rate| rate.1 * TIE >= best).map(|rate| rate.0).collect();
        let next = rates().map(|rate| rate.1).filter(|rate| rate * TIE < best && *rate > 0.0).reduce(f64::max);
        Some(Standing { x, best, winners, lead: next.map(|next| best / next) })
    };
    // A series wins nothing where no other was run.
    let is_contested = |&(at, _): &(usize, &String)| {
        facet.series.values().filter(|points| !points[at].is_empty()).count() >= facet.series.len().min(2)
    };
    layout.xs.iter().enumerate().filter(is_contested).filter_map(standing).collect()
}

pub fn verdicts(layout: &Layout<'_>, facet: &Facet<'_>) -> Vec<String> {
    let (standings, key) = (standings(layout, facet), &layout.x_label);
    let prefix = if facet.label.is_empty() { String::new() } else { format!("{}: ", facet.label) };
    if facet.series.len() == 1 {
        let peak = standings.iter().rev().max_by(|a, b| a.best.total_cmp(&b.best)).filter(|_| standings.len() > 1);
        return peak
            .map(|peak| format!("{prefix}Throughput peaks at {} with {key} = {}.", quantity(peak.best, "/s"), peak.x))
            .into_iter()
            .collect();
    }
    let stretches: Vec<&[Standing<'_>]> = standings.chunk_by(|a, b| a.winners == b.winners).collect();
    let describe = |stretch: &&[Standing<'_>]| {
        let (first, last) = (&stretch[0], &stretch[stretch.len() - 1]);
        let place = match layout.numbers {
            Some(_) if stretch.len() > 1 => format!("from {} to {}", first.x, last.x),
            _ => format!("= {}", stretch.iter().map(|standing| standing.x).collect::<Vec<_>>().join(", ")),
        };
        let who = match &first.winners[..] {
            [only] => format!("{only} wins"),
            all if all.len() == facet.series.len() => "all tie".to_owned(),
            several => format!("{} tie", several.join(" and ")),
        };
        let lead = stretch.iter().filter_map(|standing| standing.lead).reduce(f64::max);
        let most = if stretch.len() > 1 { "up to " } else { "" };
        format!(
            "{prefix}With {key} {place}, {who}{}.",
            lead.map_or_else(String::new, |lead| format!(", at {most}{} times the next", brief(lead)))
        )
    };
    // It flips where none who led is still in the lead.
    let flips =
        standings.windows(2).filter(|pair| !pair[0].winners.iter().any(|winner| pair[1].winners.contains(winner)));
    let flips: Vec<String> = flips.map(|pair| format!("between {} and {}", pair[0].x, pair[1].x)).collect();
    let ending = match &flips[..] {
        [] => format!("{prefix}The ranking does not flip at the top."),
        _ => format!("{prefix}The ranking flips {}.", flips.join(", and ")),
    };
    stretches.iter().map(describe).chain((standings.len() > 1).then_some(ending)).collect()
}
