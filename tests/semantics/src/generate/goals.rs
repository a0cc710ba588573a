//! Random goals.

use super::{Generator, Kind, THREAD, call};

const COMPARISONS: &[&str] = &["<", ">=", ">", "=<", "=:=", "=\\="];
const ORDERS: &[&str] = &["==", "\\==", "@<", "@>=", "@>", "@=<"];
const TYPES: &[&str] = &[
    "var", "nonvar", "var", "nonvar", "atom", "integer", "atomic", "compound", "number", "callable", "float",
];

impl Generator {
    /// A test of one of four families.
    pub(super) fn guard(
        &mut self,
        family: usize,
        mut left: (Kind, String),
        mut right: (Kind, String),
    ) -> String {
        if family == 3 && self.chance(40) {
            return format!("{} = {}", left.1, self.pattern(left.0, 2));
        } else if family == 3 {
            return format!("{}({})", self.pick(TYPES), left.1);
        }
        if self.chance(25) {
            std::mem::swap(&mut left, &mut right);
        }
        let is_arithmetic = family < 2 && left.0 == Kind::Number && right.0 == Kind::Number;
        format!("{} {} {}", left.1, self.pick(if is_arithmetic { COMPARISONS } else { ORDERS }), right.1)
    }

    fn test(&mut self) -> String {
        match self.below(7) {
            0..3 => format!("{} {} {}", self.expression(1), self.pick(COMPARISONS), self.expression(1)),
            3 => format!("{}({})", self.pick(TYPES), self.any_variable()),
            4 => format!("{} {} {}", self.any_variable(), self.pick(ORDERS), self.input(Kind::Term, 1)),
            5 => format!("{} \\= {}", self.any_variable(), self.input(Kind::Term, 1)),
            _ => self.matching(),
        }
    }

    fn matching(&mut self) -> String {
        let kind = self.kind();
        format!("{} = {}", self.input(kind, 2), self.pattern(kind, 2))
    }

    pub(super) fn plain_call(&mut self) -> String {
        let own = self.predicates.len() - 1;
        if self.smaller.is_some() && self.chance(50) {
            self.call_of(own, self.smaller.clone())
        } else if own > 0 {
            let callee = if self.chance(60) { own - 1 } else { self.below(own) };
            self.call_of(callee, None)
        } else {
            format!(
                "({0} = {1} ; {0} = {2})",
                self.variable(Kind::Number, true),
                self.number(),
                self.number()
            )
        }
    }

    /// A goal whose control constructs nest at most `depth` deep.
    pub(super) fn goal(&mut self, depth: usize) -> String {
        match () {
            _ if self.features.database && self.chance(25) => self.update(),
            _ if self.features.coroutines && self.chance(20) => self.suspension(),
            _ if self.features.exceptions && self.chance(25) => self.exception(depth),
            _ if self.features.difference_lists && self.chance(20) => {
                let [a, b] = [(); 2].map(|()| self.input(Kind::Number, 0));
                match self.below(6) {
                    0 => format!("phrase((token({a}), ([{b}] ; [0])), {THREAD})"),
                    1 => format!("phrase(token({a}), {THREAD})"),
                    _ => format!("token({a}, {THREAD})"),
                }
            }
            _ if depth > 0 && self.features.closures && self.chance(30) => self.closure_call(depth - 1),
            _ if depth > 0 && self.chance(30) => self.control(depth - 1),
            _ => self.simple_goal(),
        }
    }

    fn simple_goal(&mut self) -> String {
        match self.below(23) {
            0..3 => {
                let kind = self.kind();
                let (value, result) = (self.input(kind, 2), self.output(kind));
                self.pick(&[format!("{result} = {value}"), format!("{value} = {result}")])
            }
            3..7 => format!("{1} is {0}", self.expression(2), self.output(Kind::Number)),
            7..11 => self.plain_call(),
            11 | 12 => self.test(),
            13 | 14 => format!("write_canonical({}), nl", self.input(Kind::Term, 1)),
            15 | 16 => self.pick(&["!", "!", "!", "!", "!", "fail"]).into(),
            17 => format!("{} = {}", self.any_variable(), self.any_variable()),
            18 | 19 => self.inspection(),
            20 | 21 => self.filtered_search(),
            _ => self.library_call(),
        }
    }

    fn inspection(&mut self) -> String {
        let term = self.input(Kind::Term, 2);
        match self.below(6) {
            // Too large for compiled code to build.
            _ if self.chance(4) => {
                let args = vec![self.any_variable(); 420].join(", ");
                format!("arg(1, large({args}), {})", self.output(Kind::Term))
            }
            0 => format!("functor({term}, {}, {})", self.output(Kind::Term), self.output(Kind::Number)),
            1 => {
                let name = if self.chance(25) { term } else { self.pick(&["f", "g", "'.'"]).into() };
                format!("functor({1}, {name}, {0})", self.input(Kind::Number, 0), self.output(Kind::Term))
            }
            2 => format!("arg({}, {term}, {})", self.input(Kind::Number, 0), self.output(Kind::Term)),
            3 => format!("arg({}, g({term}, a), {})", self.input(Kind::Number, 0), self.output(Kind::Term)),
            4 => format!("copy_term({term}, {})", self.output(Kind::Term)),
            _ => {
                let other = self.input(Kind::Term, 1);
                let order = if self.chance(25) {
                    self.pick(&["(<)", "(=)", "(>)"]).into()
                } else {
                    self.output(Kind::Term)
                };
                format!("compare({order}, {term}, {other})")
            }
        }
    }

    fn library_call(&mut self) -> String {
        let items = self.input(Kind::List, 3);
        match self.below(3) {
            0 => format!("member({}, {items})", self.output(Kind::Number)),
            1 => format!("append({items}, {}, {})", self.input(Kind::List, 1), self.output(Kind::List)),
            _ => {
                format!("between(0, {}, {})", self.input(Kind::Number, 0), self.variable(Kind::Number, true))
            }
        }
    }

    /// A call that may have many answers, and then tests that mostly look at them.
    fn filtered_search(&mut self) -> String {
        let start = self.variables.len();
        let mut goals = vec![match self.below(6) {
            0 | 1 => self.plain_call(),
            2 => self.library_call(),
            3 => format!("candidate({1}, {0})", self.input(Kind::Number, 0), self.output(Kind::Number)),
            _ => {
                let [a, b] = [(); 2].map(|()| self.input(Kind::Number, 0));
                let rest = self.input(Kind::List, 2);
                format!("take({}, [{a}, {b}|{rest}], {})", self.output(Kind::Number), self.output(Kind::List))
            }
        }];
        goals.extend(
            self.chance(25).then(|| format!("{1} is {0}", self.expression(1), self.output(Kind::Number))),
        );
        if let Some(answer) = self.variables.get(start).map(|it| (it.kind, format!("V{start}"))) {
            let (family, other) = (self.below(4), (answer.0, self.input(answer.0, 0)));
            goals.push(self.guard(family, answer, other));
        }
        goals.extend((goals.len() == 1 || self.chance(30)).then(|| self.test()));
        goals.join(", ")
    }

    fn conjunction(&mut self, depth: usize) -> String {
        (0..=self.below(2)).map(|_| self.goal(depth)).collect::<Vec<_>>().join(", ")
    }

    /// Goals whose bindings what follows mostly does not count on.
    fn apart(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        let before = self.variables.clone();
        let goals = make(self);
        let is_visible = self.chance(15);
        self.variables[before.len()..].iter_mut().for_each(|it| it.is_visible &= is_visible);
        self.variables[..before.len()].clone_from_slice(&before);
        goals
    }

    fn control(&mut self, depth: usize) -> String {
        let inner = |it: &mut Self| format!("({})", it.conjunction(depth));
        match self.below(13) {
            12 => {
                let kind =
                    if self.chance(70) { "count".into() } else { format!("bag({})", self.any_variable()) };
                format!("aggregate_all({kind}, {}, {})", self.apart(inner), self.variable(Kind::Term, true))
            }
            0..7 => self.alternatives(depth),
            7 => format!("\\+ {}", self.apart(inner)),
            8 => format!("{}({})", self.pick(&["once", "call", "ignore"]), inner(self)),
            9 => self.apart(|it| format!("forall({}, {})", inner(it), inner(it))),
            _ => {
                let start = self.apart(|it| format!("findall({1}, {0}", inner(it), it.input(Kind::Term, 1)));
                format!("{start}, {})", self.variable(Kind::List, true))
            }
        }
    }

    /// A disjunction or an if-then-else, whose arms mostly set the same variables.
    fn alternatives(&mut self, depth: usize) -> String {
        if self.chance(40) {
            let kind = self.kind();
            self.variable(kind, false);
        }
        let (count, settles) = (self.pick(&[2, 2, 2, 2, 3, 1]), self.chance(60));
        let arm = |it: &mut Self, is_last: bool| {
            let condition = match it.chance(if is_last && count > 1 { 10 } else { 65 }) {
                true if it.chance(60) => format!("{} -> ", it.test()),
                true => format!("{} {} ", it.conjunction(depth), if it.chance(12) { "*->" } else { "->" }),
                false => String::new(),
            };
            let mut goals = vec![it.conjunction(depth)];
            goals.extend(if settles { it.settle_outputs() } else { Vec::new() });
            condition + &goals.join(", ")
        };
        let arms: Vec<String> = (1..=count).map(|number| self.apart(|it| arm(it, number == count))).collect();
        self.variables.iter_mut().for_each(|it| it.is_set |= settles);
        format!("( {} )", arms.join(" ; "))
    }

    fn update(&mut self) -> String {
        match self.below(7) {
            0..3 => {
                let fact = format!("d({}, {})", self.input(Kind::Number, 0), self.input(Kind::Term, 1));
                let body =
                    if self.chance(20) { format!(" :- {}", self.apart(Self::test)) } else { String::new() };
                format!("{}(({fact}{body}))", self.pick(&["assertz", "asserta"]))
            }
            3 | 4 => format!("d({}, {})", self.output(Kind::Number), self.output(Kind::Term)),
            5 => format!("retract(d({}, {}))", self.output(Kind::Number), self.output(Kind::Term)),
            _ => format!("retractall(d({}, _))", self.input(Kind::Number, 0)),
        }
    }

    /// Frozen goals have no effects, since systems differ in how soon they wake.
    pub(super) fn suspension(&mut self) -> String {
        let kind = self.kind();
        let subject = if self.chance(50) { self.variable(kind, false) } else { self.any_variable() };
        match self.below(5) {
            4 => format!("freeze({subject}, ({0} = 1 ; {0} = 2))", self.variable(Kind::Number, true)),
            0 => format!("dif({subject}, {})", self.input(kind, 1)),
            1 => format!("freeze({subject}, {}({subject}))", self.pick(&["atomic", "compound", "integer"])),
            _ => format!("freeze({subject}, {} = {})", self.any_variable(), self.input(kind, 1)),
        }
    }

    fn exception(&mut self, depth: usize) -> String {
        match if depth == 0 { 0 } else { self.below(6) } {
            0 => format!("throw(ball({}))", self.input(Kind::Term, 1)),
            1 => {
                let goal = self.conjunction(depth - 1);
                format!("setup_call_cleanup(true, ({goal}), (write_canonical(cleanup), nl)), !")
            }
            _ => {
                let goal = self.apart(|it| it.conjunction(depth - 1));
                let catcher = match self.below(3) {
                    0 => "_".into(),
                    1 => format!("error({}, _)", self.variable(Kind::Term, true)),
                    _ => format!("ball({})", self.pattern(Kind::Term, 1)),
                };
                format!("catch(({goal}), {catcher}, ({}))", self.conjunction(depth - 1))
            }
        }
    }

    /// A closure that takes `inputs` numbers and then gives `outputs`.
    fn closure(&mut self, inputs: usize, outputs: usize, depth: usize) -> String {
        let fits = |it: &super::Predicate| it.signature.len() >= inputs + outputs && !it.is_threaded;
        if let Some(callee) = self.predicates[..self.predicates.len() - 1].iter().rposition(fits)
            && self.chance(40)
        {
            return self.apart(|it| {
                let args = it.arguments(callee, None);
                call(&format!("p{callee}"), &args[..args.len() - inputs - outputs])
            });
        }
        let shared = if self.chance(30) { format!("{{{}}}/", self.any_variable()) } else { String::new() };
        self.apart(|it| {
            let parameters: Vec<String> =
                (0..inputs + outputs).map(|at| it.variable(Kind::Number, at < inputs)).collect();
            let goals = [vec![it.goal(depth)], it.settle_outputs()].concat();
            format!("{shared}[{}]>>({})", parameters.join(", "), goals.join(", "))
        })
    }

    fn closure_call(&mut self, depth: usize) -> String {
        let (items, number) = (self.input(Kind::List, 3), self.input(Kind::Number, 0));
        match self.below(8) {
            0 => format!("call({}, {number}, {})", self.closure(1, 1, depth), self.output(Kind::Number)),
            1 => format!("maplist({}, {items})", self.closure(1, 0, depth)),
            2 => format!("maplist({}, {items}, {})", self.closure(1, 1, depth), self.output(Kind::List)),
            3 => format!(
                "foldl({}, {items}, {number}, {})",
                self.closure(2, 1, depth),
                self.output(Kind::Number)
            ),
            4 => format!("twice({}, {number}, {})", self.closure(1, 1, depth), self.output(Kind::Number)),
            5 => format!("run(({}))", self.conjunction(depth)),
            6 => format!("include({}, {items}, {})", self.closure(1, 0, depth), self.output(Kind::List)),
            _ => {
                let goal = self.variable(Kind::Term, true);
                self.variables.last_mut().into_iter().for_each(|it| it.is_visible = false);
                format!("{goal} = ({}), {goal}", self.conjunction(depth))
            }
        }
    }
}
