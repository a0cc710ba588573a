//! What a stream says about itself. ISO 8.11.8.

use super::access::{as_stream, boolean, expect_stream, on_behalf_of, opened, position_term, stream_term};
use super::options::matching;
use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::text::platform::path_text;
use crate::text::streams::{Buffering, Channel, EofAction, Position, StreamId, Unrepresentable};

builtins! {
    "$stream_properties"/3 => stream_properties;
    /// Gives the number of the line that a stream is at, from 1.
    "line_count"/2 => line_count;
    /// Gives the column that a stream is at, from 0.
    "line_position"/2 => line_position;
    /// Gives how many characters have been read or written.
    "character_count"/2 => character_count;
    /// Gives how many bytes have been read or written.
    "byte_count"/2 => byte_count;
}

pub const EOF_ACTIONS: [(&str, EofAction); 3] =
    [("error", EofAction::Error), ("eof_code", EofAction::EofCode), ("reset", EofAction::Reset)];

pub const ESCAPES: [(&str, Unrepresentable); 4] = [
    ("error", Unrepresentable::Error),
    ("prolog", Unrepresentable::Prolog),
    ("unicode", Unrepresentable::Unicode),
    ("xml", Unrepresentable::Xml),
];

const PROPERTIES: [(&str, usize); 16] = [
    ("file_name", 1),
    ("mode", 1),
    ("input", 0),
    ("output", 0),
    ("alias", 1),
    ("position", 1),
    ("end_of_stream", 1),
    ("eof_action", 1),
    ("reposition", 1),
    ("type", 1),
    ("encoding", 1),
    ("bom", 1),
    ("buffer", 1),
    ("tty", 1),
    ("file_no", 1),
    ("representation_errors", 1),
];

/// Gives the `Stream-Property` pairs that match.
fn stream_properties<'m>(m: &mut Context<'m>, [stream, property, answers]: [Term<'m>; 3]) -> Outcome<'m> {
    on_behalf_of(m, ("stream_property", 2), |m| {
        let ids: Vec<StreamId> = match as_stream(m, stream) {
            _ if stream.is_var() => m.streams.ids().collect(),
            Some(id) if m.streams.get(id).is_some() => vec![id],
            _ if m.flags.iso => return Err(m.domain_error("stream", stream)),
            _ => vec![expect_stream(m, stream)?],
        };
        let asked = property.functor().map(|(name, arity)| (m.text(name), arity));
        let names: Vec<&str> = PROPERTIES
            .iter()
            .filter(|&&known| property.is_var() || asked == Some(known))
            .map(|known| known.0)
            .collect();
        if names.is_empty() {
            return Err(m.domain_error("stream_property", property));
        }
        let mut pairs = Vec::new();
        for id in ids {
            let owner = if stream.is_var() { stream_term(m, id) } else { stream };
            for name in &names {
                for found in properties_named(m, id, name) {
                    pairs.push(m.compound(Atom::MINUS, &[owner, found]));
                }
            }
        }
        let pattern = m.compound(Atom::MINUS, &[stream, property]);
        matching(m, pattern, pairs, answers)
    })
}

fn properties_named<'m>(m: &mut Context<'m>, id: StreamId, name: &str) -> Vec<Term<'m>> {
    let is_input = matches!(opened(m, id).channel, Channel::Input(_));
    let values = match name {
        "input" | "output" => return Vec::from_iter((is_input == (name == "input")).then(|| m.atom(name))),
        "alias" => {
            let aliases: Vec<String> = m.streams.aliases(id).map(str::to_owned).collect();
            aliases.iter().map(|alias| m.atom(alias)).collect()
        }
        _ => Vec::from_iter(value(m, id, name)),
    };
    values.into_iter().map(|value| m.structure(name, &[value])).collect()
}

fn value<'m>(m: &mut Context<'m>, id: StreamId, name: &str) -> Option<Term<'m>> {
    let stream = opened(m, id);
    if let ("encoding" | "bom", Channel::Input(input)) = (name, &mut stream.channel)
        && !input.may_wait()
    {
        input.examine_start().ok()?;
    }
    let word = match (name, &mut stream.channel) {
        ("file_name", _) => {
            let path = path_text(stream.file_name.as_ref()?);
            return Some(m.atom(&path));
        }
        ("position", _) => {
            let position = stream.position();
            return Some(position_term(m, position));
        }
        ("file_no", _) if id <= StreamId::STANDARD_ERROR => return Some(Term::small(id.0 as i32)),
        ("reposition", _) => return Some(boolean(stream.repositionable)),
        ("tty", _) => return stream.is_terminal().then(|| boolean(true)),
        ("bom", Channel::Input(input)) => return input.has_mark.then(|| boolean(true)),
        ("mode", _) => stream.mode.name(),
        ("encoding", _) => stream.encoding().name(),
        ("type", _) if stream.binary => "binary",
        ("type", _) => "text",
        ("end_of_stream", Channel::Input(input)) if input.is_past_end() => "past",
        ("end_of_stream", Channel::Input(input)) => {
            if !input.may_wait() && input.at_end().ok()? {
                "at"
            } else {
                "not"
            }
        }
        ("eof_action", Channel::Input(input)) => {
            EOF_ACTIONS.iter().find(|known| known.1 == input.eof_action)?.0
        }
        ("eof_action", _) if id <= StreamId::STANDARD_ERROR => "reset",
        ("eof_action", _) => "eof_code",
        ("representation_errors", Channel::Output(output)) => {
            ESCAPES.iter().find(|known| known.1 == output.unrepresentable)?.0
        }
        ("buffer", Channel::Output(output)) => match output.buffering() {
            Buffering::Full => "full",
            Buffering::Line => "line",
            Buffering::None => "false",
        },
        _ => return None,
    };
    Some(m.atom(word))
}

fn count<'m>(m: &mut Context<'m>, [stream, count]: [Term<'m>; 2], pick: fn(Position) -> u64) -> Outcome<'m> {
    let id = expect_stream(m, stream)?;
    let value = pick(opened(m, id).position());
    let value = m.int(value as i64);
    Ok(m.unify(count, value))
}

fn line_count<'m>(m: &mut Context<'m>, arguments: [Term<'m>; 2]) -> Outcome<'m> {
    count(m, arguments, |position| position.line)
}

fn line_position<'m>(m: &mut Context<'m>, arguments: [Term<'m>; 2]) -> Outcome<'m> {
    count(m, arguments, |position| position.column)
}

fn character_count<'m>(m: &mut Context<'m>, arguments: [Term<'m>; 2]) -> Outcome<'m> {
    count(m, arguments, |position| position.characters)
}

fn byte_count<'m>(m: &mut Context<'m>, arguments: [Term<'m>; 2]) -> Outcome<'m> {
    count(m, arguments, |position| position.bytes)
}
