//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use hornc_runtime::executable::parse_size;

use super::target::Target;
use crate::profile::Profile;
use crate::{Optimisation, Setup, Stage};

/// An ahead-of-time compiler from Prolog to Rust.
#[derive(Parser)]
#[command(name = "hornc", version, after_help = "Try `hornc run FILE.pl`, or `hornc repl`.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program, unless it is cached, and run it
    Run {
        #[command(flatten)]
        program: Program,
        /// Run it in the interpreter, which needs no Rust toolchain
        #[arg(long)]
        interpret: bool,
        /// Run it in the interpreter, slowly, so that an error shows the calls that led to it
        #[arg(long, conflicts_with = "record_profile")]
        debug: bool,
        /// Run it in the interpreter, and write to FILE which predicates were busy
        #[arg(long, value_name = "FILE", conflicts_with = "profile")]
        record_profile: Option<PathBuf>,
        /// Compile it for another system that this one can run: wasm32-unknown-unknown runs in Node
        #[arg(long, value_name = "TRIPLE", value_parser = Target::parse)]
        #[arg(conflicts_with_all = ["interpret", "debug", "record_profile"])]
        target: Option<Target>,

        /// Further source files, and after `--`, arguments for the program, which finds them in the flag `argv`
        #[arg(value_name = "ARGS")]
        arguments: Vec<OsString>,
    },
    /// Build a self-contained executable, a C library, or a package for Python or JavaScript
    Build {
        #[command(flatten)]
        program: Program,
        /// Further source files
        #[arg(value_name = "FILES")]
        more: Vec<PathBuf>,
        /// The executable, or the folder for a library [default: named after FILE, or `.`]
        #[arg(short, long, value_name = "PATH")]
        output: Option<PathBuf>,
        /// Build a shared and a static library, with a C header
        #[arg(long, group = "library", conflicts_with_all = ["goal", "memory_limit"])]
        lib: bool,
        /// Build a Python package, which `pip install PATH` installs
        #[arg(long, group = "library", requires = "output", conflicts_with_all = ["goal", "memory_limit"])]
        python: bool,
        /// Build an npm package for Node and browsers, with the program as WebAssembly
        #[arg(long, group = "library", requires = "output", conflicts_with_all = ["goal", "memory_limit", "target"])]
        js: bool,
        /// Build for another system, such as aarch64-apple-darwin. wasm32-unknown-unknown gives a script for Node
        #[arg(long, value_name = "TRIPLE", value_parser = Target::parse)]
        target: Option<Target>,
        /// The name of the package, or of the library and so the prefix of its functions [default: from FILE]
        #[arg(long, requires = "library")]
        name: Option<String>,
    },
    /// Write a Rust crate that plain `cargo build` builds
    Transpile {
        #[command(flatten)]
        program: Program,
        /// Further source files
        #[arg(value_name = "FILES")]
        more: Vec<PathBuf>,
        /// The folder for the crate
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
        /// Write a library crate, with a method for each mode line
        #[arg(long, conflicts_with_all = ["goal", "memory_limit"])]
        lib: bool,
        /// The crate's name [default: from FILE]
        #[arg(long)]
        name: Option<String>,
    },
    /// Report errors and warnings, and build nothing
    Check {
        #[command(flatten)]
        source: Source,
        /// Further source files
        #[arg(value_name = "FILES")]
        more: Vec<PathBuf>,
        /// How to show them
        #[arg(long, value_name = "FORMAT", default_value = "human")]
        message_format: MessageFormat,
    },
    /// Run a program's plunit tests, and those in the `.plt` files beside it
    Test(Tests),
    /// Run the compiled program, and show where its time goes
    Profile(Profiling),
    /// Show the program as the compiler's passes leave it
    Explain {
        #[command(flatten)]
        source: Source,
        /// Show only the result of this pass
        #[arg(long, value_name = "NAME", value_parser = one_of(&Stage::ALL, Stage::name))]
        stage: Option<Stage>,
        /// Further source files, and last, the only predicate to show
        #[arg(value_name = "NAME/ARITY")]
        more: Vec<OsString>,
    },
    /// Open the interactive toplevel
    Repl {
        /// Files to consult first
        files: Vec<PathBuf>,
        #[command(flatten)]
        search: Search,
        /// Use strict ISO Prolog
        #[arg(long)]
        iso: bool,
        #[command(flatten)]
        memory: Memory,
    },
    /// Print a script with which a shell completes hornc's command lines
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MessageFormat {
    /// With the source line, on standard error
    Human,
    /// An object on each line of standard output
    Json,
}

#[derive(Args)]
pub struct Tests {
    /// The files of one program; or folders, in which each `.plt` file is run with its source
    #[arg(value_name = "FILES", default_value = ".")]
    pub files: Vec<PathBuf>,
    /// Run only the tests with TEXT in their `unit:name`. It may be repeated
    #[arg(short, long, value_name = "TEXT")]
    pub filter: Vec<String>,
    /// List the clauses that no test entered
    #[arg(long)]
    pub coverage: bool,
    /// Write to FILE how often each clause was entered, as LCOV. Implies `--coverage`
    #[arg(long, value_name = "FILE")]
    pub lcov: Option<PathBuf>,
    /// Fail a test that takes longer
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<f64>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub memory: Memory,
    /// Arguments for the program, which finds them in the flag `argv`
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct Profiling {
    #[command(flatten)]
    pub program: Program,
    /// Draw a flame graph
    #[arg(short, long, value_name = "FILE.svg")]
    pub output: Option<PathBuf>,
    /// How many predicates to show
    #[arg(long, value_name = "COUNT", default_value_t = 25)]
    pub top: usize,
    /// Write to FILE which predicates were busy, for `--profile`
    #[arg(long, value_name = "FILE")]
    pub record_profile: Option<PathBuf>,
    /// Further source files, and after `--`, arguments for the program, which finds them in the flag `argv`
    #[arg(value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|it: &f64| it.is_finite() && *it > 0.0).ok_or("it must be a number above zero")
}

#[derive(Args, Hash)]
pub struct Source {
    /// The Prolog source file
    pub file: PathBuf,
    #[arg(skip)]
    pub more_files: Vec<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    /// Load FILE as `swipl -s` does: `prolog_load_context(script, true)` holds in it
    #[arg(long)]
    pub script: bool,
    /// Use strict ISO Prolog
    #[arg(long)]
    pub iso: bool,
    /// Compile only the predicates that were busy in a run with `--record-profile`
    #[arg(long, value_name = "FILE", value_parser = |path: &str| Profile::read(path.as_ref()))]
    pub profile: Option<Profile>,
    /// Leave out these optimisations. For the benchmarks, and no stable interface
    #[arg(long, hide = true, value_delimiter = ',', value_parser = one_of(&Optimisation::ALL, Optimisation::name))]
    pub without: Vec<Optimisation>,
}

#[derive(Args, Hash)]
pub struct Search {
    /// Seek ALIAS(Name) in DIR: `library=DIR` for a folder of modules, `pack=DIR` for a folder of packs
    #[arg(short = 'p', long = "path", value_name = "ALIAS=DIR", value_parser = Setup::parse_search_path)]
    paths: Vec<SearchPaths>,
}

/// What one `-p` gives.
type SearchPaths = Vec<(String, PathBuf)>;

impl Search {
    pub fn setup(&self, more_files: &[PathBuf]) -> Setup {
        Setup { more_files: more_files.into(), search_paths: self.paths.concat(), is_script: false }
    }
}

impl Source {
    pub fn setup(&self) -> Setup {
        Setup { is_script: self.script, ..self.search.setup(&self.more_files) }
    }
}

#[derive(Args)]
pub struct Program {
    #[command(flatten)]
    pub source: Source,
    /// A goal to run after the program's own initialization goals
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,
    #[command(flatten)]
    pub memory: Memory,
}

#[derive(Args)]
pub struct Memory {
    /// The most memory that the program may use, such as 500M or 4G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory_limit: Option<usize>,
}

fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|it| name(*it)))
        .try_map(move |given| all.iter().copied().find(|it| name(*it) == given).ok_or("no such name"))
}
