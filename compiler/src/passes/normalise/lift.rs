//! From a tree of goals to flat clauses: each choice becomes a procedure of its own.

use std::collections::BTreeMap;

use hornc_runtime::machine::{Atom, Cell};

use super::Normaliser;
use super::expand::Body;
use crate::ir::{Clause, Goal, Op, Root, Substitution, Term, Var};

type Counts = BTreeMap<Var, usize>;

impl Body {
    /// Whether a cut in it reaches outside it.
    fn cuts(&self) -> bool {
        match self {
            Body::Cut => true,
            Body::All(parts) => parts.iter().any(Body::cuts),
            Body::Any(branches) => branches.iter().any(|(_, then)| then.cuts()),
            Body::Goal(..) | Body::Scope(_) => false,
        }
    }

    /// The body without the wrappers that make no difference.
    fn bare(&self) -> &Body {
        match self {
            Body::Scope(inner) if !inner.cuts() => inner.bare(),
            Body::All(parts) if parts.len() == 1 => parts[0].bare(),
            _ => self,
        }
    }
}

/// The clause being flattened.
struct Builder {
    /// How often each variable occurs in it.
    counts: Counts,
    goals: Vec<Goal>,
    /// The mark that its cuts go to.
    cut: Var,
}

impl Builder {
    /// The variables that `part` shares with the rest of the clause, oldest first.
    fn shared(&self, part: &Body) -> Vec<Term> {
        let mut inside = Counts::new();
        part.count(&mut inside);
        inside
            .into_iter()
            .filter(|(var, count)| self.counts[var] > *count)
            .map(|(var, _)| Term::Var(var))
            .collect()
    }
}

impl Normaliser<'_> {
    pub(super) fn lift_clause(&mut self, head: Vec<Term>, body: &Term, module: Atom) -> Clause {
        let mut body = self.expand(body, module);
        self.enumerate_arguments(&mut body, &mut Term::vars(&head));
        self.clause(head, None, &body, None)
    }

    /// `Head :- Condition, !, Body`, in which `body`'s cuts go to `outer`, or else to the clause's own mark.
    fn clause(
        &mut self,
        head: Vec<Term>,
        condition: Option<&Body>,
        body: &Body,
        outer: Option<Var>,
    ) -> Clause {
        let own = self.loaded.symbols.new_var("Mark");
        let mut builder = Builder { counts: Counts::new(), goals: Vec::new(), cut: outer.unwrap_or(own) };
        head.iter().flat_map(Term::occurrences).for_each(|var| *builder.counts.entry(var).or_default() += 1);
        condition.into_iter().chain([body]).for_each(|part| part.count(&mut builder.counts));
        if let Some(condition) = condition {
            self.flatten_scope(condition, &mut builder);
            builder.goals.push(Goal::new(Op::Cut, [Term::Var(own)]));
        }
        self.flatten(body, &mut builder);
        let mut body = builder.goals;
        Goal::drop_unreachable(&mut body);
        if Goal::vars(&body).contains(&own) {
            body.insert(0, Goal::new(Op::Mark, [Term::Var(own)]));
        }
        Clause { head, body, place: None }
    }

    fn branch(&mut self, kind: &str, arity: usize) -> usize {
        let parent = &self.procedures[self.current.0];
        let is_sibling = |other: &&crate::ir::Procedure| other.is_branch && other.source == parent.source;
        let number = self.procedures[self.current.0..].iter().filter(is_sibling).count() + 1;
        let role = format!("{}{}{kind}{number}", parent.role, if parent.role.is_empty() { "" } else { "_" });
        self.new_procedure(parent.module, parent.source.clone(), role, arity, true)
    }

    fn flatten_scope(&mut self, body: &Body, builder: &mut Builder) {
        if !body.cuts() {
            return self.flatten(body, builder);
        }
        let args = builder.shared(body);
        let (procedure, clause) =
            (self.branch("call", args.len()), self.clause(args.clone(), None, body, None));
        self.procedures[procedure].clauses.push(clause);
        builder.goals.push(Goal::new(Op::Call(procedure), args));
    }

    fn flatten(&mut self, body: &Body, builder: &mut Builder) {
        match body {
            Body::Cut => builder.goals.push(Goal::new(Op::Cut, [Term::Var(builder.cut)])),
            Body::All(parts) => parts.iter().for_each(|part| self.flatten(part, builder)),
            Body::Scope(inner) => self.flatten_scope(inner, builder),
            Body::Goal(goal, lifted) => {
                let goals: Substitution =
                    lifted.iter().map(|(var, body)| (*var, self.named_goal(body, builder))).collect();
                builder.goals.push(goal.substitute(&goals));
            }
            Body::Any(branches) => {
                let mut args = builder.shared(body);
                let outer = body.cuts().then_some(builder.cut);
                args.extend(outer.map(Term::Var));
                let procedure = self.branch(if branches[0].0.is_some() { "if" } else { "or" }, args.len());
                let mut rest = &**branches;
                while let [(condition, then), more @ ..] = rest {
                    rest = more;
                    if let (None, Body::Any(inner), []) = (condition, then.bare(), more) {
                        rest = inner;
                        continue;
                    }
                    let clause = self.clause(args.clone(), condition.as_ref(), then, outer);
                    self.procedures[procedure].clauses.push(clause);
                }
                builder.goals.push(Goal::new(Op::Call(procedure), args));
            }
        }
    }

    /// Makes `body` a predicate that a meta-call can reach, and gives the goal that calls it.
    fn named_goal(&mut self, body: &Body, builder: &Builder) -> Term {
        let args = builder.shared(body);
        let (procedure, clause) =
            (self.branch("goal", args.len()), self.clause(args.clone(), None, body, None));
        self.procedures[procedure].clauses.push(clause);
        let (module, name) =
            (self.loaded.symbols.atom("$goals"), self.loaded.symbols.atom(&format!("goal{procedure}")));
        self.roots.push(Root { module, functor: Cell::functor(name, args.len()), procedure });
        Term::qualified(module, Term::new(name, args))
    }
}
