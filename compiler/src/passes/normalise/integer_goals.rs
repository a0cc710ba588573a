//! Which variables of a clause are surely integers, and the plain arithmetic that a constraint on them comes to.

use hornc_runtime::machine::{Atom, Cell};

use crate::ir::effects::{Leaves, leaves};
use crate::ir::{Goal, Op, Orders, Procedure, Symbols, Term, TypeTest, Var, Vars, is_inline_expression};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Known {
    Nothing,
    Integer,
    /// An unbound variable that nothing else reaches.
    Fresh,
}

#[derive(Clone, Default)]
pub struct Knowledge {
    integers: Vars,
    /// Those that have occurred, and of them, the head's that are still fresh.
    met: Vars,
    fresh: Vars,
}

impl Knowledge {
    pub fn after_head(head: &[Term], pattern: &[Known]) -> Knowledge {
        let mut knowledge = Knowledge { met: Term::vars(head), ..Knowledge::default() };
        for (term, known) in head.iter().zip(pattern) {
            match known {
                Known::Integer => knowledge.learn(term),
                Known::Fresh => {
                    knowledge.fresh.extend(term.as_var().filter(|&var| Term::count(var, head) == 1))
                }
                Known::Nothing => {}
            }
        }
        knowledge
    }

    pub fn is_met(&self, var: Var) -> bool {
        self.met.contains(&var)
    }

    fn is_fresh(&self, var: Var) -> bool {
        !self.is_met(var) || self.fresh.contains(&var)
    }

    pub fn is_integer(&self, term: &Term) -> bool {
        term.as_var().map_or_else(|| TypeTest::Integer.holds_of(term), |var| self.integers.contains(&var))
    }

    pub fn of_argument(&self, arg: &Term, all: &[Term]) -> Known {
        match arg.as_var() {
            _ if self.is_integer(arg) => Known::Integer,
            Some(var) if self.is_fresh(var) && Term::count(var, all) == 1 => Known::Fresh,
            _ => Known::Nothing,
        }
    }

    pub fn learn(&mut self, term: &Term) {
        self.integers.extend(term.as_var());
    }

    pub fn forget(&mut self) {
        self.integers.clear();
    }

    pub fn keep_common(&mut self, other: &Knowledge) {
        self.integers.retain(|var| other.integers.contains(var));
    }

    /// Takes in that a goal has succeeded.
    pub fn after(&mut self, goal: &Goal, symbols: &Symbols) {
        match (goal.op, &*goal.args) {
            (Op::Is, [result, expression]) => {
                let is_whole = Term::vars([expression]).is_subset(&self.integers);
                if is_whole && on_integers(expression, symbols, &mut Vec::new()).is_some() {
                    self.learn(result);
                }
            }
            (Op::Unify, sides) if sides.iter().any(|side| self.is_integer(side)) => {
                sides.iter().for_each(|side| self.learn(side))
            }
            (Op::Type(TypeTest::Integer), [term]) => self.learn(term),
            (Op::Builtin(builtin), args) => {
                let integers = args.iter().zip(leaves(builtin)).filter(|(_, it)| **it == Leaves::Integer);
                integers.for_each(|(arg, _)| self.learn(arg))
            }
            _ => {}
        }
        for var in Term::vars(&goal.args) {
            self.met.insert(var);
            self.fresh.remove(&var);
        }
    }
}

/// The outcomes that a comparison accepts.
#[derive(Clone, Copy)]
pub struct Relation(Orders);

impl Relation {
    /// If the procedure is one of the library's comparisons.
    pub fn of_procedure(procedure: &Procedure, symbols: &Symbols) -> Option<Relation> {
        let [clause] = &*procedure.clauses else { return None };
        let [Goal { op: Op::Builtin(builtin), args, .. }] = &*clause.body else { return None };
        let [Term::Atom(name), sides @ ..] = &**args else { return None };
        let is_plain = *sides == clause.head && Term::are_distinct_vars(&sides.iter().collect::<Vec<_>>());
        (builtin.name == "$fd_compare" && is_plain).then_some(())?;
        Some(Relation(match symbols.text(*name) {
            "#=" => Orders::EQUAL,
            "#\\=" => Orders::UNEQUAL,
            "#<" => Orders::LESS,
            "#=<" => Orders::AT_MOST,
            "#>" => Orders::GREATER,
            "#>=" => Orders::AT_LEAST,
            _ => return None,
        }))
    }
}

/// The expression as `is/2` takes it, if that gives the same integer for integers. Where a divisor is zero, a
/// constraint fails, so `guards` gains a test of each.
fn on_integers(term: &Term, symbols: &Symbols, guards: &mut Vec<Goal>) -> Option<Term> {
    let Some((name, args)) = term.callable() else {
        return (term.as_var().is_some() || TypeTest::Integer.holds_of(term)).then(|| term.clone());
    };
    let args: Vec<Term> = match (symbols.text(name), args) {
        ("?" | "#", [marked @ Term::Var(_)]) => return Some(marked.clone()),
        _ => args.iter().map(|arg| on_integers(arg, symbols, guards)).collect::<Option<_>>()?,
    };
    match (symbols.text(name), &*args) {
        ("-" | "\\" | "abs", [_]) | ("+" | "-" | "*" | "min" | "max" | "/\\" | "\\/" | "xor", [_, _]) => {}
        ("//" | "div" | "mod" | "rem", [_, divisor]) if divisor.as_int().is_some_and(|it| it != 0) => {}
        ("//" | "div" | "mod" | "rem", [_, divisor]) => guards
            .push(Goal::new(Op::Compare(Orders::UNEQUAL), [divisor.clone(), Term::Number(Cell::int(0))])),
        ("^" | "<<" | ">>", [_, count]) if count.as_int().is_some_and(|it| it >= 0) => {}
        _ => return None,
    }
    Some(Term::new(name, args))
}

/// The value of `unknown`, if it is under only sums and differences in `side`, which equals `other`.
fn isolated(unknown: Var, side: &Term, other: Term, symbols: &Symbols) -> Option<Term> {
    let has_it = |term: &Term| Term::count(unknown, [term]) > 0;
    let (inner, name, operands) = match side.callable().map(|(name, args)| (symbols.text(name), args)) {
        None => return Some(other),
        Some(("+", [inner, rest] | [rest, inner])) if has_it(inner) => {
            (inner, Atom::MINUS, [other, rest.clone()])
        }
        Some(("-", [inner, rest])) if has_it(inner) => (inner, Atom::PLUS, [other, rest.clone()]),
        Some(("-", [rest, inner])) => (inner, Atom::MINUS, [rest.clone(), other]),
        _ => return None,
    };
    isolated(unknown, inner, Term::new(name, operands), symbols)
}

/// The tests under which a comparison is plain arithmetic, and that arithmetic.
pub fn plain_arithmetic(
    Relation(orders): Relation,
    sides: &[Term],
    knowledge: &Knowledge,
    symbols: &Symbols,
) -> Option<(Vec<Goal>, Vec<Goal>)> {
    let (mut tests, mut goals) = (Vec::new(), Vec::new());
    let sides = [on_integers(&sides[0], symbols, &mut goals)?, on_integers(&sides[1], symbols, &mut goals)?];
    let mut open: Vars = Term::vars(&sides).difference(&knowledge.integers).copied().collect();
    // A variable that stands alone, equal to a computation, is more often its result than a value to check.
    let alone =
        |at: usize| sides[at].as_var().filter(|var| open.contains(var) && sides[1 - at].is_compound());
    let fresh = open.iter().copied().find(|&var| knowledge.is_fresh(var));
    let result = fresh.or_else(|| alone(0).or_else(|| alone(1)).filter(|_| orders == Orders::EQUAL));
    if let Some(result) = result {
        (orders == Orders::EQUAL && Term::count(result, &sides) == 1).then_some(())?;
        let at = usize::from(Term::count(result, [&sides[0]]) == 0);
        goals.push(Goal::new(
            Op::Is,
            [Term::Var(result), isolated(result, &sides[at], sides[1 - at].clone(), symbols)?],
        ));
        open.remove(&result);
        tests.extend(fresh.is_none().then(|| Goal::new(Op::Type(TypeTest::Var), [Term::Var(result)])));
    } else {
        goals.push(Goal::new(Op::Compare(orders), sides));
    }
    let is_inline = goals.iter().flat_map(|goal| &goal.args).all(|arg| is_inline_expression(arg, symbols));
    (is_inline && !open.iter().any(|&var| knowledge.is_fresh(var))).then_some(())?;
    tests.extend(open.into_iter().map(|var| Goal::new(Op::Type(TypeTest::Integer), [Term::Var(var)])));
    Some((tests, goals))
}
