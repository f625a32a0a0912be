//! The HLSL compiler.

mod atomics;
mod errors;
mod language;
mod modern;
mod preprocessor;
mod reference;
mod stages;
mod waves;

use crate::support::Trial;

/// One thread runs `body`, in which `put(x)` adds a word to the output. `one` is 1, but not known to the compiler.
fn kernel(declarations: &str, body: &str) -> Trial {
    let shader = format!(
        "RWStructuredBuffer<uint> output : register(u0); static uint one; void put(uint x) {{ output[output.IncrementCounter()] = x; }}\n\
         {declarations}\n[numthreads(1, 1, 1)] void main(uint index : SV_GroupIndex) {{ one = index + 1;\n{body}\n}}\n"
    );
    Trial::new("test.hlsl", &shader, "buffers.output.words = 256")
}

impl Trial {
    /// What a [`kernel`] put.
    fn output(&self) -> Vec<i32> {
        let report = self.dumping(&["output"]);
        report.buffers["output"][..report.counters["output"] as usize].iter().map(|&word| word as i32).collect()
    }

    fn warnings(&self) -> String {
        self.load().unwrap().warnings().iter().map(ToString::to_string).collect()
    }
}
