//! What the command gives to editors and shells.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

#[test]
fn diagnostics_can_be_json() {
    let text = "parent(a, b).\np :- é = 1, parnet(a, _).\nq :- 'x\"}\\n\\e\\x9b\\'.\n";
    let folder = Folder::with(&[("a \"b\".pl", text), ("wrong.pl", "p :- (.\n")]);
    let out = folder.hornc(&["check", "--message-format", "json", "a \"b\".pl"]).ok();
    assert!(out.lines().all(|line| !line.contains(char::is_control)), "{out}");
    let objects: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let first = json!({
        "severity": "warning", "message": "unknown predicate `parnet/2`", "hint": "did you mean `parent/2`?",
        "file": "a \"b\".pl", "line": 2, "column": 13, "end_line": 2, "end_column": 25,
    });
    assert_eq!((objects.len(), &objects[0]), (2, &first));
    assert_eq!(objects[1]["message"], "unknown predicate `x\"}\n\x1b\u{9b}/0`");

    let ran = folder.hornc(&["check", "--message-format=json", "wrong.pl"]).ran().exits(1);
    assert_eq!(serde_json::from_str::<Value>(&ran.out).unwrap()["severity"], "error");
}

#[test]
fn shells_get_completions() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(folder.hornc(&["completions", shell]).ok().contains("message-format"), "{shell}");
    }
}
