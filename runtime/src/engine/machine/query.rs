//! Running goals from Rust. Queries nest like a stack, and each call here means the newest.

use super::context::Context;
use super::stack::{CHOICE_HEADER, Choice, ChoiceHeader, FRAME_HEADER, Frame, FrameHeader, Label, Layout};
use super::trampoline::Step;
use super::{Error, Machine};
use crate::store::area::Area;
use crate::store::atoms::Atom;
use crate::store::cell::Cell;
use crate::store::choice::Saved;
use crate::store::stored::Stored;
use crate::store::term::Term;

/// Why a query ended without an answer or a failure.
#[derive(Debug)]
pub enum Stop {
    /// The ball that nothing caught. Load it before the machine runs again.
    Exception(Stored),
    Halt(i32),
    Limit(Limit),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(usize)]
pub enum Limit {
    Inferences,
    Time,
    Cancelled,
    /// The program caught a resource error and went on taking memory.
    Memory,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Fresh,
    /// On the native stack: only queries opened since may be touched.
    Running,
    Answered,
    Ended,
}

pub struct Query {
    /// Its `BARRIER`.
    mark: Cell,
    state: State,
}

/// Slots: the term kept for the caller, and the goal until it starts.
pub(super) static BARRIER: Label = Label::alternative(no_more_answers, 2, Layout::Fixed);
/// Slot: the mark of the `BARRIER`.
pub(crate) static ANSWER: Label = Label::frame(|_| Step::Answer, 1, Layout::Fixed);
static BOTTOM: Label = Label::frame(|_| Step::NoMoreAnswers, 0, Layout::Fixed);

/// Cells under the bottom frame, so that three can be read after any choice point.
const PADDING: usize = 3;

unsafe fn no_more_answers(m: &mut Machine) -> Step {
    // SAFETY: nothing has been pushed since the barrier was popped.
    unsafe { m.store.set_choice(m.retried) };
    Step::NoMoreAnswers
}

/// Puts a frame and a choice point, each its own predecessor, at the bottom of a new stack.
pub(super) fn lay_bottom(stack: &Area, heap: *mut Cell, trail: *mut Cell) -> Choice {
    let frame = Frame(stack.end().wrapping_sub(PADDING + FRAME_HEADER).cast());
    let choice = Choice(frame.0.cast::<Cell>().wrapping_sub(CHOICE_HEADER).cast());
    // SAFETY: a new stack is far longer than these.
    unsafe {
        frame.0.write(FrameHeader { label: &BOTTOM, parent: frame });
        let saved = Saved { previous: choice, heap, trail };
        choice.0.cast::<ChoiceHeader>().write(ChoiceHeader { saved, label: &BOTTOM, frame });
    }
    choice
}

impl Machine {
    /// A safe point for Rust code that only builds terms, such as the loader. Goals that it woke
    /// are dropped, and a shortage is left for the next run to meet.
    pub fn tidy(&mut self) {
        if !self.spills.is_empty()
            || self.heap_top > self.heap_limit
            || self.stack_top(self.frame) < self.stack_limit
        {
            self.woken = crate::store::trail::NOTHING_WOKEN;
            // SAFETY: no `Context` exists, so no term is held outside the roots.
            if unsafe { self.manage_memory(0) }.is_err() {
                self.forgive_shortage();
            }
        }
        self.interrupt();
    }

    /// Opens a query. `build` gives its goal, and a term that `with_query` hands back.
    pub fn open_query(&mut self, build: impl for<'m> FnOnce(&mut Context<'m>) -> (Term<'m>, Term<'m>)) {
        self.tidy();
        assert!(self.stack_top(self.frame) >= self.stack_limit, "there is no memory for another query");
        // SAFETY: the stack has room, and the slots are filled with live terms.
        unsafe {
            self.push_choice(&BARRIER, self.heap_top, self.frame, [Cell::NIL; 2]);
            self.queries.push(Query { mark: self.mark(), state: State::Fresh });
            let slots = self.with(|m| {
                let (goal, kept) = build(m);
                [kept.0, goal.0]
            });
            self.choice.slots().cast::<[Cell; 2]>().write(slots);
        }
    }

    /// Runs the newest query to its next answer. After `Ok(false)` or an error it has no more.
    pub fn next_answer(&mut self) -> Result<bool, Stop> {
        let Some(query) =
            self.queries.last_mut().filter(|query| matches!(query.state, State::Fresh | State::Answered))
        else {
            return Ok(false);
        };
        let (mark, state) = (query.mark, std::mem::replace(&mut query.state, State::Running));
        // SAFETY: the barrier is in the chain, and for a fresh query it is the newest choice point.
        unsafe {
            if state == State::Answered {
                return self.run_query(Step::Fail);
            }
            let goal = self.choice.slots().add(1).replace(Cell::NIL);
            self.frame = self.push_frame(&ANSWER, self.frame, [mark]);
            let call = self.with(|m| m.compound(Atom::CALL, &[m.term(goal)]).0);
            let step = self.solve(call, Atom::USER);
            self.run_query(step)
        }
    }

    unsafe fn run_query(&mut self, step: Step) -> Result<bool, Stop> {
        let depth = self.queries.len();
        self.world.parts.each(|part| part.begin_run());
        self.interrupt();
        // SAFETY: the caller has set up `step`.
        let outcome = unsafe { self.run(step) };
        self.queries.truncate(depth);
        self.queries[depth - 1].state =
            if matches!(outcome, Ok(true)) { State::Answered } else { State::Ended };
        self.world.parts.each(|part| part.end_run(outcome.is_err()));
        if outcome.is_err() {
            self.rewind(self.queries[depth - 1].mark);
        }
        outcome
    }

    /// Goes back to the state in which a query was opened, but for its barrier and the kept term.
    fn rewind(&mut self, mark: Cell) {
        self.abandon_cleanups(mark);
        self.drop_bags(mark);
        self.abandon_tables(mark);
        self.woken = crate::store::trail::NOTHING_WOKEN;
        // SAFETY: the barrier of an open query is in the chain.
        unsafe {
            self.choice = self.choice_at(mark);
            self.choice.slots().cast::<[Cell; 2]>().write([Cell::NIL; 2]);
            self.restore_choice();
            self.store.set_choice(self.retried);
        }
    }

    /// Shows `read` the newest query's kept term, as the last answer has bound it. With no answer,
    /// it shows `[]`.
    pub fn with_query<R>(&mut self, read: impl for<'m> FnOnce(&mut Context<'m>, Term<'m>) -> R) -> R {
        let query = self.queries.last().filter(|query| matches!(query.state, State::Fresh | State::Answered));
        // SAFETY: the barrier of an open query is in the chain.
        let kept = query.map_or(Cell::NIL, |query| unsafe { self.choice_at(query.mark).slot(0) });
        self.with(|m| read(m, m.term(kept)))
    }

    /// Whether the newest query has left a choice point, and so may have another answer.
    pub fn has_alternatives(&self) -> bool {
        self.queries.last().is_some_and(|query| query.mark != self.mark())
    }

    /// How many queries are open.
    pub fn query_depth(&self) -> usize {
        self.queries.len()
    }

    /// Runs the newest query's pending cleanups, undoes its bindings and frees its heap.
    pub fn close_query(&mut self) -> Result<(), Stop> {
        let Some(query) = self.queries.last_mut().filter(|query| query.state != State::Running) else {
            return Ok(());
        };
        let (mark, state) = (query.mark, std::mem::replace(&mut query.state, State::Running));
        let mut outcome = Ok(true);
        // SAFETY: the barrier is in the chain, and an answered query's frame is its `ANSWER`.
        unsafe {
            if state == State::Answered && self.guarded < self.choice_at(mark) {
                self.make_cleanups_due(mark);
                self.cut(mark);
                outcome = self.run_query(Step::Proceed);
            }
            self.rewind(mark);
            self.restore_choice();
        }
        self.queries.pop();
        outcome.map(drop)
    }

    /// Runs a goal once. On success `read` sees the kept term; then the bindings are undone.
    pub fn once<R>(
        &mut self,
        build: impl for<'m> FnOnce(&mut Context<'m>) -> (Term<'m>, Term<'m>),
        read: impl for<'m> FnOnce(&mut Context<'m>, Term<'m>) -> R,
    ) -> Result<Option<R>, Stop> {
        self.open_query(build);
        let answer = self.next_answer().map(|found| found.then(|| self.with_query(read)));
        let closed = self.close_query();
        answer.and_then(|answer| closed.map(|()| answer))
    }

    /// Runs a goal once for its effects, and tells whether it succeeded.
    pub fn succeeds(
        &mut self,
        build: impl for<'m> FnOnce(&mut Context<'m>) -> Term<'m>,
    ) -> Result<bool, Stop> {
        Ok(self.once(|m| (build(m), Term::NIL), |_, _| ())?.is_some())
    }

    /// The step that carries on in the outer run what stopped an inner one.
    pub(crate) fn propagate(&mut self, stop: Stop) -> Step {
        match stop {
            Stop::Exception(ball) => self.raise(|m| Error::Ball(m.load(&ball))),
            Stop::Halt(status) => Step::Halt(status as isize),
            Stop::Limit(limit) => Step::Exceeded(limit),
        }
    }
}
