//! A copy that keeps the ground parts of its original. A lambda is renamed this way, so that it does not
//! copy the tables that it mentions, and `setarg/3` inside it changes the caller's term.

use super::{Occurrences, is_ground};
use crate::engine::machine::{Atom, Context, Identity, Term};

/// How many compounds are entered before each is first tested for being ground, and how many in all.
const UNTESTED: usize = 64;
const MOST: usize = 512;
const MOST_DEPTH: usize = 96;
const MOST_VARIABLES: usize = 64;

#[derive(Default)]
struct Renaming<'m> {
    stops_at_attributes: bool,
    kept: Vec<Identity>,
    variables: Vec<(Identity, Term<'m>)>,
    /// The arguments so far of each compound that is open.
    arguments: Vec<Term<'m>>,
    entered: usize,
}

/// Renames the variables of `term` that are not in `shared`, and keeps the members of `shared`, as in
/// `{A, B}`, as they are. New variables have no attributes. A large part that is not ground is copied.
pub fn rename<'m>(m: &mut Context<'m>, shared: Term<'m>, term: Term<'m>) -> Term<'m> {
    let (mut kept, mut rest) = (Vec::new(), shared.args_of(Atom::CURLY).map_or(shared, |[inner]| inner));
    while let Some([first, more]) = rest.args_of(Atom::COMMA).filter(|_| kept.len() < MOST_VARIABLES) {
        kept.push(first.identity());
        rest = more;
    }
    kept.extend((!rest.is_atomic()).then(|| rest.identity()));
    let (variables, arguments) = (Vec::with_capacity(8), Vec::with_capacity(16));
    let mut renaming = Renaming { kept, variables, arguments, ..Renaming::default() };
    let Some((renamed, _)) = renaming.term(m, term, 0) else {
        let pair = m.compound(Atom::MINUS, &[shared, term]);
        let [copied, renamed] = m.copy(pair, false).args_of(Atom::MINUS).unwrap_or([shared, term]);
        m.unify(copied, shared);
        return renamed;
    };
    for variable in Occurrences::of(shared) {
        if let Some(&(_, new)) = renaming.variables.iter().find(|(its, _)| *its == variable.identity()) {
            m.unify(new, variable);
        }
    }
    renamed
}

/// `copy_term/2`. Looking for ground parts pays only in a large term.
pub fn copy_sharing<'m>(m: &mut Context<'m>, term: Term<'m>) -> Term<'m> {
    const SMALL: usize = 48;
    /// Each test for being ground may go through the whole term, so only a few may fail.
    const ENTERED: usize = 6;
    if cells_left(term, SMALL).is_none() {
        let mut renaming =
            Renaming { stops_at_attributes: true, entered: MOST - ENTERED, ..Renaming::default() };
        if let Some((renamed, _)) = renaming.term(m, term, 0) {
            return renamed;
        }
    }
    m.copy(term, true)
}

/// What is left of `cells` once those of a term, written out as a tree, are taken from it.
fn cells_left(term: Term<'_>, cells: usize) -> Option<usize> {
    let Some(compound) = term.as_compound() else { return Some(cells) };
    let left = cells.checked_sub(compound.arity())?;
    compound.args().try_fold(left, |left, inner| cells_left(inner, left))
}

impl<'m> Renaming<'m> {
    /// The term renamed, and whether that changed it. `None` if it is too large.
    fn term(&mut self, m: &mut Context<'m>, term: Term<'m>, depth: usize) -> Option<(Term<'m>, bool)> {
        let term = term.resolved();
        if self.kept.contains(&term.identity()) {
            return Some((term, false));
        }
        let Some(compound) = term.as_compound() else {
            return if term.is_var() { Some((self.variable(m, term)?, true)) } else { Some((term, false)) };
        };
        if self.entered >= UNTESTED && is_ground(term) {
            return Some((term, false));
        } else if self.entered >= MOST || depth >= MOST_DEPTH {
            return None;
        }
        self.entered += 1;
        let (first, mut has_variables) = (self.arguments.len(), false);
        for argument in compound.args() {
            let (renamed, is_new) = self.term(m, argument, depth + 1)?;
            self.arguments.push(renamed);
            has_variables |= is_new;
        }
        let renamed =
            if has_variables { m.compound(compound.name(), &self.arguments[first..]) } else { term };
        self.arguments.truncate(first);
        Some((renamed, has_variables))
    }

    fn variable(&mut self, m: &mut Context<'m>, variable: Term<'m>) -> Option<Term<'m>> {
        let identity = variable.identity();
        if let Some(&(_, renamed)) = self.variables.iter().find(|(its, _)| *its == identity) {
            return Some(renamed);
        }
        let is_plain = !(self.stops_at_attributes && variable.is_attributed());
        let renamed = (is_plain && self.variables.len() < MOST_VARIABLES).then(|| m.var())?;
        self.variables.push((identity, renamed));
        Some(renamed)
    }
}
