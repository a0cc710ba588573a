//! Sets of generated files, and their fingerprints.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::failure::{During, Result};

/// Relative paths, with `/` between folders, and their contents.
pub type Files = Vec<(String, Vec<u8>)>;

/// A 128-bit hash as 32 hexadecimal digits.
pub fn fingerprint(value: impl Hash) -> String {
    let half = |salt: u8| {
        let mut hasher = DefaultHasher::new();
        (salt, &value).hash(&mut hasher);
        hasher.finish()
    };
    format!("{:016x}{:016x}", half(0), half(1))
}

pub fn is_fingerprint(name: &str) -> bool {
    name.len() == 32 && name.bytes().all(|byte| byte.is_ascii_hexdigit())
}

pub fn fingerprint_of_file(path: &Path) -> Option<String> {
    fs::read(path).ok().map(fingerprint)
}

pub fn under(folder: &str, files: Files) -> Files {
    files.into_iter().map(|(path, contents)| (format!("{folder}/{path}"), contents)).collect()
}

/// Leaves alone a file that is already right, so that cargo does not rebuild it.
pub fn write_all(folder: &Path, files: &Files) -> Result<()> {
    for (name, contents) in files {
        let path = folder.join(name);
        if fs::read(&path).is_ok_and(|old| old == *contents) {
            continue;
        }
        if let Some(parent) = path.parent() {
            fs::create_dir_all(parent).during("create", parent)?;
        }
        fs::write(&path, contents).during("write", &path)?;
    }
    Ok(())
}
