//! Finds the heads and goals of a clause, where `name()` means `name`, and `a.b` is a full stop without its space.

use super::{Node, NodeId, Span, SyntaxError, Tree};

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

/// Takes the `()` off each head and goal, and refuses functional notation that must be a slip.
pub(super) fn settle(tree: &mut Tree) -> Result<(), Box<SyntaxError>> {
    let mut work = vec![tree.root()];
    while let Some(goal) = work.pop() {
        match tree.node(goal) {
            Node::Compound("$()", &[name]) => tree.replace(goal, name),
            Node::Compound("$dot", &[left, right]) if !may_be_dict(tree, left) => {
                let dot = Span::new(tree.span(left).end, tree.span(right).start);
                let error = SyntaxError::new("operator_expected", "expected an operator, found `.`", dot);
                return Err(Box::new(
                    error.with_hint("a full stop ends a clause only when white space follows it"),
                ));
            }
            Node::Compound(name, arguments) => {
                work.extend(goal_arguments(name, arguments.len()).iter().map(|&index| arguments[index]));
            }
            _ => {}
        }
    }
    Ok(())
}

fn may_be_dict(tree: &Tree, mut term: NodeId) -> bool {
    while let Node::Compound("$dot", &[left, _]) = tree.node(term) {
        term = left;
    }
    matches!(tree.node(term), Node::Var(_) | Node::Compound("$dict" | ".", _))
}
