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

#[test]
fn the_reference_is_at_hand() {
    let answer = |query: &str| Folder::with(&[]).hornc(&["repl"]).fed(query).exits(0).out;
    let append = answer("help(append/3).");
    assert!(append.starts_with("% library(lists)\nappend(") && !append.contains("Streams"), "{append}");
    assert!(answer("help(append).").contains("library(lists)"));
    assert!(answer("help(format/2).").starts_with("% Writing terms\n"));
    assert!(answer("assertz(a(1)).\nhelp(a).").contains("a/1 is the program's own"));
    assert!(answer("help(blanks//0).").contains("\nblanks//\n"));
    assert!(answer("help(library(pairs)).").contains("pairs_keys("));
    assert!(answer("help(#=).").contains("?X #= ?Y"));
    assert!(answer("help(apend).").contains("nothing on apend.\n% Did you mean append/"));
    assert!(answer("apropos('PERMUT').").starts_with("permutation/2 "));
    assert!(answer("apropos(zzz).").contains("nothing on zzz"));
    assert!(answer("assertz(help(me)).\nhelp(X).").contains("X = me."));
}

#[test]
fn an_unknown_procedure_gets_suggestions() {
    let ran =
        session("[family].\nparnet(X, Y).\natom_length(a).\nassertz(m:q).\nq.\n", "true.\n\n\n\ntrue.\n\n\n");
    ran.complains("Did you mean parent/2?")
        .complains("Did you mean atom_length/2")
        .complains("Did you mean m:q/0");
}

#[test]
fn a_pipe_gets_whole_terms_unless_the_flag_says_otherwise() {
    session("numlist(1, 11, L).\n", "L = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].\n\n");
    let set = |value| format!("set_prolog_flag(answer_write_options, {value}).\nnumlist(1, 4, L).\n");
    session(&set("[max_depth(3)]"), "true.\n\nL = [1,2|...].\n\n");
    session(&set("7"), "true.\n\nL = [1,2,3,4].\n\n").complains("not a list of write options");
}

#[cfg(unix)]
mod terminal {
    use super::*;
    use crate::terminal::{start, talk};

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
    fn tab_completes_the_names_of_predicates() {
        let folder = Folder::with(&[("family.pl", FAMILY)]);
        let terminal = &mut start(&folder, &["repl", "family.pl"]);
        talk(terminal, "paren\t(X, liz), atom_len\t(X, N), sum_li\t([N, N], S).\r", &["S = 6", "?- "]);
        talk(terminal, "assertz(parents(2)).\r", &["true.", "?- "]);
        talk(terminal, "parent\t\t", &["parents"]);
        talk(terminal, "s(X).\r", &["X = 2."]);
    }

    #[test]
    fn long_terms_are_cut_short_until_asked_for() {
        let folder = Folder::with(&[]);
        let terminal = &mut start(&folder, &["repl"]);
        talk(terminal, "numlist(1, 12, L).\r", &["8, 9|...].", "press w", "?- "]);
        talk(terminal, "numlist(1, 12, L) ; true.\r", &["8, 9|...] "]);
        talk(terminal, "w", &["[write]", "11, 12] "]);
        talk(terminal, "p", &["[print]", "8, 9|...] "]);
        talk(terminal, "w", &["11, 12] "]);
        assert!(!talk(terminal, "\r", &["?- "]).contains("press w"));
        talk(terminal, "numlist(1, 13, L).\r", &["12, 13]."]);
    }

    #[test]
    fn an_executable_has_a_plain_toplevel() {
        let folder = Folder::with(&[("family.pl", FAMILY)]);
        let terminal = &mut start(&folder, &["run", "family.pl"]);
        talk(terminal, "parent(tom, X).\n", &["X = bob "]);
        talk(terminal, ";\n", &["X = liz.", "?- "]);
        talk(terminal, "numlist(1, 12, L) ; true.\n", &["8, 9|...] "]);
        talk(terminal, "w\n", &["11, 12] "]);
        talk(terminal, "\nhelp(append).\n", &["hornc repl", "?- "]);
        talk(terminal, "halt.\n", &[]);
        terminal.exp_eof().unwrap();
    }
}
