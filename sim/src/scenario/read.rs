//! Turns a scenario's TOML into a [`Scenario`].

use super::binding::Binder;
use super::{Acceptance, Check, Draft, KEYS, Scenario, passes};
use crate::cycles::Cycles;
use crate::error::{Error, Result, Warning};
use crate::front::Options;
use crate::gpu::{Driver, Gpu, GpuConfig};
use crate::input::{Field, Table};
use crate::workload::{Hold, Reorder, Settings, Shape, Stress};

const DEFAULT_SEED: u64 = 1;
const DEFAULT_MAX_CYCLES: u64 = 1_000_000_000;
const FAST_MAX_CYCLES: u64 = 1_000_000_000_000;
const DEFAULT_HOLD: u64 = 20_000;
const MOST_CYCLES: u64 = 1_000_000_000_000_000;
const MAX_DUMP_WORDS: u32 = 1 << 26;

impl Draft {
    pub fn load(self) -> Result<Scenario> {
        scenario(self)
    }

    pub fn gpu_config(&self) -> Result<GpuConfig> {
        let mut config = match self.tree.get("gpu") {
            Some(node) => GpuConfig::from_node(node, &self.gpu_home)?,
            None => GpuConfig::default_gpu()?,
        };
        for (key, value) in &self.gpu_overrides {
            config.set(key, value.clone())?;
        }
        Ok(config)
    }
}

fn scenario(draft: Draft) -> Result<Scenario> {
    let (params, shown) = draft.params()?;
    let top = Field::new(&draft.tree, "", &params).table_of(KEYS)?;
    let config = draft.gpu_config()?;
    let mut gpu = config.build(&params)?;
    let mut assumptions = Vec::new();
    let settings = settings(&top, &gpu)?;
    let options = Options {
        defines: shown.clone().into_iter().collect(),
        include_dirs: draft.include_dirs.clone(),
        clamps_indices: top.read("clamp_indices", Field::boolean)?.unwrap_or(true),
        has_16_bit_types: top.read("enable_16bit_types", Field::boolean)?.unwrap_or(false),
        keeps_undefined: settings.stress.finds_unset,
        ..Options::default()
    };
    let passes = passes::read(&top, &draft, &options, &mut assumptions)?;
    if !config.has("driver") && passes.iter().any(|pass| pass.program.interface.kernel.is_some()) {
        gpu.driver = Driver::Cuda;
    }
    for passes::Unbound { program, launch, .. } in &passes {
        let at = program.thread_group.map_or(program.profile_at, |(_, at)| at);
        Shape::new(*launch, program, gpu.wave_size)
            .groups_per_unit(&gpu, program.shared_bytes() as u32)
            .map_err(|error| program.place(error, at))?;
    }
    let mut warnings = passes.iter().flat_map(|pass| pass.program.warnings.clone()).collect();
    let workload = Binder::new(&top, &draft, &mut assumptions, &mut warnings)?.bind(passes)?;
    let checks = top.get("check").map_or_else(Vec::new, |checks| checks.items());
    let dump = |name: &String| {
        let index = workload.buffer_named(name)?;
        if workload.buffers[index].words > MAX_DUMP_WORDS {
            let error = Error::new(format!("`{name}` is too large to dump"));
            return Err(error.help(format!("the most is {MAX_DUMP_WORDS} words; a [[check]] can test a larger buffer")));
        }
        Ok((name.clone(), index))
    };
    Ok(Scenario {
        name: draft.file.stem(),
        description: top.read("description", Field::text)?.unwrap_or_default().to_owned(),
        params: shown,
        settings,
        gpu,
        acceptances: top
            .get("accept")
            .iter()
            .flat_map(Field::items)
            .map(|field| Acceptance::read(&field))
            .collect::<Result<_>>()?,
        checks: checks.iter().map(|check| Check::read(check, &workload)).collect::<Result<_>>()?,
        dumps: draft.dumps.iter().map(dump).collect::<Result<_>>()?,
        workload,
        assumptions,
        warnings: Warning::folded(warnings),
    })
}

fn settings(top: &Table<'_>, gpu: &Gpu) -> Result<Settings> {
    let seed = top.read("seed", |seed| seed.integer(0..=u64::MAX))?.unwrap_or(DEFAULT_SEED);
    let is_fast = top.read("fast", Field::boolean)?.unwrap_or(false);
    let sample_scale = is_fast.then_some(top.read("sample_scale", |scale| scale.real(0.01..=1000.0))?.unwrap_or(1.0));
    let usual_limit = if is_fast { FAST_MAX_CYCLES } else { DEFAULT_MAX_CYCLES };
    let limit = top.read("max_cycles", |limit| limit.integer(1..=MOST_CYCLES))?.unwrap_or(usual_limit);
    let moves_exit_blocks = top.read("move_exit_blocks", Field::boolean)?.unwrap_or(false);
    let threads_jumps = top.read("thread_jumps", Field::boolean)?.unwrap_or(false);
    let stress = top.read("stress", |field| stress(field, gpu))?.unwrap_or_default();
    if let Some(stress) = top.get("stress").filter(|_| is_fast) {
        return Err(stress
            .error("a fast run cannot be stressed, since most of it has no timing to disturb")
            .help("leave out `--fast`"));
    }
    Ok(Settings { sample_scale, moves_exit_blocks, threads_jumps, stress, ..Settings::new(seed, Cycles::whole(limit)) })
}

fn stress(field: &Field<'_>, gpu: &Gpu) -> Result<Stress> {
    let table = field.table_of(&["hold", "hold_cycles", "reorder", "unset"])?;
    let holds = [
        ("none", None),
        ("first-waves", Some(Hold::FirstWaves)),
        ("other-waves", Some(Hold::OtherWaves)),
        ("random", Some(Hold::Random)),
    ];
    let orders = [("none", None), ("writes", Some(Reorder::Writes)), ("random", Some(Reorder::Random))];
    let reorder = table.read("reorder", |reorder| reorder.choice(&orders))?.flatten();
    if reorder.is_some() && gpu.l1.atomic_buffer_words > 0 {
        return Err(field
            .error("accesses cannot be reordered on a GPU with an atomic buffer")
            .help("turn one of the two off"));
    }
    Ok(Stress {
        hold: table.read("hold", |hold| hold.choice(&holds))?.flatten(),
        hold_for: Cycles::whole(
            table.read("hold_cycles", |cycles| cycles.integer(0..=DEFAULT_MAX_CYCLES))?.unwrap_or(DEFAULT_HOLD),
        ),
        reorder,
        finds_unset: table.read("unset", Field::boolean)?.unwrap_or(false),
    })
}
