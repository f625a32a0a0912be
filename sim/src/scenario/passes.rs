//! Reads each pass's shader and the size of its launch.

use std::sync::Arc;

use super::Draft;
use super::constants::Constants;
use crate::error::{Error, Result};
use crate::front::Options;
use crate::front::shader;
use crate::input::{Field, File, Table};
use crate::sm5::{Class, Program, Stage};
use crate::workload::Launch;

const PASS_KEYS: &[&str] =
    &["shader", "entry", "profile", "groups", "threads", "shared_bytes", "args", "draw", "invocations", "constants"];
const MAX_GROUPS_PER_SIDE: u32 = 65_535;
/// CUDA allows more, but a thread's number must fit in a word.
const MAX_BLOCKS_IN_A_ROW: u32 = (1 << 22) - 1;
const MAX_DRAW_SIDE: u32 = 16_384;
const UAV_SLOTS_AT_11_0: u32 = 8;

/// A pass whose resources have yet to be given their buffers.
pub struct Unbound<'a> {
    pub program: Arc<Program>,
    pub launch: Launch,
    pub constants: Option<Field<'a>>,
    pub args: Option<Field<'a>>,
}

/// A pass's own keys, and the scenario's behind them.
struct Keys<'a> {
    own: Option<Table<'a>>,
    top: &'a Table<'a>,
}

impl<'a> Keys<'a> {
    fn get(&self, key: &'static str) -> Option<Field<'a>> {
        self.own.as_ref().and_then(|own| own.get(key)).or_else(|| self.top.get(key))
    }

    fn missing(&self, message: String, example: &str) -> Error {
        self.own.as_ref().unwrap_or(self.top).field.error(message).help(format!("add a line such as `{example}`"))
    }
}

pub fn read<'a>(
    top: &'a Table<'a>,
    draft: &Draft,
    common: &Options,
    assumptions: &mut Vec<String>,
) -> Result<Vec<Unbound<'a>>> {
    let tables = match top.get("pass") {
        Some(passes) => passes.items().iter().map(|pass| pass.table_of(PASS_KEYS).map(Some)).collect::<Result<_>>()?,
        None => vec![None],
    };
    let is_level_11_0 =
        top.read("feature_level", |level| level.choice(&[("11.1", false), ("11.0", true)]))?.unwrap_or(false);
    let mut loaded: Vec<(File, Options, Arc<Program>)> = Vec::new();
    let mut passes = Vec::new();
    for own in tables {
        let keys = Keys { own, top };
        let path =
            keys.get("shader").ok_or_else(|| keys.missing("no shader is named".into(), "shader = \"lock.hlsl\""))?;
        let file = draft.file.neighbour(path.text()?);
        let options = options(&keys, draft, common.clone())?;
        let program = match loaded.iter().find(|known| (&known.0, &known.1) == (&file, &options)) {
            Some(known) => known.2.clone(),
            None => Arc::new(
                shader::load(&file, &options)
                    .map_err(|error| if draft.is_bare { error } else { path.node.place(error) })?,
            ),
        };
        loaded.push((file, options, program.clone()));
        if is_level_11_0 {
            check_level_11_0(&program)?;
        }
        check_kernel_launch(&keys, &program, draft.is_bare.then_some(&mut *assumptions))?;
        let launch = launch(&keys, &program, draft.is_bare.then_some(&mut *assumptions))?;
        passes.push(Unbound {
            program,
            launch,
            args: keys.get("args"),
            constants: keys.own.and_then(|own| own.get("constants")),
        });
    }
    Ok(passes)
}

fn options(keys: &Keys<'_>, draft: &Draft, mut options: Options) -> Result<Options> {
    if let Some(entry) = keys.get("entry") {
        options.entry = entry.text()?.to_owned();
    }
    if let Some(profile) = keys.get("profile") {
        options.profile = shader::profile(profile.text()?).map_err(|error| profile.node.place(error))?;
    }
    for folder in keys.get("include_dirs").iter().flat_map(Field::items) {
        options.include_dirs.push(draft.file.neighbour(folder.text()?));
    }
    options.threads = keys.get("threads").map(|threads| threads.extent(1..=1024)).transpose()?;
    options.shared_bytes = keys.get("shared_bytes").map(|bytes| bytes.integer(0..=1 << 22)).transpose()?;
    for table in [Some(keys.top), keys.own.as_ref()].into_iter().flatten() {
        options.constants.extend(Constants::read(table.get("constants"))?.numbers());
    }
    Ok(options)
}

/// What a CUDA launch gives has no default, but for a bare kernel.
fn check_kernel_launch(keys: &Keys<'_>, program: &Program, mut assumptions: Option<&mut Vec<String>>) -> Result<()> {
    let (interface, [x, y, z]) = (&program.interface, program.group_size());
    let threads = if y * z == 1 { x.to_string() } else { format!("[{x}, {y}, {z}]") };
    let needs = [
        ("threads", interface.kernel.is_some(), threads),
        ("shared_bytes", interface.has_dynamic_shared_memory, "16384".to_owned()),
    ];
    for (key, _, value) in needs.into_iter().filter(|(key, is_needed, _)| *is_needed && keys.get(key).is_none()) {
        let example = format!("{key} = {value}");
        assumptions.as_mut().ok_or_else(|| keys.missing(format!("the kernel needs `{key}`"), &example))?.push(example);
    }
    Ok(())
}

fn launch(keys: &Keys<'_>, program: &Program, assumptions: Option<&mut Vec<String>>) -> Result<Launch> {
    let stage = program.profile.stage;
    let (key, example, assumed) = match stage {
        Stage::Compute => ("groups", "groups = 64", Launch::Groups([64, 1, 1])),
        Stage::Pixel => ("draw", "draw = { size = [64, 64], layers = 1 }", Launch::Draw { size: [64, 64], layers: 1 }),
        _ => ("invocations", "invocations = 4096", Launch::Invocations(4096)),
    };
    let Some(field) = keys.get(key) else {
        let message = format!("a {} shader needs `{key}`", stage.name());
        return match (["groups", "draw", "invocations"].into_iter().find_map(|other| keys.get(other)), assumptions) {
            (Some(other), _) => Err(other.error(message).help(format!("replace this with `{example}`"))),
            (None, None) => Err(keys.missing(message, example)),
            (None, Some(assumptions)) => {
                assumptions.push(example.to_owned());
                Ok(assumed)
            }
        };
    };
    Ok(match stage {
        Stage::Compute if program.interface.kernel.is_some() && field.items().len() == 1 => {
            Launch::Groups(field.extent(0..=MAX_BLOCKS_IN_A_ROW)?)
        }
        Stage::Compute => Launch::Groups(field.extent(0..=MAX_GROUPS_PER_SIDE)?),
        Stage::Pixel => {
            let draw = field.table_of(&["size", "layers"])?;
            let layers = draw.read("layers", |layers| layers.integer(0..=MAX_GROUPS_PER_SIDE))?.unwrap_or(1);
            Launch::Draw { size: draw.require("size")?.extent(0..=MAX_DRAW_SIDE)?, layers }
        }
        _ => Launch::Invocations(field.integer(0..=u32::MAX)?),
    })
}

fn check_level_11_0(program: &Program) -> Result<()> {
    let stage = program.profile.stage;
    for uav in program.resources_of(Class::Uav) {
        let message = match stage {
            Stage::Pixel | Stage::Compute if uav.slot.number < UAV_SLOTS_AT_11_0 => continue,
            Stage::Pixel | Stage::Compute => {
                format!("feature level 11.0 has only {UAV_SLOTS_AT_11_0} UAV slots, and no {}", uav.slot)
            }
            _ => format!("a {} shader cannot use the UAV {} at feature level 11.0", stage.name(), uav.describe()),
        };
        return Err(program.place(Error::new(message).help("set `feature_level = \"11.1\"`"), uav.declared_at));
    }
    Ok(())
}
