//! Changing terms in place: `setarg/3`, global variables and attributes.

use super::Outcome;
use super::context::Context;
use crate::engine::image::{Assumption, is_quiet_attribute};
use crate::store::atoms::Atom;
use crate::store::cell::{Cell, tag};
use crate::store::term::{Compound, Term};

impl<'m> Context<'m> {
    /// The address of an argument that may be overwritten, unless `value` is that very variable.
    #[inline(always)]
    fn place(
        &mut self,
        compound: Compound<'m>,
        index: usize,
        value: Term<'m>,
    ) -> Outcome<'m, Option<*mut Cell>> {
        let place = compound.arguments.wrapping_add(index);
        let on_heap = (self.machine.heap.base..self.machine.heap_top).contains(&place);
        assert!(index < compound.arity());
        if !on_heap && self.machine.constant_areas.iter().any(|area| (area.base..area.end()).contains(&place))
        {
            return Err(self.permission_error("modify", "compiled_term", compound.arg(index)));
        }
        Ok((value.cell() != Cell::pointer(place, tag::REFERENCE)).then_some(place))
    }

    /// Replaces an argument until backtracking.
    pub fn set_arg(&mut self, compound: Compound<'m>, index: usize, value: Term<'m>) -> Outcome<'m, ()> {
        if let Some(place) = self.place(compound, index, value)? {
            // SAFETY: invariant "branded".
            unsafe { self.machine.assign(place, value.cell()) }
        }
        Ok(())
    }

    /// Replaces an argument for good, with a copy of `value`.
    #[inline(always)]
    pub fn keep_arg(&mut self, compound: Compound<'m>, index: usize, value: Term<'m>) -> Outcome<'m, ()> {
        let copy = if value.is_atomic() { value } else { self.copy(value, true) };
        self.link_arg(compound, index, copy)
    }

    /// Replaces an argument for good, with `value` itself.
    #[inline(always)]
    pub fn link_arg(&mut self, compound: Compound<'m>, index: usize, value: Term<'m>) -> Outcome<'m, ()> {
        if let Some(place) = self.place(compound, index, value)? {
            // SAFETY: invariant "branded".
            unsafe { self.machine.assign_for_good(place, value.cell()) }
        }
        Ok(())
    }

    /// The compound whose first argument is the value of a global variable. The second is for its holder to use.
    pub fn global(&self, name: Atom) -> Option<Compound<'m>> {
        self.term(*self.machine.globals.get(&name)?).as_compound()
    }

    /// `global`, made with `[]` in both arguments if there is none.
    pub fn global_or_new(&mut self, name: Atom) -> Compound<'m> {
        loop {
            if let Some(holder) = self.global(name) {
                return holder;
            }
            let holder = self.compound(Atom::CURLY, &[Term::NIL; 2]);
            self.machine.freeze();
            self.machine.globals.insert(name, holder.0);
        }
    }

    pub fn remove_global(&mut self, name: Atom) {
        self.machine.globals.remove(&name);
    }

    pub fn global_names(&self) -> Vec<Atom> {
        self.machine.globals.keys().copied().collect()
    }

    /// A variable's attributes, as `att(Module, Value, More)` or `[]`.
    pub fn attributes(&self, variable: Term<'m>) -> Term<'m> {
        // SAFETY: invariant "branded"; an attributed variable's second cell holds its attributes.
        if variable.is_attributed() { self.term(unsafe { *variable.address().add(1) }) } else { Term::NIL }
    }

    /// Replaces the attributes of an unbound variable until backtracking, and wakes nothing.
    pub fn set_attributes(&mut self, variable: Term<'m>, attributes: Term<'m>) {
        self.machine.database.may_wake = true;
        if self.machine.assumptions.has(Assumption::QuietHooks) {
            let is_quiet =
                |(module, _): (Term, _)| module.as_atom().is_some_and(|it| is_quiet_attribute(self.text(it)));
            if !attributes.attribute_chain().all(is_quiet) {
                self.machine.drop_assumption(Assumption::QuietHooks);
            }
        }
        let (variable, attributes, machine) = (variable.cell(), attributes.cell(), &mut *self.machine);
        // SAFETY: invariant "branded"; an attributed variable has two cells.
        unsafe {
            match (variable.tag(), attributes == Cell::NIL) {
                (tag::ATTRIBUTED, false) => machine.assign(variable.address().add(1), attributes),
                (tag::ATTRIBUTED, true) => {
                    let plain = machine.new_variable();
                    machine.assign(variable.address(), plain);
                }
                (tag::REFERENCE, false) => {
                    let cells = machine.allocate(2);
                    let attributed = Cell::pointer(cells, tag::ATTRIBUTED);
                    cells.cast::<[Cell; 2]>().write([attributed, attributes]);
                    machine.bind_plain(variable, attributed);
                }
                _ => {}
            }
        }
    }

    /// Has the next safe point collect everything.
    pub fn request_collection(&mut self, with_atoms: bool) {
        self.machine.request_collection(with_atoms);
    }

    /// How many collections there have been.
    pub fn collections(&self) -> u64 {
        self.machine.memory.collections
    }
}
