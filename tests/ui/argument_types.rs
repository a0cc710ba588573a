hornc_macro::prolog! {
    struct Rules;

    %! size(+Thing:atom, -Size:integer) is det.
    size(box, 3).
}

fn main() -> hornc_runtime::Result<()> {
    let mut rules = Rules::new()?;
    let _: i64 = rules.size(3)?;
    let _: String = rules.size("box")?;
    Ok(())
}
