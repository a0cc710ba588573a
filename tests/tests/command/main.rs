//! Runs the `hornc` command as a user does.

mod building;
mod c_library;
mod caching;
mod debugger;
mod editors;
mod large;
mod packs;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod profiling;
mod programs;
mod python;
mod running;
mod saved_files;
mod support;
#[cfg(unix)]
mod terminal;
mod testing;
mod toplevel;
