//! Constraints on how often each value is taken.

use super::super::domain::Domain;
use super::super::integer::Integer;
use super::super::store::{Failure, Pruned, Store, Var, require};
use super::Status;
use super::graph::{Assignment, components, narrow_matching};

/// Takes each fixed value from the other variables, and moves the fixed ones to the front. Gives their number.
fn spread_fixed<S: Store>(store: &mut S, vars: &mut [Var]) -> Pruned<usize> {
    let (before, mut fixed) = (store.progress(), store.progress());
    loop {
        let start = fixed;
        for at in start..vars.len() {
            if store.is_fixed(vars[at]) {
                vars.swap(fixed, at);
                fixed += 1;
            }
        }
        if fixed == start {
            break;
        }
        let (taken, open) = vars[start..].split_at(fixed - start);
        if let [only] = *taken {
            open.iter().try_for_each(|&x| store.remove(x, store.min(only)))?;
            continue;
        }
        let values = Domain::union_of(taken.iter().map(|&x| store.bounds(x)).collect());
        let values = values.filter(|values| values.size() == (taken.len() as i64).into());
        let others = values.and_then(|values| values.complement()).ok_or(Failure::NoSolution)?;
        open.iter().try_for_each(|&x| store.restrict(x, &others))?;
    }
    if fixed > before {
        store.set_progress(fixed);
    }
    Ok(fixed)
}

pub fn all_different<S: Store>(store: &mut S, vars: &mut [Var]) -> Pruned<Status> {
    let fixed = spread_fixed(store, vars)?;
    Ok(if fixed + 1 >= vars.len() { Status::Done } else { Status::Stable })
}

pub fn all_distinct<S: Store>(store: &mut S, vars: &mut [Var]) -> Pruned<Status> {
    let fixed = spread_fixed(store, vars)?;
    let open = &vars[fixed..];
    if open.len() <= 1 {
        return Ok(Status::Done);
    }
    let base = open.iter().map(|&x| store.min(x)).fold(S::N::HIGHEST, Ord::min);
    if open.iter().all(|&x| store.max(x) - base.clone() < 64.into()) {
        let mut options = [0; 64];
        let options = options.get_mut(..open.len()).ok_or(Failure::NoSolution)?;
        options.iter_mut().zip(open).for_each(|(bits, &x)| *bits = store.window(x, &base));
        require(narrow_matching(options))?;
        open.iter().zip(options).try_for_each(|(&x, bits)| store.remove_window(x, &base, !*bits))?;
    } else {
        match_widely(store, open)?;
    }
    // Only a variable that occurs twice can make this prune again.
    Ok(if open.iter().any(|&x| store.is_fixed(x)) { Status::Unsettled } else { Status::Stable })
}

/// A variable with as many values as there are variables always finds one, so it takes no part in the matching.
fn match_widely<S: Store>(store: &mut S, vars: &[Var]) -> Pruned {
    let domains = vars.iter().map(|&x| (x, store.domain(x)));
    let (small, large): (Vec<_>, Vec<_>) =
        domains.partition(|(_, it)| it.size() < (vars.len() as i64).into());
    let all = Domain::union_of(small.iter().flat_map(|(_, domain)| domain.intervals()).collect());
    let values: Vec<S::N> = all.iter().flat_map(Domain::values).collect();
    let options: Vec<Vec<usize>> = small.iter().map(|(_, domain)| positions_among(domain, &values)).collect();
    let assignment = Assignment::find(&options, &vec![(0, 1); values.len()]).ok_or(Failure::NoSolution)?;
    for (at, &(x, _)) in small.iter().enumerate() {
        let mut barred = options[at].iter().filter(|&&value| !assignment.allows(at, value));
        barred.try_for_each(|&value| store.remove(x, values[value].clone()))?;
    }
    for value in assignment.needed() {
        large.iter().try_for_each(|&(x, _)| store.remove(x, values[value].clone()))?;
    }
    Ok(())
}

/// Where the members of a domain are among some rising values.
fn positions_among<N: Integer>(domain: &Domain<N>, values: &[N]) -> Vec<usize> {
    let span = |(low, high)| values.partition_point(|it| *it < low)..values.partition_point(|it| *it <= high);
    domain.intervals().flat_map(span).collect()
}

pub fn counts<S: Store>(store: &mut S, vars: &[Var], keys: &[S::N], is_thorough: bool) -> Pruned<Status> {
    let (vars, counts) = vars.split_at(vars.len() - keys.len());
    let options: Vec<Vec<usize>> = vars.iter().map(|&x| positions_among(&store.domain(x), keys)).collect();
    let (mut certain, mut possible) = (vec![0; keys.len()], vec![0; keys.len()]);
    for own in &options {
        own.iter().for_each(|&key| possible[key] += 1);
        own.iter().filter(|_| own.len() == 1).for_each(|&key| certain[key] += 1);
    }
    for (key, &count) in counts.iter().enumerate() {
        store.within(count, certain[key].into(), possible[key].into())?;
    }
    if options.iter().all(|own| own.len() == 1) {
        return Ok(Status::Done);
    }
    let natural = |bound: S::N| bound.small().unwrap_or(0) as usize;
    let capacities: Vec<_> =
        counts.iter().map(|&it| (natural(store.min(it)), natural(store.max(it)))).collect();
    let assignment = is_thorough.then(|| Assignment::find(&options, &capacities).ok_or(Failure::NoSolution));
    let assignment = assignment.transpose()?;
    for (at, own) in options.iter().enumerate().filter(|(_, own)| own.len() > 1) {
        for &key in own {
            let (least, most) = capacities[key];
            if least == possible[key] as usize {
                store.fix(vars[at], keys[key].clone())?;
            } else if most == certain[key] as usize
                || assignment.as_ref().is_some_and(|it| !it.allows(at, key))
            {
                store.remove(vars[at], keys[key].clone())?;
            }
        }
    }
    Ok(Status::Unsettled)
}

/// That the successors differ is another propagator's concern.
pub fn circuit<S: Store>(store: &mut S, vars: &[Var]) -> Pruned<Status> {
    vars.iter().try_for_each(|&x| store.within(x, S::N::ONE, (vars.len() as i64).into()))?;
    let node = |value: S::N| value.small().unwrap_or(1) as usize - 1;
    let edges: Vec<Vec<usize>> = vars.iter().map(|&x| store.domain(x).values().map(node).collect()).collect();
    require(components(&edges).windows(2).all(|pair| pair[0] == pair[1]))?;
    let mut is_start = vec![true; vars.len()];
    edges.iter().filter(|own| own.len() == 1).for_each(|own| is_start[own[0]] = false);
    for start in (0..vars.len()).filter(|&start| is_start[start]) {
        let (mut end, mut length) = (start, 1);
        // Every node leads to every other, so a path of fixed steps ends.
        while let [next] = edges[end][..] {
            (end, length) = (next, length + 1);
        }
        if length < vars.len() {
            store.remove(vars[end], (start as i64 + 1).into())?;
        }
    }
    Ok(if edges.iter().all(|own| own.len() == 1) { Status::Done } else { Status::Unsettled })
}
