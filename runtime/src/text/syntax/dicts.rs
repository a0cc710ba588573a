//! The parts of the parser that read `Tag{Key: Value, ...}` and `Dict.key`.

use super::lexer::{Kind, Lexed};
use super::parser::Parser;
use super::tree::{Slice, Stored, fixed};
use super::{Node, NodeId, NumberLiteral, Span, SyntaxError};

/// The code of the error for a key that comes twice. Its span is the key.
pub const DUPLICATE_KEY: &str = "duplicate_key";

impl Parser<'_> {
    /// Whether a dict's entries come next, after a tag.
    #[inline]
    pub(super) fn opens_entries(&self) -> bool {
        let next = &self.tokens[self.next];
        matches!(next.kind, Kind::Punctuation(b'{')) && !next.after_layout && !self.options.iso
    }

    /// Whether `name` is the tag of the braces that come next. A prefix operator applies to them, as in `\+{a}`,
    /// unless it is a word and they look like entries.
    pub(super) fn is_tag(&self, name: Slice, quoted: bool) -> bool {
        let is_word = quoted || self.text[name.range()].starts_with(char::is_alphabetic);
        let has_entries = match self.tokens[self.next + 1].kind {
            Kind::Name(_) | Kind::QuotedName(_) | Kind::Number(_) => self.is_name(self.next + 2, ":"),
            ref other => *other == Kind::Punctuation(b'}'),
        };
        self.roles(name).prefix.is_none() && self.roles(fixed::CURLY).postfix.is_none()
            || is_word && has_entries
    }

    /// Whether the next token is the dot of functional notation. After a number that is no key, as in `1.e3`, it is a slip.
    pub(super) fn is_dot(&self) -> bool {
        let is_after_number = matches!(self.tokens[self.next - 1].kind, Kind::Number(_));
        !self.options.iso
            && self.is_name(self.next, ".")
            && (!is_after_number || self.next > 1 && self.is_name(self.next - 2, "."))
    }

    fn is_name(&self, index: usize, text: &str) -> bool {
        matches!(self.tokens[index].kind, Kind::Name(name) if &self.text[name.range()] == text)
    }

    /// Reads a key and its colon.
    pub(super) fn key(&mut self) -> Lexed<NodeId> {
        let (start, is_negative) = (self.tokens[self.next].span, self.is_name(self.next, "-"));
        let is_small = |value: i64| value << 3 >> 3 == value;
        let following = self.tokens.get(self.next + 1).map(|token| &token.kind);
        let (key, length) = match (&self.tokens[self.next].kind, following) {
            (_, Some(&Kind::Number(NumberLiteral::Int(value)))) if is_negative && is_small(-value) => {
                (Stored::Int(-value), 2)
            }
            (&Kind::Number(NumberLiteral::Int(value)), _) if is_small(value) => (Stored::Int(value), 1),
            (&(Kind::Name(name) | Kind::QuotedName(name)), _) => (Stored::Atom(name), 1),
            (Kind::Punctuation(b'['), Some(Kind::Punctuation(b']'))) => (Stored::Atom(fixed::NIL), 2),
            (Kind::Punctuation(b'{'), Some(Kind::Punctuation(b'}'))) => (Stored::Atom(fixed::CURLY), 2),
            _ => return Err(self.diagnosis().key_expected()),
        };
        self.next += length;
        let key = self.tree.push(key, self.span_from(start.start));
        if !self.is_name(self.next, ":") {
            return Err(self.diagnosis().colon_expected());
        }
        self.next += 1;
        Ok(key)
    }

    /// Makes a dict of the parts from `first` on: its tag, and each key before its value.
    pub(super) fn dict(&mut self, first: usize, span: Span) -> Lexed<NodeId> {
        let (parts, tree) = (self.stacks.parts.split_off(first), &mut self.tree);
        let key = |&index: &usize| match tree.node(parts[index]) {
            Node::Int(value) => (None, value),
            Node::Atom(name) => (Some(name), 0),
            _ => (None, 0),
        };
        let mut keys: Vec<usize> = (1..parts.len()).step_by(2).collect();
        keys.sort_unstable_by_key(|index| (key(index), *index));
        if let Some(pair) = keys.windows(2).find(|pair| key(&pair[0]) == key(&pair[1])) {
            let span = tree.span(parts[pair[1]]);
            let message = format!("this dict has the key `{}` twice", &self.source[span.start..span.end]);
            return Err(Box::new(SyntaxError::new(DUPLICATE_KEY, message, span)));
        }
        let entries = keys.iter().flat_map(|&index| [parts[index + 1], parts[index]]);
        let arguments: Vec<NodeId> = std::iter::once(parts[0]).chain(entries).collect();
        Ok(tree.push_compound(fixed::DICT, &arguments, span))
    }
}
