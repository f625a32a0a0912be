//! Reads a `[buffers.NAME]` table.

use rand_distr::Zipf;

use super::values;
use crate::error::Result;
use crate::input::{Field, File, Number, Table, Value};
use crate::sm5::NumberType;
use crate::workload::{BufferSpec, Contents, Generator, MAX_WORDS, Series};

const KEYS: &[&str] =
    &["words", "size", "components", "type", "data", "file", "fill", "generate", "counter", "heap", "binding", "set"];
const MAX_TEXTURE_SIDE: u32 = 16_384;

/// A buffer as the scenario gives it. A texture's size in words waits for the shader to say how wide a texel is.
#[derive(Clone)]
pub struct Given {
    pub spec: BufferSpec,
    pub components: Option<u32>,
    /// Its place in the descriptor heap.
    pub heap: Option<u32>,
    /// Its set and its binding, for Vulkan.
    pub binding: Option<[u32; 2]>,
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
    let ty = values::type_in(&table)?;
    let leading = match table.get("file") {
        Some(path) => file_words(&path, home)?,
        None => table.read("data", |data| values::words(data, ty))?.unwrap_or_default(),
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
    let rest = match (table.get("generate"), ty) {
        (Some(generator), _) => generate(&generator, ty)?,
        (None, Some(ty)) => {
            let value = table.read("fill", |fill| values::number(fill, ty))?.unwrap_or(Number::Integer(0));
            Generator::Values(ty, Series::Steps { start: value, step: Number::Integer(0) })
        }
        (None, None) => Generator::Fill(table.read("fill", Field::word)?.unwrap_or(0)),
    };
    let counter = table.read("counter", Field::word)?.unwrap_or(0);
    let spec = BufferSpec {
        name: name.to_owned(),
        words,
        extent,
        contents: Contents { leading: leading.into(), rest },
        counter,
        ty,
    };
    let index = |key| table.read(key, |index| index.integer(0..=u32::MAX - 1));
    let (heap, set) = (index("heap")?, index("set")?.unwrap_or(0));
    let binding = index("binding")?.map(|binding| [set, binding]);
    Ok(Given { spec, components: table.read("components", |components| components.integer(1..=4))?, heap, binding })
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

const KINDS: [(&str, Kind); 3] = [("sequence", Kind::Sequence), ("uniform", Kind::Uniform), ("zipf", Kind::Zipf)];

fn generate(field: &Field<'_>, ty: Option<NumberType>) -> Result<Generator> {
    let ty = ty.unwrap_or(NumberType::Uint);
    let series = match field.node.value {
        Value::Text(_) => match field.choice(&KINDS)? {
            Kind::Sequence => Series::Steps { start: Number::Integer(0), step: Number::Integer(1) },
            Kind::Uniform if ty.is_float() => Series::UniformReal { least: 0.0, most: 1.0 },
            Kind::Uniform => Series::Uniform { least: 0, span: *ty.range().end() as u64 },
            Kind::Zipf => {
                return Err(field
                    .error("a Zipf distribution needs a range")
                    .help("write { kind = \"zipf\", max = 999 }"));
            }
        },
        _ => series(field.table()?, ty)?,
    };
    Ok(Generator::Values(ty, series))
}

fn series(table: Table<'_>, ty: NumberType) -> Result<Series> {
    let number =
        |key, default| Ok(table.read(key, |value| values::number(value, ty))?.unwrap_or(Number::Integer(default)));
    let series = match table.require("kind")?.choice(&KINDS)? {
        Kind::Sequence => Series::Steps { start: number("start", 0)?, step: number("step", 1)? },
        Kind::Uniform if ty.is_float() => {
            let least = number("min", 0)?.real();
            Series::UniformReal { least, most: table.require("max")?.real(least..=f64::MAX)? }
        }
        Kind::Uniform => range(&table, ty).map(|(least, span)| Series::Uniform { least, span })?,
        Kind::Zipf => {
            let (least, span) = range(&table, if ty.is_float() { NumberType::Int } else { ty })?;
            let exponent = table.read("exponent", |exponent| exponent.real(0.0..=100.0))?.unwrap_or(1.0);
            let ranks = Zipf::new(span as f64 + 1.0, exponent).map_err(|cause| table.field.error(cause.to_string()))?;
            Series::Zipf { least, ranks }
        }
    };
    table.finish().map(|()| series)
}

/// The least value, and how far above it `max` lies.
fn range(table: &Table<'_>, ty: NumberType) -> Result<(i128, u64)> {
    let least = table.read("min", |least| least.integer(ty.range()))?.unwrap_or(0);
    let most = table.require("max")?.integer(least..=ty.range().end() + least.min(0))?;
    Ok((least, (most - least) as u64))
}
