//! Which predicate a name that is not known may have been meant for.

/// The candidates that are near enough to suggest, nearest first. The same name with another arity is nearest.
pub fn near<'a>(
    (name, arity): (&str, usize),
    candidates: impl Iterator<Item = (&'a str, usize)>,
) -> Vec<(&'a str, usize)> {
    let scored = candidates
        .filter(|(its, count)| !its.starts_with('$') && (*its, *count) != (name, arity))
        .filter(|(its, _)| its.len().abs_diff(name.len()) <= 3 && name.len() < 100)
        .filter_map(|(its, count)| {
            let distance = strsim::damerau_levenshtein(its, name);
            let is_near = distance <= name.chars().count().div_ceil(4) && distance < name.len();
            is_near.then_some(((distance, count.abs_diff(arity)), (its, count)))
        });
    let mut scored: Vec<_> = scored.collect();
    scored.sort_by_key(|(score, _)| *score);
    let mut seen = std::collections::BTreeSet::new();
    scored.into_iter().map(|(_, candidate)| candidate).filter(|candidate| seen.insert(*candidate)).collect()
}
