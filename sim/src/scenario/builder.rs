//! Gathers the changes to make to a scenario before it is loaded.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::{Draft, Scenario};
use crate::error::{Error, Result};
use crate::input::{File, Node, Value};

/// A scenario that is yet to be loaded, and the changes to make to it.
#[derive(Debug, Clone)]
#[must_use]
pub struct ScenarioBuilder {
    target: PathBuf,
    gpu: Option<String>,
    overrides: Vec<(String, String)>,
    include_dirs: Vec<File>,
    dumps: Vec<String>,
    traces: bool,
    profiles: bool,
    finds_races: bool,
}

impl ScenarioBuilder {
    pub(super) fn new(target: &Path) -> Self {
        Self {
            target: target.to_owned(),
            gpu: None,
            overrides: Vec::new(),
            include_dirs: Vec::new(),
            dumps: Vec::new(),
            traces: false,
            profiles: false,
            finds_races: false,
        }
    }

    /// Overrides a parameter (`GROUPS`), a scenario key (`buffers.u0.words`), a GPU key (`gpu.l2.slices`) or a
    /// constant of the shader.
    ///
    /// The value is read as TOML if it can be, and otherwise as text. A path is relative to the scenario.
    pub fn set(mut self, key: &str, value: impl ToString) -> Self {
        self.overrides.push((key.trim().to_owned(), value.to_string().trim().to_owned()));
        self
    }

    /// Runs it on this GPU in place of its own: a built-in name, or a config's path from the working directory.
    pub fn gpu(mut self, name_or_path: impl Into<String>) -> Self {
        self.gpu = Some(name_or_path.into());
        self
    }

    /// Adds a folder, from the working directory, in which HLSL looks for included files.
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.include_dirs.push(File::Disk(folder.into()));
        self
    }

    /// Sets the seed of all randomness.
    pub fn seed(self, seed: u64) -> Self {
        self.set("seed", seed)
    }

    /// Asks for a buffer's final words in the report, by its register or its name.
    pub fn dump(mut self, buffer: impl Into<String>) -> Self {
        self.dumps.push(buffer.into());
        self
    }

    /// Asks for a timeline of waves, operations and queue depths, which [`crate::Report::write`] saves as `trace.json`.
    pub fn trace(self) -> Self {
        Self { traces: true, ..self }
    }

    /// Asks for [`crate::Report::profile`], from which the page shows the source and who had each hot word.
    pub fn profile(self) -> Self {
        Self { profiles: true, ..self }
    }

    /// Times only samples of a long run, and estimates the rest. The report then has [`crate::Report::sampled`].
    pub fn fast(self) -> Self {
        self.set("fast", true)
    }

    /// Watches for races too. The simulation is slower, and its figures are the same.
    pub fn races(self) -> Self {
        Self { finds_races: true, ..self }
    }

    /// The shell command that runs it.
    pub(crate) fn command_line(&self) -> String {
        let target = self.target.to_string_lossy();
        let target = if target.starts_with('-') { format!("./{target}") } else { target.into_owned() };
        let mut words = vec!["contend".to_owned(), "run".to_owned(), target];
        words.extend(self.gpu.iter().flat_map(|gpu| ["--gpu".to_owned(), gpu.clone()]));
        words
            .extend(self.include_dirs.iter().flat_map(|folder| ["-I".to_owned(), folder.path().display().to_string()]));
        words.extend(self.overrides.iter().flat_map(|(key, value)| ["--set".to_owned(), format!("{key}={value}")]));
        words.extend(self.finds_races.then(|| "--races".to_owned()));
        words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
    }

    /// Reads and validates the scenario, its shaders and its GPU.
    pub fn load(&self) -> Result<Scenario> {
        let draft = self.draft()?;
        if draft.is_study() {
            let error = Error::new(format!("`{}` is a study of several scenarios", draft.file.stem()));
            return Err(error.help("run it with `contend sweep`"));
        }
        let mut scenario = draft.load()?;
        if self.finds_races && scenario.settings.sample_scale.is_some() {
            let error = Error::new(
                "a fast run cannot watch for races: between its samples the waves run one at a time, so most interleavings never happen",
            );
            return Err(error.help("leave out `--fast`, and look for races in a smaller launch"));
        }
        (scenario.settings.traces, scenario.settings.finds_races) = (self.traces, self.finds_races);
        scenario.settings.profiles = self.profiles;
        Ok(scenario)
    }

    pub(crate) fn draft(&self) -> Result<Draft> {
        self.overridden(Draft::find(&File::Disk(PathBuf::new()), &self.target)?, |_| true)
    }

    /// Whether an override sets this key, which a sweep then leaves alone.
    pub(crate) fn fixes(&self, key: &str) -> bool {
        let is_key = |given: &str| given.strip_prefix("params.").unwrap_or(given) == key;
        (key == "gpu" && self.gpu.is_some()) || self.overrides.iter().any(|(given, _)| is_key(given))
    }

    /// One of the scenarios that a study names, with what the study and the overrides say of it.
    pub(crate) fn member_of(&self, study: &Draft, name: &Node) -> Result<Draft> {
        self.overridden(study.member(name)?, |key| {
            !["sweep", "plot"].contains(&key.split('.').next().unwrap_or_default())
        })
    }

    fn overridden(&self, draft: Draft, applies: fn(&str) -> bool) -> Result<Draft> {
        let mut draft = Draft { include_dirs: self.include_dirs.clone(), dumps: self.dumps.clone(), ..draft };
        // Whether a name is a constant's depends on the profile and the shader, so those come first.
        let picks_the_shader =
            |given: &&(String, String)| ["shader", "entry", "profile", "include_dirs"].contains(&given.0.as_str());
        let (first, rest): (Vec<_>, Vec<_>) =
            self.overrides.iter().filter(|(key, _)| applies(key)).partition(picks_the_shader);
        for (key, value) in first.into_iter().chain(rest) {
            // A key is quoted in a file where it has dots or brackets, and may be copied from there.
            draft.apply(&key.replace('"', ""), Node::from_argument("--set", key, value))?;
        }
        if let Some(gpu) = &self.gpu {
            draft.tree.set("gpu", Node::from_argument("--gpu", "", gpu).with_value(Value::Text(gpu.clone())))?;
            draft.gpu_home = File::Disk(PathBuf::new());
        }
        Ok(draft)
    }
}

/// Quoted, if a shell would take it for anything but text.
pub fn shell_word(word: &str) -> Cow<'_, str> {
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "=._-/".contains(c));
    if is_plain { word.into() } else { shlex::try_quote(word).unwrap_or_default() }
}
