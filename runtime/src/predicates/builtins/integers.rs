//! Relations on numbers, the random generator's state, and `flag/3`'s counters.

use std::hash::{DefaultHasher, Hash, Hasher};

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use rustc_hash::FxHashMap;

use crate::engine::machine::{Atom, Context, Outcome, Part, SavedPart, Term, View};
use crate::predicates::terms::text;
use crate::text::number::{Function, Number};
use crate::text::platform;

builtins! {
    /// succ(?N, ?Next): Next is N + 1, and N is not negative.
    "succ"/2 => succ;
    /// plus(?A, ?B, ?Sum): Sum is A + B, given any two of the integers.
    "plus"/3 => plus;
    /// divmod(+A, +B, -Quotient, -Remainder): Quotient is `A div B` and Remainder is `A mod B`.
    "divmod"/4 => divmod;
    /// nth_integer_root_and_remainder(+N, +A, -Root, -Remainder): A is Root^N + Remainder, with Root rounded toward zero.
    "nth_integer_root_and_remainder"/4 => integer_root;
    /// float_class(+Float, -Class): Class is `zero`, `subnormal`, `normal`, `infinite` or `nan`.
    "float_class"/2 => float_class;
    /// float_parts(+Float, ?Mantissa, ?Base, ?Exponent): Float is Mantissa * 2^Exponent, with Mantissa from 0.5 to below 1 in size.
    "float_parts"/4 => float_parts;
    /// set_random(+Option): Seeds the generator by `seed(Term)` or `seed(random)`, or restores `state(State)`.
    "set_random"/1 => set_random;
    /// random_property(?Property): Property is `state(State)`, for set_random/1.
    "random_property"/1 => random_property;
    /// get_flag(+Key, -Value): The value that flag/3 keeps under Key.
    "get_flag"/2 => get_flag;
    "$flag_keys"/1 => flag_keys;
    /// set_flag(+Key, +Value): Keeps the atom or number Value under Key.
    "set_flag"/2 => set_flag;
    "$evaluables"/1 => evaluables;
}

fn integer<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, Number> {
    term.as_number().filter(Number::is_integer).ok_or_else(|| m.not_a("integer", term))
}

fn unify_result<'m>(
    m: &mut Context<'m>,
    target: Term<'m>,
    function: Function,
    args: [Term<'m>; 2],
) -> Outcome<'m> {
    if let (Function::Add, [left, right]) = (function, args.map(|arg| arg.cell()))
        && left.is_int()
        && right.is_int()
        && let Some(sum) = left.plus(right)
    {
        return Ok(m.unify(target, m.term(sum)));
    }
    let args = [integer(m, args[0])?, integer(m, args[1])?];
    let result = m
        .apply_function(function, &args.each_ref())
        .map_err(|error| m.check_limits().err().unwrap_or_else(|| m.arithmetic_error(error)))?;
    let result = m.number(result);
    Ok(m.unify(target, result))
}

fn succ<'m>(m: &mut Context<'m>, [number, next]: [Term<'m>; 2]) -> Outcome<'m> {
    if number.is_var() {
        return Ok(m.expect_natural(next)? > 0
            && unify_result(m, number, Function::Subtract, [next, Term::small(1)])?);
    }
    let known = m.expect_natural(number)?;
    if !next.is_var() {
        m.expect_natural(next)?;
    }
    match i32::try_from(known.saturating_add(1)) {
        Ok(small) => Ok(m.unify(next, Term::small(small))),
        Err(_) => unify_result(m, next, Function::Add, [number, Term::small(1)]),
    }
}

fn plus<'m>(m: &mut Context<'m>, [a, b, sum]: [Term<'m>; 3]) -> Outcome<'m> {
    if a.is_var() {
        unify_result(m, a, Function::Subtract, [sum, b])
    } else if b.is_var() {
        unify_result(m, b, Function::Subtract, [sum, a])
    } else {
        unify_result(m, sum, Function::Add, [a, b])
    }
}

fn divmod<'m>(m: &mut Context<'m>, [a, b, quotient, remainder]: [Term<'m>; 4]) -> Outcome<'m> {
    Ok(unify_result(m, quotient, Function::Div, [a, b])?
        && unify_result(m, remainder, Function::Mod, [a, b])?)
}

fn integer_root<'m>(m: &mut Context<'m>, [degree, number, root, remainder]: [Term<'m>; 4]) -> Outcome<'m> {
    let n = Some(m.expect_int(degree)?).filter(|&n| n > 0).map(platform::degree);
    let n = n.ok_or_else(|| m.type_error("not_less_than_one", degree))?;
    let value = match number.view() {
        View::Big(value) => value.clone(),
        _ => IBig::from(m.expect_int(number)?),
    };
    if value < IBig::ZERO && n % 2 == 0 {
        return Err(m.evaluation_error("undefined"));
    }
    let watch = m.watch();
    let found = watch.root(&value, n).map_err(|_| m.interruption())?;
    let whole = if found.bit_len() <= 1 {
        found.clone()
    } else {
        watch.power(&found, n).map_err(|_| m.interruption())?
    };
    let left = m.number((value - whole).into());
    let found = m.number(found.into());
    Ok(m.unify(root, found) && m.unify(remainder, left))
}

fn float_class<'m>(m: &mut Context<'m>, [float, class]: [Term<'m>; 2]) -> Outcome<'m> {
    let View::Float(value) = float.view() else { return Err(m.not_a("float", float)) };
    let name = m.atom(&format!("{:?}", value.classify()).to_lowercase());
    Ok(m.unify(class, name))
}

fn float_parts<'m>(m: &mut Context<'m>, [float, mantissa, base, exponent]: [Term<'m>; 4]) -> Outcome<'m> {
    let View::Float(value) = float.view() else { return Err(m.not_a("float", float)) };
    let (fraction, power) = libm::frexp(value);
    let fraction = m.float(fraction);
    Ok(m.unify(base, Term::small(2)) && m.unify(mantissa, fraction) && m.unify(exponent, Term::small(power)))
}

fn evaluables<'m>(m: &mut Context<'m>, [heads]: [Term<'m>; 1]) -> Outcome<'m> {
    let mut all = Vec::new();
    for function in Function::ALL {
        let name = m.intern(function.name());
        all.push(m.skeleton(name, function.arity())?);
    }
    let all = m.list(all);
    Ok(m.unify(heads, all))
}

fn set_random<'m>(m: &mut Context<'m>, [option]: [Term<'m>; 1]) -> Outcome<'m> {
    let setting = m.expect_compound(option)?;
    let value = setting.arg(0);
    m.arithmetic.random_state = match (m.text(setting.name()), &*text::expect_atomic(m, value, "atomic")?) {
        ("seed", "random") => None,
        ("seed", seed) => {
            let mut hasher = DefaultHasher::new();
            seed.hash(&mut hasher);
            Some(hasher.finish())
        }
        ("state", _) => Some(m.expect_int(value)? as u64),
        _ => return Err(m.domain_error("random_option", option)),
    };
    Ok(true)
}

fn random_property<'m>(m: &mut Context<'m>, [property]: [Term<'m>; 1]) -> Outcome<'m> {
    let state = m.arithmetic.random_state.unwrap_or_else(|| m.arithmetic.random_bits());
    m.arithmetic.random_state = Some(state);
    let state = m.int(state as i64);
    let state = m.structure("state", &[state]);
    Ok(m.unify(property, state))
}

/// The name and arity of a callable key, or an integer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CounterKey {
    Functor(Atom, usize),
    Integer(i64),
}

/// The values of `flag/3`.
#[derive(Clone, Default)]
struct Counters(FxHashMap<CounterKey, Result<Number, Atom>>);

impl Part for Counters {
    fn save(&mut self) -> Option<SavedPart> {
        SavedPart::cloning(self.clone())
    }

    fn bytes(&self) -> usize {
        self.0.len() * 64
    }

    fn each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for (key, value) in &self.0 {
            if let CounterKey::Functor(name, _) = key {
                visit(*name);
            }
            if let Err(atom) = value {
                visit(*atom);
            }
        }
    }
}

fn counter_key<'m>(m: &mut Context<'m>, key: Term<'m>) -> Outcome<'m, CounterKey> {
    let functor = key.functor().map(|(name, arity)| CounterKey::Functor(name, arity));
    functor.or(key.as_int().map(CounterKey::Integer)).ok_or_else(|| m.not_a("key", key))
}

fn flag_keys<'m>(m: &mut Context<'m>, [keys]: [Term<'m>; 1]) -> Outcome<'m> {
    let known: Vec<CounterKey> = m.part::<Counters>().0.keys().copied().collect();
    let term = |key| match key {
        CounterKey::Functor(name, arity) => m.skeleton(name, arity),
        CounterKey::Integer(value) => Ok(m.int(value)),
    };
    let terms = known.into_iter().map(term).collect::<Outcome<'m, Vec<_>>>()?;
    let list = m.list(terms);
    Ok(m.unify(keys, list))
}

fn get_flag<'m>(m: &mut Context<'m>, [key, value]: [Term<'m>; 2]) -> Outcome<'m> {
    let key = counter_key(m, key)?;
    let kept = match m.part::<Counters>().0.get(&key).cloned().unwrap_or(Ok(Number::Int(0))) {
        Ok(number) => m.number(number),
        Err(atom) => atom.into(),
    };
    Ok(m.unify(value, kept))
}

fn set_flag<'m>(m: &mut Context<'m>, [key, value]: [Term<'m>; 2]) -> Outcome<'m> {
    let key = counter_key(m, key)?;
    let kept =
        value.as_number().map(Ok).or(value.as_atom().map(Err)).ok_or_else(|| m.not_a("flag_value", value))?;
    m.part::<Counters>().0.insert(key, kept);
    let count = m.part::<Counters>().0.len();
    m.reserve(count).map(|()| true)
}
