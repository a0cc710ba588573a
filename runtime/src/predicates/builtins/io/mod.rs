//! Input and output, and the operators and flags that govern them.

pub(super) mod access;
pub mod capture;
pub mod characters;
pub mod flags;
pub mod format;
pub mod lines;
pub mod memory_files;
pub mod operators;
pub(super) mod options;
pub mod properties;
pub mod read;
pub mod streams;
mod text;
pub mod write;
