//! Evaluating a term as an arithmetic expression (ISO 7.9).

use std::cmp::Ordering;
use std::mem::ManuallyDrop;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::pack::is_cyclic;
use crate::engine::machine::{Atom, Cell, Context, Error, Outcome, Term, View};
use crate::text::number::{ArithError, Function, Modes, Number, Rounding, Watch};

pub(super) enum Task {
    Evaluate(Cell),
    Apply(Function),
    /// Ends a `roundtoward/2`.
    Restore(Rounding),
}

/// Steps between checks that an evaluation is not endless.
const LONG: usize = 1 << 18;

/// The levels of an expression that are evaluated by native recursion, before a work list takes over.
const NEAR: u8 = 6;
/// The same for `wide_value`, whose frames are small. It also bounds the work between looks at the limits.
const WIDE: u8 = 12;

fn function_named(name: &str, arity: usize) -> Option<Function> {
    static BY_NAME: OnceLock<FxHashMap<(&str, usize), Function>> = OnceLock::new();
    let all =
        || Function::ALL.iter().map(|&function| ((function.name(), function.arity()), function)).collect();
    let by_name: &FxHashMap<(&str, usize), Function> = BY_NAME.get_or_init(all);
    by_name.get(&(name, arity)).copied()
}

/// A function of two integers of up to 128 bits. `None` leaves it to the general code.
#[inline(always)]
pub(super) fn on_wide(name: Atom, a: i128, b: i128) -> Option<i128> {
    let shift = || u32::try_from(b).ok().filter(|bits| *bits < i128::BITS);
    // Dividing in 128 bits is a call.
    let short = i64::try_from(a).ok().zip(i64::try_from(b).ok()).filter(|(_, b)| *b > 0);
    match name {
        Atom::INT_DIVIDE if let Some((a, b)) = short => Some((a / b).into()),
        Atom::MOD if let Some((a, b)) = short => Some(a.rem_euclid(b).into()),
        Atom::PLUS => a.checked_add(b),
        Atom::MINUS => a.checked_sub(b),
        Atom::STAR => a.checked_mul(b),
        Atom::INT_DIVIDE => a.checked_div(b),
        Atom::REM => a.checked_rem(b),
        Atom::MOD if b > 0 && b & (b - 1) == 0 => Some(a & (b - 1)),
        Atom::MOD if b > 0 => Some(a.rem_euclid(b)),
        Atom::SHIFT_LEFT => Some(a << shift()?).filter(|shifted| shifted >> b == a),
        Atom::SHIFT_RIGHT => Some(a >> shift()?),
        Atom::BIT_AND => Some(a & b),
        Atom::BIT_OR => Some(a | b),
        Atom::XOR => Some(a ^ b),
        _ => None,
    }
}

/// The value of an expression that is at most `depth` deep, and needs only `on_wide`.
#[inline(always)]
fn wide_value(term: Term<'_>, depth: u8) -> Option<i128> {
    fn of_other(term: Term<'_>, depth: u8) -> Option<i128> {
        if let Some((name, 2)) = term.functor() {
            let (args, depth) = (term.as_compound()?, depth.checked_sub(1)?);
            return on_wide(name, wide_value(args.arg(0), depth)?, wide_value(args.arg(1), depth)?);
        }
        match term.view() {
            View::Int(value) => Some(value.into()),
            View::Big(value) => value.try_into().ok(),
            _ => None,
        }
    }
    let term = term.resolved();
    if term.0.is_int() { Some(term.0.int_value().into()) } else { of_other(term, depth) }
}

/// An argument of a function. A big integer that is a term already is not copied.
enum Operand {
    Owned(Number),
    Lent(ManuallyDrop<Number>),
}

impl Operand {
    fn get(&self) -> &Number {
        match self {
            Operand::Owned(number) => number,
            Operand::Lent(number) => number,
        }
    }
}

impl<'m> Context<'m> {
    #[inline]
    pub fn evaluate(&mut self, expression: Term<'m>) -> Outcome<'m, Number> {
        expression.as_number().map_or_else(|| self.evaluate_compound(expression), Ok)
    }

    /// The order of two expressions' values. `None` is for not-a-number.
    pub fn compare_values(&mut self, left: Term<'m>, right: Term<'m>) -> Outcome<'m, Option<Ordering>> {
        if let Some(left) = wide_value(left, WIDE)
            && let Some(right) = wide_value(right, WIDE)
        {
            return Ok(Some(left.cmp(&right)));
        }
        self.set_environment();
        Ok(self.operand(left, NEAR)?.get().compare(self.operand(right, NEAR)?.get()))
    }

    fn set_environment(&mut self) {
        let world = &mut self.machine.world;
        (world.arithmetic.iso, world.arithmetic.max_bytes) = (world.flags.iso, world.limits.memory / 4);
    }

    /// What a long computation must give way to: the host's limits, and `call_with_time_limit/2`.
    pub fn watch(&self) -> Watch {
        /// The engine holds the flag twice. Any further holder is a handle that can set it.
        const OWN_HOLDERS: usize = 2;
        let limits = &self.limits;
        Watch {
            deadline: limits.alarms.iter().flatten().copied().chain(limits.deadline).min(),
            cancel: limits
                .cancel
                .as_ref()
                .filter(|flag| Arc::strong_count(flag) > OWN_HOLDERS || flag.load(Relaxed))
                .map(Arc::downgrade),
        }
    }

    /// The error for a limit that has been reached, if one has.
    #[cold]
    pub fn check_limits(&mut self) -> Outcome<'m, ()> {
        if self.machine.exceeded_limit().is_some() {
            self.machine.interrupt();
            Err(self.resource_error("time"))
        } else if self.machine.alarm_rings() {
            Err(Error::Ball(self.atom("time_limit_exceeded")))
        } else {
            Ok(())
        }
    }

    /// The error for a computation that [`Self::watch`] has interrupted.
    #[cold]
    pub fn interruption(&mut self) -> Error<'m> {
        self.check_limits().err().unwrap_or_else(|| self.resource_error("time"))
    }

    /// Computes a function, within the engine's limits.
    #[inline(always)]
    pub(crate) fn apply_function(
        &mut self,
        function: Function,
        args: &[&Number],
    ) -> Result<Number, ArithError> {
        if matches!(function, Function::Power | Function::FloatPower | Function::PowerModulo)
            || args.iter().any(|arg| matches!(arg, Number::Big(_) | Number::Rational(_)))
        {
            self.watch_over(args)?;
        }
        let environment = &mut self.machine.world.arithmetic;
        if environment.modes == Modes::default() {
            function.apply_to(args, environment)
        } else {
            function.apply_in_modes(args, environment)
        }
    }

    fn watch_over(&mut self, args: &[&Number]) -> Result<(), ArithError> {
        /// The operations between two safe points add up, from about this size.
        const LARGE_BITS: u64 = 1 << 12;
        self.set_environment();
        self.machine.world.arithmetic.watch = self.watch();
        let watch = &self.machine.world.arithmetic.watch;
        if !watch.is_idle() && args.iter().any(|arg| arg.bits() > LARGE_BITS) {
            watch.check()?;
        }
        Ok(())
    }

    #[inline]
    fn function(&self, name: Atom, arity: usize) -> Option<Function> {
        Some(match (name, arity) {
            (Atom::PLUS, 2) => Function::Add,
            (Atom::MINUS, 2) => Function::Subtract,
            (Atom::STAR, 2) => Function::Multiply,
            (Atom::SLASH, 2) => Function::Divide,
            (Atom::INT_DIVIDE, 2) => Function::Quotient,
            (Atom::MOD, 2) => Function::Mod,
            _ => return function_named(self.text(name), arity),
        })
    }

    fn evaluate_compound(&mut self, expression: Term<'m>) -> Outcome<'m, Number> {
        if let Some(value) = wide_value(expression, WIDE) {
            return Ok(value.into());
        }
        self.set_environment();
        self.evaluate_near(expression, NEAR)
    }

    #[inline(always)]
    fn operand(&mut self, term: Term<'m>, depth: u8) -> Outcome<'m, Operand> {
        Ok(match term.view() {
            View::Int(value) => Operand::Owned(Number::Int(value)),
            View::Float(value) => Operand::Owned(Number::Float(value)),
            // SAFETY: invariant "branded": the blob outlives the evaluation, and this alias of it is
            // only read, and never dropped.
            View::Big(value) => {
                Operand::Lent(ManuallyDrop::new(Number::Big(unsafe { std::ptr::read(value) })))
            }
            View::Rational(value) => Operand::Owned(value.into()),
            _ => Operand::Owned(self.evaluate_near(term, depth)?),
        })
    }

    fn evaluate_near(&mut self, term: Term<'m>, depth: u8) -> Outcome<'m, Number> {
        let functor = term.functor().filter(|(_, arity)| depth > 0 && *arity <= 2);
        let function = functor.and_then(|(name, arity)| self.function(name, arity));
        let Some(function) = function.filter(|&it| it != Function::RoundToward) else {
            return self.evaluate_far(term);
        };
        let mut operands = [const { Operand::Owned(Number::Int(0)) }; 2];
        for (operand, arg) in operands.iter_mut().zip(term.as_compound().into_iter().flat_map(|it| it.args()))
        {
            *operand = self.operand(arg, depth - 1)?;
        }
        let args = &operands.each_ref().map(Operand::get)[..function.arity()];
        self.apply_function(function, args).map_err(|error| self.function_error(function, error))
    }

    #[inline(never)]
    fn evaluate_far(&mut self, expression: Term<'m>) -> Outcome<'m, Number> {
        let rounding = self.arithmetic.modes.rounding;
        let value = self.work_through(expression);
        self.arithmetic.modes.rounding = rounding;
        value
    }

    fn work_through(&mut self, expression: Term<'m>) -> Outcome<'m, Number> {
        let machine = &mut *self.machine;
        machine.scratch.values.clear();
        machine.scratch.tasks.clear();
        machine.scratch.tasks.push(Task::Evaluate(expression.0));
        let mut steps = 0;
        while let Some(task) = self.machine.scratch.tasks.pop() {
            steps += 1;
            if steps == LONG && is_cyclic(expression) {
                return Err(self.type_error("expression", expression));
            } else if steps % LONG == 0 {
                self.check_limits()?;
            }
            match task {
                Task::Evaluate(cell) => self.expand(self.term(cell))?,
                Task::Restore(rounding) => self.arithmetic.modes.rounding = rounding,
                Task::Apply(function) => {
                    let values = &mut self.machine.scratch.values;
                    if let [.., Number::Int(left), Number::Int(right)] = &mut **values
                        && let Some(value) = match function {
                            Function::Add => left.checked_add(*right),
                            Function::Subtract => left.checked_sub(*right),
                            Function::Multiply => left.checked_mul(*right),
                            _ => None,
                        }
                    {
                        *left = value;
                        values.pop();
                        continue;
                    }
                    let first = values.len() - function.arity();
                    let args: [Number; 3] = {
                        let mut taken = values.drain(first..);
                        std::array::from_fn(|_| taken.next().unwrap_or(Number::Int(0)))
                    };
                    match self.apply_function(function, &args.each_ref()[..function.arity()]) {
                        Ok(value) => self.machine.scratch.values.push(value),
                        Err(error) => return Err(self.function_error(function, error)),
                    }
                }
            }
        }
        Ok(self.machine.scratch.values.pop().unwrap_or(Number::Int(0)))
    }

    /// SWI-Prolog names the function when an operand does not suit it.
    #[cold]
    fn function_error(&mut self, function: Function, error: ArithError) -> Error<'m> {
        if error == ArithError::Resource
            && let Err(limit) = self.check_limits()
        {
            return limit;
        }
        let is_of_operand = matches!(
            error,
            ArithError::Type(..)
                | ArithError::Evaluation("zero_divisor")
                | ArithError::Infinite { cause: "zero_divisor", .. }
        );
        match self.arithmetic_error(error) {
            Error::Formal(formal) if is_of_operand && !self.flags.iso => {
                let name = self.intern(function.name());
                let source = self.indicator(name, function.arity());
                Error::Ball(self.error_from(formal, source))
            }
            other => other,
        }
    }

    fn expand(&mut self, term: Term<'m>) -> Outcome<'m, ()> {
        let character =
            |text: &str| text.parse::<char>().ok().map(|only| Number::Int(u32::from(only).into()));
        let value = match term.view() {
            View::Var => return Err(self.instantiation_error()),
            View::Str(text) => character(text).ok_or_else(|| self.type_error("evaluable", term))?,
            View::Int(value) => Number::Int(value),
            View::Big(value) => Number::Big(value.clone()),
            View::Rational(value) => value.into(),
            View::Float(value) => Number::Float(value),
            View::Atom(_) | View::Compound(_) => {
                let term = term.as_empty_compound().map_or(term, Term::from);
                let (name, arity) = term.functor().unwrap_or((Atom::NIL, 0));
                if let Some((only, _)) = term.as_pair().filter(|(_, rest)| rest.is_nil()) {
                    match only
                        .as_atom()
                        .and_then(|atom| character(self.text(atom)))
                        .filter(|_| !self.flags.iso)
                    {
                        Some(code) => self.machine.scratch.values.push(code),
                        None => self.machine.scratch.tasks.push(Task::Evaluate(only.0)),
                    }
                    return Ok(());
                }
                let Some(function) = self.function(name, arity) else {
                    let indicator = self.indicator(name, arity);
                    return Err(self.type_error("evaluable", indicator));
                };
                if let Some([inner, mode]) = term.args_of(name).filter(|_| function == Function::RoundToward)
                {
                    let name = self.expect_atom(mode).map(|name| self.text(name))?;
                    let index = Rounding::NAMES
                        .iter()
                        .position(|it| *it == name)
                        .ok_or_else(|| self.domain_error("round", mode))?;
                    let outer = std::mem::replace(&mut self.arithmetic.modes.rounding, Rounding::ALL[index]);
                    self.machine.scratch.tasks.extend([Task::Restore(outer), Task::Evaluate(inner.0)]);
                    return Ok(());
                }
                let tasks = &mut self.machine.scratch.tasks;
                tasks.push(Task::Apply(function));
                if let Some(compound) = term.as_compound() {
                    compound.args().rev().for_each(|argument| tasks.push(Task::Evaluate(argument.0)));
                }
                return Ok(());
            }
        };
        self.machine.scratch.values.push(value);
        Ok(())
    }
}
