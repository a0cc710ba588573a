//! Buffered, encoded output.

use std::fs::File;
use std::io::{self, IsTerminal, Seek, SeekFrom, Write};

use super::Position;
use crate::text::platform;
use crate::text::syntax::encoding::Encoding;

const BUFFER_SIZE: usize = 32 * 1024;

pub(super) enum Sink {
    StandardOutput,
    StandardError,
    File(File),
    Host(Box<dyn Write + Send>),
    /// Everything stays in the buffer.
    Memory,
}

/// When written text leaves the buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Line,
    None,
}

/// What is written for a character that the encoding lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unrepresentable {
    Error,
    /// `\x3B1\`
    Prolog,
    /// `\u03B1`
    Unicode,
    /// `&#945;`
    Xml,
}

pub struct Output {
    sink: Sink,
    buffer: Vec<u8>,
    /// Unset until the first write has asked whether the sink is a terminal.
    buffering: Option<Buffering>,
    /// The failure of a flush that the program did not ask for.
    kept_error: Option<io::Error>,
    pub encoding: Encoding,
    pub unrepresentable: Unrepresentable,
    /// End lines with CR LF.
    pub dos_newlines: bool,
    pub position: Position,
}

impl Output {
    pub(super) fn new(sink: Sink, buffering: Option<Buffering>) -> Output {
        let is_standard = matches!(sink, Sink::StandardOutput | Sink::StandardError);
        Output {
            unrepresentable: if is_standard { Unrepresentable::Unicode } else { Unrepresentable::Error },
            sink,
            buffer: Vec::new(),
            buffering,
            kept_error: None,
            encoding: Encoding::Utf8,
            dos_newlines: false,
            position: Position::START,
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        match &self.sink {
            Sink::StandardOutput => platform::stdout().is_terminal(),
            Sink::StandardError => platform::stderr().is_terminal(),
            Sink::File(file) => file.is_terminal(),
            Sink::Host(_) | Sink::Memory => false,
        }
    }

    pub fn buffering(&mut self) -> Buffering {
        let chosen = self
            .buffering
            .unwrap_or_else(|| if self.is_terminal() { Buffering::Line } else { Buffering::Full });
        *self.buffering.insert(chosen)
    }

    pub fn set_buffering(&mut self, buffering: Buffering) {
        self.buffering = Some(buffering);
    }

    /// May fail with `InvalidData` at a character that the encoding lacks.
    #[inline]
    pub fn write_text(&mut self, text: &str) -> io::Result<()> {
        if self.encoding == Encoding::Utf8 && !self.dos_newlines {
            self.buffer.extend_from_slice(text.as_bytes());
            self.position.pass_text(text);
            self.position.bytes += text.len() as u64;
        } else {
            text.chars().try_for_each(|c| self.encode(c))?;
        }
        self.written(text.as_bytes())
    }

    fn encode(&mut self, c: char) -> io::Result<()> {
        let before = self.buffer.len();
        if c == '\n' && self.dos_newlines {
            self.encoding.encode_char('\r', &mut self.buffer);
        }
        if !self.encoding.encode_char(c, &mut self.buffer) {
            let code = u32::from(c);
            let escape = match self.unrepresentable {
                Unrepresentable::Prolog => format!("\\x{code:X}\\"),
                Unrepresentable::Unicode if code > 0xffff => format!("\\U{code:08X}"),
                Unrepresentable::Unicode => format!("\\u{code:04X}"),
                Unrepresentable::Xml => format!("&#{code};"),
                Unrepresentable::Error => {
                    let message =
                        format!("the encoding {} has no character U+{code:04X}", self.encoding.name());
                    return Err(io::Error::new(io::ErrorKind::InvalidData, message));
                }
            };
            return escape.chars().try_for_each(|c| self.encode(c));
        }
        self.position.pass(c);
        self.position.bytes += (self.buffer.len() - before) as u64;
        Ok(())
    }

    pub fn write_byte(&mut self, byte: u8) -> io::Result<()> {
        self.buffer.push(byte);
        self.position.pass(char::from(byte));
        self.position.bytes += 1;
        self.written(&[byte])
    }

    /// Writes the byte-order mark of the encoding, which counts as no character.
    pub fn write_mark(&mut self) {
        self.buffer.extend_from_slice(self.encoding.mark());
        self.position.bytes += self.encoding.mark().len() as u64;
    }

    #[inline]
    fn written(&mut self, bytes: &[u8]) -> io::Result<()> {
        let due = match self.buffering() {
            Buffering::Full => false,
            Buffering::Line => bytes.contains(&b'\n'),
            Buffering::None => true,
        };
        if due || self.buffer.len() >= BUFFER_SIZE || self.kept_error.is_some() {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Each failure is reported once, and what could not be written is dropped.
    pub fn flush(&mut self) -> io::Result<()> {
        if let Some(error) = self.kept_error.take() {
            self.buffer.clear();
            return Err(error);
        }
        if self.buffer.is_empty() {
            return Ok(());
        }
        let send = |sink: &mut dyn Write| sink.write_all(&self.buffer).and_then(|()| sink.flush());
        let result = match &mut self.sink {
            Sink::Memory => return Ok(()),
            Sink::StandardOutput => send(&mut platform::stdout().lock()),
            Sink::StandardError => send(&mut platform::stderr().lock()),
            Sink::File(file) => send(file),
            Sink::Host(writer) => send(writer),
        };
        self.buffer.clear();
        self.buffer.shrink_to(2 * BUFFER_SIZE);
        result
    }

    pub(super) fn flush_and_keep_error(&mut self) {
        self.kept_error = self.flush().err();
    }

    pub(super) fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        let Sink::File(file) = &mut self.sink else { return Err(io::ErrorKind::NotSeekable.into()) };
        self.position.bytes = file.seek(target)?;
        Ok(self.position.bytes)
    }

    pub fn is_in_memory(&self) -> bool {
        matches!(self.sink, Sink::Memory)
    }

    /// The bytes that wait in memory.
    pub fn held(&self) -> usize {
        self.buffer.len()
    }

    /// Takes what was written to a stream in memory.
    pub fn take_bytes(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.buffer)
    }

    /// The same as text.
    pub fn take_text(&mut self) -> String {
        String::from_utf8(self.take_bytes())
            .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let _ = self.flush();
        }
    }
}
