//! The logic engine of the paper's Figures 2 and 3: the interpreter with its continuations as data.
//! The two machines differ only in what they do with a solution.

use std::rc::Rc;

use super::{Atom, Program};

/// The rest of a conjunction, with its cut continuation.
struct Success<'p>(&'p Atom, &'p [Atom], Fcont<'p>, Scont<'p>);
/// The second arm of a disjunction, with its success and cut continuations.
struct Failure<'p>(&'p [Atom], Scont<'p>, Fcont<'p>, Fcont<'p>);

type Scont<'p> = Option<Rc<Success<'p>>>;
type Fcont<'p> = Option<Rc<Failure<'p>>>;

enum Control<'p> {
    Goal(&'p [Atom]),
    Seq(&'p Atom, &'p [Atom]),
    Atom(&'p Atom),
    Succeed,
    Fail,
}

/// Counts solutions for as long as `goes_on`.
fn run(g: &[Atom], p: &Program, goes_on: bool) -> usize {
    let (mut control, mut m) = (Control::Goal(g), 0);
    let (mut sc, mut fc, mut cc): (Scont, Fcont, Fcont) = (None, None, None);
    loop {
        control = match control {
            Control::Goal([]) => Control::Succeed,
            Control::Goal([a, g @ ..]) => Control::Seq(a, g),
            Control::Seq(a, []) => Control::Atom(a),
            Control::Seq(a, [next, g @ ..]) => {
                sc = Some(Rc::new(Success(next, g, cc.clone(), sc)));
                Control::Atom(a)
            }
            Control::Atom(Atom::Ide(i)) if *i < p.len() => {
                cc = fc.clone();
                Control::Goal(&p[*i])
            }
            Control::Atom(Atom::Or(g1, g2)) => {
                fc = Some(Rc::new(Failure(g2, sc.clone(), cc.clone(), fc)));
                Control::Goal(g1)
            }
            Control::Atom(Atom::Cut) => {
                fc = cc.clone();
                Control::Succeed
            }
            Control::Atom(Atom::Ide(_) | Atom::Fail) => Control::Fail,
            Control::Succeed => match sc.clone() {
                Some(top) => {
                    (cc, sc) = (top.2.clone(), top.3.clone());
                    Control::Seq(top.0, top.1)
                }
                None if goes_on => {
                    m += 1;
                    Control::Fail
                }
                None => return 1,
            },
            Control::Fail => {
                let Some(top) = fc else { return m };
                (sc, cc, fc) = (top.1.clone(), top.2.clone(), top.3.clone());
                Control::Goal(top.0)
            }
        }
    }
}

/// Whether the goal has a solution.
pub fn first(g: &[Atom], p: &Program) -> bool {
    run(g, p, false) == 1
}

/// The number of its solutions.
pub fn how_many(g: &[Atom], p: &Program) -> usize {
    run(g, p, true)
}
