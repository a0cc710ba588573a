//! Input and output, and the operators and flags that govern them.

pub(super) mod access;
pub mod capture;
pub mod characters;
pub mod flags;
pub mod format;
pub mod json;
pub mod lines;
pub mod memory_files;
mod mode_flags;
pub mod operators;
pub(super) mod options;
mod positions;
pub mod properties;
pub mod read;
pub mod streams;
mod text;
pub mod write;
