//! What a goal or a directive asks to have loaded.

use super::Loading;
use crate::engine::machine::{Atom, Error, Outcome, Term, View};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    Include,
    Consult,
    Once,
    Reexport,
    Unload,
}

pub(super) enum File {
    /// As in `library(lists)`.
    Aliased(String, String),
    Path(String),
    /// A name, and the text that a stream had.
    Text(String, String),
}

/// A predicate by name and arity, and the name that it is imported under.
type Choice = (String, usize, String);

/// Files to load into a module. It holds text, since atoms may be collected while they load.
pub(super) struct Request {
    pub module: String,
    pub manner: Manner,
    pub files: Vec<File>,
    pub chosen: Vec<Choice>,
    /// Whether all is imported but what is chosen and not renamed.
    pub is_except: bool,
    pub takes_operators: bool,
    /// Whether a file may be missing.
    pub is_optional: bool,
    /// The module to load into, whichever the file names.
    pub home: Option<String>,
}

impl Request {
    pub fn new(module: &str, manner: Manner) -> Request {
        let (module, files, chosen) = (module.into(), Vec::new(), Vec::new());
        Request {
            module,
            manner,
            files,
            chosen,
            is_except: true,
            takes_operators: true,
            is_optional: false,
            home: None,
        }
    }

    /// Whether it has to wait for a compiled program to start.
    pub fn is_only_for_goals(&self) -> bool {
        self.manner == Manner::Unload || matches!(*self.files, [File::Text(..)])
    }
}

impl<'m> Loading<'_, 'm> {
    /// `a/b/c`, an atom or a string, as a path.
    fn path_text(&mut self, mut path: Term<'m>) -> Outcome<'m, String> {
        let mut parts = Vec::new();
        loop {
            let split = path.args_of(Atom::SLASH).filter(|_| parts.len() < 256);
            parts.push(match split.map_or(path, |[_, last]| last).view() {
                View::Atom(atom) => self.text(atom),
                View::Str(text) => text,
                _ if path.is_var() => return Err(self.instantiation_error()),
                _ => return Err(self.domain_error("source_sink", path)),
            });
            let Some([rest, _]) = split else { break };
            path = rest;
        }
        parts.reverse();
        Ok(parts.join("/"))
    }

    /// What a goal asks to load, if it is one that loads files.
    pub(super) fn load_request(&mut self, module: Atom, goal: Term<'m>) -> Option<Outcome<'m, Request>> {
        let compound = goal.as_compound()?;
        let manner = match (self.text(compound.name()), compound.arity()) {
            ("include", 1) => Manner::Include,
            ("consult" | "reconsult", 1) | (".", 2) => Manner::Consult,
            ("ensure_loaded", 1) | ("use_module" | "autoload", 1 | 2) => Manner::Once,
            ("reexport", 1 | 2) => Manner::Reexport,
            ("unload_file", 1) => Manner::Unload,
            ("load_files", 1 | 2) => {
                let (module, files) = compound.arg(0).unqualified(module);
                return Some(self.request_with(module, files, compound.args().nth(1).unwrap_or(Term::NIL)));
            }
            _ => return None,
        };
        let (files, imports) = match goal.as_pair() {
            Some(_) => (goal, None),
            None => (compound.arg(0), compound.args().nth(1)),
        };
        let (module, files) = files.unqualified(module);
        Some(self.request(module, manner, files, imports))
    }

    /// The request of `load_files/2`.
    fn request_with(&mut self, module: Atom, files: Term<'m>, options: Term<'m>) -> Outcome<'m, Request> {
        let (mut manner, mut imports, mut is_optional) = (Manner::Consult, None, false);
        let (mut home, mut text) = (None, None);
        for option in self.expect_list(options)?.into_iter().filter_map(Term::as_compound) {
            match (self.text(option.name()), option.arg(0).as_atom().map(|value| self.text(value))) {
                ("if", Some("exists")) => is_optional = true,
                ("if", Some("not_loaded" | "changed")) if manner == Manner::Consult => manner = Manner::Once,
                ("reexport", Some("true")) => manner = Manner::Reexport,
                ("imports", value) if value != Some("all") => imports = Some(option.arg(0)),
                ("module", Some(name)) => home = Some(name.to_owned()),
                // `load_files/2` puts what the stream holds in its place.
                ("stream", _) => {
                    text = Some(if let View::Str(text) = option.arg(0).view() { text } else { "" })
                }
                _ => {}
            }
        }
        let mut request = Request { is_optional, home, ..self.request(module, manner, files, imports)? };
        if let (Some(text), [File::Path(name)]) = (text, &*request.files) {
            request.files = vec![File::Text(name.clone(), text.to_owned())];
        }
        Ok(request)
    }

    pub(super) fn no_source(&mut self, file: &File) -> Error<'m> {
        let (File::Aliased(_, name) | File::Path(name) | File::Text(name, _)) = file;
        let name = self.atom(name);
        match file {
            File::Path(_) | File::Text(..) if self.sandbox => {
                self.permission_error("open", "source_sink", name)
            }
            File::Path(_) | File::Text(..) => self.existence_error("source_sink", name),
            File::Aliased(alias, _) => {
                let spec = self.structure(alias, &[name]);
                self.existence_error("source_sink", spec)
            }
        }
    }

    fn request(
        &mut self,
        module: Atom,
        manner: Manner,
        files: Term<'m>,
        imports: Option<Term<'m>>,
    ) -> Outcome<'m, Request> {
        let mut request = Request::new(self.text(module), manner);
        let [except, renamed] = ["except", "as"].map(|name| self.intern(name));
        for file in
            if files.as_pair().is_some() || files.is_nil() { self.expect_list(files)? } else { vec![files] }
        {
            request.files.push(match file.as_compound().filter(|it| it.arity() == 1) {
                Some(spec) => File::Aliased(self.text(spec.name()).into(), self.path_text(spec.arg(0))?),
                None => File::Path(self.path_text(file)?),
            });
        }
        let Some(imports) = imports else { return Ok(request) };
        request.is_except = imports.args_of::<1>(except).is_some();
        request.takes_operators = request.is_except;
        for import in self.expect_list(imports.args_of(except).map_or(imports, |[list]| list))? {
            if import.functor().is_some_and(|(_, arity)| arity == 3) {
                request.takes_operators = true;
                continue;
            }
            let (indicator, name) =
                import.args_of(renamed).map_or((import, None), |[it, name]| (it, Some(name)));
            let functor = self.indicated(indicator, module)?.1;
            let name = name.map_or(Ok(functor.name()), |name| self.expect_atom(name))?;
            request.chosen.push((self.text(functor.name()).into(), functor.arity(), self.text(name).into()));
        }
        Ok(request)
    }
}
