//! The well-founded semantics of Datalog with negation, bottom up, by Van Gelder's alternating fixpoint.
//!
//! A program is made ground over its few constants. What can be derived while a set of atoms is taken to be
//! all that is true gives what may be true, and the other way round, until neither set changes.

use std::collections::BTreeSet;
use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;

use crate::case::Case;

const CONSTANTS: usize = 3;
const VARIABLES: usize = 3;
/// Predicate `n` has `n % 3` arguments. Those from `TABLED` on are dynamic, and have only facts.
const TABLED: usize = 7;
const PREDICATES: usize = TABLED + 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    Constant(usize),
    Variable(usize),
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub predicate: usize,
    pub arguments: Vec<Argument>,
}

/// How a goal is written. None of these changes its meaning, but each leaves other frames under the call.
#[derive(Clone, Copy, Debug)]
pub enum Dress {
    Plain,
    Called,
    Caught,
    InBranch,
    ThroughHelper,
    Frozen,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Atom,
    /// Each goal, and whether it is negated.
    pub body: Vec<(Atom, bool, Dress)>,
}

/// A predicate and its constants.
pub type Fact = (usize, Vec<usize>);

impl Atom {
    fn ground(&self, values: &[usize]) -> Fact {
        let value = |argument: &Argument| match *argument {
            Argument::Constant(constant) => constant,
            Argument::Variable(variable) => values[variable],
        };
        (self.predicate, self.arguments.iter().map(value).collect())
    }

    fn of((predicate, constants): &Fact) -> Atom {
        Atom { predicate: *predicate, arguments: constants.iter().copied().map(Argument::Constant).collect() }
    }
}

/// Every list of so many constants.
fn tuples(length: usize) -> impl Iterator<Item = Vec<usize>> {
    let digits =
        move |number: usize| (0..length).map(|at| number / CONSTANTS.pow(at as u32) % CONSTANTS).collect();
    (0..CONSTANTS.pow(length as u32)).map(digits)
}

/// The least model, where a negation holds unless its atom is `assumed`.
fn derivable(rules: &[Rule], facts: &BTreeSet<Fact>, assumed: &BTreeSet<Fact>) -> BTreeSet<Fact> {
    let mut known = facts.clone();
    loop {
        let before = known.len();
        for (rule, values) in
            rules.iter().flat_map(|rule| tuples(VARIABLES).map(move |values| (rule, values)))
        {
            let holds = |(goal, is_negated, _): &(Atom, bool, Dress)| match is_negated {
                true => !assumed.contains(&goal.ground(&values)),
                false => known.contains(&goal.ground(&values)),
            };
            if rule.body.iter().all(holds) {
                known.insert(rule.head.ground(&values));
            }
        }
        if known.len() == before {
            return known;
        }
    }
}

/// The atoms that are true, and those that are true or undefined.
pub fn model(rules: &[Rule], facts: &BTreeSet<Fact>) -> (BTreeSet<Fact>, BTreeSet<Fact>) {
    let mut certain = BTreeSet::new();
    loop {
        let possible = derivable(rules, facts, &certain);
        let next = derivable(rules, facts, &possible);
        if next == certain {
            return (certain, possible);
        }
        certain = next;
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = |argument: &Argument| match argument {
            Argument::Constant(constant) => format!("c{constant}"),
            Argument::Variable(variable) => format!("_V{variable}"),
        };
        match self.arguments.iter().map(text).collect::<Vec<_>>().join(",") {
            arguments if arguments.is_empty() => write!(out, "p{}", self.predicate),
            arguments => write!(out, "p{}({arguments})", self.predicate),
        }
    }
}

impl fmt::Display for Rule {
    /// A variable gets a constant before it is negated or returned.
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let grounding = |atom: &Atom| -> String {
            let variables = (0..VARIABLES).filter(|it| atom.arguments.contains(&Argument::Variable(*it)));
            variables.map(|variable| format!("constant(_V{variable}), ")).collect()
        };
        write!(out, "{} :- ", self.head)?;
        for (atom, is_negated, dress) in &self.body {
            let goal = match (is_negated, atom.predicate < TABLED) {
                (false, _) => atom.to_string(),
                (true, true) => format!("{}tnot({atom})", grounding(atom)),
                (true, false) => format!("{}\\+ {atom}", grounding(atom)),
            };
            match dress {
                Dress::Plain => write!(out, "{goal}, "),
                Dress::Called => write!(out, "run(({goal}, true)), "),
                Dress::Caught => write!(out, "catch(({goal}), never, fail), "),
                Dress::InBranch => write!(out, "( constant(c9) ; {goal} *-> true ), "),
                Dress::ThroughHelper => write!(out, "twice(({goal}), s(_)), "),
                Dress::Frozen => write!(out, "woken(({goal})), "),
            }?;
        }
        write!(out, "{}true.", grounding(&self.head))
    }
}

const HELPERS: &str = "constant(c0).\nconstant(c1).\nconstant(c2).\nrun(Goal) :- Goal.
twice(Goal, s(Out)) :- inner(Goal, Mid), inner(true, Mid), Out = Mid.\ninner(Goal, f(X)) :- call(Goal), X = 1.
woken(Goal) :- freeze(X, Goal), X = 1, constant(c0).
show(Goal) :- findall(Goal-T, (call_delays(Goal, D), (D == true -> T = t ; T = u)), L), msort(L, S), forall(member(A, S), (write_canonical(A), nl)).
toggle(Fact) :- ( retract(Fact) -> true ; assertz(Fact) ).
";

/// One step of a test.
#[derive(Clone, Debug)]
pub enum Action {
    Ask(Atom),
    /// Adds a dynamic fact, or removes it if it is there.
    Toggle(Fact),
    AbolishAll,
}

fn atoms(predicates: std::ops::Range<usize>) -> impl Strategy<Value = Atom> {
    let argument = prop_oneof![1 => (0..CONSTANTS).prop_map(Argument::Constant), 3 => (0..VARIABLES).prop_map(Argument::Variable)];
    (predicates, vec(argument, 2))
        .prop_map(|(predicate, arguments)| Atom { predicate, arguments: arguments[..predicate % 3].to_vec() })
}

pub fn programs() -> impl Strategy<Value = (Vec<Rule>, Vec<Action>)> {
    use Dress::*;
    let dress = proptest::sample::select(
        &[Plain, Plain, Plain, Plain, Plain, Called, Caught, InBranch, ThroughHelper, Frozen][..],
    );
    let goal = (atoms(0..PREDICATES), proptest::bool::weighted(0.4), dress);
    let body = prop_oneof![1 => Just(Vec::new()), 12 => vec(goal, 1..4)];
    let rule = (atoms(0..TABLED), body).prop_map(|(head, body)| Rule { head, body });
    let toggle = (atoms(TABLED..PREDICATES), vec(0..CONSTANTS, VARIABLES));
    let action = prop_oneof![
        8 => atoms(0..TABLED).prop_map(Action::Ask),
        5 => toggle.prop_map(|(atom, values)| Action::Toggle(atom.ground(&values))),
        1 => Just(Action::AbolishAll),
    ];
    (vec(rule, 4..18), vec(action, 10..24))
}

/// The program as text with incremental tables, and what the model says that its actions write.
pub fn case((rules, actions): (Vec<Rule>, Vec<Action>)) -> Case {
    let declaration = |predicate: usize| {
        let kind = if predicate < TABLED { "table" } else { "dynamic" };
        format!(":- {kind} p{predicate}/{} as incremental.\n", predicate % 3)
    };
    let mut text: String = (0..PREDICATES).map(declaration).collect::<String>() + HELPERS;
    text.extend(rules.iter().map(|rule| format!("{rule}\n")));
    let (mut facts, mut queries, mut expected) = (BTreeSet::new(), Vec::new(), String::new());
    for action in actions {
        let goal = match action {
            Action::AbolishAll => "abolish_all_tables".to_owned(),
            Action::Toggle(fact) => {
                _ = facts.remove(&fact) || facts.insert(fact.clone());
                format!("toggle({})", Atom::of(&fact))
            }
            Action::Ask(query) => {
                let (certain, possible) = model(&rules, &facts);
                let instances: BTreeSet<Fact> =
                    tuples(VARIABLES).map(|values| query.ground(&values)).collect();
                for fact in instances.intersection(&possible) {
                    expected += &format!(
                        "-({},{})\n",
                        Atom::of(fact),
                        if certain.contains(fact) { 't' } else { 'u' }
                    );
                }
                format!("show({query})")
            }
        };
        queries.push(format!("{goal}, fail"));
        expected += "done\n";
    }
    Case { text, options: Default::default(), queries, expected, is_open: false }
}
