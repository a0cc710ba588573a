//! Runs programs on hornc. This file is also a module of each crate of compiled programs.

use std::io::{Write, stdout};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError::Timeout};
use std::time::Duration;

use hornc_runtime::compiled::Program;
use hornc_runtime::{Engine, Options};

/// A compiled program, its source, and the goals to run.
pub type Entry = (&'static Program, &'static str, &'static [&'static str]);

/// Follows each program's output.
pub const END: &str = "\n=== end ===\n";

/// Wrong code can loop where no limit of the engine stops it.
const PATIENCE: Duration = Duration::from_secs(60);

/// Starts anew for each program, so that a fault shows again in a smaller batch.
static CHANCES: AtomicU32 = AtomicU32::new(0);

/// Holds about one time in four. Programs with the option of this name ask it.
pub fn gives_up() -> bool {
    let count = CHANCES.fetch_add(1, Relaxed).wrapping_mul(0x9e37_79b9);
    (count ^ count >> 15).wrapping_mul(0x85eb_ca6b) >> 30 == 0
}

/// Runs the entries from the one that the first argument names. A second argument means to interpret.
pub fn main(entries: &[Entry]) {
    let first = std::env::args().nth(1).and_then(|text| text.parse().ok()).unwrap_or(0);
    let (progress, watch) = mpsc::channel();
    std::thread::spawn(move || {
        if std::iter::repeat_with(|| watch.recv_timeout(PATIENCE)).find_map(Result::err) == Some(Timeout) {
            eprint!("the program hangs");
            std::process::abort();
        }
    });
    for (program, source, goals) in &entries[first..] {
        progress.send(()).expect("the watcher lives");
        CHANCES.store(0, Relaxed);
        let options = Options::new().error_output(std::io::sink());
        let engine = match std::env::args().nth(2) {
            Some(_) => interpreter(source, options),
            None => Engine::for_program(program, "user", limited(options)),
        };
        print!("{}{END}", run(engine, goals));
        stdout().flush().expect("the test reads on");
    }
}

fn limited(options: Options) -> Options {
    options.inference_limit(1_000_000).memory_limit(64 << 20)
}

pub fn interpreter(source: &str, options: Options) -> hornc_runtime::Result<Engine> {
    let mut engine = Engine::with_options(limited(options))?;
    engine.consult(source).map(|()| engine)
}

/// Gives the words of whatever stopped the goals, or nothing.
pub fn run(engine: hornc_runtime::Result<Engine>, goals: &[&str]) -> String {
    let outcome =
        engine.and_then(|mut engine| goals.iter().try_for_each(|goal| engine.query(goal).holds().map(drop)));
    outcome.err().map_or_else(String::new, |error| format!("stopped: {error}"))
}
