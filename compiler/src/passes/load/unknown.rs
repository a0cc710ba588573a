//! Warns of the predicates that a program calls and that do not exist.

use std::collections::BTreeSet;

use hornc_runtime::database::Word;
use hornc_runtime::loader::{Diagnostic, Origin, Place};
use hornc_runtime::machine::{Atom, Cell};
use hornc_runtime::syntax::Node;

use super::Loaded;

/// Each suggestion takes a look at every name in the program.
const MOST_HINTS: usize = 100;

impl Loaded {
    /// The predicates that the program makes by asserting them, or declares as it runs.
    pub fn asserted(&self) -> BTreeSet<(Atom, usize)> {
        let mut found = BTreeSet::new();
        for (_, _, words, _) in self.own_texts() {
            for (at, word) in words.iter().enumerate() {
                let Word::Functor(name, 1) = word else { continue };
                let mut inside = &words[at + 1..];
                while let [Word::Functor(Atom::NECK, 2), rest @ ..]
                | [Word::Functor(Atom::COLON, 2), Word::Functor(_, 0), rest @ ..] = inside
                {
                    inside = rest;
                }
                match (self.symbols.text(*name), inside) {
                    ("assert" | "asserta" | "assertz" | "retractall", [Word::Functor(name, arity), ..]) => {
                        found.insert((*name, *arity));
                    }
                    (
                        "dynamic",
                        [Word::Functor(Atom::SLASH, 2), Word::Functor(name, 0), Word::Number(arity), ..],
                    ) => {
                        found.insert((*name, arity.int_value() as usize));
                    }
                    _ => {}
                }
            }
        }
        found
    }

    pub fn warn_of_unknown_predicates(&mut self) {
        let has_goals =
            |(_, arity, _, origin): &(Atom, usize, &[Word], &Origin)| origin.tree.is_some() || *arity == 0;
        let texts = self
            .own_texts()
            .filter(has_goals)
            .map(|(module, arity, words, origin)| (module, arity, words.to_vec(), origin.clone()));
        let (texts, mut excused) = (texts.collect::<Vec<_>>(), self.asserted());
        let mut warnings = Vec::new();
        for (module, arity, words, origin) in texts {
            for functor in self.calls(module, &words, arity, 0).unknown {
                if excused.insert((functor.name(), functor.arity())) {
                    warnings.push(self.unknown_predicate(functor, &origin, warnings.len() < MOST_HINTS));
                }
            }
        }
        self.report.diagnostics.extend(warnings);
        self.report
            .diagnostics
            .sort_by_key(|diagnostic| diagnostic.place.map(|place| (place.source, place.span.start)));
    }

    fn unknown_predicate(&self, functor: Cell, origin: &Origin, suggests: bool) -> Diagnostic {
        let (name, arity) = (self.symbols.text(functor.name()), functor.arity());
        let span = origin.tree.as_ref().and_then(|tree| {
            let arity_of = |id| match tree.node(id) {
                Node::Atom(its) if its == name => Some(0),
                Node::Compound(its, args) if its == name => Some(args.len()),
                _ => None,
            };
            // A closure or a non-terminal has fewer arguments than its predicate.
            let found = tree.ids().filter_map(|id| Some((arity.checked_sub(arity_of(id)?)?, tree.span(id))));
            found.min_by_key(|(missing, span)| (*missing, span.start)).map(|(_, span)| span)
        });
        let place = origin.place.map(|place| Place { span: span.unwrap_or(place.span), ..place });
        let warning = Diagnostic::warning(format!("unknown predicate `{name}/{arity}`"), place);
        if ["thread_", "mutex_", "message_queue_", "concurrent_", "engine_"]
            .iter()
            .any(|prefix| name.starts_with(prefix))
        {
            return warning.hint("hornc has no threads or engines in Prolog");
        } else if name.contains("_dict") || name.starts_with("dict_") {
            return warning.hint("hornc has no dicts");
        } else if !suggests {
            return warning;
        }
        let own = self
            .own_predicates()
            .into_iter()
            .map(|id| self.name(id).1)
            .map(|it| (self.symbols.text(it.name()), it.arity()));
        let candidates = own
            .chain(hornc_runtime::provided::names())
            .filter(|(its, count)| !its.starts_with('$') && (*its, *count) != (name, arity));
        let scored = candidates
            .filter(|(its, _)| its.len().abs_diff(name.len()) <= 3 && name.len() < 100)
            .filter_map(|(its, count)| {
                let distance = strsim::damerau_levenshtein(its, name);
                (distance <= name.chars().count().div_ceil(4) && distance < name.len()).then_some((
                    (distance, count.abs_diff(arity)),
                    its,
                    count,
                ))
            });
        match scored.min_by_key(|(score, ..)| *score) {
            Some((_, its, count)) => warning.hint(format!("did you mean `{its}/{count}`?")),
            None => warning,
        }
    }
}
