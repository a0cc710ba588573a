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
use crate::text::syntax::{Node, NodeId, Operators, ReadOptions, Reader, Tree};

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

/// The names and arities in the export list at `list`.
fn exports(tree: &Tree, mut list: NodeId) -> impl Iterator<Item = (&str, usize)> {
    let items = std::iter::from_fn(move || {
        let Node::Compound(".", &[item, rest]) = tree.node(list) else { return None };
        list = rest;
        Some(item)
    });
    items.filter_map(|item| {
        let Node::Compound(slash @ ("/" | "//"), &[name, arity]) = tree.node(item) else { return None };
        let (Node::Atom(name), Node::Int(arity)) = (tree.node(name), tree.node(arity)) else { return None };
        Some((name, arity as usize + if slash == "//" { 2 } else { 0 }))
    })
}

/// Reads only each library's first term.
pub fn index() -> &'static Libraries {
    static INDEX: OnceLock<Libraries> = OnceLock::new();
    INDEX.get_or_init(|| {
        let mut index = Libraries::default();
        for (file, text) in &*LIBRARIES {
            let tree = header(text);
            let (name, list) = tree
                .as_ref()
                .and_then(declared_module)
                .unwrap_or_else(|| panic!("library({file}) must start with module/2"));
            let seen = tree.iter().filter(|_| !ONLY_BY_IMPORT.contains(file));
            index.add(name, seen.flat_map(|tree| exports(tree, list)));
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

/// The name and the export list of `:- module(Name, Exports)`.
fn declared_module(tree: &Tree) -> Option<(&str, NodeId)> {
    let Node::Compound(":-", &[directive]) = tree.node(tree.root()) else { return None };
    let Node::Compound("module", &[name, list]) = tree.node(directive) else { return None };
    let Node::Atom(name) = tree.node(name) else { return None };
    Some((name, list))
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
        if let Some((_, list)) = declared_module(&tree).filter(|_| ONLY_BY_IMPORT.contains(&file)) {
            let home = self.atoms.intern(&index().modules[library]);
            let export = |(name, arity)| {
                let functor = Cell::functor(self.atoms.intern(name), arity);
                self.database.entry(home, functor)
            };
            let predicates = exports(&tree, list).map(export).collect();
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
