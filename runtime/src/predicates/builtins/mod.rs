//! The predicates written in Rust. Each is declared once, in the `builtins!` table of its topic,
//! and the compiler, the interpreter and the reference page all read that entry.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::engine::machine::Builtin;
use crate::text::platform::IS_LEAN;

/// Declares a topic's built-ins as `pub static BUILTINS`.
///
/// `"name"/2 => function;` takes `fn function<'m>(m: &mut Context<'m>, args: [Term<'m>; 2]) ->
/// Outcome<'m>`, or a closure of that shape. `meta("0?")` gives a character for each argument: a
/// digit for a goal that gains so many arguments, `/` for a grammar body, `^` for a goal under `^`,
/// `:` for another term that is relative to a module, and `?` for the rest.
macro_rules! builtins {
    ($($(#[doc = $doc:literal])* $name:literal / $arity:literal $(meta($meta:literal))? => $function:expr;)*) => {
        pub static BUILTINS: &[$crate::engine::machine::Builtin] = &[$($crate::engine::machine::Builtin {
            name: $name,
            arity: $arity,
            meta: concat!($($meta)?),
            doc: if $crate::text::platform::IS_LEAN { "" } else { concat!($($doc, "\n"),*) },
            run: $crate::engine::machine::Run::Deterministic(|m| {
                let function: for<'m> fn(
                    &mut $crate::engine::machine::Context<'m>,
                    [$crate::engine::machine::Term<'m>; $arity],
                ) -> $crate::engine::machine::Outcome<'m> = $function;
                let operands = m.operands();
                function(m, operands)
            }),
        }),*];
    };
}
#[allow(unused_imports)]
pub(crate) use builtins;

mod arithmetic;
mod atoms;
mod attributes;
mod char_types;
mod checks;
mod control;
mod database;
mod dates;
mod dicts;
mod digests;
mod file_metadata;
mod files;
mod globals;
mod inspection;
mod integers;
mod io;
mod modules;
mod process;
mod references;

mod sorting;
mod splitting;

mod subtext;
mod tabling;
mod unification;
mod wildcards;

pub(crate) use io::access::CLOSED_PIPE_STATUS;

/// Every topic, with its heading on the reference page.
pub static TOPICS: &[(&str, &[Builtin])] = &[
    ("Control", crate::engine::machine::CONTROLS),
    ("Control", crate::engine::machine::continuations::CONTROLS),
    ("Control", control::BUILTINS),
    ("Control", super::loader::BUILTINS),
    ("Control", super::debugger::BUILTINS),
    ("Unification, comparison and types", unification::BUILTINS),
    ("Terms", inspection::BUILTINS),
    ("Terms", digests::BUILTINS),
    ("Dicts", dicts::BUILTINS),
    ("Dicts", io::json::BUILTINS),
    ("Lists and sorting", checks::BUILTINS),
    ("Lists and sorting", sorting::BUILTINS),
    ("Arithmetic", arithmetic::BUILTINS),
    ("Arithmetic", integers::BUILTINS),
    ("Atoms, strings and characters", atoms::BUILTINS),
    ("Atoms, strings and characters", subtext::BUILTINS),
    ("Atoms, strings and characters", splitting::BUILTINS),
    ("Atoms, strings and characters", char_types::BUILTINS),
    ("The database", database::BUILTINS),
    ("The database", references::BUILTINS),
    ("Modules and loading", modules::BUILTINS),
    ("Assignment and global variables", globals::BUILTINS),
    ("Attributed variables", attributes::BUILTINS),
    ("Tabling", crate::engine::tabling::CONTROLS),
    ("Tabling", tabling::BUILTINS),
    ("Constraints", if IS_LEAN { &[] } else { super::clpfd::BUILTINS }),
    ("Files and the process", files::BUILTINS),
    ("Files and the process", wildcards::BUILTINS),
    ("Files and the process", file_metadata::BUILTINS),
    ("Files and the process", process::BUILTINS),
    ("Dates", dates::BUILTINS),
    ("Streams", io::streams::BUILTINS),
    ("Streams", io::properties::BUILTINS),
    ("Streams", io::memory_files::BUILTINS),
    ("Characters and bytes", io::characters::BUILTINS),
    ("Lines and fields", io::lines::BUILTINS),
    ("Reading terms", io::read::BUILTINS),
    ("Writing terms", io::write::BUILTINS),
    ("Writing terms", io::format::BUILTINS),
    ("Writing terms", io::capture::BUILTINS),
    ("Operators and flags", io::operators::BUILTINS),
    ("Operators and flags", io::flags::BUILTINS),
];

/// The built-in of a name and arity.
pub fn lookup(name: &str, arity: usize) -> Option<&'static Builtin> {
    static BY_NAME: OnceLock<FxHashMap<(&str, usize), &Builtin>> = OnceLock::new();
    let all = || {
        TOPICS.iter().flat_map(|(_, builtins)| *builtins).chain(if IS_LEAN {
            super::clpfd::linked().builtins
        } else {
            &[]
        })
    };
    let by_name: &FxHashMap<(&str, usize), &Builtin> =
        BY_NAME.get_or_init(|| all().map(|builtin| ((builtin.name, builtin.arity), builtin)).collect());
    by_name.get(&(name, arity)).copied()
}
