//! The directives that the loader itself carries out.

use super::imports::Exports;
use super::requests::Request;
use super::text::{Item, directive};
use super::{Diagnostic, Loader, Loading, Place};
use crate::engine::image::GoalKind;
use crate::engine::machine::{Atom, Stop, Stored, Term};
use crate::text::syntax::{Node, Specifier};

/// An `:- if` that is still open.
pub(super) struct Condition {
    is_loading: bool,
    /// Whether a branch has been chosen, or the whole is being skipped.
    is_decided: bool,
    place: Option<Place>,
}

/// One goal of a directive.
enum Action {
    /// Its effect is all in the predicates' properties, which a compiled program carries.
    Declare(Stored),
    /// It changes how text is read, so it runs both at compile time and when the program starts.
    Configure(Stored),
    Run(Stored),
    Initialize(Stored, GoalKind),
    Load(Request),
    Table(Stored),
    /// A goal whose last argument gives clauses to load.
    Generate(Stored),
    /// The name of a unit of tests, and its module.
    BeginUnit(Atom, Atom),
    EndUnit,
    Refuse(&'static str),
}

impl<'m> Loading<'_, 'm> {
    /// Adds what `goal` asks for to `actions`, or does it if that needs no goal to run.
    fn plan(&mut self, goal: Term<'m>, actions: &mut Vec<Action>) {
        let (module, goal) = goal.unqualified(self.state().load().module);
        let arguments: Vec<Term<'m>> = goal.as_compound().into_iter().flat_map(|goal| goal.args()).collect();
        let name = goal.functor().map_or("", |(name, _)| self.text(name));
        let action = match (name, &*arguments) {
            ("module", &[name, exports]) => return self.plan_module(name, exports, actions),
            (
                "encoding"
                | "license"
                | "mode"
                | "public"
                | "volatile"
                | "require"
                | "noprofile"
                | "predicate_options"
                | "redefine_system_predicate"
                | "create_prolog_stack"
                | "set_prolog_stack",
                [_, ..],
            ) if !self.has_clauses(module, name, arguments.len()) => return,
            ("no_style_check", &[check]) if !self.has_clauses(module, name, 1) => {
                let is_singleton = check.as_atom().is_some_and(|it| self.text(it) == "single_var");
                let check = if is_singleton { self.atom("singleton") } else { check };
                let off = self.compound(Atom::MINUS, &[check]);
                return self.style_check(off);
            }
            ("style_check", &[check]) => return self.style_check(check),
            ("op", [_, _, _]) if self.state().load().library_operators.is_some() => {
                self.library_operator(goal);
                return;
            }
            (
                "dynamic" | "discontiguous" | "multifile" | "meta_predicate" | "module_transparent"
                | "thread_local",
                [_],
            )
            | ("dynamic", [_, _]) => Action::Declare(self.store_qualified(module, goal)),
            ("export" | "import" | "det", [_]) if !self.has_clauses(module, name, 1) => {
                Action::Declare(self.store_qualified(module, goal))
            }
            ("op", [_, _, _]) => Action::Configure(self.operator_in(module, goal)),
            ("record", &[records]) if !self.has_clauses(module, name, 1) => {
                let goal = self.structure("$record_clauses", &[records]);
                Action::Generate(self.store(goal))
            }
            ("arithmetic_function", &[indicator]) if !self.has_clauses(module, name, 1) => {
                let goal = self.structure("$function_clauses", &[module.into(), indicator]);
                Action::Generate(self.store(goal))
            }
            ("begin_tests", &[unit] | &[unit, _]) if !self.has_clauses(module, name, arguments.len()) => {
                let options = arguments.get(1).copied().unwrap_or(Term::NIL);
                return self.plan_unit(module, unit, options, actions);
            }
            ("end_tests", &[unit]) if let Some(&[open, _]) = self.state().load().test_units.last() => {
                let is_open = unit.as_atom() == Some(open);
                if is_open {
                    Action::EndUnit
                } else {
                    Action::Refuse("this is not the unit that was begun last")
                }
            }
            ("set_module", &[setting]) if !self.has_clauses(module, name, 1) => {
                let setting = self.qualified(module, setting);
                let goal = self.structure("set_module", &[setting]);
                Action::Configure(self.store(goal))
            }
            ("add_import_module", [first, second, _]) | ("delete_import_module", [first, second])
                if !first.is_var() && !second.is_var() =>
            {
                Action::Configure(self.store_qualified(module, goal))
            }
            ("create_prolog_flag", [_, _, _]) | ("set_prolog_flag" | "char_conversion", [_, _]) => {
                Action::Configure(self.store_qualified(module, goal))
            }
            ("table", &[predicates]) => {
                let predicates = self.qualified(module, predicates);
                let goal = self.structure("table", &[predicates]);
                Action::Table(self.store_qualified(Atom::SYSTEM, goal))
            }
            ("initialization", &[goal]) => {
                Action::Initialize(self.store_qualified(module, goal), GoalKind::Initialization)
            }
            ("initialization", &[goal, when]) => match when.as_atom().map(|when| self.text(when)) {
                Some("main") => Action::Initialize(self.store_qualified(module, goal), GoalKind::Main),
                Some("now") => Action::Run(self.store_qualified(module, goal)),
                Some("after_load" | "program" | "restore" | "restore_state") => {
                    Action::Initialize(self.store_qualified(module, goal), GoalKind::Initialization)
                }
                _ => Action::Refuse(
                    "the second argument of initialization/2 must be `main`, `now`, `after_load` or `program`",
                ),
            },
            _ => match self.load_request(module, goal) {
                Some(Ok(request)) if request.is_only_for_goals() => {
                    Action::Run(self.store_qualified(module, goal))
                }
                Some(Ok(request)) => Action::Load(request),
                Some(Err(_)) => Action::Refuse("this does not name a file and what to import from it"),
                None => Action::Run(self.store_qualified(module, goal)),
            },
        };
        actions.push(action);
    }

    /// A conjunction is taken apart only if each of its goals is one for the loader.
    fn plan_directive(&mut self, whole: Term<'m>) -> Vec<Action> {
        let (mut actions, mut rest) = (Vec::new(), whole);
        while let Some([first, more]) = rest.args_of(Atom::COMMA).filter(|_| actions.len() < 1 << 16) {
            self.plan(first, &mut actions);
            rest = more;
        }
        self.plan(rest, &mut actions);
        if actions.len() > 1 && actions.iter().any(|action| matches!(action, Action::Run(_))) {
            let module = self.state().load().module;
            return vec![Action::Run(self.store_qualified(module, whole))];
        }
        actions
    }

    fn plan_module(&mut self, name: Term<'m>, exports: Term<'m>, actions: &mut Vec<Action>) {
        let (Some(name), Ok(exports)) = (name.as_atom(), self.expect_list(exports)) else {
            return actions.push(Action::Refuse("module/2 takes a name and a list of exports"));
        };
        let is_library = self.state().load().library_operators.is_some();
        if !is_library && self.machine.is_library(name) {
            return actions.push(Action::Refuse(
                "`system`, and names that start with `$`, are kept for hornc's own modules",
            ));
        }
        let load = self.state().load();
        load.module = if is_library || load.keeps_module { load.module } else { name };
        let (module, mut offered) = (load.module, Exports::default());
        for export in exports {
            match self.indicated(export, module) {
                _ if export.functor().is_some_and(|(name, arity)| (self.text(name), arity) == ("op", 3)) => {
                    self.plan(export, actions);
                    offered.operators.push(self.store(export));
                }
                Ok(_) if is_library => {}
                Ok((module, functor)) => {
                    offered.predicates.push(self.machine.database.entry(module, functor))
                }
                Err(_) => {
                    actions.push(Action::Refuse("each export must be `Name/Arity`, `Name//Arity` or `op/3`"))
                }
            }
        }
        if !is_library {
            self.state().exports.insert(module, offered);
        }
    }

    /// A unit has a module of its own, which sees the one that it stands in.
    fn plan_unit(&mut self, outer: Atom, unit: Term<'m>, options: Term<'m>, actions: &mut Vec<Action>) {
        let Some(name) = unit.as_atom() else {
            return actions.push(Action::Refuse("a unit's name is an atom"));
        };
        let own = format!("plunit_{}", self.text(name));
        let own = self.intern(&own);
        if outer != Atom::USER {
            let goal = self.structure("$unit_module", &[own.into(), outer.into()]);
            actions.push(Action::Configure(self.store(goal)));
        }
        let goal = self.structure("$unit_clauses", &[own.into(), unit, options]);
        actions.extend([Action::Generate(self.store(goal)), Action::BeginUnit(name, own)]);
    }

    pub(crate) fn style_check(&mut self, check: Term<'m>) {
        let Some(check) = check.as_compound().filter(|_| !self.state().loads.is_empty()) else { return };
        let (is_on, name) = (check.name() == Atom::PLUS, check.arg(0).as_atom().map(|name| self.text(name)));
        match name {
            Some("singleton") => self.state().load().warn_of_singletons = is_on,
            Some("discontiguous") => self.state().load().warn_of_scattering = is_on,
            _ => {}
        }
    }

    fn library_operator(&mut self, declaration: Term<'m>) -> Option<()> {
        let declaration = declaration.as_compound()?;
        let specifier = Specifier::from_name(self.text(declaration.arg(1).as_atom()?))?;
        let (priority, name) = (declaration.arg(0).as_int()?, self.text(declaration.arg(2).as_atom()?));
        self.state().load().library_operators.as_mut()?.define(name, priority as u16, specifier, false).ok()
    }
}

impl Loader<'_> {
    pub(super) fn run_directive(&mut self, goal: &Stored, item: &Item) -> Result<(), Stop> {
        let mut actions = self.with(|m| {
            let goal = m.load(goal);
            Loading(m).plan_directive(goal)
        });
        let Some(last) = actions.pop() else { return Ok(()) };
        // The actions that wait their turn hold atoms.
        self.state().atom_holds += 1;
        let outcome = actions.into_iter().try_for_each(|action| self.act(action, item));
        self.state().atom_holds -= 1;
        outcome.and_then(|()| self.act(last, item))
    }

    fn act(&mut self, action: Action, item: &Item) -> Result<(), Stop> {
        match action {
            Action::Refuse(message) => self.report(Diagnostic::error(message, item.place())),
            Action::Load(request) => return self.serve(&request, item.place()),
            Action::Table(goal) => {
                let outcome = self.once(|m| (m.load(&goal), Term::NIL), |_, _| ());
                self.check_load_goal(outcome, "cannot table this", item.place())?;
            }
            Action::Generate(goal) => return self.generate(&goal, item),
            Action::BeginUnit(unit, module) => {
                let load = self.state().load();
                load.test_units.push([unit, std::mem::replace(&mut load.module, module)]);
            }
            Action::EndUnit => {
                let load = self.state().load();
                load.module = load.test_units.pop().map_or(load.module, |[_, outer]| outer);
            }
            Action::Declare(ref goal) | Action::Configure(ref goal) => {
                if matches!(action, Action::Configure(_))
                    && self.state().is_recording()
                    && item.source.is_some()
                {
                    self.record_goal(GoalKind::Directive, goal, item.origin(), true);
                }
                let outcome = self.once(|m| (m.load(goal), Term::NIL), |_, _| ());
                self.check_load_goal(outcome, "this directive is wrong", item.place())?;
            }
            Action::Run(goal) => {
                let waiting = self.waiting_goal(goal, item.origin());
                self.schedule(GoalKind::Directive, waiting)?;
                // It may change what the clauses after it mean.
                let declares = |id| {
                    matches!(item.tree.node(id), Node::Compound("dynamic", [_]) | Node::Atom("double_quotes"))
                };
                if self.state().is_recording() && item.tree.ids().any(declares) {
                    self.rehearse();
                }
            }
            Action::Initialize(goal, kind) => {
                let waiting = self.waiting_goal(goal, item.origin());
                if kind == GoalKind::Main {
                    return self.schedule(kind, waiting);
                }
                self.state().load().after_load.push(waiting);
            }
        }
        Ok(())
    }

    fn generate(&mut self, goal: &Stored, item: &Item) -> Result<(), Stop> {
        let outcome = self.once(
            |m| {
                let (goal, clauses) = (m.load(goal), m.var());
                (m.compound(Atom::CALL, &[goal, clauses]), clauses)
            },
            |m, clauses| clauses.items().for_each(|clause| Loading(m).load_clause(clause, &[], item)),
        );
        self.check_load_goal(outcome, "this directive is wrong", item.place()).map(drop)
    }

    pub(super) fn is_skipping(&mut self) -> bool {
        self.state().load().conditions.last().is_some_and(|condition| !condition.is_loading)
    }

    /// Follows `if`, `elif`, `else` and `endif`, and tells whether the item was one of them.
    pub(super) fn follow_condition(&mut self, item: &Item) -> Result<bool, Stop> {
        let Node::Compound(":-", &[goal]) = item.tree.node(item.tree.root()) else { return Ok(false) };
        let (Node::Compound(word @ ("if" | "elif"), [_]) | Node::Atom(word @ ("else" | "endif"))) =
            item.tree.node(goal)
        else {
            return Ok(false);
        };
        if word == "if" {
            let is_decided = self.is_skipping();
            self.state().load().conditions.push(Condition {
                is_loading: false,
                is_decided,
                place: item.place(),
            });
        }
        let Some(mut condition) = self.state().load().conditions.pop() else {
            self.report(Diagnostic::error(format!("`:- {word}` has no `:- if` before it"), item.place()));
            return Ok(true);
        };
        if word != "endif" {
            condition.is_loading = !condition.is_decided && (word == "else" || self.condition_holds(item)?);
            condition.is_decided |= condition.is_loading;
            self.state().load().conditions.push(condition);
        }
        Ok(true)
    }

    fn condition_holds(&mut self, item: &Item) -> Result<bool, Stop> {
        let module = self.state().load().module;
        let outcome = self.while_loading(|machine| {
            machine.succeeds(|m| {
                let condition = directive(m.build_tree(&item.tree).0).and_then(Term::as_compound);
                m.structure("$condition_holds", &[module.into(), condition.map_or(Term::NIL, |it| it.arg(0))])
            })
        });
        Ok(self.check_load_goal(outcome.map(Some), "cannot decide this condition", item.place())?
            == Some(true))
    }

    pub(super) fn close_conditions(&mut self) {
        for condition in std::mem::take(&mut self.state().load().conditions) {
            self.report(Diagnostic::error("this `:- if` has no `:- endif`", condition.place));
        }
    }

    /// A unit that is never ended reaches to the end of its file.
    pub(super) fn close_units(&mut self) {
        let load = self.state().load();
        load.module = load.test_units.drain(..).next().map_or(load.module, |[_, outer]| outer);
    }
}
