//! Sorting in the standard order. ISO 8.4.
//!
//! Keys usually share a shape, such as `Integer-_`. The first leaf of each then gives a machine word that
//! orders most of them, and the next leaf does so for those that tie. Terms are compared only where that fails.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::engine::machine::{Atom, Context, Outcome, Term, View};
use crate::predicates::terms;
use crate::predicates::terms::dict::{self, Dict};
use crate::text::platform;

builtins! {
    /// sort(+List, -Sorted): Sorts in the standard order, and removes duplicates.
    "sort"/2 => sort;
    /// msort(+List, -Sorted): Sorts in the standard order, and keeps duplicates.
    "msort"/2 => msort;
    /// keysort(+Pairs, -Sorted): Sorts `Key-Value` pairs by key. Equal keys keep their order.
    "keysort"/2 => keysort;
    /// sort(+Key, +Order, +List, -Sorted): Sorts by Key (an argument, a dict's key, a list of those, or 0 for the whole) and by `@<`, `@=<`, `@>` or `@>=`.
    "sort"/4 => sort_by;
    "$group_by_witness"/2 => group_by_witness;
}

#[derive(Clone, Copy)]
struct Item<'m> {
    /// Orders as the key does, but different keys may tie.
    word: u64,
    term: Term<'m>,
}

/// Where the key is in each term, and which way to go.
#[derive(Clone, Copy)]
struct Order<'p> {
    path: &'p [usize],
    descending: bool,
}

/// How many words of a key are looked at, and how many bytes of text one has.
const MOST_ROUNDS: usize = 12;
const TEXT_BYTES: usize = 7;

/// A place in the keys: the functor and the argument at each level, and a byte in the text there.
#[derive(Clone, Copy, Default)]
struct Leaf {
    steps: [(Option<(Atom, usize)>, usize); 6],
    depth: usize,
    offset: usize,
}

impl Leaf {
    /// What a key has there, if it has the same functors on the way.
    #[inline]
    fn of<'m>(&self, key: Term<'m>) -> Option<Term<'m>> {
        self.steps[..self.depth].iter().try_fold(key, |term, &(functor, index)| {
            Some(term.as_compound().filter(|it| Some((it.name(), it.arity())) == functor)?.arg(index))
        })
    }

    /// Goes down the first arguments of a key's compound there, to a term that is none.
    fn descend<'m>(&mut self, key: Term<'m>) -> Option<Term<'m>> {
        let mut term = self.of(key)?;
        while let Some(compound) = term.as_compound() {
            *self.steps.get_mut(self.depth)? = (term.functor(), 0);
            (term, self.depth) = (compound.arg(0), self.depth + 1);
        }
        Some(term)
    }

    /// The next argument after this place, unless the keys end here.
    fn next(mut self) -> Option<Leaf> {
        let has_more =
            |&(functor, index): &(Option<(Atom, usize)>, usize)| functor.is_some_and(|it| index + 1 < it.1);
        let level = self.steps[..self.depth].iter().rposition(has_more)?;
        self.steps[level].1 += 1;
        Some(Leaf { depth: level + 1, offset: 0, ..self })
    }
}

const BY_TERM: Order<'static> = Order { path: &[], descending: false };
const BY_KEY: Order<'static> = Order { path: &[0], descending: false };

impl Order<'_> {
    /// Needs `term` to have been checked against the path.
    #[inline]
    fn key<'m>(self, term: Term<'m>) -> Term<'m> {
        self.path
            .iter()
            .fold(term, |term, &index| term.as_compound().map_or(term, |inner| inner.arg(index).resolved()))
    }

    #[inline]
    fn compare<'m>(self, m: &mut Context<'m>, left: Item<'m>, right: Item<'m>) -> Ordering {
        left.word.cmp(&right.word).then_with(|| {
            let order = m.compare(self.key(left.term), self.key(right.term));
            if self.descending { order.reverse() } else { order }
        })
    }

    fn sort<'m>(self, m: &mut Context<'m>, items: &mut [Item<'m>]) {
        self.sort_from(m, items, Leaf::default(), MOST_ROUNDS, &mut Vec::new());
    }

    /// Sorts items whose keys are the same before `leaf`, which may still have to be descended from.
    fn sort_from<'m>(
        self,
        m: &mut Context<'m>,
        items: &mut [Item<'m>],
        mut leaf: Leaf,
        rounds: usize,
        scratch: &mut Vec<Item<'m>>,
    ) {
        let is_worth_it = rounds == MOST_ROUNDS && items.len() > 1 || rounds > 0 && items.len() > 4;
        let Some(is_text) = is_worth_it.then(|| self.summarise(m, items, &mut leaf)).flatten() else {
            return merge_sort(items, scratch, &mut |a, b| self.compare(m, a, b).is_gt());
        };
        items.sort_by_key(|item| item.word);
        let next = leaf.next();
        for tied in items.chunk_by_mut(|a, b| a.word == b.word).filter(|tied| tied.len() > 1) {
            let goes_on = is_text && (tied[0].word ^ self.flip()) as u8 as usize > TEXT_BYTES;
            if let Some(next) =
                if goes_on { Some(Leaf { offset: leaf.offset + TEXT_BYTES, ..leaf }) } else { next }
            {
                self.sort_from(m, tied, next, rounds - 1, scratch);
            }
        }
    }

    fn flip(self) -> u64 {
        if self.descending { u64::MAX } else { 0 }
    }

    /// Sets each word from a leaf, and tells whether that is text. With `None`, the words are all equal.
    fn summarise<'m>(self, m: &Context<'m>, items: &mut [Item<'m>], leaf: &mut Leaf) -> Option<bool> {
        let kind = leaf.descend(self.key(items[0].term))?.view();
        let word = |term| match (leaf.of(self.key(term))?.view(), kind) {
            (View::Int(value), View::Int(_)) => Some(value as u64 ^ 1 << 63),
            (View::Float(value), View::Float(_)) if !value.is_nan() => Some(float_word(value)),
            (View::Atom(atom), View::Atom(_)) => Some(text_word(m.text(atom), leaf.offset)),
            (View::Str(text), View::Str(_)) => Some(text_word(text, leaf.offset)),
            _ => None,
        };
        if items.iter_mut().all(|item| word(item.term).map(|word| item.word = word ^ self.flip()).is_some()) {
            return Some(matches!(kind, View::Atom(_) | View::Str(_)));
        }
        items.iter_mut().for_each(|item| item.word = 0);
        None
    }
}

fn float_word(value: f64) -> u64 {
    if value.is_sign_negative() { !value.to_bits() } else { value.to_bits() | 1 << 63 }
}

/// Some bytes of a text, and in the lowest byte how many there are from `offset` on, up to one more than those.
fn text_word(text: &str, offset: usize) -> u64 {
    let rest = text.as_bytes().get(offset..).unwrap_or_default();
    let bytes = rest.iter().zip((1..=TEXT_BYTES).rev());
    bytes.fold(rest.len().min(TEXT_BYTES + 1) as u64, |word, (&byte, place)| {
        word | u64::from(byte) << (8 * place)
    })
}

/// A stable sort that, unlike the standard library's, cannot panic where the order is not total,
/// as on cyclic terms.
fn merge_sort<T: Copy>(items: &mut [T], scratch: &mut Vec<T>, after: &mut impl FnMut(T, T) -> bool) {
    let middle = items.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut items[..middle], scratch, after);
    merge_sort(&mut items[middle..], scratch, after);
    if items.len() > 4 && !after(items[middle - 1], items[middle]) {
        return;
    }
    scratch.clear();
    scratch.extend_from_slice(&items[..middle]);
    let mut right = middle;
    for (taken, &left) in scratch.iter().enumerate() {
        while right < items.len() && after(left, items[right]) {
            items[taken + right - middle] = items[right];
            right += 1;
        }
        items[taken + right - middle] = left;
    }
}

/// A cyclic list will do if only the `unique` items are wanted, since those are finite.
fn items_of<'m>(m: &mut Context<'m>, list: Term<'m>, unique: bool) -> Outcome<'m, Vec<Item<'m>>> {
    let mut walk = list.items();
    let items: Vec<Item<'m>> = walk.by_ref().map(|term| Item { word: 0, term: term.resolved() }).collect();
    match walk.rest {
        rest if rest.is_nil() || unique && rest.as_pair().is_some() && !m.flags.iso => {
            m.reserve(items.len() * 2).map(|()| items)
        }
        rest if rest.is_var() => Err(m.instantiation_error()),
        _ => Err(m.type_error("list", list)),
    }
}

fn finish<'m>(
    m: &mut Context<'m>,
    mut items: Vec<Item<'m>>,
    order: Order<'_>,
    unique: bool,
    sorted: Term<'m>,
) -> bool {
    order.sort(m, &mut items);
    if unique {
        items.dedup_by(|later, earlier| order.compare(m, *earlier, *later).is_eq());
    }
    let list = m.list(items.iter().map(|item| item.term));
    m.unify(sorted, list)
}

fn sort<'m>(m: &mut Context<'m>, [list, sorted]: [Term<'m>; 2]) -> Outcome<'m> {
    let items = items_of(m, list, true)?;
    if m.flags.iso {
        m.expect_partial_list(sorted)?;
    }
    Ok(finish(m, items, BY_TERM, true, sorted))
}

fn msort<'m>(m: &mut Context<'m>, [list, sorted]: [Term<'m>; 2]) -> Outcome<'m> {
    let items = items_of(m, list, false)?;
    Ok(finish(m, items, BY_TERM, false, sorted))
}

fn expect_pair<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, [Term<'m>; 2]> {
    term.args_of(Atom::MINUS).ok_or_else(|| m.not_a("pair", term))
}

fn keysort<'m>(m: &mut Context<'m>, [pairs, sorted]: [Term<'m>; 2]) -> Outcome<'m> {
    let items = items_of(m, pairs, false)?;
    items.iter().try_for_each(|item| expect_pair(m, item.term).map(drop))?;
    if m.flags.iso {
        m.expect_partial_list(sorted)?;
        sorted.items().filter(|term| !term.is_var()).try_for_each(|term| expect_pair(m, term).map(drop))?;
    }
    Ok(finish(m, items, BY_KEY, false, sorted))
}

fn sort_by<'m>(m: &mut Context<'m>, [key, order, list, sorted]: [Term<'m>; 4]) -> Outcome<'m> {
    let steps = match key.as_int() {
        Some(0) => Vec::new(),
        _ if key.as_pair().is_some() => m.expect_list(key)?,
        _ => vec![key],
    };
    if let Some(&step) = steps.iter().find(|step| !dict::is_key(**step)) {
        return Err(m.not_a("sort_key", step));
    } else if let Some(&step) = steps.iter().find(|step| step.as_int().is_some_and(|index| index < 1)) {
        return Err(m.domain_error("not_less_than_one", step));
    }
    let name = m.expect_atom(order)?;
    let (descending, unique) = match m.text(name) {
        "@<" | "<" => (false, true),
        "@=<" | "=<" => (false, false),
        "@>" | ">" => (true, true),
        "@>=" | ">=" => (true, false),
        _ => return Err(m.domain_error("order", order)),
    };
    let mut items = items_of(m, list, unique)?;
    let (mut keys, mut has_dicts) = (Vec::with_capacity(items.len()), false);
    for item in &items {
        keys.push(steps.iter().try_fold(item.term, |term, &step| {
            has_dicts |= Dict::of(term).is_some();
            part(m, term, step)
        })?);
    }
    if !has_dicts {
        let path: Vec<usize> = steps.iter().filter_map(|step| Some(step.as_int()? as usize - 1)).collect();
        return Ok(finish(m, items, Order { path: &path, descending }, unique, sorted));
    }
    // A key has a place of its own in each dict, so it is sorted beside its term.
    m.reserve(7 * items.len())?;
    items.iter_mut().zip(keys).for_each(|(item, key)| item.term = m.compound(Atom::MINUS, &[key, item.term]));
    let pairs = m.var();
    finish(m, items, Order { descending, ..BY_KEY }, unique, pairs);
    let terms = m.list(pairs.items().filter_map(|pair| Some(pair.as_compound()?.arg(1))));
    Ok(m.unify(sorted, terms))
}

/// The argument of a compound, or the value in a dict, that one step of a sort key names.
fn part<'m>(m: &mut Context<'m>, term: Term<'m>, step: Term<'m>) -> Outcome<'m, Term<'m>> {
    match (Dict::of(term), step.as_int()) {
        (Some(dict), _) => dict.get(m, step).ok_or_else(|| dict::missing_key(m, step, term)),
        (None, None) => Err(m.not_a("dict", term)),
        (None, Some(position)) => {
            let mut arguments = m.expect_compound(term)?.args();
            let argument = platform::size(position - 1).and_then(|index| arguments.nth(index));
            let argument = argument.filter(|_| term.as_empty_compound().is_none());
            argument.ok_or_else(|| m.formal("existence_error", &["argument"], &[step, term]))
        }
    }
}

/// Witnesses that are variants become identical when the nth variables of all are unified.
fn share_variables<'m>(m: &mut Context<'m>, witnesses: impl Iterator<Item = Term<'m>>) {
    let mut common = Vec::new();
    for (index, variable) in witnesses.flat_map(|witness| terms::variables(witness).into_iter().enumerate()) {
        match common.get(index) {
            Some(&earlier) => _ = m.unify(earlier, variable),
            None => common.push(variable),
        }
    }
}

/// Unifies only those witnesses that are variants, so that no group gains the constraints of another.
fn join_variants<'m>(m: &mut Context<'m>, witnesses: impl Iterator<Item = Term<'m>>) {
    let mut seen: FxHashMap<u64, Vec<Term<'m>>> = FxHashMap::default();
    for witness in witnesses {
        let alike = seen.entry(terms::variant_hash(m, witness, usize::MAX).0).or_default();
        match alike.iter().find(|&&earlier| terms::are_plain_variants(m, earlier, witness)) {
            Some(&earlier) => _ = m.unify(earlier, witness),
            None => alike.push(witness),
        }
    }
}

/// Turns `Witness-Answer` pairs, fresh from findall, into sorted `Witness-Answers` groups.
fn group_by_witness<'m>(m: &mut Context<'m>, [pairs, groups]: [Term<'m>; 2]) -> Outcome<'m> {
    let mut items = items_of(m, pairs, false)?;
    let mut is_constrained = false;
    for item in &items {
        is_constrained |= terms::Occurrences::of(expect_pair(m, item.term)?[0]).any(Term::is_attributed);
    }
    let witnesses = items.iter().map(|item| BY_KEY.key(item.term));
    if is_constrained {
        join_variants(m, witnesses)
    } else {
        share_variables(m, witnesses)
    }
    BY_KEY.sort(m, &mut items);
    let (mut found, mut rest) = (Vec::new(), &items[..]);
    while let Some(&first) = rest.first() {
        let size = 1 + rest[1..].iter().take_while(|item| BY_KEY.compare(m, first, **item).is_eq()).count();
        let answers = m.list(rest[..size].iter().filter_map(|item| Some(item.term.as_compound()?.arg(1))));
        found.push(m.compound(Atom::MINUS, &[BY_KEY.key(first.term), answers]));
        rest = &rest[size..];
    }
    let found = m.list(found);
    Ok(m.unify(groups, found))
}
