//! Finding the predicate that a name means in a module.
//!
//! The order is: the module's own predicates and imports, its bases', `user`'s, the built-ins, the libraries.
//! Library modules, whose names start with `$`, look at `user` last, so a program cannot change
//! what a library does.

use super::{Definition, Libraries, PredicateId, Properties};

use crate::engine::machine::{Atom, Cell, Machine, Stop};

/// Among `qualified_arguments`, for a transparent predicate.
pub(crate) const NOTES_CONTEXT: u64 = 1 << 63;

/// The arguments that a meta-predicate takes relative to a module, as bits.
fn qualified_arguments(properties: &Properties) -> u64 {
    let arguments = properties.meta.bytes().take(63).enumerate();
    let bits: u64 = arguments.map(|(index, kind)| u64::from(kind != b'?') << index).sum();
    if properties.is_transparent() { NOTES_CONTEXT } else { bits }
}

/// How far a search got without loading anything.
pub(crate) enum Found {
    Predicate(PredicateId),
    /// This library has to be loaded first.
    InLibrary(usize),
    Nothing,
}

impl Machine {
    fn libraries(&self) -> &'static Libraries {
        (self.provided.libraries)()
    }

    /// Whether a module is one of the runtime's.
    pub fn is_library(&self, module: Atom) -> bool {
        module == Atom::SYSTEM || self.atoms.text(module).starts_with('$')
    }

    /// The name by which programs know a library's module, unless it is one of built-ins.
    pub fn library_name(&self, module: Atom) -> Option<&'static str> {
        self.libraries().public_name(self.libraries().of_module(self.atoms.text(module))?)
    }

    /// That name, for the library that has what was found.
    pub(crate) fn library_of(&self, found: &Found) -> Option<&'static str> {
        match *found {
            Found::Predicate(id) if self.is_library(self.database[id].module) => {
                self.library_name(self.database[id].module)
            }
            Found::InLibrary(library) => self.libraries().public_name(library),
            _ => None,
        }
    }

    /// The module's own or imported predicate, or that of the library that it is or names.
    pub(crate) fn find_in(&mut self, module: Atom, functor: Cell) -> Found {
        let mut place = (module, functor);
        // Bounded, in case imports form a cycle.
        for _ in 0..64 {
            match self.database.existing(place.0, place.1).map(|id| (id, self.database[id].definition)) {
                Some((_, Definition::Import(from))) => {
                    place = (self.database[from].module, self.database[from].functor)
                }
                Some((_, Definition::None)) | None => {
                    let Some(library) = self.libraries().of_module(self.atoms.text(place.0)) else { break };
                    let own = self.store.atoms.intern(&(self.provided.libraries)().modules[library]);
                    if own != place.0 {
                        place.0 = own;
                    } else if self.database.libraries.contains(&library) {
                        break;
                    } else {
                        return Found::InLibrary(library);
                    }
                }
                Some((id, _)) => return Found::Predicate(id),
            }
        }
        Found::Nothing
    }

    /// The built-in or library predicate of this name.
    fn find_provided(&mut self, functor: Cell) -> Found {
        let name = self.atoms.text(functor.name());
        if let Some(builtin) = (self.provided.builtin)(name, functor.arity()) {
            let id = self.database.entry(Atom::SYSTEM, functor);
            self.database[id].definition = Definition::Builtin(builtin);
            self.database[id].properties.meta = builtin.meta.into();
            return Found::Predicate(id);
        }
        // In ISO Prolog `^` means something only as the prefix of a goal of bagof/3 or setof/3.
        if self.world.flags.iso && functor == Cell::functor(Atom::CARET, 2) {
            return Found::Nothing;
        }
        let Some(library) = self.libraries().exporter(name, functor.arity()) else { return Found::Nothing };
        let module = self.store.atoms.intern(&(self.provided.libraries)().modules[library]);
        self.find_in(module, functor)
    }

    pub(crate) fn find(&mut self, module: Atom, functor: Cell) -> Found {
        let is_library = self.is_library(module);
        let mut found = self.find_in(module, functor);
        if matches!(found, Found::Nothing) && module != Atom::USER && !is_library {
            let outer = self.ancestors(module).into_iter().chain([Atom::USER]);
            found = outer
                .map(|it| self.find_in(it, functor))
                .find(|it| !matches!(it, Found::Nothing))
                .unwrap_or(found);
        }
        if let Found::Nothing = found {
            found = self.find_provided(functor);
        }
        if matches!(found, Found::Nothing) && is_library { self.find_in(Atom::USER, functor) } else { found }
    }

    /// The bases of a module, and theirs, in the order in which they are searched.
    pub(crate) fn ancestors(&self, module: Atom) -> Vec<Atom> {
        let bases = |module| self.database.bases.get(&module).into_iter().flatten().rev().copied();
        let (mut found, mut waiting) = (Vec::new(), Vec::from_iter(bases(module)));
        while let Some(base) = waiting.pop() {
            if !found.contains(&base) {
                found.push(base);
                waiting.extend(bases(base));
            }
        }
        found
    }

    /// Gives a module other bases, and has each call that this may concern look again.
    pub(crate) fn set_bases(&mut self, module: Atom, bases: Vec<Atom>) {
        let mut concerned = self.ancestors(module);
        self.database.bases.insert(module, bases);
        concerned.extend(self.ancestors(module));
        self.database.mention_all();
        for id in self.database.ids() {
            if concerned.contains(&self.database[id].module) {
                self.define(id, self.database[id].definition);
            }
        }
    }

    /// Once a program has `user:exception/3`, reading a global variable goes through a library, which can call it.
    pub(crate) fn note_new_predicate(&mut self, id: PredicateId) {
        let (module, functor) = (self.database[id].module, self.database[id].functor);
        if (module, functor.arity(), self.atoms.text(functor.name())) != (Atom::USER, 3, "exception") {
            return;
        }
        let [library, hooked] = ["$hooks", "$hooked_getval"].map(|name| self.atoms.intern(name));
        let source = self.database.entry(library, Cell::functor(hooked, 2));
        for name in ["nb_getval", "b_getval"] {
            let name = self.atoms.intern(name);
            let entry = self.database.entry(Atom::USER, Cell::functor(name, 2));
            if let Definition::None = self.database[entry].definition {
                self.define(entry, Definition::Import(source));
            }
        }
    }

    /// Finds and remembers the target of the entry `link`, unless a library has to be loaded.
    pub(crate) fn bind_link(&mut self, link: PredicateId) -> Found {
        let module = self.database[link].module;
        let found = self.find(module, self.database[link].functor);
        if let Found::Predicate(target) = found {
            // The runtime takes an unqualified goal to be `user`'s.
            let is_implied = module == Atom::USER && self.is_library(self.database[target].module);
            let qualified =
                if is_implied { 0 } else { qualified_arguments(&self.database[target].properties) };
            (self.database[link].target, self.database[link].qualified) = (Some(target), qualified);
            self.database[target].target = Some(target);
            self.database[target].qualified = qualified_arguments(&self.database[target].properties);
        }
        found
    }

    /// The predicate that a call in `module` reaches, after loading the library that has it.
    pub fn resolve(&mut self, module: Atom, functor: Cell) -> Result<Option<PredicateId>, Stop> {
        loop {
            match self.find(module, functor) {
                Found::Predicate(id) => return Ok(Some(id)),
                Found::InLibrary(library) => (self.provided.load_library)(self, library)?,
                Found::Nothing => return Ok(None),
            }
        }
    }

    pub fn atom_text(&self, atom: Atom) -> &str {
        self.atoms.text(atom)
    }

    /// In the order of their numbers.
    pub fn atom_texts(&self) -> impl Iterator<Item = &str> {
        (0..self.atoms.len() as u32).map(|number| self.atoms.text(Atom(number)))
    }

    /// `name/arity`, for a message.
    pub fn indicator_text(&self, functor: Cell) -> String {
        format!("{}/{}", self.atoms.text(functor.name()), functor.arity())
    }

    pub fn database(&self) -> &super::Database {
        &self.database
    }
}
