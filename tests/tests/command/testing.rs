//! `hornc test`, and what `library(plunit)` reports.

use crate::support::{Folder, Ran, Run};

const STACK: &str = "\
:- module(stack, [push/3, pop/3]).
push(X, Stack, [X|Stack]).
pop([X|Stack], X, Stack).
pop([], _, _) :- throw(empty).
depth([], 0).
depth([_|Stack], N) :- depth(Stack, M), N is M + 1.
sign(N, Sign), N < 0 => Sign = minus.
sign(_, Sign) => Sign = plus.
";

const STACK_TESTS: &str = r#"
:- begin_tests(stack).
test(push, S == [a]) :- push(a, [], S).
test(private, N =:= 2) :- depth([a, b], N), sign(N, plus).
test(pop, X == b) :- pop([a], X, _).
:- end_tests(stack).
"#;

fn stack() -> Folder {
    Folder::with(&[("stack.pl", STACK), ("stack.plt", STACK_TESTS)])
}

/// Each test is on a line of its own, from the second.
fn unit(options: &str, tests: &str, arguments: &[&str]) -> Ran {
    let text = format!(":- begin_tests(u, [{options}]).\n{tests}\n:- end_tests(u).\n");
    Folder::with(&[("t.pl", &text)]).hornc(&[&["test", "t.pl"], arguments].concat()).ran()
}

#[test]
fn a_failure_has_its_place_and_what_was_wanted() {
    let report = "FAILED stack.plt:5: test stack:pop: wrong answer (compared with ==)\n    \
        wanted: b\n    got:    a\nFAILED: 2 passed, 1 failed\n";
    for arguments in [&["stack.pl"][..], &["stack.plt"], &["stack.pl", "stack.plt"], &["."], &[]] {
        stack().hornc(&[&["test"], arguments].concat()).ran().exits(1).prints(report);
    }
}

#[test]
fn a_filter_chooses_tests_by_name() {
    stack()
        .hornc(&["test", "-f", "stack:pu", "-f", "vate"])
        .ran()
        .exits(0)
        .prints("ok: 2 passed, 0 failed\n");
    stack().hornc(&["test", "-f", "queue"]).ran().exits(1).complains("no test has");
}

#[test]
fn each_option_can_pass() {
    let tests = "test(a, [true(X > 1), X < 3]) :- X = 2.
        test(b, fail) :- fail.
        test(c, all(X == [1, 2])) :- member(X, [1, 2]).
        test(d, set(X == [2, 1])) :- member(X, [1, 2, 1]).
        test(e, throws(up)) :- throw(up).
        test(f, error(type_error(_, _))) :- atom_length(f(x), _).
        test(g, nondet) :- member(_, [1, 2]).
        test(h, [forall(member(X, [1, 2, 3])), condition(X > 1)]) :- X >= 2.
        test(i, [setup(X = 1), cleanup(writeln(X-Y))]) :- Y = 2.
        test(j, [occurs_check(true), sto(finite_trees)]) :- \\+ X = f(X).
        test(k) :- member(X, [1, 2, 3]), X > 1, !, X == 2.
        test(l, blocked(later)) :- halt.
        test(m, fixme(later)) :- fail.";
    unit("setup(writeln(in)), cleanup(writeln(out))", tests, &[]).exits(0).prints(
        "in\n1-2\nnote: t.pl:13: test u:l: blocked: later\n\
         note: t.pl:14: test u:m: still fails, and is marked fixme: later\nout\n\
         ok: 12 passed, 0 failed, 1 blocked, 1 marked fixme, 1 skipped by a condition\n",
    );
}

#[test]
fn each_way_to_fail_is_told() {
    let cases = [
        ("test(t) :- X = 1, member(X, [2]), true.", "failed\n    at:     member(A, [2])"),
        (
            "test(t) :- X = f(1), f(2) == X.",
            "wrong answer (compared with ==)\n    wanted: f(2)\n    got:    f(1)",
        ),
        ("test(t, true(X > 3)) :- X = 2.", "wrong answer\n    not true: 2>3"),
        ("test(t, fail) :- true.", "must fail but succeeded"),
        ("test(t, throws(a)) :- throw(b).", "wrong error\n    wanted: a\n    got:    b"),
        ("test(t, throws(a)) :- true.", "succeeded, with no error\n    wanted: a"),
        ("test(t) :- _ is 1 / 0.", "it raised an error: "),
        (
            "test(t) :- assertion(1 > 2), assertion(a = b).",
            "an assertion failed\n    assertion: 1>2\n    assertion: a=b",
        ),
        ("test(t, setup(fail)) :- true.", "its setup failed"),
        ("test(t, condition(throw(x))) :- true.", "its condition threw x"),
        ("test(t, ture(a)) :- true.", "unknown option\n    option: ture(a)"),
        ("test(t, timeout(0.05)) :- repeat, fail.", "it ran out of time"),
    ];
    let ran = unit("", &cases.map(|(test, _)| test).join("\n"), &[]).exits(1);
    for (line, (_, words)) in (2..).zip(cases) {
        assert!(
            ran.out.contains(&format!("FAILED t.pl:{line}: test u:t: {words}")),
            "{words} in {}",
            ran.out
        );
    }
    let ran =
        unit("", "test(t, forall(member(X, [1, 2]))) :- X < 2.\ntest(c) :- member(_, [1, 2]).", &[]).exits(1);
    assert!(ran.out.starts_with("FAILED t.pl:2: test u:t for [2]: "), "{}", ran.out);
    assert!(ran.out.contains("warning: t.pl:3: test u:c: succeeded with a choice point"), "{}", ran.out);
    unit("setup(fail)", "test(t) :- true.", &[]).exits(1);
    unit("", "test(t) :- repeat, fail.", &["--timeout", "0.05"]).exits(1);
}

#[test]
fn nothing_that_keeps_a_test_from_running_is_a_success() {
    let ran = unit("", "test(a) :- halt.\ntest(b) :- fail.", &[]).exits(1);
    assert!(ran.out.contains("t.pl:2: test u:a") && ran.out.contains("were not run"), "{}", ran.out);
    unit("", "test(a) :- true.\ntest(b) :- a b.", &[]).exits(1).complains("t.pl:3");
    unit("", "test(a) :- true.\n:- nothing.", &[]).exits(1).complains("nothing/0");
    unit("", "test(a) :- true.\n:- halt.", &[]).exits(1);
    unit("", "", &[]).exits(1).complains("no tests to run");
    let folder = Folder::with(&[("a.pl", "a."), ("a.plt", ":- begin_tests(a).\ntest(a) :- a.\nb c.\n")]);
    folder.hornc(&["test", "a.pl"]).ran().exits(1).complains("a.plt:3");
}

#[test]
fn a_script_that_runs_its_own_tests_runs_them_once() {
    let tests = "test(a) :- current_prolog_flag(argv, [A]), write(A).\n:- initialization((run_tests, halt)).";
    unit("", tests, &["--", "--all"]).exits(0).prints("--all\nok: 1 passed, 0 failed\n");
}

#[test]
fn each_file_of_tests_in_a_folder_is_a_program() {
    let tests = ":- begin_tests(u).\ntest(t, X == \"a\") :- name(X).\n:- end_tests(u).\n";
    let chars = ":- set_prolog_flag(double_quotes, chars).\nname(X) :- string_chars(X, \"a\").";
    let files =
        [("a/x.pl", chars), ("a/x_tests.plt", tests), ("b/y.pl", "name(\"a\")."), ("b/test_y.plt", tests)];
    Folder::with(&files).hornc(&["test"]).ran().exits(0).prints(
        "a/x_tests.plt: 1 passed, 0 failed\nb/test_y.plt: 1 passed, 0 failed\nok: 2 passed, 0 failed\n",
    );
}

#[test]
fn coverage_does_not_show_in_clauses() {
    let tests = ":- begin_tests(u).
        test(a, all(X-B == [1-true, 2-(a, b)])) :- clause(p(X), B).
        test(b, B == (a, b)) :- clause(p(2), _, Reference), clause(_, B, Reference).
        test(c, all(X == [1])) :- clause(p(X), true).
        :- end_tests(u).";
    let folder = Folder::with(&[("p.pl", "p(1).\np(2) :- a, b.\n"), ("p.plt", tests)]);
    assert!(folder.hornc(&["test", "--coverage"]).ok().contains("0 of 2 in p.pl"));
}

#[test]
fn coverage_lists_the_clauses_never_entered() {
    let folder = stack();
    folder.hornc(&["test", "-f", "pu", "-f", "pr", "--lcov", "out.info"]).ran().exits(0).prints(
        "Never entered:\n  stack.pl:3: clause 1 of pop/3\n  stack.pl:4: clause 2 of pop/3\n  \
         stack.pl:7: clause 1 of sign/2\nClauses entered:\n   57%  4 of 7 in stack.pl\nok: 2 passed, 0 failed\n",
    );
    let lcov = folder.read("out.info");
    assert!(lcov.contains("stack.pl\nFN:5,depth/2\n") && lcov.contains("FNDA:3,depth/2\n"), "{lcov}");
    assert!(
        lcov.ends_with("DA:2,1\nDA:3,0\nDA:4,0\nDA:5,1\nDA:6,2\nDA:7,0\nDA:8,1\nLF:7\nLH:4\nend_of_record\n")
    );
    folder.hornc(&["test", "-f", "pu", "--lcov", "out.info"]).ok();
    folder.hornc(&["test", "--lcov", "stack.pl"]).ran().exits(1).complains("is not an LCOV file");
    assert_eq!(folder.read("stack.pl"), STACK);
}
