//! Propagation over the constraints on the heap, for any integers.
//!
//! A `Network` lasts for one built-in. It reads only the variables and propagators that a change reaches,
//! runs them until nothing changes, and then writes back the variables that differ.

mod expression;
mod narrowing;
mod terms;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

pub use expression::{Relation, decide_quickly};
pub use terms::{Names, read_integer};

use super::Solver;
use super::domain::Domain;
use super::integer::{Integer, Wide};
use super::propagators::{KINDS, Kind, Propagator, Status, normalise};
use super::store::{Failure, Store, Var};
use crate::engine::machine::{Context, Error, Identity, Outcome, Term};

/// Inferences between looks at the limits.
pub const SLICE: usize = 4096;

/// Why a built-in ends early.
pub enum Abort<'m> {
    Failed(Failure),
    Raised(Error<'m>),
}

impl From<Failure> for Abort<'_> {
    fn from(failure: Failure) -> Self {
        Abort::Failed(failure)
    }
}

impl<'m> From<Error<'m>> for Abort<'m> {
    fn from(error: Error<'m>) -> Self {
        Abort::Raised(error)
    }
}

pub type Solved<'m, T = ()> = Result<T, Abort<'m>>;

pub struct Variable<'m> {
    /// A constant has none, nor has the value of a subexpression until a lasting propagator mentions it.
    pub term: Option<Term<'m>>,
    pub domain: Domain<Wide>,
    /// The domain as it was read, until it changes.
    written: Option<[Term<'m>; 3]>,
    /// The propagators that wait for each `Event`.
    pub watchers: [Term<'m>; 3],
    /// How many propagators it has had, for the option `ffc`.
    pub degree: i64,
    /// Whether another library waits for it too.
    pub is_shared: bool,
    is_changed: bool,
    /// How often it has changed and stayed unbounded.
    creep: u32,
}

struct Entry<'m> {
    term: Term<'m>,
    read: Option<Propagator<Wide>>,
    /// Also while it runs, since it says itself whether its own changes concern it.
    is_queued: bool,
}

pub struct Network<'a, 'm> {
    pub m: &'a mut Context<'m>,
    pub names: Names,
    pub variables: Vec<Variable<'m>>,
    entries: Vec<Entry<'m>>,
    /// Positions in `variables` and in `entries`.
    positions: FxHashMap<Identity, u32>,
    /// The cheap propagators, and the costly ones.
    queues: [VecDeque<u32>; 2],
    aliases: Vec<[Var; 2]>,
    changes: usize,
    work: usize,
}

impl<'a, 'm> Network<'a, 'm> {
    pub fn new(m: &'a mut Context<'m>) -> Network<'a, 'm> {
        Network {
            names: Solver::names(m),
            m,
            variables: Vec::new(),
            entries: Vec::new(),
            positions: FxHashMap::default(),
            queues: Default::default(),
            aliases: Vec::new(),
            changes: 0,
            work: 0,
        }
    }

    /// Runs `work` and all that follows from it, and gives the built-in's outcome.
    pub fn solve(m: &'a mut Context<'m>, work: impl FnOnce(&mut Self) -> Solved<'m>) -> Outcome<'m> {
        let mut network = Network::new(m);
        network.positions.reserve(28);
        let solved =
            work(&mut network).and_then(|()| network.propagate()).and_then(|()| network.write_back());
        network.m.part::<Solver>().earn(network.work);
        network.m.spend(network.work % SLICE);
        network.outcome(solved)
    }

    pub fn outcome(&mut self, solved: Solved<'m>) -> Outcome<'m> {
        match solved {
            Ok(()) => Ok(true),
            Err(Abort::Failed(Failure::NoSolution)) => Ok(false),
            Err(Abort::Failed(Failure::TooLarge)) => Err(self.m.resource_error("memory")),
            Err(Abort::Raised(error)) => Err(error),
        }
    }

    /// A variable that the program has no name for.
    pub fn fresh(&mut self, domain: Domain<Wide>) -> Var {
        self.variables.push(Variable {
            term: None,
            domain,
            written: None,
            watchers: [Term::NIL; 3],
            degree: 0,
            is_shared: false,
            is_changed: true,
            creep: 0,
        });
        self.variables.len() as Var - 1
    }

    /// The variable for a term, which must be a variable or an integer.
    pub fn variable(&mut self, term: Term<'m>) -> Outcome<'m, Var> {
        if !term.is_var() {
            let value = read_integer(term).ok_or_else(|| self.m.type_error("integer", term))?;
            return Ok(self.fresh(Domain::single(value)));
        }
        let next = self.variables.len() as Var;
        let x = *self.positions.entry(term.identity()).or_insert(next);
        if x == next {
            let (attribute, is_shared) = self.names.attribute_of(self.m, term);
            self.read_attribute(attribute);
            (self.variables[x as usize].term, self.variables[x as usize].is_shared) = (Some(term), is_shared);
        }
        Ok(x)
    }

    pub fn variables_of(&mut self, list: Term<'m>) -> Outcome<'m, Vec<Var>> {
        let mut walk = list.items();
        let vars = walk.by_ref().map(|term| self.variable(term)).collect::<Outcome<'m, _>>()?;
        if walk.rest.is_nil() { Ok(vars) } else { self.m.expect_list(list).map(|_| vars) }
    }

    /// Takes over a domain that a search has narrowed, and so wakes nothing.
    pub fn set_domain(&mut self, term: Term<'m>, domain: Domain<Wide>) -> Outcome<'m, ()> {
        let x = self.variable(term)?;
        let variable = &mut self.variables[x as usize];
        (variable.domain, variable.written, variable.is_changed) = (domain, None, true);
        Ok(())
    }

    fn read_attribute(&mut self, attribute: Option<[Term<'m>; 7]>) -> Var {
        let domain = attribute.and_then(|[min, max, gaps, ..]| self.names.read_domain([min, max, gaps]));
        let x = self.fresh(domain.unwrap_or_else(Domain::all));
        if let Some([min, max, gaps, degree, watchers @ ..]) = attribute {
            let variable = &mut self.variables[x as usize];
            (variable.written, variable.watchers) = (Some([min, max, gaps]), watchers);
            (variable.degree, variable.is_changed) = (degree.as_int().unwrap_or(0), false);
        }
        x
    }

    /// What the hook does: a variable that had `attribute` has been unified with `other`.
    pub fn unified(&mut self, attribute: Term<'m>, other: Term<'m>) -> Solved<'m> {
        if attribute.as_pair().is_some() {
            // The work that `postpone` left.
            self.wake(attribute);
            return Ok(());
        }
        let (old, x) = (self.read_attribute(attribute.args_of(self.names.attribute)), self.variable(other)?);
        let Variable { ref mut domain, watchers, degree, .. } = self.variables[old as usize];
        let domain = std::mem::replace(domain, Domain::all());
        self.restrict(x, &domain)?;
        watchers.into_iter().for_each(|list| _ = self.wake(list));
        if other.is_var() {
            let variable = &mut self.variables[x as usize];
            for (own, list) in variable.watchers.iter_mut().zip(watchers) {
                *own = self.m.list_with_tail(list.items().filter(|&it| is_alive(it)), *own);
            }
            (variable.degree, variable.is_changed) = (variable.degree.saturating_add(degree), true);
        }
        Ok(())
    }

    /// The position of a propagator, and whether it is met for the first time.
    fn entry(&mut self, term: Term<'m>) -> (u32, bool) {
        let next = self.entries.len() as u32;
        if next == 0 {
            self.entries.reserve(12);
        }
        let position = *self.positions.entry(term.identity()).or_insert(next);
        if position == next {
            self.entries.push(Entry { term, read: None, is_queued: false });
        }
        (position, position == next)
    }

    /// Reads a propagator, unless it is done or has been met before.
    pub fn meet(&mut self, term: Term<'m>) -> Outcome<'m, Option<Propagator<Wide>>> {
        if is_alive(term) && self.entry(term).1 { self.read(term).map(Some) } else { Ok(None) }
    }

    fn read(&mut self, term: Term<'m>) -> Outcome<'m, Propagator<Wide>> {
        let parts = term.args_of(self.names.propagator).and_then(|[_, kind, vars, numbers]| {
            let (kind, _) = *KINDS.get(usize::try_from(kind.as_int()?).ok()?)?;
            Some((kind, vars, numbers.items().map(|it| self.names.read_bound(it)).collect::<Option<_>>()?))
        });
        let Some((kind, vars, numbers)) = parts else { return Err(self.m.type_error("propagator", term)) };
        let mut propagator = Propagator { kind, vars: self.variables_of(vars)?, numbers };
        if !propagator.is_well_formed() {
            return Err(self.m.type_error("propagator", term));
        } else if kind.is_linear() {
            normalise(&mut propagator, self);
        }
        Ok(propagator)
    }

    pub fn write(&mut self, propagator: &Propagator<Wide>) -> [Term<'m>; 2] {
        let vars = propagator.vars.iter().rfold(Term::NIL, |rest, &x| {
            let term = self.term(x);
            self.m.pair(term, rest)
        });
        [vars, self.names.write_bounds(self.m, propagator.numbers.iter().cloned())]
    }

    pub fn term(&mut self, x: Var) -> Term<'m> {
        let variable = &mut self.variables[x as usize];
        if variable.domain.is_fixed() {
            return self.names.write_bound(self.m, &variable.domain.min);
        }
        *variable.term.get_or_insert_with(|| {
            let term = self.m.var();
            self.positions.insert(term.identity(), x);
            term
        })
    }

    /// Adds a constraint, which is well formed.
    pub fn post(&mut self, mut propagator: Propagator<Wide>) -> Solved<'m> {
        if let Some(&truth) = propagator.vars.last().filter(|_| propagator.kind.is_reified()) {
            self.within(truth, Wide::ZERO, Wide::ONE)?;
        }
        if propagator.kind.is_linear() {
            normalise(&mut propagator, self);
        }
        // Arithmetic is often decided at once, and then needs no term.
        let is_arithmetic = propagator.kind.is_linear() || propagator.kind.operands().is_some();
        let status = if is_arithmetic { self.run(&mut propagator)? } else { Status::Unsettled };
        if status == Status::Done {
            return Ok(());
        }
        let ([vars, numbers], done) = (self.write(&propagator), self.m.var());
        let term = self
            .m
            .compound(self.names.propagator, &[done, Term::small(propagator.kind as i32), vars, numbers]);
        for (position, &x) in propagator.vars.iter().enumerate() {
            let variable = &mut self.variables[x as usize];
            let list = &mut variable.watchers[propagator.event(position) as usize];
            *list = from_first_alive(*list);
            if !variable.domain.is_fixed()
                && list.as_pair().is_none_or(|it| it.0.identity() != term.identity())
            {
                *list = self.m.pair(term, *list);
                (variable.degree, variable.is_changed) = (variable.degree.saturating_add(1), true);
            }
        }
        if status == Status::Unsettled {
            let position = self.entry(term).0;
            self.entries[position as usize].read = Some(propagator);
            self.enqueue(position, term);
        }
        Ok(())
    }

    fn enqueue(&mut self, position: u32, term: Term<'m>) {
        if !std::mem::replace(&mut self.entries[position as usize].is_queued, true) {
            let kind = term
                .args_of(self.names.propagator)
                .and_then(|[_, kind, _, _]| KINDS.get(kind.as_int()? as usize));
            self.queues[usize::from(kind.is_some_and(|(kind, _)| kind.is_costly()))].push_back(position);
        }
    }

    /// Queues the propagators of a list, and tells whether most of them are done.
    fn wake(&mut self, list: Term<'m>) -> bool {
        let (mut alive, mut done) = (0, 0);
        for term in list.items() {
            if is_alive(term) {
                let position = self.entry(term).0;
                self.enqueue(position, term);
                alive += 1;
            } else {
                done += 1;
            }
        }
        done > alive + 8
    }

    /// `Unsettled` only if it has changed something.
    fn run(&mut self, propagator: &mut Propagator<Wide>) -> Solved<'m, Status> {
        let before = self.changes;
        self.work += propagator.cost();
        let status = propagator.run(self)?;
        Ok(if status == Status::Unsettled && self.changes == before { Status::Stable } else { status })
    }

    /// Whether a propagator is done without changing anything. The network must not be written back afterwards.
    pub fn is_entailed(&mut self, propagator: &mut Propagator<Wide>) -> bool {
        propagator.run(self) == Ok(Status::Done) && self.changes == 0 && self.aliases.is_empty()
    }

    /// Runs the commonest propagator straight from its term: a disequality of two variables, one of them fixed.
    fn settle_disequality(&mut self, term: Term<'m>) -> Solved<'m, bool> {
        let parts = term.args_of(self.names.propagator).and_then(|[_, kind, vars, numbers]| {
            (kind.as_int()? == Kind::Unequal as i64).then_some(())?;
            let (first, rest) = vars.as_pair()?;
            let (second, _) = rest.as_pair().filter(|(_, end)| end.is_nil())?;
            let mut numbers = numbers.items().map(Term::as_int);
            let (a, b, constant) = (numbers.next()??, numbers.next()??, numbers.next()??);
            (matches!((a, b), (1 | -1, 1 | -1))).then_some(([(a, first), (b, second)], constant))
        });
        let Some(([this, that], constant)) = parts else { return Ok(false) };
        for ((a, fixed), (b, other)) in [(this, that), (that, this)] {
            let value = if fixed.is_var() {
                self.variable(fixed).map(|x| self.value(x))?
            } else {
                read_integer(fixed)
            };
            if let Some(value) = value {
                let x = self.variable(other)?;
                self.work += 1;
                self.remove(x, (Wide::from(constant) - value * a.into()) * b.into())?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn propagate(&mut self) -> Solved<'m> {
        let mut slices = 0;
        while let Some(position) = self.queues.iter_mut().find_map(VecDeque::pop_front) {
            let entry = &mut self.entries[position as usize];
            let (term, read) = (entry.term, entry.read.take());
            let (status, read) = if read.is_none() && self.settle_disequality(term)? {
                (Status::Done, None)
            } else {
                let mut propagator = read.map_or_else(|| self.read(term), Ok)?;
                (self.run(&mut propagator)?, Some(propagator))
            };
            self.entries[position as usize] = Entry { term, read, is_queued: false };
            match status {
                Status::Done => retire(self.m, term, Term::NIL),
                Status::Unsettled => self.enqueue(position, term),
                _ => {}
            }
            if self.work / SLICE > slices {
                self.m.spend((self.work / SLICE - slices) * SLICE);
                slices = self.work / SLICE;
                if !self.m.may_go_on() {
                    return self.postpone();
                }
            }
        }
        Ok(())
    }

    /// Leaves the queue to the hook, which runs after the safe point has looked at the limits.
    fn postpone(&mut self) -> Solved<'m> {
        let queued =
            self.m.list(self.queues.iter().flatten().map(|&position| self.entries[position as usize].term));
        if !queued.is_nil() {
            let trigger = self.m.var();
            self.names.put_attribute(self.m, trigger, queued)?;
            self.m.unify(trigger, Term::NIL);
        }
        Ok(())
    }

    pub fn write_back(&mut self) -> Solved<'m> {
        let aliases: Vec<_> =
            std::mem::take(&mut self.aliases).into_iter().map(|it| it.map(|x| self.term(x))).collect();
        let (m, mut holds) = (&mut *self.m, true);
        for variable in &self.variables {
            let Some(term) = variable.term.filter(|_| variable.is_changed) else { continue };
            if variable.domain.is_fixed() {
                let value = self.names.write_bound(m, &variable.domain.min);
                holds &= if variable.is_shared { m.unify(term, value) } else { m.bind_quietly(term, value) };
                continue;
            }
            let [min, max, gaps] =
                variable.written.unwrap_or_else(|| self.names.write_domain(m, &variable.domain));
            let ([on_fixed, on_bounds, on_any], degree) = (variable.watchers, m.int(variable.degree));
            let attribute =
                m.compound(self.names.attribute, &[min, max, gaps, degree, on_fixed, on_bounds, on_any]);
            self.names.put_attribute(m, term, attribute)?;
        }
        Ok(super::store::require(holds && aliases.into_iter().all(|[x, y]| m.unify(x, y)))?)
    }
}

#[inline]
pub fn is_alive(propagator: Term<'_>) -> bool {
    propagator.as_compound().is_some_and(|it| it.arg(0).is_var() && !it.arg(0).is_attributed())
}

fn from_first_alive(list: Term<'_>) -> Term<'_> {
    let mut walk = list.items();
    std::iter::from_fn(|| Some((walk.rest, walk.next()?)))
        .find(|&(_, it)| is_alive(it))
        .map_or(Term::NIL, |it| it.0)
}

pub fn retire<'m>(m: &mut Context<'m>, propagator: Term<'m>, mark: Term<'m>) {
    propagator.as_compound().into_iter().for_each(|it| _ = m.unify(it.arg(0), mark));
}
