//! Faults in what the user gave us: the cause, the place and the remedy.

use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use indexmap::IndexMap;

/// The result of anything that reads a user's input or writes their output.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an input was refused or an output could not be written.
///
/// It displays as a compiler's message does: cause, file, line, excerpt and remedy.
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    message: String,
    help: Option<String>,
    excerpt: Option<Excerpt>,
}

/// One line of a file, with the bytes of it that are at fault.
#[derive(Debug, Clone)]
pub(crate) struct Excerpt {
    pub file: String,
    pub line: u32,
    pub text: String,
    pub span: Range<usize>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), help: None, excerpt: None }))
    }

    pub(crate) fn help(mut self, remedy: impl Into<String>) -> Self {
        self.0.help = Some(remedy.into());
        self
    }

    /// Says what was being done.
    pub(crate) fn within(mut self, task: String) -> Self {
        self.0.message = format!("{task}: {}", self.0.message);
        self
    }

    /// Places the error, unless the code that raised it knew a closer place.
    pub(crate) fn or_at(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpt.get_or_insert(excerpt);
        self
    }

    /// Offers the nearest of the known names as the remedy, or else lists them.
    pub(crate) fn suggest<S: AsRef<str>>(self, typed: &str, known: impl IntoIterator<Item = S>) -> Self {
        const MOST_LISTED: usize = 24;
        let known: Vec<S> = known.into_iter().collect();
        let names: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
        match nearest(typed, &names) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None if names.is_empty() || names.len() > MOST_LISTED => self,
            None => self.help(format!("the choices are {}", names.join(", "))),
        }
    }

    /// As [`Self::suggest`], but leaves the remedy as it is if no name is near.
    pub(crate) fn suggest_only<'a>(self, typed: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(typed, &known.into_iter().collect::<Vec<_>>()) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// The cause, in one sentence.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The file and line at fault, where there is one.
    pub fn location(&self) -> Option<(&str, u32)> {
        self.0.excerpt.as_ref().map(|excerpt| (excerpt.file.as_str(), excerpt.line))
    }

    fn render(&self, level: Level<'_>) -> String {
        let mut group = Group::with_title(level.primary_title(self.message()));
        if let Some(excerpt) = &self.0.excerpt {
            let mark = AnnotationKind::Primary.span(excerpt.span.clone());
            let snippet = Snippet::source(&excerpt.text).line_start(excerpt.line as usize).path(&excerpt.file);
            group = group.element(snippet.annotation(mark));
        }
        if let Some(help) = &self.0.help {
            group = group.element(Level::HELP.message(help));
        }
        Renderer::plain().render(&[group])
    }
}

/// Letter case only settles ties.
fn nearest<'a>(typed: &str, names: &[&'a str]) -> Option<&'a str> {
    let lower = typed.to_lowercase();
    let likeness = |name: &str| strsim::jaro_winkler(&lower, &name.to_lowercase()) + strsim::jaro(typed, name) / 1000.0;
    names.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|name| likeness(name) > 0.82)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Level::ERROR))
    }
}

impl std::error::Error for Error {}

/// Something in an input that was accepted but may not mean what its author thinks. It displays as an [`Error`] does.
#[derive(Debug, Clone)]
pub struct Warning(pub(crate) Error);

impl Warning {
    /// Keeps the first of those that have one remedy, and has it count the rest.
    pub(crate) fn folded(warnings: Vec<Self>) -> Vec<Self> {
        let mut kinds = IndexMap::<_, (Error, HashSet<_>)>::new();
        for Self(error) in warnings {
            let case = (error.message().to_owned(), error.location().map(|(file, line)| (file.to_owned(), line)));
            let kind = error.0.help.clone().unwrap_or_else(|| case.0.clone());
            kinds.entry(kind).or_insert((error, HashSet::new())).1.insert(case);
        }
        let counting = |(mut first, cases): (Error, HashSet<_>)| {
            if cases.len() > 1 {
                first.0.message += &format!(" (and {} more like this)", cases.len() - 1);
            }
            Self(first)
        };
        kinds.into_values().map(counting).collect()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.render(Level::WARNING))
    }
}
