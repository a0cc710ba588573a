//! Atoms: the runtime's own come first, then the program's, then those that an engine makes.

use std::hash::Hasher;
use std::sync::Arc;

use rustc_hash::FxHasher;

/// An interned name. One kept outside the machine's roots may be collected and its number reused,
/// so tables that outlive a built-in hold text, or a `Stored` term.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, PartialOrd, Ord)]
pub struct Atom(pub u32);

macro_rules! well_known {
    ($($name:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name),* }
        impl Atom { $(pub const $name: Atom = Atom(Position::$name as u32);)* }
        /// The atoms that have the same number in every program.
        pub const WELL_KNOWN: &[&str] = &[$($text),*];
    };
}

well_known! {
    NIL "[]" DOT "." LESS "<" EQUALS "=" GREATER ">" CURLY "{}" EMPTY ""
    TRUE "true" FALSE "false" FAIL "fail" CUT "!" COMMA "," SEMICOLON ";" BAR "|" ARROW "->"
    SOFT_ARROW "*->" NOT_PROVABLE "\\+" NECK ":-" QUERY "?-" GRAMMAR "-->" SINGLE_SIDED "=>"
    COLON ":" CALL "call" USER "user" SYSTEM "system" ERROR "error" CONTEXT "context"
    END_OF_FILE "end_of_file" VAR_NAME "$VAR" LINK "$link" ATT "att" UNIFY_HOOK "attr_unify_hook" CARET "^"
    PLUS "+" MINUS "-" STAR "*" SLASH "/" INT_DIVIDE "//" MOD "mod" REM "rem" DIV "div"
    SHIFT_LEFT "<<" SHIFT_RIGHT ">>" BIT_AND "/\\" BIT_OR "\\/" XOR "xor" MIN "min" MAX "max" ABS "abs"
    IS "is" NUMBER_EQUAL "=:=" NUMBER_UNEQUAL "=\\=" AT_MOST "=<" AT_LEAST ">="
    IDENTICAL "==" NOT_IDENTICAL "\\==" VAR "var" NONVAR "nonvar" ATOM "atom" ATOMIC "atomic"
    INTEGER "integer" NUMBER "number" FLOAT "float" COMPOUND "compound" CALLABLE "callable"
    NOT_UNIFIABLE "\\=" ARG "arg" ONCE "once" FINDALL "findall" FORALL "forall"
    DICT "$dict" FUNCTION "$dot" NO_ARGUMENTS "$()" ENTERED "$entered"
}

#[inline]
fn hash(text: &str) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish() as u32
}

/// Atoms by the hash of their text, in open addressing. It keeps the hashes, so one hash serves both
/// tables of an engine, and neither growing nor sweeping looks at any text.
#[derive(Default)]
struct Index {
    /// Empty, or a power of two long and at most half full.
    slots: Vec<(u32, Atom)>,
    count: usize,
}

impl Index {
    const VACANT: Atom = Atom(u32::MAX);

    fn with_room_for(count: usize) -> Index {
        Index { slots: vec![(0, Index::VACANT); (2 * count).next_power_of_two().max(64)], count: 0 }
    }

    #[inline(always)]
    fn find(&self, hash: u32, mut is_wanted: impl FnMut(Atom) -> bool) -> Option<Atom> {
        let mut position = hash as usize;
        loop {
            match *self.slots.get(position & self.slots.len().wrapping_sub(1))? {
                (_, Index::VACANT) => return None,
                (known, atom) if known == hash && is_wanted(atom) => return Some(atom),
                _ => position += 1,
            }
        }
    }

    fn insert(&mut self, hash: u32, atom: Atom) {
        if 2 * self.count >= self.slots.len() {
            self.rebuild(self.slots.len(), |_| true);
        }
        let (mask, mut position) = (self.slots.len() - 1, hash as usize);
        while self.slots[position & mask].1 != Index::VACANT {
            position += 1;
        }
        self.slots[position & mask] = (hash, atom);
        self.count += 1;
    }

    #[cold]
    fn rebuild(&mut self, room: usize, keep: impl Fn(Atom) -> bool) {
        for (hash, atom) in std::mem::replace(self, Index::with_room_for(room)).slots {
            if atom != Index::VACANT && keep(atom) {
                self.insert(hash, atom);
            }
        }
    }
}

/// The atoms that a program is compiled with, shared by all of its engines.
pub struct FixedAtoms {
    texts: Vec<&'static str>,
    index: Index,
}

impl FixedAtoms {
    /// The well-known atoms, followed by `more`. No text comes twice.
    pub fn new(more: impl Iterator<Item = &'static str>) -> FixedAtoms {
        let texts: Vec<&str> = WELL_KNOWN.iter().copied().chain(more).collect();
        let mut index = Index::with_room_for(texts.len());
        texts.iter().zip(0..).for_each(|(text, number)| index.insert(hash(text), Atom(number)));
        FixedAtoms { texts, index }
    }
}

/// All the atoms that one engine had, as the fixed atoms of its copies.
pub struct SharedAtoms {
    /// Invariant "shared texts": its texts lie in `_texts`, which never changes.
    fixed: FixedAtoms,
    _texts: String,
}

/// What an atom costs beside its text: the two table entries and the allocator's header.
const OVERHEAD: usize = 64;

pub struct Atoms {
    fixed: &'static FixedAtoms,
    /// Keeps `fixed` alive, unless that is a program's.
    _shared: Option<Arc<SharedAtoms>>,
    index: Index,
    texts: Vec<Option<Box<str>>>,
    free: Vec<Atom>,
    /// The atom of each ASCII character that has been asked for since the last sweep, or else `NIL`.
    characters: [Atom; 128],
    pub bytes: usize,
}

impl Atoms {
    pub fn new(fixed: &'static FixedAtoms) -> Atoms {
        let characters = [Atom::NIL; 128];
        Atoms {
            fixed,
            _shared: None,
            index: Index::default(),
            texts: Vec::new(),
            free: Vec::new(),
            characters,
            bytes: 0,
        }
    }

    /// Each atom keeps its number.
    pub fn share(&self) -> Arc<SharedAtoms> {
        let atoms = || (0..self.len() as u32).map(Atom);
        let all: String = atoms().map(|atom| self.text(atom)).collect();
        // SAFETY: invariant "shared texts". Moving a `String` does not move its characters.
        let mut rest: &'static str = unsafe { &*std::ptr::from_ref(all.as_str()) };
        let (mut texts, mut index) = (Vec::with_capacity(self.len()), Index::with_room_for(self.len()));
        for atom in atoms() {
            let text;
            (text, rest) = rest.split_at(self.text(atom).len());
            texts.push(text);
            // A number that is free has no text.
            if !text.is_empty() || atom == Atom::EMPTY {
                index.insert(hash(text), atom);
            }
        }
        Arc::new(SharedAtoms { fixed: FixedAtoms { texts, index }, _texts: all })
    }

    pub fn with_shared(shared: Arc<SharedAtoms>) -> Atoms {
        // SAFETY: invariant "shared texts". `_shared` keeps them, and they are lent for no longer than `self` is.
        let fixed = unsafe { &*std::ptr::from_ref(&shared.fixed) };
        Atoms { _shared: Some(shared), ..Atoms::new(fixed) }
    }

    pub fn len(&self) -> usize {
        self.fixed.texts.len() + self.texts.len()
    }

    #[inline]
    pub fn intern(&mut self, text: &str) -> Atom {
        let &[byte] = text.as_bytes() else { return self.find_or_add(text) };
        let code = usize::from(byte & 127);
        if self.characters[code] == Atom::NIL {
            self.characters[code] = self.find_or_add(text);
        }
        self.characters[code]
    }

    #[inline(never)]
    fn find_or_add(&mut self, text: &str) -> Atom {
        let (hash, is_wanted) = (hash(text), |atom| self.text(atom) == text);
        if let Some(atom) =
            self.fixed.index.find(hash, is_wanted).or_else(|| self.index.find(hash, is_wanted))
        {
            return atom;
        }
        let atom = self.free.pop().unwrap_or_else(|| {
            self.texts.push(None);
            Atom(self.len() as u32 - 1)
        });
        self.texts[atom.0 as usize - self.fixed.texts.len()] = Some(text.into());
        self.index.insert(hash, atom);
        self.bytes += text.len() + OVERHEAD;
        atom
    }

    #[inline]
    pub fn text(&self, atom: Atom) -> &str {
        let number = atom.0 as usize;
        match self.fixed.texts.get(number) {
            Some(text) => text,
            None => self.texts.get(number - self.fixed.texts.len()).and_then(Option::as_deref).unwrap_or(""),
        }
    }

    /// Frees each of the engine's own atoms that `used` does not mark.
    pub fn sweep(&mut self, used: &[bool]) {
        let (first, free) = (self.fixed.texts.len(), self.free.len());
        for (number, slot) in (first..).zip(&mut self.texts) {
            if let Some(text) = slot.take_if(|_| !used[number]) {
                self.bytes -= text.len() + OVERHEAD;
                self.free.push(Atom(number as u32));
            }
        }
        if self.free.len() > free {
            self.characters.fill(Atom::NIL);
            // As many again are likely before the next sweep.
            self.index.rebuild(self.index.count, |atom| used[atom.0 as usize]);
        }
    }
}
