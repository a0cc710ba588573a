//! The machine that Prolog programs compiled by hornc run on, and the API for holding one in Rust.
//!
//! Start at [`Engine`]. The `prolog!` macro of `hornc-macro` makes an engine for a compiled program, with a
//! typed method for each of its mode lines. The `serde` feature converts a [`Term`] to and from your own types.

#[warn(missing_docs)]
mod embed;

#[doc(hidden)]
pub use embed::typed;
pub use embed::{
    Answer, CancelHandle, Engine, Error, FromTerm, Options, Outputs, Predicate, PredicateError, Query,
    Result, Solutions, Term, View,
};

#[doc(hidden)]
pub mod number;

#[doc(hidden)]
pub mod builtins;
#[doc(hidden)]
pub mod capi;
#[doc(hidden)]
pub mod codegen;
#[doc(hidden)]
pub mod database;
#[doc(hidden)]
pub mod executable;
#[doc(hidden)]
pub mod flags;
#[doc(hidden)]
pub mod image;
mod interpreter;
#[doc(hidden)]
pub mod library;
#[doc(hidden)]
pub mod loader;
#[doc(hidden)]
pub mod machine;
#[cfg(feature = "sources")]
#[doc(hidden)]
pub mod sources;
#[doc(hidden)]
pub mod streams;
#[doc(hidden)]
pub mod syntax;
mod tables;
mod terms;
#[doc(hidden)]
pub mod writer;
