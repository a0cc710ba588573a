//! Compiles a program as a library, with typed entries made from its mode lines.

pub mod c;
mod host;
#[cfg(feature = "cli")]
pub mod javascript;
pub mod modes;
pub mod names;
pub mod python;
pub mod rust;
mod rust_types;

use std::collections::HashSet;

use crate::compile::Compilation;
use crate::options::{Input, Options};
use hornc_runtime::loader::{Diagnostic, Place, Severity, Source};
use hornc_runtime::syntax::Span;
use modes::{Direction, Mistake, ModeLine};

/// A mode line, resolved to a predicate and given a name.
#[derive(Clone)]
pub struct Export {
    pub line: ModeLine,
    pub module: String,
    /// Tells a later mode line of a name from the first, for which it is empty.
    suffix: String,
}

impl Export {
    /// In snake case. It may still be a keyword.
    pub fn ascii_name(&self) -> String {
        names::identifier(&self.line.name, "predicate") + &self.suffix
    }

    /// As `ascii_name`, but a name such as `größe` stays as it is.
    pub fn rust_name(&self) -> String {
        let name = &self.line.name;
        let is_plain = name.chars().all(|c| c == '_' || c.is_alphanumeric() && !c.is_uppercase());
        if !name.is_ascii() && is_plain && !name.contains("__") && syn::parse_str::<syn::Ident>(name).is_ok()
        {
            return format!("{name}{}", self.suffix);
        }
        self.ascii_name()
    }
}

/// What a host sees of a program.
pub struct Interface {
    /// The module of the main file.
    pub module: String,
    pub exports: Vec<Export>,
    /// The predicates that the host must supply.
    pub hosted: Vec<Export>,
}

impl Interface {
    /// Leaves as plain terms the arguments whose types are the user's own, for code that is outside their crate.
    pub fn without_serde(mut self) -> Self {
        let lines = self.exports.iter_mut().chain(&mut self.hosted).map(|export| &mut export.line);
        lines
            .flat_map(|line| &mut line.arguments)
            .for_each(|argument| argument.kind.forget(|it| matches!(it, modes::Type::Serde { .. })));
        self
    }
}

pub struct Library {
    /// Has no code if a mode line is wrong.
    pub compilation: Compilation,
    pub interface: Interface,
}

pub fn compile_library_with(input: &Input, options: Options) -> Library {
    with_interface(crate::compile(input, &Options { library: true, ..options }))
}

/// A library with no code and no diagnostics, from mode lines alone.
pub fn outline(mode_lines: &str) -> Library {
    let mut library = with_interface(Compilation {
        diagnostics: Vec::new(),
        sources: vec![Source::new(Default::default(), mode_lines.into())],
        code: None,
        module: "user".into(),
        predicates: Vec::new(),
    });
    library.compilation.diagnostics.clear();
    library
}

fn with_interface(mut compilation: Compilation) -> Library {
    let (exports, mistakes) = exports(&compilation);
    if !mistakes.is_empty() {
        compilation.code = None;
    }
    compilation.diagnostics.extend(mistakes);
    let (hosted, exports) = exports.into_iter().partition(|export| export.line.is_host);
    Library { interface: Interface { module: compilation.module.clone(), exports, hosted }, compilation }
}

/// The main file's mode lines must all be right. Another file's are used where they describe a predicate
/// of the main module, and are otherwise that file's own business. A host's predicate is never
/// passed over, as its calls would then fail in silence.
fn exports(compilation: &Compilation) -> (Vec<Export>, Vec<Diagnostic>) {
    let defined: HashSet<_> =
        compilation.predicates.iter().map(|p| (&*p.module, &*p.name, p.arity)).collect();
    let (mut exports, mut mistakes) = (Vec::<Export>::new(), Vec::new());
    let mut names = HashSet::new();
    for (index, source) in compilation.sources.iter().enumerate() {
        let mut report = |Mistake { message, span }, hint: String, is_host: bool| {
            let place = Some(Place { source: index, span: Span { start: span.start, end: span.end } });
            if index == 0 || is_host {
                mistakes.push(Diagnostic { severity: Severity::Error, message, place, hint: Some(hint) });
            }
        };
        for line in modes::read(&source.text) {
            let line = match line {
                Ok(line) => line,
                Err(mistake) => {
                    let before = &source.text[..mistake.span.start];
                    let is_host =
                        before.rsplit("%!").next().is_some_and(|line| line.trim_start().starts_with("host "));
                    report(
                        mistake,
                        "a mode line looks like `%! name(+In:atom, -Out:integer) is det.`".into(),
                        is_host,
                    );
                    continue;
                }
            };
            let module = line.module.clone().unwrap_or_else(|| compilation.module.clone());
            if line.is_host
                && let Err((message, hint)) = host::check(&line, compilation, &exports)
            {
                report(Mistake { message, span: line.name_span }, hint, true);
                continue;
            }
            // After an error, clauses are missing, and saying so here would only add noise.
            if compilation.code.is_some() && !defined.contains(&(&*module, &*line.name, line.arity())) {
                let indicator = format!("{}/{}", line.name, line.arity());
                let hint = match defined.iter().filter(|(_, name, _)| *name == line.name).map(|p| p.2).min() {
                    Some(arity) if arity != line.arity() => format!("there is a `{}/{arity}`", line.name),
                    _ => format!("if it gets its clauses at run time, declare `:- dynamic {indicator}.`"),
                };
                let message = format!("this mode line describes `{indicator}`, which is not defined");
                report(Mistake { message, span: line.name_span }, hint, false);
                continue;
            }
            let suffix = if names.insert((line.name.clone(), line.is_host)) {
                String::new()
            } else {
                format!("_{}", directions(&line))
            };
            exports.push(Export { line, module, suffix });
        }
    }
    (exports, mistakes)
}

/// Tells apart the later modes of one name: `append(-, -, +)` is `append_ooi`.
fn directions(line: &ModeLine) -> String {
    let letter = |argument: &modes::Argument| match argument.direction {
        Direction::In => 'i',
        Direction::Out => 'o',
        Direction::Either => 'e',
    };
    line.arguments.iter().map(letter).collect()
}

/// The types of some arguments, as a list in Python or JavaScript.
fn type_list<'a>(arguments: impl Iterator<Item = &'a modes::Argument>) -> String {
    format!("{:?}", arguments.map(|argument| argument.kind.words()).collect::<Vec<_>>())
}

/// Prints generated items as a source file.
pub fn pretty(items: proc_macro2::TokenStream) -> String {
    syn::parse2(items.clone()).map_or_else(|_| items.to_string(), |file| prettyplease::unparse(&file))
}
