//! Delimited continuations: `reset/3` and `shift/1`, and the suspensions that tabling is made of.
//!
//! A continuation is the term `call_continuation(Goals)`, with a goal for each frame, innermost first.
//! The rest of a clause is `'$continuation'(Shape, Slots)`, where the number `Shape` names its code. That
//! is always code for the interpreter, which assumes nothing of the slots and takes no mark from them.
//! So a program may copy, bind or forge a continuation as it likes.
//!
//! A cut in a continuation removes the choice points that were left since the continuation was called, and
//! those in its reach that were left before the shift: see `commits`.

mod capture;
mod commits;
mod cut_to;
mod links;
mod shapes;
mod suspension;

pub(crate) use shapes::Mark;
pub(crate) use suspension::Suspension;

use super::control::{SPENT, control};
use super::query::ANSWER;
use super::stack::{Frame, Label, Layout};
use super::{Atom, Builtin, Cell, Context, Error, Machine, Run, Step, Term};
use capture::Captured;
use shapes::{Code, Shapes};

pub(crate) static CONTROLS: &[Builtin] = &[
    control(
        "reset",
        "0??",
        "reset(:Goal, ?Ball, -Continuation): Calls a goal. If that shifts a ball that unifies, gives the rest of \
         the goal as a goal, and otherwise 0.",
        reset,
    ),
    control("shift", "?", "Leaves the nearest `reset/3` whose ball unifies with a term.", shift::<true>),
    control(
        "shift_for_copy",
        "?",
        "The same, but a cut in the continuation removes no choice point from before the shift.",
        shift::<false>,
    ),
    control("call_continuation", "?", "Runs a continuation that `reset/3` gave.", call_continuation),
    control(
        "prolog_current_choice",
        "?",
        "Names the newest choice point, for `prolog_cut_to/1`.",
        cut_to::current_choice,
    ),
    control(
        "prolog_cut_to",
        "?",
        "Removes the choice points that are newer than the one named.",
        cut_to::cut_to,
    ),
    control("$determinate", "0??", "", super::determinism::determinate),
    control("$call_in", "??", "", crate::engine::interpreter::call_in),
    control("$undo", "?", "", super::exceptions::undo),
    Builtin { name: "$commit", arity: 3, meta: "", doc: "", run: Run::Deterministic(commits::commit) },
];

/// Slots: the ball, the continuation, and how many findalls were open.
static RESETTING: Label = Label::frame(finish_reset, 3, Layout::Fixed);
/// The goals of a continuation that are still to run. Slots: their list, and the mark that their cuts go to.
static REMAINING: Label = Label::frame(run_remaining, 2, Layout::Fixed);

unsafe fn reset(m: &mut Machine) -> Step {
    let [goal, ball, continuation, ..] = m.args;
    let bags = Cell::int(m.bags.len() as i64);
    // SAFETY: the registers hold the arguments, and invariant "reserve".
    unsafe {
        m.frame = m.push_frame(&RESETTING, m.frame, [ball, continuation, bags]);
        m.call_goal(goal)
    }
}

unsafe fn finish_reset(m: &mut Machine) -> Step {
    let frame = m.frame;
    m.burn(1);
    // SAFETY: the label's slots.
    unsafe {
        m.frame = frame.parent();
        if m.unify_cells(frame.slot(1), Cell::int(0)) { Step::Proceed } else { Step::Fail }
    }
}

unsafe fn shift<const IS_FENCED: bool>(m: &mut Machine) -> Step {
    let ball = m.args[0];
    // SAFETY: the register holds the ball, and invariant "well-formed stack".
    unsafe {
        let mut resets = m.continuation_frames().filter(|frame| std::ptr::eq(frame.label(), &RESETTING));
        let found =
            resets.find(|it| m.with(|m| m.tentatively(|m| m.unify(m.term(it.slot(0)), m.term(ball)))));
        let Some(reset) = found else { return m.raise(|m| m.no_reset(ball, "no reset/3 takes this ball")) };
        // The boxes that are about to be left have no alternatives, and must not seem to.
        while m.choice.0.addr() < reset.0.addr() && m.is_debuggers(m.choice.header().label) {
            m.cut(m.mark_of(m.choice.saved().previous));
        }
        let is_open = reset.slot(2) == Cell::int(m.bags.len() as i64);
        let Some(Captured { goals, fence, marks, leads_to_compiled }) =
            is_open.then(|| m.goals_up_to(reset, IS_FENCED)).flatten()
        else {
            return m.raise(|m| {
                m.no_reset(ball, "a continuation cannot reach through findall/3 or a tabled call")
            });
        };
        let continuation = m.with(|m| m.continuation_of(m.term(goals)).0);
        if leads_to_compiled {
            m.withdraw_all();
        }
        m.frame = reset.parent();
        if !marks.is_empty() {
            m.push_fence(fence, &marks);
        }
        let is_taken = m.unify_cells(reset.slot(0), ball) && m.unify_cells(reset.slot(1), continuation);
        if is_taken { Step::Proceed } else { Step::Fail }
    }
}

unsafe fn call_continuation(m: &mut Machine) -> Step {
    // SAFETY: the register holds the list, and invariant "reserve".
    unsafe { m.push_goals(m.args[0], m.mark()) };
    Step::Proceed
}

unsafe fn run_remaining(m: &mut Machine) -> Step {
    let frame = m.frame;
    m.burn(1);
    // SAFETY: the label's slots, and invariant "reserve". A cut in one goal leaves the mark in the chain.
    unsafe {
        let (goals, mark) = (Term::new(frame.slot(0)), frame.slot(1));
        m.frame = frame.parent();
        let Some((goal, rest)) = goals.as_pair() else {
            return if goals.is_nil() {
                Step::Proceed
            } else {
                m.raise(|m| m.not_a("list", m.term(goals.0)))
            };
        };
        let [run, resume, on_cut] = m.shapes_part().names;
        let shaped =
            goal.args_of(resume).map(|[number, slots]| (m.shapes_part().numbered(number, slots), slots));
        if let Some((Some(shape), _)) = &shaped
            && !m.has_free(shape.room())
        {
            m.frame = frame;
            return Step::Proceed;
        }
        if !rest.is_nil() {
            m.push_goals(rest.0, mark);
        }
        if let Some([inner]) = goal.args_of(run) {
            m.push_goals(inner.0, mark);
            return Step::Proceed;
        } else if let Some([commit]) = goal.args_of(on_cut) {
            m.watch_for_cut(commit);
            return Step::Proceed;
        }
        let (shape, slots) = match shaped {
            Some((Some(shape), slots)) => (shape, slots.cell().parts().1),
            Some((None, _)) => return m.raise(|m| m.type_error("continuation", m.term(goal.0))),
            None => return m.solve_later(goal.0, Atom::USER, mark),
        };
        // A soft cut disables the choice point of its mark, so it gets one of its own. The marks after it are inside it.
        let (mut marks, mut inner) = (Vec::with_capacity(shape.marks.len()), mark);
        for &Mark { place, is_soft } in &shape.marks {
            if is_soft {
                m.push_choice(&SPENT, m.heap_top, m.frame, []);
                inner = m.mark();
            }
            marks.push((place, inner));
        }
        match &shape.code {
            Code::Position(position) => {
                m.push_position(position, slots, &marks);
                Step::Proceed
            }
            Code::Call { predicate, .. } => {
                m.args.as_mut_ptr().copy_from_nonoverlapping(slots, shape.terms);
                marks.into_iter().for_each(|(place, mark)| m.args[place] = mark);
                Step::Call(*predicate)
            }
        }
    }
}

impl Machine {
    /// Makes a list of goals the continuation.
    unsafe fn push_goals(&mut self, goals: Cell, mark: Cell) {
        // SAFETY: invariant "reserve".
        self.frame = unsafe { self.push_frame(&REMAINING, self.frame, [goals, mark]) };
    }

    /// The frames of the continuation, innermost first, as far as the running query goes.
    pub(crate) unsafe fn continuation_frames(&self) -> impl Iterator<Item = Frame> + use<> {
        // SAFETY: invariant "well-formed stack", which the caller keeps while it iterates.
        let frames = std::iter::successors(Some(self.frame), |frame| Some(unsafe { frame.parent() }));
        // SAFETY: as above. The bottom frame is its own parent.
        frames
            .take_while(|frame| unsafe { !std::ptr::eq(frame.label(), &ANSWER) && frame.parent() != *frame })
    }

    fn shapes_part(&mut self) -> &mut Shapes {
        if self.world.parts.existing::<Shapes>().is_none() {
            let names = ["call_continuation", "$continuation", "$on_cut"].map(|name| self.atoms.intern(name));
            self.world.part::<Shapes>().names = names;
        }
        self.world.part()
    }
}

impl<'m> Context<'m> {
    fn continuation_of(&mut self, goals: Term<'m>) -> Term<'m> {
        let [run, ..] = self.machine.shapes_part().names;
        self.compound(run, &[goals])
    }

    fn no_reset(&mut self, ball: Cell, reason: &str) -> Error<'m> {
        let (error, message) = (self.existence_error("reset", self.term(ball)), self.atom(reason));
        let Error::Formal(formal) = error else { return error };
        let name = self.intern("shift");
        let context = [self.indicator(name, 1), message];
        let context = self.structure("context", &context);
        Error::Ball(self.compound(Atom::ERROR, &[formal, context]))
    }
}
