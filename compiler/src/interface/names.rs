//! Turns Prolog names into Rust and C identifiers.

use std::collections::HashSet;

const RUST_KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while yield";

pub fn is_keyword(name: &str) -> bool {
    RUST_KEYWORDS.split_whitespace().any(|keyword| keyword == name)
}

/// Lower-case ASCII words joined by `_`. Empty if the name has no ASCII letter or digit.
pub fn snake_case(name: &str) -> String {
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in name.chars() {
        if c.is_ascii_uppercase() && after_lower {
            spaced.push(' ');
        }
        spaced.push(if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { ' ' });
        after_lower = c.is_ascii_lowercase() || c.is_ascii_digit();
    }
    spaced.split_whitespace().collect::<Vec<_>>().join("_")
}

/// A camel-case identifier for `name`.
pub fn type_name(name: &str) -> String {
    let capitalised = |word: &str| word[..1].to_ascii_uppercase() + &word[1..];
    let name: String = identifier(name, "program").split('_').map(capitalised).collect();
    if name == "Self" { "SelfProgram".to_owned() } else { name }
}

/// A snake-case identifier for `name`, which starts with `fallback` if nothing else can start it.
pub fn identifier(name: &str, fallback: &str) -> String {
    match snake_case(name) {
        name if name.is_empty() => fallback.to_owned(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("{fallback}_{name}"),
        name => name,
    }
}

/// The names in use in one scope.
pub struct Scope(HashSet<String>);

impl Scope {
    /// Reserves Rust's keywords and the blank-separated `words`.
    pub fn reserving(words: &str) -> Self {
        Self::with_only(&format!("{RUST_KEYWORDS} {words}"))
    }

    /// Reserves the blank-separated `words`.
    pub fn with_only(words: &str) -> Self {
        Self(words.split_whitespace().map(Into::into).collect())
    }

    /// Takes `name`, or else the first free one of `name_`, `name_2`, `name_3`...
    pub fn claim(&mut self, name: &str) -> String {
        let mut candidates =
            [name.to_owned(), format!("{name}_")].into_iter().chain((2..).map(|n| format!("{name}_{n}")));
        candidates.find(|candidate| self.0.insert(candidate.clone())).expect("the candidates are endless")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_becomes_an_identifier() {
        assert_eq!(identifier("ElderSon", "arg"), "elder_son");
        assert_eq!(identifier("$a b__c*/", "arg"), "a_b_c");
        assert_eq!(identifier("+++", "arg"), "arg");
        assert_eq!(identifier("8 queens", "arg"), "arg_8_queens");
        assert_eq!(type_name("family-tree"), "FamilyTree");
    }

    #[test]
    fn a_scope_gives_no_name_twice() {
        let mut scope = Scope::reserving("new");
        let names = ["new", "type", "x", "x", "x"].map(|name| scope.claim(name));
        assert_eq!(names, ["new_", "type_", "x", "x_", "x_2"]);
    }
}
