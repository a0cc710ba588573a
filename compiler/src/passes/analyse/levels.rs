//! Finds which arguments are bound or ground at each call and exit, by abstract interpretation of
//! the whole program. A root is taken to be called with anything.
//!
//! What it finds removes write modes, trailing and the variable arms of switches.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::effects::{ASSIGNMENTS, Leaves, leaves};
use crate::ir::equations;
use crate::ir::graph::{callers, leading_to};
use crate::ir::{Clause, Goal, Mode, Op, Orders, Procedure, Program, Term, TypeTest, Var};
use crate::options::Optimisation;

/// How much is known to be instantiated. More is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Level {
    Any,
    Bound,
    Ground,
    /// Not a compound, so also ground.
    Atomic,
}

pub struct Analysis {
    /// For each procedure, its arguments at every call. `None` if it is never called.
    pub calls: Vec<Option<Vec<Level>>>,
    /// Its arguments at every exit. `None` if it never succeeds.
    pub exits: Vec<Option<Vec<Level>>>,
    /// For each procedure, the clauses that take every call with an unbound argument, and that argument.
    variable_cases: Vec<Vec<(usize, usize)>>,
    /// For each procedure, whether it may assign. `None` if the program names no assignment.
    assigners: Option<Vec<bool>>,
    /// Whether a ground compound stays ground.
    is_stable: bool,
}

/// What is known of a clause's variables at one point.
#[derive(Clone, Default)]
pub struct Facts {
    levels: BTreeMap<Var, Level>,
    is_stable: bool,
}

impl Facts {
    pub fn level(&self, term: &Term) -> Level {
        match term {
            Term::Var(var) => self.levels.get(var).copied().unwrap_or(Level::Any),
            Term::Compound(_, args)
                if self.is_stable && args.iter().all(|arg| self.level(arg) >= Level::Ground) =>
            {
                Level::Ground
            }
            Term::Compound(..) => Level::Bound,
            _ => Level::Atomic,
        }
    }

    pub fn learn(&mut self, term: &Term, level: Level) {
        match term {
            Term::Var(var) if level > self.level(term) => _ = self.levels.insert(*var, level),
            Term::Compound(_, args) if level >= Level::Ground => {
                args.iter().for_each(|arg| self.learn(arg, Level::Ground))
            }
            _ => {}
        }
    }

    /// `term` is ground for now.
    fn found_ground(&mut self, term: &Term) {
        let level = if self.is_stable { Level::Ground } else { Level::Bound };
        term.occurrences().into_iter().for_each(|var| self.learn(&Term::Var(var), level));
    }

    /// Takes in that `goal` has succeeded. Gives `false` if it cannot.
    pub fn after(&mut self, goal: &Goal, analysis: &Analysis) -> bool {
        if analysis.assigners.as_ref().is_some_and(|assigners| may_assign(goal, assigners)) {
            // A variable that lives in the argument that is replaced changes with it.
            self.levels.clear();
        }
        match (goal.op, &*goal.args) {
            (Op::Fail, _) => return false,
            (Op::Call(callee) | Op::Apply(callee), args) => {
                let Some(levels) = &analysis.exits[callee] else { return false };
                args.iter().zip(levels).for_each(|(arg, level)| self.learn(arg, *level));
            }
            (Op::Unify | Op::Store | Op::Order(Orders::EQUAL), [left, right]) => {
                for (left, right) in equations(left, right).into_iter().flatten() {
                    self.learn(&left, self.level(&right));
                    self.learn(&right, self.level(&left));
                }
            }
            (Op::Is, [result, expression]) => {
                self.learn(result, Level::Atomic);
                self.found_ground(expression);
            }
            (Op::Compare(_), args) => args.iter().for_each(|arg| self.found_ground(arg)),
            (Op::Type(TypeTest::Var), _) => {}
            (Op::Type(TypeTest::Nonvar | TypeTest::Compound | TypeTest::Callable), [term]) => {
                self.learn(term, Level::Bound)
            }
            (Op::Type(_) | Op::OrderAtom | Op::Mark, [term, ..]) => self.learn(term, Level::Atomic),
            (Op::Functor, [term, name, arity]) => {
                [(term, Level::Bound), (name, Level::Atomic), (arity, Level::Atomic)]
                    .into_iter()
                    .for_each(|(it, level)| self.learn(it, level));
            }
            (Op::Arg, [position, term, argument]) => {
                let inner = if self.level(term) >= Level::Ground { Level::Ground } else { Level::Any };
                [(position, Level::Atomic), (term, Level::Bound), (argument, inner)]
                    .into_iter()
                    .for_each(|(it, level)| self.learn(it, level));
            }
            (Op::Builtin(builtin), args) => {
                for (arg, leaves) in args.iter().zip(leaves(builtin)) {
                    match leaves {
                        Leaves::Anything | Leaves::Count => {}
                        Leaves::Ground => self.found_ground(arg),
                        Leaves::Selection if self.level(&args[0]) >= Level::Ground => self.found_ground(arg),
                        Leaves::Bound | Leaves::Selection => self.learn(arg, Level::Bound),
                        Leaves::Atomic | Leaves::Integer => self.learn(arg, Level::Atomic),
                    }
                }
            }
            _ => {}
        }
        true
    }
}

impl Analysis {
    /// What is known of a procedure's arguments when it is called.
    pub fn entry(&self, procedure: usize, arity: usize) -> Vec<Level> {
        self.calls[procedure].clone().unwrap_or_else(|| vec![Level::Any; arity])
    }

    /// `entry`, for the calls that get as far as the clause at `position`.
    pub fn before_head(&self, procedure: usize, position: usize, arity: usize) -> Vec<Level> {
        let mut levels = self.entry(procedure, arity);
        for &(_, argument) in self.variable_cases[procedure].iter().filter(|(taker, _)| *taker < position) {
            levels[argument] = levels[argument].max(Level::Bound);
        }
        levels
    }

    /// What is known once the head of the clause at `position` has matched.
    pub fn after_head(&self, procedure: usize, position: usize, clause: &Clause) -> Facts {
        let mut facts = self.no_facts();
        let levels = self.before_head(procedure, position, clause.head.len());
        clause.head.iter().zip(levels).for_each(|(term, level)| facts.learn(term, level));
        facts
    }

    /// Whether a procedure may change a term in place, in a program that names a way to.
    pub fn may_assign(&self, procedure: usize) -> bool {
        self.assigners.as_ref().is_some_and(|assigners| assigners[procedure])
    }

    pub fn no_facts(&self) -> Facts {
        Facts { levels: BTreeMap::new(), is_stable: self.is_stable }
    }
}

/// Weakens `known` to cover `found` too, and tells whether that changed it.
pub fn widen<T: Copy + PartialEq>(
    known: &mut Option<Vec<T>>,
    found: impl Iterator<Item = T>,
    join: fn(T, T) -> T,
) -> bool {
    let joined = match known {
        Some(old) => old.iter().zip(found).map(|(old, new)| join(*old, new)).collect(),
        None => found.collect(),
    };
    known.replace(joined) != *known
}

fn may_assign(goal: &Goal, assigners: &[bool]) -> bool {
    goal.op.callee().map_or_else(|| may_itself_assign(goal), |callee| assigners[callee])
}

fn may_itself_assign(goal: &Goal) -> bool {
    match goal.op {
        Op::Builtin(builtin) => ASSIGNMENTS.contains(&builtin.name) || !builtin.meta.is_empty(),
        op => matches!(op, Op::Link(..)),
    }
}

fn assigners(procedures: &[Procedure]) -> Vec<bool> {
    leading_to(procedures, |group| group.iter().flat_map(|&it| procedures[it].goals()).any(may_itself_assign))
}

/// The clauses like `p(X, Y) :- var(X), !`, each with the argument that it tests.
fn variable_cases(procedure: &Procedure) -> Vec<(usize, usize)> {
    let tested = |clause: &Clause| {
        let inputs = procedure.inputs(&clause.head);
        let is_plain = |term: &&Term| term.as_var().is_some_and(|it| Term::count(it, inputs.clone()) == 1);
        let [mark, test, cut, ..] = &*clause.body else { return None };
        let is_case = [mark.op, test.op, cut.op] == [Op::Mark, Op::Type(TypeTest::Var), Op::Cut];
        let mut arguments = clause.head.iter().zip(&procedure.modes);
        (is_case && inputs.iter().all(is_plain))
            .then(|| arguments.position(|(term, mode)| *mode == Mode::In && *term == test.args[0]))?
    };
    procedure.clauses.iter().enumerate().filter_map(|(at, clause)| Some((at, tested(clause)?))).collect()
}

pub fn infer(program: &Program) -> Analysis {
    let (procedures, is_stable) = (&program.procedures, !program.assigns);
    let count = procedures.len();
    let mut analysis = Analysis {
        calls: vec![None; count],
        exits: vec![None; count],
        variable_cases: vec![Vec::new(); count],
        assigners: program.assigns.then(|| assigners(procedures)),
        is_stable,
    };
    if !program.optimisations.has(Optimisation::Analysis) {
        let nothing: Vec<_> = procedures.iter().map(|it| Some(vec![Level::Any; it.modes.len()])).collect();
        return Analysis { calls: nothing.clone(), exits: nothing, is_stable: false, ..analysis };
    }
    analysis.variable_cases = procedures.iter().map(variable_cases).collect();
    let callers = callers(procedures);
    let mut work: BTreeSet<usize> = program.roots.iter().map(|root| root.procedure).collect();
    work.iter().for_each(|&root| analysis.calls[root] = Some(vec![Level::Any; procedures[root].modes.len()]));
    while let Some(current) = work.pop_last() {
        for (position, clause) in procedures[current].clauses.iter().enumerate() {
            let mut facts = analysis.after_head(current, position, clause);
            let succeeds = clause.body.iter().all(|goal| {
                if let Op::Call(callee) = goal.op
                    && widen(
                        &mut analysis.calls[callee],
                        goal.args.iter().map(|arg| facts.level(arg)),
                        Level::min,
                    )
                {
                    work.insert(callee);
                }

                facts.after(goal, &analysis)
            });
            // A destination is as good as the term in it, whose holes the last call has now filled.
            let built = clause.body.iter().filter(|goal| matches!(goal.op, Op::Store | Op::Unify));
            built.rev().for_each(|goal| _ = facts.after(goal, &analysis));
            let entry = analysis.entry(current, clause.head.len());
            let keeps_entry = !analysis.may_assign(current);
            let exit =
                clause.head.iter().zip(entry).zip(&procedures[current].modes).map(|((term, entry), mode)| {
                    match mode {
                        Mode::In if keeps_entry => facts.level(term).max(entry),
                        _ => facts.level(term),
                    }
                });
            if succeeds && widen(&mut analysis.exits[current], exit, Level::min) {
                work.extend(callers[current].iter().filter(|&&caller| analysis.calls[caller].is_some()));
            }
        }
    }
    analysis
}
