//! Character and byte input and output. ISO 8.12 and 8.13.

use super::access::{Unit, put_text, reading, writable, writing};
use super::text::{as_char, char_atom, code_char};
use crate::engine::machine::{Atom, Context, Outcome, Term, View};
use crate::predicates::terms::text::{as_code, only_char};

builtins! {
    /// Reads a character from the current input, or `end_of_file`.
    "get_char"/1 => get_char;
    /// Reads a character from a stream, or `end_of_file`.
    "get_char"/2 => get_char;
    /// Gives the next character of the current input, and leaves it there.
    "peek_char"/1 => peek_char;
    /// Gives the next character of a stream, and leaves it there.
    "peek_char"/2 => peek_char;
    /// Reads a character code from the current input, or -1.
    "get_code"/1 => get_code;
    /// Reads a character code from a stream, or -1.
    "get_code"/2 => get_code;
    /// Gives the next character code of the current input, and leaves it there.
    "peek_code"/1 => peek_code;
    /// Gives the next character code of a stream, and leaves it there.
    "peek_code"/2 => peek_code;
    /// Reads a byte from the current input, or -1.
    "get_byte"/1 => get_byte;
    /// Reads a byte from a stream, or -1.
    "get_byte"/2 => get_byte;
    /// Gives the next byte of the current input, and leaves it there.
    "peek_byte"/1 => peek_byte;
    /// Gives the next byte of a stream, and leaves it there.
    "peek_byte"/2 => peek_byte;
    /// Writes a character to the current output.
    "put_char"/1 => put_char;
    /// Writes a character to a stream.
    "put_char"/2 => put_char;
    /// Writes the character with this code to the current output.
    "put_code"/1 => put_code;
    /// Writes the character with this code to a stream.
    "put_code"/2 => put_code;
    /// Writes a byte to the current output.
    "put_byte"/1 => put_byte;
    /// Writes a byte to a stream.
    "put_byte"/2 => put_byte;
    /// Ends the line of the current output.
    "nl"/0 => nl;
    /// Ends the line of a stream.
    "nl"/1 => nl;
}

/// Splits the arguments of a built-in that has a form with a stream and a form without.
#[inline]
pub fn with_stream<'m, const N: usize>(arguments: [Term<'m>; N]) -> (Option<Term<'m>>, Term<'m>) {
    ((N == 2).then(|| arguments[0]), arguments[N - 1])
}

fn next_char<'m>(m: &mut Context<'m>, stream: Option<Term<'m>>, consume: bool) -> Outcome<'m, Option<char>> {
    reading(m, stream, Unit::Text, |input| if consume { input.get_char() } else { input.peek_char() })
}

fn input_char<'m>(
    m: &mut Context<'m>,
    (stream, result): (Option<Term<'m>>, Term<'m>),
    consume: bool,
) -> Outcome<'m> {
    if !result.is_var() && result.as_atom() != Some(Atom::END_OF_FILE) && as_char(m, result).is_none() {
        return Err(m.type_error("in_character", result));
    }
    let found = next_char(m, stream, consume)?.map_or(Atom::END_OF_FILE.into(), |c| char_atom(m, c));
    Ok(m.unify(result, found))
}

fn input_code<'m>(
    m: &mut Context<'m>,
    (stream, result): (Option<Term<'m>>, Term<'m>),
    consume: bool,
) -> Outcome<'m> {
    if !result.is_var() && m.expect_int(result).map(|code| code != -1 && code_char(code).is_none())? {
        return Err(m.representation_error("in_character_code"));
    }
    let found = next_char(m, stream, consume)?.map_or(-1, |c| c as i32);
    Ok(m.unify(result, Term::small(found)))
}

fn input_byte<'m>(
    m: &mut Context<'m>,
    (stream, result): (Option<Term<'m>>, Term<'m>),
    consume: bool,
) -> Outcome<'m> {
    if !result.is_var() && !matches!(result.as_int(), Some(-1..=255)) {
        return Err(m.type_error("in_byte", result));
    }
    let found =
        reading(m, stream, Unit::Byte, |input| if consume { input.get_byte() } else { input.peek_byte() })?;
    Ok(m.unify(result, Term::small(found.map_or(-1, i32::from))))
}

fn get_char<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    input_char(m, with_stream(arguments), true)
}

fn peek_char<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    input_char(m, with_stream(arguments), false)
}

fn get_code<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    input_code(m, with_stream(arguments), true)
}

fn peek_code<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    input_code(m, with_stream(arguments), false)
}

fn get_byte<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    input_byte(m, with_stream(arguments), true)
}

fn peek_byte<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    input_byte(m, with_stream(arguments), false)
}

fn output_char<'m>(m: &mut Context<'m>, stream: Option<Term<'m>>, c: char) -> Outcome<'m> {
    let id = writable(m, stream, Unit::Text)?;
    put_text(m, id, c.encode_utf8(&mut [0; 4]))
}

/// What the default dialect also takes for a character: its code, or a string of one.
fn loose_char(term: Term<'_>) -> Option<char> {
    if let View::Str(text) = term.view() { only_char(text) } else { as_code(term) }
}

fn put_char<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    let (stream, character) = with_stream(arguments);
    let c = as_char(m, character).or(loose_char(character).filter(|_| !m.flags.iso));
    let c = c.ok_or_else(|| m.not_a("character", character))?;
    output_char(m, stream, c)
}

fn put_code<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    let (stream, code) = with_stream(arguments);
    let c = match as_char(m, code) {
        Some(c) if !m.flags.iso => c,
        _ => code_char(m.expect_int(code)?).ok_or_else(|| m.representation_error("character_code"))?,
    };
    output_char(m, stream, c)
}

fn put_byte<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    let (stream, byte) = with_stream(arguments);
    let byte =
        byte.as_int().and_then(|value| u8::try_from(value).ok()).ok_or_else(|| m.not_a("byte", byte))?;
    let id = writable(m, stream, Unit::Byte)?;
    writing(m, id, |output| output.write_byte(byte))
}

fn nl<'m, const N: usize>(m: &mut Context<'m>, stream: [Term<'m>; N]) -> Outcome<'m> {
    output_char(m, stream.first().copied(), '\n')
}
