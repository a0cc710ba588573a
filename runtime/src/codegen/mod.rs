//! All that generated code uses. It is no stable interface: a program is generated for the very
//! runtime that it is built with.
//!
//! Generated code upholds the machine's invariants: "live cell" (see `Cell`), and "well-formed
//! stack" and "reserve" (see `machine::stack`). Each `unsafe fn` here relies on them.

#![allow(clippy::missing_safety_doc)]

mod arithmetic;
mod calls;
mod functions;
mod keys;
mod slow;
mod terms;
mod unify;

pub use std::cmp::Ordering;

pub use arithmetic::{Float, Int, Num};
pub use functions::{FAILED, FUNCTION_RESULTS, Reply, UNSURE};
pub use keys::{blob_key, float_key};
pub use terms::{MOST_SKELETON, atom, functor, int, list, new_var, skeleton, structure, var_at};
pub use unify::Attempt;

pub use crate::image::{EMPTY, Program};
pub use crate::machine::stack::{Frame, Heap, Label};
pub use crate::machine::{Cell, Machine};
pub use crate::number::Function;

/// Fills a register that holds nothing.
pub const NONE: Cell = Cell::NONE;
pub const NIL: Cell = Cell::NIL;

/// The most heap cells, and stack cells, that one generated function may allocate.
pub const MOST_CELLS: usize = 400;
pub const CELLS_PER_FUEL: usize = crate::machine::CELLS_PER_FUEL;
pub const MAX_RESULTS: usize = crate::interpreter::MAX_RESULTS;
