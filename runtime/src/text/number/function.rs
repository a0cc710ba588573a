//! The evaluable functors, each declared once.

use std::cmp::Ordering;
use std::f64::consts;

use super::{ArithError, Environment, Number, float, integer, mixed, rational};
use crate::text::platform::{cpu_time, since_1970};

macro_rules! evaluables {
    ($env:ident; $(#[doc = $doc:literal] $variant:ident $name:literal ($($arg:ident),*) => $value:expr,)*) => {
        /// An evaluable functor.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Function {
            $(#[doc = $doc] $variant,)*
        }

        impl Function {
            /// Every function, in the order of the reference page. `ALL[f as usize] == f`.
            pub const ALL: &[Function] = &[$(Function::$variant,)*];

            /// The functor's name.
            pub const fn name(self) -> &'static str {
                match self { $(Function::$variant => $name,)* }
            }

            /// The names that [`Self::doc`] gives the arguments, in lower case.
            pub const fn parameters(self) -> &'static [&'static str] {
                match self { $(Function::$variant => &[$(stringify!($arg)),*],)* }
            }

            /// One line on what it computes.
            pub const fn doc(self) -> &'static str {
                match self { $(Function::$variant => $doc.trim_ascii(),)* }
            }

            /// Computes the function. Panics unless there are [`Self::arity`] arguments.
            #[inline]
            pub fn apply_to(self, args: &[&Number], $env: &mut Environment) -> Result<Number, ArithError> {
                match (self, args) {
                    $((Function::$variant, &[$($arg),*]) => $value,)*
                    _ => unreachable!("an evaluable was given the wrong number of arguments"),
                }
            }
        }
    };
}

impl Function {
    /// The function with this name and arity. A linear search: keep the result.
    pub fn lookup(name: &str, arity: usize) -> Option<Function> {
        Function::ALL.iter().copied().find(|function| function.arity() == arity && function.name() == name)
    }

    /// How many arguments it takes.
    pub const fn arity(self) -> usize {
        self.parameters().len()
    }

    /// [`Self::apply_to`], for arguments that stand side by side.
    #[inline]
    pub fn apply(self, args: &[Number], env: &mut Environment) -> Result<Number, ArithError> {
        let padded: [&Number; 3] = std::array::from_fn(|at| args.get(at).unwrap_or(&Number::Int(0)));
        self.apply_to(&padded[..args.len()], env)
    }

    /// Whether the same arguments and dialect always give the same value.
    pub const fn is_pure(self) -> bool {
        !matches!(
            self,
            Function::Random
                | Function::RandomFloat
                | Function::CpuTime
                | Function::RealTime
                | Function::RoundToward
        )
    }
}

evaluables! { env;
    /// The sum.
    Add "+" (x, y) => mixed::add(x, y, env),
    /// The difference.
    Subtract "-" (x, y) => mixed::subtract(x, y, env),
    /// The product.
    Multiply "*" (x, y) => mixed::multiply(x, y, env),
    /// The quotient: an integer if two integers divide exactly (never under `--iso`), a rational if either is a fraction, else a float.
    Divide "/" (x, y) => mixed::divide(x, y, env),
    /// The integer quotient, rounded toward zero.
    Quotient "//" (x, y) => integer::quotient(x, y, env),
    /// The remainder of `//`, with the sign of X.
    Rem "rem" (x, y) => integer::remainder(x, y, env),
    /// The integer quotient, rounded down.
    Div "div" (x, y) => integer::floor_quotient(x, y, env),
    /// The remainder of `div`, with the sign of Y.
    Mod "mod" (x, y) => integer::modulo(x, y, env),
    /// The negation.
    Negate "-" (x) => Ok(mixed::negate(x)),
    /// X itself.
    Positive "+" (x) => Ok(x.clone()),
    /// X itself.
    Eval "eval" (x) => Ok(x.clone()),
    /// The absolute value.
    Abs "abs" (x) => Ok(mixed::abs(x)),
    /// -1, 0 or 1, of the type of X.
    Sign "sign" (x) => Ok(mixed::sign(x)),
    /// X with the sign of Y.
    CopySign "copysign" (x, y) => Ok(mixed::copy_sign(x, y)),
    /// The lesser. Of an equal integer and float, the float.
    Min "min" (x, y) => Ok(mixed::extreme(x, y, Ordering::Less)),
    /// The greater. Of an equal integer and float, the float.
    Max "max" (x, y) => Ok(mixed::extreme(x, y, Ordering::Greater)),
    /// X to the power Y. Under `--iso`, integers that would give a fraction are a type error.
    Power "^" (x, y) => mixed::power(x, y, env),
    /// X to the power Y. Under `--iso`, always a float.
    FloatPower "**" (x, y) => mixed::float_power(x, y, env),
    /// X to the power Y, modulo M.
    PowerModulo "powm" (x, y, m) => integer::power_modulo(x, y, m, env),
    /// The greatest common divisor.
    Gcd "gcd" (x, y) => integer::gcd(x, y, env),
    /// The least common multiple.
    Lcm "lcm" (x, y) => integer::lcm(x, y, env),
    /// The integer X plus one.
    Succ "succ" (x) => integer::binary(x, &Number::Int(1), i64::checked_add, |x, y| x + y),
    /// The sum.
    Plus "plus" (x, y) => mixed::add(x, y, env),

    /// The exact quotient of two rationals.
    RationalDivide "rdiv" (x, y) => rational::divide(x, y, env),
    /// The rational that has exactly the value of X.
    Rational "rational" (x) => rational::exact(x),
    /// A simple rational whose nearest float is X: `rationalize(0.1)` is `1r10`.
    Rationalize "rationalize" (x) => rational::simplest(x),
    /// The numerator of the rational X, which has its sign.
    Numerator "numerator" (x) => rational::parts(x).map(|(above, _)| above.into_owned().into()),
    /// The denominator of the rational X.
    Denominator "denominator" (x) => rational::parts(x).map(|(_, below)| below.into_owned().into()),
    /// -1, 0 or 1 as X is less than, equal to or greater than Y, compared exactly.
    CompareRational "cmpr" (x, y) => x.compare_exactly(y).map(|order| Number::Int(order as i64)).ok_or(super::UNDEFINED),
    /// The lesser, compared exactly. Of an equal rational and float, the rational.
    MinRational "minr" (x, y) => Ok(mixed::exact_extreme(x, y, Ordering::Less)),
    /// The greater, in the same way.
    MaxRational "maxr" (x, y) => Ok(mixed::exact_extreme(x, y, Ordering::Greater)),

    /// Bitwise and.
    And "/\\" (x, y) => integer::binary(x, y, |x, y| Some(x & y), |x, y| x & y),
    /// Bitwise or.
    Or "\\/" (x, y) => integer::binary(x, y, |x, y| Some(x | y), |x, y| x | y),
    /// Bitwise exclusive or.
    Xor "xor" (x, y) => integer::binary(x, y, |x, y| Some(x ^ y), |x, y| x ^ y),
    /// Bitwise complement.
    Not "\\" (x) => integer::not(x),
    /// X shifted left by N bits.
    ShiftLeft "<<" (x, n) => integer::shift(x, n, true, env),
    /// X shifted right by N bits, rounded down.
    ShiftRight ">>" (x, n) => integer::shift(x, n, false, env),
    /// The index of the highest bit that is set.
    Msb "msb" (x) => integer::most_significant_bit(x),
    /// The index of the lowest bit that is set.
    Lsb "lsb" (x) => integer::least_significant_bit(x),
    /// The number of bits that are set.
    PopCount "popcount" (x) => integer::count_ones(x),
    /// Bit N of X.
    GetBit "getbit" (x, n) => integer::bit(x, n),

    /// The nearest float.
    Float "float" (x) => x.to_float().map(Number::Float),
    /// The nearest integer; a half rounds away from zero.
    Integer "integer" (x) => float::rounded(x, f64::round, env),
    /// The nearest integer; a half rounds away from zero, or up under `--iso`.
    Round "round" (x) => float::round(x, env),
    /// X rounded toward zero.
    Truncate "truncate" (x) => float::rounded(x, f64::trunc, env),
    /// The same as `truncate`.
    Trunc "trunc" (x) => float::rounded(x, f64::trunc, env),
    /// X rounded down.
    Floor "floor" (x) => float::rounded(x, f64::floor, env),
    /// X rounded up.
    Ceiling "ceiling" (x) => float::rounded(x, f64::ceil, env),
    /// The same as `ceiling`.
    Ceil "ceil" (x) => float::rounded(x, f64::ceil, env),
    /// The float X without its fraction.
    IntegerPart "float_integer_part" (x) => float::integer_part(x, env),
    /// The fraction of the float X, with its sign.
    FractionalPart "float_fractional_part" (x) => float::fractional_part(x, env),
    /// The float next to X in the direction of Y.
    NextToward "nexttoward" (x, y) => float::binary(x, y, float::next_toward),
    /// X, evaluated with the flag `float_rounding` set to Mode.
    RoundToward "roundtoward" (x, mode) => {
        // An evaluator sees to this one itself, since its mode is no number.
        Err(ArithError::Type("atom", [x, mode][1].clone()))
    },

    /// The square root.
    Sqrt "sqrt" (x) => float::unary(x, f64::sqrt),
    /// e to the power X.
    Exp "exp" (x) => float::unary(x, f64::exp),
    /// The natural logarithm.
    Log "log" (x) => float::logarithm(x, f64::ln).map(Number::Float),
    /// The logarithm of X in base B.
    LogBase "log" (b, x) => float::logarithm_in_base(b, x),
    /// The logarithm in base 2.
    Log2 "log2" (x) => float::logarithm(x, f64::log2).map(Number::Float),
    /// The logarithm in base 10.
    Log10 "log10" (x) => float::logarithm(x, f64::log10).map(Number::Float),
    /// The sine of X radians.
    Sin "sin" (x) => float::unary(x, f64::sin),
    /// The cosine.
    Cos "cos" (x) => float::unary(x, f64::cos),
    /// The tangent.
    Tan "tan" (x) => float::unary(x, f64::tan),
    /// The cotangent.
    Cot "cot" (x) => float::cotangent(x),
    /// The arc sine.
    Asin "asin" (x) => float::unary(x, f64::asin),
    /// The arc cosine.
    Acos "acos" (x) => float::unary(x, f64::acos),
    /// The arc tangent.
    Atan "atan" (x) => float::unary(x, f64::atan),
    /// The arc cotangent.
    Acot "acot" (x) => float::unary(x, |x| x.recip().atan()),
    /// The angle of the point (X, Y), from -pi to pi.
    Atan2 "atan2" (y, x) => float::atan2(y, x, env),
    /// The same as `atan2`.
    AtanOfRatio "atan" (y, x) => float::atan2(y, x, env),
    /// The hyperbolic sine.
    Sinh "sinh" (x) => float::unary(x, f64::sinh),
    /// The hyperbolic cosine.
    Cosh "cosh" (x) => float::unary(x, f64::cosh),
    /// The hyperbolic tangent.
    Tanh "tanh" (x) => float::unary(x, f64::tanh),
    /// The inverse of `sinh`.
    Asinh "asinh" (x) => float::unary(x, libm::asinh),
    /// The inverse of `cosh`.
    Acosh "acosh" (x) => float::unary(x, libm::acosh),
    /// The inverse of `tanh`.
    Atanh "atanh" (x) => float::unary(x, libm::atanh),
    /// The inverse hyperbolic cotangent.
    Acoth "acoth" (x) => float::unary(x, |x| libm::atanh(x.recip())),
    /// The error function.
    Erf "erf" (x) => float::unary(x, libm::erf),
    /// The complementary error function.
    Erfc "erfc" (x) => float::unary(x, libm::erfc),
    /// The logarithm of the gamma function's magnitude.
    LogGamma "lgamma" (x) => float::unary(x, libm::lgamma),

    /// 3.14159...
    Pi "pi" () => Ok(Number::Float(consts::PI)),
    /// 2.71828...
    E "e" () => Ok(Number::Float(consts::E)),
    /// Positive infinity.
    Inf "inf" () => Ok(Number::Float(f64::INFINITY)),
    /// The same as `inf`.
    Infinite "infinite" () => Ok(Number::Float(f64::INFINITY)),
    /// Not a number.
    Nan "nan" () => Ok(Number::Float(f64::NAN)),
    /// The distance from 1.0 to the next float.
    Epsilon "epsilon" () => Ok(Number::Float(f64::EPSILON)),
    /// The largest 64-bit integer. Larger ones work too.
    MaxInteger "max_integer" () => Ok(Number::Int(i64::MAX)),
    /// The smallest 64-bit integer.
    MinInteger "min_integer" () => Ok(Number::Int(i64::MIN)),
    /// The largest integer that fits a cell.
    MaxTaggedInteger "max_tagged_integer" () => Ok(Number::Int((1 << 60) - 1)),
    /// The smallest integer that fits a cell.
    MinTaggedInteger "min_tagged_integer" () => Ok(Number::Int(-(1 << 60))),

    /// A random integer from 0 to N - 1.
    Random "random" (n) => integer::random(n, env),
    /// A random float strictly between 0 and 1.
    RandomFloat "random_float" () => Ok(Number::Float(env.random_float())),
    /// The processor time used, in seconds.
    CpuTime "cputime" () => Ok(Number::Float(cpu_time())),
    /// Whole seconds since 1970.
    RealTime "realtime" () => Ok(Number::Int(since_1970().as_secs() as i64)),
}
