//! Reads a text clause by clause, and finds its feet again after an error.

use super::lexer::{Kind, Lexer, Token};
use super::parser::{Parser, Stacks};
use super::quoted::{UNCLOSED, unclosed_quote};
use super::tree::fixed;
use super::{Operators, Quotes, ReadOptions, Span, SyntaxError, Tree};

/// How often a reader goes back to the line of an unclosed quote. A bound keeps reading linear.
const MOST_REWINDS: u32 = 100;
/// The longest clause, in bytes, so that a tree's indexes fit in 32 bits.
const LONGEST_CLAUSE: usize = 1 << 30;

/// The code of the error for a clause that passes a limit.
pub const TOO_LONG: &str = "clause_too_long";

/// Reads the terms of a text, one after another.
pub struct Reader<'a> {
    source: &'a str,
    position: usize,
    reached_end: bool,
    rewinds: u32,
    tokens: Vec<Token>,
    text: String,
    stacks: Stacks,
}

impl<'a> Reader<'a> {
    /// A reader of a whole source, whose first line is skipped if it starts with `#`, as a script's does.
    pub fn new(source: &'a str) -> Reader<'a> {
        let script_line = if source.starts_with('#') && !source.starts_with("#(") {
            source.find('\n').unwrap_or(source.len())
        } else {
            0
        };
        Reader::starting_at(source, script_line)
    }

    /// A reader that goes on from an earlier one's [`Reader::position`].
    pub fn starting_at(source: &'a str, position: usize) -> Reader<'a> {
        Reader {
            source,
            position,
            reached_end: false,
            rewinds: 0,
            tokens: Vec::new(),
            text: String::new(),
            stacks: Stacks::default(),
        }
    }

    /// The offset just after the last end dot.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Whether the last read looked at the end of the text, so that more text could change its result.
    pub fn reached_end(&self) -> bool {
        self.reached_end
    }

    /// Reads the next clause, or gives `None` when only layout is left. After an error the reader stands
    /// at the start of the next clause.
    pub fn next_term(
        &mut self,
        operators: &Operators,
        options: &ReadOptions,
    ) -> Option<Result<Tree, SyntaxError>> {
        let result = match self.tokenise(options) {
            Some(error) => Err(error),
            None if self.tokens[0].kind == Kind::EndOfText => return None,
            None => Parser::new(self.source, &self.text, &self.tokens, operators, options, &mut self.stacks)
                .parse(),
        };
        Some(result.map_err(|error| self.blame_runaway_quote(*error)))
    }

    /// Gathers the tokens of one clause, and gives the first error among them.
    fn tokenise(&mut self, options: &ReadOptions) -> Option<Box<SyntaxError>> {
        self.tokens.clear();
        self.text.clear();
        self.text.push_str(fixed::TEXT);
        self.reached_end = false;
        let mut lexer = Lexer::new(self.source, self.position, options, &mut self.text);
        let (mut first_error, mut count) = (None, 0);
        loop {
            match lexer.next_token() {
                Ok(token) => {
                    let last = matches!(token.kind, Kind::End | Kind::EndOfText);
                    count += weight(&token, options);
                    if count <= options.most_tokens {
                        self.tokens.push(token);
                    }
                    if last {
                        break;
                    }
                }
                Err(error) => {
                    self.reached_end |= lexer.position == self.source.len();
                    let (unclosed, line) = (error.code == UNCLOSED, error.span);
                    first_error = first_error.or(Some(error));
                    if unclosed && lexer.position > line.end && self.rewinds < MOST_REWINDS {
                        self.rewinds += 1;
                        lexer.position = line.end;
                        lexer.multiline_quotes = false;
                    }
                    if unclosed && ends_clause(&self.source[line.start..lexer.position]) {
                        break;
                    }
                }
            }
        }
        let start = std::mem::replace(&mut self.position, lexer.position);
        self.reached_end |= self.position == self.source.len();
        if self.position - start > LONGEST_CLAUSE || count > options.most_tokens {
            let span = self.tokens.first().map_or(Span::new(start, start), |token| token.span);
            let message =
                format!("this clause has more than {} tokens, or 1 GiB of text", options.most_tokens);
            return Some(Box::new(SyntaxError::new(TOO_LONG, message, span)));
        }
        first_error
    }

    /// A missing quote makes the next one close the text, lines later, and the error shows only after
    /// that. Points at the cause instead, and reads on from its line.
    #[cold]
    fn blame_runaway_quote(&mut self, error: SyntaxError) -> SyntaxError {
        let runaway =
            self.tokens.iter().take_while(|token| token.span.end <= error.span.start).find_map(|token| {
                let written = &self.source[token.span.start..token.span.end];
                let (line, _) = written.split_once('\n').filter(|_| written.starts_with(['\'', '"', '`']))?;
                let looks_like_code = line.trim_end().strip_suffix(['.', ','])?.ends_with([')', ']']);
                (looks_like_code || token.span.end == error.span.start).then_some((token.span.start, line))
            });
        let Some((start, line)) = runaway.filter(|_| self.rewinds < MOST_REWINDS) else { return error };
        self.rewinds += 1;
        self.position = start;
        for line in self.source[start..].split_inclusive('\n') {
            self.position += line.len();
            if ends_clause(line) {
                break;
            }
        }
        self.reached_end |= self.position == self.source.len();
        unclosed_quote(start, start + line.len())
    }
}

/// Text that becomes a list counts as a token for each byte.
#[inline]
fn weight(token: &Token, options: &ReadOptions) -> usize {
    let meaning = match token.kind {
        Kind::DoubleQuoted(_) => options.double_quotes,
        Kind::BackQuoted(_) => options.back_quotes,
        _ => return 1,
    };
    if matches!(meaning, Quotes::Codes | Quotes::Chars) { token.span.end - token.span.start } else { 1 }
}

/// A guess, for text that cannot be cut into tokens.
fn ends_clause(line: &str) -> bool {
    line.trim_end().ends_with('.')
}
