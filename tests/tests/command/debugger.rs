//! Backtraces and the tracer.

use crate::support::{Folder, Run};

const PRICES: &str = "\
main :- total([item(apple, 3), item(pear, four)], Total), print(Total).
total(Items, Total) :-
    foldl(add, Items, 0, Total).
add(item(_, Count), Before, After) :-
    forall(true,
           cost(Count, _)),
    After is Before + Count.
cost(Count, Cost) :-
    Price is 1 + 1,
    Cost is Count * Price.

loop(0) :- !, atom_length(_, _).
loop(N) :- M is N - 1, step(M).
step(M) :- loop(M).

digits --> [_],
    { cost(one, _) }.
";

const PORTS: &str = "
q(1). q(2).
r(X) :- X > 1.
cut(X) :- q(X), r(X), !.
branch(X, Y) :- ( r(X) -> Y = big ; Y = small ).
either(X) :- ( X = 1 ; X = 2 ), X > 1.
negated :- \\+ q(1).
negated :- \\+ r(1).
caught :- catch(thrower, oops(X), q(X)).
thrower :- throw(oops(2)), r(2).
greeting --> [hello], name.
name --> [world].
name --> [prolog].
nested :- inner(X), X > 2.
inner(X) :- q(X).
library(X) :- member(X, [1, 2]), X > 1.
later :- q(X), trace, Y is X + 1, r(Y).
";

/// With `_` for each variable.
fn plain(text: &str) -> String {
    let mut parts = text.split('_');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |all, part| all + "_" + part.trim_start_matches(|c: char| c.is_ascii_digit()))
}

fn errors(folder: &Folder, mode: &str, goal: &str) -> String {
    plain(&folder.hornc(&["run", mode, "a.pl", "-g", goal]).ran().err).replace("ERROR: ", "")
}

#[test]
fn an_error_shows_its_calls_and_its_source_line() {
    let folder = Folder::with(&[("a.pl", PRICES)]);
    assert_eq!(
        errors(&folder, "--debug", "main"),
        "\
is/2: Arithmetic: `four/0' is not a function
In:
  [7] _ is four*2 at a.pl:10
  [6] cost(four, _) at a.pl:10
  [5] forall(true, cost(four, _)) at a.pl:6
  [4] add(item(pear, four), 3, _) at a.pl:5
  [3] apply:foldl(add, [item(apple, 3), item(pear, four)], 0, _) at a.pl:3
  [2] total([item(apple, 3), item(pear, four)], _) at a.pl:3
  [1] main at a.pl:1
  10 |     Cost is Count * Price.
     |     ^^^^^^^^^^^^^^^^^^^^^
"
    );
    for (goal, line) in [
        ("phrase(digits, [a])", "digits([a], []) at a.pl:17"),
        ("catch(main, E, throw(E))", "cost(four, _) at a.pl:10"),
        ("setup_call_cleanup(true, main, true)", "cost(four, _) at a.pl:10"),
        (
            "catch_with_backtrace(main, E, print_message(warning, E))",
            "Warning:   [7] cost(four, _) at a.pl:10",
        ),
        ("forall(true, backtrace(5))", "[1] forall(true, backtrace(5))"),
        ("X = f(X), numlist(1, 9999, L), cost(X-L, _)", "[1] cost(f(f(f("),
    ] {
        let errors = errors(&folder, "--debug", goal);
        assert!(errors.contains(line), "{goal}: {errors}");
    }
}

#[test]
fn a_loop_takes_no_more_memory_in_debug_mode() {
    let folder = Folder::with(&[("a.pl", PRICES)]);
    let ran = folder.hornc(&["run", "--debug", "--memory-limit", "4M", "a.pl", "-g", "loop(20000)"]).ran();
    ran.exits(2).complains("[40001] loop(0) at a.pl:12\nERROR:   ... 39968 calls of a loop");
}

#[test]
fn without_debug_mode_an_error_and_trace_say_how_to_get_it() {
    let folder = Folder::with(&[("a.pl", PRICES)]);
    for mut command in folder.both_ways(&["a.pl", "-g", "trace, notrace, nodebug, cost(a, _)"]) {
        let ran = command.ran().exits(2).complains("`hornc run --debug` shows the calls");
        assert_eq!(
            ran.err.contains("There is no tracer here"),
            command.get_args().all(|it| it != "--interpret")
        );
    }
}

#[test]
fn the_toplevel_records_short_queries_and_any_after_debug() {
    let folder = Folder::with(&[("a.pl", PRICES)]);
    let ran = folder.hornc(&["repl", "a.pl"]).fed("main.\nloop(40000).\ndebug.\nloop(35000).\n");
    ran.complains("[1] main at a.pl:1").complains("was not recorded to its end").complains("[70001] loop(0)");
}

/// SWI-Prolog shows the same ports.
#[test]
fn the_ports_of_small_programs() {
    let folder = Folder::with(&[("a.pl", PORTS)]);
    for (goal, wanted) in [
        (
            "cut(_)",
            "Call 1 cut(_); Call 2 q(_); Exit 2 q(1); Call 2 r(1); Call 3 1>1; Fail 3 1>1; Fail 2 r(1); Redo 2 q(_); \
             Exit 2 q(2); Call 2 r(2); Call 3 2>1; Exit 3 2>1; Exit 2 r(2); Exit 1 cut(2)",
        ),
        (
            "branch(1, _)",
            "Call 1 branch(1, _); Call 2 r(1); Call 3 1>1; Fail 3 1>1; Fail 2 r(1); Redo 1 branch(1, _); \
             Call 2 _=small; Exit 2 small=small; Exit 1 branch(1, small)",
        ),
        (
            "either(_)",
            "Call 1 either(_); Call 2 _=1; Exit 2 1=1; Call 2 1>1; Fail 2 1>1; Redo 1 either(_); Call 2 _=2; \
             Exit 2 2=2; Call 2 2>1; Exit 2 2>1; Exit 1 either(2)",
        ),
        (
            "negated",
            "Call 1 negated; Call 2 q(1); Exit 2 q(1); Call 2 r(1); Call 3 1>1; Fail 3 1>1; Fail 2 r(1); \
             Redo 1 negated; Exit 1 negated",
        ),
        (
            "caught",
            "Call 1 caught; Call 2 catch(thrower, oops(_), q(_)); Call 3 thrower; Call 4 throw(oops(2)); \
             Exception 4 throw(oops(2)); Exception 3 thrower; Call 3 q(2); Exit 3 q(2); \
             Exit 2 catch(thrower, oops(2), q(2)); Exit 1 caught",
        ),
        (
            "greeting([hello, prolog], [])",
            "Call 1 greeting([hello, prolog], []); Call 2 name([prolog], []); Exit 2 name([prolog], []); \
             Exit 1 greeting([hello, prolog], [])",
        ),
        (
            "nested",
            "Call 1 nested; Call 2 inner(_); Call 3 q(_); Exit 3 q(1); Exit 2 inner(1); Call 2 1>2; Fail 2 1>2; \
             Redo 3 q(_); Exit 3 q(2); Exit 2 inner(2); Call 2 2>2; Fail 2 2>2; Fail 1 nested",
        ),
        (
            "library(_)",
            "Call 1 library(_); Call 2 lists:member(_, [1, 2]); Exit 2 lists:member(1, [1, 2]); Call 2 1>1; \
             Fail 2 1>1; Redo 2 lists:member(_, [1, 2]); Exit 2 lists:member(2, [1, 2]); Call 2 2>1; Exit 2 2>1; \
             Exit 1 library(2)",
        ),
    ] {
        assert_eq!(ports(&folder, "--debug", &format!("trace, {goal}")), wanted);
    }
}

fn ports(folder: &Folder, mode: &str, goal: &str) -> String {
    let log = errors(folder, mode, goal);
    let ports = log.lines().filter(|line| line.starts_with(' '));
    ports
        .map(|line| line.trim().replacen(": (", " ", 1).replacen(") ", " ", 1))
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn tracing_can_start_in_a_clause_or_at_a_spy_point_and_be_narrowed() {
    let folder = Folder::with(&[("a.pl", PORTS)]);
    for (goal, wanted) in [
        ("later", "Call 1 _ is 1+1; Exit 1 2 is 1+1; Call 1 r(2); Call 2 2>1; Exit 2 2>1; Exit 1 r(2)"),
        ("spy(r/1), q(1), r(2), nodebug, r(2)", "* Call 1 r(2); Call 2 2>1; Exit 2 2>1; * Exit 1 r(2)"),
        ("visible(-all), visible(+fail), trace, cut(_)", "Fail 3 1>1; Fail 2 r(1)"),
        ("trace, notrace(cut(_)), q(1), notrace, q(2)", "Call 1 q(1); Exit 1 q(1)"),
    ] {
        assert_eq!(ports(&folder, "--interpret", goal), wanted);
    }
    assert!(errors(&folder, "--interpret", "leash(+sideways)").contains("`port' expected, found `sideways'"));
}

#[cfg(unix)]
#[test]
fn at_a_terminal_the_tracer_obeys_keys() {
    use crate::terminal::{start, talk};

    let folder = Folder::with(&[("a.pl", PORTS)]);
    let terminal = &mut start(&folder, &["repl", "a.pl"]);
    talk(terminal, "trace, cut(X).\r", &["Call: (1) cut(_", " ? "]);
    talk(terminal, " ", &["creep", "Call: (2) q(_", " ? "]);
    talk(terminal, "c", &["Exit: (2) q(1) ? "]);
    talk(terminal, "r", &["retry", "Call: (2) q(_", " ? "]);
    talk(terminal, "s", &["skip", "Exit: (2) q(1) ? "]);
    talk(terminal, "\r", &["Call: (2) r(1) ? "]);
    talk(terminal, "g", &["[2] r(1) at a.pl:4", "[1] cut(1) at a.pl:4", "Call: (2) r(1) ? "]);
    assert!(!talk(terminal, "s", &["Fail: (2) r(1) ? "]).contains("1>1"));
    talk(terminal, "+", &["spy this", "* Fail: (2) r(1) ? "]);
    assert!(!talk(terminal, "l", &["leap", "* Call: (2) r(2) ? "]).contains("q("));
    talk(terminal, "f", &["fail", "* Fail: (2) r(2) ? "]);
    talk(terminal, "u", &["up", "Fail: (1) cut(_", " ? "]);
    talk(terminal, "c", &["false.", "?- "]);

    talk(terminal, "cut(X).\r", &["Call: (1) cut(_", " ? "]);
    talk(terminal, "h", &["leap to a spy point", " ? "]);
    talk(terminal, "a", &["abort", "Execution aborted", "?- "]);
    talk(terminal, "leash(-all), leash(+exit), trace, q(2).\r", &["Call: (1) q(2)\r\n", "Exit: (1) q(2) ? "]);
    talk(terminal, "n", &["no debug", "true.", "?- "]);
}
