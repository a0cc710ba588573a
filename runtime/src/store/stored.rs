//! Terms kept outside the heap as a relocatable image: findall's answers, exception balls, copies.
//!
//! Storing walks a term once, breadth first, and leaves a forwarding mark on each variable and
//! compound, so that sharing and cycles are kept. Loading is one block move.

use std::sync::Arc;

use super::Store;
use super::area::ask_for_huge_pages;
use super::atoms::Atom;
use super::blob::Blob;
use super::cell::{Cell, tag};

/// Set in a pointer-tagged cell whose address is an offset into the image being made.
const FORWARDED: u64 = 1 << 63;

/// The cells of an image that are kept for the next, since new pages cost more than filling them does.
const KEPT: usize = 1 << 20;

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

    pub(crate) fn blobs(&self) -> impl Iterator<Item = Cell> {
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

/// `copy_into` for a chain, such as a flat list: a term with no variables or blobs, in which only
/// last arguments are compounds. Nothing in it can be shared, so it needs no marks. For any other term
/// this gives `false`, and leaves cells to be dropped.
#[inline(always)]
unsafe fn copy_chain(out: &mut Vec<Cell>, root: usize) -> bool {
    /// A longer one may be a cycle.
    const MOST_CELLS: usize = 1 << 12;
    let is_plain = |cell: Cell| !cell.is_pointer() && !cell.is_blob();
    let (mut len, most) = (out.len(), out.len() + MOST_CELLS);
    // SAFETY: invariant "live cell". Each cell is written after it is reserved, and counted after that.
    unsafe {
        let (first, mut cell) = (offset(len, out[root].deref().tag()), out[root].deref());
        if !cell.is_compound() {
            return false;
        }
        loop {
            // The inner cells of a list are most of the work, and need the fewest tests.
            let (cells, end) = (out.as_mut_ptr(), most.min(out.capacity()));
            while cell.is_list() && len + 2 <= end {
                let (head, tail) = (cell.head().deref_bound(), cell.tail().deref_bound());
                if !(head.is_immediate() && tail.is_list()) {
                    break;
                }
                cells.add(len).cast::<[Cell; 2]>().write([head, offset(len + 2, tag::LIST)]);
                (len, cell) = (len + 2, tail);
            }
            let (functor, arguments) = cell.parts();
            let (last, header) = (functor.arity() - 1, usize::from(!cell.is_list()));
            if len + last + 2 > out.capacity() {
                out.set_len(len);
                out.reserve(last + 2);
            }
            let slots = out.as_mut_ptr().add(len + header);
            slots.sub(header).write(functor);
            for index in 0..last {
                let argument = (*arguments.add(index)).deref();
                if !is_plain(argument) {
                    return false;
                }
                slots.add(index).write(argument);
            }
            (len, cell) = (len + header + last + 1, (*arguments.add(last)).deref());
            if is_plain(cell) {
                slots.add(last).write(cell);
                out.set_len(len);
                out[root] = first;
                return true;
            } else if !cell.is_compound() || len > most {
                return false;
            }
            slots.add(last).write(offset(len, cell.tag()));
        }
    }
}

/// Replaces the heap cell at `image.cells[root]`, the last one, with a copy inside the image.
unsafe fn copy_into(image: &mut Stored, marks: &mut Vec<(*mut Cell, Cell)>, root: usize, attributes: bool) {
    let out = &mut image.cells;
    let (mut scan, len) = (root, out.len());
    // SAFETY: invariant "live cell". Nothing else reads the heap until the marks are gone.
    unsafe {
        if copy_chain(out, root) {
            return;
        }
        out.truncate(len);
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
        while let Some((place, original)) = marks.pop() {
            place.write(original);
        }
    }
}

impl Store {
    /// Stores `term` in `image`, in place of what that held.
    pub(crate) unsafe fn store_into(&mut self, image: &mut Stored, term: Cell, attributes: bool) {
        image.cells.clear();
        image.blobs.clear();
        image.cells.push(term);
        // SAFETY: invariant "live cell".
        unsafe { copy_into(image, &mut self.forwarding, 0, attributes) }
    }

    /// Moves `cells[from..]` of an image to the block at `base`.
    unsafe fn land(cells: &[Cell], from: usize, base: *mut Cell) {
        let shift = Cell::pointer(base, 0).0;
        for (index, cell) in cells[from..].iter().enumerate() {
            // `is_pointer`, in a form that is vectorised: a pointer's tag has at most one bit set.
            let (low, middle, high) = (cell.0, cell.0 >> 1, cell.0 >> 2);
            let if_pointer = ((low & middle | (low | middle) & high) & 1).wrapping_sub(1);
            // SAFETY: the block is as long as the image.
            unsafe { base.add(from + index).write(Cell(cell.0.wrapping_add(shift & if_pointer))) }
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
            Store::land(&image.cells, 0, base);
            *base
        }
    }

    pub(crate) fn open_bag(&mut self, mark: Cell) {
        let mut list = self.spare_images.pop().unwrap_or_default();
        list.cells.push(Cell::NIL);
        self.stored_bytes += list.bytes();
        self.bags.push(Bag { list, end: 0, mark });
    }

    pub(crate) unsafe fn add_to_bag(&mut self, answer: Cell) {
        let Some(bag) = self.bags.last_mut() else { return };
        let (pair, before, room) = (bag.list.cells.len(), bag.list.bytes(), bag.list.cells.capacity());
        bag.list.cells[bag.end] = offset(pair, tag::LIST);
        bag.end = pair + 1;
        // SAFETY: invariant "live cell".
        unsafe {
            let answer = answer.deref();
            bag.list.cells.extend_from_slice(&[answer, Cell::NIL]);
            if answer.is_pointer() || answer.is_blob() {
                copy_into(&mut bag.list, &mut self.forwarding, pair, true);
            }
        }
        if bag.list.cells.capacity() != room {
            ask_for_huge_pages(bag.list.cells.as_mut_ptr(), bag.list.cells.capacity());
        }
        let grown = bag.list.bytes() - before;
        self.charge(grown);
    }

    /// The newest bag's answers as a list that ends in `tail`.
    pub(crate) fn close_bag(&mut self, tail: Cell) -> Cell {
        /// A big bag is given back in steps of this many cells, so that it is never held twice.
        const STEP: usize = 1 << 18;
        let Some(Bag { mut list, end, .. }) = self.bags.pop() else { return tail };
        self.stored_bytes -= list.bytes();
        while let Some(blob) = list.blobs.pop() {
            self.blobs.adopt(blob);
        }
        let base = self.allocate(list.cells.len());
        // SAFETY: the block was just allocated, and an image points only into itself.
        let root = unsafe {
            while !list.cells.is_empty() {
                let from = list.cells.len().saturating_sub(STEP);
                Store::land(&list.cells, from, base);
                list.cells.truncate(from);
                list.cells.shrink_to(from.max(KEPT));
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
        if image.cells.capacity() <= KEPT {
            image.cells.clear();
            self.spare_images.push(image);
        }
        copy
    }
}
