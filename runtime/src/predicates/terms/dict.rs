//! Dicts, which are the compounds `'$dict'(Tag, Value1, Key1, ...)`.
//!
//! The keys are in the standard order. Unlike an order by atoms' numbers, that is the same in the reader, the
//! compiler and every engine, so equal dicts unify wherever they were made.

use std::cmp::Ordering;

use crate::engine::machine::{Atom, Compound, Context, Error, Outcome, Term};

/// A key and its value.
pub type Entry<'m> = (Term<'m>, Term<'m>);

/// A program can build such a compound with any keys in any order. That gives odd answers, and nothing worse.
#[derive(Clone, Copy)]
pub struct Dict<'m>(Compound<'m>);

/// Up to this many keys, comparing every cell is quicker than comparing a few texts.
const SCANNED: usize = 32;

/// An atom or a small integer.
#[inline]
pub fn is_key(term: Term<'_>) -> bool {
    term.as_atom().is_some() || term.as_int().is_some() && term.key().is_some()
}

#[inline]
pub fn expect_key<'m>(m: &mut Context<'m>, key: Term<'m>) -> Outcome<'m, Term<'m>> {
    if is_key(key) { Ok(key.resolved()) } else { Err(m.not_a("dict-key", key)) }
}

#[inline]
pub fn key_order<'m>(m: &Context<'m>, left: Term<'m>, right: Term<'m>) -> Ordering {
    match (left.as_atom(), right.as_atom()) {
        (Some(left), Some(right)) if left == right => Ordering::Equal,
        // Keys are short and differ early, so this is quicker than a call of `memcmp`.
        (Some(left), Some(right)) => m.text(left).bytes().cmp(m.text(right).bytes()),
        (None, None) => left.as_int().cmp(&right.as_int()),
        (left, right) => left.is_some().cmp(&right.is_some()),
    }
}

/// Puts entries in the order of a dict. The error is a key that comes twice.
pub fn sort<'m>(m: &Context<'m>, entries: &mut [Entry<'m>]) -> Result<(), Term<'m>> {
    entries.sort_unstable_by(|left, right| key_order(m, left.0, right.0));
    entries
        .windows(2)
        .find(|pair| pair[0].0.identity() == pair[1].0.identity())
        .map_or(Ok(()), |it| Err(it[0].0))
}

/// The dict of `count` entries, which `entry` gives in order.
#[inline]
pub fn build<'m>(
    m: &mut Context<'m>,
    tag: Term<'m>,
    count: usize,
    entry: impl Fn(usize) -> Entry<'m>,
) -> Term<'m> {
    m.compound_from(Atom::DICT, 1 + 2 * count, |index| match index {
        0 => tag,
        _ if index % 2 == 1 => entry(index / 2).1,
        _ => entry(index / 2 - 1).0,
    })
}

pub fn from_sorted<'m>(m: &mut Context<'m>, tag: Term<'m>, entries: &[Entry<'m>]) -> Term<'m> {
    build(m, tag, entries.len(), |index| entries[index])
}

/// The dict of a list whose items `entry` takes apart.
pub fn from_list<'m>(
    m: &mut Context<'m>,
    tag: Term<'m>,
    list: Term<'m>,
    entry: fn(&mut Context<'m>, Term<'m>) -> Outcome<'m, Entry<'m>>,
) -> Outcome<'m, Term<'m>> {
    let mut entries = Vec::new();
    for item in m.expect_list(list)? {
        let (key, value) = entry(m, item)?;
        entries.push((expect_key(m, key)?, value));
    }
    sort(m, &mut entries).map_err(|key| m.formal("duplicate_key", &[], &[key]))?;
    m.reserve(2 * entries.len())?;
    Ok(from_sorted(m, tag, &entries))
}

/// Takes apart `Key = Value`, `Key - Value`, `Key : Value` or `Key(Value)`.
pub fn as_entry(item: Term<'_>) -> Option<Entry<'_>> {
    let compound = item.as_compound().filter(|_| item.as_empty_compound().is_none())?;
    match (compound.name(), compound.arity()) {
        (Atom::EQUALS | Atom::MINUS | Atom::COLON, 2) => Some((compound.arg(0), compound.arg(1))),
        (name, 1) => Some((name.into(), compound.arg(0))),
        _ => None,
    }
}

pub fn expect_entry<'m>(m: &mut Context<'m>, item: Term<'m>) -> Outcome<'m, Entry<'m>> {
    as_entry(item).ok_or_else(|| m.not_a("key-value", item))
}

impl<'m> Dict<'m> {
    #[inline]
    pub fn of(term: Term<'m>) -> Option<Dict<'m>> {
        Dict::of_compound(term.as_compound()?)
    }

    #[inline]
    pub fn of_compound(compound: Compound<'m>) -> Option<Dict<'m>> {
        (compound.name() == Atom::DICT && compound.arity() % 2 == 1).then_some(Dict(compound))
    }

    #[inline]
    pub fn expect(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, Dict<'m>> {
        Dict::of(term).ok_or_else(|| m.not_a("dict", term))
    }

    /// A dict, or a list of entries as one. Anything else is not of the type `expected`.
    #[inline]
    pub fn from_data(m: &mut Context<'m>, data: Term<'m>, expected: &str) -> Outcome<'m, Dict<'m>> {
        Dict::of(data).map_or_else(|| Dict::converted(m, data, expected), Ok)
    }

    #[cold]
    fn converted(m: &mut Context<'m>, list: Term<'m>, expected: &str) -> Outcome<'m, Dict<'m>> {
        if !list.is_nil() && list.as_pair().is_none() {
            return Err(m.not_a(expected, list));
        }
        let tag = m.var();
        let dict = from_list(m, tag, list, expect_entry)?;
        Dict::expect(m, dict)
    }

    #[inline]
    pub fn tag(self) -> Term<'m> {
        self.0.arg(0)
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.arity() / 2
    }

    #[inline]
    pub fn key(self, index: usize) -> Term<'m> {
        self.0.arg(2 * index + 2)
    }

    #[inline]
    pub fn value(self, index: usize) -> Term<'m> {
        self.0.arg(2 * index + 1)
    }

    #[inline]
    pub fn entry(self, index: usize) -> Entry<'m> {
        (self.key(index), self.value(index))
    }

    /// The compound, and which of its arguments is the value at `index`.
    pub fn place(self, index: usize) -> (Compound<'m>, usize) {
        (self.0, 2 * index + 1)
    }

    pub fn entries(self) -> impl DoubleEndedIterator<Item = Entry<'m>> + ExactSizeIterator {
        (0..self.len()).map(move |index| self.entry(index))
    }

    /// Where a key is.
    #[inline]
    pub fn find(self, m: &Context<'m>, key: Term<'m>) -> Option<usize> {
        if self.len() > SCANNED {
            return self.search(m, key).ok();
        }
        let wanted = key.identity();
        (0..self.len()).find(|&index| self.key(index).identity() == wanted)
    }

    #[inline]
    pub fn get(self, m: &Context<'m>, key: Term<'m>) -> Option<Term<'m>> {
        self.find(m, key).map(|index| self.value(index))
    }

    /// Where a key is, or else where it belongs.
    fn search(self, m: &Context<'m>, key: Term<'m>) -> Result<usize, usize> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            match key_order(m, self.key(middle), key) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Ok(middle),
            }
        }
        Err(low)
    }

    /// A copy in which `key` has `value`.
    pub fn with(self, m: &mut Context<'m>, key: Term<'m>, value: Term<'m>) -> Outcome<'m, Term<'m>> {
        m.reserve(2 * self.len())?;
        let arity = self.0.arity();
        Ok(match self.find(m, key).map_or_else(|| self.search(m, key), Ok) {
            Ok(at) => {
                m.compound_from(Atom::DICT, arity, |it| if it == 2 * at + 1 { value } else { self.0.arg(it) })
            }
            Err(at) => m.compound_from(Atom::DICT, arity + 2, |it| match it.checked_sub(2 * at + 1) {
                None => self.0.arg(it),
                Some(0) => value,
                Some(1) => key,
                Some(_) => self.0.arg(it - 2),
            }),
        })
    }

    /// Each key of either dict, in order, with its value in each.
    pub fn join(
        self,
        m: &mut Context<'m>,
        other: Dict<'m>,
        mut visit: impl FnMut(&mut Context<'m>, Term<'m>, [Option<Term<'m>>; 2]) -> bool,
    ) -> bool {
        let (mut here, mut there) = (0, 0);
        loop {
            let order = match (here < self.len(), there < other.len()) {
                (true, true) => key_order(m, self.key(here), other.key(there)),
                (false, false) => return true,
                (is_here, is_there) => is_there.cmp(&is_here),
            };
            let key = if order.is_le() { self.key(here) } else { other.key(there) };
            let values = [order.is_le().then(|| self.value(here)), order.is_ge().then(|| other.value(there))];
            if !visit(m, key, values) {
                return false;
            }
            (here, there) = (here + usize::from(order.is_le()), there + usize::from(order.is_ge()));
        }
    }
}

#[cold]
pub fn missing_key<'m>(m: &mut Context<'m>, key: Term<'m>, dict: Term<'m>) -> Error<'m> {
    m.formal("existence_error", &["key"], &[key, dict])
}

/// A goal that runs `goal`, after expanding any functional notation in it.
pub fn with_notation<'m>(m: &mut Context<'m>, goal: Term<'m>) -> Term<'m> {
    if !super::has_functor(goal, Atom::FUNCTION, 2) {
        return goal;
    }
    let plain = m.var();
    let expansion = m.structure("expand_goal", &[goal, plain]);
    m.compound(Atom::COMMA, &[expansion, plain])
}
