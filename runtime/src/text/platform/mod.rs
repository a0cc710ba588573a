//! What differs between systems: clocks, time zones, the shell, the spelling of paths and the width of sizes.
//!
//! On `wasm32-unknown-unknown` the standard library panics when asked for the time, a process or a
//! temporary folder. So the runtime asks for those only here, which `tests/portability.rs` checks.

use std::borrow::Cow;
use std::path::Path;

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod standard;
#[cfg(unix)]
mod unix;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod web;
#[cfg(windows)]
mod windows;

#[cfg(not(any(unix, windows, target_os = "unknown")))]
pub use plain::*;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub use standard::*;
#[cfg(unix)]
pub use unix::*;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use web::*;
#[cfg(windows)]
pub use windows::*;

/// For a system that has no more than the standard library.
#[cfg(not(any(unix, windows, target_os = "unknown")))]
mod plain {
    /// The time since the first call, in seconds.
    pub fn cpu_time() -> f64 {
        static START: std::sync::OnceLock<super::Instant> = std::sync::OnceLock::new();
        START.get_or_init(super::Instant::now).elapsed().as_secs_f64()
    }

    pub fn local_zone(_seconds: i64) -> Option<super::Zone> {
        None
    }
}

/// The local time zone at some moment.
pub struct Zone {
    /// Seconds west of Greenwich.
    pub offset: i64,
    pub name: Option<String>,
    pub is_summer: bool,
}

/// As much of a memory limit as an engine can have. With 32 bits, the rest of the address space is needed
/// for the heap's spare half, a trail as large, and the blocks that they have outgrown.
pub fn memory_limit(bytes: usize) -> usize {
    if usize::BITS < 64 { bytes.min(256 << 20) } else { bytes }
}

/// Whether the code is to be downloaded, so that what a program does not need is left out.
pub const IS_LEAN: bool = cfg!(all(feature = "lean", target_family = "wasm"));

/// Does work on files or processes. Where there are none it fails at once, so that its code is left out.
#[inline(always)]
pub fn with_files<T>(work: impl FnOnce() -> std::io::Result<T>) -> std::io::Result<T> {
    if HAS_FILES { work() } else { Err(std::io::ErrorKind::Unsupported.into()) }
}

/// A count that is not negative. One too large for this system stays too large for anything in it.
#[inline(always)]
pub fn size(count: i64) -> Option<usize> {
    u64::try_from(count).ok().map(|count| usize::try_from(count).unwrap_or(usize::MAX))
}

/// As `size`, for an exponent that is not negative: an even one stays even.
pub fn degree(exponent: i64) -> usize {
    usize::try_from(exponent).unwrap_or(usize::MAX - usize::from(exponent % 2 == 0))
}

/// A path as Prolog spells it, with `/` between folders on every system.
pub fn path_text(path: &Path) -> String {
    with_slashes(path.to_string_lossy()).into_owned()
}

/// Windows takes either separator.
pub fn with_slashes(name: Cow<str>) -> Cow<str> {
    if cfg!(windows) && name.contains('\\') { from_windows(&name).into() } else { name }
}

/// A path that starts with `\\?\` would not take `/`, so that goes.
fn from_windows(name: &str) -> String {
    match name.strip_prefix(r"\\?\") {
        Some(rest) => {
            rest.strip_prefix(r"UNC\").map_or_else(|| rest.to_owned(), |share| format!("//{share}"))
        }
        None => name.to_owned(),
    }
    .replace('\\', "/")
}

#[test]
fn windows_paths_get_slashes() {
    assert_eq!(
        [r"a\b.pl", r"\\?\C:\a", r"\\?\UNC\host\share", r"\\host\share"].map(from_windows),
        ["a/b.pl", "C:/a", "//host/share", "//host/share"]
    );
}
