//! What is known of the code that a captured frame goes on with. It is worked out once for each place.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::links::Links;
use super::suspension::Workspace;
use crate::engine::database::PredicateId;
use crate::engine::image::Link;
use crate::engine::interpreter::{Body, Position};
use crate::engine::machine::stack::Frame;
use crate::engine::machine::{Atom, Machine, Part, SavedPart, Term};

/// An argument, or a slot of an environment, that holds the mark of a choice point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark {
    pub place: usize,
    pub is_soft: bool,
}

pub enum Code {
    /// A call with all of its arguments. Compiled code is its stand-in, whose `outputs` are results there.
    Call { predicate: PredicateId, outputs: u64 },
    /// A place in an interpreted rule.
    Position(Position),
}

pub struct Shape {
    pub code: Code,
    /// How many terms it goes on with.
    pub terms: usize,
    /// Outermost first.
    pub marks: Vec<Mark>,
    /// Whether it returns to compiled code that trusts its arguments, as the clause for a slow case does.
    pub leads_to_compiled: bool,
    key: Key,
}

impl Shape {
    /// The stack that resuming it takes.
    pub fn room(&self) -> usize {
        let frame = if let Code::Position(position) = &self.code { position.room() } else { 0 };
        frame + 8 * self.marks.len()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Link(usize),
    Predicate(PredicateId),
    Position(usize),
}

pub struct Shapes {
    /// `call_continuation`, `$continuation` and `$on_cut`.
    pub names: [Atom; 3],
    /// How many fences there have been.
    pub fences: i64,
    known: FxHashMap<Key, Arc<Shape>>,
    /// Those that a term may name, which stay for good.
    numbered: Vec<Arc<Shape>>,
    /// Lower numbers belong to the engine that this one is a copy of, and name nothing here.
    first_number: usize,
    numbers: FxHashMap<Key, usize>,
    pub links: Links,
    pub workspace: Option<Box<Workspace>>,
}

impl Default for Shapes {
    fn default() -> Shapes {
        let (known, numbers, links) = Default::default();
        Shapes {
            names: [Atom::NIL; 3],
            fences: 0,
            known,
            numbered: Vec::new(),
            first_number: 0,
            numbers,
            links,
            workspace: None,
        }
    }
}

impl Part for Shapes {
    fn save(&mut self) -> Option<SavedPart> {
        let (names, fences, first_number) =
            (self.names, self.fences, self.first_number + self.numbered.len());
        SavedPart::new(move || Shapes { names, fences, first_number, ..Shapes::default() })
    }

    fn bytes(&self) -> usize {
        self.known.len() * (2 * size_of::<Shape>() + 64)
    }

    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.names.into_iter().for_each(visit);
    }
}

impl Shapes {
    pub fn number(&mut self, shape: &Arc<Shape>) -> usize {
        *self.numbers.entry(shape.key).or_insert_with(|| {
            self.numbered.push(shape.clone());
            self.first_number + self.numbered.len() - 1
        })
    }

    /// The shape that `number` names, if `slots` has the right number of arguments for it.
    pub fn numbered(&self, number: Term<'_>, slots: Term<'_>) -> Option<Arc<Shape>> {
        let shape =
            self.numbered.get(usize::try_from(number.as_int()?).ok()?.checked_sub(self.first_number)?)?;
        (slots.functor()?.1 == shape.terms).then(|| shape.clone())
    }
}

impl Machine {
    /// The rules that a continuation or a suspension may still resume.
    pub(in crate::engine::machine) fn captured_bodies(&mut self) -> Vec<*const Body> {
        if self.world.parts.existing::<Shapes>().is_none() {
            return Vec::new();
        }
        // It knows frames by their addresses, which a freed body gives up.
        self.shapes_part().workspace = None;
        let known = &mut self.shapes_part().known;
        known.retain(|_, shape| Arc::strong_count(shape) > 1);
        let body =
            |shape: &Arc<Shape>| if let Code::Position(it) = &shape.code { Some(it.body()) } else { None };
        known.values().filter_map(body).collect()
    }

    #[inline]
    fn shape(&mut self, key: Key, describe: impl FnOnce(&mut Machine) -> Shape) -> Arc<Shape> {
        if let Some(shape) = self.shapes_part().known.get(&key) {
            return shape.clone();
        }
        let shape = Arc::new(describe(self));
        self.shapes_part().known.insert(key, shape.clone());
        shape
    }

    /// The number of the link that a predicate is, if no name leads to it.
    fn link_behind(&self, predicate: PredicateId) -> Option<usize> {
        let is_hidden = self.database[predicate].functor.name() == Atom::LINK;
        is_hidden.then(|| self.database.links.iter().position(|it| *it == Some(predicate))).flatten()
    }

    fn describe_call(
        &mut self,
        key: Key,
        predicate: PredicateId,
        link: Option<usize>,
        outputs: u64,
    ) -> Shape {
        let (terms, image) = (self.database[predicate].functor.arity(), self.image);
        let stand_ins = link.map(|_| self.stand_ins());
        let links = &mut self.shapes_part().links;
        let link = link.zip(stand_ins);
        let is_mark =
            |&place: &usize| link.is_some_and(|(link, all)| links.takes_mark(image, all, link, place));
        let marks = (0..terms).filter(is_mark).map(|place| Mark { place, is_soft: false }).collect();
        let leads_to_compiled = link.is_some_and(|(link, _)| links.leads_to_compiled(image, link));
        Shape { code: Code::Call { predicate, outputs }, terms, marks, leads_to_compiled, key }
    }

    /// For one of the compiled labels.
    pub(super) fn stand_in_shape(&mut self, entry: usize) -> Arc<Shape> {
        let link = self.stand_ins()[entry].link;
        self.shape(Key::Link(link), |m| {
            let outputs = if let Link::Clauses { outputs, .. } = m.image.links[link] { outputs } else { 0 };
            let predicate = m.linked(link);
            m.describe_call(Key::Link(link), predicate, Some(link), outputs)
        })
    }

    pub(super) fn call_shape(&mut self, predicate: PredicateId) -> Arc<Shape> {
        let key = Key::Predicate(predicate);
        self.shape(key, |m| m.describe_call(key, predicate, m.link_behind(predicate), 0))
    }

    /// For a `POSITION` frame.
    pub(super) unsafe fn position_shape(&mut self, frame: Frame) -> Arc<Shape> {
        // SAFETY: the caller's promise. Invariant "retired bodies" holds of the shape too, by `captured_bodies`.
        unsafe {
            let key = Key::Position(Position::address(frame));
            self.shape(key, |m| {
                let (position, image) = (Position::of(frame), m.image);
                let (mut marks, mut leads_to_compiled) = (position.marks(), false);
                for (predicate, passed) in position.calls(&m.database) {
                    let Some(link) = m.link_behind(predicate) else { continue };
                    let (all, links) = (m.stand_ins(), &mut m.shapes_part().links);
                    let passed = passed.into_iter().filter(|&(at, _)| links.takes_mark(image, all, link, at));
                    marks.extend(passed.map(|(_, place)| Mark { place, is_soft: false }));
                    leads_to_compiled |= links.leads_to_compiled(image, link);
                }
                marks.sort_unstable();
                marks.dedup();
                Shape {
                    terms: position.terms(),
                    code: Code::Position(position),
                    marks,
                    leads_to_compiled,
                    key,
                }
            })
        }
    }
}
