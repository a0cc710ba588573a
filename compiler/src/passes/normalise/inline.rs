//! Replaces a call of a small one-clause procedure with its body.
//!
//! Before: `p(X) :- q(f(X)), r.  q(f(Y)) :- Y > 0.`
//! After:  `p(X) :- X > 0, r.`

use crate::ir::graph::components;
use crate::ir::{Clause, Goal, Op, Program, Substitution, Symbols, Term, Var, equations};

const MOST_SIZE: usize = 48;
/// A clause grows no further once it has this many variables.
const MOST_VARIABLES: usize = 60;

pub fn inline(program: &mut Program, symbols: &mut Symbols) {
    let mut small: Vec<Option<Clause>> = vec![None; program.procedures.len()];
    for group in components(&program.procedures) {
        for &member in &group {
            for clause in &mut program.procedures[member].clauses {
                let mut variables = Term::vars(clause.terms()).len();
                let mut goals = std::mem::take(&mut clause.body).into_iter();
                while let Some(goal) = goals.next() {
                    let callee = if let Op::Call(callee) = goal.op { small[callee].as_ref() } else { None };
                    let Some(callee) = callee.filter(|_| variables < MOST_VARIABLES) else {
                        clause.body.push(goal);
                        continue;
                    };
                    variables += Term::vars(callee.terms()).len();
                    let unfolded = unfold(callee, &goal.args, program.keeps_changes, symbols);
                    // The call before it is not to become a last call: see `split::keep_frame`.
                    if unfolded.is_empty() && goals.len() == 0 {
                        clause.body.push(Goal::new(Op::Unify, [Term::Var(symbols.new_var("")), Term::NIL]));
                    }
                    clause.body.extend(unfolded);
                }
                Goal::drop_unreachable(&mut clause.body);
            }
        }
        if let [only] = *group
            && let procedure = &program.procedures[only]
            && let [clause] = &*procedure.clauses
            && clause.size() <= MOST_SIZE
            && clause.body.iter().all(|goal| goal.op != Op::Mark && goal.op != Op::Call(only))
        {
            small[only] = Some(clause.clone());
        }
    }
}

/// With `builds_first`, the compounds among `args` are not moved to where the callee uses them.
fn unfold(callee: &Clause, args: &[Term], builds_first: bool, symbols: &mut Symbols) -> Vec<Goal> {
    let (mut renaming, mut goals) = (Substitution::new(), Vec::new());
    let is_passed_on = |var: Var| {
        let passes = |goal: &Goal| goal.op.is_call() && goal.args.contains(&Term::Var(var));
        !builds_first && Term::count(var, callee.terms()) == 2 && callee.body.iter().any(passes)
    };
    for (parameter, arg) in callee.head.iter().zip(args) {
        match parameter.as_var().filter(|var| !renaming.contains_key(var)) {
            // Only a variable or a small number can go wherever the parameter does, as in arithmetic.
            Some(var) if arg.as_var().is_some() || arg.as_int().is_some() || is_passed_on(var) => {
                _ = renaming.insert(var, arg.clone())
            }
            _ => goals.push(Goal::new(Op::Unify, [symbols.rename(parameter, &mut renaming), arg.clone()])),
        }
    }
    goals.extend(
        callee
            .body
            .iter()
            .map(|goal| Goal::new(goal.op, goal.args.iter().map(|arg| symbols.rename(arg, &mut renaming)))),
    );
    goals.into_iter().flat_map(simplify).collect()
}

/// A unification as equations that each have a variable on the left. Any other goal stays as it is.
pub(super) fn simplify(goal: Goal) -> Vec<Goal> {
    match (goal.op, &*goal.args) {
        (Op::Unify, [left, right]) => match equations(left, right) {
            Some(all) => all.into_iter().map(|(var, term)| Goal::new(Op::Unify, [var, term])).collect(),
            None => vec![Goal::new(Op::Fail, [])],
        },
        _ => vec![goal],
    }
}
