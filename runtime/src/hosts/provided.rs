//! The whole table of predicates that an engine is handed, and a bare machine that has it.

use super::embed::foreign;
use crate::engine::image::Program;
use crate::engine::machine::{Builtin, Machine, Provided, Settings};
use crate::predicates::{self, builtins, loader};

pub(crate) static PROVIDED: Provided = Provided { builtin, ..predicates::PROVIDED };

/// The built-in of a name and arity.
pub fn builtin(name: &str, arity: usize) -> Option<&'static Builtin> {
    builtins::lookup(name, arity)
        .or_else(|| foreign::BUILTINS.iter().find(|it| (it.name, it.arity) == (name, arity)))
}

/// The name and arity of every built-in and library predicate that a program can name, sorted.
pub fn names() -> Vec<(&'static str, usize)> {
    let builtins = builtins::TOPICS.iter().flat_map(|(_, builtins)| *builtins).map(|it| (it.name, it.arity));
    let mut names: Vec<(&str, usize)> = builtins.chain(loader::libraries::index().exports()).collect();
    names.sort_unstable();
    names
}

/// A machine for the compiler and for tests. Safe code gets one only inside an `Engine`.
///
/// # Safety
/// An `Atom`, `Cell` or `Stored` goes only to the machine that made it, and before that has collected it.
pub unsafe fn bare_machine(program: &'static Program, settings: Settings) -> Box<Machine> {
    Machine::new(program, &PROVIDED, settings)
}
