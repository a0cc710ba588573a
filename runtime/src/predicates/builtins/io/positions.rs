//! The option `subterm_positions` of `read_term/2`.

use crate::engine::machine::{Atom, Context, Term};
use crate::text::syntax::{Layout, Node, NodeId, Span, Tree};

pub struct Positions<'a, 'm> {
    m: &'a mut Context<'m>,
    tree: &'a Tree,
    layout: &'a Layout,
    text: &'a str,
    /// The stream's count of characters at the start of the text.
    base: usize,
    /// Where each byte of the text is that starts no character.
    continuations: Vec<usize>,
    /// For each node so far, its position and its span with any parentheses.
    found: Vec<(Term<'m>, Span)>,
    /// For each node, its term.
    terms: &'a [Term<'m>],
}

impl<'a, 'm> Positions<'a, 'm> {
    pub fn of(
        m: &'a mut Context<'m>,
        (tree, terms): (&'a Tree, &'a [Term<'m>]),
        layout: &'a Layout,
        text: &'a str,
        base: usize,
    ) -> Term<'m> {
        let continuations = (0..text.len()).filter(|&at| !text.is_char_boundary(at)).collect();
        let mut positions =
            Positions { m, tree, layout, text, base, continuations, found: Vec::new(), terms };
        let mut is_inner = vec![false; tree.len()];
        tree.ids().filter_map(|id| positions.next_cell(id)).for_each(|id| is_inner[id.index()] = true);
        let mut parentheses = tree.parentheses().iter().peekable();
        for id in tree.ids() {
            let mut found =
                (if is_inner[id.index()] { Term::NIL } else { positions.node(id) }, tree.span(id));
            while let Some(&(_, span)) = parentheses.next_if(|(inner, _)| *inner == id) {
                found = (positions.spanned("parentheses_term_position", &[span], &[found.0]), span);
            }
            positions.found.push(found);
        }
        positions.found[tree.root().index()].0
    }

    /// The next cell of the list that `id` is a cell of, if the same brackets or quotes hold both.
    fn next_cell(&self, id: NodeId) -> Option<NodeId> {
        let Node::Compound(".", &[_, tail]) = self.tree.node(id) else { return None };
        let (span, rest) = (self.tree.span(id), self.tree.span(tail));
        (rest.end == span.end && self.text[..span.end].ends_with([']', '"', '`'])).then_some(tail)
    }

    fn ends(&mut self, span: Span) -> [Term<'m>; 2] {
        [span.start, span.end].map(|at| {
            let characters = at - self.continuations.partition_point(|&byte| byte < at);
            self.m.int((self.base + characters) as i64)
        })
    }

    fn range(&mut self, span: Span) -> Term<'m> {
        let ends = self.ends(span);
        self.m.compound(Atom::MINUS, &ends)
    }

    /// `name(From, To, ..., More...)`.
    fn spanned(&mut self, name: &str, spans: &[Span], more: &[Term<'m>]) -> Term<'m> {
        let mut arguments: Vec<_> = spans.iter().flat_map(|&span| self.ends(span)).collect();
        arguments.extend(more);
        self.m.structure(name, &arguments)
    }

    fn position(&self, id: NodeId) -> Term<'m> {
        self.found[id.index()].0
    }

    fn node(&mut self, id: NodeId) -> Term<'m> {
        let span = self.tree.span(id);
        let (written, first) = (&self.text[span.start..span.end], self.layout.token_from(span.start));
        let (name, arguments) = match self.tree.node(id) {
            _ if first == span && written.starts_with(['"', '`']) => {
                return self.spanned("string_position", &[span], &[]);
            }
            Node::Compound(name, arguments) => (name, arguments),
            _ => return self.range(span),
        };
        let left = self.found[arguments[0].index()].1;
        match (name, arguments) {
            (".", [_, _]) if written.starts_with('[') && left.start > span.start => self.list(id),
            ("{}", &[inner]) if written.ends_with('}') => {
                self.spanned("brace_term_position", &[span], &[self.position(inner)])
            }
            ("$dict", [_, entries @ ..]) if written.ends_with('}') => self.dict(span, left, entries),
            ("$()", [_]) if left.start == span.start => {
                self.spanned("term_position", &[span, left], &[Term::NIL])
            }
            ("$quasi_quotation", &[syntax, text]) if written.starts_with('{') => {
                let text = self.tree.span(text);
                let text = self.range(Span::new(text.start + 2, text.end - 2));
                let more = [self.terms[syntax.index()], self.position(syntax), text];
                self.spanned("quasi_quotation_position", &[span], &more)
            }
            _ => {
                let functor = if left.start == span.start { self.layout.token_from(left.end) } else { first };
                let list = self.m.list(arguments.iter().map(|argument| self.found[argument.index()].0));
                self.spanned("term_position", &[span, functor], &[list])
            }
        }
    }

    fn list(&mut self, id: NodeId) -> Term<'m> {
        let (mut elements, mut tail, mut next) = (Vec::new(), self.m.atom("none"), Some(id));
        while let Some(cell) = next
            && let Node::Compound(_, &[head, rest]) = self.tree.node(cell)
        {
            elements.push(self.position(head));
            next = self.next_cell(cell);
            if next.is_none() {
                tail = self.position(rest);
            }
        }
        let elements = self.m.list(elements);
        self.spanned("list_position", &[self.tree.span(id)], &[elements, tail])
    }

    fn dict(&mut self, span: Span, tag: Span, entries: &[NodeId]) -> Term<'m> {
        let mut entries: Vec<_> = entries.chunks_exact(2).collect();
        // Nodes are numbered in the order of the text.
        entries.sort_unstable_by_key(|entry| entry[0]);
        let position = |entry: &[NodeId]| {
            let (value, key) = (entry[0], entry[1]);
            let whole = self.tree.span(key).to(self.found[value.index()].1);
            let colon = self.layout.token_from(self.tree.span(key).end);
            let more = [self.terms[key.index()], self.position(key), self.position(value)];
            self.spanned("key_value_position", &[whole, colon], &more)
        };
        let positions: Vec<_> = entries.into_iter().map(position).collect();
        let list = self.m.list(positions);
        self.spanned("dict_position", &[span, tag], &[list])
    }
}
