//! Weighted sums compared with a constant, plain or reified. `numbers` is the weights, then the constant.

use super::super::integer::{Integer, Wide};
use super::super::store::{Pruned, Store, Var, require};
use super::{Kind, Propagator, Status};

/// Leaves each variable in a sum once, unfixed, and with a weight that is not zero, as the rest of this file needs.
pub fn normalise(propagator: &mut Propagator<Wide>, store: &impl Store<N = Wide>) {
    let Propagator { kind, vars, numbers } = propagator;
    let Some(mut constant) = numbers.pop() else { return };
    let truth = if vars.len() > numbers.len() { vars.pop() } else { None };
    let mut add_up = |from: usize, to: usize| {
        let weight = std::mem::replace(&mut numbers[from], Wide::ZERO);
        numbers[to] = numbers[to].clone() + weight;
    };
    if vars.len() <= 16 {
        for at in 1..vars.len() {
            vars[..at].iter().position(|&x| x == vars[at]).into_iter().for_each(|first| add_up(at, first));
        }
    } else {
        let mut order: Vec<usize> = (0..vars.len()).collect();
        order.sort_by_key(|&at| vars[at]);
        for same in order.chunk_by(|&a, &b| vars[a] == vars[b]) {
            same[1..].iter().for_each(|&at| add_up(at, same[0]));
        }
    }
    let (mut kept, mut divisor) = (0, Wide::ZERO);
    for at in 0..vars.len() {
        if let Some(value) = store.value(vars[at]) {
            constant = constant - numbers[at].clone() * value;
        } else if numbers[at] != Wide::ZERO {
            divisor = if divisor == Wide::ONE { divisor } else { divisor.gcd(numbers[at].clone()) };
            vars.swap(kept, at);
            numbers.swap(kept, at);
            kept += 1;
        }
    }
    if divisor > Wide::ONE {
        let quotient = constant.clone().floor_div(divisor.clone());
        if matches!(kind, Kind::AtMost | Kind::IfAtMost) || quotient.clone() * divisor.clone() == constant {
            numbers.iter_mut().for_each(|weight| *weight = weight.clone().floor_div(divisor.clone()));
            constant = quotient;
        } else {
            // No multiple of the divisor is the constant, just as the empty sum is not 1.
            (kept, constant) = (0, Wide::ONE);
        }
    }
    vars.truncate(kept);
    numbers.truncate(kept);
    vars.extend(truth);
    numbers.push(constant);
}

/// The least and the greatest value of a term.
#[inline(always)]
fn range<S: Store>(store: &S, x: Var, weight: &S::N) -> (S::N, S::N) {
    let (min, max) = store.bounds(x);
    let (this, that) = (weight.clone() * min, weight.clone() * max);
    if *weight < S::N::ZERO { (that, this) } else { (this, that) }
}

#[inline(always)]
fn total<S: Store>(store: &S, vars: &[Var], weights: &[S::N]) -> (S::N, S::N) {
    vars.iter().zip(weights).fold((S::N::ZERO, S::N::ZERO), |(low, high), (&x, weight)| {
        let (least, most) = range(store, x, weight);
        (low + least, high + most)
    })
}

/// Makes `weight * x` at most `most`.
#[inline(always)]
fn limit<S: Store>(store: &mut S, x: Var, weight: S::N, most: S::N) -> Pruned {
    if weight < S::N::ZERO {
        store.at_least(x, -most.floor_div(-weight))
    } else {
        store.at_most(x, most.floor_div(weight))
    }
}

/// `x + gap =< y`.
#[inline(always)]
pub fn at_most_pair<S: Store>(store: &mut S, x: Var, gap: S::N, y: Var) -> Pruned<Status> {
    store.at_most(x, store.max(y) - gap.clone())?;
    store.at_least(y, store.min(x) + gap.clone())?;
    Ok(if store.max(x) + gap <= store.min(y) { Status::Done } else { Status::StableInBounds })
}

/// With `is_negated`, makes the sum greater than the constant instead.
pub fn at_most<S: Store>(store: &mut S, vars: &[Var], numbers: &[S::N], is_negated: bool) -> Pruned<Status> {
    let constant = numbers[vars.len()].clone();
    if is_negated {
        bound_above(store, vars, numbers.iter().map(|weight| -weight.clone()), (-constant).previous())
    } else {
        bound_above(store, vars, numbers.iter().cloned(), constant)
    }
}

#[inline(always)]
fn bound_above<S: Store>(
    store: &mut S,
    vars: &[Var],
    weights: impl Iterator<Item = S::N> + Clone,
    constant: S::N,
) -> Pruned<Status> {
    let (mut slack, mut high, mut unbounded) = (constant.clone(), S::N::ZERO, None);
    for (&x, weight) in vars.iter().zip(weights.clone()) {
        let (least, most) = range(store, x, &weight);
        high = high + most;
        if least.is_finite() {
            slack = slack - least;
        } else if unbounded.replace((x, weight)).is_some() {
            return Ok(Status::StableInBounds);
        }
    }
    if high <= constant {
        return Ok(Status::Done);
    } else if let Some((x, weight)) = unbounded {
        limit(store, x, weight, slack)?;
    } else {
        require(slack >= S::N::ZERO)?;
        for (&x, weight) in vars.iter().zip(weights) {
            let (least, most) = range(store, x, &weight);
            if most - least.clone() > slack {
                limit(store, x, weight, least + slack.clone())?;
            }
        }
    }
    Ok(if vars.len() == 1 { Status::Done } else { Status::StableInBounds })
}

pub fn equal<S: Store>(store: &mut S, vars: &[Var], numbers: &[S::N]) -> Pruned<Status> {
    let (weights, constant) = (&numbers[..vars.len()], &numbers[vars.len()]);
    let (mut low, mut high, mut widest, mut open) = (S::N::ZERO, S::N::ZERO, S::N::ZERO, 0);
    for (&x, weight) in vars.iter().zip(weights) {
        let (least, most) = range(store, x, weight);
        open += usize::from(least != most);
        widest = widest.max(most.clone() - least.clone());
        (low, high) = (low + least, high + most);
    }
    // How far the terms may rise from their least values in all, and fall from their greatest.
    let (mut rise, mut fall) = (constant.clone() - low, high - constant.clone());
    require(rise >= S::N::ZERO && fall >= S::N::ZERO)?;
    if open <= 2 {
        return equal_few(store, vars, numbers);
    } else if !widest.is_finite() {
        bound_above(store, vars, weights.iter().cloned(), constant.clone())?;
        bound_above(store, vars, weights.iter().map(|weight| -weight.clone()), -constant.clone())?;
        return Ok(Status::Unsettled);
    }
    // Rounding can make the bounds creep, so a long run is left to the queue, where limits are checked.
    for _ in 0..8 {
        if widest <= rise && widest <= fall {
            return if open <= 2 { equal_few(store, vars, numbers) } else { Ok(Status::StableInBounds) };
        }
        widest = S::N::ZERO;
        for (&x, weight) in vars.iter().zip(weights) {
            let ((min, max), size) = (store.bounds(x), weight.clone().magnitude());
            let mut width = size.clone() * (max.clone() - min.clone());
            if width > rise || width > fall {
                let (up, down) =
                    if *weight < S::N::ZERO { (&mut fall, &mut rise) } else { (&mut rise, &mut fall) };
                if width > *up {
                    store.at_most(x, min.clone() + up.clone().floor_div(size.clone()))?;
                }
                if width > *down {
                    store.at_least(x, max.clone() - down.clone().floor_div(size.clone()))?;
                }
                let (new_min, new_max) = store.bounds(x);
                *up = up.clone() - size.clone() * (new_min.clone() - min);
                *down = down.clone() - size.clone() * (max - new_max.clone());
                require(rise >= S::N::ZERO && fall >= S::N::ZERO)?;
                open -= usize::from(new_min == new_max);
                width = size * (new_max - new_min);
            }
            widest = widest.max(width);
        }
    }
    Ok(Status::Unsettled)
}

/// What the unfixed terms must add up to, and where they are, unless there are more than two.
#[inline(always)]
fn few_open<S: Store>(store: &S, vars: &[Var], numbers: &[S::N]) -> Option<(S::N, [Option<usize>; 2])> {
    let (mut rest, mut open) = (numbers[vars.len()].clone(), [None; 2]);
    for (at, (&x, weight)) in vars.iter().zip(numbers).enumerate() {
        match (store.value(x), open) {
            (Some(value), _) => rest = rest - weight.clone() * value,
            (None, [None, _]) => open[0] = Some(at),
            (None, [_, None]) => open[1] = Some(at),
            _ => return None,
        }
    }
    Some((rest, open))
}

#[inline(always)]
pub fn exact_quotient<N: Integer>(dividend: N, divisor: N) -> Option<N> {
    if divisor.clone().magnitude() == N::ONE {
        return Some(dividend * divisor);
    }
    Some(dividend.clone().floor_div(divisor.clone()))
        .filter(|quotient| quotient.clone() * divisor == dividend)
}

fn equal_few<S: Store>(store: &mut S, vars: &[Var], numbers: &[S::N]) -> Pruned<Status> {
    match few_open(store, vars, numbers) {
        Some((rest, [Some(i), Some(j)])) => {
            return equal_pair(store, (numbers[i].clone(), vars[i]), (numbers[j].clone(), vars[j]), rest);
        }
        Some((rest, [Some(at), None])) => match exact_quotient(rest, numbers[at].clone()) {
            Some(value) => store.fix(vars[at], value)?,
            None => require(false)?,
        },
        Some((rest, _)) => require(rest == S::N::ZERO)?,
        None => return Ok(Status::StableInBounds),
    }
    Ok(Status::Done)
}

/// `a*x + b*y = constant`, for two different variables. The holes of each are carried over to the other.
pub fn equal_pair<S: Store>(
    store: &mut S,
    (a, x): (S::N, Var),
    (b, y): (S::N, Var),
    constant: S::N,
) -> Pruned<Status> {
    if a.clone().magnitude() == S::N::ONE && b.clone().magnitude() == S::N::ONE {
        return offset_pair(store, x, y, constant * a.clone(), a == b);
    }
    // If a variable with a weight of 1 takes the other's bounds last, and has no holes, nothing is left to do.
    let ((a, x), (b, y)) =
        if a.clone().magnitude() == S::N::ONE { ((b, y), (a, x)) } else { ((a, x), (b, y)) };
    let mut is_stable = b.clone().magnitude() == S::N::ONE;
    for ((a, x), (b, y)) in [((&a, x), (&b, y)), ((&b, y), (&a, x))] {
        let image = |(low, high): (S::N, S::N)| {
            let (this, that) = (constant.clone() - b.clone() * low, constant.clone() - b.clone() * high);
            let (first, last) =
                if (*a < S::N::ZERO) == (*b < S::N::ZERO) { (that, this) } else { (this, that) };
            (first.ceil_div(a.clone()), last.floor_div(a.clone()))
        };
        let (low, high) = image(store.bounds(y));
        store.within(x, low, high)?;
        if store.has_holes(y) {
            store.keep(x, store.domain(y).intervals().map(image).collect())?;
            is_stable = false;
        }
    }
    Ok(match (is_stable, store.is_fixed(x)) {
        (true, true) => Status::Done,
        (true, false) => Status::Stable,
        _ => Status::Unsettled,
    })
}

/// `x = offset + y`, or with `is_reversed`, `x = offset - y`.
pub fn offset_pair<S: Store>(
    store: &mut S,
    x: Var,
    y: Var,
    offset: S::N,
    is_reversed: bool,
) -> Pruned<Status> {
    if !is_reversed && offset == S::N::ZERO && (x == y || store.alias(x, y)) {
        return Ok(Status::Done);
    }
    let image = |offset: &S::N, (low, high): (S::N, S::N)| match is_reversed {
        true => (offset.clone() - high, offset.clone() - low),
        false => (offset.clone() + low, offset.clone() + high),
    };
    let back = if is_reversed { offset.clone() } else { -offset.clone() };
    if !store.is_narrow(x) {
        let (low, high) = image(&offset, store.bounds(y));
        store.within(x, low, high)?;
    }
    if store.is_narrow(x) {
        let (base, top) = (store.min(x), store.min(x) + 63.into());
        let (other_base, other_top) = image(&back, (base.clone(), top));
        let turned = |bits: u64| if is_reversed { bits.reverse_bits() } else { bits };
        let common = store.window(x, &base) & turned(store.window(y, &other_base));
        store.remove_window(x, &base, !common)?;
        store.remove_window(y, &other_base, !turned(common))?;
        store.within(y, other_base, other_top)?;
    } else if !store.has_holes(x) && !store.has_holes(y) {
        let (low, high) = image(&back, store.bounds(x));
        store.within(y, low, high)?;
    } else {
        store.keep(x, store.domain(y).intervals().map(|interval| image(&offset, interval)).collect())?;
        store.keep(y, store.domain(x).intervals().map(|interval| image(&back, interval)).collect())?;
    }
    Ok(if store.is_fixed(x) { Status::Done } else { Status::Stable })
}

pub fn unequal<S: Store>(store: &mut S, vars: &[Var], numbers: &[S::N]) -> Pruned<Status> {
    match few_open(store, vars, numbers) {
        Some((rest, [None, _])) => require(rest != S::N::ZERO)?,
        Some((rest, [Some(at), None])) => {
            exact_quotient(rest, numbers[at].clone()).map_or(Ok(()), |value| store.remove(vars[at], value))?
        }
        _ => return Ok(Status::StableInBounds),
    }
    Ok(Status::Done)
}

#[inline(always)]
fn decide<S: Store>(store: &mut S, truth: Var, holds: bool) -> Pruned<Status> {
    store.fix(truth, i64::from(holds).into()).map(|()| Status::Done)
}

/// The truth value is `sense` exactly if the sum is the constant.
pub fn if_equal<S: Store>(store: &mut S, vars: &[Var], numbers: &[S::N], sense: bool) -> Pruned<Status> {
    let (vars, truth) = (&vars[..vars.len() - 1], vars[vars.len() - 1]);
    match store.value(truth) {
        Some(value) if (value == S::N::ONE) == sense => return equal(store, vars, numbers),
        Some(_) => return unequal(store, vars, numbers),
        None => {}
    }
    match few_open(store, vars, numbers) {
        Some((rest, [None, _])) => decide(store, truth, (rest == S::N::ZERO) == sense),
        Some((rest, [Some(at), None])) => match exact_quotient(rest, numbers[at].clone()) {
            Some(value) if store.contains(vars[at], &value) => Ok(Status::Stable),
            _ => decide(store, truth, !sense),
        },
        _ => {
            let ((low, high), constant) = (total(store, vars, numbers), &numbers[vars.len()]);
            if low > *constant || high < *constant {
                decide(store, truth, !sense)
            } else {
                Ok(Status::StableInBounds)
            }
        }
    }
}

pub fn if_at_most<S: Store>(store: &mut S, vars: &[Var], numbers: &[S::N]) -> Pruned<Status> {
    let (vars, truth) = (&vars[..vars.len() - 1], vars[vars.len() - 1]);
    if let Some(value) = store.value(truth) {
        return at_most(store, vars, numbers, value == S::N::ZERO);
    }
    let ((low, high), constant) = (total(store, vars, numbers), &numbers[vars.len()]);
    if high <= *constant || low > *constant {
        decide(store, truth, high <= *constant)
    } else {
        Ok(Status::StableInBounds)
    }
}
