//! Running a clause's words to unify or build terms. Flat compounds are done in line.
//!
//! The `unsafe fn`s rely on invariants "well-formed code" and "live cell". Their `variables` has a
//! cell for each of the code's, and the heap has room for all that the code can build.

use crate::engine::database::clause::{LIST_WORD, word, word_functor};
use crate::engine::machine::{Cell, Machine, tag};

/// The word at `*pc`, which moves past it.
#[inline(always)]
pub(super) unsafe fn next_word(pc: &mut *const Cell) -> Cell {
    // SAFETY: see the file's header.
    unsafe { *std::mem::replace(pc, pc.add(1)) }
}

/// The cell of a variable whose word has the tag `tag`. The rest of the word is its offset in bytes.
#[inline(always)]
pub(super) unsafe fn variable(variables: *mut Cell, word: Cell, tag: u64) -> *mut Cell {
    // SAFETY: see the file's header.
    unsafe { variables.byte_add((word.0 - tag) as usize) }
}

/// The index key of a term: see `Clause::key`.
#[inline(always)]
pub(super) unsafe fn key(term: Cell) -> Cell {
    // SAFETY: invariants "live cell" and "owned blob".
    unsafe {
        let term = term.deref();
        match term {
            _ if term.is_list() => LIST_WORD,
            _ if term.is_structure() => Cell(term.header().0 ^ (tag::ATOM ^ word::STRUCTURE)),
            _ if term.is_var() => Cell::NONE,
            _ if term.is_blob() => term.blob().key(),
            _ => term,
        }
    }
}

/// The arguments of a dereferenced term, if it is the compound that `word` opens.
#[inline(always)]
unsafe fn arguments(term: Cell, word: Cell) -> Option<(*mut Cell, *mut Cell)> {
    // SAFETY: see the file's header.
    unsafe {
        if term.is_list() && word.is_list() {
            Some((term.untagged(tag::LIST), term.untagged(tag::LIST).add(2)))
        } else if term.has(word_functor(word)) {
            let first = term.untagged(tag::STRUCTURE).add(1);
            Some((first, first.add(word.arity())))
        } else {
            None
        }
    }
}

impl Machine {
    /// Makes the compound that `word` opens. Gives it, its first slot and the end of its slots.
    #[inline(always)]
    unsafe fn open_compound(&mut self, word: Cell) -> (Cell, *mut Cell, *mut Cell) {
        let start = self.heap_top;
        // SAFETY: the heap has room.
        unsafe {
            if word.is_list() {
                self.heap_top = start.add(2);
                return (Cell::pointer(start, tag::LIST), start, self.heap_top);
            }
            start.write(word_functor(word));
            self.heap_top = start.add(1 + word.arity());
            (Cell::pointer(start, tag::STRUCTURE), start.add(1), self.heap_top)
        }
    }

    /// Binds an unbound variable, unless the occurs check refuses.
    #[inline(always)]
    pub(super) unsafe fn bind_to_compound(&mut self, variable: Cell, compound: Cell) -> bool {
        // SAFETY: see the file's header.
        unsafe {
            self.may_bind(variable, compound) && {
                self.bind(variable, compound);
                true
            }
        }
    }

    /// Builds the term at `*pc`, and moves past it.
    #[inline(always)]
    pub(crate) unsafe fn build(&mut self, pc: &mut *const Cell, variables: *mut Cell) -> Cell {
        // SAFETY: see the file's header.
        unsafe {
            let word = next_word(pc);
            if word.0.wrapping_sub(word::AGAIN) & 7 == 0 {
                *variable(variables, word, word::AGAIN)
            } else if word.is_var() {
                let new;
                (new, self.heap_top) = crate::engine::native::new_var(self.heap_top);
                variable(variables, word, word::FIRST).write(new);
                new
            } else if word.is_compound() {
                self.build_compound(word, pc, variables)
            } else {
                word
            }
        }
    }

    /// Builds the compound that `word` opens, whose arguments are at `*pc`.
    #[inline(always)]
    unsafe fn build_compound(&mut self, word: Cell, pc: &mut *const Cell, variables: *mut Cell) -> Cell {
        // SAFETY: see the file's header.
        unsafe {
            let (term, mut slot, end) = self.open_compound(word);
            loop {
                let word = next_word(pc);
                if word.0.wrapping_sub(word::AGAIN) & 7 == 0 {
                    slot.write(*variable(variables, word, word::AGAIN));
                } else if word.is_var() {
                    slot.write(Cell::pointer(slot, tag::REFERENCE));
                    variable(variables, word, word::FIRST).write(*slot);
                } else if word.is_compound() {
                    *pc = self.fill(pc.sub(1), slot, end, variables);
                    return term;
                } else {
                    slot.write(word);
                }
                slot = slot.add(1);
                if slot == end {
                    return term;
                }
            }
        }
    }

    /// Builds terms into `slot..end`.
    #[inline(never)]
    unsafe fn fill(
        &mut self,
        mut pc: *const Cell,
        mut slot: *mut Cell,
        mut end: *mut Cell,
        variables: *mut Cell,
    ) -> *const Cell {
        let mut depth = 0_usize;
        loop {
            // SAFETY: see the file's header.
            unsafe {
                let (word, place) = (*pc, slot);
                (pc, slot) = (pc.add(1), slot.add(1));
                if word.is_var() {
                    let variable = variable(variables, word, word.tag());
                    if word.tag() == word::FIRST {
                        variable.write(Cell::pointer(place, tag::REFERENCE));
                    }
                    place.write(*variable);
                } else if word.is_compound() {
                    if slot != end {
                        self.scratch.enclosing.push((slot, end));
                        depth += 1;
                    }
                    let term;
                    (term, slot, end) = self.open_compound(word);
                    place.write(term);
                } else {
                    place.write(word);
                }
                if slot == end {
                    if depth == 0 {
                        return pc;
                    }
                    depth -= 1;
                    (slot, end) = self.scratch.enclosing.pop().unwrap_unchecked();
                }
            }
        }
    }

    /// Unifies `term` with the term at `*pc`, and on success moves past it.
    #[inline(always)]
    pub(super) unsafe fn matches(&mut self, pc: &mut *const Cell, term: Cell, variables: *mut Cell) -> bool {
        // SAFETY: see the file's header.
        unsafe {
            let word = next_word(pc);
            if word.tag() == word::FIRST {
                variable(variables, word, word::FIRST).write(term);
                return true;
            } else if !word.is_compound() {
                return self.matches_leaf(word, term, variables);
            }
            let term = term.deref();
            let Some((mut slot, end)) = arguments(term, word) else {
                return term.is_var() && {
                    let built = self.build_compound(word, pc, variables);
                    self.bind_to_compound(term, built)
                };
            };
            loop {
                let word = next_word(pc);
                if word.tag() == word::FIRST {
                    variable(variables, word, word::FIRST).write(*slot);
                } else if word.is_compound() {
                    *pc = self.match_all(pc.sub(1), slot, end, variables);
                    return !pc.is_null();
                } else if !self.matches_leaf(word, *slot, variables) {
                    return false;
                }
                slot = slot.add(1);
                if slot == end {
                    return true;
                }
            }
        }
    }

    /// Unifies `term` with a constant, or with a variable that has occurred before.
    #[inline(always)]
    unsafe fn matches_leaf(&mut self, word: Cell, term: Cell, variables: *mut Cell) -> bool {
        // SAFETY: see the file's header.
        unsafe {
            if word.is_var() {
                self.unify_cells(*variable(variables, word, word::AGAIN), term)
            } else if word.is_blob() {
                self.unify_cells(word, term)
            } else {
                self.unify_constant::<false>(term, word)
            }
        }
    }

    /// Unifies `slot..end` with the terms at `pc`. Gives where those end, or null if they differ.
    #[inline(never)]
    unsafe fn match_all(
        &mut self,
        mut pc: *const Cell,
        mut slot: *mut Cell,
        mut end: *mut Cell,
        variables: *mut Cell,
    ) -> *const Cell {
        let mut depth = 0_usize;
        // SAFETY: see the file's header.
        unsafe {
            loop {
                let (word, term) = (next_word(&mut pc), *slot);
                slot = slot.add(1);
                if word.tag() == word::FIRST {
                    variable(variables, word, word::FIRST).write(term);
                } else if !word.is_compound() {
                    if !self.matches_leaf(word, term, variables) {
                        break;
                    }
                } else if let Some(inner) = arguments(term.deref(), word) {
                    if slot != end {
                        self.scratch.enclosing.push((slot, end));
                        depth += 1;
                    }
                    (slot, end) = inner;
                } else if term.deref().is_var() {
                    let built = self.build_compound(word, &mut pc, variables);
                    if !self.bind_to_compound(term.deref(), built) {
                        break;
                    }
                } else {
                    break;
                }
                if slot == end {
                    if depth == 0 {
                        return pc;
                    }
                    depth -= 1;
                    (slot, end) = self.scratch.enclosing.pop().unwrap_unchecked();
                }
            }
        }
        self.scratch.enclosing.truncate(self.scratch.enclosing.len() - depth);
        std::ptr::null()
    }

    /// Builds the term at `*pc` into `block`, which has room for it, rather than at the heap's top.
    pub(crate) unsafe fn build_in(
        &mut self,
        block: *mut Cell,
        pc: &mut *const Cell,
        variables: *mut Cell,
    ) -> Cell {
        let top = std::mem::replace(&mut self.heap_top, block);
        // SAFETY: see the file's header.
        let term = unsafe { self.build(pc, variables) };
        self.heap_top = top;
        term
    }
}
