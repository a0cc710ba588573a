//! What the loader and the compiler have to say about a source.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::Loader;
use crate::engine::machine::Atom;
use crate::text::syntax::Span;

/// A file that was read, decoded.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: Arc<str>,
    /// Where each line after the first starts. A source can have a directive or a warning on every one.
    lines: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(path: PathBuf, text: Arc<str>) -> Source {
        Source { path, text, lines: OnceLock::new() }
    }

    /// The line on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        let after_breaks = self.text.match_indices('\n').map(|(at, _)| at + 1);
        self.lines.get_or_init(|| after_breaks.collect()).partition_point(|&start| start <= span.start) + 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Place {
    /// An index into the sources.
    pub source: usize,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub place: Option<Place>,
    pub hint: Option<String>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>, place: Option<Place>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, message: message.into(), place, hint: None }
    }

    pub fn warning(message: impl Into<String>, place: Option<Place>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message, place) }
    }

    pub fn hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    /// The place, the message and the hint.
    pub fn on_one_line(&self, sources: &[Source]) -> String {
        let place = self.place.map_or_else(String::new, |place| {
            let source = &sources[place.source];
            let before = source.text.get(..place.span.start).unwrap_or(&source.text);
            let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
            let line = source.line(place.span);
            format!("{}:{line}:{column}: ", source.path.display())
        });
        let hint = self.hint.as_ref().map_or_else(String::new, |hint| format!(" ({hint})"));
        format!("{place}{}{hint}", self.message)
    }
}

/// Is shown a report's diagnostics each time that one is added.
pub type Listener = fn(&[Diagnostic], &[Source]);

#[derive(Debug)]
pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Vec<Source>,
    /// The module of the file that was asked for.
    pub module: Atom,
}

impl Default for Report {
    fn default() -> Report {
        Report { diagnostics: Vec::new(), sources: Vec::new(), module: Atom::USER }
    }
}

impl Report {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

impl Loader<'_> {
    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        let state = self.state();
        if let Some(report) = &mut state.report {
            report.diagnostics.push(diagnostic);
            return state.listener.iter().for_each(|hear| hear(&report.diagnostics, &state.sources));
        }
        let severity = if diagnostic.severity == Severity::Error { "Error" } else { "Warning" };
        let line = format!("{severity}: {}\n", diagnostic.on_one_line(&state.sources));
        self.world.streams.write_error(&line);
    }
}
