//! Axes: their scales, their ranges and their ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::figures::{count, with_prefix};

/// Data whose greatest value is this many times their least get a logarithmic axis.
const WIDE_SPREAD: f64 = 40.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// From zero.
    Linear,
    /// Just wide enough for the data, with ticks on whole numbers only.
    Whole,
    Log,
    /// Logarithmic, with ticks on powers of two.
    Doubling,
    /// The positions 0, 1, 2 and so on stand for the axis's names.
    Names,
    /// Logarithmic in `1 + value`, so that it has a place for zero.
    LogFromZero,
    /// A share from 0 to 1, with equal room for each further nine.
    Percentile,
}

impl Scale {
    /// Logarithmic if the positive values are widely spread, and otherwise `narrow`.
    pub fn suiting(values: impl IntoIterator<Item = f64>, narrow: Self) -> Self {
        let (least, greatest) = extremes(values.into_iter().filter(|&value| value > 0.0));
        if greatest > WIDE_SPREAD * least { Self::Log } else { narrow }
    }

    /// The value's place along the axis.
    pub fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear | Self::Whole | Self::Names => value,
            Self::Log | Self::Doubling => value.log10(),
            Self::LogFromZero => (1.0 + value).log10(),
            Self::Percentile => -(1.0 - value).log10(),
        }
    }
}

pub struct Axis {
    /// With its unit.
    pub label: String,
    pub scale: Scale,
    names: Vec<String>,
}

/// An axis fitted to its data.
#[derive(Clone)]
pub struct Fitted {
    pub label: String,
    scale: Scale,
    pub range: Range<f64>,
    ticks: Vec<f64>,
    names: Vec<String>,
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, greatest), value| (least.min(value), greatest.max(value)))
}

impl Axis {
    pub fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, names: Vec::new() }
    }

    pub fn of_names(label: impl Into<String>, names: Vec<String>) -> Self {
        Self { names, ..Self::new(label, Scale::Names) }
    }

    /// `margin` is the room to leave beyond the data, as a share of the axis. `name_room` is the characters that
    /// all its names together have room for.
    pub fn fit(&self, values: impl Iterator<Item = f64>, margin: f64, most_ticks: usize, name_room: usize) -> Fitted {
        let scale = self.scale;
        let (least, greatest) = match extremes(values.filter(|&value| scale.position(value).is_finite())) {
            (least, greatest) if least <= greatest => (least, greatest),
            _ => (1.0, 1.0),
        };
        let range = match scale {
            Scale::Linear => 0.0..if greatest > 0.0 { greatest * (1.0 + margin) } else { 1.0 },
            Scale::Whole if least < greatest => least..greatest,
            Scale::Whole => least - 1.0..greatest + 1.0,
            Scale::Names => -0.5..self.names.len() as f64 - 0.5,
            Scale::Log | Scale::Doubling => {
                let room = (greatest / least).max(4.0).powf(margin.max(0.02));
                least / room..greatest * room
            }
            Scale::LogFromZero => least.min(0.0)..(1.0 + greatest.max(1.0)).powf(1.0 + margin) - 1.0,
            Scale::Percentile => 0.0..greatest.max(0.9),
        };
        let mut ticks = match scale {
            Scale::Linear => even_ticks(&range, most_ticks, 0.0),
            Scale::Whole => even_ticks(&range, most_ticks, 1.0),
            Scale::Names => (0..self.names.len())
                .step_by(self.names.len().div_ceil(2 * most_ticks).max(1))
                .map(|at| at as f64)
                .collect(),
            Scale::Doubling => {
                let powers = range.start.log2().ceil() as i32..range.end.log2().floor() as i32 + 1;
                powers
                    .clone()
                    .step_by(powers.len().div_ceil(most_ticks + 4).max(1))
                    .map(|power| 2f64.powi(power))
                    .collect()
            }
            Scale::Log => log_ticks(&range, most_ticks),
            Scale::LogFromZero => [vec![0.0], log_ticks(&(1.0..range.end), most_ticks)].concat(),
            Scale::Percentile => [0.0, 0.5].into_iter().chain((1..10).map(|nines| 1.0 - 0.1f64.powi(nines))).collect(),
        };
        ticks.retain(|tick| (range.start - 1e-12..=range.end + 1e-12).contains(tick));
        let suffix =
            if matches!(scale, Scale::Log | Scale::Doubling | Scale::LogFromZero) { ", log scale" } else { "" };
        let room = name_room / ticks.len().max(1);
        let shortened = |name: &String| match name.chars().count() > room {
            true => name.chars().take(room.saturating_sub(1)).chain(['…']).collect(),
            false => name.clone(),
        };
        Fitted {
            label: format!("{}{suffix}", self.label),
            scale,
            range,
            ticks,
            names: self.names.iter().map(shortened).collect(),
        }
    }
}

/// Steps of 1, 2 or 5 times a power of ten.
fn even_ticks(range: &Range<f64>, most: usize, least_step: f64) -> Vec<f64> {
    let rough = ((range.end - range.start) / most as f64).max(least_step);
    let power = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= rough).unwrap_or(10.0 * power);
    ((range.start / step).ceil() as i64..=(range.end / step).floor() as i64).map(|index| index as f64 * step).collect()
}

fn log_ticks(range: &Range<f64>, most: usize) -> Vec<f64> {
    let decades = range.start.log10().floor() as i32..=range.end.log10().ceil() as i32;
    let multiples = |factors: &[f64]| -> Vec<f64> {
        let all = decades.clone().flat_map(|decade| factors.iter().map(move |factor| factor * 10f64.powi(decade)));
        all.filter(|tick| (range.start..=range.end).contains(tick)).collect()
    };
    match multiples(&[1.0, 2.0, 5.0]) {
        ticks if ticks.len() < 3 => even_ticks(range, most.min(5), 0.0),
        ticks if ticks.len() <= most + 2 => ticks,
        _ => {
            let ticks = multiples(&[1.0]);
            ticks.iter().copied().step_by(ticks.len().div_ceil(most + 2)).collect()
        }
    }
}

impl Ranged for Fitted {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let [start, end, here] = [self.range.start, self.range.end, *value].map(|value| self.scale.position(value));
        let along = ((here - start) / (end - start)).clamp(0.0, 1.0);
        first + (along * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Fitted {
    fn format_ext(&self, &value: &f64) -> String {
        let plain = |value: f64| format!("{value:.7}").trim_end_matches('0').trim_end_matches('.').to_owned();
        match (self.scale, with_prefix(value)) {
            (Scale::Percentile, _) => format!("{}%", plain(100.0 * value)),
            (Scale::Names, _) => self.names.get(value as usize).cloned().unwrap_or_default(),
            _ if value < 1000.0 => plain(value),
            (Scale::Doubling, _) => count(value.round() as u64),
            _ if self.range.end < 10_000.0 || (self.scale == Scale::Whole && self.range.end < 1e6) => {
                count(value.round() as u64)
            }
            (_, (scaled, prefix)) => format!("{} {prefix}", plain(scaled)),
        }
    }
}
