//! Operations that give floats or round them, and their text.

use dashu_int::IBig;

use super::{ArithError, Environment, Evaluated, Number, UNDEFINED, mixed, rational};

/// The shortest text that reads back as `float`, laid out as SWI-Prolog does.
pub fn format_float(float: f64) -> String {
    if float.is_nan() {
        return "1.5NaN".to_owned();
    }
    if float.is_infinite() {
        return if float > 0.0 { "1.0Inf" } else { "-1.0Inf" }.to_owned();
    }
    if float == 0.0 || float.abs() >= 1e-4 && (float.abs() < 1e15 || float.fract() != 0.0) {
        return format!("{float:?}");
    }
    let text = format!("{float:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let fraction = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    format!("{mantissa}{fraction}e{sign}{exponent}")
}

/// Accepts `result` unless it is infinite or NaN where none of the `inputs` was.
#[inline]
pub(super) fn checked(result: f64, inputs: &[f64]) -> Evaluated {
    if result.is_finite() {
        Ok(Number::Float(result))
    } else if result.is_nan() {
        if inputs.iter().any(|x| x.is_nan()) { Ok(Number::Float(result)) } else { Err(UNDEFINED) }
    } else if inputs.iter().any(|x| x.is_infinite()) {
        Ok(Number::Float(result))
    } else {
        Err(ArithError::Infinite { cause: "float_overflow", is_negative: result < 0.0 })
    }
}

#[inline]
pub(super) fn unary(x: &Number, operation: impl Fn(f64) -> f64) -> Evaluated {
    let x = x.to_float()?;
    checked(operation(x), &[x])
}

#[inline]
pub(super) fn binary(x: &Number, y: &Number, operation: impl Fn(f64, f64) -> f64) -> Evaluated {
    let (x, y) = (x.to_float()?, y.to_float()?);
    checked(operation(x, y), &[x, y])
}

/// The integer equal to `whole`, which has no fraction.
pub(super) fn to_integer(whole: f64) -> Evaluated {
    if whole.abs() < i64::MAX as f64 {
        return Ok(Number::Int(whole as i64));
    }
    if !whole.is_finite() {
        return Err(UNDEFINED);
    }
    let bits = whole.to_bits();
    let mantissa = (bits & ((1 << 52) - 1)) | (1 << 52);
    let exponent = ((bits >> 52) & 0x7ff) as usize - 1075;
    let magnitude = IBig::from(mantissa) << exponent;
    Ok(Number::from(if whole < 0.0 { -magnitude } else { magnitude }))
}

#[inline]
pub(super) fn rounded(x: &Number, direction: impl Fn(f64) -> f64, env: &Environment) -> Evaluated {
    match x {
        Number::Rational(fraction) => rational::rounded(fraction, &direction, &env.watch),
        Number::Float(float) => to_integer(direction(*float)),
        integer => Ok(integer.clone()),
    }
}

/// ISO rounds a half up; SWI-Prolog rounds it away from zero.
pub(super) fn round(x: &Number, env: &Environment) -> Evaluated {
    rounded(
        x,
        |float| if env.iso && float - float.trunc() == -0.5 { float.trunc() } else { float.round() },
        env,
    )
}

pub(super) fn integer_part(x: &Number, env: &Environment) -> Evaluated {
    match x {
        Number::Float(float) => Ok(Number::Float(float.trunc())),
        _ if env.iso => Err(ArithError::Type("float", x.clone())),
        _ => rounded(x, f64::trunc, env),
    }
}

pub(super) fn fractional_part(x: &Number, env: &Environment) -> Evaluated {
    match x {
        Number::Float(float) if env.iso => checked(float.fract(), &[*float]),
        Number::Float(float) => Ok(Number::Float(libm::modf(*float).0)),
        _ if env.iso => Err(ArithError::Type("float", x.clone())),
        _ => mixed::subtract(x, &rounded(x, f64::trunc, env)?, env),
    }
}

/// A logarithm, which also works on integers too large for a float.
pub(super) fn logarithm(x: &Number, log: fn(f64) -> f64) -> Result<f64, ArithError> {
    if x.is_zero() {
        return Err(ArithError::Infinite { cause: "undefined", is_negative: true });
    } else if x.is_negative() {
        return Err(UNDEFINED);
    }
    match x {
        Number::Rational(fraction) if x.bits() > 1000 => {
            Ok(logarithm(&fraction.numerator().clone().into(), log)?
                - logarithm(&fraction.denominator().clone().into(), log)?)
        }
        Number::Big(big) if x.bits() > 1000 => {
            let dropped = x.bits() as usize - 64;
            Ok(log((big >> dropped).to_f64().value()) + dropped as f64 * log(2.0))
        }
        _ => Ok(log(x.to_float()?)),
    }
}

pub(super) fn logarithm_in_base(base: &Number, x: &Number) -> Evaluated {
    let (base, x) = (logarithm(base, f64::ln)?, logarithm(x, f64::ln)?);
    if base == 0.0 { Err(UNDEFINED) } else { checked(x / base, &[base, x]) }
}

pub(super) fn atan2(y: &Number, x: &Number, env: &Environment) -> Evaluated {
    if env.iso && y.is_zero() && x.is_zero() { Err(UNDEFINED) } else { binary(y, x, f64::atan2) }
}

pub(super) fn cotangent(x: &Number) -> Evaluated {
    if x.is_zero() { Err(UNDEFINED) } else { unary(x, |x| 1.0 / x.tan()) }
}

pub(super) fn next_toward(from: f64, to: f64) -> f64 {
    match from.partial_cmp(&to) {
        Some(std::cmp::Ordering::Less) => from.next_up(),
        Some(std::cmp::Ordering::Greater) => from.next_down(),
        Some(std::cmp::Ordering::Equal) => to,
        None => f64::NAN,
    }
}
