//! Fractions. Integers count as rationals too, but are never held as one of these.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign};

use super::{
    ArithError, Environment, Evaluated, Interrupted, Number, UNDEFINED, Watch, ZERO_DIVISOR, float, integer,
};

/// In lowest terms, with a denominator above 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational {
    numerator: IBig,
    denominator: IBig,
}

impl Rational {
    pub fn numerator(&self) -> &IBig {
        &self.numerator
    }

    pub fn denominator(&self) -> &IBig {
        &self.denominator
    }

    pub fn is_negative(&self) -> bool {
        self.numerator.sign() == Sign::Negative
    }

    pub fn negated(&self) -> Box<Rational> {
        Box::new(Rational { numerator: -&self.numerator, denominator: self.denominator.clone() })
    }

    pub fn bits(&self) -> usize {
        self.numerator.bit_len() + self.denominator.bit_len()
    }

    /// Reads back what `Display` wrote.
    pub fn from_text(text: &str) -> Option<Box<Rational>> {
        let (numerator, denominator) = text.split_once('r')?;
        Some(Box::new(Rational {
            numerator: numerator.parse().ok()?,
            denominator: denominator.parse().ok()?,
        }))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}r{}", self.numerator, self.denominator)
    }
}

type Parts<'a> = (Cow<'a, IBig>, Cow<'a, IBig>);

/// The numerator and the denominator, or a type error for a float.
pub(super) fn parts(x: &Number) -> Result<Parts<'_>, ArithError> {
    match x {
        Number::Rational(x) => Ok((Cow::Borrowed(&x.numerator), Cow::Borrowed(&x.denominator))),
        Number::Float(_) => Err(ArithError::Type("rational", x.clone())),
        _ => Ok((integer::big(x)?, Cow::Owned(IBig::ONE))),
    }
}

/// The number whose parts have no common factor. The denominator is not 0.
fn of_coprime(numerator: IBig, denominator: IBig) -> Number {
    let (numerator, denominator) = if denominator.sign() == Sign::Negative {
        (-numerator, -denominator)
    } else {
        (numerator, denominator)
    };
    if denominator.is_one() || numerator.is_zero() {
        return numerator.into();
    }
    Number::Rational(Box::new(Rational { numerator, denominator }))
}

/// Divides two integers, not both 0, by their greatest common divisor.
fn cancel(x: &IBig, y: &IBig, watch: &Watch) -> Result<(IBig, IBig), Interrupted> {
    let common = watch.gcd(x, y)?;
    Ok((watch.quotient(x, &common)?, watch.quotient(y, &common)?))
}

/// The exact quotient of two integers. The second is not 0.
pub fn ratio(numerator: &IBig, denominator: &IBig, watch: &Watch) -> Result<Number, Interrupted> {
    cancel(numerator, denominator, watch).map(|(numerator, denominator)| of_coprime(numerator, denominator))
}

/// Common factors come out before the products are made, which keeps them small (Knuth, 4.5.1).
pub(super) fn add(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    env.allow_bits(2 * (x.bits() + y.bits()))?;
    let (((a, b), (c, d)), watch) = ((parts(x)?, parts(y)?), &env.watch);
    let common = watch.gcd(&b, &d)?;
    let (b, d) = (watch.quotient(&b, &common)?, watch.quotient(&d, &common)?);
    let (sum, common) = cancel(&(watch.multiply(&a, &d)? + watch.multiply(&c, &b)?), &common, watch)?;
    Ok(of_coprime(sum, watch.multiply(&watch.multiply(&b, &d)?, &common)?))
}

fn product((a, b): Parts<'_>, (c, d): Parts<'_>, watch: &Watch) -> Evaluated {
    let ((a, d), (c, b)) = (cancel(&a, &d, watch)?, cancel(&c, &b, watch)?);
    Ok(of_coprime(watch.multiply(&a, &c)?, watch.multiply(&b, &d)?))
}

pub(super) fn multiply(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    env.allow_bits(x.bits() + y.bits())?;
    product(parts(x)?, parts(y)?, &env.watch)
}

pub(super) fn divide(x: &Number, y: &Number, env: &Environment) -> Evaluated {
    env.allow_bits(x.bits() + y.bits())?;
    let (dividend, (numerator, denominator)) = (parts(x)?, parts(y)?);
    if y.is_zero() {
        Err(ZERO_DIVISOR)
    } else if x.is_zero() {
        Ok(Number::Int(0))
    } else {
        product(dividend, (denominator, numerator), &env.watch)
    }
}

/// `x`, which is not 0, to the power of an integer.
pub(super) fn power(x: &Number, exponent: &Number, env: &Environment) -> Evaluated {
    let ((numerator, denominator), count) = (parts(x)?, super::mixed::abs(exponent));
    let raised = |part: Cow<'_, IBig>| {
        integer::power(&part.into_owned().into(), &count, env)
            .and_then(|it| Ok(integer::big(&it)?.into_owned()))
    };
    let (above, below) = (raised(numerator)?, raised(denominator)?);
    Ok(if exponent.is_negative() { of_coprime(below, above) } else { of_coprime(above, below) })
}

/// `x`, which is not 0, to the power of a fraction. That is exact if it can be, and an odd root keeps the sign.
pub(super) fn fractional_power(x: &Number, exponent: &Rational, env: &Environment) -> Evaluated {
    if x.is_negative() && !exponent.denominator.bit(0) {
        return Err(UNDEFINED);
    }
    let degree = usize::try_from(&exponent.denominator).unwrap_or(usize::MAX);
    let exact_root = |part: &IBig| -> Result<Option<IBig>, Interrupted> {
        if part.unsigned_abs().is_one() || part.bit_len() < degree {
            return Ok(part.unsigned_abs().is_one().then(|| part.clone()));
        }
        let root = env.watch.root(part, degree)?;
        Ok((env.watch.power(&root, degree)? == *part).then_some(root))
    };
    if let Ok((numerator, denominator)) = parts(x)
        && let Some(above) = exact_root(&numerator)?
        && let Some(below) = exact_root(&denominator)?
    {
        return power(&of_coprime(above, below), &exponent.numerator.clone().into(), env);
    }
    let base = x.to_float()?;
    let magnitude = base.abs().powf(nearest_float(&exponent.numerator, &exponent.denominator));
    float::checked(if base < 0.0 && exponent.numerator.bit(0) { -magnitude } else { magnitude }, &[base])
}

/// The exact order of two numbers, neither of them NaN.
pub(super) fn compare(x: &Number, y: &Number) -> Option<Ordering> {
    let (Ok(left), Ok(right)) = (exact(x), exact(y)) else {
        let beyond = |it: &Number| if let Number::Float(float) = it { *float } else { 0.0 };
        return beyond(x).partial_cmp(&beyond(y));
    };
    let ((a, b), (c, d)) = (parts(&left).ok()?, parts(&right).ok()?);
    Some((&*a * &*d).cmp(&(&*c * &*b)))
}

/// The float that is nearest to a quotient, which may be infinite. The parts may be far beyond the floats.
pub(super) fn nearest_float(numerator: &IBig, denominator: &IBig) -> f64 {
    // Scaled, the quotient has more bits than a float, and its last says whether any were lost.
    let scale = numerator.bit_len() as i64 - denominator.bit_len() as i64 - 80;
    let dividend = numerator.unsigned_abs() << (-scale).max(0) as usize;
    let (quotient, rest) = dividend.div_rem(denominator.unsigned_abs() << scale.max(0) as usize);
    let magnitude = (quotient | u8::from(!rest.is_zero())).to_f64().value();
    let signed = if numerator.sign() == denominator.sign() { magnitude } else { -magnitude };
    libm::scalbn(signed, scale.clamp(-9999, 9999) as i32)
}

/// Rounds as `direction` rounds a float: that is asked about one with the same sign and the same side of a half.
pub(super) fn rounded(x: &Rational, direction: &dyn Fn(f64) -> f64, watch: &Watch) -> Evaluated {
    let whole = watch.quotient(&x.numerator, &x.denominator)?;
    let twice_rest = (&x.numerator - watch.multiply(&whole, &x.denominator)?).unsigned_abs() << 1;
    let fraction = 0.5 + 0.25 * f64::from(twice_rest.as_ibig().cmp(&x.denominator) as i8);
    Ok((whole + direction(if x.is_negative() { -fraction } else { fraction }) as i8).into())
}

/// The rational that has just the value of `x`.
pub(super) fn exact(x: &Number) -> Evaluated {
    let &Number::Float(float) = x else { return Ok(x.clone()) };
    if float.is_infinite() {
        return Err(ArithError::Evaluation("rational_overflow"));
    } else if float.fract() == 0.0 || float.is_nan() {
        return float::to_integer(float);
    }
    let (fraction, exponent) = libm::frexp(float);
    let mantissa = libm::scalbn(fraction, 53) as i64;
    let zeros = mantissa.trailing_zeros();
    Ok(of_coprime((mantissa >> zeros).into(), IBig::ONE << (53 - exponent - zeros as i32) as usize))
}

/// A simple rational that has `x` for its nearest float.
pub(super) fn simplest(x: &Number) -> Evaluated {
    let float = match *x {
        Number::Float(float) if float.is_finite() && float.fract() != 0.0 => float,
        _ => return exact(x),
    };
    // The shortest decimal is tried too, so that 1.0e-20 gets a power of ten.
    let text = float.abs().to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let decimal =
        ([whole, fraction].concat().parse().unwrap_or_default(), IBig::from(10).pow(fraction.len()));
    let binary =
        parts(&exact(&float.abs().into())?).map(|(above, below)| (above.into_owned(), below.into_owned()))?;
    let [first, second] = [binary, decimal].map(|value| convergent(value, float.abs()));
    let (above, below) = if first.1 <= second.1 { first } else { second };
    Ok(of_coprime(if float < 0.0 { -above } else { above }, below))
}

/// The first convergent of a quotient's continued fraction that rounds to `float`.
fn convergent(mut rest: (IBig, IBig), float: f64) -> (IBig, IBig) {
    let (mut last, mut before) = ((IBig::ONE, IBig::ZERO), (IBig::ZERO, IBig::ONE));
    loop {
        let (term, remainder) = rest.0.div_rem(&rest.1);
        let next = (&term * &last.0 + before.0, &term * &last.1 + before.1);
        if remainder.is_zero() || nearest_float(&next.0, &next.1) == float {
            return next;
        }
        (rest, before, last) = ((rest.1, remainder), last, next);
    }
}
