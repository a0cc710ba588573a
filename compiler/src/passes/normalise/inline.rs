//! Replaces a call of a small one-clause procedure with its body.
//!
//! Before: `p(X) :- q(f(X)), r.  q(f(Y)) :- Y > 0.`
//! After:  `p(X) :- X > 0, r.`

use std::collections::BTreeSet;

use crate::ir::Name;
use crate::ir::graph::components;
use crate::ir::{Clause, Goal, Op, Program, Substitution, Symbols, Term, Var};

const MOST_SIZE: usize = 48;
/// A clause grows no further once it has this many variables.
const MOST_VARIABLES: usize = 60;

pub fn inline(program: &mut Program, symbols: &mut Symbols) {
    let mut small: Vec<Option<(Clause, BTreeSet<Name>)>> = vec![None; program.procedures.len()];
    for group in components(&program.procedures) {
        for &member in &group {
            let mut clauses = std::mem::take(&mut program.procedures[member].clauses);
            for clause in &mut clauses {
                let mut variables = Term::vars(clause.terms()).len();
                let mut goals = std::mem::take(&mut clause.body).into_iter();
                while let Some(goal) = goals.next() {
                    let callee = if let Op::Call(callee) = goal.op { small[callee].as_ref() } else { None };
                    let caller = &mut program.procedures[member];
                    let Some((callee, merged)) =
                        callee.filter(|_| variables < MOST_VARIABLES && goal.may_merge(program.redefines))
                    else {
                        clause.body.push(goal);
                        continue;
                    };
                    variables += Term::vars(callee.terms()).len();
                    caller
                        .merged
                        .extend(merged.iter().copied().chain(goal.written.as_ref().map(|it| it.name)));
                    let unfolded = unfold(callee, &goal.args, program, symbols);

                    if unfolded.is_empty() && goals.len() == 0 {
                        clause.body.push(Goal::placeholder(symbols));
                    }
                    clause.body.extend(unfolded);
                }
                Goal::drop_unreachable(&mut clause.body);
            }
            program.procedures[member].clauses = clauses;
        }
        if let [only] = *group
            && let procedure = &program.procedures[only]
            && let [clause] = &*procedure.clauses
            && clause.size() <= MOST_SIZE
            && clause.body.iter().all(|goal| goal.op != Op::Mark && goal.op != Op::Call(only))
        {
            small[only] = Some((clause.clone(), procedure.merged.clone()));
        }
    }
}

fn unfold(callee: &Clause, args: &[Term], program: &Program, symbols: &mut Symbols) -> Vec<Goal> {
    let (mut renaming, mut head) = (Substitution::new(), Vec::new());
    // Where changes last, the compounds among `args` are not moved to where the callee uses them.
    let is_passed_on = |var: Var| {
        let passes = |goal: &Goal| goal.op.is_call() && goal.args.contains(&Term::Var(var));
        !program.keeps_changes && Term::count(var, callee.terms()) == 2 && callee.body.iter().any(passes)
    };
    for (parameter, arg) in callee.head.iter().zip(args) {
        match parameter.as_var().filter(|var| !renaming.contains_key(var)) {
            // Only a variable or a small number can go wherever the parameter does, as in arithmetic.
            Some(var) if arg.as_var().is_some() || arg.as_int().is_some() || is_passed_on(var) => {
                _ = renaming.insert(var, arg.clone())
            }
            _ => head.push((symbols.rename(parameter, &mut renaming), arg.clone())),
        }
    }
    let body = callee.body.iter().map(|goal| goal.map(|arg| symbols.rename(arg, &mut renaming)));
    Goal::unifying(head).into_iter().chain(body).flat_map(|goal| goal.simplified(program.has_hooks)).collect()
}
