//! A term as it was read: a flat arena, so that no walk of it (nor dropping it) needs recursion.

use dashu_int::IBig;

use super::{NumberLiteral, Span};

/// Names one node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    /// The node's position in the tree, below [`Tree::len`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One node of a [`Tree`]. Lists are made of `'.'/2` and `[]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node<'a> {
    /// An index into [`Tree::variables`].
    Var(u32),
    Atom(&'a str),
    Int(i64),
    /// An integer that does not fit in an `i64`.
    Big(&'a IBig),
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
#[derive(Clone, Copy, Debug, PartialEq)]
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

    pub const TEXT: &str = ".[]{},|";
    pub const DOT: Slice = Slice { start: 0, end: 1 };
    pub const NIL: Slice = Slice { start: 1, end: 3 };
    pub const CURLY: Slice = Slice { start: 3, end: 5 };
    pub const COMMA: Slice = Slice { start: 5, end: 6 };
    pub const BAR: Slice = Slice { start: 6, end: 7 };
}

#[derive(Clone, Debug)]
pub(super) enum Stored {
    Var(u32),
    Atom(Slice),
    Int(i64),
    Big(Box<IBig>),
    Float(f64),
    Str(Slice),
    Compound(Slice, Slice),
}

impl From<NumberLiteral> for Stored {
    fn from(number: NumberLiteral) -> Stored {
        match number {
            NumberLiteral::Int(value) => Stored::Int(value),
            NumberLiteral::Big(value) => Stored::Big(Box::new(value)),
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
        }
    }

    pub(super) fn push(&mut self, node: Stored, span: Span) -> NodeId {
        self.nodes.push((node, span));
        self.root()
    }

    pub(super) fn push_compound(&mut self, name: Slice, arguments: &[NodeId], span: Span) -> NodeId {
        let start = self.arguments.len();
        self.arguments.extend_from_slice(arguments);
        self.push(Stored::Compound(name, Slice::new(start, self.arguments.len())), span)
    }
}
