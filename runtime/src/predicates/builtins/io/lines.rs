//! Reading text by the line, by the field or whole.

use std::io;

use super::access::{Unit, reading};
use super::text::{code_list, expect_text};
use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::text::streams::Input;

builtins! {
    /// Reads a line as a string without its line end, or `end_of_file`.
    "read_line_to_string"/2 => read_line_to_string;
    /// Reads a line as codes without its line end, or `end_of_file`.
    "read_line_to_codes"/2 => read_line_to_codes;
    /// Reads a line, with its line end, as a difference list of codes. At the end both are `[]`.
    "read_line_to_codes"/3 => read_line_to_difference;
    /// Reads the rest of a stream as a difference list of codes.
    "read_stream_to_codes"/3 => read_stream_to_codes;
    /// Reads at most so many characters as a string; with an unbound length, all that are left.
    "read_string"/3 => read_string;
    /// Reads up to one of the separators, strips padding, and gives the separator's code or -1.
    "read_string"/5 => read_field;
    /// Gives at most so many of the next characters, and leaves them there.
    "peek_string"/3 => peek_string;
    "$read_raw_line"/2 => read_raw_line;
}

/// Reads until `stop` accepts a character, and gives the text before it and that character.
fn read_until<'m>(
    m: &mut Context<'m>,
    stream: Term<'m>,
    stop: impl FnMut(char) -> bool,
) -> Outcome<'m, (String, Option<char>)> {
    read_text(m, stream, |input, text| input.read_until(text, stop))
}

fn read_text<'m>(
    m: &mut Context<'m>,
    stream: Term<'m>,
    read: impl FnOnce(&mut Input, &mut String) -> io::Result<Option<char>>,
) -> Outcome<'m, (String, Option<char>)> {
    let mut text = String::new();
    let end = reading(m, Some(stream), Unit::Text, |input| read(input, &mut text))?;
    m.reserve(text.len() / size_of::<u64>())?;
    Ok((text, end))
}

fn read_line<'m>(m: &mut Context<'m>, stream: Term<'m>) -> Outcome<'m, Option<String>> {
    let (mut line, end) = read_text(m, stream, Input::read_line)?;
    let found = end.is_some() || !line.is_empty();
    if line.ends_with('\r') {
        line.pop();
    }
    Ok(found.then_some(line))
}

fn read_line_to_string<'m>(m: &mut Context<'m>, [stream, result]: [Term<'m>; 2]) -> Outcome<'m> {
    let line = read_line(m, stream)?.map_or(Atom::END_OF_FILE.into(), |line| m.string(line));
    Ok(m.unify(result, line))
}

fn read_line_to_codes<'m>(m: &mut Context<'m>, [stream, result]: [Term<'m>; 2]) -> Outcome<'m> {
    let line = match read_line(m, stream)? {
        Some(line) => code_list(m, &line, Term::NIL)?,
        None => Atom::END_OF_FILE.into(),
    };
    Ok(m.unify(result, line))
}

fn read_line_to_difference<'m>(m: &mut Context<'m>, [stream, result, tail]: [Term<'m>; 3]) -> Outcome<'m> {
    let (mut line, end) = read_text(m, stream, Input::read_line)?;
    line.extend(end);
    let codes = code_list(m, &line, tail)?;
    Ok((end.is_some() || m.unify(tail, Term::NIL)) && m.unify(result, codes))
}

fn read_raw_line<'m>(m: &mut Context<'m>, [stream, result]: [Term<'m>; 2]) -> Outcome<'m> {
    let (line, _) = read_text(m, stream, |input, text| input.read_raw_line(text).map(|()| None))?;
    let codes = code_list(m, &line, Term::NIL)?;
    Ok(m.unify(result, codes))
}

fn read_stream_to_codes<'m>(m: &mut Context<'m>, [stream, result, tail]: [Term<'m>; 3]) -> Outcome<'m> {
    let (text, _) = read_until(m, stream, |_| false)?;
    let codes = code_list(m, &text, tail)?;
    Ok(m.unify(result, codes))
}

fn read_string<'m>(m: &mut Context<'m>, [stream, length, result]: [Term<'m>; 3]) -> Outcome<'m> {
    let mut left = if length.is_var() { usize::MAX } else { m.expect_natural(length)? };
    let mut text = String::new();
    if left > 0 {
        let last;
        (text, last) = read_until(m, stream, |_| {
            left -= 1;
            left == 0
        })?;
        text.extend(last);
    }
    let count = m.int(text.chars().count() as i64);
    let text = m.string(text);
    Ok((!length.is_var() || m.unify(length, count)) && m.unify(result, text))
}

fn read_field<'m>(
    m: &mut Context<'m>,
    [stream, separators, padding, separator, result]: [Term<'m>; 5],
) -> Outcome<'m> {
    let (separators, padding) = (expect_text(m, separators)?, expect_text(m, padding)?);
    let mut started = false;
    let (text, end) = read_until(m, stream, |c| {
        started |= !padding.contains(c);
        started && separators.contains(c)
    })?;
    let text = m.string(text.trim_matches(|c| padding.contains(c)));
    Ok(m.unify(separator, Term::small(end.map_or(-1, |c| c as i32))) && m.unify(result, text))
}

fn peek_string<'m>(m: &mut Context<'m>, [stream, length, result]: [Term<'m>; 3]) -> Outcome<'m> {
    let count = m.expect_natural(length)?;
    let text = reading(m, Some(stream), Unit::Text, |input| input.peek_text(count))?;
    let text = m.string(text);
    Ok(m.unify(result, text))
}
