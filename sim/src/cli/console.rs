//! Standard output and standard error, either of which may have been closed.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind, Write};

/// Why a command could not be carried out, ready to print.
pub struct Failure(String);

impl Failure {
    pub fn new(cause: impl Display, remedy: &str) -> Self {
        Self(format!("error: {cause}\n  = help: {remedy}"))
    }
}

impl From<contend::Error> for Failure {
    fn from(error: contend::Error) -> Self {
        Self(error.to_string())
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A reader that has had enough, as `head` may, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {cause}"), "check where it is redirected to"))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error.
pub fn tell(message: &impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn point_to_report(folder: &std::path::Path) {
    tell(&format!("\nCharts and tables: {}", folder.join("report.html").display()));
}
