//! Drops the check of `$/1` and `det/1` on a goal that is sure to leave no choice point.
//!
//! Before: `p(X, Y) :- $(next(X, Y)).  next(X, Y) :- Y is X + 1.`
//! After:  `p(X, Y) :- ( '$runs_as_written' -> ( next(X, Y) -> true ; throw(...) ) ; $(next(X, Y)) ).`
//!
//! The check stays for an engine in which a goal may wake, or a predicate has changed.

use std::collections::BTreeSet;

use hornc_runtime::builtins;
use hornc_runtime::database::{Definition, PredicateId};
use hornc_runtime::machine::{Atom, Cell, Run};

use super::Normaliser;
use super::expand::{Body, is_known_body};
use crate::ir::effects::{DEFINERS, HOOKS};
use crate::ir::{Goal, Op, Term};

/// How many predicates are looked into for one goal.
const MOST_PREDICATES: usize = 64;

#[derive(Default)]
struct Proof {
    /// The predicates that are being looked into. A recursive call of one is taken to leave no choice point.
    open: BTreeSet<PredicateId>,
    looks: usize,
}

impl Normaliser<'_> {
    /// What a call of the library's `id` comes to, if it is such a check.
    pub(super) fn without_check(&mut self, id: PredicateId, module: Atom, args: &[Term]) -> Option<Body> {
        let name = self.loaded.symbols.text(self.loaded.name(id).1.name());
        let (goal, culprit, kind) = match (name, args) {
            _ if !self.loaded.is_library(id) => return None,
            ("$", [goal]) => {
                (goal, goal.unqualified(module).1.clone(), Term::Atom(self.loaded.symbols.atom("goal")))
            }
            ("$determinate", [goal, culprit, kind]) => (goal, culprit.clone(), kind.clone()),
            _ => return None,
        };
        // The goal itself may be the first to make one that wakes.
        if self.mentions_hooks()
            || !is_known_body(goal)
            || !self.is_clear_after(goal, module, true, &mut Proof::default())
        {
            return None;
        }
        let symbols = &mut self.loaded.symbols;
        let [det, fail] = ["det", "fail"].map(|name| Term::Atom(symbols.atom(name)));
        let context = Term::new(Atom::CONTEXT, [(); 2].map(|()| Term::Var(symbols.new_var(""))));
        let ball = Term::new(
            Atom::ERROR,
            [symbols.term("determinism_error", [culprit.clone(), det, fail, kind.clone()]), context],
        );
        let (error, once) =
            (symbols.term("throw", [ball]), Term::new(Atom::ARROW, [goal.clone(), Term::TRUE]));
        let is_usual = Body::goal(Op::Builtin(builtins::lookup("$runs_as_written", 0)?), []);
        let (stand_in, functor) = (symbols.new_var(""), Cell::functor(symbols.atom("$determinate"), 3));
        let check = Goal::new(Op::Link(Atom::SYSTEM, functor), [Term::Var(stand_in), culprit, kind]);
        let unchecked = self.expand(&Term::new(Atom::SEMICOLON, [once, error]), module);
        let checked = Body::Goal(check, vec![(stand_in, self.expand(goal, module))]);
        Some(Body::Any(vec![(Some(is_usual), unchecked), (None, checked)]))
    }

    /// Whether the clause is sure to have no choice point after `goal`, given that for before it.
    fn is_clear_after(&mut self, goal: &Term, module: Atom, is_clear: bool, proof: &mut Proof) -> bool {
        let (module, goal) = goal.unqualified(module);
        let Some((name, args)) = goal.callable() else { return false };
        match (name, args) {
            (Atom::CUT, []) => true,
            (Atom::COMMA, [first, second]) => {
                let is_clear = self.is_clear_after(first, module, is_clear, proof);
                self.is_clear_after(second, module, is_clear, proof)
            }
            (Atom::ARROW, [_, then]) => self.is_clear_after(then, module, is_clear, proof),
            (Atom::SEMICOLON, [first, second]) if matches!(first.callable(), Some((Atom::ARROW, [_, _]))) => {
                [first, second].into_iter().all(|it| self.is_clear_after(it, module, is_clear, proof))
            }
            (Atom::TRUE, []) | (Atom::NOT_PROVABLE | Atom::ONCE, [_]) | (Atom::FINDALL, [_, _, _]) => {
                is_clear
            }
            (Atom::ARG, [position, _, _]) => is_clear && position.as_int().is_some(),
            _ if Op::primitive(self.loaded.symbols.text(name), args.len()).is_some() => is_clear,
            _ => is_clear && self.leaves_no_choice(module, Cell::functor(name, args.len()), proof),
        }
    }

    fn leaves_no_choice(&mut self, module: Atom, functor: Cell, proof: &mut Proof) -> bool {
        let Some(id) = self.loaded.resolve(module, functor) else { return false };
        if let Definition::Builtin(builtin) = self.loaded.symbols.machine.database()[id].definition {
            return matches!(builtin.run, Run::Deterministic(_))
                && ![HOOKS, DEFINERS].iter().any(|it| it.contains(&builtin.name));
        } else if !self.is_code(id) || proof.looks > MOST_PREDICATES {
            return false;
        } else if !proof.open.insert(id) {
            return true;
        }
        proof.looks += 1;
        let (home, clauses) = (self.loaded.name(id).0, self.source_clauses(id));
        let mut bodies = clauses.iter().rev().enumerate();
        let is_clear = bodies.all(|(later, (_, body))| self.is_clear_after(body, home, later == 0, proof));
        proof.open.remove(&id);
        is_clear
    }
}
