//! The report's profile: the source with each line's figures, and who had the hot words.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::atomics::site_word;
use super::run::Run;
use crate::input::Source;
use crate::profile::LineTally;
use crate::report::{Holders, LineProfile, Profile, Report, SourceProfile};
use crate::workload::Workload;

/// Of a longer file, only the lines near those that ran are kept.
const WHOLE_FILE_LINES: u32 = 200;
const CONTEXT_LINES: u32 = 3;
const MOST_CHARACTERS: usize = 240;
const MOST_WORDS: usize = 3;
const LEAST_CHANGES: u64 = 4;

pub fn gather(run: &Run, workload: &Workload, report: &Report) -> Profile {
    let mut files = IndexMap::<String, (&Source, BTreeMap<u32, LineTally>)>::new();
    for (pass, lines) in workload.passes.iter().zip(&run.lines) {
        for (&at, tally) in lines {
            let source = pass.program.source(at);
            let line =
                files.entry(source.file.name()).or_insert((source, BTreeMap::new())).1.entry(at.line).or_default();
            line.executions += tally.executions;
            tally.stalls.iter().for_each(|(&cause, cycles)| *line.stalls.entry(cause).or_default() += cycles);
        }
    }
    let mut holdings: Vec<_> = run.holdings.iter().filter(|word| word.changes >= LEAST_CHANGES).collect();
    holdings.sort_by_key(|word| std::cmp::Reverse(word.changes));
    let holders = holdings.into_iter().take(MOST_WORDS).map(|word| Holders {
        word: site_word(&run.catalogue[word.site], word.word, workload),
        changes: word.changes,
        waves: word.kept.iter().map(|&(time, wave, _)| (time.rounded(), wave)).collect(),
    });
    Profile {
        cycles: report.cycles,
        sources: files.into_iter().map(|(file, (source, tallies))| listing(file, source, &tallies, report)).collect(),
        holders: holders.collect(),
    }
}

fn listing(file: String, source: &Source, tallies: &BTreeMap<u32, LineTally>, report: &Report) -> SourceProfile {
    let texts: Vec<&str> = source.text.lines().collect();
    let flagged = report.findings.iter().flat_map(|finding| &finding.lines).filter(|line| line.file == file);
    let near = |line: u32| line.saturating_sub(CONTEXT_LINES)..=line.saturating_add(CONTEXT_LINES);
    let mut shown: BTreeSet<u32> =
        tallies.keys().copied().chain(flagged.map(|line| line.line)).flat_map(near).collect();
    shown.extend((1..=WHOLE_FILE_LINES).filter(|_| texts.len() <= WHOLE_FILE_LINES as usize));
    shown.retain(|line| (1..=texts.len() as u32).contains(line) || tallies.contains_key(line));
    let describe = |line: u32| {
        let atomics =
            || report.atomics.instructions.iter().filter(|atomic| (&atomic.file, atomic.line) == (&file, line));
        let tally = tallies.get(&line).cloned().unwrap_or_default();
        let text = texts.get((line as usize).wrapping_sub(1)).copied().unwrap_or_default();
        LineProfile {
            line,
            text: text.chars().take(MOST_CHARACTERS).collect(),
            executions: tally.executions,
            stalls: tally.stalls.into_iter().map(|(cause, cycles)| (cause.to_owned(), cycles.round() as u64)).collect(),
            atomics: atomics().map(|atomic| atomic.requests).sum(),
            failures: atomics().map(|atomic| atomic.compare_failures).sum(),
        }
    };
    SourceProfile { lines: shown.into_iter().map(describe).collect(), file }
}
