//! The graph algorithms behind `all_distinct/1`, `global_cardinality/2` and `circuit/1`.

use super::super::domain::positions;

const NONE: usize = usize::MAX;

/// For each node, a number that only the nodes of its strongly connected component share (Tarjan's method).
pub fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let (mut component, mut lowest) = (vec![NONE; edges.len()], vec![NONE; edges.len()]);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        let mut next = Some(root).filter(|&root| lowest[root] == NONE);
        loop {
            if let Some(node) = next.take() {
                lowest[node] = open.len();
                path.push((node, open.len(), edges[node].iter()));
                open.push(node);
            }
            let Some((node, position, rest)) = path.last_mut() else { break };
            let (node, position) = (*node, *position);
            match rest.next() {
                Some(&other) if lowest[other] == NONE => next = Some(other),
                Some(&other) if component[other] == NONE => lowest[node] = lowest[node].min(lowest[other]),
                Some(_) => {}
                None => {
                    path.pop();
                    if lowest[node] == position {
                        open.drain(position..).for_each(|member| component[member] = node);
                    } else if let Some(&(parent, ..)) = path.last() {
                        lowest[parent] = lowest[parent].min(lowest[node]);
                    }
                }
            }
        }
    }
    component
}

/// One way to give each variable a value, and what that shows of all the others (Régin's method).
pub struct Assignment {
    chosen: Vec<usize>,
    /// Of the values, and last of a node that stands for spare capacity.
    components: Vec<usize>,
}

impl Assignment {
    /// `options` has the values of each variable, and `capacities` how few and how many may take each value.
    pub fn find(options: &[Vec<usize>], capacities: &[(usize, usize)]) -> Option<Assignment> {
        let mut flow = Flow {
            options,
            chosen: vec![NONE; options.len()],
            takers: vec![Vec::new(); capacities.len()],
            reached_from: vec![NONE; capacities.len()],
        };
        // Placing one more variable takes none from a value, so the least counts can be met first.
        if capacities.iter().any(|&(least, _)| least > 0) {
            (0..options.len()).for_each(|x| _ = flow.place(x, |value| capacities[value].0));
            flow.takers
                .iter()
                .zip(capacities)
                .all(|(takers, &(least, _))| takers.len() == least)
                .then_some(())?;
        }
        for x in 0..options.len() {
            (flow.chosen[x] != NONE || flow.place(x, |value| capacities[value].1)).then_some(())?;
        }
        let spare = capacities.len();
        let mut moves = vec![Vec::new(); spare + 1];
        for (value, (takers, &(least, most))) in flow.takers.iter().zip(capacities).enumerate() {
            moves[value].extend(takers.iter().flat_map(|&x| &options[x]));
            moves[value].extend((takers.len() < most).then_some(spare));
            moves[spare].extend((takers.len() > least).then_some(value));
        }
        Some(Assignment { chosen: flow.chosen, components: components(&moves) })
    }

    pub fn allows(&self, x: usize, value: usize) -> bool {
        self.components[self.chosen[x]] == self.components[value]
    }

    /// The values that every assignment uses, where each may be used once.
    pub fn needed(&self) -> impl Iterator<Item = usize> {
        self.chosen.iter().copied().filter(|&value| Some(&self.components[value]) != self.components.last())
    }
}

struct Flow<'a> {
    options: &'a [Vec<usize>],
    chosen: Vec<usize>,
    takers: Vec<Vec<usize>>,
    /// For each value, the variable that would move to it.
    reached_from: Vec<usize>,
}

impl Flow<'_> {
    /// Gives `x` a value, by moving as few others as it takes.
    fn place(&mut self, x: usize, capacity: impl Fn(usize) -> usize) -> bool {
        self.reached_from.fill(NONE);
        let (mut movers, mut at) = (vec![x], 0);
        while let Some(&mover) = movers.get(at) {
            at += 1;
            for &value in &self.options[mover] {
                if self.reached_from[value] != NONE {
                    continue;
                }
                self.reached_from[value] = mover;
                if self.takers[value].len() < capacity(value) {
                    self.move_to(value);
                    return true;
                }
                movers.extend(&self.takers[value]);
            }
        }
        false
    }

    fn move_to(&mut self, mut value: usize) {
        while value != NONE {
            let mover = self.reached_from[value];
            self.takers[value].push(mover);
            value = std::mem::replace(&mut self.chosen[mover], value);
            self.takers.get_mut(value).into_iter().for_each(|takers| takers.retain(|&taker| taker != mover));
        }
    }
}

/// `Assignment` for values that are bits and may be used once, with no allocation. Narrows the options, of
/// which there are at most 64, and tells whether any assignment is left.
pub fn narrow_matching(options: &mut [u64]) -> bool {
    fn place(x: usize, options: &[u64], taker: &mut [u8; 64], taken: &mut u64, seen: &mut u64) -> bool {
        let free = options[x] & !*taken;
        if free != 0 {
            *taken |= free & free.wrapping_neg();
            taker[free.trailing_zeros() as usize] = x as u8;
            return true;
        }
        let untried = options[x] & !*seen;
        *seen |= untried;
        let found = positions(untried).find(|&value| place(taker[value].into(), options, taker, taken, seen));
        found.map(|value| taker[value] = x as u8).is_some()
    }
    let (mut taker, mut taken) = ([0; 64], 0);
    if !(0..options.len()).all(|x| place(x, options, &mut taker, &mut taken, &mut 0)) {
        return false;
    }
    // The values from which no chain of moves leads to a free one.
    let mut needed = taken;
    loop {
        let leads_out = |&value: &usize| options[usize::from(taker[value])] & !needed != 0;
        match positions(needed).filter(leads_out).fold(0, |bits, value| bits | 1 << value) {
            0 => break,
            loose => needed &= !loose,
        }
    }
    let mut reach = [0; 64];
    positions(needed).for_each(|value| reach[value] = options[usize::from(taker[value])]);
    for via in positions(needed) {
        let further = reach[via];
        positions(needed).for_each(|value| reach[value] |= further * (reach[value] >> via & 1));
    }
    for own in positions(taken) {
        let bits = &mut options[usize::from(taker[own])];
        let stranded = positions(*bits & needed).filter(|&value| reach[value] >> own & 1 == 0);
        *bits &= !stranded.fold(0, |bits, value| bits | 1 << value);
    }
    true
}
