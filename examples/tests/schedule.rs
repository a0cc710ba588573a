//! Runs the example of constraints, which uses each of their spellings for `prolog!`.

#[test]
fn schedule() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_schedule")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let expected = [
        "3 cooks: start at [0, 0, 3, 6, 9], done at 10",
        "2 cooks: start at [2, 0, 5, 3, 9], done at 10",
        "1 cook: no dinner",
    ];
    assert_eq!(String::from_utf8_lossy(&output.stdout).lines().collect::<Vec<_>>(), expected);
}
