//! Buffered, decoded input.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};

use super::Position;
use super::output::{Output, Sink};
use crate::text::platform;
use crate::text::syntax::characters::is_layout;
use crate::text::syntax::encoding::{DecodedChar, Encoding};
use crate::text::syntax::{Operators, ReadOptions, Reader, SyntaxError, Tree};

const CHUNK_SIZE: usize = 16 * 1024;

pub(super) enum Source {
    Standard,
    File(File),
    Host(Box<dyn Read + Send>),
    /// Everything is in the buffer.
    Memory,
}

/// What reading does once the end has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EofAction {
    Error,
    EofCode,
    /// Try again: a terminal may have more.
    Reset,
}

/// Which line ends are read as `\n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Newlines {
    /// None but `\n` itself.
    Posix,
    /// CR LF too.
    Dos,
    /// CR LF, and CR as well if the text starts with no other line end.
    Detect,
    /// CR LF and CR.
    Any,
}

/// What [`Input::read_while`] does with a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Take {
    More,
    Last,
    Leave,
}

/// The result of reading one clause from a stream.
pub struct ReadClause {
    /// `None` at the end of the stream.
    pub term: Option<Result<Tree, SyntaxError>>,
    /// The text that was consumed, which the spans refer to.
    pub text: String,
    /// Where that text starts.
    pub start: Position,
}

pub struct Input {
    source: Source,
    /// Holds the borrowed output during `prompted_by`, and an empty stand-in otherwise.
    prompt: Option<Box<Output>>,
    buffer: Vec<u8>,
    /// The first byte of the buffer that is not yet consumed.
    cursor: usize,
    /// The source has said that it has no more.
    drained: bool,
    past_end: bool,
    encoding: Encoding,
    /// Whether the first bytes may still settle the encoding.
    undecided: bool,
    encoding_declared: bool,
    /// The line of the first byte that was not valid in the encoding, and whether that has been told.
    guess: Option<(u64, bool)>,
    pub has_mark: bool,
    /// Whether a byte-order mark is looked for, or read as a character.
    pub check_mark: bool,
    pub newlines: Newlines,
    pub eof_action: EofAction,
    pub position: Position,
    /// How far reading may look ahead for the end of one line or clause, in bytes.
    pub limit: usize,
}

impl Input {
    pub(super) fn new(source: Source, eof_action: EofAction) -> Input {
        Input {
            source,
            prompt: None,
            buffer: Vec::new(),
            cursor: 0,
            drained: false,
            past_end: false,
            encoding: Encoding::Utf8,
            undecided: true,
            encoding_declared: false,
            guess: None,
            has_mark: false,
            check_mark: true,
            newlines: Newlines::Detect,
            eof_action,
            position: Position::START,
            limit: usize::MAX,
        }
    }

    pub(super) fn from_bytes(buffer: Vec<u8>) -> Input {
        let input = Input::new(Source::Memory, EofAction::EofCode);
        Input { buffer, drained: true, undecided: false, newlines: Newlines::Posix, ..input }
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub(super) fn set_encoding(&mut self, encoding: Encoding) {
        (self.encoding, self.encoding_declared) = (encoding, true);
        if encoding == Encoding::Octet {
            (self.undecided, self.newlines) = (false, Newlines::Posix);
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        match &self.source {
            Source::Standard => platform::stdin().is_terminal(),
            Source::File(file) => file.is_terminal(),
            Source::Host(_) | Source::Memory => false,
        }
    }

    /// Borrows `output` while `read` runs, to flush it only if the source has to be asked for more.
    pub(super) fn prompted_by<T>(&mut self, output: &mut Output, read: impl FnOnce(&mut Input) -> T) -> T {
        let slot = self.prompt.get_or_insert_with(|| Box::new(Output::new(Sink::Memory, None)));
        std::mem::swap(&mut **slot, output);
        let result = read(self);
        if let Some(slot) = &mut self.prompt {
            std::mem::swap(&mut **slot, output);
        }
        result
    }

    /// Whether the end has been read, not just seen.
    pub fn is_past_end(&self) -> bool {
        self.past_end
    }

    /// Whether looking for the end could wait for a person or another process.
    pub fn may_wait(&self) -> bool {
        !self.drained
            && self.cursor == self.buffer.len()
            && matches!(self.source, Source::Standard | Source::Host(_))
    }

    /// Applies the `eof_action` before a read. Gives `false` if the read is an error.
    #[inline]
    pub fn may_read(&mut self) -> bool {
        if self.past_end && self.eof_action == EofAction::Reset {
            self.past_end = false;
            self.drained = matches!(self.source, Source::Memory);
        }
        !self.past_end || self.eof_action != EofAction::Error
    }

    /// Gives, once, the line at which bytes were not valid in the encoding.
    #[inline]
    pub fn take_guess(&mut self) -> Option<u64> {
        let (line, told) = self.guess.as_mut()?;
        (!std::mem::replace(told, true)).then_some(*line)
    }

    /// Reads more bytes, or notes that there are none.
    #[cold]
    fn fill(&mut self) -> io::Result<()> {
        self.buffer.drain(..self.cursor);
        self.cursor = 0;
        if self.buffer.len() > self.limit {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        if let Some(output) = &mut self.prompt {
            output.flush_and_keep_error();
        }
        let mut chunk = [0; CHUNK_SIZE];
        let count = loop {
            let result = match &mut self.source {
                Source::Standard => platform::stdin().read(&mut chunk),
                Source::File(file) => file.read(&mut chunk),
                Source::Host(reader) => reader.read(&mut chunk),
                Source::Memory => Ok(0),
            };
            match result {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.buffer.extend_from_slice(&chunk[..count]);
        self.drained = count == 0;
        Ok(())
    }

    /// Settles the encoding and the line ends by the first bytes.
    #[cold]
    pub fn examine_start(&mut self) -> io::Result<()> {
        if !self.undecided {
            return Ok(());
        }
        while !self.drained && matches!(self.buffer[self.cursor..], [] | [0xef | 0xfe | 0xff] | [0xef, 0xbb])
        {
            self.fill()?;
        }
        self.undecided = false;
        let start = &self.buffer[self.cursor..];
        let marked = Encoding::from_mark(start).filter(|&found| {
            self.check_mark
                && (!self.encoding_declared || found == self.encoding || self.encoding == Encoding::Utf8)
        });
        if self.newlines == Newlines::Detect {
            let breaks = |end| start.iter().filter(|&&byte| byte == end).count();
            let only_returns = breaks(b'\n') == 0 && breaks(b'\r') > 0;
            self.newlines = if only_returns { Newlines::Any } else { Newlines::Dos };
        }
        if let Some(encoding) = marked {
            (self.encoding, self.has_mark) = (encoding, true);
            self.skip(encoding.mark().len());
        } else if let Some(encoding) = Encoding::guess_utf16(start).filter(|_| !self.encoding_declared) {
            (self.encoding, self.guess) = (encoding, Some((1, false)));
        }
        Ok(())
    }

    fn skip(&mut self, bytes: usize) {
        self.cursor += bytes;
        self.position.bytes += bytes as u64;
    }

    fn decode_at(&mut self, offset: usize) -> io::Result<Option<DecodedChar>> {
        loop {
            let decoded = self.encoding.decode_char(&self.buffer[self.cursor + offset..], !self.drained);
            if decoded.is_some() || self.drained {
                return Ok(decoded);
            }
            self.fill()?;
        }
    }

    /// The buffered bytes, from `offset` ahead, that stand for themselves and that `wanted` accepts.
    #[inline]
    fn plain_run(&self, offset: usize, mut wanted: impl FnMut(char) -> bool) -> &str {
        if self.encoding != Encoding::Utf8 || self.undecided {
            return "";
        }
        let bytes = &self.buffer[self.cursor + offset..];
        let is_plain = |&&byte: &&u8| matches!(byte, b' '..=b'~') && wanted(char::from(byte));
        std::str::from_utf8(&bytes[..bytes.iter().take_while(is_plain).count()]).unwrap_or_default()
    }

    /// The character `offset` bytes ahead.
    #[inline]
    fn char_at(&mut self, offset: usize) -> io::Result<Option<DecodedChar>> {
        match self.buffer.get(self.cursor + offset) {
            Some(&byte)
                if byte.is_ascii() && byte != b'\r' && self.encoding == Encoding::Utf8 && !self.undecided =>
            {
                Ok(Some(DecodedChar { c: char::from(byte), length: 1, guessed: false }))
            }
            _ => self.any_char_at(offset),
        }
    }

    fn any_char_at(&mut self, offset: usize) -> io::Result<Option<DecodedChar>> {
        self.examine_start()?;
        let Some(first) = self.decode_at(offset)? else { return Ok(None) };
        if first.c != '\r' || self.newlines == Newlines::Posix {
            return Ok(Some(first));
        }
        Ok(Some(match self.decode_at(offset + first.length)? {
            Some(second) if second.c == '\n' => {
                DecodedChar { length: first.length + second.length, ..second }
            }
            _ if self.newlines == Newlines::Any => DecodedChar { c: '\n', ..first },
            _ => first,
        }))
    }

    #[inline]
    pub fn peek_char(&mut self) -> io::Result<Option<char>> {
        Ok(self.char_at(0)?.map(|decoded| decoded.c))
    }

    #[inline]
    pub fn get_char(&mut self) -> io::Result<Option<char>> {
        let Some(DecodedChar { c, length, guessed }) = self.char_at(0)? else {
            self.past_end = true;
            return Ok(None);
        };
        if guessed {
            self.guess.get_or_insert((self.position.line, false));
        }
        self.skip(length);
        self.position.pass(c);
        Ok(Some(c))
    }

    /// Whether nothing is left. A byte-order mark is nothing.
    pub fn at_end(&mut self) -> io::Result<bool> {
        self.examine_start()?;
        Ok(self.peek_byte()?.is_none())
    }

    pub fn peek_byte(&mut self) -> io::Result<Option<u8>> {
        if self.cursor == self.buffer.len() && !self.drained {
            self.fill()?;
        }
        Ok(self.buffer.get(self.cursor).copied())
    }

    pub fn get_byte(&mut self) -> io::Result<Option<u8>> {
        let byte = self.peek_byte()?;
        self.undecided = false;
        match byte {
            Some(byte) => {
                self.skip(1);
                self.position.pass(char::from(byte));
            }
            None => self.past_end = true,
        }
        Ok(byte)
    }

    /// Up to `count` characters, which stay unread.
    pub fn peek_text(&mut self, count: usize) -> io::Result<String> {
        let (mut text, mut offset) = (String::new(), 0);
        for _ in 0..count {
            let Some(decoded) = self.char_at(offset)? else { break };
            text.push(decoded.c);
            offset += decoded.length;
        }
        Ok(text)
    }

    /// As [`Input::read_until`] a line end, but quicker.
    pub fn read_line(&mut self, text: &mut String) -> io::Result<Option<char>> {
        let run = self.plain_run(0, |_| true);
        let start = text.len();
        text.push_str(run);
        self.skip(text.len() - start);
        self.position.pass_text(&text[start..]);
        self.read_until(text, |c| c == '\n')
    }

    /// Appends a line with its end as the source has it, be that LF, CR LF or CR.
    pub fn read_raw_line(&mut self, text: &mut String) -> io::Result<()> {
        self.examine_start()?;
        let newlines = std::mem::replace(&mut self.newlines, Newlines::Posix);
        let mut read = || {
            let end = self.read_until(text, |c| c == '\n' || c == '\r')?;
            text.extend(end);
            if end == Some('\r') && self.peek_char()? == Some('\n') {
                text.extend(self.get_char()?);
            } else if end == Some('\r') {
                self.position.line += 1;
            }
            Ok(())
        };
        let outcome = read();
        (self.newlines, self.past_end) = (newlines, false);
        outcome
    }

    /// Appends characters to `text` until `stop` accepts one, and gives that one, or `None` at the end.
    pub fn read_until(
        &mut self,
        text: &mut String,
        mut stop: impl FnMut(char) -> bool,
    ) -> io::Result<Option<char>> {
        while let Some(c) = self.get_char()? {
            if stop(c) {
                return Ok(Some(c));
            }
            if text.len() > self.limit {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            text.push(c);
        }
        // The text is handed over first; the next read meets the end.
        self.past_end = text.is_empty();
        Ok(None)
    }

    /// Appends characters to `text` while `take` asks for more, and never waits for one beyond that.
    pub fn read_while(&mut self, text: &mut String, mut take: impl FnMut(char) -> Take) -> io::Result<()> {
        let mut verdict = Take::More;
        while verdict == Take::More
            && let Some(c) = self.peek_char()?
        {
            if text.len() > self.limit {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            if !c.is_ascii() || self.encoding != Encoding::Utf8 || self.buffer[self.cursor] == b'\r' {
                verdict = take(c);
                if verdict != Take::Leave {
                    text.extend(self.get_char()?);
                }
                continue;
            }
            let (bytes, mut length) = (&self.buffer[self.cursor..], 0);
            while verdict == Take::More
                && let Some(&byte) = bytes.get(length).filter(|&&byte| byte.is_ascii() && byte != b'\r')
            {
                verdict = take(char::from(byte));
                length += usize::from(verdict != Take::Leave);
            }
            let run = std::str::from_utf8(&bytes[..length]).unwrap_or_default();
            text.push_str(run);
            run.split_inclusive('\n').for_each(|line| self.position.pass_text(line));
            self.skip(length);
        }
        Ok(())
    }

    /// Reads one clause, up to and with its end dot, and never waits for more than that.
    ///
    /// The reader is tried wherever the clause might end. While more text is at hand, each try gets twice
    /// as much as the last, so that dots inside quotes and comments cost linear time.
    pub fn read_clause(&mut self, operators: &Operators, options: &ReadOptions) -> io::Result<ReadClause> {
        let (mut text, mut offset, mut wanted) = (String::with_capacity(128), 0, 0);
        let (term, consumed) = loop {
            let (mut might_end, mut at_end) = (false, false);
            while !(might_end && (text.len() >= wanted || self.cursor + offset == self.buffer.len())) {
                let Some(DecodedChar { c, length, .. }) = self.char_at(offset)? else {
                    at_end = true;
                    break;
                };
                might_end |=
                    (text.ends_with('.') || options.conversions.is_some()) && (is_layout(c) || c == '%');
                text.push(c);
                offset += length;
                if !might_end && c != '.' && options.conversions.is_none() {
                    let run = self.plain_run(offset, |c| c != '.');
                    text.push_str(run);
                    offset += run.len();
                }
            }
            let mut reader = if self.position.characters == 0 && text.starts_with("#!") {
                Reader::new(&text)
            } else {
                Reader::starting_at(&text, 0)
            };
            let term = reader.next_term(operators, options);
            if at_end || !reader.reached_end() {
                break (term, reader.position());
            }
            wanted = 2 * text.len();
        };
        text.truncate(consumed);
        let start = self.position;
        if self.encoding == Encoding::Utf8 && self.buffer[self.cursor..].starts_with(text.as_bytes()) {
            self.skip(text.len());
            text.split_inclusive('\n').for_each(|line| self.position.pass_text(line));
        } else {
            text.chars().try_for_each(|_| self.get_char().map(drop))?;
        }
        self.past_end = term.is_none();
        Ok(ReadClause { term, text, start })
    }

    pub(super) fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let invalid = || io::Error::from(io::ErrorKind::InvalidInput);
        let target = match target {
            SeekFrom::Current(delta) => {
                SeekFrom::Start(self.position.bytes.checked_add_signed(delta).ok_or_else(invalid)?)
            }
            other => other,
        };
        self.position.bytes = match &mut self.source {
            Source::File(file) => {
                let offset = file.seek(target)?;
                self.buffer.clear();
                (self.cursor, self.drained) = (0, false);
                self.undecided = offset == 0 && (self.undecided || self.has_mark);
                offset
            }
            Source::Memory => {
                let offset = io::Cursor::new(&self.buffer).seek(target)?;
                self.cursor =
                    usize::try_from(offset).ok().filter(|&at| at <= self.buffer.len()).ok_or_else(invalid)?;
                offset
            }
            Source::Standard | Source::Host(_) => return Err(io::ErrorKind::NotSeekable.into()),
        };
        self.past_end = false;
        Ok(self.position.bytes)
    }
}
