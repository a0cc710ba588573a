//! The propagators of a search, with the commonest in forms of their own.

use super::super::domain::Domain;
use super::super::integer::{Integer, Wide};
use super::super::propagators::{Kind, Propagator, Status, at_most_pair};
use super::super::store::{Pruned, Store, Var};
use super::state::{COSTLY, IGNORES_HOLES, MAX_MOVED, MIN_MOVED, QUEUED, State};

enum Rule {
    /// `truth` is `when` exactly if `x` is `value`.
    IfIs {
        x: Var,
        value: i64,
        truth: Var,
        when: i64,
    },
    /// `truth` is `when` exactly if `x` is at most `bound`.
    IfAtMost {
        x: Var,
        bound: i64,
        truth: Var,
        when: i64,
    },
    Other(Box<Propagator<i64>>),
}

/// Once a variable is fixed, `other` loses the values that `pattern` stands for, counted from its value
/// plus `offset`. All the disequalities between two variables take one of these.
struct Clash {
    other: Var,
    offset: i64,
    pattern: u64,
}

/// `x + gap =< y`, if `truth` is `when`.
#[derive(Clone, Copy)]
struct Precedence {
    x: Var,
    y: Var,
    truth: Var,
    when: i32,
    gap: i64,
}

/// What follows at once from a change to a variable.
#[derive(Default)]
struct Links {
    /// Those in which it is `x`, `y` and `truth`.
    later: Vec<Precedence>,
    earlier: Vec<Precedence>,
    decided: Vec<Precedence>,
    clashes: Vec<Clash>,
    /// Each a position in `Rules::groups`, and the variable's position there.
    groups: Vec<(u32, u32)>,
}

pub struct Rules {
    rules: Vec<Rule>,
    links: Vec<Links>,
    /// Variables that all differ.
    groups: Vec<Vec<Var>>,
}

/// The variables of `x - y`, if that is a propagator's sum, and its constant.
fn difference(propagator: &Propagator<i64>) -> Option<(Var, Var, i64)> {
    match (&propagator.vars[..], &propagator.numbers[..]) {
        (&[x, y, ..], &[1, -1, constant]) | (&[y, x, ..], &[-1, 1, constant]) => Some((x, y, constant)),
        _ => None,
    }
}

fn clashes(mut offsets: Vec<(Var, i64)>) -> Vec<Clash> {
    offsets.sort_unstable();
    let mut clashes: Vec<Clash> = Vec::new();
    for (other, offset) in offsets {
        match clashes.last_mut().filter(|last| last.other == other && offset - last.offset < 64) {
            Some(last) => last.pattern |= 1 << (offset - last.offset),
            None => clashes.push(Clash { other, offset, pattern: 1 }),
        }
    }
    clashes
}

impl Rules {
    /// Every propagator fits words.
    pub fn new(propagators: Vec<Propagator<Wide>>, mut domains: Vec<Domain<i64>>) -> (Rules, State) {
        let always = domains.len() as Var;
        domains.push(Domain::single(1));
        let links = domains.iter().map(|_| Links::default()).collect();
        let mut all = Rules { rules: Vec::new(), links, groups: Vec::new() };
        let (mut offsets, mut watchers) =
            (vec![Vec::new(); domains.len()], vec![[const { Vec::new() }; 3]; domains.len()]);
        let mut flags = Vec::new();
        for Propagator { kind, vars, numbers } in propagators {
            let propagator =
                Propagator { kind, vars, numbers: numbers.into_iter().map(i64::narrow).collect() };
            if let (Kind::Unequal, Some((x, y, constant))) = (kind, difference(&propagator)) {
                offsets[x as usize].push((y, -constant));
                offsets[y as usize].push((x, constant));
            } else if let (Kind::AtMost | Kind::IfAtMost, Some((x, y, constant))) =
                (kind, difference(&propagator))
            {
                let truth = propagator.vars.get(2).copied().unwrap_or(always);
                all.add(Precedence { x, y, truth, when: 1, gap: -constant });
                if truth != always {
                    all.add(Precedence { x: y, y: x, truth, when: 0, gap: constant + 1 });
                }
            } else if kind == Kind::AllDifferent {
                for (position, &x) in propagator.vars.iter().enumerate() {
                    all.links[x as usize].groups.push((all.groups.len() as u32, position as u32));
                }
                all.groups.push(propagator.vars);
            } else {
                for (position, &x) in propagator.vars.iter().enumerate() {
                    watchers[x as usize][propagator.event(position) as usize].push(all.rules.len() as u32);
                }
                flags.push(if kind.is_costly() { COSTLY } else { 0 });
                all.rules.push(Rule::new(propagator));
            }
        }
        all.links.iter_mut().zip(offsets).for_each(|(it, offsets)| it.clashes = clashes(offsets));
        let mut state = State::new(domains, &watchers, flags);
        let ordered = (0..).zip(&all.links).filter(|(_, links)| links.later.len() + links.earlier.len() > 0);
        ordered.for_each(|(x, _)| state.watch_moves(x));
        (all, state)
    }

    fn add(&mut self, precedence: Precedence) {
        self.links[precedence.x as usize].later.push(precedence);
        self.links[precedence.y as usize].earlier.push(precedence);
        self.links[precedence.truth as usize].decided.push(precedence);
    }

    #[inline(always)]
    fn follow_value(&self, state: &mut State, x: Var) -> Pruned {
        let (links, value) = (&self.links[x as usize], state.min(x));
        for clash in &links.clashes {
            state.remove_window(clash.other, &(value + clash.offset), clash.pattern)?;
        }
        for &(group, own) in &links.groups {
            let (before, after) = self.groups[group as usize].split_at(own as usize);
            for others in [before, &after[1..]] {
                for &other in others {
                    state.remove(other, value)?;
                }
            }
        }
        for precedence in links.decided.iter().filter(|it| i64::from(it.when) == value) {
            at_most_pair(state, precedence.x, precedence.gap, precedence.y)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn follow_bounds(&self, state: &mut State, moved: Var, moves: u8) -> Pruned {
        let (links, (min, max)) = (&self.links[moved as usize], state.bounds(moved));
        // A precedence that cannot hold settles its truth value.
        for &Precedence { y, truth, when, gap, .. } in
            if moves & MIN_MOVED == 0 { &[][..] } else { &links.later }
        {
            let ((low, high), when) = (state.bounds(truth), i64::from(when));
            if (min + gap > state.min(y)) & (low == when) & (high == when) {
                state.at_least(y, min + gap)?;
            } else if (min + gap > state.max(y)) & (low != high) {
                state.fix(truth, 1 - when)?;
            }
        }
        for &Precedence { x, truth, when, gap, .. } in
            if moves & MAX_MOVED == 0 { &[][..] } else { &links.earlier }
        {
            let ((low, high), when) = (state.bounds(truth), i64::from(when));
            if (max - gap < state.max(x)) & (low == when) & (high == when) {
                state.at_most(x, max - gap)?;
            } else if (max - gap < state.min(x)) & (low != high) {
                state.fix(truth, 1 - when)?;
            }
        }
        Ok(())
    }

    /// Runs until nothing changes, and gives `true`, or until `fuel` is spent.
    #[inline]
    pub fn propagate(&mut self, state: &mut State, fuel: &mut isize) -> Pruned<bool> {
        loop {
            while let Some(x) = state.newly_fixed.pop() {
                self.follow_value(state, x)?;
            }
            *fuel -= 1;
            if *fuel < 0 {
                return Ok(false);
            }
            if let Some((x, moves)) = state.next_moved() {
                self.follow_bounds(state, x, moves)?;
                continue;
            }
            let Some(number) = state.dequeue() else { return Ok(true) };
            let before = state.changes;
            let status = self.rules[number as usize].run(state, number, fuel);
            let flags = &mut state.flags[number as usize];
            *flags &= !(QUEUED | IGNORES_HOLES);
            match status? {
                Status::Done => state.retire(number),
                Status::StableInBounds => *flags |= IGNORES_HOLES,
                Status::Unsettled if state.changes != before => state.enqueue(number),
                _ => {}
            }
        }
    }
}

impl Rule {
    fn new(propagator: Propagator<i64>) -> Rule {
        match (propagator.kind, &propagator.vars[..], &propagator.numbers[..]) {
            (kind @ (Kind::IfEqual | Kind::IfUnequal), &[x, truth], &[weight @ (1 | -1), constant]) => {
                Rule::IfIs { x, value: constant * weight, truth, when: i64::from(kind == Kind::IfEqual) }
            }
            (Kind::IfAtMost, &[x, truth], &[weight @ (1 | -1), constant]) => Rule::IfAtMost {
                x,
                bound: if weight == 1 { constant } else { -constant - 1 },
                truth,
                when: i64::from(weight == 1),
            },
            _ => Rule::Other(Box::new(propagator)),
        }
    }

    #[inline(always)]
    fn run(&mut self, state: &mut State, number: u32, fuel: &mut isize) -> Pruned<Status> {
        match *self {
            Rule::IfIs { x, value, truth, when } => match state.value(truth) {
                Some(known) if known == when => state.fix(x, value)?,
                Some(_) => state.remove(x, value)?,
                None if !state.contains(x, &value) => state.fix(truth, 1 - when)?,
                None if state.is_fixed(x) => state.fix(truth, when)?,
                None => return Ok(Status::Stable),
            },
            Rule::IfAtMost { x, bound, truth, when } => match state.value(truth) {
                Some(known) if known == when => state.at_most(x, bound)?,
                Some(_) => state.at_least(x, bound + 1)?,
                None if state.max(x) <= bound => state.fix(truth, when)?,
                None if state.min(x) > bound => state.fix(truth, 1 - when)?,
                None => return Ok(Status::StableInBounds),
            },
            Rule::Other(ref mut propagator) => {
                *fuel -= propagator.cost() as isize - 1;
                state.running = number;
                return propagator.run(state);
            }
        }
        Ok(Status::Done)
    }
}
