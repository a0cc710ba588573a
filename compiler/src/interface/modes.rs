//! Reads PlDoc mode lines.
//!
//! `%! ancestor(+Elder:atom, -Younger:atom) is nondet.` gives a name, the direction and type of each
//! argument, and how many answers to expect. The `%` lines below it are its documentation.

use std::ops::Range;

#[derive(Debug, Clone, PartialEq)]
pub struct ModeLine {
    /// Starts with `host`: the program calls the predicate, and its host supplies it.
    pub is_host: bool,
    pub module: Option<String>,
    pub name: String,
    pub arguments: Vec<Argument>,
    /// Written with `//`: it parses text.
    pub grammar: bool,
    pub determinism: Determinism,
    /// The declaration as written, on one line.
    pub text: String,
    pub documentation: Vec<String>,
    pub name_span: Range<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Argument {
    pub name: String,
    pub direction: Direction,
    pub kind: Type,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Direction {
    In,
    Out,
    /// `?`: an optional input, and an output.
    Either,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    Atom,
    String,
    Integer,
    Float,
    Boolean,
    List(Box<Type>),
    /// `serde(Order)` or `serde_dict(Order)`: a Rust type, as it is written.
    Serde {
        rust: String,
        as_dict: bool,
    },
    Term,
}

impl Type {
    /// What is inside all the lists.
    pub fn innermost(&self) -> &Self {
        if let Self::List(element) = self { element.innermost() } else { self }
    }

    /// As the Python and JavaScript packages know it.
    pub fn words(&self) -> String {
        match self {
            Self::Atom => "atom".into(),
            Self::String => "string".into(),
            Self::Integer => "integer".into(),
            Self::Float => "float".into(),
            Self::Boolean => "boolean".into(),
            Self::List(element) => format!("list {}", element.words()),
            Self::Serde { .. } | Self::Term => "any".into(),
        }
    }

    /// Leaves a plain term in place of the innermost type, if that `is_unwanted`.
    pub fn forget(&mut self, is_unwanted: fn(&Self) -> bool) {
        match self {
            Self::List(element) => element.forget(is_unwanted),
            _ if is_unwanted(self) => *self = Self::Term,
            _ => {}
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Determinism {
    Det,
    Semidet,
    Nondet,
}

impl Determinism {
    pub fn name(self) -> &'static str {
        ["det", "semidet", "nondet"][self as usize]
    }
}

#[derive(Debug, PartialEq)]
pub struct Mistake {
    pub message: String,
    pub span: Range<usize>,
}

impl ModeLine {
    pub fn arity(&self) -> usize {
        self.arguments.len() + if self.grammar { 2 } else { 0 }
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Argument> {
        self.arguments.iter().filter(|argument| argument.direction != Direction::Out)
    }

    pub fn outputs(&self) -> impl Iterator<Item = &Argument> {
        self.arguments.iter().filter(|argument| argument.direction != Direction::In)
    }
}

/// Every mode line of a source text, in order.
pub fn read(source: &str) -> Vec<Result<ModeLine, Mistake>> {
    let comments = line_comments(source);
    let adjacent = |index: usize| {
        source[comments[index - 1].end..comments[index].start].matches('\n').count() <= 1
            && source[comments[index - 1].end..comments[index].start].trim().is_empty()
    };
    let is_mode = |index: usize| source[comments[index].clone()].starts_with("%!");
    let mut found = Vec::new();
    let mut index = 0;
    while index < comments.len() {
        let first = index;
        index += 1;
        if !is_mode(first) {
            continue;
        }
        while index < comments.len() && adjacent(index) && is_mode(index) {
            index += 1;
        }
        let declarations = &comments[first..index];
        let mut documentation = Vec::new();
        while index < comments.len() && adjacent(index) && !is_mode(index) {
            documentation.push(source[comments[index].clone()].trim_start_matches('%').trim().to_owned());
            index += 1;
        }
        let tokens =
            declarations.iter().flat_map(|line| tokenize(source, line.start + 2..line.end)).collect();
        let mut parser = Parser { source, tokens, next: 0 };
        while parser.peek().is_some() {
            let line = parser.mode_line(&documentation);
            if line.is_err() {
                while parser.advance().is_some_and(|token| token != ".") {}
            }
            found.push(line);
        }
    }
    found
}

/// The `%` comments that have a line to themselves, leaving out quoted text and block comments.
fn line_comments(source: &str) -> Vec<Range<usize>> {
    let bytes = source.as_bytes();
    let mut comments = Vec::new();
    let (mut at, mut line_is_blank) = (0, true);
    while let Some(&byte) = bytes.get(at) {
        let rest = &bytes[at..];
        at += match byte {
            b'%' => {
                let length = rest.iter().position(|byte| b"\n\r".contains(byte)).unwrap_or(rest.len());
                if line_is_blank {
                    comments.push(at..at + length);
                }
                length
            }
            b'/' if rest.starts_with(b"/*") => source[at + 2..].find("*/").map_or(rest.len(), |end| end + 4),
            b'0' if rest.starts_with(b"0'\\") || rest.starts_with(b"0'''") => 4,
            b'0' if rest.starts_with(b"0'") => 3,
            // A name, or a number that may have a radix, as in `16'ff`.
            _ if byte.is_ascii_alphanumeric() => {
                let in_word =
                    |next: &&u8| next.is_ascii_alphanumeric() || byte.is_ascii_digit() && **next == b'\'';
                rest.iter().take_while(in_word).count()
            }
            b'\'' | b'"' | b'`' => quoted_length(rest),
            _ => 1,
        };
        line_is_blank = b"\n\r".contains(&byte) || line_is_blank && b" \t".contains(&byte);
    }
    comments
}

fn quoted_length(text: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.get(at) {
        at += 1;
        if byte == text[0] && text.get(at) != Some(&byte) {
            break;
        } else if byte == text[0] {
            at += 1;
        } else if byte == b'\\' {
            // A numeric escape ends with a backslash of its own.
            let numeric = text.get(at).is_some_and(|next| *next == b'x' || next.is_ascii_digit());
            at += 1;
            if numeric {
                at += text[at..].iter().take_while(|digit| digit.is_ascii_hexdigit()).count();
                at += usize::from(text.get(at) == Some(&b'\\'));
            }
        }
    }
    at.min(text.len())
}

/// Words, quoted names and single characters.
fn tokenize(source: &str, line: Range<usize>) -> Vec<Range<usize>> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    let mut at = line.start;
    while let Some(first) = source[at..line.end].chars().next() {
        let rest = &source[at..line.end];
        let length = match first {
            '%' => break,
            '\'' => quoted_length(rest.as_bytes()),
            _ if in_word(first) => rest.find(|c| !in_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() {
            tokens.push(at..at + length);
        }
        at += length;
    }
    tokens
}

/// Deeper lists are plain terms, which bounds the recursion over types.
const DEEPEST_LIST: usize = 8;
/// Outputs make a tuple, and Rust's traits stop at this size.
const MOST_OUTPUTS: usize = 12;

struct Parser<'a> {
    source: &'a str,
    tokens: Vec<Range<usize>>,
    next: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<&'a str> {
        self.tokens.get(self.next).map(|token| &self.source[token.clone()])
    }

    fn advance(&mut self) -> Option<&'a str> {
        let token = self.peek()?;
        self.next += 1;
        Some(token)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek() == Some(token) && self.advance().is_some()
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.next.min(self.tokens.len() - 1)].clone()
    }

    fn expected<T>(&self, what: &str) -> Result<T, Mistake> {
        let found = self.peek().map_or("its end".to_owned(), |token| format!("`{token}`"));
        Err(Mistake {
            message: format!("expected {what} in this mode line, found {found}"),
            span: self.span(),
        })
    }

    fn mode_line(&mut self, documentation: &[String]) -> Result<ModeLine, Mistake> {
        let is_host = self.eat_host();
        let (mut module, mut name_span) = (None, self.span());
        let start = name_span.start;
        let mut name = self.atom()?;
        if self.eat(":") {
            name_span = self.span();
            module = Some(std::mem::replace(&mut name, self.atom()?));
        }
        let mut arguments = Vec::new();
        if self.eat("(") {
            arguments.push(self.argument()?);
            while self.eat(",") {
                arguments.push(self.argument()?);
            }
            if !self.eat(")") {
                return self.expected("`,` or `)`");
            }
        }
        let grammar = self.eat("/");
        if grammar && !self.eat("/") {
            return self.expected("`//`, or arguments in parentheses,");
        }
        let determinism = if self.eat("is") { self.determinism()? } else { Determinism::Nondet };
        let end = self.tokens[self.next - 1].end;
        let ends_line = self.peek().is_none() || self.source[end..self.span().start].contains(['\n', '\r']);
        if !ends_line && self.peek() != Some(".") {
            return self.expected("`is` or `.`");
        }
        let words = self.source[start..end].split_whitespace().filter(|word| *word != "%!");
        let text = words.collect::<Vec<_>>().join(" ");
        let documentation = documentation.to_vec();
        let line = ModeLine {
            is_host,
            module,
            name,
            arguments,
            grammar,
            determinism,
            text,
            documentation,
            name_span,
        };
        if line.outputs().count() > MOST_OUTPUTS {
            let message = format!("a mode line may have at most {MOST_OUTPUTS} outputs");
            return Err(Mistake { message, span: line.name_span });
        }
        self.eat(".");
        Ok(line)
    }

    /// `host` is a mark only if a name follows it on its line. Otherwise it is a predicate's own name.
    fn eat_host(&mut self) -> bool {
        let is_name = |next: &Range<usize>| {
            let word = &self.source[next.clone()];
            word != "is"
                && word.starts_with(|c: char| c.is_alphabetic() || c == '\'')
                && !self.source[self.span().end..next.start].contains(['\n', '\r'])
        };
        self.tokens.get(self.next + 1).is_some_and(is_name) && self.eat("host")
    }

    fn atom(&mut self) -> Result<String, Mistake> {
        let token = self.peek().unwrap_or_default();
        let name = match token.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
            Some(quoted) => quoted.replace("''", "'").replace("\\'", "'").replace("\\\\", "\\"),
            None if token.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase()) => token.to_owned(),
            None => return self.expected("the name of a predicate"),
        };
        self.next += 1;
        Ok(name)
    }

    fn determinism(&mut self) -> Result<Determinism, Mistake> {
        let determinism = match self.peek() {
            Some("det") => Determinism::Det,
            Some("semidet" | "failure") => Determinism::Semidet,
            Some("nondet" | "multi" | "undefined") => Determinism::Nondet,
            _ => return self.expected("`det`, `semidet`, `nondet` or `multi`"),
        };
        self.next += 1;
        Ok(determinism)
    }

    fn argument(&mut self) -> Result<Argument, Mistake> {
        let direction = if self.eat("+") {
            self.eat("+");
            Direction::In
        } else if self.eat("-") {
            self.eat("-");
            Direction::Out
        } else if self.eat("@") || self.eat(":") || self.eat("!") {
            Direction::In
        } else {
            self.eat("?");
            Direction::Either
        };
        let Some(name) = self.peek().filter(|name| name.starts_with(|c: char| c.is_uppercase() || c == '_'))
        else {
            return self.expected("an argument such as `+Name:atom`");
        };
        self.next += 1;
        let kind = if self.eat(":") { self.kind(0)? } else { Type::Term };
        Ok(Argument { name: name.to_owned(), direction, kind })
    }

    /// A type is any balanced text up to the end of the argument.
    fn kind(&mut self, depth: usize) -> Result<Type, Mistake> {
        let start = self.next;
        let mut open = 0;
        loop {
            match self.peek() {
                None => return self.expected("`)`"),
                Some("," | ")" | "]" | "}" | "." | "is" | ":") if open == 0 => break,
                Some("(" | "[" | "{") => open += 1,
                Some(")" | "]" | "}") => open -= 1,
                Some(_) => {}
            }
            self.next += 1;
        }
        let end = self.next;
        let words: Vec<_> = self.tokens[start..end].iter().map(|token| &self.source[token.clone()]).collect();
        Ok(match words[..] {
            [] => return self.expected("a type"),
            ["atom"] => Type::Atom,
            ["string"] => Type::String,
            ["integer"] => Type::Integer,
            ["float"] => Type::Float,
            ["boolean"] => Type::Boolean,
            [form @ ("serde" | "serde_dict"), "(", ref rust @ .., ")"] => {
                let rust = rust.concat();
                if syn::parse_str::<syn::Type>(&rust).is_err() {
                    let span = self.tokens[start].start..self.tokens[end - 1].end;
                    return Err(Mistake { message: format!("`{rust}` is not a Rust type"), span });
                }
                Type::Serde { rust, as_dict: form == "serde_dict" }
            }
            ["list"] => Type::List(Box::new(Type::Term)),
            ["list", "(", .., ")"] if depth < DEEPEST_LIST => {
                self.next = start + 2;
                let element = self.kind(depth + 1)?;
                let whole = self.next + 1 == end;
                self.next = end;
                if whole { Type::List(Box::new(element)) } else { Type::Term }
            }
            _ => Type::Term,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(source: &str) -> Vec<ModeLine> {
        read(source).into_iter().map(Result::unwrap).collect()
    }

    #[test]
    fn reads_directions_types_and_documentation() {
        let [line] =
            &lines("%! f(+A:list(list(atom)), --B:float,\n%!   C:pair(a, b)) is semidet.\n% Does f.\nf.")[..]
        else {
            panic!("expected one line")
        };
        let atoms = Type::List(Box::new(Type::List(Box::new(Type::Atom))));
        let arguments: Vec<_> = line.arguments.iter().map(|a| (a.direction, a.kind.clone())).collect();
        assert_eq!(
            arguments,
            [(Direction::In, atoms), (Direction::Out, Type::Float), (Direction::Either, Type::Term)]
        );
        assert_eq!(line.determinism, Determinism::Semidet);
        assert_eq!(line.documentation, ["Does f."]);
        assert_eq!(line.text, "f(+A:list(list(atom)), --B:float, C:pair(a, b)) is semidet");
    }

    #[test]
    fn reads_several_lines_with_or_without_full_stops() {
        let found = lines("%! m:'it''s'(-X)// is det\r\n%! go.\r\n%! stop is det.");
        let heads: Vec<_> =
            found.iter().map(|line| (line.module.as_deref(), &*line.name, line.arity())).collect();
        assert_eq!(heads, [(Some("m"), "it's", 3), (None, "go", 0), (None, "stop", 0)]);
    }

    #[test]
    fn host_is_a_mark_only_before_a_name() {
        let found = lines("%! host f(+X).\n%! host(+X).\n%! host is det.\n%! host\n%! host host.");
        let heads: Vec<_> = found.iter().map(|line| (line.is_host, &*line.name)).collect();
        assert_eq!(heads, [(true, "f"), (false, "host"), (false, "host"), (false, "host"), (true, "host")]);
    }

    #[test]
    fn ignores_what_only_looks_like_a_mode_line() {
        let source = "/*\n%! a.\n*/ x(\"\n%! b.\n\", 0'\", 16'f, '\\x41\\'). %! c.\n%! d.\n";
        assert_eq!(lines(source).iter().map(|line| &*line.name).collect::<Vec<_>>(), ["d"]);
    }

    #[test]
    fn points_at_each_mistake() {
        for (source, culprit) in [
            ("%! f(+X) is sometimes.", "sometimes"),
            ("%! f(+x) is det.", "x"),
            ("%! f(+X:) is det.", ")"),
            ("%! f(+X:atom is det.", "is"),
            ("%! f/2 is det.", "2"),
            ("%! f(+X) det.", "det"),
            ("%! F(+X).", "F"),
            ("%! f(+X:serde(a<)).", "serde(a<)"),
        ] {
            let found = read(source);
            let [Err(mistake)] = &found[..] else { panic!("{source} gave {found:?}") };
            assert_eq!(&source[mistake.span.clone()], culprit, "{source}");
        }
    }
}
