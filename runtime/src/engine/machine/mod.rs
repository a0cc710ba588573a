//! The abstract machine: the stack, control, memory limits and the trampoline.
//!
//! Built-ins see only the safe `Context` and `Term`.

mod assign;
mod blame;
mod builtin;
mod collect;
mod context;
pub(crate) mod continuations;
pub(crate) mod control;
mod determinism;
mod error;
pub(crate) mod exceptions;
mod memory;
mod parts;
pub(crate) mod query;
mod roots;
mod snapshot;
mod solver;
pub(crate) mod stack;
mod trampoline;
pub(crate) mod transfer;
mod verify;
mod wake;
pub(crate) mod watch;
mod withdraw;
mod world;

use std::cmp::Ordering;
use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashMap;

pub use builtin::{Builtin, Provided, Run};
pub use context::Context;
pub(crate) use control::{CONTROLS, control};
pub use error::{Error, Outcome};
pub use parts::{Part, SavedPart};
pub use query::{Limit, Stop};
pub(crate) use snapshot::Saved;
pub use stack::Action;
pub(crate) use trampoline::CELLS_PER_FUEL;
pub(crate) use trampoline::Moment;
pub use trampoline::Step;
pub use watch::Debugger;
pub(crate) use withdraw::WithdrawalTables;
pub use world::{Limits, Settings, World};

use crate::engine::database::Database;
use crate::engine::image::{Assumptions, Image, Program};
use crate::store::Store;
use crate::store::area::Area;
pub(crate) use crate::store::blob::Blobs;
use crate::store::heap::FIRST_SIZE;
pub use crate::store::{
    Atom, Blob, Cell, Compound, FixedAtoms, Identity, Items, Stored, Term, Text, View, WELL_KNOWN, tag,
};
use stack::{Choice, Frame};

/// The most arguments that a predicate can have.
pub const MAX_ARGUMENTS: usize = 255;
/// The most arguments that a deterministic built-in can have.
pub const MAX_OPERANDS: usize = 8;

/// One engine. It dereferences to its store. What compiled code touches most comes first, for short offsets.
#[repr(C)]
pub struct Machine {
    /// The stack's end plus the integer tag. A mark is its distance from a choice point.
    mark_origin: usize,
    /// The choice point of the newest pending cleanup, which no cut may pass in silence.
    guarded: Choice,
    /// The choice point that failure has just taken off the stack.
    pub(crate) retried: Choice,
    /// The continuation, while compiled code does not have it in a register.
    pub(crate) frame: Frame,
    /// The program's ground terms, each built at its first use.
    pub(crate) constants: Box<[Cell]>,
    pub(crate) store: Store,
    /// The oldest mark that a cut has reached since the last safe point, if it passed `guarded`.
    deepest_cut: u64,
    /// The registers. One spare holds the body for `clause/2`.
    pub(crate) args: [Cell; MAX_ARGUMENTS + 1],
    /// The arguments of a deterministic built-in.
    pub(crate) operands: [Cell; MAX_OPERANDS],
    /// What compiled code asked for when it returned to the trampoline.
    pub(crate) next: Step,
    /// Passing it brings the next safe point forward. The fuel's reserve lies beyond it.
    pub(crate) stack_limit: *mut Cell,
    /// Cells of heap and of stack that the interpreter is waiting for.
    pub(crate) needed: usize,
    stack: Area,
    memory: memory::Policy,
    pub(crate) meter: trampoline::Meter,
    cleanups: Vec<exceptions::Cleanup>,
    queries: Vec<query::Query>,
    globals: FxHashMap<Atom, Cell>,
    ball: Stored,
    blame: blame::Blame,
    /// What the compiled code that is still in use takes for granted.
    assumptions: Assumptions,
    withdrawn: withdraw::Withdrawn,

    pub(crate) database: Database,
    /// The debugger, while calls are boxed, and whenever the engine has one.
    pub(crate) debug_mode: Option<&'static Debugger>,
    pub(crate) debugger: Option<&'static Debugger>,
    pub(crate) provided: &'static Provided,
    pub(crate) image: &'static Image,
    pub(crate) constant_areas: Vec<Area>,
    pub world: World,

    // Work lists, kept to save allocating them for each use.
    hooks: Vec<[Cell; 3]>,
    pub(crate) scratch: crate::engine::interpreter::Scratch,
}

// SAFETY: each raw pointer leads into memory that this machine owns, or that is static and constant.
unsafe impl Send for Machine {}

impl Deref for Machine {
    type Target = Store;

    #[inline(always)]
    fn deref(&self) -> &Store {
        &self.store
    }
}

impl DerefMut for Machine {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Store {
        &mut self.store
    }
}

impl Machine {
    pub(crate) fn new(
        program: &'static Program,
        provided: &'static Provided,
        settings: Settings,
    ) -> Box<Machine> {
        let image = program.image(provided);
        let settings = Settings { iso: settings.iso || image.iso, ..settings };
        let stack = Area::new(FIRST_SIZE);
        let store =
            Store::new(&image.atoms, settings.verify, |heap, trail| query::lay_bottom(&stack, heap, trail));
        Box::new(Machine {
            mark_origin: stack.end().expose_provenance() + tag::INTEGER as usize,
            guarded: Choice::NEVER,
            retried: store.choice,
            // SAFETY: it has just been laid.
            frame: unsafe { store.choice.header() }.frame,
            constants: vec![Cell::NONE; image.constants.len()].into(),
            store,
            deepest_cut: u64::MAX,
            args: [Cell::NIL; _],
            operands: [Cell::NIL; _],
            next: Step::Fail,
            stack_limit: stack.base.wrapping_add(FIRST_SIZE / 2),
            needed: 0,
            stack,
            memory: memory::Policy::new(),
            meter: trampoline::Meter::default(),
            cleanups: Vec::new(),
            queries: Vec::new(),
            globals: FxHashMap::default(),
            ball: Stored::default(),
            blame: blame::Blame::default(),
            assumptions: image.assumptions,
            withdrawn: Default::default(),
            database: Database::new(image),
            debug_mode: None,
            debugger: None,
            provided,
            image,
            constant_areas: Vec::new(),
            world: World::new(&settings),
            hooks: Vec::new(),
            scratch: Default::default(),
        })
    }

    /// The standard order of terms, in this engine's dialect.
    #[inline(always)]
    pub(crate) unsafe fn compare_cells(&mut self, left: Cell, right: Cell) -> Ordering {
        // SAFETY: invariant "live cell".
        unsafe { self.store.order_of_cells(left, right, self.world.flags.iso) }
    }
}
