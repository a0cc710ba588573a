//! The state that higher layers keep in an engine: the loader's, the tables, a solver's, a host's.

use std::any::{Any, TypeId};

use crate::store::Atom;

/// State of one kind. An engine makes it when it is first asked for, so an unused one costs nothing.
/// It holds no cells: a term that it needs is `Stored`, or on the heap under a global variable.
pub trait Part: Any + Send {
    /// What counts towards the memory limit. Read at every safe point.
    fn bytes(&self) -> usize {
        0
    }

    /// Reports each `Atom` that it holds, those in `Stored` terms too, so that it is not collected.
    fn each_atom(&self, _visit: &mut dyn FnMut(Atom)) {}

    /// Whether it holds atoms that it cannot report, so that none may be collected now.
    fn holds_atoms(&self) -> bool {
        false
    }

    /// How an engine that is copied from this one gets its own. Without that, it starts with none.
    fn save(&mut self) -> Option<SavedPart> {
        None
    }

    /// Rust is about to run a query to its next answer. Runs nest.
    fn begin_run(&mut self) {}

    /// The newest run is over, which may have begun before this part was made. One that `is_stopped` was
    /// ended by an exception, a limit or `halt`, and may have skipped its handlers.
    fn end_run(&mut self, _is_stopped: bool) {}
}

/// Makes a part for each copy of an engine.
pub struct SavedPart(Box<dyn Fn() -> (TypeId, Box<dyn Part>) + Send + Sync>);

impl SavedPart {
    pub fn new<T: Part>(make: impl Fn() -> T + Send + Sync + 'static) -> Option<SavedPart> {
        Some(SavedPart(Box::new(move || (TypeId::of::<T>(), Box::new(make())))))
    }

    pub fn cloning<T: Part + Clone + Sync>(part: T) -> Option<SavedPart> {
        SavedPart::new(move || part.clone())
    }
}

#[derive(Default)]
pub struct Parts(Vec<(TypeId, Box<dyn Part>)>);

impl Parts {
    #[inline(always)]
    fn position<T: Part>(&self) -> Option<usize> {
        self.0.iter().position(|(kind, _)| *kind == TypeId::of::<T>())
    }

    /// The part of this type, if it has been made.
    #[inline]
    pub fn existing<T: Part>(&self) -> Option<&T> {
        let part: &dyn Part = &*self.0[self.position::<T>()?].1;
        // SAFETY: each part is beside the id of its type.
        Some(unsafe { &*std::ptr::from_ref(part).cast() })
    }

    #[inline]
    pub fn get<T: Part + Default>(&mut self) -> &mut T {
        let position = self.position::<T>().unwrap_or_else(|| self.add::<T>());
        let part: &mut dyn Part = &mut *self.0[position].1;
        // SAFETY: each part is beside the id of its type.
        unsafe { &mut *std::ptr::from_mut(part).cast() }
    }

    #[cold]
    fn add<T: Part + Default>(&mut self) -> usize {
        self.0.push((TypeId::of::<T>(), Box::new(T::default())));
        self.0.len() - 1
    }

    pub(super) fn each(&mut self, mut visit: impl FnMut(&mut dyn Part)) {
        self.0.iter_mut().for_each(|(_, part)| visit(&mut **part));
    }

    pub(super) fn save(&mut self) -> Vec<SavedPart> {
        self.0.iter_mut().filter_map(|(_, part)| part.save()).collect()
    }

    pub(super) fn restored(saved: &[SavedPart]) -> Parts {
        Parts(saved.iter().map(|SavedPart(make)| make()).collect())
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.iter().map(|(_, part)| part.bytes()).sum()
    }

    pub(super) fn hold_atoms(&self) -> bool {
        self.0.iter().any(|(_, part)| part.holds_atoms())
    }

    pub(super) fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.0.iter().for_each(|(_, part)| part.each_atom(visit));
    }
}
