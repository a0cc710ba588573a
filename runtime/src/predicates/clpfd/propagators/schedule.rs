//! Tasks that share a resource.

use super::super::integer::Integer;
use super::super::store::{Pruned, Store, Var, require};
use super::Status;

/// One of two tasks ends before the other starts.
pub fn apart<S: Store>(store: &mut S, x: Var, y: Var, durations: &[S::N]) -> Pruned<Status> {
    let (x_lasts, y_lasts) = (&durations[0], &durations[1]);
    if x == y {
        return require(*x_lasts <= S::N::ZERO || *y_lasts <= S::N::ZERO).map(|()| Status::Done);
    }
    let has_fixed = store.is_fixed(x) || store.is_fixed(y);
    for (x, own, y, other) in [(x, x_lasts, y, y_lasts), (y, y_lasts, x, x_lasts)] {
        if store.max(x) + own.clone() <= store.min(y) {
            return Ok(Status::Done);
        }
        store.remove_between(
            x,
            (store.max(y) - own.clone()).next(),
            (store.min(y) + other.clone()).previous(),
        )?;
    }
    Ok(if has_fixed { Status::Done } else { Status::Unsettled })
}

/// Adds up the parts that tasks cover wherever they start, and keeps each task from where it would not fit.
pub fn cumulative<S: Store>(store: &mut S, vars: &[Var], limit: &S::N) -> Pruned<Status> {
    let tasks = vars.as_chunks().0;
    let is_ground = vars.iter().all(|&x| store.is_fixed(x));
    let sure_part = |&[start, duration, usage]: &[Var; 3]| {
        (store.max(start), store.min(start) + store.min(duration), store.min(usage).max(S::N::ZERO))
    };
    let parts: Vec<_> = tasks.iter().map(sure_part).collect();
    let mut changes = Vec::with_capacity(2 * parts.len());
    for (from, to, usage) in parts.iter().filter(|(from, to, _)| from < to).cloned() {
        changes.extend([(from, usage.clone()), (to, -usage)]);
    }
    changes.sort_unstable();
    let (mut profile, mut height) = (Vec::with_capacity(changes.len()), S::N::ZERO);
    for ((from, change), (to, _)) in changes.iter().zip(changes.iter().skip(1)) {
        height = height + change.clone();
        if from < to && height > S::N::ZERO {
            require(height <= *limit)?;
            profile.push((from, to, limit.clone() - height.clone()));
        }
    }
    for (&[start, duration, usage], (own_from, own_to, least)) in tasks.iter().zip(&parts) {
        let shortest = store.min(duration);
        if shortest <= S::N::ZERO || [start, duration, usage].iter().all(|&x| store.is_fixed(x)) {
            continue;
        }
        for &(from, to, ref room) in &profile {
            if own_from <= from && to <= own_to {
                store.at_most(usage, room.clone() + least.clone())?;
            } else if room < least {
                store.remove_between(
                    start,
                    (from.clone() - shortest.clone()).next(),
                    to.clone().previous(),
                )?;
                if store.max(start) < *to {
                    store.at_most(duration, from.clone() - store.min(start))?;
                }
            }
        }
    }
    Ok(if is_ground { Status::Done } else { Status::Unsettled })
}
