//! Going through a body's control constructs, with no native recursion.

use std::ops::Range;

use super::Preparation;
use crate::engine::interpreter::body::{BACKTRACK, CUT, Instruction, SCRATCH, Slot};
use crate::engine::machine::control::is_connective;
use crate::engine::machine::{Atom, Cell};

/// What remains to be emitted, last first.
pub(super) enum Task {
    /// The goal at this offset, its module, and the mark that its cuts go to.
    Goal(usize, Atom, Slot),
    /// A goal whose cuts are local to it.
    Opaque(usize, Atom),
    /// `\+ Goal`, where the goal is the tasks that it is given.
    Not(Vec<Task>),
    /// A call of a built-in with the terms at these offsets.
    Builtin(&'static str, Vec<usize>),
    Cut(Slot),
    SoftCut(Slot),
    Fail,
    Nothing,
    /// The first branch of this construct ends, and the second begins.
    Else(usize),
    End(usize),
}

/// A disjunction, if-then-else or negation.
pub(super) struct Construct {
    /// Instructions whose target is the start of the second branch, and then the end.
    patches: Vec<usize>,
    /// What `has_descended` was at its start.
    has_descended: bool,
}

impl Preparation<'_> {
    pub(super) fn goals(&mut self, start: usize, module: Atom) {
        self.tasks.push(Task::Goal(start, module, CUT));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Goal(at, module, cut) => self.goal(at, module, cut),
                Task::Opaque(at, module) => {
                    let mark = if self.has_cut(at) { self.mark() } else { CUT };
                    self.tasks.push(Task::Goal(at, module, mark));
                }
                Task::Not(goal) => {
                    let construct = self.open_construct();
                    let before = self.push_branch(construct);
                    self.tasks.extend([
                        Task::End(construct),
                        Task::Else(construct),
                        Task::Fail,
                        Task::Cut(before),
                    ]);
                    self.tasks.extend(goal.into_iter().rev());
                }
                Task::Builtin(name, arguments) => {
                    let functor = Cell::functor(self.machine.atoms.intern(name), arguments.len());
                    let link = self.machine.database.entry(Atom::SYSTEM, functor);
                    self.call(link, &arguments, 0);
                }
                Task::Cut(mark) => self.cut(mark),
                Task::SoftCut(mark) => self.step(Instruction::SoftCut { mark }),
                Task::Fail => {
                    self.before_guard();
                    self.push(Instruction::Fail);
                }
                Task::Nothing => self.push(Instruction::Nothing),
                Task::Else(construct) => {
                    self.step(Instruction::Jump(0));
                    self.patch(construct);
                    self.constructs[construct].patches.push(self.body.instructions.len() - 1);
                }
                Task::End(construct) => {
                    self.before_guard();
                    self.patch(construct);
                }
            }
        }
    }

    fn step(&mut self, instruction: Instruction) {
        self.pass_neck();
        self.before_guard();
        self.push(instruction);
    }

    fn mark(&mut self) -> Slot {
        let to = self.scratch_slot();
        self.step(Instruction::Mark { to });
        to
    }

    fn open_construct(&mut self) -> usize {
        self.pass_neck();
        self.before_guard();
        self.constructs.push(Construct { patches: Vec::new(), has_descended: self.has_descended });
        self.constructs.len() - 1
    }

    /// Emits an instruction that may go to a construct's next branch.
    fn leaving(&mut self, construct: usize, instruction: Instruction) {
        self.constructs[construct].patches.push(self.body.instructions.len());
        self.push(instruction);
    }

    /// Pushes the choice point of a construct's second branch, and gives the mark before it.
    fn push_branch(&mut self, construct: usize) -> Slot {
        let before = self.scratch_slot();
        self.leaving(construct, Instruction::Try { before, otherwise: 0 });
        before
    }

    fn patch(&mut self, construct: usize) {
        use Instruction::*;
        self.has_descended = self.constructs[construct].has_descended;
        for at in std::mem::take(&mut self.constructs[construct].patches) {
            let distance = self.here() - at as u32 - 1;
            if let Try { otherwise, .. }
            | Compare { otherwise, .. }
            | CompareConstant { otherwise, .. }
            | CompareSlots { otherwise, .. }
            | Test { otherwise, .. }
            | Identical { otherwise, .. }
            | MayMatch { otherwise, .. }
            | IfProvided { otherwise, .. }
            | Descend { otherwise }
            | Jump(otherwise) = &mut self.body.instructions[at]
            {
                *otherwise = distance;
            }
        }
    }

    /// Makes, ahead of a construct, each variable that starts in one of its `branches` and outlives it.
    fn hoist(&mut self, branches: &[Range<usize>]) {
        self.pass_neck();
        let first = self.variables.partition_point(|it| it.first < branches[0].start);
        let inside =
            self.variables[first..].iter().take_while(|it| it.first < branches[branches.len() - 1].end);
        let escapes = |it: &&super::Variable| {
            branches.iter().any(|at| at.contains(&it.first) && !at.contains(&it.last))
        };
        let places: Vec<usize> = inside.filter(escapes).map(|it| it.first).collect();
        self.make_variables(places);
    }

    /// Visits the goals under the connectives at `at`, for as long as `is_fine`.
    fn all_goals(&self, at: usize, is_fine: impl Fn(Cell) -> bool) -> bool {
        let mut goals = vec![at];
        while let Some(at) = goals.pop() {
            match self.functor(at) {
                functor if is_connective(functor) => goals.extend([at + 1, self.second(at)]),
                functor if functor == Cell::functor(Atom::COLON, 2) => goals.push(self.second(at)),
                functor if !is_fine(functor) => return false,
                _ => {}
            }
        }
        true
    }

    /// Whether the term at `at` can run in place, rather than be checked by `call/1` first.
    fn is_body(&self, at: usize) -> bool {
        self.all_goals(at, |functor| functor != Cell::NONE)
    }

    fn has_cut(&self, at: usize) -> bool {
        !self.all_goals(at, |functor| functor != Cell::atom(Atom::CUT))
    }

    /// Emits the tests that start the goal at `at`, which need no choice point. Gives what is left of it.
    fn leading_tests(&mut self, mut at: usize, construct: usize) -> Option<usize> {
        loop {
            let is_pair = self.functor(at) == Cell::functor(Atom::COMMA, 2);
            let first = at + usize::from(is_pair);
            if !self.is_test(first) {
                let is_match = self.functor(first) == Cell::functor(Atom::EQUALS, 2);
                if is_match
                    && let Some(from) = self.slot_of(first + 1)
                    && let key = self.words[first + 2]
                    && (key.is_immediate() || key.is_compound())
                {
                    let from = self.read(from);
                    self.leaving(construct, Instruction::MayMatch { from, key, otherwise: 0 });
                }
                return Some(at);
            }
            let start = self.body.instructions.len();
            self.test(first, BACKTRACK);
            self.constructs[construct].patches.extend(start..self.body.instructions.len());
            at = is_pair.then(|| self.second(at))?;
        }
    }

    /// `(Condition -> Then ; Else)` at `at`, with `arrow` between the first two. With no condition, a disjunction.
    fn branch(
        &mut self,
        at: usize,
        module: Atom,
        condition: Option<(Atom, usize)>,
        mut then: Task,
        otherwise: Task,
    ) {
        let words = at..self.end(at);
        let split = if let Task::Goal(start, ..) = otherwise { start.min(words.end) } else { words.end };
        self.hoist(&[words.start..split, split..words.end]);
        let (construct, mut before_then) = (self.open_construct(), Vec::new());
        match (condition, &mut then) {
            (Some((arrow, condition)), _) => {
                if let Some(rest) = self.leading_tests(condition, construct) {
                    let before = self.push_branch(construct);
                    let commit =
                        if arrow == Atom::ARROW { Task::Cut(before) } else { Task::SoftCut(self.mark()) };
                    before_then = vec![commit, Task::Opaque(rest, module)];
                }
            }
            (None, Task::Goal(first, ..)) => {
                *first = self.leading_tests(*first, construct).unwrap_or(self.truth());
                self.leaving(construct, Instruction::Try { before: SCRATCH, otherwise: 0 });
            }
            (None, _) => {}
        }
        self.tasks.extend([Task::End(construct), otherwise, Task::Else(construct), then]);
        self.tasks.extend(before_then);
    }

    /// The offset of a word `true`. A word `[]` follows it.
    fn truth(&self) -> usize {
        self.words.len() - 2
    }

    /// `findall(Template, Goal, List)`, as the library has it.
    fn find_all(&mut self, at: usize, module: Atom) {
        let (template, goal) = (at + 1, self.second(at));
        let list = self.end(goal);
        self.hoist(std::slice::from_ref(&(goal..list)));
        self.make_variables((template..goal).chain(list..self.end(at)));
        let link = self.machine.atoms.intern("$open_bag");
        let link = self.machine.database.entry(Atom::SYSTEM, Cell::functor(link, 1));
        self.call(link, &[list], 0);
        let construct = self.open_construct();
        self.leaving(construct, Instruction::Try { before: SCRATCH, otherwise: 0 });
        self.tasks.extend([
            Task::End(construct),
            Task::Builtin("$close_bag", vec![list, self.truth() + 1]),
            Task::Else(construct),
            Task::Builtin("$add_to_bag", vec![template]),
            Task::Opaque(goal, module),
        ]);
    }

    /// Runs `inline` in place of the goal at `at`, unless the program has defined that name for itself.
    fn unless_redefined(&mut self, at: usize, module: Atom, inline: Task) {
        self.hoist(std::slice::from_ref(&(at..self.end(at))));
        let (construct, link) =
            (self.open_construct(), self.machine.database.entry(module, self.functor(at)));
        // The call comes first, so that the variables which are local to the goal are not yet live there.
        self.push(Instruction::IfProvided { link, otherwise: 0 });
        self.constructs[construct].patches.push(self.body.instructions.len() - 1);
        self.call_by_name(at, module);
        self.tasks.extend([Task::End(construct), inline, Task::Else(construct)]);
    }

    fn goal(&mut self, at: usize, module: Atom, cut: Slot) {
        let (functor, first) = (self.functor(at), self.words[at + 1]);
        let goal = |at: usize| Task::Goal(at, module, cut);
        let can_inline = |it: &Self, goal: usize| !it.is_counted && !it.is_traced && it.is_body(goal);
        match (functor.name(), functor.arity()) {
            (Atom::TRUE, 0) => {}
            (Atom::FAIL | Atom::FALSE, 0) => self.tasks.push(Task::Fail),
            (Atom::CUT, 0) => self.cut(cut),
            (Atom::COMMA, 2) if self.words[self.second(at)] == Cell::atom(Atom::TRUE) => {
                self.tasks.extend([Task::Nothing, goal(at + 1)]);
            }
            (Atom::COMMA, 2) => self.tasks.extend([goal(self.second(at)), goal(at + 1)]),
            (Atom::COLON, 2) if first.is_atom() => self.tasks.push(Task::Goal(at + 2, first.name(), cut)),
            (Atom::SEMICOLON | Atom::BAR, 2) => {
                let (left, otherwise) = (self.functor(at + 1), goal(self.second(at)));
                match (left.name(), left.arity()) {
                    (arrow @ (Atom::ARROW | Atom::SOFT_ARROW), 2) => {
                        self.branch(at, module, Some((arrow, at + 2)), goal(self.second(at + 1)), otherwise);
                    }
                    _ => self.branch(at, module, None, goal(at + 1), otherwise),
                }
            }
            (arrow @ (Atom::ARROW | Atom::SOFT_ARROW), 2) => {
                self.branch(at, module, Some((arrow, at + 1)), goal(self.second(at)), Task::Fail);
            }
            (Atom::NOT_PROVABLE, 1) if self.is_body(at + 1) => {
                self.branch(at, module, Some((Atom::ARROW, at + 1)), Task::Fail, goal(self.truth()));
            }
            (Atom::ONCE, 1) if can_inline(self, at + 1) => {
                let before = self.mark();
                self.tasks.extend([Task::Cut(before), Task::Goal(at + 1, module, before)]);
            }
            (Atom::FINDALL, 3) if can_inline(self, self.second(at)) => self.find_all(at, module),
            (Atom::FORALL, 2) if can_inline(self, at + 1) && can_inline(self, self.second(at)) => {
                let action = Task::Not(vec![Task::Opaque(self.second(at), module)]);
                self.unless_redefined(at, module, Task::Not(vec![Task::Opaque(at + 1, module), action]));
            }
            _ => self.simple_goal(at, module),
        }
    }
}
