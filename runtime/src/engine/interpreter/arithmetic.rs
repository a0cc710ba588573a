//! Arithmetic straight from a clause's words. What small integers and floats cannot do is built as
//! a term and left to `evaluate`.

use std::cmp::Ordering;

use super::code::{next_word, variable};
use super::evaluate::on_wide;
use crate::engine::database::clause::{functor_word, word};
use crate::engine::machine::{Atom, Blob, Cell, Machine, Step};
use crate::store::unboxed::Num;

/// Whether the comparison `name` holds of two numbers in this order. `None` is for not-a-number.
#[inline(always)]
pub(super) fn holds(name: Atom, order: Option<Ordering>) -> bool {
    order.map_or(name == Atom::NUMBER_UNEQUAL, |order| match name {
        Atom::LESS => order.is_lt(),
        Atom::GREATER => order.is_gt(),
        Atom::AT_MOST => order.is_le(),
        Atom::AT_LEAST => order.is_ge(),
        Atom::NUMBER_EQUAL => order.is_eq(),
        _ => order.is_ne(),
    })
}

/// Evaluates the expression at `*pc`, and moves past it unless the result is unknown.
#[inline(always)]
unsafe fn quick(pc: &mut *const Cell, variables: *mut Cell, depth: u8) -> Num {
    // SAFETY: invariant "well-formed code"; a variable that occurs again has been set.
    unsafe {
        let word = **pc;
        *pc = pc.add(1);
        match word.tag() {
            word::AGAIN => (*variable(variables, word, word::AGAIN)).deref().num(),
            word::STRUCTURE if depth > 0 => quick_operation(word, pc, variables, depth - 1),
            _ => word.num(),
        }
    }
}

/// The small integer that a word of an expression stands for, if it is plainly that.
#[inline(always)]
unsafe fn integer(word: Cell, variables: *mut Cell) -> Option<Cell> {
    // SAFETY: see `quick`.
    unsafe {
        if word.tag() == word::AGAIN {
            (*variable(variables, word, word::AGAIN)).as_int()
        } else {
            word.is_int().then_some(word)
        }
    }
}

/// `quick` for an expression that has only small integers in it. `A + B` and `A - B` are done in line.
#[inline(always)]
unsafe fn small(pc: &mut *const Cell, variables: *mut Cell, depth: u8) -> Option<Cell> {
    const PLUS: Cell = functor_word(Cell::functor(Atom::PLUS, 2));
    const MINUS: Cell = functor_word(Cell::functor(Atom::MINUS, 2));
    // SAFETY: see `quick`. Each of the two functors has two terms after it.
    unsafe {
        let word = next_word(pc);
        if !word.is_structure() {
            return integer(word, variables);
        }
        if matches!(word, PLUS | MINUS)
            && let Some(left) = integer(**pc, variables)
            && let Some(right) = integer(*pc.add(1), variables)
        {
            *pc = pc.add(2);
            return if word == PLUS { left.plus(right) } else { left.minus(right) };
        }
        let value;
        (value, *pc) = small_operation(word, *pc, variables, depth.checked_sub(1)?);
        value.is_int().then_some(value)
    }
}

/// Gives the value or else `NONE`, and the end of the operands. Both come back in registers.
#[inline(never)]
unsafe fn small_operation(
    functor: Cell,
    mut pc: *const Cell,
    variables: *mut Cell,
    depth: u8,
) -> (Cell, *const Cell) {
    // SAFETY: see `quick`.
    let value = unsafe {
        if functor.arity() == 2
            && let Some(left) = small(&mut pc, variables, depth)
            && let Some(right) = small(&mut pc, variables, depth)
        {
            match functor.name() {
                Atom::PLUS => left.plus(right),
                Atom::MINUS => left.minus(right),
                Atom::STAR => (left.unbox_int() * right.unbox_int()).cell(),
                Atom::INT_DIVIDE => (left.unbox_int() / right.unbox_int()).cell(),
                Atom::MOD => left.unbox_int().modulo(right.unbox_int()).cell(),
                _ => None,
            }
        } else {
            None
        }
    };
    (value.unwrap_or(Cell::NONE), pc)
}

unsafe fn quick_operation(functor: Cell, pc: &mut *const Cell, variables: *mut Cell, depth: u8) -> Num {
    // SAFETY: see `quick`.
    let mut operand = || unsafe { quick(pc, variables, depth) };
    let left = operand();
    match (functor.name(), functor.arity()) {
        _ if left == Num::Unknown => left,
        (Atom::MINUS, 1) => -left,
        (Atom::ABS, 1) => left.abs(),
        (name, 2) => {
            let right = operand();
            match name {
                Atom::PLUS => left + right,
                Atom::MINUS => left - right,
                Atom::STAR => left * right,
                Atom::SLASH => left.inexact_divide(right),
                Atom::MIN => left.min(right),
                Atom::MAX => left.max(right),
                Atom::INT_DIVIDE => (left.int() / right.int()).num(),
                Atom::REM => (left.int() % right.int()).num(),
                Atom::MOD => left.int().modulo(right.int()).num(),
                Atom::DIV => left.int().floor_divide(right.int()).num(),
                Atom::SHIFT_LEFT => (left.int() << right.int()).num(),
                Atom::SHIFT_RIGHT => (left.int() >> right.int()).num(),
                Atom::BIT_AND => (left.int() & right.int()).num(),
                Atom::BIT_OR => (left.int() | right.int()).num(),
                Atom::XOR => (left.int() ^ right.int()).num(),
                _ => Num::Unknown,
            }
        }
        _ => Num::Unknown,
    }
}

/// `quick` for integers of up to 128 bits, as in hashing and modular arithmetic.
unsafe fn wide(pc: &mut *const Cell, variables: *mut Cell, depth: u8) -> Option<i128> {
    // SAFETY: see `quick`, and invariant "owned blob".
    unsafe {
        let word = next_word(pc);
        if word.is_structure() && word.arity() == 2 {
            let depth = depth.checked_sub(1)?;
            return on_wide(word.name(), wide(pc, variables, depth)?, wide(pc, variables, depth)?);
        }
        let cell =
            if word.tag() == word::AGAIN { (*variable(variables, word, word::AGAIN)).deref() } else { word };
        match cell.is_blob().then(|| cell.blob()) {
            Some(Blob::Long(value)) => Some((*value).into()),
            Some(Blob::Big(value)) => value.try_into().ok(),
            _ => cell.is_int().then(|| cell.int_value().into()),
        }
    }
}

/// Bounds the native recursion of `quick`.
const DEPTH: u8 = 12;

impl Machine {
    /// `quick` knows nothing of the flags, so under some it may do no operation.
    #[inline(always)]
    fn quick_depth(&self) -> u8 {
        if self.world.arithmetic.modes.are_usual_when_finite() { DEPTH } else { 0 }
    }

    /// The value of the expression at `pc`.
    #[inline(always)]
    pub(super) unsafe fn value_of(&mut self, pc: *const Cell, variables: *mut Cell) -> Result<Cell, Step> {
        // SAFETY: invariant "well-formed code", and the heap has room.
        unsafe {
            let other = || quick(&mut { pc }, variables, self.quick_depth()).cell();
            if let Some(value) = small(&mut { pc }, variables, DEPTH).or_else(other) {
                return Ok(value);
            }
            self.value_slowly(pc, variables)
        }
    }

    #[inline(never)]
    unsafe fn value_slowly(&mut self, mut pc: *const Cell, variables: *mut Cell) -> Result<Cell, Step> {
        // SAFETY: see `value_of`.
        unsafe {
            if let Some(value) = wide(&mut { pc }, variables, DEPTH) {
                return Ok(self.with(|m| m.number(value.into()).0));
            }
            let expression = self.build(&mut pc, variables);
            self.with(|m| match m.evaluate(m.term(expression)) {
                Ok(value) => Ok(m.number(value).0),
                Err(error) => Err(m.raise(error, Some(("is", 2)))),
            })
        }
    }

    /// The order of the two expressions at `pc`.
    #[inline(always)]
    pub(super) unsafe fn order_of(
        &mut self,
        name: Atom,
        mut pc: *const Cell,
        variables: *mut Cell,
    ) -> Result<Option<Ordering>, Step> {
        // SAFETY: invariant "well-formed code", and the heap has room.
        unsafe {
            let mut next = pc;
            if let Some(left) = small(&mut next, variables, DEPTH)
                && let Some(right) = small(&mut next, variables, DEPTH)
            {
                return Ok(left.order(right));
            }
            next = pc;
            let left = quick(&mut next, variables, self.quick_depth());
            if left != Num::Unknown
                && let Some(order) = left.order(quick(&mut next, variables, self.quick_depth()))
            {
                return Ok(Some(order));
            }
            let (left, right) = (self.build(&mut pc, variables), self.build(&mut pc, variables));
            self.with(|m| {
                m.compare_values(m.term(left), m.term(right))
                    .map_err(|error| m.raise(error, Some((m.text(name), 2))))
            })
        }
    }
}
