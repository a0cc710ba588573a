//! Finds the predicates that a clause calls, from its words, however big it is.

use hornc_runtime::database::skip_words;
use hornc_runtime::database::{PredicateId, Word, is_reserved};
use hornc_runtime::machine::{Atom, Cell, MAX_ARGUMENTS};

use crate::passes::load::{Loaded, term_ends};

#[derive(Default)]
pub struct Calls {
    pub known: Vec<PredicateId>,
    pub unknown: Vec<Cell>,
    /// Where each goal starts, among the words.
    pub starts: Vec<usize>,
    /// Whether some goal is a variable.
    pub has_open_goal: bool,
}

impl Loaded {
    /// The predicates that a predicate's clauses name as goals.
    pub fn callees(&mut self, id: PredicateId) -> Vec<PredicateId> {
        let (module, functor) = self.name(id);
        let rules = self.clauses.get(&id).into_iter().flatten().filter(|clause| clause.origin.tree.is_some());
        let bodies: Vec<Vec<Word>> = rules.map(|clause| clause.words.clone()).collect();
        bodies.iter().flat_map(|words| self.calls(module, words, functor.arity(), 0).known).collect()
    }

    /// What the term after the first `skipped` in `words` calls, when given `extra` more arguments.
    pub fn calls(&mut self, module: Atom, words: &[Word], skipped: usize, extra: usize) -> Calls {
        let (ends, mut calls) = (term_ends(words), Calls::default());
        let mut work = vec![(skip_words(words, skipped), module, extra)];
        while let Some((at, module, extra)) = work.pop() {
            let Some(&Word::Functor(name, arity)) = words.get(at) else {
                calls.has_open_goal |= matches!(words.get(at), Some(Word::Var(_)));
                continue;
            };
            let args = std::iter::successors(Some(at + 1), |&at| ends.get(at).copied()).take(arity);
            let text = self.symbols.text(name);
            match (name, arity, extra, words.get(at + 1)) {
                (Atom::COLON, 2, _, Some(&Word::Functor(inner, 0))) => work.push((at + 2, inner, extra)),
                (Atom::COLON, 2, ..) => calls.has_open_goal = true,
                (Atom::CARET, 2, 0, _) => work.push((ends[at + 1], module, 0)),
                (Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, 2, ..) => {
                    work.extend([(ends[at + 1], module, extra), (at + 1, module, extra)]);
                }
                // The other parts of a grammar body.
                (Atom::DOT, 2, 2, _)
                | (Atom::NIL | Atom::CUT | Atom::CURLY, 0, 2, _)
                | (Atom::CUT, 0, 0, _) => {}
                (Atom::CURLY, 1, 2, _) => work.push((at + 1, module, 0)),
                (Atom::NOT_PROVABLE, 1, ..) => work.push((at + 1, module, extra)),
                (Atom::SHIFT_RIGHT, 2, 0, _) => work.push((ends[at + 1], module, 0)),
                _ if arity + extra > MAX_ARGUMENTS
                    || crate::ir::Op::primitive(text, arity + extra).is_some() => {}
                _ => {
                    let (functor, is_reserved) =
                        (Cell::functor(name, arity + extra), is_reserved(text, arity + extra));
                    calls.starts.push(at);
                    let Some(id) = self.resolve(module, functor) else {
                        calls.unknown.extend((!is_reserved).then_some(functor));
                        continue;
                    };
                    calls.known.push(id);
                    let meta = &self.symbols.machine.database()[id].properties.meta;
                    work.extend(
                        args.zip(meta.chars())
                            .filter_map(|(at, kind)| Some((at, module, extra_arguments(kind)?))),
                    );
                }
            }
        }
        calls
    }
}

/// How many arguments a goal gains, for its character in a meta-predicate's declaration.
pub fn extra_arguments(kind: char) -> Option<usize> {
    match kind {
        '^' => Some(0),
        '/' => Some(2),
        _ => kind.to_digit(10).map(|extra| extra as usize),
    }
}
