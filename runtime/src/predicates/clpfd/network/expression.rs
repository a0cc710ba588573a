//! Turns a comparison of two expressions into propagators: one weighted sum, and one for each function in it.

use std::cmp::Ordering;

use super::super::domain::Domain;
use super::super::integer::{Integer, Wide};
use super::super::propagators::{KINDS, Kind, Propagator};
use super::super::store::{Store, Var};
use super::{Network, Solved, read_integer};
use crate::engine::machine::{Context, Term, View};
use crate::predicates::terms::is_acyclic;

/// Which orders of the two sides a comparison accepts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Relation {
    less: bool,
    equal: bool,
    greater: bool,
}

impl Relation {
    const EQUAL: Relation = Relation { less: false, equal: true, greater: false };

    pub fn named(name: &str) -> Option<Relation> {
        let (less, equal, greater) = match name {
            "#=" => (false, true, false),
            "#\\=" => (true, false, true),
            "#<" => (true, false, false),
            "#=<" => (true, true, false),
            "#>" => (false, false, true),
            "#>=" => (false, true, true),
            _ => return None,
        };
        Some(Relation { less, equal, greater })
    }

    fn accepts(self, order: Ordering) -> bool {
        [self.less, self.equal, self.greater][(order as isize + 1) as usize]
    }
}

/// The value of a small ground expression of the commonest functions.
fn evaluate<'m>(m: &Context<'m>, term: Term<'m>, depth: u32) -> Option<i64> {
    match term.view() {
        View::Int(value) => Some(value),
        View::Compound(it) if it.arity() == 2 && depth < 8 => {
            let (x, y) = (evaluate(m, it.arg(0), depth + 1)?, evaluate(m, it.arg(1), depth + 1)?);
            match m.text(it.name()) {
                "+" => x.checked_add(y),
                "-" => x.checked_sub(y),
                "*" => x.checked_mul(y),
                "//" => x.checked_div(y),
                "mod" if y > 0 => Some(x.rem_euclid(y)),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Whether a comparison holds, if that takes no network.
pub fn decide_quickly<'m>(m: &mut Context<'m>, relation: Relation, sides: [Term<'m>; 2]) -> Option<bool> {
    let (variable, value) = match sides.map(|side| evaluate(m, side, 0)) {
        [Some(left), Some(right)] => return Some(relation.accepts(left.cmp(&right))),
        [None, Some(value)] => (sides[0], value),
        [Some(value), None] => (sides[1], value),
        _ => return None,
    };
    (relation == Relation::EQUAL && variable.is_var()).then(|| {
        let value = m.int(value);
        m.unify(variable, value)
    })
}

#[derive(Clone)]
struct Sum {
    terms: Vec<(Wide, Var)>,
    constant: Wide,
}

impl Sum {
    fn constant(constant: Wide) -> Sum {
        Sum { terms: Vec::new(), constant }
    }

    fn scaled(mut self, factor: &Wide) -> Sum {
        self.terms.iter_mut().for_each(|(weight, _)| *weight = weight.clone() * factor.clone());
        Sum { constant: self.constant * factor.clone(), ..self }
    }

    fn negated(self) -> Sum {
        self.scaled(&(-1).into())
    }

    fn plus(mut self, mut other: Sum) -> Sum {
        // Moving the shorter keeps a sum that is nested to the right from taking quadratic time.
        if other.terms.len() > self.terms.len() + 64 {
            std::mem::swap(&mut self.terms, &mut other.terms);
        }
        self.terms.append(&mut other.terms);
        Sum { constant: self.constant + other.constant, ..self }
    }
}

enum Value {
    Sum(Sum),
    /// A function of some variables, which has no variable for its result yet.
    Call(Kind, Vec<Var>),
}

#[derive(Clone, Copy)]
enum Operation {
    Add,
    Subtract,
    Negate,
    Complement,
    ShiftRight,
    ExactQuotient,
    Function(Kind),
}

fn operation(name: &str, arity: usize) -> Option<Operation> {
    Some(match (name, arity) {
        ("+", 2) => Operation::Add,
        ("-", 2) => Operation::Subtract,
        ("*", 2) => Operation::Function(Kind::Times),
        ("-", 1) => Operation::Negate,
        ("\\", 1) => Operation::Complement,
        (">>", 2) => Operation::ShiftRight,
        ("rdiv", 2) => Operation::ExactQuotient,
        _ => Operation::Function(
            KINDS.iter().find(|(kind, its)| *its == name && kind.operands() == Some(arity))?.0,
        ),
    })
}

enum Task<'m> {
    Read(Term<'m>),
    Apply(Operation),
}

impl<'m> Network<'_, 'm> {
    /// With a `truth` value, the comparison is reified. Its functions must be defined in any case.
    pub fn compare(&mut self, relation: Relation, sides: [Term<'m>; 2], truth: Option<Var>) -> Solved<'m> {
        if truth.is_none() && self.compare_magnitude(relation, sides)? {
            return Ok(());
        }
        let difference = match (self.value_of(sides[0])?, self.value_of(sides[1])?) {
            (Value::Call(kind, operands), other) | (other, Value::Call(kind, operands))
                if relation == Relation::EQUAL && truth.is_none() =>
            {
                let other = self.sum_of(other)?;
                let result = self.variable_for(other)?;
                return self.call(kind, operands, result);
            }
            (left, right) => self.sum_of(left)?.plus(self.sum_of(right)?.negated()),
        };
        self.compare_with_zero(relation, difference, truth)
    }

    /// `abs(E) #\= N` is common, and needs no variable for `E` or its magnitude.
    fn compare_magnitude(&mut self, relation: Relation, [left, right]: [Term<'m>; 2]) -> Solved<'m, bool> {
        let operand = |side: Term<'m>| {
            side.as_compound().filter(|it| it.arity() == 1 && self.m.text(it.name()) == "abs")
        };
        let parts =
            |side, other| Some((operand(side)?.arg(0), evaluate(self.m, other, 0).filter(|&it| it >= 0)?));
        let is_unequal = relation.less && relation.greater;
        let Some((inner, distance)) =
            is_unequal.then(|| parts(left, right).or_else(|| parts(right, left))).flatten()
        else {
            return Ok(false);
        };
        let inner = self.value_of(inner).and_then(|value| self.sum_of(value))?;
        for offset in [distance, -distance] {
            self.compare_with_zero(relation, inner.clone().plus(Sum::constant(offset.into())), None)?;
        }
        Ok(true)
    }

    fn compare_with_zero(&mut self, relation: Relation, sum: Sum, truth: Option<Var>) -> Solved<'m> {
        let (kinds, sum) = match (relation.less, relation.greater) {
            (false, false) => ([Kind::Equal, Kind::IfEqual], sum),
            (true, true) => ([Kind::Unequal, Kind::IfUnequal], sum),
            (less, _) => {
                let margin = Sum::constant(i64::from(!relation.equal).into());
                ([Kind::AtMost, Kind::IfAtMost], if less { sum } else { sum.negated() }.plus(margin))
            }
        };
        let vars = sum.terms.iter().map(|&(_, x)| x).chain(truth).collect();
        let numbers = sum.terms.into_iter().map(|(weight, _)| weight).chain([-sum.constant]).collect();
        self.post(Propagator { kind: kinds[usize::from(truth.is_some())], vars, numbers })
    }

    fn call(&mut self, kind: Kind, mut vars: Vec<Var>, result: Var) -> Solved<'m> {
        vars.push(result);
        self.post(Propagator { kind, vars, numbers: Vec::new() })
    }

    fn single(&self, x: Var) -> Sum {
        self.value(x).map_or_else(|| Sum { terms: vec![(Wide::ONE, x)], constant: Wide::ZERO }, Sum::constant)
    }

    fn sum_of(&mut self, value: Value) -> Solved<'m, Sum> {
        match value {
            Value::Sum(sum) => Ok(sum),
            Value::Call(kind, operands) => {
                let result = self.fresh(Domain::all());
                self.call(kind, operands, result).map(|()| self.single(result))
            }
        }
    }

    fn variable_for(&mut self, mut sum: Sum) -> Solved<'m, Var> {
        match sum.terms[..] {
            [] => Ok(self.fresh(Domain::single(sum.constant))),
            [(Wide::Small(1), x)] if sum.constant == Wide::ZERO => Ok(x),
            _ => {
                let x = self.fresh(Domain::all());
                sum.terms.push((-Wide::ONE, x));
                self.compare_with_zero(Relation::EQUAL, sum, None).map(|()| x)
            }
        }
    }

    fn value_of(&mut self, whole: Term<'m>) -> Solved<'m, Value> {
        let (mut tasks, mut sums, mut steps) = (Vec::new(), Vec::new(), 0_usize);
        let mut task = Task::Read(whole);
        loop {
            steps += 1;
            if steps == 1 << 12 && !is_acyclic(whole) {
                return Err(self.m.domain_error("clpfd_expression", whole).into());
            }
            // Shared subterms can make a small term a vast expression.
            self.m.reserve(steps * 2)?;
            let value = match task {
                Task::Apply(operation) => Some(self.apply(operation, &mut sums)?),
                Task::Read(term) => self.read_expression(term, &mut tasks)?.map(Value::Sum),
            };
            task = match (value, tasks.pop()) {
                (value, None) => return Ok(value.unwrap_or(Value::Sum(Sum::constant(Wide::ZERO)))),
                (None, Some(next)) => next,
                (Some(value), Some(next)) => {
                    sums.push(self.sum_of(value)?);
                    next
                }
            };
        }
    }

    /// Gives the value of a leaf. Any other term adds tasks.
    fn read_expression(&mut self, term: Term<'m>, tasks: &mut Vec<Task<'m>>) -> Solved<'m, Option<Sum>> {
        let leaf = match term.as_compound().map(|it| (self.m.text(it.name()), it.arity(), it)) {
            None if term.is_var() => term,
            Some(("?" | "#", 1, marked)) => marked.arg(0),
            Some((name, arity, compound)) if let Some(operation) = operation(name, arity) => {
                tasks.push(Task::Apply(operation));
                tasks.extend(compound.args().rev().map(Task::Read));
                return Ok(None);
            }
            _ => {
                let value =
                    read_integer(term).ok_or_else(|| self.m.domain_error("clpfd_expression", term))?;
                return Ok(Some(Sum::constant(value)));
            }
        };
        let x = self.variable(leaf)?;
        Ok(Some(self.single(x)))
    }

    fn apply(&mut self, operation: Operation, sums: &mut Vec<Sum>) -> Solved<'m, Value> {
        let mut pop = || sums.pop().unwrap_or(Sum::constant(Wide::ZERO));
        let last = pop();
        Ok(Value::Sum(match operation {
            Operation::Add => pop().plus(last),
            Operation::Subtract => pop().plus(last.negated()),
            Operation::Negate => last.negated(),
            Operation::Complement => last.negated().plus(Sum::constant(-Wide::ONE)),
            Operation::ShiftRight => return self.binary(Kind::Shift, pop(), last.negated()),
            Operation::ExactQuotient => {
                let (dividend, divisor) = (self.variable_for(pop())?, self.variable_for(last)?);
                let quotient = self.fresh(Domain::all());
                self.remove(divisor, Wide::ZERO)?;
                self.call(Kind::Times, vec![quotient, divisor], dividend)?;
                self.single(quotient)
            }
            Operation::Function(kind) if kind.operands() == Some(2) => return self.binary(kind, pop(), last),
            Operation::Function(kind) => {
                let (least, domain) =
                    if kind == Kind::Popcount { (0, "not_less_than_zero") } else { (1, "not_less_than_one") };
                if kind != Kind::Abs && last.terms.is_empty() && last.constant < least.into() {
                    let culprit = self.names.write_bound(self.m, &last.constant);
                    return Err(self.m.domain_error(domain, culprit).into());
                }
                return Ok(Value::Call(kind, vec![self.variable_for(last)?]));
            }
        }))
    }

    fn binary(&mut self, kind: Kind, left: Sum, right: Sum) -> Solved<'m, Value> {
        let is_factor = |sum: &Sum| sum.terms.is_empty() && sum.constant.bits() < 1 << 16;
        match (kind, right.constant.small().filter(|_| right.terms.is_empty())) {
            (Kind::Times, _) if is_factor(&left) => Ok(Value::Sum(right.scaled(&left.constant))),
            (Kind::Times, _) if is_factor(&right) => Ok(Value::Sum(left.scaled(&right.constant))),
            (Kind::Shift, Some(distance @ 0..63)) => Ok(Value::Sum(left.scaled(&(1 << distance).into()))),
            (Kind::Shift, Some(distance @ -62..0)) => {
                self.binary(Kind::Div, left, Sum::constant((1 << -distance).into()))
            }
            // One variable for both factors shows that the product is a square.
            (Kind::Times, _) if (&left.terms, &left.constant) == (&right.terms, &right.constant) => {
                Ok(Value::Call(kind, vec![self.variable_for(left)?; 2]))
            }
            _ => Ok(Value::Call(kind, vec![self.variable_for(left)?, self.variable_for(right)?])),
        }
    }
}
