//! Labelling in native code.
//!
//! A `Search` is a copy, in machine words, of all the constraints that reach the variables to label. It runs
//! with a trail of its own, and touches the heap only to show a solution. Where no copy can be made, the library
//! takes the same steps in Prolog, on a `Network`.

mod rules;
mod state;
mod strategy;

pub use strategy::Strategy;

use super::integer::{Integer, Wide};
use super::network::{Network, Solved};
use super::propagators::Propagator;
use super::store::{Pruned, Store, Var, require};
use crate::engine::machine::{Compound, Outcome};
use rules::Rules;
use state::{Mark, State};
use strategy::Branching;

/// The half of a variable's values that has yet to be tried.
struct Alternative {
    x: Var,
    division: i64,
    /// How many of the variables to label were fixed, from the first on.
    fixed: usize,
    mark: Mark,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Found {
    Solution,
    /// The fuel has run out.
    NothingYet,
    NothingMore,
}

pub struct Search {
    state: State,
    rules: Rules,
    strategy: Strategy,
    labelled: Vec<Var>,
    degrees: Vec<i64>,
    /// The variables that are on the heap, each with the size of its domain there.
    shown: Vec<(Var, i64)>,
    /// A variable to keep below a bound that the caller gives.
    objective: Option<Var>,
    copied_bytes: usize,

    alternatives: Vec<Alternative>,
    fixed: usize,
    /// The variable whose values are being enumerated.
    current: Option<Var>,
    is_at_solution: bool,
}

/// Reads all that the variables of a network reach. Gives `None` if that needs more than words, or more than
/// `allowance`, from which it takes what it reads.
fn read_all<'m>(
    network: &mut Network<'_, 'm>,
    allowance: &mut usize,
) -> Outcome<'m, Option<Vec<Propagator<Wide>>>> {
    let (mut propagators, mut next) = (Vec::new(), 0);
    while let Some(variable) = network.variables.get(next) {
        next += 1;
        if variable.is_shared
            || !variable.domain.is_finite()
            || variable.domain.min.bits().max(variable.domain.max.bits()) > 60
        {
            return Ok(None);
        }
        for term in variable.watchers.into_iter().flat_map(|list| list.items()) {
            let Some(propagator) = network.meet(term)? else { continue };
            let cost = 1 + (propagator.vars.len() + propagator.numbers.len()) / 8;
            let Some(rest) = allowance.checked_sub(cost) else { return Ok(None) };
            *allowance = rest;
            propagators.push(propagator);
        }
    }
    let magnitude = |x: Var| i64::narrow(network.min(x).magnitude().max(network.max(x)));
    Ok(propagators.iter().all(|propagator| propagator.fits_words(magnitude)).then_some(propagators))
}

impl Search {
    pub fn copy<'m>(
        network: &mut Network<'_, 'm>,
        labelled: &[Var],
        strategy: Strategy,
        objective: Option<Var>,
        allowance: &mut usize,
    ) -> Outcome<'m, Option<Search>> {
        let Some(propagators) = read_all(network, allowance)? else { return Ok(None) };
        let words = propagators.iter().map(|it| 12 + it.vars.len() + it.numbers.len()).sum::<usize>()
            + 32 * network.variables.len();
        network.m.reserve(words)?;
        let domains = network.variables.iter().map(|it| it.domain.convert(i64::narrow)).collect();
        let (rules, state) = Rules::new(propagators, domains);
        let named = (0..).zip(&network.variables).filter(|(_, variable)| variable.term.is_some());
        Ok(Some(Search {
            shown: named.map(|(x, _)| (x, state.size(x))).collect(),
            degrees: network.variables.iter().map(|variable| variable.degree).collect(),
            labelled: labelled.to_vec(),
            copied_bytes: words * 8,
            alternatives: Vec::new(),
            fixed: 0,
            current: None,
            is_at_solution: false,
            state,
            rules,
            strategy,
            objective,
        }))
    }

    pub fn bytes(&self) -> usize {
        self.copied_bytes + self.state.bytes() + size_of_val(&*self.alternatives)
    }

    pub fn has_alternatives(&self) -> bool {
        !self.alternatives.is_empty()
    }

    /// Goes on to the next solution whose objective is below `bound`.
    pub fn advance(&mut self, bound: i64, fuel: &mut isize) -> Found {
        let mut step = require(!std::mem::take(&mut self.is_at_solution));
        loop {
            let bounded =
                step.and_then(|()| self.objective.map_or(Ok(()), |it| self.state.at_most(it, bound - 1)));
            step = match bounded.and_then(|()| self.rules.propagate(&mut self.state, fuel)) {
                Ok(false) => return Found::NothingYet,
                Ok(true) => {
                    let Some(x) = self.choose() else {
                        self.is_at_solution = true;
                        return Found::Solution;
                    };
                    let division = self.strategy.divide(&self.state, x);
                    self.alternatives.push(Alternative {
                        x,
                        division,
                        fixed: self.fixed,
                        mark: self.state.descend(),
                    });
                    self.take_half(x, division, self.strategy.is_down)
                }
                Err(_) => {
                    let Some(Alternative { x, division, fixed, mark }) = self.alternatives.pop() else {
                        self.is_at_solution = true;
                        return Found::NothingMore;
                    };
                    self.state.ascend(mark);
                    self.fixed = fixed;
                    self.current = Some(x).filter(|_| self.strategy.branching == Branching::Enumerate);
                    self.take_half(x, division, !self.strategy.is_down)
                }
            };
        }
    }

    #[inline]
    fn take_half(&mut self, x: Var, division: i64, is_upper: bool) -> Pruned {
        if is_upper { self.state.at_least(x, division + 1) } else { self.state.at_most(x, division) }
    }

    #[inline]
    fn choose(&mut self) -> Option<Var> {
        if let Some(x) = self.current.take().filter(|&x| !self.state.is_fixed(x)) {
            return Some(x);
        }
        self.fixed += self.labelled[self.fixed..].iter().position(|&x| !self.state.is_fixed(x))?;
        self.strategy.choose(&self.state, &self.labelled[self.fixed..], |x| self.degrees[x as usize])
    }

    /// Gives the variables on the heap their values, or their smaller domains. `terms` has those of the
    /// network that was copied, in its order.
    pub fn show<'m>(&self, network: &mut Network<'_, 'm>, terms: Compound<'m>) -> Solved<'m> {
        for (&(x, size), term) in self.shown.iter().zip(terms.args()) {
            if let Some(value) = self.state.value(x) {
                let value = network.m.int(value);
                require(network.m.bind_quietly(term, value))?;
            } else if self.state.size(x) != size {
                network.set_domain(term, self.state.domain(x).convert(Wide::from))?;
            }
        }
        network.write_back()
    }
}
