//! Option lists, with ISO's errors.

use crate::engine::machine::{Atom, Context, Error, Outcome, Term};
use crate::predicates::terms::dict::Dict;
use crate::text::platform;

/// One `name(Value)` of an option list.
#[derive(Clone, Copy)]
pub struct Setting<'m> {
    pub name: &'m str,
    pub value: Term<'m>,
    whole: Term<'m>,
    /// The domain that a bad option is not in, such as `write_option`.
    domain: &'static str,
}

/// The options of a list. Outside ISO mode `Name = Value` is one too, and so is `Name` for `Name(true)`.
pub fn settings<'m>(
    m: &mut Context<'m>,
    list: Term<'m>,
    domain: &'static str,
) -> Outcome<'m, Vec<Setting<'m>>> {
    let items = option_items(m, list)?;
    if items.iter().any(|item| item.is_var()) {
        return Err(m.instantiation_error());
    }
    items.into_iter().map(|item| Setting::new(m, item, domain)).collect()
}

/// The items of a list, or the entries of a dict as `Key = Value`.
pub fn option_items<'m>(m: &mut Context<'m>, options: Term<'m>) -> Outcome<'m, Vec<Term<'m>>> {
    let Some(dict) = Dict::of(options) else { return m.expect_list(options) };
    Ok(dict.entries().map(|(key, value)| m.compound(Atom::EQUALS, &[key, value])).collect())
}

impl<'m> Setting<'m> {
    pub fn new(m: &mut Context<'m>, whole: Term<'m>, domain: &'static str) -> Outcome<'m, Setting<'m>> {
        let parts = match (whole.as_compound(), whole.args_of(Atom::EQUALS)) {
            _ if whole.is_var() => return Err(m.instantiation_error()),
            (Some(option), _) if option.arity() == 1 => Some((option.name(), option.arg(0))),
            _ if m.flags.iso => None,
            (_, Some([name, value])) => name.as_atom().map(|name| (name, value)),
            _ => whole.as_atom().map(|name| (name, Atom::TRUE.into())),
        };
        let (name, value) = parts.ok_or_else(|| m.domain_error(domain, whole))?;
        Ok(Setting { name: m.text(name), value, whole, domain })
    }

    pub fn invalid(self, m: &mut Context<'m>) -> Error<'m> {
        if self.value.is_var() { m.instantiation_error() } else { self.unsupported(m) }
    }

    pub fn unsupported(self, m: &mut Context<'m>) -> Error<'m> {
        m.domain_error(self.domain, self.whole)
    }

    /// An option that the built-in does not know is an error in ISO mode only.
    pub fn unknown(self, m: &mut Context<'m>) -> Outcome<'m, ()> {
        if m.flags.iso { Err(self.unsupported(m)) } else { Ok(()) }
    }

    /// The value, an atom, as `parse` understands it.
    pub fn parsed<T>(self, m: &mut Context<'m>, parse: impl FnOnce(&'m str) -> Option<T>) -> Outcome<'m, T> {
        self.value.as_atom().and_then(|value| parse(m.text(value))).ok_or_else(|| self.invalid(m))
    }

    pub fn choice<T: Copy>(self, m: &mut Context<'m>, choices: &[(&str, T)]) -> Outcome<'m, T> {
        self.parsed(m, |value| choices.iter().find(|(name, _)| *name == value).map(|&(_, choice)| choice))
    }

    pub fn boolean(self, m: &mut Context<'m>) -> Outcome<'m> {
        self.choice(m, &[("true", true), ("false", false)])
    }

    pub fn natural(self, m: &mut Context<'m>) -> Outcome<'m, usize> {
        self.value.as_int().and_then(platform::size).ok_or_else(|| self.invalid(m))
    }
}

/// Unifies `answers` with the list of those `candidates` that unify with `pattern`, so that the Prolog
/// that goes through them leaves no choice point after the last.
pub fn matching<'m>(
    m: &mut Context<'m>,
    pattern: Term<'m>,
    mut candidates: Vec<Term<'m>>,
    answers: Term<'m>,
) -> Outcome<'m> {
    candidates.retain(|&candidate| m.tentatively(|m| m.unify(pattern, candidate)));
    let list = m.list(candidates);
    Ok(m.unify(answers, list))
}
