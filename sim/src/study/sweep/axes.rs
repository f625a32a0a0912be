//! Reads `[sweep]` and `[plot]`, and loads the scenario at each point.

use indexmap::IndexSet;

use super::store::Point;
use super::variant::{Variant, check_variants, is_scenario_key};
use super::{Plot, Row, SweepResult};
use crate::error::{Error, Result};
use crate::input::{Field, Node, Number, Value};
use crate::scenario::{Draft, KEYS, PASSED_ON, Scenario, ScenarioBuilder};

const MAX_POINTS: usize = 100_000;
const RANGE_KEYS: [&str; 4] = ["from", "to", "step", "factor"];
/// A study's own keys. It may also have those that it passes on.
const STUDY_KEYS: [&str; 4] = ["description", "sweep", "plot", "params"];

#[derive(Debug, Clone)]
pub struct Axes {
    pub name: String,
    description: String,
    builder: ScenarioBuilder,
    /// The scenario, or the study that names the scenarios.
    draft: Draft,
    axes: Vec<(String, Vec<Node>)>,
    plot: Plot,
}

impl Axes {
    pub fn read(builder: &ScenarioBuilder) -> Result<Self> {
        let draft = builder.draft()?;
        let params = draft.params()?.0;
        let keys = if draft.is_study() { [&STUDY_KEYS[..], &PASSED_ON].concat() } else { KEYS.to_vec() };
        let top = Field::new(&draft.tree, "", &params).table_of(&keys)?;
        let table = top.get("sweep").ok_or_else(|| {
            Error::new(format!("`{}` has no [sweep]", draft.file.name()))
                .help("add one with a line such as `GROUPS = [1, 2, 4]`, or give --set 'sweep.GROUPS=[1,2,4]'")
        })?;
        let mut axes = Vec::new();
        collect("", &table, &mut axes)?;
        axes.retain(|(key, _)| key == "scenario" || !builder.fixes(key));
        if axes
            .iter()
            .try_fold(1usize, |points, axis| points.checked_mul(axis.1.len()))
            .is_none_or(|points| points > MAX_POINTS)
        {
            return Err(table
                .error(format!("the sweep has more than {MAX_POINTS} points"))
                .help("use fewer values, or split it"));
        }
        let description = top.read("description", Field::text)?.unwrap_or_default().to_owned();
        let plot = top.read("plot", read_plot)?.unwrap_or_default();
        Ok(Self { name: draft.file.stem(), description, builder: builder.clone(), axes, plot, draft: draft.clone() })
    }

    pub fn points(&self) -> usize {
        self.axes.iter().map(|axis| axis.1.len()).product()
    }

    fn values_at(&self, point: usize) -> impl Iterator<Item = (&str, &Node)> {
        let mut below = self.points();
        self.axes.iter().map(move |(key, values)| {
            below /= values.len();
            (key.as_str(), &values[point / below % values.len()])
        })
    }

    pub fn load(&self, point: usize) -> Result<Scenario> {
        let mut draft = match self.values_at(point).find(|(key, _)| *key == "scenario") {
            Some((_, value)) => self.builder.member_of(&self.draft, value.get("name").unwrap_or(value))?,
            None => self.draft.clone(),
        };
        for (key, value) in self.values_at(point) {
            match Variant::read(key, value)? {
                Some(variant) => {
                    let mut free = variant.settings.into_iter().filter(|(key, _)| !self.builder.fixes(key));
                    free.try_for_each(|(key, value)| draft.apply(&key, value.clone()))?
                }
                None if key == "scenario" => {}
                None => draft.apply(key, value.clone())?,
            }
        }
        draft.load()
    }

    /// Sees that the keys which are swept or plotted mean something. `params` are those of all the points.
    pub fn check_names(&self, params: &IndexSet<String>) -> Result<()> {
        let mut swept = Vec::new();
        for (key, value) in self.axes.iter().flat_map(|(key, values)| values.iter().map(move |value| (key, value))) {
            swept.extend(
                Variant::read(key, value)?.map_or_else(|| vec![(key.clone(), value)], |variant| variant.settings),
            );
        }
        let swept = swept.iter().map(|(key, node)| (key.as_str(), *node));
        let given = self.draft.tree.get("params").into_iter().flat_map(Node::entries);
        let is_known = |key: &str| is_scenario_key(key) || params.contains(key) || self.draft.has_constant(key);
        if let Some((key, node)) = swept.chain(given).find(|(key, _)| !is_known(key)) {
            return Err(node.place_on_key(
                Error::new(format!("no scenario of the study has a parameter `{key}`")).suggest(key, params),
            ));
        }
        let keys: Vec<String> = self.axes.iter().map(|axis| axis.0.clone()).collect();
        let fixed = |key: &String| self.builder.fixes(key);
        let plot = Plot {
            x: self.plot.x.clone().filter(|x| !fixed(x)),
            series: self.plot.series.iter().filter(|key| !fixed(key)).cloned().collect(),
            ..Plot::default()
        };
        plot.check(&keys, params)
            .map_err(|error| self.draft.tree.get("plot").map_or(error.clone(), |node| node.place(error)))
    }

    pub fn result(&self, points: Vec<Point>) -> SweepResult {
        let row = |(index, point): (usize, Point)| {
            let values = self.values_at(index).map(|(key, node)| {
                let name = Variant::read(key, node).ok().flatten().map(|variant| variant.name.into());
                (key.to_owned(), name.unwrap_or_else(|| node.to_json()))
            });
            Row::new(values.collect(), point, self.plot.operation.as_deref())
        };
        SweepResult {
            format: crate::report::FORMAT,
            name: self.name.clone(),
            description: self.description.clone(),
            keys: self.axes.iter().map(|axis| axis.0.clone()).collect(),
            plot: self.plot.clone(),
            rows: points.into_iter().enumerate().map(row).collect(),
        }
    }
}

/// `gpu.l2.slices = [...]` without quotes makes nested tables, which are taken apart here.
fn collect(prefix: &str, table: &Field<'_>, axes: &mut Vec<(String, Vec<Node>)>) -> Result<()> {
    for (key, field) in table.table()?.entries() {
        let key = format!("{prefix}{key}");
        let values = match &field.node.value {
            Value::Table(entries) if entries.keys().any(|name| RANGE_KEYS[..2].contains(&name.as_str())) => {
                range(&field)?
            }
            Value::Table(_) => {
                collect(&format!("{key}."), &field, axes)?;
                continue;
            }
            _ => field.items().iter().map(|item| field.node.with_key_of(item.node)).collect(),
        };
        if values.is_empty() {
            return Err(field.error(format!("`{key}` has no values")).help("give at least one"));
        }
        check_variants(&key, &values)?;
        match axes.iter_mut().find(|axis| axis.0 == key) {
            Some(axis) => axis.1 = values,
            None => axes.push((key, values)),
        }
    }
    Ok(())
}

/// `{ from = 1, to = 9, step = 2 }`, or `{ from = 1, to = 64, factor = 2 }`.
fn range(field: &Field<'_>) -> Result<Vec<Node>> {
    const LARGEST: f64 = 1e15;
    let table = field.table_of(&RANGE_KEYS)?;
    let (from, to) = (table.require("from")?, table.require("to")?.real(-LARGEST..=LARGEST)?);
    let (change, multiplies) = match (table.get("step"), table.get("factor")) {
        (Some(_), Some(factor)) => {
            return Err(factor.error("a range has a `step` or a `factor`, not both").help("remove one"));
        }
        (step, factor) => (step.or(factor.clone()), factor.is_some()),
    };
    let first = from.real(if multiplies { 1e-9 } else { -LARGEST }..=LARGEST)?;
    let by = change.as_ref().map_or(Ok(1.0), |change| change.real(if multiplies { 1.001 } else { 1e-9 }..=LARGEST))?;
    let is_whole = matches!(from.number()?, Number::Integer(_)) && by.fract() == 0.0;
    let nth = |n: i32| if multiplies { first * libm::pow(by, n.into()) } else { first + by * f64::from(n) };
    // Rounding to twelve digits keeps 0.1 + 0.2 at 0.3.
    let tidy = |value: f64| if is_whole { value } else { format!("{value:.11e}").parse().unwrap_or(value) };
    let number = |value: f64| if is_whole { Number::Integer(value as i128) } else { Number::Float(value) };
    let values = (0..=MAX_POINTS as i32).map(|n| tidy(nth(n))).take_while(|&value| value <= to);
    Ok(values.map(|value| field.node.with_value(Value::Number(number(value)))).collect())
}

fn read_plot(field: &Field<'_>) -> Result<Plot> {
    let table = field.table_of(&["x", "series", "operation", "speedup"])?;
    let text = |field: &Field<'_>| field.text().map(str::to_owned);
    let series = table.get("series").iter().flat_map(Field::items).map(|item| text(&item)).collect::<Result<_>>()?;
    let speedup = table.read("speedup", Field::boolean)?.unwrap_or(false);
    Ok(Plot { x: table.read("x", text)?, series, operation: table.read("operation", text)?, speedup })
}
