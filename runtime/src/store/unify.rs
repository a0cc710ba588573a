//! Unification and the standard order, without native recursion, on terms that may share or cycle.

use std::cmp::Ordering;
use std::mem::MaybeUninit;

use rustc_hash::FxHashMap;

use super::blob::Blob;
use super::cell::{Cell, tag};
use super::{OccursCheck, Store};
use crate::text::number::Number;

/// Arguments of two compounds that are still to be walked side by side.
#[derive(Clone, Copy)]
pub(crate) struct Pending {
    left: *const Cell,
    right: *const Cell,
    count: usize,
}

/// Remembers which compounds a walk has paired, so that it takes time in proportion to the graph.
///
/// It looks only now and then, and goes on looking while it finds repeats (Adams and Dybvig,
/// "Efficient Nondestructive Equality Checking for Trees and Graphs"), so trees pay almost nothing.
struct Paired {
    /// Steps until the next look, or when negative, looks made since the last repeat.
    countdown: isize,
    classes: Option<FxHashMap<Cell, Cell>>,
}

impl Paired {
    const UNWATCHED: isize = 1024;
    const WATCHED: isize = 16;

    #[inline(always)]
    fn new() -> Paired {
        Paired { countdown: Paired::UNWATCHED, classes: None }
    }

    #[inline(always)]
    fn repeats(&mut self, left: Cell, right: Cell) -> bool {
        self.countdown -= 1;
        self.countdown < 0 && self.look(left, right)
    }

    #[cold]
    fn look(&mut self, left: Cell, right: Cell) -> bool {
        let classes = self.classes.get_or_insert_default();
        let (left, right) = (Paired::root(classes, left), Paired::root(classes, right));
        if left == right {
            self.countdown = 0;
            return true;
        }
        classes.insert(left, right);
        if self.countdown < -Paired::WATCHED {
            // An uneven pause, so that the looks cannot keep missing a cycle of some length.
            self.countdown = Paired::UNWATCHED / 2 + (classes.len() * 37 % 1021) as isize;
        }
        false
    }

    fn root(classes: &mut FxHashMap<Cell, Cell>, mut member: Cell) -> Cell {
        while let Some(&parent) = classes.get(&member) {
            let Some(&grandparent) = classes.get(&parent) else { return parent };
            classes.insert(member, grandparent);
            member = grandparent;
        }
        member
    }
}

impl Store {
    /// Walks two terms side by side until `step`, which sees each pair of unequal cells that are
    /// not compounds of one functor, gives a result.
    #[inline(always)]
    unsafe fn walk_pairs<R>(
        &mut self,
        left: Cell,
        right: Cell,
        mut step: impl FnMut(&mut Store, Cell, Cell) -> Option<R>,
    ) -> Option<R> {
        let mut paired = Paired::new();
        let mut rest = Pending { left: &left, right: &right, count: 1 };
        self.pending.clear();
        loop {
            // SAFETY: invariant "live cell"; `rest` covers arguments of the two compounds.
            unsafe {
                let (left, right) = ((*rest.left).deref(), (*rest.right).deref());
                rest = Pending { left: rest.left.add(1), right: rest.right.add(1), count: rest.count - 1 };
                if left != right {
                    let inner = if left.is_list() && right.is_list() {
                        Some(Pending { left: left.address(), right: right.address(), count: 2 })
                    } else if left.is_structure() && right.is_structure() && left.header() == right.header() {
                        let count = left.header().arity();
                        Some(Pending { left: left.address().add(1), right: right.address().add(1), count })
                    } else {
                        None
                    };
                    if let Some(inner) = inner {
                        if !paired.repeats(left, right) {
                            if rest.count > 0 {
                                self.pending.push(rest);
                            }
                            rest = inner;
                        }
                    } else if let Some(result) = step(self, left, right) {
                        return Some(result);
                    }
                }
            }
            if rest.count == 0 {
                rest = self.pending.pop()?;
            }
        }
    }

    /// Unifies two different dereferenced cells that are not compounds of one functor.
    #[inline(always)]
    unsafe fn unify_leaves(&mut self, left: Cell, right: Cell) -> bool {
        // The younger binds to the older, and a plain variable to an attributed one.
        let rank = |variable: Cell| (variable.tag() == tag::REFERENCE, variable.0);
        // SAFETY: invariants "live cell" and "owned blob".
        unsafe {
            if left.is_var() && !(right.is_var() && rank(right) > rank(left)) {
                self.bind(left, right);
            } else if right.is_var() {
                self.bind(right, left);
            } else {
                return left.is_blob() && right.is_blob() && are_equal_blobs(left, right);
            }
        }
        true
    }

    #[inline(never)]
    unsafe fn unify_graphs(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe { self.walk_pairs(left, right, |m, a, b| (!m.unify_leaves(a, b)).then_some(())).is_none() }
    }

    /// Unifies two different compounds, as long as they are small and shallow. `None` if they are
    /// not, with some of the work done.
    #[inline(always)]
    unsafe fn unify_small(&mut self, mut left: Cell, mut right: Cell) -> Option<bool> {
        /// The most compounds that it enters, and the most that it can have open at once.
        const STEPS: usize = 64;
        const DEPTH: usize = 8;
        let mut open = [const { MaybeUninit::<Pending>::uninit() }; DEPTH];
        let mut depth = 0;
        // SAFETY: invariant "live cell"; `rest` covers arguments, and `open[..depth]` is set.
        unsafe {
            for _ in 0..STEPS {
                let mut rest = if left.is_list() && right.is_list() {
                    Pending { left: left.untagged(tag::LIST), right: right.untagged(tag::LIST), count: 2 }
                } else if left.is_structure() && right.is_structure() && left.header() == right.header() {
                    Pending {
                        left: left.address().add(1),
                        right: right.address().add(1),
                        count: left.header().arity(),
                    }
                } else {
                    return Some(false);
                };
                loop {
                    (left, right) = (*rest.left, *rest.right);
                    rest =
                        Pending { left: rest.left.add(1), right: rest.right.add(1), count: rest.count - 1 };
                    (left, right) = (left.deref(), right.deref());
                    if left.is_var() || right.is_var() {
                        if left != right {
                            self.unify_leaves(left, right);
                        }
                    } else if left != right {
                        if left.is_compound() {
                            break;
                        } else if !(left.is_blob() && self.unify_leaves(left, right)) {
                            return Some(false);
                        }
                    }
                    if rest.count == 0 {
                        if depth == 0 {
                            return Some(true);
                        }
                        depth -= 1;
                        rest = open.get_unchecked(depth).assume_init();
                    }
                }
                if rest.count > 0 {
                    open.get_mut(depth)?.write(rest);
                    depth += 1;
                }
            }
        }
        None
    }

    /// `unify_different` for any two terms.
    #[inline(never)]
    unsafe fn unify_any<const TENTATIVE: bool>(&mut self, left: Cell, right: Cell) -> bool {
        let heap_mark = self.heap_mark;
        if TENTATIVE {
            self.heap_mark = std::ptr::without_provenance_mut(usize::MAX);
        }
        // SAFETY: invariant "live cell".
        let unified = unsafe {
            match left.is_compound() && right.is_compound() {
                true => self.unify_small(left, right).unwrap_or_else(|| self.unify_graphs(left, right)),
                false => self.unify_leaves(left, right),
            }
        };
        self.heap_mark = heap_mark;
        unified
    }

    /// Unifies two different dereferenced cells, if that takes no more than binding a plain variable.
    #[inline(always)]
    unsafe fn unify_at_once<const TENTATIVE: bool>(&mut self, left: Cell, right: Cell) -> Option<bool> {
        let (variable, value) = match (left.is_var(), right.is_var()) {
            (true, true) if left.0 > right.0 => (left, right),
            (true, false) => (left, right),
            (_, true) => (right, left),
            (false, false) => return left.is_immediate().then_some(false),
        };
        if variable.0 & tag::ATTRIBUTED != 0 {
            return None;
        }
        // SAFETY: invariant "live cell".
        unsafe { self.bind_plain_as::<TENTATIVE>(variable, value) }
        Some(true)
    }

    /// Unifies two different dereferenced cells. `TENTATIVE` trails every binding.
    ///
    /// It does flat compounds itself, with no calls and so no registers to save. At anything else it
    /// starts again in `unify_any`, which finds the earlier arguments equal.
    #[inline(never)]
    pub(crate) unsafe fn unify_different<const TENTATIVE: bool>(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell"; `next..end` are arguments of `left`, and `right` has as many.
        unsafe {
            let (mut next, count) = if left.is_structure() && right.is_structure() {
                if left.header() != right.header() {
                    return false;
                }
                (left.untagged(tag::STRUCTURE).add(1), left.header().arity())
            } else if left.is_list() && right.is_list() {
                (left.untagged(tag::LIST), 2)
            } else {
                let unified = self.unify_at_once::<TENTATIVE>(left, right);
                return unified.unwrap_or_else(|| self.unify_any::<TENTATIVE>(left, right));
            };
            let (end, apart) = (next.add(count), right.0.wrapping_sub(left.0) as usize);
            loop {
                let other = std::ptr::with_exposed_provenance::<Cell>(next.addr().wrapping_add(apart));
                let (this, that) = ((*next).deref(), (*other).deref());
                if this != that {
                    match self.unify_at_once::<TENTATIVE>(this, that) {
                        Some(true) => {}
                        Some(false) => return false,
                        None => {
                            let right = Cell((left.0 as usize).wrapping_add(apart) as u64);
                            return self.unify_any::<TENTATIVE>(left, right);
                        }
                    }
                }
                next = next.add(1);
                if next == end {
                    return true;
                }
            }
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn unify_as<const TENTATIVE: bool>(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe {
            let (left, right) = (left.deref(), right.deref());
            left == right || self.unify_different::<TENTATIVE>(left, right)
        }
    }

    #[inline(never)]
    pub(crate) unsafe fn unify_cells(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe {
            if self.occurs_check == OccursCheck::Off {
                self.unify_as::<false>(left, right)
            } else {
                self.unify_checking(left, right)
            }
        }
    }

    #[cold]
    #[inline(never)]
    unsafe fn unify_checking(&mut self, left: Cell, right: Cell) -> bool {
        // SAFETY: invariant "live cell".
        unsafe {
            let is_allowed =
                |m: &mut Store, a: Cell, b: Cell| !a.is_var() || !b.is_compound() || m.may_bind(a, b);
            let step =
                |m: &mut Store, a, b| is_allowed(m, a, b) && is_allowed(m, b, a) && m.unify_leaves(a, b);
            self.walk_pairs(left, right, |m, a, b| (!step(m, a, b)).then_some(())).is_none()
        }
    }

    /// Compares in the standard order: variable, number, string, atom, compound.
    #[inline]
    pub(crate) unsafe fn order_of_cells(&mut self, left: Cell, right: Cell, iso: bool) -> Ordering {
        // SAFETY: invariant "live cell".
        unsafe {
            let (left, right) = (left.deref(), right.deref());
            if left == right {
                Ordering::Equal
            } else if left.is_compound() && right.is_compound() {
                self.compare_compounds(left, right, iso)
            } else if left.is_var() && right.is_var() {
                left.address().cmp(&right.address())
            } else {
                self.compare_leaves(left, right, iso)
            }
        }
    }

    #[inline(never)]
    unsafe fn compare_compounds(&mut self, left: Cell, right: Cell, iso: bool) -> Ordering {
        // SAFETY: invariant "live cell".
        unsafe {
            self.walk_pairs(left, right, |m, a, b| {
                Some(m.compare_leaves(a, b, iso)).filter(|order| order.is_ne())
            })
            .unwrap_or(Ordering::Equal)
        }
    }

    #[inline(always)]
    unsafe fn compare_leaves(&self, left: Cell, right: Cell, iso: bool) -> Ordering {
        if left.is_int() && right.is_int() {
            return (left.0 as i64).cmp(&(right.0 as i64));
        }
        // SAFETY: invariants "live cell" and "owned blob".
        unsafe { self.compare_other_leaves(left, right, iso) }
    }

    unsafe fn compare_other_leaves(&self, left: Cell, right: Cell, iso: bool) -> Ordering {
        // SAFETY: invariants "live cell" and "owned blob".
        unsafe {
            let class = |cell: Cell| match cell.tag() {
                tag::REFERENCE | tag::ATTRIBUTED => 0,
                tag::ATOM => 4,
                tag::STRUCTURE | tag::LIST => 5,
                _ if cell.is_string() => 3,
                // ISO puts every float before every integer; the default dialect goes by value.
                _ => 1 + u8::from(iso && !cell.is_float()),
            };
            class(left).cmp(&class(right)).then_with(|| match class(left) {
                0 => left.address().cmp(&right.address()),
                1 | 2 => compare_numbers(left, right),
                3 => match (left.blob(), right.blob()) {
                    (Blob::String(left), Blob::String(right)) => left.cmp(right),
                    _ => Ordering::Equal,
                },
                _ => {
                    let key = |functor: Cell| {
                        let arity = if functor == Cell::NO_ARGUMENTS { 0 } else { functor.arity() };
                        (arity, self.atoms.text(functor.name()))
                    };
                    key(left.parts().0).cmp(&key(right.parts().0))
                }
            })
        }
    }
}

#[cold]
unsafe fn are_equal_blobs(left: Cell, right: Cell) -> bool {
    // SAFETY: invariant "owned blob".
    unsafe { left.blob() == right.blob() }
}

/// By value; a float comes before an equal rational, and not-a-number before all.
unsafe fn compare_numbers(left: Cell, right: Cell) -> Ordering {
    // SAFETY: invariant "owned blob".
    let (Some(left), Some(right)) = (unsafe { (left.number(), right.number()) }) else {
        return Ordering::Equal;
    };
    let is_nan = |number: &Number| matches!(number, Number::Float(value) if value.is_nan());
    let by_value = left.compare_exactly(&right).unwrap_or_else(|| is_nan(&right).cmp(&is_nan(&left)));
    by_value.then(match (left, right) {
        (Number::Float(left), Number::Float(right)) => left.total_cmp(&right),
        (Number::Float(_), _) => Ordering::Less,
        (_, Number::Float(_)) => Ordering::Greater,
        _ => Ordering::Equal,
    })
}
