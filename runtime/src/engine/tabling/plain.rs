//! The usual answers, which are rows of atoms and small numbers with no conditions.
//!
//! Compiled code adds them, and reads them from a complete table, without a return to the trampoline.

use super::TableId;
use super::table::{State, Table};
use crate::engine::machine::stack::{Frame, Heap, Label, Layout};
use crate::engine::machine::transfer::park_return;
use crate::engine::machine::{Cell, Machine, Step, tag};

/// The most words in such a row.
pub const WIDEST: usize = 8;

/// Slots: the table, the template, and the addresses of the next row and of the last.
pub static READING_ROWS: Label =
    Label { code: read_row_in_line, stays: true, ..Label::alternative(read_row, 4, Layout::Fixed) };

unsafe fn read_row(m: &mut Machine) -> Step {
    // SAFETY: the choice point stays.
    if unsafe { m.take_row() } { Step::Proceed } else { Step::Fail }
}

unsafe fn read_row_in_line(m: &mut Machine, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
    // SAFETY: the choice point stays, and binding takes no heap. A goal that it wakes has emptied the fuel.
    unsafe {
        match m.take_row() {
            true if m.fuel >= 0 => m.proceed(h, k, a0, a1, a2),
            true => park_return(m, h, k, a0, a1, a2),
            false => m.fail(h),
        }
    }
}

/// The code of `ANSWERING`, whose action takes the other answers.
pub unsafe fn answer_in_line(m: &mut Machine, h: Heap, k: Frame, a0: Cell, a1: Cell, a2: Cell) {
    // SAFETY: the caller's registers, and `k` is an `ANSWERING`.
    unsafe { if m.fuel >= 0 && m.add_row(k) { m.fail(h) } else { park_return(m, h, k, a0, a1, a2) } }
}

impl Table {
    /// Whether each of its answers is a plain row for this template.
    #[inline(always)]
    pub(super) unsafe fn has_rows_for(&self, template: Cell) -> bool {
        // SAFETY: invariant "live cell".
        !self.has_other_answers
            && unsafe { template.is_structure() && template.header().arity() == self.answers.width() }
    }
}

impl Machine {
    /// Adds the answer of an `ANSWERING` frame if it is plain, and tells whether it was. The next safe
    /// point counts the memory.
    #[inline(never)]
    pub(super) unsafe fn add_row(&mut self, frame: Frame) -> bool {
        let mut row = [Cell::NIL; WIDEST];
        // SAFETY: the label's slots.
        let width = unsafe {
            let template = frame.slot(1);
            if !frame.slot(0).deref().is_var()
                || !template.is_structure()
                || template.header().arity() > WIDEST
            {
                return false;
            }
            let width = template.header().arity();
            for (at, word) in row[..width].iter_mut().enumerate() {
                *word = template.arg(at).deref();
                if !word.is_immediate() {
                    return false;
                }
            }
            width
        };
        let tables = self.tabling();
        let Some(owner) = tables.components.generators.last().map(|it| it.owner) else { return false };
        let table = &mut tables.slots[owner.slot()];
        let State::Incomplete(position) = table.state else { return false };
        let has_extras =
            || table.extra.as_ref().is_some_and(|it| !it.outputs.is_empty() || !it.conditions.is_empty());
        if has_extras() || !table.answers.has_room(WIDEST) {
            return false;
        }
        let is_new = match width {
            1 => table.answers.insert(&row[..1]).1,
            2 => table.answers.insert(&row[..2]).1,
            _ => table.answers.insert(&row[..width]).1,
        };
        if is_new {
            tables.components.announce(position);
            tables.recount(owner);
        }
        true
    }

    /// Unifies a template with the plain row at `row`.
    #[inline(always)]
    pub(super) unsafe fn bind_row(&mut self, template: Cell, row: *const Cell) -> bool {
        // SAFETY: invariant "live cell", and the caller's promise that the row is as wide as the template.
        unsafe {
            for at in 0..template.header().arity() {
                let (argument, word) = (template.arg(at).deref(), *row.add(at));
                if argument.tag() == tag::REFERENCE {
                    self.bind_plain(argument, word);
                } else if !self.unify_otherwise(argument, word) {
                    return false;
                }
            }
        }
        true
    }

    /// Only an assignment can have changed a variable of a template.
    #[cold]
    unsafe fn unify_otherwise(&mut self, argument: Cell, word: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe { self.unify_cells(argument, word) }
    }

    /// Gives the continuation the rows of a complete table that has some.
    #[inline]
    pub(super) unsafe fn read_rows(&mut self, id: TableId, template: Cell) -> Step {
        let answers = &self.tabling().slots[id.slot()].answers;
        let [first, last] = [0, answers.len() - 1].map(|number| Cell::opaque(answers.row(number).as_ptr()));
        // SAFETY: invariant "reserve". The rows stay where they are while this choice point names their table.
        unsafe {
            self.push_choice(&READING_ROWS, self.heap_top, self.frame, [id.cell(), template, first, last]);
            read_row(self)
        }
    }

    /// Takes the next row for the newest choice point, which is a `READING_ROWS`.
    #[inline(always)]
    unsafe fn take_row(&mut self) -> bool {
        // SAFETY: the label's slots.
        unsafe {
            let slots = self.choice.slots();
            let [_, template, next, last] = slots.cast::<[Cell; 4]>().read();
            let row = next.untagged(tag::INTEGER);
            if next == last {
                self.store.set_choice(self.choice.saved().previous);
            } else {
                slots.add(2).write(Cell::opaque(row.add(template.header().arity())));
            }
            self.bind_row(template, row)
        }
    }
}
