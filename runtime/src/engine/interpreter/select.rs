//! Choosing a predicate's clauses in turn: to run them, for `clause/2`, or for `retract/1`.

use super::arguments::Arguments;
use super::code::key;
use super::run::Next;
use crate::engine::database::PredicateId;
use crate::engine::database::clauses::{Cursor, Entry};
use crate::engine::database::index::END;
use crate::engine::machine::stack::{Choice, Label, Layout};
use crate::engine::machine::{Cell, MAX_ARGUMENTS, Machine, Step};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Call,
    /// The register after the arguments is unified with the body.
    Inspect,
    /// As `Inspect`, and the clause is erased.
    Retract,
}

/// Slots: the count; the predicate, purpose and index; the cursor's places and generation; the registers.
pub(super) static MORE_CLAUSES: Label = Label::alternative(retry, 0, Layout::Counted);
const STATE: usize = 5;

/// What a choice point with all of the registers, and an environment's header, take of the stack.
pub(super) const OVERHEAD: usize = MAX_ARGUMENTS + 32;

#[inline(always)]
unsafe fn saved(choice: Choice) -> (PredicateId, Purpose, Cursor) {
    // SAFETY: the choice point's label is `MORE_CLAUSES`.
    let [_, packed, keyed, open, generation] =
        unsafe { choice.slots().cast::<[Cell; STATE]>().read() }.map(Cell::int_value);
    let purpose = match packed >> 8 & 3 {
        0 => Purpose::Call,
        1 => Purpose::Inspect,
        _ => Purpose::Retract,
    };
    let cursor =
        Cursor { generation: generation as u64, index: packed as u8, at: [keyed as u32, open as u32] };
    (PredicateId((packed >> 10) as usize), purpose, cursor)
}

#[inline(always)]
unsafe fn save_place(choice: Choice, cursor: Cursor) {
    // SAFETY: the choice point's label is `MORE_CLAUSES`.
    unsafe { choice.slots().add(2).cast::<[Cell; 2]>().write(cursor.at.map(|at| Cell::int(at.into()))) }
}

/// A clause to try, and the mark that its cuts go to. It holds until the database next changes.
#[derive(Clone, Copy)]
pub(super) struct Chosen {
    pub id: PredicateId,
    /// As wide as the payload of a `Next`, which it overlaps in a `Result`: a wider load would stall.
    pub arity: u32,
    pub entry: *const Entry,
    pub before: Cell,
}

unsafe fn retry(m: &mut Machine) -> Step {
    // SAFETY: nothing has been pushed since the choice point was popped.
    unsafe {
        m.store.set_choice(m.retried);
        m.interpret_from(Next::Retry)
    }
}

impl Machine {
    /// Whether the heap and the stack each have `cells` free. If not, the next safe point sees to it.
    #[inline(always)]
    pub(super) fn has_room(&mut self, cells: usize) -> bool {
        let stack = self.stack_top(self.frame);
        let has_room = self.heap_top.wrapping_add(cells) <= self.heap_limit
            && self.stack_limit.wrapping_add(cells) <= stack;
        if !has_room {
            std::hint::cold_path();
            self.needed = cells;
            self.interrupt();
        }
        has_room
    }

    /// Whether there is room to try any clause of a predicate, and to run its body up to the first call.
    #[inline(always)]
    pub(super) unsafe fn has_room_for(&mut self, id: PredicateId) -> bool {
        // SAFETY: see `Database::address`.
        unsafe {
            if self.is_unread(id) {
                self.database.read_clauses(id);
            }
            let room = (*self.database.address(id)).clauses.room;
            self.has_room(room + OVERHEAD)
        }
    }

    #[inline(always)]
    pub(super) unsafe fn is_unread(&mut self, id: PredicateId) -> bool {
        // SAFETY: see `Database::address`.
        !unsafe { (*self.database.address(id)).unread }.is_empty()
    }

    pub(super) fn position_of(&self, chosen: Chosen) -> u32 {
        ((chosen.entry.addr() - self.database[chosen.id].clauses.entries.as_ptr().addr())
            / size_of::<Entry>()) as u32
    }

    /// The first clause that can match the registers, with a choice point for any others. There must be room.
    #[inline(always)]
    pub(super) unsafe fn first_clause(&mut self, id: PredicateId, purpose: Purpose) -> Option<Chosen> {
        self.burn(1);
        // SAFETY: the registers hold the arguments, and there is room. Positions are those of entries.
        unsafe {
            let predicate = &mut *self.database.address(id);
            let (arity, clauses) = (predicate.functor.arity(), &mut predicate.clauses);
            let first_key = if arity == 0 { Cell::NONE } else { key(self.args[0]) };
            let (position, index, [keyed, open]) = match clauses.are_few() {
                true => {
                    let (mut first, mut next) = clauses.first_two(first_key, |_| true)?;
                    // State that is kept in a few facts must not leave a choice point each time that it is read.
                    if next != END && predicate.properties.dynamic {
                        let call = Arguments::new(&self.args[..arity]);
                        (first, next) = clauses.first_two(first_key, |clause| call.may_match(clause))?;
                    }
                    (first, 0, [next, END])
                }
                false => {
                    let call = Arguments::new(&self.args[..arity]);
                    let (first, cursor) = clauses.first(call, first_key, self.database.generation)?;
                    (first, cursor.index, cursor.at)
                }
            };
            let entry = clauses.entries.as_ptr().add(position as usize);
            let chosen = Chosen { id, arity: arity as u32, entry, before: self.mark() };
            if keyed & open != END {
                let registers = arity + usize::from(purpose != Purpose::Call);
                let (heap, trail) = (self.heap_top, self.trail_top);
                let choice = self.open_choice(&MORE_CLAUSES, heap, trail, self.frame, STATE + registers);
                let packed = (id.0 as i64) << 10 | (purpose as i64) << 8 | i64::from(index);
                let state = [
                    (STATE + registers) as i64,
                    packed,
                    keyed.into(),
                    open.into(),
                    self.database.generation as i64,
                ];
                choice.slots().cast::<[Cell; STATE]>().write(state.map(Cell::int));
                copy_few(self.args.as_ptr(), choice.slots().add(STATE), registers);
            }
            Some(chosen)
        }
    }

    /// The next clause of the newest choice point, whose state has been restored. Gives `None`, and
    /// keeps the choice point, when a safe point has to make room first.
    #[inline(always)]
    pub(super) unsafe fn next_clause(&mut self) -> Option<(Chosen, Purpose)> {
        let choice = self.choice;
        // SAFETY: the slots of `MORE_CLAUSES`.
        unsafe {
            let ((id, purpose, mut cursor), previous) = (saved(choice), choice.saved().previous);
            let predicate = &*self.database.address(id);
            let (arity, clauses) = (predicate.functor.arity(), &predicate.clauses);
            if !self.has_room(clauses.room + OVERHEAD) {
                return None;
            }
            let registers = choice.slot(0).int_value() as usize - STATE;
            copy_few(choice.slots().add(STATE), self.args.as_mut_ptr(), registers);
            let first_key = if arity == 0 { Cell::NONE } else { key(self.args[0]) };
            let entry = clauses.entries.as_ptr().add(clauses.take(&mut cursor, first_key) as usize);
            if cursor.is_done() {
                self.store.set_choice(previous);
            } else {
                save_place(choice, cursor);
            }
            Some((Chosen { id, arity: arity as u32, entry, before: self.mark_of(previous) }, purpose))
        }
    }

    /// Frees erased clauses. Those that `goes_last` go after the rest, among which no open call may see any.
    #[cold]
    pub(crate) fn purge(&mut self, id: PredicateId, goes_last: Option<&dyn Fn(&Entry) -> bool>) {
        let mut effort = 0;
        // SAFETY: invariant "well-formed stack". Every cursor on the predicate is in a choice point.
        unsafe {
            let is_reader = |choice: &Choice| {
                std::ptr::eq(choice.header().label, &MORE_CLAUSES) && saved(*choice).0 == id
            };
            let readers: Vec<Choice> = self.choices().inspect(|_| effort += 1).filter(is_reader).collect();
            let mut cursors: Vec<Cursor> = readers.iter().map(|&choice| saved(choice).2).collect();
            let mut clauses = std::mem::take(&mut self.database[id].clauses);
            clauses.purge(&mut cursors, effort, goes_last, |clause| {
                self.database.discard(clause, &mut self.store.blobs)
            });
            self.database[id].clauses = clauses;
            readers.into_iter().zip(cursors).for_each(|(choice, cursor)| save_place(choice, cursor));
        }
        self.watch_memory();
    }
}

/// Copies a handful of cells. The writes are volatile only so that this does not become a call of `memcpy`.
#[inline(always)]
pub(super) unsafe fn copy_few(from: *const Cell, to: *mut Cell, count: usize) {
    // SAFETY: the caller has `count` cells at each.
    (0..count).for_each(|index| unsafe { to.add(index).write_volatile(*from.add(index)) });
}
