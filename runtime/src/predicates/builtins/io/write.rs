//! Writing terms. ISO 8.14.2.

use super::access::{Unit, boolean, on_behalf_of, opened, put_text, writable};
use super::characters::with_stream;
use super::options::{Setting, settings};
use crate::engine::machine::{Atom, Context, Outcome, Term, View};
use crate::predicates::writer::{self, Attributes, WriteOptions};
use crate::text::syntax::characters::{is_symbol, is_variable_name};
use crate::text::syntax::encoding::Encoding;

builtins! {
    /// Writes a term to the current output, without quotes.
    "write"/1 => write;
    /// Writes a term to a stream, without quotes.
    "write"/2 => write;
    /// Writes a term and a line end to the current output.
    "writeln"/1 => writeln;
    /// Writes a term and a line end to a stream.
    "writeln"/2 => writeln;
    /// Writes a term to the current output, so that it reads back.
    "writeq"/1 => writeq;
    /// Writes a term to a stream, so that it reads back.
    "writeq"/2 => writeq;
    /// Writes a term to the current output, so that it reads back under any operators.
    "write_canonical"/1 => write_canonical;
    /// Writes a term to a stream, so that it reads back under any operators.
    "write_canonical"/2 => write_canonical;
    "$write_term"/3 => write_term;
    "$write_term"/4 => write_term;
}

fn write_with<'m>(
    m: &mut Context<'m>,
    (stream, term): (Option<Term<'m>>, Term<'m>),
    options: &mut WriteOptions,
    end: &str,
) -> Outcome<'m> {
    let id = writable(m, stream, Unit::Text)?;
    match term.view() {
        View::Atom(name) if !options.quoted && end.is_empty() => put_text(m, id, m.text(name)),
        View::Str(text) if !options.quoted && end.is_empty() => put_text(m, id, text),
        _ => {
            if options.quoted {
                options.encoding = opened(m, id).encoding();
            }
            let mut text = m.streams.take_scratch();
            writer::write_term(m, &mut text, term, options)?;
            text.push_str(end);
            let written = put_text(m, id, &text);
            m.streams.keep_scratch(text);
            written
        }
    }
}

fn write<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    write_with(m, with_stream(arguments), &mut WriteOptions::plain(), "")
}

fn writeln<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    write_with(m, with_stream(arguments), &mut WriteOptions::plain(), "\n")
}

fn writeq<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    write_with(m, with_stream(arguments), &mut WriteOptions::quoted(), "")
}

fn write_canonical<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    write_with(m, with_stream(arguments), &mut WriteOptions::canonical(arguments[N - 1], m.flags.iso), "")
}

/// Whether the program has a `portray/1`, which only Prolog can call.
pub fn has_portray(m: &mut Context<'_>) -> bool {
    m.has_clauses(Atom::USER, "portray", 1)
}

/// The whole of a `write_term/2` option list.
pub struct Style {
    options: WriteOptions,
    portray: bool,
    full_stop: bool,
    newline: bool,
}

impl Style {
    pub fn new<'m>(m: &mut Context<'m>, list: Term<'m>) -> Outcome<'m, Style> {
        let iso = m.flags.iso;
        let mut options = WriteOptions { unicode_escapes: true, ..WriteOptions::default() };
        let (mut portray, mut full_stop, mut newline, mut numbervars) = (false, false, false, None);
        for setting in settings(m, list, "write_option")? {
            match setting.name {
                "quoted" => options.quoted = setting.boolean(m)?,
                "ignore_ops" => {
                    options.ignore_ops = setting.boolean(m)?;
                    if iso {
                        (options.dot_lists, options.brace_terms) = (options.ignore_ops, !options.ignore_ops);
                    }
                }
                "numbervars" => numbervars = Some(setting.boolean(m)?),
                "variable_names" => name_variables(m, setting, &mut options)?,
                "max_depth" => {
                    options.max_depth =
                        Some(setting.natural(m)?).filter(|&depth| depth > 0).unwrap_or(usize::MAX)
                }
                "priority" => options.priority = setting.natural(m)?.min(1200) as u16,
                "dotlists" | "no_lists" => options.dot_lists = setting.boolean(m)?,
                "brace_terms" => options.brace_terms |= setting.boolean(m)?,
                "spacing" => {
                    options.spaced = setting.choice(m, &[("standard", false), ("next_argument", true)])?
                }
                "character_escapes_unicode" => options.unicode_escapes = setting.boolean(m)?,
                "quote_non_ascii" => options.quotes_non_ascii = setting.boolean(m)?,
                "attributes" => {
                    use Attributes::{Dots, Ignore, Write};
                    let choices = [("ignore", Ignore), ("dots", Dots), ("write", Write), ("portray", Dots)];
                    options.attributes = setting.choice(m, &choices)?;
                }
                "portray" | "portrayed" => portray = setting.boolean(m)?,
                "$portrayed" => options.portrayed = true,
                "fullstop" => full_stop = setting.boolean(m)?,
                "nl" => newline = setting.boolean(m)?,
                "module" => {
                    let module = m.expect_atom(setting.value).map(|module| m.text(module))?;
                    options.operators = Some(m.operators_of(module));
                }
                "cycles" => {}
                _ => setting.unknown(m)?,
            }
        }
        options.numbervars = numbervars.unwrap_or(portray);
        Ok(Style { portray: portray && !options.portrayed, options, full_stop, newline })
    }

    pub fn encoded(mut self, encoding: Encoding) -> Style {
        self.options.encoding = encoding;
        self
    }

    pub fn needs_portray(&self, m: &mut Context<'_>) -> bool {
        self.portray && has_portray(m)
    }

    pub fn write<'m>(&self, m: &mut Context<'m>, out: &mut String, term: Term<'m>) -> Outcome<'m, ()> {
        writer::write_term(m, out, term, &self.options)?;
        if self.full_stop {
            out.push_str(if out.ends_with(is_symbol) { " ." } else { "." });
        }
        if self.newline || self.full_stop {
            out.push(if self.newline { '\n' } else { ' ' });
        }
        Ok(())
    }
}

/// Of several names for a variable the first counts, and of several such options the last.
fn name_variables<'m>(
    m: &mut Context<'m>,
    setting: Setting<'m>,
    options: &mut WriteOptions,
) -> Outcome<'m, ()> {
    options.variable_names.clear();
    let mut bindings = setting.value.items();
    for binding in bindings.by_ref() {
        let [name, value] = binding.args_of(Atom::EQUALS).unwrap_or([binding; 2]);
        match name.as_atom().filter(|_| binding.as_compound().is_some()) {
            Some(atom) if !m.flags.iso && !is_variable_name(m.text(atom)) => {
                return Err(m.domain_error("variable_name", name));
            }
            Some(name) if value.is_var() => {
                options.variable_names.entry(value.identity()).or_insert_with(|| m.text(name).to_owned());
            }
            Some(_) => {}
            None if name.is_var() => return Err(m.instantiation_error()),
            None if !m.flags.iso && name.identity() != binding.identity() => {
                return Err(m.type_error("atom", name));
            }
            None => return Err(setting.invalid(m)),
        }
    }
    match bindings.rest {
        rest if rest.is_nil() => Ok(()),
        rest if rest.is_var() => Err(m.instantiation_error()),
        _ => Err(setting.invalid(m)),
    }
}

/// `write_term/2,3`, with a last argument that says whether it wrote, or leaves that to `portray/1`.
fn write_term<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    let (stream, term, options, written) =
        ((N == 4).then(|| arguments[0]), arguments[N - 3], arguments[N - 2], arguments[N - 1]);
    on_behalf_of(m, ("write_term", N - 1), |m| {
        let style = Style::new(m, options)?;
        let id = writable(m, stream, Unit::Text)?;
        if style.needs_portray(m) {
            return Ok(m.unify(written, boolean(false)));
        }
        let mut text = String::new();
        style.encoded(opened(m, id).encoding()).write(m, &mut text, term)?;
        Ok(put_text(m, id, &text)? && m.unify(written, boolean(true)))
    })
}
