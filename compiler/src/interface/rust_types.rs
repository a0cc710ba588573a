//! The Rust type for each type of a mode line, and the code that converts between it and a term.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::modes::Type;

/// One item as it is, or else a tuple.
pub fn tuple(items: impl Iterator<Item = TokenStream>) -> TokenStream {
    match &items.collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        items => quote!((#(#items),*)),
    }
}

pub fn borrowed_type(kind: &Type) -> TokenStream {
    match kind {
        Type::Atom | Type::String => quote!(&str),
        Type::List(element) => {
            let is_serde = matches!(**element, Type::Serde { .. });
            let element = if is_serde { owned_type(element) } else { borrowed_type(element) };
            quote!(&[#element])
        }
        Type::Serde { .. } => {
            let owned = owned_type(kind);
            quote!(&#owned)
        }
        _ => owned_type(kind),
    }
}

pub fn owned_type(kind: &Type) -> TokenStream {
    match kind {
        Type::Atom | Type::String => quote!(::std::string::String),
        Type::Integer => quote!(i64),
        Type::Float => quote!(f64),
        Type::Boolean => quote!(bool),
        Type::List(element) => {
            let element = owned_type(element);
            quote!(::std::vec::Vec<#element>)
        }
        Type::Serde { rust, .. } => rust.parse().expect("the mode line's reader has parsed it"),
        Type::Term => quote!(::hornc_runtime::Term),
    }
}

/// Whether `to_term` gives a `Result`.
pub fn is_fallible(kind: &Type) -> bool {
    matches!(kind.innermost(), Type::Serde { .. })
}

/// Makes a term of a value of the borrowed type.
pub fn to_term(kind: &Type, value: &Ident) -> TokenStream {
    match (kind, kind.innermost()) {
        (_, Type::Serde { as_dict: true, .. }) => quote!(::hornc_runtime::Term::serialize_dict(&#value)),
        (_, Type::Serde { .. }) => quote!(::hornc_runtime::Term::serialize(&#value)),
        (Type::Atom, _) => quote!(::hornc_runtime::Term::atom(#value)),
        (Type::String, _) => quote!(::hornc_runtime::Term::string(#value)),
        (Type::Integer | Type::Float, _) => quote!(::hornc_runtime::Term::from(#value)),
        (Type::Boolean, _) => quote!(::hornc_runtime::typed::boolean(#value)),
        (Type::List(element), _) => {
            let term = to_term(element, &format_ident!("item"));
            quote!(::hornc_runtime::Term::list(#value.iter().cloned().map(|item| #term)))
        }
        _ => quote!(#value),
    }
}

/// Makes a term of a value of the owned type, and returns early if it cannot.
pub fn owned_to_term(kind: &Type, value: &Ident) -> TokenStream {
    let term = to_term(kind, value);
    match kind {
        _ if is_fallible(kind) => quote!(#term?),
        Type::Atom | Type::String => quote!({ let #value = &#value; #term }),
        Type::List(element) => {
            let term = owned_to_term(element, &format_ident!("item"));
            quote!(::hornc_runtime::Term::list(#value.into_iter().map(|item| #term)))
        }
        _ => term,
    }
}

/// Gives a `Result` of the owned type.
pub fn from_term(kind: &Type, term: &TokenStream) -> TokenStream {
    match kind.innermost() {
        Type::Serde { as_dict: true, .. } => quote!(#term.deserialize_dict()),
        Type::Serde { .. } => quote!(#term.deserialize()),
        _ => quote!(#term.to()),
    }
}
