//! The tree model's deterministic built-ins. Their arguments have had every binding applied.

use std::cmp::Ordering;

use hornc_runtime::number::{ArithError, Environment, Function, Number};

use super::{Clause, Step, Stop, Tree};
use crate::term::{Term, app, atom, int, list};

fn error<T>(name: &str, args: impl IntoIterator<Item = Term>) -> Step<T> {
    // The context is not modelled.
    Err(Stop::Throw(app("error", [app(name, args), atom("context")])))
}

fn type_error<T>(expected: &str, culprit: &Term) -> Step<T> {
    if culprit.is_var() {
        error("instantiation_error", [])
    } else {
        error("type_error", [atom(expected), culprit.clone()])
    }
}

fn indicator(name: &str, arity: usize) -> Term {
    app("/", [atom(name), int(arity)])
}

/// The goal that `call/N` runs.
pub fn body(closure: &Term, extra: &[Term]) -> Step<Term> {
    fn is_body(term: &Term) -> bool {
        match term.parts() {
            Some(("," | ";" | "->" | "*->", parts @ [_, _])) => parts.iter().all(is_body),
            parts => parts.is_some() || term.is_var(),
        }
    }
    match closure.parts() {
        Some((":", [_, inner])) => body(inner, extra),
        Some((name, args)) if is_body(closure) => Ok(app(name, args.iter().chain(extra).cloned())),
        _ => type_error("callable", closure),
    }
}

fn evaluate(term: &Term) -> Step<Number> {
    let (name, args) = match term {
        Term::Number(number) => return Ok(number.clone()),
        Term::Var(_) => return error("instantiation_error", []),
        Term::App(name, args) if &**name != "." => (name, args),
        _ => return Err(Stop::Undefined("text or a list in arithmetic")),
    };
    let Some(function) = Function::lookup(name, args.len()) else {
        return type_error("evaluable", &indicator(name, args.len()));
    };
    let operands: Vec<Number> = args.iter().map(evaluate).collect::<Step<_>>()?;
    match function.apply(&operands, &mut Environment { iso: false, max_bytes: 200, ..Default::default() }) {
        Ok(number) => Ok(number),
        Err(ArithError::Type(expected, culprit)) => type_error(expected, &Term::Number(culprit)),
        Err(ArithError::Domain(domain, culprit)) => {
            error("domain_error", [atom(domain), Term::Number(culprit)])
        }
        Err(ArithError::Evaluation(cause) | ArithError::Infinite { cause, .. }) => {
            error("evaluation_error", [atom(cause)])
        }
        Err(ArithError::Resource) => Err(Stop::TooLong),
    }
}

fn standard_order(left: &Term, right: &Term) -> Step<Ordering> {
    let rank = |term: &Term| match term {
        Term::Var(_) => 0,
        Term::Number(_) => 1,
        Term::Text(_) => 2,
        Term::App(_, args) => 3 + args.len(),
    };
    Ok(match (left, right) {
        _ if left == right => Ordering::Equal,
        (Term::Var(_), Term::Var(_)) => return Err(Stop::Undefined("the order of two variables")),
        (Term::Number(a), Term::Number(b)) => {
            let tie = |number: &Number| {
                if let Number::Float(it) = number { it.is_sign_positive() as u8 } else { 2 }
            };
            a.compare(b).ok_or(Stop::Undefined("NaN"))?.then(tie(a).cmp(&tie(b)))
        }
        (Term::Text(a), Term::Text(b)) => a.cmp(b),
        (Term::App(f, these), Term::App(g, those)) if these.len() == those.len() => {
            match these.iter().zip(those.iter()).find(|(a, b)| a != b) {
                Some((a, b)) if f == g => standard_order(a, b)?,
                _ => f.cmp(g),
            }
        }
        _ => rank(left).cmp(&rank(right)),
    })
}

fn holds(test: &str, order: Ordering) -> bool {
    match test.trim_start_matches('@') {
        "<" => order.is_lt(),
        ">" => order.is_gt(),
        "=<" => order.is_le(),
        ">=" => order.is_ge(),
        "=:=" => order.is_eq(),
        _ => order.is_ne(),
    }
}

fn is_integer(term: &Term) -> bool {
    matches!(term, Term::Number(Number::Int(_) | Number::Big(_)))
}

impl Tree {
    fn unify(&mut self, left: &Term, right: &Term) -> Step<bool> {
        self.state().s.unify(left, right)
    }

    /// Whether the goal succeeds.
    pub(super) fn builtin(&mut self, name: &str, args: &[Term]) -> Step<bool> {
        Ok(match (name, args) {
            ("=", [left, right]) => self.unify(left, right)?,
            ("==", [left, right]) => left == right,
            ("\\==", [left, right]) => left != right,
            ("@<" | "@>" | "@=<" | "@>=", [left, right]) => holds(name, standard_order(left, right)?),
            ("compare", [order, left, right]) => match order.parts() {
                Some((symbol, [])) if !matches!(symbol, "<" | "=" | ">") => {
                    return error("domain_error", [atom("order"), order.clone()]);
                }
                _ if order.is_var() || matches!(order.parts(), Some((_, []))) => self.unify(
                    order,
                    &atom(["<", "=", ">"][(standard_order(left, right)? as i8 + 1) as usize]),
                )?,
                _ => return type_error("atom", order),
            },
            ("is", [result, expression]) => self.unify(result, &Term::Number(evaluate(expression)?))?,
            ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", [left, right]) => {
                holds(name, evaluate(left)?.compare(&evaluate(right)?).ok_or(Stop::Undefined("NaN"))?)
            }
            ("var", [term]) => term.is_var(),
            ("nonvar", [term]) => !term.is_var(),
            ("atom", [term]) => matches!(term.parts(), Some((_, []))),
            ("atomic", [term]) => !term.is_var() && term.args().is_empty(),
            ("compound", [term]) => !term.args().is_empty(),
            ("callable", [term]) => term.parts().is_some(),
            ("number", [term]) => matches!(term, Term::Number(_)),
            ("integer", [term]) => is_integer(term),
            ("float", [term]) => matches!(term, Term::Number(Number::Float(_))),
            ("ground", [term]) => term.vars().is_empty(),
            ("term_variables", [term, found]) => {
                let mut vars = Vec::new();
                term.vars().into_iter().for_each(|var| vars.extend((!vars.contains(&var)).then_some(var)));
                self.unify(found, &list(vars.into_iter().map(Term::Var).collect(), atom("[]")))?
            }
            ("$unshared", [term, others]) => {
                let suspended = app("", self.state().suspended.clone());
                let known = [others.vars(), self.resolved(&suspended)?.vars()].concat();
                matches!(term, Term::Var(var) if !known.contains(var))
            }
            ("$expect", [kind, term, _]) if *kind == atom("integer") && !is_integer(term) => {
                return type_error("integer", term);
            }
            ("functor", [term, name, arity]) => self.functor(term, name, arity)?,
            ("arg", [Term::Var(_), ..]) => return Err(Stop::Undefined("arg/3 that enumerates")),
            ("arg", [position, term, _]) if !is_integer(position) && term.args().is_empty() => {
                return Err(Stop::Undefined("two errors at once"));
            }
            ("arg", [position, ..]) if !is_integer(position) => return type_error("integer", position),
            ("arg", [_, term, _]) if term.args().is_empty() => return type_error("compound", term),
            ("arg", [position, term, argument]) => {
                match term.args().iter().zip(1..).find(|(_, at)| position.as_int() == Some(*at)) {
                    Some((found, _)) => self.unify(argument, found)?,
                    None => false,
                }
            }
            ("copy_term" | "copy_term_nat", [term, copy]) => {
                let made = self.copy(term)?;
                self.unify(copy, &made)?
            }
            ("throw", [Term::Var(_)]) => return error("instantiation_error", []),
            ("throw", [ball]) => return Err(Stop::Throw(ball.clone())),
            ("$close_bag", [answers, tail]) => {
                let found = list(self.bags.pop().unwrap_or_default(), tail.clone());
                self.unify(answers, &found)?
            }
            ("$add_to_bag", [answer]) => {
                let answer = self.copy(answer)?;
                self.bags.last_mut().expect("a bag is open").push(answer);
                false
            }
            _ => self.act_on(name, args).map(|()| true)?,
        })
    }

    /// The built-ins that never fail.
    fn act_on(&mut self, name: &str, args: &[Term]) -> Step {
        match (name, args) {
            ("write_canonical", [term]) => self.output += &term.canonical(),
            ("nl", []) => self.output.push('\n'),
            ("freeze" | "dif", [_, _]) => self.state().suspended.push(app(name, args.iter().cloned())),
            ("$expect", [_, _, _]) => {}
            ("$open_bag", [_]) => self.bags.push(Vec::new()),
            ("asserta" | "assertz", [clause]) => {
                let clause = Clause::new(&self.copy(clause)?);
                let clauses = self.db.0.entry(clause.key()).or_default();
                clauses.insert(if name == "asserta" { 0 } else { clauses.len() }, clause);
            }
            ("$undefined", []) => return Err(Stop::Undefined("an odd error of a library")),
            ("$broken", [promise]) => return Err(Stop::Broken(promise.to_string())),
            _ if name.starts_with('$') => return Err(Stop::Broken(format!("the model lacks {name}"))),
            _ => return error("existence_error", [atom("procedure"), indicator(name, args.len())]),
        }
        Ok(())
    }

    fn functor(&mut self, term: &Term, name: &Term, arity: &Term) -> Step<bool> {
        if !term.is_var() {
            let own = term.parts().map_or(term.clone(), |(name, _)| atom(name));
            return Ok(self.unify(name, &own)? && self.unify(arity, &int(term.args().len()))?);
        }
        let built = match (name.parts(), arity.as_int()) {
            _ if name.is_var() || arity.is_var() => return error("instantiation_error", []),
            (Some((_, [_, ..])), Some(0..=40)) => return type_error("atomic", name),
            (_, Some(0)) => name.clone(),
            (Some((name, [])), Some(count @ 1..=40)) => {
                self.vi += count as usize;
                app(name, (self.vi - count as usize..self.vi).map(Term::Var))
            }
            _ => return Err(Stop::Undefined("an odd error of functor/3")),
        };
        self.unify(term, &built)
    }
}
