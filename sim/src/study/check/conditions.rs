//! The conditions under which a check runs a scenario. Direct3D allows each of them.

use crate::gpu::{Divergence, LaunchOrder, Policy};
use crate::report::{Finding, Outcome, Report, Severity};
use crate::scenario::Scenario;
use crate::sm5::{Compiler, Language};

/// A run under other conditions is given up after so many times the first run's cycles.
const PATIENCE: u64 = 40;
const STARVING_PATIENCE: u64 = 8;
const LEAST_CYCLES: u64 = 5_000_000;
/// A long run tries a seed, a scheduler and a launch order at once.
const REQUESTS_OF_A_LONG_RUN: u64 = 1_000_000;
const LOCKSTEP: (&str, &str) = ("gpu.divergence", "lockstep");

pub struct Conditions {
    pub label: String,
    pub settings: Vec<(&'static str, String)>,
    /// Few GPUs do it, so a hang is only a warning.
    is_harsh: bool,
    patience: u64,
}

/// All but the scenario as given, whose report is `first`.
pub fn all(scenario: &Scenario, seeds: u32, first: &Report) -> Vec<Conditions> {
    // Other timings have nothing to add to a hang, until that is mended.
    let has_completed = first.outcome == Outcome::Completed;
    let timings = has_completed.then(|| [schedules(scenario, seeds, first), stresses(scenario, seeds, first)]);
    let mut all: Vec<_> = lanes(scenario).into_iter().chain(timings.into_iter().flatten().flatten()).collect();
    if has_completed {
        all.extend(harsh());
    }
    for conditions in &mut all {
        let limit = first.cycles.saturating_mul(conditions.patience).max(LEAST_CYCLES);
        if has_completed && limit < scenario.settings.limit.rounded() {
            conditions.settings.push(("max_cycles", limit.to_string()));
        }
    }
    all
}

/// How lanes go together, and what compilers do to the code.
fn lanes(Scenario { gpu, workload, .. }: &Scenario) -> Vec<Conditions> {
    let programs = || workload.passes.iter().map(|pass| &pass.program);
    if gpu.divergence == Divergence::Independent && programs().all(|program| program.interface.has_independent_lanes) {
        return Vec::new();
    }
    let mut all = vec![
        match gpu.divergence {
            Divergence::Lockstep => Conditions::new("independent lanes", &[("gpu.divergence", "independent")]),
            Divergence::Independent => Conditions::new("lanes in lockstep", &[LOCKSTEP]),
        },
        Conditions::new("exit blocks after their loops", &[LOCKSTEP, ("move_exit_blocks", "true")]),
    ];
    if programs().any(|program| program.compiler == Some(Compiler::Dxc) && program.profile.is_at_least(6, 6)) {
        all.push(Conditions::new("loops as DXC compiles them", &[LOCKSTEP, ("thread_jumps", "true")]));
    }
    if programs().any(|program| program.interface.language == Language::Wgsl) {
        all.push(Conditions::new("indices past the end are not clamped", &[("clamp_indices", "false")]));
    }
    let is_new = |&size: &u32| {
        programs().any(|program| program.wave_size(size) == size && program.wave_size(gpu.wave_size) != size)
    };
    let sized = |size: u32| {
        Conditions::new(&format!("waves of {size}, in lockstep"), &[LOCKSTEP, ("gpu.wave_size", &size.to_string())])
    };
    all.extend([8, 16, 32, 64].into_iter().filter(is_new).map(sized));
    all
}

fn schedules(Scenario { gpu, settings, .. }: &Scenario, seeds: u32, first: &Report) -> Vec<Conditions> {
    let seeds = (1..u64::from(seeds)).map(|more| settings.seed.wrapping_add(more).to_string());
    let seeds = seeds.map(|seed| Conditions::new(&format!("seed {seed}"), &[("seed", &seed)]));
    let policies = [("round-robin", Policy::RoundRobin), ("random", Policy::Random)].into_iter();
    let policies = (policies.filter(|&(_, policy)| policy != gpu.compute_unit.policy))
        .map(|(name, _)| Conditions::new(&format!("{name} scheduler"), &[("gpu.compute_unit.policy", name)]));
    let orders =
        [("forward", LaunchOrder::Forward), ("reverse", LaunchOrder::Reverse), ("random", LaunchOrder::Random)];
    let mut orders = (orders.into_iter().filter(|&(_, order)| order != gpu.dispatcher.order))
        .map(|(name, _)| Conditions::new(&format!("{name} launch order"), &[("gpu.dispatcher.order", name)]));
    if first.atomics.total + first.loads + first.stores < REQUESTS_OF_A_LONG_RUN {
        return seeds.chain(policies).chain(orders).collect();
    }
    let (mut seeds, mut policies) = (seeds, policies);
    let together = || [seeds.next(), policies.next(), orders.next()].into_iter().flatten().reduce(Conditions::and);
    std::iter::from_fn(together).collect()
}

fn stresses(Scenario { settings, .. }: &Scenario, seeds: u32, first: &Report) -> Vec<Conditions> {
    let cycles = (first.cycles / 2).to_string();
    let long = ("stress.hold_cycles", cycles.as_str());
    let mut all = vec![
        Conditions::new("unset values as zeros", &[("stress.unset", "true")]),
        Conditions::new("first waves held back", &[("stress.hold", "first-waves"), long]),
        Conditions::new("other waves held back", &[("stress.hold", "other-waves")]),
        Conditions::new("unfenced writes in reverse", &[("stress.reorder", "writes")]),
    ];
    for seed in (0..u64::from(seeds)).map(|more| settings.seed.wrapping_add(more).to_string()) {
        let random = [("stress.hold", "random"), ("stress.reorder", "random"), ("seed", &seed)];
        all.push(Conditions::new(&format!("held and reordered, seed {seed}"), &random));
    }
    all
}

fn harsh() -> [Conditions; 3] {
    let harsh =
        |label, settings: &[_], patience| Conditions { is_harsh: true, patience, ..Conditions::new(label, settings) };
    let starving = [
        ("gpu.compute_unit.policy", "oldest-first"),
        ("gpu.compute_unit.fair_turn", "0"),
        ("gpu.lsu.streams_take_turns", "false"),
        ("gpu.lsu.retries_yield", "false"),
    ];
    let at_a_time = |groups| [("gpu.compute_units", "1"), ("gpu.compute_unit.max_groups", groups)];
    [
        harsh("a scheduler that starves young waves", &starving, STARVING_PATIENCE),
        harsh("two groups at a time", &at_a_time("2"), u64::MAX),
        harsh("one group at a time", &at_a_time("1"), u64::MAX),
    ]
}

impl Conditions {
    fn new(label: &str, settings: &[(&'static str, &str)]) -> Self {
        let settings = settings.iter().map(|&(key, value)| (key, value.to_owned())).collect();
        Self { label: label.to_owned(), settings, is_harsh: false, patience: PATIENCE }
    }

    fn and(self, other: Self) -> Self {
        Self {
            label: format!("{}, {}", self.label, other.label),
            settings: [self.settings, other.settings].concat(),
            ..self
        }
    }

    pub fn as_given(scenario: &Scenario) -> Self {
        Self::new(&format!("as given, on {}", scenario.gpu.name), &[])
    }

    pub fn is_one_at_a_time(&self) -> bool {
        self.settings.iter().any(|(key, value)| (*key, value.as_str()) == ("gpu.compute_unit.max_groups", "1"))
    }

    pub fn weigh(&self, finding: Finding) -> Finding {
        let was_given_up =
            finding.kind == "cycle_limit" && self.settings.iter().any(|setting| setting.0 == "max_cycles");
        let is_stall = finding.kind == "cycle_limit" || finding.kind.ends_with("lock");
        let is_slowed =
            finding.kind == "cycle_limit" && self.settings.iter().any(|setting| setting.0.starts_with("stress"));
        if was_given_up || is_slowed || (self.is_harsh && is_stall) {
            Finding { severity: Severity::Warning, ..finding }
        } else {
            finding
        }
    }
}
