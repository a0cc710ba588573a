//! Turning a rule's body into instructions, once, when the rule first runs.

use std::sync::Arc;

use crate::engine::database::clause::{skip, variable_number, variable_word, word, word_functor};
use crate::engine::database::{Definition, PredicateId};
use crate::engine::machine::{Atom, Blob, Cell, MAX_ARGUMENTS, Machine};

/// Where a test goes when it fails, if not to another instruction.
pub(super) const BACKTRACK: u32 = u32::MAX;

/// An expression longer than this is built and evaluated as a term.
const SHORT_EXPRESSION: usize = 64;

/// Offsets named `at` are into `Body::code`. A `slot` is an environment's variable, or one of its marks.
#[derive(Clone, Copy)]
pub(super) enum Instruction {
    /// `passed_on` has a bit for each argument that is a variable.
    Call {
        link: PredicateId,
        at: u32,
        passed_on: u32,
        is_last: bool,
    },
    /// Builds the term at `at` and unifies it with the one after it.
    Unify {
        at: u32,
    },
    /// Unifies the known variable `slot` with the term at `at`.
    Match {
        slot: u32,
        at: u32,
    },
    /// Unifies the variable at `at` with the value of the expression after it.
    Evaluate {
        at: u32,
    },
    Compare {
        name: Atom,
        at: u32,
        otherwise: u32,
    },
    /// A type test, `==` or `\==`, whose functor is at `at`.
    Test {
        at: u32,
        otherwise: u32,
    },
    NewVariable {
        slot: u32,
    },
    Cut,
    /// Has the cuts of a dynamic `=>` rule remove the choice point for no rule matching too.
    CutFurther,
    /// Pushes a choice point for the branch `otherwise`.
    Try {
        otherwise: u32,
    },
    /// Keeps the newest choice point's mark.
    Mark {
        slot: u32,
    },
    /// Sets the variable `slot` to the mark that `Cut` goes to.
    ClauseMark {
        slot: u32,
    },
    CutTo {
        slot: u32,
    },
    SoftCut {
        slot: u32,
    },
    Jump {
        to: u32,
    },
    Fail,
    /// Keeps the call before it from being the last, so that `p :- p, true` runs out of memory.
    Nothing,
    Proceed,
    TooManyArguments,
}

pub(crate) struct Body {
    pub(super) instructions: Vec<Instruction>,
    /// The clause's words, with each variable's first occurrence as the instructions see it.
    pub code: Vec<Cell>,
    pub blobs: Vec<Arc<Blob>>,
    /// For each variable, the instructions before which it is live.
    pub(super) live: Vec<std::ops::Range<u32>>,
    /// How many marks an environment holds, after its variables.
    pub(super) marks: usize,
    /// The most heap, or stack, that one pass through it takes.
    pub(super) room: usize,
}

impl Body {
    pub fn bytes(&self) -> usize {
        128 + size_of_val(&*self.instructions) + size_of_val(&*self.code) + size_of_val(&*self.live)
    }
}

/// What remains to be emitted, last first.
enum Task {
    /// The goal at this offset, its module, and the mark that its cuts go to if not the clause's.
    Goal(usize, Atom, Option<u32>),
    /// A test that goes to the else branch of this construct when it fails.
    Guard(usize, usize),
    Emit(Instruction),
    /// The first branch of this construct ends, and the second begins.
    Else(usize),
    End(usize),
}

/// A disjunction, if-then-else or negation.
struct Construct {
    /// Instructions whose target is the start of the second branch, and then the end.
    patches: Vec<usize>,
}

struct Preparation<'a> {
    machine: &'a mut Machine,
    trusted: bool,
    body: Body,
    /// Where the term at each offset ends.
    ends: Vec<u32>,
    /// For each variable, the offsets of its first and last occurrences.
    occurrences: Vec<(usize, usize)>,
    /// Variables below this have had their first occurrence.
    known: usize,
    constructs: Vec<Construct>,
    tasks: Vec<Task>,
}

fn is_comparison(functor: Cell) -> bool {
    use Atom as A;
    functor.arity() == 2
        && matches!(
            functor.name(),
            A::LESS | A::GREATER | A::AT_MOST | A::AT_LEAST | A::NUMBER_EQUAL | A::NUMBER_UNEQUAL
        )
}

fn is_test(functor: Cell) -> bool {
    use Atom as A;
    match functor.name() {
        A::VAR
        | A::NONVAR
        | A::ATOM
        | A::ATOMIC
        | A::INTEGER
        | A::NUMBER
        | A::FLOAT
        | A::COMPOUND
        | A::CALLABLE => functor.arity() == 1,
        A::IDENTICAL | A::NOT_IDENTICAL => functor.arity() == 2,
        _ => false,
    }
}

impl Preparation<'_> {
    fn here(&self) -> u32 {
        self.body.instructions.len() as u32
    }

    fn functor(&self, at: usize) -> Cell {
        let word = self.body.code[at];
        if word.is_callable() { word_functor(word) } else { Cell::NONE }
    }

    fn second(&self, at: usize) -> usize {
        self.ends[at + 1] as usize
    }

    /// Emits an instruction that uses the words of the term at `at`.
    fn emit_using(&mut self, at: usize, instruction: Instruction) {
        let here = self.here();
        for word in self.body.code[at..self.ends[at] as usize].iter().filter(|word| word.is_var()) {
            let number = variable_number(*word);
            if word.tag() == word::FIRST {
                self.body.live[number].start = here + 1;
            }
            self.body.live[number].end = here + 1;
            self.known = self.known.max(number + 1);
        }
        self.body.instructions.push(instruction);
    }

    /// Makes, ahead of a construct, each variable that starts in one of its `branches` and outlives it.
    fn hoist(&mut self, branches: &[std::ops::Range<usize>]) {
        let end = branches.last().map_or(0, |branch| branch.end);
        for number in
            (self.known..self.occurrences.len()).take_while(|&number| self.occurrences[number].0 < end)
        {
            let (first, last) = self.occurrences[number];
            let escapes = branches.iter().any(|branch| branch.contains(&first) && !branch.contains(&last));
            if escapes && self.body.code[first].tag() == word::FIRST {
                self.body.code[first] = variable_word(number, word::AGAIN);
                self.body.instructions.push(Instruction::NewVariable { slot: number as u32 });
                self.body.live[number].start = self.body.instructions.len() as u32;
            }
        }
    }

    fn new_mark(&mut self) -> u32 {
        self.body.marks += 1;
        let slot = (self.occurrences.len() + self.body.marks - 1) as u32;
        self.body.instructions.push(Instruction::Mark { slot });
        slot
    }

    /// The tests that make up a condition, if it has nothing else.
    fn guards(&self, mut at: usize) -> Option<Vec<usize>> {
        let mut guards = Vec::new();
        while self.functor(at) == Cell::functor(Atom::COMMA, 2) {
            guards.push(at + 1);
            at = self.second(at);
        }
        guards.push(at);
        guards
            .iter()
            .all(|&at| is_test(self.functor(at)) || is_comparison(self.functor(at)))
            .then_some(guards)
    }

    /// `(Condition -> Then ; Else)`, with `arrow` between the first two, and any part missing.
    fn branch(&mut self, at: usize, condition: Option<(Atom, usize)>, then: Task, otherwise: Task) {
        let words = at..self.ends[at] as usize;
        let split = if let Task::Goal(start, ..) = otherwise { start.min(words.end) } else { words.end };
        self.hoist(&[words.start..split, split..words.end]);
        let construct = self.constructs.len();
        self.constructs.push(Construct { patches: Vec::new() });
        let module = [&then, &otherwise].into_iter().find_map(|task| match task {
            Task::Goal(_, module, _) => Some(*module),
            _ => None,
        });
        self.tasks.extend([Task::End(construct), otherwise, Task::Else(construct), then]);
        if let Some(guards) = condition.and_then(|(_, at)| self.guards(at)) {
            return self.tasks.extend(guards.into_iter().rev().map(|at| Task::Guard(at, construct)));
        }
        let before = condition.filter(|(arrow, _)| *arrow == Atom::ARROW).map(|_| self.new_mark());
        self.constructs[construct].patches.push(self.body.instructions.len());
        self.body.instructions.push(Instruction::Try { otherwise: 0 });
        if let Some((_, at)) = condition {
            let inside = self.new_mark();
            let commit =
                before.map_or(Instruction::SoftCut { slot: inside }, |slot| Instruction::CutTo { slot });
            self.tasks
                .extend([Task::Emit(commit), Task::Goal(at, module.unwrap_or(Atom::USER), Some(inside))]);
        }
    }

    fn test(&mut self, at: usize, otherwise: u32) {
        let functor = self.functor(at);
        let instruction = match is_test(functor) {
            true => Instruction::Test { at: at as u32, otherwise },
            false => Instruction::Compare { name: functor.name(), at: at as u32 + 1, otherwise },
        };
        self.emit_using(at, instruction);
    }

    fn goal(&mut self, at: usize, module: Atom, cut: Option<u32>) {
        let functor = self.functor(at);
        let goal = |at: usize| Task::Goal(at, module, cut);
        let first = self.body.code.get(at + 1).copied().unwrap_or(Cell::NIL);
        match (functor.name(), functor.arity()) {
            (Atom::TRUE, 0) => {}
            (Atom::FAIL | Atom::FALSE, 0) => self.body.instructions.push(Instruction::Fail),
            (Atom::CUT, 0) => {
                self.body.instructions.push(cut.map_or(Instruction::Cut, |slot| Instruction::CutTo { slot }))
            }
            (Atom::COMMA, 2) if self.body.code[self.second(at)] == Cell::atom(Atom::TRUE) => {
                self.tasks.extend([Task::Emit(Instruction::Nothing), goal(at + 1)]);
            }
            (Atom::COMMA, 2) => self.tasks.extend([goal(self.second(at)), goal(at + 1)]),
            (Atom::COLON, 2) if first.is_atom() => self.tasks.push(Task::Goal(at + 2, first.name(), cut)),
            (Atom::SEMICOLON | Atom::BAR, 2) => {
                let (left, otherwise) = (self.functor(at + 1), goal(self.second(at)));
                match (left.name(), left.arity()) {
                    (arrow @ (Atom::ARROW | Atom::SOFT_ARROW), 2) => {
                        self.branch(at, Some((arrow, at + 2)), goal(self.second(at + 1)), otherwise);
                    }
                    _ => self.branch(at, None, goal(at + 1), otherwise),
                }
            }
            (arrow @ (Atom::ARROW | Atom::SOFT_ARROW), 2) => {
                self.branch(at, Some((arrow, at + 1)), goal(self.second(at)), Task::Emit(Instruction::Fail));
            }
            (Atom::NOT_PROVABLE, 1) if self.is_body(at + 1) => {
                let truth = goal(self.body.code.len() - 1);
                self.branch(at, Some((Atom::ARROW, at + 1)), Task::Emit(Instruction::Fail), truth);
            }
            (Atom::EQUALS, 2) if first.tag() == word::AGAIN => {
                self.emit_using(
                    at,
                    Instruction::Match { slot: variable_number(first) as u32, at: at as u32 + 2 },
                );
            }
            (Atom::EQUALS, 2) => self.emit_using(at, Instruction::Unify { at: at as u32 + 1 }),
            (Atom::IS, 2) if first.is_var() && self.ends[at] as usize - at < SHORT_EXPRESSION => {
                self.emit_using(at, Instruction::Evaluate { at: at as u32 + 1 });
            }
            _ if is_test(functor) || is_comparison(functor) => self.test(at, BACKTRACK),
            (Atom::LINK, 2) if self.trusted && first.is_atom() => {
                let slot = variable_number(self.body.code[at + 2]) as u32;
                let is_cut = first.name() == Atom::CUT;
                self.emit_using(
                    at,
                    if is_cut { Instruction::CutTo { slot } } else { Instruction::ClauseMark { slot } },
                );
            }
            (Atom::LINK, _) if self.trusted => {
                let link = self.machine.linked(first.int_value() as usize);
                self.emit_using(
                    at,
                    Instruction::Call { link, at: at as u32 + 2, passed_on: u32::MAX, is_last: false },
                );
            }
            (_, arity) if arity > MAX_ARGUMENTS => self.body.instructions.push(Instruction::TooManyArguments),
            (name, arity) => {
                // `Module:Goal` with no module yet is left to `call/1`.
                let (functor, start) = match (name, arity) {
                    (Atom::COLON, 2) => (Cell::functor(Atom::CALL, 1), at),
                    _ => (functor, at + 1),
                };
                let arguments =
                    std::iter::successors(Some(start), |&at| self.ends.get(at).map(|&end| end as usize));
                let variables = arguments.take(functor.arity().min(32)).map(|at| self.body.code[at].is_var());
                let passed_on = variables.enumerate().map(|(index, is_var)| u32::from(is_var) << index).sum();
                let link = self.machine.database.entry(module, functor);
                self.emit_using(at, Instruction::Call { link, at: start as u32, passed_on, is_last: false });
            }
        }
    }

    /// Whether the term at `at` can run in place, rather than be checked by `call/1` first.
    fn is_body(&self, at: usize) -> bool {
        let mut goals = vec![at];
        while let Some(at) = goals.pop() {
            let functor = self.functor(at);
            match (functor.name(), functor.arity()) {
                _ if functor == Cell::NONE => return false,
                (Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, 2) => {
                    goals.extend([at + 1, self.second(at)]);
                }
                (Atom::COLON, 2) => goals.push(self.second(at)),
                _ => {}
            }
        }
        true
    }

    fn patch(&mut self, construct: usize) {
        let here = self.here();
        for at in std::mem::take(&mut self.constructs[construct].patches) {
            use Instruction::{Compare, Jump, Test, Try};
            if let Try { otherwise: to }
            | Compare { otherwise: to, .. }
            | Test { otherwise: to, .. }
            | Jump { to } = &mut self.body.instructions[at]
            {
                *to = here;
            }
        }
    }

    fn run(&mut self) {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Goal(at, module, cut) => self.goal(at, module, cut),
                Task::Guard(at, construct) => {
                    self.constructs[construct].patches.push(self.body.instructions.len());
                    self.test(at, 0);
                }
                Task::Emit(instruction) => self.body.instructions.push(instruction),
                Task::Else(construct) => {
                    self.body.instructions.push(Instruction::Jump { to: 0 });
                    self.patch(construct);
                    self.constructs[construct].patches.push(self.body.instructions.len() - 1);
                }
                Task::End(construct) => self.patch(construct),
            }
        }
        // Backwards, so that a jump to a jump to the end is seen to end the body too.
        let instructions = &mut self.body.instructions;
        instructions.push(Instruction::Proceed);
        for at in (0..instructions.len() - 1).rev() {
            let ends_at = |to: usize| matches!(instructions[to], Instruction::Proceed);
            match instructions[at] {
                Instruction::Jump { to } if ends_at(to as usize) => instructions[at] = Instruction::Proceed,
                Instruction::Call { link, at: words, passed_on, .. } if ends_at(at + 1) => {
                    instructions[at] = Instruction::Call { link, at: words, passed_on, is_last: true };
                }
                _ => {}
            }
        }
    }
}

impl Machine {
    #[cold]
    pub(super) fn prepare(&mut self, id: PredicateId, position: u32) -> *const Body {
        let predicate = &self.database[id];
        let (module, trusted) = (predicate.module, predicate.trusted);
        let clause = &predicate.clauses.entries[position as usize].clause;
        let (start, count) = (skip(&clause.code, 0, predicate.functor.arity()), clause.variables as usize);
        // The last word serves as the else branch of a negation.
        let code: Vec<Cell> = clause.code.iter().copied().chain([Cell::atom(Atom::TRUE)]).collect();

        let (mut ends, mut occurrences) = (vec![0; code.len()], vec![(0, 0); count]);
        for (at, word) in code.iter().enumerate().rev() {
            let arity = if word.is_compound() { word.arity() } else { 0 };
            ends[at] = (0..arity).fold(at as u32 + 1, |end, _| ends[end as usize]);
            if word.is_var() {
                let (first, last) = &mut occurrences[variable_number(*word)];
                (*first, *last) = (at, at.max(*last));
            }
        }
        let known = occurrences.partition_point(|&(first, _)| first < start);
        let (blobs, room) = (clause.blobs().to_vec(), clause.room());
        let is_rule = matches!(predicate.definition, Definition::Rules);
        let body = Body {
            instructions: is_rule.then_some(Instruction::CutFurther).into_iter().collect(),
            code,
            blobs,
            live: vec![0..0; count],
            marks: 0,
            room,
        };
        let tasks = vec![Task::Goal(start, module, None)];
        let mut preparation = Preparation {
            machine: self,
            trusted,
            body,
            ends,
            occurrences,
            known,
            constructs: Vec::new(),
            tasks,
        };
        preparation.run();

        let Preparation { mut body, constructs, .. } = preparation;
        body.room += body.marks + constructs.len() * 8 + 8;
        self.database.bytes += body.bytes();
        self.database[id].clauses.room = self.database[id].clauses.room.max(body.room + body.slots());
        let clause = &mut self.database[id].clauses.entries[position as usize].clause;
        &raw const **clause.extra.get_or_insert_default().body.insert(Box::new(body))
    }
}
