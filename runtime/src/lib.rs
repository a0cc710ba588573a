//! The machine that Prolog programs compiled by hornc run on, and the API for holding one in Rust.
//!
//! Start at [`Engine`]. The `prolog!` macro of `hornc-macro` makes an engine for a compiled program, with a
//! typed method for each of its mode lines. The `serde` feature converts a [`Term`] to and from your own types.

// The layers, from the lowest. Each uses only those before it, which `tests/layers.rs` checks.
mod text;

mod store;

mod engine;

mod predicates;

mod hosts;

pub use hosts::embed::{
    Answer, CancelHandle, Engine, Error, Event, FromTerm, Options, Outputs, Port, Predicate, PredicateError,
    Query, Result, Snapshot, Solutions, Term, View,
};

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use text::platform::set_clock;

// What the compiler and generated code use. None of it is a stable interface.
#[doc(hidden)]
pub use engine::{database, image, machine};
#[cfg(feature = "sources")]
#[doc(hidden)]
pub use hosts::sources;
#[doc(hidden)]
pub use hosts::{capi, compiled, embed::typed, executable, profiler, provided, reference};
#[doc(hidden)]
pub use predicates::{builtins, library, loader, writer};
#[doc(hidden)]
pub use text::{flags, number, streams, syntax};
