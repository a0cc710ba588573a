//! Choosing a predicate's clauses in turn: to run them, for `clause/2`, or for `retract/1`.
//!
//! A clause with alternatives is only tried at first, as in compiled code: every binding is trailed, and a
//! failure goes straight to the next clause. The choice point is pushed once its head and guards have passed.

use super::arguments::Arguments;
use super::code::key;
use super::run::Next;
use crate::engine::database::PredicateId;
use crate::engine::database::clause::Clause;
use crate::engine::database::clauses::{Cursor, Entry};
use crate::engine::database::index::END;
use crate::engine::machine::stack::{CHOICE_HEADER, Choice, Frame, Heap, Label, Layout};
use crate::engine::machine::{Cell, MAX_ARGUMENTS, Machine, Step};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Call,
    /// A call under a depth limit. The register after the arguments says how many levels are left.
    Counted,
    /// The register after the arguments is unified with the body.
    Inspect,
    /// As `Inspect`, and the clause is erased.
    Retract,
}

impl Purpose {
    #[inline(always)]
    pub fn is_inspection(self) -> bool {
        matches!(self, Purpose::Inspect | Purpose::Retract)
    }
}

/// Slots: the count; the predicate, purpose and index; the cursor's places and generation; the registers.
pub(super) static MORE_CLAUSES: Label = Label::alternative(retry, 0, Layout::Counted);
const STATE: usize = 5;
/// What a choice point with all of the registers, and an environment's header, take of the stack.
pub(super) const OVERHEAD: usize = MAX_ARGUMENTS + 32;

/// A call whose clauses are being tried. It lasts only from one safe point to the next.
pub(super) struct Trial {
    pub id: PredicateId,
    pub purpose: Purpose,
    pub registers: usize,
    /// The clauses after the one that is being tried.
    pub cursor: Cursor,
    first_key: Cell,
    /// The state to go back to. `trail` is null unless there are such clauses, and they have no choice point.
    trail: *mut Cell,
    heap: Heap,
    frame: Frame,
}

impl Trial {
    #[inline(always)]
    pub fn new(frame: Frame) -> Trial {
        let (cursor, null) = (Cursor { generation: 0, index: 0, at: [END; 2] }, std::ptr::null_mut());
        let (id, purpose, first_key) = (PredicateId(0), Purpose::Call, Cell::NONE);
        Trial { id, purpose, registers: 0, cursor, first_key, trail: null, heap: null, frame }
    }

    #[inline(always)]
    pub fn is_open(&self) -> bool {
        !self.trail.is_null()
    }

    /// Drops the other clauses. The caller sets the heap mark right again.
    #[inline(always)]
    pub fn close(&mut self) {
        self.trail = std::ptr::null_mut();
    }

    /// The cells that its choice point would take.
    #[inline(always)]
    pub fn gap(&self) -> usize {
        if self.is_open() { CHOICE_HEADER + STATE + self.registers } else { 0 }
    }
}

#[inline(always)]
unsafe fn saved(choice: Choice) -> (PredicateId, Purpose, Cursor) {
    // SAFETY: the choice point's label is `MORE_CLAUSES`.
    let [_, packed, keyed, open, generation] =
        unsafe { choice.slots().cast::<[Cell; STATE]>().read() }.map(Cell::int_value);
    let purpose = match packed >> 8 & 3 {
        0 => Purpose::Call,
        1 => Purpose::Counted,
        2 => Purpose::Inspect,
        _ => Purpose::Retract,
    };
    let cursor =
        Cursor { generation: generation as u64, index: packed as u8, at: [keyed as u32, open as u32] };
    (PredicateId((packed >> 10) as usize), purpose, cursor)
}

unsafe fn retry(m: &mut Machine) -> Step {
    // SAFETY: nothing has been pushed since the choice point was popped.
    unsafe { m.interpret_from(Next::Retry) }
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

    /// Starts on the clauses that can match the registers, and tells whether there are any. There must be room.
    #[inline(always)]
    pub(super) unsafe fn begin_trial(
        &mut self,
        trial: &mut Trial,
        id: PredicateId,
        purpose: Purpose,
    ) -> bool {
        self.burn(1);
        if self.database.changes.are_wanted && purpose != Purpose::Retract {
            self.watch_undeclared(id);
        }
        // SAFETY: the registers hold the arguments.
        unsafe {
            let predicate = &mut *self.database.address(id);
            let (arity, clauses) = (predicate.functor.arity(), &mut predicate.clauses);
            let first_key = if arity == 0 { Cell::NONE } else { key(self.args[0]) };
            let call = Arguments::new(self.args.get_unchecked(..arity));
            trial.cursor = clauses.cursor(call, first_key, self.database.generation);
            (trial.id, trial.purpose, trial.first_key, trial.frame) = (id, purpose, first_key, self.frame);
            trial.registers = arity + usize::from(purpose != Purpose::Call);
            !trial.cursor.is_done()
        }
    }

    /// Goes on with the choice point that has just been popped. Tells whether there is room: if not, that goes back.
    #[inline(always)]
    pub(super) unsafe fn resume_trial(&mut self, trial: &mut Trial) -> bool {
        let choice = self.retried;
        // SAFETY: the slots of `MORE_CLAUSES`.
        unsafe {
            (trial.id, trial.purpose, trial.cursor) = saved(choice);
            let predicate = &*self.database.address(trial.id);
            if !self.has_room(predicate.clauses.room + OVERHEAD) {
                self.store.set_choice(choice);
                return false;
            }
            (trial.registers, trial.frame) = (choice.slot(0).int_value() as usize - STATE, self.frame);
            copy_few(choice.slots().add(STATE), self.args.as_mut_ptr(), trial.registers);
            trial.first_key = if predicate.functor.arity() == 0 { Cell::NONE } else { key(self.args[0]) };
        }
        true
    }

    /// The next clause of a trial that has one, and its position. The trial is open if it has more.
    #[inline(always)]
    pub(super) unsafe fn take_clause(&mut self, trial: &mut Trial) -> (u32, *const Clause) {
        // SAFETY: a cursor rests on entries. See also `Database::address`.
        unsafe {
            let predicate = &*self.database.address(trial.id);
            let (clauses, cursor) = (&predicate.clauses, &mut trial.cursor);
            let position = clauses.take(cursor, trial.first_key);
            let clause = &clauses.entries.get_unchecked(position as usize).clause;
            // State that is kept in a few facts must not leave a choice point each time that it is read.
            if !cursor.is_done()
                && predicate.properties.dynamic
                && clause.is_fact
                && cursor.index == 0
                && clauses.are_few()
            {
                let call = Arguments::new(self.args.get_unchecked(..predicate.functor.arity()));
                clauses.narrow(cursor, trial.first_key, |clause| call.may_match(clause));
            }

            if !trial.cursor.is_done() {
                (trial.trail, trial.heap, self.heap_mark) = (self.trail_top, self.heap_top, self.heap_top);
            } else if trial.is_open() {
                trial.close();
                self.store.set_choice(self.store.choice);
            }
            (position, clause)
        }
    }

    /// Undoes what the clause of an open trial has done.
    #[inline(always)]
    pub(super) unsafe fn undo_trial(&mut self, trial: &Trial) {
        // SAFETY: there has been no safe point since.
        unsafe { self.unwind_trail(trial.trail) };
        (self.heap_top, self.frame) = (trial.heap, trial.frame);
    }

    /// Pushes the choice point of a trial that is open.
    #[inline(always)]
    pub(super) unsafe fn keep_alternatives(&mut self, trial: &mut Trial) {
        if !trial.is_open() {
            return;
        }
        let (Cursor { generation, index, at: [keyed, open] }, slots) =
            (trial.cursor, STATE + trial.registers);
        let packed = (trial.id.0 as i64) << 10 | (trial.purpose as i64) << 8 | i64::from(index);
        let state = [slots as i64, packed, keyed.into(), open.into(), generation as i64];
        // SAFETY: there is room, and nothing has changed the registers since the call.
        unsafe {
            let choice = self.open_choice(&MORE_CLAUSES, trial.heap, trial.trail, trial.frame, slots);
            choice.slots().cast::<[Cell; STATE]>().write(state.map(Cell::int));
            copy_few(self.args.as_ptr(), choice.slots().add(STATE), trial.registers);
        }
        trial.close();
    }

    /// Leaves all of a trial's clauses to a choice point, to be tried after the next safe point.
    #[cold]
    pub(super) unsafe fn put_off(&mut self, trial: &mut Trial) {
        (trial.trail, trial.heap) = (self.trail_top, self.heap_top);
        // SAFETY: the reserve has room for a choice point.
        unsafe { self.keep_alternatives(trial) }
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
            for (choice, cursor) in readers.into_iter().zip(cursors) {
                choice.slots().add(2).cast::<[Cell; 2]>().write(cursor.at.map(|at| Cell::int(at.into())));
            }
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
