//! Shows diagnostics as rustc does: the message, the place, and the source line under it.

use std::collections::BTreeMap;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Diagnostic, Severity, Source};

/// A file that is no Prolog at all has a mistake on every line. Past this many, they are only counted.
pub const MOST_SHOWN: usize = 1000;

/// Past this many warnings of one kind, a build only counts them.
const MOST_ALIKE: usize = 20;

/// Counts warnings by their kind, which is the message without its names and numbers.
#[derive(Default)]
pub struct Repeats(BTreeMap<String, (usize, String)>);

impl Repeats {
    /// Whether this one is still worth showing.
    pub fn admit(&mut self, diagnostic: &Diagnostic) -> bool {
        if diagnostic.severity == Severity::Error {
            return true;
        }
        let words = diagnostic.message.split('`').step_by(2).flat_map(str::chars);
        let kind = words.filter(|c| c.is_alphabetic()).collect();
        let (count, _) = self.0.entry(kind).or_insert_with(|| (0, diagnostic.message.clone()));
        *count += 1;
        *count <= MOST_ALIKE
    }

    /// A note for each kind that was cut short.
    pub fn notes(&self, colour: bool) -> String {
        let note = |(count, first): &(usize, String)| {
            let text = format!("{} more like this not shown: {first}", count - MOST_ALIKE);
            message(Level::NOTE, &text, Some("`hornc check` shows them"), colour) + "\n"
        };
        self.0.values().filter(|(count, _)| *count > MOST_ALIKE).map(note).collect()
    }
}

/// As [`render_each`], but many warnings of one kind are cut short.
pub fn render_all(diagnostics: &[Diagnostic], sources: &[Source], colour: bool) -> String {
    let mut repeats = Repeats::default();
    let admitted: Vec<_> =
        diagnostics.iter().filter(|diagnostic| repeats.admit(diagnostic)).cloned().collect();
    render_each(&admitted, sources, colour) + &repeats.notes(colour)
}

/// Each diagnostic, followed by an empty line.
pub fn render_each(diagnostics: &[Diagnostic], sources: &[Source], colour: bool) -> String {
    // Errors come first in the claim for room.
    let mut room = MOST_SHOWN.saturating_sub(count_errors(diagnostics));
    let fits = |diagnostic: &&Diagnostic| {
        diagnostic.severity == Severity::Error || room.checked_sub(1).inspect(|left| room = *left).is_some()
    };
    let shown = diagnostics.iter().filter(fits).take(MOST_SHOWN);
    let mut text: String = shown.map(|diagnostic| render(diagnostic, sources, colour) + "\n\n").collect();
    if diagnostics.len() > MOST_SHOWN {
        text += &(message(
            Level::NOTE,
            &format!("{} more not shown", diagnostics.len() - MOST_SHOWN),
            None,
            colour,
        ));
    }
    text
}

pub fn count_errors(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count()
}

pub fn render(diagnostic: &Diagnostic, sources: &[Source], colour: bool) -> String {
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message));
    if let Some(place) = &diagnostic.place
        && let Some(source) = sources.get(place.source)
    {
        let text = &*source.text;
        let boundary =
            |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let start = boundary(place.span.start);
        let end = boundary(place.span.end).max(start);
        // The renderer gets only the lines it shows, since it measures all that it gets.
        let from = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let to = text[end..].find('\n').map_or(text.len(), |at| end + at + 1);
        let line = 1 + text.as_bytes()[..from].iter().filter(|&&byte| byte == b'\n').count();
        let snippet = Snippet::source(&text[from..to]).line_start(line).path(shown_path(&source.path));
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(start - from..end - from)));
    }
    finish(group, diagnostic.hint.as_deref(), colour)
}

/// An error that has no place in a source, on lines of its own.
pub fn error(text: &str, hint: Option<&str>, colour: bool) -> String {
    message(Level::ERROR, text, hint, colour)
}

fn message(level: Level, text: &str, hint: Option<&str>, colour: bool) -> String {
    finish(Group::with_title(level.primary_title(text)), hint, colour) + "\n"
}

fn finish<'a>(group: Group<'a>, hint: Option<&'a str>, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group.elements(hint.map(|hint| Level::HELP.message(hint)))])
}

/// Relative to the current folder, if the file is under it.
pub fn shown_path(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).display().to_string()
}
