//! The `contend` command.

mod accuracy;
mod arguments;
mod catalogue;
mod check;
mod console;
mod explain;
mod forecast;
mod options;
mod progress;
mod run;
mod saved;
mod slurm;
mod sweep;
mod threads;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::console::Failure;

/// The simulated program is at fault.
const PROGRAM_FAULT: u8 = 1;
/// The input or the command line is at fault.
const INPUT_FAULT: u8 = 2;

fn main() -> ExitCode {
    match execute(Arguments::parse().command) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(PROGRAM_FAULT),
        Err(failure) => {
            console::tell(&failure);
            ExitCode::from(INPUT_FAULT)
        }
    }
}

/// Says whether all is well with what was simulated.
fn execute(command: Command) -> Result<bool, Failure> {
    match command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::Check(arguments) => return check::check(&arguments),
        Command::Explain(arguments) => return explain::explain(&arguments),
        Command::Sweep(arguments) => return sweep::sweep(&arguments),
        Command::Compare(arguments) => return saved::compare(&arguments),
        Command::Plot(arguments) => saved::plot(arguments),
        Command::Compile { shader, options } => {
            let shader = options.shader(&shader).compile()?;
            shader.warnings().iter().for_each(console::tell);
            console::print(&shader.listing())
        }
        Command::Validate(arguments) => accuracy::validate(&arguments),
        Command::Calibrate(arguments) => accuracy::calibrate(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "contend", &mut script);
            console::print(&String::from_utf8_lossy(&script))
        }
        Command::List => catalogue::list(),
        Command::Show { name } => catalogue::show(&name),
        Command::New { name, folder, options } => catalogue::new(&name, &folder, &options),
    }
    .map(|()| true)
}
