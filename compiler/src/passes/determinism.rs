//! Finds the procedures that only look at their arguments, and whether each has more than one answer.
//! Such a *function* needs no heap, trail, frame or choice point, so a call that wants just one answer
//! of it becomes an ordinary Rust call, and may be part of its clause's guard.
//!
//! Before: `p(X, L) :- mark(M), member(X, L), cut(M), q.` pushes a choice point and a frame.
//! After:  with `X` and `L` ground, `member` is a loop that says yes or no, and `p` pushes neither.
//!
//! Procedures are taken callees first, since a call of a function changes how clauses are selected.

use hornc_runtime::codegen::FUNCTION_RESULTS;

use super::analyse::{Analysis, Facts, Level};
use super::binarise::{Binary, cells};
use super::normalise::Program;
use super::select::Selection;
use crate::Optimisation;
use crate::ir::{Clause, Goal, Mode, Op, Term, Vars};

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
            && self.clauses().all(|(member, _, clause)| self.only_looks(self.members[member], clause));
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
        let selection = &self.selections[member];
        let excludes_rest = |chain: &&[usize]| {
            let mut rest = chain.iter().skip_while(|&&it| it != position).skip(1);
            rest.all(|&later| selection.excludes(position, passed, later))
        };
        clause.body[..passed].iter().any(|goal| matches!(goal.op, Op::Cut | Op::Fail))
            || selection.tree.chains().iter().all(excludes_rest)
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
    fn only_looks(&self, number: usize, clause: &Clause) -> bool {
        let (procedure, facts) = (&self.program.procedures[number], self.analysis.no_facts());
        let mut reader = Reader { facts, set: Vars::new(), shares_ground: !self.program.assigns };
        let entry = self.analysis.entry(number, clause.head.len());
        let mut inputs = procedure.inputs(&clause.head).into_iter().zip(procedure.inputs(&entry));
        let mark = clause.body.first().filter(|goal| goal.op == Op::Mark).map(|goal| &goal.args);
        inputs.all(|(pattern, level)| reader.matches(*level, pattern))
            && clause.body.iter().all(|goal| {
                let only_looks = match goal.op {
                    Op::Cut => mark == Some(&goal.args),
                    Op::Call(callee) | Op::Apply(callee) => {
                        let called = &self.program.procedures[callee];
                        let is_ready = called.inputs(&goal.args).into_iter().all(|arg| reader.has(arg));
                        reader.set.extend(Term::vars(called.results(&goal.args)));
                        is_ready && (self.functions[callee].is_some() || self.is_recursive(goal))
                    }
                    _ => reader.passes(goal),
                };
                reader.facts.after(goal, self.analysis);
                only_looks
            })
            && (clause.body.last().is_some_and(|goal| goal.op == Op::Fail)
                || procedure.results(&clause.head).into_iter().all(|result| reader.has(result)))
    }
}

/// Goes through a clause to see that it only takes terms apart and compares them.
struct Reader {
    facts: Facts,
    set: Vars,
    shares_ground: bool,
}

impl Reader {
    /// Whether a term is at hand, with nothing to build.
    fn has(&self, term: &Term) -> bool {
        term.as_var().map_or_else(|| cells(term, self.shares_ground) == 0, |var| self.set.contains(&var))
    }

    /// Whether a term of this level is unified with `pattern` by looking at it.
    fn matches(&mut self, level: Level, pattern: &Term) -> bool {
        let inner = if level >= Level::Ground { Level::Ground } else { Level::Any };
        match pattern {
            Term::Var(var) if self.set.insert(*var) => {
                self.facts.learn(pattern, level);
                true
            }
            Term::Var(_) => level.min(self.facts.level(pattern)) >= Level::Ground,
            _ => level >= Level::Bound && pattern.args().iter().all(|arg| self.matches(inner, arg)),
        }
    }

    fn passes(&mut self, goal: &Goal) -> bool {
        let can_evaluate = |term: &Term| Term::vars([term]).is_subset(&self.set);
        match (goal.op, &*goal.args) {
            (Op::Mark | Op::Fail, _) => true,
            (Op::Compare(_), args) => args.iter().all(can_evaluate),
            (Op::Order(_) | Op::Type(_) | Op::Differ, args) => args.iter().all(|arg| self.has(arg)),
            (Op::Is, [result, expression]) => {
                can_evaluate(expression) && !result.is_compound() && self.matches(Level::Atomic, result)
            }
            (Op::Unify, [left, right]) => {
                let is_left = self.has(left) && (left.as_var().is_some() || !self.has(right));
                let (subject, pattern) = if is_left { (left, right) } else { (right, left) };
                self.has(subject)
                    && (subject.as_var().is_some() || pattern.as_var().is_some())
                    && self.matches(self.facts.level(subject), pattern)
            }
            (Op::OrderAtom, [order, left, right]) => {
                self.has(left)
                    && self.has(right)
                    && !order.is_compound()
                    && self.matches(Level::Atomic, order)
            }
            (Op::Functor, [term, name, arity]) => {
                self.has(term)
                    && self.facts.level(term) >= Level::Bound
                    && [name, arity]
                        .into_iter()
                        .all(|it| !it.is_compound() && self.matches(Level::Atomic, it))
            }
            (Op::Arg, [position, term, argument]) => {
                let inner = if self.facts.level(term) >= Level::Ground { Level::Ground } else { Level::Any };
                self.has(position) && self.has(term) && self.matches(inner, argument)
            }
            _ => false,
        }
    }
}
