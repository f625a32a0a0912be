//! One measurement: a microbenchmark and the figure that a real GPU gave for it.

use std::sync::Arc;

use serde::Serialize;

use crate::error::Error;
use crate::input::Source;

#[derive(Debug, Clone, Serialize)]
pub struct Measurement {
    pub gpu: String,
    pub pattern: Pattern,
    pub op: Op,
    #[serde(rename = "type")]
    pub word_type: WordType,
    pub space: Space,
    pub groups: u32,
    pub threads: u32,
    pub sharers: u32,
    pub stride_words: u32,
    pub value: f64,
    pub unit: Unit,
    /// No number may be fitted to it.
    pub held_out: bool,
    #[serde(skip)]
    pub origin: (Arc<Source>, u32),
}

impl Measurement {
    pub fn all_threads(&self) -> u64 {
        u64::from(self.groups) * u64::from(self.threads)
    }

    pub fn place(&self, error: Error) -> Error {
        self.origin.0.place_on_line(error, self.origin.1)
    }
}

/// Gives an enum the words that a table uses for it.
macro_rules! named {
    ($name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal),* $(,)? }) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
        pub enum $name { $($(#[$doc])* #[serde(rename = $word)] $variant),* }

        impl $name {
            pub const NAMES: &[(&str, Self)] = &[$(($word, Self::$variant)),*];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(Self::NAMES[*self as usize].0)
            }
        }
    };
}

named!(Pattern {
    /// Thread `i` repeats an atomic on word `i * stride_words`.
    Strided = "strided",
    /// On word `i / sharers * stride_words`.
    Neighbours = "neighbours",
    /// On word `i * stride_words`, wrapped round so that `sharers` threads meet on each.
    Interleaved = "interleaved",
    /// As `neighbours`, with odd and even lanes in the two arms of a branch.
    Branched = "branched",
    /// On another word each time, of as many as give `sharers` threads to each.
    Random = "random",
    /// Every thread repeats a group barrier.
    Barrier = "barrier",
    /// One thread, in which each access needs the result of the last.
    Chain = "chain",
    /// One thread loads a word, stores it and passes a device fence.
    Fence = "fence",
    /// Every thread increments one word by compare-exchange, retrying with the value returned.
    Retry = "retry",
    /// The same, but it loads the word again before each try.
    Reload = "reload",
});

named!(Op {
    Add = "add",
    Cas = "cas",
    Exchange = "exch",
    Min = "min",
    Max = "max",
    And = "and",
    Or = "or",
    Xor = "xor",
    Load = "load",
    /// For a barrier.
    None = "none",
});

named!(WordType {
    U32 = "u32",
    U64 = "u64",
    F32 = "f32",
});

named!(Space {
    Global = "global",
    Shared = "shared",
    /// For a chain of loads: where they hit.
    L1 = "l1",
    L2 = "l2",
    Dram = "dram",
});

named!(Unit {
    CyclesPerRound = "cycles_per_round",
    OpsPerMicrosecond = "ops_per_us",
    Cycles = "cycles",
    NanosecondsPerSuccess = "ns_per_success",
});

impl Pattern {
    pub fn kind(self) -> &'static str {
        match self {
            Self::Chain | Self::Fence => "latency",
            Self::Retry | Self::Reload => "retry loops",
            _ => "throughput",
        }
    }
}
