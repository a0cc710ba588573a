//! The predicates that a program asks of its host. In Rust they are the methods of a trait.
//!
//! `%! host stock(+Item:atom, -Count:integer) is semidet.` becomes
//! `fn stock(&mut self, item: String) -> Result<Option<i64>, PredicateError>`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Export;
use super::modes::{Determinism, Direction, ModeLine};
use super::names::{Scope, identifier};
use super::rust::documentation;
use super::rust_types::{from_term, owned_to_term, owned_type, tuple};
use crate::compile::Compilation;

/// Gives what is wrong with a `host` mode line, and a hint.
pub fn check(line: &ModeLine, compilation: &Compilation, earlier: &[Export]) -> Result<(), (String, String)> {
    let indicator = format!("{}/{}", line.name, line.arity());
    let is_same = |name: &str, arity| name == line.name && arity == line.arity();
    let mut later = line.arguments.iter().skip_while(|argument| argument.direction == Direction::In);
    let mut predicates = compilation.predicates.iter();
    let (problem, hint) = if line.grammar || later.any(|argument| argument.direction != Direction::Out) {
        ("must have its inputs first, and then its outputs", "mark each argument `+` or `-`".into())
    } else if compilation.code.is_some()
        && line.module.as_ref().is_some_and(|module| *module != compilation.module)
    {
        ("must be in the main module", format!("that is `{}`", compilation.module))
    } else if earlier.iter().any(|it| it.line.is_host && is_same(&it.line.name, it.line.arity())) {
        ("has a mode line already", "a host's predicate has only one mode".into())
    } else if compilation.code.is_some()
        && !predicates
            .any(|it| it.is_dynamic && it.module == compilation.module && is_same(&it.name, it.arity))
    {
        ("must be dynamic", format!("declare `:- dynamic {indicator}.` in the main module"))
    } else {
        return Ok(());
    };
    Err((format!("the host's predicate `{indicator}` {problem}"), hint))
}

/// What the runtime is told, as a slice.
pub fn table(hosted: &[Export]) -> TokenStream {
    let entries = hosted.iter().map(|Export { line, .. }| {
        let (name, inputs, outputs) = (&line.name, line.inputs().count(), line.outputs().count());
        let is_nondet = line.determinism == Determinism::Nondet;
        quote!(::hornc_runtime::typed::HostPredicate { name: #name, inputs: #inputs, outputs: #outputs, is_nondet: #is_nondet })
    });
    quote!(&[#(#entries),*])
}

/// The trait, and a function `hornc_lend` that hands an implementation of it to the runtime.
pub fn generate(visibility: &syn::Visibility, name: &Ident, hosted: &[Export]) -> [TokenStream; 2] {
    let mut scope = Scope::reserving("");
    let names: Vec<_> = hosted.iter().map(|it| format_ident!("{}", scope.claim(&it.rust_name()))).collect();
    let methods = hosted.iter().zip(&names).map(|(export, name)| declaration(export, name));
    let calls = hosted.iter().zip(&names).map(|(export, method)| call(&export.line, quote!(#name::#method)));
    let numbers = 0..hosted.len();
    let definition = quote! {
        /// The predicates that the Prolog program asks of its host.
        #[allow(dead_code, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery, rustdoc::all)]
        #visibility trait #name: ::core::marker::Send {
            #(#methods)*
        }
    };
    let lend = quote! {
        #[allow(unused_variables)]
        fn hornc_lend(host: &mut impl #name) -> ::hornc_runtime::typed::Lent<'_> {
            ::hornc_runtime::typed::Lent::new(host, |host, number, inputs| match number {
                #(#numbers => { #calls })*
                _ => ::core::result::Result::Err("the host belongs to another program".into()),
            })
        }
    };
    [definition, lend]
}

fn declaration(export: &Export, name: &Ident) -> TokenStream {
    let (line, mut scope) = (&export.line, Scope::reserving(""));
    let parameters = line.inputs().map(|argument| {
        let name = format_ident!("{}", scope.claim(&identifier(&argument.name, "argument")));
        let kind = owned_type(&argument.kind);
        quote!(#name: #kind)
    });
    let answer = tuple(line.outputs().map(|argument| owned_type(&argument.kind)));
    let returns = match line.determinism {
        Determinism::Det => answer,
        Determinism::Semidet if line.outputs().count() == 0 => quote!(bool),
        Determinism::Semidet => quote!(::core::option::Option<#answer>),
        Determinism::Nondet => quote!(::std::vec::Vec<#answer>),
    };
    let documentation = documentation(export);
    quote! {
        #(#[doc = #documentation])*
        fn #name(&mut self, #(#parameters),*) -> ::core::result::Result<#returns, ::hornc_runtime::PredicateError>;
    }
}

/// Calls `method` on `host` and `inputs`, and gives the outputs of each answer.
fn call(line: &ModeLine, method: TokenStream) -> TokenStream {
    let inputs = line.inputs().enumerate().map(|(index, it)| from_term(&it.kind, &quote!(inputs[#index])));
    let names: Vec<_> = (0..line.outputs().count()).map(|index| format_ident!("output_{index}")).collect();
    let terms = line.outputs().zip(&names).map(|(argument, name)| owned_to_term(&argument.kind, name));
    let (pattern, result) =
        (tuple(names.iter().map(|name| quote!(#name))), quote!(#method(host, #(#inputs?),*)?));
    let answers = match line.determinism {
        Determinism::Det => quote!([#result]),
        Determinism::Semidet if names.is_empty() => quote!(#result.then_some(())),
        _ => result,
    };
    quote! {
        ::core::iter::IntoIterator::into_iter(#answers)
            .map(|#pattern| ::core::result::Result::Ok(::std::vec![#(#terms),*]))
            .collect()
    }
}
