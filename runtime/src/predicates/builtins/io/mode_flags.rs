//! The flags that change what arithmetic and unification do, so that compiled code may no longer serve.

use crate::engine::machine::Context;
use crate::store::OccursCheck;
use crate::text::number::Rounding;

/// Each flag and its values. The first is the default.
pub const FLAGS: [(&str, &[&str]); 8] = [
    ("occurs_check", &["false", "true", "error"]),
    ("float_overflow", &["error", "infinity"]),
    ("float_zero_div", &["error", "infinity"]),
    ("float_undefined", &["error", "nan"]),
    ("float_underflow", &["ignore", "error"]),
    ("float_rounding", &Rounding::NAMES),
    ("prefer_rationals", &["false", "true"]),
    ("rational_syntax", &["compatibility", "natural"]),
];

fn values(name: &str) -> Option<&'static [&'static str]> {
    FLAGS.iter().find(|(known, _)| *known == name).map(|(_, values)| *values)
}

pub fn get(m: &Context<'_>, name: &str) -> Option<&'static str> {
    let modes = m.arithmetic.modes;
    let index = match name {
        "occurs_check" => m.machine.occurs_check as usize,
        "float_overflow" => modes.allows_overflow.into(),
        "float_zero_div" => modes.allows_zero_division.into(),
        "float_undefined" => modes.allows_undefined.into(),
        "float_underflow" => modes.refuses_underflow.into(),
        "float_rounding" => modes.rounding as usize,
        "prefer_rationals" => modes.prefers_rationals.into(),
        _ => m.flags.natural_rationals.into(),
    };
    values(name).map(|values| values[index])
}

/// Gives `None` if the value does not suit the flag.
pub fn set(m: &mut Context<'_>, name: &str, value: &str) -> Option<()> {
    let index = values(name)?.iter().position(|known| *known == value)?;
    let (modes, is_on) = (&mut m.machine.world.arithmetic.modes, index > 0);
    match name {
        "occurs_check" => {
            m.machine.occurs_check = [OccursCheck::Off, OccursCheck::Fail, OccursCheck::Error][index]
        }
        "float_overflow" => modes.allows_overflow = is_on,
        "float_zero_div" => modes.allows_zero_division = is_on,
        "float_undefined" => modes.allows_undefined = is_on,
        "float_underflow" => modes.refuses_underflow = is_on,
        "float_rounding" => modes.rounding = Rounding::ALL[index],
        "prefer_rationals" => modes.prefers_rationals = is_on,
        _ => m.flags.natural_rationals = is_on,
    }
    // Compiled code leaves whatever is not finite to the interpreter, so it can stay under the other flags.
    if m.machine.occurs_check != OccursCheck::Off || !m.arithmetic.modes.are_usual_when_finite() {
        m.machine.stop_running_compiled_code();
    }
    Some(())
}
