//! Finds the heads and goals of a clause, where SWI-Prolog takes `name()` to mean `name`.

use rustc_hash::FxHashSet;

use super::{Node, NodeId, Tree};

fn goal_arguments(name: &str, arity: usize) -> &'static [usize] {
    match (name, arity) {
        (":-" | "-->" | "=>" | "," | ";" | "|" | "->" | "*->" | "forall", 2) => &[0, 1],
        (":-" | "?-" | "\\+" | "{}" | "not" | "once" | "ignore" | "call" | "time", 1) => &[0],
        ("assert" | "asserta" | "assertz" | "retract" | "retractall", 1) | ("initialization", 1 | 2) => &[0],
        (":" | "with_output_to" | "call_with_time_limit", 2) | ("findall" | "aggregate_all", 3) => &[1],
        ("catch", 3) => &[0, 2],
        ("setup_call_cleanup", 3) => &[0, 1, 2],
        _ => &[],
    }
}

/// The first of `nodes` that is data, and not a head or a goal.
pub(super) fn first_as_data(tree: &Tree, nodes: &[NodeId]) -> Option<NodeId> {
    let (mut goals, mut work) = (FxHashSet::default(), vec![tree.root()]);
    while let Some(goal) = work.pop() {
        goals.insert(goal);
        if let Node::Compound(name, arguments) = tree.node(goal) {
            work.extend(goal_arguments(name, arguments.len()).iter().map(|&index| arguments[index]));
        }
    }
    nodes.iter().copied().find(|node| !goals.contains(node))
}
