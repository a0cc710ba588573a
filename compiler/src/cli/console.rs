//! The toplevel's terminal: line editing, history, completion, single keys and Ctrl-C.

use std::io::{self, Cursor, IsTerminal, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hornc_runtime::CancelHandle;
use hornc_runtime::executable::{Console, Process};
use hornc_runtime::syntax::{Operators, ReadOptions, Reader};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config};

use super::completion::Names;
use super::help;

type Editor = rustyline::Editor<Names, DefaultHistory>;

/// Gives the toplevel the editor, if there is a person at the keyboard. From then on, Ctrl-C stops the
/// query and not the process.
pub fn attach(process: &mut Process) -> hornc_runtime::Result<Console> {
    help::attach(&mut process.engine)?;
    let names = Names::default();
    let interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
    let Some(editor) = interactive.then(|| new_editor(names.clone())).and_then(Result::ok) else {
        return Ok(Console::Plain);
    };
    let (cancel, wants_query) = (process.engine.cancel_handle(), Arc::new(AtomicBool::new(false)));
    let input = EditedInput {
        editor,
        wants_query: wants_query.clone(),
        cancel: cancel.clone(),
        unread: Cursor::default(),
    };
    process.set_input(Box::new(input));
    // Without a handler Ctrl-C ends the session, which is still usable.
    let _ = ctrlc::set_handler(move || cancel.cancel());
    process.engine.define("$console_query", move |own: Vec<String>| {
        names.set(own);
        wants_query.store(true, Ordering::Relaxed);
        Ok(())
    })?;
    process.engine.define("$console_key", || Ok(read_key()?.to_string()))?;
    Ok(Console::Editor)
}

/// Lets the program trace. The tracer waits for a key only if there is a person to see its question.
pub fn allow_debugging(process: &mut Process) {
    let interactive = io::stdin().is_terminal() && io::stderr().is_terminal();
    process.allow_debugging(interactive.then_some(read_key));
}

/// Gives the engine edited lines as its `user_input`.
struct EditedInput {
    editor: Editor,
    /// Set by the toplevel, just before it reads.
    wants_query: Arc<AtomicBool>,
    cancel: CancelHandle,
    unread: Cursor<String>,
}

impl Read for EditedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.position() == self.unread.get_ref().len() as u64 {
            self.unread = Cursor::new(self.edit().map_err(io::Error::other)?);
        }
        self.unread.read(buffer)
    }
}

impl EditedInput {
    /// A whole query, or one line for the program. Empty at the end of input.
    fn edit(&mut self) -> rustyline::Result<String> {
        let editor = &mut self.editor;
        if !self.wants_query.swap(false, Ordering::Relaxed) {
            return match editor.readline("|: ") {
                Err(ReadlineError::Eof) => Ok(String::new()),
                Err(ReadlineError::Interrupted) => {
                    self.cancel.cancel();
                    Ok(String::new())
                }
                line => Ok(line? + "\n"),
            };
        }
        let mut query = String::new();
        while !is_complete(&query) {
            match editor.readline(if query.trim().is_empty() { "?- " } else { "|    " }) {
                Err(ReadlineError::Eof) => return Ok(String::new()),
                Err(ReadlineError::Interrupted) => query.clear(),
                line => query += &(line? + "\n"),
            }
        }
        editor.add_history_entry(query.trim())?;
        if let Some(path) = history_file() {
            // History is a convenience, and a read-only home must not stop the session.
            let _ = editor.append_history(&path);
        }
        Ok(query)
    }
}

fn new_editor(names: Names) -> rustyline::Result<Editor> {
    let config = Config::builder().max_history_size(1000)?.completion_type(CompletionType::List);
    let mut editor = Editor::with_config(config.build())?;
    editor.set_helper(Some(names));
    if let Some(path) = history_file() {
        let _ = editor.load_history(&path);
    }
    Ok(editor)
}

fn history_file() -> Option<PathBuf> {
    std::env::var_os("HORNC_HISTORY")
        .map(Into::into)
        .or_else(|| Some(std::env::home_dir()?.join(".hornc_history")))
}

/// Whether the text has a full stop. Where a clause ends does not depend on the operators.
fn is_complete(text: &str) -> bool {
    let mut reader = Reader::new(text);
    reader.next_term(&Operators::default(), &ReadOptions::standard(false)).is_some() && !reader.reached_end()
}

#[cfg(unix)]
fn read_key() -> io::Result<char> {
    use nix::sys::termios::{self, SetArg};

    let terminal = io::stdin();
    let cooked = termios::tcgetattr(&terminal)?;
    let mut raw = cooked.clone();
    termios::cfmakeraw(&mut raw);
    termios::tcsetattr(&terminal, SetArg::TCSADRAIN, &raw)?;
    let mut key = [0];
    let read = nix::unistd::read(&terminal, &mut key);
    termios::tcsetattr(&terminal, SetArg::TCSADRAIN, &cooked)?;
    read?;
    Ok(key[0].into())
}

#[cfg(not(unix))]
fn read_key() -> io::Result<char> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    Ok(line.chars().next().unwrap_or('\n'))
}
