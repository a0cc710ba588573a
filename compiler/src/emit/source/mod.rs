//! Rust as text: names that never clash, and the modules of a generated program. It knows no pass.

pub mod code;
pub mod names;
pub mod outline;

use proc_macro2::Literal;

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
