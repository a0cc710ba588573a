//! The Prolog tree model of Börger and Rosenzweig's "The WAM: Definition and Compiler Correctness",
//! with their names, extended with the control constructs, exceptions and suspended goals.
//!
//! A node is a state of the computation. Its candidates are its sons that have not been tried.

mod builtins;
mod substitution;

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use crate::term::{Term, app, atom, conjunction, int, read};
use substitution::Substitution;

/// Why a computation does not go on in the usual way.
#[derive(Debug)]
pub enum Stop {
    Throw(Term),
    TooLong,
    /// Systems may differ here, or the model does not say.
    Undefined(&'static str),
    /// The program is the output of a pass, and what that pass promised does not hold.
    Broken(String),
}

type Step<T = ()> = Result<T, Stop>;

/// `Head :- Body`, with this many variables.
pub struct Clause(Term, usize);

impl Clause {
    pub fn new(term: &Term) -> Rc<Clause> {
        let is_rule = matches!(term.parts(), Some((":-", [_, _])));
        let (term, vars) =
            if is_rule { term.clone() } else { app(":-", [term.clone(), atom("true")]) }.renumbered();
        Rc::new(Clause(term, vars))
    }

    fn key(&self) -> Key {
        key(&self.0.args()[0])
    }
}

type Key = (Rc<str>, usize);

fn key(goal: &Term) -> Key {
    if let Term::App(name, args) = goal { (name.clone(), args.len()) } else { ("".into(), 0) }
}

#[derive(Clone, Default)]
pub struct Database(BTreeMap<Key, Vec<Rc<Clause>>>);

impl Database {
    /// A program's clauses and `dynamic` declarations, over the library. Other directives are ignored.
    pub fn consult(text: &str) -> Database {
        thread_local!(static LIBRARY: Database = Database::default().with(include_str!("library.pl")));
        LIBRARY.with(Database::clone).with(text)
    }

    fn with(self, text: &str) -> Database {
        let mut db = self;
        for term in read(text) {
            match term.parts() {
                Some((":-", [directive])) => {
                    if let Some(("dynamic", [indicator])) = directive.parts() {
                        let arity = indicator.args()[1].as_int().unwrap_or_default() as usize;
                        db.0.entry((key(&indicator.args()[0]).0, arity)).or_default();
                    }
                }
                _ => db.add(&term),
            }
        }
        db
    }

    pub fn add(&mut self, clause: &Term) {
        let clause = Clause::new(clause);
        self.0.entry(clause.key()).or_default().push(clause);
    }

    pub fn remove(&mut self, head: &Term) {
        self.0.remove(&key(head));
    }
}

enum Candidate {
    Clause(Rc<Clause>),
    /// A clause that `retract/1` may take.
    Retract(Rc<Clause>),
    /// An arm of a disjunction, whose cuts are those of the clause around it.
    Branch(Term),
}

#[derive(Clone, Default)]
struct State {
    /// The goals still to run, the next one last, each with its cut point.
    decglseq: Vec<(Term, usize)>,
    s: Substitution,
    /// Calls of `freeze/2` and `dif/2` that are not yet decided.
    suspended: Vec<Term>,
}

#[derive(Default)]
struct Node {
    father: usize,
    state: State,
    cands: VecDeque<Candidate>,
}

#[derive(PartialEq)]
enum Mode {
    Call,
    Select,
}

const ROOT: usize = 0;

pub struct Tree {
    db: Database,
    nodes: Vec<Node>,
    currnode: usize,
    mode: Mode,
    /// The first variable that has not been used.
    vi: usize,
    /// The answers of each `findall/3` under way.
    bags: Vec<Vec<Term>>,
    output: String,
    /// How many more words of goals it may look at.
    budget: usize,
}

/// Runs `goal` to its first answer, and gives what it wrote. Changes `db` only if that is defined.
pub fn run(db: &mut Database, goal: &Term, budget: usize) -> Step<String> {
    let (goal, vi) = goal.renumbered();
    let first = Node { state: State { decglseq: vec![(goal, ROOT)], ..State::default() }, ..Node::default() };
    let (nodes, bags, output) = (vec![Node::default(), first], Vec::new(), String::new());
    let mut tree = Tree { db: db.clone(), nodes, currnode: 1, mode: Mode::Call, vi, bags, output, budget };
    while tree.currnode != ROOT && !tree.state().decglseq.is_empty() {
        match if tree.mode == Mode::Call { tree.call() } else { tree.select() } {
            Err(Stop::Throw(ball)) => tree.throw(&ball)?,
            other => other?,
        }
    }
    *db = tree.db;
    Ok(tree.output)
}

impl Tree {
    fn node(&mut self) -> &mut Node {
        &mut self.nodes[self.currnode]
    }

    fn state(&mut self) -> &mut State {
        &mut self.node().state
    }

    fn resolved(&mut self, term: &Term) -> Step<Term> {
        self.nodes[self.currnode].state.s.apply(term, &mut self.budget)
    }

    /// The next goal, and its cut point.
    fn act(&mut self) -> (Term, usize) {
        self.state().decglseq.last().cloned().expect("the computation is not done")
    }

    /// Puts `goals` in the place of the next goal. With none, this is the paper's `succeed`.
    fn replace<const N: usize>(&mut self, goals: [(Term, usize); N]) {
        self.state().decglseq.pop();
        self.state().decglseq.extend(goals.into_iter().rev());
    }

    fn backtrack(&mut self) {
        (self.currnode, self.mode) = (self.node().father, Mode::Select);
    }

    /// The candidates are fixed here, at the call. That is the logical update view.
    fn extend(&mut self, cands: impl IntoIterator<Item = Candidate>) {
        (self.node().cands, self.mode) = (cands.into_iter().collect(), Mode::Select);
    }

    fn rename(&mut self, clause: &Clause) -> Term {
        self.vi += clause.1;
        clause.0.map_vars(&mut |var| Term::Var(self.vi - clause.1 + var))
    }

    fn call(&mut self) -> Step {
        if !self.wake()? {
            self.backtrack();
            return Ok(());
        }
        let (written, cutpt) = self.act();
        let (father, here) = (self.node().father, self.currnode);
        let is_control = matches!(written.parts(), Some(("," | ";" | "->" | "*->", [_, _])));
        let act = if is_control { written.clone() } else { self.resolved(&written)? };
        let node =
            |number: &Term| number.as_int().map(|it| it as usize).ok_or(Stop::Broken(format!("{act}")));
        match act.parts().unwrap_or(("", &[])) {
            _ if written.is_var() || act.parts().is_none() => self.replace([(app("call", [act]), cutpt)]),
            ("true" | "$catching", _) => self.replace([]),
            ("fail" | "false", []) => self.backtrack(),
            ("!", []) => self.replace([(app("$cut", [int(cutpt)]), cutpt)]),
            ("$cut", [target]) => {
                self.node().father = node(target)?;
                self.replace([]);
            }
            ("$spend", [target]) => {
                self.nodes[node(target)?].cands.clear();
                self.replace([]);
            }
            ("$mark", [mark]) => self.replace([(app("=", [mark.clone(), int(cutpt)]), cutpt)]),
            (",", [first, second]) => self.replace([(first.clone(), cutpt), (second.clone(), cutpt)]),
            (";", [either, or]) => {
                let either = match either.parts() {
                    Some(("->", [condition, then])) => commit(condition, father, then),
                    Some(("*->", [condition, then])) => conjunction(vec![
                        app("call", [condition.clone()]),
                        app("$spend", [int(here)]),
                        then.clone(),
                    ]),
                    _ => either.clone(),
                };
                self.extend([Candidate::Branch(either), Candidate::Branch(or.clone())]);
            }
            ("->", [condition, then]) => self.replace([(commit(condition, father, then), cutpt)]),
            ("*->", [condition, then]) => {
                self.replace([(app("call", [condition.clone()]), cutpt), (then.clone(), cutpt)]);
            }
            (":", [_, goal]) => self.replace([(goal.clone(), cutpt)]),
            ("call", [closure, extra @ ..]) => self.replace([(builtins::body(closure, extra)?, father)]),
            // The son runs the goal, so that this node keeps the state that a ball comes back to.
            ("catch", [goal, _, _]) => {
                let marker = app("$catching", [int(here), int(self.bags.len())]);
                self.extend([Candidate::Branch(app(",", [app("call", [goal.clone()]), marker]))]);
            }
            ("retract", [clause]) => {
                let clauses = self.db.0.get(&Clause::new(clause).key()).cloned().unwrap_or_default();
                self.extend(clauses.into_iter().map(Candidate::Retract));
            }
            (name, args) => match self.db.0.get(&key(&act)).cloned() {
                Some(procdef) => self.extend(procdef.into_iter().map(Candidate::Clause)),
                None if self.builtin(name, args)? => self.replace([]),
                None => self.backtrack(),
            },
        }
        Ok(())
    }

    fn select(&mut self) -> Step {
        let Some(candidate) = self.node().cands.pop_front() else {
            self.backtrack();
            return Ok(());
        };
        let ((act, cutpt), mut state) = (self.act(), self.state().clone());
        let (unifies, body) = match candidate {
            Candidate::Branch(goal) => (true, (goal, cutpt)),
            Candidate::Clause(clause) => {
                let clause = self.rename(&clause);
                (state.s.unify(&act, &clause.args()[0])?, (clause.args()[1].clone(), self.node().father))
            }
            Candidate::Retract(clause) => {
                let wanted = self.resolved(&act.args()[0])?;
                let is_rule = matches!(wanted.parts(), Some((":-", [_, _])));
                let wanted = if is_rule { wanted } else { app(":-", [wanted, atom("true")]) };
                let found = self.rename(&clause);
                let clauses = self.db.0.entry(clause.key()).or_default();
                let position = clauses.iter().position(|it| Rc::ptr_eq(it, &clause));
                let unifies = state.s.unify(&wanted, &found)?;
                if unifies {
                    clauses.remove(position.ok_or(Stop::Undefined("retracting a clause twice"))?);
                }
                (unifies, (atom("true"), cutpt))
            }
        };
        if unifies {
            self.nodes.push(Node { father: self.currnode, state, cands: VecDeque::new() });
            (self.currnode, self.mode) = (self.nodes.len() - 1, Mode::Call);
            self.replace([body]);
        }
        Ok(())
    }

    /// A `catch/3` is active for as long as its marker is among the goals still to run.
    fn throw(&mut self, ball: &Term) -> Step {
        let ball = self.copy(ball)?;
        for (goal, _) in self.state().decglseq.clone().iter().rev() {
            let Some(("$catching", [node, bags])) = goal.parts() else { continue };
            let [node, bags] = [node, bags].map(|number| number.as_int().unwrap_or_default() as usize);
            let (father, mut state) = (self.nodes[node].father, self.nodes[node].state.clone());
            let (catch, cutpt) = state.decglseq.last().cloned().expect("the node is at its catch/3");
            if state.s.unify(&ball, &catch.args()[1])? {
                self.bags.truncate(bags);
                self.nodes.push(Node { father, state, cands: VecDeque::new() });
                (self.currnode, self.mode) = (self.nodes.len() - 1, Mode::Call);
                self.replace([(app("call", [catch.args()[2].clone()]), cutpt)]);
                return Ok(());
            }
        }
        Err(Stop::Broken(format!("nothing caught {ball}")))
    }

    /// Puts first each frozen goal whose variable is bound. Gives `false` if a `dif/2` is violated.
    fn wake(&mut self) -> Step<bool> {
        let mut has_choice = false;
        for suspension in std::mem::take(&mut self.state().suspended) {
            match self.resolved(&suspension)?.parts() {
                Some(("dif", [left, right])) if left == right => return Ok(false),
                Some(("freeze", [trigger, goal])) if !trigger.is_var() => {
                    if matches!(goal.parts(), Some((";", _))) && std::mem::replace(&mut has_choice, true) {
                        return Err(Stop::Undefined("the order in which goals wake"));
                    }
                    self.state().decglseq.push((app("call", [goal.clone()]), ROOT));
                }
                _ => self.state().suspended.push(suspension),
            }
        }
        Ok(true)
    }

    /// A term with new variables.
    fn copy(&mut self, term: &Term) -> Step<Term> {
        let suspended = app("", self.state().suspended.clone());
        let (constrained, term) = (self.resolved(&suspended)?.vars(), self.resolved(term)?);
        if term.vars().iter().any(|var| constrained.contains(var)) {
            return Err(Stop::Undefined("a copy of a constrained variable"));
        }
        let (term, vars) = term.renumbered();
        Ok(self.rename(&Clause(term, vars)))
    }
}

/// `Condition -> Then`, at a node whose father is `father`.
fn commit(condition: &Term, father: usize, then: &Term) -> Term {
    conjunction(vec![app("call", [condition.clone()]), app("$cut", [int(father)]), then.clone()])
}
