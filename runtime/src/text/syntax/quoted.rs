//! Quoted text and its escape sequences.

use super::characters::is_layout;
use super::lexer::{Lexed, Lexer};
use super::tree::Slice;
use super::{Span, SyntaxError};

pub(super) const UNCLOSED: &str = "end_of_file_in_quoted";

pub(super) fn unclosed_quote(start: usize, line_end: usize) -> SyntaxError {
    SyntaxError::new(UNCLOSED, "this quoted text is never closed", Span::new(start, line_end))
        .with_hint("add the closing quote; a quote inside the text is written twice")
}

impl Lexer<'_> {
    /// Reads the text whose opening `quote` ends at `inside`. A bad escape is reported only after the
    /// closing quote is found, so that the rest of the clause is still cut correctly.
    pub(super) fn quoted(&mut self, quote: char, inside: usize) -> Lexed<Slice> {
        let (start, text_start) = (self.position, self.text.len());
        let mut first_error = None;
        // Text escapes conversion only if its opening quote is a real one.
        let converted = self.raw_at(start) != Some(quote);
        self.position = inside;
        loop {
            if !converted {
                self.take_ascii(|c| matches!(c, ' '..='~') && c != quote && c != '\\');
            }
            let here = self.position;
            let found =
                if converted { self.at(here) } else { self.raw_at(here).map(|c| (c, here + c.len_utf8())) };
            let Some((c, next)) = found.filter(|&(c, _)| c != '\n' || self.multiline_quotes) else {
                return Err(Box::new(unclosed_quote(start, self.end_of_line(start))));
            };
            self.position = next;
            match c {
                _ if c == quote && self.raw_at(self.position) != Some(quote) => break,
                _ if c == quote => {
                    self.position += 1;
                    self.text.push(quote);
                }
                '\\' if self.options.escapes => match self.escape(here) {
                    Ok(escaped) => self.text.extend(escaped),
                    Err(error) => first_error = first_error.or(Some(error)),
                },
                _ if self.iso && c.is_ascii_control() => {
                    let message = "ISO syntax needs an escape sequence for a control character in quotes";
                    first_error =
                        first_error.or_else(|| Some(self.error("illegal_character", message, here)));
                }
                _ => self.text.push(c),
            }
        }
        first_error.map_or(Ok(Slice::new(text_start, self.text.len())), Err)
    }

    /// Reads what follows the backslash at `start`. Some sequences stand for no character.
    pub(super) fn escape(&mut self, start: usize) -> Lexed<Option<char>> {
        let Some(c) = self.raw_at(self.position) else { return Ok(None) };
        if c.is_digit(8) {
            return self.numeric_escape(8, start).map(Some);
        }
        self.position += c.len_utf8();
        Ok(Some(match c {
            'a' => '\x07',
            'b' => '\x08',
            'f' => '\x0c',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\x0b',
            '\\' | '\'' | '"' | '`' => c,
            'x' => self.numeric_escape(16, start)?,
            '\n' if self.iso => return Ok(None),
            _ if self.iso => return Err(self.unknown_escape(c, start)),
            'e' => '\x1b',
            's' => ' ',
            'u' => self.unicode_escape(4, start)?,
            'U' => self.unicode_escape(8, start)?,
            '\n' | 'c' => {
                while let Some(blank) = self.raw_at(self.position)
                    && is_layout(blank)
                    && (c == 'c' || blank != '\n')
                {
                    self.position += blank.len_utf8();
                }
                return Ok(None);
            }
            _ => return Err(self.unknown_escape(c, start)),
        }))
    }

    fn unknown_escape(&self, c: char, start: usize) -> Box<SyntaxError> {
        let message = format!("unknown escape sequence `\\{}`", c.escape_debug());
        Box::new(
            self.error("undefined_char_escape", message, start).with_hint("a backslash is written `\\\\`"),
        )
    }

    /// Reads at most `most` digits, and gives their value and their number.
    fn escape_digits(&mut self, radix: u32, most: usize) -> (u32, usize) {
        let (mut value, mut count) = (0u32, 0);
        while count < most
            && let Some(digit) = self.raw_at(self.position).and_then(|c| c.to_digit(radix))
        {
            value = value.saturating_mul(radix).saturating_add(digit);
            self.position += 1;
            count += 1;
        }
        (value, count)
    }

    fn numeric_escape(&mut self, radix: u32, start: usize) -> Lexed<char> {
        let (code, count) = self.escape_digits(radix, usize::MAX);
        if count == 0 {
            return Err(self.error("undefined_char_escape", "`\\x` needs hexadecimal digits", start));
        }
        if self.raw_at(self.position) == Some('\\') {
            self.position += 1;
        } else if self.iso {
            let message = "in ISO syntax a numeric escape sequence ends with a backslash";
            return Err(self.error("undefined_char_escape", message, start));
        }
        self.character(code, start)
    }

    fn unicode_escape(&mut self, digits: usize, start: usize) -> Lexed<char> {
        let (mut code, count) = self.escape_digits(16, digits);
        if count < digits {
            let message = format!("this escape sequence needs {digits} hexadecimal digits");
            return Err(self.error("undefined_char_escape", message, start));
        }
        if (0xd800..0xdc00).contains(&code) && self.source[self.position..].starts_with("\\u") {
            self.position += 2;
            if let (low @ 0xdc00..0xe000, 4) = self.escape_digits(16, 4) {
                code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
            }
        }
        self.character(code, start)
    }

    fn character(&self, code: u32, start: usize) -> Lexed<char> {
        char::from_u32(code)
            .ok_or_else(|| self.error("illegal_character_code", "no Unicode character has this code", start))
    }
}
