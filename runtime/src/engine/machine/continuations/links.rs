//! Which arguments of the compiler's clauses are marks, and where those clauses lead.
//!
//! A mark is an integer like any other, so it is known only by what is done with it: a clause cuts to
//! it, or passes it to a link that does.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::database::clause::{functor_word, skip, variable_number, word_functor};
use crate::engine::image::{Image, Link, StandIn};
use crate::engine::machine::{Atom, Cell};

/// What a link's clauses do with the arguments that their heads only name.
#[derive(Default)]
struct Uses {
    cuts: Vec<usize>,
    /// An argument, and the link and the position that it is passed to.
    passes: Vec<(usize, (usize, usize))>,
    callees: Vec<usize>,
}

impl Uses {
    fn add_clause(&mut self, code: &[Cell], arity: usize) {
        let starts = |first: usize, count: usize| {
            let next = move |&(at, left): &(usize, usize)| (left > 1).then(|| (skip(code, at, 1), left - 1));
            std::iter::successors((count > 0).then_some((first, count)), next).map(|(at, _)| at)
        };
        let variable = |at: usize| code[at].is_var().then(|| variable_number(code[at]));
        let head: Vec<Option<usize>> = starts(0, arity).map(variable).collect();
        let parameters = |at: usize| {
            let (head, wanted) = (&head, variable(at));
            (0..arity).filter(move |&place| wanted.is_some() && head[place] == wanted)
        };
        let mut at = skip(code, 0, arity);
        while let Some(&word) = code.get(at) {
            if word == functor_word(Cell::functor(Atom::COMMA, 2)) {
                at += 1;
                continue;
            }
            if word.is_compound() && word_functor(word).name() == Atom::LINK {
                let (first, arguments) = (code[at + 1], starts(at + 2, word.arity() - 1));
                if first == Cell::atom(Atom::CUT) {
                    self.cuts.extend(arguments.flat_map(parameters));
                } else if first.is_int() {
                    let link = first.int_value() as usize;
                    self.callees.push(link);
                    for (position, start) in arguments.enumerate() {
                        self.passes.extend(parameters(start).map(|place| (place, (link, position))));
                    }
                }
            }
            at = skip(code, at, 1);
        }
    }
}

#[derive(Default)]
pub struct Links(FxHashMap<usize, Uses>);

impl Links {
    fn uses(&mut self, image: &Image, link: usize) -> &Uses {
        self.0.entry(link).or_insert_with(|| {
            let mut uses = Uses::default();
            if let Link::Clauses { arity, clauses, .. } = image.links[link] {
                image.clauses(clauses).for_each(|clause| uses.add_clause(&clause.code, arity));
            } else if let Link::Either { arity, usual, .. } = image.links[link] {
                uses.passes.extend((0..arity).map(|place| (place, (usual, place))));
                uses.callees.push(usual);
            }
            uses
        })
    }

    pub fn takes_mark(&mut self, image: &Image, stand_ins: &[StandIn], link: usize, argument: usize) -> bool {
        let (mut waiting, mut seen) = (vec![(link, argument)], FxHashSet::default());
        while let Some((link, argument)) = waiting.pop() {
            if !seen.insert((link, argument)) {
                continue;
            } else if let Link::Compiled { entry, .. } = image.links[link] {
                waiting.push((stand_ins[entry].link, argument));
            }
            let uses = self.uses(image, link);
            if uses.cuts.contains(&argument) {
                return true;
            }
            waiting.extend(uses.passes.iter().filter(|(place, _)| *place == argument).map(|(_, to)| *to));
        }
        false
    }

    pub fn leads_to_compiled(&mut self, image: &Image, link: usize) -> bool {
        let (mut waiting, mut seen) = (vec![link], FxHashSet::default());
        while let Some(link) = waiting.pop() {
            if let Link::Compiled { .. } = image.links[link] {
                return true;
            }
            waiting.extend(self.uses(image, link).callees.iter().filter(|&&callee| seen.insert(callee)));
        }
        false
    }
}
