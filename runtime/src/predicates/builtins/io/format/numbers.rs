//! The number directives, which follow C's `printf`.

use std::fmt::Write;
use std::iter::repeat_n;

use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::predicates::writer::{push_big, push_integer, push_number};
use crate::text::number::{Number, Rational};

/// No float has a digit other than 0 this far after the point.
const EXACT_DIGITS: usize = 1100;

/// Writes an integer's `text` with its last `places` digits after a point, and the others in groups.
pub(super) fn decimal(out: &mut String, text: &str, places: usize, groups: Option<(char, usize)>) {
    let digits = text.trim_start_matches('-');
    out.push_str(&text[..text.len() - digits.len()]);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    if whole.is_empty() {
        out.push('0');
    }
    for (index, digit) in whole.chars().enumerate() {
        out.extend(
            groups.filter(|&(_, size)| index > 0 && (whole.len() - index) % size == 0).map(|(mark, _)| mark),
        );
        out.push(digit);
    }
    if places > 0 {
        out.push('.');
        out.extend(repeat_n('0', places - fraction.len()));
        out.push_str(fraction);
    }
}

/// `~f`, `~e` and `~g`. Under `~f` a rational is exact.
pub(super) fn float<'m>(
    m: &mut Context<'m>,
    out: &mut String,
    letter: char,
    places: usize,
    value: &Number,
) -> Outcome<'m, ()> {
    match (letter, value) {
        ('f', Number::Int(value)) => push_integer(out, *value),
        ('f', Number::Big(value)) => push_big(m, out, value, 10)?,
        ('f', Number::Rational(fraction)) => return exact(m, out, fraction, places),
        _ => {
            match value.to_float().map_err(|error| m.arithmetic_error(error))? {
                value if value.is_nan() => out.push_str("nan"),
                value if value.is_infinite() => out.push_str(if value < 0.0 { "-inf" } else { "inf" }),
                value if letter == 'f' => fixed(out, value, places),
                value if letter == 'e' => {
                    let (mantissa, exponent) = scientific(value, places);
                    push_scientific(out, &mantissa, exponent);
                }
                value => general(out, value, places.clamp(1, EXACT_DIGITS)),
            }
            return Ok(());
        }
    }
    out.extend((places > 0).then_some('.').into_iter().chain(repeat_n('0', places)));
    Ok(())
}

/// A half rounds away from zero.
fn exact<'m>(m: &mut Context<'m>, out: &mut String, fraction: &Rational, places: usize) -> Outcome<'m, ()> {
    let (value, count) = (m.number(fraction.into()), m.int(places as i64));
    let scale = m.compound(Atom::CARET, &[Term::small(10), count]);
    let scaled = m.compound(Atom::STAR, &[value, scale]);
    let size = m.compound(Atom::ABS, &[scaled]);
    let rounded = m.compound(Atom::INTEGER, &[size]);
    let (rounded, mut digits) =
        (m.evaluate(rounded)?, String::from(if fraction.is_negative() { "-" } else { "" }));
    let rounded = m.number(rounded);
    push_number(m, &mut digits, rounded.view())?;
    decimal(out, &digits, places, None);
    Ok(())
}

fn fixed(out: &mut String, value: f64, places: usize) {
    let _ = write!(out, "{value:.*}", places.min(EXACT_DIGITS));
    out.extend(repeat_n('0', places.saturating_sub(EXACT_DIGITS)));
}

fn scientific(value: f64, places: usize) -> (String, i32) {
    let text = format!("{value:.*e}", places.min(EXACT_DIGITS));
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned() + &"0".repeat(places.saturating_sub(EXACT_DIGITS)), exponent.parse().unwrap_or(0))
}

fn push_scientific(out: &mut String, mantissa: &str, exponent: i32) {
    let _ = write!(out, "{mantissa}e{exponent:+03}");
}

fn without_trailing_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}

fn general(out: &mut String, value: f64, digits: usize) {
    let (mantissa, exponent) = scientific(value, digits - 1);
    if (-4..digits as i32).contains(&exponent) {
        out.push_str(without_trailing_zeros(&format!("{value:.*}", (digits as i32 - 1 - exponent) as usize)));
    } else {
        push_scientific(out, without_trailing_zeros(&mantissa), exponent);
    }
}
