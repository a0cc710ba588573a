//! `catch/3`, `throw/1` and cleanup handlers.
//!
//! A catch is a choice point that holds the catcher, and a frame that marks it as active. An
//! exception looks for such frames along the continuation.

use super::context::Context;
use super::query::{ANSWER, BARRIER};
use super::stack::{Choice, Label, Layout};
use super::trampoline::Step;
use super::{Error, Machine, Term};
use crate::engine::image::Assumption;
use crate::store::atoms::Atom;
use crate::store::cell::Cell;

/// A goal to run when the choice point `mark` goes.
pub struct Cleanup {
    mark: Cell,
    pub goal: Cell,
    /// From `undo/1`: a cut does not run it, but has it wait again on a new choice point.
    outlasts_cuts: bool,
}

/// Slots: the catcher and the recovery goal.
pub(crate) static CATCHER: Label = Label::alternative(|_| Step::Fail, 2, Layout::Fixed);
/// Slot: the mark of the `CATCHER`.
pub(crate) static CATCHING: Label = Label::frame(exit, 1, Layout::Fixed);
pub(crate) static CLEANUP: Label = Label::alternative(clean_up_after_failure, 0, Layout::Fixed);
/// Slot: the mark of the `CLEANUP`.
pub(super) static CLEANING: Label = Label::frame(exit_and_clean, 1, Layout::Fixed);
/// Slot: the ball.
pub(super) static RETHROW: Label = Label::frame(rethrow, 1, Layout::Fixed);

/// `catch(Goal, Catcher, Recovery)`.
pub(super) unsafe fn catch(m: &mut Machine) -> Step {
    let [goal, catcher, recovery, ..] = m.args;
    // SAFETY: invariant "reserve"; the fuel is burnt by the call that follows.
    unsafe {
        m.push_choice(&CATCHER, m.heap_top, m.frame, [catcher, recovery]);
        m.frame = m.push_frame(&CATCHING, m.frame, [m.mark()]);
        m.call_goal(goal)
    }
}

/// `'$call_cleanup'(Goal, Cleanup)`.
pub(super) unsafe fn call_cleanup(m: &mut Machine) -> Step {
    let [goal, cleanup, ..] = m.args;
    m.drop_assumption(Assumption::QuietHooks);
    // SAFETY: invariant "reserve"; the fuel is burnt by the call that follows.
    unsafe {
        m.push_choice(&CLEANUP, m.heap_top, m.frame, []);
        m.add_cleanup(cleanup);
        m.frame = m.push_frame(&CLEANING, m.frame, [m.mark()]);
        m.call_goal(goal)
    }
}

/// `'$undo'(Goal)`.
pub(super) unsafe fn undo(m: &mut Machine) -> Step {
    m.drop_assumption(Assumption::QuietHooks);
    // SAFETY: invariant "reserve".
    unsafe { m.push_choice(&CLEANUP, m.heap_top, m.frame, []) };
    m.add_cleanup(m.args[0]);
    m.cleanups.last_mut().into_iter().for_each(|cleanup| cleanup.outlasts_cuts = true);
    Step::Proceed
}

/// The goal has succeeded. If it left no choice point, the one under it goes too.
unsafe fn exit(m: &mut Machine) -> Step {
    // SAFETY: invariant "well-formed stack".
    unsafe {
        if m.frame.slot(0) == m.mark() {
            m.cut(m.mark_of(m.choice.saved().previous));
        }
        m.frame = m.frame.parent();
    }
    m.burn(1);
    Step::Proceed
}

/// The same, but a cleanup that is all that is due runs at once, with no safe point.
unsafe fn exit_and_clean(m: &mut Machine) -> Step {
    // SAFETY: the label's slot, and invariant "reserve".
    unsafe {
        let is_due = m.frame.slot(0) == m.mark() && m.fuel > 0;
        let mark = m.mark();
        let Some(cleanup) = m.cleanups.pop_if(|it| is_due && it.mark == mark) else { return exit(m) };
        m.guard_newest_cleanup();
        exit(m);
        m.call_regardless(cleanup.goal)
    }
}

unsafe fn clean_up_after_failure(m: &mut Machine) -> Step {
    m.deepest_cut = m.mark().0;
    m.make_cleanups_due(m.mark());
    m.request_wake();
    // SAFETY: a failure has no registers.
    unsafe { m.suspend(Step::Fail) };
    Step::Proceed
}

unsafe fn rethrow(m: &mut Machine) -> Step {
    // SAFETY: invariant "well-formed stack".
    let (ball, parent) = unsafe { (m.frame.slot(0), m.frame.parent()) };
    m.frame = parent;
    let blame = m.blame;
    let step = m.raise(|m| Error::Ball(m.term(ball)));
    m.blame = blame;
    step
}

impl Machine {
    /// The step that throws an error, or halts.
    #[cold]
    pub(crate) fn raise(&mut self, error: impl for<'m> FnOnce(&mut Context<'m>) -> Error<'m>) -> Step {
        self.with(|m| {
            let error = error(m);
            m.raise(error, None)
        })
    }

    /// Failure has no continuation, but a goal or an error that comes before it needs one. This
    /// makes the one that the newest choice point's alternative runs under.
    pub(super) unsafe fn recover_continuation(&mut self) {
        // SAFETY: invariants "well-formed stack" and "reserve".
        unsafe {
            let header = self.choice.header();
            self.frame = match header.label {
                label if std::ptr::eq(label, &CATCHER) => {
                    self.push_frame(&CATCHING, header.frame, [self.mark()])
                }
                label if std::ptr::eq(label, &BARRIER) => {
                    self.push_frame(&ANSWER, header.frame, [self.mark()])
                }
                _ => header.frame,
            };
        }
    }

    /// Has `goal` run when the newest choice point goes.
    pub(super) fn add_cleanup(&mut self, goal: Cell) {
        self.cleanups.push(Cleanup { mark: self.mark(), goal, outlasts_cuts: false });
        self.guarded = self.choice;
    }

    /// Drops the cleanup of the choice point that failure has just taken off the stack.
    pub(super) fn forget_cleanup(&mut self) {
        let mark = self.mark_of(self.retried);
        self.cleanups.pop_if(|cleanup| cleanup.mark == mark);
        self.guard_newest_cleanup();
    }

    /// The step that fails, once the cleanups that a cut has released have run.
    pub(crate) unsafe fn fail_after_cut(&mut self) -> Step {
        if !self.has_woken_goals() {
            return Step::Fail;
        }
        // SAFETY: a failure has no registers.
        unsafe { self.suspend(Step::Fail) };
        Step::Proceed
    }

    pub(super) fn guard_newest_cleanup(&mut self) {
        self.guarded = self.cleanups.last().map_or(Choice::NEVER, |cleanup| self.choice_at(cleanup.mark));
    }

    /// `(Goal -> true ; true)` for the newest cleanup, if its choice point is newer than `mark`.
    fn take_cleanup(&mut self, mark: u64) -> Option<(Cell, Cell)> {
        let Cleanup { mark, goal, .. } = self.cleanups.pop_if(|cleanup| cleanup.mark.0 > mark)?;
        self.guard_newest_cleanup();
        self.with(|m| {
            let call = m.compound(Atom::CALL, &[m.term(goal)]);
            let once = m.compound(Atom::ARROW, &[call, Atom::TRUE.into()]);
            Some((mark, m.compound(Atom::SEMICOLON, &[once, Atom::TRUE.into()]).0))
        })
    }

    /// The goals of the cleanups whose choice points have been cut, newest first.
    pub(super) fn released_cleanups(&mut self) -> Vec<Cell> {
        let mark = std::mem::replace(&mut self.deepest_cut, u64::MAX);
        let (mut goals, mut renewed) = (Vec::new(), Vec::new());
        loop {
            let lasting = self.cleanups.last().filter(|it| it.outlasts_cuts).map(|it| it.goal);
            let Some((_, goal)) = self.take_cleanup(mark) else { break };
            match lasting {
                Some(goal) => renewed.push(self.with(|m| m.structure("$undo", &[m.term(goal)]).0)),
                None => goals.push(goal),
            }
        }
        goals.extend(renewed.into_iter().rev());
        goals
    }

    /// Has the goals of `undo/1` above `mark` run with the next cut.
    pub(super) fn make_cleanups_due(&mut self, mark: Cell) {
        let newer = self.cleanups.iter_mut().rev().take_while(|cleanup| cleanup.mark.0 > mark.0);
        newer.for_each(|cleanup| cleanup.outlasts_cuts = false);
    }

    /// Forgets the cleanups above `mark`, for a run that may do no more.
    pub(super) fn abandon_cleanups(&mut self, mark: Cell) {
        self.cleanups.retain(|cleanup| cleanup.mark.0 <= mark.0);
        self.deepest_cut = u64::MAX;
        self.guard_newest_cleanup();
    }

    /// Unwinds to the nearest catcher of `ball`, running the cleanups on the way.
    #[cold]
    pub(super) unsafe fn throw(&mut self) -> Step {
        // SAFETY: invariant "well-formed stack". A `CATCHING` or `ANSWER` frame on the continuation
        // has its choice point, since no cut in its goal reaches outside the goal.
        unsafe {
            if let Some(step) = self.debug_hooks().and_then(|hooks| (hooks.unwind)(self)) {
                return step;
            }
            let is = |label: &Label, other: &Label| std::ptr::eq(label, other);
            while !is(self.frame.label(), &CATCHING) && !is(self.frame.label(), &ANSWER) {
                self.frame = self.frame.parent();
            }
            let (frame, mark) = (self.frame, self.frame.slot(0));
            self.interrupt();
            let given = self.cleanups.last().map_or(Cell::NIL, |cleanup| cleanup.goal);
            if let Some((its_mark, goal)) = self.take_cleanup(mark.0) {
                if its_mark.0 <= self.deepest_cut {
                    self.abandon_tables(its_mark);
                    // Its bindings are undone, but the heap keeps the goal that was just built.
                    let choice = self.choice_at(its_mark);
                    self.unwind_trail(choice.saved().trail);
                    self.store.set_choice(choice.saved().previous);
                }
                if self.cleanups.last().is_none_or(|next| next.mark.0 <= self.deepest_cut) {
                    self.deepest_cut = u64::MAX;
                }
                let ball = self.load_ball();
                self.frame = self.push_frame(&RETHROW, frame, [ball]);
                // The first exception wins over one from the cleanup.
                let goal = self.with(|m| {
                    // `'$unwinding'(Ball, Goal)` is a cleanup that asks for the exception.
                    let (any, asks) = (m.var(), m.intern("$unwinding"));
                    if let Some([wanted, _]) = m.strip_module(m.term(given)).1.args_of(asks) {
                        m.unify(wanted, m.term(ball));
                    }
                    let goal = m.compound(Atom::COLON, &[Atom::USER.into(), m.term(goal)]);
                    m.structure("catch", &[goal, any, Atom::TRUE.into()]).0
                });
                return self.solve(goal, Atom::SYSTEM);
            }
            if is(frame.label(), &ANSWER) {
                return Step::Uncaught;
            }
            self.drop_bags(mark);
            self.abandon_tables(mark);
            self.choice = self.choice_at(mark);
            self.restore_choice();
            let (catcher, recovery, ball) = (self.retried.slot(0), self.retried.slot(1), self.load_ball());
            let matches = self.with(|m| m.tentatively(|m| m.unify(m.term(catcher), m.term(ball))));
            if matches && self.unify_cells(catcher, ball) { self.call_goal(recovery) } else { Step::Throw }
        }
    }

    fn load_ball(&mut self) -> Cell {
        let ball = std::mem::take(&mut self.ball);
        let cell = self.load(&ball);
        self.ball = ball;
        cell
    }
}

impl<'m> Context<'m> {
    /// A copy of the newest ball.
    pub(crate) fn thrown(&mut self) -> Term<'m> {
        let ball = self.machine.load_ball();
        self.term(ball)
    }

    /// The step that throws `error`, as coming from the predicate `source`, or that halts.
    #[cold]
    pub(crate) fn raise(&mut self, error: Error<'m>, source: Option<(&str, usize)>) -> Step {
        let source = match source {
            Some((name, arity)) => {
                let name = self.intern(name);
                self.indicator(name, arity)
            }
            None => self.var(),
        };
        match self.ball(error, source) {
            Ok(ball) => {
                let mut kept = std::mem::take(&mut self.machine.ball);
                // A large ball's memory is not worth keeping for the next.
                if kept.bytes() > 1 << 12 {
                    kept = Default::default();
                }
                // SAFETY: invariant "branded".
                unsafe { self.machine.store_into(&mut kept, ball.0, true) };
                self.machine.ball = kept;
                self.machine.note_blame();
                Step::Throw
            }
            Err(status) => Step::Halt(status as isize),
        }
    }
}
