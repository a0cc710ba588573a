//! Code that builds terms and matches them.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::goals::Writer;
use super::tree::{Site, Switched};
use super::{Emitter, State, number};
use crate::ir::equations;
use crate::ir::{Mode, Term, Var};
use crate::passes::analyse::{Kind, Level};
use crate::passes::select::Found;

/// Matching that may have to build goes this deep. Below that, the rest is built and unified.
const MOST_MODES: usize = 4;

/// The path of the term being matched, and what switches have found.
type Place<'p> = Option<(&'p [usize], &'p Switched)>;

pub fn child(parent: &Ident, is_list: bool, index: usize) -> TokenStream {
    let position = number(index);
    match (is_list, index) {
        (true, 0) => quote!(#parent.head()),
        (true, _) => quote!(#parent.tail()),
        _ => quote!(#parent.arg(#position)),
    }
}

impl Emitter<'_> {
    /// These are a quarter of rustc's work when they are in line.
    fn unification(&self, method: TokenStream, is_tentative: bool, operands: TokenStream) -> TokenStream {
        match (self.is_huge, is_tentative) {
            (false, _) => quote!(m.#method::<#is_tentative>(#operands)),
            (true, false) => quote!(m.unify_apart(#operands)),
            (true, true) => quote!(m.unify_tentatively_apart(#operands)),
        }
    }

    /// Whether `term` is a variable that has not been set yet.
    pub(super) fn is_new(&self, term: &Term, state: &State) -> bool {
        term.as_var().is_some_and(|var| !state.values.contains_key(&var) && state.implicit_mark != Some(var))
    }

    pub(super) fn read(&self, var: Var, state: &State) -> TokenStream {
        match state.values.get(&var) {
            Some(local) => quote!(#local),
            None if state.implicit_mark == Some(var) => quote!(m.mark()),
            None => unreachable!("a variable is set before it is read"),
        }
    }

    pub(super) fn new_local(&mut self, var: Var, state: &mut State) -> Ident {
        let local = self.names.local(self.loaded.symbols.name(var));
        state.values.insert(var, local.clone());
        local
    }

    pub(super) fn define(&mut self, var: Var, value: TokenStream, state: &mut State) -> TokenStream {
        let local = self.new_local(var, state);
        quote!(let #local = #value;)
    }

    /// Whether a local can be overwritten with what its bindings lead to, for the clauses after this
    /// one too. If not, because those bindings may be undone, it is shadowed from here on.
    fn updates_in_place(local: &Ident, state: &mut State) -> bool {
        if state.is_tentative && state.bindings > 0 {
            state.mutable.remove(local);
        }
        state.mutable.contains(local)
    }

    /// Follows the bindings of a local. If it `is_likely_bound`, the code is laid out for that.
    pub(super) fn deref(&self, local: &Ident, is_likely_bound: bool, state: &mut State) -> TokenStream {
        let method = if is_likely_bound { quote!(deref_bound) } else { quote!(deref) };
        match state.resolved.contains(local) {
            true => quote!(),
            false if Self::updates_in_place(local, state) => quote!(#local = #local.#method();),
            false => quote!(let #local = #local.#method();),
        }
    }

    /// Follows the bindings of a local with a method such as `as_list`, and does `otherwise` if that
    /// finds something else.
    pub(super) fn expect(
        &self,
        local: &Ident,
        method: TokenStream,
        otherwise: &TokenStream,
        out: &mut Writer,
    ) {
        let code = match Self::updates_in_place(local, &mut out.state) {
            true => quote!(#local = if let Some(it) = #local.#method { it } else { #otherwise };),
            false => quote!(let Some(#local) = #local.#method else { #otherwise };),
        };
        out.state.resolved.insert(local.clone());
        out.push(code);
    }

    /// Leaves for the interpreter unless `term` is of this kind.
    pub(super) fn ensure_kind(&mut self, term: &Term, kind: Kind, out: &mut Writer) {
        if kind == Kind::Any || out.state.kind_of(term) == kind {
            return;
        }
        let give_up = self.give_up(out);
        let Some(local) = term.as_var().and_then(|var| out.state.values.get(&var)).cloned() else {
            return out.push(give_up);
        };
        let method = if kind == Kind::Integer { quote!(as_int()) } else { quote!(as_float()) };
        self.expect(&local, method, &give_up, out);
        out.state.learn_kind(&local, kind);
    }

    /// `build`, with the bindings followed.
    pub(super) fn dereferenced(&mut self, term: &Term, out: &mut Writer) -> TokenStream {
        if let Some(local) = term.as_var().and_then(|var| out.state.values.get(&var)).cloned() {
            let deref = self.deref(&local, out.state.facts.level(term) >= Level::Bound, &mut out.state);
            out.push(deref);
            out.state.resolved.extend((out.state.facts.level(term) >= Level::Bound).then_some(local));
        }
        self.build(term, out)
    }

    fn is_shared(&self, term: &Term) -> bool {
        matches!(term, Term::Blob(_)) || term.size() >= self.program.program.shared_size && term.is_ground()
    }

    /// Writes what makes `term`, and gives an expression for it that has no effects.
    pub(super) fn build(&mut self, term: &Term, out: &mut Writer) -> TokenStream {
        match term {
            Term::Var(var) if self.is_new(term, &out.state) => {
                let local = self.new_local(*var, &mut out.state);
                out.push(quote!(let (#local, h) = new_var(h);));
                out.state.heap += 1;
                quote!(#local)
            }
            Term::Var(var) => self.read(*var, &out.state),
            Term::Atom(name) => {
                let constant = self.names.constant(*name, 0, &self.loaded.symbols);
                quote!(#constant)
            }
            Term::Number(cell) if cell.is_int() => {
                let value = Literal::i64_unsuffixed(cell.int_value());
                quote!(int(#value))
            }
            Term::Number(cell) => {
                let value = float_literal(cell.float_value());
                quote!(const { Cell::try_float(#value).unwrap() })
            }
            Term::Compound(name, args) if !self.is_shared(term) => {
                let built: Vec<Option<TokenStream>> =
                    args.iter().map(|arg| arg.as_var().is_none().then(|| self.build(arg, out))).collect();
                let (is_list, mut cells) = (term.is_list_cell(), Vec::new());
                for (index, (arg, built)) in args.iter().zip(built).enumerate() {
                    if let Some(var) = arg.as_var().filter(|_| self.is_new(arg, &out.state)) {
                        let offset = number(index + usize::from(!is_list));
                        let definition = self.define(var, quote!(var_at(h, #offset)), &mut out.state);
                        out.push(definition);
                    }
                    cells.push(built.unwrap_or_else(|| self.build(arg, out)));
                }
                let local = self.names.local(if is_list { "pair" } else { self.loaded.symbols.text(*name) });
                let functor =
                    (!is_list).then(|| self.names.constant(*name, args.len(), &self.loaded.symbols));
                out.push(match functor {
                    Some(functor) => quote!(let (#local, h) = structure(h, [#functor, #(#cells),*]);),
                    None => quote!(let (#local, h) = list(h, #(#cells),*);),
                });
                out.state.heap += args.len() + usize::from(!is_list);
                out.state.resolved.insert(local.clone());
                quote!(#local)
            }
            _ => {
                let (number, local) = (self.constant(term), self.names.local("constant"));
                out.push(quote!(let #local = m.constant(#number);));
                out.state.resolved.insert(local.clone());
                quote!(#local)
            }
        }
    }

    /// `build`, into a local.
    pub(super) fn build_local(&mut self, term: &Term, out: &mut Writer) -> Ident {
        let value = self.build(term, out);
        syn::parse2(value.clone()).ok().filter(|_| !matches!(term, Term::Atom(_))).unwrap_or_else(|| {
            let local = self.names.local("value");
            out.push(quote!(let #local = #value;));
            out.state.resolved.insert(local.clone());
            out.state.learn_kind(&local, out.state.kind_of(term));
            local
        })
    }

    /// Notes that a variable of the caller's may get bound, and gives the `TENTATIVE` parameter.
    fn will_bind(&self, state: &mut State) -> bool {
        (state.bindings, state.may_wake) = (state.bindings + 1, true);
        state.is_tentative
    }

    pub(super) fn bind(&self, variable: &TokenStream, value: &TokenStream, state: &mut State) -> TokenStream {
        if self.will_bind(state) {
            quote!(m.bind_tentatively(#variable, #value);)
        } else {
            quote!(m.bind(#variable, #value);)
        }
    }

    /// Matches the head. What needs no binding goes first, so that a mismatch has nothing to undo.
    pub(super) fn head(&mut self, site: Site, out: &mut Writer) {
        let (number, procedure) = (out.state.procedure, self.procedure(out.state.procedure));
        let entry = self.program.analysis.before_head(number, out.state.clause, procedure.modes.len());
        let (patterns, levels) =
            (procedure.inputs(&procedure.clauses[out.state.clause].head), procedure.inputs(&entry));
        let may_bind = |(pattern, level): (&&Term, &&Level)| match pattern.as_var() {
            Some(var) => Term::count(var, patterns.iter().copied()) > 1,
            None => **level < Level::Ground,
        };
        if patterns.iter().zip(&levels).any(may_bind) {
            self.test_type_early(site.registers, &patterns, out);
        }
        let mut order: Vec<usize> = (0..patterns.len()).collect();
        let is_read = |at: usize| {
            *levels[at] > Level::Any
                || matches!(site.switched.get(&[at][..]), Some((_, Found::Key(_) | Found::Other)))
        };
        let is_first = |at: usize| {
            patterns[at].as_var().is_some_and(|var| Term::count(var, patterns.iter().copied()) == 1)
        };
        order.sort_by_key(|&at| {
            (!is_read(at), *levels[at] < Level::Ground, patterns[at].as_var().is_none() && !is_first(at))
        });
        for at in order {
            let level = if procedure.registers()[at] == Mode::In { *levels[at] } else { Level::Any };
            self.match_term(&site.registers[at], level, patterns[at], Some((&[at], site.switched)), out);
        }
    }

    pub(super) fn unify(&mut self, left: &Term, right: &Term, out: &mut Writer) {
        if left.is_compound()
            && right.is_compound()
            && let Some(all) = equations(left, right)
        {
            return all.iter().for_each(|(var, term)| self.unify(var, term, out));
        }
        let is_named = |term: &Term, other: &Term| {
            self.is_new(term, &out.state) && term.as_var().is_some_and(|var| Term::count(var, [other]) == 0)
        };
        let (subject, pattern) = match left.as_var() {
            _ if is_named(left, right) => (right, left),
            Some(_) => (left, right),
            None if is_named(right, left) => (left, right),
            None => (right, left),
        };
        let local = self.build_local(subject, out);
        self.match_term(&local, out.state.facts.level(subject), pattern, None, out);
    }

    /// Unifies a term with a local that holds an atom, a small integer or an immediate float.
    pub(super) fn unify_atomic(&mut self, term: &Term, value: &Ident, out: &mut Writer) {
        out.state.resolved.insert(value.clone());
        if self.is_new(term, &out.state) {
            return self.match_term(value, Level::Atomic, term, None, out);
        }
        let (local, level) = (self.build_local(term, out), out.state.facts.level(term));
        self.match_constant(&local, level, quote!(#value), out);
    }

    fn match_constant(&mut self, subject: &Ident, level: Level, constant: TokenStream, out: &mut Writer) {
        if level >= Level::Bound || out.state.resolved.contains(subject) {
            let deref = self.deref(subject, true, &mut out.state);
            let fail = &out.state.fail;
            return out.push(quote!(#deref if #subject != #constant { #fail }));
        }
        let tentative = self.will_bind(&mut out.state);
        out.fail_unless(self.unification(quote!(unify_constant), tentative, quote!(#subject, #constant)));
    }

    /// Unifies the local `subject`, which is instantiated to `level`, with `pattern`.
    pub(super) fn match_term(
        &mut self,
        subject: &Ident,
        level: Level,
        pattern: &Term,
        place: Place,
        out: &mut Writer,
    ) {
        self.match_nested(subject, level, pattern, place, 0, out);
    }

    /// `modes` is the number of enclosing matches that may have to build.
    fn match_nested(
        &mut self,
        subject: &Ident,
        level: Level,
        pattern: &Term,
        place: Place,
        modes: usize,
        out: &mut Writer,
    ) {
        let switched = place.and_then(|(path, switched)| switched.get(path));
        let (subject, found) = switched.map_or((subject, None), |(local, found)| (local, Some(*found)));
        let level = if out.state.resolved.contains(subject) { level.max(Level::Bound) } else { level };
        match pattern {
            Term::Var(var) if self.is_new(pattern, &out.state) => {
                out.state.values.insert(*var, subject.clone());
                out.state.facts.learn(pattern, level);
            }
            Term::Atom(_) | Term::Number(_) if matches!(found, Some(Found::Key(key)) if key.is_constant()) => {
            }
            _ if found == Some(Found::Var) && out.state.bindings == 0 && pattern.as_var().is_none() => {
                let value = self.build(pattern, out);
                let bind = self.bind(&quote!(#subject), &value, &mut out.state);
                out.push(bind);
            }
            Term::Atom(_) | Term::Number(_) => {
                let constant = self.build(pattern, out);
                self.match_constant(subject, level, constant, out);
            }
            Term::Compound(..) if matches!(found, Some(Found::Key(_))) => {
                self.match_arguments(subject, level, pattern, place, modes, out)
            }
            Term::Compound(name, args)
                if !self.is_shared(pattern) && (level >= Level::Bound || modes < MOST_MODES) =>
            {
                let functor = (!pattern.is_list_cell())
                    .then(|| self.names.constant(*name, args.len(), &self.loaded.symbols));
                if level >= Level::Bound {
                    let method = functor.map_or(quote!(as_list()), |functor| quote!(as_structure(#functor)));
                    self.expect(subject, method, &out.state.fail.clone(), out);
                    return self.match_arguments(subject, level, pattern, None, modes, out);
                }
                let test =
                    functor.map_or(quote!(#subject.is_list()), |functor| quote!(#subject.has(#functor)));
                let deref = self.deref(subject, false, &mut out.state);
                out.push(deref);
                self.read_or_write(subject, test, pattern, modes, out);
            }
            _ => self.match_any(subject, level, pattern, out),
        }
    }

    fn match_arguments(
        &mut self,
        subject: &Ident,
        level: Level,
        pattern: &Term,
        place: Place,
        modes: usize,
        out: &mut Writer,
    ) {
        let inner = if level >= Level::Ground { Level::Ground } else { Level::Any };
        for (index, arg) in pattern.args().iter().enumerate() {
            let path = place.map(|(path, _)| [path, &[index]].concat());
            let place = path.as_deref().zip(place.map(|(_, switched)| switched));
            let value = child(subject, pattern.is_list_cell(), index);
            if let Some((local, _)) = place.and_then(|(path, switched)| switched.get(path)) {
                self.match_nested(local, inner, arg, place, modes, out);
            } else if let Some(var) = arg.as_var().filter(|_| self.is_new(arg, &out.state)) {
                let definition = self.define(var, value, &mut out.state);
                out.push(definition);
                out.state.facts.learn(arg, inner);
            } else {
                let local = self.names.local("inner");
                out.push(quote!(let #local = #value;));
                self.match_nested(&local, inner, arg, None, modes, out);
            }
        }
    }

    /// Reads the arguments if `test` holds, and builds the pattern if the subject is unbound.
    fn read_or_write(
        &mut self,
        subject: &Ident,
        test: TokenStream,
        pattern: &Term,
        modes: usize,
        out: &mut Writer,
    ) {
        let new: Vec<Var> = Term::vars([pattern])
            .into_iter()
            .filter(|var| self.is_new(&Term::Var(*var), &out.state))
            .collect();
        let (mut reading, mut writing) =
            (Writer::within(out.state.clone()), Writer::within(out.state.clone()));
        self.match_arguments(subject, Level::Any, pattern, None, modes + 1, &mut reading);
        let built = self.build(pattern, &mut writing);
        let bind = self.bind(&quote!(#subject), &built, &mut writing.state);
        self.will_bind(&mut out.state);
        out.state.heap = reading.state.heap.max(writing.state.heap);
        let [reading, writing] = [(reading, quote!()), (writing, bind)].map(|(branch, last)| {
            let values: Vec<TokenStream> = new.iter().map(|var| self.read(*var, &branch.state)).collect();
            let code = branch.into_code();
            if new.is_empty() { quote!(#code #last h) } else { quote!(#code #last (#(#values,)* h)) }
        });
        let (locals, fail): (Vec<Ident>, _) =
            (new.iter().map(|var| self.new_local(*var, &mut out.state)).collect(), out.state.fail.clone());
        let target = if new.is_empty() { quote!(h) } else { quote!((#(#locals,)* h)) };
        out.push(quote!(let #target = if #test { #reading } else if #subject.is_var() { #writing } else { #fail };));
    }

    /// General unification, or a comparison if both sides are ground.
    fn match_any(&mut self, subject: &Ident, level: Level, pattern: &Term, out: &mut Writer) {
        let other = out.state.facts.level(pattern);
        if out.state.kind_of(pattern) != Kind::Any {
            let value = self.build(pattern, out);
            return self.match_constant(subject, level, value, out);
        }
        if out.state.kind(subject) != Kind::Any {
            return self.unify_atomic(pattern, subject, out);
        }
        if level.min(other) >= Level::Ground
            || level.min(other) >= Level::Bound && level.max(other) == Level::Atomic
        {
            let (value, deref) = (self.dereferenced(pattern, out), self.deref(subject, true, &mut out.state));
            out.push(deref);
            return out.fail_unless(quote!(m.identical(#subject, #value)));
        }
        let (value, tentative) = (self.build(pattern, out), self.will_bind(&mut out.state));
        out.fail_unless(self.unification(quote!(unify), tentative, quote!(#subject, #value)));
    }
}

/// Rust has no literal for an infinity or a NaN.
pub(super) fn float_literal(value: f64) -> TokenStream {
    if value.is_finite() {
        let literal = Literal::f64_unsuffixed(value);
        return quote!(#literal);
    }
    let bits = value.to_bits();
    quote!(f64::from_bits(#bits))
}
