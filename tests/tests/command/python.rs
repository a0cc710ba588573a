//! `build --python`, installed and used as a Python user does.
#![cfg(unix)]

use std::fs;

use crate::support::{Folder, Run, repository};

#[test]
#[ignore = "slow: `.ci/run` has it"]
fn packages_install_and_run_in_a_fresh_environment() {
    let (folder, sources) = (Folder::with(&[]), repository().join("tests/python"));
    for name in ["rules", "door"] {
        let source = sources.join(name).with_extension("pl");
        folder.hornc(&["build", "--python", "-o", &format!("out/{name}")]).arg(source).ok();
    }
    folder.command("python3", &["-m", "venv", "env"]).ok();
    let python = |arguments: &[&str]| {
        let mut python = folder.command(folder.path("env/bin/python"), arguments);
        python.env("PATH", "").env("PIP_DISABLE_PIP_VERSION_CHECK", "1");
        python
    };
    python(&["-m", "pip", "install", "--no-index", "--no-cache-dir", "./out/rules", "./out/door"]).ok();
    fs::remove_dir_all(folder.path("out")).unwrap();
    python(&["-B", "-Xdev"]).arg(sources.join("behaviour.py")).ran().exits(0).complains("\nOK");
    assert_eq!(python(&["-B", "-Xdev"]).arg(sources.join("typed_use.py")).ok(), "3 [1, 2] True\n");

    // Each wrong use there is marked, and `--strict` reports a mark that is not needed.
    if let Some(mypy) = std::env::var_os("MYPY") {
        let mut mypy = folder.command(mypy, &["--strict", "--python-executable=env/bin/python"]);
        mypy.arg(sources.join("typed_use.py")).ok();
    }
}

#[test]
fn a_package_needs_a_usable_name_and_a_folder_of_its_own() {
    let folder = Folder::with(&[("import.pl", ""), ("rules.pl", ""), ("work/setup.py", "mine")]);
    folder.hornc(&["build", "import.pl", "--python", "-o", "out"]).ran().exits(1).complains("--name");
    folder.hornc(&["build", "rules.pl", "--python", "-o", "work"]).ran().exits(1).complains("setup.py");
    folder.hornc(&["build", "rules.pl", "--python"]).ran().exits(2).complains("--output");
    folder.hornc(&["build", "rules.pl", "--python", "--lib", "-o", "out"]).ran().exits(2).complains("--lib");
}
