//! Text and numbers: the reader, arithmetic functions, streams and flags.
//!
//! This is the lowest layer. It uses no other, and knows no machine, cell or atom.

pub mod flags;
pub mod number;
pub mod streams;
pub mod syntax;
