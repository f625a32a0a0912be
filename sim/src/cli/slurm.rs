//! Submits a sweep's missing points to Slurm. The jobs repeat this command line in this working directory.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::console::{self, Failure};

/// Slurm's own default, for a site that does not say.
const DEFAULT_ARRAY_SIZE: usize = 1001;

pub fn submit(points: &[usize], folder: &Path, options: &[String]) -> Result<(), Failure> {
    let command = own_command()?;
    let tasks = points.len().min(array_limit());
    let case = |task: usize| {
        let own: Vec<String> = points.iter().skip(task).step_by(tasks).map(usize::to_string).collect();
        format!("{task}) points={} ;;\n", own.join(","))
    };
    let cases: String = (0..tasks).map(case).collect();
    let log = |name: &str| {
        let folder = folder.to_string_lossy().replace('%', "%%");
        format!("--output={folder}/points/{name}.log")
    };
    let array = sbatch(
        ["--job-name=contend".into(), log("slurm-%A_%a")]
            .iter()
            .chain(options)
            .chain(&[format!("--array=0-{}", tasks - 1)]),
        &format!("case \"$SLURM_ARRAY_TASK_ID\" in\n{cases}esac\n{command} --points \"$points\""),
    )?;
    // `afterany`, so that a lost task ends in a message and not in a job that waits for ever.
    let merge = sbatch(
        ["--job-name=contend-merge".into(), log("slurm-%j")]
            .iter()
            .chain(options)
            .chain(&[format!("--dependency=afterany:{array}")]),
        &format!("{command} --merge"),
    )?;
    let (count, report) = (points.len(), folder.join("report.html"));
    console::print(&format!(
        "Submitted {count} points as the {tasks} tasks of job {array}. Job {merge} will write {}.\n",
        report.display()
    ))
}

/// The lines that run this command again, without `--slurm` and the options for sbatch.
fn own_command() -> Result<String, Failure> {
    let unquotable = || {
        Failure::new("a path or an argument cannot be written into a batch script", "use names that are valid UTF-8")
    };
    let quote = |word: &std::ffi::OsStr| Some(shlex::try_quote(word.to_str()?).ok()?.into_owned());
    let (folder, program) = std::env::current_dir().ok().zip(std::env::current_exe().ok()).ok_or_else(unquotable)?;
    let arguments = std::env::args_os().skip(1).take_while(|word| word != "--").filter(|word| word != "--slurm");
    let words: Option<Vec<String>> =
        [program.into_os_string()].into_iter().chain(arguments).map(|word| quote(&word)).collect();
    let (folder, words) = quote(folder.as_os_str()).zip(words).ok_or_else(unquotable)?;
    Ok(format!("cd {folder} && exec {}", words.join(" ")))
}

/// The most tasks that the site allows in an array.
fn array_limit() -> usize {
    let config =
        Command::new("scontrol").args(["show", "config"]).output().map(|output| output.stdout).unwrap_or_default();
    let config = String::from_utf8_lossy(&config);
    let number_after = |key: &str| {
        let rest = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    number_after("MaxArraySize")
        .unwrap_or(DEFAULT_ARRAY_SIZE)
        .min(number_after("max_array_tasks").unwrap_or(usize::MAX))
        .max(1)
}

/// Returns the job's number.
fn sbatch<'a>(options: impl Iterator<Item = &'a String>, script: &str) -> Result<String, Failure> {
    let unavailable =
        |cause| Failure::new(format!("cannot run sbatch: {cause}"), "run this on a Slurm login node, or use --shard");
    let mut command = Command::new("sbatch");
    command.arg("--parsable").args(options).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(unavailable)?;
    // If sbatch refuses before it has read the script, what it says is the better message.
    let _ = child.stdin.take().map(|mut input| writeln!(input, "#!/bin/sh\n{script}"));
    let output = child.wait_with_output().map_err(unavailable)?;
    let job: String = String::from_utf8_lossy(&output.stdout).chars().take_while(char::is_ascii_digit).collect();
    if job.is_empty() {
        let cause = format!("sbatch refused the job: {}", String::from_utf8_lossy(&output.stderr).trim());
        return Err(Failure::new(cause, "options for sbatch go after `--`"));
    }
    Ok(job)
}
