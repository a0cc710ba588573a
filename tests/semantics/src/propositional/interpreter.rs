//! The interpreter of the paper's Figure 1, with success, failure and cut continuations. It is generic in
//! its answers.

use std::rc::Rc;

use super::{Atom, Program};

type Fcont<'p, A> = Rc<dyn Fn() -> A + 'p>;
type Scont<'p, A> = Rc<dyn Fn(Fcont<'p, A>) -> A + 'p>;

fn run_goal<'p, A: 'p>(
    g: &'p [Atom],
    p: &'p Program,
    sc: Scont<'p, A>,
    fc: Fcont<'p, A>,
    cc: Fcont<'p, A>,
) -> A {
    match g {
        [] => sc(fc),
        [a, g @ ..] => run_seq(a, g, p, sc, fc, cc),
    }
}

fn run_seq<'p, A: 'p>(
    a: &'p Atom,
    g: &'p [Atom],
    p: &'p Program,
    sc: Scont<'p, A>,
    fc: Fcont<'p, A>,
    cc: Fcont<'p, A>,
) -> A {
    let [next, g @ ..] = g else { return run_atom(a, p, sc, fc, cc) };
    let own = cc.clone();
    run_atom(a, p, Rc::new(move |fc| run_seq(next, g, p, sc.clone(), fc, own.clone())), fc, cc)
}

fn run_atom<'p, A: 'p>(
    a: &'p Atom,
    p: &'p Program,
    sc: Scont<'p, A>,
    fc: Fcont<'p, A>,
    cc: Fcont<'p, A>,
) -> A {
    match a {
        Atom::Ide(i) => match p.get(*i) {
            None => fc(),
            Some(g) => run_goal(g, p, sc, fc.clone(), fc),
        },
        Atom::Or(g1, g2) => {
            let (then, own) = (sc.clone(), cc.clone());
            run_goal(g1, p, sc, Rc::new(move || run_goal(g2, p, then.clone(), fc.clone(), own.clone())), cc)
        }
        Atom::Cut => sc(cc),
        Atom::Fail => fc(),
    }
}

/// Whether the goal has a solution.
pub fn first(g: &[Atom], p: &Program) -> bool {
    let fc_init: Fcont<bool> = Rc::new(|| false);
    run_goal(g, p, Rc::new(|_| true), fc_init.clone(), fc_init)
}

/// The number of its solutions. An answer is a function of the number so far.
pub fn how_many<'p>(g: &'p [Atom], p: &'p Program) -> usize {
    type Answer<'p> = Box<dyn FnOnce(usize) -> usize + 'p>;
    let sc_init: Scont<'p, Answer<'p>> = Rc::new(|fc| Box::new(move |m| fc()(m + 1)));
    let fc_init: Fcont<'p, Answer<'p>> = Rc::new(|| Box::new(|m| m));
    run_goal(g, p, sc_init, fc_init.clone(), fc_init)(0)
}
