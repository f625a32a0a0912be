//! How to read a shader. Each language takes what it has a use for.

use crate::error::{Error, Result};
use crate::input::{File, Number};
use crate::sm5::{Profile, Stage};

const USUAL_ENTRY: &str = "main";

#[derive(Debug, Clone, PartialEq)]
pub struct Options {
    pub entry: String,
    pub profile: Profile,
    /// Macros that the shader cannot redefine.
    pub defines: Vec<(String, String)>,
    pub include_dirs: Vec<File>,
    /// `half` and the `min16` types have 16 bits, as under DXC's `-enable-16bit-types`.
    pub has_16_bit_types: bool,
    /// In WGSL, an index past the end of a buffer picks its last element. Otherwise the access is dropped.
    pub clamps_indices: bool,
    /// Spends instructions to put garbage in variables that are given no value.
    pub keeps_undefined: bool,
    /// The scenario's constants, of which some may be a shader's specialisation constants.
    pub constants: Vec<(String, Number)>,
    /// What a CUDA launch gives: the threads of a block, and its dynamic shared memory.
    pub threads: Option<[u32; 3]>,
    pub shared_bytes: Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        let profile = Profile { stage: Stage::Compute, major: 5, minor: 0 };
        Self {
            entry: USUAL_ENTRY.into(),
            profile,
            defines: Vec::new(),
            include_dirs: Vec::new(),
            has_16_bit_types: false,
            clamps_indices: true,
            keeps_undefined: false,
            constants: Vec::new(),
            threads: None,
            shared_bytes: None,
        }
    }
}

impl Options {
    /// The position of the entry point, among some that each have several names. With none asked for, the only one will do.
    pub fn pick_entry(&self, entries: &[Vec<String>]) -> Result<usize> {
        let called: Vec<usize> = (0..entries.len()).filter(|&at| entries[at].contains(&self.entry)).collect();
        let names =
            |position: fn(&[String]) -> Option<&String>| entries.iter().filter_map(move |names| position(names));
        match (&called[..], entries) {
            (&[only], _) => Ok(only),
            ([], [_]) if self.entry == USUAL_ENTRY => Ok(0),
            (_, []) => Err(Error::new("it has no entry point that contend can run")),
            ([], _) => Err(Error::new(format!(
                "it has no entry point called `{}`, so pick one with `entry` or --entry",
                self.entry
            ))
            .suggest(&self.entry, names(<[_]>::last))),
            _ => Err(Error::new(format!("several entry points are called `{}`", self.entry))
                .help(format!("name one in full: {}", Vec::from_iter(names(<[_]>::first).cloned()).join(", ")))),
        }
    }

    /// The value of a specialisation constant, from the constants or else the parameters.
    pub fn specialised(&self, names: &[String]) -> Option<Number> {
        let given = self.constants.iter().rev().find(|(name, _)| names.contains(name)).map(|(_, number)| *number);
        given.or_else(|| {
            let (_, text) = self.defines.iter().rev().find(|(name, _)| names.contains(name))?;
            text.parse().map(Number::Integer).or_else(|_| text.parse().map(Number::Float)).ok()
        })
    }
}
