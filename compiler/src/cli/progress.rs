//! Tells the user, on standard error, what is taking time.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub fn use_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard error, which may be closed.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

fn line(verb: &str, what: &str) -> String {
    if use_colour() { format!("\x1b[1;32m{verb:>12}\x1b[0m {what}") } else { format!("{verb:>12} {what}") }
}

/// A line that stays, for waits of many seconds.
pub fn announce(verb: &str, what: &str) {
    say(&(line(verb, what) + "\n"));
}

/// A line on a terminal that counts the seconds, and goes away when the step is done.
pub struct Step(Option<(Sender<()>, JoinHandle<()>)>);

impl Step {
    pub fn begin(verb: &str, what: &str) -> Self {
        if !io::stderr().is_terminal() {
            return Self(None);
        }
        let (text, started, (running, ended)) = (line(verb, what), Instant::now(), mpsc::channel());
        say(&text);
        let counter = thread::Builder::new().spawn(move || {
            while ended.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
                say(&format!("\r{text} ({} s)", started.elapsed().as_secs()));
            }
            say("\r\x1b[K");
        });
        Self(counter.ok().map(|counter| (running, counter)))
    }
}

impl Drop for Step {
    fn drop(&mut self) {
        if let Some((running, counter)) = self.0.take() {
            drop(running);
            let _ = counter.join();
        }
    }
}
