//! Writes terms as text that the reader reads back, with SWI-Prolog's spacing or, in ISO mode, ISO's.

mod cycles;
mod layout;
#[cfg(test)]
mod tests;
mod tokens;

use rustc_hash::FxHashMap;

use crate::engine::machine::{Context, Identity, Outcome, Term};
use crate::text::syntax::encoding::Encoding;
pub use tokens::{push_big, push_integer, push_number};

/// The functor that holds text which `portray/1` has already made.
const PORTRAYED: &str = "$portrayed";

/// How an attributed variable is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attributes {
    Ignore,
    Dots,
    Write,
}

/// The options of `write_term/2`.
#[derive(Clone, Debug)]
pub struct WriteOptions {
    pub quoted: bool,
    pub ignore_ops: bool,
    pub numbervars: bool,
    /// Write lists as `'.'(a,[])`.
    pub dot_lists: bool,
    /// Write `{}(a)` as `{a}`.
    pub brace_terms: bool,
    /// Put a space after each comma.
    pub spaced: bool,
    /// Escape with `\uXXXX` instead of `\xX\`.
    pub unicode_escapes: bool,
    /// Quote each atom that has a character outside ASCII.
    pub quotes_non_ascii: bool,
    /// Where the text is going. Quoted text escapes the characters that this lacks.
    pub encoding: Encoding,
    /// Write `'$portrayed'(Text)` as its text.
    pub portrayed: bool,
    /// Write `...` below this depth.
    pub max_depth: usize,
    pub priority: u16,
    pub attributes: Attributes,
    /// In place of those of `user`.
    pub operators: Option<crate::text::syntax::Operators>,
    pub variable_names: FxHashMap<Identity, String>,
}

impl Default for WriteOptions {
    fn default() -> WriteOptions {
        WriteOptions {
            quoted: false,
            ignore_ops: false,
            numbervars: false,
            dot_lists: false,
            brace_terms: true,
            spaced: false,
            unicode_escapes: false,
            quotes_non_ascii: false,
            encoding: Encoding::Utf8,
            portrayed: false,
            max_depth: usize::MAX,
            priority: 1200,
            operators: None,
            attributes: Attributes::Ignore,
            variable_names: FxHashMap::default(),
        }
    }
}

impl WriteOptions {
    /// As `write/1`.
    pub fn plain() -> WriteOptions {
        WriteOptions { numbervars: true, ..WriteOptions::default() }
    }

    /// As `writeq/1`.
    pub fn quoted() -> WriteOptions {
        WriteOptions { quoted: true, ..WriteOptions::plain() }
    }

    /// As `write_canonical/1`, which outside ISO mode names the variables of `term`.
    pub fn canonical(term: Term<'_>, iso: bool) -> WriteOptions {
        WriteOptions {
            quoted: true,
            ignore_ops: true,
            dot_lists: iso,
            quotes_non_ascii: !iso,
            brace_terms: false,
            variable_names: if iso { FxHashMap::default() } else { cycles::letter_names(term) },
            ..WriteOptions::default()
        }
    }
}

/// Appends `term` to `out`. A cyclic term is written as `@(Template, Substitutions)`. The one error is
/// text that passes the memory limit.
pub fn write_term<'m>(
    m: &mut Context<'m>,
    out: &mut String,
    term: Term<'m>,
    options: &WriteOptions,
) -> Outcome<'m, ()> {
    let start = out.len();
    if layout::write(m, out, term, options)? {
        return Ok(());
    }
    out.truncate(start);
    let mut options = options.clone();
    let unfolded = cycles::unfold(m, term, &mut options.variable_names);
    layout::write(m, out, unfolded, &options).map(drop)
}

/// The text of `term`.
pub fn term_text<'m>(m: &mut Context<'m>, term: Term<'m>, options: &WriteOptions) -> Outcome<'m, String> {
    let mut text = String::new();
    write_term(m, &mut text, term, options)?;
    Ok(text)
}
