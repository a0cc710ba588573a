//! From a body term to a tree of resolved goals.

use std::collections::BTreeMap;

use crate::ir::{Goal, Op, Orders, Term, Var, equations, is_inline_expression};
use hornc_runtime::builtins;
use hornc_runtime::machine::{Atom, Cell, MAX_ARGUMENTS};

use super::Normaliser;
use crate::options::Optimisation;

#[derive(Clone)]
pub(super) enum Body {
    /// Each `Var` among the goal's arguments stands for a goal that calls the `Body` with it.
    Goal(Goal, Vec<(Var, Body)>),
    /// Cuts to the start of the nearest `Scope` or condition, or else of the clause.
    Cut,
    All(Vec<Body>),
    /// Alternatives. One with a condition commits to itself once that succeeds.
    Any(Vec<(Option<Body>, Body)>),
    Scope(Box<Body>),
}

impl Body {
    pub const TRUE: Body = Body::All(Vec::new());

    pub fn goal(op: Op, args: impl IntoIterator<Item = Term>) -> Body {
        Body::Goal(Goal::new(op, args), Vec::new())
    }

    fn each_goal(&self, visit: &mut impl FnMut(&Goal)) {
        match self {
            Body::Goal(goal, lifted) => {
                visit(goal);
                lifted.iter().for_each(|(_, body)| body.each_goal(visit));
            }
            Body::Cut => {}
            Body::All(parts) => parts.iter().for_each(|part| part.each_goal(visit)),
            Body::Any(branches) => branches
                .iter()
                .flat_map(|(test, then)| test.iter().chain([then]))
                .for_each(|it| it.each_goal(visit)),
            Body::Scope(body) => body.each_goal(visit),
        }
    }

    /// How often each variable occurs.
    pub fn count(&self, counts: &mut BTreeMap<Var, usize>) {
        self.each_goal(&mut |goal| {
            goal.args.iter().flat_map(Term::occurrences).for_each(|var| *counts.entry(var).or_default() += 1);
        });
    }
}

/// `Branches, Rest`. After an if-then-else that makes no calls, a short rest is copied into each
/// branch, so that it needs no frame and a loop stays in one function.
fn join(branches: Vec<(Option<Body>, Body)>, rest: Body) -> Body {
    /// The size that the copies may add.
    const MOST_SIZE: usize = 40;
    let (mut size, mut calls, mut branches_call) = (0, 0, false);
    rest.each_goal(&mut |goal| {
        size += 2 + goal.args.iter().map(Term::size).sum::<usize>();
        calls += usize::from(goal.op.is_call());
    });
    let parts = branches.iter().flat_map(|(test, then)| test.iter().chain([then]));
    parts.for_each(|part| part.each_goal(&mut |goal| branches_call |= goal.op.is_call()));
    let commits = branches.iter().rev().skip(1).all(|(test, _)| test.is_some());
    if !commits || branches_call || calls > 2 || size * (branches.len() - 1) > MOST_SIZE {
        return Body::All(vec![Body::Any(branches), rest]);
    }
    Body::Any(branches.into_iter().map(|(test, then)| (test, Body::All(vec![then, rest.clone()]))).collect())
}

pub(super) fn is_connective(term: &Term) -> bool {
    matches!(
        term.callable(),
        Some((Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, [_, _]))
    )
}

/// Whether `call/1` of the term does just what the term does in a body, cuts aside.
pub(super) fn is_known_body(term: &Term) -> bool {
    let term = term.unqualified(Atom::USER).1;
    match term.callable() {
        None | Some((Atom::COLON, [_, _])) => false,
        Some((_, args)) => !is_connective(term) || args.iter().all(is_known_body),
    }
}

impl Normaliser<'_> {
    pub(super) fn expand(&mut self, term: &Term, module: Atom) -> Body {
        let (module, term) = term.unqualified(module);
        let Some((name, args)) = term.callable() else {
            return self.open_call(std::slice::from_ref(term), module);
        };
        match (name, args) {
            (Atom::TRUE, []) => Body::TRUE,
            (Atom::CUT, []) => Body::Cut,
            (Atom::COMMA, [first, second]) => {
                let (first, second) = (self.expand(first, module), self.expand(second, module));
                match first {
                    first if matches!(&second, Body::All(goals) if goals.is_empty()) => Body::All(vec![
                        first,
                        Body::Goal(Goal::placeholder(&mut self.loaded.symbols), Vec::new()),
                    ]),
                    Body::Any(branches) if self.optimisations.has(Optimisation::Inlining) => {
                        join(branches, second)
                    }
                    first => Body::All(vec![first, second]),
                }
            }
            (Atom::SEMICOLON, [first, _])
                if let Some((Atom::ARROW, [Term::Atom(test), then])) = first.callable()
                    && self.loaded.symbols.text(*test) == "$is_compiled"
                    && self.loaded.symbols.is_library(module) =>
            {
                self.expand(then, module)
            }
            _ if is_connective(term) => Body::Any(self.alternatives(term, module)),
            (Atom::COLON, [_, _]) => self.open_call(std::slice::from_ref(term), module),
            (Atom::NOT_PROVABLE, [goal]) => {
                let condition = self.expand_call(std::slice::from_ref(goal), module);
                Body::Any(vec![(Some(condition), Body::goal(Op::Fail, [])), (None, Body::TRUE)])
            }
            (Atom::CALL, [_, ..]) if args.len() <= 8 => self.expand_call(args, module),
            _ if args.len() > MAX_ARGUMENTS => self.open_call(std::slice::from_ref(term), module),
            _ => match Op::primitive(self.loaded.symbols.text(name), args.len()) {
                Some(op) => self.primitive(op, args),
                None => self.predicate(module, Cell::functor(name, args.len()), args),
            },
        }
    }

    fn alternatives(&mut self, mut term: &Term, module: Atom) -> Vec<(Option<Body>, Body)> {
        let mut found = Vec::new();
        loop {
            let (first, rest) = match term.callable() {
                Some((Atom::SEMICOLON | Atom::BAR, [first, rest])) => (first, Some(rest)),
                _ => (term, None),
            };
            found.push(match first.callable() {
                Some((Atom::ARROW, [condition, then])) => {
                    (Some(self.expand(condition, module)), self.expand(then, module))
                }
                Some((Atom::SOFT_ARROW, [condition, then])) => {
                    found.push((None, self.soft_cut(condition, then, rest, module)));
                    return found;
                }
                _ => (None, self.expand(first, module)),
            });
            let Some(rest) = rest else { return found };
            term = rest;
        }
    }

    /// `Condition *-> Then ; Otherwise`. The soft cut is rare, so a built-in does that part: it runs the
    /// compiled condition, and tells which branch to take.
    fn soft_cut(&mut self, condition: &Term, then: &Term, otherwise: Option<&Term>, module: Atom) -> Body {
        let (condition, then) = (self.expand(condition, module), self.expand(then, module));
        let Some(otherwise) = otherwise else {
            return Body::All(vec![Body::Scope(Box::new(condition)), then]);
        };
        let (stand_in, holds) =
            (self.loaded.symbols.new_var(""), Term::Var(self.loaded.symbols.new_var("Holds")));
        let functor = Cell::functor(self.loaded.symbols.atom("$has_answer"), 2);
        let ask = Goal::new(Op::Link(Atom::SYSTEM, functor), [Term::Var(stand_in), holds.clone()]);
        let test = Body::goal(Op::Order(Orders::EQUAL), [holds, Term::TRUE]);
        let branches = vec![(Some(test), then), (None, self.expand(otherwise, module))];
        Body::All(vec![Body::Goal(ask, vec![(stand_in, condition)]), Body::Any(branches)])
    }

    /// `call/N`.
    fn expand_call(&mut self, args: &[Term], module: Atom) -> Body {
        let (inner, closure) = args[0].unqualified(module);
        let goal =
            closure.callable().map(|(name, own)| Term::new(name, own.iter().chain(&args[1..]).cloned()));
        match goal
            .filter(|goal| is_known_body(goal) && !matches!(closure.callable(), Some((Atom::COLON, [_, _]))))
        {
            Some(goal) => Body::Scope(Box::new(self.expand(&goal, inner))),
            None => self.open_call(args, module),
        }
    }

    /// `call/N` of a goal that is known only at run time.
    fn open_call(&mut self, args: &[Term], module: Atom) -> Body {
        self.predicate(module, Cell::functor(Atom::CALL, args.len()), args)
    }

    fn primitive(&mut self, op: Op, args: &[Term]) -> Body {
        let decided = |holds: bool| if holds { Body::TRUE } else { Body::goal(Op::Fail, []) };
        let is_inline = |term: &Term| is_inline_expression(term, &self.loaded.symbols);
        let as_builtin = match (op, args) {
            (Op::Unify, [left, right]) => {
                let goals = |all| Goal::unifying(all).map_or(Body::TRUE, |goal| Body::Goal(goal, Vec::new()));
                return equations(left, right).map_or(decided(false), goals);
            }
            (Op::Type(test), [term]) if term.as_var().is_none() => return decided(test.holds_of(term)),
            (Op::Is, [_, expression]) => !is_inline(expression),
            (Op::Compare(_), _) => !args.iter().all(is_inline),
            // Anything else there is an error.
            (Op::OrderAtom, [order, ..]) => {
                !matches!(order, Term::Var(_) | Term::Atom(Atom::LESS | Atom::EQUALS | Atom::GREATER))
            }
            _ => false,
        };
        let builtin = builtins::lookup(op.name(), args.len()).filter(|_| as_builtin);
        Body::goal(builtin.map_or(op, Op::Builtin), args.iter().cloned())
    }
}
