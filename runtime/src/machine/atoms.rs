//! Atoms: the runtime's own come first, then the program's, then those that an engine makes.

use rustc_hash::FxHashMap;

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
    END_OF_FILE "end_of_file" VAR_NAME "$VAR" LINK "$link" ATT "att" CARET "^"
    PLUS "+" MINUS "-" STAR "*" SLASH "/" INT_DIVIDE "//" MOD "mod" REM "rem" DIV "div"
    SHIFT_LEFT "<<" SHIFT_RIGHT ">>" BIT_AND "/\\" BIT_OR "\\/" XOR "xor" MIN "min" MAX "max" ABS "abs"
    IS "is" NUMBER_EQUAL "=:=" NUMBER_UNEQUAL "=\\=" AT_MOST "=<" AT_LEAST ">="
    IDENTICAL "==" NOT_IDENTICAL "\\==" VAR "var" NONVAR "nonvar" ATOM "atom" ATOMIC "atomic"
    INTEGER "integer" NUMBER "number" FLOAT "float" COMPOUND "compound" CALLABLE "callable"
}

/// The atoms that a program is compiled with, shared by all of its engines.
pub struct FixedAtoms {
    texts: Vec<&'static str>,
    numbers: FxHashMap<&'static str, Atom>,
}

impl FixedAtoms {
    /// The well-known atoms, followed by `more`.
    pub fn new(more: impl Iterator<Item = &'static str>) -> FixedAtoms {
        let texts: Vec<&str> = WELL_KNOWN.iter().copied().chain(more).collect();
        let numbers = texts.iter().zip(0..).map(|(text, number)| (*text, Atom(number))).collect();
        FixedAtoms { texts, numbers }
    }
}

/// What an atom costs beside its text: the two table entries and the allocator's header.
const OVERHEAD: usize = 64;

pub struct Atoms {
    fixed: &'static FixedAtoms,
    /// Keys borrow from `texts`, and leave before their text does.
    numbers: FxHashMap<&'static str, Atom>,
    texts: Vec<Option<Box<str>>>,
    free: Vec<Atom>,
    pub bytes: usize,
}

impl Atoms {
    pub fn new(fixed: &'static FixedAtoms) -> Atoms {
        Atoms { fixed, numbers: FxHashMap::default(), texts: Vec::new(), free: Vec::new(), bytes: 0 }
    }

    pub fn len(&self) -> usize {
        self.fixed.texts.len() + self.texts.len()
    }

    pub fn intern(&mut self, text: &str) -> Atom {
        if let Some(&atom) = self.fixed.numbers.get(text).or_else(|| self.numbers.get(text)) {
            return atom;
        }
        let atom = self.free.pop().unwrap_or_else(|| {
            self.texts.push(None);
            Atom(self.len() as u32 - 1)
        });
        let owned: &str = self.texts[atom.0 as usize - self.fixed.texts.len()].insert(text.into());
        // SAFETY: invariant "key before text": `sweep` removes the key before it frees the box.
        self.numbers.insert(unsafe { &*std::ptr::from_ref(owned) }, atom);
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
        let first = self.fixed.texts.len();
        for (number, slot) in (first..).zip(&mut self.texts) {
            if let Some(text) = slot.take_if(|_| !used[number]) {
                self.numbers.remove(&*text);
                self.bytes -= text.len() + OVERHEAD;
                self.free.push(Atom(number as u32));
            }
        }
    }
}
