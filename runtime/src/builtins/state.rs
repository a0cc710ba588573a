//! What the built-ins on text, tables, counters and the process keep in each engine.

use rustc_hash::FxHashMap;

use super::integers::CounterKey;
use super::process::Clocks;
use crate::machine::Atom;
use crate::number::Number;
use crate::syntax::LocalOperators;
use crate::tables::Tables;
use crate::terms::text::Bookmarks;

#[derive(Default)]
pub struct LibraryState {
    pub(crate) tables: Tables,
    pub(crate) bookmarks: Bookmarks,
    pub(crate) operators: LocalOperators,
    /// Whether `call_residue_vars/2` has been called.
    pub(super) notes_attributed: bool,
    /// The values of `flag/3`.
    pub(super) counters: FxHashMap<CounterKey, Result<Number, Atom>>,
    /// The environment variables that the program has set or removed.
    pub(super) environment: FxHashMap<String, Option<String>>,
    pub(super) environment_bytes: usize,
    pub(super) clocks: Clocks,
}

impl LibraryState {
    pub(crate) fn bytes(&self) -> usize {
        self.tables.bytes + self.operators.bytes() + self.counters.len() * 64 + self.environment_bytes
    }

    pub(crate) fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.tables.each_atom(visit);
        self.bookmarks.owners().for_each(|owner| owner.each_atom(visit));
        for (key, value) in &self.counters {
            if let CounterKey::Functor(name, _) = key {
                visit(*name);
            }
            if let Err(atom) = value {
                visit(*atom);
            }
        }
    }
}
