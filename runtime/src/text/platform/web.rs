//! WebAssembly with no operating system. The runtime imports nothing, so that any module can hold it.
//! Whoever runs it may lend it a clock, and more.

use std::ffi::{OsStr, OsString};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::ops::Add;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use super::Zone;

pub const HAS_FILES: bool = false;

/// What runs the module. Its streams are numbered as on Unix.
pub trait Host: Send + Sync {
    /// Milliseconds since 1970.
    fn now(&self) -> f64;

    /// May return sooner.
    fn wait(&self, _time: Duration) {}

    fn zone(&self, _seconds: i64) -> Option<Zone> {
        None
    }

    fn entropy(&self) -> u64 {
        self.now().to_bits()
    }

    fn read(&self, _buffer: &mut [u8]) -> io::Result<usize> {
        Ok(0)
    }

    fn write(&self, _stream: u32, _bytes: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn is_terminal(&self, _stream: u32) -> bool {
        false
    }

    fn arguments(&self) -> Vec<OsString> {
        Vec::new()
    }
}

static HOST: OnceLock<Box<dyn Host>> = OnceLock::new();
static START: OnceLock<Duration> = OnceLock::new();

/// Only the first counts, so that time never jumps.
pub fn set_host(host: impl Host + 'static) {
    HOST.get_or_init(|| Box::new(host));
    START.get_or_init(since_1970);
}

/// Gives every engine a clock, on a target that has none. Call it once, before making an engine.
///
/// `now` gives the milliseconds since 1970, as `js_sys::Date::now` does. Without it, time limits,
/// `get_time/1` and `sleep/1` are errors, and random numbers are the same in every run.
pub fn set_clock(now: fn() -> f64) {
    struct Clock(fn() -> f64);

    impl Host for Clock {
        fn now(&self) -> f64 {
            self.0()
        }
    }

    set_host(Clock(now));
}

pub fn has_clock() -> bool {
    HOST.get().is_some()
}

pub fn since_1970() -> Duration {
    HOST.get().and_then(|host| Duration::try_from_secs_f64(host.now() / 1000.0).ok()).unwrap_or_default()
}

/// The time since the clock was lent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(Duration);

impl Instant {
    pub fn now() -> Instant {
        Instant(since_1970().saturating_sub(START.get().copied().unwrap_or_default()))
    }

    pub fn checked_add(self, time: Duration) -> Option<Instant> {
        self.0.checked_add(time).map(Instant)
    }

    pub fn saturating_duration_since(self, earlier: Instant) -> Duration {
        self.0.saturating_sub(earlier.0)
    }

    pub fn elapsed(self) -> Duration {
        Instant::now().saturating_duration_since(self)
    }
}

impl Add<Duration> for Instant {
    type Output = Instant;

    fn add(self, time: Duration) -> Instant {
        Instant(self.0.saturating_add(time))
    }
}

/// There is no processor clock, so this is the time that has passed, in seconds.
pub fn cpu_time() -> f64 {
    Instant::now().0.as_secs_f64()
}

pub fn sleep(time: Duration) {
    HOST.get().into_iter().for_each(|host| host.wait(time));
}

pub fn local_zone(seconds: i64) -> Option<Zone> {
    HOST.get()?.zone(seconds)
}

pub fn random_seed() -> u64 {
    // Each `RandomState` differs from the last, but not from run to run.
    RandomState::new().hash_one(HOST.get().map(|host| host.entropy()))
}

pub fn process_id() -> Option<u32> {
    None
}

pub fn temporary_folder() -> Option<PathBuf> {
    None
}

/// The current folder is the root.
pub fn absolute(path: PathBuf) -> io::Result<PathBuf> {
    Ok(Path::new("/").join(path))
}

pub fn split_folders(list: &OsStr) -> Vec<PathBuf> {
    vec![list.into()]
}

pub fn args_os() -> impl Iterator<Item = OsString> {
    HOST.get().into_iter().flat_map(|host| host.arguments())
}

/// Has the methods of the standard library's streams.
pub struct Standard(u32);

pub fn stdin() -> Standard {
    Standard(0)
}

pub fn stdout() -> Standard {
    Standard(1)
}

pub fn stderr() -> Standard {
    Standard(2)
}

impl Standard {
    pub fn lock(self) -> Standard {
        self
    }

    pub fn is_terminal(&self) -> bool {
        HOST.get().is_some_and(|host| host.is_terminal(self.0))
    }
}

impl io::Read for Standard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        HOST.get().map_or(Ok(0), |host| host.read(buffer))
    }
}

impl io::Write for Standard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        HOST.get().map_or(Ok(()), |host| host.write(self.0, bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
