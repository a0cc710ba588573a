//! The two kinds of number that propagators compute with.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};

/// A bound of a domain. `i64` serves only where `Propagator::fits_words` has shown that nothing wraps.
pub trait Integer:
    Clone
    + Ord
    + Debug
    + From<i64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;
    /// Below every value of a variable.
    const LOWEST: Self;
    const HIGHEST: Self;

    fn is_finite(&self) -> bool;
    /// Rounds down. The divisor is not zero.
    fn floor_div(self, divisor: Self) -> Self;
    fn small(&self) -> Option<i64>;
    fn widen(self) -> Wide;
    /// What is out of range becomes `LOWEST` or `HIGHEST`.
    fn narrow(wide: Wide) -> Self;
    /// The length of the magnitude.
    fn bits(&self) -> usize;

    #[inline]
    fn ceil_div(self, divisor: Self) -> Self {
        -(-self).floor_div(divisor)
    }

    #[inline]
    fn magnitude(self) -> Self {
        if self < Self::ZERO { -self } else { self }
    }

    #[inline]
    fn next(self) -> Self {
        self + Self::ONE
    }

    #[inline]
    fn previous(self) -> Self {
        self - Self::ONE
    }
}

impl Integer for i64 {
    const ZERO: i64 = 0;
    const ONE: i64 = 1;
    const LOWEST: i64 = -Self::HIGHEST;
    const HIGHEST: i64 = (1 << 62) - 2;

    #[inline(always)]
    fn is_finite(&self) -> bool {
        true
    }

    #[inline(always)]
    fn floor_div(self, divisor: i64) -> i64 {
        if divisor == 1 {
            return self;
        }
        self / divisor - i64::from(self % divisor != 0 && (self ^ divisor) < 0)
    }

    #[inline(always)]
    fn small(&self) -> Option<i64> {
        Some(*self)
    }

    fn widen(self) -> Wide {
        Wide::Small(self)
    }

    #[inline]
    fn narrow(wide: Wide) -> i64 {
        let beyond = || if wide < Wide::ZERO { Self::LOWEST } else { Self::HIGHEST };
        wide.small().map_or_else(beyond, |small| small.clamp(Self::LOWEST, Self::HIGHEST))
    }

    #[inline(always)]
    fn bits(&self) -> usize {
        64 - self.unsigned_abs().leading_zeros() as usize
    }
}

/// Any integer, or an end of the line. An end stands for a finite value of any size, so zero times it is zero.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Wide {
    Inf,
    Small(i64),
    /// Outside `i64`.
    Big(Rc<IBig>),
    Sup,
}

impl From<i64> for Wide {
    #[inline]
    fn from(small: i64) -> Wide {
        Wide::Small(small)
    }
}

impl From<IBig> for Wide {
    fn from(big: IBig) -> Wide {
        i64::try_from(&big).map_or_else(|_| Wide::Big(Rc::new(big)), Wide::Small)
    }
}

impl Wide {
    /// The ends give their signs.
    pub fn big(&self) -> IBig {
        match self {
            Wide::Inf => IBig::NEG_ONE,
            Wide::Small(small) => (*small).into(),
            Wide::Big(big) => (**big).clone(),
            Wide::Sup => IBig::ONE,
        }
    }

    fn end(is_negative: bool) -> Wide {
        if is_negative { Wide::Inf } else { Wide::Sup }
    }

    fn has_other_sign(&self, other: &Wide) -> bool {
        (*self < Wide::ZERO) != (*other < Wide::ZERO)
    }

    pub fn gcd(mut self, mut other: Wide) -> Wide {
        if self == Wide::ZERO {
            return other.magnitude();
        }
        while other != Wide::ZERO {
            (self, other) = (other.clone(), self.clone() - self.floor_div(other.clone()) * other);
        }
        self.magnitude()
    }

    /// The greatest integer whose power is at most this, which is not negative.
    pub fn root(&self, degree: usize) -> Wide {
        match self {
            Wide::Sup => Wide::Sup,
            // A float is exact here.
            Wide::Small(small @ 0..0x4_0000_0000_0000) if degree == 2 => {
                Wide::Small((*small as f64).sqrt() as i64)
            }
            _ if degree >= self.bits() => self.clone().min(Wide::ONE),
            _ => IBig::from(self.big().unsigned_abs().nth_root(degree)).into(),
        }
    }

    #[cold]
    fn compare_slowly(&self, other: &Wide) -> Ordering {
        let rank = |wide: &Wide| match wide {
            Wide::Inf => -2,
            Wide::Small(_) => 0,
            Wide::Big(big) if **big < IBig::ZERO => -1,
            Wide::Big(_) => 1,
            Wide::Sup => 2,
        };
        match (self, other) {
            (Wide::Big(this), Wide::Big(that)) => this.cmp(that),
            _ => rank(self).cmp(&rank(other)),
        }
    }

    fn add_slowly(self, other: Wide) -> Wide {
        match (self.is_finite(), other.is_finite()) {
            (true, true) => (self.big() + other.big()).into(),
            (true, false) => other,
            (false, _) => self,
        }
    }

    fn multiply_slowly(self, other: Wide) -> Wide {
        if self.is_finite() && other.is_finite() {
            (self.big() * other.big()).into()
        } else if self == Wide::ZERO || other == Wide::ZERO {
            Wide::ZERO
        } else {
            Wide::end(self.has_other_sign(&other))
        }
    }
}

impl Ord for Wide {
    #[inline]
    fn cmp(&self, other: &Wide) -> Ordering {
        match (self, other) {
            (Wide::Small(this), Wide::Small(that)) => this.cmp(that),
            _ => self.compare_slowly(other),
        }
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Wide) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Wide {
    type Output = Wide;

    #[inline]
    fn add(self, other: Wide) -> Wide {
        let sum = self.small().zip(other.small()).and_then(|(this, that)| this.checked_add(that));
        sum.map_or_else(|| self.add_slowly(other), Wide::Small)
    }
}

impl Neg for Wide {
    type Output = Wide;

    #[inline]
    fn neg(self) -> Wide {
        let negated = self.small().and_then(i64::checked_neg);
        negated.map_or_else(|| self.multiply_slowly(Wide::Small(-1)), Wide::Small)
    }
}

impl Sub for Wide {
    type Output = Wide;

    #[inline]
    fn sub(self, other: Wide) -> Wide {
        self.add(-other)
    }
}

impl Mul for Wide {
    type Output = Wide;

    #[inline]
    fn mul(self, other: Wide) -> Wide {
        let product = self.small().zip(other.small()).and_then(|(this, that)| this.checked_mul(that));
        product.map_or_else(|| self.multiply_slowly(other), Wide::Small)
    }
}

impl Integer for Wide {
    const ZERO: Wide = Wide::Small(0);
    const ONE: Wide = Wide::Small(1);
    const LOWEST: Wide = Wide::Inf;
    const HIGHEST: Wide = Wide::Sup;

    #[inline]
    fn is_finite(&self) -> bool {
        !matches!(self, Wide::Inf | Wide::Sup)
    }

    #[inline]
    fn floor_div(self, divisor: Wide) -> Wide {
        match (&self, &divisor) {
            (Wide::Small(this), Wide::Small(that)) if *this != i64::MIN => Wide::Small(this.floor_div(*that)),
            (_, Wide::Inf | Wide::Sup) => {
                Wide::Small(-i64::from(self != Wide::ZERO && self.has_other_sign(&divisor)))
            }
            (Wide::Inf | Wide::Sup, _) => Wide::end(self.has_other_sign(&divisor)),
            _ => {
                let (quotient, rest) = self.big().div_rem(divisor.big());
                (quotient - u8::from(rest != IBig::ZERO && self.has_other_sign(&divisor))).into()
            }
        }
    }

    #[inline]
    fn small(&self) -> Option<i64> {
        if let Wide::Small(small) = self { Some(*small) } else { None }
    }

    fn widen(self) -> Wide {
        self
    }

    fn narrow(wide: Wide) -> Wide {
        wide
    }

    fn bits(&self) -> usize {
        match self {
            Wide::Small(small) => small.bits(),
            Wide::Big(big) => big.bit_len(),
            Wide::Inf | Wide::Sup => 0,
        }
    }
}
