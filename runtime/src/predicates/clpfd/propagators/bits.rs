//! Functions on the bits of integers, in two's complement. They prune little until their operands are fixed.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::super::integer::{Integer, Wide};
use super::super::store::{Failure, Pruned, Store, Var};
use super::arithmetic::magnitudes;
use super::{Kind, MOST_BITS, Status};

fn done<S: Store>(store: &mut S, z: Var, value: Wide) -> Pruned<Status> {
    store.fix(z, S::N::narrow(value)).map(|()| Status::Done)
}

fn combined(kind: Kind, x: Wide, y: Wide) -> Wide {
    match (kind, x.small().zip(y.small())) {
        (Kind::And, Some((x, y))) => (x & y).into(),
        (Kind::Or, Some((x, y))) => (x | y).into(),
        (_, Some((x, y))) => (x ^ y).into(),
        (Kind::And, None) => (x.big() & y.big()).into(),
        (Kind::Or, None) => (x.big() | y.big()).into(),
        (_, None) => (x.big() ^ y.big()).into(),
    }
}

pub fn combine<S: Store>(store: &mut S, kind: Kind, x: Var, y: Var, z: Var) -> Pruned<Status> {
    match [x, y, z].map(|var| store.value(var).map(S::N::widen)) {
        [Some(x), Some(y), _] => return done(store, z, combined(kind, x, y)),
        [Some(x), _, Some(z)] if kind == Kind::Xor => return done(store, y, combined(kind, x, z)),
        [_, Some(y), Some(z)] if kind == Kind::Xor => return done(store, x, combined(kind, y, z)),
        _ => {}
    }
    let is_natural = [x, y].map(|var| store.min(var) >= S::N::ZERO);
    for (var, _) in
        [x, y].into_iter().zip(is_natural).filter(|&(_, is_natural)| is_natural && kind == Kind::And)
    {
        store.within(z, S::N::ZERO, store.max(var))?;
    }
    if is_natural == [true; 2] {
        store.within(z, S::N::ZERO, store.max(x) + store.max(y))?;
    } else {
        let most = magnitudes(store.bounds(x)).1.max(magnitudes(store.bounds(y)).1) * 2.into();
        store.within(z, -most.clone(), most)?;
    }
    Ok(Status::Unsettled)
}

/// `None` if it is too large.
fn shifted(number: &Wide, distance: &Wide, most_bits: usize) -> Option<Wide> {
    let distance = i64::narrow(distance.clone());
    if *number == Wide::ZERO || !number.is_finite() {
        Some(number.clone())
    } else if distance < 0 {
        Some((number.big() >> (number.bits() as i64 + 1).min(-distance) as usize).into())
    } else {
        (distance <= most_bits as i64).then(|| IBig::into(number.big() << distance as usize))
    }
}

/// A negative distance shifts to the right.
pub fn shift<S: Store>(store: &mut S, x: Var, y: Var, z: Var) -> Pruned<Status> {
    let most =
        shifted(&magnitudes(store.bounds(x)).1.widen(), &store.max(y).widen().max(Wide::ZERO), 1 << 12);
    let most = S::N::narrow(most.unwrap_or(Wide::Sup));
    store.within(z, if store.min(x) < S::N::ZERO { -most.clone() } else { S::N::ZERO }, most)?;
    let Some((x, y)) = store.value(x).zip(store.value(y)) else { return Ok(Status::Unsettled) };
    let most_z = magnitudes(store.bounds(z)).1;
    let (most_bits, failure) = if most_z.is_finite() {
        (most_z.bits(), Failure::NoSolution)
    } else {
        (MOST_BITS, Failure::TooLarge)
    };
    done(store, z, shifted(&x.widen(), &y.widen(), most_bits).ok_or(failure)?)
}

/// The position of the highest or lowest bit of a positive number, or the count of bits in a natural one.
pub fn measure<S: Store>(store: &mut S, kind: Kind, x: Var, z: Var) -> Pruned<Status> {
    let is_position = usize::from(kind != Kind::Popcount);
    store.at_least(x, (is_position as i64).into())?;
    store.at_least(z, S::N::ZERO)?;
    let (min, max) = store.bounds(x);
    if min == max {
        let value = min.clone().widen().big().unsigned_abs();
        let result = match kind {
            Kind::Msb => min.bits() - 1,
            Kind::Lsb => value.trailing_zeros().unwrap_or(0),
            _ => value.count_ones(),
        };
        return done(store, z, (result as i64).into());
    } else if max.is_finite() {
        store.at_most(z, ((max.bits() - is_position) as i64).into())?;
    }
    Ok(Status::Unsettled)
}
