//! Other targets, and JavaScript. Most of these need tools that `.ci/targets` installs, and it runs them:
//! Rust's library for wasm32-unknown-unknown, Node, npm, Chromium, and `tsc` on the path.
#![cfg(unix)]

#[path = "../command/support.rs"]
#[allow(dead_code)]
mod support;

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use support::{Folder, Run, kept, repository};

const WEB: &str = "wasm32-unknown-unknown";

/// `CROSS_TOOLS` may name a folder with another cargo and rustc, which have the target.
fn tool(name: &str) -> std::path::PathBuf {
    Path::new(&env::var_os("CROSS_TOOLS").unwrap_or_default()).join(name)
}

fn hornc(folder: &Folder, arguments: &[&str]) -> Command {
    let mut hornc = folder.hornc(arguments);
    hornc.env("CARGO", tool("cargo")).env("RUSTC", tool("rustc"));
    hornc
}

fn copy(from: &str, folder: &Folder, to: &str) {
    for entry in fs::read_dir(repository().join(from)).unwrap().flatten().filter(|it| it.path().is_file()) {
        folder.write(
            &format!("{to}/{}", entry.file_name().display()),
            &fs::read_to_string(entry.path()).unwrap(),
        );
    }
}

/// The programs are those of the Python package's tests.
fn with_packages() -> Folder {
    let folder = Folder::with(&[("package.json", r#"{ "type": "module" }"#)]);
    copy("tests/javascript", &folder, ".");
    for name in ["rules", "door"] {
        let source = repository().join("tests/python").join(name).with_extension("pl");
        hornc(&folder, &["build", "--js", "-o", &format!("out/{name}")]).arg(source).ok();
    }
    folder
}

#[test]
fn a_target_that_cannot_be_built_is_explained() {
    let folder = Folder::with(&[("a.pl", "a.")]);
    let build = |arguments: &[&str]| folder.hornc(&[&["build", "a.pl"], arguments].concat()).ran();
    // rustup has no library for this one, so nobody has installed it.
    let absent = "m68k-unknown-linux-gnu";
    build(&["--target", absent]).exits(1).complains(&format!("rustup target add {absent}"));
    build(&["--target", "no-such-target"]).exits(1).complains("target-list");
    build(&["--target", "../a-b"]).exits(2).complains("expected a triple");
    build(&["--target", WEB, "--lib"]).exits(1).complains("--js");
    build(&["--target", WEB, "-o", "a.wasm"]).exits(1).complains("`.js`");
    build(&["--js"]).exits(2).complains("--output");
    build(&["--js", "-o", "."]).exits(1).complains("a.pl");
}

#[test]
#[ignore = "needs the wasm32 target and Node"]
fn packages_run_in_node() {
    with_packages().command("node", &["--expose-gc", "in_node.js"]).ran().prints("17 passed\n").exits(0);
}

#[test]
#[ignore = "needs the wasm32 target, Node and Chromium"]
fn packages_and_the_example_run_in_chromium() {
    let folder = with_packages();
    copy("examples/web", &folder, "example");
    hornc(&folder, &["build", "example/sudoku.pl", "--js", "-o", "example/out"]).ok();
    folder.command("node", &["in_chromium.js"]).ran().prints("15 passed\n").exits(0);
}

#[test]
#[ignore = "needs the wasm32 target, npm and tsc"]
fn packages_install_and_are_typed_and_small() {
    let folder = with_packages();
    folder.command("gzip", &["--keep", "out/rules/rules.wasm"]).ok();
    let size = fs::metadata(folder.path("out/rules/rules.wasm.gz")).unwrap().len();
    assert!(size < 700_000, "{size} bytes");

    let install = ["install", "--offline", "--install-links", "--no-audit", "./out/rules", "./out/door"];
    folder.command("npm", &install).ok();
    fs::remove_dir_all(folder.path("out")).unwrap();
    folder.command("tsc", &["--strict", "--target", "es2022", "--module", "nodenext", "typed_use.ts"]).ok();
    assert_eq!(folder.command("node", &["typed_use.js"]).ok(), "[3,[3,false],1,2,true,42]\n");
}

#[test]
#[ignore = "needs the wasm32 target and Node"]
fn programs_give_their_usual_output() {
    let folder = Folder::with(&[]);
    for name in ["core/sizes", "core/keys", "iso/indexes", "library/rationals", "library/constraints"] {
        let program = repository().join("tests/programs").join(name).with_extension("pl");
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        hornc(&folder, &["run", "--target", WEB]).arg(program).ran().prints(&expected).exits(0);
    }
}

#[test]
#[ignore = "needs the wasm32 target and Node"]
fn a_script_has_arguments_streams_and_a_status() {
    let program = ":- initialization(main, main).
        main(Words) :- read(T), print(Words-T), nl, ( T == oops -> throw(T) ; halt(7) ).";
    let folder = Folder::with(&[("echo.pl", program)]);
    for _ in 0..2 {
        hornc(&folder, &["build", "echo.pl", "--target", WEB, "--memory-limit", "8G"]).ok();
    }
    fs::copy(folder.path("echo.js"), folder.path("echo.mjs")).unwrap();
    folder.command(folder.path("echo.js"), &["a", "", "é"]).fed("hi.").prints("[a,'',é]-hi\n").exits(7);
    folder.command("node", &["echo.mjs"]).fed("oops.").exits(2).complains("oops");
}

#[test]
#[ignore = "needs the wasm32 target and Node"]
fn crates_need_no_imports() {
    let dependency =
        |name: &str, path: &str| format!("{name} = {{ path = {:?} }}\n", repository().join(path));
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n\n[lib]\ncrate-type = [\"cdylib\"]\npath = \"macro_user.rs\"\n\n\
         [dependencies]\n{}{}",
        dependency("hornc-macro", "prolog-macro"),
        dependency("hornc-runtime", "runtime")
    );
    let folder = Folder::with(&[
        ("user/Cargo.toml", &manifest),
        ("sum.pl", ":- initialization((X is 2 ** 70 mod 5, halt(X)))."),
    ]);
    copy("tests/javascript", &folder, "user");
    fs::copy(repository().join("Cargo.lock"), folder.path("user/Cargo.lock")).unwrap();
    hornc(&folder, &["transpile", "sum.pl", "-o", "sum"]).ok();
    for (name, calls, expected) in
        [("user", "it.total(100000), it.keeps_time()", "5000050000 1\n"), ("sum", "it.main(0, 0)", "4\n")]
    {
        let mut cargo = folder.command(tool("cargo"), &["build", "--target", WEB]);
        cargo
            .env("RUSTC", tool("rustc"))
            .env("CARGO_TARGET_DIR", kept("cross"))
            .env("CARGO_PROFILE_DEV_DEBUG", "0");
        cargo.current_dir(folder.path(name)).env("CARGO_INCREMENTAL", "0").ok();
        let script = format!(
            "const module = new WebAssembly.Module(fs.readFileSync(process.argv[1]));
             const it = new WebAssembly.Instance(module).exports;
             console.log([{calls}].join(' '))"
        );
        let module = kept("cross").join(format!("{WEB}/debug/{name}.wasm"));
        assert_eq!(folder.command("node", &["-e", &script]).arg(module).ok(), expected);
    }
}
