//! Constraints that are given by listing: a set, a list to index, a table, and an order of lists.

use super::super::domain::Domain;
use super::super::integer::Integer;
use super::super::store::{Failure, Pruned, Store, Var, require};
use super::Status;
use super::linear::{at_most_pair, offset_pair};

/// The values of one variable that some solution has been found to use.
enum Support<N> {
    Window(N, u64),
    Intervals(Vec<(N, N)>),
}

impl<N: Integer> Support<N> {
    fn of(store: &impl Store<N = N>, x: Var) -> Support<N> {
        if store.is_narrow(x) { Support::Window(store.min(x), 0) } else { Support::Intervals(Vec::new()) }
    }

    /// The value is in the variable's domain.
    #[inline(always)]
    fn add(&mut self, value: N) {
        match self {
            Support::Window(base, bits) => *bits |= 1 << ((value - base.clone()).small().unwrap_or(0) & 63),
            Support::Intervals(intervals) => intervals.push((value.clone(), value)),
        }
    }

    fn add_all(&mut self, store: &impl Store<N = N>, other: Var) {
        match self {
            Support::Window(base, bits) => *bits |= store.window(other, base),
            Support::Intervals(intervals) => intervals.extend(store.domain(other).intervals()),
        }
    }

    fn impose(self, store: &mut impl Store<N = N>, x: Var) -> Pruned {
        match self {
            Support::Window(base, bits) => store.remove_window(x, &base, !bits),
            Support::Intervals(intervals) => store.keep(x, intervals),
        }
    }
}

pub fn if_in<S: Store>(store: &mut S, x: Var, truth: Var, ends: &[S::N]) -> Pruned<Status> {
    let set = Domain::union_of(ends.chunks_exact(2).map(|ends| (ends[0].clone(), ends[1].clone())).collect());
    if let Some(value) = store.value(truth) {
        let kept =
            if value == S::N::ONE { set } else { set.map_or(Some(Domain::all()), |set| set.complement()) };
        store.restrict(x, &kept.ok_or(Failure::NoSolution)?)?;
        return Ok(Status::Done);
    }
    let domain = store.domain(x);
    match set.and_then(|set| set.intersection(&domain)) {
        Some(common) if common != domain => return Ok(Status::Stable),
        common => store.fix(truth, i64::from(common.is_some()).into())?,
    }
    Ok(Status::Done)
}

pub fn element<S: Store>(store: &mut S, index: Var, value: Var, items: &[Var]) -> Pruned<Status> {
    store.within(index, S::N::ONE, (items.len() as i64).into())?;
    let [first, last] = [store.min(index), store.max(index)].map(|bound| bound.small().unwrap_or(1));
    if first == last {
        return offset_pair(store, value, items[first as usize - 1], S::N::ZERO, false);
    }
    let mut support = Support::of(store, value);
    for position in first..=last {
        let item = items[position as usize - 1];
        match store.value(item) {
            _ if !store.contains(index, &position.into()) => {}
            Some(constant) if store.contains(value, &constant) => support.add(constant),
            None if store.have_common_value(item, value) => support.add_all(store, item),
            _ => store.remove(index, position.into())?,
        }
    }
    support.impose(store, value)?;
    Ok(Status::Unsettled)
}

/// Rows that no longer fit are moved to the front, and not looked at again.
pub fn table<S: Store>(store: &mut S, vars: &[Var], rows: &mut [S::N]) -> Pruned<Status> {
    let (width, before) = (vars.len(), store.progress());
    let open = vars.iter().filter(|&&x| !store.is_fixed(x)).count();
    let mut supports: Vec<_> = vars.iter().map(|&x| Support::of(store, x)).collect();
    let mut dropped = before;
    for start in (before..rows.len()).step_by(width) {
        let row = &rows[start..start + width];
        if vars.iter().zip(row).all(|(&x, value)| store.contains(x, value)) {
            supports.iter_mut().zip(row).for_each(|(support, value)| support.add(value.clone()));
        } else {
            (0..width).for_each(|column| rows.swap(dropped + column, start + column));
            dropped += width;
        }
    }
    require(dropped < rows.len())?;
    if dropped > before {
        store.set_progress(dropped);
    }
    vars.iter().zip(supports).try_for_each(|(&x, support)| support.impose(store, x))?;
    let has_repeats = (1..width).any(|at| vars[..at].contains(&vars[at]));
    Ok(match open {
        0 | 1 => Status::Done,
        _ if has_repeats => Status::Unsettled,
        _ => Status::Stable,
    })
}

pub fn lex<S: Store>(store: &mut S, vars: &[Var]) -> Pruned<Status> {
    let (first, second) = vars.split_at(vars.len() / 2);
    let mut pairs = first.iter().copied().zip(second.iter().copied()).filter(|(x, y)| x != y);
    let Some((x, y)) = pairs.find(|&(x, y)| !store.is_fixed(x) || store.bounds(x) != store.bounds(y)) else {
        return Ok(Status::Done);
    };
    let deciding = pairs.find(|&(x, y)| store.min(x) != store.max(y));
    let is_strict = deciding.is_some_and(|(x, y)| store.min(x) > store.max(y));
    at_most_pair(store, x, i64::from(is_strict).into(), y)?;
    Ok(if store.max(x) < store.min(y) { Status::Done } else { Status::Unsettled })
}
