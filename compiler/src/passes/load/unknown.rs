//! Warns of the predicates that a program calls and that do not exist.

use std::collections::{BTreeMap, BTreeSet};

use hornc_runtime::database::{Word, skip_words};
use hornc_runtime::loader::{Diagnostic, Origin, Place, has_library, missing};
use hornc_runtime::machine::{Atom, Cell};
use hornc_runtime::syntax::Node;

use super::Loaded;

/// Each suggestion takes a look at every name in the program.
const MOST_HINTS: usize = 100;

/// What makes a predicate of the term that it is given.
const ASSERTERS: [&str; 6] = ["assert", "asserta", "assertz", "retractall", "dynamic", "compile_aux_clauses"];

/// The head of the clause that `words` start with, and what follows it.
fn head_of(mut words: &[Word]) -> &[Word] {
    while let [Word::Functor(Atom::NECK, 2), rest @ ..]
    | [Word::Functor(Atom::COLON, 2), Word::Functor(_, 0), rest @ ..] = words
    {
        words = rest;
    }
    words
}

fn name_of(word: &Word) -> Option<(Atom, usize)> {
    if let Word::Functor(name, arity) = *word { Some((name, arity)) } else { None }
}

impl Loaded {
    /// The predicates that the program makes by asserting them, or declares as it runs.
    pub fn asserted(&self) -> BTreeSet<(Atom, usize)> {
        let mut found = BTreeSet::new();
        for (_, _, words, _) in self.own_texts() {
            for (at, word) in words.iter().enumerate() {
                let Word::Functor(name, 1) = word else { continue };
                match (self.symbols.text(*name), head_of(&words[at + 1..])) {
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

    /// Whether the program asserts or declares a predicate that is not written in that goal.
    fn asserts_what_it_is_given(&self) -> bool {
        self.own_texts().any(|(_, _, words, _)| {
            words.iter().enumerate().any(|(at, word)| {
                let Word::Functor(name, arity) = *word else { return false };
                let is_plain = || match head_of(&words[at + 1..]) {
                    [Word::Functor(name, _), ..] => {
                        ![Atom::COLON, Atom::SLASH, Atom::COMMA, Atom::DOT].contains(name)
                    }
                    _ => false,
                };
                ASSERTERS.contains(&self.symbols.text(name)) && (arity != 1 || !is_plain())
            })
        })
    }

    /// Whether `user:exception/3` may supply any predicate.
    fn has_hook(&self) -> bool {
        let is_hook = |(module, it): (Atom, Cell)| {
            (module, it.arity(), self.symbols.text(it.name())) == (Atom::USER, 3, "exception")
        };
        let is_kind = |word: &Word| matches!(word, Word::Functor(name, 0) if self.symbols.text(*name) == "undefined_predicate");
        self.clauses
            .iter()
            .any(|(&id, all)| is_hook(self.name(id)) && all.iter().any(|it| it.words.iter().any(is_kind)))
    }

    pub fn warn_of_unknown_predicates(&mut self) {
        let has_goals =
            |(_, arity, _, origin): &(Atom, usize, &[Word], &Origin)| origin.tree.is_some() || *arity == 0;
        let texts = self
            .own_texts()
            .filter(has_goals)
            .map(|(module, arity, words, origin)| (module, arity, words.to_vec(), origin.clone()));
        let (texts, mut excused) = (texts.collect::<Vec<_>>(), self.asserted());
        let (mut unknown, mut goals, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (module, arity, words, origin) in texts {
            let calls = self.calls(module, &words, arity, 0);
            goals.extend(calls.starts.iter().filter_map(|&at| name_of(&words[at])));
            warnings
                .extend(calls.starts.iter().filter_map(|&at| self.missing_library(&words[at..], &origin)));
            let new = calls.unknown.into_iter().filter(|it| excused.insert((it.name(), it.arity())));
            unknown.extend(new.map(|functor| (functor, origin.clone())));
        }
        if !unknown.is_empty() {
            let (data, has_hook) = (self.assertable(&goals), self.has_hook());
            unknown.retain(|(it, _)| {
                let is_data = |arity| data.get(&(it.name(), arity)).is_some_and(|&count| count > 0);
                missing::predicate(self.symbols.text(it.name())).is_some()
                    || !(has_hook || is_data(it.arity()) || is_data(0))
            });
        }
        let hinted = unknown
            .iter()
            .enumerate()
            .map(|(at, (it, origin))| self.unknown_predicate(*it, origin, at < MOST_HINTS));
        warnings.extend(hinted);
        self.report.diagnostics.extend(warnings);
        self.report
            .diagnostics
            .sort_by_key(|diagnostic| diagnostic.place.map(|place| (place.source, place.span.start)));
    }

    /// How often each name and arity stands in the program other than as one of `goals`, if it may be asserted from there.
    fn assertable(&self, goals: &[(Atom, usize)]) -> BTreeMap<(Atom, usize), isize> {
        let mut counts = BTreeMap::new();
        if self.asserts_what_it_is_given() {
            let words = self.own_texts().flat_map(|(_, _, words, _)| words);
            words.filter_map(name_of).for_each(|name| *counts.entry(name).or_default() += 1);
            goals.iter().for_each(|name| *counts.entry(*name).or_default() -= 1);
        }
        counts
    }

    /// For a goal that would load, as the program runs, a library of a feature that hornc does not have.
    fn missing_library(&self, goal: &[Word], origin: &Origin) -> Option<Diagnostic> {
        let [Word::Functor(loader, 1 | 2), Word::Functor(alias, 1), path @ ..] = goal else { return None };
        let text = |atom: &Atom| self.symbols.text(*atom);
        if text(alias) != "library"
            || !["use_module", "ensure_loaded", "consult", "load_files"].contains(&text(loader))
        {
            return None;
        }
        let names =
            path[..skip_words(path, 1)].iter().filter_map(|word| name_of(word).filter(|it| it.1 == 0));
        let name = names.map(|(part, _)| text(&part)).collect::<Vec<_>>().join("/");
        let feature = missing::library(&name).filter(|_| !has_library(&name))?;
        let warning = Diagnostic::warning(format!("hornc does not have library({name})"), origin.place);
        Some(warning.hint(format!("hornc has no {feature}")))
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
        if let Some(feature) = missing::predicate(name) {
            return warning.hint(format!("hornc has no {feature}"));
        } else if !suggests {
            return warning;
        }
        let own = self
            .own_predicates()
            .into_iter()
            .map(|id| self.name(id).1)
            .map(|it| (self.symbols.text(it.name()), it.arity()));
        match crate::spelling::near((name, arity), own.chain(hornc_runtime::provided::names())).first() {
            Some((its, count)) => warning.hint(format!("did you mean `{its}/{count}`?")),
            None => warning,
        }
    }
}
