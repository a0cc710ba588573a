//! Parts of text. `library/system/subtext.pl` adds the modes that have several answers.

use std::borrow::Cow;

use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::predicates::terms::text::{self, Form, Indexed};

builtins! {
    /// string_code(+Index, +Text, -Code): Code is at Index in Text, counting from 1. Fails outside the text.
    "string_code"/3 => string_code;
    /// get_string_code(+Index, +Text, -Code): As string_code/3, but outside the text is an error.
    "get_string_code"/3 => get_string_code;
    /// sub_atom_icasechk(+Text, ?Before, +Part): Part first occurs in Text after Before characters, in any case.
    "sub_atom_icasechk"/3 => sub_atom_icasechk;
    "$sub_atom"/6 => sub_atom;
    "$sub_string"/6 => sub_string;
    "$next_occurrence"/6 => next_occurrence;
    "$atom_concat"/4 => atom_concat;
    "$string_concat"/4 => string_concat;
}

fn sub_atom<'m>(m: &mut Context<'m>, args: [Term<'m>; 6]) -> Outcome<'m> {
    sub_text(m, args, Form::Atom).map_err(|error| m.blame(error, "sub_atom", 5))
}

fn sub_string<'m>(m: &mut Context<'m>, args: [Term<'m>; 6]) -> Outcome<'m> {
    sub_text(m, args, Form::String).map_err(|error| m.blame(error, "sub_string", 5))
}

#[inline]
fn operand<'m>(m: &mut Context<'m>, term: Term<'m>, form: Form, expected: &str) -> Outcome<'m, Cow<'m, str>> {
    if form == Form::Atom {
        text::expect_iso_atom(m, term, expected)
    } else {
        text::expect_atomic(m, term, expected)
    }
}

#[inline]
fn optional_count<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, Option<usize>> {
    if term.is_var() { Ok(None) } else { m.expect_natural(term).map(Some) }
}

fn unify_count<'m>(m: &mut Context<'m>, term: Term<'m>, count: usize) -> bool {
    let count = m.int(count as i64);
    m.unify(term, count)
}

/// The plan is `true` if the only answer has been given, `found(At, Byte, Room)` for the first
/// occurrence of a known part, and otherwise `any(Size)`.
fn sub_text<'m>(m: &mut Context<'m>, args: [Term<'m>; 6], form: Form) -> Outcome<'m> {
    let [whole, before, length, after, part, plan] = args;
    let expected = if form == Form::Atom { "atom" } else { "string" };
    let text = operand(m, whole, form, expected)?;
    let wanted = if part.is_var() { None } else { Some(operand(m, part, form, expected)?) };
    let (skipped, counted, left) =
        (optional_count(m, before)?, optional_count(m, length)?, optional_count(m, after)?);
    let text = Indexed::new(m, whole, &text);
    let rest = |a: usize, b: usize| text.chars.checked_sub(a)?.checked_sub(b);
    let place = match (skipped, wanted.as_ref().map(|part| part.chars().count()).or(counted), left, &wanted) {
        (Some(skipped), Some(size), ..) => rest(skipped, size).map(|_| (skipped, size)),
        (Some(skipped), None, Some(left), _) => rest(skipped, left).map(|size| (skipped, size)),
        (None, Some(size), Some(left), _) => rest(size, left).map(|skipped| (skipped, size)),
        (None, Some(size), None, Some(wanted)) => {
            let Some(byte) = find(text.text, wanted) else { return Ok(false) };
            let at = if text.chars == text.text.len() { byte } else { text.text[..byte].chars().count() };
            let found = [at, byte, text.chars - size].map(|count| m.int(count as i64));
            let found = m.structure("found", &found);
            return Ok(unify_count(m, length, size) && m.unify(plan, found));
        }
        _ => {
            let size = m.int(text.chars as i64);
            let any = m.structure("any", &[size]);
            return Ok(m.unify(plan, any));
        }
    };
    let Some((skipped, size)) = place else { return Ok(false) };
    let slice = text.slice(m, skipped, size);
    let agrees = match wanted {
        Some(wanted) => wanted == slice,
        None => text::unify(m, part, slice.into(), form)?,
    };
    Ok(agrees
        && unify_count(m, before, skipped)
        && unify_count(m, length, size)
        && unify_count(m, after, text.chars - skipped - size)
        && m.unify(plan, Atom::TRUE.into()))
}

/// `str::find`, which for one character is much quicker when told so.
pub(super) fn find(text: &str, part: &str) -> Option<usize> {
    text::only_char(part).map_or_else(|| text.find(part), |c| text.find(c))
}

/// The first occurrence that starts after the one at character `at` and byte `byte`.
fn next_occurrence<'m>(m: &mut Context<'m>, args: [Term<'m>; 6]) -> Outcome<'m> {
    let [whole, part, at, byte, next_at, next_byte] = args;
    let (text, part) = (text::expect_atomic(m, whole, "text")?, text::expect_atomic(m, part, "text")?);
    let (at, byte) = (m.expect_natural(at)?, m.expect_natural(byte)?);
    let Some(first) = text.get(byte..).and_then(|rest| rest.chars().next()) else { return Ok(false) };
    let from = byte + first.len_utf8();
    let Some(found) = find(&text[from..], &part).map(|offset| from + offset) else { return Ok(false) };
    let at = at.saturating_add(text[byte..found].chars().count());
    Ok(unify_count(m, next_at, at) && unify_count(m, next_byte, found))
}

fn atom_concat<'m>(m: &mut Context<'m>, args: [Term<'m>; 4]) -> Outcome<'m> {
    concat(m, args, Form::Atom).map_err(|error| m.blame(error, "atom_concat", 3))
}

fn string_concat<'m>(m: &mut Context<'m>, args: [Term<'m>; 4]) -> Outcome<'m> {
    concat(m, args, Form::String).map_err(|error| m.blame(error, "string_concat", 3))
}

/// The plan is `true` if the only answer has been given, and `false` if only the whole is known.
fn concat<'m>(m: &mut Context<'m>, [front, back, whole, plan]: [Term<'m>; 4], form: Form) -> Outcome<'m> {
    let mut known = |term: Term<'m>| (!term.is_var()).then(|| operand(m, term, form, "atomic")).transpose();
    let (target, value): (_, Option<Cow<'_, str>>) = match &(known(front)?, known(back)?, known(whole)?) {
        (Some(front), Some(back), _) => {
            m.reserve((front.len() + back.len()) / 4)?;
            (whole, Some([&**front, &**back].concat().into()))
        }
        (Some(front), None, Some(whole)) => {
            (back, whole.strip_prefix(&**front).map(|rest| rest.to_owned().into()))
        }
        (None, Some(back), Some(whole)) => {
            (front, whole.strip_suffix(&**back).map(|rest| rest.to_owned().into()))
        }
        (None, None, Some(_)) => return Ok(m.unify(plan, Atom::FALSE.into())),
        _ => return Err(m.instantiation_error()),
    };
    let Some(value) = value else { return Ok(false) };
    Ok(text::unify(m, target, value, form)? && m.unify(plan, Atom::TRUE.into()))
}

/// The code at a position that counts from 1, or else the length of the text.
fn code_at<'m>(
    m: &mut Context<'m>,
    index: Term<'m>,
    whole: Term<'m>,
) -> Outcome<'m, Result<Term<'m>, usize>> {
    let (index, text) = (m.expect_natural(index)?, text::expect_any(m, whole, "text")?);
    let text = Indexed::new(m, whole, &text);
    let found =
        (1..=text.chars).contains(&index).then(|| text.slice(m, index - 1, 1).chars().next()).flatten();
    Ok(found.map(|c| Term::small(c as i32)).ok_or(text.chars))
}

fn string_code<'m>(m: &mut Context<'m>, [index, whole, code]: [Term<'m>; 3]) -> Outcome<'m> {
    Ok(code_at(m, index, whole)?.is_ok_and(|found| m.unify(code, found)))
}

fn get_string_code<'m>(m: &mut Context<'m>, [index, whole, code]: [Term<'m>; 3]) -> Outcome<'m> {
    code_at(m, index, whole)?.map(|found| m.unify(code, found)).map_err(|length| {
        let last = m.int(length as i64);
        let range = m.structure("range", &[Term::small(1), last]);
        m.formal("domain_error", &[], &[range, index])
    })
}

fn sub_atom_icasechk<'m>(m: &mut Context<'m>, [whole, before, part]: [Term<'m>; 3]) -> Outcome<'m> {
    let mut lowered = |term| -> Outcome<'m, String> {
        Ok(text::expect_atomic(m, term, "text")?.chars().map(super::char_types::to_lower).collect())
    };
    let (text, part) = (lowered(whole)?, lowered(part)?);
    Ok(match optional_count(m, before)? {
        Some(skipped) => {
            let mut starts = text.char_indices().map(|(byte, _)| byte).chain([text.len()]);
            starts.nth(skipped).is_some_and(|byte| text[byte..].starts_with(&part))
        }
        None => text.find(&part).is_some_and(|byte| unify_count(m, before, text[..byte].chars().count())),
    })
}
