//! An engine's Prolog flags.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::text::syntax::{Quotes, ReadOptions};

/// What a call to an unknown predicate does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Error,
    Warning,
    Fail,
}

/// The value of a flag that the runtime itself does not consult.
#[derive(Clone, Debug, PartialEq)]
pub enum FlagValue {
    Atom(String),
    Int(i64),
    Float(f64),
    /// Any other ground term, as quoted text without operators.
    Term(String),
}

/// A flag that the program has set or made.
#[derive(Clone, Debug, PartialEq)]
pub struct UserFlag {
    pub value: FlagValue,
    pub read_only: bool,
}

/// Making one allocates nothing.
#[derive(Clone, Debug)]
pub struct Flags {
    /// The strict dialect: ISO's syntax, output and errors.
    pub iso: bool,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    pub natural_rationals: bool,
    pub unknown: Unknown,
    /// Whether reading applies `conversions`.
    pub char_conversion: bool,
    /// The table of `char_conversion/2`.
    pub conversions: Option<Arc<FxHashMap<char, char>>>,
    pub debug: bool,
    /// The program's arguments.
    pub argv: Vec<String>,
    user: BTreeMap<String, UserFlag>,
    user_bytes: usize,
}

impl Flags {
    /// The flags that a program in the given dialect starts with.
    pub fn standard(iso: bool) -> Flags {
        let ReadOptions { double_quotes, back_quotes, .. } = ReadOptions::standard(iso);
        Flags {
            iso,
            double_quotes,
            back_quotes,
            natural_rationals: false,
            unknown: Unknown::Error,
            char_conversion: false,
            conversions: None,
            debug: false,
            argv: Vec::new(),
            user: BTreeMap::new(),
            user_bytes: 0,
        }
    }

    /// The flags that the program has set or made.
    pub fn user(&self) -> &BTreeMap<String, UserFlag> {
        &self.user
    }

    pub fn set_user(&mut self, name: &str, flag: UserFlag) {
        let bytes = |flag: &UserFlag| match &flag.value {
            FlagValue::Atom(text) | FlagValue::Term(text) => {
                text.len() + name.len() + size_of::<(String, UserFlag)>()
            }
            _ => name.len() + size_of::<(String, UserFlag)>(),
        };
        self.user_bytes += bytes(&flag);
        self.user_bytes -= self.user.insert(name.to_owned(), flag).as_ref().map_or(0, bytes);
    }

    /// About how much memory the program's flags take.
    pub fn bytes(&self) -> usize {
        self.user_bytes
    }

    /// How text is read under these flags.
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions {
            iso: self.iso,
            double_quotes: self.double_quotes,
            back_quotes: self.back_quotes,
            natural_rationals: self.natural_rationals,
            conversions: self.conversions.clone().filter(|_| self.char_conversion),
            ..ReadOptions::default()
        }
    }
}

impl Default for Flags {
    fn default() -> Flags {
        Flags::standard(false)
    }
}
