//! What the standard library gives wherever there is an operating system.

pub use std::env::args_os;
use std::ffi::OsStr;
use std::hash::{BuildHasher, RandomState};
pub use std::io::{stderr, stdin, stdout};
use std::path::PathBuf;
pub use std::path::absolute;
pub use std::thread::sleep;
pub use std::time::Instant;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub const HAS_FILES: bool = true;

/// WASI has neither processes nor a folder for temporary files.
const IS_FULL: bool = cfg!(any(unix, windows));

#[inline(always)]
pub fn has_clock() -> bool {
    true
}

pub fn since_1970() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

pub fn random_seed() -> u64 {
    RandomState::new().hash_one(0_u8)
}

pub fn process_id() -> Option<u32> {
    IS_FULL.then(std::process::id)
}

pub fn temporary_folder() -> Option<PathBuf> {
    IS_FULL.then(std::env::temp_dir)
}

/// The folders of a list such as `PATH`.
pub fn split_folders(list: &OsStr) -> Vec<PathBuf> {
    if IS_FULL { std::env::split_paths(list).collect() } else { vec![list.into()] }
}
