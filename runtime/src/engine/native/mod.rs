//! The operations that compiled code is made of. The usual cases are in line.
//!
//! Each `unsafe fn` here relies on the machine's invariants: "live cell" (see `Cell`), and
//! "well-formed stack" and "reserve" (see `machine::stack`).

mod calls;
mod functions;
mod keys;
mod slow;
mod terms;
mod unify;
mod wide;

pub use super::image::index::blob_key;
pub use functions::{FAILED, FUNCTION_RESULTS, Reply, UNSURE};
pub use keys::float_key;
pub use terms::{MOST_SKELETON, atom, functor, int, list, new_var, skeleton, structure, var_at};
pub use unify::Attempt;
pub use wide::Wide;
