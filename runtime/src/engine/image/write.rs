//! Writing an image. Numbers are LEB128, and each list starts with its length.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Assumptions, CompiledFile, CompiledPredicate, Dependencies, Link, Startup, index, kind};
use crate::engine::database::Word;
use crate::engine::machine::{Atom, Blob, Cell, Machine, WELL_KNOWN};

/// Where some clauses are in `Writer::code`.
type Extent = Range<usize>;

#[derive(Default)]
pub struct Writer {
    code: Output,
    blobs: Vec<Arc<Blob>>,
    blob_numbers: FxHashMap<Arc<Blob>, usize>,
    pub builtins: Vec<(&'static str, usize)>,
    pub builtin_callers: Vec<Option<Cell>>,
    pub link_callers: Vec<Option<Cell>>,
    pub constants: Vec<Extent>,
    pub links: Vec<Link<Extent>>,
    pub predicates: Vec<CompiledPredicate<Extent, Vec<u8>>>,
    pub startup: Vec<Startup<Extent, String>>,
    pub files: Vec<CompiledFile<String>>,
    pub assumptions: Assumptions,
    pub dependencies: Dependencies,
}

#[derive(Default)]
pub(super) struct Output(Vec<u8>);

impl Output {
    fn number(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    pub fn sizes<const N: usize>(&mut self, values: [usize; N]) {
        values.into_iter().for_each(|value| self.number(value as u64));
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.sizes([bytes.len()]);
        self.0.extend(bytes);
    }

    pub fn name(&mut self, module: Atom, functor: Cell) {
        self.sizes([module.0 as usize, functor.name().0 as usize, functor.arity()]);
    }

    fn extent(&mut self, extent: &Extent) {
        self.sizes([extent.start, extent.end]);
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut write: impl FnMut(&mut Output, T),
    ) {
        let items = items.into_iter();
        self.sizes([items.len()]);
        items.for_each(|item| write(self, item));
    }
}

impl Writer {
    /// Where the next clause will start.
    pub fn position(&self) -> usize {
        self.code.0.len()
    }

    /// Appends a clause, and gives its extent.
    pub fn clause(&mut self, words: impl ExactSizeIterator<Item = Word>) -> Extent {
        let start = self.position();
        self.code.list(words, |out, word| match word {
            Word::Var(number) => out.number(u64::from(number) << 2 | kind::VARIABLE),
            Word::Number(cell) if cell.is_int() => {
                let value = cell.int_value();
                out.number(((value << 1 ^ value >> 63) as u64) << 2 | kind::INTEGER);
            }
            Word::Number(cell) => [kind::OTHER, cell.0].into_iter().for_each(|value| out.number(value)),
            Word::Functor(name, arity) => out.sizes([(name.0 as usize) << 2 | kind::FUNCTOR as usize, arity]),
            Word::Blob(blob) => {
                let number = *self.blob_numbers.entry(blob.clone()).or_insert_with(|| {
                    self.blobs.push(blob);
                    self.blobs.len()
                });
                out.number((number as u64) << 2 | kind::OTHER);
            }
        });
        start..self.position()
    }

    /// Appends a predicate's clauses. Gives their extent, and any indexes that they are worth.
    pub fn clauses<'w>(
        &mut self,
        arity: usize,
        clauses: impl Iterator<Item = &'w [Word]>,
    ) -> (Extent, Vec<(usize, Vec<u8>)>) {
        let start = self.position();
        let placed: Vec<_> =
            clauses.map(|words| (self.clause(words.iter().cloned()).start - start, words)).collect();
        (start..self.position(), index::build(arity, &placed))
    }

    /// The image, in which atoms have the numbers that they have in `machine`.
    pub fn finish(self, machine: &Machine, iso: bool) -> Vec<u8> {
        let mut out = Output::default();
        out.sizes([usize::from(iso)]);
        out.bytes(&self.code.0);
        out.list(WELL_KNOWN.len()..machine.atoms.len(), |out, number| {
            out.bytes(machine.atoms.text(Atom(number as u32)).as_bytes());
        });
        out.list(&self.blobs, |out, blob| {
            let (kind, text) = match &**blob {
                Blob::Long(value) => (0, value.to_string()),
                Blob::Big(value) => (1, value.to_string()),
                Blob::Float(bits) => (2, bits.to_string()),
                Blob::String(text) => (3, text.to_string()),
                Blob::Rational(value) => (4, value.to_string()),
            };
            out.sizes([kind]);
            out.bytes(text.as_bytes());
        });
        out.list(&self.builtins, |out, (name, arity)| {
            out.bytes(name.as_bytes());
            out.sizes([*arity]);
        });
        for callers in [&self.builtin_callers, &self.link_callers] {
            out.list(callers, |out, caller| out.list(*caller, |out, caller| out.name(Atom::USER, caller)));
        }
        out.list(&self.constants, Output::extent);
        out.list(&self.links, |out, link| match link {
            Link::Named { module, functor } => {
                out.sizes([0]);
                out.name(*module, *functor);
            }
            Link::Clauses { arity, outputs, clauses } => {
                out.sizes([1, *arity]);
                out.number(*outputs);
                out.extent(clauses);
            }
            Link::Either { arity, outputs, usual, by_name } => {
                out.sizes([2, *arity]);
                out.number(*outputs);
                out.sizes([*usual, *by_name]);
            }
            Link::Compiled { arity, outputs, entry, is_continuation, signature, otherwise } => {
                out.sizes([3, *arity]);
                out.number(*outputs);
                out.sizes([*entry, usize::from(*is_continuation)]);
                out.number(signature.0);
                out.sizes([*otherwise]);
            }
        });
        out.list(&self.predicates, |out, predicate| {
            let properties = &predicate.properties;
            out.name(predicate.module, predicate.functor);
            out.sizes(
                [properties.dynamic, properties.multifile, properties.discontiguous, properties.single_sided]
                    .map(usize::from),
            );
            out.sizes(
                [properties.wrapped, properties.transparent, properties.tabled, properties.incremental]
                    .map(usize::from),
            );
            out.bytes(properties.meta.as_bytes());
            out.list(predicate.import, |out, (module, functor)| out.name(module, functor));
            out.list(predicate.entry, |out, entry| out.sizes([entry]));
            out.extent(&predicate.clauses);
            out.list(&predicate.indexes, |out, (argument, index)| {
                out.sizes([*argument]);
                out.bytes(index);
            });
            out.list(&predicate.files, |out, (file, count)| out.sizes([file.0 as usize, *count]));
            out.sizes([predicate.owner.0 as usize, predicate.since]);
        });
        out.list(&self.startup, |out, step| match step {
            Startup::Nothing => out.sizes([5]),
            Startup::Reload { file, is_over } => out.sizes([4, file.0 as usize, usize::from(*is_over)]),
            Startup::Add { module, functor, file, clauses } => {
                out.sizes([0]);
                out.name(*module, *functor);
                out.sizes([file.0 as usize]);
                out.extent(clauses);
            }
            Startup::Goal { kind, module, goal, file, line } => {
                out.sizes([1 + *kind as usize, module.0 as usize]);
                out.extent(goal);
                out.bytes(file.as_bytes());
                out.sizes([*line]);
            }
        });
        out.list(&self.files, |out, file| {
            out.sizes([file.id.0 as usize]);
            out.bytes(file.path.as_bytes());
            out.list(&file.module, |out, (module, exports)| {
                out.sizes([module.0 as usize]);
                out.list(exports, |out, &(module, functor)| out.name(module, functor));
            });
        });
        out.sizes([self.assumptions.0.into()]);
        self.dependencies.write(&mut out);
        out.0
    }
}
