//! The process: its environment, its commands, its clocks and what it has used.

use std::process::Command;
use std::sync::atomic::Ordering;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::engine::machine::{Context, Error, Outcome, Part, SavedPart, Term};
use crate::engine::tabling::Tables;
use crate::predicates::loader::Loading;
use crate::predicates::terms::text::{self, Form};
use crate::text::platform::{self, Instant, cpu_time, since_1970};

builtins! {
    /// getenv(+Name, -Value): The value of an environment variable. Fails if it is not set.
    "getenv"/2 => getenv;
    /// setenv(+Name, +Value): Sets an environment variable, for this engine and the commands that it runs.
    "setenv"/2 => |m, [name, value]| text::expect_any(m, value, "text").and_then(|value| change(m, name, Some(&value)));
    /// unsetenv(+Name): Removes an environment variable, for this engine and the commands that it runs.
    "unsetenv"/1 => |m, [name]| change(m, name, None);
    /// shell(+Command): Runs a shell command, and succeeds if its status is 0.
    "shell"/1 => |m, [command]| shell(m, [command, Term::small(0)]);
    /// shell(+Command, -Status): Runs a shell command.
    "shell"/2 => shell;
    /// get_time(-Time): Seconds since 1970, as a float.
    "get_time"/1 => get_time;
    /// sleep(+Seconds): Waits.
    "sleep"/1 => sleep;
    /// statistics(+Key, -Value): `cputime`, `runtime`, `walltime`, `real_time`, `inferences`, `memory` and their like.
    "statistics"/2 => statistics;
}

pub(super) fn outside_sandbox<'m>(m: &mut Context<'m>, kind: &str, culprit: Term<'m>) -> Outcome<'m, ()> {
    if m.sandbox {
        return Err(m.permission_error("access", kind, culprit));
    }
    Loading(m).note_dependency(std::path::Path::new(""));
    Ok(())
}

fn variable_name<'m>(m: &mut Context<'m>, name: Term<'m>) -> Outcome<'m, String> {
    let text = text::expect_any(m, name, "text")?;
    outside_sandbox(m, "environment", name).map(|()| text.into_owned())
}

fn getenv<'m>(m: &mut Context<'m>, [name, value]: [Term<'m>; 2]) -> Outcome<'m> {
    let name = variable_name(m, name)?;
    let inherited = || std::env::var_os(&name).map(|value| value.to_string_lossy().into_owned());
    match m.part::<Environment>().changed.get(&name).cloned().unwrap_or_else(inherited) {
        Some(found) => text::unify(m, value, found.into(), Form::Atom),
        None => Ok(false),
    }
}

/// The process's own environment stays as it is: changing it is not safe while other threads run.
fn change<'m>(m: &mut Context<'m>, name: Term<'m>, value: Option<&str>) -> Outcome<'m> {
    let name = variable_name(m, name)?;
    let key_bytes = name.len() + 64;
    let old = m.part::<Environment>().changed.insert(name, value.map(str::to_owned));
    m.part::<Environment>().bytes += key_bytes + value.map_or(0, str::len);
    m.part::<Environment>().bytes -= old.map_or(0, |old| key_bytes + old.map_or(0, |text| text.len()));
    m.check_limits_soon();
    Ok(true)
}

#[cfg(not(windows))]
fn shell_command(line: &str) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", line]);
    command
}

/// cmd does not undo the usual escapes. With `/S` it takes off the outer quotes and leaves the rest as it is.
#[cfg(windows)]
fn shell_command(line: &str) -> Command {
    let mut command = Command::new(std::env::var_os("ComSpec").unwrap_or_else(|| "cmd.exe".into()));
    std::os::windows::process::CommandExt::raw_arg(&mut command, format!("/D /S /C \"{line}\""));
    command
}

fn shell<'m>(m: &mut Context<'m>, [line, status]: [Term<'m>; 2]) -> Outcome<'m> {
    let text = text::expect_any(m, line, "text")?;
    outside_sandbox(m, "shell", line)?;
    m.streams.show_standard_output();
    let run = || {
        let mut command = shell_command(&text);
        for (name, value) in &m.part::<Environment>().changed {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command.status()
    };
    let ended = platform::with_files(run).map_err(|cause| cause.to_string());
    match ended.and_then(|ended| ended.code().ok_or_else(|| ended.to_string())) {
        Ok(code) => Ok(m.unify(status, Term::small(code))),
        Err(cause) => {
            let action = m.atom("execute");
            Err(Error::Explained(m.structure("shell", &[action, line]), m.atom(&cause)))
        }
    }
}

/// WebAssembly has a clock only if its host lends one.
pub(super) fn expect_clock<'m>(m: &mut Context<'m>) -> Outcome<'m, ()> {
    if platform::has_clock() {
        return Ok(());
    }
    let formal = [m.atom("clock"), m.atom("host")];
    Err(Error::Explained(m.structure("existence_error", &formal), m.atom("see hornc_runtime::set_clock")))
}

fn get_time<'m>(m: &mut Context<'m>, [time]: [Term<'m>; 1]) -> Outcome<'m> {
    expect_clock(m)?;
    let now = m.float(since_1970().as_secs_f64());
    Ok(m.unify(time, now))
}

pub(super) fn expect_float<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, f64> {
    let number = term.as_number().ok_or_else(|| m.not_a("float", term))?;
    number.to_float().map_err(|error| m.arithmetic_error(error))
}

/// The time after so many seconds, unless that is too far off to tell.
fn after<'m>(m: &mut Context<'m>, seconds: Term<'m>) -> Outcome<'m, Option<Instant>> {
    let wait = Duration::try_from_secs_f64(expect_float(m, seconds)?.max(0.0)).ok();
    expect_clock(m)?;
    Ok(wait.and_then(|wait| Instant::now().checked_add(wait)))
}

/// Returns early when a limit is due, and leaves the machine to act on it.
fn sleep<'m>(m: &mut Context<'m>, [seconds]: [Term<'m>; 1]) -> Outcome<'m> {
    const NAP: Duration = Duration::from_millis(20);
    let end = [after(m, seconds)?, m.limits.deadline].iter().chain(&m.limits.alarms).flatten().min().copied();
    m.streams.show_standard_output();
    while !m.limits.cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
        match end.map_or(NAP, |end| end.saturating_duration_since(Instant::now())) {
            Duration::ZERO => break,
            left => platform::sleep(left.min(NAP)),
        }
    }
    m.check_limits_soon();
    Ok(true)
}

#[derive(Default)]
struct Clocks {
    /// The last readings of `runtime`, `walltime` and `real_time`.
    last: [Option<i64>; 3],
}

impl Part for Clocks {}

#[derive(Clone, Default)]
struct Environment {
    /// The environment variables that the program has set or removed.
    changed: FxHashMap<String, Option<String>>,
    bytes: usize,
}

impl Part for Environment {
    fn save(&mut self) -> Option<SavedPart> {
        SavedPart::cloning(self.clone())
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}

fn statistics<'m>(m: &mut Context<'m>, [key, value]: [Term<'m>; 2]) -> Outcome<'m> {
    let (name, running, now) = (m.expect_atom(key)?, m.started.elapsed(), since_1970());
    let epoch = now.saturating_sub(running);
    let pair = |m: &mut Context<'m>, counts: [i64; 2]| {
        let counts = counts.map(|count| m.int(count));
        m.list(counts)
    };
    let reading = |m: &mut Context<'m>, clock: usize, start: i64, total: i64| {
        let last = m.part::<Clocks>().last[clock].replace(total).unwrap_or(start);
        pair(m, [total, total - last])
    };
    let (used, limit) = (m.memory_used() as i64, i64::try_from(m.limits.memory).unwrap_or(i64::MAX));
    let found = match m.text(name) {
        "runtime" => reading(m, 0, 0, (cpu_time() * 1000.0) as i64),
        "walltime" => reading(m, 1, 0, running.as_millis() as i64),
        "real_time" => reading(m, 2, epoch.as_secs() as i64, now.as_secs() as i64),
        "cputime" | "process_cputime" | "thread_cputime" => m.float(cpu_time()),
        "epoch" | "process_epoch" => m.float(epoch.as_secs_f64()),
        "inferences" => m.int(m.inferences() as i64),
        "memory" | "core" | "global_stack" | "program" | "program_space" => {
            pair(m, [used, (limit - used).max(0)])
        }
        "stack" | "globalused" | "heapused" => m.int(used),
        // These areas are counted with the rest.
        "localused" | "trailused" => Term::small(0),
        "local_stack" => pair(m, [0, (limit - used).max(0)]),
        "collections" => m.int(m.collections() as i64),
        "stack_limit" => m.int(limit),
        "table_space_used" => m.int(m.parts.existing::<Tables>().map_or(0, Part::bytes) as i64),
        _ => return Err(m.domain_error("statistics_key", key)),
    };
    Ok(m.unify(value, found))
}
