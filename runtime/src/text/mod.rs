//! Text and numbers: the reader, arithmetic functions, streams, flags, and what differs between systems.
//!
//! This is the lowest layer. It uses no other, and knows no machine, cell or atom.

pub mod flags;
pub mod number;
pub(crate) mod platform;
pub mod streams;
pub mod syntax;
