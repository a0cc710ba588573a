//! What the engine knows of built-ins and libraries. The layers above hand it a table of them.

use super::{Action, Context, Machine, Outcome, Stop};
use crate::engine::database::Libraries;

pub struct Builtin {
    pub name: &'static str,
    pub arity: usize,
    /// Empty, or a character for each argument: see `builtins!`.
    pub meta: &'static str,
    pub doc: &'static str,
    pub run: Run,
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Builtin) -> bool {
        (self.name, self.arity) == (other.name, other.arity)
    }
}

impl Eq for Builtin {}

#[derive(Clone, Copy)]
pub enum Run {
    /// Succeeds at most once, and reaches no safe point, so compiled code calls it in line.
    Deterministic(for<'m> fn(&mut Context<'m>) -> Outcome<'m>),
    /// Works on the stack: it calls goals or leaves choice points.
    Control(Action),
}

/// The predicates that every program has.
pub struct Provided {
    /// The built-in of a name and arity.
    pub builtin: fn(&str, usize) -> Option<&'static Builtin>,
    pub libraries: fn() -> &'static Libraries,
    /// Loads the library at a position in `libraries`.
    pub load_library: fn(&mut Machine, usize) -> Result<(), Stop>,
}
