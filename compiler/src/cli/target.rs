//! The system that a program is built for, and what its files are called there.

use std::env;

use super::failure::{Failure, Result};

/// The one target that has no operating system of its own, and runs in JavaScript.
const WEB: &str = "wasm32-unknown-unknown";

/// By default, the system that hornc runs on.
#[derive(Clone, Default, Hash)]
pub struct Target(Option<String>);

impl Target {
    pub fn parse(triple: &str) -> Result<Target, String> {
        let is_plain = triple.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
        if is_plain && triple.contains('-') && !triple.starts_with('-') && !triple.ends_with(".json") {
            Ok(Target(Some(triple.to_owned())))
        } else {
            Err("expected a triple from `rustc --print target-list`, such as aarch64-apple-darwin".into())
        }
    }

    pub fn web() -> Target {
        Target(Some(WEB.to_owned()))
    }

    pub fn triple(&self) -> Option<&str> {
        self.0.as_deref()
    }

    fn has(&self, part: &str, by_default: bool) -> bool {
        self.triple().map_or(by_default, |triple| triple.contains(part))
    }

    pub fn is_web(&self) -> bool {
        self.triple() == Some(WEB)
    }

    pub fn is_apple(&self) -> bool {
        self.has("-apple-", cfg!(target_vendor = "apple"))
    }

    pub fn is_gnu_linux(&self) -> bool {
        self.has("-linux-gnu", cfg!(all(target_os = "linux", target_env = "gnu")))
    }

    fn is_windows(&self) -> bool {
        self.has("-windows-", cfg!(windows))
    }

    /// Of the file that rustc writes, with its dot.
    pub fn executable_suffix(&self) -> &'static str {
        match self {
            _ if self.is_windows() => ".exe",
            _ if self.has("emscripten", false) => ".js",
            _ if self.has("wasm", false) => ".wasm",
            _ => "",
        }
    }

    /// The shared library, the static one, and on Windows the import library.
    pub fn libraries(&self, name: &str) -> Vec<String> {
        match self {
            _ if self.has("-msvc", cfg!(target_env = "msvc")) => {
                vec![format!("{name}.dll"), format!("{name}.lib"), format!("{name}.dll.lib")]
            }
            _ if self.is_windows() => {
                vec![format!("{name}.dll"), format!("lib{name}.a"), format!("lib{name}.dll.a")]
            }
            _ if self.is_apple() => vec![format!("lib{name}.dylib"), format!("lib{name}.a")],
            _ => vec![format!("lib{name}.so"), format!("lib{name}.a")],
        }
    }

    pub fn check_has_c_libraries(&self) -> Result<()> {
        if self.has("wasm", false) {
            let problem = Failure::new("WebAssembly has no shared C libraries");
            return Err(problem.hint("use `--js` for a package, or `transpile --lib` for a crate"));
        }
        Ok(())
    }

    /// The variable that names its linker, for cargo as for hornc.
    pub fn linker_variable(&self) -> Option<String> {
        self.triple()
            .map(|triple| format!("CARGO_TARGET_{}_LINKER", triple.to_uppercase().replace(['-', '.'], "_")))
    }

    pub fn linker(&self) -> Option<String> {
        env::var(self.linker_variable()?).ok().filter(|linker| !linker.is_empty())
    }

    /// What rustc is told for the runtime and the program alike.
    pub fn features(&self) -> &'static [&'static str] {
        if self.is_web() { &["-Ctarget-feature=+tail-call"] } else { &[] }
    }
}

#[test]
fn files_are_named_for_the_target() {
    let files = |triple| {
        let target = Target::parse(triple).unwrap();
        format!("p{} {}", target.executable_suffix(), target.libraries("r").join(" "))
    };
    assert_eq!(files("x86_64-pc-windows-msvc"), "p.exe r.dll r.lib r.dll.lib");
    assert_eq!(files("x86_64-pc-windows-gnu"), "p.exe r.dll libr.a libr.dll.a");
    assert_eq!(files("aarch64-apple-darwin"), "p libr.dylib libr.a");
    assert_eq!(files("aarch64-unknown-linux-gnu"), "p libr.so libr.a");
}
