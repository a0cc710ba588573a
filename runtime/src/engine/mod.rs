//! The engine: control, the database, the interpreter, tabling, a program's image, and the operations of compiled code.
//!
//! It may use `text` and `store`. It knows no built-in, library or loader by name: it is handed a
//! `machine::Provided` table, and keeps the state of higher layers as `machine::Part`s.

// Each `unsafe fn` relies on the invariants that its file's header or its type names.
#![allow(clippy::missing_safety_doc)]

pub mod database;
pub(crate) mod debugger;
pub mod image;
pub(crate) mod interpreter;
pub mod machine;
pub(crate) mod native;
pub(crate) mod tabling;
