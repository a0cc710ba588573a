//! Converts terms to and from any type that serde knows.

mod read;
mod write;

use std::fmt::Display;

use super::error::{Error, Result};
use super::term::Term;

impl Term {
    /// Makes a term from a Rust value.
    ///
    /// | Rust | Prolog |
    /// | --- | --- |
    /// | `struct LineItem { .. }`, `Shape::Circle(..)` | `line_item(..)`, `circle(..)`, with the fields in order |
    /// | a unit struct or variant | an atom |
    /// | a newtype struct | its field |
    /// | `None`, `Some(x)` | `none`, `some(X)` |
    /// | text, `bool` | an atom |
    /// | a sequence, a tuple, `()` | a list |
    /// | a map | a list of `Key-Value` |
    pub fn serialize<T: serde::Serialize + ?Sized>(value: &T) -> Result<Self> {
        value.serialize(write::Writer(Form::Compounds))
    }

    /// Reads a Rust value from a term of the form that [`serialize`](Self::serialize) makes. A string also
    /// does for text, and `Key-Value` for a tuple of two. Nesting deeper than 128 is an error.
    pub fn deserialize<'a, T: serde::Deserialize<'a>>(&'a self) -> Result<T> {
        T::deserialize(read::Reader::new(self, Form::Compounds))
    }

    /// Makes a term from a Rust value, with fields by name. A `serde_json::Value` becomes what
    /// `library(json)` reads. These differ from [`serialize`](Self::serialize):
    ///
    /// | Rust | Prolog |
    /// | --- | --- |
    /// | a struct or variant with named fields | a dict, such as `line_item{count: 2}` |
    /// | a map whose keys are text or integers | a dict whose tag is a variable |
    /// | `None` and `()`, `Some(x)` | `null`, `X` |
    /// | text | a string |
    pub fn serialize_dict<T: serde::Serialize + ?Sized>(value: &T) -> Result<Self> {
        value.serialize(write::Writer(Form::Dicts))
    }

    /// Reads a Rust value from a term of the form that [`serialize_dict`](Self::serialize_dict) makes. An
    /// atom also does for text, and a struct's dict may have any tag.
    pub fn deserialize_dict<'a, T: serde::Deserialize<'a>>(&'a self) -> Result<T> {
        T::deserialize(read::Reader::new(self, Form::Dicts))
    }
}

/// What a struct is in Prolog.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Compounds,
    Dicts,
}

/// `LineItem` is `line_item` in Prolog. A name that does not start with a capital is kept.
fn functor_name(name: &str) -> String {
    if !name.starts_with(char::is_uppercase) {
        return name.to_owned();
    }
    let mut functor = String::new();
    let mut after_lower = false;
    for c in name.chars() {
        if c.is_uppercase() && after_lower {
            functor.push('_');
        }
        functor.extend(c.to_lowercase());
        after_lower = c.is_lowercase() || c.is_ascii_digit();
    }
    functor
}

fn custom(message: impl Display) -> Error {
    Error::formal("rust_error", [Term::string(&message.to_string())])
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        custom(message)
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        custom(message)
    }
}
