//! Unboxed arithmetic. An operation that cannot give the exact result (an overflow, an error, an
//! operand of another type) gives "unknown", and the caller leaves the goal to the interpreter.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use super::cell::{Cell, tag};
use crate::text::number::{Environment, Function, Number};

/// A 64-bit integer, or unknown.
#[derive(Clone, Copy)]
pub struct Int(Option<i64>);

/// A float, which is unknown unless it is finite. Sums and products keep it so, and need no tests.
#[derive(Clone, Copy)]
pub struct Float(f64);

/// A 64-bit integer, a finite float, or unknown.
#[derive(Clone, Copy, PartialEq)]
pub enum Num {
    Int(i64),
    Float(f64),
    Unknown,
}

/// Integers up to this size convert to floats exactly.
const EXACT: u64 = 1 << 53;

impl Cell {
    /// The value of a dereferenced cell.
    #[inline(always)]
    pub fn num(self) -> Num {
        if self.is_int() {
            Num::Int(self.int_value())
        } else if self.tag() == tag::FLOAT {
            Num::finite(self.float_value())
        } else {
            Num::Unknown
        }
    }

    /// The value of a small integer.
    #[inline(always)]
    pub fn unbox_int(self) -> Int {
        debug_assert!(self.is_int());
        Int::new(self.int_value())
    }

    /// The value of an immediate float.
    #[inline(always)]
    pub fn unbox_float(self) -> Float {
        debug_assert_eq!(self.tag(), tag::FLOAT);
        Float(self.float_value())
    }

    /// The sum of two small integers, without untagging them.
    #[inline(always)]
    pub fn plus(self, other: Cell) -> Option<Cell> {
        debug_assert!(self.is_int() && other.is_int());
        (self.0 as i64).checked_add(other.0 as i64 - tag::INTEGER as i64).map(|sum| Cell(sum as u64))
    }

    #[inline(always)]
    pub fn minus(self, other: Cell) -> Option<Cell> {
        debug_assert!(self.is_int() && other.is_int());
        (self.0 as i64).checked_sub(other.0 as i64 - tag::INTEGER as i64).map(|sum| Cell(sum as u64))
    }

    /// The order of two small integers, without untagging them.
    #[inline(always)]
    pub fn cmp_ints(self, other: Cell) -> Ordering {
        debug_assert!(self.is_int() && other.is_int());
        (self.0 as i64).cmp(&(other.0 as i64))
    }

    /// The order of two dereferenced cells, if both are small integers.
    #[inline(always)]
    pub fn order(self, other: Cell) -> Option<Ordering> {
        if self.is_int() && other.is_int() { Some(self.cmp_ints(other)) } else { None }
    }
}

/// The exact operators of a type that holds an `Option` of an integer. `$unsigned` is as wide as that integer.
macro_rules! integer_operators {
    ($type:ident, $unsigned:ty) => {
        integer_operators! { @binary $type:
            Add add |a, b| a.checked_add(b);
            Sub sub |a, b| a.checked_sub(b);
            // WebAssembly has no overflow flag, and would call a routine for a product of twice the width.
            Mul mul |a, b| if cfg!(target_family = "wasm") && i32::try_from(a).is_ok() && i32::try_from(b).is_ok() { Some(a * b) } else { a.checked_mul(b) };
            Div div |a, b| a.checked_div(b);
            Rem rem |a, b| a.checked_rem(b);
            BitAnd bitand |a, b| Some(a & b);
            BitOr bitor |a, b| Some(a | b);
            BitXor bitxor |a, b| Some(a ^ b);
            Shl shl |a, b| if (b as $unsigned) < <$unsigned>::BITS as $unsigned && a << b >> b == a { Some(a << b) } else { None };
            Shr shr |a, b| if (b as $unsigned) < <$unsigned>::BITS as $unsigned { Some(a >> b) } else { None };
        }

        impl std::ops::Neg for $type {
            type Output = $type;

            #[inline(always)]
            fn neg(self) -> $type {
                $type::new(0) - self
            }
        }

        impl std::ops::Not for $type {
            type Output = $type;

            #[inline(always)]
            fn not(self) -> $type {
                self ^ $type::new(-1)
            }
        }
    };
    (@binary $type:ident: $($name:ident $method:ident |$a:ident, $b:ident| $result:expr;)*) => {$(
        impl std::ops::$name for $type {
            type Output = $type;

            #[inline(always)]
            fn $method(self, other: $type) -> $type {
                $type(if let (Some($a), Some($b)) = (self.0, other.0) { $result } else { None })
            }
        }
    )*};
}
pub(crate) use integer_operators;

integer_operators!(Int, u64);

impl Int {
    #[inline(always)]
    pub const fn new(value: i64) -> Int {
        Int(Some(value))
    }

    /// `mod`, whose result has the divisor's sign.
    #[inline(always)]
    pub fn modulo(self, other: Int) -> Int {
        match (self.0, other.0) {
            (Some(a), Some(b)) if b > 0 && b & (b - 1) == 0 => Int::new(a & (b - 1)),
            (Some(a), Some(b)) if b > 0 => Int::new(a.rem_euclid(b)),
            (Some(a), Some(b)) if b < -1 => Int::new(if a % b > 0 { a % b + b } else { a % b }),
            _ => Int(None),
        }
    }

    #[inline(always)]
    pub fn floor_divide(self, other: Int) -> Int {
        (self - self.modulo(other)) / other
    }

    #[inline(always)]
    pub fn abs(self) -> Int {
        Int(if let Some(value) = self.0 { value.checked_abs() } else { None })
    }

    #[inline(always)]
    pub fn sign(self) -> Int {
        Int(self.0.map(i64::signum))
    }

    #[inline(always)]
    pub fn min(self, other: Int) -> Int {
        Int(if let (Some(a), Some(b)) = (self.0, other.0) { Some(a.min(b)) } else { None })
    }

    #[inline(always)]
    pub fn max(self, other: Int) -> Int {
        Int(if let (Some(a), Some(b)) = (self.0, other.0) { Some(a.max(b)) } else { None })
    }

    #[inline]
    pub fn power(self, other: Int) -> Int {
        Int(self.0.zip(other.0).and_then(|(base, exponent)| base.checked_pow(exponent.try_into().ok()?)))
    }

    #[inline(always)]
    pub fn order(self, other: Int) -> Option<Ordering> {
        if let (Some(a), Some(b)) = (self.0, other.0) { Some(a.cmp(&b)) } else { None }
    }

    #[inline(always)]
    pub fn num(self) -> Num {
        if let Some(value) = self.0 { Num::Int(value) } else { Num::Unknown }
    }

    /// As an operand of a sum or product with a float.
    #[inline(always)]
    pub fn float(self) -> Float {
        self.num().float()
    }

    #[inline(always)]
    pub fn cell(self) -> Option<Cell> {
        if let Some(value) = self.0 { Cell::try_int(value) } else { None }
    }
}

impl Float {
    #[inline(always)]
    pub const fn new(value: f64) -> Float {
        Float(value)
    }

    #[inline(always)]
    pub fn order(self, other: Float) -> Option<Ordering> {
        self.num().order(other.num())
    }

    #[inline(always)]
    pub fn num(self) -> Num {
        Num::finite(self.0)
    }

    #[inline(always)]
    pub fn cell(self) -> Option<Cell> {
        self.num().cell()
    }
}

impl Neg for Float {
    type Output = Float;

    #[inline(always)]
    fn neg(self) -> Float {
        Float(-self.0)
    }
}

macro_rules! mixed_operators {
    ($($name:ident $method:ident $symbol:tt;)*) => {$(
        impl $name for Float {
            type Output = Float;

            #[inline(always)]
            fn $method(self, other: Float) -> Float {
                Float(self.0 $symbol other.0)
            }
        }

        impl $name for Num {
            type Output = Num;

            #[inline(always)]
            fn $method(self, other: Num) -> Num {
                match (self, other) {
                    (Num::Int(a), Num::Int(b)) => (Int::new(a) $symbol Int::new(b)).num(),
                    (Num::Float(a), Num::Float(b)) => Num::finite(a $symbol b),
                    (Num::Int(a), Num::Float(b)) => Num::finite(a as f64 $symbol b),
                    (Num::Float(a), Num::Int(b)) => Num::finite(a $symbol b as f64),
                    _ => Num::Unknown,
                }
            }
        }
    )*};
}

mixed_operators! {
    Add add +;
    Sub sub -;
    Mul mul *;
}

impl Neg for Num {
    type Output = Num;

    #[inline(always)]
    fn neg(self) -> Num {
        if let Num::Float(value) = self { Num::Float(-value) } else { (-self.int()).num() }
    }
}

/// Takes and gives plain words: a pointer to a local would keep its caller from ending in a jump.
/// The result is the bits, and 1 for an integer, 2 for a float or else 0.
#[inline(never)]
fn call(
    function: Function,
    first: u64,
    first_is_float: bool,
    second: u64,
    second_is_float: bool,
    iso: bool,
) -> (u64, u8) {
    let number = |bits: u64, is_float: bool| {
        if is_float { Number::Float(f64::from_bits(bits)) } else { Number::Int(bits as i64) }
    };
    let args = [&number(first, first_is_float), &number(second, second_is_float)];
    let mut environment = Environment { iso, max_bytes: 64, ..Environment::default() };
    match function.apply_to(&args[..function.arity()], &mut environment) {
        Ok(Number::Int(value)) => (value as u64, 1),
        Ok(Number::Float(value)) => (value.to_bits(), 2),
        _ => (0, 0),
    }
}

impl Num {
    #[inline(always)]
    fn finite(value: f64) -> Num {
        if value.is_finite() { Num::Float(value) } else { Num::Unknown }
    }

    /// As an operand of a sum or product with a float.
    #[inline(always)]
    pub fn float(self) -> Float {
        if let Num::Int(value) = self { Float(value as f64) } else { self.only_float() }
    }

    /// Unknown, unless it is a float.
    #[inline(always)]
    pub fn only_float(self) -> Float {
        Float(if let Num::Float(value) = self { value } else { f64::NAN })
    }

    #[inline(always)]
    pub fn int(self) -> Int {
        Int(if let Num::Int(value) = self { Some(value) } else { None })
    }

    /// The value as a float, unless that would round it.
    #[inline(always)]
    fn exact_float(self) -> Option<f64> {
        match self {
            Num::Float(value) => Some(value),
            Num::Int(value) if value.unsigned_abs() <= EXACT => Some(value as f64),
            _ => None,
        }
    }

    /// A function of floats, whose errors show as results that are not finite.
    #[inline(always)]
    pub fn apply(self, function: fn(f64) -> f64) -> Num {
        if let Some(value) = self.exact_float() { Num::finite(function(value)) } else { Num::Unknown }
    }

    /// A function that rounds a float to an integer.
    #[inline(always)]
    pub fn round_with(self, function: fn(f64) -> f64, is_iso: bool) -> Int {
        match self {
            Num::Int(value) if !is_iso => Int::new(value),
            Num::Float(value) if value.abs() < EXACT as f64 => Int::new(function(value) as i64),
            _ => Int(None),
        }
    }

    /// Any function with no effects, out of line.
    #[inline]
    pub fn call<const N: usize>(function: Function, args: [Num; N], iso: bool) -> Num {
        if args.contains(&Num::Unknown) {
            return Num::Unknown;
        }
        let arg = |index: usize| args.get(index).copied().unwrap_or(Num::Unknown).split();
        let ((first, first_is_float), (second, second_is_float)) = (arg(0), arg(1));
        match N {
            0..=2 => match call(function, first, first_is_float, second, second_is_float, iso) {
                (bits, 1) => Num::Int(bits as i64),
                (bits, 2) => Num::finite(f64::from_bits(bits)),
                _ => Num::Unknown,
            },
            _ => Num::Unknown,
        }
    }

    /// The bits, and whether they are a float's.
    #[inline(always)]
    fn split(self) -> (u64, bool) {
        match self {
            Num::Int(value) => (value as u64, false),
            Num::Float(value) => (value.to_bits(), true),
            Num::Unknown => (0, false),
        }
    }

    /// `/` in the strict dialect.
    #[inline(always)]
    pub fn float_divide(self, other: Num) -> Num {
        if let (Some(a), Some(b)) = (self.exact_float(), other.exact_float()) {
            Num::finite(a / b)
        } else {
            Num::Unknown
        }
    }

    /// `/` where both dialects give a float. They differ on integers that divide exactly.
    #[inline(always)]
    pub fn inexact_divide(self, other: Num) -> Num {
        match (self.exact_float(), other.exact_float()) {
            _ if matches!((self.int() % other.int()).0, Some(0)) => Num::Unknown,
            (Some(a), Some(b)) => Num::finite(a / b),
            _ => Num::Unknown,
        }
    }

    /// `/` in the default dialect.
    #[inline(always)]
    pub fn divide(self, other: Num) -> Num {
        if let Some(0) = (self.int() % other.int()).0 {
            (self.int() / other.int()).num()
        } else {
            self.inexact_divide(other)
        }
    }

    #[inline(always)]
    pub fn abs(self) -> Num {
        if let Num::Float(value) = self { Num::Float(value.abs()) } else { self.int().abs().num() }
    }

    /// The operand on this side of the other. Of an equal integer and float, it is unknown which.
    #[inline(always)]
    fn extreme(self, other: Num, side: Ordering) -> Num {
        match self.order(other) {
            Some(Ordering::Equal) => self.int().min(other.int()).num(),
            Some(order) if order == side => self,
            Some(_) => other,
            None => Num::Unknown,
        }
    }

    #[inline(always)]
    pub fn min(self, other: Num) -> Num {
        self.extreme(other, Ordering::Less)
    }

    #[inline(always)]
    pub fn max(self, other: Num) -> Num {
        self.extreme(other, Ordering::Greater)
    }

    #[inline(always)]
    pub fn order(self, other: Num) -> Option<Ordering> {
        match (self, other, self.exact_float(), other.exact_float()) {
            (Num::Int(a), Num::Int(b), ..) => Some(a.cmp(&b)),
            (.., Some(a), Some(b)) => a.partial_cmp(&b),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn cell(self) -> Option<Cell> {
        match self {
            Num::Int(value) => Cell::try_int(value),
            Num::Float(value) => Cell::try_float(value),
            Num::Unknown => None,
        }
    }
}
