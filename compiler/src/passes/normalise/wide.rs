//! Marks the arithmetic that is likely to meet integers of 62 to 128 bits, which then stays in compiled code.
//!
//! Before: `Y is (X * 6364136223846793005 + 1) /\ 0xFFFFFFFFFFFFFFFF, D is (Y >> 33) mod 6, M is N - 1`
//! After:  the first two goals are wide, and so is any that computes with `Y` in a caller or a callee.
//!
//! Such integers start from the constants in the text. A wrong guess costs only time.

use std::collections::BTreeSet;

use hornc_runtime::machine::Cell;

use crate::ir::graph::callers;
use crate::ir::{
    Clause, Goal, Op, Program, Symbols, Term, Vars, is_narrow, is_wide_expression, wide_constant,
};

struct Spread<'a> {
    symbols: &'a Symbols,
    /// The procedures and positions of the arguments that may be wide.
    arguments: BTreeSet<(usize, usize)>,
}

/// The primitive for an arithmetic goal, and its expressions. With a big constant, it is a built-in so far.
fn arithmetic(goal: &Goal) -> Option<(Op, &[Term])> {
    let op = if let Op::Builtin(builtin) = goal.op {
        Op::primitive(builtin.name, builtin.arity)?
    } else {
        goal.op
    };
    match op {
        Op::Is => Some((op, &goal.args[1..])),
        Op::Compare(_) => Some((op, &goal.args)),
        _ => None,
    }
}

impl Spread<'_> {
    fn is_wide(&self, term: &Term, vars: &Vars) -> bool {
        let is_big = |value: i128| i64::try_from(value).ok().and_then(Cell::try_int).is_none();
        term.as_var().is_some_and(|var| vars.contains(&var))
            || wide_constant(term, self.symbols).is_some_and(is_big)
    }

    /// Whether the value of an expression may be wide, or with `inside`, any value on the way to it.
    fn has_wide(&self, term: &Term, vars: &Vars, inside: bool) -> bool {
        self.is_wide(term, vars)
            || (inside || !is_narrow(term, self.symbols))
                && term.args().iter().any(|arg| self.has_wide(arg, vars, inside))
    }

    fn expressions<'g>(&self, goal: &'g Goal) -> Option<(Op, &'g [Term])> {
        arithmetic(goal).filter(|(_, all)| all.iter().all(|it| is_wide_expression(it, self.symbols)))
    }

    /// The variables of a clause that may be wide. Notes the arguments that it makes so.
    fn clause(&mut self, program: &Program, procedure: usize, clause: &Clause) -> Vars {
        let mut vars = Vars::new();
        let calls = clause.body.iter().filter_map(|goal| Some((goal.op.callee()?, &goal.args)));
        // A library's procedures serve all kinds of data, and would pass it on to every caller.
        let is_own = |(callee, _): &(usize, _)| {
            program.procedures[*callee].clauses.iter().any(|it| it.place.is_some())
        };
        let calls: Vec<_> = calls.chain([(procedure, &clause.head)]).filter(is_own).collect();
        loop {
            let before = vars.len();
            for (callee, args) in &calls {
                for (position, arg) in args.iter().enumerate() {
                    if self.is_wide(arg, &vars) {
                        self.arguments.insert((*callee, position));
                    } else if self.arguments.contains(&(*callee, position)) {
                        vars.extend(arg.as_var());
                    }
                }
            }
            for goal in &clause.body {
                if goal.op == Op::Unify && goal.args.iter().any(|arg| self.is_wide(arg, &vars)) {
                    vars.extend(goal.args.iter().filter_map(Term::as_var));
                } else if let Some((Op::Is, [expression])) = self.expressions(goal)
                    && self.has_wide(expression, &vars, false)
                {
                    vars.extend(goal.args[0].as_var());
                }
            }
            if vars.len() == before {
                return vars;
            }
        }
    }
}

pub fn mark(program: &mut Program, symbols: &Symbols) {
    let (mut spread, callers) =
        (Spread { symbols, arguments: BTreeSet::new() }, callers(&program.procedures));
    let mut waiting: BTreeSet<usize> = (0..program.procedures.len()).collect();
    while let Some(number) = waiting.pop_last() {
        let (procedure, before) = (&program.procedures[number], spread.arguments.len());
        procedure.clauses.iter().for_each(|clause| _ = spread.clause(program, number, clause));
        if spread.arguments.len() > before {
            let changed = procedure.callees().chain([number]);
            waiting.extend(changed.flat_map(|it| callers[it].iter().copied().chain([it])));
        }
    }
    for number in 0..program.procedures.len() {
        for position in 0..program.procedures[number].clauses.len() {
            let vars = spread.clause(program, number, &program.procedures[number].clauses[position]);
            for goal in &mut program.procedures[number].clauses[position].body {
                if let Some((op, expressions)) = spread.expressions(goal)
                    && expressions.iter().any(|it| spread.has_wide(it, &vars, true))
                {
                    (goal.op, goal.is_wide) = (op, true);
                }
            }
        }
    }
}
