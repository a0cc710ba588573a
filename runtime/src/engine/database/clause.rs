//! Clauses in their stored form: the head's arguments and then the body, in prefix order.
//!
//! A compound is its functor followed at once by its arguments, so no cell is spent on a pointer.
//! That takes Tarau's last-argument overlap to every argument. The same words serve as the code
//! that unifies a head and builds a goal.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::FileId;
use crate::engine::interpreter::Body;
use crate::engine::machine::{Atom, Blob, Cell, tag};

/// The tags of words. Atomic terms keep their own.
pub mod word {
    use crate::engine::machine::tag;

    /// A variable's first occurrence, with its number above the tag. Numbers rise from 0.
    pub const FIRST: u64 = tag::REFERENCE;
    pub const AGAIN: u64 = tag::ATTRIBUTED;
    /// A functor cell with this tag in place of its own.
    pub const STRUCTURE: u64 = tag::STRUCTURE;
    pub const LIST: u64 = tag::LIST;
}

pub const LIST_WORD: Cell = functor_word(Cell::functor(Atom::DOT, 2));

/// The word for an atom or a functor.
#[inline(always)]
pub const fn functor_word(functor: Cell) -> Cell {
    const PAIR: Cell = Cell::functor(Atom::DOT, 2);
    match functor {
        _ if functor.arity() == 0 => functor,
        PAIR => Cell(functor.0 & !7 | word::LIST),
        _ => Cell(functor.0 & !7 | word::STRUCTURE),
    }
}

/// The atom or functor of a callable word.
#[inline(always)]
pub const fn word_functor(word: Cell) -> Cell {
    Cell(word.0 & !7 | tag::ATOM)
}

#[inline(always)]
pub const fn variable_word(number: usize, tag: u64) -> Cell {
    Cell((number as u64) << 3 | tag)
}

#[inline(always)]
pub const fn variable_number(word: Cell) -> usize {
    (word.0 >> 3) as usize
}

/// Where the `count` terms that start at `start` end.
#[inline]
pub fn skip(code: &[Cell], mut start: usize, mut count: usize) -> usize {
    while count > 0 {
        count = count - 1 + if code[start].is_compound() { code[start].arity() } else { 0 };
        start += 1;
    }
    start
}

/// One word of a clause, in the form that the compiler and the program image deal in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Word {
    Var(u32),
    /// A small integer or an immediate float.
    Number(Cell),
    Blob(Arc<Blob>),
    /// An atom, or a functor whose arguments follow.
    Functor(Atom, usize),
}

/// Where the first `count` terms end.
pub fn skip_words(words: &[Word], mut count: usize) -> usize {
    let is_needed = |word: &&Word| {
        let is_needed = count > 0;
        if is_needed {
            count = count - 1 + if let Word::Functor(_, arity) = word { *arity } else { 0 };
        }
        is_needed
    };
    words.iter().take_while(is_needed).count()
}

/// Invariant "well-formed code": `code` holds whole terms, its variables are below `variables`,
/// each has its first occurrence before the others, and building it takes at most `cells` cells.
pub struct Clause {
    pub(crate) code: Box<[Cell]>,
    pub(crate) variables: u32,
    pub(crate) cells: u32,
    pub(crate) file: FileId,
    /// Whether it has no body. This is known once it is a predicate's.
    pub(crate) is_fact: bool,
    /// Whether it has run once without being prepared.
    pub(crate) has_run: bool,
    /// Prepared when the rule first runs.
    pub(crate) body: Option<Box<Body>>,
    pub(crate) extra: Option<Box<Extra>>,
}

/// What most clauses do without.
#[derive(Default)]
pub(crate) struct Extra {
    pub blobs: Vec<Arc<Blob>>,
    /// The body for calls under a depth limit.
    pub counted: Option<Box<Body>>,
}

impl Clause {
    pub(crate) fn new(code: &[Cell], variables: usize, blobs: Vec<Arc<Blob>>) -> Clause {
        let cells =
            code.iter().map(|word| if word.is_compound() { word.arity() + 1 } else { 0 }).sum::<usize>();
        Clause {
            code: code.into(),
            variables: variables as u32,
            cells: (cells + variables).try_into().unwrap_or(u32::MAX),
            file: FileId::NONE,
            is_fact: false,
            has_run: false,
            body: None,
            extra: (!blobs.is_empty()).then(|| Box::new(Extra { blobs, ..Extra::default() })),
        }
    }

    /// A copy, as it was before it first ran.
    pub(crate) fn unprepared(&self) -> Clause {
        let blobs = self.blobs();
        let extra = (!blobs.is_empty()).then(|| Box::new(Extra { blobs: blobs.into(), counted: None }));
        Clause { code: self.code.clone(), has_run: false, body: None, extra, ..*self }
    }

    /// Trusts that the words make whole terms; only the program image's are ever run.
    pub(crate) fn from_words(words: impl Iterator<Item = Word>) -> Clause {
        let (mut numbers, mut blobs) = (FxHashMap::default(), Vec::new());
        let encode = |word| match word {
            Word::Var(name) => {
                let next = numbers.len();
                let number = *numbers.entry(name).or_insert(next);
                variable_word(number, if number == next { word::FIRST } else { word::AGAIN })
            }
            Word::Number(cell) => cell,
            Word::Functor(name, arity) => functor_word(Cell::functor(name, arity)),
            Word::Blob(blob) => {
                let cell = blob.cell();
                blobs.push(blob);
                cell
            }
        };
        let code: Vec<Cell> = words.map(encode).collect();
        Clause::new(&code, numbers.len(), blobs)
    }

    pub fn words(&self) -> impl ExactSizeIterator<Item = Word> {
        let mut blobs = self.blobs().iter();
        self.code.iter().map(move |&cell| match cell.tag() {
            word::FIRST | word::AGAIN => Word::Var(variable_number(cell) as u32),
            tag::INTEGER | tag::FLOAT => Word::Number(cell),
            tag::BLOB => blobs.next().cloned().map_or(Word::Functor(Atom::NIL, 0), Word::Blob),
            _ => Word::Functor(cell.name(), cell.arity()),
        })
    }

    #[inline(always)]
    pub(crate) fn body(&self, is_counted: bool) -> Option<&Body> {
        if is_counted { self.extra.as_ref()?.counted.as_deref() } else { self.body.as_deref() }
    }

    pub(crate) fn set_body(&mut self, is_counted: bool, body: Box<Body>) {
        *if is_counted { &mut self.extra.get_or_insert_default().counted } else { &mut self.body } =
            Some(body);
    }

    /// One for each blob word, in order.
    pub(crate) fn blobs(&self) -> &[Arc<Blob>] {
        self.extra.as_ref().map_or(&[], |extra| &extra.blobs)
    }

    /// The index key of an argument: its functor word or constant, or `NONE` for a variable.
    #[inline]
    pub(crate) fn key(&self, argument: usize) -> Cell {
        self.key_of(self.code[skip(&self.code, 0, argument)])
    }

    #[inline]
    pub(crate) fn key_of(&self, word: Cell) -> Cell {
        match word {
            word if word.is_var() => Cell::NONE,
            word if word.is_blob() => {
                self.blobs().iter().find(|blob| blob.cell() == word).map_or(Cell::NONE, |blob| blob.key())
            }
            word => word,
        }
    }

    /// The heap cells, and the stack cells, that unifying all of it can take.
    pub(crate) fn room(&self) -> usize {
        self.cells as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.code) + 16 + self.blobs().iter().map(|blob| blob.bytes()).sum::<usize>()
    }
}

pub fn each_atom(code: &[Cell], visit: &mut dyn FnMut(Atom)) {
    code.iter().filter(|word| word.is_callable()).for_each(|word| visit(word.name()));
}
