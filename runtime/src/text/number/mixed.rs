//! Operations on integers and floats alike. One float argument makes the result a float.

use std::cmp::Ordering;

use dashu_int::ops::{DivRem, UnsignedAbs};

use super::{ArithError, Environment, Evaluated, Number, UNDEFINED, ZERO_DIVISOR, float, integer};

#[inline]
pub(super) fn add(x: &Number, y: &Number) -> Evaluated {
    if x.is_float() || y.is_float() {
        return float::binary(x, y, |x, y| x + y);
    }
    integer::binary(x, y, i64::checked_add, |x, y| x + y)
}

#[inline]
pub(super) fn subtract(x: &Number, y: &Number) -> Evaluated {
    if x.is_float() || y.is_float() {
        return float::binary(x, y, |x, y| x - y);
    }
    integer::binary(x, y, i64::checked_sub, |x, y| x - y)
}

#[inline]
pub(super) fn multiply(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    if x.is_float() || y.is_float() {
        return float::binary(x, y, |x, y| x * y);
    }
    env.allow_bits(x.bits() + y.bits())?;
    integer::watched(x, y, i64::checked_mul, |x, y| env.watch.multiply(x, y))
}

pub(super) fn divide(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    let integers = !x.is_float() && !y.is_float();
    if y.is_zero() {
        return Err(if x.is_zero() && !integers { UNDEFINED } else { ZERO_DIVISOR });
    }
    if integers && !env.iso && integer::remainder(x, y, env)?.is_zero() {
        return integer::quotient(x, y, env);
    }
    if integers && x.bits().max(y.bits()) > 1000 {
        return divide_huge(x, y);
    }
    float::binary(x, y, |x, y| x / y)
}

/// The quotient of integers may fit a float where they do not.
fn divide_huge(x: &Number, y: &Number) -> Evaluated {
    // Scaled, the quotient has more bits than a float, and its last says whether any were lost.
    let scale = x.bits() as i64 - y.bits() as i64 - 80;
    let dividend = (&*integer::big(x)?).unsigned_abs() << (-scale).max(0) as usize;
    let (quotient, rest) = dividend.div_rem((&*integer::big(y)?).unsigned_abs() << scale.max(0) as usize);
    let magnitude = (quotient | u8::from(!rest.is_zero())).to_f64().value();
    let signed = if x.is_negative() == y.is_negative() { magnitude } else { -magnitude };
    float::checked(libm::scalbn(signed, scale.clamp(-9999, 9999) as i32), &[])
}

pub(super) fn negate(x: &Number) -> Number {
    match x {
        Number::Int(small) => {
            small.checked_neg().map_or_else(|| Number::Big((1u64 << 63).into()), Number::Int)
        }
        Number::Big(big) => Number::from(-big),
        Number::Float(float) => Number::Float(-float),
    }
}

pub(super) fn abs(x: &Number) -> Number {
    match x {
        Number::Float(float) => Number::Float(float.abs()),
        _ if x.is_negative() => negate(x),
        _ => x.clone(),
    }
}

pub(super) fn sign(x: &Number) -> Number {
    match (x, x.compare(&Number::Int(0))) {
        (Number::Float(_), Some(order)) => Number::Float((order as i8).into()),
        (_, Some(order)) => Number::Int(order as i64),
        (_, None) => x.clone(),
    }
}

pub(super) fn copy_sign(x: &Number, y: &Number) -> Number {
    let negative = if let Number::Float(float) = y { float.is_sign_negative() } else { y.is_negative() };
    if negative { negate(&abs(x)) } else { abs(x) }
}

/// The greater or the lesser argument. Of two equal ones, a float wins; NaN loses to anything.
pub(super) fn extreme(x: &Number, y: &Number, wanted: Ordering) -> Number {
    let first = match (x.compare(y), x, y) {
        (Some(Ordering::Equal), Number::Float(x), Number::Float(y)) => x.total_cmp(y) == wanted,
        (Some(Ordering::Equal), ..) => x.is_float(),
        (Some(order), ..) => order == wanted,
        (None, ..) => x.compare(x).is_some(),
    };
    if first { x.clone() } else { y.clone() }
}

/// `(**)/2`, which in ISO always gives a float.
pub(super) fn float_power(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    if env.iso { power_of_floats(x, y) } else { power(x, y, env) }
}

/// `(^)/2`.
pub(super) fn power(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    if !env.iso && (y.is_zero() || matches!(x, Number::Int(1))) {
        return Ok(Number::Int(1));
    }
    if !env.iso && matches!(x, Number::Int(0)) && y.is_float() && !y.is_negative() {
        return if y.compare(x).is_some() { Ok(Number::Int(0)) } else { Err(UNDEFINED) };
    }
    if x.is_float() || y.is_float() {
        power_of_floats(x, y)
    } else if !y.is_negative() || matches!(x, Number::Int(1 | -1)) {
        integer::power(x, y, env)
    } else if env.iso && !x.is_zero() {
        Err(ArithError::Type("float", x.clone()))
    } else {
        power_of_floats(x, y)
    }
}

fn power_of_floats(x: &Number, y: &Number) -> Evaluated {
    if x.is_zero() && y.is_negative() { Err(ZERO_DIVISOR) } else { float::binary(x, y, f64::powf) }
}
