//! Finding the goals that are under way in their source.
//!
//! A clause may have been expanded since it was read, so a goal is found by its name, and by how many before it have that.

use std::sync::Arc;

use crate::engine::debugger::{Call, Site};
use crate::engine::machine::Context;
use crate::predicates::loader::{Source, Written, written_rule};
use crate::text::syntax::{Node, NodeId, Span, Tree};

#[derive(Clone)]
pub(super) struct Spot {
    pub source: Arc<Source>,
    pub span: Span,
    /// The term that is written there.
    term: Option<(Arc<Tree>, NodeId)>,
}

impl Spot {
    pub fn line(&self) -> usize {
        self.source.line(self.span)
    }

    /// The `count`th term of this name under this one, or else the first. With `only_goals`, arguments are left out.
    fn narrowed(&self, name: &str, count: usize, only_goals: bool) -> Option<Spot> {
        let (tree, root) = self.term.as_ref()?;
        let (mut waiting, mut found) = (parts(tree, *root, only_goals), Vec::new());
        waiting.reverse();
        while let Some(id) = waiting.pop() {
            if matches!(tree.node(id), Node::Atom(own) | Node::Compound(own, _) if own == name) {
                found.push(id);
            }
            waiting.extend(parts(tree, id, only_goals).into_iter().rev());
        }
        let id = *found.get(count).or(found.first())?;
        Some(Spot { source: self.source.clone(), span: tree.span(id), term: Some((tree.clone(), id)) })
    }
}

/// The terms under one that may be goals.
fn parts(tree: &Tree, id: NodeId, only_goals: bool) -> Vec<NodeId> {
    match tree.node(id) {
        Node::Compound("=>", &[head, body]) => match tree.node(head) {
            Node::Compound(",", &[_, guard]) => vec![guard, body],
            _ => vec![body],
        },
        Node::Compound(":-" | "-->" | ":", &[_, body]) => vec![body],
        Node::Compound("," | ";" | "|" | "->" | "*->" | "\\+" | "{}", parts) => parts.into(),
        Node::Compound(_, parts) if !only_goals => parts.into(),
        _ => Vec::new(),
    }
}

fn name<'m>(m: &Context<'m>, call: Call<'m>) -> &'m str {
    call.goal().functor().map_or("", |(name, _)| m.text(name))
}

/// For each call, innermost first: how far its clause has come, or with no clause, where it was called.
pub(super) fn spots<'m>(m: &mut Context<'m>, calls: &[(Call<'m>, Option<Site<'m>>)]) -> Vec<Option<Spot>> {
    let (mut spots, mut called_at) = (vec![None; calls.len()], None::<Spot>);
    for (position, &(call, site)) in calls.iter().enumerate().rev() {
        let inner = position.checked_sub(1).map(|inner| calls[inner].0);
        let whole = match site {
            Some(site) => {
                written_rule(m, m.callee(call).0, site.born).map(|Written { source, span, tree }| Spot {
                    source,
                    span,
                    term: tree.map(|tree| (tree.clone(), tree.root())),
                })
            }
            None => called_at,
        };
        let goal = site.zip(inner.and_then(Call::goal_number)).and_then(|(site, it)| m.goal_in(site, it));
        called_at = whole.map(|whole| {
            let written = goal.and_then(|(name, count)| whole.narrowed(m.text(name), count, true));
            let argument = || inner.and_then(|inner| whole.narrowed(name(m, inner), 0, false));
            written.or_else(argument).unwrap_or(whole)
        });
        spots[position] = called_at.clone();
    }
    spots
}
