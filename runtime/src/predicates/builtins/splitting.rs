//! Joining text and splitting it.

use std::fmt::Write;

use crate::engine::machine::{Context, Outcome, Term, View};
use crate::predicates::terms::text::{self, Form};

builtins! {
    /// atomic_list_concat(+Parts, -Atom): Atom is the text of the atomic Parts, one after another.
    "atomic_list_concat"/2 => atomic_list_concat;
    /// atomic_list_concat(?Parts, +Separator, ?Atom): Joins Parts with Separator, or splits Atom at it.
    "atomic_list_concat"/3 => atomic_list_concat_with;
    /// atomics_to_string(+Parts, -String): As atomic_list_concat/2, but gives a string.
    "atomics_to_string"/2 => atomics_to_string;
    /// atomics_to_string(+Parts, +Separator, -String): Joins Parts with Separator into a string.
    "atomics_to_string"/3 => atomics_to_string_with;
    /// atomic_concat(+Front, +Back, -Atom): Atom is the text of Front followed by that of Back.
    "atomic_concat"/3 => atomic_concat;
    /// split_string(+Text, +Separators, +Padding, -Strings): Splits at any of Separators, and strips Padding from each part.
    "split_string"/4 => split_string;
    "$normalize_space"/2 => normalize_space;
}

/// `None` if some of the parts are not known.
fn joined<'m>(m: &mut Context<'m>, parts: Term<'m>, separator: &str) -> Outcome<'m, Option<String>> {
    let (mut whole, mut walk) = (String::new(), parts.items());
    for (index, part) in walk.by_ref().enumerate() {
        if index > 0 {
            whole.push_str(separator);
        }
        match part.view() {
            View::Var => return Ok(None),
            View::Int(value) => drop(write!(whole, "{value}")),
            _ => whole.push_str(&text::expect_atomic(m, part, "text")?),
        }
        m.reserve(whole.len() / 4)?;
    }
    if walk.rest.is_nil() || walk.rest.is_var() {
        Ok(walk.rest.is_nil().then_some(whole))
    } else {
        Err(m.type_error("list", parts))
    }
}

fn join<'m>(
    m: &mut Context<'m>,
    parts: Term<'m>,
    separator: &str,
    whole: Term<'m>,
    form: Form,
) -> Outcome<'m> {
    let text = joined(m, parts, separator)?.ok_or_else(|| m.instantiation_error())?;
    let built = text::build(m, text.into(), form)?;
    Ok(m.unify(whole, built))
}

fn atomic_list_concat<'m>(m: &mut Context<'m>, [parts, atom]: [Term<'m>; 2]) -> Outcome<'m> {
    join(m, parts, "", atom, Form::Atom)
}

fn atomics_to_string<'m>(m: &mut Context<'m>, [parts, string]: [Term<'m>; 2]) -> Outcome<'m> {
    join(m, parts, "", string, Form::String)
}

fn atomics_to_string_with<'m>(m: &mut Context<'m>, [parts, separator, string]: [Term<'m>; 3]) -> Outcome<'m> {
    let separator = text::expect_atomic(m, separator, "text")?;
    join(m, parts, &separator, string, Form::String)
}

fn atomic_concat<'m>(m: &mut Context<'m>, [front, back, atom]: [Term<'m>; 3]) -> Outcome<'m> {
    let parts = m.list([front, back]);
    join(m, parts, "", atom, Form::Atom)
}

fn atomic_list_concat_with<'m>(m: &mut Context<'m>, [parts, separator, atom]: [Term<'m>; 3]) -> Outcome<'m> {
    let between = text::expect_atomic(m, separator, "text")?;
    if let Some(text) = joined(m, parts, &between)? {
        let built = m.atom(&text);
        return Ok(m.unify(atom, built));
    }
    let text = text::expect_atomic(m, atom, "text")?;
    if between.is_empty() {
        return Err(m.domain_error("non_empty_atom", separator));
    }
    let mut pieces = Vec::new();
    for piece in text.split(&*between) {
        m.reserve(pieces.len() * 3)?;
        pieces.push(m.atom(piece));
    }
    let pieces = m.list(pieces);
    Ok(m.unify(parts, pieces))
}

/// Some characters, with a table for those in ASCII.
struct CharacterSet<'a> {
    ascii: [u64; 2],
    all: &'a str,
}

impl CharacterSet<'_> {
    #[inline]
    fn new(all: &str) -> CharacterSet<'_> {
        let bits = all.bytes().filter(u8::is_ascii).fold(0_u128, |bits, byte| bits | 1 << byte);
        CharacterSet { ascii: [bits as u64, (bits >> 64) as u64], all }
    }

    #[inline(always)]
    fn contains(&self, c: char) -> bool {
        match self.ascii.get(c as usize / 64) {
            Some(bits) => bits >> (c as usize % 64) & 1 != 0,
            None => self.all.contains(c),
        }
    }

    /// The text before and after the first of these characters.
    #[inline]
    fn split_once<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let found = match *self.all.as_bytes() {
            [only] => text.bytes().position(|byte| byte == only),
            _ => return text.split_once(|c| self.contains(c)),
        };
        found.map(|at| (&text[..at], &text[at + 1..]))
    }
}

fn split_string<'m>(
    m: &mut Context<'m>,
    [whole, separators, padding, strings]: [Term<'m>; 4],
) -> Outcome<'m> {
    if whole.as_number().is_some() {
        return Err(m.type_error("text", whole));
    }
    let text = text::expect_any(m, whole, "text")?;
    let (separators, padding) =
        (text::expect_any(m, separators, "text")?, text::expect_any(m, padding, "text")?);
    let (separators, padding) = (CharacterSet::new(&separators), CharacterSet::new(&padding));
    let is_padding = |c: char| !padding.all.is_empty() && padding.contains(c);
    let mut pieces = Vec::with_capacity(8);
    // Padding goes before the next separator is sought, so a separator that is also padding can repeat.
    let mut rest = Some(text.trim_matches(is_padding));
    while let Some(unpadded) = rest.map(|rest| rest.trim_start_matches(is_padding)) {
        let parts = separators.split_once(unpadded);
        rest = parts.map(|(_, after)| after);
        m.reserve(pieces.len() * 3)?;
        pieces.push(m.string(parts.map_or(unpadded, |(piece, _)| piece).trim_end_matches(is_padding)));
    }
    let pieces = m.list(pieces);
    Ok(m.unify(strings, pieces))
}

fn normalize_space<'m>(m: &mut Context<'m>, [given, string]: [Term<'m>; 2]) -> Outcome<'m> {
    let text = text::expect_any(m, given, "text").map_err(|e| m.blame(e, "normalize_space", 2))?;
    text::unify(m, string, text.split_whitespace().collect::<Vec<_>>().join(" ").into(), Form::String)
}
