//! The meaning of procedures whose bodies are lists of goals, with their modes and what analysis found.

use hornc::internals::{Analysis, Level, Mode, Program};

use super::{Meaning, fresh, procedure_name, promise};
use crate::term::{Term, app, atom, list};

/// Goals that check how far each argument is instantiated. With no levels, the point is never reached.
fn instantiated(args: &[Term], levels: Option<&Vec<Level>>, point: &str) -> Vec<Term> {
    let Some(levels) = levels else { return vec![promise(atom("fail"), format!("there is {point}"))] };
    let check = |(at, level): (usize, &Level)| {
        let test = app("$level", [atom(&format!("{level:?}")), args[at].clone()]);
        promise(test, format!("argument {} is not {level:?} at {point}", at + 1))
    };
    levels.iter().enumerate().filter(|(_, level)| **level != Level::Any).map(check).collect()
}

impl Meaning<'_> {
    pub(super) fn procedures(&mut self, program: &Program, analysis: Option<&Analysis>) {
        self.roots(program, &[]);
        for (number, procedure) in program.procedures.iter().enumerate() {
            let (name, clauses) = (procedure.name(), format!("$clauses{number}"));
            let args: Vec<Term> = (0..procedure.modes.len()).map(fresh).collect();
            let mut body = Vec::new();
            // Then it makes no difference when an output gets its value.
            for at in (0..args.len()).filter(|&at| procedure.modes[at] != Mode::In) {
                let others = list([&args[..at], &args[at + 1..]].concat(), atom("[]"));
                let test = app("$unshared", [args[at].clone(), others]);
                body.push(promise(test, format!("output {} of {name} is not a new variable", at + 1)));
            }
            let found = analysis.map(|it| (it.calls[number].as_ref(), it.exits[number].as_ref()));
            body.extend(found.iter().flat_map(|it| instantiated(&args, it.0, &format!("a call of {name}"))));
            body.push(if procedure.clauses.is_empty() { atom("fail") } else { app(&clauses, args.clone()) });
            body.extend(found.iter().flat_map(|it| instantiated(&args, it.1, &format!("an exit of {name}"))));
            self.add(app(&procedure_name(number), args), body);
            for clause in &procedure.clauses {
                let body = clause.body.iter().map(|goal| self.goal(goal)).collect();
                self.add(app(&clauses, self.terms(&clause.head)), body);
            }
        }
    }
}
