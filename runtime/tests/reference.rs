//! Checks that the pages in `docs/reference` are what the declarations of the built-ins, the evaluables and the
//! libraries say. To write them anew: `UPDATE_REFERENCE=1 cargo test -p hornc-runtime --test reference`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use hornc_runtime::builtins::TOPICS;
use hornc_runtime::library::LIBRARIES;
use hornc_runtime::machine::Builtin;
use hornc_runtime::number::Function;

const INTRODUCTION: &str = "# Reference

Every predicate and evaluable that hornc provides. Library predicates load on demand, with or without
`use_module/1`. `+` marks an input, `-` an output, `?` either, `@` a term that is only inspected, and `:` a
goal. [SWI-Prolog](../swi-prolog.md) lists what differs from that system.

These pages are generated from the sources by `UPDATE_REFERENCE=1 cargo test -p hornc-runtime --test reference`.
";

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
struct Entry {
    heads: Vec<String>,
    text: String,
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
fn sections() -> Vec<(String, Vec<Entry>)> {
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

/// Each page's name and text: one for each topic and library, and the index.
fn pages() -> Result<BTreeMap<String, String>, std::fmt::Error> {
    let (mut pages, mut topics, mut libraries) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (heading, entries) in sections() {
        let words: Vec<&str> =
            heading.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|it| !it.is_empty()).collect();
        let name = format!("{}.md", words.join("-").to_lowercase());
        match heading.strip_prefix("library(") {
            Some(rest) => libraries.push(format!("[`{}`]({name})", rest.trim_end_matches(')'))),
            None => topics.push(format!("- [{heading}]({name})")),
        }
        let mut page = format!(
            "# {heading}\n\nPart of the [reference](README.md).\n\n| Form | Meaning |\n| --- | --- |\n"
        );
        for Entry { heads, text } in entries {
            let heads: Vec<String> = heads.iter().map(|head| format!("`{head}`")).collect();
            writeln!(page, "| {} | {} |", heads.join("<br>").replace('|', "\\|"), text.replace('|', "\\|"))?;
        }
        pages.insert(name, page);
    }
    let (topics, libraries) = (topics.join("\n"), libraries.join(" ·\n"));
    pages.insert(
        "README.md".into(),
        format!("{INTRODUCTION}\n## Built-ins\n\n{topics}\n\n## Libraries\n\n{libraries}\n"),
    );
    Ok(pages)
}

#[test]
fn the_reference_is_current() {
    let (folder, pages) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/reference"), pages().unwrap());
    if std::env::var_os("UPDATE_REFERENCE").is_some() {
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir(&folder).unwrap();
        pages.iter().for_each(|(name, page)| fs::write(folder.join(name), page).unwrap());
    }
    let read = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
    };
    let stored: BTreeMap<String, String> = fs::read_dir(&folder).unwrap().flatten().map(read).collect();
    assert!(stored == pages, "run `UPDATE_REFERENCE=1 cargo test -p hornc-runtime --test reference`");
}

#[test]
fn every_predicate_is_described() {
    let entries: Vec<Entry> = sections().into_iter().flat_map(|(_, entries)| entries).collect();
    let heads = || entries.iter().filter(|entry| !entry.text.is_empty()).flat_map(|entry| &entry.heads);
    let is_described = |name: &str| {
        heads().any(|head| {
            let rest = head.trim_start_matches('\'').strip_prefix(name);
            rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
                || head.contains(&format!(" {name} "))
        })
    };
    let mut missing = hornc_runtime::provided::names();
    missing.retain(|(name, _)| !name.starts_with('$') && !is_described(name));
    assert_eq!(missing, []);
}
