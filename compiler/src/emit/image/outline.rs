//! Makes a program's outline, once all of its functions and links are written.

use std::collections::BTreeMap;

use hornc_runtime::machine::{Atom, Cell};

use crate::emit::emitter::Emitter;
use crate::emit::source::outline::{Described, Name, Outline};
use crate::emit::tables::Target;

const WITHDRAWN: &str = "its code was withdrawn";

impl Emitter<'_> {
    pub fn outline(&mut self) -> Outline {
        let calls = self.program.procedures().iter().flat_map(|procedure| &procedure.merged);
        let homes: BTreeMap<_, _> = calls
            .filter_map(|it| Some((it, self.loaded.resolve(it.module, Cell::functor(it.name, it.arity))?)))
            .collect();
        let (loaded, mut outline) = (&*self.loaded, Outline::default());
        let text = |atom: Atom| loaded.symbols.text(atom).to_owned();
        let named = |(module, functor): (Atom, Cell)| (text(module), text(functor.name()), functor.arity());
        let source = |number: usize| -> Name {
            let procedure = self.procedure(number);
            (text(procedure.module), procedure.source.0.clone(), procedure.source.1)
        };
        outline.functions =
            self.functions.iter().map(|(it, name)| (name.to_string(), source(it.0))).collect();
        outline.entries = self.image.entries.iter().map(|function| source(function.0)).collect();
        for (target, &link) in &self.links.numbers {
            let (number, why) = match *target {
                Target::Clauses(number, ..) if self.program.binaries[number].is_interpreted => {
                    (number, "a goal builds too large a term")
                }
                Target::Clauses(number, ..) | Target::Rest(number, ..) => (number, "a slow case"),
                Target::StandIn(number, ..)
                | Target::PieceStandIn(number, ..)
                | Target::ByName(number, ..) => (number, WITHDRAWN),
                _ => continue,
            };
            outline.links.insert(link, (source(number), why));
        }
        for (&id, clauses) in &loaded.clauses {
            let why = loaded.why_data(id).or_else(|| loaded.left_as_data.get(&id).copied());
            let why = why.unwrap_or("a call that the compiler did not foresee");
            let place = clauses.iter().find_map(|clause| clause.origin.place);
            outline
                .predicates
                .insert(named(loaded.name(id)), Described { place, why, ..Described::default() });
        }
        for root in &self.program.program.roots {
            outline.predicates.entry(named((root.module, root.functor))).or_default().why = WITHDRAWN;
        }
        for (number, procedure) in self.program.procedures().iter().enumerate() {
            let merged =
                procedure.merged.iter().filter_map(|name| Some(named(loaded.name(*homes.get(name)?))));
            outline.predicates.entry(source(number)).or_default().merged.extend(merged);
        }
        outline
    }
}
