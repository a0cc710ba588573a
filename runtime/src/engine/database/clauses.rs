//! One predicate's clauses, with the logical update view and indexes built on demand.
//!
//! Each clause knows the generations in which it was added and erased, and a cursor sees those
//! that were alive in its own. Chains run through an array, so a cursor is a few integers.

use super::clause::{Clause, skip};
use super::index::{Call, Chain, END, Index, On};
use super::starts::Starts;
use crate::engine::machine::Cell;

const ALIVE: u64 = u64::MAX;

/// A chain this short is scanned rather than indexed.
const SHORT: usize = 8;
/// Indexes on shapes that one predicate may have. With those on arguments, they are numbered in a byte.
const MOST_SHAPES: usize = 12;
const MOST_INDEXED_ARGUMENTS: usize = u8::MAX as usize - MOST_SHAPES;

pub struct Entry {
    pub clause: Clause,
    /// No two clauses have the same.
    pub born: u64,
    died: u64,
    /// The first argument's key.
    key: Cell,
    next: u32,
    /// Added by `asserta`: it comes before every entry with a lower position.
    in_front: bool,
}

impl Entry {
    pub fn is_alive(&self) -> bool {
        self.died == ALIVE
    }

    #[inline(always)]
    fn may_match(&self, first_key: Cell) -> bool {
        self.key == first_key || self.key == Cell::NONE || first_key == Cell::NONE
    }

    #[inline(always)]
    fn is_visible(&self, generation: u64) -> bool {
        self.born <= generation && generation < self.died
    }
}

/// A place among the clauses that can match one call.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub generation: u64,
    /// 0 for the chain of all clauses, or 1 more than the index's position.
    pub index: u8,
    /// The next entry of the chain, and of the index's open chain.
    pub keyed: u32,
    pub open: u32,
}

impl Cursor {
    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.keyed & self.open == END
    }
}

#[derive(Default)]
pub struct Clauses {
    pub entries: Vec<Entry>,
    all: Chain,
    indexes: Vec<Index>,
    /// How many of the indexes are on shapes, and the clauses scanned for want of one since the last was made.
    shapes: usize,
    scanned: usize,
    pub alive: usize,
    /// Erased entries that the last purge had to keep, and more to pay for its walk.
    patience: usize,
    /// The most that any clause needs of the heap or the stack.
    pub room: usize,
    pub starts: Starts,
    /// Whether any clause has had a key in its first argument.
    pub is_keyed: bool,
    /// How many rules have been erased, up to the most that it holds.
    erased_rules: u8,
}

impl Clauses {
    pub fn add(&mut self, mut clause: Clause, arity: usize, generation: u64, in_front: bool) {
        clause.is_fact = skip(&clause.code, 0, arity) == clause.code.len();
        let key = if arity > 0 { clause.key(0) } else { Cell::NONE };
        self.room = self.room.max(clause.room());
        (self.alive, self.starts) = (self.alive + 1, Starts::default());
        self.is_keyed |= key != Cell::NONE;
        self.link(Entry { clause, born: generation, died: ALIVE, key, next: END, in_front });
    }

    fn link(&mut self, entry: Entry) {
        self.indexes.iter_mut().for_each(|index| index.add(&entry.clause, entry.in_front));
        let (from, to) = self.all.add(self.entries.len() as u32, entry.in_front);
        self.entries.push(entry);
        self.entries[from as usize].next = to;
    }

    /// Tells whether the clause was still there.
    pub fn erase(&mut self, position: u32, generation: u64) -> bool {
        let entry = &mut self.entries[position as usize];
        if !entry.is_alive() {
            return false;
        }
        entry.died = generation;
        self.erased_rules = self.erased_rules.saturating_add(u8::from(!entry.clause.is_fact));
        (self.alive, self.starts) = (self.alive - 1, Starts::default());
        while let Some(entry) = self.entries.get(self.all.first as usize).filter(|entry| !entry.is_alive()) {
            self.all.first = entry.next;
        }
        true
    }

    /// The position of the clause that was added in generation `born`, unless it has been erased.
    pub fn position_of(&self, born: u64) -> Option<u32> {
        // Only `asserta` puts entries out of order, and its newest are at the end.
        let sorted = self.entries.binary_search_by_key(&born, |entry| entry.born).ok();
        let position = sorted.or_else(|| self.entries.iter().rposition(|entry| entry.born == born))?;
        self.entries[position].is_alive().then_some(position as u32)
    }

    /// The positions of the entries, in clause order.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        let all = 0..self.entries.len();
        all.clone()
            .rev()
            .filter(|&at| self.entries[at].in_front)
            .chain(all.filter(|&at| !self.entries[at].in_front))
    }

    /// A cursor on the clauses that can match a call, in the newest generation.
    #[inline(always)]
    pub fn cursor(&mut self, call: impl Call, first_key: Cell, generation: u64) -> Cursor {
        if self.are_few() {
            let keyed = self.scan(self.all.first, first_key, Entry::is_alive);
            return Cursor { generation, index: 0, keyed, open: END };
        }
        let (places, index) = self.indexed_cursor(call, first_key, generation);
        Cursor { generation, index, keyed: places as u32, open: (places >> 32) as u32 }
    }

    /// Gives a cursor's two places and its index, in a form that comes back in registers.
    #[inline(never)]
    fn indexed_cursor(&mut self, call: impl Call, first_key: Cell, generation: u64) -> (u64, u8) {
        let mut cursor = Cursor { generation, index: 0, keyed: self.all.first, open: END };
        self.search_index(&call, first_key, &mut cursor);
        cursor.keyed = self.settle(&cursor, cursor.keyed, first_key);
        cursor.open = self.settle(&cursor, cursor.open, first_key);
        (u64::from(cursor.keyed) | u64::from(cursor.open) << 32, cursor.index)
    }

    #[inline(always)]
    pub fn are_few(&self) -> bool {
        self.alive <= SHORT
    }

    /// The place of the next clause that `fits`, for a cursor that uses no index.
    #[inline(never)]
    pub fn narrowed(&self, cursor: Cursor, first_key: Cell, fits: impl Fn(&Clause) -> bool) -> u32 {
        self.scan(cursor.keyed, first_key, |entry| entry.is_visible(cursor.generation) && fits(&entry.clause))
    }

    /// The first entry from `at` on, in the chain of all clauses, that is seen and can match.
    #[inline(always)]
    fn scan(&self, mut at: u32, first_key: Cell, is_seen: impl Fn(&Entry) -> bool) -> u32 {
        while let Some(entry) = self.entries.get(at as usize) {
            if entry.may_match(first_key) && is_seen(entry) {
                break;
            }
            at = entry.next;
        }
        at
    }

    #[cold]
    fn add_index(&mut self, on: On) -> usize {
        let mut index = Index::new(on, self.entries.len());
        self.entries.iter().for_each(|entry| index.add(&entry.clause, entry.in_front));
        self.indexes.push(index);
        self.indexes.len() - 1
    }

    #[inline(always)]
    fn search_index(&mut self, call: &impl Call, first_key: Cell, cursor: &mut Cursor) {
        let (mut cost, mut best) = (self.alive, None);
        for argument in 0..call.arity().min(MOST_INDEXED_ARGUMENTS) {
            let (key, on) =
                (if argument == 0 { first_key } else { call.key(argument) }, On::Argument(argument));
            if key == Cell::NONE {
                continue;
            }
            let known = self.indexes.iter().position(|index| index.on == on);
            let position = known.unwrap_or_else(|| self.add_index(on));
            let its_cost = self.indexes[position].cost;
            if its_cost < cost {
                (cost, best) = (its_cost, Some((position, key)));
            }
            if its_cost <= SHORT / 2 {
                break;
            }
        }
        if cost > SHORT {
            best = self.search_shapes(call, cost).or(best);
        }
        let Some((position, key)) = best else { return };
        let added = self.start(position, key, cursor);
        // One key may have far more clauses than the average.
        if cost <= SHORT
            && added as usize > 4 * SHORT
            && let Some((position, key)) = self.search_shapes(call, 4 * SHORT)
        {
            self.start(position, key, cursor);
        }
    }

    /// An index on all that a call gives, and the call's key in it, if that beats scanning `cost` clauses.
    /// It is made once the scans have cost as much as making it would.
    #[inline(never)]
    fn search_shapes(&mut self, call: &impl Call, cost: usize) -> Option<(usize, Cell)> {
        let mut keys = (0..call.arity()).map(|argument| call.key(argument)).filter(|key| *key != Cell::NONE);
        if !keys.next()?.is_compound() && keys.next().is_none() {
            return None;
        }
        let is_due = self.scanned > 2 * self.entries.len() && self.shapes < MOST_SHAPES;
        if self.shapes > 0 || is_due {
            let (shape, key) = call.shape();
            let mut position = self.indexes.iter().position(|index| index.on == On::Shape(shape));
            if position.is_none() && is_due {
                (self.shapes, self.scanned) = (self.shapes + 1, 0);
                position = Some(self.add_index(On::Shape(shape)));
            }
            if let Some(position) = position {
                return (self.indexes[position].cost < cost).then_some((position, key));
            }
        }
        self.scanned = self.scanned.saturating_add(cost);
        None
    }

    /// Puts a cursor at the start of a key's clauses in an index. Gives how many there are at most.
    #[inline(always)]
    fn start(&mut self, position: usize, key: Cell, cursor: &mut Cursor) -> u32 {
        let Index { keyed, open, next, .. } = &mut self.indexes[position];
        let first_alive = |chain: &mut Chain| {
            while self.entries.get(chain.first as usize).is_some_and(|entry| !entry.is_alive()) {
                chain.first = next[chain.first as usize];
            }
            chain.first
        };
        cursor.index = position as u8 + 1;
        let (first, added) = keyed.get_mut(&key).map_or((END, 0), |chain| (first_alive(chain), chain.added));
        (cursor.keyed, cursor.open) = (first, first_alive(open));
        added
    }

    #[inline(always)]
    fn after(&self, index: u8, position: u32) -> u32 {
        match index {
            0 => self.entries[position as usize].next,
            _ => self.indexes[usize::from(index) - 1].next[position as usize],
        }
    }

    /// The first entry from `at` on, in a chain of a cursor's, that it sees and that can match.
    #[inline(always)]
    fn settle(&self, cursor: &Cursor, mut at: u32, first_key: Cell) -> u32 {
        while let Some(entry) = self.entries.get(at as usize) {
            if entry.may_match(first_key) && entry.is_visible(cursor.generation) {
                break;
            }
            at = self.after(cursor.index, at);
        }
        at
    }

    /// The position of a cursor's next clause. The cursor must not be done.
    #[inline(always)]
    pub fn take(&self, cursor: &mut Cursor, first_key: Cell) -> u32 {
        let rank = |at: u32| if self.entries[at as usize].in_front { -i64::from(at) - 1 } else { at.into() };
        let Cursor { keyed, open, .. } = *cursor;
        if cursor.index == 0 {
            let is_seen = |entry: &Entry| entry.is_visible(cursor.generation);
            cursor.keyed = self.scan(self.entries[keyed as usize].next, first_key, is_seen);
            return keyed;
        }
        if open != END && (keyed == END || rank(open) < rank(keyed)) {
            cursor.open = self.settle(cursor, self.after(cursor.index, open), first_key);
            open
        } else {
            cursor.keyed = self.settle(cursor, self.after(cursor.index, keyed), first_key);
            keyed
        }
    }

    /// Whether its rules come and go, so that many run only once.
    pub fn are_fleeting(&self) -> bool {
        self.erased_rules == u8::MAX
    }

    pub fn needs_purge(&self) -> bool {
        self.entries.len() - self.alive > self.alive + self.patience + 2 * SHORT
    }

    /// Takes out the erased clauses that none of `cursors` sees, and moves the cursors to match.
    /// `effort` is what finding the cursors cost. The clauses that `goes_last` go after the rest.
    pub fn purge(
        &mut self,
        cursors: &mut [Cursor],
        effort: usize,
        goes_last: Option<&dyn Fn(&Entry) -> bool>,
        mut discard: impl FnMut(Clause),
    ) {
        let mut generations: Vec<u64> = cursors.iter().map(|cursor| cursor.generation).collect();
        generations.sort_unstable();
        let is_seen = |entry: &Entry| {
            let first = generations.partition_point(|&generation| generation < entry.born);
            generations.get(first).is_some_and(|&generation| generation < entry.died)
        };
        let mut order: Vec<usize> = self.order().collect();
        if let Some(goes_last) = goes_last {
            order.sort_by_key(|&position| goes_last(&self.entries[position]));
        }
        let mut old: Vec<Option<Entry>> = std::mem::take(&mut self.entries).into_iter().map(Some).collect();
        let mut moved = vec![END; if cursors.is_empty() { 0 } else { old.len() }];
        self.entries.reserve(self.alive + 2 * SHORT + 2);
        (self.all, self.starts) = Default::default();
        self.indexes.iter_mut().for_each(|index| *index = Index::new(index.on, 0));
        for (position, entry) in
            order.into_iter().filter_map(|position| Some((position, old[position].take()?)))
        {
            if entry.is_alive() || is_seen(&entry) {
                if let Some(slot) = moved.get_mut(position) {
                    *slot = self.entries.len() as u32;
                }
                self.link(Entry { next: END, in_front: false, ..entry });
            } else {
                discard(entry.clause);
            }
        }
        for at in cursors.iter_mut().flat_map(|it| [&mut it.keyed, &mut it.open]).filter(|at| **at != END) {
            *at = moved[*at as usize];
        }
        self.patience = 2 * (self.entries.len() - self.alive) + effort / 4;
    }
}
