//! The runtime's Prolog libraries: which exports what, and loading one when it is first needed.

use std::path::Path;
use std::sync::OnceLock;

use super::Loader;
use super::imports::Exports;
use super::text::directive;
use crate::engine::database::FileId;
use crate::engine::database::Libraries;

use crate::engine::machine::{Cell, Stop, Stored, Term};
use crate::predicates::library::LIBRARIES;
use crate::text::syntax::{Operators, ReadOptions, Reader, Tree};

/// Libraries of SWI-Prolog whose predicates are built in here, or which only tune it.
const BUILT_IN: &[&str] = &[
    "apply_macros",
    "between",
    "dif",
    "format",
    "freeze",
    "listing",
    "make",
    "pldoc",
    "predicate_options",
    "pio",
    "prolog_stack",
    "pure_input",
    "readutil",
    "statistics",
    "system",
    "tabling",
    "time",
    "when",
    "edinburgh",
    "dialect",
    "thread",
];

/// Libraries that a module sees only once it has imported them, as their names are common or symbols.
const ONLY_BY_IMPORT: &[&str] = &["reif"];

/// The module and the exported predicates of a library. Nearly every program starts with this for all of them, so it
/// does without the reader, and knows only the forms that their headers use.
fn declared(text: &str) -> Option<(&str, impl Iterator<Item = (&str, usize)>)> {
    let (module, mut rest) = text.strip_prefix(":- module(")?.split_once(", [")?;
    let exports = std::iter::from_fn(move || {
        rest = rest.trim_start_matches([',', ' ', '\n']);
        while rest.starts_with("op(") {
            rest = rest.split_once(')')?.1.trim_start_matches([',', ' ', '\n']);
        }
        let (name, after) = match rest.as_bytes() {
            [b']', ..] => return None,
            [b'(', ..] => rest[1..].split_once(")/")?,
            _ => rest.split_once('/')?,
        };
        let (digits, extra) = after.strip_prefix('/').map_or((after, 0), |digits| (digits, 2));
        let arity;
        (arity, rest) = digits.split_at(digits.bytes().take_while(u8::is_ascii_digit).count());
        Some((name.trim_matches('\''), arity.parse::<usize>().ok()? + extra))
    });
    Some((module.trim_matches('\''), exports))
}

pub fn index() -> &'static Libraries {
    static INDEX: OnceLock<Libraries> = OnceLock::new();
    INDEX.get_or_init(|| {
        let mut index = Libraries::default();
        for (file, text) in &*LIBRARIES {
            let (name, exports) =
                declared(text).unwrap_or_else(|| panic!("library({file}) must start with module/2"));
            index.add(name, exports.take(if ONLY_BY_IMPORT.contains(file) { 0 } else { usize::MAX }));
        }
        index
    })
}

fn header(text: &str) -> Option<Tree> {
    static OPERATORS: OnceLock<Operators> = OnceLock::new();
    Reader::new(text)
        .next_term(OPERATORS.get_or_init(|| Operators::standard(false)), &ReadOptions::default())?
        .ok()
}

/// Whether `library(name)` is here, and its position if it is Prolog text of that name.
pub(crate) fn named(name: &str) -> Option<Option<usize>> {
    let name = if name == "http/json" { "json" } else { name };
    let position = LIBRARIES.iter().position(|(file, _)| *file == name);
    (position.is_some() || BUILT_IN.contains(&name)).then_some(position)
}

pub fn has_library(name: &str) -> bool {
    named(name).is_some()
}

/// The library whose module this is, if a program may add to one of its predicates.
pub(super) fn extensible(module: &str) -> Option<usize> {
    named(module).flatten().filter(|&library| LIBRARIES[library].1.contains("\n:- multifile "))
}

impl Loader<'_> {
    /// Declares in a module the operators of a library's export list, and has its goals expanded if the
    /// library defines `library_goal_expansion/2`.
    pub(super) fn import_library(&mut self, library: usize, into: &str) -> Result<(), Stop> {
        let (file, text) = LIBRARIES[library];
        if text.contains("\nlibrary_goal_expansion(") {
            let pair = [into, &index().modules[library]].map(|name| self.atoms.intern(name)).into();
            let known = &mut self.state().expanders;
            known.extend((!known.contains(&pair)).then_some(pair));
        }
        let Some(tree) = header(text) else { return Ok(()) };
        if let Some((_, exports)) = declared(text).filter(|_| ONLY_BY_IMPORT.contains(&file)) {
            let home = self.atoms.intern(&index().modules[library]);
            let export = |(name, arity)| {
                let functor = Cell::functor(self.atoms.intern(name), arity);
                self.database.entry(home, functor)
            };
            let predicates = exports.map(export).collect();
            self.state().exports.insert(home, Exports { predicates, operators: Vec::new() });
        }
        let declarations: Vec<Stored> = self.with(|m| {
            let (header, op) = (m.build_tree(&tree).0, m.intern("op"));
            let exports = directive(header).and_then(Term::as_compound).map_or(Term::NIL, |it| it.arg(1));
            exports.items().filter(|export| export.args_of::<3>(op).is_some()).map(|it| m.store(it)).collect()
        });
        self.state().atom_holds += 1;
        let imported =
            declarations.iter().try_for_each(|declaration| self.import_operator(declaration, into));
        self.state().atom_holds -= 1;
        imported
    }

    pub(crate) fn load_library(&mut self, library: usize) -> Result<(), Stop> {
        if !self.database.libraries.insert(library) {
            return Ok(());
        }
        // Half a library would be worse than a late stop, so limits wait until it is loaded.
        let limits = &mut self.world.limits;
        let held = (
            limits.inferences.take(),
            limits.deadline.take(),
            limits.cancel.take(),
            std::mem::take(&mut limits.alarms),
            limits.inference_alarm.take(),
        );
        let before = self.inferences();
        let module = self.atoms.intern(&index().modules[library]);
        let (file, text) = LIBRARIES[library];
        self.begin_load(Path::new(file), FileId::NONE, module).library_operators =
            Some(Operators::standard(false));
        let loaded = self.load_text(text, None);
        let ended = self.end_load(loaded, false);
        let (spent, limits) = (self.inferences() - before, &mut self.world.limits);
        (limits.inferences, limits.deadline, limits.cancel, limits.alarms, limits.inference_alarm) = held;
        limits.inference_alarm = limits.inference_alarm.map(|due| due.saturating_add(spent));
        ended.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use crate::text::syntax::Node;

    #[test]
    fn the_index_has_what_the_reader_finds_in_each_header() {
        for (file, text) in &*super::LIBRARIES {
            let tree = super::header(text).unwrap();
            let export = |id| {
                let Node::Compound(slash @ ("/" | "//"), &[name, arity]) = tree.node(id) else { return None };
                let (Node::Atom(name), Node::Int(arity)) = (tree.node(name), tree.node(arity)) else {
                    return None;
                };
                Some((name, arity as usize + 2 * (slash.len() - 1)))
            };
            assert!(super::declared(text).unwrap().1.eq(tree.ids().filter_map(export)), "library({file})");
        }
    }
}
