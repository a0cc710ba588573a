use std::sync::{Arc, Mutex};

use super::*;
use crate::text::syntax::{Operators, ReadOptions};

/// Hands over its pieces one at a time, like a terminal, and fails when asked for more.
struct Typed(Vec<&'static [u8]>);

impl Read for Typed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.0.remove(0).read(buffer)
    }
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn input(reader: impl Read + Send + 'static) -> Input {
    Input::new(Source::Host(Box::new(reader)), EofAction::Error)
}

fn next_clause(input: &mut Input) -> String {
    input.read_clause(&Operators::standard(false), &ReadOptions::default()).unwrap().text
}

#[test]
fn every_way_of_saving_a_file_reads_the_same() {
    let clean = "é€ one\ntwo\n";
    let utf16 = |pair: fn(u16) -> [u8; 2]| clean.encode_utf16().flat_map(pair).collect::<Vec<u8>>();
    for (bytes, guess) in [
        (clean.as_bytes().to_vec(), None),
        ([b"\xef\xbb\xbf", clean.as_bytes()].concat(), None),
        ([b"\xff\xfe", &utf16(u16::to_le_bytes)[..]].concat(), None),
        ([b"\xfe\xff", &utf16(u16::to_be_bytes)[..]].concat(), None),
        (utf16(u16::to_be_bytes), Some(1)),
        (clean.replace('\n', "\r\n").into_bytes(), None),
        (clean.replace('\n', "\r").into_bytes(), None),
        (b"\xe9\x80 one\ntwo\n".to_vec(), Some(1)),
    ] {
        let (mut input, mut text) = (input(io::Cursor::new(bytes.clone())), String::new());
        input.read_until(&mut text, |_| false).unwrap();
        assert_eq!((&*text, input.take_guess()), (clean, guess), "{bytes:?}");
        assert_eq!(
            input.position,
            Position { characters: 11, line: 3, column: 0, bytes: bytes.len() as u64 }
        );
    }
}

#[test]
fn a_character_may_be_split_between_reads() {
    let mut input = input(Typed(vec![b"\xef", b"\xbb\xbf\n\xe2\x82", b"\xac\r", b"\n"]));
    let read: Vec<_> = (0..3).map(|_| input.get_char().unwrap().unwrap()).collect();
    assert_eq!(read, ['\n', '€', '\n']);
}

#[test]
fn a_clause_is_read_without_waiting_for_the_next() {
    let mut input = input(Typed(vec![b"a('. ', % b.\n", b"c). d", b"(e).\n"]));
    assert_eq!(next_clause(&mut input), "a('. ', % b.\nc).");
    assert_eq!(next_clause(&mut input), " d(e).");
}

#[test]
fn the_end_is_read_once() {
    let mut input = input(&b"a."[..]);
    assert_eq!(next_clause(&mut input), "a.");
    assert_eq!((input.peek_char().unwrap(), input.may_read()), (None, true));
    assert_eq!((input.get_char().unwrap(), input.may_read()), (None, false));
}

#[test]
fn an_endless_line_meets_the_limit() {
    let mut input = input(io::repeat(b'a'));
    input.limit = 1000;
    assert_eq!(
        input.read_until(&mut String::new(), |c| c == '\n').unwrap_err().kind(),
        io::ErrorKind::OutOfMemory
    );
}

#[test]
fn output_is_shown_before_errors_and_before_reading() {
    let (screen, mut streams) = (Shared::default(), Streams::default());
    streams.set_standard_output(Box::new(screen.clone()));
    streams.set_standard_error(Box::new(screen.clone()));
    streams.output(StreamId::STANDARD_OUTPUT).unwrap().write_text("one ").unwrap();
    streams.write_error("two ");
    streams.output(StreamId::STANDARD_OUTPUT).unwrap().write_text("three").unwrap();
    streams.set_standard_input(Box::new(&b"yes"[..]));
    streams.read(StreamId::STANDARD_INPUT, |input| input.get_char().unwrap());
    assert_eq!(*screen.0.lock().unwrap(), b"one two three");
    // Input that is at hand costs no flush.
    streams.output(StreamId::STANDARD_OUTPUT).unwrap().write_text(" four").unwrap();
    streams.read(StreamId::STANDARD_INPUT, |input| input.get_char().unwrap());
    assert_eq!(*screen.0.lock().unwrap(), b"one two three");
    streams.flush_all().unwrap();
    assert_eq!(*screen.0.lock().unwrap(), b"one two three four");
}

#[test]
fn a_failed_write_is_reported_even_if_nobody_asked_for_it() {
    let mut streams = Streams::default();
    streams.set_standard_output(Box::new(io::Cursor::new([0; 2])));
    streams.output(StreamId::STANDARD_OUTPUT).unwrap().write_text("too long").unwrap();
    streams.show_standard_output();
    assert!(streams.flush_all().unwrap_err().to_string().starts_with("cannot write to standard output"));
}

#[test]
fn closing_a_stream_gives_its_roles_back() {
    let mut streams = Streams::default();
    let id = streams.add(Stream::in_memory());
    streams.set_alias("user_output", id);
    streams.set_alias("log", id);
    streams.current_output = id;
    assert!(streams.remove(id).is_some());
    assert_eq!((streams.current_output, streams.resolve("log")), (StreamId::STANDARD_OUTPUT, None));
    assert_ne!(streams.add(Stream::in_memory()), id);
}
