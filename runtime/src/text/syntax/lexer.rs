//! Cuts text into tokens. Numbers are in `numbers.rs`, and quoted text in `quoted.rs`.

use rustc_hash::FxHashMap;

use super::characters::{
    is_alphanumeric, is_curly_quote, is_layout, is_symbol, starts_name, starts_variable, zero_of,
};
use super::tree::Slice;
use super::{NumberLiteral, Quotes, ReadOptions, Span, SyntaxError};
use crate::text::number::Watch;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name(Slice),
    QuotedName(Slice),
    Variable(Slice),
    Number(NumberLiteral),
    DoubleQuoted(Slice),
    BackQuoted(Slice),
    /// The `{|` that opens a quasi-quotation, and its text from `||` to `|}`.
    OpenQuotation,
    Quotation(Slice),
    /// One of `( ) [ ] { } , |`.
    Punctuation(u8),
    End,
    EndOfText,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Whether layout or a comment comes just before it: `f(a)` is not `f (a)`.
    pub after_layout: bool,
}

pub(super) type Lexed<T> = Result<T, Box<SyntaxError>>;

pub(super) struct Lexer<'a> {
    pub source: &'a str,
    pub position: usize,
    pub iso: bool,
    /// Whether quoted text may run over the end of a line.
    pub multiline_quotes: bool,
    pub options: &'a ReadOptions,
    /// How many quasi-quotations wait for their text.
    open_quotations: usize,
    /// The digit 0 in the script of the number that is being read.
    pub zero: char,
    pub watch: &'a Watch,
    conversions: Option<&'a FxHashMap<char, char>>,
    /// The text of the tokens, with escapes resolved.
    pub text: &'a mut String,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a str, position: usize, options: &'a ReadOptions, text: &'a mut String) -> Self {
        let conversions = options.conversions.as_deref();
        Lexer {
            source,
            position,
            iso: options.iso,
            multiline_quotes: !options.iso,
            options,
            open_quotations: 0,
            zero: '0',
            watch: &options.watch,
            conversions,
            text,
        }
    }

    /// The character at `position`, as it is written.
    #[inline]
    pub fn raw_at(&self, position: usize) -> Option<char> {
        match *self.source.as_bytes().get(position)? {
            byte if byte.is_ascii() => Some(char::from(byte)),
            _ => self.source[position..].chars().next(),
        }
    }

    /// The character at `position` after conversion, and the position of the next one.
    #[inline(always)]
    pub fn at(&self, position: usize) -> Option<(char, usize)> {
        match *self.source.as_bytes().get(position)? {
            byte if byte.is_ascii() && self.conversions.is_none() => Some((char::from(byte), position + 1)),
            _ => self.unusual_at(position),
        }
    }

    #[cold]
    fn unusual_at(&self, position: usize) -> Option<(char, usize)> {
        let raw = self.raw_at(position)?;
        let converted = self.conversions.map_or(raw, |table| table.get(&raw).copied().unwrap_or(raw));
        Some((converted, position + raw.len_utf8()))
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.at(self.position).map(|(c, _)| c)
    }

    /// The position after `expected`, if that is the character at `position`.
    #[inline]
    pub fn after(&self, position: usize, expected: char) -> Option<usize> {
        self.at(position).filter(|&(c, _)| c == expected).map(|(_, next)| next)
    }

    /// An error that covers the text from `start` to here.
    #[cold]
    pub fn error(&self, code: &'static str, message: impl Into<String>, start: usize) -> Box<SyntaxError> {
        Box::new(SyntaxError::new(code, message, Span::new(start, self.position)))
    }

    /// Reads one token. Even on an error it moves forward.
    #[inline]
    pub fn next_token(&mut self) -> Lexed<Token> {
        let before = self.position;
        self.skip_layout()?;
        let start = self.position;
        let kind = self.next_kind()?;
        Ok(Token { kind, span: Span::new(start, self.position), after_layout: start > before })
    }

    #[inline]
    fn next_kind(&mut self) -> Lexed<Kind> {
        let start = self.position;
        let Some((c, next)) = self.at(start) else { return Ok(Kind::EndOfText) };
        Ok(match c {
            '{' if !self.iso
                && let Some(inside) = self.after(next, '|') =>
            {
                (self.position, self.open_quotations) = (inside, self.open_quotations + 1);
                Kind::OpenQuotation
            }
            '|' if self.open_quotations > 0
                && let Some(inside) = self.after(next, '|') =>
            {
                self.quotation(inside)?
            }
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => {
                self.position = next;
                Kind::Punctuation(c as u8)
            }
            _ if starts_name(c) => Kind::Name(self.take_while(is_alphanumeric)),
            _ if self.options.variable_prefix && c != '_' && starts_variable(c) => {
                Kind::Name(self.take_while(is_alphanumeric))
            }
            _ if starts_variable(c) => Kind::Variable(self.take_while(is_alphanumeric)),
            '0'..='9' => Kind::Number(self.number()?),
            '\'' => Kind::QuotedName(self.quoted(c, next)?),
            '"' => Kind::DoubleQuoted(self.quoted(c, next)?),
            '`' if self.options.back_quotes != Quotes::Symbol => Kind::BackQuoted(self.quoted(c, next)?),
            '.' if self.at(next).is_none_or(|(c, _)| is_layout(c) || c == '%') => {
                self.position = next;
                Kind::End
            }
            _ if is_symbol(c) || c == '`' => {
                let has_back_quote = self.options.back_quotes == Quotes::Symbol;
                Kind::Name(self.take_while(|c| is_symbol(c) || c == '`' && has_back_quote))
            }
            _ if c == '!' || c == ';' || is_curly_quote(c) => {
                self.position = next;
                self.text.push(c);
                Kind::Name(Slice::new(self.text.len() - c.len_utf8(), self.text.len()))
            }
            _ if let Some(zero) = zero_of(c, self.iso) => {
                self.zero = zero;
                let number = self.number();
                self.zero = '0';
                Kind::Number(number?)
            }
            _ => {
                self.position = next;
                let message =
                    format!("the invisible character U+{:04X} cannot stand outside quotes", u32::from(c));
                return Err(self.error("illegal_character", message, start));
            }
        })
    }

    /// Reads the text of a quasi-quotation, which starts at `inside`, as it is written.
    #[cold]
    fn quotation(&mut self, inside: usize) -> Lexed<Kind> {
        let (opening, start) = (Span::new(self.position, inside), self.text.len());
        let Some(length) = self.source[inside..].find("|}") else {
            self.position = self.source.len();
            let error = SyntaxError::new(
                "end_of_file_in_quasi_quotation",
                "this quasi-quotation is never closed",
                opening,
            );
            return Err(Box::new(error.with_hint("end it with `|}`")));
        };
        self.text.push_str(&self.source[inside..inside + length]);
        (self.position, self.open_quotations) = (inside + length + 2, self.open_quotations - 1);
        Ok(Kind::Quotation(Slice::new(start, self.text.len())))
    }

    /// Takes a run of ASCII characters at once, as they are written.
    #[inline]
    pub fn take_ascii(&mut self, belongs: impl Fn(char) -> bool) {
        let rest = &self.source[self.position..];
        let length = rest.bytes().take_while(|&byte| byte.is_ascii() && belongs(char::from(byte))).count();
        self.text.push_str(&rest[..length]);
        self.position += length;
    }

    #[inline]
    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> Slice {
        let start = self.text.len();
        if self.conversions.is_none() {
            self.take_ascii(&belongs);
        }
        while let Some((c, next)) = self.at(self.position)
            && belongs(c)
        {
            self.text.push(c);
            self.position = next;
        }
        Slice::new(start, self.text.len())
    }

    #[inline]
    pub fn skip_layout(&mut self) -> Lexed<()> {
        while let Some((c, next)) = self.at(self.position) {
            match c {
                '%' => self.position = self.end_of_line(next),
                '/' => match self.after(next, '*') {
                    Some(inside) => self.skip_block_comment(inside)?,
                    None => break,
                },
                _ if is_layout(c) => self.position = next,
                _ => break,
            }
        }
        Ok(())
    }

    pub fn end_of_line(&self, position: usize) -> usize {
        self.source[position..].find('\n').map_or(self.source.len(), |offset| position + offset)
    }

    fn skip_block_comment(&mut self, inside: usize) -> Lexed<()> {
        let opening = Span::new(self.position, inside);
        let end = self.source[inside..].find("*/");
        self.position = end.map_or(self.source.len(), |offset| inside + offset + 2);
        match end {
            Some(_) => Ok(()),
            None => Err(Box::new(
                SyntaxError::new("end_of_file_in_block_comment", "this comment is never closed", opening)
                    .with_hint("end it with `*/`"),
            )),
        }
    }
}
