//! The models' terms: plain trees. The models give up on a big one, so recursion is safe here.

use std::fmt;
use std::rc::Rc;

use hornc_runtime::number::{Number, format_float};
use hornc_runtime::syntax::{Node, NodeId, Operators, ReadOptions, Reader, Tree};

#[derive(Clone, Debug)]
pub enum Term {
    Var(usize),
    Number(Number),
    Text(Rc<str>),
    /// An atom has no arguments.
    App(Rc<str>, Rc<[Term]>),
}

pub fn app(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
    Term::App(name.into(), args.into_iter().collect())
}

pub fn atom(name: &str) -> Term {
    app(name, [])
}

pub fn int(value: usize) -> Term {
    Term::Number(Number::Int(value as i64))
}

pub fn list(items: Vec<Term>, tail: Term) -> Term {
    items.into_iter().rfold(tail, |rest, item| app(".", [item, rest]))
}

pub fn conjunction(goals: Vec<Term>) -> Term {
    goals.into_iter().rev().reduce(|rest, goal| app(",", [goal, rest])).unwrap_or_else(|| atom("true"))
}

/// The terms of a text, each with its variables numbered from 0.
pub fn read(text: &str) -> Vec<Term> {
    fn convert(tree: &Tree, id: NodeId) -> Term {
        match tree.node(id) {
            Node::Var(number) => Term::Var(number as usize),
            Node::Atom(name) => atom(name),
            Node::Int(value) => Term::Number(Number::Int(value)),
            Node::Big(value) => Term::Number(Number::Big(value.clone())),
            Node::Rational(value) => Term::Number(value.into()),
            Node::Float(value) => Term::Number(Number::Float(value)),
            Node::Str(text) => Term::Text(text.into()),
            Node::Compound(name, args) => app(name, args.iter().map(|&arg| convert(tree, arg))),
        }
    }
    let (mut reader, operators) = (Reader::new(text), Operators::standard(false));
    std::iter::from_fn(|| reader.next_term(&operators, &ReadOptions::standard(false)))
        .map(|tree| tree.unwrap_or_else(|error| panic!("{error:?} in\n{text}")))
        .map(|tree| convert(&tree, tree.root()))
        .collect()
}

impl Term {
    pub fn parts(&self) -> Option<(&str, &[Term])> {
        if let Term::App(name, args) = self { Some((name, args)) } else { None }
    }

    pub fn args(&self) -> &[Term] {
        self.parts().map_or(&[], |(_, args)| args)
    }

    pub fn is_var(&self) -> bool {
        matches!(self, Term::Var(_))
    }

    pub fn as_int(&self) -> Option<i64> {
        if let Term::Number(Number::Int(value)) = self { Some(*value) } else { None }
    }

    /// Each occurrence of a variable, left to right.
    pub fn vars(&self) -> Vec<usize> {
        match self {
            Term::Var(var) => vec![*var],
            _ => self.args().iter().flat_map(Term::vars).collect(),
        }
    }

    pub fn map_vars(&self, replace: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Term::Var(var) => replace(*var),
            Term::App(name, args) if !args.is_empty() => {
                Term::App(name.clone(), args.iter().map(|arg| arg.map_vars(replace)).collect())
            }
            _ => self.clone(),
        }
    }

    /// The same term with its variables numbered from 0 in order, and their number.
    pub fn renumbered(&self) -> (Term, usize) {
        let mut seen = Vec::new();
        let term = self.map_vars(&mut |var| {
            seen.extend((!seen.contains(&var)).then_some(var));
            Term::Var(seen.iter().position(|&it| it == var).unwrap_or_default())
        });
        (term, seen.len())
    }

    /// What `write_canonical/1` prints.
    pub fn canonical(&self) -> String {
        let all = self.vars();
        let is_shared = |var: &usize| all.iter().filter(|it| *it == var).count() > 1;
        let mut shared = Vec::new();
        all.iter()
            .copied()
            .filter(is_shared)
            .for_each(|var| shared.extend((!shared.contains(&var)).then_some(var)));
        let name = |var| match shared.iter().position(|&it| it == var) {
            Some(at @ ..26) => ((b'A' + at as u8) as char).to_string(),
            Some(at) => format!("{}{}", (b'A' + (at % 26) as u8) as char, at / 26),
            None => "_".to_owned(),
        };
        self.map_vars(&mut |var| atom(&name(var))).to_string()
    }
}

/// `==`.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Var(a), Term::Var(b)) => a == b,
            (Term::Number(Number::Float(a)), Term::Number(Number::Float(b))) => a.to_bits() == b.to_bits(),
            (Term::Number(a), Term::Number(b)) => a == b,
            (Term::Text(a), Term::Text(b)) => a == b,
            _ => self.parts().is_some() && self.parts() == other.parts(),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Var(var) => write!(f, "_{var}"),
            Term::Number(Number::Int(value)) => write!(f, "{value}"),
            Term::Number(Number::Big(value)) => write!(f, "{value}"),
            Term::Number(Number::Rational(value)) => write!(f, "{value}"),
            Term::Number(Number::Float(value)) => write!(f, "{}", format_float(*value)),
            Term::Text(text) => write!(f, "\"{text}\""),
            Term::App(name, args) if &**name == "." && args.len() == 2 => {
                let (mut rest, mut separator) = (self, '[');
                while let Some((".", [head, tail])) = rest.parts() {
                    write!(f, "{separator}{head}")?;
                    (rest, separator) = (tail, ',');
                }
                if *rest == atom("[]") { write!(f, "]") } else { write!(f, "|{rest}]") }
            }
            Term::App(name, args) => {
                let quote = if matches!(&**name, "," | ".") { "'" } else { "" };
                write!(f, "{quote}{name}{quote}")?;
                for (at, arg) in args.iter().enumerate() {
                    write!(f, "{}{arg}", if at == 0 { '(' } else { ',' })?;
                }
                if args.is_empty() { Ok(()) } else { write!(f, ")") }
            }
        }
    }
}
