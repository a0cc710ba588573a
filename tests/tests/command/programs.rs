//! Whole programs, each against the `.out` file beside it.

use std::fs;

use crate::support::{Folder, Run, repository};

fn check(folder: &str, options: &[&str], variables: &[(&str, &str)], skip: &[&str]) {
    let mut count = 0;
    for entry in fs::read_dir(repository().join(folder)).unwrap() {
        let expected = entry.unwrap().path();
        if expected.extension().is_some_and(|extension| extension == "out")
            && !skip.iter().any(|name| expected.file_stem().unwrap() == *name)
        {
            let program = expected.with_extension("pl");
            let scratch = Folder::with(&[]);
            let mut command = scratch.hornc(&["run"]);
            // These load files by relative names as they run.
            if program.with_file_name("parts").is_dir() {
                command.current_dir(repository().join(folder));
            }
            let ran = command.args(options).arg(&program).envs(variables.iter().copied()).ran();
            println!("checking {}", program.display());
            ran.prints(&fs::read_to_string(expected).unwrap()).exits(0);
            count += 1;
        }
    }
    assert!(count > 0, "no programs in {folder}");
}

/// Programs that are too long for an unoptimised interpreter, or for a collection at every step.
const LONG: &[&str] = &["deep", "database", "functions", "indexes", "loading", "tabled"];
const VERIFY: &[(&str, &str)] = &[("HORNC_GC_STRESS", "1")];
const SMALL_FOLDERS: [&str; 4] =
    ["tests/programs/core", "tests/programs/iso", "tests/programs/library", "examples/prolog"];

#[test]
fn small_programs_compiled() {
    SMALL_FOLDERS.iter().for_each(|folder| check(folder, &[], &[], &[]));
}

#[test]
fn small_programs_interpreted() {
    SMALL_FOLDERS.iter().for_each(|folder| check(folder, &["--interpret"], &[], &[]));
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn small_programs_while_collecting_and_verifying_at_every_safe_point() {
    for folder in SMALL_FOLDERS {
        check(folder, &[], VERIFY, LONG);
        check(folder, &["--interpret"], VERIFY, &[LONG, &["optimised"]].concat());
    }
}

#[test]
fn debug_mode_gives_the_same_answers() {
    for folder in [&SMALL_FOLDERS[..], &["tests/programs/answers", "tests/programs/tabling"]].concat() {
        check(folder, &["--debug"], &[], &[LONG, &["continuations"]].concat());
    }
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn programs_that_once_got_wrong_answers() {
    check("tests/programs/answers", &[], &[], &[]);
    check("tests/programs/answers", &["--interpret"], &[], &[]);
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn tables_and_continuations() {
    for options in [&[][..], &["--interpret"]] {
        check("tests/programs/tabling", options, &[], &[]);
        check("tests/programs/tabling", options, VERIFY, &["continuations", "suspending"]);
    }
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn programs_at_the_limits_compiled() {
    check("tests/programs/limits", &[], &[], &[]);
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn long_programs_compiled() {
    check("tests/programs/speed", &[], &[], &[]);
}
