//! What a WebAssembly module from `hornc build` has beyond the C interface, and what it imports from `host.js`.
//!
//! A module that exports none of this imports none of it. No import throws.

use std::ffi::{OsString, c_void};
use std::io;
use std::process::ExitCode;
use std::time::Duration;

use super::predicate::{CReply, PredicateCallback};
use super::values::{self, boxed};
use crate::Term;
use crate::engine::image::Program;
use crate::text::platform::{self, Host, Zone};

/// Exports what a package needs besides [`export_c_api!`](crate::export_c_api).
#[doc(hidden)]
#[macro_export]
macro_rules! export_javascript_api {
    ($prefix:literal, $has_solver:literal) => {
        const _: () = {
            use $crate::capi::javascript;

            #[unsafe(export_name = concat!($prefix, "_connect"))]
            extern "C" fn connect() {
                javascript::connect::<$has_solver>();
            }

            $crate::export_c_api! {
                @forward $prefix
                javascript::allocate(bytes: usize) -> *mut u8;
                javascript::predicate_callback() -> $crate::capi::predicate::PredicateCallback;
                javascript::term_new_text(bytes: *const u8, count: usize, is_string: u32) -> *mut $crate::Term;
            }
        };
    };
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn now() -> f64;
    safe fn wait(milliseconds: f64);
    safe fn entropy() -> f64;
    safe fn is_terminal(stream: u32) -> u32;
    /// Each of these three writes at most `room` bytes, and gives how many there are.
    fn zone(seconds: f64, buffer: *mut u8, room: usize) -> usize;
    fn argument_text(buffer: *mut u8, room: usize) -> usize;
    fn read(buffer: *mut u8, room: usize) -> isize;
    fn write(stream: u32, bytes: *const u8, count: usize) -> isize;
    fn panicked(message: *const u8, count: usize);
    #[expect(improper_ctypes, reason = "the host only hands these pointers back")]
    fn call(context: *mut c_void, inputs: *const *const Term, reply: *mut CReply);
}

struct JavaScript;

/// A count, or one of the two kinds of failure.
fn outcome(result: isize) -> io::Result<usize> {
    match result {
        -2 => Err(io::ErrorKind::BrokenPipe.into()),
        _ => usize::try_from(result).map_err(|_| io::Error::other("the host's stream failed")),
    }
}

/// Asks again if the text did not fit.
fn text_from(fill: impl Fn(*mut u8, usize) -> usize) -> String {
    let mut bytes = vec![0; 64];
    let count = fill(bytes.as_mut_ptr(), bytes.len());
    let fits = count <= bytes.len();
    bytes.resize(count, 0);
    if !fits {
        fill(bytes.as_mut_ptr(), count);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Host for JavaScript {
    fn now(&self) -> f64 {
        now()
    }

    fn wait(&self, time: Duration) {
        wait(time.as_secs_f64() * 1000.0);
    }

    /// It comes as the offset, whether it is summer, and the name.
    fn zone(&self, seconds: i64) -> Option<Zone> {
        // SAFETY: the buffer has that room.
        let text = text_from(|buffer, room| unsafe { zone(seconds as f64, buffer, room) });
        let mut parts = text.splitn(3, ' ');
        let (offset, is_summer) = (parts.next()?.parse().ok()?, parts.next()? == "true");
        Some(Zone { offset, is_summer, name: parts.next().map(Into::into) })
    }

    fn entropy(&self) -> u64 {
        entropy().to_bits()
    }

    fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the buffer has that room.
        outcome(unsafe { read(buffer.as_mut_ptr(), buffer.len()) })
    }

    fn write(&self, stream: u32, bytes: &[u8]) -> io::Result<()> {
        // SAFETY: it only reads those bytes.
        outcome(unsafe { write(stream, bytes.as_ptr(), bytes.len()) }).map(drop)
    }

    fn is_terminal(&self, stream: u32) -> bool {
        is_terminal(stream) != 0
    }

    /// Each ends with a zero byte.
    fn arguments(&self) -> Vec<OsString> {
        // SAFETY: the buffer has that room.
        let text = text_from(|buffer, room| unsafe { argument_text(buffer, room) });
        text.split_terminator('\0').map(Into::into).collect()
    }
}

/// Comes before any other call.
pub fn connect<const HAS_SOLVER: bool>() {
    if HAS_SOLVER {
        crate::predicates::clpfd::link();
    }
    platform::set_host(JavaScript);
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        // SAFETY: it only reads those bytes.
        unsafe { panicked(message.as_ptr(), message.len()) }
    }));
}

/// The whole life of a compiled program. Gives its exit status.
pub fn main(program: &'static Program, memory_limit: Option<usize>) -> u8 {
    connect::<true>();
    let code = crate::hosts::executable::main(program, memory_limit);
    (0..=u8::MAX).find(|&status| ExitCode::from(status) == code).unwrap_or(1)
}

pub unsafe fn allocate(bytes: usize) -> *mut u8 {
    values::allocate(bytes)
}

/// For `engine_define`, whose context is then the number of a JavaScript function.
pub unsafe fn predicate_callback() -> PredicateCallback {
    call
}

/// An atom or a string that may hold zero bytes.
pub unsafe fn term_new_text(bytes: *const u8, count: usize, is_string: u32) -> *mut Term {
    // SAFETY: invariant "header contract": there are so many bytes.
    let text = str::from_utf8(unsafe { std::slice::from_raw_parts(bytes, count) }).ok();
    boxed(text.map(|text| if is_string != 0 { Term::string(text) } else { Term::atom(text) }))
}
