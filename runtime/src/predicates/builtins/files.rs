//! Files, folders and their names. In a sandbox, all that touches the file system is refused.

use std::borrow::Cow;
use std::path::{self, Component, Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::UNIX_EPOCH;
use std::{env, fs, io};

use super::process::outside_sandbox;
use super::wildcards::matches;
use crate::engine::machine::{Context, Error, Outcome, Term};
use crate::predicates::loader::{LoaderState, Loading};
use crate::predicates::terms::text::{self, Form};
use crate::text::platform::{self, path_text, with_slashes};

builtins! {
    /// exists_file(+File): File exists and is not a folder.
    "exists_file"/1 => |m, [file]| Ok(path(m, file)?.is_file());
    /// exists_directory(+Folder): Folder exists and is one.
    "exists_directory"/1 => |m, [folder]| Ok(path(m, folder)?.is_dir());
    /// access_file(+File, +Mode): File allows `read`, `write`, `append` or `execute`, or `exist`s. `none` always holds.
    "access_file"/2 => access_file;
    /// size_file(+File, -Bytes): The size of File.
    "size_file"/2 => size_file;
    /// time_file(+File, -Time): When File last changed, in seconds since 1970.
    "time_file"/2 => time_file;
    /// same_file(+A, +B): The two names are of one file.
    "same_file"/2 => same_file;
    /// delete_file(+File): Removes File.
    "delete_file"/1 => |m, [file]| act(m, file, ["delete", "file"], |path| fs::remove_file(path)).map(|()| true);
    /// rename_file(+Old, +New): Gives a file another name.
    "rename_file"/2 => rename_file;
    /// make_directory(+Folder): Creates Folder.
    "make_directory"/1 => |m, [folder]| act(m, folder, ["create", "directory"], |path| fs::create_dir(path)).map(|()| true);
    /// delete_directory(+Folder): Removes an empty folder.
    "delete_directory"/1 => |m, [folder]| act(m, folder, ["delete", "directory"], |path| fs::remove_dir(path)).map(|()| true);
    /// directory_files(+Folder, -Names): The names in Folder, with `.` and `..`.
    "directory_files"/2 => directory_files;
    /// expand_file_name(+Pattern, -Files): The files that match a wildcard pattern, in order.
    "expand_file_name"/2 => expand_file_name;
    /// working_directory(-Old, +New): Gets and sets the process's current folder.
    "working_directory"/2 => working_directory;
    /// tmp_file(+Base, -File): A fresh name in the folder for temporary files.
    "tmp_file"/2 => tmp_file;
    /// file_base_name(+Path, -Name): The last part of Path.
    "file_base_name"/2 => |m, [path, name]| name_part(m, path, name, |(_, name)| name);
    /// file_directory_name(+Path, -Folder): Path without its last part.
    "file_directory_name"/2 => |m, [path, folder]| name_part(m, path, folder, |(folder, _)| folder);
    /// file_name_extension(?Base, ?Extension, ?Name): Name is Base, a dot and Extension.
    "file_name_extension"/3 => file_name_extension;
    /// is_absolute_file_name(+Path): Path does not depend on the current folder.
    "is_absolute_file_name"/1 => |m, [path]| Ok(text::of_atomic(m, path)?.is_some_and(|name| Path::new(&*name).has_root()));
    "$is_link"/1 => |m, [file]| Ok(path(m, file)?.is_symlink());
    "$absolute_path"/2 => absolute_path;
}

pub(super) fn path<'m>(m: &mut Context<'m>, name: Term<'m>) -> Outcome<'m, PathBuf> {
    let text = text::expect_any(m, name, "text")?;
    if m.sandbox {
        return Err(m.permission_error("access", "file", name));
    }
    let path = at_home(&text);
    Loading(m).note_dependency(&path);
    Ok(path)
}

fn at_home(name: &str) -> PathBuf {
    match (name.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => name.into(),
    }
}

/// Does `work` on a file, and words its failure by what was attempted and on what kind of thing.
pub(super) fn act<'m, R>(
    m: &mut Context<'m>,
    name: Term<'m>,
    [action, kind]: [&str; 2],
    work: impl FnOnce(&Path) -> io::Result<R>,
) -> Outcome<'m, R> {
    let path = path(m, name)?;
    platform::with_files(|| work(&path)).map_err(|cause| {
        let error = match cause.kind() {
            cause if cause == io::ErrorKind::NotFound || !platform::HAS_FILES => {
                m.existence_error(kind, name)
            }
            _ => m.permission_error(action, kind, name),
        };
        if let Error::Formal(formal) = error {
            Error::Explained(formal, m.atom(&crate::text::streams::describe(&cause)))
        } else {
            error
        }
    })
}

fn unify_path<'m>(m: &mut Context<'m>, target: Term<'m>, path: &Path) -> Outcome<'m> {
    text::unify(m, target, path_text(path).into(), Form::Atom)
}

fn unify_names<'m>(m: &mut Context<'m>, target: Term<'m>, names: &[String]) -> Outcome<'m> {
    let names: Vec<Term<'m>> = names.iter().map(|name| m.atom(name)).collect();
    let names = m.list(names);
    Ok(m.unify(target, names))
}

fn access_file<'m>(m: &mut Context<'m>, [file, mode]: [Term<'m>; 2]) -> Outcome<'m> {
    let (path, name) = (path(m, file)?, m.expect_atom(mode)?);
    let is_writable_folder =
        |path: &Path| fs::metadata(path).is_ok_and(|it| it.is_dir() && !it.permissions().readonly());
    Ok(match m.text(name) {
        "none" => true,
        "exist" => path.exists(),
        "search" => path.is_dir(),
        // Opening a pipe could block.
        "read" if path.is_file() => fs::File::open(&path).is_ok(),
        "read" => path.exists(),
        "write" | "append" if path.is_file() => fs::File::options().append(true).open(&path).is_ok(),
        "write" | "append" if path.exists() => {
            fs::metadata(&path).is_ok_and(|it| !it.permissions().readonly())
        }
        "write" | "append" => {
            path.parent().is_some_and(|folder| is_writable_folder(&Path::new(".").join(folder)))
        }
        "execute" => fs::metadata(&path).is_ok_and(|metadata| is_executable(&metadata)),
        _ => return Err(m.domain_error("io_mode", mode)),
    })
}

#[cfg(unix)]
fn is_executable(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::mode(metadata) & 0o111 != 0
}

#[cfg(not(unix))]
fn is_executable(_: &fs::Metadata) -> bool {
    true
}

fn size_file<'m>(m: &mut Context<'m>, [file, size]: [Term<'m>; 2]) -> Outcome<'m> {
    let bytes = act(m, file, ["size", "file"], |path| fs::metadata(path))?.len();
    let bytes = m.int(bytes as i64);
    Ok(m.unify(size, bytes))
}

fn time_file<'m>(m: &mut Context<'m>, [file, time]: [Term<'m>; 2]) -> Outcome<'m> {
    let changed = act(m, file, ["time", "file"], |path| fs::metadata(path)?.modified())?;
    let changed = m.float(changed.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64());
    Ok(m.unify(time, changed))
}

fn same_file<'m>(m: &mut Context<'m>, [left, right]: [Term<'m>; 2]) -> Outcome<'m> {
    let real = |path: PathBuf| path.canonicalize().unwrap_or(path);
    Ok(real(path(m, left)?) == real(path(m, right)?))
}

fn rename_file<'m>(m: &mut Context<'m>, [old, new]: [Term<'m>; 2]) -> Outcome<'m> {
    let new = path(m, new)?;
    act(m, old, ["rename", "file"], |old| fs::rename(old, new)).map(|()| true)
}

fn entries(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = platform::with_files(|| fs::read_dir(folder))?
        .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
        .collect::<io::Result<Vec<String>>>()?;
    names.sort();
    Ok(names)
}

fn directory_files<'m>(m: &mut Context<'m>, [folder, names]: [Term<'m>; 2]) -> Outcome<'m> {
    let found = act(m, folder, ["read", "file"], entries)?;
    unify_names(m, names, &[vec![".".to_owned(), "..".to_owned()], found].concat())
}

fn expand_file_name<'m>(m: &mut Context<'m>, [pattern, files]: [Term<'m>; 2]) -> Outcome<'m> {
    outside_sandbox(m, "file", pattern)?;
    let (mut found, mut has_wildcard) = (vec![PathBuf::new()], false);
    for part in path(m, pattern)?.components() {
        let part = part.as_os_str().to_string_lossy();
        if part.contains(['*', '?', '[', '{']) {
            has_wildcard = true;
            matches(&part, "").map_err(|mistake| m.syntax_error(mistake))?;
            let wanted = |name: &String| {
                matches(&part, name) == Ok(true) && (part.starts_with('.') || !name.starts_with('.'))
            };
            let inside = |folder: &PathBuf| -> Vec<PathBuf> {
                let names = entries(&Path::new(".").join(folder)).unwrap_or_default();
                names.into_iter().filter(wanted).map(|name| folder.join(name)).collect()
            };
            found = found.iter().flat_map(inside).collect();
        } else {
            found.iter_mut().for_each(|path| path.push(&*part));
        }
    }
    let found = found.iter().filter(|path| !has_wildcard || path.exists());
    unify_names(m, files, &found.map(|path| path_text(path)).collect::<Vec<_>>())
}

fn working_directory<'m>(m: &mut Context<'m>, [old, new]: [Term<'m>; 2]) -> Outcome<'m> {
    let here = m.atom(".");
    outside_sandbox(m, "file", here)?;
    let current = act(m, here, ["read", "directory"], |_| env::current_dir())?.join("");
    if !unify_path(m, old, &current)? {
        return Ok(false);
    }
    let change = |path: &Path| {
        if path == Path::new("") || path == current { Ok(()) } else { env::set_current_dir(path) }
    };
    act(m, new, ["enter", "directory"], change).map(|()| true)
}

fn tmp_file<'m>(m: &mut Context<'m>, [base, file]: [Term<'m>; 2]) -> Outcome<'m> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    outside_sandbox(m, "file", base)?;
    let (base, count) = (path(m, base)?, COUNT.fetch_add(1, Ordering::Relaxed));
    let unguessable = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), count);
    let folder = platform::temporary_folder().ok_or_else(|| m.existence_error("directory", file))?;
    unify_path(m, file, &folder.join(format!("hornc_{}_{unguessable:016x}", base.display())))
}

fn absolute_path<'m>(m: &mut Context<'m>, [name, absolute]: [Term<'m>; 2]) -> Outcome<'m> {
    let (mut plain, given) = (PathBuf::new(), at_home(&text::expect_any(m, name, "text")?));
    // This looks at no file, so a directive may do it while its program is compiled.
    if m.sandbox && !m.part::<LoaderState>().is_recording() {
        return Err(m.permission_error("access", "file", name));
    }
    let whole =
        platform::absolute(Path::new(".").join(given)).map_err(|_| m.existence_error("file", name))?;
    for part in whole.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    unify_path(m, absolute, &plain)
}

fn name_part<'m>(
    m: &mut Context<'m>,
    path: Term<'m>,
    part: Term<'m>,
    choose: for<'t> fn((&'t str, &'t str)) -> &'t str,
) -> Outcome<'m> {
    let whole = with_slashes(text::expect_any(m, path, "text")?);
    let parts = match whole.trim_end_matches('/').rsplit_once('/') {
        // A drive alone would mean its current folder.
        Some((drive, name)) if cfg!(windows) && drive.ends_with(':') => (&whole[..=drive.len()], name),
        Some((folder, name)) => {
            (Some(folder.trim_end_matches('/')).filter(|it| !it.is_empty()).unwrap_or("/"), name)
        }
        None if whole.starts_with('/') => ("/", "/"),
        None => (".", whole.trim_end_matches('/')),
    };
    text::unify(m, part, choose(parts).into(), Form::Atom)
}

fn file_name_extension<'m>(m: &mut Context<'m>, [base, extension, name]: [Term<'m>; 3]) -> Outcome<'m> {
    fn split(name: &str) -> (&str, &str) {
        name.rsplit_once('.')
            .filter(|(_, extension)| !extension.contains(path::is_separator))
            .unwrap_or((name, ""))
    }
    let wanted = if extension.is_var() { None } else { Some(text::expect_any(m, extension, "text")?) };
    let wanted = wanted.as_deref().map(|wanted| wanted.strip_prefix('.').unwrap_or(wanted));
    if !name.is_var() {
        let whole = text::expect_any(m, name, "text")?;
        let (stem, found) = split(&whole);
        let agrees = match wanted {
            Some(wanted) => wanted == found,
            None => text::unify(m, extension, found.into(), Form::Atom)?,
        };
        return Ok(agrees && text::unify(m, base, stem.into(), Form::Atom)?);
    }
    let (stem, wanted) = (text::expect_any(m, base, "text")?, wanted.ok_or_else(|| m.instantiation_error())?);
    let is_whole = wanted.is_empty() || split(&stem).1 == wanted;
    text::unify(m, name, if is_whole { stem } else { Cow::Owned(format!("{stem}.{wanted}")) }, Form::Atom)
}
