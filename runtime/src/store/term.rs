//! Terms as built-ins see them: safe handles that cannot outlive the next collection.

use std::marker::PhantomData;

use dashu_int::IBig;

use super::atoms::Atom;
use super::blob::Blob;
use super::cell::{Cell, tag};
use crate::text::number::{Number, Rational};

/// Ties a value to one `Context`. It is invariant, so terms of two machines cannot be mixed.
pub(crate) type Brand<'m> = PhantomData<fn(&'m ()) -> &'m ()>;

/// A term on the heap. Invariant "branded": while `'m` lasts, nothing moves or is freed, so the
/// cell upholds "live cell" and "owned blob".
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Term<'m>(pub(crate) Cell, Brand<'m>);

/// What a term is, after following its bindings.
#[derive(Clone, Copy, Debug)]
pub enum View<'m> {
    Var,
    Int(i64),
    /// An integer outside `i64`.
    Big(&'m IBig),
    /// A rational that is no integer.
    Rational(&'m Rational),
    Float(f64),
    Atom(Atom),
    Str(&'m str),
    /// A list cell is the compound `'.'/2`.
    Compound(Compound<'m>),
}

#[derive(Clone, Copy, Debug)]
pub struct Compound<'m> {
    functor: Cell,
    pub(crate) arguments: *mut Cell,
    brand: Brand<'m>,
}

/// Equal for the same variable, the same compound (not a copy of it), or the same atom or small
/// number. Variables order as in the standard order. Valid until the built-in returns.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Identity(u64);

impl<'m> Compound<'m> {
    #[inline]
    pub fn name(self) -> Atom {
        self.functor.name()
    }

    #[inline]
    pub fn arity(self) -> usize {
        self.functor.arity()
    }

    /// The argument at `index`, from 0. Panics past the arity, as indexing does.
    #[inline]
    pub fn arg(self, index: usize) -> Term<'m> {
        assert!(index < self.arity());
        // SAFETY: invariant "branded", and the index is in range.
        unsafe { Term::new(*self.arguments.add(index)) }
    }

    #[inline]
    pub fn args(self) -> impl DoubleEndedIterator<Item = Term<'m>> + ExactSizeIterator + Clone {
        (0..self.arity()).map(move |index| self.arg(index))
    }
}

impl From<Atom> for Term<'_> {
    #[inline]
    fn from(atom: Atom) -> Self {
        Term(Cell::atom(atom), PhantomData)
    }
}

impl<'m> Term<'m> {
    pub const NIL: Term<'m> = Term(Cell::NIL, PhantomData);

    /// # Safety
    /// `cell` must stay live for `'m`.
    #[inline(always)]
    pub(crate) unsafe fn new(cell: Cell) -> Term<'m> {
        Term(cell, PhantomData)
    }

    /// An integer that needs no machine, such as a character code.
    #[inline]
    pub fn small(value: i32) -> Term<'m> {
        Term(Cell::int(value.into()), PhantomData)
    }

    #[inline(always)]
    pub(crate) fn cell(self) -> Cell {
        // SAFETY: invariant "branded".
        unsafe { self.0.deref() }
    }

    /// The same term with its bindings followed, which makes later looks at it quicker.
    #[inline]
    pub fn resolved(self) -> Term<'m> {
        Term(self.cell(), PhantomData)
    }

    #[inline]
    pub fn view(self) -> View<'m> {
        let cell = self.cell();
        match cell.tag() {
            tag::INTEGER => View::Int(cell.int_value()),
            tag::ATOM => View::Atom(cell.name()),
            tag::FLOAT => View::Float(cell.float_value()),
            tag::LIST | tag::STRUCTURE => {
                // SAFETY: invariant "branded".
                let (functor, arguments) = unsafe { cell.parts() };
                View::Compound(Compound { functor, arguments, brand: PhantomData })
            }
            // SAFETY: invariant "branded".
            tag::BLOB => match unsafe { cell.blob() } {
                Blob::Long(value) => View::Int(*value),
                Blob::Big(value) => View::Big(value),
                Blob::Rational(value) => View::Rational(value),
                Blob::Float(bits) => View::Float(f64::from_bits(*bits)),
                Blob::String(text) => View::Str(text),
            },
            _ => View::Var,
        }
    }

    #[inline]
    pub fn identity(self) -> Identity {
        Identity(self.cell().0)
    }

    /// Terms whose keys differ cannot unify. Variables, strings and large numbers have none.
    #[inline]
    pub fn key(self) -> Option<Identity> {
        let cell = self.cell();
        // SAFETY: invariant "branded".
        (!cell.is_var() && !cell.is_blob()).then(|| Identity(unsafe { cell.parts() }.0.0))
    }

    #[inline]
    pub fn is_var(self) -> bool {
        self.cell().is_var()
    }

    #[inline]
    pub fn is_attributed(self) -> bool {
        self.cell().tag() == tag::ATTRIBUTED
    }

    #[inline]
    pub fn is_atomic(self) -> bool {
        self.cell().is_atomic()
    }

    #[inline]
    pub fn is_callable(self) -> bool {
        self.cell().is_callable()
    }

    #[inline]
    pub fn is_nil(self) -> bool {
        self.cell() == Cell::NIL
    }

    #[inline]
    pub fn as_atom(self) -> Option<Atom> {
        Some(self.cell()).filter(|cell| cell.is_atom()).map(Cell::name)
    }

    #[inline]
    pub fn as_int(self) -> Option<i64> {
        if let View::Int(value) = self.view() { Some(value) } else { None }
    }

    #[inline]
    pub fn as_number(self) -> Option<Number> {
        // SAFETY: invariant "branded".
        unsafe { self.cell().number() }
    }

    #[inline]
    pub fn as_compound(self) -> Option<Compound<'m>> {
        if let View::Compound(compound) = self.view() { Some(compound) } else { None }
    }

    /// The name of a compound without arguments. Elsewhere it looks like `'$()'(name)`.
    #[inline]
    pub fn as_empty_compound(self) -> Option<Atom> {
        self.args_of(Atom::NO_ARGUMENTS).and_then(|[name]| name.as_atom())
    }

    /// The head and tail of a list cell.
    #[inline]
    pub fn as_pair(self) -> Option<(Term<'m>, Term<'m>)> {
        let cell = self.cell();
        // SAFETY: invariant "branded".
        cell.is_list().then(|| unsafe { (Term::new(cell.head()), Term::new(cell.tail())) })
    }

    /// The name and arity of an atom or a compound.
    #[inline]
    pub fn functor(self) -> Option<(Atom, usize)> {
        let cell = self.cell();
        // SAFETY: invariant "branded".
        cell.is_callable().then(|| unsafe { cell.parts().0 }).map(|functor| (functor.name(), functor.arity()))
    }

    /// The arguments, if this is a compound named `name` with `N` of them.
    #[inline]
    pub fn args_of<const N: usize>(self, name: Atom) -> Option<[Term<'m>; N]> {
        let compound = self.as_compound().filter(|compound| compound.functor == Cell::functor(name, N))?;
        Some(std::array::from_fn(|index| compound.arg(index)))
    }

    /// The elements of a list, as far as it goes. The walk ends on a cyclic list too.
    #[inline]
    pub fn items(self) -> Items<'m> {
        Items { rest: self, landmark: Cell::NONE, count: 0 }
    }

    /// A number for naming an unbound variable, as in `_123`. It changes when the heap is collected.
    pub(crate) fn address(self) -> *mut Cell {
        self.cell().address()
    }
}

/// Walks a list. Afterwards `rest` is `[]`, a variable, a list cell (a cycle), or something else.
#[derive(Clone)]
pub struct Items<'m> {
    pub rest: Term<'m>,
    /// A cell passed earlier; meeting it again shows a cycle (Brent's method).
    landmark: Cell,
    count: usize,
}

impl<'m> Iterator for Items<'m> {
    type Item = Term<'m>;

    #[inline]
    fn next(&mut self) -> Option<Term<'m>> {
        self.rest = self.rest.resolved();
        let (head, tail) = self.rest.as_pair().filter(|_| self.rest.0 != self.landmark)?;
        self.count += 1;
        if self.count.is_power_of_two() {
            self.landmark = self.rest.0;
        }
        self.rest = tail;
        Some(head)
    }
}

impl Cell {
    /// The value of a dereferenced cell that is a number. Needs invariant "owned blob".
    #[inline]
    pub(crate) unsafe fn number(self) -> Option<Number> {
        // SAFETY: the term does not outlive this call.
        match unsafe { Term::new(self) }.view() {
            View::Int(value) => Some(Number::Int(value)),
            View::Big(value) => Some(Number::Big(value.clone())),
            View::Rational(value) => Some(value.into()),
            View::Float(value) => Some(Number::Float(value)),
            _ => None,
        }
    }
}

impl<'m> Term<'m> {
    /// The modules and values of `att(Module, Value, More)`. The bound is for a chain that a program has made cyclic.
    #[inline]
    pub(crate) fn attribute_chain(self) -> impl Iterator<Item = (Term<'m>, Term<'m>)> {
        let links = std::iter::successors(self.args_of(Atom::ATT), |[_, _, more]| more.args_of(Atom::ATT));
        links.take(1 << 16).map(|[module, value, _]| (module, value))
    }
}

impl<'m> Term<'m> {
    /// The term under its `Module:` qualifiers, and the innermost module, or else `module`.
    #[inline]
    pub fn unqualified(self, mut module: Atom) -> (Atom, Term<'m>) {
        let mut term = self.resolved();
        let (mut landmark, mut count) = (term.identity(), 0_usize);
        while let Some([qualifier, inner]) = term.args_of(Atom::COLON)
            && let Some(name) = qualifier.as_atom()
        {
            (module, term, count) = (name, inner.resolved(), count + 1);
            if term.identity() == landmark {
                // A cycle of qualifiers has nothing callable inside.
                return (module, Term::small(0));
            }
            if count.is_power_of_two() {
                landmark = term.identity();
            }
        }
        (module, term)
    }
}
