//! What the passes work on, from normalising onwards: terms, goals, procedures and programs.
//!
//! It may use `options`, and knows no pass.

pub mod effects;
mod expression;
mod goal;
pub mod graph;
mod key;
mod print;
mod program;
mod symbols;
mod term;

pub use expression::{is_inline_expression, is_narrow, is_wide_expression, wide_constant};
pub use goal::{Clause, Goal, Mode, Name, Op, Orders, Procedure, TypeTest, Written};
pub use key::Key;
pub use print::Printer;
pub use program::{Program, Root};
pub use symbols::Symbols;
pub use term::{SHARED_SIZE, Substitution, Term, Var, Vars, cells, equations};
