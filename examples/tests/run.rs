//! Runs the Rust examples. The others are run by the `tests` crate, which has the command.

#[track_caller]
fn check(program: &str, expected: &[&str]) {
    let output = std::process::Command::new(program).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8_lossy(&output.stdout).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn inline() {
    let expected = ["tom is an ancestor of bob and ann", "ann is childless: true", "ann's parent is bob"];
    check(env!("CARGO_BIN_EXE_inline"), &expected);
}

#[test]
fn rules_file() {
    let expected = [
        "at 10:00 Marie O'Neill may open: laboratory, lobby",
        "at 10:00 Sam may open: laboratory, lobby, vault",
        "at 23:00 Marie O'Neill may open: lobby",
        "at 23:00 Sam may open: laboratory, lobby, vault",
    ];
    check(env!("CARGO_BIN_EXE_rules_file"), &expected);
}

#[test]
fn build_script() {
    check(env!("CARGO_BIN_EXE_build_script"), &["bath - birmingham - york is 370 km"]);
}

#[test]
fn thread_pool() {
    let expected = [
        "0: the query passed its inference limit",
        "27: 111 steps",
        "97: 118 steps",
        "871: 178 steps",
        "9223372036854775807: 862 steps",
    ];
    check(env!("CARGO_BIN_EXE_thread_pool"), &expected);
}
