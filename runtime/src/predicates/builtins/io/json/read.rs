//! Reads JSON text straight onto the heap, with a stack of its own.

use std::borrow::Cow;

use super::{CONSTANTS, Style};
use crate::engine::machine::{Atom, Context, Error, Term, View};
use crate::predicates::terms::dict::{self, Entry};
use crate::predicates::terms::text::{build, parse_number};
use crate::text::streams::Take;

/// Values that are read between looks at the engine's limits.
const BETWEEN_CHECKS: usize = 1 << 14;

pub enum Fault<'m> {
    /// A byte offset, and the formal part of the error.
    At(usize, Term<'m>),
    Limit(Error<'m>),
}

type Parsed<'m, T = Term<'m>> = Result<T, Fault<'m>>;

/// Finds where the next value of a stream ends, so that reading neither waits for more nor consumes more.
#[derive(Default)]
pub struct Extent {
    depth: usize,
    within: Within,
}

#[derive(Default)]
enum Within {
    #[default]
    Structure,
    String,
    Escape,
    /// These two are the whole value.
    Number,
    Constant,
}

impl Extent {
    #[inline]
    pub fn takes(&mut self, c: char) -> Take {
        match (&self.within, c) {
            (Within::String, '\\') => self.within = Within::Escape,
            (Within::String, '"') if self.depth > 0 => self.within = Within::Structure,
            (Within::String, '"' | ..' ') => return Take::Last,
            (Within::String, _) => {}
            (Within::Escape, _) | (Within::Structure, '"') => self.within = Within::String,
            (Within::Number, '0'..='9' | '-' | '+' | '.' | 'e' | 'E') | (Within::Constant, 'a'..='z') => {}
            (Within::Number | Within::Constant, _) => return Take::Leave,
            (_, '[' | '{') => self.depth += 1,
            (_, ']' | '}') if self.depth > 1 => self.depth -= 1,
            (_, ']' | '}') => return Take::Last,
            _ if self.depth > 0 || matches!(c, ' ' | '\t' | '\n' | '\r') => {}
            (_, '0'..='9' | '-') => self.within = Within::Number,
            (_, 'a'..='z') => self.within = Within::Constant,
            _ => return Take::Last,
        }
        Take::More
    }
}

/// An array or an object whose parts are on `Parser::parts`, from `first` on.
#[derive(Clone, Copy)]
struct Open {
    first: usize,
    is_object: bool,
}

struct Parser<'a, 'm> {
    m: &'a mut Context<'m>,
    style: &'a Style<'m>,
    text: &'a str,
    at: usize,
    /// Elements, and keys each followed by its value.
    parts: Vec<Term<'m>>,
    entries: Vec<Entry<'m>>,
}

/// The one value that `text` holds.
pub fn value<'m>(m: &mut Context<'m>, text: &str, style: &Style<'m>) -> Parsed<'m> {
    let mut parser = Parser { m, style, text, at: 0, parts: Vec::new(), entries: Vec::new() };
    if let Some(end) = style.end_of_file.filter(|_| parser.next().is_none()) {
        return Ok(end);
    }
    let value = parser.value()?;
    if parser.next().is_some() { Err(parser.fault("end_of_text_expected")) } else { Ok(value) }
}

impl<'a, 'm> Parser<'a, 'm> {
    #[inline]
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// The next byte that is not white space, which stays unread.
    #[inline]
    fn next(&mut self) -> Option<u8> {
        while let Some(b' ' | b'\n' | b'\t' | b'\r') = self.byte() {
            self.at += 1;
        }
        self.byte()
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.next() == Some(byte);
        self.at += usize::from(found);
        found
    }

    #[cold]
    fn fault(&mut self, code: &str) -> Fault<'m> {
        let name = self.m.atom(code);
        let cause = if code == "illegal_number" { name } else { self.m.structure("json", &[name]) };
        Fault::At(self.at, self.m.structure("syntax_error", &[cause]))
    }

    fn value(&mut self) -> Parsed<'m> {
        let (mut open, mut count) = (Vec::<Open>::new(), 0_usize);
        loop {
            count += 1;
            if count.is_multiple_of(BETWEEN_CHECKS) {
                // Each part will take a cell or two more on the heap.
                let held = BETWEEN_CHECKS + 3 * self.parts.len() + 2 * open.len();
                self.m.reserve(held).and_then(|()| self.m.check_limits()).map_err(Fault::Limit)?;
            }
            let mut value = match self.next() {
                Some(b'"') => {
                    let text = self.string()?;
                    build(self.m, text, self.style.strings).map_err(Fault::Limit)?
                }
                Some(b'-' | b'0'..=b'9') => self.number()?,
                Some(opener @ (b'[' | b'{')) => {
                    self.at += 1;
                    let inner = Open { first: self.parts.len(), is_object: opener == b'{' };
                    if !self.eat(inner.closer()) {
                        open.push(inner);
                        self.key(inner)?;
                        continue;
                    }
                    self.close(inner)?
                }
                Some(_) => self.constant()?,
                None => return Err(self.fault("unexpected_end_of_file")),
            };
            loop {
                let Some(&inner) = open.last() else { return Ok(value) };
                self.parts.push(value);
                if self.eat(b',') {
                    break self.key(inner)?;
                } else if !self.eat(inner.closer()) {
                    return Err(self.fault(if inner.is_object { "illegal_object" } else { "illegal_array" }));
                }
                open.pop();
                value = self.close(inner)?;
            }
        }
    }

    /// Reads what comes before a value: in an object, a key and a colon.
    #[inline]
    fn key(&mut self, inner: Open) -> Parsed<'m, ()> {
        if !inner.is_object {
            return Ok(());
        } else if self.next() != Some(b'"') {
            return Err(self.fault("key_expected"));
        }
        let key = self.string()?;
        self.parts.push(self.m.atom(&key));
        if self.eat(b':') { Ok(()) } else { Err(self.fault("colon_expected")) }
    }

    fn close(&mut self, Open { first, is_object }: Open) -> Parsed<'m> {
        let (m, parts) = (&mut *self.m, &mut self.parts[first..]);
        let value = if !is_object {
            m.list(parts.iter().copied())
        } else if self.style.has_dicts {
            self.dict(first)?
        } else {
            let pairs = parts.chunks(2).rev().fold(Term::NIL, |rest, pair| {
                let pair = m.compound(Atom::EQUALS, pair);
                m.pair(pair, rest)
            });
            m.structure("json", &[pairs])
        };
        self.parts.truncate(first);
        Ok(value)
    }

    fn dict(&mut self, first: usize) -> Parsed<'m> {
        let (m, entries) = (&mut *self.m, &mut self.entries);
        entries.clear();
        entries.extend(self.parts[first..].chunks(2).map(|pair| (pair[0], pair[1])));
        if let Err(key) = dict::sort(m, entries) {
            return Err(Fault::At(self.at - 1, m.structure("duplicate_key", &[key])));
        }
        let mut tag = self.style.default_tag;
        if let Some(name) = self.style.tag
            && let Some(index) = entries.iter().position(|(key, _)| key.as_atom() == Some(name))
            && let Some(given) = as_tag(m, entries[index].1)
        {
            tag = Some(given);
            entries.remove(index);
        }
        let tag = tag.unwrap_or_else(|| m.var());
        Ok(dict::from_sorted(m, tag, entries))
    }

    fn constant(&mut self) -> Parsed<'m> {
        let rest = &self.text.as_bytes()[self.at..];
        let Some(index) = CONSTANTS.iter().position(|name| rest.starts_with(name.as_bytes())) else {
            return Err(self.fault("illegal_json"));
        };
        self.at += CONSTANTS[index].len();
        Ok(self.style.constants[index])
    }

    /// Passes one digit or more, and gives their value, which wraps.
    #[inline]
    fn digits(&mut self) -> Parsed<'m, i64> {
        let (start, mut value) = (self.at, 0_i64);
        while let Some(digit @ b'0'..=b'9') = self.byte() {
            value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            self.at += 1;
        }
        if self.at == start { Err(self.fault("illegal_number")) } else { Ok(value) }
    }

    fn number(&mut self) -> Parsed<'m> {
        /// So many digits always fit 64 bits.
        const SHORT: usize = 18;
        let (start, is_negative) = (self.at, self.eat(b'-'));
        let (first, has_zero, magnitude) = (self.at, self.byte() == Some(b'0'), self.digits()?);
        let whole_end = self.at;
        if has_zero && whole_end > first + 1 {
            self.at = first;
            return Err(self.fault("illegal_number"));
        }
        if self.byte() == Some(b'.') {
            self.at += 1;
            self.digits()?;
        }
        if let Some(b'e' | b'E') = self.byte() {
            self.at += 1;
            self.at += usize::from(matches!(self.byte(), Some(b'+' | b'-')));
            self.digits()?;
        }
        let written = &self.text[start..self.at];
        if self.at > whole_end {
            let Some(value) = written.parse::<f64>().ok().filter(|value| value.is_finite()) else {
                self.at = start;
                return Err(self.fault("illegal_number"));
            };
            Ok(self.m.float(value))
        } else if whole_end - first <= SHORT {
            Ok(self.m.int(if is_negative { -magnitude } else { magnitude }))
        } else {
            parse_number(self.m, written).map_err(Fault::Limit)
        }
    }

    /// Passes the characters of a string that stand for themselves.
    #[inline]
    fn plain(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        let length =
            rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..b' ')).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Reads a string, from its opening quote.
    #[inline]
    fn string(&mut self) -> Parsed<'m, Cow<'a, str>> {
        self.at += 1;
        let mut text = Cow::Borrowed(self.plain());
        loop {
            match self.byte() {
                Some(b'"') => break self.at += 1,
                Some(b'\\') => self.escaped(text.to_mut())?,
                Some(_) => return Err(self.fault("control_character_in_string")),
                None => return Err(self.fault("eof_in_string")),
            }
        }
        Ok(text)
    }

    /// Appends an escape sequence, and the plain text after it.
    fn escaped(&mut self, text: &mut String) -> Parsed<'m, ()> {
        let (c, length) = match self.text.as_bytes().get(self.at + 1) {
            Some(&byte @ (b'"' | b'\\' | b'/')) => (char::from(byte), 2),
            Some(b'b') => ('\x08', 2),
            Some(b'f') => ('\x0c', 2),
            Some(b'n') => ('\n', 2),
            Some(b'r') => ('\r', 2),
            Some(b't') => ('\t', 2),
            _ => {
                let first = self.unit(self.at).ok_or_else(|| self.fault("illegal_string_escape"))?;
                let units = std::iter::once(first).chain(self.unit(self.at + 6));
                let c = char::decode_utf16(units).next().and_then(Result::ok);
                c.map(|c| (c, 6 * c.len_utf16())).ok_or_else(|| self.fault("illegal_surrogate_pair"))?
            }
        };
        self.at += length;
        text.push(c);
        text.push_str(self.plain());
        Ok(())
    }

    /// The value of the `\uXXXX` at `offset`.
    fn unit(&self, offset: usize) -> Option<u16> {
        let digits = self.text.get(offset..offset + 6)?.strip_prefix("\\u")?;
        digits.chars().try_fold(0, |value, digit| Some(value << 4 | digit.to_digit(16)? as u16))
    }
}

impl Open {
    fn closer(self) -> u8 {
        if self.is_object { b'}' } else { b']' }
    }
}

fn as_tag<'m>(m: &mut Context<'m>, value: Term<'m>) -> Option<Term<'m>> {
    match value.view() {
        View::Str(text) => Some(m.atom(text)),
        _ => value.as_atom().filter(|_| !value.is_nil()).map(Term::from),
    }
}
