//! The commands that generate Rust: `run`, `build` and `transpile`.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::SystemTime;

use hornc_runtime::executable::MEMORY_LIMIT_VARIABLE;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::arguments::{Program, Source};
use super::cache::Cache;
use super::failure::{During, Failure, Result};
use super::files::{self, Files};
use super::record::{self, Record};
use super::target::Target;
use super::toolchain::{self, Product};
use super::{edits, input, options, output, package, progress, show, tail_calls};
use crate::interface::{self, Interface, javascript, names, python};
use crate::{Code, Compilation};

pub fn run(program: &Program, target: &Target, arguments: &[OsString]) -> Result<ExitCode> {
    let file = &program.source.file;
    input(file)?;
    let cache = Cache::open()?;
    // WebAssembly has no environment to find its limit in.
    let built_in_limit = program.memory.memory_limit.filter(|_| target.is_web());
    let key =
        record::key(file, (&program.source, &program.goal, progress::use_colour(), target, built_in_limit));
    let cached = key.as_ref().and_then(|key| record::find(&cache, key));
    let entry = match cached.filter(|record| executable_in(&record.program, target).exists()) {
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
            let record =
                Record { program: build_executable(&cache, target, &code, built_in_limit, file)?, warnings };
            if let Some((key, sources)) = key.zip(sources) {
                record::store(&cache, &key, &sources, &record)?;
            }
            record.program
        }
    };
    let executable = executable_in(&entry, target);
    let mut command = Command::new(if target.is_web() { Path::new("node") } else { &executable });
    command.args(target.is_web().then_some(&executable));
    command
        .args(arguments)
        .envs(program.memory.memory_limit.map(|bytes| (MEMORY_LIMIT_VARIABLE, bytes.to_string())));
    let started = PathBuf::from(command.get_program());
    hand_over(command, cache, if target.is_web() { &started } else { file }).during("run", &started)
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

fn executable_in(entry: &Path, target: &Target) -> PathBuf {
    if target.is_web() {
        entry.join("program.js")
    } else {
        entry.join(&Product::Executable.outputs(target)[0])
    }
}

pub fn build(program: &Program, target: &Target, path: Option<PathBuf>) -> Result<()> {
    let file = &program.source.file;
    let extension = executable_in(Path::new(""), target).extension().unwrap_or_default().to_owned();
    let path =
        path.unwrap_or_else(|| Path::new(file.file_name().unwrap_or_default()).with_extension(extension));
    input(file)?;
    if target.is_web() && path.extension().is_some_and(|it| it == "wasm") {
        return Err(Failure::new(
            "a program for this target is a script for Node, with its WebAssembly inside",
        )
        .hint("give `-o` a name that ends in `.js`, or use `--js` for a package with a `.wasm` file"));
    }
    output::check_executable_target(&path)?;
    let cache = Cache::open()?;
    let (code, _) = generated(compile(program, Some(&cache))?, file)?;
    let entry = build_executable(&cache, target, &code, program.memory.memory_limit, file)?;
    output::install(&executable_in(&entry, target), &path)
}

fn build_executable(
    cache: &Cache,
    target: &Target,
    code: &Code,
    memory_limit: Option<usize>,
    file: &Path,
) -> Result<PathBuf> {
    if !target.is_web() {
        let files = executable_files(code, memory_limit);
        return toolchain::build(cache, target, Product::Executable, &files, code.is_huge, file);
    }
    let mut files = code.files();
    // The script is there so that the entry's key depends on it.
    files
        .extend([package::web_main_file(memory_limit), ("script.js".into(), javascript::script(&[]).into())]);
    let (entry, wasm) = build_wasm(cache, &files, code, file)?;
    let scratch = cache.scratch()?;
    let script = scratch.0.join("script");
    fs::write(&script, javascript::script(&wasm)).during("write", &script)?;
    #[cfg(unix)]
    fs::set_permissions(&script, std::os::unix::fs::PermissionsExt::from_mode(0o755))
        .during("write", &script)?;
    output::install(&script, &executable_in(&entry, target)).map(|()| entry)
}

/// Gives the cache entry, and the module in it.
fn build_wasm(cache: &Cache, files: &Files, code: &Code, file: &Path) -> Result<(PathBuf, Vec<u8>)> {
    let (target, product) = (&Target::web(), Product::WebAssembly);
    let entry = toolchain::build(cache, target, product, files, code.is_huge, file)?;
    let built = entry.join(&product.outputs(target)[0]);
    let mut wasm = fs::read(&built).during("read", &built)?;
    tail_calls::make_jumps(&mut wasm);
    Ok((entry, wasm))
}

pub fn build_javascript(source: &Source, folder: &Path, name: Option<&str>) -> Result<()> {
    let name = package::name(name, &source.file)?;
    output::check_project_folder(folder)?;
    let library = interface::compile_library_with(&input(&source.file)?, options(source, None));
    let has_solver = uses_solver(&library.compilation);
    let (code, interface) =
        (generated(library.compilation, &source.file)?.0, library.interface.without_serde());
    let files = library_files(&code, javascript::items(&interface, has_solver));
    let (_, wasm) = build_wasm(&Cache::open()?, &files, &code, &source.file)?;
    output::write_project(folder, &javascript::generate(&name, &interface, wasm))
}

/// Whether the program names the solver's library, or calls one of its predicates with no import.
fn uses_solver(Compilation { sources, code, .. }: &Compilation) -> bool {
    let names_it = |text: &str| text.contains("clpfd") || text.contains("clp/bounds");
    sources.iter().any(|source| names_it(&source.text))
        || code.iter().flat_map(Code::files).any(|(_, bytes)| bytes.windows(4).any(|it| it == b"$fd_"))
}

fn library_files(code: &Code, items: TokenStream) -> Files {
    let mut files = code.files();
    files.push(("lib.rs".into(), format!("mod program;\n\n{}", interface::pretty(items)).into()));
    files
}

pub fn build_library(source: &Source, target: &Target, folder: &Path, name: Option<&str>) -> Result<()> {
    target.check_has_c_libraries()?;
    let name = package::name(name, &source.file)?.replace('-', "_");
    let libraries = target.libraries(&name);
    let header = format!("{name}.h");
    let paths: Vec<_> = libraries.iter().map(|library| folder.join(library)).collect();
    output::check_library_targets(&folder.join(&header), interface::c::BANNER, &paths)?;

    let (code, interface) = library_source(source)?;
    let cache = Cache::open()?;
    let (entry, declarations) = build_c(&cache, target, &name, &code, &interface, &source.file)?;
    files::write_all(folder, &vec![(header, declarations.into())])?;
    libraries.iter().zip(paths).try_for_each(|(name, path)| output::install(&entry.join(name), &path))
}

/// Gives the cache entry that holds the C library `name`, and its header.
fn build_c(
    cache: &Cache,
    target: &Target,
    name: &str,
    code: &Code,
    interface: &Interface,
    file: &Path,
) -> Result<(PathBuf, String)> {
    let c = interface::c::generate(name, interface);
    let files = library_files(code, c.items);
    Ok((toolchain::build(cache, target, Product::CLibrary { name }, &files, code.is_huge, file)?, c.header))
}

pub fn build_python(source: &Source, target: &Target, folder: &Path, name: Option<&str>) -> Result<()> {
    target.check_has_c_libraries()?;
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
    let (entry, _) = build_c(&cache, target, python::LIBRARY, &code, &interface, &source.file)?;
    let library = &target.libraries(python::LIBRARY)[0];
    let built = entry.join(library);
    files.push((format!("src/{name}/{library}"), fs::read(&built).during("read", &built)?));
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
