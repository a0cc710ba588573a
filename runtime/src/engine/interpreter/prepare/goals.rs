//! Instructions for the goals that are not control constructs.

use super::Preparation;
use crate::engine::database::PredicateId;
use crate::engine::database::clause::{variable_word, word};
use crate::engine::interpreter::body::{BACKTRACK, BODY, CUT, Distance, Instruction, Part, Slot};
use crate::engine::interpreter::select::rounded_to_fours;
use crate::engine::machine::{Atom, Cell, MAX_ARGUMENTS};

/// An expression longer than this is built and evaluated as a term.
const SHORT_EXPRESSION: usize = 64;

/// A bit for each of less, equal and greater for which a comparison holds.
fn orders(functor: Cell) -> Option<u8> {
    use Atom as A;
    let names = [A::LESS, A::NUMBER_EQUAL, A::AT_MOST, A::GREATER, A::NUMBER_UNEQUAL, A::AT_LEAST];
    Some(names.iter().position(|name| Cell::functor(*name, 2) == functor)? as u8 + 1)
}

fn is_type_test(functor: Cell) -> bool {
    use Atom as A;
    let names =
        [A::VAR, A::NONVAR, A::ATOM, A::ATOMIC, A::INTEGER, A::NUMBER, A::FLOAT, A::COMPOUND, A::CALLABLE];
    functor.arity() == 1 && names.contains(&functor.name())
}

fn is_identity(functor: Cell) -> bool {
    functor.arity() == 2 && matches!(functor.name(), Atom::IDENTICAL | Atom::NOT_IDENTICAL)
}

impl Preparation<'_> {
    /// Whether the goal at `at` binds nothing, and has an instruction that can go elsewhere when it fails.
    pub(super) fn is_test(&self, at: usize) -> bool {
        let functor = self.functor(at);
        !self.is_traced && (is_type_test(functor) || is_identity(functor) || orders(functor).is_some())
    }

    /// Checks the depth limit, unless that has been done on the way here.
    fn descend(&mut self, otherwise: Distance) {
        if self.is_counted && !std::mem::replace(&mut self.has_descended, true) {
            self.push(Instruction::Descend { otherwise });
        }
    }

    /// Readies words to be evaluated in place by the next instruction.
    fn expression(&mut self, words: std::ops::Range<usize>) {
        self.make_variables(words.clone());
        for at in words {
            if let Some(slot) = self.slot_of(at) {
                self.body.code[at] = variable_word(self.read(slot) as usize, word::AGAIN);
            }
        }
    }

    pub(super) fn test(&mut self, at: usize, otherwise: Distance) {
        self.before_guard();
        let (functor, name) = (self.functor(at), self.functor(at).name());
        if name != Atom::IDENTICAL {
            self.descend(otherwise);
        }
        let instruction = if let Some(orders) = orders(functor) {
            self.expression(at..self.end(at));
            let (second, first, at) = (self.second(at), self.slot_of(at + 1), at as u32 + 1);
            match (first, self.slot_of(second), self.words[second]) {
                (Some(left), Some(right), _) => {
                    Instruction::CompareSlots { name, at, otherwise, orders, left, right }
                }
                (Some(from), _, value) if value.is_int() => {
                    Instruction::CompareConstant { name, at, otherwise, orders, from, value }
                }
                _ => Instruction::Compare { name, at, otherwise },
            }
        } else if is_identity(functor) {
            let [left, right] = self.pair(at);
            Instruction::Identical { left, right, is_wanted: name == Atom::IDENTICAL, otherwise }
        } else {
            let from = self.value(at + 1);
            Instruction::Test { name, from: self.read(from), otherwise }
        };
        self.push(instruction);
    }

    /// Slots that hold the first two arguments of the goal at `at`, for the next instruction.
    fn pair(&mut self, at: usize) -> [Slot; 2] {
        [self.value(at + 1), self.value(self.second(at))].map(|slot| self.read(slot))
    }

    fn unification(&mut self, at: usize) {
        self.before_guard();
        let (left, right) = (at + 1, self.second(at));
        let is_unset = |at: usize| self.variable(at).is_some() && self.slot_of(at).is_none();
        let is_swapped = is_unset(left) || self.slot_of(left).is_none() && self.slot_of(right).is_some();
        let (subject, pattern) = if is_swapped { (right, left) } else { (left, right) };
        // The pattern may come first among the words, and share variables with the subject.
        self.make_variables(
            (subject..self.end(subject))
                .filter(|_| is_swapped && self.shares(subject, pattern))
                .collect::<Vec<_>>(),
        );
        let from = self.value(subject);
        self.match_term(from, pattern, 0);
    }

    /// Whether a variable of the term at `at` first occurs in the one at `earlier`.
    fn shares(&self, at: usize, earlier: usize) -> bool {
        let mut variables = (at..self.end(at)).filter_map(|inner| self.variable(inner));
        variables.any(|number| (earlier..self.end(earlier)).contains(&self.variables[number].first))
    }

    fn evaluation(&mut self, goal: usize) {
        self.before_guard();
        self.descend(BACKTRACK);
        let start = self.second(goal);
        self.expression(start..self.end(goal));
        let (to, at) = (self.new_slot(), start as u32);
        let sum = (self.end(goal) - start == 3)
            .then(|| (self.slot_of(start + 1), self.slot_of(start + 2), self.words[start + 2]));
        let is = |name: Atom| self.functor(start) == Cell::functor(name, 2);
        self.push(match sum {
            Some((Some(left), Some(right), _)) if is(Atom::PLUS) => Instruction::Add { to, at, left, right },
            Some((Some(from), _, value)) if is(Atom::PLUS) && value.is_int() => {
                Instruction::AddConstant { to, at, from, value }
            }
            Some((Some(from), _, value))
                if is(Atom::MINUS)
                    && value.is_int()
                    && let Some(value) = Cell::try_int(-value.int_value()) =>
            {
                Instruction::AddConstant { to, at, from, value }
            }
            _ => Instruction::Evaluate { to, at },
        });
        self.match_term(to, goal + 1, 0);
    }

    /// Ends a call's template. The registers are filled by fours.
    fn add_registers(&mut self, mut registers: Vec<Part>) {
        registers.resize(rounded_to_fours(registers.len()), Part { add: 0, from: BODY, to: 0 });
        self.body.parts.extend(registers);
    }

    /// Calls a predicate with the terms at these offsets. A variable that they make is kept if it occurs from `end` on.
    pub(super) fn call(&mut self, link: PredicateId, arguments: &[usize], end: usize) {
        self.pass_neck();
        let mut draft = self.draft();
        let registers: Vec<Part> = arguments.iter().map(|&at| self.part(at, &mut draft)).collect();
        let template = self.template(draft, end);
        self.add_registers(registers);
        let variables = arguments.iter().take(16).map(|&at| u16::from(self.words[at].is_var()));
        let passed_on = variables.enumerate().map(|(index, is_var)| is_var << index).sum();
        // Qualifying an argument takes three cells.
        self.body.room += 3 * arguments.len();
        // The call looks for woken goals itself.
        self.may_wake = false;
        self.push(Instruction::Call {
            link,
            passed_on,
            is_last: false,
            is_counted: self.is_counted,
            template,
        });
    }

    pub(super) fn call_by_name(&mut self, at: usize, module: Atom) {
        let functor = self.functor(at);
        // `Module:Goal` with no module yet is left to `call/1`.
        if functor == Cell::functor(Atom::COLON, 2) {
            return self.call_as_term(at, module);
        }
        let link = self.machine.database.entry(module, functor);
        self.call(link, &self.terms(at + 1, functor.arity()), self.end(at));
    }

    fn call_as_term(&mut self, at: usize, module: Atom) {
        let link = self.machine.database.entry(module, Cell::functor(Atom::CALL, 1));
        self.call(link, &[at], self.end(at));
    }

    /// `\=` or `arg/3` on variables, with the call that the rare cases make.
    fn with_shortcut(&mut self, at: usize, module: Atom) {
        self.pass_neck();
        self.before_guard();
        let (functor, arguments) = (self.functor(at), self.terms(at + 1, self.functor(at).arity()));
        self.make_variables(at..self.end(arguments[1]));
        let [left, right] = self.pair(at);
        let mut registers = [left, right].map(|from| Part { add: 0, from, to: 0 }).to_vec();
        let (mut draft, mut result) = (self.draft(), None);
        if functor.arity() == 2 {
            self.push(Instruction::Differ { left, right });
        } else {
            self.push(Instruction::Nothing);
            let to = *result.insert(self.new_slot());
            let shortcut = self.here() as usize - 1;
            self.body.instructions[shortcut] = Instruction::Argument { position: left, term: right, to };
            registers.push(self.fresh_variable(to, &mut draft));
        }
        [left, right].into_iter().for_each(|slot| _ = self.read(slot));
        let (template, link) = (self.template(draft, 0), self.machine.database.entry(module, functor));
        self.add_registers(registers);
        self.body.room += 1;
        self.push(Instruction::Call { link, passed_on: 0, is_last: false, is_counted: false, template });
        result.into_iter().for_each(|from| self.match_term(from, arguments[2], 0));
    }

    /// A mark or a cut that the compiler has written: `'$link'([], Mark)` or `'$link'(!, Mark)`.
    fn compiled_cut(&mut self, at: usize) {
        if self.words[at + 1] == Cell::atom(Atom::CUT) {
            let mark = self.value(at + 2);
            self.cut(mark);
        } else {
            self.match_term(CUT, at + 2, 0);
        }
    }

    pub(super) fn cut(&mut self, mark: Slot) {
        self.before_guard();
        if mark == CUT && std::mem::take(&mut self.is_before_neck) {
            return self.push(Instruction::NeckCut);
        }
        self.pass_neck();
        let mark = self.read(mark);
        self.push(Instruction::Cut { mark });
    }

    pub(super) fn simple_goal(&mut self, at: usize, module: Atom) {
        let (functor, first) = (self.functor(at), self.words[at + 1]);
        match (functor.name(), functor.arity()) {
            _ if self.is_traced => self.call_as_term(at, module),
            (name, 0)
                if self.machine.debugger.is_some()
                    && !self.trusted
                    && self.machine.atoms.text(name) == "trace" =>
            {
                self.call_by_name(at, module);
                self.is_traced = true;
            }
            (Atom::EQUALS, 2) => self.unification(at),
            (Atom::IS, 2) if !first.is_compound() && self.end(at) - at < SHORT_EXPRESSION => {
                self.evaluation(at)
            }
            _ if self.is_test(at) => self.test(at, BACKTRACK),
            (Atom::NOT_UNIFIABLE, 2) | (Atom::ARG, 3) if !self.is_counted => self.with_shortcut(at, module),
            (Atom::LINK, 2) if self.trusted && first.is_atom() => self.compiled_cut(at),
            (Atom::LINK, arity) if self.trusted => {
                // A woken goal may withdraw what the link leads to.
                self.pass_neck();
                self.before_guard();
                let link = self.machine.linked(first.int_value() as usize);
                self.call(link, &self.terms(at + 2, arity - 1), self.end(at));
                // The compiler has qualified its arguments.
                if let Some(Instruction::Call { passed_on, .. }) = self.body.instructions.last_mut() {
                    *passed_on = u16::MAX;
                }
            }
            (_, arity) if arity > MAX_ARGUMENTS => {
                self.pass_neck();
                self.before_guard();
                self.push(Instruction::TooManyArguments);
            }
            _ => self.call_by_name(at, module),
        }
    }
}
