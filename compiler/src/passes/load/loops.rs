//! Keeps the loop of a `det/1` predicate out of its check.
//!
//! Before: `'p tabled'(N) :- M is N - 1, p(M).`
//! After:  `'p tabled'(N) :- M is N - 1, 'p tabled'(M).`
//!
//! Where a last call comes with no choice point left, its check would only replace the one that is under way.

use hornc_runtime::database::{PredicateId, Word, skip_words};
use hornc_runtime::machine::{Atom, Cell};

use super::{Loaded, term_ends};
use crate::ir::{Op, Symbols};

struct Body<'a> {
    words: &'a [Word],
    ends: Vec<usize>,
    symbols: &'a Symbols,
    wrapper: Word,
    found: Vec<usize>,
}

impl Body<'_> {
    /// Tells whether there is sure to be no choice point after the goal at `at`, given that for before it.
    fn walk(&mut self, at: usize, is_clear: bool, is_last: bool) -> bool {
        let Word::Functor(name, arity) = self.words[at] else { return false };
        match (name, arity) {
            (Atom::CUT, 0) => true,
            (Atom::COMMA, 2) => {
                let is_clear = self.walk(at + 1, is_clear, false);
                self.walk(self.ends[at + 1], is_clear, is_last)
            }
            (Atom::ARROW, 2) => self.walk(self.ends[at + 1], is_clear, is_last),
            (Atom::SEMICOLON, 2) if self.words[at + 1] == Word::Functor(Atom::ARROW, 2) => {
                self.walk(at + 1, is_clear, is_last) & self.walk(self.ends[at + 1], is_clear, is_last)
            }
            _ if self.words[at] == self.wrapper => {
                self.found.extend((is_clear && is_last).then_some(at));
                is_clear
            }
            (Atom::TRUE, 0) | (Atom::NOT_PROVABLE, 1) => is_clear,
            _ => is_clear && Op::primitive(self.symbols.text(name), arity).is_some(),
        }
    }
}

impl Loaded {
    pub(super) fn shorten_determinate_loops(&mut self) {
        let database = self.symbols.machine.database();
        let is_plain = |id: &PredicateId| {
            let it = &database[*id].properties;
            !(it.tabled || it.incremental || it.dynamic || it.multifile)
        };
        if !self.clauses.keys().any(|&id| database[id].properties.wrapped) {
            return;
        }
        for holder in self.clauses.keys().copied().filter(is_plain).collect::<Vec<_>>() {
            let (module, functor) = self.name(holder);
            let written = self.symbols.machine.written_name(functor.name());
            let wrapper = (written != functor.name())
                .then(|| self.resolve(module, Cell::functor(written, functor.arity())));
            let Some(wrapper) = wrapper.flatten().map(|id| &self.symbols.machine.database()[id].properties)
            else {
                continue;
            };
            if wrapper.transparent || !wrapper.meta.is_empty() {
                continue;
            }
            let clauses = self.clauses.entry(holder).or_default();
            for (later, clause) in clauses.iter_mut().rev().enumerate().filter(|(_, it)| it.is_small()) {
                let (words, wrapper) = (&*clause.words, Word::Functor(written, functor.arity()));
                let mut body = Body {
                    words,
                    ends: term_ends(words),
                    symbols: &self.symbols,
                    wrapper,
                    found: Vec::new(),
                };
                let start = skip_words(words, functor.arity());
                if start < words.len() {
                    body.walk(start, later == 0, true);
                }
                clause.renamed = body
                    .found
                    .into_iter()
                    .map(|at| (at, Word::Functor(functor.name(), functor.arity())))
                    .collect();
            }
        }
    }
}
