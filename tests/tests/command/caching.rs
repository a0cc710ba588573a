//! The cache: what it saves, when it is out of date, and how it stays bounded.

use std::fs;
use std::process::Command;

use crate::support::{Folder, Run, repository};

fn without_toolchain(mut command: Command) -> Command {
    command.env("RUSTC", "no-such-rustc");
    command
}

#[test]
fn a_second_run_compiles_nothing_until_a_source_changes() {
    let main = ":- include(part).\n:- initialization((word(W), write(W))).\nlonely(Once).\n";
    let folder = Folder::with(&[("p.pl", main), ("part.pl", "word(one).")]);
    let run = || folder.hornc(&["run", "p.pl"]);
    run().ran().prints("one").complains("Once");
    without_toolchain(run()).ran().exits(0).prints("one").complains("Once");
    folder.write("part.pl", "word(two).");
    without_toolchain(run()).ran().exits(1).complains("no-such-rustc");
    run().ran().prints("two");
}

#[test]
#[cfg(unix)]
fn a_rustc_that_lacks_the_layout_options_still_builds() {
    use std::os::unix::fs::PermissionsExt;
    let script = r#"#!/bin/sh
case "$*" in *llvm-args*) touch "$0.refused"; exec rustc "$@" -Cllvm-args=-no-such-option ;; esac
exec rustc "$@"
"#;
    let folder = Folder::with(&[("rustc", script), ("warm.pl", ":- initialization(true).")]);
    fs::set_permissions(folder.path("rustc"), fs::Permissions::from_mode(0o755)).unwrap();
    folder.hornc(&["run", "warm.pl"]).ok();
    let name = folder.path("").display().to_string();
    folder.write("p.pl", &format!(":- initialization(write({name:?}))."));
    folder.hornc(&["run", "p.pl"]).env("RUSTC", folder.path("rustc")).ran().exits(0).prints(&name);
    assert!(folder.path("rustc.refused").exists());
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn the_runtime_is_built_alike_whatever_cargo_is_set_to_do() {
    let settings =
        "[profile.release]\npanic = 'abort'\nlto = 'fat'\n[profile.release.package.'*']\nopt-level = 'z'\n";
    let folder = Folder::with(&[("p.pl", "%! p is det.\np.\n"), (".cargo/config.toml", settings)]);
    let mut build = folder.hornc(&["build", "--lib", "-o", "out", "p.pl"]);
    // This runtime is thrown away, so it need not be quick.
    build.env("HORNC_CACHE", folder.path("cache")).env("HORNC_RUSTFLAGS", "-Copt-level=0");
    build.env("RUSTC_BOOTSTRAP", "1").env("CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT", "true").ok();

    let workshop = fs::read_dir(folder.path("cache/cargo")).unwrap().next().unwrap().unwrap().path();
    let [used, ours] = [&workshop, repository()].map(|it| fs::read_to_string(it.join("Cargo.lock")).unwrap());
    let checksums: Vec<&str> = used.lines().filter(|line| line.starts_with("checksum")).collect();
    assert!(checksums.len() >= 5 && checksums.iter().all(|line| ours.contains(line)), "{used}");
    assert!(checksums.iter().all(|line| hornc_runtime::sources::LOCK.contains(line)), "{used}");
}

#[test]
fn many_may_run_one_new_program_at_once() {
    let folder = Folder::with(&[]);
    let name = folder.path("").display().to_string();
    folder.write("p.pl", &format!(":- initialization(write({name:?}))."));
    std::thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| folder.hornc(&["run", "p.pl"]).ran().exits(0).prints(&name));
        }
    });
}

#[test]
#[cfg(unix)]
fn old_entries_go_when_the_cache_is_full_and_other_files_stay() {
    let program = |word: &str| format!(":- initialization(write({word})).");
    let folder = Folder::with(&[("p.pl", &program("one")), ("cache/programs/notes.txt", "mine")]);
    let mut shared = folder.hornc(&["run", "p.pl"]);
    shared.ok();
    // Borrowing the compiled runtime saves building another.
    let root = shared.get_envs().find(|(name, _)| *name == "HORNC_CACHE").unwrap().1.unwrap();
    fs::create_dir(folder.path("cache/runtimes")).unwrap();
    for runtime in fs::read_dir(std::path::Path::new(root).join("runtimes")).unwrap().flatten() {
        let link = folder.path("cache/runtimes").join(runtime.file_name());
        std::os::unix::fs::symlink(runtime.path(), link).unwrap();
    }
    for word in ["two", "three"] {
        folder.write("p.pl", &program(word));
        let mut run = folder.hornc(&["run", "p.pl"]);
        run.env("HORNC_CACHE", folder.path("cache")).env("HORNC_CACHE_LIMIT", "1K").ran().prints(word);
        assert_eq!(fs::read_dir(folder.path("cache/programs")).unwrap().count(), 2);
    }
    assert_eq!(folder.read("cache/programs/notes.txt"), "mine");

    // Each evicts the others' programs whenever it can.
    std::thread::scope(|scope| {
        for word in ["a", "b", "c"] {
            let file = format!("{word}.pl");
            folder.write(&file, &program(word));
            let mut run = folder.hornc(&["run", &file]);
            run.env("HORNC_CACHE", folder.path("cache")).env("HORNC_CACHE_LIMIT", "1K");
            scope.spawn(move || run.ran().exits(0).prints(word));
        }
    });
}

#[test]
fn what_an_expansion_or_a_condition_looks_at_counts_as_a_source() {
    let program = "
term_expansion(data, word(W)) :- open('word.txt', read, In), read(In, W), close(In).
data.
:- if(getenv('LOUD', _)).
:- initialization((word(W), format('~w!', W))).
:- else.
:- initialization((word(W), write(W))).
:- endif.
";
    let folder = Folder::with(&[("p.pl", program), ("word.txt", "one.")]);
    folder.hornc(&["run", "p.pl"]).ran().prints("one");
    folder.hornc(&["run", "p.pl"]).env("LOUD", "1").ran().prints("one!");
    folder.write("p.pl", &program.replace("getenv('LOUD', _)", "fail"));
    folder.hornc(&["run", "p.pl"]).ran().prints("one");
    folder.write("word.txt", "two.");
    folder.hornc(&["run", "p.pl"]).ran().prints("two");
}
