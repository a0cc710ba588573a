//! Finding packs and libraries, several source files, and what is said of what is missing.

use crate::support::{Folder, Run};

const GREETING: &str = ":- module(greeting, [word/1]).\nword(one).\n";
const CLIENT: &str = ":- use_module(library(greeting)).\n:- initialization((word(W), write(W))).\n";

fn with_pack(place: &str) -> Folder {
    let folder = Folder::with(&[("p.pl", CLIENT)]);
    folder.write(&format!("{place}/hello/pack.pl"), "name(hello).");
    folder.write(&format!("{place}/hello/prolog/greeting.pl"), GREETING);
    folder
}

#[test]
fn a_search_path_names_a_folder_of_modules_or_of_packs() {
    let folder = with_pack("packs");
    folder.hornc(&["check", "p.pl"]).ran().exits(1).complains("-p library=DIR");
    folder.hornc(&["check", "-p", "library", "p.pl"]).ran().exits(2).complains("ALIAS=DIR");
    for path in ["library=packs/hello/prolog", "pack=packs"] {
        for mut run in folder.both_ways(&["-p", path, "p.pl"]) {
            run.ran().exits(0).prints("one");
        }
    }
    let query = "use_module(library(greeting)), word(W).\n";
    assert!(folder.hornc(&["repl", "-p", "pack=packs"]).fed(query).exits(0).out.contains("W = one"));
}

#[test]
fn packs_are_attached_beside_the_source() {
    let folder = with_pack("app/packs");
    folder.write("app/p.pl", &format!(":- attach_packs(packs).\n{CLIENT}"));
    for mut run in folder.both_ways(&["app/p.pl"]) {
        run.ran().exits(0).prints("one");
    }
}

#[test]
fn the_cache_notices_a_change_to_the_installed_packs() {
    let folder = with_pack("data/swi-prolog/pack");
    let run = |rustc: Option<&str>| {
        let mut command = folder.hornc(&["run", "p.pl"]);
        command.env("XDG_DATA_HOME", folder.path("data")).envs(rustc.map(|it| ("RUSTC", it))).ran()
    };
    run(None).exits(0).prints("one");
    run(Some("no-such-rustc")).exits(0).prints("one");
    folder.write("data/swi-prolog/pack/hello/prolog/greeting.pl", &GREETING.replace("one", "two"));
    run(None).prints("two");
    folder.write("data/swi-prolog/pack/earlier/pack.pl", "name(earlier).");
    folder.write("data/swi-prolog/pack/earlier/prolog/greeting.pl", GREETING);
    run(None).prints("one");
}

#[test]
fn several_files_are_one_program() {
    let show = "current_prolog_flag(argv, Words), write(Words)";
    let folder = Folder::with(&[
        ("a.pl", ":- initialization(b).\n"),
        ("b.pl", "b :- write(b).\n"),
        ("reader.pl", &format!(":- initialization(({show})).\n")),
    ]);
    for mut run in folder.both_ways(&["a.pl", "b.pl"]) {
        run.ran().exits(0).prints("b");
    }
    assert_eq!(folder.hornc(&["check", "a.pl", "b.pl"]).ran().exits(0).err, "");
    folder.hornc(&["check", "a.pl", "c.pl"]).ran().exits(1).complains("c.pl");
    let interpret = |words: &[&str]| folder.hornc(&[&["run", "--interpret"], words].concat()).ok();
    assert_eq!(interpret(&["reader.pl", "b.pl"]), "[b.pl]");
    assert_eq!(interpret(&["--", "reader.pl", "b.pl"]), "[b.pl]");
    assert_eq!(interpret(&["reader.pl", "b.pl", "-g", "b", "--", "a.pl"]), "[a.pl]b");
}

#[test]
fn a_file_can_be_loaded_as_a_script() {
    let folder =
        Folder::with(&[("p.pl", ":- prolog_load_context(script, Is), write(Is).\n:- initialization(true).")]);
    assert_eq!(folder.hornc(&["run", "--interpret", "p.pl"]).ok(), "false");
    for mut run in folder.both_ways(&["--script", "p.pl"]) {
        run.ran().exits(0).prints("true");
    }
}

#[test]
fn the_goal_of_the_command_line_is_no_file_that_ends() {
    let folder = Folder::with(&[("p.pl", "term_expansion(end_of_file, _) :- write(end), fail.\n")]);
    for mut run in folder.both_ways(&["p.pl", "-g", "write(goal)"]) {
        run.ran().exits(0).prints("endgoal");
    }
}

#[test]
fn files_of_tests_are_loaded_beside_their_sources() {
    let folder = Folder::with(&[
        ("p.pl", ":- module(p, []).\nhidden(1).\n:- initialization((load_test_files([]), run_tests)).\n"),
        ("p.plt", ":- begin_tests(p).\ntest(hidden) :- hidden(X), write(X).\n:- end_tests(p).\n"),
    ]);
    for mut run in folder.both_ways(&["p.pl"]) {
        run.ran().exits(0).prints("1");
    }
}

#[test]
fn only_what_can_never_exist_is_called_unknown() {
    let program = "keep(Fact) :- assertz(Fact).\n\
        fill :- keep(seen(1)), Fact =.. [built, 1], keep(Fact), keep(job(thread_join(a))).\n\
        use :- seen(_), built(_), mistyped(_), thread_join(a), use_module(library(http/http_open)).\n";
    let said = Folder::with(&[("p.pl", program)]).hornc(&["check", "p.pl"]).ran().exits(0);
    assert_eq!(said.err.matches("warning:").count(), 3, "{}", said.err);
    said.complains("`mistyped/1`").complains("no threads").complains("no HTTP");
    let rules = Folder::with(&[("p.pl", ":- use_module(library(chr)).\n")]);
    rules.hornc(&["check", "p.pl"]).ran().exits(1).complains("p.pl:1:1").complains("no CHR");
}
