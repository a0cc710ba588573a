//! The interpreter, for clauses that are asserted, consulted or kept as data.
//!
//! It runs on the same stack and registers as compiled code, so the two call each other freely.

mod arguments;
mod arithmetic;
mod body;
mod call;
mod code;
mod context;
mod depth;
mod environment;
mod evaluate;
mod execute;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glance;
mod inspect;
mod lookup;
mod pack;
mod position;
mod prepare;
mod probe;
mod rules;
mod run;
mod select;

pub(crate) use body::Body;
pub(crate) use call::{Bridge, bridge};
pub(crate) use context::call_in;
pub(crate) use depth::{counted, least_levels};
pub(crate) use environment::Environment;
pub(crate) use inspect::{clause, retract};
pub(crate) use position::Position;
pub use select::Visit;
pub(crate) use select::copy_few;

use crate::engine::machine::Cell;

/// The most results that a compiled predicate returns to its continuation.
pub const MAX_RESULTS: usize = 6;

/// Work lists, kept to save allocating them for each use.
#[derive(Default)]
pub(crate) struct Scratch {
    /// The arguments still to visit in each enclosing compound: the next one and the end.
    enclosing: Vec<(*mut Cell, *mut Cell)>,
    code: Vec<Cell>,
    variables: Vec<Cell>,
    tasks: Vec<evaluate::Task>,
    values: Vec<crate::text::number::Number>,
    trial: select::Trial,
    /// See `depth`.
    least_levels: i64,
}
