//! Classes of characters. `library/system/char_type.pl` adds the modes that enumerate.

use crate::engine::machine::{Atom, Context, Outcome, Term, View};
use crate::predicates::terms::text::{self, Form};
use crate::text::syntax::characters;

builtins! {
    "$char_type"/2 => char_type;
    "$code_type"/2 => code_type;
    "$char_types"/1 => all_types;
    "$char_range"/2 => char_range;
}

/// The types that have no argument.
const CLASSES: &[&str] = &[
    "alnum",
    "alpha",
    "csym",
    "csymf",
    "prolog_var_start",
    "prolog_atom_start",
    "prolog_identifier_continue",
    "prolog_symbol",
    "decimal",
    "ascii",
    "white",
    "cntrl",
    "digit",
    "space",
    "print",
    "graph",
    "lower",
    "upper",
    "punct",
    "end_of_file",
    "end_of_line",
    "newline",
    "period",
    "quote",
];

/// The types that have one.
const RELATIONS: &[&str] = &["lower", "upper", "to_lower", "to_upper", "paren", "digit", "decimal", "xdigit"];

fn class(name: &str) -> Option<fn(char) -> bool> {
    Some(match name {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "csym" => |c| c.is_alphanumeric() || c == '_',
        "csymf" => |c| c.is_alphabetic() || c == '_',
        "prolog_var_start" => characters::starts_variable,
        "prolog_atom_start" => characters::starts_name,
        "prolog_identifier_continue" => characters::is_alphanumeric,
        "prolog_symbol" => characters::is_symbol,
        "ascii" => |c| c.is_ascii(),
        "white" => |c| c == ' ' || c == '\t',
        "cntrl" => char::is_control,
        "digit" | "decimal" => |c| c.is_ascii_digit(),
        "space" => is_space,
        "print" => |c| !c.is_control(),
        "graph" => is_graphic,
        "lower" => char::is_lowercase,
        "upper" => char::is_uppercase,
        "punct" => |c| is_graphic(c) && !c.is_alphanumeric(),
        "end_of_file" => |_| false,
        "end_of_line" => |c| ('\n'..='\r').contains(&c),
        "newline" => |c| c == '\n',
        "period" => |c| matches!(c, '.' | '?' | '!'),
        "quote" => |c| matches!(c, '\'' | '"' | '`'),
        _ => return None,
    })
}

fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graphic(c: char) -> bool {
    !c.is_control() && !is_space(c)
}

/// The upper case of `c`, unless that takes several characters.
pub(super) fn to_upper(c: char) -> char {
    let mut upper = c.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(c) } else { c }
}

pub(super) fn to_lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

/// A character given as a code, an atom or a string.
fn character<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, char> {
    let found = match term.view() {
        View::Str(text) => text::only_char(text),
        _ => text::as_code(term).or_else(|| text::as_char(m, term)),
    };
    found.ok_or_else(|| m.not_a("character", term))
}

fn char_type<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    has_type(m, args, Form::Chars).map_err(|error| m.blame(error, "char_type", 2))
}

fn code_type<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) -> Outcome<'m> {
    has_type(m, args, Form::Codes).map_err(|error| m.blame(error, "code_type", 2))
}

fn has_type<'m>(m: &mut Context<'m>, [given, kind]: [Term<'m>; 2], form: Form) -> Outcome<'m> {
    if given.as_int() == Some(-1) || given.as_atom() == Some(Atom::END_OF_FILE) {
        return Ok(kind.as_atom() == Some(Atom::END_OF_FILE));
    }
    let c = character(m, given)?;
    if let Some(test) = kind.as_atom().and_then(|name| class(m.text(name))) {
        return Ok(test(c));
    }
    let Some(relation) = kind.as_compound().filter(|kind| kind.arity() == 1) else {
        return Err(m.not_a("char_type", kind));
    };
    let other = relation.arg(0);
    let weight =
        |m: &mut Context<'m>, radix| c.to_digit(radix).is_some_and(|w| m.unify(other, Term::small(w as i32)));
    let related = match m.text(relation.name()) {
        "digit" | "decimal" => return Ok(weight(m, 10)),
        "xdigit" => return Ok(weight(m, 16)),
        "to_lower" if !other.is_var() && to_lower(character(m, other)?) == c => return Ok(true),
        "to_upper" if !other.is_var() && to_upper(character(m, other)?) == c => return Ok(true),
        "to_lower" => Some(to_upper(c)),
        "to_upper" => Some(to_lower(c)),
        "lower" => c.is_lowercase().then(|| to_upper(c)),
        "upper" => c.is_uppercase().then(|| to_lower(c)),
        "paren" => "([{".find(c).and_then(|index| ")]}".chars().nth(index)),
        _ => return Err(m.type_error("char_type", kind)),
    };
    match related {
        None => Ok(false),
        Some(related) if !other.is_var() => Ok(character(m, other)? == related),
        Some(related) => {
            let related =
                if form == Form::Chars { text::char_atom(m, related) } else { Term::small(related as i32) };
            Ok(m.unify(other, related))
        }
    }
}

fn all_types<'m>(m: &mut Context<'m>, [types]: [Term<'m>; 1]) -> Outcome<'m> {
    let mut all: Vec<Term<'m>> = CLASSES.iter().map(|name| m.atom(name)).collect();
    for name in RELATIONS {
        let argument = m.var();
        all.push(m.structure(name, &[argument]));
    }
    let all = m.list(all);
    Ok(m.unify(types, all))
}

/// The ranges `Low-High` of codes that are worth testing for a type.
fn char_range<'m>(m: &mut Context<'m>, [kind, ranges]: [Term<'m>; 2]) -> Outcome<'m> {
    let Some((name, _)) = kind.functor() else {
        let error = m.not_a("char_type", kind);
        return Err(m.blame(error, "char_type", 2));
    };
    let other = kind.as_compound().map(|kind| kind.arg(0)).filter(|other| !other.is_var());
    let only = |c: char| vec![(c, c)];
    let found = match (m.text(name), other) {
        ("to_lower" | "lower", Some(other)) => only(to_lower(character(m, other)?)),
        ("to_upper" | "upper", Some(other)) => only(to_upper(character(m, other)?)),
        ("digit" | "xdigit", Some(weight)) => {
            let digit = weight.as_int().and_then(|it| char::from_digit(it.try_into().ok()?, 16));
            digit.map_or_else(Vec::new, only)
        }
        ("digit" | "decimal" | "xdigit" | "paren" | "ascii" | "white" | "period" | "quote", _)
        | ("newline" | "end_of_line" | "end_of_file", _) => vec![('\0', '\x7f')],
        _ => vec![('\0', '\u{d7ff}'), ('\u{e000}', char::MAX)],
    };
    let pair = |(low, high)| m.compound(Atom::MINUS, &[Term::small(low as i32), Term::small(high as i32)]);
    let found: Vec<Term<'m>> = found.into_iter().map(pair).collect();
    let found = m.list(found);
    Ok(m.unify(ranges, found))
}
