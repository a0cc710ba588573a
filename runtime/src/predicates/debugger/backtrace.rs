//! The chain of calls as text, and that of the newest exception.

use super::sites::{Spot, spots};
use super::tracer::SHORT;
use crate::engine::debugger::Call;
use crate::engine::machine::{Atom, Context, Part, Stored, Term};
use crate::predicates::terms::are_variants;
use crate::predicates::writer::{WriteOptions, term_text};

/// The innermost calls that an exception remembers.
const MOST_CALLS: usize = 20;
/// The characters of a goal that is cut short, and of a source line.
const MOST_CHARACTERS: usize = 400;
/// What describing a chain costs, in calls.
const COST: i64 = 100;

#[derive(Default)]
struct Latest {
    ball: Stored,
    lines: Vec<String>,
    /// The serial number of the call that raised it. Any that is under way and no newer has been since then.
    serial: i64,
}

impl Part for Latest {
    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.ball.each_atom(visit);
    }
}

/// The lines for the newest exception, if debug mode saw it. There are none for a goal that called nothing.
pub(crate) fn latest_backtrace(m: &mut Context<'_>) -> Option<Vec<String>> {
    m.machine.knows_ball().then(|| m.part::<Latest>().lines.clone())
}

pub(super) fn raised(m: &mut Context<'_>) {
    let ball = m.thrown();
    let calls = m.open_calls(2);
    let serial = calls.first().map_or(0, |(call, _)| call.serial());
    // A handler that throws the same ball again is not where it came from.
    let is_throw = |call: Call| call.goal().functor().is_some_and(|(name, _)| m.text(name) == "throw");
    let thrower = calls.iter().find(|(call, _)| !is_throw(*call)).filter(|(_, site)| site.is_none());
    let thrower = thrower.map(|(call, _)| call.serial());
    let earlier = std::mem::take(m.part::<Latest>());
    if thrower.is_some_and(|it| it < earlier.serial) && !earlier.lines.is_empty() {
        let old = m.load(&earlier.ball);
        if are_variants(m, old, ball) {
            *m.part() = earlier;
            return;
        }
    }
    m.spend_calls(COST);
    let lines = if calls.len() > 1 { describe(m, MOST_CALLS, true) } else { Vec::new() };
    *m.part() = Latest { ball: m.store(ball), lines, serial };
}

pub(super) fn describe_calls(m: &mut Context<'_>, most: usize) -> Vec<String> {
    describe(m, most, false)
}

fn describe(m: &mut Context<'_>, most: usize, with_source: bool) -> Vec<String> {
    let mut calls = m.open_calls(most.saturating_add(1));
    let spots = spots(m, &calls);
    let fault = spots.iter().flatten().next().cloned().filter(|_| with_source);
    calls.truncate(most);
    let (mut lines, mut above) = (Vec::new(), None);
    for (&(call, _), spot) in calls.iter().zip(spots) {
        match above.replace(call.depth()).and_then(|above| above.checked_sub(call.depth())) {
            // A wrapper, whose clauses have just been shown.
            Some(0) => continue,
            Some(gap @ 2..) => lines.push(format!("... {} calls of a loop", gap - 1)),
            _ => {}
        }
        let place =
            spot.map_or_else(String::new, |it| format!(" at {}:{}", it.source.path.display(), it.line()));
        lines.push(format!("[{}] {}{place}", call.depth(), goal_text(m, call, SHORT)));
    }
    lines.extend(above.filter(|&depth| depth > 1).map(|depth| format!("... {} more", depth - 1)));
    lines.extend(fault.iter().flat_map(excerpt));
    lines
}

/// The source line of a goal, and a line that marks the goal in it.
fn excerpt(spot: &Spot) -> [String; 2] {
    let (text, start) = (&spot.source.text, spot.span.start);
    let before = text[..start].rsplit('\n').next().unwrap_or("");
    let before: String =
        before.chars().skip(before.chars().count().saturating_sub(MOST_CHARACTERS)).collect();
    let rest = text[start..].lines().next().unwrap_or("");
    let harmless = |c: char| if c.is_control() && c != '\t' { char::REPLACEMENT_CHARACTER } else { c };
    let line: String = before.chars().chain(rest.chars().take(MOST_CHARACTERS)).map(harmless).collect();
    let indent: String = before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
    let width =
        rest.char_indices().take_while(|(at, _)| start + at < spot.span.end).take(MOST_CHARACTERS).count();
    let number = spot.line().to_string();
    [format!("{number} | {line}"), format!("{} | {indent}{}", " ".repeat(number.len()), "^".repeat(width))]
}

pub(super) fn goal_text<'m>(m: &mut Context<'m>, call: Call<'m>, most_depth: usize) -> String {
    let (home, goal) = (m.callee(call).0, m.as_written(call.goal()));
    let module = match m.machine.is_library(home) {
        true => m.machine.library_name(home),
        false => Some(m.text(home)).filter(|_| home != Atom::USER),
    };
    let goal = module.map_or(goal, |module| {
        let parts: [Term; 2] = [m.atom(module), goal];
        m.compound(Atom::COLON, &parts)
    });
    let max_depth = most_depth.saturating_add(module.is_some().into());
    let options = WriteOptions { spaced: true, max_depth, ..WriteOptions::quoted() };
    let text = term_text(m, goal, &options).unwrap_or_else(|_| "<a goal too large to write>".to_owned());
    match text.char_indices().nth(MOST_CHARACTERS).filter(|_| most_depth != usize::MAX) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}
