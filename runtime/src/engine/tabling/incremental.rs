//! What incremental tables depend on, and marking them invalid when that changes.
//!
//! A table knows the tables that have called it. A call of an incremental predicate's clauses is
//! remembered by which arguments it gave and by a hash of their index keys, so a clause that comes or
//! goes finds the calls that it could match.

use rustc_hash::FxHashMap;

use super::table::{State, Table};
use super::{TableId, Tables};
use crate::engine::database::{Changes, PredicateId};
use crate::engine::machine::Cell;

/// The calls of one predicate that gave the same arguments, which are the bits of `given`.
struct Calls {
    given: u64,
    /// For each hash of the keys, the first table to make such a call, and any others.
    callers: FxHashMap<u64, (TableId, Vec<TableId>)>,
}

#[derive(Default)]
pub struct Watches {
    by_predicate: FxHashMap<PredicateId, Vec<Calls>>,
    /// How many callers there are, and how many there were after the last pruning.
    count: usize,
    pruned_count: usize,
}

impl Watches {
    pub fn bytes(&self) -> usize {
        self.count * 80
    }
}

/// The arguments that have keys, as bits.
fn given(keys: &[Cell]) -> u64 {
    keys.iter().take(64).enumerate().map(|(at, key)| u64::from(*key != Cell::NONE) << at).sum()
}

fn hash(keys: &[Cell], given: u64) -> u64 {
    let keys = keys.iter().take(64).enumerate().filter(|(at, _)| given >> at & 1 == 1);
    keys.fold(0, |hash: u64, (_, key)| (hash.rotate_left(26) ^ key.0).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

fn is_valid(slots: &[Table], id: TableId) -> bool {
    slots
        .get(id.slot())
        .is_some_and(|table| table.id == id && table.state != State::Free && !table.is_invalid)
}

/// Removes repeats, and the tables that have nothing more to learn.
fn prune(list: &mut Vec<TableId>, slots: &[Table]) {
    list.retain(|&id| is_valid(slots, id));
    list.sort_unstable();
    list.dedup();
}

impl Tables {
    /// The table whose clause is running, if it is incremental.
    #[inline]
    pub(super) fn incremental_owner(&self) -> Option<TableId> {
        Some(self.components.generators.last()?.owner).filter(|owner| self.slots[owner.slot()].is_incremental)
    }

    /// Notes that the running clause has called an incremental table.
    pub(super) fn depend_on_table(&mut self, table: TableId) {
        let Some(owner) = self.incremental_owner() else { return };
        if self.slots[table.slot()].is_invalid {
            self.invalidate(vec![owner]);
        }
        let mut dependents = std::mem::take(&mut self.slots[table.slot()].extra().dependents);
        if dependents.last() != Some(&owner) {
            if dependents.len() == dependents.capacity() && !dependents.is_empty() {
                prune(&mut dependents, &self.slots);
                dependents.reserve(dependents.len());
            }
            dependents.push(owner);
        }
        self.slots[table.slot()].extra().dependents = dependents;
        self.recount(table);
    }

    /// Notes that a clause of `owner` has called a predicate's clauses with arguments of these keys.
    pub(super) fn depend_on_clauses(&mut self, owner: TableId, predicate: PredicateId, keys: &[Cell]) {
        let (all, given) = (self.watches.by_predicate.entry(predicate).or_default(), given(keys));
        let at = all.iter().position(|calls| calls.given == given).unwrap_or_else(|| {
            all.push(Calls { given, callers: FxHashMap::default() });
            all.len() - 1
        });
        let count = &mut self.watches.count;
        let (first, others) = all[at].callers.entry(hash(keys, given)).or_insert_with(|| {
            *count += 1;
            (owner, Vec::new())
        });
        if !is_valid(&self.slots, *first) {
            *first = owner;
        } else if *first != owner && others.last() != Some(&owner) {
            others.push(owner);
            *count += 1;
        }
        if *count > 2 * self.watches.pruned_count + (1 << 16) {
            self.prune_watches();
        }
    }

    fn prune_watches(&mut self) {
        let mut count = 0;
        for calls in self.watches.by_predicate.values_mut().flatten() {
            calls.callers.retain(|_, (first, others)| {
                prune(others, &self.slots);
                let is_kept = !others.is_empty() || is_valid(&self.slots, *first);
                count += usize::from(is_kept) + others.len();
                is_kept
            });
        }
        (self.watches.count, self.watches.pruned_count) = (count, count);
    }

    /// Invalidates the tables with a call that a clause of these keys could match.
    pub(super) fn clause_changed(&mut self, predicate: PredicateId, keys: &[Cell]) {
        let (mut callers, known) = (Vec::new(), given(keys));
        let mut take =
            |(first, others): (TableId, Vec<TableId>)| callers.extend(others.into_iter().chain([first]));
        for calls in self.watches.by_predicate.get_mut(&predicate).into_iter().flatten() {
            if calls.given & !known == 0 {
                calls.callers.remove(&hash(keys, calls.given)).into_iter().for_each(&mut take);
            } else {
                std::mem::take(&mut calls.callers).into_values().for_each(&mut take);
            }
        }
        self.watches.count -= callers.len();
        self.invalidate(callers);
    }

    pub(super) fn take_in(&mut self, changes: Changes) {
        changes.clauses.iter().for_each(|(predicate, keys)| self.clause_changed(*predicate, keys));
        changes.predicates.iter().for_each(|predicate| self.clause_changed(*predicate, &[]));
    }

    /// Marks tables, and all that depend on them, to be evaluated again by their next calls.
    pub(super) fn invalidate(&mut self, mut waiting: Vec<TableId>) {
        while let Some(id) = waiting.pop() {
            if is_valid(&self.slots, id) {
                let table = &mut self.slots[id.slot()];
                table.is_invalid = true;
                waiting.extend(table.extra.iter().flat_map(|extra| &extra.dependents));
            }
        }
    }
}
