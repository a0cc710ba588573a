//! Text and characters as arguments and results.

use std::borrow::Cow;

use crate::engine::machine::{Context, Outcome, Term, View};
pub use crate::predicates::terms::text::{as_char, char_atom};
use crate::predicates::writer::push_number;

pub fn code_char(code: i64) -> Option<char> {
    char::from_u32(u32::try_from(code).ok()?)
}

/// The text of an atomic term, or of a list of codes or characters. `[]` is the empty list.
#[inline]
pub fn as_text<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, Option<Cow<'m, str>>> {
    let mut text = String::new();
    match term.view() {
        View::Str(text) => return Ok(Some(Cow::Borrowed(text))),
        View::Atom(name) if !term.is_nil() => return Ok(Some(Cow::Borrowed(m.text(name)))),
        number if push_number(m, &mut text, number)? => return Ok(Some(Cow::Owned(text))),
        _ => {}
    }
    let mut items = term.items();
    for item in items.by_ref() {
        let Some(c) = item.as_int().map_or_else(|| as_char(m, item), code_char) else { return Ok(None) };
        text.push(c);
    }
    Ok(items.rest.is_nil().then_some(Cow::Owned(text)))
}

#[inline(always)]
pub fn expect_text<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, Cow<'m, str>> {
    if let View::Str(text) = term.view() {
        return Ok(Cow::Borrowed(text));
    }
    as_text(m, term)?.ok_or_else(|| m.not_a("text", term))
}

pub fn code_list<'m>(m: &mut Context<'m>, text: &str, tail: Term<'m>) -> Outcome<'m, Term<'m>> {
    m.reserve(2 * text.len())?;
    Ok(m.list_with_tail(text.chars().map(|c| Term::small(c as i32)), tail))
}

pub fn char_list<'m>(m: &mut Context<'m>, text: &str, tail: Term<'m>) -> Outcome<'m, Term<'m>> {
    m.reserve(2 * text.len())?;
    let characters: Vec<_> = text.chars().map(|c| char_atom(m, c)).collect();
    Ok(m.list_with_tail(characters, tail))
}
