//! Random programs that only compute and compare, with arguments of one kind. The compiler makes functions of
//! most of their predicates, and passes their numbers untested. Other programs seldom come to either.
//!
//! Each predicate takes a ground term and two numbers, and has up to two outputs.

use super::{Generator, call};
use crate::case::Case;

const QUERIES: usize = 8;
const INTEGERS: &[&str] = &["0", "1", "2", "3", "-1", "7"];
const FLOATS: &[&str] = &["0.0", "0.5", "-1.5", "2.0", "3.0"];
/// One operation on these gives what compiled code cannot hold.
const LARGE_INTEGER: &str = "1152921504606846975";
const EXTREME_FLOATS: &[&str] = &["2.0e19", "1.0e-18", "1.0e308"];

/// The variables that a clause has set.
#[derive(Clone, Default)]
struct Scope {
    terms: Vec<String>,
    numbers: Vec<String>,
    /// The terms that a recursive call may take.
    parts: Vec<String>,
}

pub struct Functions<'a> {
    random: &'a mut Generator,
    has_floats: bool,
    /// The number of outputs of each predicate. The last is being written.
    outputs: Vec<usize>,
    variables: usize,
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| name.to_string()).collect()
}

impl Functions<'_> {
    pub(super) fn program(random: &mut Generator) -> Case {
        let mut it = Functions { has_floats: random.chance(40), random, outputs: Vec::new(), variables: 0 };
        let mut text = String::new();
        for _ in 0..3 {
            it.outputs.push(it.random.below(3));
            (0..2 + it.random.below(3)).for_each(|_| text += &it.clause());
        }
        let queries: Vec<String> = (0..QUERIES).map(|number| format!("q{number}")).collect();
        queries.iter().for_each(|name| text += &it.query(name));
        text += &format!(":- initialization((true ; {})).\n", queries.join(", "));
        Case::new(text, Default::default(), queries)
    }

    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("V{}", self.variables)
    }

    fn constant(&mut self, is_float: bool) -> String {
        let choices = match (is_float, self.random.chance(6)) {
            (false, false) => INTEGERS,
            (false, true) => &[LARGE_INTEGER],
            (true, false) => FLOATS,
            (true, true) => EXTREME_FLOATS,
        };
        self.random.pick(choices).to_owned()
    }

    fn data(&mut self, depth: usize) -> String {
        match self.random.below(if depth == 0 { 2 } else { 9 }) {
            0 => "[]".to_owned(),
            1 => "a".to_owned(),
            2..6 => format!("[{}|{}]", self.constant(false), self.data(depth - 1)),
            _ => format!("n({}, {}, {})", self.data(depth - 1), self.constant(false), self.data(depth / 2)),
        }
    }

    fn number(&mut self, scope: &Scope) -> String {
        let is_float = self.has_floats && self.random.chance(20);
        if scope.numbers.is_empty() || self.random.chance(25) {
            self.constant(is_float)
        } else {
            self.random.pick(&scope.numbers)
        }
    }

    fn expression(&mut self, scope: &Scope) -> String {
        let names = ["+", "+", "-", "-", "*", "max", if self.has_floats { "/" } else { "mod" }];
        call(self.random.pick(&names), &[self.number(scope), self.number(scope)])
    }

    fn term(&mut self, scope: &Scope) -> String {
        if scope.terms.is_empty() { "a".to_owned() } else { self.random.pick(&scope.terms) }
    }

    fn call_of(&mut self, callee: usize, term: String, scope: &mut Scope) -> String {
        let is_steady = self.random.chance(60) && scope.numbers.len() >= 2;
        let numbers = if is_steady {
            scope.numbers[..2].to_vec()
        } else {
            vec![self.number(scope), self.number(scope)]
        };
        let outputs: Vec<String> = (0..self.outputs[callee]).map(|_| self.variable()).collect();
        scope.numbers.extend(outputs.clone());
        call(&format!("f{callee}"), &[vec![term], numbers, outputs].concat())
    }

    fn goal(&mut self, scope: &mut Scope, depth: usize) -> String {
        let own = self.outputs.len() - 1;
        match self.random.below(if depth == 0 { 13 } else { 16 }) {
            0..3 => {
                let name = self.random.pick(&["<", "=<", ">", "=\\=", "\\==", "\\=", "@=<"]);
                call(name, &[self.number(scope), self.number(scope)])
            }
            3 => call(self.random.pick(&["\\==", "\\=", "@>="]), &[self.term(scope), self.term(scope)]),
            4 => call(self.random.pick(&["integer", "number", "nonvar"]), &[self.number(scope)]),
            5 => {
                let (term, arity) = (self.term(scope), self.variable());
                scope.numbers.push(arity.clone());
                format!("functor({term}, _, {arity})")
            }
            6..9 if own > 0 => {
                let (callee, term) = (self.random.below(own), self.term(scope));
                self.call_of(callee, term, scope)
                    + if depth > 0 && self.random.chance(50) { ", !" } else { "" }
            }
            13 => format!("\\+ ({})", self.goal(&mut scope.clone(), 0)),
            14 => {
                let [test, then, or] = [(); 3].map(|()| self.goal(&mut scope.clone(), 0));
                format!("( {test} -> {then} ; {or} )")
            }
            15 => "!".to_owned(),
            _ => {
                let (expression, result) = (self.expression(scope), self.variable());
                scope.numbers.insert(self.random.below(scope.numbers.len() + 1), result.clone());
                format!("{result} is {expression}")
            }
        }
    }

    fn clause(&mut self) -> String {
        let (pattern, parts, items): (_, &[&str], &[&str]) = self.random.pick(&[
            ("T", &[][..], &[][..]),
            ("T", &[], &[]),
            ("[]", &[], &[]),
            ("[H|L]", &["L"], &["H"]),
            ("[A|L]", &["L"], &[]),
            ("n(L, H, R)", &["L", "R"], &["H"]),
        ]);
        let (own, parts) = (self.outputs.len() - 1, owned(parts));
        let first = if self.random.chance(12) { self.random.pick(INTEGERS) } else { "A" };
        let terms = if pattern == "T" { owned(&["T"]) } else { parts.clone() };
        let mut scope = Scope { terms, numbers: owned(&[&[first, "B"], items].concat()), parts };
        let mut body: Vec<String> = (0..self.random.below(3)).map(|_| self.goal(&mut scope, 1)).collect();
        body.extend(self.random.chance(60).then(|| "!".to_owned()));
        let recurs = !scope.parts.is_empty() && self.random.chance(80);
        for part in scope.parts.clone().into_iter().filter(|_| recurs) {
            body.push(self.call_of(own, part, &mut scope));
        }
        let outputs = match recurs && self.random.chance(85) {
            true => scope.numbers[scope.numbers.len() - self.outputs[own]..].to_vec(),
            false => (0..self.outputs[own]).map(|_| self.number(&scope)).collect(),
        };
        let head = call(&format!("f{own}"), &[owned(&[pattern, first, "B"]), outputs].concat());
        if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", body.join(", ")) }
    }

    fn query(&mut self, name: &str) -> String {
        let (callee, mut term) = (self.random.below(self.outputs.len()), self.data(4));
        if self.random.chance(10) {
            // Deeper than functions go in an unoptimised build.
            term = (0..18).fold(term, |inner, _| format!("n({inner}, 1, [])"));
        }
        let inputs = vec![term, self.constant(false), self.constant(self.has_floats)];
        let outputs: Vec<String> = (0..self.outputs[callee]).map(|_| self.variable()).collect();
        let goal = call(&format!("f{callee}"), &[inputs, outputs.clone()].concat());
        let show = format!("write_canonical({}), nl", call("r", &outputs));
        match self.random.chance(50) {
            true => format!("{name} :- {goal}, {show}.\n"),
            false => format!("{name} :- ( {goal} -> {show} ; write_canonical(no), nl ).\n"),
        }
    }
}
