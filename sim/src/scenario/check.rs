//! A `[[check]]`: what some words of a buffer must hold at the end.

use std::collections::HashMap;

use super::values;
use crate::error::Result;
use crate::figures::count;
use crate::input::{Field, Number};
use crate::kernel::Place;
use crate::sm5::NumberType;
use crate::workload::{Buffer, Workload};

const TESTS: [&str; 6] = ["equals", "all", "sum", "distinct", "permutation", "counter"];
const RANGE_KEYS: [&str; 8] = ["buffer", "at", "words", "stride", "ignore", "start", "type", "tolerance"];

#[derive(Debug, Clone)]
pub struct Check {
    pub place: Place,
    name: String,
    pub buffer: usize,
    /// These three count values of its type.
    at: u32,
    count: u32,
    stride: u32,
    /// These values are left out, as a table's empty slots should be.
    ignored: Option<u64>,
    test: Test,
    ty: NumberType,
    /// How far a float may be from what is wanted. With none, it must have the same bits.
    tolerance: Option<f64>,
}

/// Values are held as their bits.
#[derive(Debug, Clone)]
enum Test {
    Equals(Vec<u64>),
    All(u64),
    Sum(Number),
    /// No value repeats; and if a number is given, there are that many.
    Distinct(Option<u64>),
    /// The values are `start`, `start + 1` and so on, in some order.
    Permutation {
        start: u64,
    },
    Counter(u32),
}

impl Check {
    pub fn read(field: &Field<'_>, workload: &Workload) -> Result<Self> {
        let table = field.table_of(&[&RANGE_KEYS[..], &TESTS].concat())?;
        let named = table.require("buffer")?;
        let name = named.text()?;
        let buffer = workload.buffer_named(name).map_err(|error| named.node.place(error))?;
        let tests: Vec<_> = TESTS.into_iter().filter_map(|key| Some((key, table.get(key)?))).collect();
        let [(kind, value)] = &tests[..] else {
            let error = field.error(format!("a check has one test, and this has {}", tests.len()));
            return Err(error.help(format!("give one of {}", TESTS.join(", "))));
        };
        let must_be_true = || match value.boolean()? {
            true => Ok(()),
            false => Err(value.refuse("false").help("write true, or remove the check")),
        };
        let stated = values::type_in(&table)?.or(workload.buffers[buffer].ty);
        let bits = |field: &Field<'_>| values::bits(field, stated);
        let test = match *kind {
            "equals" => Test::Equals(value.items().iter().map(bits).collect::<Result<_>>()?),
            "all" => Test::All(bits(value)?),
            "sum" if stated.is_some_and(NumberType::is_float) => Test::Sum(value.number()?),
            "sum" => Test::Sum(Number::Integer(value.integer(-(1 << 96)..=1 << 96)?)),
            "distinct" if value.boolean().is_ok() => must_be_true().map(|()| Test::Distinct(None))?,
            "distinct" => Test::Distinct(Some(value.integer(0..=u64::MAX)?)),
            "permutation" => must_be_true()
                .and(table.read("start", bits))
                .map(|start| Test::Permutation { start: start.unwrap_or(0) })?,
            _ => Test::Counter(value.word()?),
        };
        let has_floats = value.items().iter().any(|item| matches!(item.number(), Ok(Number::Float(_))));
        let ty = stated.unwrap_or(match test {
            Test::Equals(_) | Test::All(_) if has_floats => NumberType::Float,
            Test::Sum(sum) if sum.real() < 0.0 => NumberType::Int,
            _ => NumberType::Uint,
        });
        if let Some(tolerance) = table.get("tolerance").filter(|_| !ty.is_float()) {
            return Err(tolerance.error("only floats have a tolerance").help("give `type = \"float\"`"));
        }

        let size = (4 * u64::from(workload.buffers[buffer].words) / u64::from(ty.bytes())) as u32;
        let at = table.read("at", |at| at.integer(0..=u32::MAX))?.unwrap_or(0);
        let stride = table.read("stride", |stride| stride.integer(1..=u32::MAX))?.unwrap_or(1);
        let available = size.saturating_sub(at).div_ceil(stride);
        let words = match (&test, table.get("words")) {
            (Test::Equals(_), Some(words)) => {
                return Err(words
                    .error("`equals` checks as many words as it lists")
                    .help("for one value in many words, use `all`"));
            }
            (Test::Equals(wanted), None) => wanted.len() as u32,
            (_, Some(words)) => words.integer(0..=u32::MAX)?,
            (_, None) => available,
        };
        if words > available || at > size {
            let error =
                field.error(format!("the check reaches past the end of `{name}`, which has {size} {}", noun(ty)));
            return Err(error.help("`at` counts from 0; lower it, or make the buffer larger"));
        }
        let place = Place::in_source(value.node.source(), value.node.line());
        Ok(Self {
            place,
            name: name.to_owned(),
            buffer,
            at,
            count: words,
            stride,
            ignored: table.read("ignore", bits)?,
            test,
            ty,
            tolerance: table.read("tolerance", |tolerance| tolerance.real(0.0..=f64::MAX))?,
        })
    }

    /// What holds, or else what is wrong.
    pub fn evaluate(&self, buffer: &Buffer) -> Result<String, String> {
        let (name, ty, offset) = (&self.name, self.ty, u64::from(self.at) * u64::from(self.ty.bytes()));
        let from_the_first = ty.values(buffer.words_from((offset / 4) as u32)).skip((offset % 4 / 2) as usize);
        let all = (u64::from(self.at)..).zip(from_the_first).step_by(self.stride as usize).take(self.count as usize);
        let mut values = all.filter(|&(_, value)| Some(value) != self.ignored);
        let range = match self.count {
            1 => format!("{name}[{}]", self.at),
            several => format!("the {} {} from {name}[{}]", count(several.into()), noun(ty), self.at),
        };
        let is_wrong = |value: u64, wanted: u64| value != wanted && !self.is_near(ty.number(value), ty.number(wanted));
        let differs =
            |at: u64, value: u64, wanted: u64| format!("{name}[{at}] is {}, not {}", ty.show(value), ty.show(wanted));
        match &self.test {
            Test::Equals(wanted) => {
                match (values.zip(wanted).find(|&((_, value), &wanted)| is_wrong(value, wanted)), &wanted[..]) {
                    (Some(((at, value), &wanted)), _) => Err(differs(at, value, wanted)),
                    (None, &[only]) => Ok(format!("{range} is {}", ty.show(only))),
                    (None, _) => Ok(format!("{range} are as listed")),
                }
            }
            &Test::All(wanted) => match values.find(|&(_, value)| is_wrong(value, wanted)) {
                Some((at, value)) => Err(differs(at, value, wanted)),
                None => Ok(format!("{range} {} {}", if self.count == 1 { "is" } else { "are all" }, ty.show(wanted))),
            },
            &Test::Sum(wanted) => {
                let sum = values.fold(ty.number(0), |sum, (_, value)| match (sum, ty.number(value)) {
                    (Number::Integer(a), Number::Integer(b)) => Number::Integer(a + b),
                    (a, b) => Number::Float(a.real() + b.real()),
                });
                match sum == wanted || (ty.is_float() && sum.real() == wanted.real()) || self.is_near(sum, wanted) {
                    true => Ok(format!("the sum of {range} is {wanted}")),
                    false => Err(format!("the sum of {range} is {sum}, not {wanted}")),
                }
            }
            &Test::Distinct(wanted) => match (self.first_places(values)?.len() as u64, wanted) {
                (found, Some(wanted)) if found != wanted => Err(format!("{range} hold {found} values, not {wanted}")),
                _ => Ok(format!("{range} are distinct")),
            },
            &Test::Permutation { start } => {
                let (places, start) = (self.first_places(values)?, ty.number(start).whole().unwrap_or(0));
                let mut wanted = (start..start + places.len() as i128).map(|number| ty.bits(Number::Integer(number)));
                match wanted.find(|value| !places.contains_key(value)) {
                    Some(missing) => Err(format!("{range} lack {}", ty.show(missing))),
                    None => Ok(format!("{range} are a permutation")),
                }
            }
            &Test::Counter(wanted) => match [buffer.counter(), wanted].map(|count| NumberType::Uint.show(count.into()))
            {
                [counter, wanted] if counter == wanted => Ok(format!("the counter of {name} is {wanted}")),
                [counter, wanted] => Err(format!("the counter of {name} is {counter}, not {wanted}")),
            },
        }
    }

    fn is_near(&self, value: Number, wanted: Number) -> bool {
        self.tolerance.is_some_and(|tolerance| (value.real() - wanted.real()).abs() <= tolerance)
    }

    /// Where each value stands, if none repeats.
    fn first_places(&self, values: impl Iterator<Item = (u64, u64)>) -> Result<HashMap<u64, u64>, String> {
        let (mut places, name) = (HashMap::new(), &self.name);
        for (at, value) in values {
            if let Some(first) = places.insert(value, at) {
                return Err(format!("{name}[{first}] and {name}[{at}] are both {}", self.ty.show(value)));
            }
        }
        Ok(places)
    }
}

fn noun(ty: NumberType) -> &'static str {
    if ty.bytes() == 4 { "words" } else { "values" }
}
