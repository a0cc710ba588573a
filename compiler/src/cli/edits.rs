//! What is kept between builds of a huge program, so that an edit recompiles only what it touches.
//!
//! That is rustc's incremental folder, and the order of the first build's atoms. Atoms are numbered as they are
//! met, so without that a new one would renumber the rest, and change nearly every function.

use std::fs;
use std::path::{Path, PathBuf};

use super::cache::{Cache, Shelf};
use super::files::fingerprint;
use crate::{Compilation, Input, Options};

/// The folder for a source file. Nothing in it can change what a program does.
pub fn folder(cache: &Cache, source: &Path) -> PathBuf {
    let key = fingerprint(fs::canonicalize(source).ok());
    cache.get(Shelf::Edits, &key).unwrap_or_else(|| cache.path(Shelf::Edits, &key))
}

pub fn compile(cache: &Cache, input: &Input, options: Options) -> Compilation {
    let folder = folder(cache, &input.path);
    let file = folder.join("atoms");
    let known: Vec<String> = fs::read_to_string(&file).unwrap_or_default().lines().map(Into::into).collect();
    let count = known.len();
    let mut compilation = crate::compile(input, &Options { earlier_atoms: Some(known), ..options.clone() });
    let Some(code) = &compilation.code else { return compilation };
    if count > 0 {
        if code.is_huge && code.atoms.len() <= count + count / 4 {
            return compilation;
        }
        // It is another program now.
        let _ = fs::remove_file(&file);
        compilation = crate::compile(input, &Options { earlier_atoms: Some(Vec::new()), ..options });
    }
    if let Some(code) = compilation.code.as_ref().filter(|code| code.is_huge) {
        let lines: String = code.atoms.iter().map(|atom| atom.replace(['\n', '\r'], " ") + "\n").collect();
        let _ = fs::create_dir_all(&folder).and_then(|()| fs::write(&file, lines));
    }
    compilation
}
