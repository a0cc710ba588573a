//! Code for the goals of one piece of a clause.
//!
//! Only the usual case of a goal is compiled. For the rest (an error, a big integer, goals that a
//! binding woke) the code leaves for the interpreter, which has the rest of the piece as data. So
//! the usual case makes no calls and saves no registers.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::inspection::order_test;
use super::tree::Site;
use super::{Emitter, Part, State, number};
use crate::ir::effects::may_wake;
use crate::ir::{Goal, Op, Term, TypeTest, Var};
use crate::passes::analyse::Level;
use crate::passes::binarise::live_at;

/// What the part of a clause before its neck turned out to need.
#[derive(Clone, Copy, Default)]
pub struct Neck {
    pub has_bound: bool,
    pub needs_attempt: bool,
    pub has_choice: bool,
    pub may_fail: bool,
}

/// A run of goals from whose start the interpreter can take over.
struct Stretch<'s> {
    /// Where the interpreter starts: at a goal, or again at the clause, whose call is given.
    position: usize,
    restart: Option<Site<'s>>,
    state: State,
    code: TokenStream,
    /// Set once a goal breaks out to it.
    label: Option<Lifetime>,
    /// Sets the locals of `state` that `code` would have set.
    before_leaving: TokenStream,
}

impl<'s> Stretch<'s> {
    fn new(position: usize, restart: Option<Site<'s>>, state: State) -> Stretch<'s> {
        Stretch { position, restart, state, code: quote!(), label: None, before_leaving: quote!() }
    }
}

/// A piece being written: its stretches so far, each of which will enclose those after it.
pub struct Writer<'s> {
    stretches: Vec<Stretch<'s>>,
    pub state: State,
}

impl<'s> Writer<'s> {
    fn new(position: usize, restart: Option<Site<'s>>, state: State) -> Writer<'s> {
        Writer { stretches: vec![Stretch::new(position, restart, state.clone())], state }
    }

    fn current(&mut self) -> &mut Stretch<'s> {
        self.stretches.last_mut().expect("a piece has a stretch")
    }

    pub fn push(&mut self, code: TokenStream) {
        self.current().code.extend(code);
    }

    /// What has been done cannot be done again, so the interpreter would start at `position`.
    fn advance(&mut self, position: usize) {
        self.stretches.push(Stretch::new(position, None, self.state.clone()));
    }

    /// A writer for code that has no stretch of its own to leave: an arm of a match, or a plain function.
    pub fn within(state: State) -> Writer<'s> {
        Writer::new(0, None, state)
    }

    pub fn into_code(self) -> TokenStream {
        self.stretches.into_iter().map(|stretch| stretch.code).collect()
    }

    pub fn fail_if(&mut self, condition: TokenStream) {
        let fail = &self.state.fail;
        self.push(quote!(if #condition { #fail }));
    }

    pub fn fail_unless(&mut self, condition: TokenStream) {
        self.fail_if(quote!(!#condition));
    }
}

impl Emitter<'_> {
    /// The statement that leaves for the interpreter.
    pub(super) fn give_up(&mut self, out: &mut Writer) -> TokenStream {
        let statement = if self.is_in_function() {
            quote!(return UNSURE;)
        } else {
            let label = out.current().label.clone().unwrap_or_else(|| self.block_label("quick"));
            out.current().label = Some(label.clone());
            quote!(break #label;)
        };
        if self.gives_up {
            out.push(quote!(if crate::gives_up() { #statement }));
        }
        statement
    }

    fn finish(&mut self, out: Writer, neck: Neck) -> TokenStream {
        out.stretches.into_iter().rev().fold(
            quote!(),
            |inner, Stretch { position, restart, state, code, label, before_leaving }| {
                let Some(label) = label else { return quote!(#code #inner) };
                let (link, locals) = match restart {
                    Some(site) => (
                        self.restart_link(state.procedure, state.clause),
                        site.registers.iter().map(|it| quote!(#it)).collect(),
                    ),
                    None => {
                        let procedure = self.procedure(state.procedure);
                        let live = live_at(procedure, &procedure.clauses[state.clause], position);
                        let locals: Vec<TokenStream> =
                            live.iter().map(|var| self.read(*var, &state)).collect();
                        (self.rest_link(state.procedure, state.clause, position, &live), locals)
                    }
                };
                let undo = (restart.is_some() && neck.has_bound).then(|| quote!(m.undo(attempt);));
                let (setup, registers) = self.pass_values(locals, &state);
                quote!(#label: { #code #inner } #undo #before_leaving #setup return m.interpret(#link, h, k, #registers);)
            },
        )
    }

    /// The head and the first piece of a clause that `rest` follow.
    pub(super) fn first_piece(&mut self, site: Site, rest: &[usize], state: State) -> (TokenStream, Neck) {
        let (number, position, start_heap) = (state.procedure, state.clause, state.heap);
        let (clause, selection) =
            (&self.procedure(number).clauses[position], &self.program.selections[number]);
        let (neck_at, end) =
            (selection.necks[position], self.program.binaries[number].clauses[position][0].goals.end);
        let mut out = Writer::new(0, Some(site), State { facts: self.program.analysis.no_facts(), ..state });
        self.head(site, &mut out);
        out.state.facts = self.program.analysis.after_head(number, position, clause);
        let mut first = 0;
        if out.state.bindings > 0 && rest.is_empty() {
            // The mark is taken before any goal that the head woke, so that a cut removes its choices.
            if clause.body.first().is_some_and(|goal| goal.op == Op::Mark) {
                self.goal(0, &mut out);
                first = 1;
            }
            out.advance(first);
        }
        // The goals that ran with nothing bound, whose tests the other clauses would see the same.
        let mut clean = 0;
        for at in first..neck_at {
            clean += usize::from(out.state.bindings == 0);
            self.goal(at, &mut out);
        }
        let has_bound = out.state.is_tentative && out.state.bindings > 0;
        let mut neck = Neck { has_bound, needs_attempt: has_bound, ..Neck::default() };
        let alternatives: Vec<usize> =
            rest.iter().copied().filter(|&later| !selection.excludes(position, clean, later)).collect();
        if !selection.commits[position] && !alternatives.is_empty() {
            let (label, registers) = (self.alternative(number, alternatives), site.registers);
            (neck.has_choice, neck.needs_attempt) = (true, has_bound || out.state.heap > start_heap);
            let has_choice = std::mem::take(&mut out.state.has_choice);
            out.push(match neck.needs_attempt {
                _ if has_choice => quote!(m.retry_with(&#label);),
                true => quote!(m.keep_choice(attempt, &#label, start, k, saved);),
                false => quote!(m.push_choice(&#label, h, k, [#(#registers),*]);),
            });
            out.state.stack += 5 + registers.len();
        }
        let cuts = neck_at < end && clause.body[neck_at].op == Op::Cut;
        if cuts {
            self.check_woken(false, &mut out);
        }
        (out.state.fail, out.state.is_tentative) = (quote!(return m.fail(h);), false);
        let is_own_cut =
            cuts && clause.body[0].op == Op::Mark && clause.body[0].args == clause.body[neck_at].args;
        let next = neck_at + usize::from(is_own_cut);
        if !rest.is_empty() || is_own_cut {
            out.advance(next);
        }
        (next..end).for_each(|at| self.goal(at, &mut out));
        self.ending(0, &mut out);
        (self.finish(out, neck), neck)
    }

    /// `first_piece` as the WAM has it, with the choice point pushed before the head is matched.
    pub(super) fn under_choice(&mut self, site: Site, rest: &[usize], state: State) -> TokenStream {
        let (number, position, registers) = (state.procedure, state.clause, site.registers);
        let clause = &self.procedure(number).clauses[position];
        let state =
            State { facts: self.program.analysis.no_facts(), fail: quote!(return m.fail(h);), ..state };
        let (mut out, mut first) = (Writer::new(0, None, state), 0);
        if let Some(Goal { op: Op::Mark, args, .. }) = clause.body.first()
            && let [Term::Var(mark)] = **args
        {
            let definition = self.define(mark, quote!(m.mark()), &mut out.state);
            out.push(definition);
            first = 1;
        }
        let label = self.label((number, Part::Chain(rest.to_vec())));
        out.push(quote!(m.push_choice(&#label, h, k, [#(#registers),*]);));
        out.state.stack += 5 + registers.len();
        self.head(site, &mut out);
        out.state.facts = self.program.analysis.after_head(number, position, clause);
        out.advance(first);
        (first..self.program.binaries[number].clauses[position][0].goals.end)
            .for_each(|at| self.goal(at, &mut out));
        self.ending(0, &mut out);
        self.finish(out, Neck::default())
    }

    /// A piece after the first, whose results are in `registers`.
    pub(super) fn continuation(
        &mut self,
        position: usize,
        index: usize,
        registers: &[Ident],
        mut state: State,
    ) -> TokenStream {
        let clause = &self.procedure(state.procedure).clauses[position];
        let piece = &self.program.binaries[state.procedure].clauses[position][index];
        (state.clause, state.facts) =
            (position, self.program.analysis.after_head(state.procedure, position, clause));
        clause.body[..piece.goals.start]
            .iter()
            .for_each(|goal| _ = state.facts.after(goal, &self.program.analysis));
        self.size += piece.goals.len() * 4 + piece.saved.len();
        let mut load = |(slot, var): (usize, &Var)| {
            let slot = number(slot);
            (*var, self.define(*var, quote!(k.slot(#slot)), &mut state))
        };
        let mut loads: Vec<(Var, TokenStream)> = piece.saved.iter().enumerate().map(&mut load).collect();
        for (var, kind) in piece.saved.iter().zip(self.saved_kinds(state.procedure, position, index)) {
            state.learn_kind(&state.values[var].clone(), kind);
        }
        state.values.extend(piece.received.iter().copied().zip(registers.iter().cloned()));
        let pop = |loads: &[(Var, TokenStream)]| {
            let loads = loads.iter().map(|(_, load)| load);
            quote!(#(#loads)* let k = k.parent();)
        };
        // The first tests load only their own variables, so that few registers are in use if they fail.
        let mut out = Writer::new(piece.goals.start, None, state);
        out.current().before_leaving = pop(&loads);
        let mut goals = piece.goals.clone().peekable();
        while let Some(at) = goals.next_if(|&at| self.only_tests(&clause.body[at], &out.state)) {
            let used = Goal::vars([&clause.body[at]]);
            out.push(loads.extract_if(.., |(var, _)| used.contains(var)).map(|(_, load)| load).collect());
            self.goal(at, &mut out);
        }
        out.push(pop(&loads));
        goals.for_each(|at| self.goal(at, &mut out));
        self.ending(index, &mut out);
        self.finish(out, Neck::default())
    }

    /// Whether a goal changes nothing that was there before it.
    fn only_tests(&self, goal: &Goal, state: &State) -> bool {
        matches!(goal.op, Op::Compare(_) | Op::Order(_) | Op::Type(_) | Op::Differ)
            || goal.op == Op::Is && self.is_new(&goal.args[0], state)
    }

    /// Leaves for the interpreter if goals have woken, or with `cleanups`, if a cleanup is due too.
    pub(super) fn check_woken(&mut self, cleanups: bool, out: &mut Writer) {
        if out.state.may_wake || cleanups && out.state.may_clean_up {
            let give_up = self.give_up(out);
            out.push(quote!(if m.has_woken_goals() { #give_up }));
            (out.state.may_wake, out.state.may_clean_up) = (false, false);
        }
    }

    pub(super) fn goal(&mut self, at: usize, out: &mut Writer) {
        let body = &self.procedure(out.state.procedure).clauses[out.state.clause].body;
        let (goal, bindings) = (&body[at], out.state.bindings);
        let has_hooks = self.program.program.has_hooks;
        match goal.op {
            Op::Store | Op::Mark => {}
            // A goal with no effects gives the same answers if it wakes after these.
            Op::Unify | Op::Is | Op::Compare(_) | Op::Fail if !has_hooks => {}
            op => self.check_woken(has_hooks || matches!(op, Op::Builtin(_)), out),
        }
        match (goal.op, &*goal.args) {
            _ if *goal == Goal::idle() => {}
            (Op::Unify, [left, right]) => self.unify(left, right, out),
            (Op::Store, [destination, term]) => {
                let (destination, term) = (self.build(destination, out), self.build(term, out));
                out.push(quote!(m.bind_plain(#destination, #term);));
            }
            (Op::Is, [result, expression]) if goal.is_wide => self.evaluate_wide(result, expression, out),
            (Op::Is, [result, expression]) => self.evaluate(result, expression, out),
            (Op::Compare(orders), [left, right]) => {
                let order = if goal.is_wide {
                    self.order_wide(left, right, out)
                } else {
                    self.order_values(left, right, out)
                };
                let test = order_test(orders);
                out.fail_unless(quote!(#order.#test()));
            }
            (Op::Mark, [Term::Var(mark)]) => {
                let (number, position) = (out.state.procedure, out.state.clause);
                let neck = self.program.selections[number].necks[position];
                let is_in_piece = neck < self.program.binaries[number].clauses[position][0].goals.end;
                let uses: Vec<usize> =
                    (1..body.len()).filter(|&at| body[at].args.contains(&Term::Var(*mark))).collect();
                if uses == [neck] && is_in_piece && body[neck].op == Op::Cut {
                    out.state.implicit_mark = Some(*mark);
                } else {
                    let definition = self.define(*mark, quote!(m.mark()), &mut out.state);
                    out.push(definition);
                }
            }
            (Op::Cut, [mark]) => {
                let mark = self.build(mark, out);
                out.push(quote!(m.cut(#mark);));
                out.state.may_clean_up = true;
            }
            (Op::Builtin(builtin), args) => {
                let is_unbindable =
                    |arg: &Term| self.is_new(arg, &out.state) || out.state.facts.level(arg) >= Level::Ground;
                let may_wake = may_wake(builtin, !args.iter().all(is_unbindable));
                let args: Vec<TokenStream> = args.iter().map(|arg| self.build(arg, out)).collect();
                let number = self.builtin(builtin);
                // Beside plain arithmetic for the same comparison, this is for operands that are no integers.
                let mut goals = self.procedure(out.state.procedure).goals();
                if builtin.name == "$fd_compare" && goals.any(|it| it.op == Op::Type(TypeTest::Integer)) {
                    out.push(quote!(std::hint::cold_path();));
                }
                out.push(quote!(let Some(h) = m.builtin(#number, h, k, [#(#args),*]) else { return m.abandon(); };));
                (out.state.may_wake, out.state.may_spill) = (may_wake, true);
            }
            (Op::Call(callee) | Op::Apply(callee), _) => self.apply(callee, goal, out),
            (Op::Fail, _) => out.push(out.state.fail.clone()),
            (Op::Functor | Op::Arg | Op::OrderAtom, _) => self.inspect(goal, out),
            _ => self.test(goal, out),
        }
        out.state.facts.after(goal, &self.program.analysis);
        if !out.state.is_tentative && (out.state.bindings > bindings || !goal.op.is_pure()) {
            out.advance(at + 1);
        }
    }
}
