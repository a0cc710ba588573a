//! Operator-precedence parsing of one clause's tokens, on a stack of its own.
//!
//! The parser takes turns: `operand` reads until it has a term, opening a frame for each bracket and
//! prefix operator on the way; `extend` then hangs operators on that term, or closes frames around it.

use rustc_hash::FxHashMap;

use super::characters::needs_quotes;
use super::diagnosis::Diagnosis;
use super::goals::settle;
use super::lexer::{Kind, Lexed, Token};
use super::tree::{Slice, Stored, fixed};
use super::{NodeId, Operator, Operators, ReadOptions, Roles, Span, Specifier, Tree};

/// In ISO syntax, the priority of an atom that is an operator: too high to be an operand.
const BARE_OPERATOR: u16 = 1201;
/// The dot of functional notation, unless the program has made it an operator of its own.
const DOT: Operator = Operator { priority: 100, specifier: Specifier::Yfx };

/// What may stand at some place.
#[derive(Clone, Copy)]
struct Slot {
    priority: u16,
    comma_ends: bool,
    bar_ends: bool,
}

const WHOLE: Slot = Slot { priority: 1200, comma_ends: false, bar_ends: false };

/// A term that waits for its next part. `first` is where its parts start in `Stacks::parts`.
#[derive(Clone, Copy)]
enum Waiting {
    Prefix {
        name: Slice,
        priority: u16,
    },
    Infix {
        name: Slice,
        priority: u16,
        left: NodeId,
    },
    Parentheses,
    Braces,
    Arguments {
        name: Slice,
        first: usize,
    },
    Elements {
        first: usize,
    },
    Tail {
        first: usize,
    },
    Entries {
        first: usize,
    },
    Quotation,
    /// `left[...]` or `left {...}`, where the brackets are a postfix operator.
    Block {
        name: Slice,
        priority: u16,
        left: NodeId,
    },
}

#[derive(Clone, Copy)]
struct Frame {
    waiting: Waiting,
    start: usize,
    /// The place of the term that the frame builds.
    outer: Slot,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub id: NodeId,
    pub priority: u16,
    /// With any parentheses.
    pub span: Span,
}

/// Working space, kept from one clause to the next.
#[derive(Default)]
pub(super) struct Stacks {
    frames: Vec<Frame>,
    pub parts: Vec<NodeId>,
}

pub(super) struct Parser<'a> {
    pub source: &'a str,
    pub text: &'a str,
    /// The last is `End` or `EndOfText`, and the parser never moves past it.
    pub tokens: &'a [Token],
    pub next: usize,
    operators: &'a Operators,
    pub options: &'a ReadOptions,
    pub stacks: &'a mut Stacks,
    slot: Slot,
    pub later_variables: FxHashMap<&'a str, usize>,
    has_empty_compounds: bool,
    pub tree: Tree,
}

impl<'a> Parser<'a> {
    pub fn new(
        source: &'a str,
        text: &'a str,
        tokens: &'a [Token],
        operators: &'a Operators,
        options: &'a ReadOptions,
        stacks: &'a mut Stacks,
    ) -> Self {
        stacks.frames.clear();
        stacks.parts.clear();
        let tree = Tree::for_tokens(text, tokens.len());
        let later_variables = FxHashMap::default();
        Parser {
            source,
            text,
            tokens,
            next: 0,
            operators,
            options,
            stacks,
            slot: WHOLE,
            later_variables,
            has_empty_compounds: false,
            tree,
        }
    }

    pub fn parse(mut self) -> Lexed<Tree> {
        loop {
            if let Some(operand) = self.operand()?
                && self.extend(operand)?
            {
                self.tree.extent = self.tokens[0].span.to(self.tokens[self.next].span);
                if self.options.empty_parentheses && (self.has_empty_compounds || self.tree.has_dots) {
                    settle(&mut self.tree)?;
                }
                return Ok(self.tree);
            }
        }
    }

    pub fn diagnosis(&self) -> Diagnosis<'a> {
        let (source, tokens, operators, iso) = (self.source, self.tokens, self.operators, self.options.iso);
        Diagnosis { source, tokens, at: self.next, operators, iso, end_optional: self.options.end_optional }
    }

    pub fn roles(&self, name: Slice) -> Roles {
        self.operators.lookup(&self.text[name.range()])
    }

    fn eat(&mut self, punctuation: u8) -> bool {
        let found = matches!(self.tokens[self.next].kind, Kind::Punctuation(c) if c == punctuation);
        self.next += usize::from(found);
        found
    }

    /// From `start` to the end of the last token taken.
    pub fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.tokens[self.next - 1].span.end)
    }

    fn opens_arguments(&self, index: usize) -> bool {
        matches!(self.tokens[index], Token { kind: Kind::Punctuation(b'('), after_layout: false, .. })
    }

    fn open(&mut self, waiting: Waiting, start: usize, inner: Slot) {
        self.stacks.frames.push(Frame { waiting, start, outer: self.slot });
        self.slot = inner;
    }

    fn argument_slot(&self, bar_ends: bool) -> Slot {
        Slot { priority: if self.options.iso { 999 } else { 1200 }, comma_ends: true, bar_ends }
    }

    pub fn leaf(&mut self, node: Stored, start: usize) -> Operand {
        let span = self.span_from(start);
        Operand { id: self.tree.push(node, span), priority: 0, span }
    }

    /// Reads a term that has no parts, or else opens a frame.
    fn operand(&mut self) -> Lexed<Option<Operand>> {
        let token = &self.tokens[self.next];
        let start = token.span.start;
        if !self.starts_term(self.next) {
            return Err(self.diagnosis().term_expected());
        }
        self.next += 1;
        Ok(match token.kind {
            Kind::Name(name) => return self.name(name, start, false),
            Kind::QuotedName(name) => return self.name(name, start, true),
            Kind::Variable(name) => {
                let index = self.variable(name, token.span);
                let variable = self.leaf(Stored::Var(index as u32), start);
                if self.opens_entries() {
                    return self.open_entries(variable);
                }
                Some(variable)
            }
            Kind::Number(ref number) => Some(self.leaf(number.clone().into(), start)),
            Kind::DoubleQuoted(text) => Some(self.quoted(text, self.options.double_quotes, token.span)),
            Kind::BackQuoted(text) => Some(self.quoted(text, self.options.back_quotes, token.span)),
            Kind::OpenQuotation => {
                self.open(Waiting::Quotation, start, Slot { bar_ends: true, ..WHOLE });
                None
            }
            Kind::Punctuation(b'[') if self.eat(b']') => return self.name(fixed::NIL, start, false),
            Kind::Punctuation(b'{') if self.eat(b'}') => return self.name(fixed::CURLY, start, false),
            Kind::Punctuation(b'[') => {
                let first = self.stacks.parts.len();
                self.open(Waiting::Elements { first }, start, self.argument_slot(true));
                None
            }
            Kind::Punctuation(b'{') => {
                self.open(Waiting::Braces, start, WHOLE);
                None
            }
            _ => {
                self.open(Waiting::Parentheses, start, WHOLE);
                None
            }
        })
    }

    fn name(&mut self, name: Slice, start: usize, quoted: bool) -> Lexed<Option<Operand>> {
        let iso = self.options.iso;
        if self.opens_arguments(self.next) {
            self.next += 1;
            if !iso && self.eat(b')') {
                let atom =
                    self.tree.push(Stored::Atom(name), Span::new(start, self.tokens[self.next - 3].span.end));
                let span = self.span_from(start);
                self.has_empty_compounds = true;
                let id = self.tree.push_compound(fixed::NO_ARGUMENTS, &[atom], span);
                return Ok(Some(Operand { id, priority: 0, span }));
            }
            let first = self.stacks.parts.len();
            self.open(Waiting::Arguments { name, first }, start, self.argument_slot(false));
            return Ok(None);
        }
        if self.opens_entries() && self.is_tag(name, quoted) {
            let tag = self.leaf(Stored::Atom(name), start);
            return self.open_entries(tag);
        }
        let following = &self.tokens[self.next];
        if let Kind::Number(number) = &following.kind
            && &self.text[name.range()] == "-"
            && (iso || !(quoted || following.after_layout))
        {
            self.next += 1;
            return Ok(Some(self.leaf(number.clone().negated().into(), start)));
        }
        let applies = self.starts_term(self.next);
        if !iso && (!applies || self.is_after_dot()) {
            return Ok(Some(self.leaf(Stored::Atom(name), start)));
        }
        let roles = self.roles(name);
        if let Some(operator) = roles.prefix
            && applies
            && (iso || !self.is_left_operand(quoted && !needs_quotes(&self.text[name.range()])))
        {
            if iso && operator.priority > self.slot.priority {
                self.next -= 1;
                return Err(self.diagnosis().priority_clash());
            }
            // Outside ISO mode `X = \+ a` is accepted: the operator sinks to the priority of its place.
            let priority = operator.priority.min(self.slot.priority);
            let inner = Slot { priority: operator.right().min(priority), ..self.slot };
            self.open(Waiting::Prefix { name, priority }, start, inner);
            return Ok(None);
        }
        let atom = self.leaf(Stored::Atom(name), start);
        let bare = iso && roles.is_operator() && !matches!(&self.text[name.range()], "," | "|");
        Ok(Some(Operand { priority: if bare { BARE_OPERATOR } else { 0 }, ..atom }))
    }

    /// A key is never a prefix operator.
    fn is_after_dot(&self) -> bool {
        matches!(
            self.stacks.frames.last(),
            Some(Frame { waiting: Waiting::Infix { name: fixed::FUNCTION, .. }, .. })
        )
    }

    /// Reads a dict as far as its first value, or all of an empty one.
    #[cold]
    fn open_entries(&mut self, tag: Operand) -> Lexed<Option<Operand>> {
        let first = self.stacks.parts.len();
        self.stacks.parts.push(tag.id);
        self.next += 1;
        if self.eat(b'}') {
            let span = self.span_from(tag.span.start);
            return Ok(Some(Operand { id: self.dict(first, span)?, priority: 0, span }));
        }
        let key = self.key()?;
        self.stacks.parts.push(key);
        self.open(Waiting::Entries { first }, tag.span.start, self.argument_slot(false));
        Ok(None)
    }

    fn starts_term(&self, index: usize) -> bool {
        match self.tokens[index].kind {
            Kind::Punctuation(c) => matches!(c, b'(' | b'[' | b'{'),
            Kind::BackQuoted(_) => !self.options.iso,
            Kind::Quotation(_) | Kind::End | Kind::EndOfText => false,
            _ => true,
        }
    }

    /// The roles of the token at `index`, if it is a name without arguments and not a number's sign.
    fn bare_roles(&self, index: usize) -> Roles {
        let (Kind::Name(name) | Kind::QuotedName(name)) = self.tokens[index].kind else {
            return Roles::default();
        };
        let next = &self.tokens[index + 1];
        let is_sign =
            matches!(next.kind, Kind::Number(_)) && !next.after_layout && &self.text[name.range()] == "-";
        if is_sign || self.opens_arguments(index + 1) { Roles::default() } else { self.roles(name) }
    }

    /// Whether the prefix operator just read is a plain atom, as in `- = X` but not in `dynamic mod/2`.
    /// Quotes that it does not need make it one wherever an operator follows.
    fn is_left_operand(&self, needlessly_quoted: bool) -> bool {
        if needlessly_quoted && let Kind::Name(name) = self.tokens[self.next].kind {
            return self.roles(name).follows_operand();
        }
        let roles = self.bare_roles(self.next);
        if roles.prefix.is_some() || !roles.follows_operand() {
            return false;
        }
        roles.postfix.is_some() || self.starts_operand(self.next + 1)
    }

    /// Whether the token at `index` starts a term, and is not rather an infix operator before one.
    fn starts_operand(&self, index: usize) -> bool {
        let roles = self.bare_roles(index);
        self.starts_term(index)
            && (roles.prefix.is_some() || roles.infix.is_none() || !self.starts_term(index + 1))
    }

    /// The infix or postfix operator that the next token stands for here.
    fn next_operator(&self) -> Option<(Slice, Operator)> {
        let name = match self.tokens[self.next].kind {
            Kind::Punctuation(b',') if !self.slot.comma_ends => {
                return Some((fixed::COMMA, Operator { priority: 1000, specifier: Specifier::Xfy }));
            }
            Kind::Punctuation(b'|') if !self.slot.bar_ends => fixed::BAR,
            Kind::QuotedName(name) if matches!(&self.text[name.range()], "," | "|") => return None,
            Kind::Name(name) | Kind::QuotedName(name) => name,
            Kind::Punctuation(b'[') => fixed::NIL,
            Kind::Punctuation(b'{') => fixed::CURLY,
            _ => return None,
        };
        let roles = self.roles(name);
        let operator = match (roles.infix, roles.postfix) {
            (Some(infix), Some(postfix)) => {
                let after = self.bare_roles(self.next + 1);
                let has_right =
                    self.starts_term(self.next + 1) && (after.prefix.is_some() || !after.follows_operand());
                if has_right { infix } else { postfix }
            }
            (None, None) if self.is_dot() => return Some((fixed::FUNCTION, DOT)),
            (infix, postfix) => infix.or(postfix)?,
        };
        Some((name, operator))
    }

    /// Grows `term` until another operand is needed (false) or the clause is complete (true).
    fn extend(&mut self, mut term: Operand) -> Lexed<bool> {
        loop {
            if let Some((name, operator)) = self.next_operator()
                && operator.priority <= self.slot.priority
                && term.priority <= operator.left()
            {
                let priority = operator.priority;
                if matches!(name, fixed::NIL | fixed::CURLY) {
                    self.open(
                        Waiting::Block { name, priority, left: term.id },
                        term.span.start,
                        Slot { priority: 0, ..self.slot },
                    );
                    return Ok(false);
                }
                self.next += 1;
                if operator.specifier.fixity() == super::Fixity::Infix {
                    let inner = Slot { priority: operator.right(), ..self.slot };
                    self.open(Waiting::Infix { name, priority, left: term.id }, term.span.start, inner);
                    return Ok(false);
                }
                let span = self.span_from(term.span.start);
                term = Operand { id: self.tree.push_compound(name, &[term.id], span), priority, span };
                continue;
            }
            let Some(&frame) = self.stacks.frames.last() else {
                return match self.tokens[self.next].kind {
                    Kind::End => Ok(true),
                    Kind::EndOfText if self.options.end_optional => Ok(true),
                    _ => Err(self.stuck(term)),
                };
            };
            match self.close(frame, term)? {
                Some(closed) => term = closed,
                None => return Ok(false),
            }
            self.stacks.frames.pop();
            self.slot = frame.outer;
        }
    }

    /// Hands `term` to the innermost frame. Gives the frame's own term, unless it wants more parts.
    fn close(&mut self, frame: Frame, term: Operand) -> Lexed<Option<Operand>> {
        let mut priority = 0;
        let id = match frame.waiting {
            Waiting::Prefix { .. } | Waiting::Infix { .. } if term.priority == BARE_OPERATOR => {
                return Err(self.diagnosis().bare_operator(term.span));
            }
            Waiting::Prefix { name, priority: own } => {
                priority = own;
                self.tree.push_compound(name, &[term.id], self.span_from(frame.start))
            }
            Waiting::Infix { name, priority: own, left } => {
                priority = own;
                self.tree.has_dots |= name == fixed::FUNCTION;
                self.tree.push_compound(name, &[left, term.id], self.span_from(frame.start))
            }
            Waiting::Parentheses if self.eat(b')') => {
                if self.options.keeps_parentheses {
                    self.tree.parentheses.push((term.id, self.span_from(frame.start)));
                }
                term.id
            }
            Waiting::Block { name, priority: own, left } => {
                priority = own;
                self.tree.push_compound(name, &[term.id, left], self.span_from(frame.start))
            }
            Waiting::Quotation if let Kind::Quotation(text) = self.tokens[self.next].kind => {
                let text = self.tree.push(Stored::Str(text), self.tokens[self.next].span);
                (self.next, self.tree.has_quotations) = (self.next + 1, true);
                self.tree.push_compound(fixed::QUOTATION, &[term.id, text], self.span_from(frame.start))
            }
            Waiting::Braces if self.eat(b'}') => {
                self.tree.push_compound(fixed::CURLY, &[term.id], self.span_from(frame.start))
            }
            Waiting::Arguments { .. } | Waiting::Elements { .. } if self.eat(b',') => {
                self.stacks.parts.push(term.id);
                return Ok(None);
            }
            Waiting::Arguments { name, first } if self.eat(b')') => {
                self.stacks.parts.push(term.id);
                let id =
                    self.tree.push_compound(name, &self.stacks.parts[first..], self.span_from(frame.start));
                self.stacks.parts.truncate(first);
                id
            }
            Waiting::Elements { first } if self.eat(b'|') => {
                self.stacks.parts.push(term.id);
                self.stacks.frames.pop();
                self.stacks.frames.push(Frame { waiting: Waiting::Tail { first }, ..frame });
                return Ok(None);
            }
            Waiting::Elements { first } if self.eat(b']') => {
                self.stacks.parts.push(term.id);
                let nil = self.tree.push(Stored::Atom(fixed::NIL), self.tokens[self.next - 1].span);
                self.list(first, nil, self.span_from(frame.start))
            }
            Waiting::Tail { first } if self.eat(b']') => {
                self.list(first, term.id, self.span_from(frame.start))
            }
            Waiting::Entries { .. } if self.eat(b',') => {
                let key = self.key()?;
                self.stacks.parts.extend([term.id, key]);
                return Ok(None);
            }
            Waiting::Entries { first } if self.eat(b'}') => {
                self.stacks.parts.push(term.id);
                self.dict(first, self.span_from(frame.start))?
            }
            _ => return Err(self.stuck(term)),
        };
        Ok(Some(Operand { id, priority, span: self.span_from(frame.start) }))
    }

    /// The next token can neither extend `term` nor close what is open.
    #[cold]
    fn stuck(&self, term: Operand) -> Box<super::SyntaxError> {
        match self.next_operator() {
            Some(_) if term.priority == BARE_OPERATOR => self.diagnosis().bare_operator(term.span),
            Some(_) => self.diagnosis().priority_clash(),
            None => self.diagnosis().operator_expected(),
        }
    }
}
