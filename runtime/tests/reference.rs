//! Checks that the pages in `docs/reference` are what the declarations of the built-ins, the evaluables and the
//! libraries say. To write them anew: `UPDATE_REFERENCE=1 cargo test -p hornc-runtime --test reference`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use hornc_runtime::reference::{Entry, sections};

const INTRODUCTION: &str = "# Reference

Every predicate and evaluable that hornc provides. Library predicates load on demand, with or without
`use_module/1`. `+` marks an input, `-` an output, `?` either, `@` a term that is only inspected, and `:` a
goal. [SWI-Prolog](../swi-prolog.md) lists what differs from that system.

These pages are generated from the sources by `UPDATE_REFERENCE=1 cargo test -p hornc-runtime --test reference`.
";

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
