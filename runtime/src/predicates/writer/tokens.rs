//! Writes single tokens, with a space between two that would otherwise read as one.

use std::fmt::Write;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use crate::engine::machine::{Context, Outcome, View};
use crate::text::number::format_float;
use crate::text::syntax::characters::{is_alphanumeric, is_invisible, is_layout, is_symbol, needs_quotes};
use crate::text::syntax::encoding::Encoding;

pub fn push_integer(out: &mut String, value: i64) {
    let (mut pairs, mut count, mut rest) = ([0_u8; 10], 0, value.unsigned_abs());
    while rest >= 100 {
        (pairs[count], count, rest) = ((rest % 100) as u8, count + 1, rest / 100);
    }
    if value < 0 {
        out.push('-');
    }
    if rest >= 10 {
        out.push(char::from(b'0' + rest as u8 / 10));
    }
    out.push(char::from(b'0' + rest as u8 % 10));
    for &pair in pairs[..count].iter().rev() {
        out.push(char::from(b'0' + pair / 10));
        out.push(char::from(b'0' + pair % 10));
    }
}

/// Appends a number, or gives `false` for any other term.
#[inline]
pub fn push_number<'m>(m: &mut Context<'m>, out: &mut String, number: View<'_>) -> Outcome<'m> {
    match number {
        View::Int(value) => push_integer(out, value),
        View::Big(value) => push_big(m, out, value, 10)?,
        View::Rational(value) => {
            push_big(m, out, value.numerator(), 10)?;
            out.push('r');
            push_big(m, out, value.denominator(), 10)?;
        }
        View::Float(value) => out.push_str(&format_float(value)),
        _ => return Ok(false),
    }
    Ok(true)
}

/// Appends the digits of a big integer, within the engine's limits.
pub fn push_big<'m>(m: &mut Context<'m>, out: &mut String, value: &IBig, radix: u32) -> Outcome<'m, ()> {
    // The digits, and as much again to work in.
    m.reserve(2 * value.bit_len() / radix.ilog2() as usize / size_of::<u64>())?;
    m.watch().push_digits(out, value, radix).map_err(|_| m.interruption())
}

/// The name that `numbervars/3` gives to variable `number`: `A` to `Z`, then `A1`.
pub(super) fn letter_name(number: i64) -> String {
    let mut name = String::from(char::from(b'A' + (number % 26) as u8));
    if number >= 26 {
        push_integer(&mut name, number / 26);
    }
    name
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Escapes {
    Octal,
    Hexadecimal,
    Unicode,
}

/// What the last token was, where that matters more than its last character.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum After {
    Nothing,
    Token,
    PrefixOperator,
    PrefixMinus,
}

pub(super) struct Tokens<'a> {
    pub out: &'a mut String,
    pub after: After,
    pub quoted: bool,
    pub quotes_non_ascii: bool,
    pub iso: bool,
    pub escapes: Escapes,
    pub encoding: Encoding,
}

impl Tokens<'_> {
    /// Makes ready for a token that starts with `next`. Says whether that took a space.
    #[inline]
    pub fn separate(&mut self, next: char) -> bool {
        let after = std::mem::replace(&mut self.after, After::Token);
        let Some(last) = self.out.chars().next_back().filter(|_| after != After::Nothing) else {
            return false;
        };
        let space = match next {
            '(' => after != After::Token,
            '{' => after != After::Token && !self.iso,
            '\'' => last == '\'' || last.is_ascii_digit(),
            '0'..='9' if after == After::PrefixMinus => true,
            _ if is_alphanumeric(next) => is_alphanumeric(last),
            _ => is_symbol(next) && is_symbol(last),
        };
        if space {
            self.out.push(' ');
        }
        space
    }

    #[inline]
    pub fn token(&mut self, text: &str) -> bool {
        let spaced = text.chars().next().is_some_and(|first| self.separate(first));
        self.out.push_str(text);
        spaced
    }

    /// Punctuation that nothing runs into.
    #[inline]
    pub fn punctuation(&mut self, text: &str) {
        self.out.push_str(text);
        self.after = After::Nothing;
    }

    #[inline]
    pub fn atom(&mut self, name: &str) -> bool {
        let is_odd =
            || !name.is_ascii() && (self.quotes_non_ascii || !name.chars().all(|c| self.encoding.has(c)));
        if self.quoted && (needs_quotes(name) || is_odd()) {
            self.in_quotes('\'', name)
        } else {
            self.token(name)
        }
    }

    pub fn string(&mut self, text: &str) {
        if self.quoted {
            self.in_quotes('"', text);
        } else {
            self.token(text);
        }
    }

    pub fn number<'m>(&mut self, m: &mut Context<'m>, number: View<'_>) -> Outcome<'m> {
        self.separate(if is_negative(number) { '-' } else { '0' });
        push_number(m, self.out, number)
    }

    pub fn in_quotes(&mut self, quote: char, text: &str) -> bool {
        let spaced = self.separate(quote);
        self.out.push(quote);
        for c in text.chars() {
            match c {
                _ if c == quote || c == '\\' => self.out.extend(['\\', c]),
                ' '..='~' => self.out.push(c),
                '\x07'..='\r' => self.out.extend(['\\', char::from(b"abtnvfr"[c as usize - 7])]),
                _ if is_invisible(c) || is_layout(c) || !self.encoding.has(c) => self.escape(u32::from(c)),
                _ => self.out.push(c),
            }
        }
        self.out.push(quote);
        spaced
    }

    fn escape(&mut self, code: u32) {
        let _ = match self.escapes {
            Escapes::Octal => write!(self.out, "\\{code:o}\\"),
            Escapes::Hexadecimal => write!(self.out, "\\x{code:X}\\"),
            Escapes::Unicode if code > 0xffff => write!(self.out, "\\U{code:08X}"),
            Escapes::Unicode => write!(self.out, "\\u{code:04X}"),
        };
    }
}

/// Whether this is a number that is written with a sign.
pub(super) fn is_negative(number: View<'_>) -> bool {
    match number {
        View::Int(value) => value < 0,
        View::Big(value) => value.sign() == dashu_int::Sign::Negative,
        View::Rational(value) => value.is_negative(),
        View::Float(value) => value.is_sign_negative() && !value.is_nan(),
        _ => false,
    }
}
