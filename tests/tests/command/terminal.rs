//! Runs the command on a pseudo-terminal, and talks to it.

use rexpect::session::{PtySession, spawn_command};

use crate::support::Folder;

/// Long enough for a first compilation of the runtime.
const PATIENCE_MS: u64 = 600_000;

pub fn spawn(folder: &Folder, arguments: &[&str]) -> PtySession {
    let mut command = folder.hornc(arguments);
    command.env("TERM", "xterm");
    spawn_command(command, Some(PATIENCE_MS)).unwrap()
}

/// Also waits for the toplevel's prompt.
pub fn start(folder: &Folder, arguments: &[&str]) -> PtySession {
    let mut terminal = spawn(folder, arguments);
    talk(&mut terminal, "", &["?- "]);
    terminal
}

/// Types keys, and waits for each piece of the reply in turn. Gives all that came up to the end of the last.
#[track_caller]
pub fn talk(terminal: &mut PtySession, keys: &str, replies: &[&str]) -> String {
    terminal.send(keys).unwrap();
    terminal.flush().unwrap();
    replies.iter().map(|reply| terminal.exp_string(reply).unwrap() + reply).collect()
}
