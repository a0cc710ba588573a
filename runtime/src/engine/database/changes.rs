//! The changes to incremental predicates that the tables have not heard of yet.

use rustc_hash::FxHashSet;

use super::{Clause, PredicateId};
use crate::engine::machine::Cell;

/// Past this many changes, only the predicates are remembered.
const MOST: usize = 1 << 14;

#[derive(Default)]
pub(crate) struct Changes {
    /// Whether there has been an incremental table.
    pub are_wanted: bool,
    /// For each clause that came or went, the index keys of its head's arguments.
    pub clauses: Vec<(PredicateId, Box<[Cell]>)>,
    pub predicates: FxHashSet<PredicateId>,
}

impl Changes {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty()
    }

    #[cold]
    pub(super) fn note(&mut self, id: PredicateId, arity: usize, clause: &Clause) {
        if !self.are_wanted {
            return;
        }
        if self.clauses.len() < MOST {
            self.clauses.push((id, (0..arity).map(|argument| clause.key(argument)).collect()));
        } else {
            self.predicates.insert(id);
        }
    }
}
