//! Turning frames into the goals of a continuation.
//!
//! No goal takes or gives results in registers. Where one frame would return a result to the next, the
//! two goals share a variable.

use std::ptr;
use std::sync::Arc;

use super::shapes::{Code, Shape};
use super::{REMAINING, RESETTING};
use crate::engine::database::PredicateId;
use crate::engine::interpreter::{Bridge, bridge};
use crate::engine::machine::control::{AND, ANSWERED, SOFT_THEN, SOLVE, SPENT, THEN, connective};
use crate::engine::machine::determinism::DETERMINED;
use crate::engine::machine::exceptions::{CATCHING, CLEANING, RETHROW};
use crate::engine::machine::stack::{Frame, Label, Layout};
use crate::engine::machine::wake::SUSPENDED;
use crate::engine::machine::{Atom, Cell, Context, Machine, Term};
use crate::engine::tabling::COLLECTING_DELAYS;

struct Capture<'a, 'm> {
    m: &'a mut Context<'m>,
    /// Innermost first.
    goals: Vec<Term<'m>>,
    /// What the frames so far return to the next.
    results: Vec<Term<'m>>,
    is_fenced: bool,
    captured: Captured,
}

pub struct Captured {
    pub goals: Cell,
    /// The number of the fence that the goals tell of their cuts, and the marks of those.
    pub fence: Cell,
    pub marks: Vec<Cell>,
    /// Whether a goal is not safe to give to a program while compiled code is in use.
    pub leads_to_compiled: bool,
}

impl Machine {
    /// The list of goals for the frames above `end`, unless one of those cannot be captured.
    pub(super) unsafe fn goals_up_to(&mut self, end: Frame, is_fenced: bool) -> Option<Captured> {
        self.shapes_part().fences += 1;
        let (mut frame, fence) = (self.frame, Cell::int(self.shapes_part().fences));
        let captured = Captured { goals: Cell::NIL, fence, marks: Vec::new(), leads_to_compiled: false };
        self.with(|m| {
            let mut capture = Capture { m, goals: Vec::new(), results: Vec::new(), is_fenced, captured };
            while frame != end {
                // SAFETY: invariant "well-formed stack", and the caller's promise that `end` is on the continuation.
                frame = unsafe { capture.frame(frame)? };
            }
            Some(Captured { goals: capture.m.list(capture.goals).0, ..capture.captured })
        })
    }
}

/// Whether a body has a cut of its clause among its first goals, which are bounded as it may be cyclic.
fn may_cut(body: Term<'_>) -> bool {
    let mut waiting = vec![body];
    for _ in 0..1000 {
        let Some(goal) = waiting.pop().map(|it| it.unqualified(Atom::USER).1) else { break };
        match connective(goal) {
            Some((Atom::ARROW | Atom::SOFT_ARROW, [_, then])) => waiting.push(then),
            Some((_, [first, rest])) => waiting.extend([rest, first]),
            None if goal.as_atom() == Some(Atom::CUT) => return true,
            None => {}
        }
    }
    false
}

impl<'m> Capture<'_, 'm> {
    fn add(&mut self, name: Atom, arguments: &[Term<'m>]) {
        let goal = self.m.compound(name, arguments);
        self.goals.push(goal);
    }

    /// Comes before a goal that may cut to `mark`.
    fn add_commit(&mut self, mark: Cell) {
        if self.is_fenced && mark.0 < self.m.machine.mark().0 {
            self.captured.marks.push(mark);
            let ([.., on_cut], commit) =
                (self.m.machine.shapes_part().names, self.m.commit_goal(self.captured.fence, mark));
            self.add(on_cut, &[commit]);
        }
    }

    /// `mark_at` gives the mark in a place.
    fn add_shaped(&mut self, shape: &Arc<Shape>, terms: &[Term<'m>], mark_at: impl Fn(usize) -> Cell) {
        self.captured.leads_to_compiled |= shape.leads_to_compiled;
        // The cut that comes first is the innermost.
        let marks = shape.marks.iter().filter(|mark| !mark.is_soft).map(|mark| mark_at(mark.place));
        marks.max_by_key(|mark| mark.0).into_iter().for_each(|mark| self.add_commit(mark));
        let shapes = self.m.machine.shapes_part();
        let (number, [_, resume, _]) = (shapes.number(shape), shapes.names);
        let arguments = [self.m.int(number as i64), self.m.compound(Atom::MINUS, terms)];
        self.add(resume, &arguments);
    }

    /// Adds a call with these inputs, and with new variables for its results.
    fn add_call(&mut self, shape: &Arc<Shape>, mut inputs: impl Iterator<Item = Term<'m>>) {
        let outputs = if let Code::Call { outputs, .. } = shape.code { outputs } else { 0 };
        let mut terms = Vec::with_capacity(shape.terms);
        for at in 0..shape.terms {
            let is_output = at < 64 && outputs >> at & 1 == 1;
            terms.push(if is_output { self.m.var() } else { inputs.next().unwrap_or(Term::NIL) });
            self.results.extend(is_output.then_some(terms[at]));
        }
        self.add_shaped(shape, &terms, |place| terms[place].cell());
    }

    /// Makes the goals so far the first argument of a goal.
    fn wrap(&mut self, name: &str, others: &[Term<'m>]) {
        let inner = self.m.list(self.goals.drain(..));
        let arguments = [&[self.m.continuation_of(inner)], others].concat();
        let goal = self.m.structure(name, &arguments);
        self.add(Atom::COLON, &[Atom::SYSTEM.into(), goal]);
    }

    /// Adds the goal for a frame, and gives the next one.
    unsafe fn frame(&mut self, frame: Frame) -> Option<Frame> {
        // SAFETY: a frame holds what its label says, and a `CATCHING` has its choice point.
        unsafe {
            let (label, slot) = (frame.label(), |index: usize| Term::new(frame.slot(index)));
            let (is, slots) = (|other: &Label| ptr::eq(label, other), (0..label.slots.into()).map(slot));
            let results = std::mem::take(&mut self.results);
            if let Layout::Position = label.layout {
                let shape = self.m.machine.position_shape(frame);
                let Code::Position(position) = &shape.code else { return None };
                let terms: Vec<Term<'m>> = position.live_terms(frame).map(|cell| Term::new(cell)).collect();
                self.add_shaped(&shape, &terms, |place| frame.parent().slot(place).deref());
                return Some(frame.parent().parent());
            } else if is(&REMAINING) {
                let goal = self.m.continuation_of(slot(0));
                self.goals.push(goal);
            } else if is(&AND)
                || is(&SOFT_THEN)
                || is(&THEN)
                || self.m.machine.debugger.is_some_and(|it| is(it.hooks.selected))
            {
                if is(&THEN) {
                    self.add_commit(frame.slot(3));
                    self.goals.push(Atom::CUT.into());
                }
                if self.is_fenced && may_cut(slot(0)) {
                    self.add_commit(frame.slot(2));
                }
                self.add(Atom::COLON, &[slot(1), slot(0)]);
            } else if is(&ANSWERED) {
                self.add(Atom::EQUALS, &[slot(0), Atom::TRUE.into()]);
            } else if is(&CATCHING) {
                let catcher = self.m.machine.choice_at(frame.slot(0));
                let recovery = self.m.qualified(Atom::USER, Term::new(catcher.slot(1)));
                self.wrap("catch", &[Term::new(catcher.slot(0)), recovery]);
            } else if is(&RESETTING) {
                self.wrap("reset", &[slot(0), slot(1)]);
            } else if is(&COLLECTING_DELAYS) {
                self.wrap("$with_delays", &[slot(0)]);
            } else if is(&RETHROW) {
                let name = self.m.intern("throw");
                self.add(name, &[slot(0)]);
            } else if is(&SUSPENDED) {
                self.suspended(frame)?;
            } else if is(&DETERMINED) {
                // Backtracking into what stays behind is no failure of the goal.
                self.m.machine.choice_at(frame.slot(0)).header().label = &SPENT;
            } else if is(&CLEANING) || self.m.machine.is_debuggers(label) {
                // A cleanup or a box belongs to a choice point, which stays behind.
            } else if let Some(Bridge::Give) = bridge(label) {
                self.results.extend(slots);
            } else if let Some(Bridge::Take) = bridge(label) {
                slots.zip(results).for_each(|(wanted, result)| self.add(Atom::EQUALS, &[wanted, result]));
            } else {
                let entry = self.m.machine.entry_of(label)?;
                let shape = self.m.machine.stand_in_shape(entry);
                self.add_call(&shape, slots.chain(results));
            }
            Some(frame.parent())
        }
    }

    /// For a step that waits for woken goals: see `Machine::suspend`.
    unsafe fn suspended(&mut self, frame: Frame) -> Option<()> {
        // SAFETY: the slots of a `SUSPENDED`.
        unsafe {
            let slot = |index: usize| Term::new(frame.slot(index));
            let (operand, registers) = (frame.slot(2), (3..frame.slot(0).int_value() as usize).map(slot));
            match frame.slot(1).int_value() {
                0 if ptr::eq(operand.address().cast(), &SOLVE) => self.add(Atom::COLON, &[slot(4), slot(3)]),
                0 => {
                    let entry = self.m.machine.entry_of(&*operand.address().cast())?;
                    let shape = self.m.machine.stand_in_shape(entry);
                    self.add_call(&shape, registers);
                }
                1 => {
                    let shape = self.m.machine.call_shape(PredicateId(operand.int_value() as usize));
                    self.add_call(&shape, registers);
                }
                2 => self.results.extend(registers),
                _ => self.goals.push(Atom::FAIL.into()),
            }
        }
        Some(())
    }
}
