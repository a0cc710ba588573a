//! The operations on big integers that take more than linear time, in a form that can be interrupted.
//!
//! A call into `dashu` cannot be stopped. So under a [`Watch`], large work is cut into calls of a few
//! milliseconds each, by the same divide-and-conquer methods, and the watch is checked between them.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::{Interrupted, Watch};

type Done<T> = Result<T, Interrupted>;

/// The bits in each operand of the largest product that is made in one call. Tests cut much finer.
const PIECE: usize = if cfg!(test) { 1 << 9 } else { 1 << 18 };
/// An operand of this many bits makes the work linear in the other.
const NARROW: usize = 256;
/// The bits of a divisor, beyond those of the quotient, that a guess at the quotient looks at.
const GUARD_BITS: usize = 64;

impl Watch {
    /// Whether work that grows as the product of these sizes, in bits, can be done in one call.
    #[inline]
    fn allows(&self, a: usize, b: usize) -> bool {
        self.is_idle() || a.min(b) <= NARROW || (a as u64).saturating_mul(b as u64) <= (PIECE as u64).pow(2)
    }

    #[inline]
    pub fn multiply(&self, x: &IBig, y: &IBig) -> Done<IBig> {
        if self.allows(x.bit_len(), y.bit_len()) {
            return Ok(x * y);
        }
        Ok(IBig::from_parts(x.sign() * y.sign(), self.product(&x.unsigned_abs(), &y.unsigned_abs())?))
    }

    /// Karatsuba's method.
    fn product(&self, x: &UBig, y: &UBig) -> Done<UBig> {
        self.check()?;
        let (long, short) = if x.bit_len() >= y.bit_len() { (x, y) } else { (y, x) };
        if self.allows(long.bit_len(), short.bit_len()) {
            return Ok(x * y);
        }
        let half = long.bit_len() / 2;
        let (long_low, long_high) = long.clone().split_bits(half);
        if short.bit_len() <= half {
            return Ok((self.product(&long_high, short)? << half) + self.product(&long_low, short)?);
        }
        let (short_low, short_high) = short.clone().split_bits(half);
        let (low, high) = (self.product(&long_low, &short_low)?, self.product(&long_high, &short_high)?);
        let middle = self.product(&(long_low + long_high), &(short_low + short_high))? - &low - &high;
        Ok((((high << half) + middle) << half) + low)
    }

    /// The quotient, rounded toward zero. `y` is not zero.
    #[inline]
    pub fn quotient(&self, x: &IBig, y: &IBig) -> Done<IBig> {
        if let Some(quotient) = short_quotient(x, y) {
            return Ok(quotient);
        } else if self.allows(x.bit_len(), y.bit_len()) {
            return Ok(x / y);
        }
        Ok(IBig::from_parts(x.sign() * y.sign(), self.divide(x.unsigned_abs(), &y.unsigned_abs())?.0))
    }

    /// The remainder, with the sign of `x`. `y` is not zero.
    #[inline]
    pub fn remainder(&self, x: &IBig, y: &IBig) -> Done<IBig> {
        if self.allows(x.bit_len(), y.bit_len()) {
            return Ok(x % y);
        }
        Ok(IBig::from_parts(x.sign(), self.divide(x.unsigned_abs(), &y.unsigned_abs())?.1))
    }

    /// Finds a long quotient half by half, and a short one from the leading bits alone.
    fn divide(&self, x: UBig, y: &UBig) -> Done<(UBig, UBig)> {
        self.check()?;
        let width = x.bit_len().saturating_sub(y.bit_len());
        if self.allows(width, y.bit_len()) {
            return Ok(x.div_rem(y));
        }
        if width > y.bit_len() / 2 {
            let (low, high) = x.split_bits(width / 2);
            let (upper, carried) = self.divide(high, y)?;
            let (lower, rest) = self.divide((carried << (width / 2)) + low, y)?;
            return Ok(((upper << (width / 2)) + lower, rest));
        }
        // Dropping bits of the divisor makes the guess too large, if anything, and by one at most.
        let dropped = y.bit_len() - width - GUARD_BITS;
        let (guess, _) = self.divide(&x >> dropped, &(y >> dropped))?;
        let taken = self.product(&guess, y)?;
        Ok(if taken > x { (guess - 1_u8, x + y - taken) } else { (guess, x - taken) })
    }

    pub fn power(&self, base: &IBig, exponent: usize) -> Done<IBig> {
        let half = base.bit_len().saturating_mul(exponent) / 2;
        if exponent < 2 || self.allows(half, half) {
            return Ok(base.pow(exponent));
        }
        let zeros = base.trailing_zeros().unwrap_or(0);
        if zeros > 0 {
            return Ok(self.power(&(base >> zeros), exponent)? << (zeros * exponent));
        }
        let root = self.power(base, exponent / 2)?;
        let square = self.multiply(&root, &root)?;
        if exponent % 2 == 1 { self.multiply(&square, base) } else { Ok(square) }
    }

    /// `modulus` is more than one.
    pub fn power_modulo(&self, base: UBig, exponent: &UBig, modulus: UBig) -> Done<UBig> {
        let (base, bits) = (self.divide(base, &modulus)?.1, modulus.bit_len().max(NARROW + 1));
        if self.allows(bits, bits.saturating_mul(exponent.bit_len())) {
            return Ok(ConstDivisor::new(modulus).reduce(base).pow(exponent).residue());
        }
        let times = |x: &UBig, y: &UBig| Ok(self.divide(self.product(x, y)?, &modulus)?.1);
        (0..exponent.bit_len()).rev().try_fold(UBig::ONE, |result, index| {
            let square = times(&result, &result)?;
            if exponent.bit(index) { times(&square, &base) } else { Ok(square) }
        })
    }

    /// The two are not both zero. Lehmer's method takes many steps of Euclid's at once, by the leading bits.
    pub fn gcd(&self, x: &IBig, y: &IBig) -> Done<IBig> {
        if self.allows(x.bit_len(), y.bit_len()) {
            return Ok(x.gcd(y).into());
        }
        let (mut x, mut y) = (IBig::from(x.unsigned_abs()), IBig::from(y.unsigned_abs()));
        if x < y {
            (x, y) = (y, x);
        }
        while !self.allows(x.bit_len(), y.bit_len()) {
            self.check()?;
            let leading = |value: &IBig| i128::try_from(value >> (x.bit_len() - 120)).unwrap_or(0);
            (x, y) = match cofactors(leading(&x), leading(&y)) {
                [_, 0, _, _] => (y.clone(), self.remainder(&x, &y)?),
                [a, b, c, d] => (&x * a + &y * b, &x * c + &y * d),
            };
        }
        Ok(x.gcd(y).into())
    }

    /// The root of a degree above zero, rounded toward zero. That of a negative number has an odd degree.
    pub fn root(&self, value: &IBig, degree: usize) -> Done<IBig> {
        let (magnitude, bits) = (IBig::from(value.unsigned_abs()), value.bit_len().div_ceil(degree));
        if degree == 1 || value.is_zero() {
            return Ok(value.clone());
        } else if degree >= magnitude.bit_len() {
            return Ok(value.signum());
        } else if degree == 2 && self.allows(bits, bits) {
            return Ok(value.nth_root(2));
        }
        let mut root = IBig::ZERO;
        if bits <= 2 * usize::BITS as usize {
            for index in (0..bits).rev() {
                self.check()?;
                let larger = &root + (IBig::ONE << index);
                root = if self.power(&larger, degree)? <= magnitude { larger } else { root };
            }
            return Ok(root * value.signum());
        }
        // Newton's method comes down from just above, where the root of the leading half puts it.
        root = (self.root(&(&magnitude >> (bits / 2 * degree)), degree)? + 1_u8) << (bits / 2);
        loop {
            self.check()?;
            let next =
                (&root * (degree - 1) + self.quotient(&magnitude, &self.power(&root, degree - 1)?)?) / degree;
            if next >= root {
                return Ok(root * value.signum());
            }
            root = next;
        }
    }

    /// Appends the sign and the digits of `value`, with letters in lower case.
    pub fn push_digits(&self, out: &mut String, value: &IBig, radix: u32) -> Done<()> {
        if radix.is_power_of_two() || self.allows(value.bit_len(), value.bit_len()) {
            if value.bit_len() > PIECE / 16 {
                self.check()?;
            }
            out.push_str(&value.in_radix(radix as _).to_string());
            return Ok(());
        }
        out.extend((value.sign() == Sign::Negative).then_some('-'));
        let scales = self.scales(radix, (value.bit_len() as f64 / f64::from(radix).log2()) as usize + 2)?;
        self.push_padded(out, value.unsigned_abs(), radix, &scales, 0)
    }

    /// The powers of `radix` that split up to `digits` digits in halves, each with its count of zeros.
    fn scales(&self, radix: u32, digits: usize) -> Done<Vec<(UBig, usize)>> {
        let mut scales = vec![(UBig::from(radix).pow(PIECE / 8), PIECE / 8)];
        while let Some((scale, zeros)) = scales.last().filter(|(_, zeros)| 2 * zeros < digits) {
            scales.push((self.product(scale, scale)?, 2 * zeros));
        }
        Ok(scales)
    }

    fn push_padded(
        &self,
        out: &mut String,
        value: UBig,
        radix: u32,
        scales: &[(UBig, usize)],
        width: usize,
    ) -> Done<()> {
        match scales.split_last() {
            None => {
                let digits = value.in_radix(radix as _).to_string();
                out.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
                out.push_str(&digits);
                self.check()
            }
            Some(((scale, _), smaller)) if value < *scale => {
                self.push_padded(out, value, radix, smaller, width)
            }
            Some(((scale, zeros), smaller)) => {
                let (high, low) = self.divide(value, scale)?;
                self.push_padded(out, high, radix, smaller, width.saturating_sub(*zeros))?;
                self.push_padded(out, low, radix, smaller, *zeros)
            }
        }
    }

    /// The value of `digits`, which are all of this radix.
    pub fn parse_digits(&self, digits: &str, radix: u32) -> Done<UBig> {
        let is_quick = radix.is_power_of_two() || self.allows(4 * digits.len(), 4 * digits.len());
        self.parse_halves(
            digits,
            radix,
            &if is_quick { Vec::new() } else { self.scales(radix, digits.len())? },
        )
    }

    fn parse_halves(&self, digits: &str, radix: u32, scales: &[(UBig, usize)]) -> Done<UBig> {
        match scales.split_last() {
            None => {
                self.check().map(|()| UBig::from_str_radix(digits, radix).expect("the digits were checked"))
            }
            Some(((_, zeros), smaller)) if digits.len() <= *zeros => {
                self.parse_halves(digits, radix, smaller)
            }
            Some(((scale, zeros), smaller)) => {
                let (high, low) = digits.split_at(digits.len() - zeros);
                let high = self.product(&self.parse_halves(high, radix, smaller)?, scale)?;
                Ok(high + self.parse_halves(low, radix, smaller)?)
            }
        }
    }
}

/// The quotient of long positive numbers of nearly one length, if their leading bits settle it.
#[inline]
fn short_quotient(x: &IBig, y: &IBig) -> Option<IBig> {
    if y.bit_len() < PIECE / 64 + 2 * NARROW || x.sign() == Sign::Negative || y.sign() == Sign::Negative {
        return None;
    }
    let width = x.bit_len().checked_sub(y.bit_len()).filter(|&width| width <= NARROW)?;
    let dropped = y.bit_len() - width - GUARD_BITS;
    let (x, y) = (x >> dropped, y >> dropped);
    let most = &x / &y;
    (x / (y + 1_u8) == most).then_some(most)
}

/// The matrix of those steps of Euclid's algorithm that the leading bits decide (Knuth's algorithm 4.5.2 L).
fn cofactors(mut x: i128, mut y: i128) -> [i128; 4] {
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while y + c > 0 && y + d > 0 {
        let quotient = (x + a) / (y + c);
        if quotient != (x + b) / (y + d) {
            break;
        }
        [a, b, c, d] = [c, d, a - quotient * c, b - quotient * d];
        (x, y) = (y, x - quotient * y);
    }
    [a, b, c, d]
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use proptest::prelude::*;

    use super::*;

    /// Long runs of zeros and ones are where carries and guesses go wrong.
    fn integer() -> impl Strategy<Value = IBig> {
        let run = (prop_oneof![Just(0), Just(255), any::<u8>()], prop_oneof![Just(1_usize), 1..60_usize]);
        prop::collection::vec(run, 1..50).prop_map(|runs| {
            IBig::from_le_bytes(
                &runs.into_iter().flat_map(|(byte, count)| vec![byte; count]).collect::<Vec<_>>(),
            )
        })
    }

    proptest! {
        #[test]
        fn pieces_give_what_one_call_gives(x in integer(), y in integer(), small in 1..9_usize, radix in 2..=36_u32) {
            prop_assume!(!y.is_zero());
            let watch = Watch { deadline: Some(Instant::now() + Duration::from_secs(3600)), cancel: None };
            let (product, natural) = (&x * &y, (&x).unsigned_abs());
            prop_assert_eq!(watch.multiply(&x, &y), Ok(product.clone()));
            for dividend in [&x, &product, &(&product - 1_u8)] {
                prop_assert_eq!(watch.quotient(dividend, &y), Ok(dividend / &y));
                prop_assert_eq!(watch.remainder(dividend, &y), Ok(dividend % &y));
            }
            let other = &y * (&y * 2_u8 + 1_u8);
            prop_assert_eq!(watch.gcd(&product, &other), Ok((&product).gcd(&other).into()));
            prop_assert_eq!(watch.power(&x, small), Ok(x.pow(small)));
            let root = watch.root(natural.as_ibig(), small).unwrap();
            prop_assert!(root.pow(small) <= *natural.as_ibig() && (root + 1_u8).pow(small) > *natural.as_ibig());
            let (exponent, modulus) = (UBig::from(radix), (&y).unsigned_abs() + 1_u8);
            let expected = Watch::default().power_modulo(natural.clone(), &exponent, modulus.clone());
            prop_assert_eq!(watch.power_modulo(natural.clone(), &exponent, modulus), expected);
            for value in [x, IBig::from(radix).pow(small * 64)] {
                let mut digits = String::new();
                watch.push_digits(&mut digits, &value, radix).unwrap();
                prop_assert_eq!(&digits, &value.in_radix(radix as _).to_string());
                prop_assert_eq!(watch.parse_digits(digits.trim_start_matches('-'), radix), Ok(value.unsigned_abs()));
            }
        }
    }
}
