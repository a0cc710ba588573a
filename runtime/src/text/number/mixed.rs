//! Operations on numbers of any type. One float argument makes the result a float.

use std::cmp::Ordering;

use super::{ArithError, Environment, Evaluated, Number, UNDEFINED, ZERO_DIVISOR, float, integer, rational};

#[inline]
pub(super) fn add(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    if x.is_float() || y.is_float() {
        return float::binary(x, y, |x, y| x + y);
    } else if x.is_fraction() || y.is_fraction() {
        return rational::add(x, y, env);
    }
    integer::binary(x, y, i64::checked_add, |x, y| x + y)
}

#[inline]
pub(super) fn subtract(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    if x.is_float() || y.is_float() {
        return float::binary(x, y, |x, y| x - y);
    } else if x.is_fraction() || y.is_fraction() {
        return rational::add(x, &negate(y), env);
    }
    integer::binary(x, y, i64::checked_sub, |x, y| x - y)
}

#[inline]
pub(super) fn multiply(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    if x.is_float() || y.is_float() {
        return float::binary(x, y, |x, y| x * y);
    } else if x.is_fraction() || y.is_fraction() {
        return rational::multiply(x, y, env);
    }
    env.allow_bits(x.bits() + y.bits())?;
    integer::watched(x, y, i64::checked_mul, |x, y| env.watch.multiply(x, y))
}

pub(super) fn divide(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    let are_exact = !x.is_float() && !y.is_float();
    if y.is_zero() {
        return Err(match x.compare(y) {
            Some(Ordering::Equal) if are_exact => ZERO_DIVISOR,
            Some(Ordering::Equal) | None => UNDEFINED,
            Some(order) => zero_division(order.is_lt() != has_minus(y)),
        });
    } else if !are_exact {
        return float::binary(x, y, |x, y| x / y);
    } else if x.is_fraction() || y.is_fraction() || env.modes.prefers_rationals && !env.iso {
        return rational::divide(x, y, env);
    } else if !env.iso && integer::remainder(x, y, env)?.is_zero() {
        return integer::quotient(x, y, env);
    } else if x.bits().max(y.bits()) > 1000 {
        // The quotient of integers may fit a float where they do not.
        return float::checked(rational::nearest_float(&*integer::big(x)?, &*integer::big(y)?), &[]);
    }
    float::binary(x, y, |x, y| x / y)
}

fn zero_division(is_negative: bool) -> ArithError {
    ArithError::Infinite { cause: "zero_divisor", is_negative }
}

/// Whether `x` is negative, or is -0.0.
fn has_minus(x: &Number) -> bool {
    if let Number::Float(float) = x { float.is_sign_negative() } else { x.is_negative() }
}

pub(super) fn negate(x: &Number) -> Number {
    match x {
        Number::Int(small) => {
            small.checked_neg().map_or_else(|| Number::Big((1u64 << 63).into()), Number::Int)
        }
        Number::Big(big) => Number::from(-big),
        Number::Rational(fraction) => Number::Rational(fraction.negated()),
        // NaN is written one way, so it must not get a sign that unification would see.
        Number::Float(float) => Number::Float(if float.is_nan() { *float } else { -float }),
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
    if has_minus(y) { negate(&abs(x)) } else { abs(x) }
}

/// The greater or the lesser argument. Of two equal ones a float wins, though -0.0 is less than 0. NaN loses to anything.
pub(super) fn extreme(x: &Number, y: &Number, wanted: Ordering) -> Number {
    let first = match (x.compare(y), x, y) {
        (Some(Ordering::Equal), Number::Float(x), Number::Float(y)) => x.total_cmp(y) == wanted,
        (Some(Ordering::Equal), ..) if has_minus(x) != has_minus(y) => {
            has_minus(y).cmp(&has_minus(x)) == wanted
        }
        (Some(Ordering::Equal), ..) => x.is_float(),
        (Some(order), ..) => order == wanted,
        (None, ..) => x.compare(x).is_some(),
    };
    if first { x.clone() } else { y.clone() }
}

/// As [`extreme`], but the comparison is exact, and of two equal arguments a rational wins.
pub(super) fn exact_extreme(x: &Number, y: &Number, wanted: Ordering) -> Number {
    match x.compare_exactly(y) {
        Some(Ordering::Equal) if x.is_float() != y.is_float() => if x.is_float() { y } else { x }.clone(),
        Some(Ordering::Equal) | None => extreme(x, y, wanted),
        Some(order) => if order == wanted { x } else { y }.clone(),
    }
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
    if !env.iso && matches!(x, Number::Int(0)) && !y.is_integer() && !y.is_negative() {
        return if y.compare(x).is_some() { Ok(Number::Int(0)) } else { Err(UNDEFINED) };
    }
    if let (Number::Rational(exponent), false) = (y, x.is_zero()) {
        rational::fractional_power(x, exponent, env)
    } else if x.is_float() || !y.is_integer() {
        power_of_floats(x, y)
    } else if x.is_fraction() || env.modes.prefers_rationals && !env.iso && y.is_negative() && !x.is_zero() {
        rational::power(x, y, env)
    } else if !y.is_negative() || matches!(x, Number::Int(1 | -1)) {
        integer::power(x, y, env)
    } else if env.iso && !x.is_zero() {
        Err(ArithError::Type("float", x.clone()))
    } else {
        power_of_floats(x, y)
    }
}

fn power_of_floats(x: &Number, y: &Number) -> Evaluated {
    if x.is_zero() && y.is_negative() {
        return Err(zero_division(x.to_float()?.powf(y.to_float().unwrap_or(f64::NEG_INFINITY)) < 0.0));
    }
    float::binary(x, y, f64::powf)
}
