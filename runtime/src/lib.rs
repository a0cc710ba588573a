//! The machine that Prolog programs compiled by hornc run on.

#[doc(hidden)]
pub mod number;

#[doc(hidden)]
pub mod flags;
#[doc(hidden)]
pub mod library;
#[doc(hidden)]
pub mod streams;
#[doc(hidden)]
pub mod syntax;
