//! Turning a rule into instructions, once, when it first runs.
//!
//! `terms` makes the instructions that match and build, `goals` those of simple goals, and `control`
//! goes through the control constructs.

mod control;
mod goals;
mod terms;

use std::ops::Range;

use super::body::{Body, FIRST_ARGUMENT, Instruction, Slot};
use super::probe::Probe;
use super::select::rounded_to_fours;
use crate::engine::database::clause::{variable_number, word_functor};
use crate::engine::database::{Definition, PredicateId};
use crate::engine::machine::{Atom, Cell, Machine};
use control::{Construct, Task};

/// Stays empty when a read moves its end.
const NEVER_LIVE: Range<u32> = u32::MAX..u32::MAX;

#[derive(Clone, Copy)]
struct Variable {
    /// The offsets of its first and last occurrences.
    first: usize,
    last: usize,
    /// Its slot, once it has a value.
    slot: Option<Slot>,
}

struct Preparation<'a> {
    machine: &'a mut Machine,
    /// Made by the compiler, so it may use links and cut marks.
    trusted: bool,
    /// Runs under a depth limit.
    is_counted: bool,
    /// Has called `trace/0`, so that its later goals are meta-calls, which a debugger sees.
    is_traced: bool,
    /// Boxed from the start, as its templates depend on its address.
    body: Box<Body>,
    /// The clause's words, and after them `true` and `[]`.
    words: Vec<Cell>,
    /// Where the term at each offset ends.
    ends: Vec<u32>,
    variables: Vec<Variable>,
    /// Slots that a finished match has no more use for.
    spare: Vec<Slot>,
    is_before_neck: bool,
    /// Whether a binding may have woken goals that nothing has looked for yet.
    may_wake: bool,
    /// Whether every way to here has checked the depth limit.
    has_descended: bool,
    constructs: Vec<Construct>,
    tasks: Vec<Task>,
}

impl Preparation<'_> {
    fn here(&self) -> u32 {
        self.body.instructions.len() as u32
    }

    fn functor(&self, at: usize) -> Cell {
        let word = self.words[at];
        if word.is_callable() { word_functor(word) } else { Cell::NONE }
    }

    fn end(&self, at: usize) -> usize {
        self.ends[at] as usize
    }

    /// Where the second argument of the compound at `at` starts.
    fn second(&self, at: usize) -> usize {
        self.end(at + 1)
    }

    /// The offsets of `count` terms in a row.
    fn terms(&self, first: usize, count: usize) -> Vec<usize> {
        std::iter::successors(Some(first), |&at| Some(*self.ends.get(at)? as usize)).take(count).collect()
    }

    fn variable(&self, at: usize) -> Option<usize> {
        self.words[at].is_var().then(|| variable_number(self.words[at]))
    }

    /// The slot of the term at `at`, if that is a variable with a value.
    fn slot_of(&self, at: usize) -> Option<Slot> {
        self.variables[self.variable(at)?].slot
    }

    /// A slot that holds a term after the next instruction.
    fn new_slot(&mut self) -> Slot {
        self.body.live.push(self.here() + 1..0);
        self.body.live.len() as Slot - 1
    }

    /// A slot that holds no term at any safe point.
    fn scratch_slot(&mut self) -> Slot {
        self.body.live.push(NEVER_LIVE);
        self.body.live.len() as Slot - 1
    }

    /// Notes that the next instruction reads a slot.
    fn read(&mut self, slot: Slot) -> Slot {
        self.body.live[slot as usize].end = self.here() + 1;
        slot
    }

    fn push(&mut self, instruction: Instruction) {
        self.body.instructions.push(instruction);
    }

    /// Comes before a goal that only tests or binds.
    fn before_guard(&mut self) {
        if std::mem::take(&mut self.may_wake) {
            self.push(Instruction::Wake);
        }
    }

    /// Comes before any other goal.
    fn pass_neck(&mut self) {
        if std::mem::take(&mut self.is_before_neck) {
            self.push(Instruction::Neck);
        }
    }

    fn finish(mut self) -> Box<Body> {
        self.pass_neck();
        self.push(Instruction::Proceed);
        let Body { instructions, parts, live, room, depth, .. } = &mut *self.body;
        // Backwards, so that a jump to a jump to the end is seen to end the body too.
        for at in (0..instructions.len() - 1).rev() {
            let ends_at = |to: usize| matches!(instructions[to], Instruction::Proceed);
            let is_at_end = ends_at(at + 1);
            if matches!(instructions[at], Instruction::Jump(by) if ends_at(at + 1 + by as usize)) {
                instructions[at] = Instruction::Proceed;
            }
            if let Instruction::Call { is_last, .. } = &mut instructions[at] {
                *is_last = is_at_end;
            }
            if let Instruction::MatchList { template, .. }
            | Instruction::MatchStructure { template, .. }
            | Instruction::Build(template)
            | Instruction::Call { template, .. } = &mut instructions[at]
            {
                template.parts = parts.as_ptr().wrapping_add(template.parts.addr());
            }
        }
        // The registers are copied in by fours.
        let least = FIRST_ARGUMENT as usize
            + rounded_to_fours((*depth - FIRST_ARGUMENT) as usize + usize::from(self.is_counted));
        live.resize(live.len().max(least), NEVER_LIVE);
        *room += live.len() + self.constructs.len() * 8 + 8;
        self.body
    }
}

impl Machine {
    /// With `is_counted`, for calls under a depth limit, which pass one more register.
    #[cold]
    pub(super) fn prepare(&mut self, id: PredicateId, position: u32, is_counted: bool) {
        let predicate = &self.database[id];
        let (module, trusted, arity) = (predicate.module, predicate.trusted, predicate.functor.arity());
        let is_rule = matches!(predicate.definition, Definition::Rules);
        let clause = &predicate.clauses.entries[position as usize].clause;
        let words: Vec<Cell> =
            clause.code.iter().copied().chain([Cell::atom(Atom::TRUE), Cell::NIL]).collect();
        let unset = Variable { first: 0, last: 0, slot: None };
        let (mut ends, mut variables) = (vec![0; words.len()], vec![unset; clause.variables as usize]);
        for (at, word) in words.iter().enumerate().rev() {
            let arity = if word.is_compound() { word.arity() } else { 0 };
            ends[at] = (0..arity).fold(at as u32 + 1, |end, _| ends[end as usize]);
            if word.is_var() {
                let variable = &mut variables[variable_number(*word)];
                (variable.first, variable.last) = (at, at.max(variable.last));
            }
        }
        let depth = FIRST_ARGUMENT + arity as Slot;
        let mut live = vec![0..0; depth as usize + usize::from(is_counted)];
        live[..FIRST_ARGUMENT as usize].fill(NEVER_LIVE);
        let (code, blobs, probe) = (words.clone(), clause.blobs().to_vec(), Probe::of(clause, arity));
        let body = Box::new(Body { code, blobs, live, depth, probe, room: clause.room(), ..Body::default() });
        let mut preparation = Preparation {
            machine: self,
            trusted,
            is_counted,
            is_traced: false,
            body,
            words,
            ends,
            variables,
            spare: Vec::new(),
            is_before_neck: true,
            may_wake: false,
            has_descended: false,
            constructs: Vec::new(),
            tasks: Vec::new(),
        };
        preparation.body.instructions.extend(is_rule.then_some(Instruction::CutFurther));
        let start = preparation.head(arity);
        preparation.goals(start, module);
        let body = preparation.finish();

        self.database.bytes += body.bytes();
        let clauses = &mut self.database[id].clauses;
        clauses.room = clauses.room.max(body.room);
        clauses.entries[position as usize].clause.set_body(is_counted, body);
    }
}
