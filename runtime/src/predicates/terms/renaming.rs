//! A copy that keeps the ground parts of its original. A lambda is renamed this way, so that it does not
//! copy the tables that it mentions, and `setarg/3` inside it changes the caller's term.

use super::{Occurrences, is_ground};
use crate::engine::machine::{Atom, Context, Identity, Term};

/// How many compounds are entered before each is first tested for being ground, and how many in all.
const UNTESTED: usize = 64;
const MOST: usize = 512;
const MOST_DEPTH: usize = 96;
const MOST_VARIABLES: usize = 64;

struct Renaming<'m> {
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
    let mut renaming = Renaming { kept, variables, arguments, entered: 0 };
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
        let renamed = (self.variables.len() < MOST_VARIABLES).then(|| m.var())?;
        self.variables.push((identity, renamed));
        Some(renamed)
    }
}
