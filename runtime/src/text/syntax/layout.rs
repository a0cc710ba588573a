//! Where the tokens and the comments of a text are, for tools that ask.

use super::lexer::{Kind, Lexer};
use super::{ReadOptions, Span};

pub struct Layout {
    tokens: Vec<Span>,
    /// A run of `%` comments that each start a line is one.
    pub comments: Vec<Span>,
}

impl Layout {
    /// Of the first clause of `source`.
    pub fn of(source: &str, options: &ReadOptions) -> Layout {
        let (mut layout, mut text) = (Layout { tokens: Vec::new(), comments: Vec::new() }, String::new());
        let (mut lexer, mut end) = (Lexer::new(source, 0, options, &mut text), 0);
        while let Ok(token) = lexer.next_token() {
            layout.find_comments(&source[..token.span.start], end);
            layout.tokens.push(token.span);
            end = token.span.end;
            if matches!(token.kind, Kind::End | Kind::EndOfText) {
                break;
            }
        }
        layout
    }

    /// From `from` on, `source` has nothing but layout.
    fn find_comments(&mut self, source: &str, mut from: usize) {
        while let Some(start) = source[from..].find(['%', '/']).map(|offset| from + offset) {
            let (rest, is_line) = (&source[start..], source[start..].starts_with('%'));
            let length = if is_line {
                rest.find('\n')
            } else {
                rest.get(2..).and_then(|it| it.find("*/")).map(|at| at + 4)
            };
            from = start + length.unwrap_or(rest.len());
            match self.comments.last_mut() {
                Some(last)
                    if is_line
                        && source[last.start..].starts_with('%')
                        && &source[last.end..start] == "\n" =>
                {
                    last.end = from
                }
                _ => self.comments.push(Span::new(start, from)),
            }
        }
    }

    /// The first token that starts at `offset` or later.
    pub fn token_from(&self, offset: usize) -> Span {
        let index = self.tokens.partition_point(|token| token.start < offset);
        self.tokens.get(index).copied().unwrap_or(Span::new(offset, offset))
    }
}
