//! How the report and the flame graph name a predicate, and where they say it is.

use hornc_runtime::Term;

use super::samples::{Worker, as_written};
use crate::cli::output::harmless;
use crate::emit::{Name, Outline};
use crate::{Source, report};

pub struct Names<'a> {
    pub outline: &'a Outline,
    pub sources: &'a [Source],
}

/// The modules of the libraries and of the built-ins that are written in Prolog.
pub fn is_provided(module: &str) -> bool {
    module.starts_with('$') || module == "system"
}

fn indicator(name: &str, arity: usize) -> String {
    format!("{}/{arity}", harmless(&Term::atom(name).to_string()))
}

impl Names<'_> {
    pub fn name(&self, worker: &Worker) -> String {
        match worker {
            Worker::Predicate(name) => self.predicate(name),
            Worker::Builtin(name, arity) => indicator(name, *arity),
            Worker::Engine(part) => format!("({part})"),
        }
    }

    /// It has its module only if another of the program's has the same name.
    pub fn predicate(&self, name: &Name) -> String {
        let (module, written, arity) = as_written(name);
        let is_namesake =
            |it: &Name| (&it.1, it.2) == (&name.1, arity) && it.0 != module && !is_provided(&it.0);
        let is_shared =
            module != "user" && !is_provided(&module) && self.outline.predicates.keys().any(is_namesake);
        let prefix = if is_shared { harmless(&format!("{}:", Term::atom(&module))) } else { String::new() };
        prefix + &indicator(&written, arity)
    }

    pub fn place(&self, worker: &Worker) -> String {
        let name = match worker {
            Worker::Predicate(name) => name,
            Worker::Builtin(..) => return "built-in".into(),
            Worker::Engine(_) => return String::new(),
        };
        let holder = (name.0.clone(), format!("{} tabled", name.1), name.2);
        let place = [name, &holder].into_iter().find_map(|name| self.outline.predicates.get(name)?.place);
        match (
            place.and_then(|place| Some((self.sources.get(place.source)?, place.span))),
            name.0.strip_prefix("$library_"),
        ) {
            (Some((source, span)), _) => {
                harmless(&format!("{}:{}", report::shown_path(&source.path), source.line(span)))
            }
            (None, Some(library)) => format!("library({library})"),
            (None, None) if is_provided(&name.0) => "built-in".into(),
            (None, None) => String::new(),
        }
    }
}
