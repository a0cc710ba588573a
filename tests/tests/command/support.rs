//! A scratch folder to run commands in, and checks on what they gave.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const HORNC: &str = env!("CARGO_BIN_EXE_hornc-under-test");

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Kept between runs, so that the runtime is compiled once.
pub fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(self.0.path()).env("HORNC_HISTORY", self.path("history"));
        command.env("HORNC_CACHE", std::env::var_os("HORNC_CACHE").map_or_else(|| kept("cache"), Into::into));
        command
    }

    pub fn hornc(&self, arguments: &[&str]) -> Command {
        self.command(HORNC, arguments)
    }

    /// `hornc run`, compiled and then interpreted.
    pub fn both_ways(&self, arguments: &[&str]) -> [Command; 2] {
        [&["run"][..], &["run", "--interpret"]].map(|start| self.hornc(&[start, arguments].concat()))
    }

    /// Cargo, in a debug build whose dependencies are kept between runs.
    pub fn cargo(&self, folder: &str, arguments: &[&str]) -> Command {
        let mut cargo = self.command(env!("CARGO"), arguments);
        cargo.current_dir(self.path(folder)).env("CARGO_TARGET_DIR", kept("crates"));
        cargo
            .env("CARGO_INCREMENTAL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "0")
            .env("CARGO_NET_OFFLINE", "true");
        cargo
    }
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

pub trait Run {
    fn fed(&mut self, input: &str) -> Ran;

    fn ran(&mut self) -> Ran {
        self.fed("")
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    fn ok(&mut self) -> String {
        self.ran().exits(0).out
    }
}

impl Run for Command {
    fn fed(&mut self, input: &str) -> Ran {
        let spawned = self.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {self:?}: {error}"));
        // The command may rightly end without reading it all.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ran { status: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "output:\n{}\nerrors:\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_eq!(self.out, expected, "errors:\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn complains(self, part: &str) -> Self {
        assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err);
        self
    }
}
