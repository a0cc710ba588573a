//! The garbage collector: mark, then slide, which keeps the order of variables.
//!
//! Survivors become old, and the heap floor rises over them. From then on the trail records each
//! binding of an old cell, so it serves as the remembered set of a collection of the young alone.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Store;
use super::area::distance;
use super::bitmap::Bitmap;
use super::cell::{Cell, tag};
use super::choice::Choice;
use super::trail::ASSIGNMENT;

/// How the heap's cells divide by age.
#[derive(Default)]
pub struct Ages {
    /// Cells at the bottom of the heap that have survived a collection.
    pub old: usize,
    /// When verifying, those of them that were unbound just after it.
    pub unbound: Vec<usize>,
    /// Cells at the bottom of the heap among which are all the values that were assigned for good.
    pub frozen: usize,
    /// Whether the spills hold a value that was assigned for good.
    pub spills_frozen: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Generation {
    Young,
    All,
}

/// Left in freed cells when verifying: a pointer that no check accepts.
const POISON: Cell = Cell(0xdead_0000 | tag::STRUCTURE);

/// How many cells the marker asks for before it needs them.
const AHEAD: usize = 16;

#[inline(always)]
fn prefetch(_address: *mut Cell) {
    // SAFETY: it reads nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast())
    }
}

/// The part of the heap being collected.
struct Region {
    start: *mut Cell,
    len: usize,
    marks: Bitmap,
    /// For each word of `marks`, how many cells are marked before it.
    ranks: Vec<usize>,
    work: Vec<Cell>,
}

impl Region {
    #[inline(always)]
    fn index(&self, address: *mut Cell) -> Option<usize> {
        Some(address.addr().wrapping_sub(self.start.addr()) / size_of::<Cell>())
            .filter(|&index| index < self.len)
    }

    #[inline(always)]
    fn holds(&self, cell: Cell) -> bool {
        cell.is_pointer() && self.index(cell.address()).is_some()
    }

    /// Marks cell by cell, so a variable does not keep alive the compound that it sits in.
    unsafe fn mark(&mut self, root: Cell) {
        if !self.holds(root) {
            return;
        }
        // Cells wait their turn in a short queue, so that several are fetched from memory at once.
        let (mut queue, mut taken, mut added) = ([root; AHEAD], 0, 1);
        while taken != added {
            // SAFETY: invariant "live cell".
            let places = unsafe { self.mark_cells(queue[taken % AHEAD]) };
            taken += 1;
            // Backwards, so that a list's head is followed first and the work list stays short.
            for index in places.rev() {
                // SAFETY: it has just been marked.
                let inner = unsafe { *self.start.add(index) };
                if !self.holds(inner) {
                    continue;
                } else if added - taken < AHEAD / 2 {
                    prefetch(inner.address());
                    (queue[added % AHEAD], added) = (inner, added + 1);
                } else {
                    self.work.push(inner);
                }
            }
            if let Some(next) = self.work.pop() {
                prefetch(next.address());
                (queue[added % AHEAD], added) = (next, added + 1);
            }
        }
    }

    /// Marks what `cell` points to, and gives the places that may lead further.
    #[inline(always)]
    unsafe fn mark_cells(&mut self, mut cell: Cell) -> Range<usize> {
        loop {
            let first = distance(self.start, cell.address());
            // SAFETY: invariant "live cell".
            unsafe {
                let (skipped, count) = match cell.tag() {
                    tag::STRUCTURE if self.marks.contains(first) => return 0..0,
                    tag::STRUCTURE => (1, 1 + cell.header().arity()),
                    tag::REFERENCE => (0, 1),
                    _ => (0, 2),
                };
                if !self.marks.insert_run(first, count) {
                    return 0..0;
                } else if !cell.is_list() || cell.head().is_pointer() || !self.holds(cell.tail()) {
                    return first + skipped..first + count;
                }
                cell = cell.tail();
            }
        }
    }

    fn rank(&mut self) {
        let mut count = 0;
        let before = |word: &u64| {
            count += word.count_ones() as usize;
            count - word.count_ones() as usize
        };
        self.ranks = self.marks.0.iter().map(before).collect();
    }

    /// Where the first marked cell from `index` on will be.
    #[inline(always)]
    fn destination(&self, index: usize) -> *mut Cell {
        let below = self.marks.0[index / 64] & ((1 << (index % 64)) - 1);
        self.start.wrapping_add(self.ranks[index / 64] + below.count_ones() as usize)
    }

    #[inline(always)]
    fn forward(&self, cell: Cell) -> Cell {
        match self.index(cell.address()) {
            Some(index) if cell.is_pointer() => Cell::pointer(self.destination(index), cell.tag()),
            _ => cell,
        }
    }

    /// The new address of a cell, unless it is garbage.
    fn survivor(&self, place: *mut Cell) -> Option<*mut Cell> {
        self.index(place)
            .map_or(Some(place), |index| self.marks.contains(index).then(|| self.destination(index)))
    }

    unsafe fn slide(&self) {
        /// Counting bits is most of the work, and x86-64's first processors had no instruction for it.
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "popcnt,bmi1,bmi2")]
        unsafe fn slide_quickly(region: &Region) {
            // SAFETY: the caller's promise.
            unsafe { region.slide_cells() }
        }
        // SAFETY: the marks are ranked, and the processor has what is used.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("popcnt")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
            {
                return slide_quickly(self);
            }
            self.slide_cells()
        }
    }

    #[inline(always)]
    unsafe fn slide_cells(&self) {
        let mut to = self.start;
        for (number, &word) in self.marks.0.iter().enumerate() {
            let mut bits = word;
            while bits != 0 {
                // SAFETY: marked cells are in the region, and `to` never passes the one being read.
                unsafe {
                    to.write(self.forward(*self.start.add(number * 64 + bits.trailing_zeros() as usize)));
                    to = to.add(1);
                }
                bits &= bits - 1;
            }
        }
    }
}

impl Store {
    /// Rewrites the trail. `keep` sees each entry's address and the choice point that would undo it,
    /// and gives the address to keep it under.
    unsafe fn filter_trail(&mut self, mut keep: impl FnMut(*mut Cell, Choice) -> Option<*mut Cell>) {
        let mut choices: Vec<Choice> = self.choices().collect();
        let mut assignments = std::mem::take(&mut self.assignments).into_iter();
        // Of several assignments to a cell under one choice point, only the first is ever seen again.
        let mut assigned = FxHashSet::default();
        let (mut from, mut to, mut owner) = (self.trail.base, self.trail.base, self.bottom_choice());
        // SAFETY: invariant "chained": the choice points' trail tops are in order.
        unsafe {
            loop {
                while let Some(choice) = choices.pop_if(|choice| choice.saved().trail == from) {
                    choice.saved().trail = to;
                    owner = choice;
                }
                if from == self.trail_top {
                    break;
                }
                let entry = *from;
                from = from.add(1);
                let kept = if entry != ASSIGNMENT {
                    keep(entry.address(), owner).map(|place| Cell::pointer(place, entry.tag()))
                } else {
                    let first =
                        assignments.next().filter(|assignment| assigned.insert((assignment.place, owner.0)));
                    first.and_then(|mut assignment| {
                        assignment.place = keep(assignment.place, owner)?;
                        self.assignments.push(assignment);
                        Some(ASSIGNMENT)
                    })
                };
                if let Some(entry) = kept {
                    to.write(entry);
                    to = to.add(1);
                }
            }
        }
        self.trail_top = to;
    }

    /// Starts a collection, at a safe point with no spills and no woken goals. Whoever holds cells then
    /// shows each root to `mark`, calls `rank`, shows each to `forward`, and calls `finish_collection`.
    pub(crate) unsafe fn begin_collection(&mut self, generation: Generation) -> Collection {
        let start =
            self.heap.base.wrapping_add(if generation == Generation::All { 0 } else { self.ages.old });
        let len = distance(start, self.heap_top);
        let mut region = Region { start, len, marks: Bitmap::new(len), ranks: Vec::new(), work: Vec::new() };
        let mut changed = std::mem::take(&mut self.remembered);
        changed.retain(|&place| place < start);
        // SAFETY: invariants "chained", "trail below top" and "live cell".
        unsafe {
            // A value that was assigned for good outlives older choice points, which must undo its changes.
            let frozen = self.heap.base.add(self.ages.frozen);
            self.filter_trail(|place, owner| {
                if place < start && region.holds(*place) {
                    changed.push(place);
                }
                (place < owner.saved().heap.max(frozen)).then_some(place)
            });
            changed.sort_unstable();
            changed.dedup();
            changed.iter().for_each(|&place| region.mark(*place));
        }
        Collection { region, changed }
    }

    pub(crate) unsafe fn finish_collection(&mut self, Collection { region, changed }: Collection) {
        let (start, frozen) = (region.start, self.heap.base.wrapping_add(self.ages.frozen));
        // SAFETY: as in `begin_collection`, and every root has been marked.
        unsafe {
            changed.iter().for_each(|&place| *place = region.forward(*place));
            self.filter_trail(|place, _| region.survivor(place));
            for choice in self.choices().take_while(|choice| choice.saved().heap > start) {
                choice.saved().heap = region.destination(distance(start, choice.saved().heap));
            }
            if frozen > start {
                self.ages.frozen = distance(self.heap.base, region.destination(distance(start, frozen)));
            }
            region.slide();
            let top = region.destination(region.len);
            if self.is_verifying {
                (0..distance(top, self.heap_top)).for_each(|index| top.add(index).write(POISON));
            }
            (self.heap_top, self.heap_floor, self.heap_mark) = (top, top, top);
        }
        self.ages.old = self.heap_used();
    }
}

/// A collection that is under way.
pub struct Collection {
    region: Region,
    /// Older cells that lead into the region.
    changed: Vec<*mut Cell>,
}

impl Collection {
    #[inline(always)]
    pub unsafe fn mark(&mut self, root: Cell) {
        // SAFETY: invariant "live cell".
        unsafe { self.region.mark(root) }
    }

    pub fn rank(&mut self) {
        self.region.rank();
    }

    #[inline(always)]
    pub fn forward(&self, root: Cell) -> Cell {
        self.region.forward(root)
    }
}
