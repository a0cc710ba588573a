//! JSON (RFC 8259), as classic terms and as dicts. `library(json)` gives these their names.

mod read;
mod write;

use super::access::{Unit, on_behalf_of, opened, put_text, readable, reading, writable};
use super::options::settings;
use super::read::{after, place_in_stream};
use super::text::expect_text;
use crate::engine::machine::{Atom, Context, Error, Outcome, Term};
use crate::predicates::terms::text::{self, Form};
use crate::text::streams::Position;
use crate::text::syntax::encoding::Encoding;
use read::{Extent, Fault};

// The first argument of each is `dict` or `term`.
builtins! {
    "$json_read"/4 => |m, args| serve(m, args, ["json_read", "json_read_dict"], read_stream);
    "$json_write"/4 => |m, args| serve(m, args, ["json_write", "json_write_dict"], write_stream);
    "$json_text"/4 => |m, args| serve(m, args, ["atom_json_term", "atom_json_dict"], convert);
}

/// The options of all the predicates.
struct Style<'m> {
    has_dicts: bool,
    /// The terms for `null`, `true` and `false`.
    constants: [Term<'m>; 3],
    strings: Form,
    /// The key that holds a dict's tag.
    tag: Option<Atom>,
    default_tag: Option<Term<'m>>,
    end_of_file: Option<Term<'m>>,
    result: Form,
    /// The width of a line, or 0 for one line.
    width: usize,
    step: usize,
    tab: usize,
    indent: usize,
    writes_anything: bool,
}

const CONSTANTS: [&str; 3] = ["null", "true", "false"];
const FORMS: [(&str, Form); 4] =
    [("atom", Form::Atom), ("string", Form::String), ("codes", Form::Codes), ("chars", Form::Chars)];

impl<'m> Style<'m> {
    fn new(m: &mut Context<'m>, has_dicts: bool, options: Term<'m>) -> Outcome<'m, Style<'m>> {
        /// Keeps a nonsensical layout from overflowing.
        const MOST_COLUMNS: usize = 1 << 16;
        let constants = CONSTANTS.map(|name| {
            let name = m.atom(name);
            if has_dicts { name } else { m.structure("@", &[name]) }
        });
        let mut style = Style {
            has_dicts,
            constants,
            strings: if has_dicts { Form::String } else { Form::Atom },
            tag: None,
            default_tag: None,
            end_of_file: None,
            result: Form::Atom,
            width: 72,
            step: 2,
            tab: 8,
            indent: 0,
            writes_anything: false,
        };
        // Of two options with one name, the first counts.
        for setting in settings(m, options, "json_option")?.into_iter().rev() {
            let value = setting.value;
            match setting.name {
                "null" => style.constants[0] = value,
                "true" => style.constants[1] = value,
                "false" => style.constants[2] = value,
                "string" if !has_dicts => style.strings = setting.choice(m, &FORMS)?,
                "value_string_as" if has_dicts => style.strings = setting.choice(m, &FORMS)?,
                "tag" => style.tag = Some(m.expect_atom(value)?).filter(|&name| name != Atom::EMPTY),
                "default_tag" => style.default_tag = Some(value).filter(|tag| !tag.is_var()),
                "end_of_file" => {
                    style.end_of_file = Some(value).filter(|it| it.as_atom() != Some(Atom::ERROR))
                }
                "as" => style.result = setting.choice(m, &FORMS)?,
                "width" => style.width = setting.natural(m)?,
                "step" => style.step = setting.natural(m)?.min(MOST_COLUMNS),
                "tab" => style.tab = setting.natural(m)?,
                "indent" => style.indent = setting.natural(m)?.min(MOST_COLUMNS),
                "serialize_unknown" => style.writes_anything = setting.boolean(m)?,
                _ => {}
            }
        }
        Ok(style)
    }
}

type Work = for<'m> fn(&mut Context<'m>, Term<'m>, Term<'m>, &Style<'m>) -> Outcome<'m>;

fn serve<'m>(
    m: &mut Context<'m>,
    [kind, place, term, options]: [Term<'m>; 4],
    names: [&str; 2],
    work: Work,
) -> Outcome<'m> {
    let has_dicts = kind.as_atom().is_some_and(|kind| m.text(kind) == "dict");
    on_behalf_of(m, (names[usize::from(has_dicts)], 3), |m| {
        let style = Style::new(m, has_dicts, options)?;
        work(m, place, term, &style)
    })
}

/// Reads all of `text`. `place` makes the context of an error from the text that comes before it.
fn parse<'m>(
    m: &mut Context<'m>,
    text: &str,
    term: Term<'m>,
    style: &Style<'m>,
    place: &dyn Fn(&mut Context<'m>, &str) -> Term<'m>,
) -> Outcome<'m> {
    match read::value(m, text, style) {
        Ok(value) => Ok(m.unify(term, value)),
        Err(Fault::Limit(error)) => Err(error),
        Err(Fault::At(offset, formal)) => {
            let place = place(m, &text[..text.floor_char_boundary(offset)]);
            Err(Error::Ball(m.compound(Atom::ERROR, &[formal, place])))
        }
    }
}

fn read_stream<'m>(m: &mut Context<'m>, stream: Term<'m>, term: Term<'m>, style: &Style<'m>) -> Outcome<'m> {
    let (id, mut text, mut extent) =
        (readable(m, Some(stream), Unit::Text)?, String::new(), Extent::default());
    let start = reading(m, Some(stream), Unit::Text, |input| {
        input.examine_start()?;
        let start = input.position;
        input.read_while(&mut text, |c| extent.takes(c)).map(|()| start)
    })?;
    parse(m, &text, term, style, &|m, passed| place_in_stream(m, id, after(start, passed)))
}

fn write_stream<'m>(m: &mut Context<'m>, stream: Term<'m>, term: Term<'m>, style: &Style<'m>) -> Outcome<'m> {
    let id = writable(m, Some(stream), Unit::Text)?;
    let stream = opened(m, id);
    let (column, encoding) = (stream.position().column as usize, stream.encoding());
    let text = write::text(m, term, style, column, encoding)?;
    put_text(m, id, &text)
}

fn convert<'m>(m: &mut Context<'m>, source: Term<'m>, term: Term<'m>, style: &Style<'m>) -> Outcome<'m> {
    if source.is_var() {
        let written = write::text(m, term, style, 0, Encoding::Utf8)?;
        return text::unify(m, source, written.into(), style.result);
    }
    // The atom `[]` is the text of an empty array, and not the empty text.
    let text = if source.is_nil() { "[]".into() } else { expect_text(m, source)? };
    parse(m, text.strip_prefix('\u{feff}').unwrap_or(&text), term, style, &|m, passed| {
        let at = after(Position::START, passed);
        let [line, column, characters] = [at.line, at.column + 1, at.characters].map(|it| m.int(it as i64));
        let name = m.atom("text");
        m.structure("stream", &[name, line, column, characters])
    })
}
