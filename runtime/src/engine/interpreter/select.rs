//! Choosing a predicate's clauses in turn: to run them, for `clause/2`, or for `retract/1`.
//!
//! A clause with alternatives is only tried at first, as in compiled code: every binding is trailed, and a
//! failure goes straight to the next clause. The choice point is pushed once its head and guards have passed.

use super::arguments::Arguments;
use super::code::key;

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

/// A predicate whose clauses are to be gone through, and what for, in one word.
#[derive(Clone, Copy)]
pub struct Visit(usize);

impl Visit {
    #[inline(always)]
    pub(super) fn new(id: PredicateId, purpose: Purpose) -> Visit {
        Visit(id.0 << 2 | purpose as usize)
    }

    #[inline(always)]
    pub(super) fn id(self) -> PredicateId {
        PredicateId(self.0 >> 2)
    }

    #[inline(always)]
    pub(super) fn purpose(self) -> Purpose {
        match self.0 & 3 {
            0 => Purpose::Call,
            1 => Purpose::Counted,
            2 => Purpose::Inspect,
            _ => Purpose::Retract,
        }
    }
}

/// Slots: the count; the predicate, purpose and index; the cursor's places and generation; the registers.
pub(super) static MORE_CLAUSES: Label = Label::alternative(|_| Step::Retry, 0, Layout::Counted);
const STATE: usize = 5;
/// What a choice point with all of the registers, and an environment's header, take of the stack.
pub(super) const OVERHEAD: usize = MAX_ARGUMENTS + 32;

/// The call whose clauses are being tried. It lasts only from one safe point to the next.
pub(super) struct Trial {
    pub visit: Visit,
    pub registers: usize,
    pub first_key: Cell,
    /// The state to go back to. `trail` is null unless more clauses follow the one that is being tried, and
    /// they have no choice point. The fields after it count only then.
    trail: *mut Cell,
    heap: Heap,
    frame: Frame,
    pub cursor: Cursor,
}

impl Default for Trial {
    fn default() -> Trial {
        let (cursor, null) =
            (Cursor { generation: 0, index: 0, keyed: END, open: END }, std::ptr::null_mut());
        let frame = Frame(std::ptr::null_mut());
        Trial { visit: Visit(0), registers: 0, first_key: Cell::NONE, trail: null, heap: null, frame, cursor }
    }
}

impl Trial {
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
unsafe fn saved(choice: Choice) -> (Visit, Cursor) {
    // SAFETY: the choice point's label is `MORE_CLAUSES`.
    let [_, packed, keyed, open, generation] =
        unsafe { choice.slots().cast::<[Cell; STATE]>().read() }.map(Cell::int_value);
    let visit = Visit((packed >> 8) as usize);
    let cursor =
        Cursor { generation: generation as u64, index: packed as u8, keyed: keyed as u32, open: open as u32 };
    (visit, cursor)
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

    /// Starts a trial, and gives the clauses that can match the registers. There must be room.
    #[inline(always)]
    pub(super) unsafe fn begin_trial(&mut self, id: PredicateId, purpose: Purpose) -> Cursor {
        self.burn(1);
        if self.database.changes.are_wanted && purpose != Purpose::Retract {
            self.watch_undeclared(id);
        }
        // SAFETY: the registers hold the arguments.
        unsafe {
            let (predicate, trial) = (&mut *self.database.address(id), &mut self.scratch.trial);
            let arity = predicate.functor.arity();
            let first_key = if predicate.clauses.is_keyed || arity > 0 && !predicate.clauses.are_few() {
                key(self.args[0])
            } else {
                Cell::NONE
            };
            (trial.visit, trial.first_key) = (Visit::new(id, purpose), first_key);
            trial.registers = arity + usize::from(purpose != Purpose::Call);
            let call = Arguments::new(self.args.get_unchecked(..arity));
            predicate.clauses.cursor(call, first_key, self.database.generation)
        }
    }

    /// Goes on with the choice point that has just been popped. Tells whether there is room: if not, that goes back.
    #[inline(always)]
    pub(super) unsafe fn resume_trial(&mut self) -> bool {
        let choice = self.retried;
        // SAFETY: the slots of `MORE_CLAUSES`.
        unsafe {
            let (visit, cursor) = saved(choice);
            let predicate = &*self.database.address(visit.id());
            if !self.has_room(predicate.clauses.room + OVERHEAD) {
                self.store.set_choice(choice);
                return false;
            }
            let trial = &mut self.scratch.trial;
            (trial.visit, trial.cursor) = (visit, cursor);
            trial.registers = choice.slot(0).int_value() as usize - STATE;
            copy_fours(choice.slots().add(STATE), self.args.as_mut_ptr(), trial.registers);
            trial.first_key = if predicate.clauses.is_keyed { key(self.args[0]) } else { Cell::NONE };
        }
        true
    }

    /// The next clause of a cursor that is not done, and its position.
    #[inline(always)]
    pub(super) unsafe fn take_clause(
        &mut self,
        id: PredicateId,
        cursor: &mut Cursor,
    ) -> (u32, *const Clause) {
        // SAFETY: a cursor rests on entries. See also `Database::address`.
        unsafe {
            let (predicate, first_key) = (&*self.database.address(id), self.scratch.trial.first_key);
            let clauses = &predicate.clauses;
            let position = clauses.take(cursor, first_key);
            let clause = &clauses.entries.get_unchecked(position as usize).clause;
            // State that is kept in a few facts must not leave a choice point each time that it is read. Nor may any
            // call leave a needless one where that would be an error.
            if !cursor.is_done()
                && (clause.is_fact && predicate.properties.dynamic || self.database.checks_determinism)
                && cursor.index == 0
                && clauses.are_few()
            {
                let call = Arguments::new(self.args.get_unchecked(..predicate.functor.arity()));
                cursor.keyed = clauses.narrowed(*cursor, first_key, |clause| call.may_match(clause));
            }
            (position, clause)
        }
    }

    /// Comes before a clause is tried. The trial is open if the cursor has more.
    #[inline(always)]
    pub(super) unsafe fn open_trial(&mut self, cursor: Cursor) {
        let (trial, store) = (&mut self.scratch.trial, &mut self.store);
        if !cursor.is_done() {
            (trial.trail, trial.heap, trial.frame) = (store.trail_top, store.heap_top, self.frame);
            (trial.cursor, store.heap_mark) = (cursor, store.heap_top);
        } else if trial.is_open() {
            trial.close();
            // SAFETY: invariant "well-formed stack".
            unsafe { store.set_choice(store.choice) };
        }
    }

    /// Undoes what the clause of an open trial has done.
    #[inline(always)]
    pub(super) unsafe fn undo_trial(&mut self) {
        // SAFETY: there has been no safe point since.
        unsafe { self.store.unwind_trail(self.scratch.trial.trail) };
        (self.heap_top, self.frame) = (self.scratch.trial.heap, self.scratch.trial.frame);
    }

    /// Pushes the choice point of the trial, if that is open.
    #[inline(always)]
    pub(super) unsafe fn keep_alternatives(&mut self) {
        if !self.scratch.trial.is_open() {
            return;
        }
        let Trial { visit, registers, trail, heap, frame, cursor, .. } = self.scratch.trial;
        let (slots, packed) = (STATE + registers, (visit.0 as i64) << 8 | i64::from(cursor.index));
        let state = [slots as i64, packed, cursor.keyed.into(), cursor.open.into(), cursor.generation as i64];
        // SAFETY: there is room, and nothing has changed the registers since the call.
        unsafe {
            let choice = self.open_choice(&MORE_CLAUSES, heap, trail, frame, slots);
            choice.slots().cast::<[Cell; STATE]>().write(state.map(Cell::int));
            copy_few(self.args.as_ptr(), choice.slots().add(STATE), registers);
        }
        self.scratch.trial.close();
    }

    /// Frees erased clauses. Those that `goes_last` go after the rest, among which no open call may see any.
    #[cold]
    pub(crate) fn purge(&mut self, id: PredicateId, goes_last: Option<&dyn Fn(&Entry) -> bool>) {
        let mut effort = 0;
        // SAFETY: invariant "well-formed stack". Every cursor on the predicate is in a choice point.
        unsafe {
            let is_reader = |choice: &Choice| {
                std::ptr::eq(choice.header().label, &MORE_CLAUSES) && saved(*choice).0.id() == id
            };
            let readers: Vec<Choice> = self.choices().inspect(|_| effort += 1).filter(is_reader).collect();
            let mut cursors: Vec<Cursor> = readers.iter().map(|&choice| saved(choice).1).collect();
            let mut clauses = std::mem::take(&mut self.database[id].clauses);
            clauses.purge(&mut cursors, effort, goes_last, |clause| {
                self.database.discard(clause, &mut self.store.blobs)
            });
            self.database[id].clauses = clauses;
            for (choice, cursor) in readers.into_iter().zip(cursors) {
                choice
                    .slots()
                    .add(2)
                    .cast::<[Cell; 2]>()
                    .write([cursor.keyed, cursor.open].map(|at| Cell::int(at.into())));
            }
        }
        self.watch_memory();
    }
}

/// Copies a handful of cells. The writes are volatile only so that this does not become a call of `memcpy`.
#[inline(always)]
pub(crate) unsafe fn copy_few(from: *const Cell, to: *mut Cell, count: usize) {
    // SAFETY: the caller has `count` cells at each.
    (0..count).for_each(|index| unsafe { to.add(index).write_volatile(*from.add(index)) });
}

/// `copy_few` for `count` rounded up to four, and at least that, so that most calls go round just once.
#[inline(always)]
pub(super) unsafe fn copy_fours(from: *const Cell, to: *mut Cell, count: usize) {
    // SAFETY: the caller has that many cells at each.
    in_fours(count, |index| unsafe { to.add(index).write_volatile(*from.add(index)) });
}

#[inline(always)]
pub(super) fn in_fours(count: usize, mut each: impl FnMut(usize)) {
    let mut done = 0;
    loop {
        each(done);
        each(done + 1);
        each(done + 2);
        each(done + 3);
        done += 4;
        if done >= count {
            return;
        }
    }
}

/// How many times `in_fours` calls.
pub(super) fn rounded_to_fours(count: usize) -> usize {
    count.max(1).next_multiple_of(4)
}
