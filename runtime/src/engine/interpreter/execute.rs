//! Running a prepared body.

use std::hint::cold_path;

use super::arithmetic::holds;
use super::prepare::{BACKTRACK, Body, Instruction};
use super::run::Next;
use super::select::copy_few;
use crate::engine::database::clause::{variable_number, word};
use crate::engine::database::{Definition, PredicateId};
use crate::engine::machine::stack::{FRAME_HEADER, Frame, FrameHeader, Label, Layout};
use crate::engine::machine::{Atom, Cell, Machine, Run, Step, tag};

static ENVIRONMENT: Label = Label::frame(|_| Step::Fail, 0, Layout::Environment);
/// Slot: the number of the instruction to go on from.
pub(super) static POSITION: Label = Label::frame(resume, 1, Layout::Position);
/// The choice point of a branch, whose continuation is the branch's `POSITION`.
pub(super) static BRANCH: Label = Label::alternative(|_| Step::Proceed, 0, Layout::Fixed);

/// The frame of a running rule: its body, the mark that its cuts go to, its variables and its marks.
/// A variable's slot is set before it is live, and may be stale at any other time.
#[derive(Clone, Copy)]
pub(crate) struct Environment(pub Frame);

impl Environment {
    const HEADER: usize = 2;

    /// The place for one with `count` variables. It is a frame only once `open_environment` has it.
    #[inline(always)]
    pub(super) fn at_top(m: &Machine, count: usize) -> Environment {
        Environment(Frame(
            m.stack_top(m.frame).wrapping_sub(FRAME_HEADER + Environment::HEADER + count).cast(),
        ))
    }

    #[inline(always)]
    pub(super) fn variables(self) -> *mut Cell {
        self.0.slots().wrapping_add(Environment::HEADER)
    }

    /// Invariant "retired bodies": a body is freed only when no environment on the stack has it.
    #[inline(always)]
    pub unsafe fn body<'a>(self) -> &'a Body {
        // SAFETY: invariants "well-formed stack" and "retired bodies".
        unsafe { &*self.0.slot(0).address().cast() }
    }

    pub unsafe fn live_variables(self, position: usize) -> impl Iterator<Item = *mut Cell> {
        // SAFETY: the caller's promise that this is an environment.
        let live = unsafe { self.body() }.live.iter().enumerate();
        live.filter(move |(_, live)| live.contains(&(position as u32)))
            .map(move |(slot, _)| self.variables().wrapping_add(slot))
    }
}

/// An instruction of a running rule.
#[derive(Clone, Copy)]
pub(super) struct Place {
    environment: Environment,
    next: *const Instruction,
}

impl Body {
    /// The cells of its environment, after the frame's header.
    pub fn slots(&self) -> usize {
        Environment::HEADER + self.live.len() + self.marks
    }
}

unsafe fn resume(m: &mut Machine) -> Step {
    // SAFETY: the continuation is a `POSITION`.
    unsafe { m.interpret_from(Next::Proceed) }
}

impl Machine {
    /// Makes a frame of `environment`, whose variables the head has set.
    #[inline(always)]
    pub(super) unsafe fn open_environment(
        &mut self,
        mut environment: Environment,
        body: *const Body,
        before: Cell,
    ) -> Place {
        // SAFETY: there is room for the variables, and for the marks: each has a word of the clause.
        unsafe {
            if (*body).marks > 0 {
                let lower = Environment::at_top(self, (*body).live.len() + (*body).marks);
                copy_few(environment.variables(), lower.variables(), (*body).live.len());
                environment = lower;
            }
            environment.0.0.write(FrameHeader { label: &ENVIRONMENT, parent: self.frame });
            environment.0.slots().cast::<[Cell; 2]>().write([Cell::opaque(body), before]);
            Place { environment, next: (*body).instructions.as_ptr() }
        }
    }

    /// Makes `place` the continuation.
    #[inline(always)]
    pub(super) unsafe fn stop_at(&mut self, Place { environment, next }: Place) -> Next {
        // SAFETY: invariant "reserve"; `next` is one of the body's instructions.
        unsafe {
            let position = next.offset_from_unsigned(environment.body().instructions.as_ptr());
            self.frame = self.push_frame(&POSITION, environment.0, [Cell::int(position as i64)]);
        }
        Next::Proceed
    }

    /// The place that the continuation, a `POSITION`, stands for, once its body has room.
    #[inline(always)]
    pub(super) unsafe fn resume_body(&mut self) -> Result<Place, Next> {
        // SAFETY: a `POSITION`'s parent is an environment.
        unsafe {
            let environment = Environment(self.frame.parent());
            let next = environment.body().instructions.as_ptr().add(self.frame.slot(0).int_value() as usize);
            if self.has_room(environment.body().room) {
                Ok(Place { environment, next })
            } else {
                Err(Next::Proceed)
            }
        }
    }

    #[inline(always)]
    pub(super) unsafe fn execute(&mut self, Place { environment, mut next }: Place) -> Next {
        // SAFETY: invariants "well-formed code" and "retired bodies". The heap and the stack have
        // the body's room, which is checked again after each built-in.
        unsafe {
            let variables = environment.variables();
            let words = |at: u32| environment.body().code.as_ptr().add(at as usize);
            let slot = |slot: u32| variables.add(slot as usize);
            self.frame = environment.0;
            loop {
                let here = Place { environment, next };
                // Woken goals run before anything else does, and spills are absorbed.
                if self.fuel < 0 {
                    cold_path();
                    return self.stop_at(here);
                }
                next = next.add(1);
                let (succeeded, otherwise) = match *here.next {
                    Instruction::Call { link, at, passed_on, is_last } => {
                        let named = self.database.address(link);
                        let Some(target) = (*named).target else {
                            self.stop_at(here);
                            let step = self.bind_for_call(link);
                            return self.leave(step);
                        };
                        let (mut pc, arity) = (words(at), (*named).functor.arity());
                        for index in 0..arity {
                            *self.args.get_unchecked_mut(index) = self.build(&mut pc, variables);
                        }
                        if (*named).qualified != 0 {
                            self.qualify(link, passed_on.into());
                        }
                        let definition = &(*self.database.address(target)).definition;
                        let is_interpreted = matches!(definition, Definition::Clauses);
                        if let Definition::Builtin(builtin) = *definition
                            && let Run::Deterministic(function) = builtin.run
                        {
                            copy_few(self.args.as_ptr(), self.operands.as_mut_ptr(), arity);
                            match self.run_builtin(builtin, function) {
                                Step::Proceed => self.has_room(environment.body().room),
                                Step::Fail => return Next::Fail,
                                step => return self.leave(step),
                            };
                            continue;
                        }
                        if is_last {
                            self.frame = environment.0.parent();
                        } else {
                            self.stop_at(Place { environment, next });
                        }
                        return if is_interpreted {
                            Next::Call(target)
                        } else {
                            self.leave(Step::Call(target))
                        };
                    }
                    Instruction::Unify { at } => {
                        let mut pc = words(at);
                        let left = self.build(&mut pc, variables);
                        (self.matches_in_body(pc, left, variables), BACKTRACK)
                    }
                    Instruction::Match { slot: known, at } => {
                        (self.matches_in_body(words(at), *slot(known), variables), BACKTRACK)
                    }
                    Instruction::Evaluate { at } => {
                        let (target, place) = (*words(at), variables.add(variable_number(*words(at))));
                        let value = match self.value_of(words(at), variables) {
                            Ok(value) => value,
                            Err(step) => return self.leave(step),
                        };
                        if target.tag() == word::FIRST {
                            place.write(value);
                            continue;
                        }
                        (self.unify_cells(*place, value), BACKTRACK)
                    }
                    Instruction::Compare { name, at, otherwise } => {
                        match self.order_of(name, words(at), variables) {
                            Ok(order) => (holds(name, order), otherwise),
                            Err(step) => return self.leave(step),
                        }
                    }
                    Instruction::Test { at, otherwise } => (self.test(words(at), variables), otherwise),
                    Instruction::Nothing => continue,
                    Instruction::Fail => return Next::Fail,
                    Instruction::Proceed => {
                        self.frame = environment.0.parent();
                        return Next::Proceed;
                    }
                    Instruction::TooManyArguments => {
                        let step = self.raise(|m| m.representation_error("max_procedure_arity"));
                        return self.leave(step);
                    }
                    Instruction::Jump { to } => (false, to),
                    Instruction::Try { otherwise } => {
                        let branch = self.push_frame(&POSITION, environment.0, [Cell::int(otherwise.into())]);
                        self.push_choice(&BRANCH, self.heap_top, branch, []);
                        continue;
                    }
                    Instruction::NewVariable { slot: new } => {
                        slot(new).write(self.new_variable());
                        continue;
                    }
                    Instruction::Mark { slot: mark } => {
                        slot(mark).write(self.mark());
                        continue;
                    }
                    Instruction::ClauseMark { slot: mark } => {
                        slot(mark).write(environment.0.slot(1));
                        continue;
                    }
                    Instruction::CutFurther => {
                        environment.0.slots().add(1).write(self.mark_past_rules(environment.0.slot(1)));
                        continue;
                    }
                    Instruction::Cut => {
                        self.cut(environment.0.slot(1));
                        continue;
                    }
                    Instruction::CutTo { slot: mark } => {
                        self.cut((*slot(mark)).deref());
                        continue;
                    }
                    Instruction::SoftCut { slot: mark } => {
                        self.soft_cut(*slot(mark));
                        continue;
                    }
                };
                if !succeeded {
                    if otherwise == BACKTRACK {
                        return Next::Fail;
                    }
                    next = environment.body().instructions.as_ptr().add(otherwise as usize);
                }
            }
        }
    }

    /// Finds what a call reaches, and gives the step that makes the call again.
    #[cold]
    unsafe fn bind_for_call(&mut self, link: PredicateId) -> Step {
        // SAFETY: the continuation is the call, and no registers are live.
        match unsafe { self.prepare_link(link, Step::Proceed) } {
            Ok(()) if self.database[link].target.is_some() => Step::Proceed,
            Ok(()) => self.call_undefined(link),
            Err(step) => step,
        }
    }

    #[inline(never)]
    unsafe fn matches_in_body(&mut self, mut pc: *const Cell, term: Cell, variables: *mut Cell) -> bool {
        // SAFETY: see `execute`.
        unsafe { self.matches(&mut pc, term, variables) }
    }

    #[inline(always)]
    unsafe fn test(&mut self, goal: *const Cell, variables: *mut Cell) -> bool {
        // SAFETY: see `execute`.
        unsafe {
            let mut pc = goal.add(1);
            let term = self.build(&mut pc, variables).deref();
            match (*goal).name() {
                Atom::VAR => term.is_var(),
                Atom::NONVAR => !term.is_var(),
                Atom::ATOM => term.tag() == tag::ATOM,
                Atom::ATOMIC => term.is_atomic(),
                Atom::INTEGER => term.is_integer(),
                Atom::NUMBER => term.is_number(),
                Atom::FLOAT => term.is_float(),
                Atom::COMPOUND => term.is_compound(),
                Atom::CALLABLE => term.is_callable(),
                name => {
                    let other = self.build(&mut pc, variables).deref();
                    self.identical(term, other) == (name == Atom::IDENTICAL)
                }
            }
        }
    }
}
