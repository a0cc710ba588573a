//! Terms as text and text as terms, for built-ins that take an atom, a string or a list alike.

use std::borrow::Cow;

use crate::engine::machine::{Atom, Context, Error, Outcome, Part, Stored, Term, View};
use crate::predicates::writer::push_number;
use crate::text::number::Number;
use crate::text::syntax::{self, NumberLiteral};

/// A way to hold text in a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Atom,
    String,
    Chars,
    Codes,
}

/// The text of an atom, a string or a number. The digits of a big integer may meet a limit.
#[inline(always)]
pub fn of_atomic<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, Option<Cow<'m, str>>> {
    match term.view() {
        View::Atom(atom) => Ok(Some(Cow::Borrowed(m.text(atom)))),
        View::Str(text) => Ok(Some(Cow::Borrowed(text))),
        _ => of_number(m, term),
    }
}

fn of_number<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, Option<Cow<'m, str>>> {
    let mut text = String::with_capacity(24);
    Ok(push_number(m, &mut text, term.view())?.then_some(Cow::Owned(text)))
}

/// The text of an atomic term, or else an error that asks for `expected`.
#[inline(always)]
pub fn expect_atomic<'m>(m: &mut Context<'m>, term: Term<'m>, expected: &str) -> Outcome<'m, Cow<'m, str>> {
    of_atomic(m, term)?.ok_or_else(|| m.not_a(expected, term))
}

/// An argument where ISO wants an atom. The default dialect takes anything atomic.
#[inline(always)]
pub fn expect_iso_atom<'m>(m: &mut Context<'m>, term: Term<'m>, expected: &str) -> Outcome<'m, Cow<'m, str>> {
    if m.flags.iso {
        m.expect_atom(term).map(|atom| m.text(atom).into())
    } else {
        expect_atomic(m, term, expected)
    }
}

/// The text of an atomic term or of a list of characters or codes. `[]` is the empty list here.
#[inline(always)]
pub fn expect_any<'m>(m: &mut Context<'m>, term: Term<'m>, expected: &str) -> Outcome<'m, Cow<'m, str>> {
    if term.is_nil() || term.as_pair().is_some() {
        let text = of_list(m, term, None)?;
        return text.map(Cow::Owned).ok_or_else(|| m.instantiation_error());
    }
    expect_atomic(m, term, expected)
}

/// The character of a one-character atom.
#[inline]
pub fn as_char<'m>(m: &Context<'m>, term: Term<'m>) -> Option<char> {
    only_char(m.text(term.as_atom()?))
}

pub fn only_char(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.as_str().is_empty())
}

#[inline]
pub fn as_code(term: Term<'_>) -> Option<char> {
    char::from_u32(term.as_int()?.try_into().ok()?)
}

/// The error for a bound `term` that is not a character code.
pub fn not_a_code<'m>(m: &mut Context<'m>, term: Term<'m>) -> Error<'m> {
    match m.expect_int(term) {
        Ok(_) if m.flags.iso => m.representation_error("character_code"),
        Ok(_) => m.type_error("character_code", term),
        Err(error) => error,
    }
}

/// The text of a list whose elements have the given form, or else that of the first of them.
/// `None` if it is only partly known.
pub fn of_list<'m>(
    m: &mut Context<'m>,
    list: Term<'m>,
    mut form: Option<Form>,
) -> Outcome<'m, Option<String>> {
    let (mut text, mut known, mut walk) = (String::new(), true, list.items());
    for item in walk.by_ref() {
        if item.is_var() {
            known = false;
            continue;
        }
        let form =
            *form.get_or_insert_with(|| if item.as_int().is_some() { Form::Codes } else { Form::Chars });
        match if form == Form::Codes { as_code(item) } else { as_char(m, item) } {
            Some(c) => text.push(c),
            None if form == Form::Codes => return Err(not_a_code(m, item)),
            None => return Err(m.type_error("character", item)),
        }
    }
    if !walk.rest.is_nil() && !walk.rest.is_var() {
        return Err(m.type_error("list", list));
    }
    Ok((known && walk.rest.is_nil()).then_some(text))
}

pub fn char_atom<'m>(m: &mut Context<'m>, c: char) -> Term<'m> {
    m.atom(c.encode_utf8(&mut [0; 4]))
}

#[inline(always)]
pub fn build<'m>(m: &mut Context<'m>, text: Cow<'_, str>, form: Form) -> Outcome<'m, Term<'m>> {
    m.reserve(if matches!(form, Form::Atom | Form::String) { text.len() / 8 } else { text.len() * 2 })?;
    Ok(match form {
        Form::Atom => m.atom(&text),
        Form::String => m.string(text),
        Form::Codes => m.list(text.chars().map(|c| Term::small(c as i32))),
        Form::Chars => {
            let chars: Vec<Term<'m>> = text.chars().map(|c| char_atom(m, c)).collect();
            m.list(chars)
        }
    })
}

/// Unifies `target` with `text` in the given form. In the default dialect, a target that is
/// already the same text in another form will do.
#[inline]
pub fn unify<'m>(m: &mut Context<'m>, target: Term<'m>, text: Cow<'_, str>, form: Form) -> Outcome<'m> {
    if !target.is_var() && !m.flags.iso {
        let is_list = matches!(form, Form::Chars | Form::Codes);
        let given = match target.view() {
            View::Compound(_) if is_list => of_list(m, target, None).ok().flatten().map(Cow::Owned),
            View::Str(given) => Some(given.into()),
            _ if is_list => None,
            _ => of_atomic(m, target)?,
        };
        if let Some(given) = given {
            return Ok(given == text);
        }
    }
    let built = build(m, text, form)?;
    Ok(m.unify(target, built))
}

/// Reads a number as `number_codes/2` does, where layout may come first.
pub fn parse_number<'m>(m: &mut Context<'m>, text: &str) -> Outcome<'m, Term<'m>> {
    read_number(m, text)?.ok_or_else(|| m.syntax_error("illegal_number"))
}

/// The number that all of `text` spells, if any.
pub fn as_number<'m>(m: &mut Context<'m>, text: &str) -> Outcome<'m, Option<Term<'m>>> {
    if text.starts_with(|c: char| c.is_numeric() || c == '-' || c == '+') {
        read_number(m, text)
    } else {
        Ok(None)
    }
}

#[inline]
fn read_number<'m>(m: &mut Context<'m>, text: &str) -> Outcome<'m, Option<Term<'m>>> {
    Ok(Some(match syntax::parse_number_within(text, m.flags.iso, || m.watch()) {
        Ok(NumberLiteral::Int(value)) => m.int(value),
        Ok(NumberLiteral::Big(value)) => m.number(Number::Big(value)),
        Ok(NumberLiteral::Rational(value)) => m.number(Number::Rational(value)),
        Ok(NumberLiteral::Float(value)) => m.float(value),
        Err(_) => return m.check_limits().map(|()| None),
    }))
}

/// Remembers the length of a few long texts and a place in each, so that stepping through one by
/// character positions does not scan it from the start every time.
#[derive(Default)]
pub struct Bookmarks {
    recent: Vec<Bookmark>,
}

struct Bookmark {
    /// Keeps the text at `address`, so that no other text can take its place.
    owner: Stored,
    address: (usize, usize),
    chars: usize,
    /// A character position, and its byte offset.
    place: (usize, usize),
}

impl Bookmarks {
    const SHORT: usize = 256;
    const KEPT: usize = 4;
}

impl Part for Bookmarks {
    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.recent.iter().for_each(|bookmark| bookmark.owner.each_atom(visit));
    }
}

/// The text of a term, addressed by character position.
pub struct Indexed<'t> {
    pub text: &'t str,
    pub chars: usize,
    bookmark: Option<usize>,
}

impl<'t> Indexed<'t> {
    /// `text` is that of `term`.
    #[inline]
    pub fn new<'m>(m: &mut Context<'m>, term: Term<'m>, text: &'t str) -> Indexed<'t> {
        if text.len() <= Bookmarks::SHORT || !matches!(term.view(), View::Atom(_) | View::Str(_)) {
            let chars = if text.is_ascii() { text.len() } else { text.chars().count() };
            return Indexed { text, chars, bookmark: None };
        }
        let address = (text.as_ptr().addr(), text.len());
        let known = m.part::<Bookmarks>().recent.iter().position(|bookmark| bookmark.address == address);
        let index = known.unwrap_or_else(|| {
            let bookmark =
                Bookmark { owner: m.store(term), address, chars: text.chars().count(), place: (0, 0) };
            let recent = &mut m.part::<Bookmarks>().recent;
            recent.truncate(Bookmarks::KEPT - 1);
            recent.insert(0, bookmark);
            0
        });
        Indexed { text, chars: m.part::<Bookmarks>().recent[index].chars, bookmark: Some(index) }
    }

    /// The `length` characters after the first `before`, which must be within the text.
    #[inline]
    pub fn slice(&self, m: &mut Context<'_>, before: usize, length: usize) -> &'t str {
        if self.chars == self.text.len() {
            return &self.text[before..before + length];
        }
        let mut start = (0, 0);
        let place = self.bookmark.map_or(&mut start, |index| &mut m.part::<Bookmarks>().recent[index].place);
        let nearest = [(0, 0), *place, (self.chars, self.text.len())].into_iter();
        let (at, byte) = nearest.min_by_key(|(at, _)| at.abs_diff(before)).unwrap_or_default();
        let span =
            |chars: &mut dyn Iterator<Item = char>, n| chars.take(n).map(char::len_utf8).sum::<usize>();
        let from = if at <= before {
            byte + span(&mut self.text[byte..].chars(), before - at)
        } else {
            byte - span(&mut self.text[..byte].chars().rev(), at - before)
        };
        *place = (before, from);
        let rest = &self.text[from..];
        if before + length == self.chars { rest } else { &rest[..span(&mut rest.chars(), length)] }
    }
}
