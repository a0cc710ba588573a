//! Running a prepared body.

use std::hint::cold_path;

use super::arithmetic::holds;
use super::body::{BACKTRACK, CUT, Instruction, Part, SCRATCH, Slot, Template};
use super::code::key;
use super::environment::{BRANCH, Environment, POSITION, Place};

use super::select::{copy_fours, in_fours};
use crate::engine::database::{Definition, PredicateId};

use crate::engine::machine::{Atom, Cell, Machine, Run, Step, tag};
use crate::store::OccursCheck;

#[inline(always)]
fn passes(orders: u8, left: Cell, right: Cell) -> bool {
    orders >> (left.cmp_ints(right) as i8 + 1) & 1 == 1
}

impl Machine {
    /// Passes a step on, with no trial open. It forgets the link that compiled code last called, which an error would blame.
    #[inline(always)]
    pub(super) fn leave(&mut self, step: Step) -> Step {
        self.next = Step::Proceed;
        self.scratch.trial.close();
        step
    }

    #[inline(always)]
    pub(super) fn exit(&mut self, step: Step) -> Place {
        self.next = step;
        Place::EXIT
    }

    /// Makes `place` the continuation.
    #[inline(always)]
    unsafe fn stop_at(&mut self, Place { environment, next }: Place) -> Step {
        // SAFETY: invariant "reserve".
        self.frame = unsafe { self.push_frame(&POSITION, environment.0, [Cell::opaque(next)]) };
        Step::Proceed
    }

    /// The place that the continuation, a `POSITION`, stands for, once its body has room.
    #[inline(always)]
    pub(super) unsafe fn resume_body(&mut self) -> Place {
        // SAFETY: a `POSITION`'s parent is an environment.
        unsafe {
            let (environment, next) =
                (Environment(self.frame.parent()), self.frame.slot(0).untagged(tag::INTEGER));
            if !self.has_room(environment.body().room) {
                return self.exit(Step::Proceed);
            }
            self.frame = environment.0;
            Place { environment, next: next.cast() }
        }
    }

    /// Makes a template's heap cells and sets its slots. Gives the parts that follow those.
    #[inline(always)]
    unsafe fn fill_template(&mut self, environment: Environment, template: &Template) -> *const Part {
        let (mut part, start) = (template.parts, self.heap_top);
        // SAFETY: the heap has the body's room, and the template has so many parts.
        unsafe {
            environment.place(SCRATCH).write(Cell::pointer(start, 0));
            self.heap_top = start.add(template.cells as usize);
            for index in 0..template.cells as usize {
                environment.make(part, start.add(index));
                part = part.add(1);
            }
            for _ in 0..template.slots {
                environment.make(part, environment.place((*part).to));
                part = part.add(1);
            }
        }
        part
    }

    /// Binds an unbound variable to the compound that a template makes.
    #[inline(always)]
    unsafe fn bind_to_template(
        &mut self,
        variable: Cell,
        tag: u64,
        environment: Environment,
        template: &Template,
    ) -> bool {
        let built = Cell::pointer(self.heap_top, tag);
        // SAFETY: see `fill_template`.
        unsafe {
            self.fill_template(environment, template);
            self.bind_to_compound(variable, built)
        }
    }

    /// Runs instructions, and the rules that they lead to. Until a rule's neck, its trial may be open.
    #[inline(never)]
    pub(super) unsafe fn execute(&mut self, Place { mut environment, mut next }: Place) -> Step {
        // SAFETY: invariants "well-formed code" and "retired bodies". The heap and the stack have
        // the body's room, which is checked again after each built-in.
        unsafe {
            loop {
                let get = move |slot: Slot| environment.get(slot);
                let instruction = &*next;
                next = next.add(1);
                let otherwise = match *instruction {
                    Instruction::MatchList { from, head, tail, inside, ref template } => {
                        let term = get(from).deref();
                        if term.is_list() {
                            environment.place(head).write(term.head());
                            environment.place(tail).write(term.tail());
                        } else if term.is_var()
                            && self.bind_to_template(term, tag::LIST, environment, template)
                        {
                            next = next.add(inside as usize);
                        } else {
                            Place { environment, next } = self.try_alternative(false);
                        }
                        continue;
                    }
                    Instruction::MatchStructure { functor, from, loads, inside, ref template } => {
                        let term = get(from).deref();
                        if term.has(functor) {
                            let first = template.parts.add((template.cells + template.slots) as usize);
                            for load in (0..loads as usize).map(|index| &*first.add(index)) {
                                environment.place(load.to).write_volatile(term.arg(load.from as usize));
                            }
                        } else if term.is_var()
                            && self.bind_to_template(term, tag::STRUCTURE, environment, template)
                        {
                            next = next.add(inside as usize);
                        } else {
                            Place { environment, next } = self.try_alternative(false);
                        }
                        continue;
                    }
                    Instruction::MatchConstant { from, value } => {
                        match self.unify_constant::<false>(get(from), value) {
                            true => continue,
                            false => BACKTRACK,
                        }
                    }
                    Instruction::Unify { left, right } if self.occurs_check != OccursCheck::Off => {
                        match self.unify_cells(get(left), get(right)) {
                            true => continue,
                            false => BACKTRACK,
                        }
                    }
                    Instruction::Unify { left, right } => match self.unify::<false>(get(left), get(right)) {
                        true => continue,
                        false => BACKTRACK,
                    },
                    Instruction::Build(ref template) => {
                        self.fill_template(environment, template);
                        continue;
                    }
                    Instruction::Call { link, passed_on, is_last, is_counted, ref template } => {
                        let named = &*self.database.address(link);
                        let Some(target) = named.target else {
                            self.stop_at(Place { environment, next: instruction });
                            let step = self.bind_for_call(link);
                            return self.leave(step);
                        };
                        let (arity, is_qualified) = (named.functor.arity(), named.qualified != 0);
                        let parts = if template.cells == 0 {
                            template.parts
                        } else {
                            self.fill_template(environment, template)
                        };
                        in_fours(arity, |index| {
                            environment.make(parts.add(index), self.args.as_mut_ptr().add(index))
                        });
                        if is_qualified {
                            self.qualify(link, passed_on.into());
                        }
                        let definition = (*self.database.address(target)).definition;
                        if let Definition::Builtin(builtin) = definition
                            && let Run::Deterministic(function) = builtin.run
                            && self.fuel >= 0
                            && !is_counted
                        {
                            copy_fours(self.args.as_ptr(), self.operands.as_mut_ptr(), arity);
                            match self.run_builtin(builtin, function) {
                                Step::Proceed if self.has_room(environment.body().room) && self.fuel >= 0 => {
                                    continue;
                                }
                                Step::Proceed => return self.stop_at(Place { environment, next }),
                                Step::Fail => {
                                    Place { environment, next } = self.try_alternative(false);
                                    continue;
                                }
                                step => return self.leave(step),
                            }
                        }
                        let levels = is_counted.then(|| get(environment.body().depth));
                        if is_last {
                            self.frame = environment.0.parent();
                        } else {
                            self.stop_at(Place { environment, next });
                        }
                        Place { environment, next } = match (levels, definition) {
                            (Some(levels), Definition::Clauses | Definition::Native(_))
                                if let Some(place) = self.start_counted(target, levels) =>
                            {
                                place
                            }
                            (Some(levels), _) => match self.call_counted(target, levels) {
                                Step::Visit(visit) => self.start_visit(visit),
                                step => return step,
                            },
                            (None, Definition::Clauses) => self.start_call(target),
                            (None, Definition::Native(label)) => return self.leave(Step::Enter(label)),
                            (None, _) => return self.leave(Step::Call(target)),
                        };
                        continue;
                    }
                    Instruction::IfProvided { link, otherwise } => match self.database[link].target {
                        Some(target)
                            if self.database[target].module != self.database[link].module
                                && self.is_library(self.database[target].module) =>
                        {
                            otherwise
                        }
                        _ => continue,
                    },
                    Instruction::Add { to, left, right, .. }
                        if let Some(left) = get(left).as_int()
                            && let Some(right) = get(right).as_int()
                            && let Some(sum) = left.plus(right) =>
                    {
                        environment.place(to).write(sum);
                        continue;
                    }
                    Instruction::AddConstant { to, from, value, .. }
                        if let Some(left) = get(from).as_int()
                            && let Some(sum) = left.plus(value) =>
                    {
                        environment.place(to).write(sum);
                        continue;
                    }
                    Instruction::Evaluate { to, at }
                    | Instruction::Add { to, at, .. }
                    | Instruction::AddConstant { to, at, .. } => {
                        match self
                            .value_of(environment.body().code.as_ptr().add(at as usize), environment.place(0))
                        {
                            Ok(value) => environment.place(to).write(value),
                            Err(step) => return self.leave(step),
                        }
                        continue;
                    }
                    Instruction::CompareConstant { otherwise, orders, from, value, .. }
                        if let Some(left) = get(from).as_int() =>
                    {
                        if passes(orders, left, value) {
                            continue;
                        } else {
                            otherwise
                        }
                    }
                    Instruction::CompareSlots { otherwise, orders, left, right, .. }
                        if let Some(left) = get(left).as_int()
                            && let Some(right) = get(right).as_int() =>
                    {
                        if passes(orders, left, right) {
                            continue;
                        } else {
                            otherwise
                        }
                    }
                    Instruction::Compare { name, at, otherwise }
                    | Instruction::CompareConstant { name, at, otherwise, .. }
                    | Instruction::CompareSlots { name, at, otherwise, .. } => {
                        match self.order_of(
                            name,
                            environment.body().code.as_ptr().add(at as usize),
                            environment.place(0),
                        ) {
                            Ok(order) if holds(name, order) => continue,
                            Ok(_) => otherwise,
                            Err(step) => return self.leave(step),
                        }
                    }
                    Instruction::Test { name, from, otherwise } => {
                        if has_type(get(from).deref(), name) {
                            continue;
                        } else {
                            otherwise
                        }
                    }
                    Instruction::Identical { left, right, is_wanted, otherwise } => {
                        if self.identical(get(left).deref(), get(right).deref()) == is_wanted {
                            continue;
                        } else {
                            otherwise
                        }
                    }
                    Instruction::MayMatch { from, key: wanted, otherwise } => {
                        let term = get(from).deref();
                        if term.is_var() || !term.is_blob() && key(term) == wanted {
                            continue;
                        } else {
                            otherwise
                        }
                    }
                    Instruction::Differ { .. } if self.occurs_check != OccursCheck::Off => continue,
                    Instruction::Differ { left, right } => {
                        match self.differs(get(left).deref(), get(right).deref()) {
                            Some(true) => 1,
                            Some(false) => BACKTRACK,
                            None => continue,
                        }
                    }
                    Instruction::Argument { position, term, to } => {
                        match get(term).deref().nth(get(position).deref()) {
                            Some(argument) => {
                                environment.place(to).write(argument);
                                1
                            }
                            None => continue,
                        }
                    }
                    Instruction::Wake if self.fuel >= 0 => continue,
                    Instruction::Wake => {
                        cold_path();
                        self.keep_alternatives();
                        return self.stop_at(Place { environment, next });
                    }
                    Instruction::Neck => {
                        self.keep_alternatives();
                        continue;
                    }
                    Instruction::NeckCut | Instruction::Cut { .. } => {
                        self.scratch.trial.close();
                        self.cut(
                            get(if let Instruction::Cut { mark } = *instruction { mark } else { CUT })
                                .deref(),
                        );
                        // A cleanup that the cut has released runs next.
                        if self.fuel >= 0 {
                            continue;
                        } else {
                            return self.stop_at(Place { environment, next });
                        }
                    }
                    Instruction::CutFurther => {
                        environment.place(CUT).write(self.mark_past_rules(get(CUT)));
                        continue;
                    }
                    Instruction::Try { before, otherwise } => {
                        environment.place(before).write(self.mark());
                        let branch = self.push_frame(
                            &POSITION,
                            environment.0,
                            [Cell::opaque(next.add(otherwise as usize))],
                        );
                        self.push_choice(&BRANCH, self.heap_top, branch, []);
                        continue;
                    }
                    Instruction::Mark { to } => {
                        environment.place(to).write(self.mark());
                        continue;
                    }
                    Instruction::SoftCut { mark } => {
                        self.soft_cut(get(mark));
                        continue;
                    }
                    Instruction::Descend { otherwise } => {
                        if self.descend(get(environment.body().depth)).is_some() {
                            continue;
                        } else {
                            otherwise
                        }
                    }
                    Instruction::Jump(distance) => distance,
                    Instruction::Nothing => continue,
                    Instruction::Fail => BACKTRACK,
                    Instruction::Exit => return self.next,
                    Instruction::Proceed => {
                        self.frame = environment.0.parent();
                        Place { environment, next } = self.resume();
                        continue;
                    }
                    Instruction::TooManyArguments => {
                        let step = self.raise(|m| m.representation_error("max_procedure_arity"));
                        return self.leave(step);
                    }
                };
                if otherwise == BACKTRACK {
                    Place { environment, next } = self.try_alternative(false);
                } else {
                    next = next.add(otherwise as usize);
                }
            }
        }
    }

    /// Finds what a call reaches, and gives the step that makes the call again.
    #[cold]
    unsafe fn bind_for_call(&mut self, link: PredicateId) -> Step {
        // Woken goals run before an error, and before a library loads.
        if self.has_woken_goals() {
            return Step::Proceed;
        }
        // SAFETY: the continuation is the call, and no registers are live.
        match unsafe { self.prepare_link(link, Step::Proceed) } {
            Ok(()) if self.database[link].target.is_some() => Step::Proceed,
            Ok(()) => self.call_undefined(link),
            Err(step) => step,
        }
    }
}

/// A type test of a dereferenced term.
#[inline(always)]
unsafe fn has_type(term: Cell, name: Atom) -> bool {
    // SAFETY: invariant "owned blob".
    unsafe {
        match name {
            Atom::VAR => term.is_var(),
            Atom::NONVAR => !term.is_var(),
            Atom::ATOM => term.is_atom(),
            Atom::ATOMIC => term.is_atomic(),
            Atom::INTEGER => term.is_integer(),
            Atom::NUMBER => term.is_number(),
            Atom::FLOAT => term.is_float(),
            Atom::COMPOUND => term.is_compound(),
            _ => term.is_callable(),
        }
    }
}
