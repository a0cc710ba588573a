//! The Rust face of a program: a struct with a method for each mode line.
//!
//! `%! size(+Name:atom, -Size:integer) is semidet.` becomes
//! `pub fn size(&mut self, name: &str) -> Result<Option<i64>>`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::modes::{Determinism, Direction, Type};
use super::names::{Scope, identifier};
use super::{Export, Interface};

/// Defines `name`, after `head` (its attributes and visibility). `program` is an item that defines the module
/// of that name, or nothing if that is in scope already.
pub fn generate(
    head: &TokenStream,
    name: &Ident,
    program: &TokenStream,
    interface: &Interface,
) -> TokenStream {
    let Interface { module, exports } = interface;
    let mut scope = Scope::reserving("new with_options engine into_engine");
    let methods: Vec<_> =
        exports.iter().map(|export| method(export, &scope.claim(&export.rust_name()))).collect();
    let shown = name.to_string();
    quote! {
        #head struct #name(::hornc_runtime::Engine);

        #[allow(dead_code, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery, rustdoc::all)]
        const _: () = {
            #program

            impl #name {
                /// Starts an engine for this program, and runs its directives.
                pub fn new() -> ::hornc_runtime::Result<Self> {
                    Self::with_options(::hornc_runtime::Options::new())
                }

                /// Starts an engine for this program with its own limits or streams.
                pub fn with_options(options: ::hornc_runtime::Options) -> ::hornc_runtime::Result<Self> {
                    ::hornc_runtime::Engine::for_program(&program::PROGRAM, #module, options).map(Self)
                }

                /// The engine, for when a predicate's name hides one of its methods.
                pub fn engine(&mut self) -> &mut ::hornc_runtime::Engine {
                    &mut self.0
                }

                /// Gives up the typed methods, and keeps the engine.
                pub fn into_engine(self) -> ::hornc_runtime::Engine {
                    self.0
                }

                #(#methods)*
            }

            impl ::core::ops::Deref for #name {
                type Target = ::hornc_runtime::Engine;

                fn deref(&self) -> &Self::Target {
                    &self.0
                }
            }

            impl ::core::ops::DerefMut for #name {
                fn deref_mut(&mut self) -> &mut Self::Target {
                    &mut self.0
                }
            }

            impl ::core::fmt::Debug for #name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct(#shown).finish_non_exhaustive()
                }
            }
        };
    }
}

fn method(export: &Export, name: &str) -> TokenStream {
    let line = &export.line;
    let mut scope = Scope::reserving("");
    let (module, predicate) = (&export.module, &line.name);
    let mut call = quote!(::hornc_runtime::typed::Call::new(#module, #predicate));
    let mut parameters = Vec::new();
    for argument in &line.arguments {
        if argument.direction == Direction::Out {
            call.extend(quote!(.output()));
            continue;
        }
        let parameter = format_ident!("{}", scope.claim(&identifier(&argument.name, "argument")));
        let (kind, term) = (input_type(&argument.kind), to_term(&argument.kind, &parameter));
        let (kind, step) = match (argument.direction, &argument.kind) {
            (Direction::Either, _) => {
                (quote!(::core::option::Option<#kind>), quote!(.either(#parameter.map(|#parameter| #term))))
            }
            (_, Type::Term) => (quote!(impl ::core::convert::Into<#kind>), quote!(.input(#parameter.into()))),
            _ => (kind, quote!(.input(#term))),
        };
        parameters.push(quote!(#parameter: #kind));
        call.extend(step);
    }
    if line.grammar {
        let text = format_ident!("{}", scope.claim("text"));
        parameters.push(quote!(#text: &str));
        call.extend(quote!(.parsing(#text)));
    }

    let kinds: Vec<_> = line.outputs().map(|argument| output_type(&argument.kind)).collect();
    let indexes = (0..kinds.len()).map(Literal::usize_unsuffixed);
    let (output, decode) = match &kinds[..] {
        [] => (quote!(()), quote!(|_| ::core::result::Result::Ok(()))),
        [only] => (only.clone(), quote!(|answer| ::hornc_runtime::typed::output(&answer, 0))),
        _ => {
            let values = quote!((#(::hornc_runtime::typed::output(&answer, #indexes)?),*));
            (quote!((#(#kinds),*)), quote!(|answer| ::core::result::Result::Ok(#values)))
        }
    };
    let result = quote!(::hornc_runtime::Result);
    let (returns, run) = match line.determinism {
        Determinism::Det => (quote!(#result<#output>), quote!(det(&mut self.0, #decode))),
        Determinism::Semidet if kinds.is_empty() => (quote!(#result<bool>), quote!(holds(&mut self.0))),
        Determinism::Semidet => {
            (quote!(#result<::core::option::Option<#output>>), quote!(semidet(&mut self.0, #decode)))
        }
        Determinism::Nondet => {
            (quote!(::hornc_runtime::Solutions<'_, #output>), quote!(nondet(&mut self.0, #decode)))
        }
    };
    let (name, documentation) = (format_ident!("{name}"), documentation(export));
    quote! {
        #(#[doc = #documentation])*
        pub fn #name(&mut self, #(#parameters),*) -> #returns {
            #call.#run
        }
    }
}

/// The comment, escaped so that rustdoc finds no test, link or markup in it, and then the mode line.
fn documentation(export: &Export) -> Vec<String> {
    let plain = |line: &String| {
        let mut text = String::from(" ");
        for c in line.chars().filter(|c| !c.is_control() && !is_bidirectional_control(*c)) {
            text.extend("\\`~[]<>*_#".contains(c).then_some('\\'));
            text.push(c);
        }
        text.trim_end().to_owned()
    };
    let mut lines: Vec<_> = export.line.documentation.iter().map(plain).collect();
    if !lines.is_empty() {
        lines.push(String::new());
    }
    lines.push(plain(&export.line.text));
    lines
}

/// rustc refuses these in a comment.
fn is_bidirectional_control(c: char) -> bool {
    matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn input_type(kind: &Type) -> TokenStream {
    match kind {
        Type::Atom | Type::String => quote!(&str),
        Type::List(element) => {
            let element = input_type(element);
            quote!(&[#element])
        }
        _ => output_type(kind),
    }
}

fn output_type(kind: &Type) -> TokenStream {
    match kind {
        Type::Atom | Type::String => quote!(::std::string::String),
        Type::Integer => quote!(i64),
        Type::Float => quote!(f64),
        Type::List(element) => {
            let element = output_type(element);
            quote!(::std::vec::Vec<#element>)
        }
        Type::Term => quote!(::hornc_runtime::Term),
    }
}

fn to_term(kind: &Type, value: &Ident) -> TokenStream {
    match kind {
        Type::Atom => quote!(::hornc_runtime::Term::atom(#value)),
        Type::String => quote!(::hornc_runtime::Term::string(#value)),
        Type::Integer | Type::Float => quote!(::hornc_runtime::Term::from(#value)),
        Type::List(element) => {
            let term = to_term(element, &format_ident!("item"));
            quote!(::hornc_runtime::Term::list(#value.iter().cloned().map(|item| #term)))
        }
        Type::Term => quote!(#value),
    }
}
