//! The `hornc` command.

fn main() -> std::process::ExitCode {
    hornc::cli::main()
}
