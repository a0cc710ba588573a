//! Goals that must succeed just once: those of `det/1`, `$/0` and `$/1`.

use std::ptr;

use super::control::SPENT;
use super::exceptions::{CATCHER, CLEANUP};
use super::stack::{Label, Layout};
use super::{Cell, Machine, Step};

/// Slots: what to blame, and the kind of the declaration.
static NO_ANSWER: Label = Label::alternative(failed, 2, Layout::Fixed);
/// Slot: the mark of the `NO_ANSWER`.
pub(super) static DETERMINED: Label = Label::frame(succeeded, 1, Layout::Fixed);

/// `'$determinate'(Goal, Culprit, Kind)`.
pub(super) unsafe fn determinate(m: &mut Machine) -> Step {
    let [goal, culprit, kind, ..] = m.args;
    m.database.check_determinism();
    // SAFETY: the registers hold the arguments, and invariants "well-formed stack" and "reserve".
    unsafe {
        // As the last call of a goal that has kept its promise so far, this takes its place. So a loop stays one.
        if ptr::eq(m.frame.label(), &DETERMINED) && m.frame.slot(0) == m.mark() {
            m.cut(m.mark_of(m.choice.saved().previous));
            m.frame = m.frame.parent();
        }
        m.push_choice(&NO_ANSWER, m.heap_top, m.frame, [culprit, kind]);
        m.frame = m.push_frame(&DETERMINED, m.frame, [m.mark()]);
        m.call_goal(goal)
    }
}

unsafe fn succeeded(m: &mut Machine) -> Step {
    m.burn(1);
    // SAFETY: the label's slot. No cut in the goal reaches outside it, so the choice point is still there.
    unsafe {
        let own = m.choice_at(m.frame.slot(0));
        m.frame = m.frame.parent();
        if !ptr::eq(own.header().label, &NO_ANSWER) {
            // Part of the goal has been captured, and its answers are counted no more.
            return Step::Proceed;
        }
        let has_no_answer = |label: &Label| {
            [&SPENT, &CATCHER, &CLEANUP].iter().any(|it| ptr::eq(label, *it)) || m.is_debuggers(label)
        };
        if !m.choices().take_while(|&it| it != own).all(|it| has_no_answer(it.header().label)) {
            return m.broken_promise([own.slot(0), own.slot(1)], "nondet");
        }
        m.cut(m.mark_of(own.saved().previous));
    }
    Step::Proceed
}

unsafe fn failed(m: &mut Machine) -> Step {
    // SAFETY: the label's slots.
    let slots = unsafe { [m.retried.slot(0), m.retried.slot(1)] };
    m.broken_promise(slots, "fail")
}

impl Machine {
    #[cold]
    fn broken_promise(&mut self, [culprit, kind]: [Cell; 2], found: &str) -> Step {
        self.raise(|m| {
            let arguments = [m.term(culprit), m.atom("det"), m.atom(found), m.term(kind)];
            super::Error::Formal(m.structure("determinism_error", &arguments))
        })
    }
}
