//! `build --lib`, used from C and from Python.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::Command;

use crate::support::{Folder, Run, repository};

fn with_routes() -> Folder {
    let folder = Folder::with(&[]);
    folder.hornc(&["build", "--lib", "-o", "out"]).arg(repository().join("examples/c/routes.pl")).ok();
    folder
}

fn cc(folder: &Folder, source: &str, libraries: &[&str]) {
    let mut cc =
        folder.command("cc", &["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", "-Iout", "-omain"]);
    cc.arg(repository().join(source)).args(libraries).args(["-lm", "-pthread"]).ok();
}

/// Runs `main`, under valgrind where that is installed, as it is in CI.
fn checked(folder: &Folder) -> String {
    let valgrind =
        ["-q", "--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite,indirect"];
    let mut command = match Command::new("valgrind").arg("--version").output() {
        Ok(_) => folder.command("valgrind", &[&valgrind[..], &["--fair-sched=yes", "./main"]].concat()),
        Err(_) => folder.command(folder.path("main"), &[]),
    };
    command.env("LD_LIBRARY_PATH", "out").ok()
}

fn expected(file: &str) -> String {
    fs::read_to_string(repository().join(file)).unwrap()
}

#[test]
fn the_c_example_runs_clean() {
    let folder = with_routes();
    cc(&folder, "examples/c/main.c", &["out/libroutes.a"]);
    assert_eq!(checked(&folder), expected("examples/c/main.out"));
}

#[test]
fn the_python_example_runs() {
    let folder = with_routes();
    let mut python = folder.command("python3", &[]);
    python.arg(repository().join("examples/python/routes.py")).arg("out/libroutes.so");
    assert_eq!(python.ok(), expected("examples/python/routes.out"));
}

#[test]
fn two_libraries_share_a_process_and_survive_misuse() {
    let folder = with_routes();
    folder.hornc(&["build", "--lib", "-o", "out"]).arg(repository().join("tests/c/edges.pl")).ok();
    for libraries in [&["out/libroutes.a", "out/libedges.a"][..], &["-Lout", "-lroutes", "-ledges"]] {
        cc(&folder, "tests/c/edges.c", libraries);
        assert_eq!(checked(&folder), "all held\n");
    }
}
