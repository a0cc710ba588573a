//! Rust closures as predicates: the types that they may have.

use super::convert::FromTerm;
use super::term::Term;

/// The error of a closure that is a predicate. `?` makes one from any error.
///
/// An [`Error::Exception`](crate::Error::Exception) throws its term. Anything else throws
/// `error(rust_error(Message), context(Name/Arity, _))`, and a panic likewise throws `rust_panic(Message)`.
pub type PredicateError = Box<dyn std::error::Error + Send + Sync>;

/// No other crate can name this, so none can implement or call the methods that take it.
pub struct Sealed;

/// A closure that can be a predicate: it takes up to 12 arguments that are [`FromTerm`], and returns
/// `Result<T, PredicateError>`. This trait is sealed.
pub trait Predicate<Inputs, T>: Send + 'static {
    #[doc(hidden)]
    const INPUTS: usize;

    #[doc(hidden)]
    fn call(&mut self, inputs: &[Term], _: Sealed) -> Result<T, PredicateError>;
}

/// One answer of a closure: the values for the predicate's last arguments. This trait is sealed.
///
/// | Type | Meaning |
/// | --- | --- |
/// | `()` | succeeds |
/// | `bool` | succeeds or fails |
/// | anything that is `Into<Term>` | one output |
/// | a tuple of those | several outputs |
/// | `Option` of any of these | `None` fails |
/// | `Result` of any of these | `Err` throws |
pub trait Outputs {
    #[doc(hidden)]
    const COUNT: usize;

    #[doc(hidden)]
    fn into_terms(self, _: Sealed) -> Result<Option<Vec<Term>>, PredicateError>;
}

impl<T: Into<Term>> Outputs for T {
    const COUNT: usize = 1;

    fn into_terms(self, _: Sealed) -> Result<Option<Vec<Term>>, PredicateError> {
        Ok(Some(vec![self.into()]))
    }
}

impl Outputs for bool {
    const COUNT: usize = 0;

    fn into_terms(self, _: Sealed) -> Result<Option<Vec<Term>>, PredicateError> {
        Ok(self.then(Vec::new))
    }
}

impl<T: Outputs> Outputs for Option<T> {
    const COUNT: usize = T::COUNT;

    fn into_terms(self, _: Sealed) -> Result<Option<Vec<Term>>, PredicateError> {
        self.map_or(Ok(None), |value| value.into_terms(Sealed))
    }
}

impl<T: Outputs, E: Into<PredicateError>> Outputs for Result<T, E> {
    const COUNT: usize = T::COUNT;

    fn into_terms(self, _: Sealed) -> Result<Option<Vec<Term>>, PredicateError> {
        self.map_err(Into::into)?.into_terms(Sealed)
    }
}

macro_rules! arities {
    ($($count:literal: $($kind:ident $index:tt)*;)*) => {$(
        impl<Closure, T, $($kind: FromTerm),*> Predicate<($($kind,)*), T> for Closure
        where
            Closure: FnMut($($kind),*) -> Result<T, PredicateError> + Send + 'static,
        {
            const INPUTS: usize = $count;

            fn call(&mut self, _inputs: &[Term], _: Sealed) -> Result<T, PredicateError> {
                self($(_inputs[$index].to::<$kind>()?),*)
            }
        }

        impl<$($kind: Into<Term>),*> Outputs for ($($kind,)*) {
            const COUNT: usize = $count;

            fn into_terms(self, _: Sealed) -> Result<Option<Vec<Term>>, PredicateError> {
                Ok(Some(vec![$(self.$index.into()),*]))
            }
        }
    )*};
}

arities! {
    0: ;
    1: A 0;
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
    7: A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
    9: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8;
    10: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9;
    11: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10;
    12: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11;
}
