//! An ahead-of-time compiler from Prolog to Rust.
//!
//! This crate is the `hornc` command, and [`Build`], which compiles Prolog from a build script. For that, turn
//! off the default `cli` feature. `hornc-macro` compiles Prolog inline, and `hornc-runtime` runs the result.

#[warn(missing_docs)]
mod build_script;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod interface;
#[doc(hidden)]
pub mod report;

pub use build_script::{Build, BuildError};
#[doc(hidden)]
pub use hornc_runtime::loader::{Diagnostic, Place, Setup, Severity, Source};
#[doc(hidden)]
pub use hornc_runtime::syntax::Span;

mod compile;
mod emit;
mod explain;
mod ir;
mod options;
mod passes;
mod profile;
mod spelling;

#[doc(hidden)]
pub use compile::{Compilation, Explanation, Indicator, check, compile, explain};
#[doc(hidden)]
pub use emit::Code;
#[doc(hidden)]
pub use explain::Stage;
#[doc(hidden)]
pub use options::{Input, Optimisation, Options};
#[doc(hidden)]
pub use profile::Profile;

/// The passes and what they make, for the tests that evaluate a program after each.
#[doc(hidden)]
pub mod internals {
    pub use crate::ir::{Clause, Goal, Key, Mode, Op, Procedure, Program, Symbols, Term, Var};
    pub use crate::passes::analyse::{Analysis, Kind, Level};
    pub use crate::passes::binarise::Ending;
    pub use crate::passes::load::load;
    pub use crate::passes::normalise::{flatten, normalise};
    pub use crate::passes::run as selected;
    pub use crate::passes::select::{Recursion, Selected, Selection, Tree};
}
