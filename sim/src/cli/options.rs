//! The options that several commands take.

use std::path::{Path, PathBuf};

use clap::Args;
use contend::{Scenario, ScenarioBuilder, Shader, ShaderBuilder};

#[derive(Args)]
#[command(next_help_heading = "Shader")]
pub struct ShaderOptions {
    /// The function or kernel to start from [default: main, or the only one]
    #[arg(short = 'E', long, value_name = "NAME")]
    entry: Option<String>,
    /// The stage and shader model [default: cs_5_0]
    #[arg(short = 'T', long)]
    profile: Option<String>,
    /// Define a macro; repeatable
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Look for included files in this folder too; repeatable
    #[arg(short = 'I', value_name = "DIR")]
    include_dirs: Vec<PathBuf>,
    /// Give `half` and the `min16` types 16 bits, as DXC's option does
    #[arg(long)]
    enable_16bit_types: bool,
}

impl ShaderOptions {
    pub fn shader(&self, path: &Path) -> ShaderBuilder {
        let builder = self.macros().fold(Shader::open(path), |builder, (name, value)| builder.define(name, value));
        let builder = self.entry.iter().fold(builder, ShaderBuilder::entry);
        let builder = self.profile.iter().fold(builder, ShaderBuilder::profile);
        let builder = self.include_dirs.iter().fold(builder, ShaderBuilder::include_dir);
        if self.enable_16bit_types { builder.enable_16bit_types() } else { builder }
    }

    fn macros(&self) -> impl Iterator<Item = (&str, &str)> {
        self.defines.iter().map(|define| define.split_once('=').unwrap_or((define, "1")))
    }
}

/// What to simulate, and where the results go.
#[derive(Args)]
pub struct Common {
    /// A TOML file, the name of a built-in scenario, or a bare shader
    pub scenario: PathBuf,
    /// A built-in GPU or a config file
    #[arg(long, value_name = "NAME|FILE")]
    gpu: Option<String>,
    /// Override a parameter (GROUPS=8), a constant, a scenario key (shader=a.asm) or a GPU key (gpu.l2.slices=16); repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// The thread groups to dispatch
    #[arg(long, value_name = "X[,Y,Z]")]
    groups: Option<String>,
    /// The seed of all randomness
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// The output folder [default: results/<scenario name>]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Print the result as JSON and nothing else; write files only if --out is given
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    options: ShaderOptions,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as GROUPS=8")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl Common {
    pub fn builder(&self) -> ScenarioBuilder {
        let options = &self.options;
        let groups = self.groups.as_ref().map(|groups| format!("[{groups}]"));
        let halves = options.enable_16bit_types.then(|| "true".to_owned());
        let flags = [
            ("enable_16bit_types", &halves),
            ("groups", &groups),
            ("seed", &self.seed),
            ("entry", &options.entry),
            ("profile", &options.profile),
        ];
        let overrides = (options.macros().map(|(name, value)| (format!("params.{name}"), value.to_owned())))
            .chain(self.set.iter().cloned())
            .chain(flags.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value.clone()?))));
        let builder = overrides.fold(Scenario::open(&self.scenario), |builder, (key, value)| builder.set(&key, value));
        let builder = options.include_dirs.iter().fold(builder, ScenarioBuilder::include_dir);
        self.gpu.iter().fold(builder, ScenarioBuilder::gpu)
    }

    /// Where to write files, if anywhere.
    pub fn folder(&self, scenario_name: &str) -> Option<PathBuf> {
        self.writes_files().then(|| self.out.clone().unwrap_or_else(|| PathBuf::from("results").join(scenario_name)))
    }

    pub fn writes_files(&self) -> bool {
        self.out.is_some() || !self.json
    }
}

#[derive(Args)]
pub struct Speed {
    /// Time only samples of a long run, and estimate the rest; values and checks are still real
    #[arg(long)]
    fast: bool,
}

impl Speed {
    pub fn of(&self, builder: ScenarioBuilder) -> ScenarioBuilder {
        if self.fast { builder.fast() } else { builder }
    }
}
