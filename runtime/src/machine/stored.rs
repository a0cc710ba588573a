//! Terms kept outside the heap as a relocatable image: findall's answers, exception balls, copies.
//!
//! Storing walks a term once, breadth first, and leaves a forwarding mark on each variable and
//! compound, so that sharing and cycles are kept. Loading is one block move.

use std::sync::Arc;

use super::Machine;
use super::atoms::Atom;
use super::blob::Blob;
use super::cell::{Cell, tag};

/// Set in a pointer-tagged cell whose address is an offset into the image being made.
const FORWARDED: u64 = 1 << 63;

#[inline(always)]
fn offset(index: usize, tag: u64) -> Cell {
    Cell((index as u64) << 3 | tag)
}

#[inline(always)]
fn is_forwarded(cell: Cell, tag: u64) -> bool {
    cell.0 & (FORWARDED | 7) == FORWARDED | tag
}

/// A term that survives backtracking and collection. Its first cell is the root, and its pointers
/// are offsets from there.
#[derive(Clone, Default, Debug)]
pub struct Stored {
    cells: Vec<Cell>,
    blobs: Vec<Arc<Blob>>,
}

impl Stored {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + self.blobs.len() * size_of::<Blob>()
    }

    pub(super) fn blobs(&self) -> impl Iterator<Item = Cell> {
        self.blobs.iter().map(Blob::cell)
    }

    /// Reports each atom, for a holder that must keep them from being collected.
    pub fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.cells.iter().filter(|cell| cell.is_atom()).for_each(|cell| visit(cell.name()));
    }
}

/// The answers of one findall, already linked as a list.
pub struct Bag {
    pub(crate) list: Stored,
    /// The cell that ends the list.
    end: usize,
    /// The newest choice point when the bag was opened. An exception that passes it drops the bag.
    pub(crate) mark: Cell,
}

impl Machine {
    /// Replaces the heap cell at `image.cells[root]`, the last one, with a copy inside the image.
    unsafe fn copy_into(&mut self, image: &mut Stored, root: usize, attributes: bool) {
        let (out, marks) = (&mut image.cells, &mut self.forwarding);
        let mut scan = root;
        // SAFETY: invariant "live cell". Nothing else reads the heap until the marks are gone.
        unsafe {
            let mut forward =
                |place: *mut Cell, to: Cell| marks.push((place, place.replace(Cell(to.0 | FORWARDED))));
            while scan < out.len() {
                let mut cell = *out.get_unchecked(scan);
                let copy = loop {
                    if cell.is_atomic() {
                        if cell.is_blob() {
                            image.blobs.push(cell.share_blob());
                        }
                        break cell;
                    }
                    if cell.0 & FORWARDED != 0 {
                        break Cell(cell.0 & !FORWARDED);
                    }
                    let (place, here) = (cell.address(), out.len());
                    let first = *place;
                    if cell.is_list() {
                        if is_forwarded(first, tag::LIST) {
                            break Cell(first.0 & !FORWARDED);
                        }
                        out.extend_from_slice(&[first, *place.add(1)]);
                        forward(place, offset(here, tag::LIST));
                        break offset(here, tag::LIST);
                    } else if cell.is_structure() {
                        if is_forwarded(first, tag::STRUCTURE) {
                            break Cell(first.0 & !FORWARDED);
                        }
                        out.extend((0..=first.arity()).map(|index| *place.add(index)));
                        forward(place, offset(here, tag::STRUCTURE));
                        break offset(here, tag::STRUCTURE);
                    } else if is_forwarded(first, tag::LIST) {
                        // The variable is the head of a list cell that is copied already.
                        break Cell(first.0 & !(FORWARDED | 7));
                    } else if first != cell {
                        cell = first;
                    } else if cell.tag() == tag::ATTRIBUTED && attributes {
                        let variable = offset(here, tag::ATTRIBUTED);
                        out.extend_from_slice(&[Cell(variable.0 | FORWARDED), *place.add(1)]);
                        forward(place, variable);
                        break variable;
                    } else {
                        forward(place, offset(scan, tag::REFERENCE));
                        break offset(scan, tag::REFERENCE);
                    }
                };
                *out.get_unchecked_mut(scan) = copy;
                scan += 1;
            }
            while let Some((place, original)) = self.forwarding.pop() {
                place.write(original);
            }
        }
    }

    /// Stores `term` in `image`, in place of what that held.
    pub(crate) unsafe fn store_into(&mut self, image: &mut Stored, term: Cell, attributes: bool) {
        image.cells.clear();
        image.blobs.clear();
        image.cells.push(term);
        // SAFETY: invariant "live cell".
        unsafe { self.copy_into(image, 0, attributes) }
    }

    /// Moves `cells[from..]` of an image to the block at `base`.
    unsafe fn land(cells: &[Cell], from: usize, base: *mut Cell) {
        let shift = Cell::pointer(base, 0).0;
        for (index, cell) in cells.iter().enumerate().skip(from) {
            // SAFETY: the block is as long as the image.
            unsafe {
                base.add(index).write(Cell(cell.0.wrapping_add(if cell.is_pointer() { shift } else { 0 })))
            }
        }
    }

    pub(crate) fn load(&mut self, image: &Stored) -> Cell {
        let Some(&root) = image.cells.first() else { return Cell::NIL };
        for blob in &image.blobs {
            self.blobs.adopt(blob.clone());
        }
        if root.is_atomic() {
            return root;
        }
        let base = self.allocate(image.cells.len());
        // SAFETY: the block was just allocated, and an image points only into itself.
        unsafe {
            Machine::land(&image.cells, 0, base);
            *base
        }
    }

    pub(crate) fn open_bag(&mut self) {
        let mut list = self.spare_images.pop().unwrap_or_default();
        list.cells.push(Cell::NIL);
        self.stored_bytes += list.bytes();
        self.bags.push(Bag { list, end: 0, mark: self.mark() });
    }

    pub(crate) unsafe fn add_to_bag(&mut self, answer: Cell) {
        let Some(mut bag) = self.bags.pop() else { return };
        let (pair, before) = (bag.list.cells.len(), bag.list.bytes());
        bag.list.cells[bag.end] = offset(pair, tag::LIST);
        bag.end = pair + 1;
        // SAFETY: invariant "live cell".
        unsafe {
            let answer = answer.deref();
            bag.list.cells.extend_from_slice(&[answer, Cell::NIL]);
            if answer.is_pointer() || answer.is_blob() {
                self.copy_into(&mut bag.list, pair, true);
            }
        }
        self.charge(bag.list.bytes() - before);
        self.bags.push(bag);
    }

    /// The newest bag's answers as a list that ends in `tail`.
    pub(crate) fn close_bag(&mut self, tail: Cell) -> Cell {
        /// A big bag is given back in steps of this many cells, so that it is never held twice.
        const STEP: usize = 1 << 17;
        let Some(Bag { mut list, end, .. }) = self.bags.pop() else { return tail };
        self.stored_bytes -= list.bytes();
        for blob in list.blobs.drain(..) {
            self.blobs.adopt(blob);
        }
        let base = self.allocate(list.cells.len());
        // SAFETY: the block was just allocated, and an image points only into itself.
        let root = unsafe {
            while !list.cells.is_empty() {
                let from = list.cells.len().saturating_sub(STEP);
                Machine::land(&list.cells, from, base);
                list.cells.truncate(from);
                list.cells.shrink_to(from.max(STEP / 16));
            }
            base.add(end).write(tail);
            *base
        };
        if self.spare_images.len() < 4 {
            self.spare_images.push(list);
        }
        root
    }

    /// Drops the bags that were opened since the choice point `mark` was pushed.
    pub(crate) fn drop_bags(&mut self, mark: Cell) {
        while let Some(bag) = self.bags.pop_if(|bag| bag.mark.0 >= mark.0) {
            self.stored_bytes -= bag.list.bytes();
        }
    }

    pub(crate) unsafe fn copy(&mut self, term: Cell, attributes: bool) -> Cell {
        let mut image = self.spare_images.pop().unwrap_or_default();
        // SAFETY: invariant "live cell".
        unsafe { self.store_into(&mut image, term, attributes) };
        image.blobs.clear();
        let copy = self.load(&image);
        if image.cells.capacity() <= 1 << 13 {
            image.cells.clear();
            self.spare_images.push(image);
        }
        copy
    }
}
