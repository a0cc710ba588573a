//! What an address in the sampled executable is: compiled Prolog, a built-in, or a part of the engine.

use std::collections::HashMap;

use addr2line::gimli::{self, EndianSlice, RunTimeEndian};
use object::{Object, ObjectSection, ObjectSymbol, SymbolKind};

use crate::emit::{Name, Outline};

#[derive(Clone, PartialEq, Debug)]
pub enum Native {
    /// A generated function, after those that rustc wrote into it at this address.
    Compiled(Vec<Name>),
    Builtin(String, usize),
    /// The function of that name. It stands for the built-in only if that has jumped to it, and so left no frame.
    Namesake(String, usize),
    /// The interpreter goes through a predicate's clauses.
    Search,
    /// It runs a rule.
    Rule,
    /// A part of the engine that is worth a row.
    Engine(&'static str),
    /// The loop that takes the next step.
    Trampoline,
    /// It works for whatever called it.
    Helper,
}

pub const COLLECTOR: &str = "garbage collector";
pub const BACKTRACKING: &str = "backtracking";

/// The runtime's functions that say what it is doing, by their own names.
const FUNCTIONS: &[(&[&str], Native)] = &[
    (&["collect_and_plan", "make_room", "manage_memory"], Native::Engine(COLLECTOR)),
    (&["fail"], Native::Engine(BACKTRACKING)),
    (&["throw"], Native::Engine("exceptions")),
    (&["load_library"], Native::Engine("loading libraries")),
    (&["safe_point", "wake"], Native::Engine("wake-ups and limits")),
    (
        &["search_clauses", "start_visit", "try_alternative", "try_for_any_purpose", "next_fact"],
        Native::Search,
    ),
    (&["execute"], Native::Rule),
    (&["run", "run_query", "next_answer"], Native::Trampoline),
];

pub struct Symbols<'a> {
    /// The start, the end and the name of each function, in order.
    functions: Vec<(u64, u64, &'a str)>,
    lines: Option<addr2line::Context<EndianSlice<'a, RunTimeEndian>>>,
    outline: &'a Outline,
    /// By the address of its function.
    pub builtins: HashMap<u64, (String, usize)>,
    known: HashMap<u64, Native>,
}

impl<'a> Symbols<'a> {
    pub fn new(executable: &'a [u8], outline: &'a Outline) -> object::Result<Symbols<'a>> {
        let file = object::File::parse(executable)?;
        let code = file.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text);
        let mut functions: Vec<_> =
            code.filter_map(|it| Some((it.address(), it.address() + it.size(), it.name().ok()?))).collect();
        functions.sort_unstable();
        let endian = if file.is_little_endian() { RunTimeEndian::Little } else { RunTimeEndian::Big };
        let section = |id: gimli::SectionId| {
            let data = file.section_by_name(id.name()).and_then(|section| section.data().ok());
            Ok::<_, gimli::Error>(EndianSlice::new(data.unwrap_or_default(), endian))
        };
        let lines = gimli::Dwarf::load(section).and_then(addr2line::Context::from_dwarf).ok();
        Ok(Symbols { functions, lines, outline, builtins: HashMap::new(), known: HashMap::new() })
    }

    pub fn at(&mut self, address: usize) -> Native {
        let address = address as u64;
        if !self.known.contains_key(&address) {
            self.known.insert(address, self.look_up(address).unwrap_or(Native::Helper));
        }
        self.known[&address].clone()
    }

    fn look_up(&self, address: u64) -> Option<Native> {
        let before = self.functions.partition_point(|&(start, ..)| start <= address);
        let &(start, _, symbol) = self.functions[..before].last().filter(|&&(_, end, _)| address < end)?;
        if let Some((name, arity)) = self.builtins.get(&start) {
            return Some(Native::Builtin(name.clone(), *arity));
        }
        let path = demangled(symbol);
        if path.starts_with("program::") {
            let mut names: Vec<Name> =
                self.inlined(address).iter().filter_map(|it| self.source(it)).collect();
            names.extend(self.source(&path));
            names.dedup();
            return (!names.is_empty()).then_some(Native::Compiled(names));
        }
        let (home, own) = path.rsplit_once("::")?;
        if home.contains("engine::tabling::") {
            return Some(Native::Engine("tabling"));
        } else if home.contains("hosts::profiler::") {
            return Some(Native::Engine("profiler"));
        } else if home.contains("Machine") || home.contains("Loader") {
            return FUNCTIONS
                .iter()
                .find(|(names, _)| names.contains(&own))
                .map(|(_, native)| native.clone());
        }
        let namesakes =
            self.builtins.values().filter(|(name, _)| name == own && home.contains("::builtins::"));
        namesakes.min().map(|(name, arity)| Native::Namesake(name.clone(), *arity))
    }

    /// The functions whose code is at an address, innermost first.
    fn inlined(&self, address: u64) -> Vec<String> {
        let frames = self.lines.as_ref().and_then(|lines| lines.find_frames(address).skip_all_loads().ok());
        let Some(mut frames) = frames else { return Vec::new() };
        let frames = std::iter::from_fn(|| frames.next().ok().flatten());
        frames.filter_map(|frame| Some(demangled(&frame.function?.raw_name().ok()?))).collect()
    }

    fn source(&self, path: &str) -> Option<Name> {
        let function = path.rsplit("::").next()?;
        self.outline.functions.get(function.strip_suffix("_restored").unwrap_or(function)).cloned()
    }
}

/// With no hash, and none of what LLVM adds.
fn demangled(symbol: &str) -> String {
    let path = addr2line::demangle(symbol, gimli::DW_LANG_Rust).unwrap_or_else(|| symbol.to_owned());
    let suffix = path.rfind("::").and_then(|last| Some(last + path[last..].find('.')?));
    path[..suffix.unwrap_or(path.len())].to_owned()
}
