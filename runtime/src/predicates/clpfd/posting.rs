//! The built-ins that add constraints, and those that read them back.

use super::Solver;
use super::domain::Domain;
use super::integer::Wide;
use super::network::{Names, Network, Relation, decide_quickly, retire};
use super::propagators::{KINDS, Propagator};
use super::store::{Store, require};
use crate::engine::machine::{Context, Error, Outcome, Term};

fn relation<'m>(m: &mut Context<'m>, name: Term<'m>) -> Outcome<'m, (Relation, &'m str)> {
    let text = m.expect_atom(name).map(|name| m.text(name))?;
    Ok((Relation::named(text).ok_or_else(|| m.domain_error("scalar_product_relation", name))?, text))
}

pub fn compare<'m>(m: &mut Context<'m>, [name, left, right]: [Term<'m>; 3]) -> Outcome<'m> {
    let (relation, name) = relation(m, name)?;
    decide_quickly(m, relation, [left, right]).map_or_else(
        || {
            Network::solve(m, |it| it.compare(relation, [left, right], None))
                .map_err(|it| m.blame(it, name, 2))
        },
        Ok,
    )
}

pub fn reify<'m>(m: &mut Context<'m>, [name, left, right, truth]: [Term<'m>; 4]) -> Outcome<'m> {
    let (relation, name) = relation(m, name)?;
    let solved = Network::solve(m, |network| {
        let truth = network.variable(truth)?;
        network.compare(relation, [left, right], Some(truth))
    });
    solved.map_err(|error| m.blame(error, name, 2))
}

/// The library's own predicate is not known here, and the name of a primitive would only mislead.
pub fn anonymous<'m>(m: &mut Context<'m>, error: Error<'m>) -> Error<'m> {
    let source = m.var();
    m.ball(error, source).map_or_else(Error::Halt, Error::Ball)
}

/// Adds a propagator, given by the name of its kind, its variables and its numbers.
pub fn post<'m>(m: &mut Context<'m>, [name, vars, numbers]: [Term<'m>; 3]) -> Outcome<'m> {
    let solved = Network::solve(m, |network| {
        let text = network.m.expect_atom(name).map(|name| network.m.text(name))?;
        let (vars, mut bounds) = (network.variables_of(vars)?, Vec::new());
        for number in network.m.expect_list(numbers)? {
            bounds.push(network.names.read_bound(number).ok_or_else(|| network.m.not_a("integer", number))?);
        }
        let kind = KINDS.iter().find(|(_, its)| *its == text);
        let propagator = kind.map(|&(kind, _)| Propagator { kind, vars, numbers: bounds });
        match propagator.filter(Propagator::is_well_formed) {
            Some(propagator) => network.post(propagator),
            None => Err(network.m.domain_error("propagator", name).into()),
        }
    });
    solved.map_err(|error| anonymous(m, error))
}

/// `must_be/2` for `nonvar`, `integer`, `list` and lists of these. That one can call a program's own types, which
/// would make the compiler doubt much of any program that posts a constraint.
pub fn expect<'m>(m: &mut Context<'m>, [kind, term]: [Term<'m>; 2]) -> Outcome<'m> {
    fn check<'m>(m: &mut Context<'m>, kind: Term<'m>, term: Term<'m>, depth: u32) -> Outcome<'m, ()> {
        match (kind.as_atom().map(|name| m.text(name)), kind.as_compound()) {
            _ if term.is_var() => Err(m.instantiation_error()),
            (Some("integer"), _) => m.expect_int(term).map(drop),
            (Some("list"), _) => m.expect_list(term).map(drop),
            (_, Some(list)) if depth < 2 => {
                m.expect_list(term)?.into_iter().try_for_each(|item| check(m, list.arg(0), item, depth + 1))
            }
            _ => Ok(()),
        }
    }
    check(m, kind, term, 0).map(|()| true).map_err(|error| anonymous(m, error))
}

/// `ins/2`.
pub fn restrict<'m>(m: &mut Context<'m>, [vars, range]: [Term<'m>; 2]) -> Outcome<'m> {
    let solved = Network::solve(m, |network| {
        let (vars, domain) = (network.variables_of(vars)?, network.names.parse_domain(network.m, range)?);
        let restrict = |x| domain.as_ref().map_or(require(false), |domain| network.restrict(x, domain));
        Ok(vars.into_iter().try_for_each(restrict)?)
    });
    solved.map_err(|error| anonymous(m, error))
}

/// Unifies `ends` with the ends of each interval in turn.
fn unify_ends<'m>(m: &mut Context<'m>, names: Names, domain: Option<&Domain<Wide>>, ends: Term<'m>) -> bool {
    let list =
        names.write_bounds(m, domain.into_iter().flat_map(Domain::intervals).flat_map(<[Wide; 2]>::from));
    m.unify(ends, list)
}

pub fn ends_of_range<'m>(m: &mut Context<'m>, [range, ends]: [Term<'m>; 2]) -> Outcome<'m> {
    let names = Solver::names(m);
    let domain = names.parse_domain(m, range).map_err(|error| anonymous(m, error))?;
    Ok(unify_ends(m, names, domain.as_ref(), ends))
}

pub fn ends_of_variable<'m>(m: &mut Context<'m>, [term, ends]: [Term<'m>; 2]) -> Outcome<'m> {
    let mut network = Network::new(m);
    let x = network.variable(term).map_err(|error| anonymous(network.m, error))?;
    Ok(unify_ends(network.m, network.names, Some(&network.variables[x as usize].domain), ends))
}

/// Gives a variable's least and greatest values, their number, and its degree.
pub fn bounds<'m>(m: &mut Context<'m>, [term, outputs @ ..]: [Term<'m>; 5]) -> Outcome<'m> {
    let mut network = Network::new(m);
    let x = network.variable(term).map_err(|error| anonymous(network.m, error))?;
    let found =
        [network.min(x), network.max(x), network.size(x), network.variables[x as usize].degree.into()];
    Ok(found.iter().zip(outputs).all(|(bound, output)| {
        let bound = network.names.write_bound(network.m, bound);
        network.m.unify(output, bound)
    }))
}

/// Retires a variable's propagators, and lists those that still had work as `Kind(Vars, Numbers)`. The last
/// argument counts them, with those that other variables have given up.
pub fn take_propagators<'m>(m: &mut Context<'m>, [term, list, count]: [Term<'m>; 3]) -> Outcome<'m> {
    let mut network = Network::new(m);
    let x = network.variable(term)?;
    let terms: Vec<_> = network.variables[x as usize].watchers.iter().flat_map(|list| list.items()).collect();
    let mut found = Vec::new();
    for &term in &terms {
        let mut network = Network::new(m);
        let Some(mut propagator) = network.meet(term)? else { continue };
        let parts = network.write(&propagator);
        // A search does not tell the heap which propagators it has finished with.
        let is_entailed = network.is_entailed(&mut propagator);
        if !is_entailed {
            found.push(m.structure(KINDS[propagator.kind as usize].1, &parts));
        }
        retire(m, term, if is_entailed { Term::NIL } else { Term::small(1) });
    }
    let was_taken = |term: &&Term<'m>| term.as_compound().is_some_and(|it| it.arg(0).as_int().is_some());
    let (found, taken) = (m.list(found), m.int(terms.iter().filter(was_taken).count() as i64));
    Ok(m.unify(list, found) && m.unify(count, taken))
}
