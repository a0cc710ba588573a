//! From terms to Rust values.

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::{Form, functor_name};
use crate::{Error, Result, Term, View};

/// Serde's visitors recurse, so a deep term must be refused before it exhausts the stack.
const DEEPEST: usize = 128;

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    term: &'a Term,
    depth: usize,
    form: Form,
    /// A dict's key is a name even if it is `true` or `null`, and an integer there does for text.
    is_key: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(term: &'a Term, form: Form) -> Self {
        Self { term, depth: 0, form, is_key: false }
    }

    /// Makes readers one level down.
    fn descend(self) -> Result<impl Fn(&'a Term) -> Self> {
        if self.depth == DEEPEST {
            return Err(Error::formal("resource_error", ["nesting"]));
        }
        Ok(move |term| Self { term, depth: self.depth + 1, is_key: false, ..self })
    }

    fn sequence<V: Visitor<'a>>(self, terms: &'a [Term], visitor: V) -> Result<V::Value> {
        SeqDeserializer::new(terms.iter().map(self.descend()?)).deserialize_any(visitor)
    }

    fn dict<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        let reader = self.descend()?;
        let entries = match self.term.view() {
            View::Compound("$dict", [_, entries @ ..]) if entries.len() % 2 == 0 => entries.as_chunks().0,
            _ => return Err(Error::type_error("dict", self.term)),
        };
        let entries =
            entries.iter().map(|[value, key]| (Self { is_key: true, ..reader(key) }, reader(value)));
        MapDeserializer::new(entries).deserialize_any(visitor)
    }

    fn name(self) -> Option<&'a str> {
        match self.term.view() {
            View::Compound("$dict", [tag, ..]) if self.form == Form::Dicts => tag.text().ok(),
            View::Compound(name, _) | View::Atom(name) | View::String(name) => Some(name),
            _ => None,
        }
    }

    fn expect_name(self, rust_name: &str) -> Result<()> {
        let functor = functor_name(rust_name);
        if self.name() == Some(&functor) { Ok(()) } else { Err(Error::type_error(&functor, self.term)) }
    }
}

impl<'a> IntoDeserializer<'a, Error> for Reader<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! scalars {
    ($($method:ident => $visit:ident,)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.term.to()?)
        }
    )*};
}

macro_rules! texts {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
            match self.term.view() {
                View::Integer(key) if self.is_key => visitor.visit_string(key.to_string()),
                _ => visitor.visit_borrowed_str(self.term.text()?),
            }
        }
    )*};
}

impl<'a> Deserializer<'a> for Reader<'a> {
    type Error = Error;

    scalars! {
        deserialize_bool => visit_bool,
        deserialize_i8 => visit_i8,
        deserialize_i16 => visit_i16,
        deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64,
        deserialize_u8 => visit_u8,
        deserialize_u16 => visit_u16,
        deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64,
        deserialize_f32 => visit_f64,
        deserialize_f64 => visit_f64,
        deserialize_bytes => visit_byte_buf,
        deserialize_byte_buf => visit_byte_buf,
    }

    texts!(deserialize_char deserialize_str deserialize_string deserialize_identifier);

    serde::forward_to_deserialize_any!(<V: Visitor<'a>> i128 u128);

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match self.term.view() {
            View::Atom(_) | View::List([]) if self.is_key => self.deserialize_str(visitor),
            View::Atom("null") if self.form == Form::Dicts => visitor.visit_unit(),
            View::Compound(..) if self.form == Form::Dicts => self.dict(visitor),
            View::Atom(name @ ("true" | "false")) => visitor.visit_bool(name == "true"),
            View::Atom(text) | View::String(text) => visitor.visit_borrowed_str(text),
            View::Integer(value) => visitor.visit_i64(value),
            View::BigInteger(digits) => match (digits.parse(), digits.parse(), digits.parse()) {
                (Ok(value), ..) => visitor.visit_u64(value),
                (_, Ok(value), _) => visitor.visit_i128(value),
                (.., Ok(value)) => visitor.visit_u128(value),
                _ => Err(Error::formal("representation_error", ["i128"])),
            },
            View::Rational(text) => visitor.visit_borrowed_str(text),
            View::Float(value) => visitor.visit_f64(value),
            View::List(parts) | View::Compound(_, parts) => self.sequence(parts, visitor),
            View::Variable(_) => Err(Error::type_error("nonvar", self.term)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match self.term.view() {
            View::Atom("null") if self.form == Form::Dicts => visitor.visit_none(),
            _ if self.form == Form::Dicts => visitor.visit_some(self.descend()?(self.term)),
            View::Atom("none") => visitor.visit_none(),
            View::Compound("some", [value]) => visitor.visit_some(self.descend()?(value)),
            _ => Err(Error::type_error("option", self.term)),
        }
    }

    fn deserialize_unit<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        match self.term.view() {
            View::Atom("null") if self.form == Form::Dicts => visitor.visit_unit(),
            _ if self.form == Form::Dicts => Err(Error::type_error("null", self.term)),
            View::List([]) => visitor.visit_unit(),
            _ => Err(Error::type_error("[]", self.term)),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'a>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        self.expect_name(name)?;
        de::VariantAccess::unit_variant(self)?;
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.descend()?(self.term))
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        self.sequence(self.term.items()?, visitor)
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value> {
        match self.term.pair() {
            Ok(pair) => self.sequence(pair, visitor),
            Err(_) => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.expect_name(name)?;
        self.sequence(self.term.parts(), visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.form {
            Form::Compounds => self.deserialize_tuple_struct(name, fields.len(), visitor),
            Form::Dicts => self.dict(visitor),
        }
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value> {
        if self.form == Form::Dicts {
            return self.dict(visitor);
        }
        let reader = self.descend()?;
        let entry = |item: &'a Term| item.pair().map(|[key, value]| (reader(key), reader(value)));
        let entries: Vec<_> = self.term.items()?.iter().map(entry).collect::<Result<_>>()?;
        MapDeserializer::new(entries.into_iter()).deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match variants.iter().find(|variant| self.name() == Some(&functor_name(variant))) {
            Some(variant) => visitor.visit_enum(Variant(variant, self)),
            None => Err(Error::type_error(&functor_name(name), self.term)),
        }
    }
}

struct Variant<'a>(&'static str, Reader<'a>);

impl<'a> de::EnumAccess<'a> for Variant<'a> {
    type Error = Error;
    type Variant = Reader<'a>;

    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<(S::Value, Reader<'a>)> {
        Ok((seed.deserialize(IntoDeserializer::<Error>::into_deserializer(self.0))?, self.1))
    }
}

impl<'a> de::VariantAccess<'a> for Reader<'a> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        if self.term.parts().is_empty() { Ok(()) } else { Err(Error::type_error("atom", self.term)) }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value> {
        match self.term.parts() {
            [only] => seed.deserialize(self.descend()?(only)),
            parts => Err(de::Error::invalid_length(parts.len(), &"one argument")),
        }
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.sequence(self.term.parts(), visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, _: &'static [&'static str], visitor: V) -> Result<V::Value> {
        match self.form {
            Form::Compounds => self.sequence(self.term.parts(), visitor),
            Form::Dicts => self.dict(visitor),
        }
    }
}
