//! Counting how often each static clause is entered, for `hornc test --coverage`.
//!
//! Before: `p(a).  p(X) :- q(X).`
//! After:  `p(a) :- '$entered'(0), true.  p(X) :- '$entered'(1), q(X).`
//!
//! `clause/2` leaves that goal out.

use std::path::PathBuf;

use super::Loading;
use super::promises::conjuncts;
use super::text::Item;
use crate::engine::database::{Parts, PredicateId};
use crate::engine::machine::{Atom, Machine, Part, Step};

pub struct CountedClause {
    pub file: PathBuf,
    pub line: usize,
    /// `Name/Arity`.
    pub predicate: String,
    pub entries: u64,
}

/// Once an engine has this, the clauses that it loads are counted.
#[derive(Default)]
pub(crate) struct Coverage(pub Vec<CountedClause>);

impl Part for Coverage {}

/// `'$entered'(Number)`.
pub(super) fn entered(machine: &mut Machine) -> Step {
    let number = machine.args[0];
    machine.with(|m| {
        let number = m.term(number).as_int().and_then(|it| usize::try_from(it).ok());
        if let Some(number) = number.filter(|_| m.parts.existing::<Coverage>().is_some()) {
            m.part::<Coverage>().0.get_mut(number).into_iter().for_each(|clause| clause.entries += 1);
        }
    });
    Step::Proceed
}

impl<'m> Loading<'_, 'm> {
    pub(super) fn with_count(
        &mut self,
        id: PredicateId,
        parts: Parts<'m>,
        is_rule: bool,
        item: &Item,
    ) -> Parts<'m> {
        let (Some(coverage), Some(place)) = (self.parts.existing::<Coverage>(), item.place()) else {
            return parts;
        };
        let (number, name) = (coverage.0.len(), self.text(parts.functor.name()));
        // Data, tests, and what an expansion adds for itself, are not the program's code.
        if self.machine.database[id].properties.dynamic
            || name.starts_with('$')
            || name.starts_with("__aux")
            || !self.state().load().test_units.is_empty()
        {
            return parts;
        }
        let predicate = self.machine.indicator_text(parts.functor);
        let source = &self.state().sources[place.source];
        let clause =
            CountedClause { file: source.path.clone(), line: source.line(place.span), predicate, entries: 0 };
        self.part::<Coverage>().0.push(clause);

        let body = parts.body.unwrap_or(Atom::TRUE.into());
        let mut goals = if is_rule { conjuncts(body) } else { vec![body] };
        // A `=>` rule is entered once it has matched, which its first cut marks.
        let cut = goals.iter().position(|goal| is_rule && goal.as_atom() == Some(Atom::CUT));
        let number = self.int(number as i64);
        goals.insert(cut.map_or(0, |cut| cut + 1), self.compound(Atom::ENTERED, &[number]));
        Parts { body: Some(self.conjunction(goals)), ..parts }
    }
}
