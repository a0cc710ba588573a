//! The clauses of a snapshot, which all the engines that are copied from it share.
//!
//! A copy takes a predicate's clauses when it first needs them as its own. Until then, it looks facts up in place.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::clauses::Entry;
use super::{Clause, Database, Predicate, PredicateId};
use crate::engine::machine::Cell;

/// Stands in `Predicate::unread` for clauses that are in a snapshot.
const IN_SNAPSHOT: &[u8] = &[0];
/// Fewer facts than this are quicker to take than to look up.
const FEWEST_LOOKED_UP: usize = 32;

/// The key and the position of each fact, in order. `None` if a fact has no key there.
type Rows = Option<Box<[(Cell, u32)]>>;

pub(crate) struct SharedClauses {
    /// With the generations in which they were added, which references to them name.
    clauses: Box<[(Clause, u64)]>,
    /// For a table of facts, an index on each argument. The first engine that needs one makes it.
    indexes: Box<[OnceLock<Rows>]>,
}

impl SharedClauses {
    fn of(predicate: &Predicate) -> SharedClauses {
        let entries = predicate.clauses.order().map(|at| &predicate.clauses.entries[at]);
        let clauses: Box<[_]> =
            entries.filter(|it| it.is_alive()).map(|it| (it.clause.unprepared(), it.born)).collect();
        let is_table = clauses.len() >= FEWEST_LOOKED_UP && clauses.iter().all(|(clause, _)| clause.is_fact);
        let indexed = if is_table { predicate.functor.arity() } else { 0 };
        SharedClauses { clauses, indexes: (0..indexed).map(|_| OnceLock::new()).collect() }
    }

    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    fn index(&self, argument: usize) -> Option<&[(Cell, u32)]> {
        let sorted = || {
            let keyed = |((fact, _), at): (&(Clause, u64), u32)| {
                Some((fact.key(argument), at)).filter(|(key, _)| *key != Cell::NONE)
            };
            let mut rows: Box<[_]> = self.clauses.iter().zip(0..).map(keyed).collect::<Option<_>>()?;
            rows.sort_unstable_by_key(|&(key, at)| (key.0, at));
            Some(rows)
        };
        self.indexes.get(argument)?.get_or_init(sorted).as_deref()
    }

    /// The argument whose index serves a call of these keys best, and the rows there that can match.
    pub fn rows(&self, keys: impl Iterator<Item = Cell>) -> Option<(usize, Range<usize>)> {
        let mut best: Option<(usize, Range<usize>)> = None;
        for (argument, key) in keys.enumerate().filter(|(_, key)| *key != Cell::NONE) {
            let Some(index) = self.index(argument) else { continue };
            let rows =
                index.partition_point(|it| it.0.0 < key.0)..index.partition_point(|it| it.0.0 <= key.0);
            best = best.filter(|(_, fewest)| fewest.len() <= rows.len()).or(Some((argument, rows.clone())));
            if rows.len() <= 4 {
                break;
            }
        }
        best
    }

    /// A row that `rows` gave.
    pub fn fact(&self, argument: usize, row: usize) -> &Clause {
        &self.clauses[self.index(argument).expect("it was looked up")[row].1 as usize].0
    }
}

impl Database {
    /// The clauses that a predicate had in the snapshot that this engine was copied from.
    pub(crate) fn shared_clauses(&self, id: PredicateId) -> Option<&Arc<SharedClauses>> {
        self.shared.as_ref()?.get(id.0)?.as_ref()
    }

    /// Makes a predicate's shared clauses its own, and tells whether it had any.
    pub(super) fn take_shared(&mut self, id: PredicateId) -> bool {
        let Some(shared) = self.shared_clauses(id).cloned() else { return false };
        let predicate = &mut self.predicates[id.0];
        predicate.unread = &[];
        for (clause, born) in &shared.clauses {
            self.bytes += size_of::<Entry>() + clause.bytes();
            predicate.clauses.add(clause.unprepared(), predicate.functor.arity(), *born, false);
        }
        true
    }

    /// A database with the same predicates, whose clauses are all shared. No query may be open.
    pub(crate) fn snapshot(&self) -> Database {
        let share = |id: PredicateId| match self[id].unread {
            [] => (self[id].clauses.alive > 0).then(|| Arc::new(SharedClauses::of(&self[id]))),
            _ => self.shared_clauses(id).cloned(),
        };
        let mut copy = Database { shared: Some(self.ids().map(share).collect()), ..self.copy() };
        for id in self.ids().filter(|&id| self[id].clauses.alive > 0) {
            copy[id].unread = IN_SNAPSHOT;
        }
        copy
    }

    /// All but the clauses that it has as its own, of which a snapshot has none.
    pub(crate) fn copy(&self) -> Database {
        let bare = |it: &Predicate| Predicate {
            properties: it.properties.clone(),
            clauses: Default::default(),
            facts_read: 0,
            is_watched: false,
            ..*it
        };
        Database {
            predicates: self.predicates.iter().map(bare).collect(),
            by_name: self.by_name.clone(),
            by_functor: self.by_functor.clone(),
            links: self.links.clone(),
            generation: self.generation,
            bytes: self.predicates.len() * Predicate::BYTES,
            libraries: self.libraries.clone(),
            checks_determinism: self.checks_determinism,
            may_wake: self.may_wake,
            holders: self.holders.clone(),
            bases: self.bases.clone(),
            startup_step: self.startup_step,
            postponed: self.postponed.clone(),
            shared: self.shared.clone(),
            ..Database::new(self.image)
        }
    }
}
