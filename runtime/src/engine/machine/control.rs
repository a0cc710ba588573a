//! Calling a term as a goal. Control constructs run straight from the term, on the machine's stack.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtin::{Builtin, Run};
use super::context::Context;
use super::exceptions::{call_cleanup, catch};
use super::stack::{Action, Label, Layout};
use super::trampoline::Step;
use super::{MAX_ARGUMENTS, Machine, Outcome};
use crate::engine::interpreter::copy_few;
use crate::store::atoms::Atom;
use crate::store::cell::Cell;
use crate::store::term::Term;

pub(crate) const fn control(
    name: &'static str,
    meta: &'static str,
    doc: &'static str,
    action: Action,
) -> Builtin {
    Builtin { name, arity: meta.len(), meta, doc, run: Run::Control(action) }
}

const CALL_N: &str = "Calls a goal with further arguments. ISO 8.15.4.";

pub(crate) static CONTROLS: &[Builtin] = &[
    control("call", "0", "Calls a goal. A cut in it is local to it. ISO 7.8.3.", call::<0>),
    control("call", "1?", CALL_N, call::<1>),
    control("call", "2??", CALL_N, call::<2>),
    control("call", "3???", CALL_N, call::<3>),
    control("call", "4????", CALL_N, call::<4>),
    control("call", "5?????", CALL_N, call::<5>),
    control("call", "6??????", CALL_N, call::<6>),
    control("call", "7???????", CALL_N, call::<7>),
    control("call", "8????????", CALL_N, call::<8>),
    control("call", "9?????????", CALL_N, call::<9>),
    control(
        "catch",
        "0?0",
        "Calls a goal, and the recovery goal if it throws a ball that matches. ISO 7.8.9.",
        catch,
    ),
    control("$call_cleanup", "00", "", call_cleanup),
    control("$has_answer", "0?", "", has_answer),
    control("$counted", "??", "", crate::engine::interpreter::counted),
    control("$least_levels", "??", "", crate::engine::interpreter::least_levels),
    control(
        "clause",
        ":?",
        "Enumerates the clauses that match a head and a body. ISO 8.8.1.",
        crate::engine::interpreter::clause,
    ),
    control(
        "retract",
        ":",
        "Removes a matching clause, and more on backtracking. ISO 8.9.3.",
        crate::engine::interpreter::retract,
    ),
];

/// Registers: a goal whose body has been checked, its module, and the mark that its cuts go to.
pub(super) static SOLVE: Label = Label { registers: 3, ..Label::frame(solve_registers, 3, Layout::Fixed) };
/// The second half of a conjunction. Slots: as `SOLVE`'s registers.
pub(super) static AND: Label = Label::frame(and, 3, Layout::Fixed);
/// Slots: as `SOLVE`'s registers, then the mark before the condition.
pub(super) static THEN: Label = Label::frame(then, 4, Layout::Fixed);
/// Slots: as `SOLVE`'s registers, then the mark of the else branch.
pub(super) static SOFT_THEN: Label = Label::frame(soft_then, 4, Layout::Fixed);
pub(crate) static OR: Label = Label::alternative(or, 3, Layout::Fixed);
/// Slots: the flag of `has_answer`, and the mark of its choice point.
pub(super) static ANSWERED: Label = Label::frame(answered, 2, Layout::Fixed);
static UNANSWERED: Label = Label::alternative(unanswered, 1, Layout::Fixed);
/// A choice point that a soft cut has emptied.
pub(crate) static SPENT: Label = Label::alternative(|_| Step::Fail, 0, Layout::Fixed);

unsafe fn solve_registers(m: &mut Machine) -> Step {
    let [goal, module, mark, ..] = m.args;
    // SAFETY: the label's registers.
    unsafe { m.solve_within(goal, module.name(), mark) }
}

unsafe fn and(m: &mut Machine) -> Step {
    let frame = m.frame;
    // SAFETY: the label's slots.
    unsafe {
        m.frame = frame.parent();
        m.solve_on(frame.slot(0), frame.slot(1).name(), frame.slot(2))
    }
}

unsafe fn then(m: &mut Machine) -> Step {
    // SAFETY: the label's slots.
    unsafe {
        m.cut(m.frame.slot(3));
        and(m)
    }
}

unsafe fn soft_then(m: &mut Machine) -> Step {
    // SAFETY: the label's slots.
    unsafe {
        m.soft_cut(m.frame.slot(3));
        and(m)
    }
}

unsafe fn or(m: &mut Machine) -> Step {
    // SAFETY: the label's slots.
    unsafe { m.solve_on(m.retried.slot(0), m.retried.slot(1).name(), m.retried.slot(2)) }
}

/// `'$has_answer'(Goal, Flag)` is `( Goal *-> Flag = true ; Flag = false )`, for compiled code.
unsafe fn has_answer(m: &mut Machine) -> Step {
    let [goal, flag, ..] = m.args;
    // SAFETY: the registers hold the arguments, and invariant "reserve".
    unsafe {
        m.push_choice(&UNANSWERED, m.heap_top, m.frame, [flag]);
        m.frame = m.push_frame(&ANSWERED, m.frame, [flag, m.mark()]);
        m.call_goal(goal)
    }
}

unsafe fn answered(m: &mut Machine) -> Step {
    let frame = m.frame;
    // SAFETY: the label's slots.
    unsafe {
        m.frame = frame.parent();
        m.soft_cut(frame.slot(1));
        if m.unify_cells(frame.slot(0), Cell::atom(Atom::TRUE)) { Step::Proceed } else { Step::Fail }
    }
}

unsafe fn unanswered(m: &mut Machine) -> Step {
    // SAFETY: the label's slot.
    if unsafe { m.store.unify_cells(m.retried.slot(0), Cell::atom(Atom::FALSE)) } {
        Step::Proceed
    } else {
        Step::Fail
    }
}

/// `call/N`, with `EXTRA` arguments after the closure.
unsafe fn call<const EXTRA: usize>(m: &mut Machine) -> Step {
    // SAFETY: the registers hold the arguments.
    unsafe {
        if EXTRA == 0 {
            return m.call_goal(m.args[0]);
        }
        let (module, closure) = unqualified(m.args[0], Atom::USER);
        if !closure.is_callable() {
            return m.raise(|m| m.not_a("callable", m.term(closure)));
        }
        let extra: [Cell; EXTRA] = std::array::from_fn(|index| m.args[index + 1]);
        let (functor, own) = closure.parts();
        let (name, count) = (functor.name(), functor.arity());
        if count + EXTRA > MAX_ARGUMENTS || is_control(Cell::functor(name, count + EXTRA)) {
            let (goal, slots) = m.new_compound(name, count + EXTRA);
            slots.copy_from_nonoverlapping(own, count);
            slots.add(count).cast::<[Cell; EXTRA]>().write(extra);
            return m.check_and_solve(goal, module);
        }
        copy_few(own, m.args.as_mut_ptr(), count);
        m.args[count..count + EXTRA].copy_from_slice(&extra);
        m.call_named(module, Cell::functor(name, count + EXTRA))
    }
}

/// Whether both arguments of this functor are goals that a cut passes through.
#[inline]
pub(crate) fn is_connective(functor: Cell) -> bool {
    functor.arity() == 2
        && matches!(
            functor.name(),
            Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW
        )
}

/// The name and the goals of a conjunction, a disjunction or an if-then.
pub(crate) fn connective(goal: Term<'_>) -> Option<(Atom, [Term<'_>; 2])> {
    let pair = goal.as_compound().filter(|it| is_connective(Cell::functor(it.name(), it.arity())))?;
    Some((pair.name(), [pair.arg(0), pair.arg(1)]))
}

#[inline]
fn is_control(functor: Cell) -> bool {
    is_connective(functor) || functor == Cell::functor(Atom::COLON, 2)
}

/// Whether a body has only callable goals, and no more connectives and modules than are `left`.
unsafe fn is_plain_body(mut body: Cell, left: &mut usize) -> bool {
    // SAFETY: invariant "live cell".
    unsafe {
        loop {
            body = body.deref();
            let (functor, args) = body.parts();
            if !body.is_callable() || !is_control(functor) {
                return body.is_callable();
            } else if *left == 0 {
                return false;
            }
            *left -= 1;
            let first = (*args).deref();
            let is_leaf = first.is_atom()
                || functor.name() != Atom::COLON && first.is_callable() && !is_control(first.parts().0);
            if !is_leaf && (functor.name() == Atom::COLON || !is_plain_body(first, left)) {
                return false;
            }
            body = *args.add(1);
        }
    }
}

/// `Term::unqualified`, with the usual cases in line.
#[inline(always)]
unsafe fn unqualified(goal: Cell, module: Atom) -> (Atom, Cell) {
    const QUALIFIED: Cell = Cell::functor(Atom::COLON, 2);
    // SAFETY: invariant "live cell".
    unsafe {
        let goal = goal.deref();
        if !goal.has(QUALIFIED) {
            return (module, goal);
        }
        let (inner, plain) = (goal.arg(0).deref(), goal.arg(1).deref());
        if inner.is_atom() && !plain.has(QUALIFIED) {
            return (inner.name(), plain);
        }
        let (module, plain) = Term::new(goal).unqualified(module);
        (module, plain.0)
    }
}

impl Machine {
    /// Disables the choice point `mark`, and keeps the newer ones.
    pub(crate) unsafe fn soft_cut(&mut self, mark: Cell) {
        let choice = self.choice_at(mark);
        // SAFETY: cuts in a condition are local to it, so the choice point is still there.
        unsafe {
            if choice == self.choice {
                self.store.set_choice(choice.saved().previous);
            } else {
                choice.header().label = &SPENT;
            }
        }
    }

    /// `call/1`.
    pub(crate) unsafe fn call_goal(&mut self, goal: Cell) -> Step {
        // SAFETY: invariant "live cell".
        unsafe {
            let (module, goal) = unqualified(goal, Atom::USER);
            self.check_and_solve(goal, module)
        }
    }

    /// `( call(Goal) -> true ; true )`.
    pub(super) unsafe fn call_regardless(&mut self, goal: Cell) -> Step {
        let ([truth, user], before) = ([Atom::TRUE, Atom::USER].map(Cell::atom), self.mark());
        // SAFETY: invariants "live cell" and "reserve".
        unsafe {
            self.push_choice(&OR, self.heap_top, self.frame, [truth, user, before]);
            self.frame = self.push_frame(&THEN, self.frame, [truth, user, before, before]);
            self.call_goal(goal)
        }
    }

    #[inline]
    unsafe fn check_and_solve(&mut self, goal: Cell, module: Atom) -> Step {
        // SAFETY: invariant "live cell".
        unsafe {
            if goal.is_callable() && !is_control(goal.parts().0) {
                return self.solve_within(goal, module, self.mark());
            } else if is_plain_body(goal, &mut 64) {
                return self.solve_on(goal, module, self.mark());
            }
            let body = self.with(|m| {
                let goal = m.term(goal);
                let body = if goal.is_var() { Err(m.instantiation_error()) } else { m.body(goal) };
                body.map(|body| body.0).map_err(|error| m.raise(error, None))
            });
            body.map_or_else(|step| step, |body| self.solve_on(body, module, self.mark()))
        }
    }

    /// The step that runs a checked body, with cuts local to it.
    pub(crate) fn solve(&mut self, body: Cell, module: Atom) -> Step {
        self.solve_later(body, module, self.mark())
    }

    pub(crate) fn solve_later(&mut self, goal: Cell, module: Atom, mark: Cell) -> Step {
        (self.args[0], self.args[1], self.args[2]) = (goal, Cell::atom(module), mark);
        self.burn(1);
        Step::Enter(&SOLVE)
    }

    /// Starts on a body at once, unless a safe point is due.
    #[inline(always)]
    unsafe fn solve_on(&mut self, goal: Cell, module: Atom, mark: Cell) -> Step {
        // SAFETY: invariant "live cell".
        if self.out_of_fuel() {
            self.solve_later(goal, module, mark)
        } else {
            unsafe { self.solve_within(goal, module, mark) }
        }
    }

    /// Goes down a body to its first call. What each connective pushes is less than a unit of fuel pays for.
    unsafe fn solve_within(&mut self, mut goal: Cell, mut module: Atom, mut mark: Cell) -> Step {
        // SAFETY: invariants "live cell" and "reserve".
        unsafe {
            loop {
                (module, goal) = unqualified(goal, module);
                let (functor, args) = goal.parts();
                if !goal.is_callable() {
                    return self.raise(|m| m.not_a("callable", m.term(goal)));
                } else if functor == Cell::atom(Atom::TRUE) {
                    return Step::Proceed;
                } else if functor == Cell::atom(Atom::CUT) {
                    self.cut(mark);
                    return Step::Proceed;
                } else if functor == Cell::functor(Atom::COLON, 2) {
                    return self.raise(|m| m.not_a("module", m.term(*args)));
                } else if functor.arity() > MAX_ARGUMENTS {
                    return self.raise(|m| m.representation_error("max_procedure_arity"));
                } else if !is_connective(functor) {
                    copy_few(args, self.args.as_mut_ptr(), functor.arity());
                    return self.call_named(module, functor);
                }
                (goal, mark) = self.enter_connective(functor.name(), [*args, *args.add(1)], module, mark);
                if self.out_of_fuel() {
                    return self.solve_later(goal, module, mark);
                }
            }
        }
    }

    /// Pushes what comes after a connective's first goal. Gives that goal, and the mark that its cuts go to.
    #[inline(always)]
    unsafe fn enter_connective(
        &mut self,
        mut name: Atom,
        [left, mut right]: [Cell; 2],
        module: Atom,
        mark: Cell,
    ) -> (Cell, Cell) {
        // SAFETY: as in `solve_within`.
        unsafe {
            let (before, mut left, here) = (self.mark(), left.deref(), Cell::atom(module));
            if name == Atom::COMMA {
                self.frame = self.push_frame(&AND, self.frame, [right, here, mark]);
                return (left, mark);
            }
            let has_else = matches!(name, Atom::SEMICOLON | Atom::BAR);
            if has_else {
                self.push_choice(&OR, self.heap_top, self.frame, [right, here, mark]);
                let inner = left.parts();
                if ![Atom::ARROW, Atom::SOFT_ARROW].map(|arrow| Cell::functor(arrow, 2)).contains(&inner.0) {
                    return (left, mark);
                }
                (left, right, name) = (*inner.1, *inner.1.add(1), inner.0.name());
            }
            self.frame = match name {
                Atom::ARROW => self.push_frame(&THEN, self.frame, [right, here, mark, before]),
                _ if has_else => self.push_frame(&SOFT_THEN, self.frame, [right, here, mark, self.mark()]),
                _ => self.push_frame(&AND, self.frame, [right, here, mark]),
            };
            (left, self.mark())
        }
    }
}

impl<'m> Context<'m> {
    /// Converts a term to a body (ISO 7.6.2): each variable goal is put in `call/1`, and a goal that
    /// is not callable is a type error.
    pub fn body(&mut self, body: Term<'m>) -> Outcome<'m, Term<'m>> {
        /// Connectives visited before shared and cyclic ones are looked for.
        const UNWATCHED: usize = 256;
        let connective =
            |goal: Term<'m>| goal.as_compound().filter(|_| goal.functor().is_some_and(is_body_functor));
        let (mut work, mut seen, mut count, mut has_variable) = (Vec::new(), FxHashSet::default(), 0, false);
        let mut next = Some(body);
        while let Some(goal) = next.take().or_else(|| work.pop()) {
            let goal = goal.unqualified(Atom::USER).1;
            if let Some(pair) = connective(goal) {
                count += 1;
                if count < UNWATCHED || seen.insert(goal.identity()) {
                    // A list of plain goals needs no work list.
                    let first = pair.arg(0);
                    let is_plain = first.functor().is_some_and(|it| !is_control(Cell::functor(it.0, it.1)));
                    work.extend((!is_plain).then_some(first));
                    next = Some(pair.arg(1));
                }
            } else if goal.is_var() {
                has_variable = true;
            } else if !goal.is_callable() {
                return Err(self.type_error("callable", body));
            }
        }
        if !has_variable {
            return Ok(body);
        }
        let mut copies = FxHashMap::default();
        let root = self.compound(Atom::CALL, &[body]).as_compound().map(|holder| holder.arguments);
        let mut slots: Vec<*mut Cell> = root.into_iter().collect();
        while let Some(slot) = slots.pop() {
            // SAFETY: each slot is an argument of a compound that this call has just made.
            let goal = self.term(unsafe { *slot });
            let inner = goal.unqualified(Atom::USER).1;
            let converted = match goal.as_compound() {
                _ if inner.is_var() => self.compound(Atom::CALL, &[goal]),
                Some(pair) if connective(inner).is_some() => {
                    *copies.entry(goal.identity()).or_insert_with(|| {
                        let copy = self.compound(pair.name(), &[pair.arg(0), pair.arg(1)]);
                        // SAFETY: the copy has two arguments.
                        let first = unsafe { copy.0.parts().1 };
                        slots.extend(
                            [first.wrapping_add(1)]
                                .into_iter()
                                .chain((pair.name() != Atom::COLON).then_some(first)),
                        );
                        copy
                    })
                }
                _ => goal,
            };
            // SAFETY: as above.
            unsafe { slot.write(converted.0) };
        }
        // SAFETY: as above.
        Ok(root.map_or(body, |slot| self.term(unsafe { *slot })))
    }
}

fn is_body_functor((name, arity): (Atom, usize)) -> bool {
    is_connective(Cell::functor(name, arity))
}
