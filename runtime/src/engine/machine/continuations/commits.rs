//! How a cut in a continuation reaches the choice points that it would have removed, had there been no shift.
//!
//! Newer ones lie above those, which belong to whoever called `reset/3` and must stay. So a shift leaves a
//! *fence* on top of them. The cut only tells the fence its mark, and backtracking into the fence does the rest.
//! The cut itself is noticed as the cut of a cleanup is.

use crate::engine::machine::stack::{Label, Layout};
use crate::engine::machine::{Cell, Context, Machine, Outcome, Step, Term};

/// Slots: a number that no other fence has, the list of the marks that may be cut to, and the oldest that has been.
static FENCE: Label = Label::alternative(pass_fence, 3, Layout::Fixed);
/// Goes when the continuation cuts.
static UNCOMMITTED: Label = Label::alternative(give_up, 0, Layout::Fixed);

pub(super) fn owns(label: &Label) -> bool {
    std::ptr::eq(label, &FENCE) || std::ptr::eq(label, &UNCOMMITTED)
}

unsafe fn pass_fence(m: &mut Machine) -> Step {
    // SAFETY: the mark was in the chain under the fence, and all that came after the fence has gone.
    unsafe {
        m.cut(m.retried.slot(2));
        m.fail_after_cut()
    }
}

unsafe fn give_up(m: &mut Machine) -> Step {
    m.forget_cleanup();
    Step::Fail
}

impl Machine {
    /// Leaves a fence for these marks, which are in the chain.
    pub(super) unsafe fn push_fence(&mut self, number: Cell, marks: &[Cell]) {
        let marks = self.with(|m| {
            let marks: Vec<Term> = marks.iter().map(|&mark| m.term(mark)).collect();
            m.list(marks).0
        });
        // SAFETY: invariant "reserve".
        unsafe { self.push_choice(&FENCE, self.heap_top, self.frame, [number, marks, self.mark()]) }
    }

    /// Has the next cut of the newest choice point run `commit`, a goal of `'$commit'/3`.
    pub(super) unsafe fn watch_for_cut(&mut self, commit: Term<'_>) {
        let Some(arguments) = commit.as_compound().filter(|it| it.arity() == 3) else { return };
        // SAFETY: invariant "reserve".
        unsafe {
            if self.fence(arguments.arg(0), arguments.arg(1)).is_some() {
                self.push_choice(&UNCOMMITTED, self.heap_top, self.frame, []);
                self.add_cleanup(commit.0);
            }
        }
    }

    /// The slots of the fence of this number that was pushed on the choice point `below`, if it is still there.
    fn fence(&self, number: Term<'_>, below: Term<'_>) -> Option<*mut Cell> {
        // SAFETY: invariant "well-formed stack".
        unsafe {
            let fence = self.choices().take_while(|&it| self.mark_of(it).0 > below.cell().0).last()?;
            (std::ptr::eq(fence.header().label, &FENCE) && fence.slot(0) == number.cell())
                .then(|| fence.slots())
        }
    }
}

impl<'m> Context<'m> {
    /// The goal that tells a fence, which is about to be pushed, of a cut to `mark`.
    pub(super) fn commit_goal(&mut self, fence: Cell, mark: Cell) -> Term<'m> {
        let arguments = [fence, self.machine.mark(), mark].map(|cell| self.term(cell));
        self.structure("$commit", &arguments)
    }
}

/// `'$commit'(Fence, Below, Mark)`.
pub(super) fn commit<'m>(m: &mut Context<'m>) -> Outcome<'m> {
    let [number, below, mark] = m.operands();
    let Some(slots) = m.machine.fence(number, below) else { return Ok(true) };
    // SAFETY: the slots of a `FENCE`.
    unsafe {
        if m.term(*slots.add(1)).items().any(|allowed| allowed.cell() == mark.cell()) {
            slots.add(2).write(Cell((*slots.add(2)).0.min(mark.cell().0)));
        }
    }
    Ok(true)
}
