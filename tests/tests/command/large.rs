//! The budget of a large program, profiles, and builds after an edit.

use std::fs;

use crate::support::{Folder, Run};

/// `count` predicates of which `main` calls every seventh, and a loop.
fn program(count: usize, greeting: &str) -> String {
    let step = |n: usize| {
        format!(
            "step{n}(f([A|As], g(B)), [h(A, {n})|Bs], S) :- A > B, !, step{n}(f(As, g(B)), Bs, T), S is T + A * {n}.\n\
             step{n}(f([A|As], B), [A|Bs], S) :- step{n}(f(As, B), Bs, S).\n\
             step{n}(f([], _), [], 0).\n"
        )
    };
    let steps: String = (0..count).map(step).collect();
    format!(
        ":- initialization(main, main).\ngreet :- {greeting}.\n{steps}\
         spin(0) :- !.\nspin(N) :- M is N - 1, spin(M).\n\
         main :- greet, spin(5000), aggregate_all(sum(S), ( between(0, {}, I), N is I * 7, atom_concat(step, N, Name),\n\
         call(Name, f([1, 2, 3.0], g(1)), _, S) ), Sum), print(Sum).\n",
        (count - 1) / 7
    )
}

fn code(folder: &Folder, name: &str) -> String {
    let files = fs::read_dir(folder.path(name).join("src/program")).unwrap().map(|it| it.unwrap().path());
    files.filter_map(|path| fs::read_to_string(path).ok()).collect()
}

#[test]
fn code_stops_growing_with_the_program() {
    let folder = Folder::with(&[("large.pl", &program(400, "true")), ("larger.pl", &program(4000, "true"))]);
    folder.hornc(&["transpile", "large.pl", "-o", "large"]).ok();
    folder.hornc(&["transpile", "larger.pl", "-o", "larger"]).ok();
    assert!(code(&folder, "larger").len() < code(&folder, "large").len() * 11 / 10);
    assert!(code(&folder, "larger").contains("fn spin_1"));
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn a_huge_program_follows_its_edits() {
    let folder = Folder::with(&[]);
    for (greeting, printed) in
        [("write(hello)", "hello"), ("X is 1 << 70, write(new_atom-X)", "new_atom-1180591620717411303424")]
    {
        folder.write("p.pl", &program(400, greeting));
        assert_eq!(folder.hornc(&["run", "p.pl"]).ok(), format!("{printed}57855.0"));
    }
    folder.write("p.pl", &program(8, "write(small)"));
    assert_eq!(folder.hornc(&["run", "p.pl"]).ok(), "small35.0");
}

#[test]
fn a_profile_chooses_the_code_and_not_the_answers() {
    let folder = Folder::with(&[("p.pl", &program(30, "true"))]);
    assert_eq!(folder.hornc(&["run", "--record-profile", "p.profile", "p.pl"]).ok(), "350.0");
    assert!(folder.read("p.profile").lines().nth(1).unwrap().ends_with("\tuser\tspin\t1"));
    assert_eq!(folder.hornc(&["run", "--profile", "p.profile", "p.pl"]).ok(), "350.0");
    // Version 1, as it may be stored.
    folder.write("p.profile", "hornc profile 1\n90\tuser\tstep3\t3\n5\tgone\tlong ago\t0\n");
    folder.hornc(&["transpile", "--profile", "p.profile", "p.pl", "-o", "out"]).ok();
    assert!(code(&folder, "out").contains("fn step3_3") && !code(&folder, "out").contains("fn spin_1"));
}

#[test]
fn only_a_profile_is_read_or_written_over() {
    let folder = Folder::with(&[("p.pl", ":- initialization(write(ran)).")]);
    folder
        .hornc(&["run", "--record-profile", "p.pl", "p.pl"])
        .ran()
        .exits(1)
        .prints("")
        .complains("only a profile");
    folder
        .hornc(&["run", "--record-profile", "no/where", "p.pl"])
        .ran()
        .exits(1)
        .prints("")
        .complains("no/where");
    folder.hornc(&["build", "--profile", "p.pl", "p.pl"]).ran().exits(2).complains("does not start with");
    assert_eq!(folder.read("p.pl"), ":- initialization(write(ran)).");
}
