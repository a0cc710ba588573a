//! Calling a predicate, however it is defined, and the bridges between compiled and interpreted code.

use super::MAX_RESULTS;
use super::select::copy_fours;

use crate::engine::database::{Definition, Found, PredicateId};
use crate::engine::image::Link;
use crate::engine::machine::stack::{Action, Label, Layout};
use crate::engine::machine::{
    Atom, Builtin, CELLS_PER_FUEL, Cell, Context, Error, Machine, Outcome, Run, Step,
};
use crate::text::flags::Unknown;

/// A frame for each number of results, which holds a term for each.
const fn result_frames(action: Action, takes_results: bool) -> [Label; MAX_RESULTS + 1] {
    let mut labels = [const { Label::frame(|_| Step::Fail, 0, Layout::Fixed) }; MAX_RESULTS + 1];
    let mut count = 0;
    while count <= MAX_RESULTS {
        labels[count] = Label::frame(action, count as u16, Layout::Fixed);
        labels[count].registers = if takes_results { count as u16 } else { 0 };
        count += 1;
    }
    labels
}

/// Interpreted code returns here to hand its outputs to a compiled continuation.
static GIVE_RESULTS: [Label; MAX_RESULTS + 1] = result_frames(give_results, false);
/// Compiled code returns here to have its results unified with an interpreted call's arguments.
static TAKE_RESULTS: [Label; MAX_RESULTS + 1] = result_frames(take_results, true);

/// A frame between interpreted and compiled code.
pub(crate) enum Bridge {
    Give,
    Take,
}

pub(crate) fn bridge(label: &Label) -> Option<Bridge> {
    let is_among = |labels: &[Label]| labels.as_ptr_range().contains(&std::ptr::from_ref(label));
    is_among(&GIVE_RESULTS).then_some(Bridge::Give).or(is_among(&TAKE_RESULTS).then_some(Bridge::Take))
}

unsafe fn give_results(m: &mut Machine) -> Step {
    let frame = m.frame;
    // SAFETY: the label's slots.
    unsafe {
        (0..frame.label().slots.into()).for_each(|index| m.args[index] = frame.slot(index));
        m.frame = frame.parent();
    }
    Step::Proceed
}

unsafe fn take_results(m: &mut Machine) -> Step {
    let frame = m.frame;
    // SAFETY: the label's slots and registers.
    unsafe {
        m.frame = frame.parent();
        let unified = (0..frame.label().slots.into())
            .all(|index| m.store.unify_cells(frame.slot(index), m.args[index]));
        if unified { Step::Proceed } else { Step::Fail }
    }
}

impl Machine {
    /// Calls the predicate that the entry `link` reaches. Its arguments are in the registers.
    #[inline(always)]
    pub(crate) unsafe fn call(&mut self, link: PredicateId) -> Step {
        // SAFETY: the registers hold the arguments, and the fuel has just been checked.
        unsafe {
            let Some(id) = self.database[link].target else { return self.call_unbound(link) };
            match self.database[id].definition {
                Definition::Clauses => Step::Clauses(id),
                Definition::Native(label) => self.enter(label),
                Definition::Builtin(builtin) => match builtin.run {
                    Run::Control(action) => {
                        self.burn(1);
                        action(self)
                    }
                    Run::Deterministic(function) => {
                        self.burn(1);
                        copy_fours(self.args.as_ptr(), self.operands.as_mut_ptr(), builtin.arity);
                        self.run_builtin(builtin, function)
                    }
                },
                Definition::Linked(link) => self.call_compiled(link),
                Definition::Rules => self.call_rules(id),
                Definition::None | Definition::Import(_) => self.call_unbound(link),
            }
        }
    }

    /// Runs a built-in on the operands. Gives `Proceed`, `Fail`, `Throw` or `Halt`.
    #[inline(always)]
    pub(crate) fn run_builtin(
        &mut self,
        builtin: &Builtin,
        function: for<'m> fn(&mut Context<'m>) -> Outcome<'m>,
    ) -> Step {
        self.with(|m| match function(m) {
            Ok(true) => Step::Proceed,
            Ok(false) => Step::Fail,
            Err(error) => m.raise(error, Some((builtin.name, builtin.arity))),
        })
    }

    /// The step that calls a predicate by name, for a meta-call.
    #[inline(always)]
    pub(crate) unsafe fn call_named(&mut self, module: Atom, functor: Cell) -> Step {
        let link = self.database.entry(module, functor);
        // SAFETY: the registers hold the arguments.
        unsafe { if self.debug_mode.is_some() { self.call_watched(link) } else { self.call_entry(link) } }
    }

    #[cold]
    unsafe fn call_watched(&mut self, link: PredicateId) -> Step {
        // SAFETY: the registers hold the arguments.
        unsafe {
            if self.database[link].target.is_none()
                && let Err(step) = self.prepare_link(link, Step::Call(link))
            {
                return step;
            }
            self.debug_hooks()
                .and_then(|hooks| (hooks.call)(self, link))
                .unwrap_or_else(|| self.call_entry(link))
        }
    }

    /// The same for a name's entry, with no debugger.
    #[inline(always)]
    pub(crate) unsafe fn call_entry(&mut self, link: PredicateId) -> Step {
        // SAFETY: the registers hold the arguments.
        unsafe {
            if self.database[link].target.is_none()
                && let Err(step) = self.prepare_link(link, Step::Call(link))
            {
                return step;
            }
            if self.database[link].qualified != 0 {
                self.qualify(link, 0);
            }
        }
        Step::Call(link)
    }

    /// Finds the target of `link`, loading a library if need be, while the registers of `step` are kept.
    #[cold]
    pub(super) unsafe fn prepare_link(&mut self, link: PredicateId, step: Step) -> Result<(), Step> {
        while let Found::InLibrary(library) = self.bind_link(link) {
            // SAFETY: the caller's promise about `step`.
            unsafe {
                self.suspend(step);
                (self.provided.load_library)(self, library).map_err(|stop| self.propagate(stop))?;
                self.enter(self.frame.label());
            }
        }
        Ok(())
    }

    #[cold]
    unsafe fn call_unbound(&mut self, link: PredicateId) -> Step {
        self.database[link].target = None;
        // SAFETY: the registers hold the arguments.
        if let Err(step) = unsafe { self.prepare_link(link, Step::Call(link)) } {
            return step;
        }
        if self.database[link].target.is_some() {
            return Step::Call(link);
        }
        if self.has_exception_hook() {
            // SAFETY: as above.
            unsafe { self.suspend(Step::Call(link)) };
        }
        self.call_undefined(link)
    }

    /// If `user:exception/3` is to be asked, the continuation must be the call.
    #[cold]
    pub(super) fn call_undefined(&mut self, link: PredicateId) -> Step {
        if self.has_exception_hook() {
            return self.ask_exception_hook(link);
        }
        let (module, functor) = (self.database[link].module, self.database[link].functor);
        match self.world.flags.unknown {
            Unknown::Error => self.raise(|m| {
                let indicator = m.predicate_indicator(module, functor);
                let kind = m.atom("procedure");
                let formal = m.structure("existence_error", &[kind, indicator]);
                match m.flags.iso {
                    true => Error::Ball(m.compound(Atom::ERROR, &[formal, indicator])),
                    false => Error::Formal(formal),
                }
            }),
            Unknown::Warning => {
                let text = format!(
                    "Warning: unknown procedure {}/{}\n",
                    self.atoms.text(functor.name()),
                    functor.arity()
                );
                self.world.streams.write_error(&text);
                Step::Fail
            }
            Unknown::Fail => Step::Fail,
        }
    }

    /// Puts the arguments that a meta-predicate takes relative to a module under the caller's.
    /// A library passes on, as they are, those in `passed_on`.
    #[inline(never)]
    pub(super) unsafe fn qualify(&mut self, link: PredicateId, passed_on: u64) {
        let (module, mut arguments) = (self.database[link].module, self.database[link].qualified);
        if self.is_library(module) {
            arguments &= !passed_on;
        }
        // SAFETY: the registers hold the arguments.
        unsafe { self.qualify_arguments(module, arguments) }
    }

    /// The predicate behind one of the program's links.
    #[inline(always)]
    pub(crate) fn linked(&mut self, link: usize) -> PredicateId {
        self.database.links[link].unwrap_or_else(|| self.new_link(link))
    }

    #[cold]
    fn new_link(&mut self, link: usize) -> PredicateId {
        let hidden = |arity| Cell::functor(Atom::LINK, arity);
        let id = match self.image.links[link] {
            Link::Named { module, functor } => self.database.entry(module, functor),
            Link::Clauses { arity, clauses, .. } => {
                let id = self.database.anonymous(Atom::SYSTEM, hidden(arity), Definition::Clauses);
                (self.database[id].unread, self.database[id].trusted, self.database[id].target) =
                    (clauses, true, Some(id));
                id
            }
            Link::Either { arity, usual, by_name, .. } => {
                let target = self.linked(if self.has_withdrawn() { by_name } else { usual });
                let id = self.database.anonymous(Atom::SYSTEM, hidden(arity), Definition::None);
                self.database[id].target = Some(target);
                id
            }
            Link::Compiled { arity, .. } => {
                let id = self.database.anonymous(Atom::SYSTEM, hidden(arity), Definition::Linked(link));
                self.database[id].target = Some(id);
                id
            }
        };
        self.database.links[link] = Some(id);
        id
    }

    /// The step for compiled code's call of a link. Where that expects results, the interpreter is
    /// given fresh variables, and a frame that returns them.
    #[inline(always)]
    pub(crate) unsafe fn call_link(&mut self, link: usize) -> Step {
        if let Link::Clauses { arity, outputs: outputs @ 1.., .. }
        | Link::Either { arity, outputs: outputs @ 1.., .. } = self.image.links[link]
        {
            // SAFETY: the registers hold the link's inputs.
            unsafe { self.add_outputs(arity, outputs) };
        }
        Step::Call(self.linked(link))
    }

    #[inline(never)]
    unsafe fn add_outputs(&mut self, arity: usize, outputs: u64) {
        let count = outputs.count_ones() as usize;
        let (mut inputs, mut results) = (arity - count, count);
        // SAFETY: invariant "reserve"; the registers hold the other arguments, in order.
        unsafe {
            self.frame = self.open_frame(&GIVE_RESULTS[count], self.frame, count);
            for index in (0..arity).rev() {
                if index < 64 && outputs >> index & 1 == 1 {
                    results -= 1;
                    self.args[index] = self.new_variable();
                    self.frame.slots().add(results).write(self.args[index]);
                } else {
                    inputs -= 1;
                    self.args[index] = self.args[inputs];
                }
            }
        }
    }

    /// Calls compiled code with all of its arguments. If the continuation would only hand the
    /// same outputs on, it is dropped, so that a loop through the interpreter stays a loop.
    unsafe fn call_compiled(&mut self, link: usize) -> Step {
        let Link::Compiled { arity, outputs, entry, is_continuation, signature, otherwise } =
            self.image.links[link]
        else {
            // It is the stand-in for a general entry.
            return Step::Call(self.linked(link));
        };
        let (mut results, mut count, mut inputs) = ([Cell::NIL; MAX_RESULTS], 0, 0);
        // SAFETY: invariant "reserve"; the registers hold the arguments.
        unsafe {
            self.args[..arity].iter_mut().for_each(|argument| *argument = argument.deref());
            if !signature.admits(&self.args[..arity]) {
                return Step::Call(self.linked(otherwise));
            }
            for index in 0..arity {
                let argument = self.args[index];
                if index < 64 && outputs >> index & 1 == 1 {
                    (results[count], count) = (argument, count + 1);
                } else {
                    (self.args[inputs], inputs) = (argument, inputs + 1);
                }
            }
            let hands_on = std::ptr::eq(self.frame.label(), &GIVE_RESULTS[count])
                && (0..count).all(|index| self.frame.slot(index).deref() == results[index]);
            if hands_on {
                self.frame = self.frame.parent();
            } else if count > 0 {
                self.frame = self.open_frame(&TAKE_RESULTS[count], self.frame, count);
                self.frame.slots().copy_from_nonoverlapping(results.as_ptr(), count);
            }

            self.burn(1 + (inputs / CELLS_PER_FUEL) as i64);
            if !is_continuation {
                return self.step_to(self.image.entries[entry]);
            }
            let label = self.continuation(entry);
            let slots = label.slots.into();
            self.frame = self.open_frame(label, self.frame, slots);
            self.frame.slots().copy_from_nonoverlapping(self.args.as_ptr(), slots);
            self.args.copy_within(slots..inputs, 0);
        }
        Step::Proceed
    }
}
