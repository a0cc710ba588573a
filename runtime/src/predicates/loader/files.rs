//! Finding and loading files.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::{Diagnostic, Loader, Loading, MOST_NESTING, Place, Source, libraries};
use crate::engine::database::FileId;
use crate::engine::image::GoalKind;
use crate::engine::machine::{Atom, Builtin, Error, Machine, Outcome, Step, Stop, Term, View, control};
use crate::text::syntax::{Span, encoding};

/// The size of the largest source.
const MOST_BYTES: u64 = 1 << 30;

/// How many files directives may read for one program. Each can include the next twice.
const MOST_FILES: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    Include,
    Consult,
    Once,
    Reexport,
}

enum File {
    /// As in `library(lists)`.
    Aliased(String, String),
    Path(String),
}

enum Located {
    /// Its position, unless all that it has is built in.
    Library(Option<usize>),
    File(PathBuf),
}

/// A predicate by name and arity, and the name that it is imported under.
type Choice = (String, usize, String);

/// Files to load into a module. It holds text, since atoms may be collected while they load.
pub(super) struct Request {
    pub module: String,
    pub manner: Manner,
    files: Vec<File>,
    pub chosen: Vec<Choice>,
    /// Whether all is imported but what is chosen and not renamed.
    pub is_except: bool,
    pub takes_operators: bool,
    /// Whether a file may be missing.
    is_optional: bool,
}

impl Request {
    fn new(module: &str, manner: Manner) -> Request {
        let (module, files, chosen) = (module.into(), Vec::new(), Vec::new());
        Request { module, manner, files, chosen, is_except: true, takes_operators: true, is_optional: false }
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
        for option in self.expect_list(options)?.into_iter().filter_map(Term::as_compound) {
            match (self.text(option.name()), option.arg(0).as_atom().map(|value| self.text(value))) {
                ("if", Some("exists")) => is_optional = true,
                ("if", Some("not_loaded" | "changed")) if manner == Manner::Consult => manner = Manner::Once,
                ("reexport", Some("true")) => manner = Manner::Reexport,
                ("imports", value) if value != Some("all") => imports = Some(option.arg(0)),
                ("stream", _) => return Err(self.domain_error("load_option", options)),
                _ => {}
            }
        }
        self.request(module, manner, files, imports).map(|request| Request { is_optional, ..request })
    }

    fn no_source(&mut self, file: &File) -> Error<'m> {
        let (File::Aliased(_, name) | File::Path(name)) = file;
        let name = self.atom(name);
        match file {
            File::Path(_) if self.sandbox => self.permission_error("open", "source_sink", name),
            File::Path(_) => self.existence_error("source_sink", name),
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

pub(crate) static BUILTINS: &[Builtin] =
    &[control("$load", ":", "", load_goal), control("$load_provider", ":", "", load_provider)];

/// `'$load_provider'(Module:Head)` loads the library that has a predicate, if one does.
fn load_provider(machine: &mut Machine) -> Step {
    let head = machine.args[0];
    let name =
        machine.with(|m| m.head(m.term(head), Atom::USER).map(|(module, _, functor)| (module, functor)).ok());
    let loaded = name.map(|(module, functor)| machine.resolve(module, functor)).transpose();
    machine.interrupt();
    loaded.map_or_else(|stop| machine.propagate(stop), |_| Step::Proceed)
}

/// `'$load'(Module:Goal)`, where the goal is one that loads files.
fn load_goal(machine: &mut Machine) -> Step {
    let mut machine = Loader(machine);
    let goal = machine.args[0];
    let request = machine.with(|m| {
        let (module, goal) = m.strip_module(m.term(goal));
        let request =
            Loading(m).load_request(module, goal).unwrap_or_else(|| Err(m.domain_error("load_goal", goal)));
        request.map_err(|error| m.raise(error, goal.functor().map(|(name, arity)| (m.text(name), arity))))
    });
    let request = match request {
        Ok(request) => request,
        Err(step) => return step,
    };
    // A goal raises the errors that a directive would report.
    for file in request.files.iter().filter(|_| !request.is_optional) {
        let found = machine.find_file(file);
        machine.interrupt();
        match found {
            Ok(Some(_)) => {}
            Ok(None) => return machine.raise(|m| Loading(m).no_source(file)),
            Err(stop) => return machine.propagate(stop),
        }
    }
    let sources = machine.state().sources.len();
    let served = machine.serve(&request, None);
    if machine.state().report.is_none() {
        machine.state().sources.truncate(sources);
    }
    machine.interrupt();
    served.map_or_else(|stop| machine.propagate(stop), |()| Step::Proceed)
}

impl Loader<'_> {
    /// Looks beside the file being read, then in the working folder, with `.pl` and without.
    fn locate(&self, name: &str) -> Option<PathBuf> {
        let beside = self.load_context().and_then(|(_, path, _)| path.parent());
        let folders = beside.into_iter().chain([Path::new("")]);
        let mut candidates =
            folders.flat_map(|folder| [folder.join(format!("{name}.pl")), folder.join(name)]);
        candidates.find(|path| path.is_file())
    }

    /// Follows the program's `file_search_path/2` and `library_directory/1`.
    fn search(&mut self, alias: &str, name: &str) -> Result<Option<PathBuf>, Stop> {
        let search = |machine: &mut Loader| {
            machine.once(
                |m| {
                    let (name, path) = (m.atom(name), m.var());
                    let spec = m.structure(alias, &[name]);
                    (m.structure("$source_path", &[spec, path]), path)
                },
                |m, path| path.as_atom().map(|path| PathBuf::from(m.text(path))),
            )
        };
        match if self.state().loads.is_empty() { search(self) } else { self.while_loading(search) } {
            Err(Stop::Exception(_)) => Ok(None),
            found => found.map(Option::flatten),
        }
    }

    fn find_file(&mut self, file: &File) -> Result<Option<Located>, Stop> {
        Ok(match file {
            File::Aliased(alias, name) if alias == "library" && libraries::named(name).is_some() => {
                Some(Located::Library(libraries::named(name).flatten()))
            }
            _ if self.world.sandbox => None,
            File::Aliased(alias, name) => self.search(alias, name)?.map(Located::File),
            File::Path(name) => self.locate(name).map(Located::File),
        })
    }

    fn missing(&self, file: &File, place: Option<Place>) -> Diagnostic {
        match file {
            File::Aliased(alias, name) if alias == "library" => {
                Diagnostic::error(format!("hornc does not have library({name})"), place)
                    .hint("docs/swi-prolog.md lists the libraries that it has")
            }
            _ if self.world.sandbox => Diagnostic::error("a sandboxed engine cannot load files", place),
            File::Aliased(alias, name) => {
                Diagnostic::error(format!("there is no file `{alias}({name})`"), place)
                    .hint(format!("a clause `file_search_path({alias}, Folder)` says where to look"))
            }
            File::Path(name) => Diagnostic::error(format!("there is no file `{name}` or `{name}.pl`"), place),
        }
    }

    pub(super) fn serve(&mut self, request: &Request, place: Option<Place>) -> Result<(), Stop> {
        for file in &request.files {
            let from = match self.find_file(file)? {
                Some(Located::Library(Some(library))) => {
                    self.import_library(library, &request.module)?;
                    // Everything in a library loads on demand, so only a new name needs an import.
                    let renames = request.chosen.iter().any(|(name, _, alias)| name != alias);
                    renames.then(|| self.atoms.intern(&libraries::index().modules[library]))
                }
                Some(Located::Library(None)) => None,
                Some(Located::File(path)) => self.load_file(&path, request, place)?,
                None if request.is_optional => None,
                None => {
                    self.report(self.missing(file, place));
                    None
                }
            };
            if let Some(from) = from {
                self.import(from, request, place)?;
            }
        }
        Ok(())
    }

    /// Gives the file's module, if it is a module file.
    fn load_file(
        &mut self,
        path: &Path,
        request: &Request,
        place: Option<Place>,
    ) -> Result<Option<Atom>, Stop> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.into());
        let known = self.state().files.get(&identity).copied();
        let is_open =
            self.state().reading.iter().any(|open| open.canonicalize().is_ok_and(|open| open == identity));
        if request.manner == Manner::Include && is_open {
            self.report(Diagnostic::error(format!("`{}` includes itself", path.display()), place));
            return Ok(None);
        }
        if is_open || known.is_some() && matches!(request.manner, Manner::Once | Manner::Reexport) {
            let open = self
                .state()
                .loads
                .iter()
                .find(|load| load.path.canonicalize().is_ok_and(|open| open == identity));
            let module = open.map(|load| load.module).or(known.and_then(|(_, module)| module));
            return Ok(module.filter(|module| self.state().exports.contains_key(module)));
        }
        if self.state().reading.len() >= MOST_NESTING {
            self.report(Diagnostic::error(
                format!("files load one another more than {MOST_NESTING} deep"),
                place,
            ));
            return Ok(None);
        }
        if place.is_some() && self.state().sources.len() >= MOST_FILES {
            self.report(Diagnostic::error(
                format!("the program reads files more than {MOST_FILES} times"),
                place,
            ));
            return Ok(None);
        }
        let Some(source) = self.read_source(path, None, place) else { return Ok(None) };
        if request.manner == Manner::Include && !self.state().loads.is_empty() {
            return self.load_source(source, false).map(|()| None);
        }
        let into = self.atoms.intern(&request.module);
        self.load_whole(source, identity, into, false)
            .map(|module| Some(module).filter(|&module| module != into))
    }

    pub(super) fn load_main(&mut self, path: &Path, text: Option<&str>) -> Result<Atom, Stop> {
        let Some(source) = self.read_source(path, text, None) else { return Ok(Atom::USER) };
        // Each text is a file of its own, so loading another takes nothing away.
        let identity =
            if text.is_some() { PathBuf::new() } else { path.canonicalize().unwrap_or_else(|_| path.into()) };
        let module = self.load_whole(source, identity, Atom::USER, true)?;
        self.import(module, &Request::new("user", Manner::Consult), None)?;
        self.record_expansion_state()?;
        self.record_sources();
        Ok(module)
    }

    fn load_whole(
        &mut self,
        source: usize,
        identity: PathBuf,
        into: Atom,
        is_main: bool,
    ) -> Result<Atom, Stop> {
        let (state, is_text) = (self.state(), identity == Path::new(""));
        let earlier = state.files.get(&identity).filter(|_| !is_text).map(|(file, _)| *file);
        state.file_count += u32::from(earlier.is_none());
        let (file, path) = (earlier.unwrap_or(FileId(state.file_count)), state.sources[source].path.clone());
        state.files.insert(identity.clone(), (file, None));
        earlier.into_iter().for_each(|file| self.begin_reload(file));
        let quotes = self.world.flags.double_quotes;
        self.begin_load(&path, file, into).is_text = is_text;
        let loaded = self.load_source(source, true);
        // What a module sets is its own.
        let is_module = self.state().load().module != into;
        if is_module && !is_main && !self.world.flags.iso && self.world.flags.double_quotes != quotes {
            self.world.flags.double_quotes = quotes;
            self.record_quotes();
        }
        self.close_single_sided();
        earlier.into_iter().for_each(|file| self.end_reload(file));
        let module = self.end_load(loaded, is_main)?;
        self.state().files.insert(identity, (file, is_module.then_some(module)));
        Ok(module)
    }

    /// Records that the flag `double_quotes` has gone back to what it was before a file.
    fn record_quotes(&mut self) {
        let goal = self.with(|m| {
            let arguments = [m.atom("double_quotes"), m.atom(m.flags.double_quotes.name())];
            let goal = m.structure("set_prolog_flag", &arguments);
            m.store(goal)
        });
        self.record_goal(GoalKind::Directive, &goal, Default::default(), true);
    }

    /// A source that `is_whole` is not included in another.
    fn load_source(&mut self, source: usize, is_whole: bool) -> Result<(), Stop> {
        let Source { path, text, .. } = self.state().sources[source].clone();
        self.state().reading.push(path);
        let mark = |machine: &mut Loader, marker| match is_whole {
            true => machine.expand_marker(marker, source),
            false => Ok(()),
        };
        // The directive that asked for this file is no longer the context.
        let running = std::mem::take(&mut self.state().running);
        let loaded = mark(self, "begin_of_file.")
            .and_then(|()| self.load_text(&text, Some(source)))
            .and_then(|()| mark(self, "end_of_file."));
        self.state().running = running;
        self.state().reading.pop();
        loaded
    }

    /// Adds a source, and gives its number.
    fn read_source(&mut self, path: &Path, text: Option<&str>, place: Option<Place>) -> Option<usize> {
        let read = || {
            // A pipe has no size until it has been read.
            let mut bytes = Vec::new();
            if path.metadata()?.len() > MOST_BYTES
                || std::fs::File::open(path)?.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64
                    > MOST_BYTES
            {
                return Err(std::io::Error::other("it is larger than 1 GiB"));
            }
            Ok(encoding::decode(&bytes))
        };
        let decoded = match text
            .map_or_else(read, |text| Ok(encoding::Decoded { text: text.into(), warning: None }))
        {
            Ok(decoded) => decoded,
            Err(error) => {
                let message =
                    format!("cannot read `{}`: {}", path.display(), crate::text::streams::describe(&error));
                self.report(Diagnostic::error(message, place));
                return None;
            }
        };
        let source = self.state().sources.len();
        let guessed =
            decoded.text.char_indices().find(|(_, c)| !c.is_ascii()).filter(|_| decoded.warning.is_some());
        let span = guessed.map_or(Span::new(0, 0), |(at, c)| Span::new(at, at + c.len_utf8()));
        self.state().sources.push(Source::new(path.into(), decoded.text.into()));
        if let Some(warning) = decoded.warning {
            self.report(Diagnostic::warning(warning, Some(Place { source, span })));
        }
        Some(source)
    }
}
