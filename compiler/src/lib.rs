//! An ahead-of-time compiler from Prolog to Rust.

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
pub use hornc_runtime::loader::{Diagnostic, Place, Severity, Source};
#[doc(hidden)]
pub use hornc_runtime::syntax::Span;

mod compile;
mod emit;
mod explain;
mod ir;
mod optimisation;
mod passes;

#[doc(hidden)]
pub use compile::{Compilation, Explanation, Indicator, Input, Options, check, compile, explain};
#[doc(hidden)]
pub use emit::Code;
#[doc(hidden)]
pub use explain::Stage;
#[doc(hidden)]
pub use optimisation::Optimisation;
