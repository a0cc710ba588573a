//! Settling the conditional answers of a component that has just completed.
//!
//! Their conditions are a propositional program, whose well-founded model says which are true, which are
//! false and which stay undefined. It is found by propagation, and by removing unfounded sets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Conditions, Literal, State};
use super::{TableId, Tables};

struct Rule {
    head: usize,
    positives: Vec<usize>,
    /// How many of its literals are not known to be true, or `None` once one is false.
    waiting: Option<usize>,
}

#[derive(Default)]
struct Proposition {
    truth: Option<bool>,
    rules: Vec<usize>,
    /// How many of those may still hold.
    alive: usize,
    /// The rules that need it to be false, and those that need it to be true.
    needed: [Vec<usize>; 2],
}

#[derive(Default)]
struct Program {
    propositions: Vec<Proposition>,
    rules: Vec<Rule>,
    /// Propositions whose truth is known and has not been passed on.
    decided: Vec<(usize, bool)>,
}

impl Program {
    /// `body` has each proposition with the truth that it needs. `undefined` more literals will never be known.
    fn add_rule(&mut self, head: usize, body: &[(usize, bool)], undefined: usize) {
        let number = self.rules.len();
        body.iter().for_each(|&(it, wanted)| self.propositions[it].needed[usize::from(wanted)].push(number));
        let positives = body.iter().filter(|(_, wanted)| *wanted).map(|(it, _)| *it).collect();
        self.rules.push(Rule { head, positives, waiting: Some(body.len() + undefined) });
        self.propositions[head].rules.push(number);
        self.propositions[head].alive += 1;
        if body.len() + undefined == 0 {
            self.decide(head, true);
        }
    }

    fn decide(&mut self, proposition: usize, truth: bool) {
        if self.propositions[proposition].truth.is_none() {
            self.propositions[proposition].truth = Some(truth);
            self.decided.push((proposition, truth));
        }
    }

    fn propagate(&mut self) {
        while let Some((proposition, truth)) = self.decided.pop() {
            let [if_false, if_true] = std::mem::take(&mut self.propositions[proposition].needed);
            let (helped, refuted) = if truth { (if_true, if_false) } else { (if_false, if_true) };
            for rule in helped {
                let Rule { head, waiting, .. } = &mut self.rules[rule];
                *waiting = waiting.map(|count| count - 1);
                if let (head, Some(0)) = (*head, *waiting) {
                    self.decide(head, true);
                }
            }
            for rule in refuted {
                let head = self.rules[rule].head;
                self.propositions[head].alive -= usize::from(self.rules[rule].waiting.take().is_some());
                if self.propositions[head].alive == 0 {
                    self.decide(head, false);
                }
            }
        }
    }

    /// Those of the `open` propositions that could not be derived even if every open negation held.
    fn unfounded(&self, open: &[usize]) -> Vec<usize> {
        let (mut missing, mut found, mut founded) = (FxHashMap::default(), Vec::new(), FxHashSet::default());
        for &rule in open.iter().flat_map(|&it| &self.propositions[it].rules) {
            let Rule { head, positives, waiting: Some(_) } = &self.rules[rule] else { continue };
            match positives.iter().filter(|&&it| self.propositions[it].truth.is_none()).count() {
                0 => found.push(*head),
                count => _ = missing.insert(rule, count),
            }
        }
        while let Some(proposition) = found.pop() {
            if !founded.insert(proposition) {
                continue;
            }
            for rule in &self.propositions[proposition].needed[1] {
                let Some(count) = missing.get_mut(rule) else { continue };
                *count -= 1;
                found.extend((*count == 0).then_some(self.rules[*rule].head));
            }
        }
        open.iter().copied().filter(|it| !founded.contains(it)).collect()
    }

    fn solve(&mut self) {
        let mut open: Vec<usize> = (0..self.propositions.len()).collect();
        loop {
            self.propagate();
            open.retain(|&it| self.propositions[it].truth.is_none());
            let unfounded = self.unfounded(&open);
            if unfounded.is_empty() {
                return;
            }
            unfounded.into_iter().for_each(|proposition| self.decide(proposition, false));
        }
    }
}

impl Tables {
    /// What is known of a literal, where the tables from position `leader` on have all their answers.
    pub(super) fn truth_of(&self, literal: Literal, leader: usize) -> Option<bool> {
        match literal {
            Literal::Answer(table, number) => match self.get(table)?.conditions(number as usize) {
                Some(conditions) => conditions.is_empty().then_some(false),
                None => Some(true),
            },
            Literal::Negation(table) => {
                let table = self.get(table)?;
                let may_grow = matches!(table.state, State::Incomplete(at) if (at as usize) < leader);
                table.truth().filter(|has_answer| *has_answer || !may_grow).map(|has_answer| !has_answer)
            }
        }
    }

    /// The conditions of an answer, without the literals that are true or the conditions that are false.
    fn open_conditions(
        &self,
        table: TableId,
        answer: u32,
        leader: usize,
    ) -> impl Iterator<Item = Box<[Literal]>> {
        let conditions = self.slots[table.slot()].conditions(answer as usize).into_iter().flatten();
        let truth = move |literal: &Literal| self.truth_of(*literal, leader);
        let possible =
            conditions.filter(move |condition| condition.iter().all(|it| truth(it) != Some(false)));
        possible.map(move |condition| condition.iter().copied().filter(|it| truth(it).is_none()).collect())
    }

    fn rest_on(&mut self, table: TableId, needed: TableId) {
        if self.get(needed).is_none() {
            return;
        }
        let mut resting = std::mem::take(&mut self.slots[needed.slot()].extra().resting);
        if resting.len() == resting.capacity() {
            resting.retain(|&id| self.is_current(id));
            resting.reserve(resting.len());
        }
        resting.extend((resting.last() != Some(&table)).then_some(table));
        self.slots[needed.slot()].extra().resting = resting;
    }

    /// `tables` are those of the component that have conditional answers.
    pub(super) fn simplify(&mut self, tables: &[TableId], leader: usize) {
        let conditional = |&table: &TableId| {
            let numbers = self.slots[table.slot()].extra.iter().flat_map(|extra| extra.conditions.keys());
            numbers.map(move |&number| (table, number))
        };
        let answers: Vec<(TableId, u32)> = tables.iter().flat_map(conditional).collect();
        // The proposition of a negation is that its table has an answer.
        let literals = answers.iter().map(|&(table, number)| Literal::Answer(table, number));
        let literals = literals.chain(tables.iter().map(|&table| Literal::Negation(table)));
        let numbers: FxHashMap<Literal, usize> = literals.zip(0..).collect();
        let mut program = Program::default();
        program.propositions.resize_with(numbers.len(), Proposition::default);
        for (head, &(table, answer)) in answers.iter().enumerate() {
            program.add_rule(numbers[&Literal::Negation(table)], &[(head, true)], 0);
            for condition in self.open_conditions(table, answer, leader) {
                let own = |it: &Literal| Some((*numbers.get(it)?, matches!(it, Literal::Answer(..))));
                let body: Vec<(usize, bool)> = condition.iter().filter_map(own).collect();
                program.add_rule(head, &body, condition.len() - body.len());
            }
        }
        program.solve();
        let truths = || answers.iter().zip(&program.propositions).map(|(answer, it)| (*answer, it.truth));
        for ((table, answer), truth) in truths() {
            if let Some(truth) = truth {
                self.slots[table.slot()].set_conditions(answer as usize, (!truth).then(Vec::new));
            }
        }
        for ((table, answer), _) in truths().filter(|(_, truth)| truth.is_none()) {
            let mut seen = FxHashSet::default();
            let distinct = self.open_conditions(table, answer, leader).filter(|it| seen.insert(it.clone()));
            let distinct: Conditions = distinct.collect();
            for &(Literal::Answer(needed, _) | Literal::Negation(needed)) in distinct.iter().flatten() {
                self.rest_on(table, needed);
            }
            self.slots[table.slot()].set_conditions(answer as usize, Some(distinct));
        }
    }
}
