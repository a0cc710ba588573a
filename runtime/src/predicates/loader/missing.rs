//! The parts of SWI-Prolog that hornc does not have, so that a program which needs one is told.

/// A feature, the libraries that belong to it, and its predicates. A `*` ends the start of a name.
const FEATURES: &[(&str, &[&str], &[&str])] = &[
    (
        "threads or engines in Prolog",
        &["thread_pool", "threadutil", "rwlocks", "engines", "pengines*"],
        &[
            "thread_*",
            "mutex_*",
            "message_queue_*",
            "concurrent*",
            "engine_*",
            "first_solution",
            "lazy_findall",
            "call_in_thread",
        ],
    ),
    ("CHR", &["chr*"], &["chr_constraint", "chr_option", "chr_type", "find_chr_constraint"]),
    ("constraint solver but CLP(FD)", &["clpb", "clpq", "clpr", "clp/*", "simplex"], &[]),
    ("HTTP", &["http/*", "ssl"], &["http_*"]),
    ("sockets", &["socket", "streampool"], &["tcp_*", "udp_*"]),
    ("processes but those of shell/1,2", &["process", "unix"], &["process_create", "process_wait", "fork"]),
    ("transactions", &[], &["transaction", "snapshot", "current_transaction"]),
    ("signal handlers or alarms", &[], &["on_signal", "alarm", "alarm_at"]),
    (
        "foreign libraries: a Rust or C host defines such predicates",
        &["shlib"],
        &["use_foreign_library", "load_foreign_library"],
    ),
    ("graphical toolkit", &["pce*"], &[]),
    ("graphical debugger: trace/0 works under `hornc run --debug`", &[], &["gtrace", "guitracer", "gspy"]),
    ("profiler in Prolog: use `hornc profile`", &[], &["profile"]),
    ("access to frames: backtrace/1 shows them", &[], &["prolog_current_frame", "prolog_frame_attribute"]),
];

fn is_among(name: &str, patterns: &[&str]) -> bool {
    patterns.iter().any(|it| it.strip_suffix('*').map_or(name == *it, |start| name.starts_with(start)))
}

/// The feature that `library(name)` belongs to.
pub fn library(name: &str) -> Option<&'static str> {
    if crate::text::platform::IS_LEAN && matches!(name, "clpfd" | "clp/bounds") {
        return Some("solver in this package: add `:- use_module(library(clpfd)).` to its program");
    }
    FEATURES.iter().find(|(_, libraries, _)| is_among(name, libraries)).map(|feature| feature.0)
}

/// The feature that a predicate of this name belongs to.
pub fn predicate(name: &str) -> Option<&'static str> {
    FEATURES.iter().find(|(_, _, predicates)| is_among(name, predicates)).map(|feature| feature.0)
}
