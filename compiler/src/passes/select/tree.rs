//! Chooses clauses with a decision tree over any arguments and the terms inside them, after
//! Lindgren's "A Continuation-Passing Style for Prolog" and Börger and Rosenzweig's switching.

use std::collections::BTreeMap;

use crate::ir::{Clause, Goal, Key, Op, Orders, Procedure, Program, Substitution, Term, TypeTest, Var};
use crate::options::Optimisation;
use crate::passes::analyse::{Analysis, Level};
use crate::passes::binarise::Binary;

const MOST_DEPTH: usize = 4;

/// A register, and then the arguments that lead from it to a term inside.
pub type Path = Vec<usize>;

/// What a switch has found at a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Found {
    Key(Key),
    Var,
    /// Bound, with none of the switch's keys.
    Other,
}

pub type Knowledge = BTreeMap<Path, Found>;

pub enum Tree {
    /// The clauses to try, in order.
    Chain(Vec<usize>),
    Switch {
        path: Path,
        arms: Vec<(Key, Tree)>,
        unbound: Option<Box<Tree>>,
        otherwise: Box<Tree>,
    },
}

impl Tree {
    pub fn chains(&self) -> Vec<&[usize]> {
        match self {
            Tree::Chain(clauses) => vec![clauses],
            Tree::Switch { arms, unbound, otherwise, .. } => {
                let below = arms.iter().map(|(_, tree)| tree).chain(unbound.as_deref()).chain([&**otherwise]);
                below.flat_map(Tree::chains).collect()
            }
        }
    }

    /// The size of its code, in which chains that end alike share that end.
    fn size(&self, procedure: &Procedure) -> usize {
        let chains = self.chains().into_iter();
        let mut tails: Vec<&[usize]> = chains.flat_map(|it| (0..it.len()).map(move |at| &it[at..])).collect();
        tails.sort_unstable();
        tails.dedup();
        tails.iter().map(|tail| procedure.clauses[tail[0]].size()).sum()
    }
}

/// A test at the start of a clause, on terms named by where the head has them.
#[derive(Clone)]
pub struct Guard {
    /// Its place in the body.
    pub position: usize,
    goal: Goal,
}

pub struct Selection {
    pub tree: Tree,
    /// For each clause, the tests among the goals that it may run without a choice point.
    guards: Vec<Vec<Guard>>,
    /// How many of a clause's guards come before anything that could raise an error or bind.
    leading: Vec<usize>,
    /// For each clause, how many of its goals must pass before a call is sure to be one that the tree sends to it.
    chosen_after: Vec<usize>,
    /// For each clause, how many goals come before its neck.
    pub necks: Vec<usize>,
    /// Whether a clause, on reaching its neck, cuts or fails.
    pub commits: Vec<bool>,
}

fn are_exclusive(this: &Goal, that: &Goal) -> bool {
    let is_mirror = this.args.iter().eq(that.args.iter().rev());
    match (this.op, that.op) {
        (Op::Compare(a), Op::Compare(b)) | (Op::Order(a), Op::Order(b)) => {
            this.args == that.args && a.excludes(b) || is_mirror && a.excludes(b.mirrored())
        }
        (Op::Type(a), Op::Type(b)) => this.args == that.args && (a == TypeTest::Var) != (b == TypeTest::Var),
        _ => false,
    }
}

impl Selection {
    /// Whether each clause that can be tried after `clause` must fail. See `excludes`.
    pub fn is_settled(&self, clause: usize, clean: usize) -> bool {
        clean >= self.chosen_after[clause]
            && self.tree.chains().into_iter().all(|chain| {
                let mut rest = chain.iter().skip_while(|&&it| it != clause).skip(1);
                rest.all(|&later| self.excludes(clause, clean, later))
            })
    }

    /// Whether `later` must fail, once `clause` has passed its first `clean` goals and bound nothing.
    pub fn excludes(&self, clause: usize, clean: usize, later: usize) -> bool {
        let mut passed = self.guards[clause].iter().filter(|guard| guard.position < clean);
        passed.any(|guard| {
            self.guards[later][..self.leading[later]]
                .iter()
                .any(|other| are_exclusive(&guard.goal, &other.goal))
        })
    }
}

/// The head's term at `path`, unless a variable stands on the way there.
pub fn pattern_at<'a>(inputs: &[&'a Term], path: &[usize]) -> Option<&'a Term> {
    path[1..].iter().try_fold(inputs[path[0]], |term, &index| term.args().get(index))
}

struct Selector<'a> {
    heads: Vec<Vec<&'a Term>>,
    /// For each clause, see `unified_keys`.
    unified: Vec<Vec<Option<Key>>>,
    /// Whether the inside of an argument may have changed when the next clause is tried.
    is_mutable: bool,
    /// For each clause, its registers when a call gets to it.
    levels: Vec<Vec<Level>>,
    /// The paths that guards name, by the number of the variable that stands for each.
    paths: Vec<Path>,
    selection: Selection,
}

/// The key that a clause's first goals give each input, as in `p(L) :- L = [_|_]`, and how many goals that
/// takes. Only the outside counts: `nb_setarg/3` may change the inside before the clause is tried.
fn unified_keys(inputs: &[&Term], clause: &Clause) -> (Vec<Option<Key>>, usize) {
    let (mut keys, mut end) = (vec![None; inputs.len()], 0);
    let is_silent = |goal: &&Goal| matches!(goal.op, Op::Mark | Op::Unify | Op::Type(_) | Op::Order(_));
    for (position, goal) in clause.body.iter().take_while(is_silent).enumerate() {
        if let (Op::Unify, [var @ Term::Var(_), term] | [term, var @ Term::Var(_)]) = (goal.op, &*goal.args)
            && let Some((at, key)) = inputs.iter().position(|input| *input == var).zip(Key::of(term))
        {
            (keys[at], end) = (Some(key), position + 1);
        }
    }
    (keys, end)
}

pub fn select(program: &Program, number: usize, binary: &Binary, analysis: &Analysis) -> Selection {
    let procedure = &program.procedures[number];
    let levels_at = |position| {
        let levels = analysis.before_head(number, position, procedure.modes.len());
        procedure.inputs(&levels).into_iter().copied().collect()
    };
    let levels = (0..procedure.clauses.len()).map(levels_at).collect();
    let heads: Vec<_> = procedure.clauses.iter().map(|clause| procedure.inputs(&clause.head)).collect();
    let (unified, chosen_after) =
        heads.iter().zip(&procedure.clauses).map(|(inputs, clause)| unified_keys(inputs, clause)).unzip();
    // Between two answers, any caller may change a term for good.
    let is_mutable = program.keeps_changes;
    let selection = Selection {
        tree: Tree::Chain(Vec::new()),
        guards: Vec::new(),
        leading: Vec::new(),
        chosen_after,
        necks: Vec::new(),
        commits: Vec::new(),
    };
    let mut selector = Selector { heads, unified, is_mutable, levels, paths: Vec::new(), selection };
    for (position, clause) in procedure.clauses.iter().enumerate() {
        selector.find_guards(position, clause, binary.clauses[position][0].goals.end);
    }
    if !program.optimisations.has(Optimisation::Guards) {
        selector.selection.leading.fill(0);
    }
    // A deeper tree copies more clauses. Take the deepest whose code stays in proportion.
    let all: Vec<usize> = (0..procedure.clauses.len()).collect();
    let copies = |depth: usize| match depth {
        1 => 8,
        _ => 3 - usize::from(program.is_large),
    };
    let deepest = if program.optimisations.has(Optimisation::Switches) { MOST_DEPTH } else { 0 };
    let tree = (1..=deepest).rev().find_map(|depth| {
        let tree = selector.tree(&all, &mut Knowledge::new(), depth);
        (tree.size(procedure) <= (procedure.size() + 20) * copies(depth)).then_some(tree)
    });
    let tree = tree.unwrap_or(Tree::Chain(all));
    Selection { tree, ..selector.selection }
}

impl Selector<'_> {
    /// `inline` is the number of goals in the clause's first piece.
    fn find_guards(&mut self, number: usize, clause: &Clause, inline: usize) {
        let mut names = Substitution::new();
        let mut work: Vec<(Path, &Term)> =
            self.heads[number].iter().enumerate().rev().map(|(at, term)| (vec![at], *term)).collect();
        while let Some((path, term)) = work.pop() {
            work.extend(
                term.args().iter().enumerate().rev().map(|(at, arg)| ([&*path, &[at]].concat(), arg)),
            );
            if let Some(var) =
                term.as_var().filter(|var| !names.contains_key(var) && (path.len() == 1 || !self.is_mutable))
            {
                let known = self.paths.iter().position(|it| *it == path).unwrap_or(self.paths.len());
                self.paths.extend((known == self.paths.len()).then_some(path));
                names.insert(var, Term::Var(Var(known as u32)));
            }
        }
        let pure = clause.body[..inline].iter().take_while(|goal| goal.op.is_pure()).count();
        let cuts = clause.body[pure..inline].first().is_some_and(|goal| goal.op == Op::Cut);
        // A function that gives up before the neck has the interpreter choose among the clauses again.
        let neck = clause.body[..pure]
            .iter()
            .position(|goal| !cuts && matches!(goal.op, Op::Apply(_)))
            .unwrap_or(pure);
        let (mut guards, mut leading, mut is_leading) = (Vec::new(), 0, true);
        for (position, goal) in clause.body[..neck].iter().enumerate() {
            let looks_inside = matches!(goal.op, Op::Order(_))
                && goal.args.iter().all(|arg| arg.as_var().is_some() || arg.is_compound());
            let is_guard = matches!(goal.op, Op::Compare(_) | Op::Order(_) | Op::Type(_))
                && !(self.is_mutable && looks_inside)
                && Term::vars(&goal.args).iter().all(|var| names.contains_key(var));
            if is_guard {
                guards.push(Guard { position, goal: goal.substitute(&names) });
                leading += usize::from(is_leading);
            }
            is_leading &= matches!(goal.op, Op::Mark | Op::Order(_) | Op::Type(_));
        }
        // The head may bind what a guard found unbound, or found different.
        let may_change = |guard: &Guard| matches!(guard.goal.op, Op::Order(_) | Op::Type(_));
        let occurrences = self.heads[number].iter().flat_map(|term| term.occurrences()).count();
        let binds = occurrences > names.len()
            || self.heads[number]
                .iter()
                .zip(&self.levels[number])
                .any(|(term, level)| term.as_var().is_none() && *level < Level::Ground);
        if binds && guards[..leading].iter().any(may_change) {
            leading = 0;
        }
        self.selection.commits.push(cuts || clause.body[..neck].iter().any(|goal| goal.op == Op::Fail));
        let after = &mut self.selection.chosen_after[number];
        *after = guards[..leading].iter().fold(*after, |after, guard| after.max(guard.position + 1));
        self.selection.guards.push(guards);
        self.selection.leading.push(leading);
        self.selection.necks.push(neck);
    }

    fn key(&self, clause: usize, path: &[usize]) -> Option<Key> {
        let unified = || self.unified[clause][path[0]].filter(|_| path.len() == 1);
        pattern_at(&self.heads[clause], path).and_then(Key::of).or_else(unified)
    }

    /// Whether `path` has a value in each call that gets to `clause`, and so to any after it.
    fn is_bound(&self, clause: usize, path: &[usize]) -> bool {
        self.levels[clause][path[0]] >= if path.len() == 1 { Level::Bound } else { Level::Ground }
    }

    /// Whether what the switches have found makes one of the clause's first guards fail.
    fn is_refuted(&self, clause: usize, knowledge: &Knowledge) -> bool {
        let found =
            |term: &Term| term.as_var().and_then(|var| knowledge.get(&self.paths[var.0 as usize])).copied();
        let value = |term: &Term| {
            if let Some(Found::Key(Key::Int(value))) = found(term) { Some(value) } else { term.as_int() }
        };
        self.selection.guards[clause][..self.selection.leading[clause]].iter().any(|guard| {
            match (guard.goal.op, &*guard.goal.args) {
                (Op::Type(test), [term]) => match found(term) {
                    Some(Found::Key(key)) if let Some(example) = key.example() => !test.holds_of(&example),
                    Some(Found::Key(_) | Found::Other) => test == TypeTest::Var,
                    Some(Found::Var) => test != TypeTest::Var,
                    None => false,
                },
                (Op::Compare(orders), [left, right]) => {
                    value(left).zip(value(right)).is_some_and(|(a, b)| !orders.contains(a.cmp(&b)))
                }
                (Op::Order(Orders::UNEQUAL), [left, right]) => Key::of(right)
                    .is_some_and(|key| key.is_constant() && found(left) == Some(Found::Key(key))),
                _ => false,
            }
        })
    }

    /// The path whose keys leave the fewest clauses, on average. One that may be unbound must do better,
    /// and better again outside the first argument.
    fn best_path(&self, clauses: &[usize], knowledge: &Knowledge) -> Option<Path> {
        let inside = knowledge.iter().flat_map(|(path, found)| {
            let arity = if let Found::Key(Key::Functor(_, arity)) = found { *arity } else { 0 };
            (0..arity).map(move |at| [&**path, &[at]].concat())
        });
        let paths = (0..self.heads[0].len())
            .map(|at| vec![at])
            .chain(inside)
            .filter(|path| !knowledge.contains_key(path));
        let needs_choice = clauses[..clauses.len() - 1].iter().any(|&clause| !self.selection.commits[clause]);
        let score = |path: Path| {
            let mut keys: Vec<Key> = clauses.iter().filter_map(|&clause| self.key(clause, &path)).collect();
            let (keyed, open) = (keys.len(), clauses.len() - keys.len());
            keys.sort_unstable();
            keys.dedup();
            let arms = keys.len() + usize::from(open > 0);
            // A short chain of clauses that each cut is as quick as a switch, and has no copies.
            let is_useful = arms > 1 && (needs_choice || open == 0 || keyed > 2);
            let doubt = if self.is_bound(clauses[0], &path) { 0 } else { 2 + usize::from(path[0] != 0) * 2 };
            let left = (keyed + open * arms) * 64 / arms.max(1);
            is_useful.then(|| (left * (2 + doubt), path))
        };
        paths.filter_map(score).min().map(|(_, path)| path)
    }

    /// A path at which all the clauses have one compound, with something to tell them apart inside.
    fn shared_path(&self, clauses: &[usize], knowledge: &Knowledge) -> Option<Path> {
        (0..self.heads[0].len()).map(|at| vec![at]).filter(|path| !knowledge.contains_key(path)).find(
            |path| {
                let keyed: Vec<&Term> = clauses
                    .iter()
                    .filter_map(|&clause| pattern_at(&self.heads[clause], path))
                    .filter(|it| it.is_compound())
                    .collect();
                keyed.len() == clauses.len()
                    && (!self.selection.guards[clauses[0]].is_empty()
                        || keyed.iter().any(|it| it.args().iter().any(|arg| Key::of(arg).is_some())))
            },
        )
    }

    fn tree(&self, clauses: &[usize], knowledge: &mut Knowledge, depth: usize) -> Tree {
        let clauses: Vec<usize> =
            clauses.iter().copied().filter(|&clause| !self.is_refuted(clause, knowledge)).collect();
        let path = (clauses.len() > 1 && depth > 0)
            .then(|| self.best_path(&clauses, knowledge).or_else(|| self.shared_path(&clauses, knowledge)));
        let Some(path) = path.flatten() else { return Tree::Chain(clauses) };
        let keys: Vec<Option<Key>> = clauses.iter().map(|&clause| self.key(clause, &path)).collect();
        let mut distinct: Vec<Key> = keys.iter().flatten().copied().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let mut below = |found: Found| {
            let fits = |(clause, key): &(&usize, &Option<Key>)| match found {
                Found::Var => !self.is_bound(**clause, &path),
                _ => key.is_none_or(|key| found == Found::Key(key)),
            };
            let fitting: Vec<usize> =
                clauses.iter().zip(&keys).filter(fits).map(|(clause, _)| *clause).collect();
            knowledge.insert(path.clone(), found);
            let tree = self.tree(&fitting, knowledge, depth - 1);
            knowledge.remove(&path);
            tree
        };
        let arms = distinct.into_iter().map(|key| (key, below(Found::Key(key)))).collect();
        let (unbound, otherwise) = (
            (!self.is_bound(clauses[0], &path)).then(|| Box::new(below(Found::Var))),
            Box::new(below(Found::Other)),
        );
        Tree::Switch { path, arms, unbound, otherwise }
    }
}
