//! The store: cells, atoms, the heap, the trail, unification, copying and the collector.
//!
//! It may use `text`. It knows no predicate, clause or frame. Whoever holds cells reports them as roots.

// Each `unsafe fn` relies on the invariants that its file's header or its type names.
#![allow(clippy::missing_safety_doc)]

pub(crate) mod area;
pub(crate) mod atoms;
pub(crate) mod bitmap;
pub(crate) mod blob;
pub(crate) mod cell;
pub(crate) mod choice;
pub(crate) mod collect;
pub(crate) mod heap;
mod inspect;
mod occurs;
pub(crate) mod stored;
pub(crate) mod term;
pub(crate) mod trail;
pub(crate) mod unboxed;
mod unify;

pub use atoms::{Atom, FixedAtoms, WELL_KNOWN};
pub use blob::{Blob, Text};
pub use cell::{Cell, tag};
pub use occurs::OccursCheck;
pub use stored::Stored;
pub use term::{Compound, Identity, Items, Term, View};

use area::Area;
use choice::{Choice, Heap};

/// Set in `fuel` to make it negative without losing the count in its low bits.
const INTERRUPTED: i64 = -1 << 30;

/// The fields that compiled code touches come first, for short offsets.
#[repr(C)]
pub struct Store {
    /// Calls left before the next safe point. See `interrupt` for its upper bits.
    pub(crate) fuel: i64,
    pub(crate) choice: Choice,
    /// The heap top after the next backtrack. Cells below it outlive that, so changes to them are trailed.
    pub(crate) heap_mark: Heap,
    pub(crate) trail_top: *mut Cell,
    /// Backtracking frees nothing below this: collected cells, and values assigned for good.
    pub(crate) heap_floor: Heap,
    /// Where on the trail to look for attributed variables that were bound since the last safe point.
    pub(crate) woken: *mut Cell,
    /// The heap top, while compiled code does not have it in a register.
    pub(crate) heap_top: Heap,
    /// Passing it brings the next safe point forward. The fuel's reserve lies beyond it.
    pub(crate) heap_limit: Heap,
    pub(crate) heap: Area,
    pub(crate) trail: Area,
    /// Collects and verifies at every safe point.
    pub(crate) is_verifying: bool,
    pub(crate) occurs_check: OccursCheck,
    /// The equation `Variable = Term` that the occurs check has refused, and that is yet to be an error.
    pub(crate) cycle: Option<Box<Stored>>,
    pub(crate) ages: collect::Ages,
    pub(crate) spills: Vec<heap::Spill>,
    pub(crate) assignments: Vec<trail::Assignment>,
    /// Old cells that were assigned for good since the last collection.
    pub(crate) remembered: Vec<*mut Cell>,
    pub(crate) bags: Vec<stored::Bag>,
    pub(crate) stored_bytes: usize,
    pub(crate) atoms: atoms::Atoms,
    pub(crate) blobs: blob::Blobs,

    // Work lists, kept to save allocating them for each use.
    pending: Vec<unify::Pending>,
    forwarding: Vec<(*mut Cell, Cell)>,
    spare_images: Vec<Stored>,
}

impl Store {
    /// `bottom` lays the bottom choice point, for an empty heap and trail.
    pub(crate) fn new(
        atoms: &'static FixedAtoms,
        is_verifying: bool,
        bottom: impl FnOnce(Heap, *mut Cell) -> Choice,
    ) -> Store {
        let [heap, trail] = [(); 2].map(|()| Area::new(heap::FIRST_SIZE));
        Store {
            fuel: -1,
            choice: bottom(heap.base, trail.base),
            heap_mark: heap.base,
            trail_top: trail.base,
            heap_floor: heap.base,
            woken: trail::NOTHING_WOKEN,
            heap_top: heap.base,
            heap_limit: heap.base.wrapping_add(heap::FIRST_SIZE / 2),
            heap,
            trail,
            is_verifying,
            occurs_check: OccursCheck::Off,
            cycle: None,
            ages: collect::Ages::default(),
            spills: Vec::new(),
            assignments: Vec::new(),
            remembered: Vec::new(),
            bags: Vec::new(),
            stored_bytes: 0,
            atoms: atoms::Atoms::new(atoms),
            blobs: blob::Blobs::default(),
            pending: Vec::new(),
            forwarding: Vec::new(),
            spare_images: Vec::new(),
        }
    }

    /// Brings the next safe point forward to the next call, return or failure.
    #[inline(always)]
    pub(crate) fn interrupt(&mut self) {
        self.fuel |= INTERRUPTED;
    }
}
