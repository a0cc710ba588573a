//! The [`prolog!`] macro compiles Prolog, ahead of time, into a struct with a method for each mode line.
//!
//! A crate that uses it also depends on `hornc-runtime`, which has the types that the methods use.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod block;
mod header;
mod outline;
mod spelling;

use std::path::PathBuf;

use hornc::interface::{self, Library};
use hornc::{Diagnostic, Input, Severity, Source, report};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use block::Block;
use header::{Body, Header};

/// Compiles a Prolog program into a struct.
///
/// ```
/// hornc_macro::prolog! {
///     pub struct Family;
///
///     %! ancestor(+Elder:atom, -Younger:atom) is nondet.
///     ancestor(X, Y) :- parent(X, Y).
///     ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).
///     parent(tom, bob).
///     parent(bob, ann).
/// }
///
/// let mut family = Family::new()?;
/// let names: Vec<String> = family.ancestor("tom").collect::<Result<_, _>>()?;
/// assert_eq!(names, ["bob", "ann"]);
/// # Ok::<(), hornc_runtime::Error>(())
/// ```
///
/// # Forms
///
/// | Form | The program is |
/// | --- | --- |
/// | `struct Name; ...` | the rest of the block |
/// | `struct Name = r#"..."#;` | the string |
/// | `struct Name = include!("rules.pl");` | the file, relative to the crate's root |
///
/// `#[iso]` on the struct selects strict ISO Prolog. `#[search_path(library = "lib", pack = "packs")]` names
/// folders of modules and of packs, relative to the crate's root. `#[profile("rules.profile")]` says which of a large
/// program's predicates to compile. The struct has `new` and `with_options`, and dereferences to `hornc_runtime::Engine`.
///
/// A mode line that starts with `host`, as in `%! host banned(+User:atom) is semidet.`, declares a dynamic
/// predicate that Rust supplies. These make a trait `NameHost`, and each method then takes one of those first.
///
/// # The token form
///
/// A block means exactly what its text means in a `.pl` file. But Rust's lexer sees it first, and rejects
/// backslashes and most quoted atoms. A clause that is not Prolog as it stands may use these instead:
///
/// | Write | For |
/// | --- | --- |
/// | `not Goal` | `\+ Goal` |
/// | `!=`, `!==`, `=!=`, `!=@=` | `\=`, `\==`, `=\=`, `\=@=` |
/// | `#!=`, `#!`, `#&&`, `#\|\|`, `\|\|` | `#\=`, `#\`, `#/\`, `#\/`, `\/` |
/// | `"New York"atom` | `'New York'` |
/// | `"//"atom`, `r"/\"atom` | `//`, `/\` |
///
/// Comments start with `%`. Rust would drop `//` and `/* */`, so they are refused.
#[proc_macro]
pub fn prolog(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand(input: proc_macro::TokenStream) -> syn::Result<TokenStream> {
    let (header, rest) = Header::split(input)?;
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    // Inline text gets a name in the crate's root, since the files that it includes are relative to that.
    let inline = |text| Input { path: root.join(format!("<{}>", header.name)), text: Some(text) };
    let mut options = hornc::Options { iso: header.iso, library: true, ..Default::default() };
    options.setup.search_paths =
        header.search_paths.iter().map(|(alias, it)| (alias.clone(), root.join(it))).collect();
    let mut depends_on_profile = quote!();
    if let Some(file) = &header.profile {
        let path = root.join(file.value());
        options.profile =
            Some(hornc::Profile::read(&path).map_err(|problem| syn::Error::new(file.span(), problem))?);
        let path = path.to_string_lossy();
        depends_on_profile = quote!(
            const _: &[u8] = ::core::include_bytes!(#path);
        );
    }
    let compile = |input: Input| interface::compile_library_with(&input, options.clone());
    let items = match &header.body {
        Body::Tokens(_) if outline::is_in_editor() => {
            let lines = outline::mode_lines(proc_macro::TokenStream::from_iter(rest).into());
            items(&header, interface::outline(&lines), header.name.span(), |_| None)
        }
        Body::Tokens(semicolon) => {
            let mut block = Block::read(*semicolon, rest)?;
            spelling::respell(&mut block, |text| hornc::check(&inline(text), &options).diagnostics);
            let library = compile(inline(block.text()));
            items(&header, library, header.name.span(), |offset| Some(block.token_at(offset)?.span.into()))
        }
        Body::Text(literal) => {
            // Blank lines give the text the line numbers that it has in the Rust file.
            let padding = "\n".repeat(literal.span().unwrap().line().saturating_sub(1));
            let mut library = compile(inline(padding + &literal.value()));
            if let Some(source) = library.compilation.sources.first_mut() {
                source.path = format!("<{}>", header.name).into();
            }
            items(&header, library, literal.span(), |_| None)
        }
        Body::File(literal) => {
            let input = Input { path: root.join(literal.value()), text: None };
            items(&header, compile(input), literal.span(), |_| None)
        }
    };
    Ok(quote!(#depends_on_profile #items))
}

/// `locate` finds the Rust token at an offset of the main source. Other places are shown in the message,
/// which is then attached to `elsewhere`.
fn items(
    header: &Header,
    library: Library,
    elsewhere: Span,
    locate: impl Fn(usize) -> Option<Span>,
) -> TokenStream {
    let Library { compilation, interface } = library;
    let complaints = compilation.diagnostics.iter().map(|diagnostic| {
        let place = diagnostic.place.as_ref().filter(|place| place.source == 0);
        match place.and_then(|place| locate(place.span.start)) {
            Some(span) => complain(diagnostic.severity, &brief(diagnostic), span),
            None => complain(diagnostic.severity, &in_full(diagnostic, &compilation.sources), elsewhere),
        }
    });
    // Naming each file makes cargo rebuild the crate when it changes.
    let files = compilation.sources.iter().filter(|source| source.path.is_file());
    let files =
        files.filter_map(|source| std::path::absolute(&source.path).ok()?.to_str().map(str::to_owned));
    // After an error the struct is still defined, so that its uses add no errors of their own.
    let program = compilation.code.as_ref().map_or_else(
        || {
            quote!(
                pub use ::hornc_runtime::compiled::EMPTY as PROGRAM;
            )
        },
        |code| code.tokens(),
    );
    let wrapper =
        interface::rust::generate(&header.head, &header.name, &quote!(mod program { #program }), &interface);
    quote! {
        #(#complaints)*
        #(const _: &[u8] = ::core::include_bytes!(#files);)*
        #wrapper
    }
}

fn brief(diagnostic: &Diagnostic) -> String {
    let hint = diagnostic.hint.iter().map(|hint| format!("\nhelp: {hint}"));
    [diagnostic.message.clone()].into_iter().chain(hint).collect()
}

fn in_full(diagnostic: &Diagnostic, sources: &[Source]) -> String {
    let rendered = report::render(diagnostic, sources, false);
    rendered.split_once(": ").map_or(&*rendered, |(_level, rest)| rest).to_owned()
}

fn complain(severity: Severity, message: &str, span: Span) -> TokenStream {
    if severity == Severity::Error {
        return syn::Error::new(span, message).into_compile_error();
    }
    // On stable Rust, a deprecation is the only warning that a macro can give.
    let name = Ident::new("PrologWarning", span);
    let usage = quote_spanned!(span=> let _ = #name;);
    quote!(const _: () = { #[deprecated(note = #message)] struct PrologWarning; #usage };)
}
