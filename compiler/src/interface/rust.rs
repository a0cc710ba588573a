//! The Rust face of a program: a struct with a method for each mode line.
//!
//! `%! size(+Name:atom, -Size:integer) is semidet.` becomes
//! `pub fn size(&mut self, name: &str) -> Result<Option<i64>>`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::modes::{Determinism, Direction, Type};
use super::names::{Scope, identifier};
use super::rust_types::{borrowed_type, from_term, is_fallible, owned_type, to_term, tuple};
use super::{Export, Interface, host};

/// Defines `name`, after `head` (its attributes and visibility). `program` is an item that defines the module
/// of that name, or nothing if that is in scope already.
pub fn generate(
    head: &TokenStream,
    name: &Ident,
    program: &TokenStream,
    interface: &Interface,
) -> TokenStream {
    let Interface { module, exports, hosted } = interface;
    let mut scope = Scope::reserving("new with_options engine into_engine");
    let host = (!hosted.is_empty()).then(|| host_name(name));
    let [definition, lend, query] = host.as_ref().map_or_else(Default::default, |host| {
        let visibility = syn::parse2::<syn::ItemStruct>(quote!(#head struct #name;));
        let visibility = visibility.map_or(syn::Visibility::Inherited, |item| item.vis);
        let [definition, lend] = host::generate(&visibility, host, hosted);
        let query = format_ident!("{}", scope.claim("query"));
        let query = quote! {
            /// As the engine's `query`, with a host for the goal to call.
            pub fn #query<'e>(&'e mut self, host: &'e mut impl #host, goal: &str) -> ::hornc_runtime::Query<'e> {
                ::hornc_runtime::typed::query(&mut self.0, hornc_lend(host), goal)
            }
        };
        [definition, lend, query]
    });
    let hosted = host::table(hosted);
    let methods: Vec<_> = exports
        .iter()
        .map(|export| {
            // Programs count on a method having a `Term` for `boolean`.
            let mut export = export.clone();
            export.line.arguments.iter_mut().for_each(|it| it.kind.forget(|it| *it == Type::Boolean));
            method(&export, &scope.claim(&export.rust_name()), host.as_ref())
        })
        .collect();
    let shown = name.to_string();
    quote! {
        #head struct #name(::hornc_runtime::Engine);

        #definition

        #[allow(dead_code, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery, rustdoc::all)]
        const _: () = {
            #program
            #lend

            impl #name {
                /// Starts an engine for this program, and runs its directives.
                pub fn new() -> ::hornc_runtime::Result<Self> {
                    Self::with_options(::hornc_runtime::Options::new())
                }

                /// Starts an engine for this program with its own limits or streams.
                pub fn with_options(options: ::hornc_runtime::Options) -> ::hornc_runtime::Result<Self> {
                    ::hornc_runtime::Engine::for_hosted_program(&program::PROGRAM, #module, #hosted, options).map(Self)
                }

                /// The engine, for when a predicate's name hides one of its methods.
                pub fn engine(&mut self) -> &mut ::hornc_runtime::Engine {
                    &mut self.0
                }

                /// Gives up the typed methods, and keeps the engine.
                pub fn into_engine(self) -> ::hornc_runtime::Engine {
                    self.0
                }

                #query
                #(#methods)*
            }

            impl ::hornc_runtime::typed::HoldsEngine for #name {
                fn holding(engine: ::hornc_runtime::Engine) -> Self {
                    Self(engine)
                }

                fn held_engine(&mut self) -> &mut ::hornc_runtime::Engine {
                    &mut self.0
                }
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

/// The name of the trait that has a program's `host` predicates.
pub fn host_name(program: &Ident) -> Ident {
    format_ident!("{program}Host")
}

fn method(export: &Export, name: &str, host: Option<&Ident>) -> TokenStream {
    let line = &export.line;
    let mut scope = Scope::reserving("");
    let (module, predicate) = (&export.module, &line.name);
    let mut call = quote!(::hornc_runtime::typed::Call::new(#module, #predicate));
    let mut parameters = Vec::new();
    // An iterator borrows the host as well as the engine.
    let is_named = host.is_some() && line.determinism == Determinism::Nondet;
    let (generics, life) = if is_named { (quote!(<'e>), quote!('e)) } else { Default::default() };
    if let Some(host) = host {
        scope.claim("host");
        scope.claim("hornc_lend");
        parameters.push(quote!(host: &#life mut impl #host));
        call.extend(quote!(.lend(hornc_lend(host))));
    }
    for argument in &line.arguments {
        if argument.direction == Direction::Out {
            call.extend(quote!(.output()));
            continue;
        }
        let parameter = format_ident!("{}", scope.claim(&identifier(&argument.name, "argument")));
        let (kind, term) = (borrowed_type(&argument.kind), to_term(&argument.kind, &parameter));
        let attempt = if is_fallible(&argument.kind) { "try_" } else { "" };
        let [input, either] = ["input", "either"].map(|step| format_ident!("{attempt}{step}"));
        let (kind, step) = match (argument.direction, &argument.kind) {
            (Direction::Either, _) => {
                (quote!(::core::option::Option<#kind>), quote!(.#either(#parameter.map(|#parameter| #term))))
            }
            (_, Type::Term) => (quote!(impl ::core::convert::Into<#kind>), quote!(.input(#parameter.into()))),
            _ => (kind, quote!(.#input(#term))),
        };
        parameters.push(quote!(#parameter: #kind));
        call.extend(step);
    }
    if line.grammar {
        let text = format_ident!("{}", scope.claim("text"));
        parameters.push(quote!(#text: &str));
        call.extend(quote!(.parsing(#text)));
    }

    let output = tuple(line.outputs().map(|argument| owned_type(&argument.kind)));
    let values = tuple(line.outputs().enumerate().map(|(index, argument)| {
        let index = Literal::usize_unsuffixed(index);
        let value = from_term(&argument.kind, &quote!(::hornc_runtime::typed::output_term(&answer, #index)));
        quote!(#value?)
    }));
    let has_outputs = line.outputs().count() > 0;
    let answer = if has_outputs { quote!(answer) } else { quote!(_) };
    let decode = quote!(|#answer| ::core::result::Result::Ok(#values));
    let result = quote!(::hornc_runtime::Result);
    let (returns, run) = match line.determinism {
        Determinism::Det => (quote!(#result<#output>), quote!(det(&mut self.0, #decode))),
        Determinism::Semidet if !has_outputs => (quote!(#result<bool>), quote!(holds(&mut self.0))),
        Determinism::Semidet => {
            (quote!(#result<::core::option::Option<#output>>), quote!(semidet(&mut self.0, #decode)))
        }
        Determinism::Nondet => {
            let life = if is_named { life.clone() } else { quote!('_) };
            (quote!(::hornc_runtime::Solutions<#life, #output>), quote!(nondet(&mut self.0, #decode)))
        }
    };
    let (name, documentation) = (format_ident!("{name}"), documentation(export));
    quote! {
        #(#[doc = #documentation])*
        pub fn #name #generics(&#life mut self, #(#parameters),*) -> #returns {
            #call.#run
        }
    }
}

/// The comment, escaped so that rustdoc finds no test, link or markup in it, and then the mode line.
pub(super) fn documentation(export: &Export) -> Vec<String> {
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
