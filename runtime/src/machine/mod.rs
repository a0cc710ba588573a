//! The abstract machine: terms, memory, control and the trampoline.
//!
//! This folder, `interpreter`, `codegen` and `capi` hold nearly all of the runtime's `unsafe` code.
//! Built-ins see only the safe `Context` and `Term`.

// Each `unsafe fn` relies on the invariants that its file's header or its type names.
#![allow(clippy::missing_safety_doc)]

pub(crate) mod area;
mod assign;
mod atoms;
mod blame;
mod blob;
mod cell;
mod collect;
mod context;
mod control;
mod error;
mod exceptions;
mod memory;
mod query;
mod roots;
pub(crate) mod stack;
mod stored;
mod term;
mod trail;
mod trampoline;
pub(crate) mod transfer;
mod unify;
mod verify;
mod wake;
mod world;

use rustc_hash::FxHashMap;

pub use atoms::{Atom, FixedAtoms, WELL_KNOWN};
pub(crate) use blob::Blobs;
pub use blob::{Blob, Text};
pub use cell::{Cell, tag};
pub use context::Context;
pub(crate) use control::CONTROLS;
pub use error::{Error, Outcome};
pub use query::{Limit, Stop};
pub use stack::Action;
pub use stored::Stored;
pub use term::{Compound, Identity, Items, Term, View};
pub(crate) use trampoline::CELLS_PER_FUEL;
pub use trampoline::Step;
pub use world::{Limits, Settings, World};

use crate::database::Database;
use crate::image::{Image, Program};
use crate::loader::LoaderState;
use area::Area;
use stack::{Choice, Frame, Heap};

/// The most arguments that a predicate can have.
pub const MAX_ARGUMENTS: usize = 255;

/// The most arguments that a deterministic built-in can have.
pub const MAX_OPERANDS: usize = 8;

/// One engine. The fields that compiled code touches come first, for short offsets.
#[repr(C)]
pub struct Machine {
    /// Calls left before the next safe point. See `interrupt` for its upper bits.
    pub(crate) fuel: i64,
    pub(crate) choice: Choice,
    /// The heap top after the next backtrack. Cells below it outlive that, so changes to them are trailed.
    pub(crate) heap_mark: Heap,
    pub(crate) trail_top: *mut Cell,
    /// Backtracking frees nothing below this: collected cells, and values assigned for good.
    pub(crate) heap_floor: Heap,
    /// The stack's end plus the integer tag. A mark is its distance from a choice point.
    mark_origin: usize,
    /// The choice point of the newest pending cleanup, which no cut may pass in silence.
    guarded: Choice,
    /// Where on the trail to look for attributed variables that were bound since the last safe point.
    woken: *mut Cell,
    /// The oldest mark that a cut has reached since the last safe point, if it passed `guarded`.
    deepest_cut: u64,
    /// The choice point that failure has just taken off the stack.
    pub(crate) retried: Choice,
    /// The program's ground terms, each built at its first use.
    pub(crate) constants: Box<[Cell]>,
    /// The registers. One spare holds the body for `clause/2`.
    pub(crate) args: [Cell; MAX_ARGUMENTS + 1],
    /// The arguments of a deterministic built-in.
    pub(crate) operands: [Cell; MAX_OPERANDS],

    /// The heap top and the continuation, while compiled code does not have them in registers.
    pub(crate) heap_top: Heap,
    pub(crate) frame: Frame,
    /// What compiled code asked for when it returned to the trampoline.
    pub(crate) next: Step,
    /// Passing either brings the next safe point forward. The fuel's reserve lies beyond them.
    pub(crate) heap_limit: Heap,
    pub(crate) stack_limit: *mut Cell,
    /// Cells of heap and of stack that the interpreter is waiting for.
    pub(crate) needed: usize,

    heap: Area,
    stack: Area,
    trail: Area,
    memory: memory::Policy,
    meter: trampoline::Meter,
    spills: Vec<memory::Spill>,
    assignments: Vec<trail::Assignment>,
    /// Old cells that were assigned for good since the last collection.
    remembered: Vec<*mut Cell>,
    cleanups: Vec<exceptions::Cleanup>,
    queries: Vec<query::Query>,
    globals: FxHashMap<Atom, Cell>,
    bags: Vec<stored::Bag>,
    stored_bytes: usize,
    ball: Stored,
    blame: blame::Blame,

    pub(crate) atoms: atoms::Atoms,
    pub(crate) blobs: blob::Blobs,
    pub(crate) database: Database,
    pub(crate) loader: LoaderState,
    pub(crate) image: &'static Image,
    pub(crate) constant_areas: Vec<Area>,
    pub world: World,

    // Work lists, kept to save allocating them for each use.
    pending: Vec<unify::Pending>,
    forwarding: Vec<(*mut Cell, Cell)>,
    hooks: Vec<[Cell; 3]>,
    spare_images: Vec<Stored>,
    pub(crate) scratch: crate::interpreter::Scratch,
}

// SAFETY: each raw pointer leads into memory that this machine owns, or that is static and constant.
unsafe impl Send for Machine {}

impl Machine {
    /// A machine for the compiler and for tests. Safe code gets one only inside an `Engine`.
    ///
    /// # Safety
    /// An `Atom`, `Cell` or `Stored` goes only to the machine that made it, and before that has collected it.
    pub unsafe fn bare(program: &'static Program, settings: Settings) -> Box<Machine> {
        Machine::new(program, settings)
    }

    pub(crate) fn new(program: &'static Program, settings: Settings) -> Box<Machine> {
        let image = program.image();
        let settings = Settings { iso: settings.iso || image.iso, ..settings };
        let [heap, stack, trail] = [(); 3].map(|()| Area::new(memory::FIRST_SIZE));
        let (frame, choice) = query::lay_bottom(&stack, &heap, &trail);
        Box::new(Machine {
            fuel: -1,
            choice,
            heap_mark: heap.base,
            trail_top: trail.base,
            heap_floor: heap.base,
            mark_origin: stack.end().expose_provenance() + tag::INTEGER as usize,
            guarded: Choice::NEVER,
            woken: trail::NOTHING_WOKEN,
            deepest_cut: u64::MAX,
            retried: choice,
            constants: vec![Cell::NONE; image.constants.len()].into(),
            args: [Cell::NIL; _],
            operands: [Cell::NIL; _],
            heap_top: heap.base,
            frame,
            next: Step::Fail,
            heap_limit: heap.base.wrapping_add(memory::FIRST_SIZE / 2),
            stack_limit: stack.base.wrapping_add(memory::FIRST_SIZE / 2),
            needed: 0,
            heap,
            stack,
            trail,
            memory: memory::Policy::new(settings.verify),
            meter: trampoline::Meter::default(),
            spills: Vec::new(),
            assignments: Vec::new(),
            remembered: Vec::new(),
            cleanups: Vec::new(),
            queries: Vec::new(),
            globals: FxHashMap::default(),
            bags: Vec::new(),
            stored_bytes: 0,
            ball: Stored::default(),
            blame: blame::Blame::default(),
            atoms: atoms::Atoms::new(&image.atoms),
            blobs: blob::Blobs::default(),
            database: Database::new(image),
            loader: LoaderState::default(),
            image,
            constant_areas: Vec::new(),
            world: World::new(&settings),
            pending: Vec::new(),
            forwarding: Vec::new(),
            hooks: Vec::new(),
            spare_images: Vec::new(),
            scratch: Default::default(),
        })
    }
}
