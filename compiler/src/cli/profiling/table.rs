//! The report: a row for each predicate, costliest first.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;

use super::names::{Names, is_provided};
use super::samples::{Samples, Worker};
use crate::emit::Name;

/// With fewer samples than this, a share can be wrong by ten points.
const FEW_SAMPLES: usize = 100;
const MOST_MERGED_SHOWN: usize = 3;
/// A longer name or place pushes its own row out, and not the others.
const WIDEST: usize = 36;

/// In microseconds.
#[derive(Default)]
struct Row<'a> {
    own: u64,
    /// With all that it called.
    total: u64,
    /// Its own time in the interpreter, by the reason.
    interpreted: BTreeMap<&'static str, u64>,
    /// Its own time, by the nearest of the program's predicates among its callers.
    callers: BTreeMap<&'a Name, u64>,
}

fn own_predicate(worker: &Worker) -> Option<&Name> {
    if let Worker::Predicate(name) = worker { Some(name).filter(|name| !is_provided(&name.0)) } else { None }
}

pub fn render(samples: &Samples, names: &Names, most_rows: usize) -> String {
    let mut rows: BTreeMap<&Worker, Row> = BTreeMap::new();
    for (chain, &time) in &samples.times {
        chain.iter().for_each(|call| rows.entry(&call.worker).or_default().total += time);
        let Some((last, callers)) = chain.split_last() else { continue };
        let row = rows.entry(&last.worker).or_default();
        row.own += time;
        last.why.into_iter().for_each(|why| *row.interpreted.entry(why).or_default() += time);
        let caller = callers.iter().rev().find_map(|call| own_predicate(&call.worker));
        caller.into_iter().for_each(|caller| *row.callers.entry(caller).or_default() += time);
    }
    let whole: u64 = samples.times.values().sum();
    let share = |time: u64| format!("{:.1}%", 100.0 * time as f64 / whole.max(1) as f64);
    let mut rows: Vec<_> = rows.into_iter().filter(|(_, row)| row.own > 0).collect();
    rows.sort_by_key(|(_, row)| Reverse((row.own, row.total)));
    let rest = rows.split_off(most_rows.min(rows.len()));

    let mut lines = vec![["Self", "Total", "Predicate", "Place", ""].map(String::from)];
    lines.extend(rows.iter().map(|(worker, row)| {
        [share(row.own), share(row.total), names.name(worker), names.place(worker), notes(worker, row, names)]
    }));
    let width =
        |at: usize| lines.iter().map(|line| line[at].chars().count()).filter(|&it| it <= WIDEST).max();
    let [name_width, place_width] = [2, 3].map(|at| width(at).unwrap_or(0));
    let mut text = format!("{:.2} s of processor time, in {} samples\n\n", whole as f64 / 1e6, samples.count);
    for [own, total, name, place, notes] in &lines {
        let line = format!("{own:>6}  {total:>6}  {name:<name_width$}  {place:<place_width$}  {notes}");
        let _ = writeln!(text, "{}", line.trim_end());
    }
    if !rest.is_empty() {
        let time = rest.iter().map(|(_, row)| row.own).sum();
        let _ = writeln!(text, "{:>6}          in {} more, which `--top` shows", share(time), rest.len());
    }
    if samples.count < FEW_SAMPLES {
        text += "\nThe run was short, so these shares are rough.\n";
    }
    text
}

fn notes(worker: &Worker, row: &Row, names: &Names) -> String {
    let mut notes = Vec::new();
    let part = |time: u64| {
        if time == row.own { String::new() } else { format!("{}% ", (100 * time).div_ceil(row.own).min(99)) }
    };
    if let Some((why, _)) = row.interpreted.iter().max_by_key(|(_, time)| **time) {
        notes.push(format!("{}interpreted: {why}", part(row.interpreted.values().sum())));
    }
    if let Some((caller, &time)) =
        row.callers.iter().max_by_key(|(_, time)| **time).filter(|_| own_predicate(worker).is_none())
    {
        notes.push(format!("{}under {}", part(time), names.predicate(caller)));
    }
    if let Worker::Predicate(name) = worker
        && let Some(described) = names.outline.predicates.get(name)
    {
        let is_own =
            |it: &&Name| *it != name && names.outline.predicates.get(it).is_some_and(|it| it.place.is_some());
        let merged: Vec<&Name> = described.merged.iter().filter(is_own).collect();
        let shown: Vec<String> =
            merged.iter().take(MOST_MERGED_SHOWN).map(|it| names.predicate(it)).collect();
        let more = if merged.len() > shown.len() {
            format!(" and {} more", merged.len() - shown.len())
        } else {
            String::new()
        };
        notes.extend((!shown.is_empty()).then(|| format!("has {}{more} in line", shown.join(", "))));
    }
    notes.join("; ")
}
