//! Prolog flags. ISO 8.17.

use super::access::{boolean, on_behalf_of};
use super::mode_flags;
use super::options::{matching, settings};
use super::text::as_text;
use crate::engine::machine::{Atom, Context, Error, MAX_ARGUMENTS, Outcome, Term, View};
use crate::predicates::writer::{WriteOptions, term_text};
use crate::text::flags::{FlagValue, Unknown, UserFlag};
use crate::text::platform;
use crate::text::syntax::{Operators, Quotes, ReadOptions, Reader};

builtins! {
    /// Changes a flag. Outside ISO mode, a flag that does not exist is made.
    "set_prolog_flag"/2 => set_prolog_flag;
    /// Makes a flag, with the options `access(read_only)` and `keep(true)`.
    "create_prolog_flag"/3 => create_prolog_flag;
    "$current_flags"/3 => current_flags;
        "$is_lenient"/0 => |m, []| Ok(!m.flags.iso);
}

/// The flags that `built_in_value` knows.
const BUILT_IN: &[&str] = &[
    "bounded",
    "max_integer",
    "min_integer",
    "integer_rounding_function",
    "max_arity",
    "char_conversion",
    "debug",
    "unknown",
    "double_quotes",
    "back_quotes",
    "iso",
    "argv",
    "stack_limit",
    "max_tagged_integer",
    "min_tagged_integer",
    "max_char_code",
    "dialect",
    "version",
    "version_data",
    "hornc_version",
    "encoding",
];

const UNKNOWN: [(&str, Unknown); 3] =
    [("error", Unknown::Error), ("warning", Unknown::Warning), ("fail", Unknown::Fail)];

/// The smallest memory limit that leaves an engine room to report that it ran out.
const LEAST_MEMORY: i64 = 1 << 16;

fn built_in_value<'m>(m: &mut Context<'m>, name: &str) -> Option<Term<'m>> {
    let switch = |on| [["false", "true"], ["off", "on"]][usize::from(m.flags.iso)][usize::from(on)];
    let version =
        [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
    let is_own = m.flags.iso || name == "hornc_version";
    let [major, minor, patch] =
        if is_own { version.map(|part| part.parse().unwrap_or(0)) } else { [9, 0, 4] };
    let word = match name {
        "bounded" => "false",
        "integer_rounding_function" => "toward_zero",
        "max_arity" => "unbounded",
        "char_conversion" => switch(m.flags.char_conversion),
        "debug" => switch(m.flags.debug),
        "unknown" => UNKNOWN.iter().find(|known| known.1 == m.flags.unknown)?.0,
        "double_quotes" => m.flags.double_quotes.name(),
        "back_quotes" => m.flags.back_quotes.name(),
        "dialect" if m.flags.iso => "hornc",
        // Programs choose their code by this and by the version.
        "dialect" => "swi",
        "encoding" => "utf8",

        "iso" => return Some(boolean(m.flags.iso)),
        "max_integer" => return Some(m.int(i64::MAX)),
        "min_integer" => return Some(m.int(i64::MIN)),
        "max_tagged_integer" => return Some(m.int((1 << 60) - 1)),
        "min_tagged_integer" => return Some(m.int(-(1 << 60))),
        "max_char_code" => return Some(Term::small(char::MAX as i32)),
        "stack_limit" => return Some(m.int(i64::try_from(m.limits.memory).unwrap_or(i64::MAX))),
        "version" | "hornc_version" => return Some(Term::small(major * 10_000 + minor * 100 + patch)),
        "version_data" => {
            let parts = [Term::small(major), Term::small(minor), Term::small(patch), Term::NIL];
            return Some(m.structure(if m.flags.iso { "hornc" } else { "swi" }, &parts));
        }
        "argv" => {
            let arguments: Vec<_> = m.flags.argv.clone().iter().map(|argument| m.atom(argument)).collect();
            return Some(m.list(arguments));
        }
        _ => mode_flags::get(m, name)?,
    };
    Some(m.atom(word))
}

/// Flags of SWI-Prolog that programs read. They may be set, to no effect.
const INFORMATIVE: &[&str] = &[
    "address_bits",
    "autoload",
    "character_escapes",
    "character_escapes_unicode",
    "color_term",
    "cpu_count",
    "float_max",
    "float_max_integer",
    "float_min",
    "gc",
    "last_call_optimisation",
    "max_procedure_arity",
    "optimise",
    "os_argv",
    "pid",
    "quasi_quotations",
    "threads",
    "tmp_dir",
    "tty_control",
    "unix",
    "windows",
    "apple",
    "verbose",
    "xref",
];

fn informative_value<'m>(m: &mut Context<'m>, name: &str) -> Option<Term<'m>> {
    Some(match name {
        _ if m.flags.iso => return None,
        "autoload"
        | "character_escapes"
        | "character_escapes_unicode"
        | "quasi_quotations"
        | "gc"
        | "last_call_optimisation" => boolean(true),
        "color_term" | "optimise" | "threads" | "tty_control" | "xref" => boolean(false),
        "unix" if cfg!(unix) => boolean(true),
        "windows" if cfg!(windows) => boolean(true),
        "apple" if cfg!(target_vendor = "apple") => boolean(true),
        "verbose" => m.atom("normal"),
        "address_bits" => m.int(usize::BITS.into()),
        "cpu_count" => Term::small(1),
        "max_procedure_arity" => m.int(MAX_ARGUMENTS as i64),
        "float_max" => m.float(f64::MAX),
        "float_max_integer" => m.float((1_u64 << f64::MANTISSA_DIGITS) as f64),
        "float_min" => m.float(f64::MIN_POSITIVE),
        "pid" if !m.sandbox => m.int(platform::process_id()?.into()),
        "tmp_dir" if !m.sandbox => m.atom(&platform::path_text(&platform::temporary_folder()?)),
        "os_argv" if !m.sandbox => {
            let all: Vec<_> =
                platform::args_os().map(|argument| m.atom(&argument.to_string_lossy())).collect();
            m.list(all)
        }
        _ => return None,
    })
}

fn value<'m>(m: &mut Context<'m>, name: &str) -> Option<Term<'m>> {
    built_in_value(m, name).or_else(|| {
        let Some(flag) = m.flags.user().get(name) else { return informative_value(m, name) };
        Some(match flag.value.clone() {
            FlagValue::Atom(text) => m.atom(&text),
            FlagValue::Int(value) => m.int(value),
            FlagValue::Float(value) => m.float(value),
            FlagValue::Term(text) => {
                let options = ReadOptions { end_optional: true, ..ReadOptions::default() };
                let tree = Reader::starting_at(&text, 0).next_term(&Operators::default(), &options)?.ok()?;
                m.build_tree(&tree).0
            }
        })
    })
}

/// Gives the `Flag-Value` pairs that match.
fn current_flags<'m>(m: &mut Context<'m>, [flag, wanted, answers]: [Term<'m>; 3]) -> Outcome<'m> {
    on_behalf_of(m, ("current_prolog_flag", 2), |m| {
        let names: Vec<String> = if flag.is_var() {
            let unset = INFORMATIVE.iter().filter(|&&name| !m.flags.user().contains_key(name));
            BUILT_IN
                .iter()
                .chain(mode_flags::FLAGS.iter().map(|(name, _)| name))
                .chain(unset)
                .map(|&name| name.to_owned())
                .chain(m.flags.user().keys().cloned())
                .collect()
        } else {
            vec![m.expect_atom(flag).map(|name| m.text(name).to_owned())?]
        };
        let mut pairs = Vec::new();
        for name in names {
            match value(m, &name) {
                Some(value) => {
                    let name = m.atom(&name);
                    pairs.push(m.compound(Atom::MINUS, &[name, value]));
                }
                None if m.flags.iso && !flag.is_var() => return Err(m.domain_error("prolog_flag", flag)),
                None => {}
            }
        }
        let pattern = m.compound(Atom::MINUS, &[flag, wanted]);
        matching(m, pattern, pairs, answers)
    })
}

fn bad_value<'m>(m: &mut Context<'m>, flag: Term<'m>, value: Term<'m>) -> Error<'m> {
    let culprit = m.compound(Atom::PLUS, &[flag, value]);
    m.domain_error("flag_value", culprit)
}

/// Sets a flag that can change. Gives `None` if the value does not suit it.
fn set_built_in<'m>(m: &mut Context<'m>, name: &str, value: Term<'m>) -> Option<()> {
    let word = value.as_atom().map_or("", |word| m.text(word));
    let switch = match word {
        "true" | "on" => Some(true),
        "false" | "off" => Some(false),
        _ => None,
    };
    match name {
        "char_conversion" => m.flags.char_conversion = switch?,
        "debug" => m.flags.debug = switch?,
        "iso" => m.flags.iso = switch?,
        "unknown" => m.flags.unknown = UNKNOWN.iter().find(|known| known.0 == word)?.1,
        "double_quotes" => m.flags.double_quotes = Quotes::from_name(word)?,
        "back_quotes" => m.flags.back_quotes = Quotes::of_back_quote(word)?,
        "stack_limit" => {
            let bytes = value.as_int().filter(|&bytes| bytes >= LEAST_MEMORY)?;
            m.limits.memory = platform::memory_limit(platform::size(bytes)?)
        }
        _ => {
            let arguments = m.expect_list(value).ok()?;
            m.flags.argv = arguments
                .into_iter()
                .map(|argument| Some(as_text(m, argument).ok()??.into_owned()))
                .collect::<Option<_>>()?;
        }
    }
    Some(())
}

fn set_prolog_flag<'m>(m: &mut Context<'m>, [flag, value]: [Term<'m>; 2]) -> Outcome<'m> {
    if value.is_var() {
        return Err(m.instantiation_error());
    }
    let name = m.expect_atom(flag.unqualified(Atom::USER).1).map(|name| m.text(name))?;
    match name {
        "stack_limit" if m.limits.is_memory_fixed => Err(m.permission_error("modify", "flag", flag)),
        "char_conversion" | "debug" | "iso" | "unknown" | "double_quotes" | "back_quotes" | "stack_limit"
        | "argv" => set_built_in(m, name, value).map(|()| true).ok_or_else(|| bad_value(m, flag, value)),
        _ if mode_flags::get(m, name).is_some() => {
            let word = value.as_atom().map_or("", |word| m.text(word));
            mode_flags::set(m, name, word).map(|()| true).ok_or_else(|| bad_value(m, flag, value))
        }
        _ => match (built_in_value(m, name), m.flags.user().get(name).map(|known| known.read_only)) {
            (Some(fixed), _) if !m.flags.iso && m.compare(fixed, value).is_eq() => Ok(true),
            (Some(_), _) | (_, Some(true)) => Err(m.permission_error("modify", "flag", flag)),
            (_, None) if m.flags.iso => Err(m.domain_error("prolog_flag", flag)),
            _ => set_user_flag(m, name, value, false),
        },
    }
}

fn set_user_flag<'m>(m: &mut Context<'m>, name: &str, value: Term<'m>, read_only: bool) -> Outcome<'m> {
    m.check_limits_soon();
    let value = match value.view() {
        View::Var => return Err(m.instantiation_error()),
        View::Atom(word) => FlagValue::Atom(m.text(word).to_owned()),
        View::Int(value) => FlagValue::Int(value),
        View::Float(value) => FlagValue::Float(value),
        _ => FlagValue::Term(term_text(m, value, &WriteOptions::canonical(value, false))?),
    };
    m.flags.set_user(name, UserFlag { value, read_only });
    Ok(true)
}

fn create_prolog_flag<'m>(m: &mut Context<'m>, [flag, value, options]: [Term<'m>; 3]) -> Outcome<'m> {
    let name = m.expect_atom(flag).map(|name| m.text(name))?;
    let (mut read_only, mut keep) = (false, false);
    for setting in settings(m, options, "prolog_flag_option")? {
        match setting.name {
            "access" => read_only = setting.choice(m, &[("read_write", false), ("read_only", true)])?,
            "keep" => keep = setting.boolean(m)?,
            _ => {}
        }
    }
    match built_in_value(m, name).is_some() || m.flags.user().contains_key(name) {
        true if keep => Ok(true),
        true => set_prolog_flag(m, [flag, value]),
        false => set_user_flag(m, name, value, read_only),
    }
}
