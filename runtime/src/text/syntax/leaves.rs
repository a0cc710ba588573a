//! The parts of the parser that number variables, and make lists of quoted text and of elements.

use super::parser::{Operand, Parser};
use super::tree::{Slice, Stored, fixed};
use super::{NodeId, Quotes, Span, Variable};

/// Up to this many variables are found by a scan, and the rest through a table.
const FEW_VARIABLES: usize = 12;

impl Parser<'_> {
    pub(super) fn variable(&mut self, name: Slice, span: Span) -> usize {
        let name = &self.text[name.range()];
        let variables = &mut self.tree.variables;
        if name != "_" {
            let early = variables.iter().take(FEW_VARIABLES).position(|variable| variable.name == name);
            if let Some(index) = early.or_else(|| self.later_variables.get(name).copied()) {
                variables[index].occurrences += 1;
                return index;
            }
            if variables.len() >= FEW_VARIABLES {
                self.later_variables.insert(name, variables.len());
            }
        }
        variables.push(Variable { name: name.to_owned(), occurrences: 1, span });
        variables.len() - 1
    }

    pub(super) fn quoted(&mut self, text: Slice, meaning: Quotes, span: Span) -> Operand {
        match meaning {
            Quotes::String => return self.leaf(Stored::Str(text), span.start),
            Quotes::Atom => return self.leaf(Stored::Atom(text), span.start),
            Quotes::Codes | Quotes::Chars | Quotes::Symbol => {}
        }
        let first = self.stacks.parts.len();
        for (offset, c) in self.text[text.range()].char_indices() {
            let start = text.range().start + offset;
            let element = match meaning {
                Quotes::Chars => Stored::Atom(Slice::new(start, start + c.len_utf8())),
                _ => Stored::Int(i64::from(u32::from(c))),
            };
            self.stacks.parts.push(self.tree.push(element, span));
        }
        let nil = self.tree.push(Stored::Atom(fixed::NIL), span);
        Operand { id: self.list(first, nil, span), priority: 0, span }
    }

    /// Makes a list of the parts from `first` on.
    pub(super) fn list(&mut self, first: usize, mut tail: NodeId, span: Span) -> NodeId {
        for (index, head) in self.stacks.parts.drain(first..).enumerate().rev() {
            let span = if index == 0 { span } else { self.tree.span(head).to(span) };
            tail = self.tree.push_compound(fixed::DOT, &[head, tail], span);
        }
        tail
    }
}
