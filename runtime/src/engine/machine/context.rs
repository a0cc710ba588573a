//! The machine as a built-in sees it: safe ways to build, unify and keep terms.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::world::World;
use super::{Machine, Outcome};
use crate::store::area::distance;
use crate::store::atoms::Atom;
use crate::store::blob::Blob;
use crate::store::cell::{Cell, tag};
use crate::store::stored::Stored;
use crate::store::term::{Brand, Term};
use crate::text::number::Number;
use crate::text::syntax::{Node, Tree};

/// A machine that is between safe points. It offers nothing that collects or backtracks, which
/// upholds invariant "branded" for every `Term<'m>`. It dereferences to the engine's `World`.
pub struct Context<'m> {
    pub(crate) machine: &'m mut Machine,
    brand: Brand<'m>,
}

impl Deref for Context<'_> {
    type Target = World;

    #[inline]
    fn deref(&self) -> &World {
        &self.machine.world
    }
}

impl DerefMut for Context<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut World {
        &mut self.machine.world
    }
}

impl Machine {
    /// Lends the machine for building and inspecting terms. No term can leave `work`.
    #[inline(always)]
    pub fn with<R>(&mut self, work: impl for<'m> FnOnce(&mut Context<'m>) -> R) -> R {
        work(&mut Context { machine: self, brand: PhantomData })
    }
}

impl<'m> Context<'m> {
    #[inline(always)]
    pub(crate) fn term(&self, cell: Cell) -> Term<'m> {
        // SAFETY: invariant "branded": callers pass cells that they just made or read from a term.
        unsafe { Term::new(cell) }
    }

    /// The arguments of the built-in that is running.
    #[inline(always)]
    pub(crate) fn operands<const N: usize>(&self) -> [Term<'m>; N] {
        const { assert!(N <= super::MAX_OPERANDS) };
        std::array::from_fn(|index| self.term(self.machine.operands[index]))
    }

    #[inline]
    pub fn intern(&mut self, text: &str) -> Atom {
        self.machine.atoms.intern(text)
    }

    #[inline]
    pub fn atom(&mut self, text: &str) -> Term<'m> {
        self.intern(text).into()
    }

    #[inline]
    pub fn text(&self, atom: Atom) -> &'m str {
        // SAFETY: invariant "branded": an atom's text is freed only by a collection.
        unsafe { &*std::ptr::from_ref(self.machine.atoms.text(atom)) }
    }

    fn blob(&mut self, blob: Blob) -> Term<'m> {
        let cell = self.machine.blobs.create(blob);
        self.machine.watch_memory();
        self.term(cell)
    }

    #[inline]
    pub fn int(&mut self, value: i64) -> Term<'m> {
        Cell::try_int(value).map(|cell| self.term(cell)).unwrap_or_else(|| self.blob(Blob::Long(value)))
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Term<'m> {
        Cell::try_float(value)
            .map(|cell| self.term(cell))
            .unwrap_or_else(|| self.blob(Blob::Float(value.to_bits())))
    }

    #[inline]
    pub fn number(&mut self, value: Number) -> Term<'m> {
        match value {
            Number::Int(value) => self.int(value),
            Number::Float(value) => self.float(value),
            Number::Rational(value) => self.blob(Blob::Rational(value)),
            Number::Big(value) => match i64::try_from(&value) {
                Ok(value) => self.int(value),
                Err(_) => self.blob(Blob::Big(value)),
            },
        }
    }

    pub fn string(&mut self, text: impl AsRef<str> + Into<Box<str>>) -> Term<'m> {
        let cell = self.machine.blobs.create_string(text);
        self.machine.watch_memory();
        self.term(cell)
    }

    /// A fresh variable.
    #[inline]
    pub fn var(&mut self) -> Term<'m> {
        let cell = self.machine.new_variable();
        self.term(cell)
    }

    /// A number to print for an unbound variable, as in `_G123`. A collection may change it.
    pub fn var_number(&self, variable: Term<'m>) -> usize {
        let offset =
            variable.address().addr().wrapping_sub(self.machine.heap.base.addr()) / size_of::<Cell>();
        (offset as u64 % (1 << 40)) as usize
    }

    /// `name(args...)`, which is the atom when there are none and a list cell for `'.'/2`.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Term<'m>]) -> Term<'m> {
        let (cell, slots) = self.machine.new_compound(name, args.len());
        for (index, arg) in args.iter().enumerate() {
            // SAFETY: the compound has a slot for each argument.
            unsafe { slots.add(index).write(arg.0) }
        }
        self.term(cell)
    }

    /// `compound`, with each argument from its index.
    #[inline]
    pub fn compound_from(&mut self, name: Atom, arity: usize, arg: impl Fn(usize) -> Term<'m>) -> Term<'m> {
        let (cell, slots) = self.machine.new_compound(name, arity);
        for index in 0..arity {
            // SAFETY: the compound has `arity` slots.
            unsafe { slots.add(index).write(arg(index).0) }
        }
        self.term(cell)
    }

    /// `compound`, for a name given as text.
    pub fn structure(&mut self, name: &str, args: &[Term<'m>]) -> Term<'m> {
        let name = self.intern(name);
        self.compound(name, args)
    }

    /// `name(_, ..., _)`.
    pub fn skeleton(&mut self, name: Atom, arity: usize) -> Outcome<'m, Term<'m>> {
        self.reserve(arity)?;
        let (cell, slots) = self.machine.new_compound(name, arity);
        for index in 0..arity {
            // SAFETY: the compound has `arity` slots.
            unsafe { slots.add(index).write(Cell::pointer(slots.add(index), tag::REFERENCE)) }
        }
        Ok(self.term(cell))
    }

    /// A list of `length` fresh variables.
    pub fn fresh_list(&mut self, length: usize) -> Outcome<'m, Term<'m>> {
        self.reserve(length.saturating_mul(2))?;
        let (cells, mut list) = (self.machine.allocate(length * 2), Cell::NIL);
        for index in (0..length).rev() {
            // SAFETY: the block has two cells for each element.
            unsafe {
                let pair = cells.add(index * 2);
                pair.cast::<[Cell; 2]>().write([Cell::pointer(pair, tag::REFERENCE), list]);
                list = Cell::pointer(pair, tag::LIST);
            }
        }
        Ok(self.term(list))
    }

    #[inline]
    pub fn pair(&mut self, head: Term<'m>, tail: Term<'m>) -> Term<'m> {
        self.compound(Atom::DOT, &[head, tail])
    }

    #[inline]
    pub fn list(&mut self, items: impl IntoIterator<Item = Term<'m>>) -> Term<'m> {
        self.list_with_tail(items, Term::NIL)
    }

    #[inline]
    pub fn list_with_tail(&mut self, items: impl IntoIterator<Item = Term<'m>>, tail: Term<'m>) -> Term<'m> {
        let mut list = tail.0;
        let mut end = &raw mut list;
        for item in items {
            let pair = self.machine.allocate(2);
            // SAFETY: `pair` has two cells, and `end` is `list` or the previous pair's tail.
            unsafe {
                pair.cast::<[Cell; 2]>().write([item.0, tail.0]);
                end.write(Cell::pointer(pair, tag::LIST));
                end = pair.add(1);
            }
        }
        self.term(list)
    }

    /// Builds what the reader read. Also gives the variables, in the order of `tree.variables()`.
    pub fn build_tree(&mut self, tree: &Tree) -> (Term<'m>, Vec<Term<'m>>) {
        let (terms, variables) = self.build_nodes(tree);
        (terms[tree.root().index()], variables)
    }

    /// `build_tree`, with the term of every node.
    pub fn build_nodes(&mut self, tree: &Tree) -> (Vec<Term<'m>>, Vec<Term<'m>>) {
        let variables: Vec<Term<'m>> = tree.variables().iter().map(|_| self.var()).collect();
        let mut terms: Vec<Term<'m>> = Vec::with_capacity(tree.len());
        let mut args = Vec::new();
        for id in tree.ids() {
            terms.push(match tree.node(id) {
                Node::Var(index) => variables[index as usize],
                Node::Atom(text) => self.atom(text),
                Node::Int(value) => self.int(value),
                Node::Big(value) => self.number(Number::Big(value.clone())),
                Node::Rational(value) => self.number(value.into()),
                Node::Float(value) => self.float(value),
                Node::Str(text) => self.string(text),
                Node::Compound(name, children) => {
                    args.clear();
                    args.extend(children.iter().map(|child| terms[child.index()]));
                    self.machine.foresee_call(name, args.len());
                    self.structure(name, &args)
                }
            });
        }
        (terms, variables)
    }

    /// A failed unification may leave bindings, which go when the built-in fails.
    #[inline]
    pub fn unify(&mut self, left: Term<'m>, right: Term<'m>) -> bool {
        // SAFETY: invariant "branded".
        unsafe { self.machine.unify_cells(left.0, right.0) }
    }

    /// The standard order of terms.
    #[inline]
    pub fn compare(&mut self, left: Term<'m>, right: Term<'m>) -> Ordering {
        if left.0.is_int() && right.0.is_int() {
            return left.0.int_value().cmp(&right.0.int_value());
        }
        // SAFETY: invariant "branded".
        unsafe { self.machine.compare_cells(left.0, right.0) }
    }

    /// Runs `work`, then undoes its bindings and wakes nothing. Terms that it built stay valid.
    pub fn tentatively<R>(&mut self, work: impl FnOnce(&mut Context<'m>) -> R) -> R {
        let machine = &mut *self.machine;
        let heap_mark =
            std::mem::replace(&mut machine.heap_mark, std::ptr::without_provenance_mut(usize::MAX));
        let (entries, had_woken) =
            (distance(machine.trail.base, machine.trail_top), machine.has_woken_goals());
        let result = work(self);
        let machine = &mut self.machine.store;
        // SAFETY: the trail only grew, though it may have moved.
        unsafe { machine.unwind_trail(machine.trail.base.add(entries)) };
        machine.heap_mark = heap_mark.max(machine.heap_floor);
        if !had_woken {
            machine.woken = crate::store::trail::NOTHING_WOKEN;
        }
        result
    }

    /// `copy_term/2`: keeps sharing and cycles, and copies attributes if asked to.
    pub fn copy(&mut self, term: Term<'m>, attributes: bool) -> Term<'m> {
        // SAFETY: invariant "branded".
        let copy = unsafe { self.machine.copy(term.0, attributes) };
        self.term(copy)
    }

    /// Copies a term out of the heap. A holder that keeps it past a safe point reports its atoms
    /// from `World::each_atom`.
    pub fn store(&mut self, term: Term<'m>) -> Stored {
        let mut image = Stored::default();
        // SAFETY: invariant "branded".
        unsafe { self.machine.store_into(&mut image, term.0, true) };
        image
    }

    /// A fresh copy of a stored term.
    pub fn load(&mut self, stored: &Stored) -> Term<'m> {
        let cell = self.machine.load(stored);
        self.term(cell)
    }

    /// Raises a resource error if `cells` more words would pass the memory limit. Call it before
    /// an allocation, on the heap or off it, whose size the program chooses.
    #[inline]
    pub fn reserve(&mut self, cells: usize) -> Outcome<'m, ()> {
        if cells < 1 << 12 || self.machine.has_memory_for(cells) {
            Ok(())
        } else {
            Err(self.resource_error("memory"))
        }
    }

    /// Makes the next call check the limits, after a built-in that has waited or kept much.
    pub fn check_limits_soon(&mut self) {
        self.machine.interrupt();
    }

    /// Bytes in use, over every area that the memory limit covers.
    pub fn memory_used(&self) -> usize {
        self.machine.memory_used()
    }

    /// About how many calls the engine has made. Compiled code does not count inlined ones.
    pub fn inferences(&self) -> u64 {
        self.machine.inferences()
    }

    /// Starts collecting the answers of a findall.
    pub fn open_bag(&mut self) {
        let mark = self.machine.mark();
        self.machine.open_bag(mark);
    }

    #[inline]
    pub fn add_to_bag(&mut self, answer: Term<'m>) {
        // SAFETY: invariant "branded".
        unsafe { self.machine.add_to_bag(answer.0) }
    }

    pub fn close_bag(&mut self, tail: Term<'m>) -> Term<'m> {
        let list = self.machine.close_bag(tail.0);
        self.term(list)
    }
}
