//! Prolog terms that Rust owns.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashu_int::IBig;

use super::convert::FromTerm;
use super::error::{Error, Result};

/// A Prolog term that belongs to no engine.
///
/// A term is immutable and cheap to clone. However deep it is, it can be compared, hashed, printed and dropped.
/// `Display` writes it as `writeq/1` does, and `parse` reads it.
///
/// ```
/// use hornc_runtime::{Term, View};
///
/// let term = Term::compound("age", [Term::atom("Ann"), 7.into()]);
/// assert_eq!(term.to_string(), "age('Ann',7)");
/// assert_eq!(term, "age('Ann', 7)".parse()?);
/// let View::Compound("age", [_, years]) = term.view() else { unreachable!() };
/// assert_eq!(years.to::<u8>()?, 7);
/// # Ok::<(), hornc_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Term(pub(super) Shape);

#[derive(Clone)]
pub(super) enum Shape {
    Variable(u64),
    /// Never `[]`.
    Atom(Arc<str>),
    Integer(i64),
    /// Decimal digits, of a value outside `i64`.
    BigInteger(Arc<str>),
    /// As it is written: `1r3`.
    Rational(Arc<str>),
    Float(f64),
    String(Arc<str>),
    EmptyList,
    List(Arc<Node>),
    Compound(Arc<Node>),
}

pub(super) struct Node {
    /// `None` in a list.
    name: Option<Arc<str>>,
    parts: Vec<Term>,
}

/// What a [`Term`] is, for matching on.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum View<'a> {
    /// An unbound variable. Two are the same variable when their numbers are equal.
    Variable(u64),
    /// An atom other than `[]`.
    Atom(&'a str),
    /// An integer that fits.
    Integer(i64),
    /// An integer outside `i64`, in decimal.
    BigInteger(&'a str),
    /// A float.
    Float(f64),
    /// A string.
    String(&'a str),
    /// A proper list, maybe empty. A partial list is a compound named `.`.
    List(&'a [Term]),
    /// A name and one or more arguments.
    Compound(&'a str, &'a [Term]),
    /// A rational that is no integer, in lowest terms and as it is written: `-1r3`.
    Rational(&'a str),
}

impl Term {
    /// A new variable. Its clones are the same variable.
    pub fn variable() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(Shape::Variable(NEXT.fetch_add(1, Ordering::Relaxed)))
    }

    /// An atom. The name is taken as it is, and never parsed.
    pub fn atom(name: &str) -> Self {
        Self(if name == "[]" { Shape::EmptyList } else { Shape::Atom(name.into()) })
    }

    /// A string.
    pub fn string(text: &str) -> Self {
        Self(Shape::String(text.into()))
    }

    /// An integer of any size, from its decimal digits.
    pub fn big_integer(decimal: &str) -> Result<Self> {
        let value: IBig =
            decimal.parse().map_err(|_| Error::type_error("integer", &Self::string(decimal)))?;
        Ok(Self::from_big(&value))
    }

    pub(super) fn from_big(value: &IBig) -> Self {
        Self(
            i64::try_from(value).map_or_else(|_| Shape::BigInteger(value.to_string().into()), Shape::Integer),
        )
    }

    /// A proper list.
    pub fn list<T: Into<Term>>(items: impl IntoIterator<Item = T>) -> Self {
        let parts: Vec<_> = items.into_iter().map(Into::into).collect();
        Self(if parts.is_empty() {
            Shape::EmptyList
        } else {
            Shape::List(Arc::new(Node { name: None, parts }))
        })
    }

    /// A compound term, or an atom if there are no arguments.
    pub fn compound<T: Into<Term>>(name: &str, arguments: impl IntoIterator<Item = T>) -> Self {
        Self::with_shared_name(name.into(), arguments.into_iter().map(Into::into).collect())
    }

    pub(super) fn with_shared_name(name: Arc<str>, parts: Vec<Term>) -> Self {
        match &parts[..] {
            [] => Self::atom(&name),
            [head, tail] if &*name == "." && matches!(tail.view(), View::List(_)) => {
                Self::list([head].into_iter().chain(tail.parts()))
            }
            _ => Self(Shape::Compound(Arc::new(Node { name: Some(name), parts }))),
        }
    }

    /// Looks at the term.
    pub fn view(&self) -> View<'_> {
        match &self.0 {
            Shape::Variable(number) => View::Variable(*number),
            Shape::Atom(name) => View::Atom(name),
            Shape::Integer(value) => View::Integer(*value),
            Shape::BigInteger(digits) => View::BigInteger(digits),
            Shape::Rational(text) => View::Rational(text),
            Shape::Float(value) => View::Float(*value),
            Shape::String(text) => View::String(text),
            Shape::EmptyList => View::List(&[]),
            Shape::List(node) => View::List(&node.parts),
            Shape::Compound(node) => View::Compound(node.name.as_deref().unwrap_or_default(), &node.parts),
        }
    }

    /// Converts to a Rust value, or gives a `type_error` or an `instantiation_error`.
    pub fn to<T: FromTerm>(&self) -> Result<T> {
        T::from_term(self)
    }

    /// The elements or the arguments.
    pub(crate) fn parts(&self) -> &[Term] {
        match &self.0 {
            Shape::List(node) | Shape::Compound(node) => &node.parts,
            _ => &[],
        }
    }

    /// The identity of a list or compound that may occur more than once.
    pub(super) fn shared_address(&self) -> Option<usize> {
        match &self.0 {
            Shape::List(node) | Shape::Compound(node) if Arc::strong_count(node) > 1 => {
                Some(Arc::as_ptr(node).addr())
            }
            _ => None,
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut doomed = std::mem::take(&mut self.parts);
        while let Some(term) = doomed.pop() {
            if let Shape::List(node) | Shape::Compound(node) = term.0
                && let Some(mut node) = Arc::into_inner(node)
            {
                doomed.append(&mut node.parts);
            }
        }
    }
}

/// As `==/2`.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let mut pending = Vec::new();
        let mut compared = HashSet::new();
        let mut next = Some((self, other));
        while let Some((a, b)) = next {
            let alike = match (a.view(), b.view()) {
                (View::List(xs), View::List(ys)) => xs.len() == ys.len(),
                (View::Compound(f, xs), View::Compound(g, ys)) => f == g && xs.len() == ys.len(),
                (View::Float(x), View::Float(y)) => x.to_bits() == y.to_bits(),
                (x, y) => x == y,
            };
            if !alike {
                return false;
            }
            if a.shared_address().zip(b.shared_address()).is_none_or(|pair| compared.insert(pair)) {
                pending.extend(a.parts().iter().zip(b.parts()));
            }
            next = pending.pop();
        }
        true
    }
}

impl Eq for Term {}

impl Term {
    /// Hashes all but the parts.
    fn hash_surface(&self, state: &mut impl Hasher) {
        std::mem::discriminant(&self.0).hash(state);
        match &self.0 {
            Shape::Variable(number) => number.hash(state),
            Shape::Atom(text) | Shape::BigInteger(text) | Shape::Rational(text) | Shape::String(text) => {
                text.hash(state)
            }
            Shape::Integer(value) => value.hash(state),
            Shape::Float(value) => value.to_bits().hash(state),
            Shape::EmptyList => {}
            Shape::List(node) | Shape::Compound(node) => (&node.name, node.parts.len()).hash(state),
        }
    }
}

/// Each inner compound counts as a digest, so that a shared one is walked once.
impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash_surface(state);
        let mut digests = HashMap::new();
        let mut outer = Vec::new();
        let (mut whole, mut parts, mut hasher) = (self, self.parts().iter(), DefaultHasher::new());
        loop {
            let Some(part) = parts.next() else {
                let digest = hasher.finish();
                let Some(around) = outer.pop() else { return state.write_u64(digest) };
                digests.extend(whole.shared_address().map(|address| (address, digest)));
                (whole, parts, hasher) = around;
                hasher.write_u64(digest);
                continue;
            };
            part.hash_surface(&mut hasher);
            if let Some(&digest) = part.shared_address().and_then(|address| digests.get(&address)) {
                hasher.write_u64(digest);
            } else if !part.parts().is_empty() {
                outer.push((whole, parts, hasher));
                (whole, parts, hasher) = (part, part.parts().iter(), DefaultHasher::new());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nest(depth: usize, width: usize) -> Term {
        (0..depth).fold(Term::atom("z"), |inner, _| Term::compound("s", vec![inner; width]))
    }

    #[test]
    fn deep_and_shared_terms_are_compared_and_dropped() {
        assert!(nest(1_000_000, 1) == nest(1_000_000, 1));
        assert!(nest(1000, 1) != nest(1001, 1));
        assert!(nest(200, 2) == nest(200, 2));
    }

    #[test]
    fn rationals_and_dicts_pass_through_an_engine() {
        let term: Term = "t{b: -2r6, a: f()}".parse().unwrap();
        let View::Compound("$dict", [_, _, _, fraction, _]) = term.view() else { panic!("{term}") };
        assert_eq!(fraction.view(), View::Rational("-1r3"));
        assert_eq!(term.to_string(), "t{a:f(),b: -1r3}");
    }

    #[test]
    fn a_list_has_one_form() {
        let cell = Term::compound(".", [Term::from(1), Term::compound(".", [2.into(), Term::atom("[]")])]);
        assert!(cell == Term::list([1, 2]));
    }
}
