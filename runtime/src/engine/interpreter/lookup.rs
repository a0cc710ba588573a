//! Looking facts up in the program's image, through the indexes that the compiler built, or in a snapshot.
//!
//! An engine that asks a large table a few questions reads only the facts that answer them. Once it
//! has read a good part of the table in this way, it loads the whole, which is quicker from then on.

use std::ops::Range;

use super::code::key;
use super::select::{OVERHEAD, Purpose, Visit, copy_few};
use crate::engine::database::PredicateId;
use crate::engine::image::index::{blob_key, key_hash};
use crate::engine::machine::stack::{Label, Layout};
use crate::engine::machine::{Cell, Machine, Step};

/// Slots: the count; the predicate; the index; the next row and the end; the registers.
static MORE_FACTS: Label = Label::alternative(retry, 0, Layout::Counted);
const STATE: usize = 5;

unsafe fn retry(m: &mut Machine) -> Step {
    // SAFETY: nothing has been pushed since the choice point was popped.
    unsafe {
        m.store.set_choice(m.retried);
        m.next_fact()
    }
}

impl Machine {
    /// Calls a predicate whose clauses are still in the image or a snapshot, if an index serves the registers.
    #[cold]
    pub(super) unsafe fn look_up(&mut self, id: PredicateId) -> Option<Step> {
        self.note_lookup(id);
        // SAFETY: the registers hold the arguments.
        let (number, rows, facts) = unsafe { self.rows_for_call(id) }?;
        let predicate = &mut self.database[id];
        let arity = predicate.functor.arity();
        predicate.facts_read += rows.len() + 1;
        if predicate.facts_read > facts / 4 {
            return None;
        }
        self.burn(1);
        if self.database.changes.are_wanted {
            self.watch_undeclared(id);
        }
        if rows.is_empty() {
            return Some(Step::Fail);
        }
        let state = [STATE + arity, id.0, number, rows.start, rows.end];
        // SAFETY: invariant "reserve".
        unsafe {
            let choice =
                self.open_choice(&MORE_FACTS, self.heap_top, self.trail_top, self.frame, STATE + arity);
            choice.slots().cast::<[Cell; STATE]>().write(state.map(|value| Cell::int(value as i64)));
            copy_few(self.args.as_ptr(), choice.slots().add(STATE), arity);
            Some(self.next_fact())
        }
    }

    /// No trial is open. A profiler reads whose facts these are from the last one.
    fn note_lookup(&mut self, id: PredicateId) {
        self.scratch.trial.visit = Visit::new(id, Purpose::Call);
    }

    /// The index that serves the registers best, the rows there that can match, and how many facts there are.
    unsafe fn rows_for_call(&self, id: PredicateId) -> Option<(usize, Range<usize>, usize)> {
        let predicate = &self.database[id];
        if let Some(shared) = self.database.shared_clauses(id) {
            // SAFETY: the registers hold the arguments.
            let keys = self.args[..predicate.functor.arity()].iter().map(|&it| unsafe { key(it) });
            return shared.rows(keys).map(|(argument, rows)| (argument, rows, shared.len()));
        }
        let table = self.image.predicate(predicate.module, predicate.functor)?;
        let lookups = table.indexes.iter().enumerate().filter_map(|(number, &(argument, index))| {
            // SAFETY: the registers hold the arguments.
            let hash = unsafe {
                match self.args[argument].deref() {
                    term if term.is_var() => return None,
                    term if term.is_blob() => blob_key(term.blob()),
                    term => key_hash(key(term)),
                }
            };
            Some((number, index.find(hash), index.facts()))
        });
        lookups.min_by_key(|(_, rows, _)| rows.len())
    }

    /// Tries the next fact of the newest choice point, or fails to it again once there is room.
    unsafe fn next_fact(&mut self) -> Step {
        let choice = self.choice;
        // SAFETY: the slots of `MORE_FACTS`, and invariant "well-formed code". The image and the snapshot own their blobs.
        unsafe {
            let [count, id, number, row, end] =
                choice.slots().cast::<[Cell; STATE]>().read().map(|it| it.int_value() as usize);
            self.note_lookup(PredicateId(id));
            let (image, predicate) = (self.image, &self.database[PredicateId(id)]);
            let decoded;
            let fact = match self.database.shared_clauses(PredicateId(id)) {
                // The database keeps its snapshot for good.
                Some(shared) => &*std::ptr::from_ref(shared.fact(number, row)),
                None => {
                    let table =
                        image.predicate(predicate.module, predicate.functor).expect("it was looked up");
                    let start = table.indexes[number].1.start(row);
                    decoded = image.clauses(&table.clauses[start..]).next().expect("a row has a fact");
                    &decoded
                }
            };
            if !self.has_room(fact.room() + OVERHEAD) {
                return Step::Fail;
            }
            copy_few(choice.slots().add(STATE), self.args.as_mut_ptr(), count - STATE);
            choice.slots().add(3).write(Cell::int(row as i64 + 1));
            if row + 1 == end {
                self.store.set_choice(choice.saved().previous);
            }
            if self.matches_fact(fact, count - STATE) { Step::Proceed } else { Step::Fail }
        }
    }
}
