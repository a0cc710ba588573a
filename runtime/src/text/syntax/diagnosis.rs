//! Puts into words why the parser stopped, and guesses what the author meant.

use super::characters::is_curly_quote;
use super::lexer::{Kind, Token};
use super::{Operators, Span, SyntaxError};

pub(super) struct Diagnosis<'a> {
    pub source: &'a str,
    pub tokens: &'a [Token],
    /// The token that the parser could not use.
    pub at: usize,
    pub operators: &'a Operators,
    pub iso: bool,
    pub end_optional: bool,
}

fn closer_of(opener: u8) -> char {
    match opener {
        b'(' => ')',
        b'[' => ']',
        _ => '}',
    }
}

impl Diagnosis<'_> {
    fn token(&self) -> &Token {
        &self.tokens[self.at]
    }

    /// The token `back` places before the current one.
    fn earlier(&self, back: usize) -> Option<&Token> {
        self.at.checked_sub(back).map(|index| &self.tokens[index])
    }

    fn written(&self, span: Span) -> &str {
        &self.source[span.start..span.end]
    }

    fn describe(&self, token: &Token) -> String {
        let written = self.written(token.span);
        let shown: String = written.chars().take_while(|&c| c != '\n').take(40).collect();
        match token.kind {
            Kind::End => "the end of the clause".to_owned(),
            Kind::EndOfText => "the end of the text".to_owned(),
            _ if shown.len() < written.len() => format!("`{shown}...`"),
            _ => format!("`{shown}`"),
        }
    }

    fn error(&self, code: &'static str, message: impl Into<String>) -> SyntaxError {
        // The end of the text may be many comments away.
        let span = match (&self.token().kind, self.earlier(1)) {
            (Kind::EndOfText, Some(last)) => last.span,
            _ => self.token().span,
        };
        SyntaxError::new(code, message, span)
    }

    /// The innermost bracket that is open before the current token.
    fn open_bracket(&self) -> Option<(u8, Span)> {
        let mut closed = 0;
        self.tokens[..self.at].iter().rev().find_map(|token| {
            match token.kind {
                Kind::Punctuation(b')' | b']' | b'}') => closed += 1,
                Kind::Punctuation(c @ (b'(' | b'[' | b'{')) if closed == 0 => return Some((c, token.span)),
                Kind::Punctuation(b'(' | b'[' | b'{') => closed -= 1,
                _ => {}
            }
            None
        })
    }

    /// A curly quote at or before the place of an error is the likeliest cause of it.
    fn unless_curly_quote(&self, error: SyntaxError) -> Box<SyntaxError> {
        let curly = self.tokens[..=self.at].iter().find_map(|token| {
            let quote = self.written(token.span).chars().next().filter(|&c| is_curly_quote(c))?;
            let plain = if quote < '\u{201c}' { '\'' } else { '"' };
            let message = format!("the curly quote {quote} (U+{:04X}) does not quote text", u32::from(quote));
            Some(
                SyntaxError::new(error.code, message, token.span).with_hint(format!("write {plain} instead")),
            )
        });
        Box::new(curly.unwrap_or(error))
    }

    pub fn term_expected(&self) -> Box<SyntaxError> {
        let found = format!("expected a term, found {}", self.describe(self.token()));
        let before = |back| self.earlier(back).map(|token| &token.kind);
        let error = match (before(2), before(1), &self.token().kind) {
            (
                Some(Kind::Name(_) | Kind::QuotedName(_)),
                Some(Kind::Punctuation(b'(')),
                Kind::Punctuation(b')'),
            ) => self
                .error("cannot_start_term", "ISO syntax has no compound terms without arguments")
                .with_hint("leave out the `()`"),
            (_, _, Kind::BackQuoted(_)) => {
                self.error("cannot_start_term", "ISO syntax has no back-quoted text")
            }
            (_, _, Kind::EndOfText) if !self.end_optional => self.error("end_of_file", found),
            (_, Some(Kind::Punctuation(b',')), kind) => {
                let code = if *kind == Kind::End { "end_of_clause" } else { "cannot_start_term" };
                self.error(code, found).with_hint("remove the comma before it")
            }
            (_, _, Kind::End | Kind::EndOfText) => self.error("end_of_clause", found),
            _ => self.error("cannot_start_term", found),
        };
        self.unless_curly_quote(error)
    }

    pub fn priority_clash(&self) -> Box<SyntaxError> {
        let operator = self.describe(self.token());
        let message = format!("operator priority clash: {operator} cannot stand here without parentheses");
        let mut error = self.error("operator_clash", message);
        if matches!(self.written(self.token().span), ":-" | "-->") && self.open_bracket().is_none() {
            error =
                error.with_hint("does the clause before this one end with a comma instead of a full stop?");
            if self.tokens[..self.at].iter().any(|token| self.written(token.span) == ".") {
                error = error.with_hint("a full stop ends a clause only when white space follows it");
            }
        }
        self.unless_curly_quote(error)
    }

    pub fn key_expected(&self) -> Box<SyntaxError> {
        let error =
            self.error("dict_key_expected", format!("expected a key, found {}", self.describe(self.token())));
        self.unless_curly_quote(error.with_hint("a dict's key is an atom or a small integer"))
    }

    pub fn colon_expected(&self) -> Box<SyntaxError> {
        let error = self.error(
            "colon_expected",
            format!("expected `:` after a key, found {}", self.describe(self.token())),
        );
        let is_joined = self.written(self.token().span).starts_with(':');
        self.unless_curly_quote(if is_joined {
            error.with_hint("put a space after the colon")
        } else {
            error
        })
    }

    pub fn bare_operator(&self, span: Span) -> Box<SyntaxError> {
        let name = self.written(span);
        let message = format!("in ISO syntax the operator `{name}` cannot be an operand");
        Box::new(SyntaxError::new("operator_clash", message, span).with_hint(format!("write `({name})`")))
    }

    pub fn operator_expected(&self) -> Box<SyntaxError> {
        let error = match (&self.token().kind, self.open_bracket()) {
            (kind @ (Kind::End | Kind::EndOfText), Some((opener, span))) => {
                let code =
                    if *kind == Kind::End || self.end_optional { "operator_expected" } else { "end_of_file" };
                let hint = format!("expected `{}` before {}", closer_of(opener), self.describe(self.token()));
                SyntaxError::new(code, format!("this `{}` is never closed", char::from(opener)), span)
                    .with_hint(hint)
            }
            (Kind::EndOfText, None) => self
                .error("end_of_file", "the text ends inside a clause")
                .with_hint("end the clause with a full stop"),
            (Kind::Punctuation(b')' | b']' | b'}'), open) => {
                let found = self.describe(self.token());
                let message = match open {
                    Some((opener, _)) => format!("expected `{}`, found {found}", closer_of(opener)),
                    None => format!("this {found} closes nothing"),
                };
                self.error("cannot_start_term", message)
            }
            (Kind::Punctuation(b',' | b'|'), Some((b'[', _))) => {
                self.error("list_rest", "only one term may follow the `|` of a list")
            }
            _ => self.two_terms(),
        };
        self.unless_curly_quote(error)
    }

    /// One term follows another with no operator between them.
    fn two_terms(&self) -> SyntaxError {
        let (token, previous) = (self.token(), &self.tokens[self.at - 1]);
        let (written, before) = (self.written(token.span), self.written(previous.span));
        let touching = !token.after_layout;

        let error =
            self.error("operator_expected", format!("expected an operator, found {}", self.describe(token)));
        let is_rational =
            || written.strip_prefix('r').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        match (&previous.kind, written) {
            (Kind::Name(_) | Kind::QuotedName(_) | Kind::Variable(_), "{") if touching => {
                error.with_hint("the ISO dialect has no dicts")
            }
            (_, ".") => error.with_hint("a full stop ends a clause only when white space follows it"),
            (Kind::Number(_), _) if touching && self.iso && is_rational() => {
                error.with_hint("the ISO dialect has no rational numbers")
            }
            (Kind::Variable(_), "(") if touching => self
                .error("operator_expected", format!("the variable `{before}` cannot take arguments"))
                .with_hint(format!("start a name with a lower-case letter, or use `call({before}, ...)`")),
            (_, "#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" | "ins") => {
                error.with_hint("for this operator, add `:- use_module(library(clpfd)).`")
            }
            (_, "<=") => error.with_hint("Prolog spells this `=<`"),
            (_, "!") if self.source[token.span.end..].starts_with('=') => {
                error.with_hint("Prolog spells `!=` as `\\=`, `\\==` or `=\\=`")
            }
            _ if self.source[previous.span.end..token.span.start].contains('\n') => {
                let missing =
                    if self.open_bracket().is_some() { "a comma" } else { "a comma or a full stop" };
                error.with_hint(format!("is {missing} missing after {}?", self.describe(previous)))
            }
            (Kind::Name(_) | Kind::QuotedName(_), "(") => error
                .with_hint(format!("remove the space between {} and its arguments", self.describe(previous))),
            _ => match [written, before].into_iter().find(|name| self.is_missing_operator(name)) {
                Some(name) => error.with_hint(format!("`{name}` is not an operator in the ISO dialect")),
                None => error,
            },
        }
    }

    fn is_missing_operator(&self, name: &str) -> bool {
        self.iso
            && !self.operators.lookup(name).is_operator()
            && Operators::standard(false).lookup(name).is_operator()
    }
}
