//! A collection, as the machine runs it: it reports its roots to the store, and frees what lives outside the heap.

use rustc_hash::FxHashSet;

use super::Machine;
use super::stack::Layout;
use crate::engine::interpreter::Environment;
use crate::store::collect::Generation;
use crate::store::{Atom, Cell, tag};

impl Machine {
    /// Collects at a safe point, with no spills and no woken goals.
    pub(super) unsafe fn collect(&mut self, generation: Generation, registers: usize) {
        // SAFETY: invariant "well-formed stack".
        unsafe {
            let mut collection = self.begin_collection(generation);
            self.each_root(registers, |place| collection.mark(*place));
            collection.rank();
            self.each_root(registers, |place| *place = collection.forward(*place));
            self.finish_collection(collection);
            if generation == Generation::All {
                self.sweep_outside(registers);
            }
        }
    }

    /// Frees the atoms, blobs and erased rules that nothing refers to. The heap is all live.
    unsafe fn sweep_outside(&mut self, registers: usize) {
        let mut atoms = vec![false; self.atoms.len()];
        let mut blobs = FxHashSet::default();
        let mut note = |cell: Cell| match cell.tag() {
            tag::ATOM => atoms[cell.name().0 as usize] = true,
            tag::BLOB => drop(blobs.insert(cell)),
            _ => {}
        };
        let mut running: FxHashSet<_> = self.captured_bodies().into_iter().collect();
        // SAFETY: invariant "well-formed stack", and the heap is initialised up to its top.
        unsafe {
            (0..self.heap_used()).for_each(|index| note(*self.heap.base.add(index)));
            self.each_root(registers, |place| note(*place));
            if self.database.retired_bytes > 0 {
                self.each_frame(|frame| {
                    if let Layout::Environment = frame.label().layout {
                        running.insert(std::ptr::from_ref(Environment(frame).body()));
                    }
                });
            }
        }
        self.database.free_retired(&running, &mut self.store.blobs);
        // The bags own their blobs too, but only the machine's count towards the memory limit.
        blobs.extend(self.bags.iter().flat_map(|bag| bag.list.blobs()));
        self.blobs.sweep(blobs);
        if !self.are_atoms_due() || self.world.parts.hold_atoms() {
            return;
        }
        let keep: &mut dyn FnMut(Atom) = &mut |atom| {
            if let Some(used) = atoms.get_mut(atom.0 as usize) {
                *used = true;
            }
        };
        self.globals.keys().for_each(|&name| keep(name));
        self.bags.iter().for_each(|bag| bag.list.each_atom(keep));
        self.ball.each_atom(keep);
        self.database.each_atom(keep);
        self.world.parts.each_atom(keep);
        self.atoms.sweep(&atoms);
        self.memory.kept_atoms = self.atoms.bytes;
    }
}
