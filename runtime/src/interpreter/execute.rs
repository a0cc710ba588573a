//! Running a prepared body.

use super::arithmetic::holds;
use super::prepare::{BACKTRACK, Body, Instruction};
use crate::builtins::Run;
use crate::database::Definition;
use crate::database::clause::{variable_number, word};
use crate::machine::stack::{FRAME_HEADER, Frame, FrameHeader, Label, Layout};
use crate::machine::{Atom, Cell, Machine, Step, tag};

static ENVIRONMENT: Label = Label::frame(|_| Step::Fail, 0, Layout::Environment);
/// Slot: the number of the instruction to go on from.
static POSITION: Label = Label::frame(resume, 1, Layout::Position);
/// The choice point of a branch, whose continuation is the branch's `POSITION`.
static BRANCH: Label = Label::alternative(|_| Step::Proceed, 0, Layout::Fixed);

/// The frame of a running rule: its body, the mark that its cuts go to, its variables and its marks.
/// A variable's slot is set before it is live, and may be stale at any other time.
#[derive(Clone, Copy)]
pub(crate) struct Environment(pub Frame);

impl Environment {
    const HEADER: usize = 2;

    /// The place for one with `count` variables. It is a frame only once `start_body` has it.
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

impl Body {
    /// The cells of its environment, after the frame's header.
    pub fn slots(&self) -> usize {
        Environment::HEADER + self.live.len() + self.marks
    }
}

unsafe fn resume(m: &mut Machine) -> Step {
    m.burn(1);
    // SAFETY: a `POSITION`'s parent is an environment.
    unsafe { m.execute(Environment(m.frame.parent()), m.frame.slot(0).int_value() as u32) }
}

impl Machine {
    /// Runs a body whose head has set the variables of `environment`.
    #[inline(always)]
    pub(super) unsafe fn start_body(
        &mut self,
        mut environment: Environment,
        body: *const Body,
        before: Cell,
    ) -> Step {
        // SAFETY: there is room for the variables, and for the marks: each has a word of the clause.
        unsafe {
            if (*body).marks > 0 {
                let lower = Environment::at_top(self, (*body).live.len() + (*body).marks);
                lower.variables().copy_from(environment.variables(), (*body).live.len());
                environment = lower;
            }
            environment.0.0.write(FrameHeader { label: &ENVIRONMENT, parent: self.frame });
            environment.0.slots().cast::<[Cell; 2]>().write([Cell::opaque(body), before]);
            self.execute(environment, 0)
        }
    }

    /// Makes the instruction `position` the continuation.
    #[inline(always)]
    unsafe fn stop_at(&mut self, environment: Environment, position: u32) -> Step {
        // SAFETY: invariant "reserve".
        self.frame = unsafe { self.push_frame(&POSITION, environment.0, [Cell::int(position.into())]) };
        Step::Proceed
    }

    unsafe fn execute(&mut self, environment: Environment, mut position: u32) -> Step {
        // SAFETY: invariants "well-formed code" and "retired bodies". The heap and the stack have
        // the body's room, which is checked again after each built-in.
        unsafe {
            let (body, variables) = (environment.body(), environment.variables());
            let words = |at: u32| body.code.as_ptr().add(at as usize);
            let slot = |slot: u32| variables.add(slot as usize);
            self.frame = environment.0;
            if !self.has_room(body.room) {
                return self.stop_at(environment, position);
            }
            loop {
                // Woken goals run before anything else does, and spills are absorbed.
                if self.fuel < 0 {
                    return self.stop_at(environment, position);
                }
                let instruction = *body.instructions.get_unchecked(position as usize);
                position += 1;
                let (succeeded, otherwise) = match instruction {
                    Instruction::Call { link, at, passed_on, is_last } => {
                        let Some(target) = self.database[link].target else {
                            self.stop_at(environment, position - 1);
                            match self.prepare_link(link, Step::Proceed) {
                                Ok(()) if self.database[link].target.is_some() => return Step::Proceed,
                                Ok(()) => return self.call_undefined(link),
                                Err(step) => return step,
                            }
                        };
                        let (mut pc, arity) = (words(at), self.database[target].functor.arity());
                        for index in 0..arity {
                            *self.args.get_unchecked_mut(index) = self.build(&mut pc, variables);
                        }
                        if self.database[link].qualified != 0 {
                            self.qualify(link, passed_on.into());
                        }
                        if let Definition::Builtin(builtin) = self.database[target].definition
                            && let Run::Deterministic(function) = builtin.run
                        {
                            self.operands = *self.args.first_chunk().unwrap_unchecked();
                            match self.run_builtin(builtin, function) {
                                Step::Proceed => self.has_room(body.room),
                                step => return step,
                            };
                            continue;
                        }
                        if is_last {
                            self.frame = environment.0.parent();
                        } else {
                            self.stop_at(environment, position);
                        }
                        return Step::Call(target);
                    }
                    Instruction::Unify { at } => {
                        let mut pc = words(at);
                        let left = self.build(&mut pc, variables);
                        (self.matches(&mut pc, left, variables), BACKTRACK)
                    }
                    Instruction::Match { slot: known, at } => {
                        (self.matches(&mut words(at), *slot(known), variables), BACKTRACK)
                    }
                    Instruction::Evaluate { at } => {
                        let (target, place) = (*words(at), variables.add(variable_number(*words(at))));
                        let value = match self.value_of(words(at), variables) {
                            Ok(value) => value,
                            Err(step) => return step,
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
                            Err(step) => return step,
                        }
                    }
                    Instruction::Test { at, otherwise } => (self.test(words(at), variables), otherwise),
                    Instruction::Fail => return Step::Fail,
                    Instruction::Proceed => {
                        self.frame = environment.0.parent();
                        return Step::Proceed;
                    }
                    Instruction::TooManyArguments => {
                        return self.raise(|m| m.representation_error("max_procedure_arity"));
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
                        return Step::Fail;
                    }
                    position = otherwise;
                }
            }
        }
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
