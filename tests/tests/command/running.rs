//! `run`, `check` and `explain`: goals, statuses, arguments and messages.

use std::process::Stdio;

use crate::support::{Folder, Run};

/// Does what its first argument says.
const OBEDIENT: &str = "
:- initialization(main, main).
main :- current_prolog_flag(argv, [Text|Rest]), print(Rest), nl, term_to_atom(Goal, Text), Goal.
grow(L) :- grow([x|L]), L = [].
";

#[test]
fn the_status_tells_how_the_main_goal_ended() {
    let folder = Folder::with(&[("p.pl", OBEDIENT)]);
    for (goal, status, complaint) in [
        ("true", 0, ""),
        ("fail", 1, "failed"),
        ("atom_length(_, _)", 2, "atom_length/2"),
        ("halt(7)", 7, ""),
    ] {
        for mut command in folder.both_ways(&["p.pl", "--", goal, "-x", "é b"]) {
            command.ran().exits(status).prints("['-x','é b']\n").complains(complaint);
        }
    }
}

#[test]
fn directives_then_initialization_goals_then_the_given_goal() {
    let folder = Folder::with(&[("p.pl", ":- initialization(write(b)).\n:- write(a).\nc :- write(c).\n")]);
    for mut command in folder.both_ways(&["p.pl", "-g", "c, nl"]) {
        command.fed("write(toplevel).").exits(0).prints("abc\n");
    }
    for mut command in folder.both_ways(&["p.pl", "-g", "c("]) {
        assert!(!command.ran().exits(1).complains("error").out.contains('b'));
    }
}

#[test]
fn the_memory_limit_raises_a_resource_error() {
    let folder = Folder::with(&[("p.pl", OBEDIENT)]);
    let goal = "catch((length(L, 5000000), L = [_|_]), error(resource_error(_), _), write(refused))";
    for mut command in folder.both_ways(&["p.pl", "--memory-limit", "20M", "--", goal]) {
        command.ran().exits(0).prints("[]\nrefused");
    }
    for mut command in folder.both_ways(&["p.pl", "--memory-limit", "20M", "--", "grow([])"]) {
        command.ran().exits(2).complains("memory");
    }
    folder.hornc(&["run", "p.pl", "--memory-limit", "lots"]).ran().exits(2).complains("such as");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[("p.pl", OBEDIENT)]);
    folder.hornc(&["run", "p.pl", "--", "true"]).ok();
    for mut command in folder.both_ways(&["p.pl", "--", "repeat, write(y), nl, fail"]) {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        assert_eq!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr), "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[("p.pl", OBEDIENT)]);
    for goal in ["true", "halt"] {
        for mut command in folder.both_ways(&["p.pl", "--", goal]) {
            let output = command.stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
            assert_eq!(output.status.code(), Some(2));
            assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
        }
    }
}

#[test]
fn every_syntax_error_is_shown_in_its_line_and_nothing_runs() {
    let folder =
        Folder::with(&[("p.pl", ":- initialization(write(ran)).\nä(b c).\n:- write(ran).\nd :- e(.\n")]);
    for mut command in folder.both_ways(&["p.pl"]).into_iter().chain([folder.hornc(&["check", "p.pl"])]) {
        let ran =
            command.ran().exits(1).prints("").complains("--> p.pl:2:5\n").complains("2 | ä(b c).\n  |     ^");
        ran.complains("--> p.pl:4:").complains("`p.pl` has 2 errors");
    }
}

#[test]
fn warnings_name_the_place_and_a_remedy() {
    let folder = Folder::with(&[("p.pl", "parent(a, b).\nolder(X, Y) :- parnet(X, Y).\nparent(c, Who).\n")]);
    let ran = folder.hornc(&["check", "p.pl"]).ran().exits(0);
    ran.complains("parnet/2").complains("did you mean `parent/2`").complains("p.pl:2:16").complains("Who");
}

#[test]
fn a_missing_file_is_named() {
    let folder = Folder::with(&[("p.pl", "")]);
    folder.hornc(&["run", "q.pl"]).ran().exits(1).complains("cannot read `q.pl`");
    folder.hornc(&["check", "p"]).ran().exits(1).complains("did you mean `p.pl`?");
    folder.hornc(&["repl", "."]).ran().exits(1).complains("is a folder");
}

#[test]
fn only_compiling_needs_a_toolchain() {
    let folder = Folder::with(&[("p.pl", ":- initialization(write(hi)).")]);
    let [compiled, interpreted] = folder
        .both_ways(&["p.pl"])
        .map(|mut command| command.env("PATH", "").env_remove("RUSTC").env_remove("CARGO").ran());
    compiled.exits(1).complains("cargo").complains("--interpret");
    interpreted.exits(0).prints("hi");
}

#[test]
fn explain_shows_a_predicate_as_rust() {
    let folder = Folder::with(&[("p.pl", "last([X], X).\nlast([_|T], X) :- last(T, X).\nother(1).\n")]);
    let text = folder.hornc(&["explain", "p.pl", "last/2"]).ok();
    assert!(text.contains("fn last_2") && !text.contains("fn other"), "{text}");
    folder.hornc(&["explain", "p.pl", "--stage", "nonsense"]).ran().exits(2).complains("possible values");
}

#[test]
fn an_uncaught_error_names_the_predicate_that_it_came_from() {
    let program = "
:- initialization(main, main).
main :- current_prolog_flag(argv, [Name]), call(Name, [a]), nl.
sum([X|_]) :- Y is X + 1, write(Y).
measure(L) :- atom_length(f(L), N), write(N).
lost(L) :- nowhere(L), nl.
refuse(L) :- setup_call_cleanup(true, reject(L), true).
reject([_|T]) :- reject(T), nl.
reject([]) :- throw(rejected).
";
    let folder = Folder::with(&[("p.pl", program)]);
    for (name, words, culprit) in [
        ("sum", "`a/0' is not a function", "sum/1"),
        ("measure", "atom_length/2: Type error", "measure/1"),
        ("lost", "Unknown procedure: nowhere/1", "lost/1"),
        ("refuse", "Unhandled exception: rejected", "reject/1"),
    ] {
        for mut command in folder.both_ways(&["p.pl", name]) {
            command.ran().exits(2).complains(words).complains(&format!("while running {culprit}\n"));
        }
    }
}

#[test]
fn a_file_loaded_at_run_time_may_define_a_library_predicate() {
    let program =
        ":- initialization(main).\nmain :- consult(facts), last(X, Y), !, member(Z, [X-Y]), print(Z).\n";
    let folder = Folder::with(&[("p.pl", program), ("facts.pl", "last(bob, smith).\n")]);
    for mut command in folder.both_ways(&["p.pl"]) {
        command.ran().exits(0).prints("bob-smith");
    }
}

#[test]
fn halting_runs_the_goals_of_at_halt_and_keeps_the_status() {
    let program =
        ":- at_halt(write(a)).\n:- at_halt(throw(b)).\n:- initialization((at_halt(write(c)), halt(3))).\n";
    let folder = Folder::with(&[("p.pl", program)]);
    for mut command in folder.both_ways(&["p.pl"]) {
        command.ran().exits(3).prints("ca").complains("Unhandled exception: b");
    }
}

#[test]
fn the_strict_dialect_has_no_single_sided_rules() {
    let program = ":- op(1200, xfx, =>).\nrain => wet.\n:- initialization(((rain => X), write(X))).\n";
    let folder = Folder::with(&[("p.pl", program)]);
    for mut command in folder.both_ways(&["--iso", "p.pl"]) {
        command.ran().exits(0).prints("wet");
    }
}

#[test]
fn empty_parentheses_are_dropped_from_heads_and_goals_only() {
    let text = ":- initialization(main).\nready().\nmain() :- once(ready()), print(point()).\n";
    let folder = Folder::with(&[("p.pl", text)]);
    for mut command in folder.both_ways(&["p.pl"]) {
        command.ran().exits(0).prints("point()");
    }
}

#[test]
fn make_loads_the_files_that_have_changed() {
    let program = ":- consult(facts).
main :- sleep(0.05), tell('facts.pl'), write('age(2).'), told, make, forall(age(X), write(X)).";
    let folder = Folder::with(&[("p.pl", program), ("facts.pl", "age(1).")]);
    folder.hornc(&["run", "--interpret", "p.pl", "-g", "main"]).ran().exits(0).prints("2");
}

#[test]
fn a_directive_knows_its_folder_and_may_declare_among_other_goals() {
    let program = ":- dynamic(seen/1), write(start), set_prolog_flag(double_quotes, codes).
seen(\"a\").
:- prolog_load_context(directory, Path), file_base_name(Path, Name), assertz(seen(Name)).
:- nl, consult(beside).
:- initialization(( findall(X, seen(X), All), print(All) )).
";
    let folder = Folder::with(&[("inner/p.pl", program), ("inner/beside.pl", ":- assertz(seen(b)).")]);
    for mut command in folder.both_ways(&["inner/p.pl"]) {
        command.ran().exits(0).prints("start\n[[97],inner,b]");
    }
}

#[test]
fn many_warnings_of_one_kind_are_cut_short() {
    let clauses: String = (0..50).map(|n| format!("p{n}(Lonely{n}).\n")).collect();
    let folder = Folder::with(&[("p.pl", &(clauses + "a.\nb.\na.\n:- initialization(a).\n"))]);
    for mut run in folder.both_ways(&["p.pl"]) {
        let ran = run.ran().exits(0).complains("30 more like this not shown").complains("not together");
        assert_eq!(ran.err.matches("warning: singleton").count(), 20);
    }
    assert_eq!(folder.hornc(&["check", "p.pl"]).ran().err.matches("warning: singleton").count(), 50);
}
