//! The clauses of `module_transparent` predicates. A call of one notes the caller's module, and they read it.
//!
//! Before: `p(G) :- q, findall(x, G, _).`
//! After:  `p(G) :- '$context'(C), q, '$in_context'(findall(x, G, _), C).`

use super::Loading;
use super::promises::{MOST_DEPTH, conjuncts};
use crate::engine::database::{Found, Parts};
use crate::engine::machine::control::connective;
use crate::engine::machine::{Atom, Cell, MAX_ARGUMENTS, Term};

impl<'m> Loading<'_, 'm> {
    pub(super) fn with_context(&mut self, parts: Parts<'m>) -> Parts<'m> {
        let Some(body) = parts.body else { return parts };
        let id = self.machine.database.entry(parts.module, parts.functor);
        if !self.machine.database[id].properties.is_transparent() {
            return parts;
        }
        let (context, mut is_used) = (self.var(), false);
        // A body that was written in another module is still that module's.
        let (module, plain) = body.unqualified(parts.module);
        let mut placed = self.in_context(plain, module, (context, &mut is_used), 0);
        if module != parts.module {
            placed = self.compound(Atom::COLON, &[module.into(), placed]);
        }
        let read = self.structure("$context", &[context]);
        if is_used {
            Parts { body: Some(self.compound(Atom::COMMA, &[read, placed])), ..parts }
        } else {
            parts
        }
    }

    fn in_context(
        &mut self,
        goal: Term<'m>,
        module: Atom,
        context: (Term<'m>, &mut bool),
        depth: usize,
    ) -> Term<'m> {
        let ((context, is_used), Some((name, arity))) = (context, goal.functor()) else { return goal };
        let is_control = connective(goal).is_some() || (name, arity) == (Atom::NOT_PROVABLE, 1);
        if let Some(whole) = goal.as_compound().filter(|_| is_control && depth < MOST_DEPTH) {
            let inner = if name == Atom::COMMA { conjuncts(goal) } else { whole.args().collect() };
            let inner: Vec<_> = inner
                .into_iter()
                .map(|it| self.in_context(it, module, (context, is_used), depth + 1))
                .collect();
            return if name == Atom::COMMA { self.conjunction(inner) } else { self.compound(name, &inner) };
        }
        if self.text(name) == "$determinate"
            && let Some([rest, culprit, kind]) = goal.args_of(name)
        {
            let rest = self.in_context(rest, module, (context, is_used), depth + 1);
            return self.compound(name, &[rest, culprit, kind]);
        }
        if is_control || arity > MAX_ARGUMENTS || matches!(name, Atom::CUT | Atom::COLON) {
            return goal;
        }
        // One that is still to be loaded may turn out to care.
        if let Found::Predicate(id) = self.machine.find(module, Cell::functor(name, arity))
            && let properties = &self.machine.database[id].properties
            && !properties.transparent
            && properties.meta.bytes().all(|kind| kind == b'?')
        {
            return goal;
        }
        *is_used = true;
        self.structure("$in_context", &[goal, context])
    }
}
