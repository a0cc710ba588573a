//! Products, quotients, remainders, extremes and magnitudes. In each, `z` is the result.

use super::super::integer::Integer;
use super::super::store::{Failure, Pruned, Store, Var, require};
use super::linear::{equal_pair, offset_pair};
use super::power::fixed_power;
use super::{MOST_BITS, Status};

type Interval<N> = (N, N);

/// The bounds of a function that has them at the corners. `range` gives them for one corner.
#[inline(always)]
fn corners<N: Integer>(x: &Interval<N>, y: &Interval<N>, range: impl Fn(N, N) -> Interval<N>) -> Interval<N> {
    let at = |x: &N, y: &N| range(x.clone(), y.clone());
    hull(hull(at(&x.0, &y.0), at(&x.0, &y.1)), hull(at(&x.1, &y.0), at(&x.1, &y.1)))
}

#[inline(always)]
fn point<N: Integer>(value: N) -> Interval<N> {
    (value.clone(), value)
}

#[inline(always)]
fn hull<N: Integer>(this: Interval<N>, that: Interval<N>) -> Interval<N> {
    (this.0.min(that.0), this.1.max(that.1))
}

#[inline(always)]
fn negated<N: Integer>((low, high): Interval<N>) -> Interval<N> {
    (-high, -low)
}

/// The hull of what `range` gives for the negative values of `y` and for the positive ones.
/// It is given their magnitudes, and whether they are negative.
#[inline(always)]
fn by_sign<N: Integer>(
    (low, high): Interval<N>,
    range: impl Fn(Interval<N>, bool) -> Interval<N>,
) -> Interval<N> {
    let mut found = (N::HIGHEST, N::LOWEST);
    if low < N::ZERO {
        found = range(((-high.clone()).max(N::ONE), -low.clone()), true);
    }
    if high > N::ZERO { hull(found, range((low.max(N::ONE), high), false)) } else { found }
}

#[inline(always)]
fn negated_if<N: Integer>(interval: Interval<N>, is_negated: bool) -> Interval<N> {
    if is_negated { negated(interval) } else { interval }
}

/// The least and the greatest magnitude within some bounds.
pub fn magnitudes<N: Integer>((low, high): Interval<N>) -> Interval<N> {
    (low.clone().max(-high.clone()).max(N::ZERO), (-low).max(high))
}

/// Keeps the values whose magnitudes are from `least` to `most`.
pub fn keep_magnitudes<S: Store>(store: &mut S, x: Var, least: S::N, most: S::N) -> Pruned {
    store.within(x, -most.clone(), most)?;
    store.remove_between(x, (-least.clone()).next(), least.previous())
}

fn done<S: Store>(store: &mut S, z: Var, value: S::N) -> Pruned<Status> {
    store.fix(z, value).map(|()| Status::Done)
}

pub fn times<S: Store>(store: &mut S, x: Var, y: Var, z: Var) -> Pruned<Status> {
    let (xs, ys) = (store.bounds(x), store.bounds(y));
    let is_huge = xs.0.bits().max(xs.1.bits()) + ys.0.bits().max(ys.1.bits()) > MOST_BITS;
    match (store.value(x), store.value(y)) {
        (Some(_), Some(_)) if is_huge => return Err(Failure::TooLarge),
        (Some(this), Some(that)) => return done(store, z, this * that),
        (Some(factor), _) => return scale(store, factor, y, z),
        (_, Some(factor)) => return scale(store, factor, x, z),
        _ if x == y => return fixed_power(store, x, 2, z),
        _ if is_huge => return Ok(Status::Stable),
        _ => {}
    }
    let (low, high) = corners(&xs, &ys, |x, y| point(x * y));
    store.within(z, low, high)?;
    let may_be_zero = store.contains(z, &S::N::ZERO);
    for (x, y) in [(x, y), (y, x)] {
        if !may_be_zero {
            store.remove(y, S::N::ZERO)?;
        } else if store.contains(y, &S::N::ZERO) {
            continue;
        }
        let (low, high) = by_sign(store.bounds(y), |ys, is_negative| {
            let quotients = |z: S::N, y: S::N| (z.clone().ceil_div(y.clone()), z.floor_div(y));
            negated_if(corners(&store.bounds(z), &ys, quotients), is_negative)
        });
        store.within(x, low, high)?;
    }
    Ok(Status::Unsettled)
}

fn scale<S: Store>(store: &mut S, factor: S::N, x: Var, z: Var) -> Pruned<Status> {
    if factor == S::N::ZERO || x == z && factor != S::N::ONE {
        done(store, z, S::N::ZERO)
    } else {
        equal_pair(store, (factor, x), (-S::N::ONE, z), S::N::ZERO)
    }
}

#[inline(always)]
fn quotient<N: Integer>(x: N, y: N, rounds_down: bool) -> N {
    if rounds_down || (x < N::ZERO) == (y < N::ZERO) { x.floor_div(y) } else { x.ceil_div(y) }
}

/// Rounds towards zero, unless it `rounds_down`. Negating both operands changes neither.
pub fn divide<S: Store>(store: &mut S, x: Var, y: Var, z: Var, rounds_down: bool) -> Pruned<Status> {
    store.remove(y, S::N::ZERO)?;
    match (store.value(x), store.value(y)) {
        (Some(x), Some(y)) => return done(store, z, quotient(x, y, rounds_down)),
        (_, Some(y)) if y == S::N::ONE => return offset_pair(store, x, z, S::N::ZERO, false),
        _ if x == y => return done(store, z, S::N::ONE),
        _ => {}
    }
    let status = if store.is_fixed(y) && store.is_fixed(z) { Status::Done } else { Status::Unsettled };
    let (low, high) = by_sign(store.bounds(y), |ys, is_negative| {
        corners(&negated_if(store.bounds(x), is_negative), &ys, |x, y| point(quotient(x, y, rounds_down)))
    });
    store.within(z, low, high)?;
    let (low, high) = by_sign(store.bounds(y), |ys, is_negative| {
        let dividends = |z: S::N, y: S::N| {
            let (exact, below, above) = (z.clone() * y.clone(), z.clone().previous(), z.clone().next());
            let least =
                if rounds_down || z > S::N::ZERO { exact.clone() } else { (below * y.clone()).next() };
            (least, if rounds_down || z >= S::N::ZERO { (above * y).previous() } else { exact })
        };
        negated_if(corners(&store.bounds(z), &ys, dividends), is_negative)
    });
    store.within(x, low, high)?;
    let ((least_x, most_x), (least_z, most_z)) = (magnitudes(store.bounds(x)), magnitudes(store.bounds(z)));
    // Rounding a negative quotient down adds one to its magnitude.
    let least_z = if rounds_down && store.min(z) < S::N::ZERO { least_z.previous() } else { least_z };
    let most_y = if least_z > S::N::ZERO { most_x.floor_div(least_z) } else { S::N::HIGHEST };
    let least_y = least_x.floor_div(most_z.next()).next();
    keep_magnitudes(store, y, least_y, most_y)?;
    Ok(status)
}

/// The result has the sign of the divisor if the quotient `rounds_down`, and else that of the dividend.
pub fn remainder<S: Store>(store: &mut S, x: Var, y: Var, z: Var, rounds_down: bool) -> Pruned<Status> {
    store.remove(y, S::N::ZERO)?;
    require(y != z)?;
    if x == y {
        return done(store, z, S::N::ZERO);
    }
    let ((x_min, x_max), (y_min, y_max)) = (store.bounds(x), store.bounds(y));
    if y_min == y_max && x_min.is_finite() && x_max.is_finite() {
        let [first, last] = [&x_min, &x_max].map(|x| quotient(x.clone(), y_min.clone(), rounds_down));
        if first == last {
            let offset = first * y_min;
            require(x != z || offset == S::N::ZERO)?;
            return offset_pair(store, x, z, offset, false);
        }
    }
    let (signed, most) =
        (if rounds_down { y } else { x }, magnitudes((y_min.clone(), y_max.clone())).1.previous());
    store.within(z, -most.clone(), most)?;
    if rounds_down {
        store.within(z, y_min.clone().next().min(S::N::ZERO), y_max.clone().previous().max(S::N::ZERO))?;
    }
    if !rounds_down || x_min >= S::N::ZERO && y_min > S::N::ZERO {
        store.within(z, x_min.min(S::N::ZERO), x_max.max(S::N::ZERO))?;
        if store.min(z) > S::N::ZERO {
            store.at_least(x, store.min(z))?;
        }
    }
    if store.min(z) > S::N::ZERO {
        store.at_least(signed, store.min(z))?;
    } else if store.max(z) < S::N::ZERO {
        store.at_most(signed, store.max(z))?;
    }
    keep_magnitudes(store, y, magnitudes(store.bounds(z)).0.next(), S::N::HIGHEST)?;
    if y_min == y_max {
        step_to_residues(store, x, y_min.magnitude(), store.bounds(z))?;
    } else if store.min(x) >= S::N::ZERO && store.max(x) < store.min(y) {
        return offset_pair(store, x, z, S::N::ZERO, false);
    } else if !store.have_common_value(x, z) && store.min(x) >= S::N::ZERO && store.min(z) >= S::N::ZERO {
        // The divisor goes into the dividend at least once.
        store.at_most(y, store.max(x) - store.min(z))?;
    }
    Ok(Status::Unsettled)
}

/// Moves the bounds of `x` to values that differ from one of `low..high` by a multiple of `period`.
fn step_to_residues<S: Store>(store: &mut S, x: Var, period: S::N, (low, high): Interval<S::N>) -> Pruned {
    let skipped = |distance: S::N| {
        let offset = distance.clone() - distance.floor_div(period.clone()) * period.clone();
        if offset > high.clone() - low.clone() { period.clone() - offset } else { S::N::ZERO }
    };
    let (min, max) = store.bounds(x);
    if min.is_finite() {
        store.at_least(x, min.clone() + skipped(min - low.clone()))?;
    }
    if max.is_finite() {
        store.at_most(x, max.clone() - skipped(high.clone() - max))?;
    }
    Ok(())
}

/// The lesser of two, or with `is_max` the greater, which is the same with every value negated.
pub fn extreme<S: Store>(store: &mut S, x: Var, y: Var, z: Var, is_max: bool) -> Pruned<Status> {
    let [xs, ys, zs] = [x, y, z].map(|var| negated_if(store.bounds(var), is_max));
    if x == y || xs.1 <= ys.0 {
        return offset_pair(store, z, x, S::N::ZERO, false);
    } else if ys.1 <= xs.0 {
        return offset_pair(store, z, y, S::N::ZERO, false);
    }
    let most = |other: &Interval<S::N>| if other.0 > zs.1 { zs.1.clone() } else { S::N::HIGHEST };
    let narrowed = [
        (x, (zs.0.clone(), most(&ys))),
        (y, (zs.0.clone(), most(&xs))),
        (z, (xs.0.min(ys.0), xs.1.min(ys.1))),
    ];
    for (var, interval) in narrowed {
        let (low, high) = negated_if(interval, is_max);
        store.within(var, low, high)?;
    }
    Ok(Status::Unsettled)
}

pub fn abs<S: Store>(store: &mut S, x: Var, z: Var) -> Pruned<Status> {
    store.at_least(z, S::N::ZERO)?;
    let (min, max) = store.bounds(x);
    if x == z || min >= S::N::ZERO || max <= S::N::ZERO {
        return offset_pair(store, z, x, S::N::ZERO, min < S::N::ZERO);
    }
    let most = store.max(z).min((-min).max(max));
    store.at_most(z, most.clone())?;
    store.within(x, -most.clone(), most.clone())?;
    if most < 64.into() {
        let (zero, below) = (&S::N::ZERO, &(-63).into());
        let common = store.window(z, zero) & (store.window(x, zero) | store.window(x, below).reverse_bits());
        store.remove_window(z, zero, !common)?;
        store.remove_window(x, zero, !common)?;
        store.remove_window(x, below, !common.reverse_bits())?;
    } else {
        for (to, from) in [(z, x), (x, z)] {
            store.keep(
                to,
                store.domain(from).intervals().flat_map(|it| [it.clone(), negated(it)]).collect(),
            )?;
        }
    }
    Ok(if store.is_fixed(z) { Status::Done } else { Status::Stable })
}
