//! `build` and `transpile`.

use std::fs;

use crate::support::{Folder, Run, repository};

const HELLO: &str = ":- initialization(write(hello)).";

#[test]
fn an_executable_needs_nothing_beside_it() {
    let folder = Folder::with(&[("hello.pl", HELLO)]);
    folder.hornc(&["build", "hello.pl", "-o", "bin/hello"]).ok();
    folder.hornc(&["build", "hello.pl", "-o", "bin/hello", "-g", "write(!)"]).ok();
    fs::remove_file(folder.path("hello.pl")).unwrap();
    assert_eq!(folder.command(folder.path("bin/hello"), &[]).env_clear().ok(), "hello!");
    assert!(fs::metadata(folder.path("bin/hello")).unwrap().len() < 4_500_000);
}

#[test]
fn nobody_elses_files_are_overwritten() {
    let folder = Folder::with(&[("hello.pl", HELLO), ("work/thesis.tex", "years"), ("work/hello.h", "mine")]);
    folder.hornc(&["build", "hello.pl", "-o", "hello.pl"]).ran().exits(1).complains("not an executable");
    folder.hornc(&["build", "hello.pl", "-o", "work"]).ran().exits(1).complains("is a folder");
    folder.hornc(&["build", "hello.pl", "--lib", "-o", "work"]).ran().exits(1).complains("hello.h");
    folder.hornc(&["transpile", "hello.pl", "-o", "work"]).ran().exits(1).complains("hornc did not write");
    assert_eq!(fs::read_dir(folder.path("work")).unwrap().count(), 2);
    assert_eq!([folder.read("hello.pl"), folder.read("work/hello.h")], [HELLO, "mine"]);
}

#[test]
fn transpiling_again_replaces_only_what_hornc_wrote() {
    let folder = Folder::with(&[("hello.pl", HELLO)]);
    folder.hornc(&["transpile", "hello.pl", "-o", "out", "--lib"]).ok();
    folder.write("out/notes.txt", "mine");
    folder.hornc(&["transpile", "hello.pl", "-o", "out"]).ok();
    assert!(!folder.path("out/src/lib.rs").exists());
    folder.write("out/src/main.rs", "edited");
    folder.hornc(&["transpile", "hello.pl", "-o", "out"]).ran().exits(1).complains("main.rs` has changes");
    assert_eq!([folder.read("out/notes.txt"), folder.read("out/src/main.rs")], ["mine", "edited"]);
}

#[test]
fn any_file_name_gives_a_crate_name() {
    for (file, name) in
        [("8 \"queens\"\n.pl", "prolog_8_queens"), ("test.pl", "prolog_test"), ("é.pl", "prolog")]
    {
        let folder = Folder::with(&[(file, HELLO)]);
        folder.hornc(&["transpile", file, "-o", "out"]).ok();
        assert!(folder.read("out/Cargo.toml").contains(&format!("\nname = \"{name}\"\n")));
        folder
            .hornc(&["transpile", file, "-o", "other", "--name", "a\"b"])
            .ran()
            .exits(1)
            .complains("cannot name");
    }
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn a_moved_crate_recurses_deeply_in_a_debug_build() {
    let program = repository().join("tests/programs/core/deep.pl");
    let folder = Folder::with(&[("elsewhere/Cargo.toml", "[workspace]\n")]);
    folder.hornc(&["transpile", "-o", "out"]).arg(&program).ok();
    fs::rename(folder.path("out"), folder.path("elsewhere/deep")).unwrap();
    let ran = folder.cargo("elsewhere/deep", &["run", "--quiet"]).ran().exits(0);
    assert_eq!(ran.prints(&fs::read_to_string(program.with_extension("out")).unwrap()).err, "");
}

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn a_library_crate_has_typed_methods() {
    let main = r#"fn main() -> routes::Result<()> {
        let mut routes = routes::Routes::with_options(routes::Options::new().sandbox(true))?;
        print!("{:?}", routes.shortest("bath", "leicester")?);
        Ok(())
    }"#;
    let manifest = "[package]\nname = 'user'\nedition = '2021'\n[dependencies]\nroutes.path = 'routes'\n";
    let folder = Folder::with(&[("Cargo.toml", manifest), ("src/main.rs", main)]);
    folder.hornc(&["transpile", "--lib", "-o", "routes"]).arg(repository().join("examples/c/routes.pl")).ok();
    let ran = folder.cargo("", &["run", "--quiet"]).ran().exits(0);
    assert_eq!(ran.prints(r#"Some((["bath", "oxford", "leicester"], 230))"#).err, "");
}

#[test]
fn rustfmt_leaves_a_crate_alone() {
    let folder = Folder::with(&[]);
    if folder.cargo("", &["fmt", "--version"]).ran().status != Some(0) {
        return eprintln!("skipped: rustfmt is not installed");
    }
    for form in [&[][..], &["--lib"]] {
        folder.hornc(&["transpile", "-o", "out"]).args(form).arg(repository().join("tests/c/define.pl")).ok();
        folder.cargo("out", &["fmt", "--all", "--check"]).ok();
    }
}
