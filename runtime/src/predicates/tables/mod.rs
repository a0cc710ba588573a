//! The tables of tabled predicates, and which of them must run again.
//!
//! This is linear tabling (Zhou, Sato and Shen, "Linear tabling strategies and optimizations"): a
//! call never suspends, so the machine needs nothing for it. A call that reads to the end of an
//! incomplete table is noted there, and a later answer marks the reader's table stale. Tables that
//! depend on each other are found as in Gabow, "Path-based depth-first search for strong and
//! biconnected components", and complete together once none of them is stale.
//! `library/system/tabling.pl` runs the clauses.

mod answers;
pub mod encoding;
mod index;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::machine::{Atom, Part};
use answers::Answers;
use index::{Index, Short};

pub type TableId = usize;

#[derive(Default)]
struct Table {
    answers: Answers,
    /// Its place in `Tables::incomplete`, until it is complete.
    position: Option<usize>,
    /// Calls that are still reading it, plus one until it is abolished.
    holders: usize,
}

/// What only an incomplete table needs.
#[derive(Default)]
struct Evaluation {
    table: TableId,
    call: Box<[u8]>,
    /// How many of the call's variables are moded arguments.
    outputs: usize,
    index: Index,
    /// Answers that a better one has replaced. Those past its end are not.
    replaced: Vec<bool>,
    /// The positions of the tables that have read to the end since the last answer.
    readers: Vec<usize>,
    /// How many tables were running when it began.
    depth: usize,
    /// The clock at the last call that found it incomplete.
    last_called: usize,
    has_run_again: bool,
    derived: FxHashSet<Box<[u8]>>,
    derived_bytes: usize,
}

/// What a table and its entry in `calls` cost beside their contents.
const OVERHEAD: usize = size_of::<Table>() + 96;

const BATCH: usize = 32;

impl Evaluation {
    fn bytes(&self) -> usize {
        size_of::<Evaluation>() + self.call.len() + self.index.bytes() + self.derived_bytes
    }
}

#[derive(Default)]
pub struct Tables {
    /// How many tables were incomplete when each run that is under way began.
    runs: Vec<usize>,
    calls: FxHashMap<Box<[u8]>, TableId>,
    missing: Option<(Box<[u8]>, usize)>,
    tables: Vec<Table>,
    free: Vec<TableId>,
    /// Oldest first. The fields below hold positions in it.
    incomplete: Vec<Evaluation>,
    /// Where each set of tables that depend on each other begins.
    leaders: Vec<usize>,
    /// The tables whose clauses are running, innermost last.
    running: Vec<usize>,
    stale: BTreeSet<usize>,
    /// Counts the calls that found a table incomplete.
    pub clock: usize,
    /// The table that last ran again, and whether the sweep is going down from there.
    sweep: (usize, bool),
    /// Answers for `batch_table` that are not in it yet.
    batch: Vec<Short>,
    batch_table: TableId,
    /// A bit for each atom that a table may hold.
    atoms: Vec<u64>,
    /// Lent to built-ins for encoding.
    pub scratch: Vec<u8>,
    pub bytes: usize,
    checked_steps: usize,
}

pub enum Status {
    Incomplete,
    /// With this many answers.
    Complete(usize),
}

impl Tables {
    #[inline]
    fn keep(&mut self, atom: Atom) {
        let word = atom.0 as usize / 64;
        if word >= self.atoms.len() {
            self.atoms.resize(word + 1, 0);
        }
        self.atoms[word] |= 1 << (atom.0 % 64);
    }

    pub fn exists(&self, table: TableId) -> bool {
        self.tables.get(table).is_some_and(|table| table.holders > 0)
    }

    /// Finds the table of an encoded call. If it has none, keeps the call for `begin`.
    pub fn enter(&mut self, call: &[u8], outputs: usize) -> Option<TableId> {
        let Some(&table) = self.calls.get(call) else {
            self.missing = Some((call.into(), outputs));
            return None;
        };
        if let Some(position) = self.tables[table].position {
            while self.leaders.pop_if(|leader| *leader > position).is_some() {}
            self.clock += 1;
            self.incomplete[position].last_called = self.clock;
        }
        Some(table)
    }

    /// Starts the table that `enter` did not find. The caller must run its clauses or abandon it.
    pub fn begin(&mut self) -> Option<TableId> {
        let (call, outputs) = self.missing.take()?;
        let table = self.free.pop().unwrap_or_else(|| {
            self.tables.push(Table::default());
            self.tables.len() - 1
        });
        let (position, depth) = (self.incomplete.len(), self.running.len());
        self.tables[table] = Table { answers: Answers::default(), position: Some(position), holders: 1 };
        self.calls.insert(call.clone(), table);
        self.bytes += OVERHEAD + call.len();
        self.incomplete.push(Evaluation { table, call, outputs, depth, ..Evaluation::default() });
        self.leaders.push(position);
        self.running.push(position);
        self.bytes += self.incomplete[position].bytes();
        Some(table)
    }

    pub fn status(&self, table: TableId) -> Status {
        let table = &self.tables[table];
        if table.position.is_some() { Status::Incomplete } else { Status::Complete(table.answers.len()) }
    }

    /// The number of moded arguments, if the table is incomplete.
    pub fn outputs(&self, table: TableId) -> Option<usize> {
        Some(self.incomplete[self.tables[table].position?].outputs)
    }

    pub fn has_room(&self, table: TableId, size: usize) -> bool {
        self.tables[table].answers.has_room(size)
    }

    /// Changes the answers of an incomplete table. If it gains one, its readers become stale.
    #[inline]
    fn update(&mut self, table: TableId, change: impl FnOnce(&mut Evaluation, &mut Answers)) {
        let Table { answers, position: Some(position), .. } = &mut self.tables[table] else { return };
        let evaluation = &mut self.incomplete[*position];
        let (count, bytes) = (answers.len(), evaluation.index.bytes() + answers.bytes());
        change(evaluation, answers);
        self.bytes += evaluation.index.bytes() + answers.bytes() - bytes;
        while let Some(reader) = evaluation.readers.pop_if(|_| answers.len() > count) {
            self.stale.insert(reader);
        }
    }

    /// Adds an answer to the table that is running, unless it is there.
    #[inline]
    pub fn add(&mut self, table: TableId, answer: &[u8]) {
        if table != self.batch_table || self.batch.len() == BATCH {
            self.flush();
            self.batch_table = table;
        }
        match Short::new(answer) {
            Some(short) => self.batch.push(short),
            None => self.add_long(table, answer),
        }
    }

    fn add_long(&mut self, table: TableId, answer: &[u8]) {
        self.flush();
        self.update(table, |evaluation, answers| {
            let place = evaluation.index.find(answers, answer);
            if place.answer.is_none() {
                evaluation.index.set(&place, answers.len());
                answers.push(answer);
            }
        });
    }

    /// Adds the answers of the batch. It must come before anything that could miss them.
    fn flush(&mut self) {
        if !self.batch.is_empty() {
            let mut batch = std::mem::take(&mut self.batch);
            self.update(self.batch_table, |evaluation, answers| evaluation.index.add_short(&batch, answers));
            batch.clear();
            self.batch = batch;
        }
    }

    /// Adds an answer with moded arguments, in place of any that starts with the same `key` bytes.
    pub fn replace(&mut self, table: TableId, answer: &[u8], key: usize) {
        self.update(table, |evaluation, answers| {
            let place = evaluation.index.find(answers, &answer[..key]);
            if let Some(old) = place.answer {
                evaluation.replaced.resize(answers.len(), false);
                evaluation.replaced[old] = true;
            }
            evaluation.index.set(&place, answers.len());
            answers.push(answer);
        });
    }

    /// The answer of an incomplete table that starts with `key`.
    pub fn lookup(&mut self, table: TableId, key: &[u8]) -> Option<&[u8]> {
        let Table { answers, position, .. } = &self.tables[table];
        let index = &mut self.incomplete[(*position)?].index;
        let before = index.bytes();
        let place = index.find(answers, key);
        self.bytes += index.bytes() - before;
        Some(answers.get(place.answer?))
    }

    /// Notes that `answer` was derived. False if that only repeats an earlier run of the clauses.
    pub fn note_derivation(&mut self, table: TableId, answer: &[u8]) -> bool {
        let Some(position) = self.tables[table].position else { return false };
        let evaluation = &mut self.incomplete[position];
        let is_new = evaluation.derived.insert(answer.into());
        let size = if is_new { answer.len() + 48 } else { 0 };
        evaluation.derived_bytes += size;
        self.bytes += size;
        is_new || !evaluation.has_run_again
    }

    /// Shows `take` up to `most` answers from number `from` on. Gives the number to go on from,
    /// unless there will be no more.
    #[inline]
    pub fn read(
        &mut self,
        table: TableId,
        from: usize,
        most: usize,
        mut take: impl FnMut(&[u8]),
    ) -> Option<usize> {
        if from >= self.tables[table].answers.len() {
            self.flush();
        }
        let Table { answers, position, .. } = &self.tables[table];
        let end = answers.len().min(from.saturating_add(most));
        let Some(evaluation) = position.map(|position| &mut self.incomplete[position]) else {
            (from..end).for_each(|number| take(answers.get(number)));
            return (end < answers.len()).then_some(end);
        };
        if from < end {
            let current = (from..end).filter(|&number| evaluation.replaced.get(number) != Some(&true));
            current.for_each(|number| take(answers.get(number)));
            return Some(end);
        }
        let reader = self.running.last().filter(|&reader| evaluation.readers.last() != Some(reader));
        evaluation.readers.extend(reader);
        None
    }

    /// Ends a run of clauses made for `table`, its own or another's. If it leads a set with a stale
    /// table, gives that one to run next, with its call and outputs. If it leads one without, completes it.
    pub fn next_run(&mut self, table: TableId) -> Option<(TableId, &[u8], usize)> {
        self.flush();
        let leader = self.tables[table].position?;
        self.running.truncate(self.incomplete[leader].depth);
        if self.leaders.last() != Some(&leader) {
            return None;
        }
        let Some(position) = self.next_stale(leader) else {
            self.complete(leader);
            return None;
        };
        self.running.push(position);
        let evaluation = &mut self.incomplete[position];
        evaluation.has_run_again = true;
        Some((evaluation.table, &evaluation.call, evaluation.outputs))
    }

    /// Sweeps up and down in turn, which carries answers along a chain either way in one pass.
    fn next_stale(&mut self, leader: usize) -> Option<usize> {
        // A table that was abandoned may still be listed as a reader.
        self.stale.split_off(&self.incomplete.len());
        let (last, descending) = (self.sweep.0.max(leader), self.sweep.1);
        let below = self.stale.range(leader..last).next_back().map(|&position| (position, true));
        let above = self.stale.range(last + 1..).next().map(|&position| (position, false));
        let again = self.stale.contains(&last).then_some((last, descending));
        self.sweep = if descending { below.or(above) } else { above.or(below) }.or(again)?;
        self.stale.take(&self.sweep.0)
    }

    fn complete(&mut self, leader: usize) {
        self.leaders.pop();
        for evaluation in self.incomplete.drain(leader..) {
            let table = &mut self.tables[evaluation.table];
            self.bytes -= evaluation.bytes() + table.answers.bytes();
            if !evaluation.replaced.is_empty() {
                let all = std::mem::take(&mut table.answers);
                let kept = (0..all.len()).filter(|&number| evaluation.replaced.get(number) != Some(&true));
                kept.for_each(|number| table.answers.push(all.get(number)));
            }
            table.answers.shrink();
            table.position = None;
            self.bytes += table.answers.bytes();
        }
    }

    /// How many tables are incomplete.
    pub fn depth(&self) -> usize {
        self.incomplete.len()
    }

    /// Forgets the incomplete tables from `position` on, which an exception has left half filled.
    pub fn abandon_from(&mut self, position: usize) {
        self.flush();
        let Some(oldest) = self.incomplete.get(position) else { return };
        self.running.truncate(oldest.depth);
        self.leaders.retain(|&leader| leader < position);
        self.stale.split_off(&position);
        for evaluation in self.incomplete.split_off(position) {
            self.calls.remove(&evaluation.call);
            self.bytes -= evaluation.bytes() + evaluation.call.len();
            self.remove(evaluation.table);
        }
    }

    fn remove(&mut self, table: TableId) {
        self.bytes -= OVERHEAD + std::mem::take(&mut self.tables[table]).answers.bytes();
        self.free.push(table);
        if self.free.len() == self.tables.len() {
            *self = Tables::default();
        }
    }

    /// Keeps a complete table readable until `release`, even if it is abolished.
    pub fn hold(&mut self, table: TableId) {
        self.tables[table].holders += 1;
    }

    pub fn release(&mut self, table: TableId) {
        let Table { holders, position: None, .. } = &mut self.tables[table] else { return };
        *holders -= 1;
        if *holders == 0 {
            self.remove(table);
        }
    }

    /// Whether no table that is still incomplete has been called since `clock` had this value.
    pub fn is_independent_since(&self, clock: usize) -> bool {
        self.clock == clock || self.incomplete.iter().all(|evaluation| evaluation.last_called <= clock)
    }

    pub fn calls(&self) -> impl Iterator<Item = &[u8]> {
        self.calls.keys().map(|call| &**call)
    }

    /// Forgets the complete tables whose encoded calls are `chosen`.
    pub fn abolish(&mut self, chosen: impl Fn(&[u8]) -> bool) {
        let complete =
            self.calls.extract_if(|call, table| self.tables[*table].position.is_none() && chosen(call));
        for (call, table) in complete.collect::<Vec<_>>() {
            self.bytes = self.bytes.saturating_sub(call.len());
            self.release(table);
        }
    }

    /// Whether the tables have grown enough, since this last said so, to check the memory limit.
    #[inline]
    pub fn has_grown(&mut self) -> bool {
        let steps = self.bytes >> 15;
        std::mem::replace(&mut self.checked_steps, steps) < steps
    }
}

impl Part for Tables {
    fn bytes(&self) -> usize {
        self.bytes
    }

    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for (word, bits) in (0..).zip(&self.atoms).filter(|(_, bits)| **bits != 0) {
            (0..64).filter(|bit| bits >> bit & 1 == 1).for_each(|bit| visit(Atom(word * 64 + bit)));
        }
    }

    fn begin_run(&mut self) {
        self.runs.push(self.depth());
    }

    fn end_run(&mut self, is_stopped: bool) {
        let depth = self.runs.pop().unwrap_or(0);
        if is_stopped {
            self.abandon_from(depth);
        }
    }
}
