//! An engine's open streams. Nothing here knows of terms.

mod input;
mod output;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub use input::{EofAction, Input, Newlines, ReadClause, Take};
pub use output::{Buffering, Output, Unrepresentable};

use crate::text::syntax::encoding::Encoding;
use input::Source;
use output::Sink;

/// Names a stream. No number is used twice, so a closed stream stays closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StreamId(pub u64);

impl StreamId {
    pub const STANDARD_INPUT: StreamId = StreamId(0);
    pub const STANDARD_OUTPUT: StreamId = StreamId(1);
    pub const STANDARD_ERROR: StreamId = StreamId(2);
    const STANDARD: [StreamId; 3] = [Self::STANDARD_INPUT, Self::STANDARD_OUTPUT, Self::STANDARD_ERROR];
}

const USER_ALIASES: [&str; 3] = ["user_input", "user_output", "user_error"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Read,
    Write,
    Append,
    /// Writes from the start, without emptying the file.
    Update,
}

impl Mode {
    pub fn from_name(name: &str) -> Option<Mode> {
        [Mode::Read, Mode::Write, Mode::Append, Mode::Update].into_iter().find(|mode| mode.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Mode::Read => "read",
            Mode::Write => "write",
            Mode::Append => "append",
            Mode::Update => "update",
        }
    }
}

/// How much of a stream has gone by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub characters: u64,
    /// Counted from 1.
    pub line: u64,
    /// Counted from 0.
    pub column: u64,
    pub bytes: u64,
}

impl Position {
    pub const START: Position = Position { characters: 0, line: 1, column: 0, bytes: 0 };

    /// Counts a character, but not its bytes.
    #[inline]
    pub fn pass(&mut self, c: char) {
        self.characters += 1;
        self.line += u64::from(c == '\n');
        self.column = match c {
            '\n' | '\r' => 0,
            '\t' => (self.column | 7) + 1,
            '\x08' => self.column.saturating_sub(1),
            _ => self.column + 1,
        };
    }

    #[inline]
    pub fn pass_text(&mut self, text: &str) {
        let body = text.strip_suffix('\n').unwrap_or(text);
        // A fold has no early exit, so it runs many bytes at a time.
        if body.bytes().fold(true, |printable, byte| printable & matches!(byte, b' '..=b'~')) {
            self.characters += body.len() as u64;
            self.column += body.len() as u64;
        } else {
            body.chars().for_each(|c| self.pass(c));
        }
        if body.len() < text.len() {
            self.pass('\n');
        }
    }
}

pub enum Channel {
    Input(Input),
    Output(Output),
}

pub struct Stream {
    pub channel: Channel,
    pub mode: Mode,
    pub binary: bool,
    pub repositionable: bool,
    pub file_name: Option<PathBuf>,
    /// Whether it is a terminal, if the program has said.
    pub said_terminal: Option<bool>,
    /// The text that it holds in memory, as last counted.
    charge: usize,
}

impl Stream {
    fn reading(input: Input) -> Stream {
        let channel = Channel::Input(input);
        Stream {
            channel,
            mode: Mode::Read,
            binary: false,
            repositionable: false,
            file_name: None,
            said_terminal: None,
            charge: 0,
        }
    }

    fn writing(sink: Sink, buffering: Option<Buffering>) -> Stream {
        let channel = Channel::Output(Output::new(sink, buffering));
        Stream {
            channel,
            mode: Mode::Append,
            binary: false,
            repositionable: false,
            file_name: None,
            said_terminal: None,
            charge: 0,
        }
    }

    /// A stream that reads `text`, exactly as it is.
    pub fn from_text(text: String) -> Stream {
        Stream::from_bytes(text.into_bytes())
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Stream {
        Stream { repositionable: true, charge: bytes.len(), ..Stream::reading(Input::from_bytes(bytes)) }
    }

    /// A stream that keeps what is written, for [`Output::take_text`].
    pub fn in_memory() -> Stream {
        Stream::writing(Sink::Memory, Some(Buffering::Full))
    }

    /// A stream that drops what is written.
    pub fn null() -> Stream {
        Stream::writing(Sink::Host(Box::new(io::sink())), Some(Buffering::Full))
    }

    /// Opens a file as UTF-8 text. The caller checks the sandbox.
    pub fn open(path: &Path, mode: Mode) -> io::Result<Stream> {
        let mut file = File::options()
            .read(mode == Mode::Read)
            .write(mode != Mode::Read)
            .create(mode != Mode::Read)
            .truncate(mode == Mode::Write)
            .append(mode == Mode::Append)
            .open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let stream = if mode == Mode::Read {
            Stream::reading(Input::new(Source::File(file), EofAction::EofCode))
        } else {
            let start =
                if mode == Mode::Append && metadata.is_file() { file.seek(SeekFrom::End(0))? } else { 0 };
            let mut stream = Stream::writing(Sink::File(file), Some(Buffering::Full));
            stream.position_mut().bytes = start;
            stream
        };
        let repositionable = metadata.is_file() && mode != Mode::Append;
        let file_name = Some(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
        Ok(Stream { mode, repositionable, file_name, ..stream })
    }

    pub fn position(&self) -> Position {
        match &self.channel {
            Channel::Input(input) => input.position,
            Channel::Output(output) => output.position,
        }
    }

    /// The counts, to change without moving in the stream.
    pub fn position_mut(&mut self) -> &mut Position {
        match &mut self.channel {
            Channel::Input(input) => &mut input.position,
            Channel::Output(output) => &mut output.position,
        }
    }

    pub fn encoding(&self) -> Encoding {
        match &self.channel {
            _ if self.binary => Encoding::Octet,
            Channel::Input(input) => input.encoding(),
            Channel::Output(output) => output.encoding,
        }
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        match &mut self.channel {
            Channel::Input(input) => input.set_encoding(encoding),
            Channel::Output(output) => output.encoding = encoding,
        }
    }

    /// Moves to a byte offset, and gives the offset from the start. Only the byte count follows.
    pub fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        match &mut self.channel {
            Channel::Input(input) => input.seek(target),
            Channel::Output(output) => output.seek(target),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.said_terminal.unwrap_or_else(|| match &self.channel {
            Channel::Input(input) => input.is_terminal(),
            Channel::Output(output) => output.is_terminal(),
        })
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.channel {
            Channel::Input(_) => Ok(()),
            Channel::Output(output) => output.flush(),
        }
    }
}

/// The table of open streams, with their aliases. Dropping it flushes them, but cannot report a failure:
/// call [`Streams::flush_all`] first.
pub struct Streams {
    /// In the order of their ids. The three standard streams are always there.
    open: Vec<(StreamId, Stream)>,
    next_id: u64,
    charges: usize,
    scratch: String,
    /// What `user_input`, `user_output` and `user_error` stand for.
    user: [StreamId; 3],
    aliases: Vec<(String, StreamId)>,
    pub current_input: StreamId,
    pub current_output: StreamId,
}

impl Default for Streams {
    /// The streams of the process. This makes no system call.
    fn default() -> Streams {
        let standard = [
            Stream::reading(Input::new(Source::Standard, EofAction::Reset)),
            Stream::writing(Sink::StandardOutput, None),
            Stream::writing(Sink::StandardError, Some(Buffering::None)),
        ];
        Streams {
            open: StreamId::STANDARD.into_iter().zip(standard).collect(),
            next_id: 3,
            charges: 0,
            scratch: String::new(),
            user: StreamId::STANDARD,
            aliases: Vec::new(),
            current_input: StreamId::STANDARD_INPUT,
            current_output: StreamId::STANDARD_OUTPUT,
        }
    }
}

impl Streams {
    pub fn set_standard_input(&mut self, reader: Box<dyn Read + Send>) {
        self.open[0].1 = Stream::reading(Input::new(Source::Host(reader), EofAction::Reset));
    }

    pub fn set_standard_output(&mut self, writer: Box<dyn Write + Send>) {
        self.set_standard(1, writer, Buffering::Full);
    }

    pub fn set_standard_error(&mut self, writer: Box<dyn Write + Send>) {
        self.set_standard(2, writer, Buffering::None);
    }

    fn set_standard(&mut self, index: usize, writer: Box<dyn Write + Send>, buffering: Buffering) {
        self.open[index].1 = Stream::writing(Sink::Host(writer), Some(buffering));
        if let Channel::Output(output) = &mut self.open[index].1.channel {
            output.unrepresentable = Unrepresentable::Unicode;
        }
    }

    pub fn next_id(&self) -> StreamId {
        StreamId(self.next_id)
    }

    /// Uses no id below this one, so that a handle from another engine names no stream here.
    pub fn skip_to(&mut self, next: StreamId) {
        self.next_id = self.next_id.max(next.0);
    }

    pub fn user_input(&self) -> StreamId {
        self.user[0]
    }

    pub fn user_output(&self) -> StreamId {
        self.user[1]
    }

    pub fn user_error(&self) -> StreamId {
        self.user[2]
    }

    pub fn add(&mut self, stream: Stream) -> StreamId {
        let id = StreamId(self.next_id);
        self.next_id += 1;
        self.charges += stream.charge;
        self.open.push((id, stream));
        id
    }

    /// An empty string to build output in. Handing it back saves the next caller an allocation.
    #[inline]
    pub fn take_scratch(&mut self) -> String {
        std::mem::take(&mut self.scratch)
    }

    #[inline]
    pub fn keep_scratch(&mut self, mut scratch: String) {
        if scratch.capacity() <= 4096 {
            scratch.clear();
            self.scratch = scratch;
        }
    }

    /// Notes that a stream now holds this many bytes in memory.
    pub fn charge(&mut self, id: StreamId, bytes: usize) {
        if let Some(stream) = self.get_mut(id).filter(|_| id > StreamId::STANDARD_ERROR) {
            let before = std::mem::replace(&mut stream.charge, bytes);
            self.charges = self.charges - before + bytes;
        }
    }

    /// About how much memory the streams take.
    pub fn bytes(&self) -> usize {
        self.charges + self.open.len() * size_of::<Stream>()
    }

    #[inline]
    fn index(&self, id: StreamId) -> Option<usize> {
        if id <= StreamId::STANDARD_ERROR {
            return Some(id.0 as usize);
        }
        self.open.binary_search_by_key(&id, |&(id, _)| id).ok()
    }

    #[inline]
    pub fn get(&self, id: StreamId) -> Option<&Stream> {
        self.index(id).map(|index| &self.open[index].1)
    }

    #[inline]
    pub fn get_mut(&mut self, id: StreamId) -> Option<&mut Stream> {
        self.index(id).map(|index| &mut self.open[index].1)
    }

    pub fn ids(&self) -> impl Iterator<Item = StreamId> {
        self.open.iter().map(|&(id, _)| id)
    }

    /// Runs `read` on an input stream. If that has to wait for standard input, the prompt is shown first.
    #[inline]
    pub fn read<T>(&mut self, id: StreamId, read: impl FnOnce(&mut Input) -> T) -> Option<T> {
        if id == StreamId::STANDARD_INPUT
            && let [(_, first), (_, second), ..] = &mut self.open[..]
            && let (Channel::Input(input), Channel::Output(output)) =
                (&mut first.channel, &mut second.channel)
            && output.held() > 0
        {
            return Some(input.prompted_by(output, read));
        }
        match &mut self.get_mut(id)?.channel {
            Channel::Input(input) => Some(read(input)),
            Channel::Output(_) => None,
        }
    }

    /// An output stream, ready to write: standard output and standard error stay in order.
    #[inline]
    pub fn output(&mut self, id: StreamId) -> Option<&mut Output> {
        if id == StreamId::STANDARD_ERROR {
            self.show_standard_output();
        }
        match &mut self.get_mut(id)?.channel {
            Channel::Output(output) => Some(output),
            Channel::Input(_) => None,
        }
    }

    /// Flushes standard output. A failure is kept, for its next write or flush to report.
    pub fn show_standard_output(&mut self) {
        if let Channel::Output(output) = &mut self.open[1].1.channel {
            output.flush_and_keep_error();
        }
    }

    /// Writes to `user_error`, where a failure has nowhere to be reported.
    pub fn write_error(&mut self, text: &str) {
        if let Some(output) = self.output(self.user_error()) {
            let _ = output.write_text(text);
        }
    }

    pub fn resolve(&self, alias: &str) -> Option<StreamId> {
        match USER_ALIASES.iter().position(|&name| name == alias) {
            Some(index) => Some(self.user[index]),
            None => self.aliases.iter().find(|(name, _)| name == alias).map(|&(_, id)| id),
        }
    }

    pub fn aliases(&self, id: StreamId) -> impl Iterator<Item = &str> {
        let own = self.aliases.iter().map(|(name, id)| (name.as_str(), *id));
        USER_ALIASES
            .into_iter()
            .zip(self.user)
            .chain(own)
            .filter(move |entry| entry.1 == id)
            .map(|entry| entry.0)
    }

    /// Makes `alias` name this stream, and no other.
    pub fn set_alias(&mut self, alias: &str, id: StreamId) {
        match USER_ALIASES.iter().position(|&name| name == alias) {
            Some(index) => self.user[index] = id,
            None => {
                self.aliases.retain(|(name, _)| name != alias);
                self.aliases.push((alias.to_owned(), id));
            }
        }
    }

    /// Takes a stream out of the table, unless it is a standard one.
    pub fn remove(&mut self, id: StreamId) -> Option<Stream> {
        let index = self.index(id).filter(|_| id > StreamId::STANDARD_ERROR)?;
        self.aliases.retain(|entry| entry.1 != id);
        for (user, standard) in self.user.iter_mut().zip(StreamId::STANDARD) {
            if *user == id {
                *user = standard;
            }
        }
        if self.current_input == id {
            self.current_input = self.user_input();
        }
        if self.current_output == id {
            self.current_output = self.user_output();
        }
        self.charges -= self.open[index].1.charge;
        Some(self.open.remove(index).1)
    }

    /// Flushes every stream, and gives the first failure, with the name of its stream. A `BrokenPipe`
    /// is given only if nothing else failed, since it ends a program quietly.
    pub fn flush_all(&mut self) -> io::Result<()> {
        let failures = self.open.iter_mut().filter_map(|(id, stream)| {
            let error = stream.flush().err()?;
            let name = match &stream.file_name {
                Some(path) => path.display().to_string(),
                None if *id == StreamId::STANDARD_ERROR => "standard error".to_owned(),
                None => "standard output".to_owned(),
            };
            Some(io::Error::new(error.kind(), format!("cannot write to {name}: {}", describe(&error))))
        });
        failures.min_by_key(|error| error.kind() == io::ErrorKind::BrokenPipe).map_or(Ok(()), Err)
    }
}

/// The system's words for an error, without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
