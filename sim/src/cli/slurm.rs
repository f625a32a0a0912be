//! Submits a sweep's missing points to Slurm. The jobs repeat this command line in this working directory.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::console::{self, Failure};

/// Slurm's own default, for a site that does not say.
const DEFAULT_ARRAY_SIZE: usize = 1001;
/// A site with no job arrays gets at most so many plain jobs.
const MOST_PLAIN_JOBS: usize = 32;
/// sbatch takes this variable as `--array`.
const ARRAY_VARIABLE: &str = "SBATCH_ARRAY_INX";

struct Job {
    number: String,
    /// Where it was queued, if sbatch says.
    cluster: Option<String>,
}

pub fn submit(points: &[usize], folder: &Path, options: &[String]) -> Result<(), Failure> {
    let (command, (mut options, throttle), limit) = (own_command()?, without_array(options)?, array_limit());
    let most_tasks = if limit == 0 { throttle.unwrap_or(MOST_PLAIN_JOBS) } else { limit };
    let tasks = points.len().min(most_tasks);
    let points_of =
        |task: usize| points.iter().skip(task).step_by(tasks).map(usize::to_string).collect::<Vec<_>>().join(",");
    let logs = format!("--output={}/points/slurm", folder.to_string_lossy().replace('%', "%%"));
    let mut queue = |name: &str, log: &str, last: Option<String>, script: &str| {
        let first = [format!("--job-name={name}"), format!("{logs}-{log}.log")];
        let job = sbatch(first.iter().chain(&options).chain(&last), script)?;
        // A job can depend only on those of its own cluster.
        options.extend(job.cluster.map(|cluster| format!("--clusters={cluster}")));
        Ok::<_, Failure>(job.number)
    };
    let (jobs, what) = if limit == 0 {
        let jobs =
            (0..tasks).map(|task| queue("contend", "%j", None, &format!("{command} --points {}", points_of(task))));
        let jobs = jobs.collect::<Result<Vec<_>, _>>()?;
        (jobs.join(":"), format!("the {tasks} jobs {}", jobs.join(", ")))
    } else {
        let cases: String = (0..tasks).map(|task| format!("{task}) points={} ;;\n", points_of(task))).collect();
        let array = format!("--array=0-{}{}", tasks - 1, throttle.map_or_else(String::new, |most| format!("%{most}")));
        let script = format!("case \"$SLURM_ARRAY_TASK_ID\" in\n{cases}esac\n{command} --points \"$points\"");
        let job = queue("contend", "%A_%a", Some(array), &script)?;
        (job.clone(), format!("the {tasks} tasks of job {job}"))
    };
    // `afterany`, so that a lost task ends in a message and not in a job that waits for ever.
    let merge =
        queue("contend-merge", "%j", Some(format!("--dependency=afterany:{jobs}")), &format!("{command} --merge"))?;
    let (count, report) = (points.len(), folder.join("report.html"));
    console::print(&format!("Submitted {count} points as {what}. Job {merge} will write {}.\n", report.display()))
}

/// The sweep sets the array's indices, so of a user's `--array` only the `%N` is kept: how many tasks may run at once.
fn without_array(options: &[String]) -> Result<(Vec<String>, Option<usize>), Failure> {
    let (mut others, mut array, mut words) = (Vec::new(), std::env::var(ARRAY_VARIABLE).ok(), options.iter());
    while let Some(word) = words.next() {
        match word.as_str() {
            "--array" | "-a" => array = words.next().cloned(),
            _ if ["--array=", "-a", "%"].iter().any(|start| word.starts_with(start)) && !is_a_value(&others) => {
                array = Some(word.clone())
            }
            _ => others.push(word.clone()),
        }
    }
    let most = |(_, most): (&str, &str)| {
        let unreadable =
            || Failure::new(format!("`%{most}` is no limit on the running tasks"), "write it as --array=%4");
        most.parse::<usize>().map_err(|_| unreadable())
    };
    let throttle = array.as_deref().and_then(|array| array.split_once('%')).map(most).transpose()?;
    Ok((others, throttle.filter(|&most| most > 0)))
}

/// Whether the next word is a file's name, which may start with `%`.
fn is_a_value(before: &[String]) -> bool {
    before.last().is_some_and(|option| ["-o", "--output", "-e", "--error", "-i", "--input"].contains(&option.as_str()))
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

/// The most tasks that the site allows in an array; 0 if it has no arrays.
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
}

fn sbatch<'a>(options: impl Iterator<Item = &'a String>, script: &str) -> Result<Job, Failure> {
    let unavailable =
        |cause| Failure::new(format!("cannot run sbatch: {cause}"), "run this on a Slurm login node, or use --shard");
    let mut command = Command::new("sbatch");
    command
        .env_remove(ARRAY_VARIABLE)
        .arg("--parsable")
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().map_err(unavailable)?;
    // If sbatch refuses before it has read the script, what it says is the better message.
    let _ = child.stdin.take().map(|mut input| writeln!(input, "#!/bin/sh\n{script}"));
    let output = child.wait_with_output().map_err(unavailable)?;
    let [said, complained] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text).trim().to_owned());
    if !output.status.success() {
        return Err(Failure::new(format!("sbatch refused the job: {complained}"), "options for sbatch go after `--`"));
    }
    said.lines().rev().find_map(job_in).ok_or_else(|| {
        Failure::new(
            format!("sbatch took the job, and gave no number for it: {said}"),
            "see `squeue`; when it has ended, use --merge",
        )
    })
}

/// `JOB` or `JOB;CLUSTER`; or, from a wrapper that drops `--parsable`, `Submitted batch job JOB on cluster CLUSTER`.
fn job_in(line: &str) -> Option<Job> {
    let line = line.trim().trim_start_matches("Submitted batch job ").replace(" on cluster ", ";");
    let (number, cluster) = line.split_once(';').unwrap_or((&line, ""));
    let is_one = number.parse::<u64>().is_ok() && !cluster.contains(char::is_whitespace);
    is_one.then(|| Job { number: number.to_owned(), cluster: (!cluster.is_empty()).then(|| cluster.to_owned()) })
}
