//! The meaning of binary clauses, and of the decision trees that choose among them.
//!
//! A continuation is a closure that holds the saved variables and the next continuation. It is called with
//! the list of results. Each piece is a clause of its own, so it has no variable that was not passed to it.

use hornc::internals::{Clause, Ending, Key, Op, Procedure, Selected, Selection, Tree};
use hornc_runtime::number::Number;

use super::{Meaning, fresh, procedure_name, promise};
use crate::term::{Term, app, atom, conjunction, int, list};

const K: Term = Term::Var(usize::MAX);
/// The newest choice point when the procedure was called.
const MARK: Term = Term::Var(usize::MAX - 1);
const SUBJECT: usize = usize::MAX - 2;

fn proper(items: Vec<Term>) -> Term {
    list(items, atom("[]"))
}

impl Meaning<'_> {
    /// Without `selects`, each clause is tried in turn.
    pub(super) fn binary_clauses(&mut self, analysed: &Selected, selects: bool) {
        self.roots(&analysed.program, &[atom("$done")]);
        for (number, procedure) in analysed.procedures().iter().enumerate() {
            let selection = selects.then(|| &analysed.selections[number]);
            let registers: Vec<Term> = (0..procedure.registers().len()).map(fresh).collect();
            let all = Tree::Chain((0..procedure.clauses.len()).collect());
            let choice =
                self.tree(number, selection.map_or(&all, |it| &it.tree), &app("r", registers.clone()));
            self.add(
                app(&procedure_name(number), [registers, vec![K]].concat()),
                vec![app("$mark", [MARK]), choice],
            );
            self.add(app(&format!("$excludes{number}"), (0..3).map(fresh)), vec![atom("fail")]);
            for (position, clause) in procedure.clauses.iter().enumerate() {
                let commits_at = selection.filter(|it| it.commits[position]).map(|it| it.necks[position]);
                self.pieces(analysed, number, position, commits_at);
                selection.into_iter().for_each(|it| self.exclusions(number, procedure, position, clause, it));
            }
        }
    }

    fn pieces(&mut self, analysed: &Selected, number: usize, position: usize, commits_at: Option<usize>) {
        let (procedure, pieces) =
            (&analysed.procedures()[number], &analysed.binaries[number].clauses[position]);
        let clause = &procedure.clauses[position];
        let variables =
            |vars: &[hornc::internals::Var]| vars.iter().map(|var| Term::Var(var.0 as usize)).collect();
        let frame = |index: usize, results: Vec<Term>| {
            app(
                &format!("$piece{number}_{position}_{index}"),
                [variables(&pieces[index].saved), vec![K], results].concat(),
            )
        };
        for (index, piece) in pieces.iter().enumerate() {
            let mut body: Vec<Term> = piece.goals.clone().map(|at| self.inline_goal(clause, at)).collect();
            if let Some(neck) = commits_at.filter(|_| index == 0) {
                body.insert(neck, app("$cut", [MARK]));
            }
            let next = if matches!(piece.ending, Ending::Call | Ending::Pause) {
                frame(index + 1, vec![])
            } else {
                K
            };
            let resume = |results| app("call", [next.clone(), proper(results)]);
            match (piece.ending, clause.body.get(piece.goals.end)) {
                (Ending::Proceed, _) => body.push(resume(self.terms(procedure.results(&clause.head)))),
                (Ending::Pause, _) | (_, None) => body.push(resume(vec![])),
                (_, Some(goal)) => body.extend(match goal.op {
                    Op::Call(callee) => {
                        let inputs = self.terms(analysed.procedures()[callee].inputs(&goal.args));
                        vec![app(&procedure_name(callee), [inputs, vec![next.clone()]].concat())]
                    }
                    _ => vec![self.goal(goal), resume(vec![])],
                }),
            }
            let head = match index {
                0 => {
                    let registers = app("r", self.terms(procedure.inputs(&clause.head)));
                    app(&format!("$clauses{number}"), [int(position), registers, MARK, K])
                }
                _ => frame(index, vec![proper(variables(&piece.received))]),
            };
            self.add(head, body);
        }
    }

    fn inline_goal(&self, clause: &Clause, at: usize) -> Term {
        let goal = &clause.body[at];
        match goal.op {
            Op::Mark => app("=", [self.term(&goal.args[0]), MARK]),
            Op::Apply(callee) => {
                let function = &self.procedures[callee];
                let take = app("=", [proper(self.terms(function.results(&goal.args)))]);
                let args = [self.terms(function.inputs(&goal.args)), vec![take]].concat();
                self.applied(callee, goal, app(&procedure_name(callee), args))
            }
            _ => self.goal(goal),
        }
    }

    /// When the guards of the clause at `position` rule out each later one.
    fn exclusions(
        &mut self,
        number: usize,
        procedure: &Procedure,
        position: usize,
        clause: &Clause,
        selection: &Selection,
    ) {
        for later in position + 1..procedure.clauses.len() {
            let excludes = |clean: &usize| selection.excludes(position, *clean, later);
            let Some(clean) = (0..=selection.necks[position]).find(excludes) else { continue };
            let head = app("=", [fresh(0), app("r", self.terms(procedure.inputs(&clause.head)))]);
            let start = [head].into_iter().chain((0..clean).map(|at| self.inline_goal(clause, at))).collect();
            let test = app("$binds_nothing", [fresh(0), conjunction(start)]);
            self.add(app(&format!("$excludes{number}"), [int(position), fresh(0), int(later)]), vec![test]);
        }
    }

    fn tree(&self, number: usize, tree: &Tree, registers: &Term) -> Term {
        let (path, arms, unbound, otherwise) = match tree {
            Tree::Chain(clauses) => {
                let [procedure, excludes] =
                    ["$clauses", "$excludes"].map(|name| atom(&format!("{name}{number}")));
                let clauses = proper(clauses.iter().copied().map(int).collect());
                return app("$try", [clauses, procedure, excludes, registers.clone(), MARK, K]);
            }
            Tree::Switch { path, arms, unbound, otherwise } => (path, arms, unbound, otherwise),
        };
        // Each switch on one way down the tree has its own variable.
        let subject = Term::Var(SUBJECT - path.iter().fold(0, |code, at| code * 256 + at + 1));
        let branch = |test, then, or| app(";", [app("->", [test, then]), or]);
        let keyed = arms.iter().rfold(self.tree(number, otherwise, registers), |or, (key, below)| {
            let test = match *key {
                Key::Int(value) => app("==", [subject.clone(), Term::Number(Number::Int(value))]),
                Key::Hashed(_) => {
                    let mut tests = atom("fail");
                    for term in self.procedures[number].clauses.iter().flat_map(|clause| clause.terms()) {
                        term.walk(&mut |part| {
                            if Key::of(part) == Some(*key) {
                                tests =
                                    app(";", [app("==", [subject.clone(), self.term(part)]), tests.clone()]);
                            }
                        });
                    }
                    tests
                }
                Key::Functor(name, arity) => {
                    app("functor", [subject.clone(), atom(self.symbols.text(name)), int(arity)])
                }
            };
            branch(test, self.tree(number, below, registers), or)
        });
        let unbound = match unbound {
            Some(below) => self.tree(number, below, registers),
            None => promise(atom("fail"), "a switch with no arm for a variable met one".to_owned()),
        };
        let path = proper(path.iter().map(|at| int(at + 1)).collect());
        conjunction(vec![
            app("$at", [path, registers.clone(), subject.clone()]),
            branch(app("var", [subject]), unbound, keyed),
        ])
    }
}
