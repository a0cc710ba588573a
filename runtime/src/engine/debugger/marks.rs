//! Marking a body, so that each goal says which it is, and each later branch that it has been reached.
//!
//! Before: `a, ( b -> ! ; c )`
//! After:  `'$at'(0, a), ( '$at'(1, b) -> ! ; '$redo', '$at'(2, c) )`
//!
//! A library gives the marks a meaning for when debug mode has ended.

use super::Site;
use crate::engine::database::PredicateId;
use crate::engine::machine::control::connective;
use crate::engine::machine::{Atom, Context, Term};

/// Bounds the native recursion. What lies deeper runs with no marks.
const MOST_NESTING: usize = 100;
/// Bounds the work on the goal of a negation, which may be bound to a cyclic term.
const MOST_NEGATED: usize = 1000;

/// The number of a goal that the program did not write, and that has no box.
pub(super) const QUIET: i32 = -1;

struct Marker<'a, 'm> {
    m: &'a mut Context<'m>,
    at: Atom,
    redo: Atom,
    goals: i32,
    /// Whether it is a `=>` rule, and among the tests that stand for its head.
    is_rule: bool,
    is_in_head: bool,
}

/// Whether a term can run in place, rather than be checked by `call/1` first.
fn is_body(goal: Term<'_>) -> bool {
    let mut waiting = vec![goal];
    for _ in 0..MOST_NEGATED {
        let Some(goal) = waiting.pop().map(|it| it.unqualified(Atom::USER).1) else { return true };
        match connective(goal) {
            Some((_, goals)) => waiting.extend(goals),
            None if !goal.is_callable() => break,
            None => {}
        }
    }
    false
}

impl<'m> Marker<'_, 'm> {
    fn body(&mut self, mut body: Term<'m>, nesting: usize) -> Term<'m> {
        if nesting > MOST_NESTING {
            return body;
        }
        let mut firsts = Vec::new();
        while let Some((name, [first, rest])) = connective(body) {
            firsts.push((name, self.body(first, nesting + 1)));
            body = rest;
        }
        let last = self.goal(body, nesting);
        firsts.into_iter().rev().fold(last, |rest, (name, first)| match name {
            Atom::SEMICOLON | Atom::BAR => self.either(first, rest),
            _ => self.m.compound(name, &[first, rest]),
        })
    }

    fn either(&mut self, first: Term<'m>, second: Term<'m>) -> Term<'m> {
        let second = self.m.compound(Atom::COMMA, &[self.redo.into(), second]);
        self.m.compound(Atom::SEMICOLON, &[first, second])
    }

    fn hidden(&mut self, goal: Term<'m>) -> Term<'m> {
        self.m.compound(self.at, &[Term::small(QUIET), goal])
    }

    fn goal(&mut self, goal: Term<'m>, nesting: usize) -> Term<'m> {
        let name = goal.functor().map_or("", |(name, _)| self.m.text(name));
        self.is_in_head &= matches!(name, "nonvar" | "=" | "==" | "subsumes_term");
        if self.is_in_head {
            self.hidden(goal)
        } else if goal.as_atom() == Some(Atom::CUT) || self.is_rule && goal.as_atom() == Some(Atom::TRUE) {
            goal
        } else if let Some([module, inner]) = goal.args_of(Atom::COLON)
            && module.as_atom().is_some()
            && is_body(inner)
        {
            let inner = self.body(inner, nesting + 1);
            self.m.compound(Atom::COLON, &[module, inner])
        } else if let Some([negated]) = goal.args_of(Atom::NOT_PROVABLE).filter(|[it]| is_body(*it)) {
            let arms = [self.body(negated, nesting + 1), self.hidden(Atom::FAIL.into())];
            let refuted = self.m.compound(Atom::ARROW, &arms);
            self.either(refuted, Atom::TRUE.into())
        } else {
            self.goals = self.goals.saturating_add(1);
            self.m.compound(self.at, &[Term::small(self.goals - 1), goal])
        }
    }
}

impl<'m> Context<'m> {
    pub(super) fn marked_body(&mut self, id: PredicateId, body: Term<'m>) -> Term<'m> {
        let ([at, redo, _], is_rule) =
            (self.machine.debugger_names(), self.machine.database[id].properties.single_sided);
        Marker { m: self, at, redo, goals: 0, is_rule, is_in_head: is_rule }.body(body, 0)
    }

    /// The name of a running clause's goal of this number, and how many goals before it have that name.
    pub(crate) fn goal_in(&mut self, site: Site<'m>, number: i64) -> Option<(Atom, usize)> {
        let ([at, ..], mut waiting, mut earlier) =
            (self.machine.debugger_names(), vec![site.body], Vec::new());
        while let Some(goal) = waiting.pop().map(|it| it.unqualified(Atom::USER).1) {
            waiting.extend(connective(goal).into_iter().flat_map(|(_, [first, rest])| [rest, first]));
            let Some([own, marked]) = goal.args_of(at).filter(|[own, _]| own.as_int() != Some(QUIET.into()))
            else {
                continue;
            };
            let name = marked.unqualified(Atom::USER).1.functor()?.0;
            if own.as_int() == Some(number) {
                return Some((name, earlier.iter().filter(|&&it| it == name).count()));
            }
            earlier.push(name);
        }
        None
    }
}
