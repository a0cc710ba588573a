//! Writes JSON in SWI-Prolog's layout, with a stack of its own.

use std::borrow::Cow;
use std::fmt::Write;

use super::{CONSTANTS, Style};
use crate::engine::machine::{Context, Outcome, Term, View};
use crate::predicates::terms::dict::{Dict, as_entry};
use crate::predicates::terms::is_acyclic;
use crate::predicates::terms::text::of_atomic;
use crate::predicates::writer::{WriteOptions, push_number, term_text};
use crate::text::number::Number;
use crate::text::syntax::encoding::Encoding;

/// What is nested deeper than this goes on one line, or the margins would take quadratic space.
const DEEPEST_MARGIN: usize = 200;

/// What is left of an array or an object.
#[derive(Clone, Copy)]
enum Parts<'m> {
    Elements(Term<'m>),
    Pairs(Term<'m>),
    /// The tag as an entry with this key, and then the dict.
    Tagged(Term<'m>, Dict<'m>),
    Entries(Dict<'m>, usize),
}

enum Value<'m> {
    Word(&'static str),
    Number(View<'m>),
    Text(Cow<'m, str>),
    Nested(Parts<'m>),
}

struct Open<'m> {
    parts: Parts<'m>,
    is_flat: bool,
    is_empty: bool,
}

struct Writer<'a, 'm> {
    m: &'a mut Context<'m>,
    style: &'a Style<'m>,
    encoding: Encoding,
    out: String,
    measured: Vec<(Parts<'m>, bool)>,
}

/// The text of `term`, for a stream that is at `column`.
pub fn text<'m>(
    m: &mut Context<'m>,
    term: Term<'m>,
    style: &Style<'m>,
    column: usize,
    encoding: Encoding,
) -> Outcome<'m, String> {
    let mut writer = Writer { m, style, encoding, out: String::new(), measured: Vec::new() };
    let (mut open, mut next_check, mut is_finite) = (Vec::new(), 1 << 16, false);
    open.extend(writer.begin(term, 0, style.width == 0, column == 0 || column == style.indent)?);
    while let Some(depth) = open.len().checked_sub(1) {
        let bytes = writer.out.len() + depth * size_of::<Open>();
        if bytes > next_check {
            next_check = bytes + bytes / 4;
            writer.m.reserve(next_check / size_of::<u64>())?;
            writer.m.check_limits()?;
        }
        if depth > DEEPEST_MARGIN && !std::mem::replace(&mut is_finite, true) && !is_acyclic(term) {
            return Err(writer.m.type_error("acyclic_term", term));
        }
        let inner = &mut open[depth];
        let Some((key, value)) = writer.next(&mut inner.parts)? else {
            let is_array = matches!(inner.parts, Parts::Elements(_));
            if !inner.is_flat {
                writer.new_line(depth);
            }
            writer.out.push_str(if !is_array {
                "}"
            } else if inner.is_flat && !inner.is_empty {
                " ]"
            } else {
                "]"
            });
            open.pop();
            continue;
        };
        let is_flat = inner.is_flat;
        if !std::mem::replace(&mut inner.is_empty, false) {
            writer.out.push_str(if is_flat { ", " } else { "," });
        }
        if !is_flat {
            writer.new_line(depth + 1);
        }
        if let Some(key) = &key {
            writer.string(key);
            writer.out.push(':');
        }
        open.extend(writer.begin(value, depth + 1, is_flat, !is_flat && key.is_none())?);
    }
    Ok(writer.out)
}

impl<'m> Writer<'_, 'm> {
    fn margin(&self, depth: usize) -> usize {
        self.style.indent + depth * self.style.step
    }

    fn new_line(&mut self, depth: usize) {
        let (margin, tab) = (self.margin(depth), self.style.tab);
        let tabs = if tab > 1 { margin / tab } else { 0 };
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n('\t', tabs).chain(std::iter::repeat_n(' ', margin - tabs * tab)));
    }

    /// Writes a value, or only the bracket that opens it.
    fn begin(
        &mut self,
        term: Term<'m>,
        depth: usize,
        is_flat: bool,
        is_at_margin: bool,
    ) -> Outcome<'m, Option<Open<'m>>> {
        let value = self.value(term)?;
        if !is_at_margin && matches!(value, Value::Nested(_)) {
            self.out.push(' ');
        }
        match value {
            Value::Word(word) => self.out.push_str(word),
            Value::Number(number) => _ = push_number(self.m, &mut self.out, number)?,
            Value::Text(text) => self.string(&text),
            Value::Nested(parts) => {
                self.out.push(if matches!(parts, Parts::Elements(_)) { '[' } else { '{' });
                let is_flat = is_flat || depth >= DEEPEST_MARGIN || self.fits(parts, self.margin(depth))?;
                return Ok(Some(Open { parts, is_flat, is_empty: true }));
            }
        }
        Ok(None)
    }

    fn value(&mut self, term: Term<'m>) -> Outcome<'m, Value<'m>> {
        let (m, style) = (&mut *self.m, self.style);
        let is_list = |list: Term<'m>| {
            let mut items = list.items();
            items.by_ref().for_each(drop);
            items.rest.is_nil()
        };
        let is_it = |constant: &Term<'m>| constant.key() == term.key() && m.compare(*constant, term).is_eq();
        if let Some(index) = style.constants.iter().position(is_it).filter(|_| !term.is_var()) {
            return Ok(Value::Word(CONSTANTS[index]));
        }
        Ok(match term.view() {
            View::Var => return Err(m.instantiation_error()),
            View::Atom(_) if term.is_nil() => Value::Nested(Parts::Elements(term)),
            View::Atom(name) => Value::Text(m.text(name).into()),
            View::Str(text) => Value::Text(text.into()),
            View::Float(value) if !value.is_finite() => return Err(m.type_error("json_term", term)),
            View::Rational(fraction) => Value::Number(View::Float(
                Number::from(fraction).to_float().map_err(|error| m.arithmetic_error(error))?,
            )),
            View::Compound(compound) => match (Dict::of(term), m.text(compound.name()), compound.arity()) {
                (Some(dict), ..) => Value::Nested(match style.tag.filter(|_| !dict.tag().is_var()) {
                    Some(key) => Parts::Tagged(key.into(), dict),
                    None => Parts::Entries(dict, 0),
                }),
                (_, ".", 2) if is_list(term) => Value::Nested(Parts::Elements(term)),
                (_, "json", 1) if is_list(compound.arg(0)) => Value::Nested(Parts::Pairs(compound.arg(0))),
                (_, "#", 1) => Value::Text(term_text(m, compound.arg(0), &WriteOptions::plain())?.into()),
                _ if style.writes_anything => Value::Text(term_text(m, term, &WriteOptions::plain())?.into()),
                _ => return Err(m.type_error("json_term", term)),
            },
            number => Value::Number(number),
        })
    }

    /// Takes the next value, and its key if it has one.
    fn next(&mut self, parts: &mut Parts<'m>) -> Outcome<'m, Option<(Option<Cow<'m, str>>, Term<'m>)>> {
        let ((key, value), rest) = match *parts {
            Parts::Elements(list) => {
                let Some((element, rest)) = list.as_pair() else { return Ok(None) };
                *parts = Parts::Elements(rest);
                return Ok(Some((None, element)));
            }
            Parts::Pairs(list) => {
                let Some((pair, rest)) = list.as_pair() else { return Ok(None) };
                (as_entry(pair).ok_or_else(|| self.m.not_a("pair", pair))?, Parts::Pairs(rest))
            }
            Parts::Tagged(key, dict) => ((key, dict.tag()), Parts::Entries(dict, 0)),
            Parts::Entries(dict, index) if index == dict.len() => return Ok(None),
            Parts::Entries(dict, index) => (dict.entry(index), Parts::Entries(dict, index + 1)),
        };
        *parts = rest;
        let name = of_atomic(self.m, key)?.ok_or_else(|| self.m.not_a("text", key))?;
        Ok(Some((Some(name), value)))
    }

    /// Whether `parts` go on a line that starts at `column`. As in SWI-Prolog, the count leaves out escapes and
    /// the spaces around brackets.
    fn fits(&mut self, parts: Parts<'m>, mut column: usize) -> Outcome<'m> {
        let width = self.style.width;
        let quoted = |text: &str| text.chars().take(width).count() + 2;
        self.measured.clear();
        self.measured.push((parts, true));
        column += 2;
        while column <= width
            && let Some((mut parts, is_first)) = self.measured.pop()
        {
            let Some((key, value)) = self.next(&mut parts)? else { continue };
            self.measured.push((parts, false));
            column += 2 * usize::from(!is_first) + key.map_or(0, |key| quoted(&key) + 2);
            column += match self.value(value)? {
                Value::Word(word) => word.len(),
                Value::Text(text) => quoted(&text),
                Value::Number(number) => {
                    let start = self.out.len();
                    push_number(self.m, &mut self.out, number)?;
                    self.out.drain(start..).count()
                }
                Value::Nested(inner) => {
                    if self.measured.len() > DEEPEST_MARGIN {
                        return Ok(false);
                    }
                    self.measured.push((inner, true));
                    2
                }
            };
        }
        Ok(column <= width)
    }

    fn string(&mut self, text: &str) {
        let out = &mut self.out;
        out.push('"');
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\' | b'<')) {
            out.push_str(text);
        } else {
            for c in text.chars() {
                match c {
                    '"' | '\\' => out.extend(['\\', c]),
                    // So that the text cannot end an HTML script.
                    '/' if out.ends_with('<') => out.push_str("\\/"),
                    '\x08' | '\t' | '\n' | '\x0c' | '\r' => {
                        out.extend(['\\', char::from(b"btn_fr"[c as usize - 8])])
                    }
                    _ if c >= ' ' && self.encoding.has(c) => out.push(c),
                    _ => c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(out, "\\u{unit:04x}")),
                }
            }
        }
        out.push('"');
    }
}
