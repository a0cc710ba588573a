//! The sizes of the areas, when to collect, and the memory limit.

use super::{Machine, Moment};
use crate::store::area::{Area, OutOfMemory, ask_for_huge_pages, distance};

use super::stack::{Choice, Frame};
use super::trampoline::{CELLS_PER_FUEL, MOST_FUEL};
use crate::store::cell::{Cell, tag};
use crate::store::collect::Generation;
use crate::store::heap::{FIRST_SIZE, SLACK};

/// Cells allocated between minor collections, at least.
const NURSERY: usize = 1 << 19;

/// Bytes of atoms, blobs and erased rules made between full collections, at least.
const OUTSIDE_STEP: usize = 1 << 20;

/// Inferences after which an engine is no longer kept small.
const BUSY: u64 = 20_000;

pub struct Policy {
    /// The heap size, in cells, at which to collect.
    collect_at: usize,
    /// The size of the old cells at which a collection takes in all of them.
    full_at: usize,
    /// The bytes outside the heap at which to collect in full.
    outside_at: usize,
    /// Cells in the heap after the last full collection.
    live: usize,
    /// The bytes of atoms after they were last swept.
    pub kept_atoms: usize,
    /// Whether the next full collection is to sweep them, however few are new.
    wants_atoms: bool,

    /// After a resource error, until the memory is given back: the limit, or what the program
    /// already held past it and that no unwinding frees. Its handler gets a little more than this.
    overdrawn: Option<usize>,
    pub collections: u64,
}

impl Policy {
    pub fn new() -> Policy {
        Policy {
            collect_at: NURSERY,
            full_at: NURSERY,
            outside_at: OUTSIDE_STEP,
            live: 0,
            kept_atoms: 0,
            wants_atoms: false,
            overdrawn: None,
            collections: 0,
        }
    }
}

pub enum Shortage {
    /// Worth a resource error.
    Recoverable,
    /// The program caught that error and went on taking memory.
    Final,
}

impl From<OutOfMemory> for Shortage {
    fn from(_: OutOfMemory) -> Shortage {
        Shortage::Recoverable
    }
}

/// The cells at the far end of an area that only compiled code, on fuel, may use.
fn reserve(area: &Area) -> usize {
    (area.len / 2).min(SLACK + MOST_FUEL * CELLS_PER_FUEL)
}

impl Machine {
    pub(crate) fn stack_used(&self) -> usize {
        distance(self.stack_top(self.frame), self.stack.end())
    }

    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    pub(crate) fn stack_extent(&self) -> std::ops::Range<usize> {
        self.stack.base.addr()..self.stack.end().addr()
    }

    /// Bytes outside the heap that only a full collection frees.
    fn outside_bytes(&self) -> usize {
        self.atoms.bytes + self.blobs.bytes + self.database.retired_bytes
    }

    fn lasting_bytes(&self) -> usize {
        self.stored_bytes + self.database.bytes + self.world.bytes()
    }

    /// Sweeping atoms goes through the whole database, so it waits for enough new ones, unless memory is short.
    pub(super) fn are_atoms_due(&self) -> bool {
        let is_urgent =
            self.memory.wants_atoms || self.is_verifying || self.memory_used() > self.world.limits.memory / 2;
        self.atoms.bytes > if is_urgent { 0 } else { self.memory.kept_atoms + self.lasting_bytes() }
    }

    pub(crate) fn memory_used(&self) -> usize {
        let trail = distance(self.trail.base, self.trail_top) + 2 * self.assignments.len();
        let stack = distance(self.stack_top(self.frame), self.stack.end());
        (self.heap_used() + stack + trail) * size_of::<Cell>() + self.outside_bytes() + self.lasting_bytes()
    }

    /// Whether so many more cells can fit, once the garbage is gone.
    pub(crate) fn has_memory_for(&self, cells: usize) -> bool {
        let heap = self.memory.live.min(self.heap_used()).saturating_add(cells);
        heap.saturating_mul(size_of::<Cell>()).saturating_add(self.lasting_bytes())
            <= self.world.limits.memory
    }

    /// Brings the next safe point forward when much has been made outside the heap.
    #[inline]
    pub(crate) fn watch_memory(&mut self) {
        if self.outside_bytes() > self.memory.outside_at {
            self.interrupt();
        }
    }

    /// Makes the next safe point collect in full.
    pub(crate) fn request_collection(&mut self, with_atoms: bool) {
        self.memory.outside_at = 0;
        self.memory.wants_atoms |= with_atoms;
        self.interrupt();
    }

    /// Gives the heap `len` cells and appends the spills to it.
    unsafe fn resize_heap(&mut self, len: usize, registers: usize) -> Result<(), OutOfMemory> {
        // SAFETY: this is a safe point, and `len` covers the heap and the spills.
        unsafe {
            if let Some(moved) = self.move_heap(len)? {
                self.each_root(registers, |place| moved.relocate(place));
            }
        }
        Ok(())
    }

    /// Moves the stack to a block of `len` cells.
    unsafe fn resize_stack(&mut self, len: usize) -> Result<(), OutOfMemory> {
        self.tell_watcher(Moment::Moving);
        let (new, used, old_end) = (Area::try_new(len)?, self.stack_used(), self.stack.end());
        ask_for_huge_pages(new.base, len);
        let moved = |address: *mut Cell| new.end().wrapping_sub(distance(address, old_end));
        let frame = |frame: Frame| Frame(moved(frame.0.cast()).cast());
        let choice = |choice: Choice| Choice(moved(choice.0.cast()).cast());
        // SAFETY: invariant "well-formed stack"; links are read in the old block and set in the new.
        unsafe {
            new.end().sub(used).copy_from_nonoverlapping(old_end.sub(used), used);
            self.each_frame(|old| (*frame(old).0).parent = frame(old.parent()));
            for old in self.choices().chain([self.bottom_choice()]) {
                let header = choice(old).header();
                (header.saved.previous, header.frame) = (choice(header.saved.previous), frame(header.frame));
            }
        }
        (self.frame, self.choice) = (frame(self.frame), choice(self.choice));
        self.mark_origin = new.end().expose_provenance() + tag::INTEGER as usize;
        self.stack = new;
        self.guard_newest_cleanup();
        Ok(())
    }

    /// Collects, and sets the sizes at which to do so next. The steps grow with what a collection
    /// has to visit, so its cost for each cell allocated is bounded.
    unsafe fn collect_and_plan(&mut self, generation: Generation, registers: usize) {
        let young = self.heap_used() - self.ages.old;
        let old = self.ages.old;
        // SAFETY: this is a safe point.
        unsafe { self.collect(generation, registers) };
        let (used, roots) = (self.heap_used(), self.stack_used() + distance(self.trail.base, self.trail_top));
        let mostly_live = used.saturating_sub(old) * 2 > young;
        self.memory.collections += 1;
        self.memory.collect_at = used + NURSERY.max(roots).max(if mostly_live { used / 2 } else { 0 });
        if generation == Generation::All {
            (self.memory.live, self.memory.wants_atoms) = (used, false);
            self.memory.full_at = NURSERY.max(used * 2);
            let visited = (used + roots) * size_of::<Cell>() + self.lasting_bytes() + self.outside_bytes();
            self.memory.outside_at = self.outside_bytes() + OUTSIDE_STEP.max(visited / 2);
        }
    }

    /// Whether the reserves are whole, and nothing has asked for room or a collection.
    pub(super) fn has_spare_memory(&self) -> bool {
        self.heap_top <= self.heap_limit
            && self.stack_top(self.frame) >= self.stack_limit
            && self.spills.is_empty()
            && self.needed == 0
            && self.outside_bytes() < self.memory.outside_at
            && !self.is_verifying
    }

    /// The memory half of a safe point, at which `registers` registers are live. Afterwards the heap
    /// and the stack each have `needed` cells free before their reserves.
    pub(crate) unsafe fn manage_memory(&mut self, registers: usize) -> Result<(), Shortage> {
        // SAFETY: this is a safe point.
        let outcome = unsafe { self.make_room(registers) };
        let heap_limit = self.memory.collect_at.max(self.heap_used() + self.needed);
        self.heap_limit = self.heap.base.wrapping_add(heap_limit.min(self.heap.len - reserve(&self.heap)));
        self.stack_limit = self.stack.base.wrapping_add(reserve(&self.stack));
        self.needed = 0;
        outcome
    }

    unsafe fn make_room(&mut self, registers: usize) -> Result<(), Shortage> {
        let roomy = |cells: usize| cells * 2 + FIRST_SIZE;
        // SAFETY: this is a safe point.
        unsafe {
            if !self.spills.is_empty() {
                let spilled = self.spilled();
                let len = self.heap.len.max(roomy(self.heap_used() + spilled));
                if self.resize_heap(len, registers).is_err() {
                    std::alloc::handle_alloc_error(std::alloc::Layout::new::<Cell>());
                }
            }
            let limit = self.world.limits.memory;
            let allowed = self.memory.overdrawn.map_or(limit, |held| held.saturating_add(limit / 8));
            let over = self.memory_used() + self.needed * size_of::<Cell>() > allowed;
            let verify = self.is_verifying;
            if verify {
                self.verify(registers);
            }
            let full = over || self.outside_bytes() >= self.memory.outside_at;
            if full || verify || self.heap_used() >= self.memory.collect_at {
                let full =
                    full || self.ages.old > self.memory.full_at || verify && self.memory.collections % 8 == 7;
                self.collect_and_plan(if full { Generation::All } else { Generation::Young }, registers);
                if verify {
                    self.note_unbound();
                }
                if full {
                    self.judge_limit(over)?;
                    self.shrink(registers)?;
                }
            }
            // Room for the open bags costs nothing until they land, and then saves a second copy.
            let heap = self.heap_used() + self.needed + self.stored_bytes / size_of::<Cell>();
            let stack = self.stack_used() + self.needed;
            // An engine that runs for long gets reserves that cover a full grant of fuel.
            let least = if self.inferences() > BUSY { 4 * MOST_FUEL * CELLS_PER_FUEL } else { 0 };
            let is_tight = |used: usize, area: &Area| {
                area.len < least || used + (area.len / 16).min(NURSERY) + reserve(area) > area.len
            };
            if is_tight(heap, &self.heap) {
                self.resize_heap(roomy(heap).max((self.heap.len * 8).min(roomy(NURSERY))), registers)?;
            }
            if is_tight(stack, &self.stack) {
                self.resize_stack(roomy(stack).max((self.stack.len * 8).min(NURSERY)))?;
            }
        }
        Ok(())
    }

    /// After a full collection. It asks for some room to spare, or collections would follow closely.
    fn judge_limit(&mut self, was_over: bool) -> Result<(), Shortage> {
        let (used, limit) = (self.memory_used() + self.needed * size_of::<Cell>(), self.world.limits.memory);
        if used <= limit - limit / 8 {
            self.memory.overdrawn = None;
        } else if was_over && self.memory.overdrawn.is_none() {
            let held = self.lasting_bytes() + self.outside_bytes();
            self.memory.overdrawn = Some(held.clamp(limit, limit.saturating_mul(2)));
            (self.memory.outside_at, self.memory.wants_atoms) = (0, true);
            return Err(Shortage::Recoverable);
        } else if was_over && self.memory.overdrawn.is_some_and(|held| used > held.saturating_add(limit / 16))
        {
            return Err(Shortage::Final);
        }
        Ok(())
    }

    /// Gives back the pages of an area that is far bigger than its contents.
    unsafe fn shrink(&mut self, registers: usize) -> Result<(), OutOfMemory> {
        let heap = self.memory.collect_at + self.needed + self.stored_bytes / size_of::<Cell>();
        let stack = self.stack_used() + self.needed + NURSERY;
        // SAFETY: this is a safe point, and the new sizes cover what is in use.
        unsafe {
            if self.heap.len > heap * 8 {
                self.resize_heap(heap * 2, registers)?;
            }
            if self.stack.len > stack * 8 {
                self.resize_stack(stack * 2)?;
            }
        }
        Ok(())
    }

    /// The most fuel that the reserves cover.
    pub(crate) fn affordable_fuel(&self) -> usize {
        (reserve(&self.heap).min(reserve(&self.stack)) - SLACK) / CELLS_PER_FUEL
    }

    /// Lets a shortage that could not be raised be found again.
    pub(super) fn forgive_shortage(&mut self) {
        self.memory.overdrawn = None;
    }
}
