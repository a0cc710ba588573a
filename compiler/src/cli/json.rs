//! Diagnostics for editors: a JSON object on each line.

use serde_json::json;

use crate::{Diagnostic, Severity, Source, Span, report};

pub fn lines(diagnostics: &[Diagnostic], sources: &[Source]) -> String {
    diagnostics.iter().map(|diagnostic| line(diagnostic, sources)).collect()
}

fn line(diagnostic: &Diagnostic, sources: &[Source]) -> String {
    let place = diagnostic.place.and_then(|place| Some((sources.get(place.source)?, place.span)));
    let start = place.map(|(source, span)| position(source, span.start));
    let end = place.map(|(source, span)| position(source, span.end.max(span.start)));
    let object = json!({
        "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
        "message": diagnostic.message,
        "hint": diagnostic.hint,
        "file": place.map(|(source, _)| report::shown_path(&source.path)),
        "line": start.map(|(line, _)| line),
        "column": start.map(|(_, column)| column),
        "end_line": end.map(|(line, _)| line),
        "end_column": end.map(|(_, column)| column),
    });
    // JSON allows these as they are, but a terminal or a reader of lines would act on them.
    let escaped = |c: char| match c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
        true => format!("\\u{:04x}", u32::from(c)),
        false => c.into(),
    };
    object.to_string().chars().map(escaped).chain(["\n".into()]).collect()
}

/// The line, and the column in characters, both from 1.
fn position(source: &Source, offset: usize) -> (usize, usize) {
    let before = &source.text[..source.text.floor_char_boundary(offset)];
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    (source.line(Span::new(before.len(), before.len())), column)
}
