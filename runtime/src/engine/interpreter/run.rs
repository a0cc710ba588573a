//! The interpreter's loop. It calls, returns and backtracks by itself for as long as the clauses are
//! interpreted and there is fuel, and leaves everything else to the trampoline.

use std::ptr;

use super::execute::{BRANCH, Environment, POSITION, Place};
use super::select::{Chosen, MORE_CLAUSES, Purpose};
use crate::engine::database::PredicateId;
use crate::engine::machine::{Machine, Step};

#[derive(Clone, Copy)]
pub(super) enum Next {
    /// Call a predicate that is defined by clauses.
    Call(PredicateId),
    /// Take the next clause of the newest choice point.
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
        // SAFETY: each case leaves the registers that the next one reads, and upholds the
        // invariants of `stack`. Labels say what frames and choice points hold.
        unsafe {
            loop {
                let place = if let Next::Proceed = next {
                    if self.fuel < 0 || !ptr::eq(self.frame.label(), &POSITION) {
                        return Step::Proceed;
                    }
                    self.burn(1);
                    self.resume_body()
                } else {
                    let chosen = match next {
                        Next::Call(id) if self.fuel < 0 => return Step::Call(id),
                        Next::Call(id)
                            if self.is_unread(id)
                                && let Some(step) = self.look_up(id) =>
                        {
                            return step;
                        }
                        Next::Call(id) if !self.has_room_for(id) => return Step::Call(id),
                        Next::Call(id) => self.first_clause(id, Purpose::Call).ok_or(Next::Fail),
                        Next::Leave => return self.next,
                        _ => self.alternative(matches!(next, Next::Retry)),
                    };
                    match chosen {
                        Ok(chosen) => self.try_clause(chosen),
                        Err(other) => {
                            next = other;
                            continue;
                        }
                    }
                };
                next = match place {
                    Ok(place) => self.execute(place),
                    Err(other) => other,
                };
            }
        }
    }

    /// Backtracks, unless that `is_done`. Gives the clause to try next, or else what to do.
    #[inline(always)]
    unsafe fn alternative(&mut self, is_done: bool) -> Result<Chosen, Next> {
        // SAFETY: invariant "well-formed stack".
        unsafe {
            let label = self.choice.header().label;
            if !is_done {
                if self.fuel < 0 || !ptr::eq(label, &MORE_CLAUSES) && !ptr::eq(label, &BRANCH) {
                    return Err(self.leave(Step::Fail));
                }
                self.burn(1);
                self.restore_state();
            }
            if ptr::eq(label, &BRANCH) {
                self.store.set_choice(self.store.choice.saved().previous);
                return Err(Next::Proceed);
            }
            let step = match self.next_clause() {
                Some((chosen, Purpose::Call)) => return Ok(chosen),
                Some((chosen, purpose)) => self.inspect_clause(chosen, purpose),
                None => Step::Fail,
            };
            Err(self.leave(step))
        }
    }

    /// Matches a head with the registers. Gives the start of the body, or else what to do.
    #[inline(always)]
    unsafe fn try_clause(&mut self, chosen: Chosen) -> Result<Place, Next> {
        // SAFETY: invariant "well-formed code", and there is room. Unifying changes no clause.
        unsafe {
            let clause = &(*chosen.entry).clause;
            let (mut pc, environment) =
                (clause.code.as_ptr(), Environment::at_top(self, clause.variables as usize));
            for index in 0..chosen.arity as usize {
                if !self.matches(&mut pc, *self.args.get_unchecked(index), environment.variables()) {
                    return Err(Next::Fail);
                }
            }
            if let Some(body) = clause.extra.as_ref().and_then(|extra| extra.body.as_deref()) {
                return Ok(self.open_environment(environment, body, chosen.before));
            } else if pc == clause.code.as_ptr_range().end {
                return Err(Next::Proceed);
            }
            Err(self.start_first_run(chosen, environment))
        }
    }

    /// Prepares a body, and makes it the continuation, which checks that it has its room.
    #[cold]
    unsafe fn start_first_run(&mut self, chosen: Chosen, environment: Environment) -> Next {
        let body = self.prepare(chosen.id, self.position_of(chosen));
        // SAFETY: the head has set its variables.
        unsafe {
            let start = self.open_environment(environment, body, chosen.before);
            self.stop_at(start)
        }
    }
}
