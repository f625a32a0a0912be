//! Finished points, each in a file that is named by a hash of its inputs and of this build.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::output::Folder;
use crate::report::Report;
use crate::scenario::Scenario;
use crate::sm5::Program;
use crate::workload::{BufferSpec, Contents, Pass, Workload};

/// What is kept of one simulation.
#[derive(Serialize, Deserialize)]
pub struct Point {
    /// With no figures for single parts or over time.
    pub report: Report,
    /// Why it could not be simulated, if it could not.
    pub error: Option<String>,
}

impl Point {
    pub fn of(scenario: &Scenario) -> Self {
        match scenario.simulate() {
            Ok(report) => {
                Self { report: Report { parts: IndexMap::new(), timeline: Default::default(), ..report }, error: None }
            }
            Err(error) => {
                let report =
                    Report { params: scenario.params.clone(), seed: scenario.settings.seed, ..Report::default() };
                Self { report, error: Some(error.message().to_owned()) }
            }
        }
    }
}

/// A hash of all that a point's result depends on. Folders stay out of it, so that machines which mount the inputs in
/// different places agree.
///
/// The patterns name every field, so a new one does not compile until it is hashed here.
pub fn key(scenario: &Scenario) -> String {
    let mut hasher = Sha256::new();
    let mut add = |bytes: &[u8]| {
        hasher.update((bytes.len() as u64).to_le_bytes());
        hasher.update(bytes);
    };
    let Scenario {
        name,
        description,
        params,
        assumptions,
        gpu,
        settings,
        workload,
        checks,
        acceptances,
        dumps,
        warnings: _,
    } = scenario;
    let Workload { passes, buffers } = workload;
    add(env!("CONTEND_BUILD").as_bytes());
    add(format!("{:?}", (name, description, params, assumptions, gpu, settings, checks, acceptances, dumps)).as_bytes());
    for Pass { program, launch, bindings } in passes {
        let without_paths = Program { sources: Vec::new(), warnings: Vec::new(), ..Program::clone(program) };
        add(format!("{:?}", (without_paths, launch, bindings)).as_bytes());
        for source in &program.sources {
            add(source.file.name().as_bytes());
            add(source.text.as_bytes());
        }
    }
    for BufferSpec { name, words, extent, contents: Contents { leading, rest }, counter, ty } in buffers {
        add(format!("{:?}", (name, words, extent, rest, counter, ty)).as_bytes());
        add(&leading.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>());
    }
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub struct Store(PathBuf);

impl Store {
    pub fn at(output_folder: &Path) -> Self {
        Self(output_folder.join("points"))
    }

    /// Also sees that the sweep's own files can be written when it ends.
    pub fn create(output_folder: &Path) -> Result<Self> {
        Folder::open(output_folder)?.check_free(["sweep.csv", "sweep.json", "report.html"])?;
        let store = Self::at(output_folder);
        Folder::open(&store.0).map(|_| store)
    }

    /// A damaged file counts as none, and its point is simulated again.
    pub fn get(&self, key: &str) -> Option<Point> {
        serde_json::from_slice(&std::fs::read(self.0.join(format!("{key}.json"))).ok()?).ok()
    }

    pub fn put(&self, key: &str, point: &Point) -> Result<()> {
        Folder::replace(&self.0.join(format!("{key}.json")), &serde_json::to_vec(point).expect("a point is plain data"))
    }
}
