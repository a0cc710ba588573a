//! Random predicates and their clauses.

use super::{Generator, HELPERS, Kind, Parameter, Predicate, SAMPLES, THREAD, call};
use crate::term::read;
use crate::tree::{self, Database};

/// What the clauses of a predicate have in common.
#[derive(Clone, Copy)]
struct Style {
    /// A family of tests and two arguments, so that some clauses exclude others.
    guard: Option<(usize, usize, usize)>,
    /// Many facts, for a large switch.
    is_table: bool,
}

enum Role {
    Plain,
    /// Has this as its first argument.
    Base(String),
    Recursive,
    /// Takes the calls in which an input is unbound.
    Unbound,
}

/// Gives each part of the difference list its ends, and says how many parts there are.
fn threaded(text: &str) -> (String, usize) {
    let (first, count) =
        (text.split(THREAD).next().unwrap_or_default().to_owned(), text.matches(THREAD).count());
    let join = |text: String, (at, rest)| format!("{text}S{at}, S{}{rest}", at + 1);
    (text.split(THREAD).skip(1).enumerate().fold(first, join), count)
}

impl Generator {
    /// The clauses of a new predicate, which may call those in `program`.
    pub(super) fn predicate(&mut self, program: &str) -> String {
        let arity = if self.chance(3) { 10 } else { self.pick(&[1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5]) };
        let (is_recursive, outputs) = (self.chance(55), self.pick(&[30, 50, 50, 85]));
        let percent = |at| if at > 0 { outputs } else { 15 * usize::from(!is_recursive) };
        let parameter = |at| Parameter { kind: self.kind(), is_output: self.chance(percent(at)) };
        let signature: Vec<Parameter> = (0..arity).map(parameter).collect();
        let (number, is_threaded) =
            (self.predicates.len(), self.features.difference_lists && self.chance(75));
        let least = match signature[0].kind {
            Kind::Number => "0",
            Kind::List => "[]",
            Kind::Term => "a",
        };
        self.predicates.push(Predicate { signature, is_threaded, samples: Vec::new() });
        let sample = |at| self.query(number, (is_recursive && at == 0).then(|| (0, least.to_owned())));
        self.predicates[number].samples = (0..SAMPLES).map(sample).collect();

        let guard = self.chance(35).then(|| (self.below(4), self.below(10), self.below(10)));
        let style = Style { guard, is_table: !is_recursive && self.chance(10) };
        let count = if style.is_table { 4 + self.below(12) } else { self.pick(&[1, 2, 2, 2, 2, 3, 3, 4]) };
        let known = Database::consult(&(HELPERS.map(|(_, clauses)| clauses).concat() + program));
        let mut clauses: Vec<String> = Vec::new();
        for made in 0..count.max(2 * usize::from(is_recursive)) {
            let role = match made {
                0 if is_recursive && self.chance(75) => Role::Base(least.to_owned()),
                1.. if is_recursive && (made == 1 || self.chance(60)) => Role::Recursive,
                _ if self.features.holes && self.chance(20) => Role::Unbound,
                _ => Role::Plain,
            };
            let (position, tries) =
                (self.below(made + 1), if style.is_table || self.chance(8) { 0 } else { 8 });
            let mut clause = self.clause(style, &role);
            for _ in 0..tries {
                if self.succeeds(&known, &clauses, position, &clause) {
                    break;
                }
                clause = self.clause(style, &role);
            }
            clauses.insert(position, clause);
        }
        clauses.iter().map(|clause| format!("{}.\n", clause.trim_end_matches(" :- true"))).collect()
    }

    /// Whether a sample call gets to the end of `clause`, once that is at `position` among `others`.
    fn succeeds(&self, known: &Database, others: &[String], position: usize, clause: &str) -> bool {
        let (mut db, marked) = (known.clone(), [format!("{clause}, throw(reached)")]);
        let clauses = [&others[..position], &marked, &others[position..]].concat();
        read(&(clauses.join(".\n") + ".")).iter().for_each(|clause| db.add(clause));
        self.predicates[self.predicates.len() - 1].samples.iter().any(|sample| {
            let goal = &read(&format!("catch(({sample}, fail), Ball, write_canonical(Ball))."))[0];
            tree::run(&mut db, goal, 1000).is_ok_and(|output| output.contains("reached"))
        })
    }

    fn clause(&mut self, style: Style, role: &Role) -> String {
        (self.variables, self.in_clause, self.smaller) = (Vec::new(), true, None);
        let number = self.predicates.len() - 1;
        let signature = self.predicates[number].signature.clone();
        let inputs: Vec<usize> = (0..signature.len()).filter(|&at| !signature[at].is_output).collect();
        let (mut head, mut body) = (vec![String::new(); signature.len()], Vec::new());
        match role {
            Role::Plain => {}
            Role::Unbound => {
                for &at in &inputs {
                    head[at] = self.variable(signature[at].kind, true);
                }
                body.push(format!("var({}), !", self.any_variable()));
            }
            Role::Base(least) => head[0] = least.clone(),
            Role::Recursive => head[0] = self.recursion(signature[0].kind, &mut body),
        }
        let plain = if style.is_table { 15 } else { 45 + 35 * usize::from(style.guard.is_some()) };
        for (arg, Parameter { kind, is_output }) in
            head.iter_mut().zip(&signature).filter(|(arg, _)| arg.is_empty())
        {
            if !is_output {
                *arg = if self.chance(plain) { self.variable(*kind, true) } else { self.pattern(*kind, 2) };
            } else if !style.is_table && self.chance(45) {
                *arg = self.variable(*kind, false);
            }
        }
        if let Some((family, left, right)) = style.guard.filter(|_| !inputs.is_empty() && self.chance(85)) {
            // A guard looks inside a list or a term that the head has opened.
            let operand = |at: usize| match (role, signature[at].kind) {
                (Role::Recursive, Kind::List) if at == 0 => (Kind::Number, "V1".to_owned()),
                (_, kind) => (kind, head[at].clone()),
            };
            let (left, right) = (inputs[left % inputs.len()], inputs[right % inputs.len()]);
            let other = if left == right { (Kind::Number, "1".to_owned()) } else { operand(right) };
            let at = if self.chance(80) { 0 } else { body.len() };
            body.insert(at, self.guard(family, operand(left), other));
        }
        body.extend(self.chance(20).then(|| "!".to_owned()));
        if !style.is_table {
            self.body(&mut body);
        }
        // These outputs are made of what the body gives, in any order and at any depth.
        for (arg, parameter) in head.iter_mut().zip(&signature).filter(|(arg, _)| arg.is_empty()) {
            *arg = self.input(parameter.kind, 2);
        }
        let (mut body, parts) = threaded(&if body.is_empty() { "true".to_owned() } else { body.join(", ") });
        if self.predicates[number].is_threaded {
            let start =
                if self.chance(40) { format!("[{}|S0]", self.input(Kind::Number, 0)) } else { "S0".into() };
            head.push(format!("{start}, S{parts}"));
        } else if parts > 0 {
            body += ", write_canonical(S0), nl";
        }
        format!("{} :- {body}", call(&format!("p{number}"), &head))
    }

    fn body(&mut self, body: &mut Vec<String>) {
        let is_recursive = self.smaller.is_some();
        if self.below(200) == 0 {
            // Too many goals for one function.
            body.extend(
                (0..40).map(|_| {
                    format!("{1} is {0} + 1", self.expression(0), self.variable(Kind::Number, true))
                }),
            );
        }
        for _ in 0..self.pick(&[0, 0, 0, 1, 1, 1, 1, 2, 3]) {
            let depth = self.pick(&[1, 1, 1, 1, 2]);
            body.push(self.goal(depth));
        }
        let has_recurred = body.iter().any(|goal| goal.contains(&format!("p{}(", self.predicates.len() - 1)));
        if is_recursive && (!has_recurred || self.chance(15)) {
            // Outputs that are set before the call keep it last.
            body.extend(self.chance(30).then(|| self.partial_output()).flatten());
            body.push(self.call_of(self.predicates.len() - 1, self.smaller.clone()));
            body.extend(self.chance(25).then(|| self.goal(1)));
        } else if self.predicates.len() > 1 && self.chance(65) {
            body.push(self.plain_call());
        }
        body.extend(self.settle_outputs());
    }

    /// A head's argument that has a smaller term for the recursive call.
    fn recursion(&mut self, kind: Kind, body: &mut Vec<String>) -> String {
        let smaller = self.variable(kind, true);
        let other = self.variable(if kind == Kind::Term { kind } else { Kind::Number }, true);
        self.smaller = Some((0, smaller.clone()));
        match kind {
            Kind::List => format!("[{other}|{smaller}]"),
            Kind::Term => self.pick(&[format!("g({other}, {smaller})"), format!("g({smaller}, {other})")]),
            Kind::Number => {
                body.extend([format!("{other} > 0"), format!("{smaller} is {other} - 1")]);
                other
            }
        }
    }
}
