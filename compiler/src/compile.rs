//! The compiler as a function: a source in; code, diagnostics and the files read out.

use crate::emit::Code;
use crate::explain::Stage;
use crate::options::{Input, Options};
use crate::passes::load::{Loaded, load};
use crate::{emit, passes};
use hornc_runtime::loader::{Diagnostic, Source};

/// A predicate that the program defines or declares.
pub struct Indicator {
    pub module: String,
    pub name: String,
    pub arity: usize,
    pub is_dynamic: bool,
}

pub struct Compilation {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Vec<Source>,
    /// `None` after an error, and from `check`.
    pub code: Option<Code>,
    /// The main file's module.
    pub module: String,
    pub predicates: Vec<Indicator>,
}

pub struct Explanation {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Vec<Source>,
    pub text: String,
}

fn checked(input: &Input, options: &Options) -> Loaded {
    let mut loaded = load(input, options);
    // A clause that could not be read would make its predicate look unknown.
    if !loaded.report.has_errors() {
        loaded.warn_of_unknown_predicates();
    }
    loaded
}

fn finish(loaded: Loaded, code: Option<Code>) -> Compilation {
    let text = |atom| loaded.symbols.text(atom).to_owned();
    let indicator = |id| {
        let ((module, it), database) = (loaded.name(id), loaded.symbols.machine.database());
        Indicator {
            module: text(module),
            name: text(it.name()),
            arity: it.arity(),
            is_dynamic: database[id].properties.dynamic,
        }
    };
    let predicates = loaded.own_predicates().into_iter().map(indicator).collect();
    let module = text(loaded.report.module);
    Compilation {
        diagnostics: loaded.report.diagnostics,
        sources: loaded.report.sources,
        code,
        module,
        predicates,
    }
}

pub fn check(input: &Input, options: &Options) -> Compilation {
    finish(checked(input, options), None)
}

pub fn compile(input: &Input, options: &Options) -> Compilation {
    let mut loaded = checked(input, options);
    let code = (!loaded.report.has_errors()).then(|| {
        let program = passes::run(&mut loaded, options);
        emit::emit(&mut loaded, &program, options)
    });
    finish(loaded, code)
}

/// The program after `stage`, or else as binary clauses and as Rust. `predicate` is `Name/Arity`,
/// `Name//Arity` or a name; without it, the program's own predicates are shown.
pub fn explain(
    input: &Input,
    options: &Options,
    stage: Option<Stage>,
    predicate: Option<&str>,
) -> Explanation {
    let mut loaded = checked(input, options);
    let names = loaded.own_predicates().into_iter().map(|id| loaded.name(id).1);
    let own: Vec<(String, usize)> =
        names.map(|it| (loaded.symbols.text(it.name()).to_owned(), it.arity())).collect();
    let is_wanted = |source: &(String, usize)| {
        let (name, arity) = source;
        let spellings =
            [name.clone(), format!("{name}/{arity}"), format!("{name}//{}", arity.wrapping_sub(2))];
        predicate.map_or_else(|| own.contains(source), |wanted| spellings.iter().any(|it| it == wanted))
    };
    let mut text = String::new();
    if !loaded.report.has_errors() {
        let stages = stage.map_or(vec![Stage::Binarise, Stage::Emit], |stage| vec![stage]);
        text = crate::explain::explain(&mut loaded, options, &stages, is_wanted);
        if let Some(wanted) = predicate.filter(|_| text.is_empty()) {
            let problem = match own.iter().any(is_wanted) {
                true => Diagnostic::warning(format!("`{wanted}` has no code of its own"), None).hint(
                    "it is kept as data, written in place of its calls, or never called; try `--stage load`",
                ),
                false => Diagnostic::error(format!("the program has no predicate `{wanted}`"), None),
            };
            loaded.report.diagnostics.push(problem);
        }
    }
    Explanation { diagnostics: loaded.report.diagnostics, sources: loaded.report.sources, text }
}
