//! How an engine is set up.

use std::fmt;
use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::foreign::panic_message;
use crate::engine::machine::Debugger;
use crate::predicates::debugger::DEBUGGER;

/// The limits and streams of an [`Engine`](crate::Engine).
///
/// By default an engine has 1 GiB of memory, no other limit, no sandbox, and the process's standard streams.
#[derive(Default)]
#[must_use]
pub struct Options {
    pub(crate) iso: bool,
    pub(crate) sandbox: bool,
    pub(crate) debugger: Option<&'static Debugger>,
    pub(crate) memory_limit: Option<usize>,
    pub(crate) inference_limit: Option<u64>,
    pub(crate) time_limit: Option<Duration>,
    pub(super) input: Option<Box<dyn Read + Send>>,
    pub(super) output: Option<Box<dyn Write + Send>>,
    pub(super) error_output: Option<Box<dyn Write + Send>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads queries and consulted text in strict ISO Prolog.
    pub fn iso(self, iso: bool) -> Self {
        Self { iso, ..self }
    }

    /// Denies the program files, processes and the environment: trying is a `permission_error`.
    /// Its `user_input` is empty, unless [`input`](Self::input) gives one.
    pub fn sandbox(self, sandbox: bool) -> Self {
        Self { sandbox, ..self }
    }

    /// Starts in debug mode: each exception leaves a [`backtrace`](crate::Engine::backtrace), and the program may
    /// call `trace/0`. All of the program is then interpreted, and is many times slower.
    pub fn debug(self, debug: bool) -> Self {
        Self { debugger: debug.then_some(&DEBUGGER), ..self }
    }

    /// Bounds the engine's memory, in bytes. An allocation past it raises a `resource_error`, and the
    /// program may not change the flag `stack_limit`.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Bounds the predicate calls of each query, over all its answers. Prolog cannot catch this.
    pub fn inference_limit(self, inferences: u64) -> Self {
        Self { inference_limit: Some(inferences), ..self }
    }

    /// Bounds the time that each query runs, over all its answers. Prolog cannot catch this.
    pub fn time_limit(self, time: Duration) -> Self {
        Self { time_limit: Some(time), ..self }
    }

    /// Replaces `user_input`.
    pub fn input(self, input: impl Read + Send + 'static) -> Self {
        Self { input: Some(Box::new(Guarded(input))), ..self }
    }

    /// Replaces `user_output`. It is flushed after each answer.
    pub fn output(self, output: impl Write + Send + 'static) -> Self {
        Self { output: Some(Box::new(Guarded(output))), ..self }
    }

    /// Replaces `user_error`, where warnings go.
    pub fn error_output(self, output: impl Write + Send + 'static) -> Self {
        Self { error_output: Some(Box::new(Guarded(output))), ..self }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("iso", &self.iso)
            .field("sandbox", &self.sandbox)
            .field("debug", &self.debugger.is_some())
            .field("memory_limit", &self.memory_limit)
            .field("inference_limit", &self.inference_limit)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}

/// A stream of the host's, whose panics become I/O errors.
struct Guarded<S>(S);

fn guarded<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        Err(io::Error::other(format!("the stream panicked: {}", panic_message(&*panic))))
    })
}

impl<S: Read> Read for Guarded<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        guarded(|| self.0.read(buffer))
    }
}

impl<S: Write> Write for Guarded<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        guarded(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        guarded(|| self.0.flush())
    }
}
