//! Conversions between atoms, strings, numbers and lists of characters. ISO 8.16.

use std::borrow::Cow;

use crate::engine::machine::{Context, Outcome, Term, View};
use crate::predicates::terms::text::{self, Form, Indexed};
use crate::text::syntax::encoding::Encoding;

builtins! {
    /// atom_length(+Atom, ?Length): Atom has Length characters.
    "atom_length"/2 => atom_length;
    /// string_length(+Text, ?Length): Text has Length characters.
    "string_length"/2 => string_length;
    /// atom_chars(?Atom, ?Chars): Chars is the list of Atom's characters.
    "atom_chars"/2 => atom_chars;
    /// atom_codes(?Atom, ?Codes): Codes is the list of Atom's character codes.
    "atom_codes"/2 => atom_codes;
    /// char_code(?Char, ?Code): Code is the Unicode code point of Char.
    "char_code"/2 => char_code;
    /// number_chars(?Number, ?Chars): Chars spells Number, perhaps after layout.
    "number_chars"/2 => number_chars;
    /// number_codes(?Number, ?Codes): Codes spells Number, perhaps after layout.
    "number_codes"/2 => number_codes;
    /// atom_number(?Atom, ?Number): Atom spells Number. Fails if it is not a number.
    "atom_number"/2 => atom_number;
    /// number_string(?Number, ?String): String spells Number. Fails if it is not a number.
    "number_string"/2 => number_string;
    /// name(?Atomic, ?Codes): Codes spells Atomic, which is a number if they spell one.
    "name"/2 => name;
    /// atom_string(?Atom, ?String): The two have the same text.
    "atom_string"/2 => atom_string;
    /// string_chars(?String, ?Chars): Chars is the list of String's characters.
    "string_chars"/2 => string_chars;
    /// string_codes(?String, ?Codes): Codes is the list of String's character codes.
    "string_codes"/2 => string_codes;
    /// text_to_string(+Text, -String): String has the text of an atom, a string or a list.
    "text_to_string"/2 => text_to_string;
    /// string_bytes(?String, ?Bytes, +Encoding): Bytes is String in the encoding `utf8`.
    "string_bytes"/3 => string_bytes;
    /// upcase_atom(+Text, -Atom): Atom is Text in upper case.
    "upcase_atom"/2 => upcase_atom;
    /// downcase_atom(+Text, -Atom): Atom is Text in lower case.
    "downcase_atom"/2 => downcase_atom;
    /// string_upper(+Text, -String): String is Text in upper case.
    "string_upper"/2 => string_upper;
    /// string_lower(+Text, -String): String is Text in lower case.
    "string_lower"/2 => string_lower;
}

fn atom_length<'m>(m: &mut Context<'m>, [atom, length]: [Term<'m>; 2]) -> Outcome<'m> {
    if m.flags.iso {
        m.expect_atom(atom)?;
        if !length.is_var() {
            m.expect_natural(length)?;
        }
    }
    let text =
        if m.flags.iso { text::expect_atomic(m, atom, "atom")? } else { text::expect_any(m, atom, "text")? };
    unify_length(m, atom, &text, length)
}

fn string_length<'m>(m: &mut Context<'m>, [string, length]: [Term<'m>; 2]) -> Outcome<'m> {
    let text = text::expect_any(m, string, "text")?;
    unify_length(m, string, &text, length)
}

fn unify_length<'m>(m: &mut Context<'m>, term: Term<'m>, text: &str, length: Term<'m>) -> Outcome<'m> {
    if !length.is_var() {
        m.expect_int(length)?;
    }
    let chars = Indexed::new(m, term, text).chars;
    let chars = m.int(chars as i64);
    Ok(m.unify(length, chars))
}

/// The text of the list argument, if it is all there. The default dialect takes a string too.
fn listed<'m>(m: &mut Context<'m>, list: Term<'m>, form: Form) -> Outcome<'m, Option<Cow<'m, str>>> {
    match list.view() {
        View::Str(text) if !m.flags.iso => Ok(Some(text.into())),
        _ => Ok(text::of_list(m, list, m.flags.iso.then_some(form))?.map(Cow::Owned)),
    }
}

fn from_list<'m>(m: &mut Context<'m>, whole: Term<'m>, list: Term<'m>, forms: [Form; 2]) -> Outcome<'m> {
    let text = listed(m, list, forms[1])?.ok_or_else(|| m.instantiation_error())?;
    text::unify(m, whole, text, forms[0])
}

fn atom_list<'m>(m: &mut Context<'m>, [atom, list]: [Term<'m>; 2], form: Form) -> Outcome<'m> {
    if atom.is_var() {
        return from_list(m, atom, list, [Form::Atom, form]);
    }
    let text = text::expect_iso_atom(m, atom, "atom")?;
    if m.flags.iso {
        listed(m, list, form)?;
    }
    text::unify(m, list, text, form)
}

fn atom_chars<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    atom_list(m, args, Form::Chars)
}

fn atom_codes<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    atom_list(m, args, Form::Codes)
}

fn string_list<'m>(m: &mut Context<'m>, [string, list]: [Term<'m>; 2], form: Form) -> Outcome<'m> {
    if string.is_var() {
        return from_list(m, string, list, [Form::String, form]);
    }
    let text = text::expect_any(m, string, "text")?;
    text::unify(m, list, text, form)
}

fn string_chars<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    string_list(m, args, Form::Chars)
}

fn string_codes<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    string_list(m, args, Form::Codes)
}

fn char_code<'m>(m: &mut Context<'m>, [character, code]: [Term<'m>; 2]) -> Outcome<'m> {
    let known = text::as_char(m, character);
    if known.is_none() && !character.is_var() {
        return Err(m.type_error("character", character));
    }
    if let (Some(c), true) = (known, code.is_var()) {
        return Ok(m.unify(code, Term::small(c as i32)));
    }
    let c = text::as_code(code).ok_or_else(|| text::not_a_code(m, code))?;
    let atom = text::char_atom(m, c);
    Ok(m.unify(character, atom))
}

fn spelling<'m>(m: &mut Context<'m>, number: Term<'m>) -> Outcome<'m, Cow<'m, str>> {
    number.as_number().map(|value| value.to_string().into()).ok_or_else(|| m.not_a("number", number))
}

fn number_list<'m>(m: &mut Context<'m>, [number, list]: [Term<'m>; 2], form: Form) -> Outcome<'m> {
    let spelled = if number.is_var() { None } else { Some(spelling(m, number)?) };
    match (listed(m, list, form)?, spelled) {
        (Some(text), _) => text::parse_number(m, &text).map(|value| m.unify(number, value)),
        (None, Some(text)) => text::unify(m, list, text, form),
        (None, None) => Err(m.instantiation_error()),
    }
}

fn number_chars<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    number_list(m, args, Form::Chars)
}

fn number_codes<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    number_list(m, args, Form::Codes)
}

fn atom_number<'m>(m: &mut Context<'m>, [atom, number]: [Term<'m>; 2]) -> Outcome<'m> {
    let text = match atom.view() {
        View::Atom(name) => m.text(name),
        View::Str(text) => text,
        View::Var => return spelling(m, number).and_then(|text| text::unify(m, atom, text, Form::Atom)),
        _ => return Err(m.type_error("atom", atom)),
    };
    Ok(text::as_number(m, text)?.is_some_and(|value| m.unify(number, value)))
}

fn number_string<'m>(m: &mut Context<'m>, [number, string]: [Term<'m>; 2]) -> Outcome<'m> {
    let text = match string.view() {
        View::Str(text) => Some(text.into()),
        _ => listed(m, string, Form::Codes)?,
    };
    match text {
        Some(text) => Ok(text::as_number(m, &text)?.is_some_and(|value| m.unify(number, value))),
        None => spelling(m, number).and_then(|text| text::unify(m, string, text, Form::String)),
    }
}

fn name<'m>(m: &mut Context<'m>, [atomic, codes]: [Term<'m>; 2]) -> Outcome<'m> {
    if !atomic.is_var() {
        let text = text::expect_atomic(m, atomic, "atomic")?;
        return text::unify(m, codes, text, Form::Codes);
    }
    let text = listed(m, codes, Form::Codes)?.ok_or_else(|| m.instantiation_error())?;
    let value = text::as_number(m, &text)?.unwrap_or_else(|| m.atom(&text));
    Ok(m.unify(atomic, value))
}

fn atom_string<'m>(m: &mut Context<'m>, [atom, string]: [Term<'m>; 2]) -> Outcome<'m> {
    let (known, target, form) =
        if atom.is_var() { (string, atom, Form::Atom) } else { (atom, string, Form::String) };
    let text = text::expect_any(m, known, if atom.is_var() { "string" } else { "atom" })?;
    text::unify(m, target, text, form)
}

fn text_to_string<'m>(m: &mut Context<'m>, [given, string]: [Term<'m>; 2]) -> Outcome<'m> {
    if given.as_number().is_some() {
        return Err(m.type_error("text", given));
    }
    let text = text::expect_any(m, given, "text")?;
    text::unify(m, string, text, Form::String)
}

fn string_bytes<'m>(m: &mut Context<'m>, [string, bytes, encoding]: [Term<'m>; 3]) -> Outcome<'m> {
    let name = m.expect_atom(encoding)?;
    let encoding = Encoding::from_name(m.text(name)).ok_or_else(|| m.domain_error("encoding", encoding))?;
    let mut raw = Vec::new();
    if !string.is_var() {
        if !text::expect_any(m, string, "text")?.chars().all(|c| encoding.encode_char(c, &mut raw)) {
            return Err(m.representation_error("encoding"));
        }
        m.reserve(raw.len() * 2)?;
        let list = m.list(raw.into_iter().map(|byte| Term::small(byte.into())));
        return Ok(m.unify(bytes, list));
    }
    for byte in m.expect_list(bytes)? {
        raw.push(
            byte.as_int().and_then(|value| u8::try_from(value).ok()).ok_or_else(|| m.not_a("byte", byte))?,
        );
    }
    let (mut decoded, mut rest) = (String::new(), &raw[..]);
    while !rest.is_empty() {
        let next =
            encoding.decode_char(rest, true).filter(|next| !next.guessed || encoding == Encoding::Utf8);
        let next = next.ok_or_else(|| m.syntax_error("incomplete_multibyte_sequence"))?;
        decoded.push(next.c);
        rest = &rest[next.length..];
    }
    text::unify(m, string, decoded.into(), Form::String)
}

fn change_case<'m>(
    m: &mut Context<'m>,
    [given, target]: [Term<'m>; 2],
    upper: bool,
    form: Form,
) -> Outcome<'m> {
    let text = text::expect_atomic(m, given, "atomic")?;
    let changed = match (text.is_ascii(), upper) {
        (true, true) => text.to_ascii_uppercase(),
        (true, false) => text.to_ascii_lowercase(),
        (false, true) => text.chars().map(super::char_types::to_upper).collect(),
        (false, false) => text.chars().map(super::char_types::to_lower).collect(),
    };
    text::unify(m, target, changed.into(), form)
}

fn upcase_atom<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    change_case(m, args, true, Form::Atom)
}

fn downcase_atom<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    change_case(m, args, false, Form::Atom)
}

fn string_upper<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    change_case(m, args, true, Form::String)
}

fn string_lower<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    change_case(m, args, false, Form::String)
}
