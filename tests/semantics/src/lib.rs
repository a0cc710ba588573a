//! Executable semantics of Prolog, too simple to be wrong, and the means to compare hornc with them.
//! docs/correctness.md is the guide.

pub mod case;
pub mod compare;
pub mod generate;
pub mod large;
pub mod native;
pub mod passes;
pub mod propositional;
pub mod runner;
pub mod term;
pub mod tree;
pub mod well_founded;
