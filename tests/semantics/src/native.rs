//! Builds many programs as one crate, against the runtime that these tests were linked with.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use hornc::Code;
use tempfile::TempDir;

use crate::case::{Case, input};
use crate::runner::END;

/// How hard rustc works.
#[derive(Clone, Copy)]
pub enum Rustc {
    /// Nothing is inlined, and no call becomes a jump.
    Quick,
    Optimising,
}

pub struct Crate {
    folder: TempDir,
    programs: usize,
}

/// Cargo has just brought the runtime up to date, so the newest of its builds is current.
fn runtime_library(deps: &Path) -> PathBuf {
    let is_runtime = |name: &str| name.starts_with("libhornc_runtime-") && name.ends_with(".rlib");
    let builds =
        fs::read_dir(deps).unwrap().flatten().filter(|it| is_runtime(&it.file_name().to_string_lossy()));
    builds.max_by_key(|it| it.metadata().unwrap().modified().unwrap()).expect("the runtime is built").path()
}

impl Crate {
    pub fn write(cases: &[Case]) -> Crate {
        let compile = |case: &Case| {
            let compile = AssertUnwindSafe(|| hornc::compile(&input(&case.text), &case.options));
            let compilation = catch_unwind(compile).unwrap_or_else(|_| panic!("on\n{case:?}"));
            let problems: Vec<&str> = compilation.diagnostics.iter().map(|it| &*it.message).collect();
            compilation.code.unwrap_or_else(|| panic!("{problems:?} in\n{case:?}"))
        };
        let codes: Vec<Code> = cases.iter().map(compile).collect();
        Crate::of_tokens(&cases.iter().zip(&codes).collect::<Vec<_>>())
    }

    /// Each program is one line of the crate.
    pub fn of_tokens(programs: &[(&Case, &Code)]) -> Crate {
        let module = |(number, (_, code)): (usize, &(_, &Code))| {
            format!("mod program{number} {{ {} }}\n", code.tokens())
        };
        let modules: String = programs.iter().enumerate().map(module).collect();
        Crate::new(&modules, programs.iter().map(|(case, _)| *case))
    }

    pub fn of_files(case: &Case, code: &Code) -> Crate {
        let made = Crate::new("mod program;\nuse program as program0;\n", [case]);
        fs::create_dir(made.folder.path().join("program")).unwrap();
        code.files()
            .iter()
            .for_each(|(path, bytes)| fs::write(made.folder.path().join(path), bytes).unwrap());
        made
    }

    fn new<'c>(modules: &str, cases: impl IntoIterator<Item = &'c Case>) -> Crate {
        let entry = |(number, case): (usize, &Case)| {
            format!("(&program{number}::PROGRAM, {:?}, &{:?}),\n", case.text, case.goals())
        };
        let (folder, entries) =
            (TempDir::new().unwrap(), cases.into_iter().enumerate().map(entry).collect::<Vec<_>>());
        let main = format!(
            "{modules}mod runner;\npub use runner::gives_up;\nfn main() {{ runner::main(&[{}]) }}\n",
            entries.concat()
        );
        fs::write(folder.path().join("main.rs"), main).unwrap();
        fs::write(folder.path().join("runner.rs"), include_str!("runner.rs")).unwrap();
        Crate { folder, programs: entries.len() }
    }

    /// Gives rustc's complaints, if it has any. A warning is one.
    pub fn build(&self, effort: Rustc) -> Result<(), String> {
        let deps = env::current_exe().unwrap().parent().unwrap().to_owned();
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.arg(self.folder.path().join("main.rs")).arg("-o").arg(self.folder.path().join("programs"));
        rustc.args([
            "--edition=2024",
            "-Dwarnings",
            "--error-format=short",
            "-Cstrip=debuginfo",
            "-Cpanic=abort",
        ]);
        rustc.args(match effort {
            Rustc::Quick => &["-Ccodegen-units=1", "-Cno-prepopulate-passes", "-Cdebug-assertions=off"][..],
            Rustc::Optimising => &["-Copt-level=3", "-Ccodegen-units=4", "-Clto=off"],
        });
        rustc.arg(format!("--extern=hornc_runtime={}", runtime_library(&deps).display()));
        let output = rustc.arg(format!("-Ldependency={}", deps.display())).output().expect("rustc runs");
        if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
    }

    /// What each program writes. After a crash, the rest run in a new process.
    pub fn run(&self, interpret: bool, verify: bool) -> Vec<String> {
        let mut transcripts = Vec::new();
        while transcripts.len() < self.programs {
            let mut command = Command::new(self.folder.path().join("programs"));
            command.arg(transcripts.len().to_string()).args(interpret.then_some("interpret"));
            let output = command.env("HORNC_GC_STRESS", if verify { "1" } else { "0" }).output().unwrap();
            let text = String::from_utf8_lossy(&output.stdout);
            let mut parts: Vec<String> = text.split(END).map(str::to_owned).collect();
            let unfinished = parts.pop().unwrap_or_default();
            transcripts.extend(parts);
            if !output.status.success() {
                transcripts.push(format!(
                    "{unfinished}{}: {}",
                    output.status,
                    String::from_utf8_lossy(&output.stderr)
                ));
            }
        }
        transcripts
    }
}
