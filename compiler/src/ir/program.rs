//! A whole program: its procedures, the names that lead to them, and what holds of all of it.

use hornc_runtime::machine::{Atom, Cell};

use super::Procedure;
use crate::options::Optimisations;

/// A name by which a meta-call, the interpreter or Rust reaches a procedure.
#[derive(Clone, Copy)]
pub struct Root {
    pub module: Atom,
    pub functor: Cell,
    pub procedure: usize,
}

/// What it is taken not to do is checked as it runs: see `hornc_runtime::image::Assumption`.
#[derive(Clone)]
pub struct Program {
    pub procedures: Vec<Procedure>,
    pub roots: Vec<Root>,
    /// Whether the program may change terms in place, so that no term is sure to stay as it was built.
    pub assigns: bool,
    /// Whether such a change may outlast backtracking, so that a term must be built before any choice point
    /// that follows it in its clause.
    pub keeps_changes: bool,
    /// Whether a woken goal or a cleanup may have effects, and so must run before the very next goal.
    pub has_hooks: bool,
    /// Whether it may load files as it runs.
    pub loads_files: bool,
    /// Whether it may redefine a predicate while its callers run. Then no call that it wrote is merged into them.
    pub redefines: bool,

    /// The size from which a ground term is built once and shared.
    pub shared_size: usize,
    pub optimisations: Optimisations,
    /// Whether it is so large that the later passes trade a little speed for less code.
    pub is_large: bool,
    /// Whether it has so much code that no procedure is copied, but for the variants of a small loop.
    pub is_frugal: bool,
}
