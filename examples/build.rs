//! Compiles the Prolog for `rust/build_script.rs`.

fn main() -> Result<(), hornc::BuildError> {
    hornc::Build::new("c/routes.pl").compile()?;
    Ok(())
}
