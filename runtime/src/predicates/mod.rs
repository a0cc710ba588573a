//! The predicates: built-ins, the writer, the loader, solvers and the Prolog libraries.
//!
//! It may use `text`, `store` and `engine`, and is safe Rust on the engine's `Context`. It knows no host.

pub mod builtins;
pub(crate) mod clpfd;
pub(crate) mod debugger;
pub mod library;
pub mod loader;
mod terms;
pub mod writer;

pub(crate) use terms::dict::with_notation;

use crate::engine::machine::Provided;

/// What this layer hands down to an engine.
pub const PROVIDED: Provided = Provided {
    builtin: builtins::lookup,
    libraries: loader::libraries::index,
    load_library: |machine, library| loader::Loader(machine).load_library(library),
};
