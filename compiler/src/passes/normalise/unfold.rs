//! Putting the clause of a library's meta-predicate in place of its call.

use hornc_runtime::database::PredicateId;
use hornc_runtime::machine::{Atom, Cell};

use super::Normaliser;
use super::expand::{Body, is_connective};
use crate::ir::{Op, Substitution, Term, Var, equations};

impl Normaliser<'_> {
    /// Puts the one clause of a library's meta-predicate, such as `findall/3`, in place of a call,
    /// so that the variables of its goal stay local to the goal. An unfolded call cannot be withdrawn while it
    /// runs, so one that `may_change` stays if its clause only passes the goal on, as that of `maplist/3` does.
    pub(super) fn unfold(&mut self, id: PredicateId, args: &[Term], may_change: bool) -> Option<Body> {
        let closures = if self.loaded.is_library(id) { self.closure_arguments(id) } else { return None };
        let [(head, body)] = &*self.source_clauses(id) else { return None };
        if may_change && !is_connective(body) && body.args().iter().all(|arg| !arg.is_compound()) {
            return None;
        }
        let cost = Term::vars([body]).len();
        let parameters: Vec<Var> = head.iter().map(Term::as_var).collect::<Option<_>>()?;
        if !closures.iter().any(|&at| args[at].callable().is_some()) || Term::vars(head).len() < head.len() {
            return None;
        }
        self.unfolding_budget = self.unfolding_budget.checked_sub(cost)?;
        let mut known: Substitution = parameters.iter().copied().zip(args.iter().cloned()).collect();
        let body = self.choose_branch(body, &mut known);
        let is_closure = |var: &Var| closures.iter().any(|&at| parameters[at] == *var);
        let mut goals = Vec::new();
        for (var, term) in &mut known {
            if !is_closure(var) && term.is_compound() && Term::count(*var, [body]) > 1 {
                goals
                    .push(Body::goal(Op::Unify, [Term::Var(*var), std::mem::replace(term, Term::Var(*var))]));
            }
        }
        let module = self.loaded.name(id).0;
        let body = self.substitute_in_library(body, module, &known);
        goals.push(Body::Scope(Box::new(self.expand(&body, module))));
        Some(Body::All(goals))
    }

    /// Puts what a library was given into its text. Where that is called, it is `user`'s.
    pub(super) fn substitute_in_library(&mut self, goal: &Term, module: Atom, known: &Substitution) -> Term {
        let as_goal = |term: &Term| {
            let given = term.substitute(known);
            let is_bare = given.callable().is_some_and(|(name, args)| (name, args.len()) != (Atom::COLON, 2));
            if term.as_var().is_some() && is_bare { Term::qualified(Atom::USER, given) } else { given }
        };
        let Some((name, args)) = goal.callable() else { return as_goal(goal) };
        let meta = match (name, args.len()) {
            (Atom::NOT_PROVABLE, 1) => "0".to_owned(),
            _ if is_connective(goal) => "00".to_owned(),
            _ if Op::primitive(self.loaded.symbols.text(name), args.len()).is_some() => String::new(),
            (_, arity) => {
                let callee = self.loaded.resolve(module, Cell::functor(name, arity));
                callee.map_or_else(String::new, |id| {
                    self.loaded.symbols.machine.database()[id].properties.meta.clone()
                })
            }
        };
        let substitute = |(at, arg): (usize, &Term)| match meta.as_bytes().get(at) {
            Some(b'0') => self.substitute_in_library(arg, module, known),
            None | Some(b'?') => arg.substitute(known),
            Some(_) => as_goal(arg),
        };
        Term::new(name, args.iter().enumerate().map(substitute))
    }

    /// The part of an if-then-else that must run, given what some of its variables stand for.
    fn choose_branch<'t>(&self, body: &'t Term, known: &mut Substitution) -> &'t Term {
        if let Some((Atom::SEMICOLON, [first, otherwise])) = body.callable()
            && let Some((Atom::ARROW, [condition, then])) = first.callable()
        {
            let mut extended = known.clone();
            match self.decide(condition, &mut extended) {
                Some(true) => {
                    *known = extended;
                    return self.choose_branch(then, known);
                }
                Some(false) => return self.choose_branch(otherwise, known),
                None => {}
            }
        }
        body
    }

    /// The outcome of a test that the source decides. Variables that are not `known` are unbound.
    fn decide(&self, test: &Term, known: &mut Substitution) -> Option<bool> {
        let (name, args) = test.callable()?;
        let value = |at: usize| args[at].substitute(known);
        match (self.loaded.symbols.text(name), args) {
            (",", [first, second]) => Some(self.decide(first, known)? && self.decide(second, known)?),
            ("nonvar", [_]) => value(0).as_var().is_none().then_some(true),
            ("==", [_, _]) => {
                equations(&value(0), &value(1)).map_or(Some(false), |rest| rest.is_empty().then_some(true))
            }
            ("=", [_, pattern]) => {
                let Some(equations) = equations(&value(1), &value(0)) else { return Some(false) };
                for (var, term) in equations {
                    let var = var
                        .as_var()
                        .filter(|&var| Term::count(var, [pattern]) == 1 && !known.contains_key(&var))?;
                    known.insert(var, term);
                }
                Some(true)
            }
            ("$dcg_control", [_]) => {
                let body = value(0);
                let name = self.loaded.symbols.text(body.unqualified(Atom::USER).1.callable()?.0);
                (name.starts_with(char::is_alphabetic) && name != "call").then_some(false)
            }
            _ => None,
        }
    }
}
