//! The Rust at the start of a block: `pub struct Name;`, or `pub struct Name = ...;`.

use proc_macro::TokenTree;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, LitStr, Token, Visibility};

const USAGE: &str = "`prolog!` starts with `struct Name;`, `struct Name = r#\"...\"#;` \
                     or `struct Name = include!(\"file.pl\");`";

pub struct Header {
    /// The attributes and the visibility.
    pub head: TokenStream,
    pub name: Ident,
    pub iso: bool,
    /// From `#[search_path(alias = "folder", ...)]`.
    pub search_paths: Vec<(String, String)>,
    /// From `#[profile("file")]`.
    pub profile: Option<LitStr>,
    pub body: Body,
}

pub enum Body {
    /// The program is what follows this semicolon.
    Tokens(proc_macro::Span),
    Text(LitStr),
    File(LitStr),
}

impl Header {
    /// Gives the header, and the tokens after it.
    pub fn split(input: proc_macro::TokenStream) -> syn::Result<(Self, Vec<TokenTree>)> {
        let mut tokens: Vec<_> = input.into_iter().collect();
        let semicolon =
            tokens.iter().position(|token| matches!(token, TokenTree::Punct(punct) if *punct == ';'));
        let rest = tokens.split_off(semicolon.map_or(tokens.len(), |at| at + 1));
        let header: Self = syn::parse(tokens.into_iter().collect())
            .map_err(|error| syn::Error::new(error.span(), format!("{error}\nhelp: {USAGE}")))?;
        match rest.first() {
            Some(extra) if !matches!(header.body, Body::Tokens(_)) => Err(syn::Error::new(
                extra.span().into(),
                "nothing may follow a program that is a string or a file",
            )),
            _ => Ok((header, rest)),
        }
    }
}

impl Parse for Header {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let (iso, attributes): (Vec<_>, Vec<_>) = Attribute::parse_outer(input)?
            .into_iter()
            .partition(|attribute| attribute.path().is_ident("iso"));
        iso.iter().try_for_each(|attribute| attribute.meta.require_path_only().map(drop))?;
        let (searches, attributes): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|attribute| attribute.path().is_ident("search_path"));
        let mut search_paths = Vec::new();
        for attribute in searches {
            attribute.parse_nested_meta(|entry| {
                let alias = entry.path.require_ident()?.to_string();
                search_paths.push((alias, entry.value()?.parse::<LitStr>()?.value()));
                Ok(())
            })?;
        }
        let (profiles, attributes): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|attribute| attribute.path().is_ident("profile"));
        let profile = profiles.last().map(Attribute::parse_args).transpose()?;
        let visibility: Visibility = input.parse()?;
        input.parse::<Token![struct]>()?;
        let name = input.parse()?;
        let given = if input.parse::<Option<Token![=]>>()?.is_none() {
            None
        } else if input.peek(syn::Ident) {
            let call: syn::Macro = input.parse()?;
            if !call.path.is_ident("include") {
                return Err(syn::Error::new_spanned(call.path, "expected `include!`"));
            }
            Some(Body::File(call.parse_body()?))
        } else {
            Some(Body::Text(input.parse()?))
        };
        let semicolon: Token![;] = input.parse()?;
        let body = given.unwrap_or_else(|| Body::Tokens(semicolon.span.unwrap()));
        Ok(Self {
            head: quote!(#(#attributes)* #visibility),
            name,
            iso: !iso.is_empty(),
            search_paths,
            profile,
            body,
        })
    }
}
