//! The solver behind `library(clpfd)`.

use super::builtins::builtins;

builtins! {}

/// The solver's Prolog text, as in `library::LIBRARIES`.
pub const LIBRARIES: &[(&str, &str)] = &[];
