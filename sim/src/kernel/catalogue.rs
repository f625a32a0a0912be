//! The instructions and operations that a run keeps figures for. Passes that share a shader share its entries.

use indexmap::IndexSet;

use crate::input::Source;
use crate::sm5::{Location, Opcode, Program};

/// A line of a shader, as a result names it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub text: String,
}

/// A place, with the calls that lead to it: each function's name and where it is called, innermost first.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Spot {
    pub place: Place,
    pub callers: Vec<(String, Place)>,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl Place {
    const MOST_CHARACTERS: usize = 160;

    pub fn of(program: &Program, at: Location) -> Self {
        Self::in_source(program.source(at), at.line)
    }

    pub fn in_source(source: &Source, line: u32) -> Self {
        Self {
            file: source.file.name(),
            line,
            text: source.line(line).trim().chars().take(Self::MOST_CHARACTERS).collect(),
        }
    }
}

impl Spot {
    pub fn of(program: &Program, at: Location) -> Self {
        let call = |at: Location| program.calls.get((at.call as usize).checked_sub(1)?);
        let calls = std::iter::successors(call(at), |inner| call(inner.at));
        let callers = calls.map(|call| (call.function.clone(), Place::of(program, call.at))).collect();
        Self { place: Place::of(program, at), callers }
    }
}

/// The instructions of one kind, on one resource, on one line.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Site {
    pub place: Place,
    pub opcode: Opcode,
    pub resource: String,
}

#[derive(Debug, Clone)]
pub struct Operation {
    pub name: String,
    pub place: Place,
    /// The shader named it; otherwise it is a waiting loop.
    pub is_named: bool,
}

/// A site, and one of the ways in which calls lead to it. Figures are kept for the site as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct SiteId {
    pub index: u32,
    spot: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OperationId(pub usize);

#[derive(Debug, Clone, Default)]
pub struct Catalogue {
    pub sites: IndexSet<Site>,
    spots: IndexSet<Spot>,
    pub operations: Vec<Operation>,
}

impl Catalogue {
    pub fn site(&mut self, program: &Program, at: Location, opcode: Opcode, resource: String) -> SiteId {
        let index = self.sites.insert_full(Site { place: Place::of(program, at), opcode, resource }).0 as u32;
        SiteId { index, spot: self.spots.insert_full(Spot::of(program, at)).0 as u32 }
    }

    pub fn spot(&self, id: SiteId) -> &Spot {
        &self.spots[id.spot as usize]
    }

    pub fn named_operation(&mut self, program: &Program, at: Location, name: &str) -> OperationId {
        self.operation(Operation { name: name.to_owned(), place: Place::of(program, at), is_named: true })
    }

    /// A pretest is told apart from the loop `around` it, though both be on one line.
    pub fn waiting_loop(&mut self, program: &Program, at: Location, around: Option<Location>) -> OperationId {
        let place = Place::of(program, at);
        let which = if around.is_some_and(|around| Place::of(program, around) == place) { "inner " } else { "" };
        self.operation(Operation { name: format!("{which}loop at {place}"), place, is_named: false })
    }

    fn operation(&mut self, operation: Operation) -> OperationId {
        OperationId(self.operations.iter().position(|known| known.name == operation.name).unwrap_or_else(|| {
            self.operations.push(operation);
            self.operations.len() - 1
        }))
    }
}

impl std::ops::Index<SiteId> for Catalogue {
    type Output = Site;

    fn index(&self, id: SiteId) -> &Site {
        &self.sites[id.index as usize]
    }
}
