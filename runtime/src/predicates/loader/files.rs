//! Finding and loading files.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::requests::{File, Manner, Request};
use super::{Diagnostic, Loader, Loading, MOST_NESTING, Place, Source, libraries, missing};
use crate::engine::database::FileId;
use crate::engine::image::GoalKind;
use crate::engine::machine::{Atom, Builtin, Machine, Step, Stop, control};
use crate::text::syntax::{Span, encoding};

/// The size of the largest source.
const MOST_BYTES: u64 = 1 << 30;

/// How many files directives may read for one program. Each can include the next twice.
const MOST_FILES: usize = 10_000;

enum Located {
    /// Its position, unless all that it has is built in.
    Library(Option<usize>),
    File(PathBuf),
}

/// What a file is known by, however it is reached.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

pub(crate) static BUILTINS: &[Builtin] = &[
    control("$load", ":", "", load_goal),
    control("$load_provider", ":", "", load_provider),
    control("$entered", "?", "", super::coverage::entered),
];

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
    for file in request.files.iter().filter(|_| !request.is_optional && request.manner != Manner::Unload) {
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
            File::Text(name, _) => Some(Located::File(name.into())),
            File::Path(name) => self.locate(name).map(Located::File),
        })
    }

    fn missing(&self, file: &File, place: Option<Place>) -> Diagnostic {
        match file {
            File::Aliased(alias, name) if alias == "library" => {
                Diagnostic::error(format!("hornc does not have library({name})"), place)
                    .hint(match missing::library(name) {
                        Some(feature) => format!("hornc has no {feature}"),
                        None => "docs/swi-prolog.md lists its libraries; for a pack, give its folder with `-p library=DIR`".into(),
                    })
            }
            _ if self.world.sandbox => Diagnostic::error("a sandboxed engine cannot load files", place),
            File::Aliased(alias, name) => {
                Diagnostic::error(format!("there is no file `{alias}({name})`"), place)
                    .hint(format!("a clause `file_search_path({alias}, Folder)` says where to look"))
            }
            File::Path(name) | File::Text(name, _) => Diagnostic::error(format!("there is no file `{name}` or `{name}.pl`"), place),
        }
    }

    pub(super) fn serve(&mut self, request: &Request, place: Option<Place>) -> Result<(), Stop> {
        for file in &request.files {
            let from = match self.find_file(file)? {
                found if request.manner == Manner::Unload => {
                    match (found, file) {
                        (Some(Located::File(path)), _) => self.unload(&identity(&path)),
                        (None, File::Path(name)) if !self.world.sandbox => self.unload(name.as_ref()),
                        _ => {}
                    }
                    None
                }
                Some(Located::Library(Some(library))) => {
                    self.import_library(library, &request.module)?;
                    // Nearly everything in a library loads on demand, and then only a new name needs an import.
                    let renames = request.chosen.iter().any(|(name, _, alias)| name != alias);
                    let home = self.atoms.intern(&libraries::index().modules[library]);
                    (renames || self.state().exports.contains_key(&home)).then_some(home)
                }
                Some(Located::Library(None)) => None,
                Some(Located::File(path)) => {
                    let text = if let File::Text(_, text) = file { Some(&**text) } else { None };
                    self.load_file(&path, text, request, place)?
                }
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
        text: Option<&str>,
        request: &Request,
        place: Option<Place>,
    ) -> Result<Option<Atom>, Stop> {
        let identity = identity(path);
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
        let Some(source) = self.read_source(path, text, place) else { return Ok(None) };
        if request.manner == Manner::Include && !self.state().loads.is_empty() {
            return self.load_source(source, false).map(|()| None);
        }
        let into = self.atoms.intern(request.home.as_ref().unwrap_or(&request.module));
        if self.is_library(into) && request.home.is_some() {
            self.report(Diagnostic::error("nothing can be loaded into one of hornc's own modules", place));
            return Ok(None);
        }
        self.load_whole(source, identity, (into, request.home.is_some()), false)
            .map(|module| Some(module).filter(|&module| module != into))
    }

    pub(super) fn load_main(&mut self, path: &Path, text: Option<&str>) -> Result<Atom, Stop> {
        let setup = std::mem::take(&mut self.state().setup);
        self.set_up(&setup, path)?;
        let module = self.load_named(path, text)?;
        for path in &setup.more_files {
            if !self.state().files.contains_key(&identity(path)) {
                self.load_named(path, None)?;
            }
        }
        self.record_expansion_state()?;
        self.record_sources();
        Ok(module)
    }

    /// Loads a file that the host has named.
    fn load_named(&mut self, path: &Path, text: Option<&str>) -> Result<Atom, Stop> {
        let Some(source) = self.read_source(path, text, None) else { return Ok(Atom::USER) };
        // Each text is a file of its own, so loading another takes nothing away.
        let identity = if text.is_some() { PathBuf::new() } else { identity(path) };
        let module = self.load_whole(source, identity, (Atom::USER, false), true)?;
        self.import(module, &Request::new("user", Manner::Consult), None).map(|()| module)
    }

    fn load_whole(
        &mut self,
        source: usize,
        identity: PathBuf,
        (into, keeps_module): (Atom, bool),
        is_main: bool,
    ) -> Result<Atom, Stop> {
        let (state, is_text) = (self.state(), identity == Path::new(""));
        let earlier = state.files.get(&identity).filter(|_| !is_text).map(|(file, _)| *file);
        state.file_count += u32::from(earlier.is_none());
        let (file, path) = (earlier.unwrap_or(FileId(state.file_count)), state.sources[source].path.clone());
        state.files.insert(identity.clone(), (file, None));
        earlier.into_iter().for_each(|file| self.begin_reload(file));
        let quotes = self.world.flags.double_quotes;
        let load = self.begin_load(&path, file, into);
        (load.is_text, load.keeps_module) = (is_text, keeps_module);
        let loaded = self.load_source(source, true);
        self.close_units();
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
