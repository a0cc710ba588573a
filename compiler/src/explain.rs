//! The program after each pass, as text.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::emit;
use crate::ir::{Key, Printer, Program, Symbols, Term};
use crate::options::Options;
use crate::passes::analyse::{Kind, Level};
use crate::passes::load::Loaded;
use crate::passes::select::{Selected, Tree};
use crate::passes::{self};

/// A pass of the compiler.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stage {
    Load,
    Normalise,
    Split,
    Analyse,
    Binarise,
    Select,
    Emit,
}

impl Stage {
    pub const ALL: [Stage; 7] = [
        Stage::Load,
        Stage::Normalise,
        Stage::Split,
        Stage::Analyse,
        Stage::Binarise,
        Stage::Select,
        Stage::Emit,
    ];

    pub fn name(self) -> &'static str {
        ["load", "normalise", "split", "analyse", "binarise", "select", "emit"][self as usize]
    }
}

/// The predicates that `is_wanted` accepts, after each of `stages`.
pub fn explain(
    loaded: &mut Loaded,
    options: &Options,
    stages: &[Stage],
    is_wanted: impl Fn(&(String, usize)) -> bool,
) -> String {
    let sections = stages.iter().map(|&stage| {
        let text = after(stage, loaded, options, &is_wanted);
        if stages.len() > 1 && !text.is_empty() {
            format!("% After {}:\n\n{text}", stage.name())
        } else {
            text
        }
    });
    sections.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n")
}

fn after(
    stage: Stage,
    loaded: &mut Loaded,
    options: &Options,
    is_wanted: &impl Fn(&(String, usize)) -> bool,
) -> String {
    let each = |program: &Program, text: &dyn Fn(usize) -> String| {
        let wanted = reached(program).into_iter().filter(|&it| is_wanted(&program.procedures[it].source));
        wanted.map(text).collect::<Vec<_>>().join("\n")
    };
    let clauses = |symbols: &Symbols, program: &Program| {
        let procedures = &program.procedures;
        each(program, &|number| {
            let procedure = &procedures[number];
            procedure
                .clauses
                .iter()
                .map(|clause| symbols.printer(procedures).clause(procedure, clause) + "\n")
                .collect()
        })
    };
    match stage {
        Stage::Load => return source_text(loaded, is_wanted),
        Stage::Normalise => {
            let program = passes::normalise::normalise(loaded, options);
            return clauses(&loaded.symbols, &program);
        }
        _ => {}
    }
    let program = passes::run(loaded, options);
    let (procedures, symbols) = (program.procedures(), &loaded.symbols);
    match stage {
        Stage::Analyse => each(&program.program, &|number| program.analysis_text(number)),
        Stage::Binarise => each(&program.program, &|number| {
            let clauses = program.binaries[number].clauses.iter().enumerate();
            let pieces =
                clauses.flat_map(|(clause, pieces)| (0..pieces.len()).map(move |piece| (clause, piece)));
            pieces.map(|(clause, piece)| program.piece_text(symbols, number, clause, piece) + "\n").collect()
        }),
        Stage::Select => each(&program.program, &|number| {
            let mut text = format!("{}:", procedures[number].name());
            program.write_tree(symbols, number, &program.selections[number].tree, 1, &mut text);
            text
        }),
        Stage::Emit => emit::emit(loaded, &program, options).text(is_wanted),
        _ => clauses(symbols, &program.program),
    }
}

/// The procedures that something still calls, now that others have been inlined or specialised.
fn reached(program: &Program) -> BTreeSet<usize> {
    let mut waiting: Vec<usize> = program.roots.iter().map(|root| root.procedure).collect();
    let mut found = BTreeSet::new();
    while let Some(next) = waiting.pop() {
        if found.insert(next) {
            waiting.extend(program.procedures[next].callees());
        }
    }
    found
}

fn source_text(loaded: &mut Loaded, is_wanted: &impl Fn(&(String, usize)) -> bool) -> String {
    let mut texts = Vec::new();
    for id in loaded.own_predicates() {
        let functor = loaded.name(id).1;
        let source = (loaded.symbols.text(functor.name()).to_owned(), functor.arity());
        if !is_wanted(&source) {
            continue;
        }
        let mut text = if loaded.is_code(id) {
            String::new()
        } else {
            format!("% {}/{} is kept as data.\n", source.0.escape_debug(), source.1)
        };
        for clause in loaded.clauses.get(&id).into_iter().flatten() {
            if !clause.is_small() {
                text += &format!("% A clause of {} words.\n", clause.words.len());
                continue;
            }
            let (head, mut body) = clause.terms(source.1, &mut loaded.symbols);
            let (mut printer, mut goals) = (loaded.symbols.printer(&[]), Vec::new());
            let head = printer.application(&source.0, &head);
            while let Some((hornc_runtime::machine::Atom::COMMA, [first, rest])) = body.callable() {
                goals.push(printer.term(first));
                body = rest.clone();
            }
            goals.extend((body != Term::TRUE || !goals.is_empty()).then(|| printer.term(&body)));
            text += &(Printer::rule(head, goals) + "\n");
        }
        texts.push(text);
    }
    texts.join("\n")
}

impl Selected {
    fn analysis_text(&self, number: usize) -> String {
        let word = |(level, kind): (&Level, &Kind)| match kind {
            Kind::Any => format!("{level:?}").to_lowercase(),
            _ => format!("{kind:?}").to_lowercase(),
        };
        let pattern = |levels: &Option<Vec<Level>>, kinds: &[Kind]| match levels {
            Some(levels) => {
                format!("({})", levels.iter().zip(kinds).map(word).collect::<Vec<_>>().join(", "))
            }
            None => "never".to_owned(),
        };
        let calls = pattern(&self.analysis.calls[number], &self.types.takes[number]);
        let exits = pattern(&self.analysis.exits[number], &self.types.gives[number]);
        let function = self.functions[number].map_or("", |function| match function.has_one_answer {
            true => "    is a function\n",
            false => "    is a function where it is cut\n",
        });
        format!("{}\n    called {calls}\n    exits  {exits}\n{function}", self.procedures()[number].name())
    }

    fn write_tree(&self, symbols: &Symbols, number: usize, tree: &Tree, depth: usize, text: &mut String) {
        let selection = &self.selections[number];
        match tree {
            Tree::Chain(clauses) if clauses.is_empty() => text.push_str(" fail\n"),
            Tree::Chain(clauses) => {
                let step = |(at, &clause): (usize, &usize)| {
                    let is_last =
                        clauses[at + 1..].iter().all(|&later| selection.excludes(clause, usize::MAX, later));
                    format!(
                        "{}{}",
                        clause + 1,
                        if selection.commits[clause] || is_last { "" } else { " (choice point)" }
                    )
                };
                _ = writeln!(
                    text,
                    " try {}",
                    clauses.iter().enumerate().map(step).collect::<Vec<_>>().join(", ")
                );
            }
            Tree::Switch { path, arms, unbound, otherwise } => {
                _ = writeln!(
                    text,
                    " switch on {}",
                    path.iter().map(|at| (at + 1).to_string()).collect::<Vec<_>>().join(".")
                );
                let keyed = arms.iter().map(|(key, tree)| match *key {
                    Key::Int(value) => (value.to_string(), tree),
                    Key::Hashed(hash) => (format!("hash {hash}"), tree),
                    Key::Functor(name, 0) => (symbols.printer(&[]).term(&Term::Atom(name)), tree),
                    Key::Functor(name, arity) => {
                        (format!("{}/{arity}", symbols.printer(&[]).term(&Term::Atom(name))), tree)
                    }
                });
                let others = unbound
                    .as_deref()
                    .map(|tree| ("unbound".to_owned(), tree))
                    .into_iter()
                    .chain([("other".to_owned(), &**otherwise)]);
                for (case, tree) in keyed.chain(others) {
                    _ = write!(text, "{}{case}:", "    ".repeat(depth));
                    self.write_tree(symbols, number, tree, depth + 1, text);
                }
            }
        }
    }
}
