//! Powers: `z = x ^ y`. A negative exponent has a result only for the bases 1 and -1.

use dashu_int::IBig;

use super::super::integer::{Integer, Wide};
use super::super::store::{Failure, Pruned, Store, Var, require};
use super::arithmetic::{keep_magnitudes, magnitudes};
use super::linear::offset_pair;
use super::{MOST_BITS, Status};
use crate::text::platform;

/// A bound of more bits is not worth computing.
const BOUND_BITS: usize = 1 << 14;

fn is_odd(number: &Wide) -> bool {
    number.small().map_or_else(|| number.big() & IBig::ONE == IBig::ONE, |small| small & 1 == 1)
}

/// `None` if it has no bound, or more than about `most_bits`.
fn raised(base: &Wide, exponent: &Wide, most_bits: usize) -> Option<Wide> {
    match (base.small(), exponent.small()) {
        (_, Some(0)) | (Some(1), _) => Some(Wide::ONE),
        (Some(0), _) => Some(Wide::ZERO),
        (Some(-1), _) => Some(Wide::Small(if is_odd(exponent) { -1 } else { 1 })),
        (small, exponent) => {
            let exponent = u32::try_from(exponent?).ok().filter(|_| base.is_finite())?;
            small.and_then(|small| small.checked_pow(exponent)).map(Wide::Small).or_else(|| {
                let bits = base.bits().saturating_sub(1).max(1).saturating_mul(exponent as usize);
                (bits <= most_bits).then(|| base.big().pow(exponent as usize).into())
            })
        }
    }
}

/// The greatest exponent at which `base`, at least 2, does not pass `number`, which is finite.
fn logarithm(number: &Wide, base: &Wide) -> i64 {
    let (mut low, mut high) = (0, (number.bits() / (base.bits() - 1).max(1) + 1) as i64);
    while low < high {
        let middle = (low + high + 1) / 2;
        if raised(base, &middle.into(), usize::MAX).is_some_and(|power| power <= *number) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    low
}

/// Rounds down. The root of a negative number is that of its magnitude, negated.
fn floor_root(number: Wide, degree: usize) -> Wide {
    if number < Wide::ZERO { -(-number).previous().root(degree).next() } else { number.root(degree) }
}

fn wide_bounds<S: Store>(store: &S, x: Var) -> (Wide, Wide) {
    (store.min(x).widen(), store.max(x).widen())
}

fn within<S: Store>(store: &mut S, x: Var, low: Wide, high: Wide) -> Pruned {
    store.within(x, S::N::narrow(low), S::N::narrow(high))
}

pub fn power<S: Store>(store: &mut S, x: Var, y: Var, z: Var) -> Pruned<Status> {
    let (one, minus_one) = (S::N::ONE, -S::N::ONE);
    if store.max(y) < S::N::ZERO {
        store.keep(x, vec![(minus_one.clone(), minus_one.clone()), (one.clone(), one.clone())])?;
    } else if !store.contains(x, &one) && !store.contains(x, &minus_one) {
        store.at_least(y, S::N::ZERO)?;
    }
    let ((x_min, x_max), (y_min, y_max)) = (wide_bounds(store, x), wide_bounds(store, y));
    if x_min == x_max && (y_min == y_max || x_min == Wide::ONE) || y_min == Wide::ZERO && y_max == Wide::ZERO
    {
        let (least_z, most_z) = wide_bounds(store, z);
        let is_bounded = least_z.is_finite() && most_z.is_finite();
        let most_bits = if is_bounded { least_z.bits().max(most_z.bits()) + 1 } else { MOST_BITS };
        let failure = if is_bounded { Failure::NoSolution } else { Failure::TooLarge };
        let value = raised(&x_min, &y_min, most_bits).ok_or(failure)?;
        return store.fix(z, S::N::narrow(value)).map(|()| Status::Done);
    } else if let Some(degree @ 1..) = y_min.small().filter(|_| y_min == y_max) {
        return fixed_power(store, x, platform::degree(degree), z);
    }
    let ((least_x, most_x), (least_z, most_z)) =
        (magnitudes((x_min.clone(), x_max)), magnitudes(wide_bounds(store, z)));
    let most =
        raised(&most_x.clone().max(Wide::ONE), &y_max.max(Wide::ZERO), BOUND_BITS).unwrap_or(Wide::Sup);
    let least = match x_min.cmp(&Wide::ZERO) {
        std::cmp::Ordering::Less => -most.clone(),
        std::cmp::Ordering::Equal => Wide::ZERO,
        _ => raised(&x_min, &y_min.clone().max(Wide::ZERO), BOUND_BITS).unwrap_or(x_min),
    };
    within(store, z, least, most)?;
    if !store.contains(x, &S::N::ZERO) {
        store.remove(z, S::N::ZERO)?;
    }
    if !store.contains(z, &one) {
        store.remove(y, S::N::ZERO)?;
        store.remove(x, one)?;
    }
    if least_z > Wide::ONE {
        store.remove_between(x, minus_one, S::N::ONE)?;
        if most_x.is_finite() && most_x > Wide::ONE {
            store.at_least(y, (logarithm(&least_z.previous(), &most_x) + 1).into())?;
        }
    }
    if most_z.is_finite() && least_x > Wide::ONE {
        store.at_most(y, logarithm(&most_z, &least_x).into())?;
    }
    if let Some(degree @ 1..) = y_min.small() {
        let most = most_z.root(platform::degree(degree));
        within(store, x, -most.clone(), most)?;
    }
    Ok(Status::Unsettled)
}

/// `z = x ^ degree`, for a positive degree and an `x` that is not fixed.
pub fn fixed_power<S: Store>(store: &mut S, x: Var, degree: usize, z: Var) -> Pruned<Status> {
    if degree == 1 {
        return offset_pair(store, z, x, S::N::ZERO, false);
    } else if x == z {
        return store.within(x, (-((degree % 2) as i64)).into(), S::N::ONE).map(|()| Status::Done);
    }
    let (min, max) = store.bounds(x);
    if degree == 2 && min > S::N::ZERO && max.is_finite() && max.bits() < 30 {
        return square(store, x, z);
    }
    let is_even = degree.is_multiple_of(2);
    let (low, high) = if is_even { magnitudes(wide_bounds(store, x)) } else { wide_bounds(store, x) };
    let low = if is_even && !store.contains(x, &S::N::ZERO) { low.max(Wide::ONE) } else { low };
    let lower_bound = |base: Wide| {
        let weaker = || if base < Wide::ZERO { Wide::Inf } else { base.clone() };
        raised(&base, &(degree as i64).into(), BOUND_BITS).unwrap_or_else(weaker)
    };
    let most =
        if is_even { raised(&high, &(degree as i64).into(), BOUND_BITS) } else { Some(-lower_bound(-high)) };
    within(store, z, lower_bound(low), most.unwrap_or(Wide::Sup))?;
    let (z_min, z_max) = wide_bounds(store, z);
    // With the result fixed, the roots meet only if they are exact.
    let status = if z_min == z_max { Status::Done } else { Status::Unsettled };
    let (least, most) = (-floor_root(-z_min, degree), floor_root(z_max, degree));
    require(least <= most)?;
    if is_even {
        keep_magnitudes(store, x, S::N::narrow(least), S::N::narrow(most))?;
    } else {
        within(store, x, least, most)?;
    }
    Ok(status)
}

/// The commonest power, for a small positive `x`.
fn square<S: Store>(store: &mut S, x: Var, z: Var) -> Pruned<Status> {
    let (min, max) = store.bounds(x);
    let squares = (min.clone() * min, max.clone() * max);
    store.within(z, squares.0.clone(), squares.1.clone())?;
    if store.bounds(z) == squares {
        return Ok(Status::Stable);
    }
    let (z_min, z_max) = wide_bounds(store, z);
    within(store, x, z_min.previous().root(2).next(), z_max.root(2))?;
    Ok(Status::Unsettled)
}
