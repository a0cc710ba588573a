//! Recovers the Prolog text of the token form.
//!
//! The text is the block's own source, character for character, so `f(a)` and `f (a)`, or `1.` and `1.0`,
//! mean what they do in a file. Rust's tokens serve only to point at errors, and to find the places where
//! Rust and Prolog disagree about what is a comment or a quotation, which are refused.

use std::ops::Range;

use proc_macro::{Span, TokenTree};

const STRING_FORM: &str = "use the string form, `struct Name = r#\"...\"#;`";

pub struct Token {
    /// The layout and comment text since the previous token.
    pub before: String,
    pub text: String,
    pub span: Span,
    pub in_comment: bool,
}

pub struct Block {
    pub tokens: Vec<Token>,
    /// What follows the last token.
    after: String,
}

impl Block {
    /// Reads `trees`, which follow the header's `semicolon` in the macro call.
    pub fn read(semicolon: Span, trees: Vec<TokenTree>) -> syn::Result<Self> {
        let source = Span::call_site().source_text().ok_or_else(|| not_written_here(semicolon))?;
        let end = source.trim_end_matches(';').trim_end().strip_suffix(['}', ')', ']']).map_or(0, str::len);
        let mut cursor = Cursor::new(&source[..end]);
        let mut done = cursor.find(semicolon).ok_or_else(|| not_written_here(semicolon))?.end;

        let mut tokens: Vec<Token> = Vec::new();
        let (mut previous, mut in_comment) = (semicolon, false);
        for span in leaves(trees) {
            // A lifetime and a doc comment are several tokens in one place.
            if position(span) == position(previous) && position(span.end()) == position(previous.end()) {
                continue;
            }
            let range = cursor.find(span).ok_or_else(|| not_written_here(span))?;
            let (before, text) = (&source[done..range.start], &source[range.clone()]);
            in_comment = check_gap(before, in_comment, previous)? || text == "%";
            check_token(
                text,
                in_comment,
                source[..range.start].ends_with(|c: char| c.is_ascii_digit()),
                span,
            )?;
            tokens.push(Token { before: before.into(), text: text.into(), span, in_comment });
            (done, previous) = (range.end, span);
        }
        check_gap(&source[done..end], in_comment, previous)?;
        Ok(Self { tokens, after: source[done..end].into() })
    }

    pub fn text(&self) -> String {
        let tokens = self.tokens.iter().flat_map(|token| [&*token.before, &token.text]);
        tokens.chain([&*self.after]).collect()
    }

    /// The index of the token at or after an offset in the text, or else of the last.
    pub fn index_at(&self, offset: usize) -> usize {
        let mut end = 0;
        let reaches = |token: &Token| {
            end += token.before.len() + token.text.len();
            end > offset
        };
        self.tokens.iter().position(reaches).unwrap_or(self.tokens.len().saturating_sub(1))
    }

    pub fn token_at(&self, offset: usize) -> Option<&Token> {
        self.tokens.get(self.index_at(offset))
    }
}

/// The spans of the tokens and delimiters, in order.
fn leaves(trees: Vec<TokenTree>) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut open = vec![(trees.into_iter(), None)];
    while let Some((trees, close)) = open.last_mut() {
        match trees.next() {
            Some(TokenTree::Group(group)) => {
                spans.push(group.span_open());
                open.push((
                    group.stream().into_iter().collect::<Vec<_>>().into_iter(),
                    Some(group.span_close()),
                ));
            }
            Some(leaf) => spans.push(leaf.span()),
            None => {
                spans.extend(*close);
                open.pop();
            }
        }
    }
    spans
}

fn position(span: Span) -> (usize, usize) {
    (span.line(), span.column())
}

/// Walks forwards through the text of the macro call, turning lines and columns into offsets.
struct Cursor<'a> {
    source: &'a str,
    file: String,
    offset: usize,
    position: (usize, usize),
}

impl<'a> Cursor<'a> {
    fn new(source: &'a str) -> Self {
        Self { source, file: Span::call_site().file(), offset: 0, position: position(Span::call_site()) }
    }

    fn find(&mut self, span: Span) -> Option<Range<usize>> {
        (span.file() == self.file).then_some(())?;
        Some(self.seek(position(span))?..self.seek(position(span.end()))?)
    }

    fn seek(&mut self, target: (usize, usize)) -> Option<usize> {
        while self.position < target {
            let next = self.source[self.offset..].chars().next()?;
            let (line, column) = self.position;
            self.offset += next.len_utf8();
            self.position = if next == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        (self.position == target).then_some(self.offset)
    }
}

/// Between tokens there may be layout, and the rest of a `%` comment. Says whether that comment goes on.
fn check_gap(gap: &str, in_comment: bool, previous: Span) -> syn::Result<bool> {
    let outside = match gap.split_once('\n') {
        Some((_, next_lines)) if in_comment => next_lines,
        None if in_comment => return Ok(true),
        _ => gap,
    };
    match outside.trim_start() {
        "" => Ok(false),
        lost if lost.starts_with("//") || gap.contains("/*") => {
            Err(rust_comment(lost, "after this token", previous))
        }
        lost if lost.starts_with('\\') && previous.source_text().is_some_and(|text| text == "#") => {
            let remedy = "write `#\\=` as `#!=`, `#\\` as `#!`, `#\\/` as `#||` and `#/\\` as `#&&`";
            Err(refusal(previous, "Rust has no token for the character after this", remedy))
        }
        lost if lost.starts_with(['\\', '`']) => {
            let remedy = "write `\\+` as `not`, `\\=` as `!=` and other such atoms as `r\"\\/\"atom`";
            Err(refusal(previous, "Rust has no token for the character after this", remedy))
        }
        _ => Err(not_written_here(previous)),
    }
}

fn check_token(text: &str, in_comment: bool, after_digit: bool, span: Span) -> syn::Result<()> {
    if in_comment && text.contains('\n') {
        let problem = "to Rust, this runs on past the end of its `%` comment";
        Err(refusal(span, problem, "close it on the same line"))
    } else if in_comment {
        Ok(())
    } else if text.starts_with("//") || text.starts_with("/*") {
        Err(rust_comment(text, "here", span))
    } else if text.starts_with('\'') && !text.ends_with('\'') && !after_digit {
        Err(refusal(
            span,
            "Rust reads the start of this quoted atom as a lifetime",
            "write it as `\"some text\"atom`",
        ))
    } else {
        Ok(())
    }
}

fn rust_comment(text: &str, place: &str, span: Span) -> syn::Error {
    if text.starts_with("//") {
        let problem = format!("Rust takes the `//` {place} for a comment, and drops the rest of the line");
        refusal(span, &problem, "start a comment with `%`, write the operator as `\"//\"atom`")
    } else {
        refusal(span, &format!("Rust drops the text in the `/* */` {place}"), "start a comment with `%`")
    }
}

fn not_written_here(span: Span) -> syn::Error {
    let problem = "the token form needs its source text, which is lost when another macro supplies tokens";
    refusal(span, problem, "write the program directly in `prolog!`")
}

fn refusal(span: Span, problem: &str, remedy: &str) -> syn::Error {
    syn::Error::new(span.into(), format!("{problem}\nhelp: {remedy}, or {STRING_FORM}"))
}
