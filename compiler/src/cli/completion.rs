//! What Tab offers at the toplevel: the names of predicates.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

/// The names of the program's predicates. The engine is busy while a line is edited, so it hands them over first.
#[derive(Clone, Default)]
pub struct Names(Arc<Mutex<Vec<String>>>);

impl Names {
    pub fn set(&self, names: Vec<String>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = names;
    }

    /// Where the name that ends `line` starts, and the names that it may be the start of.
    fn completions(&self, line: &str) -> (usize, Vec<String>) {
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let start = line.trim_end_matches(is_letter).len();
        let word = &line[start..];
        if !word.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase()) {
            return (start, Vec::new());
        }
        let own = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let provided = hornc_runtime::provided::names().into_iter().map(|(name, _)| name);
        let names = own.iter().map(String::as_str).chain(provided.map(|name| -> &str { name }));
        // A name that needs quotes could not be typed so, and may hold control characters.
        let fitting: BTreeSet<&str> =
            names.filter(|name| name.starts_with(word) && name.chars().all(is_letter)).collect();
        (start, fitting.into_iter().map(Into::into).collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}

impl Validator for Names {}

impl Helper for Names {}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn only_plain_names_are_completed() {
        let names = Names::default();
        names.set(["atom_le\x1b[2J", "atom_less", "Atom_le", "été"].map(Into::into).into());
        assert_eq!(names.completions("a, m:atom_le"), (5, vec!["atom_length".into(), "atom_less".into()]));
        assert_eq!(names.completions("(ét"), (1, vec!["été".into()]));
        assert!(
            ["", "a ", "Atom", "X_atom", "1atom"].iter().all(|line| names.completions(line).1.is_empty())
        );
    }
}
