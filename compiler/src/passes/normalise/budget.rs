//! Chooses which of a large program's predicates become code. The rest stay data, for the interpreter.
//!
//! rustc's time follows the words of the clauses, while what compiling gains is much the same for each call.
//! So the budget goes to the predicates with the most calls for their size. Without a profile, calls are guessed.

use std::collections::BTreeMap;

use hornc_runtime::database::{PredicateId, Word};
use hornc_runtime::machine::Atom;

use super::Normaliser;
use crate::ir::graph::groups;
use crate::profile::Profile;

/// The words of clauses that a program may have as code.
const BUDGET: usize = 18_000;
/// Past so many, it is compiled frugally, which takes two thirds of the code and is nearly as quick.
const AMPLE: usize = 7_000;
/// What a clause, and each further goal or branch, costs beside its words.
const CLAUSE_COST: usize = 2;
const GOAL_COST: usize = 2;
/// A profile leaves out the predicates that together have one call in so many.
const NEGLIGIBLE: u64 = 500;

impl Normaliser<'_> {
    fn cost(&self, id: PredicateId) -> usize {
        let of_word = |word: &Word| match word {
            Word::Functor(Atom::SEMICOLON | Atom::ARROW | Atom::COMMA, 2) => 1 + GOAL_COST,
            _ => 1,
        };
        let clauses = self.loaded.clauses.get(&id).into_iter().flatten();
        1 + clauses.map(|it| CLAUSE_COST + it.words.iter().map(of_word).sum::<usize>()).sum::<usize>()
    }

    /// A recursion is where time goes, then what that calls, and more so what is called from many places.
    fn guessed_calls(&mut self, candidates: &[PredicateId]) -> BTreeMap<PredicateId, u64> {
        let numbers: BTreeMap<PredicateId, usize> = candidates.iter().copied().zip(0..).collect();
        let called = |&id: &PredicateId| {
            self.loaded.callees(id).iter().filter_map(|it| numbers.get(it).copied()).collect()
        };
        let callees: Vec<Vec<usize>> = candidates.iter().map(called).collect();
        let is_cycle = |group: &Vec<usize>| group.len() > 1 || callees[group[0]].contains(&group[0]);
        let recursive: Vec<usize> = groups(&callees).into_iter().filter(is_cycle).flatten().collect();
        let mut calls = vec![1; candidates.len()];
        recursive.iter().flat_map(|&it| &callees[it]).for_each(|&callee| calls[callee] = 2);
        recursive.iter().for_each(|&it| calls[it] = 4);
        let mut sites = vec![1_u64; candidates.len()];
        callees.iter().flatten().for_each(|&callee| sites[callee] += 1);
        let calls = calls.into_iter().zip(sites).map(|(calls, sites)| calls * (sites << 8).isqrt());
        candidates.iter().copied().zip(calls).collect()
    }

    fn recorded_calls(&self, candidates: &[PredicateId], profile: &Profile) -> BTreeMap<PredicateId, u64> {
        let count = |&id: &PredicateId| {
            let ((module, functor), symbols) = (self.loaded.name(id), &self.loaded.symbols);
            let name =
                (symbols.text(module).to_owned(), symbols.text(functor.name()).to_owned(), functor.arity());
            (id, profile.0.get(&name).copied().unwrap_or(0))
        };
        candidates.iter().map(count).collect()
    }

    /// Tells whether what is spent calls for frugal code.
    pub(super) fn spend_budget(&mut self, profile: Option<&Profile>) -> bool {
        let mut candidates = self.loaded.own_predicates();
        candidates.retain(|&id| self.is_code(id));
        let mut left = BUDGET;

        let whole: usize = candidates.iter().map(|&id| self.cost(id)).sum();
        let calls = match profile {
            Some(profile) => self.recorded_calls(&candidates, profile),
            None if whole <= left => return whole > AMPLE,
            None => self.guessed_calls(&candidates),
        };
        candidates.sort_by_cached_key(|id| {
            std::cmp::Reverse((u128::from(calls[id]) << 32) / self.cost(*id) as u128)
        });
        let mut unserved = candidates.iter().map(|id| u128::from(calls[id])).sum::<u128>();
        let negligible = if profile.is_some() { unserved / u128::from(NEGLIGIBLE) } else { 0 };
        for id in candidates {
            match left.checked_sub(self.cost(id)).filter(|_| unserved > negligible) {
                Some(rest) => (left, unserved) = (rest, unserved - u128::from(calls[&id])),
                None if unserved <= negligible => {
                    self.leave_as_data(id, "the recorded profile has few calls of it")
                }
                None => self.leave_as_data(id, "past the budget for code"),
            }
        }
        BUDGET - left > AMPLE
    }
}
