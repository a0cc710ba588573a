//! What the built-ins, the evaluables and the libraries say of themselves: for the reference pages, and for `help/1`.
//!
//! Nothing that an executable reaches uses this, so the linker leaves it out.

use crate::engine::machine::Builtin;
use crate::predicates::builtins::TOPICS;
use crate::predicates::library::LIBRARIES;
use crate::text::number::Function;

/// The topic of each built-in file of Prolog that belongs to one. The rest are "Other built-ins".
const SYSTEM_TOPICS: &[(&str, &[&str])] = &[
    ("Control", &["control", "cleanup", "apply", "limits", "halt"]),
    ("Terms", &["inspection", "digests"]),
    ("Lists and sorting", &["length"]),
    ("Arithmetic", &["between", "evaluables"]),
    ("Atoms, strings and characters", &["subtext", "char_type", "text_output"]),
    ("The database", &["reflection", "references", "records", "rules", "tries"]),
    ("Modules and loading", &["load", "expand", "sources", "modules", "packs"]),
    ("Assignment and global variables", &["flag"]),
    ("Attributed variables", &["freeze", "residuals"]),
    ("Files and the process", &["paths"]),
    ("Streams", &["streams", "capture", "edinburgh"]),
    ("Writing terms", &["write", "format", "messages"]),
    ("Operators and flags", &["current"]),
    ("All solutions", &["bags", "chunks"]),
    ("Grammars", &["grammar", "phrase"]),
];

/// One row of a table: some heads, and what is said of them.
pub struct Entry {
    pub heads: Vec<String>,
    pub text: String,
}

/// A built-in's comment may start with its head, as in `length(?List, ?N): ...`.
fn of_builtin(builtin: &Builtin) -> Entry {
    let doc = builtin.doc.split_whitespace().collect::<Vec<_>>().join(" ");
    let head_end = doc.strip_prefix(builtin.name).and_then(|rest| match builtin.arity {
        0 => rest.starts_with(": ").then_some(0),
        _ => rest.find("): ").filter(|_| rest.starts_with('(')).map(|end| end + 1),
    });
    match head_end.map(|end| doc.split_at(builtin.name.len() + end)) {
        Some((head, text)) => Entry { heads: vec![head.to_owned()], text: text[2..].to_owned() },
        None => Entry { heads: vec![format!("{}/{}", builtin.name, builtin.arity)], text: doc },
    }
}

fn of_function(function: Function) -> Entry {
    let names: Vec<String> = function.parameters().iter().map(|name| name.to_uppercase()).collect();
    let (name, is_symbol) = (function.name(), !function.name().starts_with(char::is_alphabetic));
    let head = match &names[..] {
        [] => name.to_owned(),
        [x] if is_symbol => format!("{name}{x}"),
        [x, y] if is_symbol || matches!(name, "mod" | "rem" | "div" | "xor") => format!("{x} {name} {y}"),
        _ => format!("{name}({})", names.join(", ")),
    };
    Entry { heads: vec![head], text: function.doc().to_owned() }
}

/// The `%!` lines of a library, each run of them with the comment that follows.
fn of_library(source: &str) -> Vec<Entry> {
    let (mut entries, mut lines) = (Vec::new(), source.lines().peekable());
    while lines.peek().is_some() {
        let mut run = |prefix: &str| -> Vec<String> {
            let next =
                || lines.next_if(|line| line.starts_with(prefix)).map(|line| line[2..].trim().to_owned());
            std::iter::from_fn(next).collect()
        };
        let heads = run("%!");
        if heads.is_empty() {
            lines.next();
        } else {
            entries.push(Entry { heads, text: run("%  ").join(" ") });
        }
    }
    entries
}

/// Each heading with its entries, in order.
pub fn sections() -> Vec<(String, Vec<Entry>)> {
    let mut sections: Vec<(String, Vec<Entry>)> = Vec::new();
    let mut add = |heading: &str, entries: Vec<Entry>| match sections.iter_mut().find(|(it, _)| it == heading)
    {
        Some((_, earlier)) => earlier.extend(entries),
        None => sections.push((heading.to_owned(), entries)),
    };
    for (heading, builtins) in TOPICS {
        add(
            heading,
            builtins.iter().filter(|builtin| !builtin.name.starts_with('$')).map(of_builtin).collect(),
        );
    }
    let mut libraries = LIBRARIES.to_vec();
    libraries.sort();
    for (name, source) in &libraries {
        let Some(file) = name.strip_prefix("system/") else { continue };
        let topic = SYSTEM_TOPICS.iter().find(|(_, files)| files.contains(&file));
        add(topic.map_or("Other built-ins", |(topic, _)| topic), of_library(source));
    }
    add("Evaluables", Function::ALL.iter().copied().map(of_function).collect());
    for (name, source) in libraries.iter().filter(|(name, _)| !name.starts_with("system/")) {
        add(&format!("library({name})"), of_library(source));
    }
    sections.retain(|(_, entries)| !entries.is_empty());
    sections
}
