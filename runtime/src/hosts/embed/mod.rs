//! The API for Rust programs that hold an engine.

mod closure;
mod convert;
mod debug;
mod engine;
mod error;
pub(crate) mod foreign;
#[allow(missing_docs)]
mod lent;
mod options;
mod query;
#[cfg(feature = "serde")]
mod serde;
mod sharing;
mod snapshot;
mod term;
mod text;
mod transfer;
#[allow(missing_docs)]
pub mod typed;

pub use closure::{Outputs, Predicate, PredicateError};
pub use convert::FromTerm;
pub use debug::{Event, Port};
pub use engine::{CancelHandle, Engine};
pub use error::{Error, Result};
pub use options::Options;
pub use query::{Answer, Query, Solutions};
pub(crate) use query::{Goal, Progress};
pub use snapshot::Snapshot;
pub use term::{Term, View};
