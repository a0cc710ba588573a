//! Finds the procedures that only look at their arguments, and whether each has more than one answer.
//! Such a *function* needs no heap, trail, frame or choice point, so a call that wants just one answer
//! of it becomes an ordinary Rust call, and may be part of its clause's guard.
//!
//! Before: `p(X, L) :- mark(M), member(X, L), cut(M), q.` pushes a choice point and a frame.
//! After:  with `X` and `L` ground, `member` is a loop that says yes or no, and `p` pushes neither.

use hornc_runtime::compiled::FUNCTION_RESULTS;

use super::looking::Looker;
use crate::ir::{Clause, Goal, Mode, Op, Program};
use crate::options::Optimisation;
use crate::passes::analyse::Analysis;
use crate::passes::binarise::Binary;
use crate::passes::select::Selection;

/// The most code in a group of functions. Each way through a decision tree has its own copy of a clause.
const MOST_SIZE: usize = 600;
const MOST_ARGUMENTS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    None,
    Loop,
    /// Some clause recurs twice, so its depth is likely to be small beside its work.
    Tree,
}

#[derive(Clone, Copy)]
pub struct Function {
    /// If not, it serves only a call that is cut at once.
    pub has_one_answer: bool,
    pub recursion: Recursion,
}

/// Turns the calls in `clause` that a function can serve into `Op::Apply`.
pub fn apply_functions(clause: &mut Clause, functions: &[Option<Function>]) {
    for at in 0..clause.body.len() {
        let Op::Call(callee) = clause.body[at].op else { continue };
        let serves = |function: Function| match clause.body.get(at + 1) {
            Some(next) => function.has_one_answer || next.op == Op::Cut,
            // A last call is a jump already.
            None => function.has_one_answer && function.recursion == Recursion::Tree,
        };
        if functions[callee].is_some_and(serves) {
            clause.body[at].op = Op::Apply(callee);
        }
    }
}

/// Procedures that call one another, and what the passes have made of each.
pub struct Group<'a> {
    pub program: &'a Program,
    pub analysis: &'a Analysis,
    pub members: &'a [usize],
    pub binaries: &'a [Binary],
    pub selections: &'a [Selection],
    /// Known for the groups that this one calls.
    pub functions: &'a [Option<Function>],
}

impl Group<'_> {
    /// What each of the members is, if they are functions.
    pub fn function(&self) -> Option<Function> {
        let procedures = || self.members.iter().map(|&member| &self.program.procedures[member]);
        let size = procedures().zip(self.selections).map(|(procedure, selection)| {
            let copies = selection.tree.chains().into_iter().flatten();
            copies.map(|&clause| procedure.clauses[clause].size()).sum::<usize>()
        });
        let has_plain_arguments = |modes: &[Mode]| {
            modes.len() <= MOST_ARGUMENTS
                && !modes.contains(&Mode::Destination)
                && modes.iter().filter(|mode| **mode == Mode::Out).count() <= FUNCTION_RESULTS
        };
        let qualifies = self.program.optimisations.has(Optimisation::Functions)
            && procedures().all(|procedure| has_plain_arguments(&procedure.modes))
            && size.sum::<usize>() <= MOST_SIZE
            && self
                .clauses()
                .all(|(member, position, clause)| self.only_looks(self.members[member], position, clause));
        if !qualifies {
            return None;
        }
        let has_one_answer = [true, false].into_iter().find(|&has_one| self.fits(has_one))?;
        Some(Function { has_one_answer, recursion: self.recursion()? })
    }

    /// Each with the place of its procedure among the members, and its own position.
    fn clauses(&self) -> impl Iterator<Item = (usize, usize, &Clause)> {
        self.members.iter().enumerate().flat_map(|(member, &number)| {
            let clauses = self.program.procedures[number].clauses.iter().enumerate();
            clauses.map(move |(position, clause)| (member, position, clause))
        })
    }

    fn is_recursive(&self, goal: &Goal) -> bool {
        matches!(goal.op, Op::Call(callee) if self.members.contains(&callee))
    }

    /// Whether no later clause can have an answer, once a clause has passed its first `passed` goals.
    fn is_settled(&self, member: usize, position: usize, clause: &Clause, passed: usize) -> bool {
        clause.body[..passed].iter().any(|goal| matches!(goal.op, Op::Cut | Op::Fail))
            || self.selections[member].is_settled(position, passed)
    }

    /// Whether the members' first answers can be found from their callees' first answers. With
    /// `has_one_answer`, also that they have no more, if their recursive calls have none.
    fn fits(&self, has_one_answer: bool) -> bool {
        self.clauses().all(|(member, position, clause)| {
            let is_served = |(at, goal): (usize, &Goal)| {
                let Op::Call(callee) = goal.op else { return true };
                self.functions[callee].map_or(has_one_answer, |function| function.has_one_answer)
                    || clause.body.get(at + 1).map_or(!has_one_answer, |next| next.op == Op::Cut)
            };
            clause.body.iter().enumerate().all(is_served)
                && (!has_one_answer || self.is_settled(member, position, clause, clause.body.len()))
        })
    }

    /// `None` for a recursion that would be as deep as its input is long, as the native stack is small.
    fn recursion(&self) -> Option<Recursion> {
        let calls = |clause: &Clause| clause.body.iter().filter(|goal| self.is_recursive(goal)).count();
        let is_jump = |(member, position, clause): (usize, usize, &Clause)| {
            calls(clause) == 0
                || clause.body.last().is_some_and(|goal| self.is_recursive(goal))
                    && self.binaries[member].ends_in_last_call(position)
                    && self.is_settled(member, position, clause, clause.body.len() - 1)
        };
        let predicates = self.members.iter().filter(|&&it| !self.program.procedures[it].is_branch).count();
        match self.clauses().map(|(_, _, clause)| calls(clause)).max() {
            None | Some(0) => Some(Recursion::None),
            Some(1) => (predicates == 1 && self.clauses().all(is_jump)).then_some(Recursion::Loop),
            _ => Some(Recursion::Tree),
        }
    }

    /// Whether a clause binds nothing, builds nothing, has no effects, and cuts only its own alternatives.
    fn only_looks(&self, number: usize, position: usize, clause: &Clause) -> bool {
        let Some(mut looker) = Looker::after_head(self.program, self.analysis, number, position) else {
            return false;
        };
        let mark = clause.body.first().filter(|goal| goal.op == Op::Mark).map(|goal| &goal.args);
        let is_allowed = |goal: &Goal| match goal.op {
            Op::Cut => mark == Some(&goal.args),
            Op::Call(callee) => self.functions[callee].is_some() || self.is_recursive(goal),
            _ => true,
        };
        clause.body.iter().all(|goal| is_allowed(goal) && looker.passes(goal))
            && (clause.body.last().is_some_and(|goal| goal.op == Op::Fail)
                || self.program.procedures[number]
                    .results(&clause.head)
                    .into_iter()
                    .all(|result| looker.has(result)))
    }
}
