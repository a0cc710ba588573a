//! From Rust values to terms.

use serde::ser::{self, Serialize};

use super::{Form, custom, functor_name};
use crate::{Error, Result, Term, View};

#[derive(Clone, Copy)]
pub struct Writer(pub(super) Form);

impl Writer {
    fn either(self, compounds: &str, dicts: &str) -> Term {
        Term::atom(if self.0 == Form::Dicts { dicts } else { compounds })
    }

    fn text(self, text: &str) -> Term {
        if self.0 == Form::Dicts { Term::string(text) } else { Term::atom(text) }
    }
}

/// A dict of keys and values that alternate.
fn dict(tag: Term, entries: &[Term]) -> Result<Term> {
    const SMALL: std::ops::Range<i64> = -(1 << 60)..1 << 60;
    let mut sorted = std::collections::BTreeMap::new();
    for entry in entries.chunks_exact(2) {
        // In the standard order, integers come before atoms.
        let (order, key) = match entry[0].view() {
            View::Integer(key) if SMALL.contains(&key) => ((None, key), key.into()),
            _ => {
                let key = entry[0].text().map_err(|_| Error::type_error("dict-key", &entry[0]))?;
                ((Some(key), 0), Term::atom(key))
            }
        };
        if sorted.insert(order, [entry[1].clone(), key]).is_some() {
            return Err(Error::formal("duplicate_key", [&entry[0]]));
        }
    }
    Ok(Term::compound("$dict", [tag].into_iter().chain(sorted.into_values().flatten())))
}

/// The arguments of a compound with this name, or else the elements of a list.
pub struct Parts(Option<&'static str>, Vec<Term>, Writer);

impl Parts {
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.1.push(value.serialize(self.2)?);
        Ok(())
    }

    fn is_dict(&self) -> bool {
        self.2.0 == Form::Dicts
    }

    fn finish_dict(self) -> Result<Term> {
        dict(self.0.map_or_else(Term::variable, |name| functor_name(name).into()), &self.1)
    }

    fn finish(self) -> Result<Term> {
        Ok(match self.0 {
            Some(name) => Term::compound(&functor_name(name), self.1),
            None => Term::list(self.1),
        })
    }
}

macro_rules! scalars {
    ($($method:ident($value:ident: $kind:ty) => $term:expr;)*) => {$(
        fn $method(self, $value: $kind) -> Result<Term> {
            Ok($term.into())
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Term;
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    scalars! {
        serialize_bool(value: bool) => value.to_string();
        serialize_i8(value: i8) => value;
        serialize_i16(value: i16) => value;
        serialize_i32(value: i32) => value;
        serialize_i64(value: i64) => value;
        serialize_i128(value: i128) => Term::from_big(&value.into());
        serialize_u8(value: u8) => value;
        serialize_u16(value: u16) => value;
        serialize_u32(value: u32) => value;
        serialize_u64(value: u64) => value;
        serialize_u128(value: u128) => Term::from_big(&value.into());
        serialize_f32(value: f32) => f64::from(value);
        serialize_f64(value: f64) => value;
        serialize_bytes(value: &[u8]) => value;
        serialize_unit_struct(name: &'static str) => functor_name(name);
    }

    fn serialize_char(self, value: char) -> Result<Term> {
        Ok(self.text(&value.to_string()))
    }

    fn serialize_str(self, value: &str) -> Result<Term> {
        Ok(self.text(value))
    }

    fn serialize_none(self) -> Result<Term> {
        Ok(self.either("none", "null"))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Term> {
        let value = value.serialize(self)?;
        Ok(if self.0 == Form::Dicts { value } else { Term::compound("some", [value]) })
    }

    fn serialize_unit(self) -> Result<Term> {
        Ok(self.either("[]", "null"))
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Term> {
        Ok(functor_name(variant).into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Result<Term> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Term> {
        Parts(Some(variant), vec![value.serialize(self)?], self).finish()
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts> {
        Ok(Parts(None, Vec::new(), self))
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts> {
        Ok(Parts(None, Vec::new(), self))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts> {
        Ok(Parts(None, Vec::new(), self))
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Parts> {
        Ok(Parts(Some(name), Vec::new(), self))
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Parts> {
        Ok(Parts(Some(name), Vec::new(), self))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Parts> {
        Ok(Parts(Some(variant), Vec::new(), self))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Parts> {
        Ok(Parts(Some(variant), Vec::new(), self))
    }
}

macro_rules! by_position {
    ($($collector:ident::$method:ident)*) => {$(
        impl ser::$collector for Parts {
            type Ok = Term;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push(value)
            }

            fn end(self) -> Result<Term> {
                self.finish()
            }
        }
    )*};
}

by_position! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
    SerializeTupleVariant::serialize_field
}

macro_rules! with_fields {
    ($($collector:ident)*) => {$(
        impl ser::$collector for Parts {
            type Ok = Term;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, field: &'static str, value: &T) -> Result<()> {
                self.1.extend(self.is_dict().then(|| Term::atom(field)));
                self.push(value)
            }

            fn skip_field(&mut self, field: &'static str) -> Result<()> {
                if self.is_dict() {
                    return Ok(());
                }
                Err(custom(format!("the field `{field}` cannot be skipped: arguments go by position")))
            }

            fn end(self) -> Result<Term> {
                if self.is_dict() { self.finish_dict() } else { self.finish() }
            }
        }
    )*};
}

with_fields!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for Parts {
    type Ok = Term;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.push(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.push(value)
    }

    fn end(self) -> Result<Term> {
        if self.is_dict() {
            return self.finish_dict();
        }
        Ok(Term::list(self.1.chunks(2).map(|pair| Term::compound("-", pair))))
    }
}
