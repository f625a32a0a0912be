//! The instructions and operations that a run keeps figures for. Passes that share a shader share its entries.

use indexmap::IndexSet;

use crate::sm5::{Location, Opcode, Program};

/// A line of a shader, as a result names it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: String,
    pub line: u32,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl Place {
    pub fn of(program: &Program, at: Location) -> Self {
        Self { file: program.source(at).file.name(), line: at.line }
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct SiteId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OperationId(pub usize);

#[derive(Debug, Clone, Default)]
pub struct Catalogue {
    pub sites: IndexSet<Site>,
    pub operations: Vec<Operation>,
}

impl Catalogue {
    pub fn site(&mut self, program: &Program, at: Location, opcode: Opcode, resource: String) -> SiteId {
        SiteId(self.sites.insert_full(Site { place: Place::of(program, at), opcode, resource }).0 as u32)
    }

    pub fn named_operation(&mut self, program: &Program, at: Location, name: &str) -> OperationId {
        self.operation(Operation { name: name.to_owned(), place: Place::of(program, at), is_named: true })
    }

    pub fn waiting_loop(&mut self, program: &Program, at: Location) -> OperationId {
        let place = Place::of(program, at);
        self.operation(Operation { name: format!("loop at {place}"), place, is_named: false })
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
        &self.sites[id.0 as usize]
    }
}
