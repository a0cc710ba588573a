//! The machine that Prolog programs compiled by hornc run on.

#[doc(hidden)]
pub mod number;

#[doc(hidden)]
pub mod builtins;
#[doc(hidden)]
pub mod codegen;
#[doc(hidden)]
pub mod database;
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
#[doc(hidden)]
pub mod streams;
#[doc(hidden)]
pub mod syntax;
mod tables;
mod terms;
#[doc(hidden)]
pub mod writer;
