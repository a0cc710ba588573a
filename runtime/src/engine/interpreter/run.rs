//! The loop that runs between two safe points, and the ways from a call or a failure to the next rule.
//!
//! Those ways are functions of their own, and share their state through the machine. In one function with
//! `execute`, they leave it no registers.

use std::ptr;

use super::body::{Body, FIRST_ARGUMENT};
use super::code::key;
use super::environment::{BRANCH, ENVIRONMENT, Environment, POSITION, Place};
use super::select::{MORE_CLAUSES, OVERHEAD, Purpose, Visit, copy_fours};
use crate::engine::database::clause::Clause;
use crate::engine::database::clauses::Cursor;
use crate::engine::database::index::END;
use crate::engine::database::starts::Start;
use crate::engine::database::{Definition, PredicateId};
use crate::engine::machine::stack::{FRAME_HEADER, Frame, FrameHeader};
use crate::engine::machine::{Cell, Machine, Step};

impl Machine {
    /// Takes steps until a safe point is due, a ball is thrown or the query ends. Gives the next.
    #[inline(always)]
    pub(crate) unsafe fn run_on_fuel(&mut self, mut step: Step) -> Step {
        // SAFETY: each step leaves the registers that the next one reads, and upholds the
        // invariants of `stack`. Labels say what frames and choice points hold.
        unsafe {
            while self.fuel >= 0 || !step.can_wait() {
                if let Step::Linked(link) = step {
                    step = self.call_link(link);
                }
                if let Step::Call(link) = step
                    && self.fuel >= 0
                {
                    step = self.call(link);
                    if self.fuel < 0 && step.can_wait() {
                        break;
                    }
                }
                let place = match step {
                    Step::Clauses(id) => self.start_call(id),
                    Step::Visit(visit) => self.start_visit(visit),
                    Step::Proceed if ptr::eq(self.frame.label(), &POSITION) => self.resume(),
                    Step::Fail if self.has_interpreted_alternative() => self.try_alternative(false),
                    Step::Retry if ptr::eq(self.retried.header().label, &MORE_CLAUSES) => {
                        self.try_alternative(true)
                    }
                    _ => {
                        step = match step {
                            Step::Enter(label) => self.enter(label),
                            Step::Proceed => self.enter(self.frame.label()),
                            Step::Fail => self.backtrack(),
                            Step::Retry => self.enter(self.retried.header().label),
                            Step::Call(_) | Step::Linked(_) => continue,
                            _ => break,
                        };
                        continue;
                    }
                };
                step = if place.is_exit() { self.next } else { self.execute(place) };
            }
        }
        step
    }

    #[inline(always)]
    unsafe fn has_interpreted_alternative(&self) -> bool {
        // SAFETY: invariant "well-formed stack".
        let label = unsafe { self.choice.header() }.label;
        ptr::eq(label, &MORE_CLAUSES) || ptr::eq(label, &BRANCH)
    }

    /// Where the continuation leads.
    #[inline(always)]
    pub(super) unsafe fn resume(&mut self) -> Place {
        // SAFETY: invariant "well-formed stack".
        unsafe {
            if self.fuel < 0 || !ptr::eq(self.frame.label(), &POSITION) {
                return self.exit(Step::Proceed);
            }
            self.burn(1);
            self.resume_body()
        }
    }

    /// Where a failure leads, when no trial is open.
    #[inline(always)]
    unsafe fn failure(&mut self) -> Place {
        // SAFETY: invariant "well-formed stack".
        if unsafe { self.has_interpreted_alternative() } { Place::FAILURE } else { self.exit(Step::Fail) }
    }

    /// Calls a predicate that is defined by clauses.
    #[inline(always)]
    pub(super) unsafe fn start_call(&mut self, id: PredicateId) -> Place {
        // SAFETY: the registers hold the arguments.
        unsafe {
            if let Some(place) = self.start_as_before(id, Purpose::Call) {
                place
            } else {
                self.search_clauses(id)
            }
        }
    }

    /// Starts a call where the last with the same key started, if that is known and nothing else is due.
    #[inline(always)]
    pub(super) unsafe fn start_as_before(&mut self, id: PredicateId, purpose: Purpose) -> Option<Place> {
        // SAFETY: the registers hold what the purpose takes, and invariant "current starts".
        unsafe {
            let predicate = &*self.database.address(id);
            let first_key = if predicate.clauses.is_keyed { key(self.args[0]) } else { Cell::NONE };
            let start = predicate.clauses.starts.get(first_key, purpose == Purpose::Counted)?;
            if self.fuel < 0
                || self.database.changes.are_wanted
                || !self.has_room(predicate.clauses.room + OVERHEAD)
            {
                return None;
            }
            self.burn(1);
            let registers = predicate.functor.arity() + usize::from(purpose == Purpose::Counted);
            if start.next == END {
                return Some(self.open_environment(start.body.as_ref(), registers, 0));
            }
            let trial = &mut self.scratch.trial;
            (trial.visit, trial.first_key, trial.registers) = (Visit::new(id, purpose), first_key, registers);
            self.open_trial(Cursor {
                generation: self.database.generation,
                index: 0,
                keyed: start.next,
                open: END,
            });
            Some(self.open_environment(start.body.as_ref(), registers, self.scratch.trial.gap()))
        }
    }

    #[inline(never)]
    unsafe fn search_clauses(&mut self, id: PredicateId) -> Place {
        // SAFETY: the registers hold the arguments.
        unsafe {
            if self.fuel < 0 {
                return self.exit(Step::Call(id));
            } else if let Some(step) = self.debug_hooks().and_then(|hooks| (hooks.clauses)(self, id)) {
                return self.exit(step);
            } else if self.is_unread(id)
                && let Some(step) = self.look_up(id)
            {
                return self.exit(step);
            } else if !self.has_room_for(id) {
                return self.exit(Step::Call(id));
            }
            let cursor = self.begin_trial(id, Purpose::Call);
            if cursor.is_done() {
                self.failure()
            } else {
                self.try_clauses::<true>(id, Purpose::Call, cursor)
            }
        }
    }

    #[inline(never)]
    pub(super) unsafe fn start_visit(&mut self, visit: Visit) -> Place {
        // SAFETY: the registers hold what the purpose takes, and there is room.
        unsafe {
            let cursor = self.begin_trial(visit.id(), visit.purpose());
            if cursor.is_done() {
                self.failure()
            } else {
                self.try_clauses::<true>(visit.id(), visit.purpose(), cursor)
            }
        }
    }

    /// Goes to the next clause of an open trial, or else to the newest choice point, which compiled code
    /// may have taken off the stack already.
    #[inline(never)]
    pub(super) unsafe fn try_alternative(&mut self, is_taken: bool) -> Place {
        // SAFETY: invariant "well-formed stack".
        unsafe {
            if self.scratch.trial.is_open() {
                self.undo_trial();
            } else {
                if !is_taken {
                    if self.fuel < 0 || !self.has_interpreted_alternative() {
                        return self.exit(Step::Fail);
                    }
                    self.burn(1);
                    self.restore_choice();
                }
                if ptr::eq(self.retried.header().label, &BRANCH) {
                    return self.resume();
                } else if !self.resume_trial() {
                    return self.exit(Step::Fail);
                }
            }
            let (visit, cursor) = (self.scratch.trial.visit, self.scratch.trial.cursor);
            match visit.purpose() {
                Purpose::Call => self.try_clauses::<false>(visit.id(), Purpose::Call, cursor),
                _ => self.try_for_any_purpose(cursor),
            }
        }
    }

    #[inline(never)]
    unsafe fn try_for_any_purpose(&mut self, cursor: Cursor) -> Place {
        let visit = self.scratch.trial.visit;
        // SAFETY: as in `try_clauses`.
        unsafe { self.try_clauses::<false>(visit.id(), visit.purpose(), cursor) }
    }

    /// Goes through the trial's clauses from `cursor`, which is not done, until a fact matches or a rule starts.
    #[inline(always)]
    unsafe fn try_clauses<const IS_NEW_CALL: bool>(
        &mut self,
        id: PredicateId,
        purpose: Purpose,
        mut cursor: Cursor,
    ) -> Place {
        let (is_counted, mut is_first) = (purpose == Purpose::Counted, IS_NEW_CALL);
        // SAFETY: invariant "well-formed code", and there is room. Unifying changes no clause.
        unsafe {
            loop {
                let before = cursor;
                let (position, clause) = self.take_clause(id, &mut cursor);
                let (clause, registers) = (&*clause, self.scratch.trial.registers);
                let has_matched = if purpose.is_inspection() {
                    self.open_trial(cursor);
                    self.matches_with_body(clause, registers)
                } else if let Some(body) = clause.body(is_counted) {
                    if let Some(probe) = body.probe.filter(|_| !cursor.is_done()) {
                        is_first = false;
                        if probe.refuses(&self.args) {
                            continue;
                        }
                    }
                    let clauses = &mut (*self.database.address(id)).clauses;
                    if is_first && clauses.are_few() && !self.database.checks_determinism {
                        let start = Start {
                            key: self.scratch.trial.first_key,
                            body: body.into(),
                            next: cursor.keyed,
                            is_counted,
                        };
                        clauses.starts.set(start);
                    }
                    self.open_trial(cursor);
                    return self.open_environment(body, registers, self.scratch.trial.gap());
                } else if clause.is_fact {
                    self.open_trial(cursor);
                    self.matches_fact(clause, registers - usize::from(is_counted))
                } else {
                    return self.start_unprepared(position, before);
                };
                if has_matched {
                    self.keep_alternatives();
                    if purpose.is_inspection() {
                        self.finish_inspection(id, position, purpose);
                    }
                    return self.resume();
                } else if cursor.is_done() {
                    return self.failure();
                }
                is_first = false;
                self.undo_trial();
            }
        }
    }

    /// Prepares the rule that `cursor` rests on, and starts it. If that wants more room than there is, a choice
    /// point has the clauses until after the next safe point.
    #[cold]
    unsafe fn start_unprepared(&mut self, position: u32, cursor: Cursor) -> Place {
        let (id, purpose) = (self.scratch.trial.visit.id(), self.scratch.trial.visit.purpose());
        let predicate = &mut self.database[id];
        let is_plain = purpose == Purpose::Call && matches!(predicate.definition, Definition::Clauses);
        if is_plain
            && predicate.clauses.are_fleeting()
            && !std::mem::replace(&mut predicate.clauses.entries[position as usize].clause.has_run, true)
        {
            // SAFETY: as in `try_clauses`.
            return unsafe { self.run_from_words(id, cursor) };
        }
        self.prepare(id, position, purpose == Purpose::Counted);

        // SAFETY: as in `try_clauses`; the reserve has room for a choice point.
        unsafe {
            if self.has_room_for(id) {
                return self.try_for_any_purpose(cursor);
            }
            self.open_trial(cursor);
            self.keep_alternatives();
        }
        self.exit(Step::Fail)
    }

    /// Runs the rule that `cursor` rests on as `call/1` would run its body, which is quicker for one call.
    unsafe fn run_from_words(&mut self, id: PredicateId, mut cursor: Cursor) -> Place {
        let (arity, mark) = (self.scratch.trial.registers, self.mark());
        // SAFETY: as in `try_clauses`. There is a spare register, and room for the body's variable.
        unsafe {
            let clause = &*self.take_clause(id, &mut cursor).1;
            self.open_trial(cursor);
            let body = self.new_variable();
            self.args[arity] = body;
            if !self.matches_with_body(clause, arity + 1) {
                return Place::FAILURE;
            }
            self.keep_alternatives();
            let step = self.solve_later(body, self.database[id].module, mark);
            self.exit(step)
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
    unsafe fn open_environment(&mut self, body: &Body, registers: usize, gap: usize) -> Place {
        // SAFETY: there is room.
        unsafe {
            let frame = Frame(self.stack_top(self.frame).sub(gap + FRAME_HEADER + body.slots()).cast());
            frame.0.write(FrameHeader { label: &ENVIRONMENT, parent: self.frame });
            frame.slots().cast::<[Cell; 2]>().write([Cell::opaque(body), self.mark()]);
            copy_fours(self.args.as_ptr(), frame.slots().add(FIRST_ARGUMENT as usize), registers);
            self.frame = frame;
            Place { environment: Environment(frame), next: body.instructions.as_ptr() }
        }
    }
}
