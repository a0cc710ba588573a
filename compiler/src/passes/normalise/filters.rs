//! Moves the tests that follow a search into it. A candidate that fails them is then passed over by
//! a jump, with no choice point and no return.
//!
//! Before: `p(L, N, X) :- in(X, L), X > N.  in(X, [X|_]).  in(X, [_|L]) :- in(X, L).`
//! After:  `p(L, N, X) :- p_in1(X, L, N).  p_in1(X, [X|_], N) :- X > N.  p_in1(X, [_|L], N) :- p_in1(X, L, N).`
//!
//! The tests run just where the search would have returned, so nothing changes its order.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::graph::{component_numbers, visit_reachable};
use crate::ir::{Clause, Goal, Key, Mode, Op, Procedure, Program, Substitution, Symbols, Term, Var};

const MOST_ARGUMENTS: usize = 10;
/// The size of the copies for one call.
const MOST_SIZE: usize = 500;
/// The size of all the copies, in a small program and in a large one.
const BUDGETS: [usize; 2] = [2000, 300];

/// A procedure, and for each variable of the filter the argument that has it. The rest follow as further arguments.
type Placed = (usize, Vec<Option<usize>>);

/// The copies for one call, which are kept only if they are all small enough.
struct Mover<'a> {
    procedures: &'a [Procedure],
    symbols: &'a mut Symbols,
    tests: &'a [Goal],
    /// The variables that the tests share with the rest of their clause.
    shared: Vec<Var>,
    searches: BTreeSet<usize>,
    /// They will follow `procedures`.
    copies: Vec<Placed>,
}

pub fn move_into_searches(program: &mut Program, symbols: &mut Symbols) {
    let mut budget = BUDGETS[usize::from(program.is_large)];
    let (groups, redefines) = (component_numbers(&program.procedures), program.redefines);
    visit_reachable(program, |procedures, caller| {
        let Some(group) = groups.get(caller) else { return };
        let mut count = 0;
        for position in 0..procedures[caller].clauses.len() {
            let mut at = 0;
            while let Some(goal) = procedures[caller].clauses[position].body.get(at) {
                // A recursive call must not become the last: see `split::keep_frame`.
                if goal.op.callee().is_some_and(|callee| groups.get(callee) != Some(group))
                    && goal.may_merge(redefines)
                    && let name = goal.written.as_ref().map(|it| it.name)
                    && let Some((clause, copies)) =
                        moved(procedures, &procedures[caller].clauses[position], at, budget, symbols)
                {
                    procedures[caller].merged.extend(name);
                    procedures[caller].clauses[position] = clause;
                    for mut copy in copies {
                        count += 1;
                        budget -= copy.size();
                        adopt(&mut copy, &procedures[caller], count);
                        procedures.push(copy);
                    }
                }
                at += 1;
            }
        }
    });
}

/// Names a copy after the procedure that the tests come from, so that their errors are reported there.
fn adopt(copy: &mut Procedure, caller: &Procedure, number: usize) {
    // The tests may have come from a callee.
    copy.merged.extend(&caller.merged);
    let (name, _) = std::mem::replace(&mut copy.source, caller.source.clone());
    let name = if name.starts_with(char::is_alphabetic) { &name } else { "search" };
    copy.role = format!("{}{}{name}{number}", caller.role, if caller.role.is_empty() { "" } else { "_" });
}

/// The goals at the start of `goals` that can come before a choice point, up to the last that is a test.
fn leading_tests(goals: &[Goal]) -> &[Goal] {
    let pure = goals.iter().take_while(|goal| goal.op.is_pure() && goal.op != Op::Fail).count();
    let is_test = |goal: &Goal| matches!(goal.op, Op::Compare(_) | Op::Order(_) | Op::Type(_) | Op::Differ);
    &goals[..goals[..pure].iter().rposition(is_test).map_or(0, |last| last + 1)]
}

fn last_call(clause: &Clause) -> Option<(usize, &[Term])> {
    clause.body.last().and_then(|goal| Some((goal.op.callee()?, &*goal.args)))
}

/// Whether some clause returns at once and leaves another to try, given which arguments are unbound.
fn offers_candidates(procedure: &Procedure, unbound: &[bool]) -> bool {
    let overlap = |this: &Clause, that: &Clause| {
        this.head.iter().zip(&that.head).zip(unbound).all(|((this, that), is_unbound)| {
            *is_unbound || Key::of(this).zip(Key::of(that)).is_none_or(|(this, that)| this == that)
        })
    };
    procedure.clauses.iter().enumerate().any(|(position, clause)| {
        clause.body.iter().all(|goal| goal.op.is_pure() && goal.op != Op::Fail)
            && procedure.clauses[position + 1..].iter().any(|later| overlap(clause, later))
    })
}

/// The procedures that lead by last calls from `first` to one that offers candidates.
fn searches(procedures: &[Procedure], first: usize, unbound: Vec<bool>) -> BTreeSet<usize> {
    let (mut reached, mut waiting, mut size) = (BTreeMap::new(), vec![(first, unbound)], 0);
    while let Some((number, unbound)) = waiting.pop() {
        if reached.contains_key(&number) {
            continue;
        }
        size += procedures[number].size();
        if size > MOST_SIZE {
            return BTreeSet::new();
        }
        for clause in &procedures[number].clauses {
            let is_unbound = |arg: &Term| {
                arg.as_var().is_some()
                    && clause.head.iter().zip(&unbound).any(|(term, it)| *it && term == arg)
            };
            waiting.extend(
                last_call(clause).map(|(callee, args)| (callee, args.iter().map(is_unbound).collect())),
            );
        }
        reached.insert(number, offers_candidates(&procedures[number], &unbound));
    }
    let mut found: BTreeSet<usize> =
        reached.iter().filter(|(_, offers)| **offers).map(|(it, _)| *it).collect();
    while let Some(&caller) = reached.keys().find(|it| {
        let mut calls = procedures[**it].clauses.iter().filter_map(last_call);
        !found.contains(it) && calls.any(|(callee, _)| found.contains(&callee))
    }) {
        found.insert(caller);
    }
    found
}

/// The clause with the tests after its call at `at` moved into new procedures, and those.
fn moved(
    procedures: &[Procedure],
    clause: &Clause,
    at: usize,
    budget: usize,
    symbols: &mut Symbols,
) -> Option<(Clause, Vec<Procedure>)> {
    let (call, tests) = (&clause.body[at], leading_tests(&clause.body[at + 1..]));
    let (before, after) = (&clause.body[..at], &clause.body[at + 1 + tests.len()..]);
    let tested = Goal::vars(tests);
    if tested.is_disjoint(&Term::vars(&call.args)) {
        return None;
    }
    let (given, used) = (Term::vars(&clause.head), Goal::vars(before));
    // A guess: an argument that is tested only after the call has no value before it.
    let is_unbound = |var: Var| !used.contains(&var) && (!given.contains(&var) || tested.contains(&var));
    let unbound = call.args.iter().map(|arg| arg.as_var().is_some_and(is_unbound)).collect();
    let searches = Some(searches(procedures, call.op.callee()?, unbound)).filter(|it| !it.is_empty())?;
    let outside = &given | &Goal::vars(before.iter().chain([call]).chain(after));
    let shared: Vec<Var> = tested.intersection(&outside).copied().collect();
    let values: Vec<Term> = shared.iter().copied().map(Term::Var).collect();

    let mut mover = Mover { procedures, symbols, tests, shared, searches, copies: Vec::new() };
    let call = mover.call(call.op.callee()?, &call.args, &values)?;
    let (mut copies, mut room) = (Vec::new(), budget.min(MOST_SIZE));
    while let Some(placed) = mover.copies.get(copies.len()).cloned() {
        let copy = mover.copy(&placed)?;
        room = room.checked_sub(copy.size())?;
        copies.push(copy);
    }
    Some((Clause { body: [before, &[call], after].concat(), ..clause.clone() }, copies))
}

impl Mover<'_> {
    /// The call of a search's copy, given the terms that the shared variables stand for.
    fn call(&mut self, callee: usize, args: &[Term], values: &[Term]) -> Option<Goal> {
        let places: Vec<Option<usize>> =
            values.iter().map(|value| args.iter().position(|arg| arg == value)).collect();
        let further = values.iter().zip(&places).filter(|(_, place)| place.is_none()).map(|(value, _)| value);
        let args: Vec<Term> = args.iter().chain(further).cloned().collect();
        let placed = (callee, places);
        let number = self.copies.iter().position(|it| *it == placed).unwrap_or_else(|| {
            self.copies.push(placed);
            self.copies.len() - 1
        });
        (args.len() <= MOST_ARGUMENTS).then(|| Goal::new(Op::Call(self.procedures.len() + number), args))
    }

    fn copy(&mut self, (original, places): &Placed) -> Option<Procedure> {
        let original = &self.procedures[*original];
        let clauses = original.clauses.iter().map(|clause| self.clause(clause, places));
        let arity = original.modes.len() + places.iter().filter(|place| place.is_none()).count();
        let mut copy = original.with(vec![Mode::In; arity], clauses.collect::<Option<_>>()?);
        // Its last calls may now go to copies.
        copy.merged
            .extend(original.clauses.iter().filter_map(|it| Some(it.body.last()?.written.as_ref()?.name)));
        Some(copy)
    }

    fn clause(&mut self, original: &Clause, places: &[Option<usize>]) -> Option<Clause> {
        let mut clause = Clause { place: None, ..original.clone() };
        let mut values = Vec::new();
        for (var, place) in self.shared.iter().zip(places) {
            if place.is_none() {
                clause.head.push(Term::Var(self.symbols.twin(*var)));
            }
            values.push(clause.head[place.unwrap_or(clause.head.len() - 1)].clone());
        }
        if values.iter().any(Term::is_compound) {
            // It would be built twice.
            return None;
        } else if let Some((callee, args)) = last_call(original).filter(|(it, _)| self.searches.contains(it))
        {
            *clause.body.last_mut()? = self.call(callee, args, &values)?;
        } else if clause.body.last().is_none_or(|goal| goal.op != Op::Fail) {
            clause.body.extend(self.tests_of(values));
        }
        Some(clause)
    }

    fn tests_of(&mut self, values: Vec<Term>) -> Vec<Goal> {
        let (mut renaming, mut goals) = (Substitution::new(), Vec::new());
        for (var, value) in self.shared.iter().zip(values) {
            if value.as_var().is_some() || value.as_int().is_some() {
                renaming.insert(*var, value);
            } else {
                // Arithmetic takes only what it was compiled for.
                goals.push(Goal::new(
                    Op::Unify,
                    [self.symbols.rename(&Term::Var(*var), &mut renaming), value],
                ));
            }
        }
        let renamed = |test: &Goal| {
            Goal::new(test.op, test.args.iter().map(|arg| self.symbols.rename(arg, &mut renaming)))
        };
        goals.extend(self.tests.iter().map(renamed));
        goals
    }
}
