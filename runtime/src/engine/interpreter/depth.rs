//! Calls under `call_with_depth_limit/3`. Each is told how many levels are left below it.
//!
//! The program's rules run from their text, in bodies prepared for this, so other calls pay nothing.
//! Anything else counts as one level, and the library passes the limit on to a meta-predicate's goals.

use super::environment::Place;
use super::select::{Purpose, Visit};
use crate::engine::database::{Definition, PredicateId};
use crate::engine::machine::control::is_connective;
use crate::engine::machine::{Atom, Cell, Context, MAX_ARGUMENTS, Machine, Step, Term};

/// Bounds the native recursion over a body, which may be cyclic. The rest of it is dealt with when it is reached.
const MOST_CONSTRUCTS: usize = 1000;

/// `'$counted'(Levels, Goal)`.
pub(crate) unsafe fn counted(m: &mut Machine) -> Step {
    // SAFETY: the registers hold the arguments.
    unsafe {
        let (module, goal) = Term::new(m.args[1]).unqualified(Atom::USER);
        let is_callable = goal.functor().is_some_and(|it| it.1 <= MAX_ARGUMENTS && it != (Atom::COLON, 2));
        let Some(levels) = m.args[0].as_int().filter(|_| is_callable) else { return m.call_goal(m.args[1]) };
        let (functor, arguments) = goal.0.parts();
        if is_construct(functor) || is_in_line(functor) {
            let body = m.with(|m| {
                let body = m.with_levels(m.term(levels), module, m.term(goal.0), &mut { MOST_CONSTRUCTS });
                m.compound(Atom::COLON, &[module.into(), body]).0
            });
            return m.call_goal(body);
        }
        (0..functor.arity()).for_each(|index| m.args[index] = *arguments.add(index));
        let link = m.database.entry(module, functor);
        match m.call_entry(link) {
            Step::Call(link) if let Some(target) = m.database[link].target => m.call_counted(target, levels),
            step => step,
        }
    }
}

fn is_construct(functor: Cell) -> bool {
    is_connective(functor) || functor == Cell::functor(Atom::NOT_PROVABLE, 1)
}

/// Whether a goal is no call, and so takes no level.
fn is_in_line(functor: Cell) -> bool {
    matches!(
        (functor.name(), functor.arity()),
        (Atom::CUT | Atom::TRUE | Atom::FAIL, 0) | (Atom::EQUALS | Atom::IDENTICAL, 2)
    )
}

impl<'m> Context<'m> {
    /// A body with each of its calls put in `'$counted'/2`. It takes apart no more constructs than are `left`.
    fn with_levels(&mut self, levels: Term<'m>, module: Atom, body: Term<'m>, left: &mut usize) -> Term<'m> {
        let (inner, goal) = body.unqualified(module);
        let functor = goal.functor().map_or(Cell::NONE, |(name, arity)| Cell::functor(name, arity));
        if goal.is_callable() && is_in_line(functor) {
            return goal;
        } else if let Some(construct) = goal.as_compound().filter(|_| is_construct(functor) && *left > 0) {
            *left -= 1;
            let parts = [0, 1].map(|at| match at < construct.arity() {
                true => self.with_levels(levels, inner, construct.arg(at), left),
                false => Term::NIL,
            });
            return self.compound(construct.name(), &parts[..construct.arity()]);
        }
        let qualified = self.compound(Atom::COLON, &[inner.into(), goal]);
        self.structure("$counted", &[levels, qualified])
    }
}

/// `'$least_levels'(Old, New)`: the fewest levels that any call has had left.
pub(crate) unsafe fn least_levels(m: &mut Machine) -> Step {
    // SAFETY: the registers hold the arguments.
    unsafe {
        let Some(new) = m.args[1].as_int() else { return Step::Fail };
        let old = std::mem::replace(&mut m.scratch.least_levels, new.int_value());
        if m.store.unify_cells(m.args[0], Cell::int(old)) { Step::Proceed } else { Step::Fail }
    }
}

impl Machine {
    /// The levels for a callee's goals, unless the callee is past the limit.
    #[inline(always)]
    pub(super) fn descend(&mut self, levels: Cell) -> Option<Cell> {
        self.scratch.least_levels = self.scratch.least_levels.min(levels.int_value());
        (levels.int_value() >= 0).then(|| Cell::int(levels.int_value() - 1))
    }

    /// `call_counted`, for a predicate that an earlier call has shown to run under the limit from its clauses.
    #[inline(always)]
    pub(super) unsafe fn start_counted(&mut self, id: PredicateId, levels: Cell) -> Option<Place> {
        self.args[self.database[id].functor.arity()] = self.descend(levels)?;
        // SAFETY: the registers hold the arguments, and the spare one the levels.
        unsafe { self.start_as_before(id, Purpose::Counted) }
    }

    /// Calls a predicate with the registers.
    #[inline(never)]
    pub(super) unsafe fn call_counted(&mut self, id: PredicateId, levels: Cell) -> Step {
        let Some(below) = self.descend(levels) else { return Step::Fail };
        let predicate = &self.database[id];
        let (arity, is_library) = (predicate.functor.arity(), self.is_library(predicate.module));
        let meta = match predicate.definition {
            Definition::Builtin(builtin) => builtin.meta,
            _ => &predicate.properties.meta,
        };
        let takes_goal = || meta.bytes().any(|it| matches!(it, b'0'..=b'9' | b'^' | b'/'));
        let is_rules = matches!(predicate.definition, Definition::Rules);
        // SAFETY: the registers hold the arguments.
        unsafe {
            if is_library && takes_goal() {
                self.hand_over("$call_within", id, levels)
            } else if is_library
                || predicate.properties.wrapped
                || !predicate.has_clauses()
                || arity == MAX_ARGUMENTS
            {
                self.leave(Step::Call(id))
            } else if !self.has_room_for(id) || self.fuel < 0 || is_rules && !self.expect_a_rule(id) {
                self.hand_over("$counted", id, levels)
            } else {
                self.args[arity] = below;
                Step::Visit(Visit::new(id, Purpose::Counted))
            }
        }
    }

    /// Leaves a call to `Name(Levels, Module:Goal)`, after a safe point if one is due.
    #[cold]
    unsafe fn hand_over(&mut self, name: &str, id: PredicateId, levels: Cell) -> Step {
        let (module, functor, registers) = (self.database[id].module, self.database[id].functor, self.args);
        let goal = self.with(|m| {
            let arguments: Vec<_> = registers[..functor.arity()].iter().map(|&it| m.term(it)).collect();
            let goal = m.compound(functor.name(), &arguments);
            m.compound(Atom::COLON, &[module.into(), goal]).0
        });
        (self.args[0], self.args[1]) = (levels, goal);
        let functor = Cell::functor(self.atoms.intern(name), 2);
        let link = self.database.entry(Atom::SYSTEM, functor);
        self.leave(Step::Call(link))
    }
}
