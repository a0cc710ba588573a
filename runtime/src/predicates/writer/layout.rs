//! Walks a term on a stack of its own, choosing operators and parentheses.

use super::tokens::{After, Escapes, Tokens, is_negative, letter_name, push_integer};
use super::{Attributes, PORTRAYED, WriteOptions};
use crate::engine::machine::{Atom, Compound, Context, Error, Identity, Outcome, Term, View};
use crate::text::syntax::characters::{is_variable_name, starts_name};
use crate::text::syntax::{Fixity, Operator};

/// Where a subterm stands.
#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    /// It is an operand, so an atom that is an operator needs parentheses.
    operand: bool,
    /// The priority of the operator that follows it, which its own last operand must not swallow.
    followed_by: u16,
}

impl Place {
    const ARGUMENT: Place = Place::free(999);

    const fn free(priority: u16) -> Place {
        Place { priority, operand: false, followed_by: u16::MAX }
    }

    fn left_of(operator: Operator) -> Place {
        Place { priority: operator.left(), operand: true, followed_by: operator.priority }
    }

    fn right_of(operator: Operator) -> Place {
        Place { operand: true, ..Place::free(operator.right()) }
    }
}

/// What is still to be written. Each `depth` is that of the next subterm, from 1 at the root.
enum Task<'m> {
    Term { term: Term<'m>, place: Place, depth: usize },
    Arguments { compound: Compound<'m>, next: usize, depth: usize },
    Tail { tail: Term<'m>, depth: usize },
    Entries { dict: Compound<'m>, next: usize, depth: usize },
    Colon,
    Infix(Atom),
    Postfix(Atom),
    Close(&'static str),
    CloseAttributes,
}

struct Writer<'a, 'm> {
    m: &'a mut Context<'m>,
    options: &'a WriteOptions,
    tokens: Tokens<'a>,
    tasks: Vec<Task<'m>>,
    /// The ancestors at depths 1, 2, 4... of the subterm being written. On a cycle one of them comes
    /// round again (Brent's method), so an acyclic term needs no table.
    landmarks: [Identity; 48],
    cyclic: bool,
    /// The limit that writing a number has met.
    error: Option<Error<'m>>,
    in_attributes: bool,
}

/// Gives `false`, with part of the term written, if it is cyclic and no depth limit ends it.
pub(super) fn write<'m>(
    m: &mut Context<'m>,
    out: &mut String,
    term: Term<'m>,
    options: &WriteOptions,
) -> Outcome<'m> {
    let iso = m.flags.iso;
    let escapes = match (iso, options.unicode_escapes) {
        (true, _) => Escapes::Octal,
        (false, false) => Escapes::Hexadecimal,
        (false, true) => Escapes::Unicode,
    };
    let tokens = Tokens {
        out,
        after: After::Nothing,
        quoted: options.quoted,
        quotes_non_ascii: options.quotes_non_ascii,
        iso,
        escapes,
        encoding: options.encoding,
    };
    let landmarks = [term.identity(); 48];
    let mut writer = Writer {
        m,
        options,
        tokens,
        tasks: Vec::new(),
        landmarks,
        cyclic: false,
        error: None,
        in_attributes: false,
    };
    writer.term(term, Place::free(options.priority), 1);
    let mut next_check = 1 << 16;
    while !writer.cyclic
        && writer.error.is_none()
        && let Some(task) = writer.tasks.pop()
    {
        writer.run(task);
        // A small graph can stand for a tree too large to write.
        let bytes = writer.tokens.out.len() + writer.tasks.len() * size_of::<Task>();
        if bytes > next_check {
            next_check = bytes + bytes / 4;
            writer.m.reserve(next_check / size_of::<u64>())?;
            writer.m.check_limits()?;
        }
    }
    writer.error.map_or(Ok(!writer.cyclic), Err)
}

impl<'m> Writer<'_, 'm> {
    fn operators(&self) -> &crate::text::syntax::Operators {
        self.options.operators.as_ref().unwrap_or(&self.m.operators)
    }

    fn run(&mut self, task: Task<'m>) {
        match task {
            Task::Term { term, place, depth } => self.term(term, place, depth),
            Task::Arguments { compound, next, depth } => self.arguments(compound, next, depth),
            Task::Tail { tail, depth } => self.tail(tail, depth),
            Task::Entries { dict, next, depth } => self.entries(dict, next, depth),
            Task::Colon => {
                self.tokens.token(":");
                self.tokens.after = After::PrefixOperator;
            }
            Task::Infix(Atom::FUNCTION) if self.operators().lookup("$dot").infix.is_none() => {
                _ = self.tokens.token(".")
            }
            Task::Infix(Atom::COMMA) => self.comma(),
            Task::Infix(Atom::BAR) => self.tokens.punctuation(if self.options.spaced { "| " } else { "|" }),
            Task::Infix(name) => {
                if self.tokens.atom(self.m.text(name)) {
                    self.tokens.punctuation(" ");
                }
            }
            Task::Postfix(name) => drop(self.tokens.atom(self.m.text(name))),
            Task::Close(text) => self.tokens.punctuation(text),
            Task::CloseAttributes => {
                self.in_attributes = false;
                self.tokens.punctuation("}");
            }
        }
    }

    fn comma(&mut self) {
        self.tokens.punctuation(if self.options.spaced { ", " } else { "," });
    }

    fn open(&mut self, opener: &str, closer: &'static str) {
        self.tokens.token(opener);
        self.tasks.push(Task::Close(closer));
    }

    fn later(&mut self, term: Term<'m>, place: Place, depth: usize) {
        self.tasks.push(Task::Term { term, place, depth });
    }

    #[inline]
    fn enter(&mut self, term: Term<'m>, depth: usize) {
        let landmark = &mut self.landmarks[depth.ilog2() as usize];
        if depth.is_power_of_two() {
            *landmark = term.identity();
        } else if *landmark == term.identity() && self.options.max_depth == usize::MAX {
            self.cyclic = true;
        }
    }

    /// Writes the start of a term, and leaves tasks for its subterms.
    fn term(&mut self, term: Term<'m>, place: Place, depth: usize) {
        if depth > self.options.max_depth {
            self.tokens.token("...");
            return;
        }
        match term.view() {
            View::Var => self.variable(term, depth),
            View::Str(text) => self.tokens.string(text),
            View::Atom(name) => {
                let name = self.m.text(name);
                if (place.operand || place.priority < 999) && self.operators().lookup(name).is_operator() {
                    self.open("(", ")");
                }
                self.tokens.atom(name);
            }
            View::Compound(compound) => {
                self.enter(term, depth);
                self.compound(compound, place, depth + 1);
            }
            number => self.error = self.tokens.number(self.m, number).err(),
        }
    }

    fn variable(&mut self, variable: Term<'m>, depth: usize) {
        match self.options.variable_names.get(&variable.identity()) {
            Some(name) => drop(self.tokens.token(name)),
            None => {
                self.tokens.token("_");
                push_integer(self.tokens.out, self.m.var_number(variable) as i64);
            }
        }
        if variable.is_attributed() && self.options.attributes != Attributes::Ignore {
            self.tokens.punctuation("{");
            // Attributes often mention their own variable, so those of inner variables are left out.
            if self.options.attributes == Attributes::Dots || self.in_attributes {
                return self.tokens.punctuation("...}");
            }
            self.in_attributes = true;
            self.tasks.push(Task::CloseAttributes);
            self.enter(variable, depth);
            let attributes = self.m.attributes(variable);
            self.later(attributes, Place::ARGUMENT, depth + 1);
        }
    }

    /// The text that stands for the whole of `compound`, under `numbervars` or `portray`.
    fn stand_in(&self, compound: Compound<'m>) -> Option<String> {
        if compound.arity() != 1 {
            return None;
        }
        let numbered = compound.name() == Atom::VAR_NAME && self.options.numbervars;
        match compound.arg(0).view() {
            View::Int(number @ 0..) if numbered => Some(letter_name(number)),
            View::Int(number) if numbered && !self.tokens.iso => Some(format!("S_{}", number.unsigned_abs())),
            View::Atom(name) if numbered && !self.tokens.iso => {
                Some(self.m.text(name)).filter(|name| is_variable_name(name)).map(str::to_owned)
            }
            View::Str(text) if self.options.portrayed && self.m.text(compound.name()) == PORTRAYED => {
                Some(text.to_owned())
            }
            _ => None,
        }
    }

    /// The operator that `compound` is written with.
    fn operator(&self, compound: Compound<'m>) -> Option<Operator> {
        if self.options.ignore_ops
            || compound.arity() > 2
            || matches!(compound.name(), Atom::NIL | Atom::CURLY)
        {
            return None;
        }
        let roles = self.operators().lookup(self.m.text(compound.name()));
        match compound.arity() {
            2 => roles.infix.filter(|_| compound.name() != Atom::DOT),
            // A postfix operator that is also infix could take what follows for its operand.
            _ => roles.prefix.or(roles.postfix.filter(|_| roles.infix.is_none())),
        }
    }

    /// The postfix operator `[]` or `{}`, if `compound` is such as `a[1]` or `a {b}`.
    fn block_operator(&self, compound: Compound<'m>) -> Option<Operator> {
        let block = compound.arg(0);
        let brackets = if compound.name() == Atom::NIL { (Atom::DOT, 2) } else { (Atom::CURLY, 1) };
        let fits = block.functor() == Some(brackets) || block.as_atom() == Some(compound.name());
        let is_wanted = fits && compound.arity() == 2 && !self.options.ignore_ops;
        self.operators().lookup(self.m.text(compound.name())).postfix.filter(|_| is_wanted)
    }

    fn compound(&mut self, compound: Compound<'m>, place: Place, depth: usize) {
        let name = compound.name();
        if name == Atom::DOT && compound.arity() == 2 && !self.options.dot_lists {
            self.tokens.token("[");
            self.tasks.push(Task::Tail { tail: compound.arg(1), depth });
            self.later(compound.arg(0), Place::ARGUMENT, depth);
        } else if name == Atom::CURLY && compound.arity() == 1 && self.options.brace_terms {
            self.open("{", "}");
            self.later(compound.arg(0), Place::free(1200), depth);
        } else if matches!(name, Atom::DICT | Atom::FUNCTION | Atom::NO_ARGUMENTS)
            && self.notation(compound, depth)
        {
        } else if matches!(name, Atom::NIL | Atom::CURLY)
            && let Some(operator) = self.block_operator(compound)
        {
            if operator.priority > place.priority {
                self.open("(", ")");
            }
            self.later(compound.arg(0), Place::ARGUMENT, depth);
            self.tasks.push(Task::Close(if name == Atom::CURLY { " " } else { "" }));
            self.later(compound.arg(1), Place::left_of(operator), depth);
        } else if let Some(text) = self.stand_in(compound) {
            self.tokens.token(&text);
        } else if let Some(operator) = self.operator(compound) {
            self.operation(compound, operator, place, depth);
        } else {
            self.tokens.atom(self.m.text(name));
            self.tokens.punctuation("(");
            self.arguments(compound, 0, depth);
        }
    }

    /// Starts on `Tag{...}`, `Dict.key` or `name()`, if the compound would read back from that form.
    #[cold]
    fn notation(&mut self, compound: Compound<'m>, depth: usize) -> bool {
        let first = compound.arg(0);
        match (compound.name(), compound.arity(), first.as_atom()) {
            _ if self.tokens.iso => return false,
            // Without quotes, the operator would apply to the braces.
            (Atom::DICT, arity, Some(tag))
                if arity % 2 == 1 && self.options.quoted && self.is_symbolic_prefix(tag) =>
            {
                self.tokens.in_quotes('\'', self.m.text(tag));
                self.entries(compound, 1, depth);
            }
            (Atom::NO_ARGUMENTS, 1, Some(name)) => {
                self.tokens.atom(self.m.text(name));
                self.tokens.punctuation("()");
            }
            (Atom::DICT, arity, _) if arity % 2 == 1 => {
                self.tasks.push(Task::Entries { dict: compound, next: 1, depth });
                self.later(
                    first,
                    Place::ARGUMENT,
                    depth - 1 + usize::from(!first.is_atomic() && !first.is_var()),
                );
            }
            (Atom::FUNCTION, 2, _)
                if !self.options.ignore_ops
                    && first.as_number().is_none()
                    && self.is_key(compound.arg(1)) =>
            {
                self.later(compound.arg(1), Place::ARGUMENT, depth);
                self.tasks.push(Task::Infix(Atom::FUNCTION));
                self.later(first, Place { operand: true, ..Place::free(100) }, depth);
            }
            _ => return false,
        }
        true
    }

    fn is_symbolic_prefix(&self, name: Atom) -> bool {
        let name = self.m.text(name);
        !name.starts_with(starts_name) && self.operators().lookup(name).prefix.is_some()
    }

    /// Whether a term can follow the dot of functional notation as it is.
    fn is_key(&self, term: Term<'m>) -> bool {
        let name = term.as_empty_compound().or(term.functor().map(|(name, _)| name));
        let is_operation = term.as_compound().is_some_and(|compound| self.operator(compound).is_some());
        term.is_var()
            || !is_operation
                && name
                    .is_some_and(|name| name == Atom::VAR_NAME || self.m.text(name).starts_with(starts_name))
    }

    /// Goes on with a dict, at the value that is argument `next`.
    fn entries(&mut self, dict: Compound<'m>, next: usize, depth: usize) {
        if next == 1 {
            self.tokens.punctuation("{");
        }
        if next == dict.arity() {
            return self.tokens.punctuation("}");
        } else if next > 1 {
            self.comma();
        }
        self.tasks.push(Task::Entries { dict, next: next + 2, depth });
        self.later(dict.arg(next), Place::ARGUMENT, depth);
        self.tasks.push(Task::Colon);
        self.later(dict.arg(next + 1), Place::ARGUMENT, depth - usize::from(dict.arg(next + 1).is_atomic()));
    }

    fn arguments(&mut self, compound: Compound<'m>, mut next: usize, depth: usize) {
        while next < compound.arity() {
            if next > 0 {
                self.comma();
            }
            let argument = compound.arg(next).resolved();
            next += 1;
            if !argument.is_atomic() {
                self.tasks.push(Task::Arguments { compound, next, depth });
                return self.later(argument, Place::ARGUMENT, depth);
            }
            self.term(argument, Place::ARGUMENT, depth);
        }
        self.tokens.punctuation(")");
    }

    fn tail(&mut self, tail: Term<'m>, depth: usize) {
        match tail.as_pair() {
            None if tail.is_nil() => self.tokens.punctuation("]"),
            Some(_) if depth >= self.options.max_depth => self.tokens.punctuation("|...]"),
            Some((head, rest)) => {
                self.enter(tail, depth);
                self.comma();
                self.tasks.push(Task::Tail { tail: rest, depth: depth + 1 });
                self.term(head, Place::ARGUMENT, depth + 1);
            }
            None => {
                self.tokens.punctuation("|");
                self.tasks.push(Task::Close("]"));
                self.later(tail, Place::ARGUMENT, depth);
            }
        }
    }

    fn operation(&mut self, compound: Compound<'m>, operator: Operator, place: Place, depth: usize) {
        let (name, first, fixity) = (compound.name(), compound.arg(0), operator.specifier.fixity());
        if operator.priority > place.priority
            || (fixity != Fixity::Postfix && operator.right() >= place.followed_by)
        {
            self.open("(", ")");
        }
        match fixity {
            Fixity::Infix => {
                self.later(compound.arg(1), Place::right_of(operator), depth);
                self.tasks.push(Task::Infix(name));
                self.later(first, Place::left_of(operator), depth);
            }
            Fixity::Postfix => {
                self.tasks.push(Task::Postfix(name));
                self.later(first, Place::left_of(operator), depth);
            }
            Fixity::Prefix => {
                self.tokens.atom(self.m.text(name));
                self.tokens.after =
                    if name == Atom::MINUS { After::PrefixMinus } else { After::PrefixOperator };
                if name == Atom::MINUS && self.tokens.iso && self.may_start_with_digit(first) {
                    // ISO reads `- 1` as a number.
                    self.open("(", ")");
                    return self.later(first, Place::free(1200), depth);
                }
                self.later(first, Place::right_of(operator), depth);
            }
        }
    }

    fn may_start_with_digit(&self, term: Term<'m>) -> bool {
        match term.view() {
            View::Compound(compound) => {
                self.stand_in(compound).is_none()
                    && self
                        .operator(compound)
                        .is_some_and(|operator| operator.specifier.fixity() != Fixity::Prefix)
            }
            number @ (View::Int(_) | View::Big(_) | View::Rational(_) | View::Float(_)) => {
                !is_negative(number)
            }
            _ => false,
        }
    }
}
