//! The shape of the compiler's API, until the passes replace this file.

use crate::{Diagnostic, Source};

pub struct Input {
    pub path: std::path::PathBuf,
    pub text: Option<String>,
}
pub struct Options {
    pub iso: bool,
    pub goal: Option<String>,
    pub library: bool,
}
pub struct Indicator {
    pub module: String,
    pub name: String,
    pub arity: usize,
}
pub struct Compilation {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Vec<Source>,
    pub code: Option<Code>,
    pub module: String,
    pub predicates: Vec<Indicator>,
}
pub struct Explanation {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Vec<Source>,
    pub text: String,
}
pub enum Code {}
impl Code {
    pub fn tokens(&self) -> proc_macro2::TokenStream {
        match *self {}
    }
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        match *self {}
    }
}
#[derive(Clone, Copy)]
pub enum Stage {
    Load,
}
impl Stage {
    pub const ALL: [Stage; 1] = [Stage::Load];
    pub fn name(self) -> &'static str {
        "load"
    }
}
pub fn compile(input: &Input, options: &Options) -> Compilation {
    check(input, options)
}
pub fn check(_: &Input, _: &Options) -> Compilation {
    let diagnostics =
        vec![Diagnostic::error("only `hornc run --interpret` and `hornc repl` work so far", None)];
    Compilation {
        diagnostics,
        sources: Vec::new(),
        code: None,
        module: "user".into(),
        predicates: Vec::new(),
    }
}
pub fn explain(input: &Input, options: &Options, _: Option<Stage>, _: Option<&str>) -> Explanation {
    Explanation { diagnostics: check(input, options).diagnostics, sources: Vec::new(), text: String::new() }
}
