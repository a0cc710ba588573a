//! The built-ins behind `labeling/2`, and the searches that are under way.

use super::Solver;
use super::integer::{Integer, Wide};
use super::network::{Network, SLICE, read_integer};
use super::search::{Found, Search, Strategy};
use super::store::Store;
use crate::engine::machine::{Atom, Context, Outcome, Term};

/// The credit that each variable to label brings.
const CREDIT: usize = 256;

/// A lone variable with no more values than this is labelled on the heap.
const FEW_VALUES: i64 = 32;

/// Copying a network takes time in proportion to its size, which a short search in a large network would not win
/// back. So copies are paid for with credit, which all other work earns.
#[derive(Default)]
pub struct Searches {
    /// Each with its handle, oldest first.
    open: Vec<(i64, Box<Search>)>,
    handles: i64,
    /// The newest handle when each run began.
    runs: Vec<i64>,
    pub credit: usize,
    /// The credit at which to try the next copy.
    wanted: usize,
}

impl Searches {
    pub fn bytes(&self) -> usize {
        self.open.iter().map(|(_, search)| search.bytes()).sum()
    }

    pub fn begin_run(&mut self) {
        self.runs.push(self.handles);
    }

    /// A run that a limit stops skips the cleanups that would close its searches.
    pub fn end_run(&mut self, is_stopped: bool) {
        let before = self.runs.pop().unwrap_or(0);
        if is_stopped {
            self.close_after(before);
        }
    }

    fn close_after(&mut self, handle: i64) {
        while self.open.pop_if(|(its, _)| *its > handle).is_some() {}
    }
}

fn searches<'a>(m: &'a mut Context<'_>) -> &'a mut Searches {
    &mut m.part::<Solver>().searches
}

/// Checks that each item of a list is an integer, or a variable with a finite domain.
pub fn begin<'m>(m: &mut Context<'m>, [list]: [Term<'m>; 1]) -> Outcome<'m> {
    let count = count_variables(m, list).map_err(|error| m.blame(error, "labeling", 2))?;
    m.part::<Solver>().earn(count * CREDIT);
    searches(m).wanted = 0;
    Ok(true)
}

fn count_variables<'m>(m: &mut Context<'m>, list: Term<'m>) -> Outcome<'m, usize> {
    let (names, mut count) = (Solver::names(m), 0);
    for term in m.expect_list(list)? {
        let is_finite = |it: [Term<'m>; 7]| it[0].as_atom().is_none() && it[1].as_atom().is_none();
        if !term.is_var() {
            read_integer(term).ok_or_else(|| m.type_error("integer", term))?;
        } else if names.attribute_of(m, term).0.is_some_and(is_finite) {
            count += 1;
        } else {
            return Err(m.instantiation_error());
        }
    }
    Ok(count)
}

/// The next step in labelling a list: `done`, `search(Handle, Terms)`, or `divide(X, Division, Rest)`.
pub fn step<'m>(m: &mut Context<'m>, [list, options, objective, step]: [Term<'m>; 4]) -> Outcome<'m> {
    let mut walk = list.items();
    let first = std::iter::from_fn(|| Some((walk.rest, walk.next()?))).find(|(_, item)| item.is_var());
    let Some((rest, first)) = first else {
        let done = m.atom("done");
        return Ok(m.unify(step, done));
    };
    let strategy = Strategy::read(m, options);
    let Searches { credit, wanted, .. } = *searches(m);
    let mut network = Network::new(m);
    let leftmost = network.variable(first)?;
    let is_worth_a_copy =
        credit >= wanted && (walk.any(Term::is_var) || network.size(leftmost) > FEW_VALUES.into());
    let vars = match is_worth_a_copy || !strategy.is_leftmost() {
        true => network.variables_of(rest)?,
        false => vec![leftmost],
    };
    if is_worth_a_copy {
        let objective = if objective.is_nil() { None } else { Some(network.variable(objective)?) };
        let mut left = credit;
        let search = Search::copy(&mut network, &vars, strategy, objective, &mut left)?;
        let (spent, searches) = (credit - left + network.variables.len(), searches(network.m));
        (searches.credit, searches.wanted) =
            (credit.saturating_sub(spent), spent * if search.is_some() { 1 } else { 4 });
        if let Some(search) = search {
            searches.handles += 1;
            searches.open.push((searches.handles, Box::new(search)));
            let (handle, terms) = (searches.handles, network.variables.iter().filter_map(|it| it.term));
            let parts = [network.m.int(handle), network.m.compound(Atom::CURLY, &terms.collect::<Vec<_>>())];
            let found = m.structure("search", &parts);
            return Ok(m.unify(step, found));
        }
    }
    let chosen = strategy.choose(&network, &vars, |x| network.variables[x as usize].degree);
    let Some(x) = chosen.filter(|&x| network.size(x).is_finite()) else {
        return Err(m.instantiation_error());
    };
    let division = strategy.divide(&network, x);
    let parts = [network.term(x), network.names.write_bound(network.m, &division), rest];
    let found = m.structure("divide", &parts);
    Ok(m.unify(step, found))
}

/// The variable that would be labelled next. Fails if there is none.
pub fn choose<'m>(m: &mut Context<'m>, [list, options, chosen]: [Term<'m>; 3]) -> Outcome<'m> {
    let (strategy, mut network) = (Strategy::read(m, options), Network::new(m));
    let vars = network.variables_of(list)?;
    let found =
        strategy.choose(&network, &vars, |x| network.variables[x as usize].degree).map(|x| network.term(x));
    Ok(found.is_some_and(|found| m.unify(chosen, found)))
}

/// Goes on with a search. The status is 0 if it has ended, 1 if it has paused for a limit, 2 if it has shown its
/// last solution, and 3 if there may be more.
pub fn advance<'m>(m: &mut Context<'m>, [handle, terms, bound, status]: [Term<'m>; 4]) -> Outcome<'m> {
    let (handle, terms) = (m.expect_int(handle)?, m.expect_compound(terms)?);
    let bound = i64::narrow(read_integer(bound).unwrap_or(Wide::Sup));
    // Backtracking has come back to this search, so any later one is over.
    searches(m).close_after(handle);
    let Some((_, mut search)) = searches(m).open.pop_if(|(its, _)| *its == handle) else {
        return Ok(m.unify(status, Term::small(0)));
    };
    let found = loop {
        let mut fuel = SLICE as isize;
        let found = search.advance(bound, &mut fuel);
        let spent = (SLICE as isize - fuel) as usize;
        m.spend(spent);
        m.part::<Solver>().earn(spent / 16);
        if found != Found::NothingYet || !m.may_go_on() || m.reserve(search.bytes() / 8).is_err() {
            break found;
        }
    };
    let (code, shown) = match found {
        Found::NothingMore => (0, Ok(true)),
        Found::NothingYet => (1, Ok(true)),
        Found::Solution => {
            let mut network = Network::new(m);
            let shown = search.show(&mut network, terms);
            (2 + i32::from(search.has_alternatives()), network.outcome(shown))
        }
    };
    searches(m).open.push((handle, search));
    Ok(shown? && m.unify(status, Term::small(code)))
}

pub fn close<'m>(m: &mut Context<'m>, [handle]: [Term<'m>; 1]) -> Outcome<'m> {
    let (handle, open) = (m.expect_int(handle)?, &mut searches(m).open);
    open.iter()
        .rposition(|(its, _)| *its == handle)
        .into_iter()
        .for_each(|position| _ = open.remove(position));
    Ok(true)
}
