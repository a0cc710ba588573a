//! Scheduling with `library(clpfd)`: the quickest way for some cooks to make a dinner.

hornc_macro::prolog! {
    pub struct Kitchen;

    :- use_module(library(clpfd)).

    %! plan(+Cooks:integer, -Starts:list(integer), -End:integer) is semidet.
    plan(Cooks, Starts, End) :-
        Starts = [Chop, Dough, Roast, Bake, Serve],
        Starts ins 0..20,
        Roast #>= Chop + 3,
        Bake #>= Dough + 2,
        Serve #>= Roast + 3 #&& Serve #>= Bake + 2,
        % The oven takes one dish at a time, and is cleaned at 2.
        Roast + 3 #=< Bake #|| Bake + 2 #=< Roast,
        Bake in 0..1 || 3..20,
        Roast #!= 2,
        #! Serve #= 8,
        cumulative([
            task(Chop, 3, _, 1, chop), task(Dough, 2, _, 2, dough), task(Roast, 3, _, 1, roast),
            task(Bake, 2, _, 1, bake), task(Serve, 1, End, 2, serve)
        ], [limit(Cooks)]),
        labeling([min(End)], Starts),
        !.
}

fn main() -> hornc_runtime::Result<()> {
    let mut kitchen = Kitchen::new()?;
    for cooks in [3, 2, 1] {
        match kitchen.plan(cooks)? {
            Some((starts, end)) => println!("{cooks} cooks: start at {starts:?}, done at {end}"),
            None => println!("{cooks} cook: no dinner"),
        }
    }
    Ok(())
}
