//! The token form in an editor.
//!
//! rust-analyzer gives a macro neither source text nor line numbers, so nothing shows where a `%` comment ends,
//! and the program cannot be read. A mode line has a shape of its own, though, and those alone make the methods.
//! The editor's `cargo check` reports the program's mistakes.

use std::iter::Peekable;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// rustc names a file for every macro call.
pub fn is_in_editor() -> bool {
    let is_analyzer = |path: std::path::PathBuf| {
        path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
    };
    proc_macro::Span::call_site().file().is_empty() || std::env::current_exe().is_ok_and(is_analyzer)
}

/// The text of the block's mode lines.
pub fn mode_lines(block: TokenStream) -> String {
    let mut words = Vec::new();
    flatten(block, &mut words);
    let mut lines = String::new();
    let mut rest = words.iter().map(String::as_str).peekable();
    while rest.any(|word| word == "%!") {
        lines += &format!("%! {}.\n", declaration(&mut rest));
    }
    lines
}

fn flatten(tokens: TokenStream, words: &mut Vec<String>) {
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let is_bang = |next: &TokenTree| matches!(next, TokenTree::Punct(it) if it.as_char() == '!');
        match token {
            TokenTree::Group(group) => {
                let [open, close] = match group.delimiter() {
                    Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
                    Delimiter::Bracket => ["[", "]"],
                    Delimiter::Brace => ["{", "}"],
                };
                words.push(open.into());
                flatten(group.stream(), words);
                words.push(close.into());
            }
            TokenTree::Punct(it) if it.as_char() == '%' && it.spacing() == Spacing::Joint => {
                words.push(if tokens.next_if(is_bang).is_some() { "%!" } else { "%" }.into());
            }
            other => words.push(other.to_string()),
        }
    }
}

/// Takes `[host] [module:]name[(arguments)] [is determinism]`, which may go on over further `%!` lines.
fn declaration<'a>(words: &mut Peekable<impl Iterator<Item = &'a str> + Clone>) -> String {
    let is_name = |word: &&str| word.starts_with(|c: char| c.is_alphabetic() || c == '\'') && *word != "is";
    let mut text = words.next_if(is_name).unwrap_or_default().to_owned();
    if text == "host"
        && let Some(name) = words.next_if(is_name)
    {
        text = format!("host {name}");
    }
    if words.peek() == Some(&":") && words.clone().nth(1).as_ref().is_some_and(is_name) {
        text.extend(words.take(2));
    }
    let (mut depth, mut in_comment) = (0, false);
    while let Some(word) = words.next_if(|word| depth > 0 || *word == "(" && !text.ends_with(')')) {
        depth += i32::from(word == "(") - i32::from(word == ")");
        match word {
            "%" | "%!" => in_comment = word == "%",
            _ if in_comment => {}
            "," => text += ", ",
            word => text += word,
        }
    }
    if words.clone().take(2).eq(["%!", "is"]) {
        words.next();
    }
    if words.next_if_eq(&"is").is_some() {
        text = format!("{text} is {}", words.next().unwrap_or_default());
    }
    text
}

#[test]
fn mode_lines_are_found_among_comments_and_clauses() {
    let block = "% A comment, with 100% of (brackets)!
        %! ancestor(+Elder:atom, % the first
        %!          -Younger:list(serde(crate::Name))) is nondet.
        %  Says who is older.
        ancestor(X, Y) :- parent(X, Y), !.
        %! host m:banned(+User)
        %!     is semidet
        %! go
        go :- true.";
    let expected = "%! ancestor(+Elder:atom, -Younger:list(serde(crate::Name))) is nondet.\n\
                    %! host m:banned(+User) is semidet.\n%! go.\n";
    assert_eq!(mode_lines(block.parse().unwrap()), expected);
}
