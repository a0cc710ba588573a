//! Terms and clauses as text, for `hornc explain` and for the comments of generated code.

use std::collections::BTreeMap;

use hornc_runtime::machine::{Atom, Blob};
use hornc_runtime::number::format_float;

use super::{Clause, Goal, Mode, Op, Procedure, Symbols, Term, Var};

/// Prints the parts of one clause, giving each of its variables a name of its own.
pub struct Printer<'a> {
    symbols: &'a Symbols,
    procedures: &'a [Procedure],
    names: BTreeMap<Var, String>,
}

fn quoted(text: &str, quote: char) -> String {
    let escape = |c: char| {
        if c == quote || !matches!(c, '"' | '\'') { c.escape_debug().to_string() } else { c.into() }
    };
    format!("{quote}{}{quote}", text.chars().map(escape).collect::<String>())
}

fn atom_text(text: &str) -> String {
    let is_word =
        text.starts_with(char::is_lowercase) && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_symbol = !text.is_empty() && text.chars().all(|c| "+-*/\\^<>=~:.?@#&$".contains(c));
    if is_word || is_symbol || matches!(text, "[]" | "!" | ";" | "{}") {
        text.into()
    } else {
        quoted(text, '\'')
    }
}

impl Procedure {
    /// Its predicate's name, its role, and a letter for each mode if any is not `In`.
    pub fn name(&self) -> String {
        let letter = |mode: &Mode| match mode {
            Mode::In => 'i',
            Mode::Out => 'o',
            Mode::Destination => 'd',
        };
        let modes: String = self.modes.iter().map(letter).collect();
        let parts = [&*self.source.0, &*self.role, if modes.contains(['o', 'd']) { &modes } else { "" }];
        parts[1..]
            .iter()
            .filter(|part| !part.is_empty())
            .fold(parts[0].to_owned(), |name, part| format!("{name}_{part}"))
    }
}

impl Symbols {
    /// `procedures` are those that the clause's calls refer to.
    pub fn printer<'a>(&'a self, procedures: &'a [Procedure]) -> Printer<'a> {
        Printer { symbols: self, procedures, names: BTreeMap::new() }
    }
}

impl Printer<'_> {
    /// Keeps a name from being given to a variable.
    pub fn reserve(&mut self, name: &str) {
        self.names.insert(Var(u32::MAX), name.to_owned());
    }

    pub fn var(&mut self, var: Var) -> String {
        if !self.names.contains_key(&var) {
            let given = self.symbols.name(var);
            let numbered =
                (1..).map(|number| format!("{}{number}", if given.is_empty() { "V" } else { given }));
            let mut candidates = (!given.is_empty()).then(|| given.to_owned()).into_iter().chain(numbered);
            let name =
                candidates.find(|name| !self.names.values().any(|taken| taken == name)).unwrap_or_default();
            self.names.insert(var, name);
        }
        self.names[&var].clone()
    }

    pub fn term(&mut self, term: &Term) -> String {
        self.term_within(term, 999)
    }

    pub fn term_within(&mut self, term: &Term, most: u16) -> String {
        match term {
            Term::Var(var) => self.var(*var),
            Term::Atom(atom) => atom_text(self.symbols.text(*atom)),
            Term::Number(cell) if cell.is_int() => cell.int_value().to_string(),
            Term::Number(cell) => format_float(cell.float_value()),
            Term::Blob(blob) => match &**blob {
                Blob::Long(value) => value.to_string(),
                Blob::Big(value) => value.to_string(),
                Blob::Rational(value) => value.to_string(),
                Blob::Float(bits) => format_float(f64::from_bits(*bits)),
                Blob::String(text) => quoted(text, '"'),
            },
            Term::Compound(..) if term.is_list_cell() => {
                let (mut items, mut rest) = (Vec::new(), term);
                while let Some((Atom::DOT, [head, tail])) = rest.callable() {
                    items.push(self.term(head));
                    rest = tail;
                }
                let tail = if *rest == Term::NIL { String::new() } else { format!("|{}", self.term(rest)) };
                format!("[{}{tail}]", items.join(", "))
            }
            Term::Compound(name, args) => self.compound(self.symbols.text(*name), args, most),
        }
    }

    fn compound(&mut self, name: &str, args: &[Term], most: u16) -> String {
        let (Some(operator), [left, right]) = (self.symbols.machine.world.operators.lookup(name).infix, args)
        else {
            return self.application(name, args);
        };
        let (left, right) =
            (self.term_within(left, operator.left()), self.term_within(right, operator.right()));
        let text = match name {
            "," => format!("{left}, {right}"),
            ":" => format!("{left}:{right}"),
            _ => format!("{left} {} {right}", atom_text(name)),
        };
        if operator.priority > most { format!("({text})") } else { text }
    }

    pub fn application<'t>(&mut self, name: &str, args: impl IntoIterator<Item = &'t Term>) -> String {
        let args: Vec<String> = args.into_iter().map(|arg| self.term(arg)).collect();
        if args.is_empty() { atom_text(name) } else { format!("{}({})", atom_text(name), args.join(", ")) }
    }

    /// `name(Inputs)`, with ` -> Results` if it has any.
    pub fn signature(&mut self, procedure: &Procedure, args: &[Term]) -> String {
        let call = self.application(&procedure.name(), procedure.inputs(args));
        let results: Vec<String> =
            procedure.results(args).into_iter().map(|result| self.term(result)).collect();
        if results.is_empty() { call } else { format!("{call} -> <{}>", results.join(", ")) }
    }

    /// A call with the arguments that it passes.
    pub fn call(&mut self, goal: &Goal) -> String {
        let Op::Call(callee) = goal.op else { return self.goal(goal) };
        self.application(&self.procedures[callee].name(), self.procedures[callee].inputs(&goal.args))
    }

    pub fn goal(&mut self, goal: &Goal) -> String {
        match goal.op {
            _ if *goal == Goal::idle() => "true".into(),
            Op::Call(callee) | Op::Apply(callee) => self.signature(&self.procedures[callee], &goal.args),
            Op::Link(_, functor) => self.application(self.symbols.text(functor.name()), &goal.args),
            op => self.compound(op.name(), &goal.args, 999),
        }
    }

    pub fn rule(head: String, goals: Vec<String>) -> String {
        if goals.is_empty() {
            format!("{head}.")
        } else {
            format!("{head} :-\n    {}.", goals.join(",\n    "))
        }
    }

    pub fn clause(&mut self, procedure: &Procedure, clause: &Clause) -> String {
        let head = self.signature(procedure, &clause.head);
        Printer::rule(head, clause.body.iter().map(|goal| self.goal(goal)).collect())
    }
}
