//! From terms to streams and back, with ISO's errors.

use std::io;

use crate::engine::machine::{Atom, Context, Error, Outcome, Term};
use crate::text::streams::{Channel, Input, Output, Position, Stream, StreamId, describe};

/// The status of a program whose reader has gone, as if SIGPIPE had ended it.
pub const CLOSED_PIPE_STATUS: i32 = 141;

/// What a built-in moves through a stream. Only ISO mode holds a stream to its type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Text,
    Byte,
    Any,
}

pub fn stream_term<'m>(m: &mut Context<'m>, id: StreamId) -> Term<'m> {
    let number = m.int(id.0 as i64);
    m.structure("$stream", &[number])
}

/// The id in a stream term, open or not.
pub fn as_stream<'m>(m: &Context<'m>, term: Term<'m>) -> Option<StreamId> {
    let compound = term
        .as_compound()
        .filter(|compound| compound.arity() == 1 && m.text(compound.name()) == "$stream")?;
    u64::try_from(compound.arg(0).as_int()?).ok().map(StreamId)
}

/// The open stream that a stream term or an alias names.
pub fn expect_stream<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, StreamId> {
    let id = match (term.as_atom(), as_stream(m, term)) {
        (Some(alias), _) => m.streams.resolve(m.text(alias)),
        (_, Some(id)) => m.streams.get(id).map(|_| id),
        _ if term.is_var() => return Err(m.instantiation_error()),
        _ => return Err(m.domain_error("stream_or_alias", term)),
    };
    id.or_else(|| implied_stream(m, term)).ok_or_else(|| m.existence_error("stream", term))
}

/// What SWI-Prolog's further names stand for. Where a built-in reads, `user` is `user_input`.
#[cold]
fn implied_stream<'m>(m: &Context<'m>, name: Term<'m>) -> Option<StreamId> {
    match m.text(name.as_atom().filter(|_| !m.flags.iso)?) {
        "user" => Some(m.streams.user_output()),
        "current_input" => Some(m.streams.current_input),
        "current_output" => Some(m.streams.current_output),
        _ => None,
    }
}

/// A stream that this built-in has already found open.
pub fn opened<'a>(m: &'a mut Context<'_>, id: StreamId) -> &'a mut Stream {
    m.streams.get_mut(id).expect("the stream was just checked")
}

#[cold]
fn refusal<'m>(
    m: &mut Context<'m>,
    action: &str,
    kind: &str,
    given: Option<Term<'m>>,
    id: StreamId,
) -> Error<'m> {
    let culprit = given.unwrap_or_else(|| stream_term(m, id));
    m.permission_error(action, kind, culprit)
}

#[inline]
fn directed<'m>(
    m: &mut Context<'m>,
    given: Option<Term<'m>>,
    input: bool,
    unit: Unit,
) -> Outcome<'m, StreamId> {
    let id = match given {
        Some(term) if input && term.as_atom() == Some(Atom::USER) && !m.flags.iso => m.streams.user_input(),
        Some(term) => expect_stream(m, term)?,
        None if input => m.streams.current_input,
        None => m.streams.current_output,
    };
    let (iso, stream) = (m.flags.iso, opened(m, id));
    let wrong = match unit {
        _ if matches!(stream.channel, Channel::Input(_)) != input => "stream",
        Unit::Text if iso && stream.binary => "binary_stream",
        Unit::Byte if iso && !stream.binary => "text_stream",
        _ => return Ok(id),
    };
    Err(refusal(m, if input { "input" } else { "output" }, wrong, given, id))
}

/// The given input stream, or else the current one.
#[inline]
pub fn readable<'m>(m: &mut Context<'m>, given: Option<Term<'m>>, unit: Unit) -> Outcome<'m, StreamId> {
    directed(m, given, true, unit)
}

/// The given output stream, or else the current one.
#[inline]
pub fn writable<'m>(m: &mut Context<'m>, given: Option<Term<'m>>, unit: Unit) -> Outcome<'m, StreamId> {
    directed(m, given, false, unit)
}

#[cold]
pub fn io_error<'m>(m: &mut Context<'m>, action: &str, id: StreamId, error: &io::Error) -> Error<'m> {
    match error.kind() {
        io::ErrorKind::BrokenPipe if id <= StreamId::STANDARD_ERROR => Error::Halt(CLOSED_PIPE_STATUS),
        io::ErrorKind::OutOfMemory => m.resource_error("memory"),
        _ => {
            let alias = m.streams.aliases(id).next().map(str::to_owned);
            let stream = match alias {
                Some(alias) => m.atom(&alias),
                None => stream_term(m, id),
            };
            let formal = m.formal("io_error", &[action], &[stream]);
            let file = opened(m, id).file_name.as_ref().map(|path| format!("{}: ", path.display()));
            explained(m, formal, &(file.unwrap_or_default() + &describe(error)))
        }
    }
}

/// Adds words to the context of an error.
pub fn explained<'m>(m: &mut Context<'m>, error: Error<'m>, message: &str) -> Error<'m> {
    match error {
        Error::Formal(formal) => Error::Explained(formal, m.atom(message)),
        other => other,
    }
}

/// Makes the errors of a primitive name the predicate that it serves.
#[inline]
pub fn on_behalf_of<'m, T>(
    m: &mut Context<'m>,
    (name, arity): (&str, usize),
    work: impl FnOnce(&mut Context<'m>) -> Outcome<'m, T>,
) -> Outcome<'m, T> {
    work(m).map_err(|error| m.blame(error, name, arity))
}

/// Runs `read` on the given input stream, or else the current one.
#[inline]
pub fn reading<'m, T>(
    m: &mut Context<'m>,
    given: Option<Term<'m>>,
    unit: Unit,
    read: impl FnOnce(&mut Input) -> io::Result<T>,
) -> Outcome<'m, T> {
    let id = readable(m, given, unit)?;
    let limit = m.limits.memory / 2;
    let done = m.streams.read(id, |input| {
        input.limit = limit;
        input.may_read().then(|| (read(input), input.take_guess()))
    });
    let Some((result, guess)) = done.flatten() else {
        return Err(refusal(m, "input", "past_end_of_stream", given, id));
    };
    if let Some(line) = guess {
        warn_of_guess(m, id, line);
    }
    result.map_err(|error| io_error(m, "read", id, &error))
}

#[cold]
fn warn_of_guess(m: &mut Context<'_>, id: StreamId, line: u64) {
    let stream = opened(m, id);
    let name =
        stream.file_name.as_ref().map_or_else(|| "user_input".to_owned(), |path| path.display().to_string());
    let guess = match stream.encoding().name() {
        "utf8" => "this is not valid UTF-8, so it was read as Windows-1252 (Latin-1)".to_owned(),
        other => format!("the text is unmarked or damaged, and was read as {other}"),
    };
    m.streams
        .write_error(&format!("Warning: {name}:{line}: {guess}; open it with encoding(...) to be sure\n"));
}

/// Runs `write` on a stream that `writable` gave.
#[inline]
pub fn writing<'m>(
    m: &mut Context<'m>,
    id: StreamId,
    write: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Outcome<'m> {
    let output = m.streams.output(id).expect("the stream was just checked");
    let before = output.held();
    let result = write(output);
    let held = output.held();
    result.map_err(|error| io_error(m, "write", id, &error))?;
    // Only a stream in memory grows this far. The reserve is for the term that its text becomes.
    if held >> 16 > before >> 16 {
        m.streams.charge(id, held);
        m.reserve(held / size_of::<u64>())?;
    }
    Ok(true)
}

#[inline]
pub fn put_text<'m>(m: &mut Context<'m>, id: StreamId, text: &str) -> Outcome<'m> {
    writing(m, id, |output| output.write_text(text))
}

pub fn position_term<'m>(m: &mut Context<'m>, position: Position) -> Term<'m> {
    let counts =
        [position.characters, position.line, position.column, position.bytes].map(|n| m.int(n as i64));
    m.structure("$stream_position", &counts)
}

pub fn expect_position<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, Position> {
    let name = m.intern("$stream_position");
    let count = |term: Term<'m>| u64::try_from(term.as_int()?).ok();
    match term.args_of(name).map(|counts| counts.map(count)) {
        Some([Some(characters), Some(line), Some(column), Some(bytes)]) => {
            Ok(Position { characters, line, column, bytes })
        }
        _ if term.is_var() => Err(m.instantiation_error()),
        _ => Err(m.domain_error("stream_position", term)),
    }
}

pub fn boolean<'m>(value: bool) -> Term<'m> {
    if value { Atom::TRUE } else { Atom::FALSE }.into()
}
