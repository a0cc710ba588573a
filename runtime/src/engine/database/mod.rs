//! The predicates of an engine: their definitions, their clauses, and how names reach them.

mod changes;
pub(crate) mod clause;
pub(crate) mod clauses;
mod holders;
pub(crate) mod index;
mod key_map;
mod libraries;
mod reserved;
mod resolve;
mod shared;
pub(crate) mod starts;
mod term_set;
mod update;

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use changes::Changes;
pub use clause::{Clause, Word, skip_words};
pub use libraries::Libraries;
pub use reserved::is_reserved;
pub(crate) use resolve::Found;
pub(crate) use resolve::NOTES_CONTEXT;
pub(crate) use term_set::{BlobSet, TermSet};
pub(crate) use update::Parts;

use crate::engine::image::Image;
use crate::engine::interpreter::Body;
use crate::engine::machine::stack::Label;
use crate::engine::machine::{Atom, Blobs, Builtin, Cell};
use clauses::{Clauses, Entry};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct PredicateId(pub(crate) usize);

/// A source file, which keeps its number when it is loaded again.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Default, Debug)]
pub struct FileId(pub u32);

impl FileId {
    /// For what was asserted.
    pub const NONE: FileId = FileId(0);
}

#[derive(Clone, Copy)]
pub enum Definition {
    /// A name that has been called or declared, and may reach a predicate of another module.
    None,
    Clauses,
    /// The clauses of a dynamic predicate of `=>` rules.
    Rules,
    /// Compiled. It keeps its clauses too, for `clause/2`.
    Native(&'static Label),
    Builtin(&'static Builtin),
    Import(PredicateId),
    /// Compiled code that is no predicate's general entry, by the number of its link.
    Linked(usize),
}

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Properties {
    pub dynamic: bool,
    pub multifile: bool,
    pub discontiguous: bool,
    /// Its clauses are `=>` rules.
    pub single_sided: bool,
    /// It has just one clause, and its holder has those of the program: see `Machine::holder`.
    pub wrapped: bool,
    /// From `module_transparent/1`: see `Properties::is_transparent`.
    pub transparent: bool,
    /// These two are a holder's.
    pub tabled: bool,
    pub incremental: bool,
    /// Empty, or a character for each argument, as in `builtins!`.
    pub meta: String,
}

impl Properties {
    /// Whether a call has to note the caller's module. A meta-predicate gets that with its arguments.
    pub fn is_transparent(&self) -> bool {
        self.transparent && self.meta.is_empty()
    }

    /// How a predicate with these runs its clauses.
    pub(crate) fn definition(&self) -> Definition {
        if self.dynamic && self.single_sided { Definition::Rules } else { Definition::Clauses }
    }
}

pub struct Predicate {
    pub module: Atom,
    pub functor: Cell,
    pub definition: Definition,
    pub properties: Properties,
    /// What a call by this name in this module reaches, once that is known.
    pub(crate) target: Option<PredicateId>,
    /// The arguments of such a call that are to be qualified with this module.
    pub(crate) qualified: u64,
    pub(crate) clauses: Clauses,
    /// Clauses that are still only in the program's image, or a sign that they are only in a snapshot.
    pub(crate) unread: &'static [u8],
    /// How many of those have been looked up there.
    pub(crate) facts_read: usize,
    /// An incremental table has called it, though it is not incremental itself.
    pub(crate) is_watched: bool,
    /// Made by the compiler, so its clauses may use links and cut marks.
    pub(crate) trusted: bool,
    /// The file that first declared or defined it.
    pub owner: FileId,
    /// The load that last added a clause.
    pub(crate) load: Option<u32>,
    /// The next predicate of the same name and arity, in another module.
    namesake: Option<PredicateId>,
}

impl Predicate {
    /// What one counts towards the memory limit.
    const BYTES: usize = size_of::<Predicate>() + 32;

    pub fn is_defined(&self) -> bool {
        !matches!(self.definition, Definition::None | Definition::Import(_))
    }

    pub fn has_clauses(&self) -> bool {
        self.clauses.alive > 0 || !self.unread.is_empty()
    }
}

const RECENT: usize = 128;

pub struct Database {
    predicates: Vec<Predicate>,
    by_name: FxHashMap<(Atom, Cell), PredicateId>,
    /// Some of `by_name`, so that most meta-calls probe no hash table.
    recent: [(Cell, Atom, u32); RECENT],
    /// The first of the namesakes.
    by_functor: FxHashMap<Cell, PredicateId>,
    /// The predicate of each of the program's links, once it has been used.
    pub(crate) links: Vec<Option<PredicateId>>,
    image: &'static Image,
    /// Rises with each clause added or erased.
    pub(crate) generation: u64,
    /// The clause that was last added, or found by `clause/2`: its predicate and its generation.
    pub(crate) latest: Option<(PredicateId, u64)>,
    /// The bodies of purged rules, which may still be running.
    #[allow(clippy::vec_box)]
    retired: Vec<Box<Body>>,
    pub(crate) retired_bytes: usize,
    pub(crate) bytes: usize,
    /// The libraries that have been loaded.
    pub(crate) libraries: FxHashSet<usize>,
    /// The changes that are made while the compiler listens, for the program to make again.
    pub(crate) journal: Option<Vec<Update>>,
    pub(crate) changes: Changes,
    /// Whether a goal has been called that must leave no choice point.
    pub(crate) checks_determinism: bool,
    /// Whether a variable has had an attribute, so that any unification may run a goal.
    pub(crate) may_wake: bool,
    holders: FxHashMap<PredicateId, PredicateId>,
    /// The modules that a module sees, in order, before `user`.
    pub(crate) bases: FxHashMap<Atom, Vec<Atom>>,
    /// How many steps of the program's start-up have been taken.
    pub(crate) startup_step: usize,
    /// Compiled predicates that a directive above their clauses has changed. Those wait for their turn.
    pub(crate) postponed: Vec<PredicateId>,
    /// For each predicate, its clauses in the snapshot that this engine was copied from.
    shared: Option<Arc<[Option<Arc<shared::SharedClauses>>]>>,
}

/// A call of `asserta`, `assertz` or `retract`.
pub struct Update {
    pub action: &'static str,
    pub name: crate::engine::image::Name,
    pub words: Vec<Word>,
}

impl Index<PredicateId> for Database {
    type Output = Predicate;

    #[inline(always)]
    fn index(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.0]
    }
}

impl IndexMut<PredicateId> for Database {
    #[inline(always)]
    fn index_mut(&mut self, id: PredicateId) -> &mut Predicate {
        &mut self.predicates[id.0]
    }
}

impl Database {
    pub(crate) fn new(image: &'static Image) -> Database {
        Database {
            predicates: Vec::new(),
            by_name: FxHashMap::default(),
            recent: [(Cell::NONE, Atom(u32::MAX), 0); RECENT],
            by_functor: FxHashMap::default(),
            links: vec![None; image.links.len()],
            image,
            generation: 0,
            latest: None,
            retired: Vec::new(),
            retired_bytes: 0,
            bytes: 0,
            libraries: FxHashSet::default(),
            journal: None,
            changes: Changes::default(),
            checks_determinism: false,
            may_wake: false,
            holders: FxHashMap::default(),
            bases: FxHashMap::default(),
            startup_step: 0,
            postponed: Vec::new(),
            shared: None,
        }
    }

    /// Where a predicate is, until the next is made. No predicate is ever removed, so each id has one.
    #[inline(always)]
    pub(crate) fn address(&mut self, id: PredicateId) -> *mut Predicate {
        debug_assert!(id.0 < self.predicates.len());
        self.predicates.as_mut_ptr().wrapping_add(id.0)
    }

    /// Every predicate that has been mentioned so far.
    pub fn ids(&self) -> impl Iterator<Item = PredicateId> + use<> {
        (0..self.predicates.len()).map(PredicateId)
    }

    /// A predicate that no name leads to.
    pub(crate) fn anonymous(&mut self, module: Atom, functor: Cell, definition: Definition) -> PredicateId {
        let id = PredicateId(self.predicates.len());
        self.bytes += Predicate::BYTES;
        self.predicates.push(Predicate {
            module,
            functor,
            definition,
            properties: Properties::default(),
            target: None,
            qualified: 0,
            clauses: Clauses::default(),
            unread: &[],
            facts_read: 0,
            is_watched: false,
            trusted: false,
            owner: FileId::NONE,
            load: None,
            namesake: None,
        });
        id
    }

    /// The entry for a name in a module, whether or not it is defined there.
    #[inline]
    pub(crate) fn entry(&mut self, module: Atom, functor: Cell) -> PredicateId {
        let place = ((functor.0 ^ u64::from(module.0) << 40).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 57)
            as usize
            % RECENT;
        match self.recent[place] {
            (its, home, id) if (its, home) == (functor, module) => PredicateId(id as usize),
            _ => self.look_up_entry(module, functor, place),
        }
    }

    #[inline(never)]
    fn look_up_entry(&mut self, module: Atom, functor: Cell, place: usize) -> PredicateId {
        let known = self.by_name.get(&(module, functor)).copied();
        let id = known.unwrap_or_else(|| self.new_entry(module, functor));
        if let Ok(number) = id.0.try_into() {
            self.recent[place] = (functor, module, number);
        }
        id
    }

    /// `entry`, if there is one or the program has it.
    pub(crate) fn existing(&mut self, module: Atom, functor: Cell) -> Option<PredicateId> {
        let known = self.by_name.get(&(module, functor)).copied();
        known.or_else(|| self.image.predicate(module, functor).map(|_| self.new_entry(module, functor)))
    }

    #[cold]
    fn new_entry(&mut self, module: Atom, functor: Cell) -> PredicateId {
        let id = self.anonymous(module, functor, Definition::None);
        self.by_name.insert((module, functor), id);
        self[id].namesake = self.by_functor.insert(functor, id);
        if let Some(compiled) = self.image.predicate(module, functor) {
            self[id].properties = compiled.properties.clone();
            (self[id].unread, self[id].owner) = (compiled.clauses, compiled.owner);
            self[id].definition = match (compiled.import, compiled.entry) {
                (Some((module, functor)), _) => Definition::Import(self.entry(module, functor)),
                (None, Some(entry)) => Definition::Native(self.image.entries[entry]),
                (None, None) => compiled.properties.definition(),
            };
        }
        id
    }

    /// From now on, which clauses are left after the first depends on all of a call's arguments.
    #[inline]
    pub(crate) fn check_determinism(&mut self) {
        if !std::mem::replace(&mut self.checks_determinism, true) {
            self.forget_starts();
        }
    }

    /// Has the next call of each predicate search its clauses.
    #[cold]
    pub(crate) fn forget_starts(&mut self) {
        self.predicates.iter_mut().for_each(|predicate| predicate.clauses.starts = Default::default());
    }

    /// Makes the entries of all the program's predicates, for a caller that lists them.
    pub(crate) fn mention_all(&mut self) {
        for compiled in &self.image.predicates {
            self.entry(compiled.module, compiled.functor);
        }
    }

    /// Changes what a name means, and makes every call by that name look again. See `Machine::define`.
    pub(super) fn define(&mut self, id: PredicateId, definition: Definition) {
        self[id].definition = definition;
        let mut next = self.by_functor.get(&self[id].functor).copied();
        while let Some(namesake) = next {
            (self[namesake].target, next) = (None, self[namesake].namesake);
        }
    }

    /// Decodes a predicate's clauses from the program's image, if that is still to do.
    #[inline(always)]
    pub(crate) fn read_clauses(&mut self, id: PredicateId) {
        if !self[id].unread.is_empty() {
            self.read_unread(id);
        }
    }

    #[cold]
    fn read_unread(&mut self, id: PredicateId) {
        if self.take_shared(id) {
            return;
        }
        let arity = self[id].functor.arity();
        let runs =
            self.image.predicate(self[id].module, self[id].functor).into_iter().flat_map(|it| &it.files);
        let mut files = runs.flat_map(|&(file, count)| std::iter::repeat_n(file, count));
        for clause in self.image.clauses(std::mem::take(&mut self[id].unread)) {
            let clause = Clause { file: files.next().unwrap_or_default(), ..clause };
            self.bytes += size_of::<Entry>() + clause.bytes();
            self.generation += 1;
            self.predicates[id.0].clauses.add(clause, arity, self.generation, false);
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, id: PredicateId, clause: Clause, in_front: bool) {
        self.read_clauses(id);
        self.generation += 1;
        self.latest = Some((id, self.generation));
        self.bytes += size_of::<Entry>() + clause.bytes();
        let predicate = &mut self.predicates[id.0];
        if predicate.properties.incremental || predicate.is_watched {
            self.changes.note(id, predicate.functor.arity(), &clause);
        }
        predicate.clauses.add(clause, predicate.functor.arity(), self.generation, in_front);
    }

    #[inline]
    pub(crate) fn erase(&mut self, id: PredicateId, position: u32) {
        self.generation += 1;
        let Predicate { clauses, module, functor, properties, is_watched, .. } = &mut self.predicates[id.0];
        if (properties.incremental || *is_watched) && clauses.entries[position as usize].is_alive() {
            self.changes.note(id, functor.arity(), &clauses.entries[position as usize].clause);
        }
        if clauses.erase(position, self.generation)
            && let Some(journal) = &mut self.journal
        {
            let words = clauses.entries[position as usize].clause.words().collect();
            journal.push(Update { action: "retract", name: (*module, *functor), words });
        }
    }

    /// Frees a purged clause. Terms on the heap may still point at its blobs.
    pub(crate) fn discard(&mut self, clause: Clause, blobs: &mut Blobs) {
        self.bytes -= size_of::<Entry>() + clause.bytes();
        let extra = clause.extra.map(|it| *it).unwrap_or_default();
        extra.blobs.into_iter().for_each(|blob| _ = blobs.adopt(blob));
        for body in clause.body.into_iter().chain(extra.counted) {
            self.bytes -= body.bytes();
            self.retired_bytes += body.bytes();
            self.retired.push(body);
        }
    }

    pub(crate) fn free_retired(&mut self, running: &FxHashSet<*const Body>, blobs: &mut Blobs) {
        for body in self.retired.extract_if(.., |body| !running.contains(&&raw const **body)) {
            self.retired_bytes -= body.bytes();
            body.blobs.into_iter().for_each(|blob| _ = blobs.adopt(blob));
        }
    }

    pub(crate) fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for predicate in &self.predicates {
            visit(predicate.module);
            visit(predicate.functor.name());
            predicate.clauses.entries.iter().for_each(|entry| clause::each_atom(&entry.clause.code, visit));
        }
        self.retired.iter().for_each(|body| clause::each_atom(&body.code, visit));
        self.bases.iter().flat_map(|(module, bases)| bases.iter().chain([module])).for_each(|&it| visit(it));
    }
}
