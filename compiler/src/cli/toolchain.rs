//! Drives cargo, once, to compile the runtime, and rustc to compile each program against it.

use std::env;
use std::env::consts::DLL_SUFFIX;
use std::ffi::OsString;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use hornc_runtime::sources;

use super::cache::{Cache, Shelf};
use super::failure::{During, Failure, Result};
use super::files::{self, Files, fingerprint};
use super::target::Target;
use super::{artifacts, edits, package, progress};

const RUNTIME_RLIB: &str = "libhornc_runtime.rlib";

/// Has LLVM lay out code with fewer taken jumps. A rustc that does not know these options builds without them.
const LAYOUT: [&str; 2] =
    ["-Cllvm-args=-enable-ext-tsp-block-placement", "-Cllvm-args=-align-all-functions=6"];

/// What to make of a crate's `src` folder.
#[derive(Clone, Copy)]
pub enum Product<'a> {
    Executable,
    /// The same code, with its symbols and with a note of what rustc has inlined where.
    Sampled,
    CLibrary {
        name: &'a str,
    },
    WebAssembly,
}

impl Product<'_> {
    /// The names of the files that rustc writes. A shared library comes first.
    pub fn outputs(self, target: &Target) -> Vec<String> {
        match self {
            Self::Executable | Self::Sampled => vec![format!("program{}", target.executable_suffix())],
            Self::CLibrary { name } => target.libraries(name),
            Self::WebAssembly => vec!["program.wasm".into()],
        }
    }
}

/// The settings from the environment that change what is built.
#[derive(Hash)]
pub struct Flags {
    /// `HORNC_RUSTFLAGS`. When it is set, even to nothing, symbols are kept.
    extra: Option<Vec<String>>,
    incremental: bool,
}

impl Flags {
    pub fn from_environment() -> Self {
        Self {
            extra: env::var("HORNC_RUSTFLAGS")
                .ok()
                .map(|flags| flags.split_whitespace().map(Into::into).collect()),
            incremental: env::var_os("HORNC_INCREMENTAL").is_some_and(|value| value == "1"),
        }
    }

    fn extra(&self) -> &[String] {
        self.extra.as_deref().unwrap_or_default()
    }
}

/// Builds `source`, or finds it built, and gives the cache entry that holds the outputs.
pub fn build(
    cache: &Cache,
    target: &Target,
    product: Product,
    source: &Files,
    is_huge: bool,
    shown_as: &Path,
) -> Result<PathBuf> {
    let toolchain = Toolchain::find(cache, target)?;
    let options = toolchain.options(product, is_huge);
    let key = program_key(&toolchain.runtime_key(), &options, source);
    if let Some(entry) = cache.get(Shelf::Programs, &key) {
        if product.outputs(target).iter().all(|name| entry.join(name).exists()) {
            return Ok(entry);
        }
        cache.evict(&entry)?;
    }
    let runtime = toolchain.runtime()?;
    let scratch = cache.scratch()?;
    // rustc reuses its work only in the same folder.
    let folder = if is_huge { edits::folder(cache, shown_as) } else { scratch.0.clone() };
    let lock = is_huge.then(|| cache.lock_entry(&folder, "building this program")).transpose()?;
    for stale in ["src", "out"] {
        let _ = fs::remove_dir_all(folder.join(stale));
    }
    files::write_all(&folder.join("src"), source)?;
    if is_huge && !io::stderr().is_terminal() {
        progress::announce(
            "Compiling",
            &format!("{} (a large program: this takes a while)", shown_as.display()),
        );
    }
    let step = progress::Step::begin("Compiling", &shown_as.display().to_string());
    let rustc = || toolchain.rustc(&options, &runtime, &folder);
    let mut output = run(rustc().args(LAYOUT.iter().filter(|_| !target.is_web())))?;
    if !output.status.success() && String::from_utf8_lossy(&output.stderr).contains("llvm-args") {
        output = run(&mut rustc())?;
    }
    drop(step);
    if !output.status.success() {
        return Err(rustc_failure(&output, target, shown_as));
    }
    let entry = cache.put(Shelf::Programs, &key, &folder.join("out"))?;
    drop((scratch, lock));
    cache.trim(&[&entry, &runtime])?;
    // Trimming lets go of the cache for a moment, in which another hornc may trim it too.
    if entry.exists() { Ok(entry) } else { build(cache, target, product, source, is_huge, shown_as) }
}

fn program_key(runtime_key: &str, options: &[String], source: &Files) -> String {
    fingerprint((runtime_key, options, LAYOUT, source))
}

struct Toolchain<'a> {
    cache: &'a Cache,
    target: &'a Target,
    /// The output of `rustc -vV`.
    version: String,
    flags: Flags,
}

impl<'a> Toolchain<'a> {
    fn find(cache: &'a Cache, target: &'a Target) -> Result<Self> {
        let version = succeed(tool(cache, "RUSTC", "rustc").arg("-vV"), "rustc does not run")?;
        Ok(Self { cache, target, version, flags: Flags::from_environment() })
    }

    fn triple(&self) -> &str {
        let host = || self.version.lines().find_map(|line| line.strip_prefix("host: "));
        self.target.triple().or_else(host).unwrap_or("host-tuple")
    }

    /// What the runtime and the program are both compiled with.
    fn shared_options(&self) -> impl Iterator<Item = &str> {
        self.target.features().iter().copied().chain(self.flags.extra().iter().map(String::as_str))
    }

    fn check_target(&self) -> Result<()> {
        let Some(triple) = self.target.triple() else { return Ok(()) };
        let asked =
            run(tool(self.cache, "RUSTC", "rustc").args(["--print=target-libdir", "--target", triple]))?;
        if !asked.status.success() {
            return Err(Failure::new(format!("rustc knows no target `{triple}`"))
                .hint("`rustc --print target-list` names those that it does"));
        }
        let mut libraries = fs::read_dir(String::from_utf8_lossy(&asked.stdout).trim()).into_iter().flatten();
        if !libraries.any(|it| it.is_ok_and(|it| it.file_name().to_string_lossy().starts_with("libstd-"))) {
            return Err(Failure::new(format!("Rust's standard library for `{triple}` is not installed"))
                .hint(format!("install it with `rustup target add {triple}`")));
        }
        Ok(())
    }

    fn workshop_key(&self) -> String {
        fingerprint((&self.version, &self.flags, self.triple(), self.target.features()))
    }

    fn runtime_key(&self) -> String {
        fingerprint((self.workshop_key(), sources::FINGERPRINT, package::workshop_manifest(self.target)))
    }

    /// The folder of rlibs for this runtime, built if need be.
    fn runtime(&self) -> Result<PathBuf> {
        let key = self.runtime_key();
        let cached =
            || self.cache.get(Shelf::Runtimes, &key).filter(|entry| entry.join(RUNTIME_RLIB).exists());
        if let Some(entry) = cached() {
            return Ok(entry);
        }
        self.check_target()?;
        let workshop_key = self.workshop_key();
        let workshop = self.cache.path(Shelf::Cargo, &workshop_key);
        let _lock = self.cache.lock_entry(&workshop, "compiling the runtime")?;
        if let Some(entry) = cached() {
            return Ok(entry);
        }
        if let Some(damaged) = self.cache.get(Shelf::Runtimes, &key) {
            self.cache.evict(&damaged)?;
        }
        self.cache.get(Shelf::Cargo, &workshop_key);
        let place = self.target.triple().map(|triple| format!(" for {triple}")).unwrap_or_default();
        progress::announce("Compiling", &format!("the hornc runtime{place} (once: later programs reuse it)"));
        let built = self.cargo_build(&workshop)?;

        let scratch = self.cache.scratch()?;
        for file in &built {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            if name.ends_with(".rlib") || name.ends_with(DLL_SUFFIX) {
                let name = if name.starts_with("libhornc_runtime") { RUNTIME_RLIB } else { &name };
                fs::copy(file, scratch.0.join(name)).during("copy", file)?;
            }
        }
        if !scratch.0.join(RUNTIME_RLIB).exists() {
            return Err(Failure::new("cargo compiled the runtime, but did not say where it is")
                .hint("`hornc run --interpret` runs a program without compiling it"));
        }
        self.cache.put(Shelf::Runtimes, &key, &scratch.0)
    }

    /// Gives the files that cargo says it has made.
    fn cargo_build(&self, workshop: &Path) -> Result<Vec<PathBuf>> {
        // Starting afresh drops the files that an older runtime had.
        for folder in ["src", "library"] {
            let _ = fs::remove_dir_all(workshop.join("runtime").join(folder));
        }
        files::write_all(workshop, &package::runtime_workshop(self.target))?;

        let cargo = |action: &str| {
            let mut cargo = tool(self.cache, "CARGO", "cargo");
            cargo
                .args([action, "--target", self.triple(), "--manifest-path"])
                .arg(workshop.join("Cargo.toml"));
            cargo.env("CARGO_ENCODED_RUSTFLAGS", self.shared_options().collect::<Vec<_>>().join("\x1f"));
            cargo.env("CARGO_INCREMENTAL", if self.flags.incremental { "1" } else { "0" });
            cargo.env("CARGO_BUILD_BUILD_DIR", workshop.join("target"));
            for (name, _) in
                env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("CARGO_PROFILE_"))
            {
                cargo.env_remove(name);
            }
            cargo
        };
        // Installing hornc downloaded these crates already, so the network is seldom needed.
        if !run(cargo("fetch").arg("--offline"))?.status.success() {
            succeed(&mut cargo("fetch"), "cargo cannot download the crates that the runtime uses")?;
        }
        let mut build = cargo("build");
        build.args(["--profile", package::WORKSHOP_PROFILE, "--offline", "--package", "hornc-runtime"]);
        build.args(["--message-format=json-render-diagnostics", "--target-dir"]);
        build.arg(workshop.join("target"));
        if io::stderr().is_terminal() {
            build.stderr(Stdio::inherit());
        }
        Ok(artifacts::files(&succeed(&mut build, "cargo cannot compile the runtime")?))
    }

    /// All that rustc is told but for the runtime's place, so that it can be part of a program's key.
    fn options(&self, product: Product, is_huge: bool) -> Vec<String> {
        let install_name = format!("-Clink-arg=@rpath/{}", product.outputs(self.target)[0]);
        let linker = self.target.linker().map(|linker| format!("-Clinker={linker}"));
        // A huge program builds a fifth sooner, and runs a tenth slower, at level 1.
        let level: &[&str] = match is_huge {
            true => &["-Copt-level=1", "-Ccodegen-units=256", "-Cincremental=incremental"],
            false => &["-Copt-level=3", "-Ccodegen-units=8"],
        };
        let mut options = vec!["--edition=2024", "--cap-lints=allow", "--out-dir=out"];
        options.extend(level.iter().chain(&["-Clto=off", "-Cembed-bitcode=no"]));
        match product {
            Product::Executable | Product::Sampled => {
                options.extend(["src/main.rs", "--crate-name=program", "-Cpanic=abort"]);
                // With no relocations to apply, the executable starts sooner.
                if self.target.is_gnu_linux() {
                    options.push("-Crelocation-model=static");
                }
            }
            Product::CLibrary { name } => {
                options.extend(["src/lib.rs", "--crate-name", name, "--crate-type=cdylib,staticlib"]);
                // Otherwise a program would seek the library where it was linked, which is in the cache.
                if self.target.is_apple() {
                    options.extend(["-Clink-arg=-install_name", &install_name]);
                }
            }
            Product::WebAssembly => {
                options.extend(["src/lib.rs", "--crate-name=program", "--crate-type=cdylib"]);
                // The linker shortens the numbers that it fills in only if there are no symbols.
                if self.flags.extra.is_none() {
                    options.push("-Clink-arg=--compress-relocations");
                }
            }
        }
        if let Product::Sampled = product {
            options.push("-Cdebuginfo=line-tables-only");
        } else if self.flags.extra.is_none() {
            options.push("-Cstrip=symbols");
        }
        options.extend(self.target.triple().into_iter().flat_map(|triple| ["--target", triple]));
        options.extend(linker.as_deref().into_iter().chain(self.shared_options()));
        options.into_iter().map(Into::into).collect()
    }

    fn rustc(&self, options: &[String], runtime: &Path, folder: &Path) -> Command {
        let joined = |prefix: &str, path: &Path| OsString::from_iter([prefix.as_ref(), path.as_os_str()]);
        let mut rustc = tool(self.cache, "RUSTC", "rustc");
        rustc.current_dir(folder).args(options);
        rustc.arg("--extern").arg(joined("hornc_runtime=", &runtime.join(RUNTIME_RLIB)));
        rustc.arg("-L").arg(joined("dependency=", runtime));
        rustc
    }
}

/// Runs in the cache, so that no project's `rust-toolchain.toml` or cargo settings apply.
fn tool(cache: &Cache, variable: &str, default: &str) -> Command {
    let mut command = Command::new(env::var_os(variable).unwrap_or_else(|| default.into()));
    command.current_dir(cache.root()).stdin(Stdio::null());
    command
}

fn run(command: &mut Command) -> Result<Output> {
    command.output().map_err(|error| {
        let program = command.get_program().display();
        if error.kind() != io::ErrorKind::NotFound {
            return Failure::new(format!("cannot run `{program}`: {error}"));
        }
        Failure::new(format!(
            "cannot find `{program}`: hornc needs Rust's cargo and rustc to compile a program"
        ))
        .hint("install Rust from https://rustup.rs, or use `hornc run --interpret`, which needs neither")
    })
}

/// Gives the command's standard output.
fn succeed(command: &mut Command, problem: &str) -> Result<String> {
    let output = run(command)?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    progress::say(&String::from_utf8_lossy(&output.stderr));
    Err(Failure::new(problem).hint("`hornc run --interpret` runs a program without compiling it"))
}

fn rustc_failure(output: &Output, target: &Target, file: &Path) -> Failure {
    const LINES_SHOWN: usize = 60;
    let complaint = String::from_utf8_lossy(&output.stderr);
    progress::say(&complaint.split_inclusive('\n').take(LINES_SHOWN).collect::<String>());
    let failure = Failure::new(format!("rustc could not build `{}` ({})", file.display(), output.status));
    match target.linker_variable() {
        Some(variable) if complaint.contains("error: link") && !target.is_web() => failure.hint(format!(
            "another system needs its own linker and C library: name the linker in {variable}"
        )),
        _ => failure.hint(
            "unless the linker, memory or disk space is lacking, this is a bug in hornc; \
             `hornc run --interpret` avoids it",
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_built_again_when_its_options_change() {
        let key = |option: &str| program_key("runtime", &[option.to_owned()], &Files::default());
        assert_eq!(key("-Copt-level=1"), key("-Copt-level=1"));
        assert_ne!(key("-Copt-level=1"), key("-Copt-level=3"));
    }
}
