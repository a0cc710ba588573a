//! Withdrawing compiled code, when a program does what that code took it not to do.
//!
//! Each label has a stand-in: the same clauses as data, in which calls go by name. New calls go to the
//! interpreter at once, and the next safe point puts stand-ins in the frames and choice points that are
//! on the stack. Code that does not count on what has changed stays.

use rustc_hash::FxHashMap;

use super::stack::{Label, Layout};
use super::{Cell, Context, Error, Machine, Outcome, Step};
use crate::engine::database::{Definition, Found, PredicateId};
use crate::engine::image::{Assumption, Dependencies, Image, LASTING_CHANGES, Link, Name, Role, StandIn};

/// What all the engines of a program share.
pub struct WithdrawalTables {
    dependencies: Dependencies,
    /// The resolved calls in which a functor is the name or the home.
    by_functor: FxHashMap<Cell, Vec<usize>>,
    /// For each entry, a label with the same slots and registers that leads to its stand-in.
    twins: Vec<Label>,
    /// The entry that each label's address is.
    entries: FxHashMap<usize, usize>,
}

/// What one engine has withdrawn.
#[derive(Clone, Default)]
pub(super) struct Withdrawn {
    /// Empty, or for each procedure whether it is withdrawn.
    procedures: Vec<bool>,
    /// The procedures that have a changed predicate merged into them, and its name.
    outdated: FxHashMap<usize, Name>,
    /// Whether the stack may still have labels of withdrawn code.
    pub is_on_stack: bool,
}

fn address(label: &Label) -> usize {
    std::ptr::from_ref(label).addr()
}

impl WithdrawalTables {
    fn new(image: &Image) -> WithdrawalTables {
        let (dependencies, mut by_functor) = (image.dependencies(), FxHashMap::<_, Vec<_>>::default());
        for (number, call) in dependencies.resolved.iter().enumerate() {
            let functors =
                [call.name.1].into_iter().chain((call.home.1 != call.name.1).then_some(call.home.1));
            functors.for_each(|functor| by_functor.entry(functor).or_default().push(number));
        }
        let twin = |(label, role): (&&Label, Role)| match role {
            Role::Continuation => {
                Label { registers: label.registers, ..Label::frame(resume, label.slots, Layout::Fixed) }
            }
            Role::Entry | Role::Alternative => Label::alternative(retry, label.slots, Layout::Fixed),
        };
        let twins =
            image.entries.iter().zip(dependencies.stand_ins.iter().map(|it| it.role)).map(twin).collect();
        let entries =
            image.entries.iter().enumerate().map(|(entry, label)| (address(label), entry)).collect();
        WithdrawalTables { dependencies, by_functor, twins, entries }
    }

    /// The link that one of `twins` leads to.
    fn link_of(&self, twin: &Label) -> usize {
        self.dependencies.stand_ins[(address(twin) - self.twins.as_ptr().addr()) / size_of::<Label>()].link
    }
}

/// A continuation's stand-in takes the frame's slots, and then the results.
unsafe fn resume(m: &mut Machine) -> Step {
    let frame = m.frame;
    // SAFETY: the label's slots and registers.
    unsafe {
        let (label, slots) = (frame.label(), frame.label().slots.into());
        m.args.copy_within(..usize::from(label.registers), slots);
        m.args.as_mut_ptr().copy_from_nonoverlapping(frame.slots(), slots);
        m.frame = frame.parent();
        m.call_link(m.tables().link_of(label))
    }
}

unsafe fn retry(m: &mut Machine) -> Step {
    // SAFETY: the label's slots, which are the call's registers.
    unsafe {
        let label = m.retried.header().label;
        m.args.as_mut_ptr().copy_from_nonoverlapping(m.retried.slots(), label.slots.into());
        m.call_link(m.tables().link_of(label))
    }
}

impl Machine {
    fn tables(&self) -> &'static WithdrawalTables {
        let image = self.image;
        image.withdrawal.get_or_init(|| WithdrawalTables::new(image))
    }

    /// One for each entry.
    pub(super) fn stand_ins(&self) -> &'static [StandIn] {
        &self.tables().dependencies.stand_ins
    }

    /// The entry that a label is, or is the twin of.
    pub(super) fn entry_of(&self, label: &Label) -> Option<usize> {
        let tables = (!self.image.entries.is_empty()).then(|| self.tables())?;
        let twin = address(label).wrapping_sub(tables.twins.as_ptr().addr()) / size_of::<Label>();
        if twin < tables.twins.len() { Some(twin) } else { tables.entries.get(&address(label)).copied() }
    }

    /// To be called before doing what `assumption` rules out.
    #[inline(always)]
    pub(crate) fn drop_assumption(&mut self, assumption: Assumption) {
        if self.assumptions.has(assumption) {
            self.withdraw_all();
        }
    }

    /// To be called when a flag changes what unification or arithmetic does.
    pub(crate) fn stop_running_compiled_code(&mut self) {
        if !self.image.entries.is_empty()
            && (!self.has_withdrawn() || self.withdrawn.procedures.contains(&false))
        {
            self.withdraw_all();
        }
    }

    /// Notes a term that has been read, and may be called. Withdrawing code cannot bring back a choice point that it
    /// never pushed, so a lasting change is best known of before that code runs.
    #[inline]
    pub(super) fn foresee_call(&mut self, name: &str, arity: usize) {
        if arity == 3 && LASTING_CHANGES.contains(&name) {
            self.drop_assumption(Assumption::NoLastingChange);
        }
    }

    #[inline(always)]
    pub(crate) fn has_withdrawn(&self) -> bool {
        !self.withdrawn.procedures.is_empty()
    }

    #[cold]
    pub(super) fn withdraw_all(&mut self) {
        self.assumptions = Default::default();
        self.withdraw((0..self.tables().dependencies.callers.len()).collect());
    }

    /// Gives a name another meaning.
    pub(crate) fn define(&mut self, id: PredicateId, definition: Definition) {
        self.database.define(id, definition);
        if self.image.entries.is_empty() || self.is_library(self.database[id].module) {
            return;
        }
        self.withdraw_calls(self.database[id].functor, |machine, name, home| {
            match machine.find(name.0, name.1) {
                Found::Predicate(now) => {
                    (machine.database[now].module, machine.database[now].functor) != home
                }
                Found::InLibrary(_) => !machine.is_library(home.0),
                Found::Nothing => true,
            }
        });
    }

    /// To be called before the clauses or the properties of a predicate that is not dynamic change.
    pub(crate) fn will_change(&mut self, id: PredicateId) {
        let (module, functor) = (self.database[id].module, self.database[id].functor);
        if self.image.entries.is_empty() || self.is_library(module) {
            return;
        }
        if let Definition::Native(_) = self.database[id].definition {
            self.database.define(id, Definition::Clauses);
        }
        self.withdraw_calls(functor, |_, _, home| home == (module, functor));
    }

    /// Withdraws the code of each call of this functor that `has_changed`, given its name and its home.
    fn withdraw_calls(&mut self, functor: Cell, has_changed: impl Fn(&mut Machine, Name, Name) -> bool) {
        let tables = self.tables();
        for call in tables.by_functor.get(&functor).into_iter().flatten() {
            let call = &tables.dependencies.resolved[*call];
            if has_changed(self, call.name, call.home) {
                self.withdrawn
                    .outdated
                    .extend(call.merged_into.iter().map(|&procedure| (procedure, call.name)));
                self.withdraw(call.callers.clone());
            }
        }
    }

    /// Withdraws procedures, and all that call them.
    fn withdraw(&mut self, mut waiting: Vec<usize>) {
        let dependencies = &self.tables().dependencies;
        if !self.has_withdrawn() {
            self.withdrawn.procedures.resize(dependencies.callers.len(), false);
            self.call_by_name_from_slow_cases();
        }
        let withdrawn = &mut self.withdrawn.procedures;
        let mut is_any_new = false;
        while let Some(procedure) = waiting.pop() {
            if !std::mem::replace(&mut withdrawn[procedure], true) {
                waiting.extend(&dependencies.callers[procedure]);
                is_any_new = true;
            }
        }
        if !is_any_new {
            return;
        }
        for compiled in &self.image.predicates {
            let Some(entry) = compiled.entry.filter(|&entry| self.is_withdrawn(entry)) else { continue };
            let id = self.database.entry(compiled.module, compiled.functor);
            if let Definition::Native(_) = self.database[id].definition {
                // The program's own predicates have their clauses as they were written.
                let stand_in = Definition::Linked(dependencies.stand_ins[entry].link);
                let is_own = !self.is_library(compiled.module);
                self.database.define(id, if is_own { Definition::Clauses } else { stand_in });
            }
        }
        self.withdrawn.is_on_stack = true;
        self.interrupt();
    }

    /// A slow case may be running, or waiting under a choice point, and no stand-in can take its place there.
    fn call_by_name_from_slow_cases(&mut self) {
        for (number, link) in self.image.links.iter().enumerate() {
            if let (&Link::Either { by_name, .. }, Some(id)) = (link, self.database.links[number]) {
                self.database[id].target = Some(self.linked(by_name));
            }
        }
    }

    #[inline(always)]
    fn is_withdrawn(&self, entry: usize) -> bool {
        self.has_withdrawn()
            && self.withdrawn.procedures[self.tables().dependencies.stand_ins[entry].procedure]
    }

    /// The entry that a label is, if it has been withdrawn.
    fn withdrawn_entry(&self, label: &Label) -> Option<usize> {
        let entry = self.has_withdrawn().then(|| self.tables().entries.get(&address(label)))??;
        Some(*entry).filter(|&entry| self.is_withdrawn(entry))
    }

    /// The label that a frame has for one of the program's continuations.
    #[inline(always)]
    pub(crate) fn continuation(&self, entry: usize) -> &'static Label {
        if self.is_withdrawn(entry) { &self.tables().twins[entry] } else { self.image.entries[entry] }
    }

    /// The step that goes to `label`, or to its stand-in. The registers hold its arguments.
    #[inline]
    pub(crate) unsafe fn step_to(&mut self, label: &'static Label) -> Step {
        match self.withdrawn_entry(label) {
            // SAFETY: a stand-in takes the same registers.
            Some(entry) => unsafe { self.call_link(self.tables().dependencies.stand_ins[entry].link) },
            None => Step::Enter(label),
        }
    }

    /// Puts stand-ins in place of withdrawn code on the stack, and in `step`. This is a safe point.
    #[cold]
    pub(super) unsafe fn replace_withdrawn(&mut self, step: Step) -> Step {
        self.withdrawn.is_on_stack = false;
        let replace = |label: &mut &'static Label| {
            if let Some(entry) = self.withdrawn_entry(label) {
                *label = &self.tables().twins[entry];
            }
        };
        // SAFETY: invariant "well-formed stack", which holds of a twin as it did of its label.
        unsafe {
            self.each_frame(|frame| replace(&mut (*frame.0).label));
            self.choices().for_each(|choice| replace(&mut choice.header().label));
            if let Step::Enter(label) = step { self.step_to(label) } else { step }
        }
    }
}

impl<'m> Context<'m> {
    /// Raises an error if a procedure's stand-in has old clauses of a predicate merged into it.
    pub(crate) fn check_stand_in(&mut self, procedure: usize) -> Outcome<'m, ()> {
        let Some(&(module, functor)) = self.machine.withdrawn.outdated.get(&procedure) else { return Ok(()) };
        let indicator = self.predicate_indicator(module, functor);
        let message = self.atom("it changed while a goal that was compiled with it had not finished");
        Err(match self.permission_error("resume", "compiled_call", indicator) {
            Error::Formal(formal) => Error::Explained(formal, message),
            other => other,
        })
    }
}
