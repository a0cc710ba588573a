//! Which predicate each piece of a generated program comes from, for `hornc profile`.

use std::collections::{BTreeMap, BTreeSet};

use hornc_runtime::loader::Place;

/// A module, a name and an arity.
pub type Name = (String, String, usize);

#[derive(Default)]
pub struct Outline {
    /// By the name of the Rust function.
    pub functions: BTreeMap<String, Name>,
    /// For each of the program's entries.
    pub entries: Vec<Name>,
    /// The links that lead to clauses, each with why the interpreter has those.
    pub links: BTreeMap<usize, (Name, &'static str)>,
    pub predicates: BTreeMap<Name, Described>,
}

#[derive(Default)]
pub struct Described {
    /// That of its first clause.
    pub place: Option<Place>,
    /// Why a call of it by name would be interpreted.
    pub why: &'static str,
    /// The predicates whose clauses have been merged into its code.
    pub merged: BTreeSet<Name>,
}
