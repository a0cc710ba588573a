//! Lays out crates: manifests, entry points and the copy of the runtime.

use std::path::Path;

use hornc_runtime::sources;

use super::failure::{Failure, Result};
use super::files::{self, Files};
use super::target::Target;
use crate::interface::names;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const RUST_VERSION: &str = env!("CARGO_PKG_RUST_VERSION");

/// Names that cargo refuses or that would hide a crate which the generated code uses.
const TAKEN: &[&str] = &[
    "std",
    "core",
    "alloc",
    "test",
    "proc_macro",
    "build",
    "deps",
    "examples",
    "incremental",
    "hornc",
    "hornc_runtime",
];

/// The name for a crate or a C library: the one given, if it can be, or one made from the file's.
pub fn name(given: Option<&str>, file: &Path) -> Result<String> {
    let usable = |name: &str| {
        let identifier = name.replace('-', "_");
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && identifier.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !TAKEN.contains(&identifier.as_str())
            && !names::is_keyword(&identifier)
    };
    match given {
        Some(name) if usable(name) => Ok(name.to_owned()),
        Some(name) => Err(Failure::new(format!(
            "`{}` cannot name a crate or a library",
            name.escape_debug()
        ))
        .hint(
            "use ASCII letters, digits, `_` and `-`, start with a letter, and avoid Rust's reserved names",
        )),
        None => {
            let stem = names::snake_case(&file.file_stem().unwrap_or_default().to_string_lossy());
            Ok(if usable(&stem) { stem } else { format!("prolog_{stem}").trim_end_matches('_').to_owned() })
        }
    }
}

fn package_table(name: &str, version: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"{version}\"\nedition = \"2024\"\n\
         rust-version = \"{RUST_VERSION}\"\n"
    )
}

fn runtime(package: &str) -> Files {
    let manifest = format!(
        "{}license = \"MIT OR Apache-2.0\"\n\n\
         [lib]\nname = \"hornc_runtime\"\ntest = false\ndoctest = false\n\n{}",
        package_table(package, VERSION),
        sources::MANIFEST_TABLES
    );
    let mut files: Files = sources::FILES.iter().map(|&(path, bytes)| (path.into(), bytes.into())).collect();
    files.push(("Cargo.toml".into(), manifest.into()));
    files::under("runtime", files)
}

/// The profile of the cached runtime. It has its own name and sets everything, since a user's cargo
/// configuration overrides a manifest's `release`, both as a whole and for dependencies.
pub const WORKSHOP_PROFILE: &str = "hornc-workshop";

/// For the web, the runtime is made small. Only the program's own code is compiled for speed.
pub fn workshop_manifest(target: &Target) -> String {
    let (level, units, features) = if target.is_web() { ("\"z\"", 1, "\"lean\"") } else { ("3", 4, "") };
    let settings = format!(
        "opt-level = {level}\ncodegen-units = {units}\ndebug = false\nstrip = false\n\
         debug-assertions = false\noverflow-checks = false\n"
    );
    format!(
        "{}\n[lib]\npath = \"lib.rs\"\n\n[dependencies]\nhornc-runtime = {{ path = \"runtime\", features = [{features}] }}\n\n\
         [profile.{WORKSHOP_PROFILE}]\ninherits = \"release\"\npanic = \"unwind\"\nlto = false\nrpath = false\n{settings}\n\
         [profile.{WORKSHOP_PROFILE}.package.\"*\"]\n{settings}\n\
         [workspace]\nexclude = [\"runtime\"]\n",
        package_table("hornc-workshop", VERSION)
    )
}

/// The workspace in which the cached runtime is compiled. The runtime is no member of it, so its
/// optional dependencies are never looked up.
pub fn runtime_workshop(target: &Target) -> Files {
    let mut files = runtime("hornc-runtime");
    for (_, text) in files.iter_mut().filter(|(path, _)| target.is_web() && path.ends_with(".pl")) {
        *text = without_comments(&String::from_utf8_lossy(text)).into();
    }
    files.extend([
        ("Cargo.toml".into(), workshop_manifest(target).into()),
        ("Cargo.lock".into(), sources::LOCK.into()),
        ("lib.rs".into(), Vec::new()),
    ]);
    files
}

/// Empties the lines of a library that are comments, and shortens its indentation.
fn without_comments(text: &str) -> String {
    let shortened = |line: &str| match line.trim_start() {
        code if code.starts_with('%') => "\n".to_owned(),
        code => format!("{}{code}\n", if line.starts_with(' ') { " " } else { "" }),
    };
    text.lines().map(shortened).collect()
}

/// A whole crate around the files of its `src` folder.
pub fn whole_crate(name: &str, library: bool, source: Files) -> Files {
    // Cargo refuses two packages of one name and version, so each crate's runtime has its own.
    let runtime_package = format!("{name}-runtime");
    let rest = if library {
        "[features]\nserde = [\"hornc-runtime/serde\"]\n"
    } else {
        "[profile.release]\npanic = \"abort\"\nstrip = true\n\n\
         # A workspace of its own, so that it builds inside any other.\n[workspace]\nexclude = [\"runtime\"]\n"
    };
    let manifest = format!(
        "{}\n[dependencies]\nhornc-runtime = {{ package = \"{runtime_package}\", path = \"runtime\" }}\n\n{rest}",
        package_table(name, "0.1.0")
    );
    let mut files = vec![("Cargo.toml".into(), manifest.into()), (".gitignore".into(), "/target\n".into())];
    files.extend(files::under("src", source));
    files.extend(runtime(&runtime_package));
    files.push(("runtime/rustfmt.toml".into(), "disable_all_formatting = true\n".into()));
    files
}

/// The text of an `Option<usize>`, for any width of that.
fn size_text(bytes: Option<usize>) -> String {
    match bytes {
        Some(bytes) if u32::try_from(bytes).is_err() => {
            format!("Some({bytes}_u64.try_into().unwrap_or(usize::MAX))")
        }
        _ => format!("{bytes:?}"),
    }
}

pub fn main_file(memory_limit: Option<usize>) -> (String, Vec<u8>) {
    let text = format!(
        "//! A Prolog program, compiled by hornc.\n\n#[rustfmt::skip]\nmod program;\n\n\
         fn main() -> std::process::ExitCode {{\n    \
         let memory_limit = {};\n    \
         hornc_runtime::executable::main(&program::PROGRAM, memory_limit)\n}}\n",
        size_text(memory_limit)
    );
    ("main.rs".into(), text.into())
}

/// The root of a WebAssembly module whose one function runs the program.
pub fn web_main_file(memory_limit: Option<usize>) -> (String, Vec<u8>) {
    let text = format!(
        "mod program;\n\n#[unsafe(no_mangle)]\nextern \"C\" fn run_program() -> u8 {{\n    \
         hornc_runtime::capi::javascript::main(&program::PROGRAM, {})\n}}\n",
        size_text(memory_limit)
    );
    ("lib.rs".into(), text.into())
}

/// The root of a library crate, which exports `names` from its module `interface`.
pub fn library_file(names: &[String]) -> (String, Vec<u8>) {
    let exports: String = names.iter().map(|name| format!("\npub use interface::{name};\n")).collect();
    let text = format!(
        "//! A Prolog program, compiled by hornc.\n\n#[rustfmt::skip]\nmod interface;\n\
         #[rustfmt::skip]\nmod program;\n\npub use hornc_runtime::*;\n{exports}"
    );
    ("lib.rs".into(), text.into())
}

/// It would be otherwise if a library had a line of quoted text that looks like a comment.
#[test]
fn the_libraries_read_the_same_without_their_comments() {
    for (name, text) in &*hornc_runtime::library::LIBRARIES {
        let lines = text.lines().zip(text.lines().skip(1));
        let is_at_risk = |(line, next): &(&str, &str)| {
            line.ends_with('\\') && next.starts_with([' ', '%'])
                || line.ends_with("\\c") && next.trim_start().starts_with('%')
        };
        assert_eq!(lines.filter(is_at_risk).collect::<Vec<_>>(), [], "in library({name})");
        assert_eq!(without_comments(text).lines().count(), text.lines().count());
    }
    assert_eq!(without_comments("%! a\na :-\n    % b\n    b. % c\n"), "\na :-\n\n b. % c\n");
}
