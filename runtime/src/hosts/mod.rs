//! The hosts: the Rust API, the C API, executables, and what the compiler and generated code call.
//!
//! This is the top layer. It may use every other, and none uses it.

pub mod capi;
pub mod compiled;
#[warn(missing_docs)]
pub(crate) mod embed;
pub mod executable;
pub mod profiler;
pub mod provided;
pub mod reference;
#[cfg(feature = "sources")]
pub mod sources;
mod testing;
