//! The operator table.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use Specifier::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

/// Where an operator stands among its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// An operator's place and associativity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

impl Specifier {
    pub const ALL: [Specifier; 7] = [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf];

    pub fn from_name(name: &str) -> Option<Specifier> {
        Specifier::ALL.into_iter().find(|specifier| specifier.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Fx => "fx",
            Fy => "fy",
            Xfx => "xfx",
            Xfy => "xfy",
            Yfx => "yfx",
            Xf => "xf",
            Yf => "yf",
        }
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// From 1 to 1200.
    pub priority: u16,
    pub specifier: Specifier,
}

impl Operator {
    /// The highest priority that the left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Yfx | Yf))
    }

    /// The highest priority that the right operand may have.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Xfy | Fy))
    }
}

/// The operators that one name stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

impl Roles {
    pub fn is_operator(self) -> bool {
        self.prefix.is_some() || self.follows_operand()
    }

    /// Whether the name is an infix or a postfix operator.
    pub fn follows_operand(self) -> bool {
        self.infix.is_some() || self.postfix.is_some()
    }

    pub fn iter(self) -> impl Iterator<Item = Operator> {
        [self.prefix, self.infix, self.postfix].into_iter().flatten()
    }
}

/// Why an operator cannot be declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorError {
    /// The priority is above 1200.
    Priority,
    /// The comma cannot be changed.
    Modify,
    /// No such operator may exist: `[]` or `{}` unless it is postfix, a low `|`, or in ISO mode one both infix and postfix.
    Create,
}

type Rows = [(u16, Specifier, &'static str)];

const ISO: &Rows = &[
    (1200, Xfx, ":- -->"),
    (1200, Fx, ":- ?-"),
    (1105, Xfy, "|"),
    (1100, Xfy, ";"),
    (1050, Xfy, "->"),
    (1000, Xfy, ","),
    (900, Fy, "\\+"),
    (700, Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (600, Xfy, ":"),
    (500, Yfx, "+ - /\\ \\/"),
    (400, Yfx, "* / // rem mod div << >>"),
    (200, Xfx, "**"),
    (200, Xfy, "^"),
    (200, Fy, "- + \\"),
];

const EXTENSIONS: &Rows = &[
    (1200, Xfx, "=>"),
    (1150, Fx, "dynamic discontiguous initialization meta_predicate module_transparent multifile public"),
    (1150, Fx, "volatile thread_local thread_initialization table"),
    (1050, Xfy, "*->"),
    (800, Xfx, ":="),
    (700, Xfx, "=@= \\=@= as >:< :<"),
    (400, Yfx, "xor rdiv"),
    (1, Fx, "$"),
];

/// A table of operators. Copies share their entries until one of them changes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Operators {
    table: Arc<FxHashMap<Cow<'static, str>, Roles>>,
    /// The memory of the entries that the program added.
    bytes: usize,
}

impl Operators {
    /// The table that a program starts with.
    pub fn standard(iso: bool) -> Operators {
        static STRICT: LazyLock<Operators> = LazyLock::new(|| Operators::from_rows(&[ISO]));
        static DEFAULT: LazyLock<Operators> = LazyLock::new(|| Operators::from_rows(&[ISO, EXTENSIONS]));
        if iso { STRICT.clone() } else { DEFAULT.clone() }
    }

    fn from_rows(groups: &[&Rows]) -> Operators {
        let mut operators = Operators::default();
        Arc::make_mut(&mut operators.table).reserve(100);
        for &(priority, specifier, names) in groups.iter().copied().flatten() {
            names.split(' ').for_each(|name| operators.set(Cow::Borrowed(name), priority, specifier));
        }
        operators
    }

    #[inline]
    pub fn lookup(&self, name: &str) -> Roles {
        self.table.get(name).copied().unwrap_or_default()
    }

    /// Whether neither has changed since one was cloned from the other.
    pub(super) fn is_copy_of(&self, other: &Operators) -> bool {
        Arc::ptr_eq(&self.table, &other.table)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Every operator, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Operator)> {
        self.table.iter().flat_map(|(name, roles)| roles.iter().map(move |operator| (&**name, operator)))
    }

    /// Says whether [`Operators::define`] would succeed.
    pub fn check(
        &self,
        name: &str,
        priority: u16,
        specifier: Specifier,
        iso: bool,
    ) -> Result<(), OperatorError> {
        let roles = self.lookup(name);
        let clashes = match specifier.fixity() {
            Fixity::Prefix => false,
            Fixity::Infix => roles.postfix.is_some(),
            Fixity::Postfix => roles.infix.is_some(),
        };
        match name {
            _ if priority > 1200 => Err(OperatorError::Priority),
            "," => Err(OperatorError::Modify),
            "[]" | "{}" if iso || specifier.fixity() != Fixity::Postfix => Err(OperatorError::Create),
            "|" if specifier.fixity() != Fixity::Infix || (1..=1000).contains(&priority) => {
                Err(OperatorError::Create)
            }
            _ if iso && clashes && priority > 0 => Err(OperatorError::Create),
            _ => Ok(()),
        }
    }

    /// Declares an operator, as `op/3` does. Priority 0 removes it.
    pub fn define(
        &mut self,
        name: &str,
        priority: u16,
        specifier: Specifier,
        iso: bool,
    ) -> Result<(), OperatorError> {
        self.check(name, priority, specifier, iso)?;
        if !self.table.contains_key(name) {
            self.bytes += name.len() + 2 * size_of::<(String, Roles)>();
        }
        self.set(Cow::Owned(name.to_owned()), priority, specifier);
        Ok(())
    }

    fn set(&mut self, name: Cow<'static, str>, priority: u16, specifier: Specifier) {
        let roles = Arc::make_mut(&mut self.table).entry(name).or_default();
        let role = match specifier.fixity() {
            Fixity::Prefix => &mut roles.prefix,
            Fixity::Infix => &mut roles.infix,
            Fixity::Postfix => &mut roles.postfix,
        };
        *role = (priority > 0).then_some(Operator { priority, specifier });
    }
}
