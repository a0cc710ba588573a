//! Terms as trees. Only clauses of bounded depth become these, so they may be walked by recursion.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use hornc_runtime::database::Word;
use hornc_runtime::machine::{Atom, Blob, Cell};

/// Unique in the whole program. Numbers rise in the order in which variables were made.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Var(pub u32);

pub type Vars = BTreeSet<Var>;
pub type Substitution = BTreeMap<Var, Term>;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Term {
    Var(Var),
    Atom(Atom),
    /// A small integer or an immediate float.
    Number(Cell),
    Blob(Arc<Blob>),
    Compound(Atom, Rc<[Term]>),
}

impl Term {
    pub const NIL: Term = Term::Atom(Atom::NIL);
    pub const TRUE: Term = Term::Atom(Atom::TRUE);

    /// The atom when there are no arguments.
    pub fn new(name: Atom, args: impl IntoIterator<Item = Term>) -> Term {
        let args: Rc<[Term]> = args.into_iter().collect();
        if args.is_empty() { Term::Atom(name) } else { Term::Compound(name, args) }
    }

    pub fn qualified(module: Atom, term: Term) -> Term {
        Term::new(Atom::COLON, [Term::Atom(module), term])
    }

    /// Reads one term. `variable` gives the variable for each of the words' numbers.
    pub fn read<'a>(
        words: &mut impl Iterator<Item = &'a Word>,
        variable: &mut impl FnMut(u32) -> Var,
    ) -> Term {
        match words.next() {
            Some(Word::Var(number)) => Term::Var(variable(*number)),
            Some(Word::Number(cell)) => Term::Number(*cell),
            Some(Word::Blob(blob)) => Term::Blob(blob.clone()),
            Some(&Word::Functor(name, arity)) => {
                Term::new(name, (0..arity).map(|_| Term::read(words, variable)))
            }
            None => Term::TRUE,
        }
    }

    pub fn write(&self, words: &mut Vec<Word>) {
        words.push(match self {
            Term::Var(var) => Word::Var(var.0),
            Term::Atom(name) => Word::Functor(*name, 0),
            Term::Number(cell) => Word::Number(*cell),
            Term::Blob(blob) => Word::Blob(blob.clone()),
            Term::Compound(name, args) => Word::Functor(*name, args.len()),
        });
        self.args().iter().for_each(|arg| arg.write(words));
    }

    pub fn args(&self) -> &[Term] {
        if let Term::Compound(_, args) = self { args } else { &[] }
    }

    /// The name and arguments of an atom or a compound.
    pub fn callable(&self) -> Option<(Atom, &[Term])> {
        match self {
            Term::Atom(name) | Term::Compound(name, _) => Some((*name, self.args())),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Term::Var(var) = self { Some(*var) } else { None }
    }

    pub fn as_int(&self) -> Option<i64> {
        match self {
            Term::Number(cell) if cell.is_int() => Some(cell.int_value()),
            _ => None,
        }
    }

    pub fn is_compound(&self) -> bool {
        matches!(self, Term::Compound(..))
    }

    /// Whether a head with these arguments matches anything.
    pub fn are_distinct_vars(terms: &[&Term]) -> bool {
        terms.iter().all(|term| term.as_var().is_some())
            && Term::vars(terms.iter().copied()).len() == terms.len()
    }

    pub fn is_list_cell(&self) -> bool {
        matches!(self.callable(), Some((Atom::DOT, [_, _])))
    }

    /// The elements of a proper list.
    pub fn items(&self) -> Option<Vec<&Term>> {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some((Atom::DOT, [head, tail])) = rest.callable() {
            items.push(head);
            rest = tail;
        }
        (*rest == Term::NIL).then_some(items)
    }

    /// The term under its qualifiers, and the innermost module, or else `module`.
    pub fn unqualified(&self, module: Atom) -> (Atom, &Term) {
        match self.callable() {
            Some((Atom::COLON, [Term::Atom(inner), term])) => term.unqualified(*inner),
            _ => (module, self),
        }
    }

    /// Visits the term and all that is in it, left to right.
    pub fn walk(&self, visit: &mut impl FnMut(&Term)) {
        visit(self);
        self.args().iter().for_each(|arg| arg.walk(visit));
    }

    /// Each occurrence of a variable, left to right.
    pub fn occurrences(&self) -> Vec<Var> {
        let mut found = Vec::new();
        self.walk(&mut |term| found.extend(term.as_var()));
        found
    }

    pub fn vars<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vars {
        terms.into_iter().flat_map(Term::occurrences).collect()
    }

    /// How often `var` occurs in `terms`.
    pub fn count<'a>(var: Var, terms: impl IntoIterator<Item = &'a Term>) -> usize {
        terms
            .into_iter()
            .map(|term| if *term == Term::Var(var) { 1 } else { Term::count(var, term.args()) })
            .sum()
    }

    pub fn is_ground(&self) -> bool {
        self.as_var().is_none() && self.args().iter().all(Term::is_ground)
    }

    /// The number of its words.
    pub fn size(&self) -> usize {
        1 + self.args().iter().map(Term::size).sum::<usize>()
    }

    pub fn map_vars(&self, replace: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Term::Var(var) => replace(*var),
            Term::Compound(name, args) => Term::new(*name, args.iter().map(|arg| arg.map_vars(replace))),
            _ => self.clone(),
        }
    }

    pub fn substitute(&self, substitution: &Substitution) -> Term {
        self.map_vars(&mut |var| substitution.get(&var).cloned().unwrap_or(Term::Var(var)))
    }
}

/// `left = right` as equations that each have a variable on the left. `None` if it must fail.
pub fn equations(left: &Term, right: &Term) -> Option<Vec<(Term, Term)>> {
    match (left, right) {
        _ if left == right => Some(Vec::new()),
        (Term::Var(_), _) => Some(vec![(left.clone(), right.clone())]),
        (_, Term::Var(_)) => Some(vec![(right.clone(), left.clone())]),
        (Term::Compound(f, these), Term::Compound(g, those)) if (f, these.len()) == (g, those.len()) => {
            let parts = these.iter().zip(those.iter()).map(|(this, that)| equations(this, that));
            parts.collect::<Option<Vec<_>>>().map(|parts| parts.concat())
        }
        _ => None,
    }
}

/// A ground term of this many words is built once, and shared.
pub const SHARED_SIZE: usize = 5;

/// At least the heap cells that building `term`, or matching it, takes.
pub fn cells(term: &Term, shared_size: usize) -> usize {
    match term {
        Term::Compound(..) if term.size() >= shared_size && term.is_ground() => 0,
        Term::Compound(_, args) => {
            args.len()
                + 1
                + args
                    .iter()
                    .filter(|arg| arg.is_compound())
                    .map(|arg| cells(arg, shared_size))
                    .sum::<usize>()
        }
        _ => usize::from(term.as_var().is_some()),
    }
}
