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

/// The dynamic linker runs between a lazily bound call and its target, and may change some registers.
#[test]
fn the_static_library_works_inside_a_lazily_bound_shared_object() {
    let program = "%! same(+A:list(integer), +B:list(integer)) is semidet.\nsame(X, X).\n";
    let folder = Folder::with(&[
        ("lazy.pl", program),
        ("main.c", "int plugin(void);\nint main(void) { return plugin(); }\n"),
    ]);
    folder.hornc(&["build", "--lib", "-o", "out", "lazy.pl"]).ok();
    let mut link = folder.command("cc", &["-shared", "-fPIC", "-Iout", "-Wl,-z,lazy", "-oout/libplugin.so"]);
    link.arg(repository().join("tests/c/plugin.c")).args(["out/liblazy.a", "-lm", "-pthread"]).ok();
    folder.command("cc", &["main.c", "-Lout", "-lplugin", "-Wl,-z,lazy", "-omain"]).ok();
    let mut main = folder.command(folder.path("main"), &[]);
    main.env("LD_LIBRARY_PATH", "out").env_remove("LD_BIND_NOW").ran().exits(0).prints("1 0\n");

    // Debuggers and profilers walk through the assembly stubs by their unwind information.
    let frames = folder.command("readelf", &["--debug-dump=frames", "out/libplugin.so"]).ok();
    let symbols = folder.command("nm", &["--defined-only", "out/libplugin.so"]).ok();
    let stubs: Vec<&str> =
        symbols.lines().filter(|line| line.contains("4slow") && line.contains("4stub")).collect();
    assert!(!stubs.is_empty() || !cfg!(target_arch = "x86_64"));
    for stub in stubs {
        assert!(frames.contains(&format!("pc={}..", &stub[..16])), "{stub} has no unwind information");
    }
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

#[test]
fn c_functions_are_predicates() {
    let folder = Folder::with(&[]);
    folder.hornc(&["build", "--lib", "-o", "out"]).arg(repository().join("tests/c/define.pl")).ok();
    cc(&folder, "tests/c/define.c", &["out/libdefine.a"]);
    assert_eq!(checked(&folder), expected("tests/c/define.out"));
}
