//! Reads a `[samplers.NAME]` table.

use crate::error::Result;
use crate::input::Field;
use crate::sm5::Alu;
use crate::workload::{Edge, Sampler};

pub fn read(field: &Field<'_>) -> Result<Sampler> {
    let (table, default) = (field.table_of(&["filter", "address", "compare"])?, Sampler::default());
    let edges = [("clamp", Edge::Clamp), ("wrap", Edge::Wrap), ("mirror", Edge::Mirror), ("border", Edge::Border)];
    let comparisons = [
        ("less", (Alu::Lt, false)),
        ("less_equal", (Alu::Ge, true)),
        ("greater", (Alu::Lt, true)),
        ("greater_equal", (Alu::Ge, false)),
        ("equal", (Alu::Eq, false)),
        ("not_equal", (Alu::Ne, false)),
    ];
    Ok(Sampler {
        linear: table
            .read("filter", |filter| filter.choice(&[("linear", true), ("point", false)]))?
            .unwrap_or(default.linear),
        edge: table.read("address", |address| address.choice(&edges))?.unwrap_or(default.edge),
        comparison: table.read("compare", |compare| compare.choice(&comparisons))?.unwrap_or(default.comparison),
    })
}
