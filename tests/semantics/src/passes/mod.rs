//! Evaluates hornc's own forms of a program, after each pass, so that a wrong pass is named.
//!
//! Each form is given its meaning as clauses for the tree model. What a pass promises to those after it,
//! such as that an argument is ground, becomes a goal that stops the model if it does not hold.

mod binary;
mod direct;

use hornc::internals::{self as ir, Op, Symbols};
use hornc_runtime::machine::Blob;
use hornc_runtime::number::Number;

use crate::case::{Case, input};
use crate::term::{Term, app, atom, conjunction};
use crate::tree::Database;

/// The clauses that one form of a program stands for.
struct Meaning<'a> {
    symbols: &'a Symbols,
    /// Those of the last form, which alone has functions.
    procedures: &'a [ir::Procedure],
    db: Database,
}

/// Checks the program after each pass in turn, and so blames the first that is wrong.
pub fn check(case: &Case) -> Result<(), String> {
    let text = ["freeze(", "dif(", "aggregate_all(", "phrase("]
        .iter()
        .fold(case.text.clone(), |text, call| text.replace(call, &format!("outside_{call}")));
    let (mut loaded, options) = (ir::load(&input(&text), &case.options), &case.options);
    let (normalised, inlined) = (ir::flatten(&mut loaded, options), ir::normalise(&mut loaded, options));
    let analysed = ir::selected(&mut loaded, options);
    let source = Database::consult(&format!("{text}{}", include_str!("promises.pl")));
    let after = |pass: &str, define: &dyn Fn(&mut Meaning)| {
        let mut meaning =
            Meaning { symbols: &loaded.symbols, procedures: analysed.procedures(), db: source.clone() };
        define(&mut meaning);
        case.check(&format!("the program after `{pass}`"), &case.evaluated(meaning.db))
    };
    after("normalise", &|it| it.procedures(&normalised, None))?;
    after("inline", &|it| it.procedures(&inlined, None))?;
    after("split", &|it| it.procedures(&analysed.program, None))?;
    after("analyse", &|it| it.procedures(&analysed.program, Some(&analysed.analysis)))?;
    after("binarise", &|it| it.binary_clauses(&analysed, false))?;
    after("select", &|it| it.binary_clauses(&analysed, true))?;
    after("fallback", &|it| it.procedures(&with_added_cuts(&analysed), None))
}

/// The clauses that the interpreter runs when compiled code gives up, which it may do at any call.
fn with_added_cuts(analysed: &ir::Selected) -> ir::Program {
    let mut program = analysed.program.clone();
    for (number, procedure) in program.procedures.iter_mut().enumerate() {
        for (position, clause) in procedure.clauses.iter_mut().enumerate() {
            if let Some(at) = analysed.added_cut(number, position) {
                let mark = [ir::Term::Var(ir::Var(u32::MAX / 2))];
                clause.body.insert(at, ir::Goal::new(Op::Cut, mark.clone()));
                clause.body.insert(0, ir::Goal::new(Op::Mark, mark));
            }
        }
    }
    program
}

/// Variables that are none of the compiler's.
fn fresh(number: usize) -> Term {
    Term::Var(u32::MAX as usize - number)
}

fn procedure_name(number: usize) -> String {
    format!("$procedure{number}")
}

fn promise(test: Term, words: String) -> Term {
    app("$promise", [test, atom(&words)])
}

impl Meaning<'_> {
    fn add(&mut self, head: Term, body: Vec<Term>) {
        self.db.add(&app(":-", [head, conjunction(body)]));
    }

    /// Puts each compiled entry in the place of its predicate's source. `extra` follow its arguments.
    fn roots(&mut self, program: &ir::Program, extra: &[Term]) {
        for root in program.roots.iter().filter(|root| {
            !self.symbols.is_library(root.module) || self.symbols.text(root.module) == "$goals"
        }) {
            let args = (0..root.functor.arity()).map(fresh);
            let head = app(self.symbols.text(root.functor.name()), args.clone());
            self.db.remove(&head);
            self.add(head, vec![app(&procedure_name(root.procedure), args.chain(extra.iter().cloned()))]);
        }
    }

    fn term(&self, term: &ir::Term) -> Term {
        match term {
            ir::Term::Var(var) => Term::Var(var.0 as usize),
            ir::Term::Number(cell) if cell.is_int() => Term::Number(Number::Int(cell.int_value())),
            ir::Term::Number(cell) => Term::Number(Number::Float(cell.float_value())),
            ir::Term::Blob(blob) => match &**blob {
                Blob::Long(value) => Term::Number(Number::Int(*value)),
                Blob::Big(value) => Term::Number(Number::Big(value.clone())),
                Blob::Rational(value) => Term::Number(Number::Rational(value.clone())),
                Blob::Float(bits) => Term::Number(Number::Float(f64::from_bits(*bits))),
                Blob::String(text) => Term::Text((**text).into()),
            },
            ir::Term::Atom(name) | ir::Term::Compound(name, _) => {
                app(self.symbols.text(*name), self.terms(term.args()))
            }
        }
    }

    fn terms<'t>(&self, terms: impl IntoIterator<Item = &'t ir::Term>) -> Vec<Term> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    /// `call` is that of a function, in the form that the program has.
    fn applied(&self, callee: usize, goal: &ir::Goal, call: Term) -> Term {
        let inputs = self.terms(self.procedures[callee].inputs(&goal.args));
        app("$apply", [app("r", inputs), call])
    }

    fn goal(&self, goal: &ir::Goal) -> Term {
        let name = match goal.op {
            Op::Call(callee) => procedure_name(callee),
            Op::Apply(callee) => {
                let call = app(&procedure_name(callee), self.terms(&goal.args));
                return self.applied(callee, goal, call);
            }
            Op::Link(_, functor) => self.symbols.text(functor.name()).to_owned(),
            Op::Mark | Op::Cut | Op::Store => format!("${}", goal.op.name()),
            op => op.name().to_owned(),
        };
        app(&name, self.terms(&goal.args))
    }
}
