//! The runtime's Prolog libraries: which exports what, and loading one when it is first needed.

use std::path::Path;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::library::LIBRARIES;
use crate::machine::{Machine, Stop, Term};
use crate::syntax::{Node, NodeId, Operators, ReadOptions, Reader, Tree};

/// Libraries of SWI-Prolog whose predicates are built in here, or which only tune it.
const BUILT_IN: &[&str] = &[
    "apply_macros",
    "between",
    "dif",
    "format",
    "freeze",
    "listing",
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
    "operators",
    "dialect",
    "thread",
];

pub struct Index {
    /// The module of each library. Those that a program can name are under a `$` name, so that it
    /// may have a module of its own with theirs.
    pub modules: Vec<String>,
    by_module: FxHashMap<String, usize>,
    /// For each name, its arities and their libraries.
    exporters: FxHashMap<String, Vec<(usize, usize)>>,
}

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
pub fn index() -> &'static Index {
    static INDEX: OnceLock<Index> = OnceLock::new();
    INDEX.get_or_init(|| {
        let mut index =
            Index { modules: Vec::new(), by_module: FxHashMap::default(), exporters: FxHashMap::default() };
        let (operators, options) = (Operators::standard(false), ReadOptions::default());
        for (library, (file, text)) in LIBRARIES.iter().enumerate() {
            let tree = Reader::new(text).next_term(&operators, &options).and_then(Result::ok);
            let header = tree.as_ref().and_then(|tree| {
                let Node::Compound(":-", &[directive]) = tree.node(tree.root()) else { return None };
                let Node::Compound("module", &[name, list]) = tree.node(directive) else { return None };
                let Node::Atom(name) = tree.node(name) else { return None };
                Some((name, exports(tree, list)))
            });
            let (name, exports) =
                header.unwrap_or_else(|| panic!("library({file}) must start with module/2"));
            let module = if name.starts_with('$') { name.to_owned() } else { format!("$library_{name}") };
            index.by_module.extend([(name.to_owned(), library), (module.clone(), library)]);
            index.modules.push(module);
            exports.for_each(|(name, arity)| {
                index.exporters.entry(name.into()).or_default().push((arity, library))
            });
        }
        index
    })
}

/// The library whose module this is, by either name.
pub fn of_module(module: &str) -> Option<usize> {
    if matches!(module, "user" | "system") { None } else { index().by_module.get(module).copied() }
}

pub(crate) fn public_name(library: usize) -> Option<&'static str> {
    index().modules[library].strip_prefix("$library_")
}

pub fn exporter(name: &str, arity: usize) -> Option<usize> {
    index()
        .exporters
        .get(name)?
        .iter()
        .find(|(its_arity, _)| *its_arity == arity)
        .map(|(_, library)| *library)
}

/// Whether `library(name)` is here, and its position if it is Prolog text of that name.
pub(crate) fn named(name: &str) -> Option<Option<usize>> {
    let position = LIBRARIES.iter().position(|(file, _)| *file == name);
    (position.is_some() || BUILT_IN.contains(&name)).then_some(position)
}

impl Machine {
    /// The name and arity of every built-in and library predicate, sorted.
    pub fn provided_names() -> Vec<(&'static str, usize)> {
        let builtins =
            crate::builtins::TOPICS.iter().flat_map(|(_, builtins)| *builtins).map(|it| (it.name, it.arity));
        let exported =
            index().exporters.iter().flat_map(|(name, all)| all.iter().map(|(arity, _)| (&**name, *arity)));
        let mut names: Vec<(&str, usize)> = builtins.chain(exported).collect();
        names.sort_unstable();
        names
    }

    /// Only `library(record)` exports an operator.
    pub(super) fn import_library_operators(&mut self, library: usize, into: &str) -> Result<(), Stop> {
        if LIBRARIES[library].0 != "record" {
            return Ok(());
        }
        let declaration = self.with(|m| {
            let arguments = [Term::small(1150), m.atom("fx"), m.atom("record")];
            let declaration = m.structure("op", &arguments);
            m.store(declaration)
        });
        self.import_operator(&declaration, into)
    }

    pub(crate) fn load_library(&mut self, library: usize) -> Result<(), Stop> {
        if !self.loader.libraries.insert(library) {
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
        self.begin_load(Path::new(file), module).library_operators = Some(Operators::standard(false));
        let loaded = self.load_text(text, None);
        let ended = self.end_load(loaded, false);
        let (spent, limits) = (self.inferences() - before, &mut self.world.limits);
        (limits.inferences, limits.deadline, limits.cancel, limits.alarms, limits.inference_alarm) = held;
        limits.inference_alarm = limits.inference_alarm.map(|due| due.saturating_add(spent));
        ended.map(drop)
    }
}
