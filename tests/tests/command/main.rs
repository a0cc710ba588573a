//! Runs the `hornc` command as a user does.

mod building;
mod c_library;
mod caching;
mod debugger;
mod editors;
mod large;
mod packs;
mod programs;
mod python;
mod running;
mod saved_files;
mod support;
#[cfg(unix)]
mod terminal;
mod testing;
mod toplevel;
