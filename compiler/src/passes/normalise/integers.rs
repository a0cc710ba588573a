//! Turns the comparisons of `library(clpfd)` into plain arithmetic wherever their operands are integers.
//!
//! Before: `down(N) :- N #> 0, M #= N - 1, down(M).`
//! After:  `down(N) :- ( integer(N) -> N > 0, M is N - 1, down_int1(M) ; N #> 0, M #= N - 1, down(M) ).`
//!         `down_int1(N) :- N > 0, M is N - 1, down_int1(M).`
//!
//! A procedure gets a variant for each pattern of integers and fresh variables that it is called with. An operand
//! of which nothing is known is tested, and the rest of its clause is compiled for both outcomes.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::integer_goals::{Knowledge, Known, Relation, plain_arithmetic};
use crate::ir::graph::callers;
use crate::ir::{Clause, Goal, Mode, Op, Procedure, Program, Substitution, Symbols, Term, Vars};

const MOST_VARIANTS: usize = 5;
/// Each test copies the rest of its clause.
const MOST_TESTS: usize = 3;
const MOST_ARGUMENTS: usize = 24;
const MOST_ROUNDS: usize = 64;

type Variant = (usize, Vec<Known>);

pub fn specialise(program: &mut Program, symbols: &mut Symbols) {
    let relations: Vec<_> = program.procedures.iter().map(|it| Relation::of_procedure(it, symbols)).collect();
    if program.redefines || relations.iter().all(Option::is_none) {
        return;
    }
    let used = used_arguments(&program.procedures, &relations);
    let mut exits = BTreeMap::new();
    // Every argument is first taken to end as an integer. A round that finds no such guess wrong is the last.
    for _ in 0..MOST_ROUNDS {
        let mut round = Round {
            program,
            symbols,
            relations: &relations,
            used: &used,
            exits: &mut exits,
            procedures: program.procedures.clone(),
            made: BTreeMap::new(),
            waiting: VecDeque::new(),
            tests: BTreeSet::new(),
            current: 0,
            is_settled: true,
        };
        round.run();
        if round.is_settled {
            program.procedures = round.procedures;
            return;
        }
    }
}

/// For each procedure that leads to a comparison, which of its arguments do.
fn used_arguments(procedures: &[Procedure], relations: &[Option<Relation>]) -> Vec<Option<Vec<bool>>> {
    let mut used: Vec<_> = relations.iter().map(|it| it.map(|_| vec![true; 2])).collect();
    let callers = callers(procedures);
    let wrappers = (0..procedures.len()).filter(|&number| used[number].is_some());
    let mut work: BTreeSet<usize> = wrappers.flat_map(|number| &callers[number]).copied().collect();
    while let Some(current) = work.pop_last() {
        let mut found = vec![false; procedures[current].modes.len()];
        for clause in &procedures[current].clauses {
            let mut wanted = Vars::new();
            for goal in clause.body.iter().rev() {
                let is_wanted = |arg: &Term| arg.as_var().is_some_and(|var| wanted.contains(&var));
                let feeds = matches!(goal.op, Op::Is | Op::Unify) && goal.args.iter().any(is_wanted);
                let its = goal.op.callee().and_then(|callee| used[callee].as_ref());
                let args =
                    goal.args.iter().enumerate().filter(|&(at, _)| feeds || its.is_some_and(|its| its[at]));
                wanted.extend(Term::vars(args.map(|(_, arg)| arg)));
            }
            for (is_used, term) in found.iter_mut().zip(&clause.head) {
                *is_used |= term.as_var().is_some_and(|var| wanted.contains(&var));
            }
        }
        if used[current].replace(found) != used[current] {
            work.extend(&callers[current]);
        }
    }
    used
}

struct Round<'a> {
    program: &'a Program,
    symbols: &'a mut Symbols,
    relations: &'a [Option<Relation>],
    used: &'a [Option<Vec<bool>>],
    /// Which arguments are integers when a variant succeeds.
    exits: &'a mut BTreeMap<Variant, Vec<bool>>,
    procedures: Vec<Procedure>,
    made: BTreeMap<Variant, usize>,
    waiting: VecDeque<Variant>,
    /// The procedures that `test` has made.
    tests: BTreeSet<usize>,
    /// The variant being made.
    current: usize,
    is_settled: bool,
}

impl Round<'_> {
    fn run(&mut self) {
        let program = self.program;
        for root in program.roots.iter().filter(|root| self.used[root.procedure].is_some()) {
            self.variant(
                root.procedure,
                vec![Known::Nothing; program.procedures[root.procedure].modes.len()],
            );
        }
        while let Some(variant) = self.waiting.pop_front() {
            self.current = self.made[&variant];
            let goals = program.procedures[variant.0].clauses.iter().flat_map(|clause| &clause.body);
            let comparisons =
                goals.filter(|goal| goal.op.callee().is_some_and(|it| self.relations[it].is_some()));
            let names: Vec<_> = comparisons.filter_map(|goal| Some(goal.written.as_ref()?.name)).collect();
            self.procedures[self.current].merged.extend(names);
            let (mut clauses, mut exit) = (Vec::new(), vec![true; variant.1.len()]);
            for clause in &program.procedures[variant.0].clauses {
                let mut knowledge = Knowledge::after_head(&clause.head, &variant.1);
                let body = self.body(&clause.body, &mut knowledge, MOST_TESTS);
                if body.last().is_none_or(|goal| goal.op != Op::Fail) {
                    exit.iter_mut()
                        .zip(&clause.head)
                        .for_each(|(it, term)| *it &= knowledge.is_integer(term));
                }
                clauses.push(self.renamed(Clause { body, ..clause.clone() }));
            }
            if let Some(both) = clauses.last().and_then(|last| self.as_two_clauses(last)) {
                clauses.pop();
                clauses.extend(both);
            }
            self.procedures[self.current].clauses = clauses;
            for (guess, is_integer) in self.exits.entry(variant).or_default().iter_mut().zip(exit) {
                self.is_settled &= is_integer || !*guess;
                *guess &= is_integer;
            }
        }
    }

    /// A procedure's last clause can make its test itself, if nothing before that has effects. A loop then stays
    /// within one procedure.
    fn as_two_clauses(&mut self, clause: &Clause) -> Option<Vec<Clause>> {
        let (call, before) = clause.body.split_last()?;
        let branch = call.op.callee().filter(|callee| self.tests.contains(callee))?;
        (!self.program.has_hooks && before.iter().all(|goal| goal.op.is_pure())).then_some(())?;
        let own_mark = before.first().filter(|goal| goal.op == Op::Mark).map(|goal| &goal.args[0]);
        let mut both = Vec::new();
        for outcome in self.procedures[branch].clauses.clone() {
            let (mark, rest) = outcome.body.split_at(usize::from(outcome.body[0].op == Op::Mark));
            let marks = mark.iter().map(|goal| &goal.args[0]).zip(own_mark);
            let pairs = outcome.head.iter().zip(&call.args).chain(marks);
            let same: Substitution =
                pairs.filter_map(|(its, own)| Some((its.as_var()?, own.clone()))).collect();
            let start = mark.iter().filter(|_| own_mark.is_none()).chain(before).cloned();
            let body = start.chain(rest.iter().map(|goal| goal.substitute(&same))).collect();
            both.push(self.renamed(Clause { body, ..clause.clone() }));
        }
        Some(both)
    }

    /// No two clauses of a program share a variable.
    fn renamed(&mut self, clause: Clause) -> Clause {
        let mut renaming = Substitution::new();
        for var in Term::vars(clause.terms()) {
            self.symbols.rename(&Term::Var(var), &mut renaming);
        }
        Clause {
            head: clause.head.iter().map(|term| term.substitute(&renaming)).collect(),
            body: clause.body.iter().map(|goal| goal.substitute(&renaming)).collect(),
            place: clause.place,
        }
    }

    fn add(&mut self, like: usize, kind: &str, arity: usize, is_branch: bool) -> usize {
        let Procedure { source, module, role, merged, .. } = &self.procedures[like];
        let number =
            self.procedures[self.program.procedures.len()..].iter().filter(|it| it.source == *source).count();
        let role = format!("{role}{}{kind}{}", if role.is_empty() { "" } else { "_" }, number + 1);
        let modes = vec![Mode::In; arity];
        self.procedures.push(Procedure {
            source: source.clone(),
            module: *module,
            merged: merged.clone(),
            role,
            modes,
            clauses: Vec::new(),
            is_branch,
        });
        self.procedures.len() - 1
    }

    /// The procedure for a call, and which of its arguments end as integers. The variant that knows nothing takes
    /// the place of the original.
    fn variant(&mut self, original: usize, pattern: Vec<Known>) -> (usize, Vec<bool>) {
        let (arity, mut key) = (pattern.len(), (original, pattern));
        let count = self.made.range((original, Vec::new())..(original + 1, Vec::new())).count();
        if count >= MOST_VARIANTS && !self.made.contains_key(&key) {
            key.1.fill(Known::Nothing);
        }
        if !self.made.contains_key(&key) {
            let is_general = key.1.iter().all(|known| *known == Known::Nothing);
            let is_branch = self.procedures[original].is_branch;
            let number = if is_general { original } else { self.add(original, "int", arity, is_branch) };
            self.made.insert(key.clone(), number);
            self.waiting.push_back(key.clone());
        }
        (self.made[&key], self.exits.entry(key).or_insert_with(|| vec![true; arity]).clone())
    }

    /// Leaves in `knowledge` what holds after the goals.
    fn body(&mut self, goals: &[Goal], knowledge: &mut Knowledge, tests_left: usize) -> Vec<Goal> {
        let mut body = Vec::new();
        for (at, goal) in goals.iter().enumerate() {
            let (mut goal, mut exit) = (goal.clone(), Vec::new());
            if let Op::Call(callee) = goal.op {
                if let Some(relation) = self.relations[callee] {
                    match plain_arithmetic(relation, &goal.args, knowledge, self.symbols) {
                        Some((tests, plain)) if tests.is_empty() => {
                            plain.iter().for_each(|goal| knowledge.after(goal, self.symbols));
                            body.extend(plain);
                            continue;
                        }
                        Some((tests, plain)) if tests_left > 0 => {
                            if let Some(call) =
                                self.test(tests, plain, &goals[at..], knowledge, tests_left - 1)
                            {
                                body.push(call);
                                break;
                            }
                        }
                        _ => {}
                    }
                } else if let Some(used) = &self.used[callee] {
                    let known = |(arg, is_used): (&Term, &bool)| match is_used {
                        true => knowledge.of_argument(arg, &goal.args),
                        false => Known::Nothing,
                    };
                    let number;
                    (number, exit) = self.variant(callee, goal.args.iter().zip(used).map(known).collect());
                    goal.op = Op::Call(number);
                }
            }
            knowledge.after(&goal, self.symbols);
            goal.args.iter().zip(exit).filter(|(_, it)| *it).for_each(|(arg, _)| knowledge.learn(arg));
            if self.program.assigns && !goal.op.is_pure() && goal.op != Op::Cut {
                // A variable that lives in an argument that is replaced changes with it.
                knowledge.forget();
            }
            body.push(goal);
        }
        body
    }

    /// The call of `( Tests -> Plain, Rest ; Comparison, Rest )`, for `goals` that start with the comparison.
    fn test(
        &mut self,
        tests: Vec<Goal>,
        plain: Vec<Goal>,
        goals: &[Goal],
        knowledge: &mut Knowledge,
        tests_left: usize,
    ) -> Option<Goal> {
        let args: Vec<Term> =
            Goal::vars(goals).into_iter().filter(|&var| knowledge.is_met(var)).map(Term::Var).collect();
        if args.len() > MOST_ARGUMENTS {
            return None;
        }
        let (mut passed, mark) = (knowledge.clone(), Term::Var(self.symbols.new_var("Mark")));
        tests.iter().chain(&plain).for_each(|goal| passed.after(goal, self.symbols));
        let (start, commit) = (Goal::new(Op::Mark, [mark.clone()]), Goal::new(Op::Cut, [mark]));
        let fast = [vec![start], tests, vec![commit], plain, self.body(&goals[1..], &mut passed, tests_left)]
            .concat();
        let general = self.body(goals, knowledge, 0);
        knowledge.keep_common(&passed);
        let branch = self.add(self.current, "fd", args.len(), true);
        let clauses =
            [fast, general].map(|body| self.renamed(Clause { head: args.clone(), body, place: None }));
        self.procedures[branch].clauses = clauses.into();
        self.tests.insert(branch);
        Some(Goal::new(Op::Call(branch), args))
    }
}
