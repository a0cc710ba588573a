//! What a sampled program tells the command, as it runs, so that one which is interrupted has a profile too.
//!
//! A record is words: its kind, how many follow, and those. It lasts for one run, and so has no version.

/// At most.
pub const SAFE_POINTS_FOR_EACH_SAMPLE: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    /// The address of the label of each of the program's entries.
    Labels,
    /// The address of a built-in's function, its arity, and its name.
    Builtin,
    /// The microseconds since the last; the predicate that was last tried; whether only to inspect it; whether the
    /// frames reach the bottom; how many native addresses follow; those; and the frames. Newest come first.
    Sample,
    /// Whether the frames reach the bottom; one more than the predicate that is being called, or 0; and the frames.
    SafePoint,
    /// Its number; one more than its link's, or 0; whether it is dynamic; its arity; the length of its module's
    /// name; that; and its own.
    Predicate,
    /// The address of a rule's body, and the number of its predicate.
    Rule,
    /// The predicates and the rules of the records before this have now been told.
    Named,
}

impl Kind {
    const ALL: [Kind; 7] = [
        Kind::Labels,
        Kind::Builtin,
        Kind::Sample,
        Kind::SafePoint,
        Kind::Predicate,
        Kind::Rule,
        Kind::Named,
    ];
}

/// The whole records among `words`.
pub fn records(mut words: &[usize]) -> impl Iterator<Item = (Kind, &[usize])> {
    std::iter::from_fn(move || {
        let ([kind, length], rest) = words.split_first_chunk()?;
        let fields;
        (fields, words) = rest.split_at_checked(*length)?;
        Some((*Kind::ALL.get(*kind)?, fields))
    })
}

/// Text is a word for each byte.
pub fn text(words: &[usize]) -> String {
    String::from_utf8_lossy(&words.iter().map(|&word| word as u8).collect::<Vec<_>>()).into_owned()
}
