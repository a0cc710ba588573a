//! Tabling: SLG resolution with local scheduling (Chen and Warren, "Tabled evaluation with delaying
//! for general logic programs").
//!
//! The first call of a variant is its *generator*, which runs the clauses once and stores the answers.
//! A call that finds the table incomplete reads the answers so far, and then suspends as a *consumer*,
//! which is resumed for each later one. Tables that depend on each other complete together, and only
//! then do their answers leave. A negation that cannot be decided is delayed, which makes answers
//! conditional until the completion settles them.
//!
//! `table`, `components`, `residual` and `incremental` are safe data structures. `calls`, `answers`,
//! `plain`, `consumers` and `delays` run on the machine's stack. `inspect` is what built-ins see.

mod answers;
mod calls;
mod components;
mod consumers;
mod delays;
mod incremental;
mod inspect;
mod plain;
mod residual;
mod table;
mod variant;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use calls::{CONTROLS, NEGATING};
pub(crate) use delays::COLLECTING_DELAYS;

use crate::engine::database::{BlobSet, clause};
use crate::engine::machine::{Atom, Blob, Cell, Machine, Part};
use components::Components;
use incremental::Watches;
use table::{State, Table};
use variant::Variant;

/// A slot, and above it a serial number, so that a table that has gone is not taken for its successor.
/// It fits a small integer.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Default)]
struct TableId(u64);

impl TableId {
    #[inline(always)]
    fn slot(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline(always)]
    fn cell(self) -> Cell {
        Cell::int(self.0 as i64)
    }

    #[inline(always)]
    fn from_cell(cell: Cell) -> TableId {
        TableId(cell.int_value() as u64)
    }
}

/// The growth between looks at the memory limit.
const STEP: usize = 1 << 15;

#[derive(Default)]
pub struct Tables {
    by_call: FxHashMap<Variant, TableId>,
    call_blobs: BlobSet,
    slots: Vec<Table>,
    free: Vec<u32>,
    serial: u32,
    /// Tables that have been abolished, and that a choice point may still be reading.
    retired: Vec<TableId>,
    retired_bytes: usize,
    components: Components,
    watches: Watches,
    /// What the tables and their evaluations hold.
    bytes: usize,
    checked_bytes: usize,
    /// Lent for packing terms.
    scratch: Vec<Cell>,
}

impl Tables {
    #[inline(always)]
    fn get(&self, id: TableId) -> Option<&Table> {
        self.slots.get(id.slot()).filter(|table| table.id == id && table.state != State::Free)
    }

    /// Whether a call can still find it.
    fn is_current(&self, id: TableId) -> bool {
        self.get(id).is_some_and(|table| table.state != State::Retired)
    }

    fn create(&mut self, call: &[Cell], blobs: Vec<Arc<Blob>>) -> TableId {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Table::default());
            self.slots.len() as u32 - 1
        });
        self.serial = (self.serial + 1) % (1 << 28);
        let id = TableId(u64::from(self.serial) << 32 | u64::from(slot));
        self.slots[id.slot()] = Table::new(id, Variant::new(call), blobs);
        self.by_call.insert(self.slots[id.slot()].call.clone(), id);
        self.recount(id);
        id
    }

    /// To be called after a table has changed in size.
    #[inline]
    fn recount(&mut self, id: TableId) {
        let table = &mut self.slots[id.slot()];
        let bytes = table.bytes();
        self.bytes = self.bytes + bytes - std::mem::replace(&mut table.counted, bytes);
    }

    /// Forgets tables, and those whose conditions name them. One that is being evaluated goes when it is complete.
    fn abolish(&mut self, mut waiting: Vec<TableId>) {
        while let Some(id) = waiting.pop() {
            match self.get(id).map(|table| table.state) {
                Some(State::Complete) => {
                    waiting.extend(self.slots[id.slot()].extra.iter().flat_map(|extra| &extra.resting));
                    self.retire(id);
                }
                Some(State::Incomplete(position)) => self.components.doom(position),
                _ => {}
            }
        }
    }

    fn retire(&mut self, id: TableId) {
        self.invalidate(vec![id]);
        let table = &mut self.slots[id.slot()];
        table.state = State::Retired;
        self.by_call.remove(&table.call);
        self.retired.push(id);
        self.retired_bytes += table.counted;
    }

    /// Frees the retired tables but for those that are `read`.
    fn free_retired(&mut self, read: impl Fn(TableId) -> bool) {
        for id in self.retired.extract_if(.., |id| !read(*id)) {
            let table = std::mem::take(&mut self.slots[id.slot()]);
            self.bytes -= table.counted;
            self.free.push(id.slot() as u32);
        }
        // Those that stay have paid for this walk already.
        self.retired_bytes = 0;
        if self.free.len() == self.slots.len() {
            *self = Tables { serial: self.serial, ..Tables::default() };
        } else if self.call_blobs.bytes > self.bytes {
            self.call_blobs.prune();
        }
    }

    /// Whether the tables have grown enough, since this last said so, to check the memory limit.
    #[inline(always)]
    fn has_grown(&mut self) -> bool {
        let has_grown = self.bytes.abs_diff(self.checked_bytes) > STEP;
        if has_grown {
            self.checked_bytes = self.bytes;
        }
        has_grown
    }
}

impl Part for Tables {
    fn bytes(&self) -> usize {
        let index = self.by_call.capacity() * (size_of::<(Variant, TableId)>() * 3 / 2);
        let own = size_of_val(&*self.slots) + index + self.call_blobs.bytes;
        self.bytes + own + self.components.bytes() + self.watches.bytes()
    }

    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for table in &self.slots {
            clause::each_atom(&table.call, visit);
            table.each_atom(visit);
        }
        self.components.each_atom(visit);
    }
}

impl Machine {
    #[inline(always)]
    fn tabling(&mut self) -> &mut Tables {
        self.world.part()
    }

    /// Forgets the tables that are left half filled when the choice points newer than `mark` go.
    #[inline]
    pub(crate) fn abandon_tables(&mut self, mark: Cell) {
        if self.is_tabling_above(mark) {
            self.tabling().abandon(mark);
            // Only the choice points that are going can be reading them.
            self.free_tables();
        }
    }

    /// Whether a table that is being evaluated was first called after the choice point `mark`.
    pub(crate) fn is_tabling_above(&self, mark: Cell) -> bool {
        self.world.parts.existing::<Tables>().is_some_and(|it| it.components.is_running_above(mark))
    }

    /// Forgets every table. Those that are being evaluated go when they are complete.
    pub(crate) fn abolish_all_tables(&mut self) {
        if self.world.parts.existing::<Tables>().is_some() {
            let tables = self.tabling();
            tables.abolish(tables.by_call.values().copied().collect());
            self.free_tables();
        }
    }
}
