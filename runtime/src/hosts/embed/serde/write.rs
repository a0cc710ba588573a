//! From Rust values to terms.

use serde::ser::{self, Serialize};

use super::{custom, functor_name};
use crate::{Error, Result, Term};

pub struct Writer;

/// The arguments of a compound with this name, or else the elements of a list.
pub struct Parts(Option<&'static str>, Vec<Term>);

impl Parts {
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.1.push(value.serialize(Writer)?);
        Ok(())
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
        serialize_char(value: char) => value.to_string();
        serialize_str(value: &str) => value;
        serialize_bytes(value: &[u8]) => value;
        serialize_unit_struct(name: &'static str) => functor_name(name);
    }

    fn serialize_none(self) -> Result<Term> {
        Ok("none".into())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Term> {
        Ok(Term::compound("some", [value.serialize(Writer)?]))
    }

    fn serialize_unit(self) -> Result<Term> {
        Ok("[]".into())
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Term> {
        Ok(functor_name(variant).into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Result<Term> {
        value.serialize(Writer)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Term> {
        Parts(Some(variant), vec![value.serialize(Writer)?]).finish()
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts> {
        Ok(Parts(None, Vec::new()))
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts> {
        Ok(Parts(None, Vec::new()))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts> {
        Ok(Parts(None, Vec::new()))
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Parts> {
        Ok(Parts(Some(name), Vec::new()))
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Parts> {
        Ok(Parts(Some(name), Vec::new()))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Parts> {
        Ok(Parts(Some(variant), Vec::new()))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Parts> {
        Ok(Parts(Some(variant), Vec::new()))
    }
}

macro_rules! collectors {
    ($($collector:ident::$method:ident $(($key:ident))?)*) => {$(
        impl ser::$collector for Parts {
            type Ok = Term;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Result<()> {
                self.push(value)
            }

            $(fn skip_field(&mut self, $key: &'static str) -> Result<()> {
                Err(custom(format!("the field `{}` cannot be skipped: arguments go by position", $key)))
            })?

            fn end(self) -> Result<Term> {
                self.finish()
            }
        }
    )*};
}

collectors! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
    SerializeTupleVariant::serialize_field
    SerializeStruct::serialize_field(_field)
    SerializeStructVariant::serialize_field(_field)
}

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
        Ok(Term::list(self.1.chunks(2).map(|pair| Term::compound("-", pair))))
    }
}
