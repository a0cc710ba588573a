//! Operations on integers only. Each tries machine words first.

use std::borrow::Cow;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{ArithError, Environment, Evaluated, Interrupted, Number, ZERO_DIVISOR};

/// The integer `x` as a big one, or a type error for any other number.
pub(super) fn big(x: &Number) -> Result<Cow<'_, IBig>, ArithError> {
    match x {
        Number::Int(small) => Ok(Cow::Owned(IBig::from(*small))),
        Number::Big(big) => Ok(Cow::Borrowed(big)),
        Number::Float(_) | Number::Rational(_) => Err(ArithError::Type("integer", x.clone())),
    }
}

fn natural(x: &Number) -> Result<UBig, ArithError> {
    UBig::try_from(big(x)?.into_owned()).map_err(|_| ArithError::Domain("not_less_than_zero", x.clone()))
}

fn positive(x: &Number) -> Result<UBig, ArithError> {
    let value = UBig::try_from(big(x)?.into_owned()).ok().filter(|n| !n.is_zero());
    value.ok_or_else(|| ArithError::Domain("not_less_than_one", x.clone()))
}

/// Applies `on_words`, or `on_big` where that has no answer.
#[inline]
pub(super) fn binary(
    x: &Number,
    y: &Number,
    on_words: impl Fn(i64, i64) -> Option<i64>,
    on_big: impl Fn(&IBig, &IBig) -> IBig,
) -> Evaluated {
    watched(x, y, on_words, |x, y| Ok(on_big(x, y)))
}

/// As [`binary`], where `on_big` may take long.
#[inline]
pub(super) fn watched(
    x: &Number,
    y: &Number,
    on_words: impl Fn(i64, i64) -> Option<i64>,
    on_big: impl Fn(&IBig, &IBig) -> Result<IBig, Interrupted>,
) -> Evaluated {
    if let (Number::Int(x), Number::Int(y)) = (x, y)
        && let Some(result) = on_words(*x, *y)
    {
        return Ok(Number::Int(result));
    }
    Ok(on_big(&*big(x)?, &*big(y)?)?.into())
}

#[inline]
fn division(
    x: &Number,
    y: &Number,
    on_words: impl Fn(i64, i64) -> Option<i64>,
    on_big: impl Fn(&IBig, &IBig) -> Result<IBig, Interrupted>,
) -> Evaluated {
    if matches!(y, Number::Int(0)) && x.is_integer() {
        Err(ZERO_DIVISOR)
    } else {
        watched(x, y, on_words, on_big)
    }
}

pub(super) fn quotient(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    division(x, y, i64::checked_div, |x, y| env.watch.quotient(x, y))
}

pub(super) fn remainder(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    division(x, y, i64::checked_rem, |x, y| env.watch.remainder(x, y))
}

fn word_modulo(x: i64, y: i64) -> Option<i64> {
    let rest = x.checked_rem(y)?;
    Some(if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest })
}

pub(super) fn modulo(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    division(x, y, word_modulo, |x, y| {
        let rest = env.watch.remainder(x, y)?;
        Ok(if !rest.is_zero() && rest.sign() != y.sign() { rest + y } else { rest })
    })
}

pub(super) fn floor_quotient(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    let on_words = |x: i64, y| x.checked_sub(word_modulo(x, y)?)?.checked_div(y);
    division(x, y, on_words, |x, y| {
        if x.is_zero() || x.sign() == y.sign() {
            env.watch.quotient(x, y)
        } else {
            Ok(env.watch.quotient(&(x + y.signum()), y)? - 1)
        }
    })
}

pub(super) fn gcd(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    let on_words = |x: i64, y: i64| {
        let (mut x, mut y) = (x.unsigned_abs(), y.unsigned_abs());
        while y != 0 {
            (x, y) = (y, x % y);
        }
        i64::try_from(x).ok()
    };
    // Two zeros, which the big routine rejects, never get past the words.
    watched(x, y, on_words, |x, y| env.watch.gcd(x, y))
}

pub(super) fn lcm(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    let divisor = gcd(x, y, env)?;
    if divisor.is_zero() {
        return Ok(divisor);
    }
    Ok(super::mixed::abs(&super::mixed::multiply(&quotient(x, &divisor, env)?, y, env)?))
}

pub(super) fn not(x: &Number) -> Evaluated {
    match x {
        Number::Int(small) => Ok(Number::Int(!small)),
        _ => Ok((!&*big(x)?).into()),
    }
}

/// Shifts `x` by `count` bits, the other way if `count` is negative.
pub(super) fn shift(x: &Number, count: &Number, left: bool, env: &Environment) -> Evaluated {
    let value = big(x)?;
    let distance = u64::try_from((&*big(count)?).unsigned_abs()).unwrap_or(u64::MAX);
    if left == count.is_negative() {
        return Ok(match x {
            Number::Int(small) => Number::Int(small >> distance.min(63)),
            _ => (&*value >> distance.min(x.bits() + 1) as usize).into(),
        });
    }
    match x {
        Number::Int(0) => Ok(Number::Int(0)),
        Number::Int(small) if x.bits().saturating_add(distance) < 64 => Ok(Number::Int(small << distance)),
        _ => {
            env.allow_bits(x.bits().saturating_add(distance))?;
            Ok((&*value << distance as usize).into())
        }
    }
}

/// `base` to the power `exponent`, which is not negative unless `base` is 1 or -1.
pub(super) fn power(base: &Number, exponent: &Number, env: &Environment) -> Evaluated {
    let count = big(exponent)?;
    match base {
        Number::Int(0) => return Ok(Number::Int(count.is_zero().into())),
        Number::Int(1) => return Ok(Number::Int(1)),
        Number::Int(-1) => return Ok(Number::Int(if count.bit(0) { -1 } else { 1 })),
        Number::Int(small) => {
            if let Some(result) = u32::try_from(&*count).ok().and_then(|n| small.checked_pow(n)) {
                return Ok(Number::Int(result));
            }
        }
        _ => {}
    }
    let count = usize::try_from(&*count).map_err(|_| ArithError::Resource)?;
    env.allow_bits(base.bits().saturating_mul(count as u64))?;
    Ok(env.watch.power(&*big(base)?, count)?.into())
}

pub(super) fn power_modulo(
    base: &Number,
    exponent: &Number,
    modulus: &Number,
    env: &Environment,
) -> Evaluated {
    // A table of powers is kept, and each product is twice as wide as the modulus.
    env.allow_bits(modulus.bits().saturating_mul(16))?;
    let (base, exponent, modulus) = (natural(base)?, natural(exponent)?, positive(modulus)?);
    if modulus.is_one() {
        return Ok(Number::Int(0));
    }
    Ok(IBig::from(env.watch.power_modulo(base, &exponent, modulus)?).into())
}

pub(super) fn most_significant_bit(x: &Number) -> Evaluated {
    Ok(Number::Int(positive(x)?.bit_len() as i64 - 1))
}

pub(super) fn least_significant_bit(x: &Number) -> Evaluated {
    Ok(Number::Int(positive(x)?.trailing_zeros().unwrap_or(0) as i64))
}

pub(super) fn count_ones(x: &Number) -> Evaluated {
    Ok(Number::Int(natural(x)?.count_ones() as i64))
}

pub(super) fn bit(x: &Number, index: &Number) -> Evaluated {
    let (x, index) = (natural(x)?, natural(index)?);
    Ok(Number::Int(usize::try_from(index).is_ok_and(|index| x.bit(index)).into()))
}

pub(super) fn random(bound: &Number, env: &mut Environment) -> Evaluated {
    match bound {
        Number::Int(small @ 1..) => Ok(Number::Int(env.random_below(*small))),
        _ => Ok(env.random_below_big(positive(bound)?.as_ibig()).into()),
    }
}
