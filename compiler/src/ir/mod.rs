//! What the passes work on, from normalising onwards: terms, goals and procedures.

mod goal;
mod print;
mod symbols;
mod term;

pub use goal::{Clause, Goal, Mode, Op, Orders, Procedure, TypeTest};
pub use print::Printer;
pub use symbols::Symbols;
pub use term::{Substitution, Term, Var, Vars};
