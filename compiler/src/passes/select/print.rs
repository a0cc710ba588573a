//! A binary clause as text, for `explain` and for the comments in generated code.

use super::Selected;
use crate::ir::{Printer, Symbols, Term};
use crate::passes::binarise::Ending;

impl Selected {
    /// A binary clause. A continuation is its label, its variables and the continuation `K` after
    /// it; results are in angle brackets.
    pub(crate) fn piece_text(
        &self,
        symbols: &Symbols,
        number: usize,
        position: usize,
        index: usize,
    ) -> String {
        let (procedure, pieces) = (&self.procedures()[number], &self.binaries[number].clauses[position]);
        let (clause, piece) = (&procedure.clauses[position], &pieces[index]);
        let mut printer = symbols.printer(self.procedures());
        // Names are given in the same order for each piece, and `K` is kept for the continuation.
        printer.reserve("K");
        clause.terms().flat_map(Term::occurrences).for_each(|var| _ = printer.var(var));
        let with = |call: String, last: &str| {
            call.strip_suffix(')')
                .map_or_else(|| format!("{call}({last})"), |open| format!("{open}, {last})"))
        };
        let frame = |printer: &mut Printer, index: usize| {
            let saved: Vec<Term> = pieces[index].saved.iter().copied().map(Term::Var).collect();
            with(
                printer.application(&format!("{}_{}_{}", procedure.name(), position + 1, index + 1), &saved),
                "K",
            )
        };
        let resume = |continuation: String, results: Vec<String>| {
            if results.is_empty() { continuation } else { format!("{continuation}<{}>", results.join(", ")) }
        };
        let head = match index {
            0 => with(printer.application(&procedure.name(), procedure.inputs(&clause.head)), "K"),
            _ => resume(
                frame(&mut printer, index),
                piece.received.iter().map(|var| printer.var(*var)).collect(),
            ),
        };
        let mut goals: Vec<String> =
            clause.body[piece.goals.clone()].iter().map(|goal| printer.goal(goal)).collect();
        let continuation =
            if index + 1 < pieces.len() { frame(&mut printer, index + 1) } else { "K".to_owned() };
        goals.push(match piece.ending {
            Ending::Proceed => resume(
                continuation,
                procedure.results(&clause.head).into_iter().map(|it| printer.term(it)).collect(),
            ),
            Ending::Pause => continuation,
            Ending::Call | Ending::LastCall => {
                with(printer.call(&clause.body[piece.goals.end]), &continuation)
            }
        });
        Printer::rule(head, goals)
    }
}
