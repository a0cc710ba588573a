//! Number tokens.

use dashu_int::IBig;

use super::characters::{is_alphanumeric, is_layout, zero_of};
use super::lexer::{Lexed, Lexer};
use super::{ReadOptions, Span, SyntaxError};
use crate::text::number::{Number, Rational, Watch, ratio};

/// The code of the error for a number whose reading [`ReadOptions::watch`] has stopped.
pub const INTERRUPTED: &str = "interrupted";

/// The value of a number token.
#[derive(Clone, Debug, PartialEq)]
pub enum NumberLiteral {
    Int(i64),
    /// An integer that does not fit in an `i64`.
    Big(IBig),
    Rational(Box<Rational>),
    Float(f64),
}

impl NumberLiteral {
    fn from_big(value: IBig) -> NumberLiteral {
        i64::try_from(&value).map_or(NumberLiteral::Big(value), NumberLiteral::Int)
    }

    /// Negates the value of a token, which is never itself negative.
    pub(super) fn negated(self) -> NumberLiteral {
        match self {
            NumberLiteral::Int(value) => NumberLiteral::Int(-value),
            NumberLiteral::Big(value) => NumberLiteral::from_big(-value),
            NumberLiteral::Rational(value) => NumberLiteral::Rational(value.negated()),
            NumberLiteral::Float(value) => NumberLiteral::Float(-value),
        }
    }
}

/// Reads all of `text` as a number, as `number_codes/2` does: layout may come first, and then a sign.
pub fn parse_number(text: &str, iso: bool) -> Result<NumberLiteral, SyntaxError> {
    parse_number_within(text, iso, Watch::default)
}

/// As [`parse_number`], but a long integer is an error if it is interrupted.
#[inline]
pub fn parse_number_within(
    text: &str,
    iso: bool,
    watch: impl FnOnce() -> Watch,
) -> Result<NumberLiteral, SyntaxError> {
    if let Some(number) = short_decimal(text) {
        return Ok(number);
    }
    let (options, mut scratch) =
        (ReadOptions { watch: watch(), ..ReadOptions::standard(iso) }, String::new());
    let mut lexer = Lexer::new(text, 0, &options, &mut scratch);
    lexer
        .signed_number()
        .filter(|_| lexer.position == text.len())
        .ok_or_else(|| SyntaxError::new("illegal_number", "this is not a number", Span::new(0, text.len())))
}

/// The usual case: up to 15 digits, perhaps with a sign and a point. They and the power of ten are then
/// exact as floats, so one division rounds correctly (Clinger, "How to read floating point numbers accurately").
#[inline]
fn short_decimal(text: &str) -> Option<NumberLiteral> {
    let digits =
        Some(text.strip_prefix('-').unwrap_or(text)).filter(|digits| (1..=15).contains(&digits.len()))?;
    let (mut value, mut scale) = (0_i64, 0_i64);
    for (index, byte) in digits.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => (value, scale) = (value * 10 + i64::from(byte - b'0'), scale * 10),
            b'.' if scale == 0 && index > 0 && index + 1 < digits.len() => scale = 1,
            _ => return None,
        }
    }
    let number = if scale == 0 {
        NumberLiteral::Int(value)
    } else {
        NumberLiteral::Float(value as f64 / scale as f64)
    };
    Some(if digits.len() < text.len() { number.negated() } else { number })
}

impl Lexer<'_> {
    fn signed_number(&mut self) -> Option<NumberLiteral> {
        self.skip_layout().ok()?;
        let sign = self.peek()?;
        if sign == '-' || (sign == '+' && !self.iso) {
            self.position += 1;
            // `-/**/1` starts with the name `-/**/`.
            if self.iso && self.peek() != Some('/') {
                self.skip_layout().ok()?;
            }
        }
        self.zero = self.peek().and_then(|c| zero_of(c, self.iso))?;
        let number = self.number().ok()?;
        Some(if sign == '-' { number.negated() } else { number })
    }

    /// The digit as it is in ASCII, if it is of the same script as the number's first.
    fn digit_at(&self, position: usize, radix: u32) -> Option<(char, usize)> {
        let (c, next) = self.at(position)?;
        if self.zero == '0' {
            return c.is_digit(radix).then_some((c, next));
        }
        char::from_digit(u32::from(c).wrapping_sub(self.zero.into()), radix.min(10))
            .map(|digit| (digit, next))
    }

    /// Reads the number that starts here, at a digit.
    pub(super) fn number(&mut self) -> Lexed<NumberLiteral> {
        if let Some(value) = self.small_integer() {
            return Ok(NumberLiteral::Int(value));
        }
        let mark = self.text.len();
        let number = self.number_after(mark);
        self.text.truncate(mark);
        number
    }

    /// The usual case: a few digits, and then nothing that could go on with a number.
    #[inline]
    fn small_integer(&mut self) -> Option<i64> {
        let (mut value, mut end) = (0_i64, self.position);
        while let Some((digit, next)) = self.digit_at(end, 10) {
            value = value.checked_mul(10)?.checked_add(i64::from(digit as u8 - b'0'))?;
            end = next;
        }
        self.at(end).filter(|(c, _)| matches!(c, ',' | ')' | ']'))?;
        self.position = end;
        Some(value)
    }

    /// The digits gather in `text`, after `mark`.
    fn number_after(&mut self, mark: usize) -> Lexed<NumberLiteral> {
        let start = self.position;
        self.digits(10);
        let Some((c, next)) = self.at(self.position) else { return self.integer(mark, 10, start) };
        let zero = &self.text[mark..] == "0";
        let radix = match c {
            '\'' if zero => return self.character_code(next),
            '\'' => self.text[mark..].parse().ok().filter(|radix| !self.iso && (2..=36).contains(radix)),
            'x' if zero => Some(16),
            'o' if zero => Some(8),
            'b' if zero => Some(2),
            '.' if self.digit_at(next, 10).is_some() => {
                self.text.push('.');
                self.position = next;
                self.plain_digits(10);
                self.exponent();
                return self.float(mark, start);
            }
            'r' | '/'
                if !self.iso
                    && (c == 'r' || self.options.natural_rationals)
                    && self.digit_at(next, 10).is_some() =>
            {
                return self.fraction(mark, next, start);
            }
            'e' | 'E' if !self.iso && self.exponent() => return self.float(mark, start),
            _ => None,
        };
        if let Some(radix) = radix
            && self.digit_at(next, radix).is_some()
        {
            self.text.truncate(mark);
            self.position = next;
            self.digits(radix);
            return self.integer(mark, radix, start);
        }
        self.integer(mark, 10, start)
    }

    fn plain_digits(&mut self, radix: u32) {
        while let Some((digit, next)) = self.digit_at(self.position, radix) {
            self.text.push(digit);
            self.position = next;
        }
    }

    fn digits(&mut self, radix: u32) {
        self.plain_digits(radix);
        while !self.iso
            && let Some(group) = self.next_digit_group(radix)
        {
            self.position = group;
            self.plain_digits(radix);
        }
    }

    /// Where the digits go on, in `1_000_000` or `1 000 000`. Layout may follow an underscore.
    fn next_digit_group(&self, radix: u32) -> Option<usize> {
        let (separator, mut group) = self.at(self.position)?;
        match separator {
            '_' => {
                while let Some((_, next)) = self.at(group).filter(|&(c, _)| is_layout(c)) {
                    group = next;
                }
                self.digit_at(group, radix).map(|_| group)
            }
            ' ' if radix <= 10 => {
                let end = (0..3).try_fold(group, |at, _| self.digit_at(at, radix).map(|(_, next)| next))?;
                (radix < 10 || self.digit_at(end, 10).is_none()).then_some(group)
            }
            _ => None,
        }
    }

    fn integer(&mut self, mark: usize, radix: u32, start: usize) -> Lexed<NumberLiteral> {
        let digits = &self.text[mark..];
        if let Ok(value) = i64::from_str_radix(digits, radix) {
            return Ok(NumberLiteral::Int(value));
        }
        match self.watch.parse_digits(digits, radix) {
            Ok(value) => Ok(NumberLiteral::Big(value.into())),
            Err(_) => Err(self.error(INTERRUPTED, "there was no time left to read this number", start)),
        }
    }

    /// Reads the denominator of `1r3`, which starts at `below`.
    #[cold]
    fn fraction(&mut self, mark: usize, below: usize, start: usize) -> Lexed<NumberLiteral> {
        let middle = self.text.len();
        self.position = below;
        self.digits(10);
        let [above, below] =
            [&self.text[mark..middle], &self.text[middle..]].map(|it| self.watch.parse_digits(it, 10));
        if below.as_ref().is_ok_and(|below| below.is_zero()) {
            return Err(self.error(
                "illegal_number",
                "a rational number cannot have the denominator 0",
                start,
            ));
        }
        match above.and_then(|above| ratio(&above.into(), &below?.into(), self.watch)) {
            Ok(Number::Int(value)) => Ok(NumberLiteral::Int(value)),
            Ok(Number::Big(value)) => Ok(NumberLiteral::Big(value)),
            Ok(Number::Rational(value)) => Ok(NumberLiteral::Rational(value)),
            _ => Err(self.error(INTERRUPTED, "there was no time left to read this number", start)),
        }
    }

    /// Reads an exponent, if a whole one comes next.
    fn exponent(&mut self) -> bool {
        let Some(('e' | 'E', after_e)) = self.at(self.position) else { return false };
        let negative = self.after(after_e, '-');
        let digits = negative.or(self.after(after_e, '+')).unwrap_or(after_e);
        if self.digit_at(digits, 10).is_none() {
            return false;
        }
        self.text.push_str(if negative.is_some() { "e-" } else { "e" });
        self.position = digits;
        self.plain_digits(10);
        true
    }

    fn float(&mut self, mark: usize, start: usize) -> Lexed<NumberLiteral> {
        for (suffix, value) in [("Inf", f64::INFINITY), ("NaN", f64::NAN)] {
            if !self.iso
                && let Some(rest) = self.source[self.position..].strip_prefix(suffix)
                && !rest.starts_with(is_alphanumeric)
            {
                self.position += suffix.len();
                return Ok(NumberLiteral::Float(value));
            }
        }
        match self.text[mark..].parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(NumberLiteral::Float(value)),
            _ => Err(self.error("float_overflow", "this number is too large for a float", start)),
        }
    }

    /// Reads what follows `0'`. Where that is no character, the number is 0 and the quote opens an atom.
    fn character_code(&mut self, inside: usize) -> Lexed<NumberLiteral> {
        let Some(c) = self.raw_at(inside) else { return Ok(NumberLiteral::Int(0)) };
        let next = inside + c.len_utf8();
        let (code, end) = match (c, self.raw_at(next)) {
            ('\'', Some('\'')) => (c, next + 1),
            ('\'', _) if self.iso => return Ok(NumberLiteral::Int(0)),
            ('\\', Some('\n') | None) => return Ok(NumberLiteral::Int(0)),
            ('\\', _) => {
                self.position = next;
                let escaped = self.escape(inside)?;
                let missing = || self.error("illegal_number", "`0'` needs a character", inside);
                (escaped.ok_or_else(missing)?, self.position)
            }
            _ if self.iso && c.is_ascii_control() => return Ok(NumberLiteral::Int(0)),
            _ => (c, next),
        };
        self.position = end;
        Ok(NumberLiteral::Int(i64::from(u32::from(code))))
    }
}
