//! A term as it was read: a flat arena, so that no walk of it (nor dropping it) needs recursion.

use dashu_int::IBig;

use super::{NumberLiteral, Span};
use crate::text::number::Rational;

/// Names one node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    /// The node's position in the tree, below [`Tree::len`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One node of a [`Tree`]. Lists are made of `'.'/2` and `[]`. A dict is `'$dict'(Tag, Value, Key, ...)` with its
/// keys in the standard order, `Dict.key` is `'$dot'(Dict, key)`, `name()` is `'$()'(name)`, and
/// `{|Syntax||text|}` is `'$quasi_quotation'(Syntax, "text")`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node<'a> {
    /// An index into [`Tree::variables`].
    Var(u32),
    Atom(&'a str),
    Int(i64),
    /// An integer that does not fit in an `i64`.
    Big(&'a IBig),
    Rational(&'a Rational),
    Float(f64),
    Str(&'a str),
    Compound(&'a str, &'a [NodeId]),
}

/// A variable of a term. Each `_` is one of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: String,
    pub occurrences: u32,
    /// Where it first occurs.
    pub span: Span,
}

/// A range of a tree's text or of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slice {
    start: u32,
    end: u32,
}

impl Slice {
    pub(super) fn new(start: usize, end: usize) -> Slice {
        Slice { start: start as u32, end: end as u32 }
    }

    pub(super) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The names that punctuation stands for. They open the text of every tree.
pub(super) mod fixed {
    use super::Slice;

    pub const TEXT: &str = ".[]{},|$dict$dot$()$quasi_quotation";
    pub const DOT: Slice = Slice { start: 0, end: 1 };
    pub const NIL: Slice = Slice { start: 1, end: 3 };
    pub const CURLY: Slice = Slice { start: 3, end: 5 };
    pub const COMMA: Slice = Slice { start: 5, end: 6 };
    pub const BAR: Slice = Slice { start: 6, end: 7 };
    pub const QUOTATION: Slice = Slice { start: 19, end: 35 };
    pub const DICT: Slice = Slice { start: 7, end: 12 };
    pub const FUNCTION: Slice = Slice { start: 12, end: 16 };
    pub const NO_ARGUMENTS: Slice = Slice { start: 16, end: 19 };
}

#[derive(Clone, Debug)]
pub(super) enum Stored {
    Var(u32),
    Atom(Slice),
    Int(i64),
    Big(Box<IBig>),
    Rational(Box<Rational>),
    Float(f64),
    Str(Slice),
    Compound(Slice, Slice),
}

impl From<NumberLiteral> for Stored {
    fn from(number: NumberLiteral) -> Stored {
        match number {
            NumberLiteral::Int(value) => Stored::Int(value),
            NumberLiteral::Big(value) => Stored::Big(Box::new(value)),
            NumberLiteral::Rational(value) => Stored::Rational(value),
            NumberLiteral::Float(value) => Stored::Float(value),
        }
    }
}

/// A term with a span for each subterm. Children come before their parents, and the root is last.
#[derive(Clone, Debug)]
pub struct Tree {
    nodes: Vec<(Stored, Span)>,
    arguments: Vec<NodeId>,
    pub(super) text: String,
    pub(super) variables: Vec<Variable>,
    pub(super) extent: Span,
    pub(super) has_dots: bool,
    pub(super) has_quotations: bool,
    pub(super) parentheses: Vec<(NodeId, Span)>,
}

#[expect(clippy::len_without_is_empty, reason = "a tree always has a root")]
impl Tree {
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Every node, children before parents.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        match &self.nodes[id.index()].0 {
            Stored::Var(index) => Node::Var(*index),
            Stored::Atom(name) => Node::Atom(&self.text[name.range()]),
            Stored::Int(value) => Node::Int(*value),
            Stored::Big(value) => Node::Big(value),
            Stored::Rational(value) => Node::Rational(value),
            Stored::Float(value) => Node::Float(*value),
            Stored::Str(text) => Node::Str(&self.text[text.range()]),
            Stored::Compound(name, arguments) => {
                Node::Compound(&self.text[name.range()], &self.arguments[arguments.range()])
            }
        }
    }

    /// Where the subterm stands, without any parentheses around it.
    pub fn span(&self, id: NodeId) -> Span {
        self.nodes[id.index()].1
    }

    /// Where the whole clause stands, from its first token to its end dot.
    pub fn extent(&self) -> Span {
        self.extent
    }

    /// Whether it has functional notation on dicts.
    pub fn has_dots(&self) -> bool {
        self.has_dots
    }

    pub fn has_quotations(&self) -> bool {
        self.has_quotations
    }

    /// Each pair of parentheses and the subterm in it, in the order of the nodes and then from the inside out.
    pub fn parentheses(&self) -> &[(NodeId, Span)] {
        &self.parentheses
    }

    /// The variables, in the order in which they first occur.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub(super) fn for_tokens(text: &str, tokens: usize) -> Tree {
        Tree {
            nodes: Vec::with_capacity(tokens),
            arguments: Vec::with_capacity(tokens),
            text: text.to_owned(),
            variables: Vec::new(),
            extent: Span::default(),
            has_dots: false,
            has_quotations: false,
            parentheses: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, node: Stored, span: Span) -> NodeId {
        self.nodes.push((node, span));
        self.root()
    }

    /// Makes a node a copy of another.
    pub(super) fn replace(&mut self, id: NodeId, with: NodeId) {
        self.nodes[id.index()].0 = self.nodes[with.index()].0.clone();
    }

    pub(super) fn push_compound(&mut self, name: Slice, arguments: &[NodeId], span: Span) -> NodeId {
        let start = self.arguments.len();
        self.arguments.extend_from_slice(arguments);
        self.push(Stored::Compound(name, Slice::new(start, self.arguments.len())), span)
    }
}
