//! Splits outputs off calls, after the EBC transformation in Neumerkel's "A Transformation Based
//! on the Equality between Terms".
//!
//! A call that passes a fresh variable goes to a variant that returns the value instead (`o`). When
//! a last call's output is part of a term that its clause returns, the term is built first and the
//! call gets the hole as a destination (`d`), so that it stays a last call.
//!
//! Before: `app([X|A], B, [X|C]) :- app(A, B, C).`
//! After:  `app_iio([X|A], B) -> <T> :- T = [X|C], app_iid(A, B, C).`
//!         `app_iid([X|A], B, D) :- store(D, [X|C]), app_iid(A, B, C).`
//!
//! From here on, each `Out` argument of a call is a variable that occurs there for the first time.

use std::collections::BTreeMap;

use hornc_runtime::compiled::MAX_RESULTS;

use crate::ir::graph::{component_numbers, leading_to};
use crate::ir::{
    Clause, Goal, Mode, Op, Orders, Procedure, Program, Root, Substitution, Symbols, Term, TypeTest, Var,
    Vars, equations,
};
use crate::options::Optimisation;

/// Variants of one procedure, beyond which a call makes do with the nearest that there is.
const MOST_VARIANTS: usize = 6;
/// In a large program, the size that the variants of one procedure may come to.
const VARIANTS_SIZE: usize = 300;

/// In a frugal program, the largest procedure that has variants.
const SMALL_LOOP: usize = 30;

struct Splitter<'a> {
    source: &'a [Procedure],
    symbols: &'a mut Symbols,
    groups: Vec<usize>,
    /// For each source procedure, whether it leads to a recursion that may build a term.
    grows: Vec<bool>,
    /// For each source procedure, its variants by their modes.
    known: Vec<BTreeMap<Vec<Mode>, usize>>,
    /// For each variant, its source.
    origins: Vec<usize>,
    variants: Vec<Procedure>,
    splits: bool,
    is_large: bool,
    is_frugal: bool,
    keeps_changes: bool,
    has_hooks: bool,
}

pub fn split(program: &Program, symbols: &mut Symbols) -> Program {
    let source = &program.procedures;
    let (groups, known) = (component_numbers(source), vec![BTreeMap::new(); source.len()]);
    let splits = program.optimisations.has(Optimisation::Outputs);
    let mut splitter = Splitter {
        source,
        symbols,
        groups,
        grows: growing(source),
        known,
        origins: Vec::new(),
        variants: Vec::new(),
        splits,
        is_large: program.is_large,
        is_frugal: program.is_frugal,
        keeps_changes: program.keeps_changes,
        has_hooks: program.has_hooks,
    };
    let general = |root: &Root| Root {
        procedure: splitter.variant(root.procedure, source[root.procedure].modes.clone()),
        ..*root
    };
    let roots = program.roots.iter().map(general).collect();
    let mut next = 0;
    while let Some(&origin) = splitter.origins.get(next) {
        let modes = splitter.variants[next].modes.clone();
        let mut clauses = Vec::new();
        for clause in &source[origin].clauses {
            let clause = splitter.clause(origin, &modes, clause);
            let first = first_effect(&clause, &modes);
            clauses.extend((first != Some(Op::Fail)).then_some(clause));
            if first == Some(Op::Cut) {
                break;
            }
        }
        splitter.variants[next].clauses = clauses;
        next += 1;
    }
    Program { procedures: splitter.variants, roots, ..*program }
}

/// See `Splitter::grows`.
fn growing(procedures: &[Procedure]) -> Vec<bool> {
    let builds = |clause: &Clause| {
        let unified = clause.body.iter().filter(|goal| goal.op == Op::Unify).flat_map(|goal| &goal.args);
        clause.head.iter().chain(unified).any(Term::is_compound)
    };
    leading_to(procedures, |group| {
        let members = || group.iter().map(|&member| &procedures[member]);
        let is_recursive = group.len() > 1 || members().flat_map(Procedure::callees).any(|it| it == group[0]);
        is_recursive && members().flat_map(|it| &it.clauses).any(builds)
    })
}

/// The terms of a head that its caller does not see until the clause hands them over.
fn outputs<'a>(head: &'a [Term], modes: &[Mode], wanted: impl Fn(Mode) -> bool) -> Vec<&'a Term> {
    head.iter().zip(modes).filter(|(_, mode)| wanted(**mode)).map(|(term, _)| term).collect()
}

/// The first goal after its mark, of a clause whose head matches anything. If that fails, the clause
/// can go. If it cuts, those after it can.
fn first_effect(clause: &Clause, modes: &[Mode]) -> Option<Op> {
    let is_open = Term::are_distinct_vars(&outputs(&clause.head, modes, |mode| mode != Mode::Out));
    clause.body.iter().map(|goal| goal.op).find(|op| *op != Op::Mark).filter(|_| is_open)
}

/// The outcome of a test that is decided by a variable's being fresh. Running the test would put
/// the variable on the heap, and it could no longer be an output.
fn outcome(goal: &Goal, seen: &Vars, symbols: &Symbols) -> Option<bool> {
    let is_fresh = |term: &Term| term.as_var().is_some_and(|var| !seen.contains(&var));
    match (goal.op, &*goal.args) {
        (Op::Type(test), [term]) if is_fresh(term) => Some(test == TypeTest::Var),
        (Op::Order(orders @ (Orders::EQUAL | Orders::UNEQUAL)), [left, right])
            if is_fresh(left) || is_fresh(right) =>
        {
            Some((left == right) == (orders == Orders::EQUAL))
        }
        // The checks in `phrase/3`.
        (Op::Builtin(builtin), [Term::Atom(kind), term, _])
            if builtin.name == "$expect" && symbols.text(*kind) == "list_start" =>
        {
            (is_fresh(term) || term.is_list_cell() || *term == Term::NIL).then_some(true)
        }
        _ => None,
    }
}

/// Removes each unification that only names a term: one with a variable that nothing has seen.
/// Decides the tests of such variables.
fn propagate(clause: &Clause, modes: &[Mode], has_hooks: bool, symbols: &Symbols) -> Clause {
    let mut seen = Term::vars(outputs(&clause.head, modes, |mode| mode == Mode::In));
    let (mut head, mut body) = (clause.head.clone(), Vec::new());
    let mut rest: Vec<Goal> = clause.body.iter().rev().cloned().collect();
    // For the equations of one step: how many goals follow them, and those that are kept.
    let mut step: Option<(usize, Vec<(Term, Term)>)> = None;
    loop {
        if let Some((_, kept)) = step.take_if(|(following, _)| rest.len() <= *following) {
            body.extend(Goal::unifying(kept));
        }
        let Some(goal) = rest.pop() else { break };
        if let Some(holds) = outcome(&goal, &seen, symbols) {
            rest.extend((!holds).then(|| Goal::new(Op::Fail, [])));
            continue;
        }
        if let (Op::Unify, [left, right]) = (goal.op, &*goal.args) {
            if left == right || left.as_var().or(right.as_var()).is_none() {
                if has_hooks {
                    step.get_or_insert((rest.len(), Vec::new()));
                }
                let unify = |(var, term)| Goal::new(Op::Unify, [var, term]);
                let all = equations(left, right).map(|all| all.into_iter().rev().map(unify).collect());
                rest.extend(all.unwrap_or_else(|| vec![Goal::new(Op::Fail, [])]));
                continue;
            }
            let names = |var: &Term, term: &Term| {
                let var =
                    var.as_var().filter(|&var| !seen.contains(&var) && Term::count(var, [term]) == 0)?;
                let mut users = rest.iter().filter(|goal| Term::count(var, &goal.args) > 0);
                let is_free = match term {
                    Term::Var(_) => true,
                    // A compound must be built just once, and arithmetic takes only what it was compiled for.
                    Term::Compound(..) => users.count() == 0 && Term::count(var, &head) <= 1,
                    _ => {
                        term.as_int().is_some() || users.all(|goal| goal.op.is_call() || goal.op == Op::Unify)
                    }
                };
                is_free.then(|| Substitution::from([(var, term.clone())]))
            };
            if let Some(substitution) = names(left, right).or_else(|| names(right, left)) {
                head.iter_mut().for_each(|term| *term = term.substitute(&substitution));
                rest.iter_mut().for_each(|goal| *goal = goal.substitute(&substitution));
                continue;
            }
        }
        seen.extend(Term::vars(&goal.args));
        if goal.op == Op::Fail {
            rest.clear();
            step = None;
        }
        match (&mut step, &*goal.args) {
            (Some((_, kept)), [left, right]) => kept.push((left.clone(), right.clone())),
            _ => body.push(goal),
        }
    }
    Clause { head, body, place: clause.place }
}

impl Splitter<'_> {
    /// The variant with these modes, or one that asks less of its caller.
    fn variant(&mut self, origin: usize, modes: Vec<Mode>) -> usize {
        let known = &self.known[origin];
        if let Some(&variant) = known.get(&modes) {
            return variant;
        }
        let general = &self.source[origin].modes;
        let affordable =
            if self.is_large { VARIANTS_SIZE / self.source[origin].size().max(1) } else { MOST_VARIANTS };
        if known.len() >= affordable.clamp(2, MOST_VARIANTS) && modes != *general {
            let serves = |its: &[Mode]| {
                its.iter()
                    .zip(&modes)
                    .all(|pair| matches!(pair, (Mode::In, _) | (_, Mode::Out)) || pair.0 == pair.1)
            };
            let nearest = known
                .iter()
                .filter(|(its, _)| serves(its))
                .max_by_key(|(its, _)| its.iter().filter(|mode| **mode != Mode::In).count());
            return nearest
                .map(|(_, variant)| *variant)
                .unwrap_or_else(|| self.variant(origin, general.clone()));
        }
        self.known[origin].insert(modes.clone(), self.variants.len());
        self.origins.push(origin);
        self.variants.push(self.source[origin].with(modes, Vec::new()));
        self.variants.len() - 1
    }

    /// The call of the variant in which each fresh argument has the mode that `choose` gives it.
    fn call(
        &mut self,
        callee: usize,
        args: &[Term],
        seen: &Vars,
        mut choose: impl FnMut(Var) -> Mode,
    ) -> Goal {
        let mut results = 0;
        let mode = |arg: &Term| match arg
            .as_var()
            .filter(|&var| !seen.contains(&var) && Term::count(var, args) == 1)
            .map(&mut choose)
        {
            Some(Mode::Out) if results == MAX_RESULTS => Mode::Destination,
            Some(mode) => {
                results += usize::from(mode == Mode::Out);
                mode
            }
            None => Mode::In,
        };
        // The results of a call are named by bits.
        let source = &self.source[callee];
        let is_worth_it =
            !self.is_frugal || source.size() <= SMALL_LOOP && source.callees().any(|it| it == callee);
        let modes = if self.splits && is_worth_it && args.len() <= 64 {
            args.iter().map(mode).collect()
        } else {
            vec![Mode::In; args.len()]
        };
        Goal::new(Op::Call(self.variant(callee, modes)), args.iter().cloned())
    }

    fn clause(&mut self, origin: usize, modes: &[Mode], clause: &Clause) -> Clause {
        let Clause { mut head, body: mut goals, place } =
            propagate(clause, modes, self.has_hooks, self.symbols);
        if head == clause.head && clause.body.last().is_some_and(|goal| !goal.op.is_call()) {
            self.keep_frame(origin, &mut goals);
        }
        if self.keeps_changes {
            self.build_outputs_first(&mut head, modes, &mut goals);
        }
        let mut seen = Term::vars(outputs(&head, modes, |mode| mode == Mode::In));
        let mut counts = BTreeMap::<Var, usize>::new();
        let terms = head.iter().chain(goals.iter().flat_map(|goal| &goal.args));
        terms.flat_map(Term::occurrences).for_each(|var| *counts.entry(var).or_default() += 1);
        let last = goals.pop_if(|goal| goal.op.is_call() || goal.op == Op::Fail);
        let mut body = Vec::new();
        for goal in goals {
            body.push(if let Op::Call(callee) = goal.op {
                // A result is kept until it is returned. What nobody wants can be collected while it grows.
                let grows = self.grows[callee];
                let mode = |var| if grows && counts[&var] == 1 { Mode::Destination } else { Mode::Out };
                Goal { written: goal.written.clone(), ..self.call(callee, &goal.args, &seen, mode) }
            } else {
                goal
            });
            seen.extend(Goal::vars(body.last()));
        }
        let last = last.map(|goal| match goal.op {
            Op::Call(callee) => {
                let is_recursive = self.groups[callee] == self.groups[origin];
                Goal {
                    written: goal.written,
                    ..self.last_call(is_recursive, callee, &goal.args, &seen, &head, modes)
                }
            }
            _ => goal,
        });
        let passed = last.as_ref().map_or_else(Vars::new, |goal| match goal.op {
            Op::Call(callee) => Term::vars(self.variants[callee].inputs(&goal.args)),
            _ => Term::vars(&goal.args),
        });
        let returned: Vars = Goal::vars(&last).difference(&passed).copied().collect();
        let (mut builds, original) = (Vec::new(), head.clone());
        for (term, mode) in head.iter_mut().zip(modes) {
            let is_itself =
                term.as_var().is_some_and(|var| !seen.contains(&var) && Term::count(var, &original) == 1);
            let holes = || Term::vars([&*term]).into_iter().filter(|var| !seen.contains(var));
            let (op, name) = match mode {
                Mode::Destination if !is_itself => (Op::Store, "Destination"),
                // The holes then live in the term, and need no cells of their own.
                Mode::Out
                    if term.is_compound()
                        && holes().any(|var| passed.contains(&var))
                        && !holes().any(|var| returned.contains(&var)) =>
                {
                    (Op::Unify, "Result")
                }
                _ => continue,
            };
            let var = Term::Var(self.symbols.new_var(name));
            builds.push(Goal::new(op, [var.clone(), std::mem::replace(term, var)]));
        }
        if last.as_ref().is_none_or(|goal| goal.op != Op::Fail) {
            body.extend(builds);
        }
        body.extend(last);
        Clause { head, body, place }
    }

    /// Has all the answers of a clause share the compounds that it gives, as `nb_setarg/3` would show.
    fn build_outputs_first(&mut self, head: &mut [Term], modes: &[Mode], goals: &mut Vec<Goal>) {
        let Some(first) = goals.iter().position(|goal| goal.op.is_call()) else { return };
        for (term, mode) in head.iter_mut().zip(modes).filter(|(term, _)| term.is_compound()) {
            // A destination is filled before the last call anyway.
            if *mode == Mode::Out || *mode == Mode::Destination && first + 1 < goals.len() {
                let var = Term::Var(self.symbols.new_var("Result"));
                goals.insert(first, Goal::new(Op::Unify, [var.clone(), std::mem::replace(term, var)]));
            }
        }
    }

    /// For a clause whose last goals did nothing, and have gone. A recursive call must not become the
    /// last by that: a runaway recursion would loop for ever, where it should run out of memory.
    fn keep_frame(&self, origin: usize, goals: &mut Vec<Goal>) {
        if let Some(&Goal { op: Op::Call(callee), .. }) = goals.last()
            && self.groups[callee] == self.groups[origin]
        {
            goals.push(Goal::idle());
        }
    }

    /// A last call returns only what its clause returns. In a recursion it returns fewer results than
    /// its clause, or the very same, so a loop pushes no more frames than it has results.
    fn last_call(
        &mut self,
        is_recursive: bool,
        callee: usize,
        args: &[Term],
        seen: &Vars,
        head: &[Term],
        modes: &[Mode],
    ) -> Goal {
        let (results, stored) = (
            outputs(head, modes, |mode| mode == Mode::Out),
            outputs(head, modes, |mode| mode == Mode::Destination),
        );
        let is_returned = |var: Var| match is_recursive {
            _ if Term::count(var, stored.iter().copied()) > 0 => false,
            true => results.contains(&&Term::Var(var)) && Term::count(var, results.iter().copied()) == 1,
            false => Term::count(var, results.iter().copied()) > 0,
        };
        let is_fresh = |var: Var| !seen.contains(&var) && Term::count(var, args) == 1;
        let returned: Vec<&Term> = args
            .iter()
            .filter(|arg| arg.as_var().is_some_and(|var| is_fresh(var) && is_returned(var)))
            .collect();
        let is_shuffled = is_recursive && returned.len() == results.len() && returned != results;
        let demoted = returned.first().filter(|_| is_shuffled).and_then(|term| term.as_var());
        self.call(callee, args, seen, |var| {
            if is_returned(var) && Some(var) != demoted { Mode::Out } else { Mode::Destination }
        })
    }
}
