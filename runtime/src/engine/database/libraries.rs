//! Which library has which module, and exports what.

use rustc_hash::FxHashMap;

/// A library is known by its position.
#[derive(Default)]
pub struct Libraries {
    /// The module of each library. Those that a program can name are under a `$` name, so that it
    /// may have a module of its own with theirs.
    pub modules: Vec<String>,
    by_module: FxHashMap<String, usize>,
    /// The library of each name and arity.
    exporters: FxHashMap<(&'static str, usize), usize>,
}

const PREFIX: &str = "$library_";

impl Libraries {
    /// Adds the next library, whose module has this name.
    pub fn add(&mut self, name: &str, exports: impl Iterator<Item = (&'static str, usize)>) {
        let library = self.modules.len();
        let module = if name.starts_with('$') { name.to_owned() } else { format!("{PREFIX}{name}") };
        self.by_module.extend([(name.to_owned(), library), (module.clone(), library)]);
        self.modules.push(module);
        exports.for_each(|export| _ = self.exporters.entry(export).or_insert(library));
    }

    /// The library whose module this is, by either name.
    pub fn of_module(&self, module: &str) -> Option<usize> {
        if matches!(module, "user" | "system") { None } else { self.by_module.get(module).copied() }
    }

    /// The name by which programs know a library's module, unless it is one of built-ins.
    pub fn public_name(&self, library: usize) -> Option<&str> {
        self.modules[library].strip_prefix(PREFIX)
    }

    pub fn exporter(&self, name: &str, arity: usize) -> Option<usize> {
        let exporters: &FxHashMap<(&str, usize), usize> = &self.exporters;
        exporters.get(&(name, arity)).copied()
    }

    /// The name and arity of each export.
    pub fn exports(&self) -> impl Iterator<Item = (&str, usize)> {
        self.exporters.keys().copied()
    }
}
