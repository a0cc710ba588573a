//! A block of cells that can be resized: the heap, the stack, the trail or a spill.

use std::alloc::{self, Layout};

use super::cell::Cell;

pub struct Area {
    pub base: *mut Cell,
    pub len: usize,
}

/// The system has no block of the size asked for.
#[derive(Debug)]
pub struct OutOfMemory;

fn layout(len: usize) -> Result<Layout, OutOfMemory> {
    // Some processors would align a cell to four bytes, which leaves no room for a tag.
    Layout::array::<Cell>(len.max(1)).and_then(|it| it.align_to(size_of::<Cell>())).map_err(|_| OutOfMemory)
}

impl Area {
    /// A zeroed block. Pages that are never touched cost nothing.
    pub fn try_new(len: usize) -> Result<Area, OutOfMemory> {
        // SAFETY: `layout` is never empty.
        let base = unsafe { alloc::alloc_zeroed(layout(len)?) }.cast::<Cell>();
        if base.is_null() { Err(OutOfMemory) } else { Ok(Area { base, len }) }
    }

    /// For sizes that the memory limit has already allowed; fails as `Vec` would.
    pub fn new(len: usize) -> Area {
        Area::try_new(len).unwrap_or_else(|_| alloc::handle_alloc_error(Layout::new::<Cell>()))
    }

    /// Keeps the contents, at an address that may differ. New cells are not initialised.
    pub fn resize(&mut self, len: usize) -> Result<(), OutOfMemory> {
        // SAFETY: `base` was allocated with the layout of `self.len`, and the new size is valid.
        let base = unsafe { alloc::realloc(self.base.cast(), layout(self.len)?, layout(len)?.size()) };
        if base.is_null() {
            return Err(OutOfMemory);
        }
        (self.base, self.len) = (base.cast(), len);
        Ok(())
    }

    #[inline(always)]
    pub fn end(&self) -> *mut Cell {
        self.base.wrapping_add(self.len)
    }
}

impl Drop for Area {
    fn drop(&mut self) {
        if let Ok(layout) = layout(self.len) {
            // SAFETY: `base` was allocated with this layout.
            unsafe { alloc::dealloc(self.base.cast(), layout) }
        }
    }
}

/// For a large block that will be filled, which then costs less in page faults and TLB misses.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub fn ask_for_huge_pages(base: *mut Cell, len: usize) {
    #[cfg(target_os = "linux")]
    if len >= 1 << 20 {
        // From the start of the page, so that the allocator's mapping stays whole and can be remapped.
        let (start, end) = (base.map_addr(|address| address & !4095), base.wrapping_add(len));
        // SAFETY: this advice changes no contents, and may be refused.
        unsafe { libc::madvise(start.cast(), end.addr() - start.addr(), libc::MADV_HUGEPAGE) };
    }
}

/// The number of cells from `low` up to `high`.
#[inline(always)]
pub fn distance(low: *const Cell, high: *const Cell) -> usize {
    (high.addr() - low.addr()) / size_of::<Cell>()
}
