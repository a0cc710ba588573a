//! Packing terms into a clause's words, and unifying terms with such words from safe code.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::database::clause::{Clause, functor_word, variable_word, word};
use crate::engine::machine::{Atom, Blob, Cell, Context, Outcome, Term, tag};

/// While a term is packed, its variables are bound to functors of this arity, named by number.
const NUMBERED: usize = u32::MAX as usize;

/// Words packed before the term is checked for cycles, and again between checks of the memory.
const LONG: usize = 1 << 18;

impl<'m> Context<'m> {
    /// Packs terms, and shows `finish` the words, the number of variables and the blobs. The
    /// variables themselves go to `variables`. A cyclic term is an error.
    #[inline]
    pub(crate) fn pack<R>(
        &mut self,
        terms: impl IntoIterator<Item = Term<'m>>,
        variables: Option<&mut Vec<Term<'m>>>,
        finish: impl FnOnce(&mut [Cell], usize, Vec<Arc<Blob>>) -> R,
    ) -> Outcome<'m, R> {
        let (mut code, mut blobs) = (std::mem::take(&mut self.machine.scratch.code), Vec::new());
        code.clear();
        let packed = terms.into_iter().try_for_each(|term| {
            // An argument that is itself a variable may hold its number by now, which looks like an atom.
            if term.0.is_int() || term.0.is_atom() && term.0.arity() != NUMBERED {
                code.push(term.0);
                return Ok(());
            }
            self.pack_term(term, &mut code, &mut blobs).map_err(|is_cyclic| (term, is_cyclic))
        });
        let numbered = &mut self.machine.scratch.variables;
        // SAFETY: invariant "branded". These were unbound before `pack_term` numbered them.
        numbered.iter().for_each(|&variable| unsafe { variable.address().write(variable) });
        let count = numbered.len();
        if let Some(variables) = variables {
            variables.extend(self.machine.scratch.variables.iter().map(|&variable| self.term(variable)));
        }
        self.machine.scratch.variables.clear();
        match packed {
            Ok(()) => {}
            Err((term, true)) => return Err(self.type_error("acyclic_term", term)),
            Err((_, false)) => return Err(self.resource_error("memory")),
        }
        let result = finish(&mut code, count, blobs);
        if code.capacity() < LONG {
            self.machine.scratch.code = code;
        }
        Ok(result)
    }

    /// The error tells whether the term is cyclic, rather than too big.
    fn pack_term(
        &mut self,
        root: Term<'m>,
        code: &mut Vec<Cell>,
        blobs: &mut Vec<Arc<Blob>>,
    ) -> Result<(), bool> {
        let (mut slot, mut end) = (std::ptr::null_mut::<Cell>(), std::ptr::null_mut());
        let (mut term, mut check_at, mut is_checked) = (root.0, code.len() + LONG, false);
        self.machine.scratch.enclosing.clear();
        loop {
            // SAFETY: invariant "branded"; `slot..end` are arguments of a compound.
            unsafe {
                term = term.deref();
                let scratch = &mut self.machine.scratch;
                if term.is_var() {
                    let number = scratch.variables.len();
                    term.address().write(Cell::functor(Atom(number as u32), NUMBERED));
                    scratch.variables.push(term);
                    code.push(variable_word(number, word::FIRST));
                } else if term.is_compound() {
                    if slot != end {
                        scratch.enclosing.push((slot, end));
                    }
                    let (functor, first) = term.parts();
                    (slot, end) = (first, first.add(functor.arity()));
                    code.push(functor_word(functor));
                    if code.len() > check_at {
                        if !std::mem::replace(&mut is_checked, true) && is_cyclic(root) {
                            return Err(true);
                        } else if !self.machine.has_memory_for(code.len() * 4) {
                            return Err(false);
                        }
                        check_at += LONG;
                    }
                } else if term.is_atom() && term.arity() == NUMBERED {
                    code.push(variable_word(term.name().0 as usize, word::AGAIN));
                } else {
                    if term.is_blob() {
                        blobs.push(term.share_blob());
                    }
                    code.push(term);
                }
                if slot == end {
                    let Some(outer) = self.machine.scratch.enclosing.pop() else { return Ok(()) };
                    (slot, end) = outer;
                }
                (term, slot) = (*slot, slot.add(1));
            }
        }
    }

    /// Unifies each of `terms` with a fresh copy of the clause's next term.
    pub(crate) fn unify_clause(
        &mut self,
        clause: &Clause,
        terms: impl IntoIterator<Item = Term<'m>>,
    ) -> bool {
        // SAFETY: invariant "well-formed code", and the clause owns its blobs.
        unsafe { self.unify_code(&clause.code, terms) }
    }

    /// Unifies each of `terms` with a fresh copy of the next term in `code`.
    ///
    /// # Safety
    /// `code` is well formed, and its blobs are alive.
    #[inline]
    pub(crate) unsafe fn unify_code(
        &mut self,
        code: &[Cell],
        terms: impl IntoIterator<Item = Term<'m>>,
    ) -> bool {
        let mut variables = std::mem::take(&mut self.machine.scratch.variables);
        let mut start = 0;
        let unified = terms.into_iter().all(|term| {
            let Some(&word) = code.get(start) else { return false };
            let end = crate::engine::database::clause::skip(code, start, 1);
            let words = &code[std::mem::replace(&mut start, end)..end];
            if word.is_int() || word.is_atom() {
                return self.unify(term, self.term(word));
            }
            let mut cells = usize::from(word.tag() == word::FIRST);
            for &word in words {
                match word.tag() {
                    word::FIRST => variables.push(Cell::NIL),
                    word::STRUCTURE | word::LIST => cells += word.arity() + usize::from(word.is_structure()),
                    // SAFETY: the caller's promise.
                    tag::BLOB => _ = self.machine.blobs.adopt(unsafe { word.share_blob() }),
                    _ => {}
                }
            }
            let block = self.machine.allocate(cells);
            // SAFETY: the caller's promise, and the block is exactly what the term takes.
            let built = unsafe { self.machine.build_in(block, &mut words.as_ptr(), variables.as_mut_ptr()) };
            self.unify(term, self.term(built))
        });
        variables.clear();
        self.machine.scratch.variables = variables;
        unified
    }
}

/// Whether a term contains itself. Takes time in proportion to the graph.
pub(super) fn is_cyclic(root: Term<'_>) -> bool {
    let mut is_open = FxHashMap::default();
    let mut work = vec![(root, false)];
    while let Some((term, is_leaving)) = work.pop() {
        let Some(compound) = term.as_compound() else { continue };
        match is_open.insert(term.identity(), !is_leaving) {
            _ if is_leaving => {}
            Some(true) => return true,
            Some(false) => _ = is_open.insert(term.identity(), false),
            None => work.extend([(term, true)].into_iter().chain(compound.args().map(|arg| (arg, false)))),
        }
    }
    false
}
