//! A compiled program's data: its atoms, its clauses, and what to do when it starts.
//!
//! The compiler writes an image and the same version of the runtime reads it, so the format is
//! private and may change at any time.

mod assumptions;
pub(crate) mod index;
mod kinds;
mod read;
mod write;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub use assumptions::{
    Assumption, Assumptions, Dependencies, LASTING_CHANGES, Name, Resolved, Role, StandIn, is_quiet_attribute,
};
pub use kinds::{Kind, Signature};
pub use write::Writer;

use crate::engine::database::{FileId, Properties};
use crate::engine::machine::stack::Label;
use crate::engine::machine::{Atom, Blob, Builtin, Cell, FixedAtoms, Provided};

/// A compiled program. Any number of engines can run it at once.
pub struct Program {
    bytes: &'static [u8],
    entries: &'static [&'static Label],
    image: OnceLock<Image>,
}

/// The program with no predicates of its own, for engines that only interpret.
pub static EMPTY: Program = Program { bytes: &[], entries: &[], image: OnceLock::new() };

impl Program {
    /// # Safety
    /// hornc generated `bytes` and `entries` together, for this version of the runtime.
    pub const unsafe fn new(bytes: &'static [u8], entries: &'static [&'static Label]) -> Program {
        Program { bytes, entries, image: OnceLock::new() }
    }

    pub(crate) fn image(&self, provided: &Provided) -> &Image {
        self.image.get_or_init(|| read::image(self.bytes, self.entries, provided))
    }
}

/// Something that compiled code calls by number. `C` is the form that clauses have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Link<C> {
    /// Whatever the name means when it is called.
    Named { module: Atom, functor: Cell },
    /// Clauses for the interpreter. A compiled caller leaves out the arguments in `outputs`, and
    /// gets them back as results.
    Clauses { arity: usize, outputs: u64, clauses: C },
    /// Compiled code, for those clauses to call: a variant, or a continuation, whose first inputs are its
    /// frame. Arguments that the signature does not admit go to the link `otherwise`.
    Compiled {
        arity: usize,
        outputs: u64,
        entry: usize,
        is_continuation: bool,
        signature: Signature,
        otherwise: usize,
    },
    /// A call that the compiler resolved. It goes to the link `usual` until any code is withdrawn, and
    /// then to `by_name`, which takes the same arguments.
    Either { arity: usize, outputs: u64, usual: usize, by_name: usize },
}

/// `C` is the form that clauses have, and `I` that of an index.
pub struct CompiledPredicate<C, I> {
    pub module: Atom,
    pub functor: Cell,
    pub properties: Properties,
    pub import: Option<(Atom, Cell)>,
    /// Its general entry, if it has compiled code for one.
    pub entry: Option<usize>,
    pub clauses: C,
    /// The files that those come from, in order, each with how many it gave.
    pub files: Vec<(FileId, usize)>,
    /// The file that first declared or defined it.
    pub owner: FileId,
    /// How many steps of the start-up come before its first clause.
    pub since: usize,
    /// For a large table of facts, some of its arguments and the index of each.
    pub indexes: Vec<(usize, I)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum GoalKind {
    Directive,
    /// `initialization/1` in the main file, or the goal of `-g`.
    Initialization,
    /// `initialization(Goal, main)`.
    Main,
}

/// What loading the program would have done, to be done in order when it starts.
pub enum Startup<C, T> {
    /// `goal` is one clause of one term.
    Goal { kind: GoalKind, module: Atom, goal: C, file: T, line: usize },
    /// Clauses that must not be seen by the goals before them.
    Add { module: Atom, functor: Cell, file: FileId, clauses: C },
    /// A file is loaded again, or with `is_over`, has been.
    Reload { file: FileId, is_over: bool },
    /// In place of clauses that a later file replaced.
    Nothing,
}

/// A file that was loaded when the program was compiled.
pub struct CompiledFile<T> {
    pub id: FileId,
    /// Empty unless the program loads files itself, and so may meet this one again.
    pub path: T,
    /// Its module and what that exports, if it is a module file.
    pub module: Option<(Atom, Vec<Name>)>,
}

type Bytes = &'static [u8];

pub(crate) struct Image {
    pub iso: bool,
    pub atoms: FixedAtoms,
    blobs: Vec<Arc<Blob>>,
    pub entries: &'static [&'static Label],
    pub builtins: Vec<&'static Builtin>,
    /// For each built-in and each link, the predicate to name when it raises an error.
    pub builtin_callers: Vec<Option<Cell>>,
    pub link_callers: Vec<Option<Cell>>,
    /// Each is one clause of one ground term.
    pub constants: Vec<Bytes>,
    pub links: Vec<Link<Bytes>>,
    pub predicates: Vec<CompiledPredicate<Bytes, index::Index>>,
    by_name: FxHashMap<(Atom, Cell), usize>,
    pub startup: Vec<Startup<Bytes, &'static str>>,
    pub files: Vec<CompiledFile<&'static str>>,
    pub assumptions: Assumptions,
    dependencies: Bytes,
    pub withdrawal: OnceLock<crate::engine::machine::WithdrawalTables>,
}

impl Image {
    pub fn dependencies(&self) -> Dependencies {
        Dependencies::read(&mut read::Input(self.dependencies))
    }

    #[inline]
    pub fn predicate(&self, module: Atom, functor: Cell) -> Option<&CompiledPredicate<Bytes, index::Index>> {
        self.by_name.get(&(module, functor)).map(|&position| &self.predicates[position])
    }
}

/// The kinds of word, in the low two bits of a word's first number.
mod kind {
    pub const VARIABLE: u64 = 0;
    pub const INTEGER: u64 = 1;
    pub const FUNCTOR: u64 = 2;
    /// Above it, 0 for a float whose cell follows, or 1 more than a blob's number.
    pub const OTHER: u64 = 3;
}
