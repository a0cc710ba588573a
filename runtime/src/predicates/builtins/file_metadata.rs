//! The links, permissions and times of files, for `library(filesex)`.

use std::fs::{self, File, FileTimes};
use std::io;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::files::{act, path};
use super::process::expect_float;
use crate::engine::machine::{Context, Outcome, Term};

builtins! {
    "$link_file"/3 => |m, args| link(m, args).map_err(|error| m.blame(error, "link_file", 3));
    "$change_mode"/3 => |m, args| change_mode(m, args).map_err(|error| m.blame(error, "chmod", 2));
    "$file_times"/4 => |m, args| times(m, args).map_err(|error| m.blame(error, "set_time_file", 3));
    "$set_file_times"/3 => |m, args| set_times(m, args).map_err(|error| m.blame(error, "set_time_file", 3));
}

fn link<'m>(m: &mut Context<'m>, [target, link, kind]: [Term<'m>; 3]) -> Outcome<'m> {
    let (target, name) = (path(m, target)?, m.expect_atom(kind)?);
    let make: fn(&Path, &Path) -> io::Result<()> = match m.text(name) {
        "hard" => |target, link| fs::hard_link(target, link),
        #[cfg(unix)]
        "symbolic" => |target, link| std::os::unix::fs::symlink(target, link),
        _ => return Err(m.domain_error("link_type", kind)),
    };
    act(m, link, ["create", "link"], |link| make(&target, link)).map(|()| true)
}

fn change_mode<'m>(m: &mut Context<'m>, [file, cleared, set]: [Term<'m>; 3]) -> Outcome<'m> {
    let (cleared, set) = (m.expect_natural(cleared)? as u32, m.expect_natural(set)? as u32);
    act(m, file, ["chmod", "file"], |path| {
        let mut permissions = fs::metadata(path)?.permissions();
        #[cfg(unix)]
        {
            use std::os::unix::fs::PermissionsExt;
            permissions.set_mode(permissions.mode() & !cleared | set);
        }
        #[cfg(not(unix))]
        permissions.set_readonly(set & 0o200 == 0 && (cleared & 0o200 != 0 || permissions.readonly()));
        fs::set_permissions(path, permissions).map(|()| true)
    })
}

fn times<'m>(m: &mut Context<'m>, [file, modified, accessed, changed]: [Term<'m>; 4]) -> Outcome<'m> {
    let seconds = |time: SystemTime| {
        time.duration_since(UNIX_EPOCH)
            .map_or_else(|early| -early.duration().as_secs_f64(), |late| late.as_secs_f64())
    };
    let found = act(m, file, ["time", "file"], |path| {
        let metadata = fs::metadata(path)?;
        #[cfg(unix)]
        let changed = std::os::unix::fs::MetadataExt::ctime(&metadata) as f64;
        #[cfg(not(unix))]
        let changed = seconds(metadata.created()?);
        Ok([seconds(metadata.modified()?), seconds(metadata.accessed()?), changed])
    })?;
    let found = found.map(|time| m.float(time));
    Ok([modified, accessed, changed].into_iter().zip(found).all(|(wanted, time)| m.unify(wanted, time)))
}

fn set_times<'m>(m: &mut Context<'m>, [file, modified, accessed]: [Term<'m>; 3]) -> Outcome<'m> {
    let mut moment = |term| {
        let seconds = expect_float(m, term)?;
        let shift = if seconds < 0.0 { SystemTime::checked_sub } else { SystemTime::checked_add };
        let span = Duration::try_from_secs_f64(seconds.abs()).ok();
        span.and_then(|span| shift(&UNIX_EPOCH, span)).ok_or_else(|| m.representation_error("time"))
    };
    let times = FileTimes::new().set_modified(moment(modified)?).set_accessed(moment(accessed)?);
    act(m, file, ["set_time", "file"], |path| File::open(path)?.set_times(times)).map(|()| true)
}
