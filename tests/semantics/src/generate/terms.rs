//! Random terms and arithmetic.

use super::{Generator, Kind, Variable};

/// Around 2^60, where small integers end, 2^63, where a word does, and 2^53, where floats get gaps.
const EDGES: &[&str] = &[
    "1152921504606846975",
    "1152921504606846976",
    "-1152921504606846976",
    "-1152921504606846977",
    "9223372036854775807",
    "9223372036854775808",
    "-9223372036854775808",
    "9007199254740993",
    "1073741824",
    "4294967296",
    "60",
    "63",
    "64",
];
const FLOATS: &[&str] =
    &["1.0", "0.0", "-0.0", "2.5", "-0.5", "1.0e308", "1.0e-300", "9007199254740992.0", "1.0e19"];

impl Generator {
    pub(super) fn variable(&mut self, kind: Kind, is_set: bool) -> String {
        self.variables.push(Variable { kind, is_set, is_visible: true });
        format!("V{}", self.variables.len() - 1)
    }

    /// One of the clause's variables, more likely a recent one.
    pub(super) fn find(&mut self, is_fit: impl Fn(&Variable) -> bool) -> Option<usize> {
        let is_wanted = |&var: &usize| self.variables[var].is_visible && is_fit(&self.variables[var]);
        let fit: Vec<usize> = (0..self.variables.len()).rev().filter(is_wanted).collect();
        let bound = if self.chance(40) { fit.len().min(3) } else { fit.len() };
        fit.get(self.below(bound)).copied()
    }

    pub(super) fn any_variable(&mut self) -> String {
        self.find(|_| true).map_or_else(|| self.variable(Kind::Term, true), |var| format!("V{var}"))
    }

    pub(super) fn number(&mut self) -> String {
        let choices = match () {
            _ if self.features.big_numbers && self.chance(30) => EDGES,
            _ if self.features.floats && self.chance(35) => FLOATS,
            _ => &["0", "1", "2", "1", "3", "-1"],
        };
        self.pick(choices).to_owned()
    }

    /// A term that is not a variable, with parts made by `part`.
    fn structure(&mut self, kind: Kind, depth: usize, part: fn(&mut Self, Kind, usize) -> String) -> String {
        let choice = if depth == 0 { self.below(3) } else { self.below(10) };
        if kind == Kind::List && depth > 0 && self.chance(3) {
            // Deeper than a head is matched in line.
            let items: Vec<String> = (0..6).map(|_| part(self, Kind::Number, 0)).collect();
            return format!("[{}|{}]", items.join(", "), part(self, kind, 0));
        }
        let mut part = |kind| part(self, kind, depth.saturating_sub(1));
        match (kind, choice) {
            (Kind::Number, _) | (Kind::Term, 2) => self.number(),
            (Kind::List, ..3) => "[]".into(),
            (Kind::List, 3) => format!("[{}, {}]", part(Kind::Number), part(Kind::Number)),
            (Kind::List, _) | (Kind::Term, 9) => format!("[{}|{}]", part(Kind::Number), part(Kind::List)),
            (Kind::Term, 0) => "a".into(),
            (Kind::Term, 1) => self.pick(&["b", "b", "[]", "\"s\""]).into(),
            (Kind::Term, 3 | 4) => format!("f({})", part(Kind::Term)),
            (Kind::Term, _) => format!("g({}, {})", part(Kind::Term), part(Kind::Term)),
        }
    }

    /// A term for a head to match.
    pub(super) fn pattern(&mut self, kind: Kind, depth: usize) -> String {
        if self.chance(15)
            && let Some(var) = self.find(|it| it.kind == kind || kind == Kind::Term)
        {
            return format!("V{var}");
        }
        if depth < 2 && self.chance(65) {
            self.variable(kind, true)
        } else {
            self.structure(kind, depth, Self::pattern)
        }
    }

    /// A term made of what the clause has.
    pub(super) fn input(&mut self, kind: Kind, depth: usize) -> String {
        if self.features.holes && self.chance(if kind == Kind::Term { 20 } else { 6 }) {
            return if self.chance(50) { self.any_variable() } else { self.variable(kind, true) };
        }
        let kind = if self.chance(2) { self.kind() } else { kind };
        let is_loose = kind == Kind::Term && self.chance(40);
        let percent = if self.in_clause { 70 } else { 5 };
        match self.find(|it| it.is_set && (is_loose || it.kind == kind)).filter(|_| self.chance(percent)) {
            Some(var) => format!("V{var}"),
            None => self.structure(kind, depth, Self::input),
        }
    }

    /// A place for a result: a new variable, an output of the head, or at times a term that must match.
    pub(super) fn output(&mut self, kind: Kind) -> String {
        if self.chance(10) {
            return self.pattern(kind, 2);
        }
        match self
            .find(|it| !it.is_set && (it.kind == kind || it.kind == Kind::Term))
            .filter(|_| self.chance(75))
        {
            Some(var) => {
                self.variables[var].is_set = true;
                format!("V{var}")
            }
            None => self.variable(kind, true),
        }
    }

    /// Unifications for most of the head's outputs that have no value yet.
    pub(super) fn settle_outputs(&mut self) -> Vec<String> {
        let mut goals = Vec::new();
        for var in 0..self.variables.len() {
            if !self.variables[var].is_set && self.chance(85) {
                goals.push(format!("V{var} = {}", self.input(self.variables[var].kind, 2)));
                self.variables[var].is_set = true;
            }
        }
        goals
    }

    /// Sets one of the head's outputs to a term with a hole, which is left for a later goal to fill.
    pub(super) fn partial_output(&mut self) -> Option<String> {
        let var = self.find(|it| !it.is_set && it.kind != Kind::Number)?;
        let (kind, item) = (self.variables[var].kind, self.input(Kind::Number, 0));
        self.variables[var].is_set = true;
        let hole = self.variable(kind, false);
        Some(if kind == Kind::List {
            format!("V{var} = [{item}|{hole}]")
        } else {
            format!("V{var} = g({hole}, {item})")
        })
    }

    pub(super) fn expression(&mut self, depth: usize) -> String {
        if depth == 0 || !self.chance(70) {
            return format!("({})", self.input(Kind::Number, 0));
        }
        let (unary, binary): (&[&str], &[&str]) = match () {
            _ if self.features.floats && self.chance(40) => (
                &["float", "truncate", "round", "floor", "ceiling", "integer", "sqrt", "sin"],
                &["/", "/", "**", "min", "max"],
            ),
            _ if self.chance(45) => (
                &["\\", "msb", "truncate"],
                &["//", "mod", "rem", "div", "min", "max", "<<", ">>", "/\\", "\\/", "xor", "gcd", "^"],
            ),
            _ => (&["-", "abs", "sign", "+"], &["+", "-", "*"]),
        };
        match self.chance(20) {
            true => format!("{}({})", self.pick(unary), self.expression(depth - 1)),
            false => format!(
                "{}({}, {})",
                self.pick(binary),
                self.expression(depth - 1),
                self.expression(depth - 1)
            ),
        }
    }
}
