//! The cache of compiled runtimes and programs.
//!
//! Every entry is named by a fingerprint of what made it, is built in a scratch folder and appears
//! by a rename, so readers never see half of one. Each user holds a shared lock on the whole cache;
//! entries are evicted, least recently used first, only under the exclusive lock.

use std::env;
use std::fs::{self, File, TryLockError};
use std::path::{self, Path, PathBuf};
use std::time::SystemTime;

use hornc_runtime::executable::parse_size;

use super::failure::{During, Failure, Result};
use super::files::{fingerprint, is_fingerprint};
use super::progress;

const DEFAULT_LIMIT: u64 = 1 << 30;

#[derive(Clone, Copy)]
pub enum Shelf {
    /// Cargo's own folders, kept so that a new runtime does not rebuild its dependencies.
    Cargo,
    /// The runtime and its dependencies, as rlibs.
    Runtimes,
    /// Executables and libraries, by the code they were built from.
    Programs,
    /// Which program a source file and options led to.
    Records,
    /// What makes the next build of a huge program quick. See `edits`.
    Edits,
    Scratch,
}

impl Shelf {
    fn name(self) -> &'static str {
        match self {
            Self::Cargo => "cargo",
            Self::Runtimes => "runtimes",
            Self::Programs => "programs",
            Self::Records => "records",
            Self::Edits => "edits",
            Self::Scratch => "scratch",
        }
    }
}

pub struct Cache {
    root: PathBuf,
    lock: File,
    limit: u64,
}

/// A folder that is removed unless it becomes an entry.
pub struct Scratch(pub PathBuf);

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

impl Cache {
    pub fn open() -> Result<Self> {
        let elsewhere = "set HORNC_CACHE to a folder that you can write to";
        let root = default_root()
            .ok_or_else(|| Failure::new("there is no home folder to cache in").hint(elsewhere))?;
        let root = path::absolute(&root).during("find", &root)?;
        let lock = fs::create_dir_all(&root)
            .and_then(|()| open_lock(&root.join("hornc.lock")))
            .and_then(|lock| lock.lock_shared().map(|()| lock))
            .during("use the cache at", &root)
            .map_err(|failure| failure.hint(elsewhere))?;
        let limit = match env::var("HORNC_CACHE_LIMIT") {
            Ok(text) => {
                parse_size(&text).map_err(|why| Failure::new(format!("HORNC_CACHE_LIMIT: {why}")))? as u64
            }
            Err(_) => DEFAULT_LIMIT,
        };
        Ok(Self { root, lock, limit })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn path(&self, shelf: Shelf, key: &str) -> PathBuf {
        self.root.join(shelf.name()).join(key)
    }

    /// Finds an entry and marks it as used.
    pub fn get(&self, shelf: Shelf, key: &str) -> Option<PathBuf> {
        let path = self.path(shelf, key);
        let _ = open_to_mark(&path).and_then(|entry| entry.set_modified(SystemTime::now()));
        path.exists().then_some(path)
    }

    pub fn scratch(&self) -> Result<Scratch> {
        let path = self.path(Shelf::Scratch, &fingerprint((std::process::id(), SystemTime::now())));
        fs::create_dir_all(&path).during("create", &path)?;
        Ok(Scratch(path))
    }

    /// Moves a finished file or folder into place. Losing a race to an equal folder is no failure.
    pub fn put(&self, shelf: Shelf, key: &str, finished: &Path) -> Result<PathBuf> {
        let path = self.path(shelf, key);
        let moved =
            fs::create_dir_all(self.root.join(shelf.name())).and_then(|()| fs::rename(finished, &path));
        if !path.is_dir() {
            moved.during("write", &path)?;
        }
        Ok(path)
    }

    /// Locks one entry against other builders, until the file is dropped.
    pub fn lock_entry(&self, folder: &Path, activity: &str) -> Result<File> {
        let path = folder.join("hornc.lock");
        let lock = fs::create_dir_all(folder).and_then(|()| open_lock(&path)).during("create", &path)?;
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            progress::announce("Waiting", &format!("for another hornc that is {activity}"));
        }
        lock.lock().during("lock", &path)?;
        Ok(lock)
    }

    /// Brings the cache under its limit, sparing the entries in `keep`. A cache that others are using
    /// is left for later, unless it has grown to twice its limit.
    pub fn trim(&self, keep: &[&Path]) -> Result<()> {
        let total = |entries: &[Entry]| entries.iter().map(|entry| entry.size).sum::<u64>();
        let size = total(&self.entries());
        if size <= self.limit {
            return Ok(());
        }
        self.lock.unlock().during("unlock", &self.root)?;
        if self.lock.try_lock().is_ok() || (size / 2 > self.limit && self.lock.lock().is_ok()) {
            let mut entries = self.entries();
            entries.sort_by_key(|entry| entry.used);
            let mut size = total(&entries);
            for entry in entries.iter().filter(|entry| !keep.contains(&entry.path.as_path())) {
                if size > self.limit {
                    self.evict(&entry.path)?;
                    size -= entry.size;
                }
            }
        }
        self.lock.lock_shared().during("lock", &self.root)
    }

    /// Renames first, so that an interrupted removal leaves no half of an entry.
    pub fn evict(&self, entry: &Path) -> Result<()> {
        let bin = self.scratch()?;
        fs::rename(entry, bin.0.join("evicted")).during("remove", entry)
    }

    fn entries(&self) -> Vec<Entry> {
        [Shelf::Cargo, Shelf::Runtimes, Shelf::Programs, Shelf::Records, Shelf::Edits, Shelf::Scratch]
            .into_iter()
            .flat_map(|shelf| fs::read_dir(self.root.join(shelf.name())).into_iter().flatten().flatten())
            .filter(|entry| entry.file_name().to_str().is_some_and(is_fingerprint))
            .filter_map(|entry| {
                let used = entry.metadata().ok()?.modified().ok()?;
                Some(Entry { size: size_on_disk(&entry.path()), path: entry.path(), used })
            })
            .collect()
    }
}

struct Entry {
    path: PathBuf,
    size: u64,
    used: SystemTime,
}

fn size_on_disk(path: &Path) -> u64 {
    const BLOCK: u64 = 4096;
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => {
            fs::read_dir(path).into_iter().flatten().flatten().map(|entry| size_on_disk(&entry.path())).sum()
        }
        Ok(metadata) => metadata.len().next_multiple_of(BLOCK),
        Err(_) => 0,
    }
}

/// Windows opens a folder only when told to, and changes a time only for one who asked for that right.
fn open_to_mark(path: &Path) -> std::io::Result<File> {
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        const FILE_WRITE_ATTRIBUTES: u32 = 0x100;
        const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;
        File::options().access_mode(FILE_WRITE_ATTRIBUTES).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)
    }
    #[cfg(not(windows))]
    File::open(path)
}

fn open_lock(path: &Path) -> std::io::Result<File> {
    File::options().create(true).truncate(false).read(true).write(true).open(path)
}

fn default_root() -> Option<PathBuf> {
    let folder = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    folder("HORNC_CACHE").or_else(|| {
        let caches = folder("XDG_CACHE_HOME").or_else(|| folder("LOCALAPPDATA"));
        Some(caches.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("hornc"))
    })
}
