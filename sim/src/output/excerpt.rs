//! A finding's source lines, drawn as a compiler draws an error's.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::report::{Finding, SourceLine};

/// It ends in a new line, unless it is empty.
pub fn excerpt(finding: &Finding) -> String {
    let snippet = |(position, SourceLine { file, line, text, label }): (usize, &'_ SourceLine)| {
        let kind = if position == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        Snippet::source(text.clone())
            .line_start(*line as usize)
            .path(file.clone())
            .annotation(kind.span(0..text.len()).label(label.clone()))
    };
    let mut lines: Vec<_> = finding.lines.iter().filter(|line| !line.text.is_empty()).cloned().collect();
    lines.dedup_by(|next, kept| {
        let is_same = (&next.file, next.line) == (&kept.file, kept.line);
        if is_same {
            kept.label = format!("{}; {}", kept.label, next.label);
        }
        is_same
    });
    let lines: Vec<_> = lines.iter().enumerate().map(snippet).collect();
    if lines.is_empty() {
        return String::new();
    }
    Renderer::plain().render(&[Group::with_level(Level::ERROR).elements(lines)]) + "\n"
}
