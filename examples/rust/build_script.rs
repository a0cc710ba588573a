//! Prolog that `build.rs` compiled.
#![forbid(unsafe_code)]

include!(concat!(env!("OUT_DIR"), "/routes.rs"));

fn main() -> hornc_runtime::Result<()> {
    let mut routes = Routes::new()?;
    if let Some((towns, distance)) = routes.shortest("bath", "york")? {
        println!("{} is {distance} km", towns.join(" - "));
    }
    Ok(())
}
