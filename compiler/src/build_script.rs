//! Compiles Prolog from a build script.

use std::path::PathBuf;
use std::{env, fmt, fs};

use quote::{format_ident, quote};

use crate::interface::{self, Library, names};
use crate::options::{Input, Options};
use crate::profile::Profile;
use crate::{Setup, report};

/// Compiles a Prolog file, from `build.rs`, into a struct like the one that `prolog!` makes.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), hornc::BuildError> {
///     hornc::Build::new("src/rules.pl").compile()?;
///     Ok(())
/// }
/// ```
///
/// The crate then depends on `hornc-runtime`, and gets `pub struct Rules` from
/// `include!(concat!(env!("OUT_DIR"), "/rules.rs"));`.
#[derive(Debug, Clone)]
#[must_use]
pub struct Build {
    file: PathBuf,
    name: Option<String>,
    iso: bool,
    setup: Setup,
    profile: Option<PathBuf>,
    folder: Option<PathBuf>,
}

/// Why a [`Build`] failed. `Debug` shows the same text as `Display`, so that `main` can return it.
pub struct BuildError(String);

impl Build {
    /// Compiles `file`, which is relative to the crate's root.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self {
            file: file.into(),
            name: None,
            iso: false,
            setup: Setup::default(),
            profile: None,
            folder: None,
        }
    }

    /// Names the struct, and, in snake case, the generated file. By default both follow the Prolog file.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Reads the file as strict ISO Prolog.
    pub fn iso(self, iso: bool) -> Self {
        Self { iso, ..self }
    }

    /// Loads another file after those given so far.
    pub fn file(mut self, file: impl Into<PathBuf>) -> Self {
        self.setup.more_files.push(file.into());
        self
    }

    /// Has `alias(Name)` sought in `folder`, as `-p ALIAS=DIR` does. The alias `library` is for a folder of
    /// modules, and `pack` for a folder of packs.
    pub fn search_path(mut self, alias: impl Into<String>, folder: impl Into<PathBuf>) -> Self {
        self.setup.search_paths.push((alias.into(), folder.into()));
        self
    }

    /// Compiles only the predicates that were busy in a run with `hornc run --record-profile FILE`.
    pub fn profile(self, file: impl Into<PathBuf>) -> Self {
        Self { profile: Some(file.into()), ..self }
    }

    /// Writes to `folder` rather than to `OUT_DIR`.
    pub fn out_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    /// Writes the Rust file and gives its path. Tells cargo the warnings, and every file that was read.
    pub fn compile(self) -> Result<PathBuf, BuildError> {
        let stem = self.file.file_stem().unwrap_or_default().to_string_lossy();
        let name = self.name.unwrap_or_else(|| names::type_name(&stem));
        if syn::parse_str::<syn::Ident>(&name).is_err() || name.trim() != name {
            return Err(BuildError(format!("`{name}` cannot name a struct")));
        }
        let folder = self.folder.or_else(|| env::var_os("OUT_DIR").map(Into::into));
        let folder = folder
            .ok_or_else(|| BuildError("OUT_DIR is not set: outside build.rs, call `out_dir`".into()))?;

        let input = Input { path: self.file, text: None };
        self.profile.iter().for_each(|file| println!("cargo::rerun-if-changed={}", file.display()));
        let profile = self.profile.as_deref().map(Profile::read).transpose().map_err(BuildError)?;
        let options = Options { iso: self.iso, setup: self.setup, profile, ..Options::default() };
        let Library { compilation, interface } = interface::compile_library_with(&input, options);
        for source in compilation.sources.iter().filter(|source| source.path.is_file()) {
            println!("cargo::rerun-if-changed={}", source.path.display());
        }
        let diagnostics = report::render_all(&compilation.diagnostics, &compilation.sources, false);
        let Some(code) = compilation.code else {
            return Err(BuildError(format!("\n{}", diagnostics.trim_end())));
        };
        for line in diagnostics.trim_end().lines() {
            println!("cargo::warning={line}");
        }

        let module = names::identifier(&name, "program");
        let root = format!("{module}/program/mod.rs");
        let program = quote!(#[path = #root] mod program;);
        let head = quote!(#[doc = " A Prolog program, compiled by hornc."] pub);
        let items = interface::rust::generate(&head, &format_ident!("{name}"), &program, &interface);
        let main = folder.join(format!("{module}.rs"));
        let files = code
            .files_with(true)
            .into_iter()
            .map(|(path, contents)| (folder.join(&module).join(path), contents));
        for (path, contents) in files.chain([(main.clone(), interface::pretty(items).into())]) {
            let written =
                path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, contents));
            written.map_err(|error| BuildError(format!("cannot write `{}`: {error}", path.display())))?;
        }
        Ok(main)
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for BuildError {}
