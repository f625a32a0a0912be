//! A `[[check]]`: what some words of a buffer must hold at the end.

use std::collections::HashMap;

use crate::error::Result;
use crate::figures::{self, count};
use crate::input::{Field, Number};
use crate::kernel::Place;
use crate::workload::{Buffer, Workload};

const TESTS: [&str; 6] = ["equals", "all", "sum", "distinct", "permutation", "counter"];
const RANGE_KEYS: [&str; 6] = ["buffer", "at", "words", "stride", "ignore", "start"];

#[derive(Debug, Clone)]
pub struct Check {
    pub place: Place,
    name: String,
    pub buffer: usize,
    at: u32,
    words: u32,
    stride: u32,
    /// Words with this value are left out, as a table's empty slots should be.
    ignored: Option<u32>,
    test: Test,
    /// Its values are written as floats, and so are shown as floats.
    is_float: bool,
}

#[derive(Debug, Clone)]
enum Test {
    Equals(Vec<u32>),
    All(u32),
    Sum(i128),
    /// No word repeats; and if a number is given, there are that many.
    Distinct(Option<u64>),
    /// The words are `start`, `start + 1` and so on, in some order.
    Permutation {
        start: u32,
    },
    Counter(u32),
}

impl Check {
    pub fn read(field: &Field<'_>, workload: &Workload) -> Result<Self> {
        let table = field.table_of(&[RANGE_KEYS, TESTS].concat())?;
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
        let test = match *kind {
            "equals" => Test::Equals(value.words()?),
            "all" => Test::All(value.word()?),
            "sum" => Test::Sum(value.integer(i128::from(i64::MIN)..=u64::MAX.into())?),
            "distinct" if value.boolean().is_ok() => must_be_true().map(|()| Test::Distinct(None))?,
            "distinct" => Test::Distinct(Some(value.integer(0..=u64::MAX)?)),
            "permutation" => must_be_true()
                .and(table.read("start", Field::word))
                .map(|start| Test::Permutation { start: start.unwrap_or(0) })?,
            _ => Test::Counter(value.word()?),
        };

        let size = workload.buffers[buffer].words;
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
            let error = field.error(format!("the check reaches past the end of `{name}`, which has {size} words"));
            return Err(error.help("`at` counts words from 0; lower it, or make the buffer larger"));
        }
        let place = Place::in_source(value.node.source(), value.node.line());
        Ok(Self {
            place,
            is_float: value.items().iter().any(|item| matches!(item.number(), Ok(Number::Float(_))))
                && ["equals", "all"].contains(kind),
            name: name.to_owned(),
            buffer,
            at,
            words,
            stride,
            ignored: table.read("ignore", Field::word)?,
            test,
        })
    }

    /// What holds, or else what is wrong.
    pub fn evaluate(&self, buffer: &Buffer) -> Result<String, String> {
        let (name, shown) = (&self.name, |value| figures::word(value, self.is_float));
        let all = (u64::from(self.at)..)
            .zip(buffer.words_from(self.at))
            .step_by(self.stride as usize)
            .take(self.words as usize);
        let mut words = all.filter(|&(_, word)| Some(word) != self.ignored);
        let range = match self.words {
            1 => format!("{name}[{}]", self.at),
            words => format!("the {} words from {name}[{}]", count(words.into()), self.at),
        };
        let differs =
            |at: u64, word: u32, wanted: u32| format!("{name}[{at}] is {}, not {}", shown(word), shown(wanted));
        match &self.test {
            Test::Equals(wanted) => {
                match (words.zip(wanted).find(|((_, word), wanted)| word != *wanted), &wanted[..]) {
                    (Some(((at, word), &wanted)), _) => Err(differs(at, word, wanted)),
                    (None, &[only]) => Ok(format!("{range} is {}", shown(only))),
                    (None, _) => Ok(format!("{range} are as listed")),
                }
            }
            &Test::All(wanted) => match words.find(|&(_, word)| word != wanted) {
                Some((at, word)) => Err(differs(at, word, wanted)),
                None => Ok(format!("{range} {} {}", if self.words == 1 { "is" } else { "are all" }, shown(wanted))),
            },
            &Test::Sum(wanted) => {
                let value = |word: u32| if wanted < 0 { i128::from(word as i32) } else { word.into() };
                match words.map(|(_, word)| value(word)).sum::<i128>() {
                    sum if sum == wanted => Ok(format!("the sum of {range} is {wanted}")),
                    sum => Err(format!("the sum of {range} is {sum}, not {wanted}")),
                }
            }
            &Test::Distinct(wanted) => match (self.first_places(words)?.len() as u64, wanted) {
                (found, Some(wanted)) if found != wanted => Err(format!("{range} hold {found} values, not {wanted}")),
                _ => Ok(format!("{range} are distinct")),
            },
            &Test::Permutation { start } => {
                let places = self.first_places(words)?;
                match (0..places.len() as u32)
                    .map(|step| start.wrapping_add(step))
                    .find(|word| !places.contains_key(word))
                {
                    Some(missing) => Err(format!("{range} lack {}", shown(missing))),
                    None => Ok(format!("{range} are a permutation")),
                }
            }
            &Test::Counter(wanted) => match buffer.counter() {
                counter if counter == wanted => Ok(format!("the counter of {name} is {}", shown(wanted))),
                counter => Err(format!("the counter of {name} is {}, not {}", shown(counter), shown(wanted))),
            },
        }
    }

    /// Where each value stands, if none repeats.
    fn first_places(&self, words: impl Iterator<Item = (u64, u32)>) -> Result<HashMap<u32, u64>, String> {
        let mut places = HashMap::new();
        for (at, word) in words {
            if let Some(first) = places.insert(word, at) {
                return Err(format!(
                    "{name}[{first}] and {name}[{at}] are both {}",
                    figures::word(word, false),
                    name = self.name
                ));
            }
        }
        Ok(places)
    }
}
