//! Finds what cargo has built from its JSON messages, since the layout of its folders is its own affair.

use std::path::PathBuf;
use std::str::Chars;

/// The files of every `compiler-artifact` message.
pub fn files(messages: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    // A quote inside a string is escaped, so these keys cannot be mistaken for one's contents.
    for message in messages.lines().filter(|line| line.contains(r#""reason":"compiler-artifact""#)) {
        let mut rest = message.split_once(r#""filenames":["#).unwrap_or_default().1.chars();
        while rest.find(|&c| c == '"' || c == ']') == Some('"') {
            files.extend(string(&mut rest).map(PathBuf::from));
        }
    }
    files
}

/// Reads a JSON string from after its opening quote. Cargo writes `\u` for control characters only.
fn string(rest: &mut Chars) -> Option<String> {
    let mut text = String::new();
    loop {
        text.push(match rest.next()? {
            '"' => return Some(text),
            '\\' => match rest.next()? {
                'u' => char::from_u32(u32::from_str_radix(&rest.take(4).collect::<String>(), 16).ok()?)?,
                letter => "btn_fr".find(letter).map_or(letter, |index| char::from(8 + index as u8)),
            },
            c => c,
        });
    }
}

#[test]
fn paths_may_hold_any_character() {
    let messages = r#"{"reason":"compiler-artifact","filenames":["C:\\a \"]\t\u0001é\\x.rlib","/y.rmeta"],"executable":"no"}
{"reason":"build-finished","success":true}"#;
    assert_eq!(files(messages), ["C:\\a \"]\t\u{1}é\\x.rlib", "/y.rmeta"].map(PathBuf::from));
}
