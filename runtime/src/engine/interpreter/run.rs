//! The interpreter's loop. It calls, returns and backtracks by itself for as long as the clauses are
//! interpreted and there is fuel, and leaves everything else to the trampoline.

use std::ptr;

use super::body::{Body, FIRST_ARGUMENT};
use super::execute::{BRANCH, ENVIRONMENT, Environment, POSITION, Place};
use super::select::{MORE_CLAUSES, Purpose, Trial, copy_few};
use crate::engine::database::PredicateId;
use crate::engine::database::clause::Clause;
use crate::engine::machine::stack::{FRAME_HEADER, Frame, FrameHeader};
use crate::engine::machine::{Cell, Machine, Step};

#[derive(Clone, Copy)]
pub(super) enum Next {
    /// Call a predicate that is defined by clauses.
    Call(PredicateId),
    /// Go through a predicate's clauses for another purpose, with one more register.
    Visit(PredicateId, Purpose),
    /// Take the next clause of the choice point that failure has just taken off the stack.
    Retry,
    /// Go to the continuation.
    Proceed,
    Fail,
    /// Return to the trampoline, which does `Machine::next`.
    Leave,
}

impl Machine {
    #[inline(always)]
    pub(super) fn leave(&mut self, step: Step) -> Next {
        self.next = step;
        Next::Leave
    }

    #[inline(never)]
    pub(super) unsafe fn interpret_from(&mut self, mut next: Next) -> Step {
        let mut trial = Trial::new(self.frame);
        // SAFETY: each case leaves the registers that the next one reads, and upholds the
        // invariants of `stack`. Labels say what frames and choice points hold.
        unsafe {
            loop {
                let place = 'place: {
                    match next {
                        Next::Proceed if self.fuel < 0 || !ptr::eq(self.frame.label(), &POSITION) => {
                            return Step::Proceed;
                        }
                        Next::Proceed => {
                            self.burn(1);
                            break 'place self.resume_body();
                        }
                        Next::Call(id) if self.fuel < 0 => return Step::Call(id),
                        Next::Call(id)
                            if self.is_unread(id)
                                && let Some(step) = self.look_up(id) =>
                        {
                            return step;
                        }
                        Next::Call(id) if !self.has_room_for(id) => return Step::Call(id),
                        Next::Call(id) if self.begin_trial(&mut trial, id, Purpose::Call) => {}
                        Next::Visit(id, purpose) if self.begin_trial(&mut trial, id, purpose) => {}
                        Next::Call(_) | Next::Visit(..) => break 'place Err(Next::Fail),
                        Next::Fail if trial.is_open() => self.undo_trial(&trial),
                        Next::Fail | Next::Retry => {
                            if let Next::Fail = next {
                                let label = self.choice.header().label;
                                if self.fuel < 0 || !ptr::eq(label, &MORE_CLAUSES) && !ptr::eq(label, &BRANCH)
                                {
                                    return Step::Fail;
                                }
                                self.burn(1);
                                self.restore_choice();
                                if ptr::eq(label, &BRANCH) {
                                    break 'place Err(Next::Proceed);
                                }
                            }
                            if !self.resume_trial(&mut trial) {
                                return Step::Fail;
                            }
                        }
                        Next::Leave => return self.next,
                    }
                    self.try_clauses(&mut trial)
                };
                next = match place {
                    Ok(place) => self.execute(place, &mut trial),
                    Err(other) => other,
                };
            }
        }
    }

    /// Goes through a trial's clauses until a fact matches or a rule starts. Gives its start, or else what to do.
    #[inline(always)]
    unsafe fn try_clauses(&mut self, trial: &mut Trial) -> Result<Place, Next> {
        // SAFETY: invariant "well-formed code", and there is room. Unifying changes no clause.
        unsafe {
            loop {
                let before = trial.cursor;
                let (position, clause) = self.take_clause(trial);
                let (clause, is_counted) = (&*clause, trial.purpose == Purpose::Counted);
                let has_matched = if trial.purpose.is_inspection() {
                    self.matches_with_body(clause, trial.registers)
                } else if let Some(body) = clause.body(is_counted) {
                    let probe = clause.extra.as_ref().and_then(|extra| extra.probe);
                    if !(trial.is_open() && probe.is_some_and(|probe| probe.refuses(&self.args))) {
                        return Ok(self.open_environment(trial, body));
                    }
                    continue;
                } else if clause.is_fact {
                    self.matches_fact(clause, trial.registers - usize::from(is_counted))
                } else {
                    trial.cursor = before;
                    self.prepare(trial.id, position, is_counted);
                    if self.has_room_for(trial.id) {
                        continue;
                    }
                    self.put_off(trial);
                    return Err(Next::Fail);
                };
                if has_matched {
                    self.keep_alternatives(trial);
                    if trial.purpose.is_inspection() {
                        self.finish_inspection(trial.id, position, trial.purpose);
                    }
                    return Err(Next::Proceed);
                } else if !trial.is_open() {
                    return Err(Next::Fail);
                }
                self.undo_trial(trial);
            }
        }
    }

    /// Cells on the stack for the variables of a clause's words. They are no frame, and hold until the next push.
    #[inline(always)]
    pub(super) fn scratch_variables(&self, clause: &Clause) -> *mut Cell {
        self.stack_top(self.frame).wrapping_sub(clause.variables as usize)
    }

    #[inline(always)]
    pub(super) unsafe fn matches_fact(&mut self, fact: &Clause, arity: usize) -> bool {
        let (mut pc, variables) = (fact.code.as_ptr(), self.scratch_variables(fact));
        for index in 0..arity {
            // SAFETY: see `try_clauses`.
            if !unsafe { self.matches(&mut pc, *self.args.get_unchecked(index), variables) } {
                return false;
            }
        }
        true
    }

    /// Starts a rule, with the registers in its slots. It leaves a gap for the choice point that its neck may push.
    #[inline(always)]
    unsafe fn open_environment(&mut self, trial: &Trial, body: &Body) -> Place {
        // SAFETY: there is room.
        unsafe {
            let frame =
                Frame(self.stack_top(self.frame).sub(trial.gap() + FRAME_HEADER + body.slots()).cast());
            frame.0.write(FrameHeader { label: &ENVIRONMENT, parent: self.frame });
            frame.slots().cast::<[Cell; 2]>().write([Cell::opaque(body), self.mark()]);
            copy_few(self.args.as_ptr(), frame.slots().add(FIRST_ARGUMENT as usize), trial.registers);
            Place { environment: Environment(frame), next: body.instructions.as_ptr() }
        }
    }
}
