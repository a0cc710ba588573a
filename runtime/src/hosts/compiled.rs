//! All that generated code uses. It is no stable interface: a program is generated for the very
//! runtime that it is built with.
//!
//! Generated code upholds the machine's invariants: "live cell" (see `Cell`), and "well-formed
//! stack" and "reserve" (see `machine::stack`).

pub use std::cmp::Ordering;

pub use crate::engine::image::{EMPTY, Program};
pub use crate::engine::machine::stack::{Frame, Heap, Label};
pub use crate::engine::machine::{Cell, Machine};
pub use crate::engine::native::*;
pub use crate::store::unboxed::{Float, Int, Num};
pub use crate::text::number::Function;

/// Fills a register that holds nothing.
pub const NONE: Cell = Cell::NONE;
pub const NIL: Cell = Cell::NIL;

/// The most heap cells, and stack cells, that one generated function may allocate.
pub const MOST_CELLS: usize = 400;
pub const CELLS_PER_FUEL: usize = crate::engine::machine::CELLS_PER_FUEL;
pub const MAX_RESULTS: usize = crate::engine::interpreter::MAX_RESULTS;

/// Gives back an `unsafe` function or block as this crate's own text, which a crate that forbids unsafe code
/// accepts as it does that of `prolog!`. Whoever writes one still has to say `unsafe`.
#[doc(hidden)]
#[macro_export]
macro_rules! generated {
    ($(#[$attribute:meta])* $visibility:vis unsafe fn $($rest:tt)*) => {
        $crate::generated!(@function [$(#[$attribute])* $visibility] $($rest)*);
    };
    (@function [$($head:tt)*] $name:ident $parameters:tt $(-> $result:ty)? { $($body:tt)* }) => {
        $($head)* unsafe fn $name $parameters $(-> $result)? { $($body)* }
    };
    (unsafe { $($body:tt)* }) => {
        unsafe { $($body)* }
    };
}
