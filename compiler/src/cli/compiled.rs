//! The commands that generate Rust: `run`, `build` and `transpile`.

use std::env::consts::EXE_EXTENSION;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::SystemTime;

use hornc_runtime::executable::MEMORY_LIMIT_VARIABLE;
use quote::{format_ident, quote};

use super::arguments::{Program, Source};
use super::cache::Cache;
use super::failure::{During, Failure, Result};
use super::files::{self, Files};
use super::record::{self, Record};
use super::toolchain::{self, Product};
use super::{edits, input, options, output, package, progress, show};
use crate::interface::{self, Interface, names, python};
use crate::{Code, Compilation};

pub fn run(program: &Program, arguments: &[OsString]) -> Result<ExitCode> {
    let file = &program.source.file;
    input(file)?;
    let cache = Cache::open()?;
    let key = record::key(file, (&program.source, &program.goal, progress::use_colour()));
    let cached = key.as_ref().and_then(|key| record::find(&cache, key));
    let entry = match cached.filter(|record| executable_in(&record.program).exists()) {
        Some(record) => {
            progress::say(&record.warnings);
            record.program
        }
        None => {
            let read_at = SystemTime::now();
            let compilation = compile(program, Some(&cache))?;
            let sources =
                record::describe_sources(compilation.sources.iter().map(|source| &*source.path), read_at);
            let (code, warnings) = generated(compilation, file)?;
            let record = Record { program: build_executable(&cache, &code, None, file)?, warnings };
            if let Some((key, sources)) = key.zip(sources) {
                record::store(&cache, &key, &sources, &record)?;
            }
            record.program
        }
    };
    let executable = executable_in(&entry);
    let mut command = Command::new(&executable);
    command
        .args(arguments)
        .envs(program.memory.memory_limit.map(|bytes| (MEMORY_LIMIT_VARIABLE, bytes.to_string())));
    hand_over(command, cache, file).during("run", &executable)
}

/// The cache stays locked until the program has started, so that it cannot be evicted in between.
#[cfg(unix)]
fn hand_over(mut command: Command, _cache: Cache, name: &Path) -> std::io::Result<ExitCode> {
    use std::os::unix::process::CommandExt;
    Err(command.arg0(name).exec())
}

#[cfg(not(unix))]
fn hand_over(mut command: Command, cache: Cache, _name: &Path) -> std::io::Result<ExitCode> {
    let mut child = command.spawn()?;
    drop(cache);
    std::process::exit(child.wait()?.code().unwrap_or(1))
}

fn executable_in(entry: &Path) -> PathBuf {
    entry.join(&Product::Executable.outputs()[0])
}

pub fn build(program: &Program, target: Option<PathBuf>) -> Result<()> {
    let file = &program.source.file;
    let target = target
        .unwrap_or_else(|| Path::new(file.file_name().unwrap_or_default()).with_extension(EXE_EXTENSION));
    input(file)?;
    output::check_executable_target(&target)?;
    let cache = Cache::open()?;
    let (code, _) = generated(compile(program, Some(&cache))?, file)?;
    let entry = build_executable(&cache, &code, program.memory.memory_limit, file)?;
    output::install(&executable_in(&entry), &target)
}

fn build_executable(cache: &Cache, code: &Code, memory_limit: Option<usize>, file: &Path) -> Result<PathBuf> {
    toolchain::build(cache, Product::Executable, &executable_files(code, memory_limit), code.is_huge, file)
}

pub fn build_library(source: &Source, folder: &Path, name: Option<&str>) -> Result<()> {
    let name = package::name(name, &source.file)?.replace('-', "_");
    let product = Product::CLibrary { name: &name };
    let header = format!("{name}.h");
    let targets: Vec<_> = product.outputs().iter().map(|output| folder.join(output)).collect();
    output::check_library_targets(&folder.join(&header), interface::c::BANNER, &targets)?;

    let (code, interface) = library_source(source)?;
    let cache = Cache::open()?;
    let (entry, declarations) = build_c(&cache, &name, &code, &interface, &source.file)?;
    files::write_all(folder, &vec![(header, declarations.into())])?;
    product
        .outputs()
        .iter()
        .zip(targets)
        .try_for_each(|(name, target)| output::install(&entry.join(name), &target))
}

/// Gives the cache entry that holds the C library `name`, and its header.
fn build_c(
    cache: &Cache,
    name: &str,
    code: &Code,
    interface: &Interface,
    file: &Path,
) -> Result<(PathBuf, String)> {
    let (mut files, c) = (code.files(), interface::c::generate(name, interface));
    files.push(("lib.rs".into(), format!("mod program;\n\n{}", interface::pretty(c.items)).into()));
    Ok((toolchain::build(cache, Product::CLibrary { name }, &files, code.is_huge, file)?, c.header))
}

pub fn build_python(source: &Source, folder: &Path, name: Option<&str>) -> Result<()> {
    let name = package::name(name, &source.file)?.replace('-', "_");
    if python::is_keyword(&name) {
        return Err(
            Failure::new(format!("`{name}` cannot name a Python package")).hint("give another with `--name`")
        );
    }
    output::check_project_folder(folder)?;
    let (code, mut interface) = library_source(source)?;
    let mut files = python::generate(&name, &interface);
    // The package calls only the functions that every library has.
    interface.exports.clear();
    let cache = Cache::open()?;
    let (entry, _) = build_c(&cache, python::LIBRARY, &code, &interface, &source.file)?;
    let library = &Product::CLibrary { name: python::LIBRARY }.outputs()[0];
    let built = entry.join(library);
    files.push((format!("src/{name}/{library}"), std::fs::read(&built).during("read", &built)?));
    output::write_project(folder, &files)
}

pub fn transpile(program: &Program, folder: &Path, library: bool, name: Option<&str>) -> Result<()> {
    let name = package::name(name, &program.source.file)?;
    let code = if library {
        let (code, interface) = library_source(&program.source)?;
        let mut code = code.files();
        let head = quote!(#[doc = " The program, with a method for each of its mode lines."] pub);
        let name = format_ident!("{}", names::type_name(&name));
        let wrapper = interface::rust::generate(
            &head,
            &name,
            &quote!(
                use crate::program;
            ),
            &interface,
        );
        let mut exported = vec![name.to_string()];
        exported.extend(interface.hosted.first().map(|_| interface::rust::host_name(&name).to_string()));
        code.extend([
            ("interface.rs".into(), interface::pretty(wrapper).into()),
            package::library_file(&exported),
        ]);
        code
    } else {
        executable_files(
            &generated(compile(program, None)?, &program.source.file)?.0,
            program.memory.memory_limit,
        )
    };
    output::write_project(folder, &package::whole_crate(&name, library, code))
}

/// With a cache, the code is for rustc alone.
fn compile(program: &Program, cache: Option<&Cache>) -> Result<Compilation> {
    let _step = progress::Step::begin("Translating", &program.source.file.display().to_string());
    let (input, options) = (input(&program.source.file)?, options(&program.source, program.goal.as_deref()));
    Ok(match cache {
        Some(cache) => edits::compile(cache, &input, options),
        None => crate::compile(&input, &options),
    })
}

fn executable_files(code: &Code, memory_limit: Option<usize>) -> Files {
    let mut files = code.files();
    files.push(package::main_file(memory_limit));
    files
}

fn library_source(source: &Source) -> Result<(Code, Interface)> {
    let library = interface::compile_library_with(&input(&source.file)?, options(source, None));
    Ok((generated(library.compilation, &source.file)?.0, library.interface.without_serde()))
}

/// Shows the diagnostics. Gives the code, and the warnings.
fn generated(compilation: Compilation, file: &Path) -> Result<(Code, String)> {
    let warnings = show(&compilation.diagnostics, &compilation.sources, file)?;
    let code =
        compilation.code.ok_or_else(|| Failure::new(format!("cannot compile `{}`", file.display())))?;
    Ok((code, warnings))
}
