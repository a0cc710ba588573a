//! The toplevel, on a pipe and on a pseudo-terminal.

use crate::support::{Folder, Run};

const FAMILY: &str = "parent(tom, bob).\nparent(tom, liz).\n";

#[track_caller]
fn session(input: &str, output: &str) -> crate::support::Ran {
    Folder::with(&[("family.pl", FAMILY)]).hornc(&["repl"]).fed(input).exits(0).prints(output)
}

#[test]
fn answers_read_as_queries() {
    session("X = 1, Y = \"s\", Z = 'a b'.\n", "X = 1,\nY = \"s\",\nZ = 'a b'.\n\n");
    session("X = Y, Z = f(Y, _, W, W).\n", "X = Y,\nZ = f(Y, _, W, W).\n\n");
    session("length(L, 1), append(L, L, M).\n", "L = [_A],\nM = [_A, _A].\n\n");
    session("X = 1, Y = 1, Z = (a:-b), O = (-).\n", "X = Y, Y = 1,\nZ = (a:-b),\nO = (-).\n\n");
    session("write(a). fail.", "a\ntrue.\n\nfalse.\n\n");
    session("dif(X, a).\n", "dif(X, a).\n\n");
    session("X = [a, b|X], Y = g(X, _).\n", "X = [a, b|X],\nY = g(X, _).\n\n");
}

#[test]
fn clauses_can_be_typed_in() {
    session(
        "[user].\na --> [x].\nb c.\n:- write(hi).\nend_of_file.\na(L, []).\n",
        "hi\ntrue.\n\nL = [x].\n\n",
    );
}

#[test]
fn a_pipe_gives_more_answers_only_when_asked() {
    session("[family].\nparent(tom, X).\n;\n", "true.\n\nX = bob ;\nX = liz.\n\n");
    session("repeat.\nX = 1.\nrepeat.\n", "true .\n\nX = 1.\n\ntrue .\n\n");
    session("read(X).\nhello.\n", "X = hello.\n\n");
}

#[test]
fn errors_do_not_end_the_session_but_halt_does() {
    let ran = session("a b.\nnothing.\nthrow(up).\nX = 1.\nf(", "\n\nX = 1.\n\n");
    ran.complains("yntax error").complains("nothing/0").complains("up");
    Folder::with(&[]).hornc(&["repl"]).fed("halt(3).\nX = 1.\n").exits(3).prints("");
}

#[test]
fn a_program_with_nothing_to_run_opens_the_toplevel() {
    let folder = Folder::with(&[("family.pl", FAMILY)]);
    for mut command in folder.both_ways(&["family.pl"]) {
        command.fed("parent(X, liz).\n").exits(0).prints("X = tom.\n\n");
    }
}

#[cfg(unix)]
mod terminal {
    use rexpect::session::{PtySession, spawn_command};

    use super::*;

    fn start(folder: &Folder, arguments: &[&str]) -> PtySession {
        let mut command = folder.hornc(arguments);
        command.env("TERM", "xterm");
        let mut terminal = spawn_command(command, Some(600_000)).unwrap();
        terminal.exp_string("?- ").unwrap();
        terminal
    }

    /// Types keys, and waits for each piece of the reply in turn.
    #[track_caller]
    fn talk(terminal: &mut PtySession, keys: &str, replies: &[&str]) {
        terminal.send(keys).unwrap();
        terminal.flush().unwrap();
        replies.iter().for_each(|reply| drop(terminal.exp_string(reply).unwrap()));
    }

    #[test]
    fn the_editor_has_keys_history_and_interrupts() {
        let folder = Folder::with(&[("family.pl", FAMILY)]);
        let terminal = &mut start(&folder, &["repl", "family.pl"]);
        talk(terminal, "parent(tom, X).\r", &["X = bob "]);
        talk(terminal, ";", &[";\r\nX = liz.", "?- "]);
        // Up recalls the query, and Return stops after one answer.
        talk(terminal, "\x1b[A\r", &["X = bob "]);
        talk(terminal, "\r", &[".\r\n", "?- "]);
        // Ctrl-A goes to the start of the line.
        talk(terminal, " is 6 *\x01Y\r", &["|    "]);
        talk(terminal, "7.\r", &["Y = 42.", "?- "]);
        talk(terminal, "read(T).\r", &["|: "]);
        talk(terminal, "f(x).\r", &["T = f(x).", "?- "]);
        talk(terminal, "X is 9 * 9, print(X), nl, repeat, catch(fail, _, true).\r", &["81"]);
        talk(terminal, "\x03", &["Interrupted", "?- "]);
        talk(terminal, "unfinished(\r", &["|    "]);
        talk(terminal, "\x03", &["?- "]);
        talk(terminal, "freeze(V, fail).\r", &["freeze(V, ", "\n\r\n", "?- "]);
        talk(terminal, "\x04", &[]);
        terminal.exp_eof().unwrap();

        let terminal = &mut start(&folder, &["repl"]);
        talk(terminal, "\x1b[A", &["freeze(V, fail)."]);
    }

    #[test]
    fn an_executable_has_a_plain_toplevel() {
        let folder = Folder::with(&[("family.pl", FAMILY)]);
        let terminal = &mut start(&folder, &["run", "family.pl"]);
        talk(terminal, "parent(tom, X).\n", &["X = bob "]);
        talk(terminal, ";\n", &["X = liz.", "?- "]);
        talk(terminal, "halt.\n", &[]);
        terminal.exp_eof().unwrap();
    }
}
