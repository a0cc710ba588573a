//! Has the interpreter leave no choice point where compiled code leaves none, so that a loop that
//! meets a big integer still runs in constant space. The interpreter only indexes the first argument.
//!
//! Before: `p(N) :- N > 0, q(N).  p(N) :- N =< 0.`
//! After:  the interpreter's copy of the first clause cuts after `N > 0`.

use super::looking::Looker;
use crate::ir::{Key, Mode, Op};
use crate::passes::select::{Selected, Tree};

impl Selected {
    /// The goal before which a clause can cut its later clauses, if only the compiler sees that they fail.
    pub fn added_cut(&self, number: usize, position: usize) -> Option<usize> {
        if self.is_plainly_settled(number, position) {
            return None;
        }
        let (clause, selection) = (&self.procedures()[number].clauses[position], &self.selections[number]);
        // A binding could wake goals, whose choices must stay.
        let mut looker = Looker::after_head(&self.program, &self.analysis, number, position)?;
        let clean =
            clause.body[..selection.necks[position]].iter().take_while(|goal| looker.passes(goal)).count();
        (0..=clean).find(|&passed| selection.is_settled(position, passed))
    }

    /// Whether a clause cuts, is the last, or has a first argument that no later clause matches.
    fn is_plainly_settled(&self, number: usize, position: usize) -> bool {
        let clauses = &self.procedures()[number].clauses;
        let key = |position: usize| {
            let is_input = self.procedures()[number].modes.first() == Some(&Mode::In);
            clauses[position].head.first().filter(|_| is_input).and_then(Key::of)
        };
        let differs = |later: usize| key(position).zip(key(later)).is_some_and(|(own, its)| own != its);
        clauses[position].body.iter().any(|goal| matches!(goal.op, Op::Cut | Op::Fail))
            || (position + 1..clauses.len()).all(differs)
    }

    /// Whether the interpreter can run a procedure from its start, and leave no more choice points.
    pub(super) fn is_as_determinate_interpreted(&self, number: usize) -> bool {
        let (selection, count) = (&self.selections[number], self.procedures()[number].clauses.len());
        (0..count).all(|position| {
            let has_choice_anyway = matches!(selection.tree, Tree::Chain(_))
                && !selection.is_settled(position, selection.necks[position]);
            has_choice_anyway
                || self.is_plainly_settled(number, position)
                || self.added_cut(number, position).is_some()
        })
    }
}
