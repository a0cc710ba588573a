//! Checks that each crate's modules depend one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// For each module, those beside it that it names.
type Uses = BTreeMap<String, BTreeSet<String>>;

fn folder(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// Each Rust file at or under `path`, with its code and no comments.
fn files(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        return entries(path).flat_map(|entry| files(&entry)).collect();
    }
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let code =
        text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    path.extension().is_some_and(|it| it == "rs").then(|| (path.to_owned(), code)).into_iter().collect()
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("")
}

/// The names that follow `prefix`, alone or in a list in braces.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let is_whole = |&(at, _): &(usize, &str)| !code[..at].ends_with(['$', ':']);
    let named = |rest: &'a str| match rest.strip_prefix('{') {
        Some(list) => list[..list.find(';').unwrap_or(list.len())].split(',').map(first_word).collect(),
        None => vec![first_word(rest)],
    };
    code.match_indices(prefix)
        .filter(is_whole)
        .flat_map(|(at, _)| named(&code[at + prefix.len()..]))
        .collect()
}

/// The uses among the modules in a folder, whose path in its crate is `prefix`.
fn uses(folder: &Path, prefix: &str) -> Uses {
    let name = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
    let modules: Vec<PathBuf> = entries(folder).filter(|it| !["lib", "mod"].contains(&&*name(it))).collect();
    let parent =
        ["lib.rs", "mod.rs"].map(|it| std::fs::read_to_string(folder.join(it)).unwrap_or_default()).concat();
    // A name that the parent exports again counts as its module.
    let home = |used: &str| {
        let exports = |module: &String| names_after(&parent, &format!("use {module}::")).contains(&used);
        modules.iter().map(|it| name(it)).find(|module| module == used || exports(module))
    };
    let used_by = |module: &PathBuf| {
        let mut found = BTreeSet::new();
        for (path, code) in files(module) {
            let depth =
                path.strip_prefix(folder).unwrap().iter().count() - usize::from(path.ends_with("mod.rs"));
            let named =
                [prefix.to_owned(), "super::".repeat(depth)].map(|it| names_after(&code, &it)).concat();
            found.extend(named.into_iter().filter_map(home).filter(|used| *used != name(module)));
        }
        (name(module), found)
    };
    modules.iter().map(used_by).collect()
}

/// The modules that are in a circle, or that use one.
fn entangled(mut uses: Uses) -> Uses {
    while let Some(free) = uses.iter().find(|(_, used)| used.iter().all(|it| !uses.contains_key(it))) {
        uses.remove(&free.0.clone());
    }
    uses
}

fn assert_ordered(uses: &Uses, order: &[&str]) {
    assert_eq!(uses.keys().map(String::as_str).collect::<BTreeSet<_>>(), order.iter().copied().collect());
    for (position, module) in order.iter().enumerate() {
        let later: Vec<_> =
            uses[*module].iter().filter(|used| !order[..position].contains(&&***used)).collect();
        assert!(later.is_empty(), "`{module}` may not use {later:?}");
    }
}

const LAYERS: [&str; 5] = ["text", "store", "engine", "predicates", "hosts"];

#[test]
fn no_crate_has_a_circle_of_modules() {
    for root in ["runtime/src", "compiler/src", "prolog-macro/src", "tests/semantics/src"] {
        assert_eq!(entangled(uses(&folder(root), "crate::")), Uses::new(), "in {root}");
    }
}

#[test]
fn the_runtime_uses_only_lower_layers() {
    assert_ordered(&uses(&folder("runtime/src"), "crate::"), &LAYERS);
}

#[test]
fn the_compiler_uses_only_earlier_stages() {
    let stages = ["load", "normalise", "split", "analyse", "binarise", "select"];
    assert_ordered(&uses(&folder("compiler/src/passes"), "crate::passes::"), &stages);
    let parts = ["source", "tables", "emitter", "image", "body"];
    assert_ordered(&uses(&folder("compiler/src/emit"), "crate::emit::"), &parts);
}

/// A method that a higher layer added could be called from a lower one, with no import to show it.
#[test]
fn no_layer_adds_methods_to_the_machine_from_above() {
    for (layer, foreign) in [
        ("engine", &["Store"][..]),
        ("predicates", &["Store", "Machine", "Context", "World"]),
        ("hosts", &["Store", "Machine", "Context", "World"]),
    ] {
        for (path, code) in files(&folder("runtime/src").join(layer)) {
            let blocks = code.lines().filter(|line| line.starts_with("impl") && !line.contains(" for "));
            for subject in blocks.filter_map(|line| line.split_once(' ')).map(|(_, rest)| first_word(rest)) {
                assert!(!foreign.contains(&subject), "{} adds methods to `{subject}`", path.display());
            }
        }
    }
}

#[test]
fn a_circle_is_found() {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("circle");
    std::fs::create_dir_all(root.join("b")).unwrap();
    for (file, code) in [
        ("lib.rs", "pub use a::{First, Second};"),
        ("a.rs", "use super::b::Thing;"),
        ("b/mod.rs", "use crate::{Second, c};"),
        ("c.rs", "// crate::a"),
    ] {
        std::fs::write(root.join(file), code).unwrap();
    }
    assert_eq!(entangled(uses(&root, "crate::")).into_keys().collect::<Vec<_>>(), ["a", "b"]);
}
