//! The call graph.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::{Procedure, Program};

/// The groups of procedures that call one another, callees first.
pub fn components(procedures: &[Procedure]) -> Vec<Vec<usize>> {
    groups(&procedures.iter().map(|it| it.callees().collect()).collect::<Vec<_>>())
}

/// The same for any graph, given the callees of each node.
pub fn groups(callees: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    callees.iter().for_each(|_| _ = graph.add_node(()));
    for (caller, callees) in callees.iter().enumerate() {
        callees
            .iter()
            .for_each(|&callee| _ = graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee), ()));
    }
    kosaraju_scc(&graph).into_iter().map(|group| group.into_iter().map(NodeIndex::index).collect()).collect()
}

/// For each procedure, the number of its group.
pub fn component_numbers(procedures: &[Procedure]) -> Vec<usize> {
    let mut numbers = vec![0; procedures.len()];
    for (number, group) in components(procedures).into_iter().enumerate() {
        group.into_iter().for_each(|member| numbers[member] = number);
    }
    numbers
}

/// For each procedure, those that call it.
pub fn callers(procedures: &[Procedure]) -> Vec<BTreeSet<usize>> {
    let mut callers = vec![BTreeSet::new(); procedures.len()];
    for (caller, procedure) in procedures.iter().enumerate() {
        procedure.callees().for_each(|callee| _ = callers[callee].insert(caller));
    }
    callers
}

/// Visits each procedure that the roots lead to, callers first. A visit may add procedures and change calls.
pub fn visit_reachable(program: &mut Program, mut visit: impl FnMut(&mut Vec<Procedure>, usize)) {
    let mut waiting: Vec<usize> = program.roots.iter().rev().map(|root| root.procedure).collect();
    let mut done = BTreeSet::new();
    while let Some(caller) = waiting.pop() {
        if done.insert(caller) {
            visit(&mut program.procedures, caller);
            waiting.extend(program.procedures[caller].callees());
        }
    }
}

/// For each procedure, whether `holds` of it or of any that it leads to. `holds` is given a whole group.
pub fn leading_to(procedures: &[Procedure], holds: impl Fn(&[usize]) -> bool) -> Vec<bool> {
    let mut found = vec![false; procedures.len()];
    for group in components(procedures) {
        let leads =
            holds(&group) || group.iter().flat_map(|&it| procedures[it].callees()).any(|it| found[it]);
        group.into_iter().for_each(|member| found[member] = leads);
    }
    found
}
