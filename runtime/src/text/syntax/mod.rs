//! The reader: Prolog text in, trees with spans out. It knows nothing of the machine.
//!
//! A clause is first cut into tokens, up to its end dot, and then parsed. So an error never spills into
//! the next clause, and the parser can look ahead as far as it likes.

pub mod characters;
mod diagnosis;
mod dicts;
pub mod encoding;
mod goals;
mod layout;
mod leaves;
mod lexer;
mod numbers;
mod operators;
mod parser;
mod quoted;
mod reader;
mod scopes;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::number::Watch;
pub use dicts::DUPLICATE_KEY;
pub use layout::Layout;
pub use numbers::{INTERRUPTED, NumberLiteral, parse_number, parse_number_within};
pub use operators::{Fixity, Operator, OperatorError, Operators, Roles, Specifier};
pub use reader::{Reader, TOO_LONG};
pub use scopes::LocalOperators;
pub use tree::{Node, NodeId, Tree, Variable};

/// A range of byte offsets in the text being read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The line and the column (in characters) at which the span starts, both counted from 1.
    pub fn line_and_column(self, text: &str) -> (usize, usize) {
        let before = text.get(..self.start).unwrap_or(text);
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        (line, before[line_start..].chars().count() + 1)
    }
}

/// What text between double quotes or back quotes stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quotes {
    Codes,
    Chars,
    Atom,
    String,
    /// Only for the back quote, which then quotes nothing and is a symbol character.
    Symbol,
}

impl Quotes {
    pub fn from_name(name: &str) -> Option<Quotes> {
        [Quotes::Codes, Quotes::Chars, Quotes::Atom, Quotes::String].into_iter().find(|q| q.name() == name)
    }

    pub fn of_back_quote(name: &str) -> Option<Quotes> {
        if name == Quotes::Symbol.name() { Some(Quotes::Symbol) } else { Quotes::from_name(name) }
    }

    pub fn name(self) -> &'static str {
        match self {
            Quotes::Codes => "codes",
            Quotes::Chars => "chars",
            Quotes::Atom => "atom",
            Quotes::String => "string",
            Quotes::Symbol => "symbol_char",
        }
    }
}

/// The dialect to read. The default accepts what SWI-Prolog programs use.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    /// Accept nothing but ISO syntax.
    pub iso: bool,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    /// Only a name that starts with `_` is a variable.
    pub variable_prefix: bool,
    /// Whether a backslash in quotes starts an escape sequence.
    pub escapes: bool,
    /// Note where parentheses are, for [`Tree::parentheses`].
    pub keeps_parentheses: bool,
    /// Read `1/3` as `1r3`.
    pub natural_rationals: bool,
    /// Replacements for characters outside quotes, as set by `char_conversion/2`.
    pub conversions: Option<Arc<FxHashMap<char, char>>>,
    /// Let the end of the text stand for the last end dot, as `term_to_atom/2` does.
    pub end_optional: bool,
    /// The text is a program: a head or a goal that is written `name()` is `name`.
    pub empty_parentheses: bool,
    /// The most tokens in one clause, which bounds the memory that reading takes.
    pub most_tokens: usize,
    /// What interrupts the reading of a very long integer, which is then a syntax error.
    pub watch: Watch,
}

impl ReadOptions {
    /// The options that a program in the given dialect starts with.
    pub fn standard(iso: bool) -> ReadOptions {
        ReadOptions {
            iso,
            double_quotes: if iso { Quotes::Codes } else { Quotes::String },
            back_quotes: Quotes::Codes,
            variable_prefix: false,
            escapes: true,
            keeps_parentheses: false,
            natural_rationals: false,
            conversions: None,
            end_optional: false,
            empty_parentheses: false,
            most_tokens: 50_000_000,
            watch: Watch::default(),
        }
    }
}

impl Default for ReadOptions {
    fn default() -> ReadOptions {
        ReadOptions::standard(false)
    }
}

/// Why some text is not a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The cause in words, starting in lower case.
    pub message: String,
    pub span: Span,
    /// How to mend it, when that can be guessed.
    pub hint: Option<String>,
    /// The atom that a program finds in `syntax_error(_)`, such as `operator_expected`.
    pub code: &'static str,
}

impl SyntaxError {
    fn new(code: &'static str, message: impl Into<String>, span: Span) -> SyntaxError {
        SyntaxError { message: message.into(), span, hint: None, code }
    }

    fn with_hint(self, hint: impl Into<String>) -> SyntaxError {
        SyntaxError { hint: Some(hint.into()), ..self }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, " ({hint})"))
    }
}

impl std::error::Error for SyntaxError {}
