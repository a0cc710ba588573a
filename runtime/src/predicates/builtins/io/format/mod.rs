//! `format/2,3`.
//!
//! `~@`, and `~p` when there is a `portray/1`, must run Prolog. A first pass then writes nothing and
//! gives back those goals; the library runs them, and calls again with the texts they wrote.

mod columns;
mod numbers;

use std::str::Chars;

use super::access::{Unit, on_behalf_of, opened, put_text, writable};
use super::capture::TextSink;
use super::text::{as_text, code_char, expect_text};
use super::write::{Style, has_portray};
use crate::engine::machine::{Context, Error, Items, Outcome, Term, View};
use crate::predicates::writer::{WriteOptions, push_big, push_integer, push_number, write_term};
use crate::text::number::Number;
use crate::text::platform;
use crate::text::syntax::encoding::Encoding;
use columns::Columns;

builtins! {
    "$format"/4 => format;
    "$format"/5 => format;
}

/// `'$format'([Sink,] Template, Arguments, Texts, Goals)`.
fn format<'m, const N: usize>(m: &mut Context<'m>, all: [Term<'m>; N]) -> Outcome<'m> {
    let (sink, template, arguments, texts, goals) =
        ((N == 5).then(|| all[0]), all[N - 4], all[N - 3], all[N - 2], all[N - 1]);
    on_behalf_of(m, ("format", N - 2), |m| {
        let target = match sink.and_then(|sink| TextSink::new(m, sink)) {
            Some(text_sink) => Err(text_sink),
            None => Ok(writable(m, sink, Unit::Text)?),
        };
        let (column, encoding) = target.map_or((0, Encoding::Utf8), |id| {
            let stream = opened(m, id);
            (stream.position().column, stream.encoding())
        });
        let template = expect_text(m, template)?;
        let mut formatter = Formatter::new(m, arguments, texts, column, encoding);
        let result = formatter.run(m, &template);
        if !formatter.goals.is_empty() {
            let pending = m.list(formatter.goals);
            return result.map(|()| m.unify(goals, pending));
        }
        let written = match target {
            // The text before a mistake helps to find it.
            Ok(id) => put_text(m, id, &formatter.out).and(result).map(|()| true)?,
            Err(text_sink) => result.and_then(|()| text_sink.unify(m, &formatter.out))?,
        };
        m.streams.keep_scratch(formatter.out);
        Ok(written && m.unify(goals, Term::NIL))
    })
}

fn format_error<'m>(m: &mut Context<'m>, message: &str) -> Error<'m> {
    m.formal("format", &[message], &[])
}

fn wrong_type<'m>(m: &mut Context<'m>, directive: &str, argument: Term<'m>) -> Error<'m> {
    if argument.is_var() {
        m.instantiation_error()
    } else {
        m.formal("format_argument_type", &[directive], &[argument])
    }
}

struct Formatter<'m> {
    out: String,
    columns: Columns,
    encoding: Encoding,
    arguments: Items<'m>,
    /// What the goals wrote, on the second pass.
    texts: Items<'m>,
    goals: Vec<Term<'m>>,
}

impl<'m> Formatter<'m> {
    /// Arguments that are not a list are one argument.
    fn new(
        m: &mut Context<'m>,
        arguments: Term<'m>,
        texts: Term<'m>,
        column: u64,
        encoding: Encoding,
    ) -> Formatter<'m> {
        let mut walk = arguments.items();
        walk.by_ref().for_each(drop);
        let arguments = if walk.rest.is_nil() { arguments } else { m.list([arguments]) };
        let (out, columns) = (m.streams.take_scratch(), Columns::new(column));
        Formatter {
            out,
            columns,
            encoding,
            arguments: arguments.items(),
            texts: texts.items(),
            goals: Vec::new(),
        }
    }

    fn run(&mut self, m: &mut Context<'m>, template: &str) -> Outcome<'m, ()> {
        let mut characters = template.chars();
        while let Some(c) = characters.next() {
            if c != '~' {
                self.out.push(c);
                continue;
            }
            let (number, letter) = self.specification(m, &mut characters)?;
            self.directive(m, letter, number)?;
        }
        if self.arguments.next().is_some() { Err(format_error(m, "too many arguments")) } else { Ok(()) }
    }

    #[inline(always)]
    fn argument(&mut self, m: &mut Context<'m>) -> Outcome<'m, Term<'m>> {
        self.arguments.next().ok_or_else(|| format_error(m, "not enough arguments"))
    }

    /// Reads what follows a `~`: the `3` of `~3f`, the character of ``~`-t`` or the argument of `~*c`,
    /// and then the letter.
    #[inline(always)]
    fn specification(
        &mut self,
        m: &mut Context<'m>,
        characters: &mut Chars<'_>,
    ) -> Outcome<'m, (Option<usize>, char)> {
        let mut number = None;
        loop {
            match characters.next().ok_or_else(|| format_error(m, "truncated format specification"))? {
                letter @ 'a'.. => return Ok((number, letter)),
                digit @ '0'..='9' => {
                    let tens = number.unwrap_or(0_usize).saturating_mul(10);
                    number = Some(tens.saturating_add(digit as usize - '0' as usize));
                }
                '`' => number = characters.next().map(|c| c as usize),
                '*' => {
                    let given = self.argument(m)?.as_int().and_then(platform::size);
                    number = Some(
                        given.ok_or_else(|| format_error(m, "no or negative integer for `*' argument"))?,
                    );
                }
                // A colon asks for the locale's separators, and there is only the C locale.
                ':' => {}
                letter => return Ok((number, letter)),
            }
        }
    }

    fn directive(&mut self, m: &mut Context<'m>, letter: char, number: Option<usize>) -> Outcome<'m, ()> {
        let number =
            if letter == '+' { Some(self.columns.after_last_stop(number.unwrap_or(8))) } else { number };
        // Most numbers say how many characters to make, of up to four bytes each.
        if let Some(count) = number.filter(|_| !matches!(letter, 't' | 's' | 'I')) {
            m.reserve(count / 2)?;
        }
        match letter {
            '~' => self.out.push('~'),
            'n' => self.out.extend(std::iter::repeat_n('\n', number.unwrap_or(1))),
            'N' if self.columns.current(&self.out) > 0 => self.out.push('\n'),
            'N' => {}
            't' => {
                let fill = number.map_or(Some(' '), |code| code_char(code as i64));
                self.columns.fill(&self.out, fill.ok_or_else(|| m.representation_error("character_code"))?);
            }
            '|' | '+' => self.columns.stop_at(&mut self.out, number),
            'w' | 'p' | 'q' | 'k' | 'W' | '@' | 'i' => {
                let term = self.argument(m)?;
                self.term(m, letter, term)?;
            }
            'a' | 's' | 'c' => {
                let text = self.argument(m)?;
                self.text(m, letter, number, text)?;
            }
            'd' | 'D' | 'I' | 'r' | 'R' => {
                let integer = self.argument(m)?;
                self.integer(m, letter, number, integer)?;
            }
            'f' | 'e' | 'g' => {
                let value = self.argument(m).and_then(|expression| evaluate(m, expression))?;
                numbers::float(m, &mut self.out, letter, number.unwrap_or(6), &value)?;
            }
            _ => {
                let letter = m.atom(letter.encode_utf8(&mut [0; 4]));
                return Err(m.existence_error("format_character", letter));
            }
        }
        Ok(())
    }

    fn term(&mut self, m: &mut Context<'m>, letter: char, term: Term<'m>) -> Outcome<'m, ()> {
        let encoding = self.encoding;
        let goal = match (letter, term.view()) {
            ('i', _) => return Ok(()),
            ('w', View::Atom(_) | View::Int(_) | View::Str(_)) => return self.text(m, 'a', None, term),
            ('w', _) => return write_term(m, &mut self.out, term, &WriteOptions::plain()),
            ('k', _) => {
                let options = WriteOptions { encoding, ..WriteOptions::canonical(term, m.flags.iso) };
                return write_term(m, &mut self.out, term, &options);
            }
            ('p', _) if has_portray(m) => m.structure("print", &[term]),
            ('p' | 'q', _) => {
                return write_term(
                    m,
                    &mut self.out,
                    term,
                    &WriteOptions { encoding, ..WriteOptions::quoted() },
                );
            }
            ('W', _) => {
                let options = self.argument(m)?;
                let style = Style::new(m, options)?.encoded(encoding);
                if !style.needs_portray(m) {
                    return style.write(m, &mut self.out, term);
                }
                m.structure("write_term", &[term, options])
            }
            _ => term,
        };
        match self.texts.next().map(Term::view) {
            Some(View::Str(text)) => self.out.push_str(text),
            _ => self.goals.push(goal),
        }
        Ok(())
    }

    fn text(
        &mut self,
        m: &mut Context<'m>,
        letter: char,
        number: Option<usize>,
        term: Term<'m>,
    ) -> Outcome<'m, ()> {
        match (letter, term.view()) {
            ('c', _) => {
                let c = term.as_int().and_then(code_char).ok_or_else(|| wrong_type(m, "c", term))?;
                self.out.extend(std::iter::repeat_n(c, number.unwrap_or(1)));
            }
            ('a', View::Atom(name)) => self.out.push_str(m.text(name)),
            ('a', View::Str(text)) => self.out.push_str(text),
            ('a', other) if push_number(m, &mut self.out, other)? => {}
            ('a', _) => return Err(wrong_type(m, "a", term)),
            _ => {
                let text = as_text(m, term)?.ok_or_else(|| wrong_type(m, "s", term))?;
                self.out.extend(text.chars().take(number.unwrap_or(usize::MAX)));
            }
        }
        Ok(())
    }

    fn integer(
        &mut self,
        m: &mut Context<'m>,
        letter: char,
        number: Option<usize>,
        term: Term<'m>,
    ) -> Outcome<'m, ()> {
        let value = match evaluate(m, term)? {
            Number::Int(value) if letter == 'd' && number.is_none() => {
                push_integer(&mut self.out, value);
                return Ok(());
            }
            Number::Int(value) => value.into(),
            Number::Big(value) => value,
            Number::Float(_) | Number::Rational(_) => {
                return Err(wrong_type(m, letter.encode_utf8(&mut [0; 4]), term));
            }
        };
        let radix = match (letter, number.unwrap_or(8)) {
            ('d' | 'D' | 'I', _) => 10,
            (_, radix @ 2..=36) => radix as u32,
            (_, radix) => {
                let radix = m.int(radix as i64);
                return Err(m.domain_error("radix", radix));
            }
        };
        let (out, mut digits) = (&mut self.out, String::new());
        push_big(m, &mut digits, &value, radix)?;
        match letter {
            'd' => numbers::decimal(out, &digits, number.unwrap_or(0), None),
            'D' => numbers::decimal(out, &digits, number.unwrap_or(0), Some((',', 3))),
            'I' => {
                numbers::decimal(out, &digits, 0, Some(('_', number.filter(|&size| size > 0).unwrap_or(3))))
            }
            'R' => out.push_str(&digits.to_ascii_uppercase()),
            _ => out.push_str(&digits),
        }
        Ok(())
    }
}

#[inline(always)]
fn evaluate<'m>(m: &mut Context<'m>, expression: Term<'m>) -> Outcome<'m, Number> {
    expression.as_number().map_or_else(|| m.evaluate(expression), Ok)
}
