//! Conversions between [`Term`] and Rust's own types.

use dashu_int::IBig;

use super::error::{Error, Result};
use super::term::{Shape, Term, View};

/// A Rust type that a term can be read as. The other direction is `Into<Term>`, but for `bool` and pairs:
/// as a closure's [`Outputs`](crate::Outputs), those mean success and two values.
///
/// | Rust | Prolog |
/// | --- | --- |
/// | `String` | an atom or a string |
/// | integers | an integer that fits |
/// | `f64` | a float, or an integer that a float holds exactly |
/// | `bool` | `true` or `false` |
/// | `Vec<T>` | a proper list |
/// | `(K, V)` | `K-V` |
pub trait FromTerm: Sized {
    /// Reads `term`, or says what is wrong with it.
    fn from_term(term: &Term) -> Result<Self>;
}

impl FromTerm for Term {
    fn from_term(term: &Term) -> Result<Self> {
        Ok(term.clone())
    }
}

impl Term {
    pub(crate) fn text(&self) -> Result<&str> {
        match self.view() {
            View::Atom(text) | View::String(text) => Ok(text),
            View::List([]) => Ok("[]"),
            _ => Err(Error::type_error("text", self)),
        }
    }

    pub(super) fn items(&self) -> Result<&[Term]> {
        match self.view() {
            View::List(items) => Ok(items),
            _ => Err(Error::type_error("list", self)),
        }
    }

    pub(super) fn pair(&self) -> Result<&[Term; 2]> {
        match self.view() {
            View::Compound("-", parts) => parts.try_into().ok(),
            _ => None,
        }
        .ok_or_else(|| Error::type_error("pair", self))
    }
}

impl FromTerm for String {
    fn from_term(term: &Term) -> Result<Self> {
        term.text().map(Into::into)
    }
}

impl FromTerm for f64 {
    fn from_term(term: &Term) -> Result<Self> {
        match term.view() {
            View::Float(value) => Ok(value),
            View::Integer(value) if value as f64 as i128 == value.into() => Ok(value as f64),
            _ => Err(Error::type_error("float", term)),
        }
    }
}

impl FromTerm for bool {
    fn from_term(term: &Term) -> Result<Self> {
        match term.view() {
            View::Atom("true") => Ok(true),
            View::Atom("false") => Ok(false),
            _ => Err(Error::type_error("bool", term)),
        }
    }
}

impl<T: FromTerm> FromTerm for Vec<T> {
    fn from_term(term: &Term) -> Result<Self> {
        term.items()?.iter().map(T::from_term).collect()
    }
}

impl<K: FromTerm, V: FromTerm> FromTerm for (K, V) {
    fn from_term(term: &Term) -> Result<Self> {
        let [key, value] = term.pair()?;
        Ok((key.to()?, value.to()?))
    }
}

macro_rules! integers {
    ($($integer:ident)*) => {$(
        impl From<$integer> for Term {
            fn from(value: $integer) -> Self {
                Self::from_big(&IBig::from(value))
            }
        }

        impl FromTerm for $integer {
            fn from_term(term: &Term) -> Result<Self> {
                match term.view() {
                    View::Integer(value) => i128::from(value).try_into().ok(),
                    View::BigInteger(digits) => digits.parse().ok(),
                    _ => return Err(Error::type_error("integer", term)),
                }
                .ok_or_else(|| Error::formal("representation_error", [stringify!($integer)]))
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

impl From<f64> for Term {
    fn from(value: f64) -> Self {
        Self(Shape::Float(value))
    }
}

/// Makes an atom. [`Term::string`] makes a string.
impl From<&str> for Term {
    fn from(name: &str) -> Self {
        Self::atom(name)
    }
}

/// Makes an atom. [`Term::string`] makes a string.
impl From<String> for Term {
    fn from(name: String) -> Self {
        Self::atom(&name)
    }
}

/// Makes an atom. [`Term::string`] makes a string.
impl From<&String> for Term {
    fn from(name: &String) -> Self {
        Self::atom(name)
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Self {
        Self::list(items)
    }
}

impl<T: Into<Term>, const N: usize> From<[T; N]> for Term {
    fn from(items: [T; N]) -> Self {
        Self::list(items)
    }
}

impl<T: Into<Term> + Clone> From<&[T]> for Term {
    fn from(items: &[T]) -> Self {
        Self::list(items.iter().cloned())
    }
}
