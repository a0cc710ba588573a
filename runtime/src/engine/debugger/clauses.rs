//! Running the program's clauses inside a box. They are found as `clause/2` finds them.

use std::ptr;

use super::Call;
use super::boxes::{CALLING, REDOING, ROOM};
use crate::engine::database::PredicateId;
use crate::engine::machine::stack::{Label, Layout};
use crate::engine::machine::{Atom, Cell, MAX_ARGUMENTS, Machine, Step, Term};
use crate::engine::tabling::NEGATING;

/// A head has matched. Slots: the body, its module and the mark that its cuts go to; the box's term, and the predicate.
pub(super) static SELECTED: Label = Label::frame(run_body, 5, Layout::Fixed);
/// Comes after a clause's body. Slots: the clause's generation, and the marked body.
pub(super) static RUNNING: Label = Label::frame(end_body, 2, Layout::Fixed);

pub(super) unsafe fn watch_clauses(m: &mut Machine, id: PredicateId) -> Option<Step> {
    let (module, functor) = (m.database[id].module, m.database[id].functor);
    if m.is_library(module)
        || m.atoms.text(functor.name()).starts_with('$')
        || functor.arity() == MAX_ARGUMENTS
    {
        return None;
    }
    // SAFETY: the registers hold the arguments, and there is room. A `CALLING` has a box's term.
    unsafe {
        let term = if ptr::eq(m.frame.label(), &CALLING) { m.frame.slot(0) } else { Cell::NIL };
        let is_its = |call: Call| m.database[call.entry()].target == Some(id);
        if ptr::eq(m.frame.label(), &NEGATING) {
            // A wrapper, which may as well run as it always does from now on.
            return None;
        } else if !Call::of(Term::new(term)).is_some_and(is_its) {
            return m.new_box(id, false);
        } else if !m.has_room_to_inspect(id, ROOM) {
            return Some(Step::Call(id));
        }
        let (body, mark) = (m.new_variable(), m.mark());
        m.frame =
            m.push_frame(&SELECTED, m.frame, [body, Cell::atom(module), mark, term, Cell::int(id.0 as i64)]);
        Some(m.inspect_clauses(id, body))
    }
}

unsafe fn run_body(m: &mut Machine) -> Step {
    m.burn_uncounted();
    // SAFETY: the label's slots, and invariant "reserve".
    unsafe {
        let [body, module, mark, term, id] = [0, 1, 2, 3, 4].map(|index| m.frame.slot(index));
        let (id, body) = (PredicateId(id.int_value() as usize), body.deref());
        m.frame = m.frame.parent();
        if m.mark() != mark && !m.is_out_of_rules() {
            m.push_choice(&REDOING, m.heap_top, m.frame, [term, mark]);
        }
        if body == Cell::atom(Atom::TRUE) {
            return Step::Proceed;
        }
        let born = m.database.latest.filter(|latest| latest.0 == id).map_or(0, |latest| latest.1);
        let body = m.with(|m| m.marked_body(id, m.term(body)).cell());
        m.frame = m.push_frame(&RUNNING, m.frame, [Cell::int(born as i64), body]);
        let step = m.solve_later(body, module.name(), mark);
        m.discount();
        step
    }
}

unsafe fn end_body(m: &mut Machine) -> Step {
    // SAFETY: invariant "well-formed stack".
    m.frame = unsafe { m.frame.parent() };
    Step::Proceed
}
