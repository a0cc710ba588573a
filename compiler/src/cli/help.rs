//! The toplevel's `help/1`, `apropos/1` and "did you mean". They live here, so that no executable carries them.

use std::fmt::Write;

use hornc_runtime::reference::{Entry, sections};
use hornc_runtime::{Engine, Term, provided};

use crate::spelling;

const WIDTH: usize = 80;
const MOST_SUGGESTED: usize = 3;

/// Defines what `library/system/toplevel.pl` asks of its host. An arity below zero stands for any.
pub fn attach(engine: &mut Engine) -> hornc_runtime::Result<()> {
    engine.define("$console_help", |name: String, arity: i64| {
        Ok(help(&name, usize::try_from(arity).ok()).map(|text| Term::string(&text)))
    })?;
    engine.define("$console_apropos", |words: String| Ok(apropos(&words).map(|text| Term::string(&text))))?;
    engine.define("$console_near", |name: String, arity: usize, names: Vec<String>, arities: Vec<usize>| {
        let own = names.iter().map(String::as_str).zip(arities);
        let near = spelling::near((&name, arity), own.chain(provided::names())).into_iter();
        let indicator = |(name, arity)| Term::compound("/", [Term::atom(name), Term::from(arity)]);
        Ok(near.take(MOST_SUGGESTED).map(indicator).collect::<Vec<_>>())
    })
}

/// The name and arity in a head of the reference: `f(+A)`, `f/1`, `f(+A)//`, `?X in +D` or `-X`.
fn indicator(head: &str) -> (&str, usize) {
    let (head, extra) = head.strip_suffix("//").map_or((head, 0), |rest| (rest, 2));
    if let Some((name, arity)) = head.rsplit_once('/').and_then(|(name, it)| Some((name, it.parse().ok()?))) {
        return (name, arity);
    }
    let Some((name, arguments)) = head.split_once('(') else {
        return match head.split(' ').collect::<Vec<_>>()[..] {
            [_, name, _] => (name, 2),
            [name, _] => (name, 1),
            _ => head.strip_suffix('X').map_or((head, extra), |name| (name, 1)),
        };
    };
    let (mut depth, mut arity) = (0, 1 + extra);
    for c in arguments.chars() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        arity += usize::from(c == ',' && depth == 0);
    }
    let unqualified = name.split_once(':').filter(|(module, _)| module.starts_with(char::is_alphabetic));
    (unqualified.map_or(name, |(_, name)| name).trim_matches('\''), arity)
}

/// Each entry that a program can use, with its heading.
fn entries() -> impl Iterator<Item = (String, Entry)> {
    let all = sections()
        .into_iter()
        .flat_map(|(heading, all)| all.into_iter().map(move |it| (heading.clone(), it)));
    all.filter(|(_, entry)| !entry.heads.iter().all(|head| head.starts_with("'$")))
}

/// The entries of that name and arity, or else those of that name, or else a whole library.
fn help(name: &str, arity: Option<usize>) -> Option<String> {
    let has = |entry: &Entry, arity: Option<usize>| {
        entry
            .heads
            .iter()
            .map(|head| indicator(head))
            .any(|it| it.0 == name && arity.is_none_or(|n| n == it.1))
    };
    let mut found: Vec<_> =
        entries().filter(|(heading, entry)| heading == name || has(entry, None)).collect();
    if found.iter().any(|(_, entry)| has(entry, arity)) {
        found.retain(|(_, entry)| has(entry, arity));
    }
    let (mut text, mut previous) = (String::new(), None);
    for (heading, Entry { heads, text: words }) in &found {
        if previous.replace(heading) != Some(heading) {
            let _ = writeln!(text, "% {heading}");
        }
        let _ = writeln!(text, "{}\n{}", heads.join("\n"), wrapped(words));
    }
    (!found.is_empty()).then_some(text)
}

/// A line for each entry that has all of the words. Those that have them in a name come first.
fn apropos(words: &str) -> Option<String> {
    let words = words.to_lowercase();
    let has_words = |text: &str| words.split_whitespace().all(|word| text.to_lowercase().contains(word));
    let mut lines = Vec::new();
    for (_, Entry { heads, text }) in entries() {
        let mut named: Vec<_> = heads.iter().map(|head| indicator(head)).collect();
        named.dedup();
        for (name, arity) in named.into_iter().filter(|(name, _)| has_words(&format!("{name} {text}"))) {
            let line = format!("{:<27} {text}", format!("{name}/{arity}"));
            let line = match line.char_indices().nth(WIDTH - 3).filter(|_| line.chars().count() > WIDTH) {
                Some((end, _)) => format!("{}...\n", line[..end].trim_end()),
                None => line + "\n",
            };
            lines.push((!has_words(name), line));
        }
    }
    lines.sort();
    (!lines.is_empty()).then(|| lines.into_iter().map(|(_, line)| line).collect())
}

/// Indented lines.
fn wrapped(words: &str) -> String {
    let (mut text, mut column) = (String::from("   "), 3);
    for word in words.split_whitespace() {
        let length = 1 + word.chars().count();
        if column + length > WIDTH {
            (text, column) = (text + "\n   ", 3);
        }
        (text, column) = (text + " " + word, column + length);
    }
    text + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heads_give_their_indicators() {
        let heads =
            ["f(+A, g(B, C))", "=</2", "eos//", "?X in +D", "-X", "m:f(A)", "','(A, B)", "X // Y", "pi"];
        let wanted =
            [("f", 2), ("=<", 2), ("eos", 2), ("in", 2), ("-", 1), ("f", 1), (",", 2), ("//", 2), ("pi", 0)];
        assert_eq!(heads.map(indicator), wanted);
    }

    #[test]
    fn every_predicate_has_help() {
        let entries: Vec<_> = entries().collect();
        let described: Vec<_> =
            entries.iter().flat_map(|(_, it)| &it.heads).map(|it| indicator(it).0).collect();
        let mut missing = provided::names();
        missing.retain(|(name, _)| !name.starts_with('$') && !described.contains(name));
        assert_eq!(missing, []);
    }
}
