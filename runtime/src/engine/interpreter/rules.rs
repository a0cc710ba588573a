//! Dynamic predicates of `=>` rules. A static one ends in a clause that raises the error of no rule
//! matching. Clauses come and go here, so a choice point does that, and the rules' cuts reach past it.

use super::select::{Purpose, Visit};
use crate::engine::database::PredicateId;
use crate::engine::machine::stack::{Label, Layout};
use crate::engine::machine::{Cell, Error, Machine, Step};

/// Slots: the predicate and the goal.
static NO_RULE: Label = Label::alternative(no_rule, 2, Layout::Fixed);

unsafe fn no_rule(m: &mut Machine) -> Step {
    // SAFETY: the label's slots.
    let (id, goal) = unsafe { (PredicateId(m.retried.slot(0).int_value() as usize), m.retried.slot(1)) };
    m.raise(|m| Error::Ball(m.no_matching_rule(id, m.term(goal))))
}

impl Machine {
    pub(super) unsafe fn call_rules(&mut self, id: PredicateId) -> Step {
        // SAFETY: the registers hold the arguments.
        unsafe {
            if let Some(step) = self.debug_hooks().and_then(|hooks| (hooks.clauses)(self, id)) {
                step
            } else if self.expect_a_rule(id) {
                Step::Visit(Visit::new(id, Purpose::Call))
            } else {
                Step::Call(id)
            }
        }
    }

    /// Pushes the choice point, and tells whether there was room for it and for the call.
    pub(super) unsafe fn expect_a_rule(&mut self, id: PredicateId) -> bool {
        let functor = self.database[id].functor;
        // SAFETY: the registers hold the arguments, and with room the goal is not spilled.
        unsafe {
            self.database.read_clauses(id);
            if !self.has_room(self.database[id].clauses.room + 3 * super::select::OVERHEAD) {
                return false;
            }
            let (goal, slots) = self.new_compound(functor.name(), functor.arity());
            slots.copy_from_nonoverlapping(self.args.as_ptr(), functor.arity());
            self.push_choice(&NO_RULE, self.heap_top, self.frame, [Cell::int(id.0 as i64), goal]);
        }
        true
    }

    /// Whether the newest choice point is the one for no rule matching.
    pub(crate) unsafe fn is_out_of_rules(&self) -> bool {
        // SAFETY: invariant "well-formed stack".
        std::ptr::eq(unsafe { self.choice.header() }.label, &NO_RULE)
    }

    /// The mark below that of a rule's call.
    pub(super) unsafe fn mark_past_rules(&self, mark: Cell) -> Cell {
        // SAFETY: the mark is of a choice point that is in the chain.
        let header = unsafe { self.choice_at(mark).header() };
        if std::ptr::eq(header.label, &NO_RULE) { self.mark_of(header.saved.previous) } else { mark }
    }
}
