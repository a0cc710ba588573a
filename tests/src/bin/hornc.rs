//! The `hornc` command again: cargo builds for a package's tests only that package's own binaries.

fn main() -> std::process::ExitCode {
    hornc::cli::main()
}
