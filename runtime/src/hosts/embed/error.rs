//! What can go wrong in an engine.

use std::{fmt, io};

use super::term::{Term, View};

/// A result whose error is, by default, an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a query gave no answer, other than that there is none. The engine stays usable after each.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A Prolog exception that nothing caught. A term of the wrong type, a syntax error in a query and
    /// running out of memory are all `error/2` terms here.
    Exception(Term),
    /// The predicate with this `name/arity` is declared `det`, but failed.
    Failed(String),
    /// The program called `halt` with this status.
    Halt(i32),
    /// The query made more inferences than [`Options::inference_limit`](crate::Options::inference_limit).
    InferenceLimit,
    /// The query ran for longer than [`Options::time_limit`](crate::Options::time_limit).
    TimeLimit,
    /// A [`CancelHandle`](crate::CancelHandle) stopped the query.
    Cancelled,
    /// Consulted text has mistakes, or an `initialization` goal failed: one message for each, with its place.
    Load(Vec<String>),
    /// The engine's output could not be written.
    Io(io::Error),
}

impl Error {
    /// The term that was thrown, if this is an exception.
    pub fn term(&self) -> Option<&Term> {
        match self {
            Self::Exception(term) => Some(term),
            _ => None,
        }
    }

    /// `type_error(Expected, Culprit)`, or `instantiation_error` if the culprit is a variable.
    pub fn type_error(expected: &str, culprit: &Term) -> Self {
        match culprit.view() {
            View::Variable(_) => Self::formal::<Term>("instantiation_error", []),
            _ => Self::formal("type_error", [expected.into(), culprit.clone()]),
        }
    }

    pub(crate) fn is_out_of_memory(&self) -> bool {
        let is_memory = |formal: &Term| *formal == Term::compound("resource_error", ["memory"]);
        matches!(self.term().map(Term::view), Some(View::Compound("error", [formal, _])) if is_memory(formal))
    }

    pub(crate) fn formal<T: Into<Term>>(name: &str, arguments: impl IntoIterator<Item = T>) -> Self {
        Self::Exception(Term::compound("error", [Term::compound(name, arguments), Term::variable()]))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Not in Prolog's words, which would name the limit of the engine that finds them.
            _ if self.is_out_of_memory() => f.write_str("Out of memory: the limit was reached"),
            Self::Exception(term) => f.write_str(&super::text::describe(term)),
            Self::Failed(predicate) => write!(f, "{predicate} is declared det, but failed"),
            Self::Halt(status) => write!(f, "the program halted with status {status}"),
            Self::InferenceLimit => f.write_str("the query passed its inference limit"),
            Self::TimeLimit => f.write_str("the query passed its time limit"),
            Self::Cancelled => f.write_str("the query was cancelled"),
            Self::Load(mistakes) => f.write_str(&mistakes.join("\n")),
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
