//! WGSL, which naga checks and turns into SPIR-V for our reader of that.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Once};

use naga::back::{PipelineConstants, pipeline_constants, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Module, ShaderStage, Span};

use super::options::Options;
use super::spirv;
use crate::error::{Error, Result};
use crate::input::Source;
use crate::sm5::{Language, Program};

const MOST_BYTES: usize = 4 << 20;
/// naga lacks this one.
const ELECT: &str = "\nfn subgroupElect() -> bool { return subgroupExclusiveAdd(1u) == 0u; }\n";

thread_local! {
    static IS_IN_NAGA: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

pub fn is_wgsl(source: &Source) -> bool {
    let code = || source.text.lines().filter_map(|line| line.split("//").next());
    let has = |pieces: &[&str]| code().any(|line| pieces.iter().any(|piece| line.contains(piece)));
    source.file.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wgsl"))
        || (has(&["@compute", "@fragment", "@vertex"]) && has(&["fn "]) && !has(&["numthreads", "SV_"]))
}

pub fn compile(source: &Arc<Source>, options: &Options) -> Result<Program> {
    if source.text.len() > MOST_BYTES {
        return Err(Error::new(format!("`{}` has over {} MiB of WGSL", source.file.name(), MOST_BYTES >> 20)));
    }
    let (words, entry, specialised) = guarded(|| translate(source, options))?;
    let options = Options { entry, ..options.clone() };
    let mut program = spirv::lower(&source.file, &words, &options, Some(Language::Wgsl))?;
    program.interface.specialised = specialised;
    Ok(program)
}

/// A panic in naga becomes an error, and prints nothing.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_IN_NAGA.get() {
                usual(panic)
            }
        }));
    });
    IS_IN_NAGA.set(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    IS_IN_NAGA.set(false);
    result.unwrap_or_else(|_| {
        Err(Error::new("naga, which translates WGSL, failed on this shader").help("compile it to SPIR-V with tint"))
    })
}

/// The SPIR-V, the entry point's name, and the names of the overrides.
fn translate(source: &Source, options: &Options) -> Result<(Vec<u32>, String, Vec<String>)> {
    let mut text = without_subgroups_directive(&source.text);
    if text.contains("subgroupElect") && !text.contains("fn subgroupElect") {
        text += ELECT;
    }
    let place = |error: Error, span: Option<Span>| match span.and_then(Span::to_range) {
        Some(range) => source.place(error, range),
        None => Error::new(format!("in `{}`: {}", source.file.name(), error.message())),
    };
    let module = naga::front::wgsl::parse_str(&text).map_err(|cause| {
        let error = cause.notes().fold(Error::new(cause.message()), Error::help);
        place(error, cause.labels().next().map(|label| label.0))
    })?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::all())
        .validate(&module)
        .map_err(|cause| place(with_causes(cause.as_inner()), cause.spans().last().map(|context| context.0)))?;
    let runnable: Vec<_> = module
        .entry_points
        .iter()
        .filter(|entry| matches!(entry.stage, ShaderStage::Compute | ShaderStage::Fragment))
        .collect();
    let names: Vec<_> = runnable.iter().map(|entry| vec![entry.name.clone()]).collect();
    let entry = runnable[options.pick_entry(&names).map_err(|error| source.place_on_line(error, 1))?];

    let (values, specialised) = overrides(&module, options);
    let (module, info) =
        pipeline_constants::process_overrides(&module, &info, Some((entry.stage, &entry.name)), &values)
            .map_err(|cause| place(with_causes(&cause), None).help("give each `override` a value under [constants]"))?;
    let (kept, path) = (BoundsCheckPolicy::Restrict, source.file.name());
    let buffer = if options.clamps_indices { kept } else { BoundsCheckPolicy::Unchecked };
    let settings = spv::Options {
        lang_version: (1, 5),
        flags: spv::WriterFlags::DEBUG,
        fake_missing_bindings: true,
        bounds_check_policies: BoundsCheckPolicies { index: kept, buffer, ..BoundsCheckPolicies::default() },
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::Native,
        force_loop_bounding: false,
        debug_info: Some(spv::DebugInfo { source_code: &text, file_name: &path, language: spv::SourceLanguage::WGSL }),
        ..spv::Options::default()
    };
    let pipeline = spv::PipelineOptions { shader_stage: entry.stage, entry_point: entry.name.clone() };
    let words =
        spv::write_vec(&module, &info, &settings, Some(&pipeline)).map_err(|cause| place(with_causes(&cause), None))?;
    Ok((words, pipeline.entry_point, specialised))
}

fn overrides(module: &Module, options: &Options) -> (PipelineConstants, Vec<String>) {
    let (mut values, mut all_names) = (PipelineConstants::default(), Vec::new());
    for (_, constant) in module.overrides.iter() {
        // naga knows one that has a number only by that.
        let names: Vec<String> =
            constant.id.map(|id| id.to_string()).into_iter().chain(constant.name.clone()).collect();
        values.extend(names.first().cloned().zip(options.specialised(&names).map(|number| number.real())));
        all_names.extend(names);
    }
    (values, all_names)
}

/// Browsers need the directive, and naga refuses it. What is left keeps its place.
fn without_subgroups_directive(text: &str) -> String {
    let statement = |statement: &str| {
        let Some((before, list)) = statement.rsplit_once("enable").filter(|(_, list)| list.ends_with(';')) else {
            return statement.to_owned();
        };
        let mut names: Vec<&str> = list.trim_end_matches(';').split(',').map(str::trim).collect();
        if !names.contains(&"subgroups") {
            return statement.to_owned();
        }
        names.retain(|name| !["subgroups", ""].contains(name));
        let kept = if names.is_empty() { String::new() } else { format!("enable {};", names.join(",")) };
        format!("{before}{kept:width$}", width = "enable".len() + list.len())
    };
    text.split_inclusive(';').map(statement).collect()
}

fn with_causes(error: &(dyn std::error::Error + 'static)) -> Error {
    let chain = std::iter::successors(Some(error), |error| error.source());
    Error::new(chain.map(ToString::to_string).collect::<Vec<_>>().join(": "))
}
