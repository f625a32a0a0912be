//! Reads a `[buffers.NAME]` table.

use rand_distr::Zipf;

use crate::error::Result;
use crate::input::{Field, File, Table, Value};
use crate::workload::{BufferSpec, Contents, Generator, MAX_WORDS};

const KEYS: &[&str] = &["words", "size", "components", "data", "file", "fill", "generate", "counter"];
const MAX_TEXTURE_SIDE: u32 = 16_384;

/// A buffer as the scenario gives it. A texture's size in words waits for the shader to say how wide a texel is.
#[derive(Clone)]
pub struct Given {
    pub spec: BufferSpec,
    pub components: Option<u32>,
}

pub fn read(name: &str, field: &Field<'_>, home: &File) -> Result<Given> {
    let table = field.table_of(KEYS)?;
    for [first, second] in [["words", "size"], ["data", "file"], ["fill", "generate"]] {
        if let (Some(_), Some(extra)) = (table.get(first), table.get(second)) {
            return Err(extra
                .error(format!("`{first}` and `{second}` cannot both be given"))
                .help("remove one of them"));
        }
    }
    let leading = match table.get("file") {
        Some(path) => file_words(&path, home)?,
        None => table.read("data", Field::words)?.unwrap_or_default(),
    };
    let extent = table.read("size", |size| size.extent(1..=MAX_TEXTURE_SIDE))?;
    let words = match table.get("words") {
        Some(words) => words.integer(0..=MAX_WORDS)?,
        None if extent.is_none() && table.get("data").or(table.get("file")).is_none() => {
            return Err(field
                .error(format!("the buffer `{name}` has no size"))
                .help("give `words`, `data`, `file` or `size`"));
        }
        None => leading.len() as u32,
    };
    let rest = match table.get("generate") {
        Some(generator) => generate(&generator)?,
        None => Generator::Fill(table.read("fill", Field::word)?.unwrap_or(0)),
    };
    let counter = table.read("counter", Field::word)?.unwrap_or(0);
    let spec = BufferSpec {
        name: name.to_owned(),
        words,
        extent,
        contents: Contents { leading: leading.into(), rest },
        counter,
    };
    Ok(Given { spec, components: table.read("components", |components| components.integer(1..=4))? })
}

fn file_words(path: &Field<'_>, home: &File) -> Result<Vec<u32>> {
    let bytes = home.neighbour(path.text()?).bytes().map_err(|error| path.node.place(error))?;
    match bytes.as_chunks() {
        (words, []) => Ok(words.iter().copied().map(u32::from_le_bytes).collect()),
        _ => Err(path
            .error(format!("the file has {} bytes, which is no whole number of words", bytes.len()))
            .help("it must hold 32-bit little-endian words and nothing else")),
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Sequence,
    Uniform,
    Zipf,
}

fn generate(field: &Field<'_>) -> Result<Generator> {
    const KINDS: [(&str, Kind); 3] = [("sequence", Kind::Sequence), ("uniform", Kind::Uniform), ("zipf", Kind::Zipf)];
    if matches!(field.node.value, Value::Text(_)) {
        return match field.choice(&KINDS)? {
            Kind::Sequence => Ok(Generator::Sequence { start: 0, step: 1 }),
            Kind::Uniform => Ok(Generator::Uniform { least: 0, span: u32::MAX }),
            Kind::Zipf => {
                Err(field.error("a Zipf distribution needs a range").help("write { kind = \"zipf\", max = 999 }"))
            }
        };
    }
    let table = field.table()?;
    let integer = |key, default| {
        Ok(table.read(key, |value| value.integer(i64::from(i32::MIN)..=u32::MAX.into()))?.unwrap_or(default))
    };
    let generator = match table.require("kind")?.choice(&KINDS)? {
        Kind::Sequence => Generator::Sequence { start: integer("start", 0)? as u32, step: integer("step", 1)? as u32 },
        Kind::Uniform => {
            let (least, span) = range(&table, integer("min", 0)?)?;
            Generator::Uniform { least, span }
        }
        Kind::Zipf => {
            let (least, span) = range(&table, integer("min", 0)?)?;
            let exponent = table.read("exponent", |exponent| exponent.real(0.0..=100.0))?.unwrap_or(1.0);
            let ranks = Zipf::new(f64::from(span) + 1.0, exponent).map_err(|cause| field.error(cause.to_string()))?;
            Generator::Zipf { least, ranks }
        }
    };
    table.finish().map(|()| generator)
}

/// The least value, and how far above it `max` lies.
fn range(table: &Table<'_>, least: i64) -> Result<(u32, u32)> {
    let most = table.require("max")?.integer(least..=i64::from(u32::MAX) + least.min(0))?;
    Ok((least as u32, (most - least) as u32))
}
