//! Opening, choosing and closing streams. ISO 8.11.

use std::io::{self, SeekFrom};
use std::path::Path;

use super::access::{
    Unit, as_stream, expect_position, expect_stream, explained, io_error, opened, readable, reading,
    stream_term, writable, writing,
};
use super::options::{Setting, settings};
use super::properties::{EOF_ACTIONS, ESCAPES};
use super::text::{as_text, expect_text};
use crate::engine::machine::{Context, Error, Outcome, Term, View};
use crate::predicates::loader::Loading;
use crate::text::platform::HAS_FILES;
use crate::text::streams::{
    Buffering, Channel, EofAction, Mode, Newlines, Stream, StreamId, Unrepresentable, describe,
};
use crate::text::syntax::encoding::Encoding;

builtins! {
    /// Gives the current input stream.
    "current_input"/1 => current_input;
    /// Gives the current output stream.
    "current_output"/1 => current_output;
    /// Makes a stream the current input.
    "set_input"/1 => set_input;
    /// Makes a stream the current output.
    "set_output"/1 => set_output;
    /// Opens a file to `read`, `write` or `append`.
    "open"/3 => open_3;
    /// Opens a file, with the options `type`, `alias`, `eof_action`, `reposition`, `encoding`, `bom`, `newline` and `buffer`.
    "open"/4 => open;
    /// Opens a stream that reads the given text.
    "open_string"/2 => open_string;
    /// Opens a stream that drops what is written to it.
    "open_null_stream"/1 => open_null_stream;
    /// Flushes and closes a stream.
    "close"/1 => close_1;
    /// Closes a stream; with `force(true)`, whatever goes wrong.
    "close"/2 => close;
    /// Sends on what waits in the buffer of the current output.
    "flush_output"/0 => flush_output_0;
    /// Sends on what waits in the buffer of a stream.
    "flush_output"/1 => flush_output;
    /// True if the current input has nothing more to read.
    "at_end_of_stream"/0 => at_end_of_stream_0;
    /// True if a stream has nothing more to read.
    "at_end_of_stream"/1 => at_end_of_stream;
    /// Goes back, or on, to a position that `stream_property/2` gave.
    "set_stream_position"/2 => set_stream_position;
    /// Moves to a byte offset from `bof`, `current` or `eof`, and gives the new offset.
    "seek"/4 => seek;
    /// Changes a stream's `alias`, `encoding`, `type`, `eof_action`, `newline`, `buffer`, `representation_errors`, `tty` or `line_position`.
    "set_stream"/2 => set_stream;
    /// True for an open stream or its alias.
    "is_stream"/1 => is_stream;
}

fn unify_current<'m>(m: &mut Context<'m>, stream: Term<'m>, current: StreamId) -> Outcome<'m> {
    if stream.is_var() {
        let current = stream_term(m, current);
        return Ok(m.unify(stream, current));
    }
    let aliased =
        stream.as_atom().filter(|_| !m.flags.iso).and_then(|alias| m.streams.resolve(m.text(alias)));
    match aliased.or(as_stream(m, stream)).filter(|&id| m.streams.get(id).is_some()) {
        Some(id) => Ok(id == current),
        None if !m.flags.iso && (stream.as_atom().is_some() || as_stream(m, stream).is_some()) => {
            Err(m.existence_error("stream", stream))
        }
        None => Err(m.domain_error("stream", stream)),
    }
}

fn current_input<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    unify_current(m, stream, m.streams.current_input)
}

fn current_output<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    unify_current(m, stream, m.streams.current_output)
}

fn set_input<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    m.streams.current_input = readable(m, Some(stream), Unit::Any)?;
    Ok(true)
}

fn set_output<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    m.streams.current_output = writable(m, Some(stream), Unit::Any)?;
    Ok(true)
}

/// An option of `open/4` or `set_stream/2`.
#[derive(Clone, Copy)]
enum Change<'m> {
    Alias(&'m str),
    Binary(bool),
    Encoding(Encoding),
    EofAction(EofAction),
    Newlines(Newlines),
    Escapes(Unrepresentable),
    Buffering(Buffering),
    Mark(bool),
    Reposition(bool),
    Column(usize),
    Terminal(bool),
}

impl<'m> Change<'m> {
    fn from_setting(m: &mut Context<'m>, setting: Setting<'m>) -> Outcome<'m, Option<Change<'m>>> {
        let newlines = [("posix", Newlines::Posix), ("dos", Newlines::Dos), ("detect", Newlines::Detect)];
        let buffers = [("full", Buffering::Full), ("line", Buffering::Line), ("false", Buffering::None)];
        Ok(Some(match setting.name {
            "alias" => Change::Alias(setting.parsed(m, Some)?),
            "type" => Change::Binary(setting.choice(m, &[("text", false), ("binary", true)])?),
            "encoding" => Change::Encoding(setting.parsed(m, Encoding::from_name)?),
            "eof_action" => Change::EofAction(setting.choice(m, &EOF_ACTIONS)?),
            "newline" => Change::Newlines(setting.choice(m, &newlines)?),
            "buffer" => Change::Buffering(setting.choice(m, &buffers)?),
            "representation_errors" => Change::Escapes(setting.choice(m, &ESCAPES)?),
            "bom" => Change::Mark(setting.boolean(m)?),
            "reposition" => Change::Reposition(setting.boolean(m)?),
            "tty" if !m.flags.iso => Change::Terminal(setting.boolean(m)?),
            "line_position" => Change::Column(setting.natural(m)?),
            _ => return setting.unknown(m).map(|()| None),
        }))
    }

    fn apply(self, m: &mut Context<'m>, id: StreamId) {
        let stream = opened(m, id);
        match (self, &mut stream.channel) {
            (Change::Alias(alias), _) => m.streams.set_alias(alias, id),
            (Change::Binary(binary), _) if binary != stream.binary => {
                stream.binary = binary;
                stream.set_encoding(if binary { Encoding::Octet } else { Encoding::Utf8 });
            }
            (Change::Encoding(encoding), _) => stream.set_encoding(encoding),
            (Change::Terminal(is_one), _) => stream.said_terminal = Some(is_one),
            (Change::Reposition(false), _) => stream.repositionable = false,
            (Change::Column(column), _) => stream.position_mut().column = column as u64,
            (Change::EofAction(action), Channel::Input(input)) => input.eof_action = action,
            (Change::Newlines(newlines), Channel::Input(input)) => input.newlines = newlines,
            (Change::Mark(check), Channel::Input(input)) => input.check_mark = check,
            (Change::Newlines(newlines), Channel::Output(output)) => {
                output.dos_newlines = newlines == Newlines::Dos
            }
            (Change::Escapes(escapes), Channel::Output(output)) => output.unrepresentable = escapes,
            (Change::Buffering(buffering), Channel::Output(output)) => output.set_buffering(buffering),
            _ => {}
        }
    }
}

fn open_3<'m>(m: &mut Context<'m>, [source, mode, stream]: [Term<'m>; 3]) -> Outcome<'m> {
    open(m, [source, mode, stream, Term::NIL])
}

fn open<'m>(m: &mut Context<'m>, [source, mode, result, options]: [Term<'m>; 4]) -> Outcome<'m> {
    if source.is_var() {
        return Err(m.instantiation_error());
    }
    let iso = m.flags.iso;
    let mode_name = m.expect_atom(mode)?;
    let mut changes = Vec::new();
    for setting in settings(m, options, "stream_option")? {
        changes.extend(Change::from_setting(m, setting)?);
    }
    // SWI-Prolog takes an atom in place of the stream for an alias.
    match result.view() {
        View::Var => {}
        View::Atom(alias) if !iso => changes.push(Change::Alias(m.text(alias))),
        _ => return Err(m.uninstantiation_error(result)),
    }
    let path = as_text(m, source)?.filter(|_| source.as_atom().is_some() || !iso);
    let path = path.ok_or_else(|| m.domain_error("source_sink", source))?;
    let known_mode = Mode::from_name(m.text(mode_name)).filter(|&mode| !iso || mode != Mode::Update);
    let mode = known_mode.ok_or_else(|| m.domain_error("io_mode", mode))?;
    if m.sandbox {
        let error = m.permission_error("open", "source_sink", source);
        return Err(explained(m, error, "this engine is in a sandbox"));
    }
    // What can be refused is refused before the file is made or emptied.
    let path = Path::new(&*path);
    if mode == Mode::Read {
        Loading(m).note_dependency(path);
    }
    for &change in &changes {
        let (name, value) = match change {
            Change::Alias(alias) if iso && m.streams.resolve(alias).is_some() => ("alias", alias),
            Change::Reposition(true) if mode == Mode::Append || (path.exists() && !path.is_file()) => {
                ("reposition", "true")
            }
            _ => continue,
        };
        let value = m.atom(value);
        let culprit = m.structure(name, &[value]);
        return Err(m.permission_error("open", "source_sink", culprit));
    }
    let stream = Stream::open(path, mode).map_err(|error| open_error(m, source, &error))?;
    let id = m.streams.add(stream);
    changes.iter().for_each(|change| change.apply(m, id));
    if let Channel::Output(output) = &mut opened(m, id).channel
        && output.position.bytes == 0
        && changes.iter().any(|change| matches!(change, Change::Mark(true)))
    {
        output.write_mark();
    }
    let term = stream_term(m, id);
    Ok(!result.is_var() || m.unify(result, term))
}

fn open_error<'m>(m: &mut Context<'m>, source: Term<'m>, error: &io::Error) -> Error<'m> {
    /// `EMFILE`, which has no `ErrorKind`.
    const TOO_MANY_OPEN_FILES: i32 = 24;
    let formal = match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => m.existence_error("source_sink", source),
        _ if !HAS_FILES => m.existence_error("source_sink", source),
        _ if error.raw_os_error() == Some(TOO_MANY_OPEN_FILES) => m.resource_error("max_files"),
        _ => m.permission_error("open", "source_sink", source),
    };
    explained(m, formal, &describe(error))
}

fn add_stream<'m>(m: &mut Context<'m>, stream: Stream, result: Term<'m>) -> Outcome<'m> {
    if !result.is_var() {
        return Err(m.uninstantiation_error(result));
    }
    let id = m.streams.add(stream);
    m.check_limits_soon();
    let term = stream_term(m, id);
    Ok(m.unify(result, term))
}

fn open_string<'m>(m: &mut Context<'m>, [text, stream]: [Term<'m>; 2]) -> Outcome<'m> {
    let text = expect_text(m, text)?.into_owned();
    add_stream(m, Stream::from_text(text), stream)
}

fn open_null_stream<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    add_stream(m, Stream::null(), stream)
}

fn close_1<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    close(m, [stream, Term::NIL])
}

fn close<'m>(m: &mut Context<'m>, [stream, options]: [Term<'m>; 2]) -> Outcome<'m> {
    let mut force = false;
    for setting in settings(m, options, "close_option")? {
        match setting.name {
            "force" => force = setting.boolean(m)?,
            _ => setting.unknown(m)?,
        }
    }
    let id = expect_stream(m, stream)?;
    let flushed = opened(m, id).flush().map_err(|error| io_error(m, "write", id, &error));
    if let Some(stream) = m.streams.remove(id) {
        super::memory_files::keep(m, id, stream);
    }
    if force { Ok(true) } else { flushed.map(|()| true) }
}

fn flush_output_0<'m>(m: &mut Context<'m>, []: [Term<'m>; 0]) -> Outcome<'m> {
    let id = writable(m, None, Unit::Any)?;
    writing(m, id, |output| output.flush())
}

fn flush_output<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    let id = writable(m, Some(stream), Unit::Any)?;
    writing(m, id, |output| output.flush())
}

fn at_end<'m>(m: &mut Context<'m>, stream: Option<Term<'m>>) -> Outcome<'m> {
    let id = readable(m, stream, Unit::Any)?;
    if matches!(&opened(m, id).channel, Channel::Input(input) if input.is_past_end()) {
        return Ok(true);
    }
    reading(m, stream, Unit::Any, |input| input.at_end())
}

fn at_end_of_stream_0<'m>(m: &mut Context<'m>, []: [Term<'m>; 0]) -> Outcome<'m> {
    at_end(m, None)
}

fn at_end_of_stream<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    let id = expect_stream(m, stream)?;
    if matches!(opened(m, id).channel, Channel::Output(_)) && m.flags.iso {
        Ok(false)
    } else {
        at_end(m, Some(stream))
    }
}

fn move_to<'m>(m: &mut Context<'m>, stream: Term<'m>, target: SeekFrom) -> Outcome<'m, (StreamId, u64)> {
    let id = expect_stream(m, stream)?;
    if !opened(m, id).repositionable {
        return Err(m.permission_error("reposition", "stream", stream));
    }
    opened(m, id).seek(target).map(|offset| (id, offset)).map_err(|error| io_error(m, "seek", id, &error))
}

fn set_stream_position<'m>(m: &mut Context<'m>, [stream, position]: [Term<'m>; 2]) -> Outcome<'m> {
    expect_stream(m, stream)?;
    let position = expect_position(m, position)?;
    let (id, _) = move_to(m, stream, SeekFrom::Start(position.bytes))?;
    *opened(m, id).position_mut() = position;
    Ok(true)
}

fn seek<'m>(m: &mut Context<'m>, [stream, offset, origin, result]: [Term<'m>; 4]) -> Outcome<'m> {
    let (distance, origin_name) = (m.expect_int(offset)?, m.expect_atom(origin)?);
    let target = match m.text(origin_name) {
        "bof" => m.expect_natural(offset).map(|_| SeekFrom::Start(distance as u64))?,
        "current" => SeekFrom::Current(distance),
        "eof" => SeekFrom::End(distance),
        _ => return Err(m.domain_error("seek_method", origin)),
    };
    let (_, offset) = move_to(m, stream, target)?;
    let offset = m.int(offset as i64);
    Ok(m.unify(result, offset))
}

fn set_stream<'m>(m: &mut Context<'m>, [stream, property]: [Term<'m>; 2]) -> Outcome<'m> {
    let id = expect_stream(m, stream)?;
    let setting = Setting::new(m, property, "stream_property")?;
    if let Some(change) = Change::from_setting(m, setting)? {
        change.apply(m, id);
    }
    Ok(true)
}

fn is_stream<'m>(m: &mut Context<'m>, [stream]: [Term<'m>; 1]) -> Outcome<'m> {
    Ok(expect_stream(m, stream).is_ok())
}
