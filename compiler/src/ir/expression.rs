//! Which arithmetic is compiled in line.

use hornc_runtime::machine::{Atom, Blob};
use hornc_runtime::number::Function;

use super::{Symbols, Term};

/// A longer expression is left to `is/2` itself.
const MOST_WORDS: usize = 80;

pub fn is_inline_expression(expression: &Term, symbols: &Symbols) -> bool {
    let mut is_inline = expression.size() <= MOST_WORDS;
    expression.walk(&mut |term| {
        is_inline &= match term {
            Term::Var(_) | Term::Number(_) => true,
            Term::Blob(blob) => {
                matches!(**blob, Blob::Long(_))
                    || matches!(**blob, Blob::Float(bits) if f64::from_bits(bits).is_finite())
            }
            _ => term
                .callable()
                .and_then(|(name, args)| Function::lookup(symbols.text(name), args.len()))
                .is_some_and(Function::is_pure),
        };
    });
    is_inline
}

/// The value of an integer of up to 128 bits, or of a constant such as `2^64 - 1`.
pub fn wide_constant(term: &Term, symbols: &Symbols) -> Option<i128> {
    match term {
        Term::Number(cell) => cell.is_int().then(|| cell.int_value().into()),
        Term::Blob(blob) => match &**blob {
            Blob::Long(value) => Some((*value).into()),
            Blob::Big(value) => value.try_into().ok(),
            _ => None,
        },
        _ => {
            let (name, [left, right]) = term.callable().filter(|_| term.size() <= 5)? else { return None };
            let (left, right) = (wide_constant(left, symbols)?, wide_constant(right, symbols)?);
            match symbols.text(name) {
                "-" => left.checked_sub(right),
                "<<" => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?),
                "^" => left.checked_pow(right.try_into().ok()?),
                "**" if !symbols.machine.world.flags.iso => left.checked_pow(right.try_into().ok()?),
                _ => None,
            }
        }
    }
}

/// Whether `Wide` has all the functions of an expression.
pub fn is_wide_expression(expression: &Term, symbols: &Symbols) -> bool {
    let is_function = |(name, args): (Atom, &[Term])| {
        matches!(
            (symbols.text(name), args.len()),
            ("+" | "-" | "*" | "//" | "rem" | "mod" | "<<" | ">>" | "/\\" | "\\/" | "xor", 2)
                | ("-" | "\\", 1)
        ) && args.iter().all(|arg| is_wide_expression(arg, symbols))
    };
    expression.as_var().is_some()
        || wide_constant(expression, symbols).is_some()
        || expression.size() <= MOST_WORDS && expression.callable().is_some_and(is_function)
}

/// Whether an expression's value is small even if it has operands of 64 bits.
pub fn is_narrow(expression: &Term, symbols: &Symbols) -> bool {
    let Some((name, [left, right])) = expression.callable() else { return false };
    let is_within = |term: &Term, range: std::ops::Range<i128>| {
        wide_constant(term, symbols).is_some_and(|it| range.contains(&it))
    };
    match symbols.text(name) {
        "/\\" => is_within(left, 0..1 << 60) || is_within(right, 0..1 << 60),
        "mod" | "rem" => is_within(right, 1..1 << 60),
        ">>" => is_within(right, 8..128) && left.as_var().is_some(),
        _ => false,
    }
}
