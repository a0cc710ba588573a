//! Determinism that a program declares.
//!
//! Before: `:- det(p/1).  q :- a, $, b.`
//! After:  `p(X) :- '$determinate'('p tabled'(X), p/1, property).  q :- a, !, '$determinate'(b, q/0, guard_in_caller).`

use super::Loading;
use crate::engine::database::{Parts, PredicateId, is_reserved};
use crate::engine::machine::control::connective;
use crate::engine::machine::{Atom, Outcome, Term};

/// How much of a body is rewritten. More is a cycle, or a mistake that packing the clause reports.
const MOST_GOALS: usize = 1 << 16;
pub(super) const MOST_DEPTH: usize = 200;

/// The goals of a conjunction, however it is nested.
pub(super) fn conjuncts(body: Term<'_>) -> Vec<Term<'_>> {
    let (mut goals, mut waiting) = (Vec::new(), vec![body]);
    while let Some(goal) = waiting.pop() {
        match goal.args_of(Atom::COMMA).filter(|_| goals.len() + waiting.len() < MOST_GOALS) {
            Some([first, rest]) => waiting.extend([rest, first]),
            None => goals.push(goal),
        }
    }
    goals
}

fn has_goal(mut body: Term<'_>, wanted: Atom) -> bool {
    let mut waiting = Vec::new();
    for _ in 0..MOST_GOALS {
        body = match connective(body) {
            Some((_, [first, _])) if first.as_atom() == Some(wanted) => return true,
            Some((_, [first, rest])) => {
                waiting.extend(connective(first).map(|_| first));
                rest
            }
            None if body.as_atom() == Some(wanted) => return true,
            None if let Some(next) = waiting.pop() => next,
            None => break,
        };
    }
    false
}

impl<'m> Loading<'_, 'm> {
    /// `det/1`. A table is left as it is.
    pub(crate) fn declare_determinate(&mut self, id: PredicateId) -> Outcome<'m, ()> {
        if self.machine.holder(id) != id {
            return Ok(());
        }
        let (module, functor) = (self.machine.database[id].module, self.machine.database[id].functor);
        let head = self.skeleton(functor.name(), functor.arity())?;
        let arguments =
            [self.as_held(head), self.predicate_indicator(module, functor), self.atom("property")];
        let body = self.structure("$determinate", &arguments);
        self.wrap(id, head, body).map(drop)
    }

    pub(super) fn conjunction(&mut self, goals: Vec<Term<'m>>) -> Term<'m> {
        let joined = goals.into_iter().rev().reduce(|rest, goal| self.compound(Atom::COMMA, &[goal, rest]));
        joined.unwrap_or(Atom::TRUE.into())
    }

    /// Gives `$/0` its meaning in a clause.
    pub(super) fn with_guards(&mut self, parts: Parts<'m>) -> Parts<'m> {
        let Some(body) = parts.body.filter(|_| !self.flags.iso) else { return parts };
        let guard = self.intern("$");
        if !has_goal(body, guard) {
            return parts;
        }
        let culprit = self.predicate_indicator(parts.module, parts.functor);
        Parts { body: Some(self.guarded(body, guard, culprit, 0)), ..parts }
    }

    fn guarded(&mut self, body: Term<'m>, guard: Atom, culprit: Term<'m>, depth: usize) -> Term<'m> {
        if depth > MOST_DEPTH || !has_goal(body, guard) {
            return body;
        }
        let mut later = Vec::new();
        for goal in conjuncts(body).into_iter().rev() {
            if goal.as_atom() == Some(guard) {
                // As in SWI-Prolog, where the last call takes the promise over.
                let last = later.first().and_then(|it: &Term| it.functor());
                let is_call = last.is_some_and(|(name, arity)| !is_reserved(self.text(name), arity));
                let rest = self.conjunction(later.drain(..).rev().collect());
                let arguments = [rest, culprit, self.atom(if is_call { "guard_in_caller" } else { "guard" })];
                later.extend([self.structure("$determinate", &arguments), Atom::CUT.into()]);
            } else if let Some((name, goals)) = connective(goal) {
                let goals = goals.map(|goal| self.guarded(goal, guard, culprit, depth + 1));
                later.push(self.compound(name, &goals));
            } else {
                later.push(goal);
            }
        }
        later.reverse();
        self.conjunction(later)
    }
}
