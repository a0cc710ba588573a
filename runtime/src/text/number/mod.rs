//! Numbers and arithmetic, independent of the machine.
//!
//! Integers and rationals are unbounded, and floats are IEEE doubles. An operation whose result would be infinite
//! or not a number is an evaluation error, unless an argument already was.

mod environment;
mod float;
mod function;
mod integer;
mod long;
mod mixed;
mod modes;
mod rational;
#[cfg(test)]
mod tests;
mod watch;

use std::cmp::Ordering;
use std::fmt;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

pub use environment::Environment;
pub use float::format_float;
pub use function::Function;
pub use modes::{Modes, Rounding};
pub use rational::{Rational, ratio};
pub use watch::{Interrupted, Watch};

/// The value of an arithmetic expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    /// An integer that fits 64 bits.
    Int(i64),
    /// An integer that does not. `Number::from` keeps this so.
    Big(IBig),
    /// A rational that is no integer.
    Rational(Box<Rational>),
    /// A double-precision float.
    Float(f64),
}

/// Why an evaluation has no value.
#[derive(Clone, Debug, PartialEq)]
pub enum ArithError {
    /// `type_error(Type, Culprit)`.
    Type(&'static str, Number),
    /// `domain_error(Domain, Culprit)`.
    Domain(&'static str, Number),
    /// `evaluation_error(Kind)`.
    Evaluation(&'static str),
    /// The same, where IEEE 754 has an infinity for the result.
    Infinite { cause: &'static str, is_negative: bool },
    /// The result would take more than [`Environment::max_bytes`], or [`Environment::watch`] has interrupted.
    Resource,
}

impl From<Interrupted> for ArithError {
    fn from(_: Interrupted) -> ArithError {
        ArithError::Resource
    }
}

type Evaluated = Result<Number, ArithError>;

const ZERO_DIVISOR: ArithError = ArithError::Evaluation("zero_divisor");
const UNDEFINED: ArithError = ArithError::Evaluation("undefined");

impl Number {
    /// Compares by value, exactly even between an integer and a float. A fraction beside a float counts as its
    /// nearest float, so that `0.1 =:= 1r10`. `None` if either is NaN.
    #[inline]
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            (Number::Float(a), Number::Rational(_)) if let Ok(b) = other.to_float() => a.partial_cmp(&b),
            (Number::Rational(_), Number::Float(b)) if let Ok(a) = self.to_float() => a.partial_cmp(b),
            (Number::Rational(_), _) | (_, Number::Rational(_)) => rational::compare(self, other),
            (Number::Float(a), integer) => integer.compare_to_float(*a).map(Ordering::reverse),
            (integer, Number::Float(b)) => integer.compare_to_float(*b),
            (Number::Big(a), Number::Big(b)) => Some(a.cmp(b)),
            (Number::Big(a), Number::Int(_)) => Some(a.cmp(&IBig::ZERO)),
            (Number::Int(_), Number::Big(b)) => Some(IBig::ZERO.cmp(b)),
        }
    }

    /// As [`Self::compare`], but exact for fractions too, and so transitive.
    #[inline]
    pub fn compare_exactly(&self, other: &Number) -> Option<Ordering> {
        if self.is_fraction() || other.is_fraction() {
            rational::compare(self, other)
        } else {
            self.compare(other)
        }
    }

    fn compare_to_float(&self, float: f64) -> Option<Ordering> {
        if let Number::Int(small) = self
            && small.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS
        {
            return (*small as f64).partial_cmp(&float);
        }
        // The integer is past the range where floats have fractions, so truncating loses nothing.
        match float::to_integer(float.trunc()) {
            Ok(whole) => self.compare(&whole),
            Err(_) => 0.0.partial_cmp(&float),
        }
    }

    /// The nearest float, or `float_overflow` for an integer beyond their range.
    #[inline]
    pub fn to_float(&self) -> Result<f64, ArithError> {
        match self {
            Number::Int(small) => Ok(*small as f64),
            Number::Float(float) => Ok(*float),
            _ => self.long_to_float(),
        }
    }

    fn long_to_float(&self) -> Result<f64, ArithError> {
        let value = match self {
            Number::Big(big) => big.to_f64().value(),
            _ => rational::parts(self).map(|(above, below)| rational::nearest_float(&above, &below))?,
        };
        float::checked(value, &[]).map(|_| value)
    }

    fn is_fraction(&self) -> bool {
        matches!(self, Number::Rational(_))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Number::Int(_) | Number::Big(_))
    }

    fn is_float(&self) -> bool {
        matches!(self, Number::Float(_))
    }

    fn is_negative(&self) -> bool {
        self.compare(&Number::Int(0)) == Some(Ordering::Less)
    }

    fn is_zero(&self) -> bool {
        self.compare(&Number::Int(0)) == Some(Ordering::Equal)
    }

    /// An upper bound on the bits in the magnitude, tight for integers.
    pub(crate) fn bits(&self) -> u64 {
        match self {
            Number::Int(small) => u64::from(64 - small.unsigned_abs().leading_zeros()),
            Number::Big(big) => big.bit_len() as u64,
            Number::Rational(fraction) => fraction.bits() as u64,
            Number::Float(_) => 64,
        }
    }
}

impl From<IBig> for Number {
    fn from(big: IBig) -> Number {
        i64::try_from(&big).map_or(Number::Big(big), Number::Int)
    }
}

impl From<&Rational> for Number {
    #[cold]
    fn from(fraction: &Rational) -> Number {
        Number::Rational(Box::new(fraction.clone()))
    }
}

impl From<i128> for Number {
    #[inline]
    fn from(wide: i128) -> Number {
        i64::try_from(wide).map_or_else(|_| Number::Big(wide.into()), Number::Int)
    }
}

impl From<i64> for Number {
    fn from(small: i64) -> Number {
        Number::Int(small)
    }
}

impl From<f64> for Number {
    fn from(float: f64) -> Number {
        Number::Float(float)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Int(small) => small.fmt(f),
            Number::Big(big) => big.fmt(f),
            Number::Rational(fraction) => fraction.fmt(f),
            Number::Float(float) => f.write_str(&format_float(*float)),
        }
    }
}
