//! Arranges a sweep's rows for charts and tables: along an x axis, in series, and in sets of charts.

use indexmap::{IndexMap, IndexSet};

use super::{Row, SweepResult};

/// With more lines than this, the further keys get charts of their own.
const MOST_SERIES: usize = 8;

pub struct Layout<'a> {
    pub x_label: String,
    /// The values along the x axis: as they are written, and as numbers if they all are.
    pub xs: Vec<String>,
    pub numbers: Option<Vec<f64>>,
    pub series_label: String,
    pub facets: Vec<Facet<'a>>,
}

/// The rows that share a set of charts.
pub struct Facet<'a> {
    pub label: String,
    /// For each series, at each x, the rows of all seeds.
    pub series: IndexMap<String, Vec<Vec<&'a Row>>>,
}

impl Facet<'_> {
    pub fn titled(&self, title: &str) -> String {
        if self.label.is_empty() { title.to_owned() } else { format!("{title} ({})", self.label) }
    }
}

impl<'a> Layout<'a> {
    pub fn of(result: &'a SweepResult) -> Self {
        let (rows, plot) = (&result.rows, &result.plot);
        let values = |key: &str| rows.iter().map(|row| row.text(key)).collect::<IndexSet<_>>();
        let is_numeric = |key: &str| values(key).iter().all(|value| value.parse().is_ok_and(f64::is_finite));
        let varied = || result.keys.iter().filter(|key| *key != "seed" && values(key).len() > 1);
        let longest = varied()
            .filter(|key| !plot.series.contains(key))
            .rev()
            .max_by_key(|key| (is_numeric(key), values(key).len()));
        // A parameter on the x axis stands for the swept key that it follows from.
        let settles = |key: &&String, x: &str| {
            values(x).len() > 1
                && rows.iter().map(|row| (row.text(key), row.text(x))).collect::<IndexSet<_>>().len()
                    == values(key).len()
        };
        let source = plot.x.as_ref().and_then(|x| varied().find(|key| settles(key, x)));
        let along =
            result.keys.iter().find(|key| plot.x.as_ref() == Some(key)).or(source).or(longest).or(result.keys.last());
        let x_label =
            plot.x.as_ref().filter(|x| along.is_none() || values(x).len() > 1).or(along).cloned().unwrap_or_default();

        let mut others: Vec<&String> =
            varied().chain(plot.series.iter().filter(|key| *key == "seed")).filter(|key| Some(*key) != along).collect();
        others.sort_by_key(|key| (!plot.series.contains(key), !["scenario", "shader"].contains(&key.as_str())));
        let fits =
            |count: &usize| others[..*count].iter().map(|key| values(key).len()).product::<usize>() <= MOST_SERIES;
        let in_series = match others.iter().filter(|key| plot.series.contains(key)).count() {
            0 => (1..=others.len()).rfind(fits).unwrap_or(others.len().min(1)),
            chosen => chosen,
        };
        let (series_keys, facet_keys) = others.split_at(in_series);

        let mut xs = values(&x_label);
        let number = |text: &String| text.parse::<f64>().unwrap_or_default();
        if is_numeric(&x_label) {
            xs.sort_by(|a, b| number(a).total_cmp(&number(b)));
        }
        let mut facets: IndexMap<String, IndexMap<String, Vec<Vec<&Row>>>> = IndexMap::new();
        for row in rows {
            let series = facets
                .entry(row.label(facet_keys.iter().copied()))
                .or_default()
                .entry(row.label(series_keys.iter().copied()));
            series.or_insert_with(|| vec![Vec::new(); xs.len()])[xs.get_index_of(&row.text(&x_label)).unwrap_or(0)]
                .push(row);
        }
        Self {
            numbers: is_numeric(&x_label).then(|| xs.iter().map(number).collect()),
            xs: xs.into_iter().collect(),
            x_label,
            series_label: series_keys.iter().map(|key| key.as_str()).collect::<Vec<_>>().join(", "),
            facets: facets.into_iter().map(|(label, series)| Facet { label, series }).collect(),
        }
    }
}

/// The mean, least and greatest of a figure over the seeds that passed.
pub fn spread(rows: &[&Row], figure: impl Fn(&Row) -> Option<f64>) -> Option<[f64; 3]> {
    let values: Vec<f64> = rows.iter().filter(|row| row.passed).filter_map(|row| figure(row)).collect();
    let (least, greatest) = (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
    Some([values.iter().sum::<f64>() / values.len() as f64, least, greatest])
}

pub fn throughput(rows: &[&Row]) -> Option<f64> {
    spread(rows, |row| Some(row.figures.per_second)).map(|[mean, ..]| mean)
}

/// What stands in a table for a point: its throughput, or how it failed.
pub fn throughput_text(rows: &[&Row]) -> String {
    match (rows.iter().find(|row| !row.passed), throughput(rows)) {
        (None, mean) => mean.map_or_else(|| "-".to_owned(), |mean| crate::figures::quantity(mean, "/s")),
        (Some(failed), _) if failed.outcome == "completed" => "failed".to_owned(),
        (Some(failed), _) => failed.outcome.clone(),
    }
}
