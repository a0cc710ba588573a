//! A compiled program's side of `hornc profile`. Only that command's executables reach it.

pub mod log;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod sampler;

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use sampler::main;

/// Whether this system has a sampler.
pub const IS_SUPPORTED: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

/// Names the file that the log is appended to.
pub const LOG_VARIABLE: &str = "HORNC_PROFILE_LOG";
