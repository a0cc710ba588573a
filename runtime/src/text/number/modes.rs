//! Arithmetic under flags that a program has changed: infinities in place of errors, directed rounding, and rationals.
//!
//! A function is first computed as usual, and its result is then put right.

use std::cmp::Ordering;

use super::{ArithError, Environment, Evaluated, Function, Number, UNDEFINED, float, mixed, rational};

/// The flag `float_rounding`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rounding {
    #[default]
    Nearest,
    Up,
    Down,
    TowardZero,
}

impl Rounding {
    pub const ALL: [Rounding; 4] = [Rounding::Nearest, Rounding::Up, Rounding::Down, Rounding::TowardZero];
    /// In the order of `ALL`.
    pub const NAMES: [&str; 4] = ["to_nearest", "to_positive", "to_negative", "to_zero"];
}

/// The flags that change arithmetic. The default is what compiled code does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes {
    pub allows_overflow: bool,
    pub allows_zero_division: bool,
    pub allows_undefined: bool,
    pub refuses_underflow: bool,
    pub rounding: Rounding,
    pub prefers_rationals: bool,
}

impl Modes {
    /// Whether operations whose operands and results are finite give what they do by default.
    #[inline(always)]
    pub fn are_usual_when_finite(self) -> bool {
        self.rounding == Rounding::Nearest && !self.refuses_underflow && !self.prefers_rationals
    }

    fn allow_non_finite(self) -> bool {
        self.allows_overflow || self.allows_zero_division || self.allows_undefined
    }
}

impl Function {
    /// [`Self::apply_to`], under [`Environment::modes`].
    #[cold]
    #[inline(never)]
    pub fn apply_in_modes(self, args: &[&Number], env: &mut Environment) -> Evaluated {
        use Function::*;
        let modes = env.modes;
        let is_not_finite = |x: &&Number| matches!(x, Number::Float(x) if !x.is_finite());
        match (self, args) {
            (Integer | Round | Truncate | Trunc | Floor | Ceiling | Ceil, [x])
                if modes.allow_non_finite() && is_not_finite(x) =>
            {
                return Ok((*x).clone());
            }
            (Divide, [Number::Int(0), Number::Int(0)]) if modes.allows_undefined => {
                return Ok(f64::NAN.into());
            }
            _ => {}
        }
        let infinity =
            |is_negative| Number::Float(if is_negative { f64::NEG_INFINITY } else { f64::INFINITY });
        let value = match self.apply_to(args, env) {
            // It is an operand that has no float, and the result may still have one.
            Err(ArithError::Infinite { .. })
                if modes.allows_overflow && self != Float && args.iter().any(|x| x.to_float().is_err()) =>
            {
                let floats =
                    args.iter().map(|x| x.to_float().map_or(infinity(x.is_negative()), Number::Float));
                let floats: Vec<Number> = floats.collect();
                return self.apply_in_modes(&floats.iter().collect::<Vec<_>>(), env);
            }
            Err(ArithError::Infinite { cause, is_negative })
                if if cause == "zero_divisor" {
                    modes.allows_zero_division
                } else {
                    modes.allows_overflow
                } =>
            {
                if cause != "float_overflow" {
                    return Ok(infinity(is_negative));
                }
                infinity(is_negative)
            }
            Err(error) if error == UNDEFINED && modes.allows_undefined => return Ok(f64::NAN.into()),
            outcome => outcome?,
        };
        let only_passes_on = matches!(
            self,
            Negate
                | Positive
                | Eval
                | Abs
                | Sign
                | CopySign
                | Min
                | Max
                | MinRational
                | MaxRational
                | NextToward
                | IntegerPart
                | FractionalPart
                | Inf
                | Infinite
                | Nan
                | Epsilon
                | RandomFloat
                | CpuTime
        );
        match value {
            Number::Float(nearest) if !only_passes_on => {
                let value =
                    if args.iter().any(is_not_finite) { nearest } else { self.directed(args, nearest, env) };
                checked(value, modes)
            }
            _ => Ok(value),
        }
    }

    /// The result in the direction of the rounding mode, given the nearest.
    fn directed(self, args: &[&Number], nearest: f64, env: &Environment) -> f64 {
        let is_up = match env.modes.rounding {
            Rounding::Nearest => return nearest,
            Rounding::Up => true,
            Rounding::Down => false,
            Rounding::TowardZero => nearest.is_sign_negative(),
        };
        match self.error(args, nearest, env) {
            Some(Ordering::Less) | None
                if is_up && (nearest != 0.0 || env.modes.rounding == Rounding::Up) =>
            {
                nearest.next_up()
            }
            Some(Ordering::Greater) | None
                if !is_up && (nearest != 0.0 || env.modes.rounding == Rounding::Down) =>
            {
                nearest.next_down()
            }
            _ => nearest,
        }
    }

    /// On which side of the true result `nearest` lies. `None` if that is not known, so that it must move either way.
    fn error(self, args: &[&Number], nearest: f64, env: &Environment) -> Option<Ordering> {
        let exact: Vec<Number> = args.iter().map(|x| rational::exact(x).ok()).collect::<Option<_>>()?;
        let value = match (self, &exact[..]) {
            (Function::Add | Function::Plus, [x, y]) => rational::add(x, y, env),
            (Function::Subtract, [x, y]) => rational::add(x, &mixed::negate(y), env),
            (Function::Multiply, [x, y]) => rational::multiply(x, y, env),
            (Function::Divide, [x, y]) => rational::divide(x, y, env),
            (Function::Float, [x])
                if mixed::abs(x).compare(&(dashu_int::IBig::ONE << 1024).into())?.is_lt() =>
            {
                Ok(x.clone())
            }
            (Function::Sqrt, [x]) => {
                let root = rational::exact(&nearest.into()).ok()?;
                return rational::compare(&rational::multiply(&root, &root, env).ok()?, x);
            }
            (Function::Pi | Function::E, []) => return Some(Ordering::Less),
            _ => return nearest.is_infinite().then_some(Ordering::Equal),
        };
        rational::compare(&nearest.into(), &value.ok()?)
    }
}

/// Once a flag lets infinities or NaN in, the others apply to every result, whatever its operands were.
fn checked(value: f64, modes: Modes) -> Evaluated {
    let is_allowed = if value.is_nan() { modes.allows_undefined } else { modes.allows_overflow };
    if value.is_subnormal() && modes.refuses_underflow {
        Err(ArithError::Evaluation("float_underflow"))
    } else if is_allowed || !modes.allow_non_finite() {
        Ok(Number::Float(if value.is_nan() { f64::NAN } else { value }))
    } else {
        float::checked(value, &[])
    }
}
