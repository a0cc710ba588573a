//! Taking terms apart and comparing their shapes. ISO 8.2 and 8.5.

use rustc_hash::FxHashSet;

use super::io::options::{Setting, option_items};
use crate::engine::machine::{Atom, Context, Outcome, Term};
use crate::predicates::terms::{self, Numbering, Occurrences};

builtins! {
    /// =..(?Term, ?List): List is the name of Term followed by its arguments.
    "=.."/2 => univ;
    /// compound_name_arguments(?Compound, ?Name, ?Arguments): As `=..`, for compounds only.
    "compound_name_arguments"/3 => compound_name_arguments;
    /// compound_name_arity(?Compound, ?Name, ?Arity): As functor/3, for compounds only.
    "compound_name_arity"/3 => compound_name_arity;
    /// term_variables(@Term, -Variables): The variables of Term from left to right, each once.
    "term_variables"/2 => term_variables;
    /// term_variables(@Term, -Variables, ?Tail): As term_variables/2, but the list ends in Tail.
    "term_variables"/3 => term_variables_onto;
    /// term_singletons(@Term, -Variables): The variables that occur once in Term.
    "term_singletons"/2 => term_singletons;
    /// term_attvars(@Term, -Variables): The attributed variables of Term, and those of their attributes in turn.
    "term_attvars"/2 => term_attvars;
    /// ground(@Term): Term has no variables.
    "ground"/1 => ground;
    /// nonground(@Term, -Variable): Variable is the first of Term.
    "nonground"/2 => nonground;
    /// acyclic_term(@Term): Term is finite.
    "acyclic_term"/1 => acyclic_term;
    /// cyclic_term(@Term): Term, or a term within it, contains itself.
    "cyclic_term"/1 => cyclic_term;
    /// is_most_general_term(@Term): Term is an atom, or a compound or list of distinct variables.
    "is_most_general_term"/1 => is_most_general_term;
    /// unify_with_occurs_check(?A, ?B): Unifies, but never binds a variable to a term that contains it.
    "unify_with_occurs_check"/2 => unify_with_occurs_check;
    /// subsumes_term(@General, @Specific): Binding only General could make the two identical.
    "subsumes_term"/2 => subsumes_term;
    /// unifiable(@A, @B, -Equations): Equations lists the bindings `Variable = Value` that would unify A and B.
    "unifiable"/3 => unifiable;
    /// ?=(@A, @B): A and B are identical or cannot unify.
    "?="/2 => decided;
    /// =@=(@A, @B): A and B are the same but for the names of their variables, and so are their attributes.
    "=@="/2 => variant;
    /// \=@=(@A, @B): A and B are not variants.
    "\\=@="/2 => not_variant;
    /// same_term(@A, @B): A and B are one term in memory, or equal atomic terms.
    "same_term"/2 => same_term;
    /// term_hash(@Term, -Hash): Hash is a 24-bit integer that depends only on Term. Unbound unless Term is ground.
    "term_hash"/2 => term_hash;
    /// term_hash(@Term, +Depth, +Range, -Hash): As term_hash/2, of the top Depth levels, and below Range.
    "term_hash"/4 => term_hash_within;
    /// variant_hash(@Term, -Hash): Hash is an atom that the variants of Term share.
    "variant_hash"/2 => variant_hash;
    /// numbervars(?Term, +Start, -End): Binds the variables of Term to `'$VAR'(Start)` up to `'$VAR'(End - 1)`.
    "numbervars"/3 => numbervars;
    /// numbervars(?Term, +Start, -End, +Options): With `singletons(true)`, `attvar(skip)` or `functor_name(Name)`.
    "numbervars"/4 => numbervars_with;
    /// var_number(@Term, -N): Term is `'$VAR'(N)`.
    "var_number"/2 => var_number;
    "$variant_hash"/2 => variant_hash_number;
    "$free_variables"/4 => free_variables;
}

/// `name()` could not be put together again from its name and arity.
pub(super) fn expect_arguments<'m>(m: &mut Context<'m>, term: Term<'m>) -> Outcome<'m, ()> {
    if term.as_empty_compound().is_some() {
        Err(m.domain_error("compound_non_zero_arity", term))
    } else {
        Ok(())
    }
}

fn univ<'m>(m: &mut Context<'m>, [term, list]: [Term<'m>; 2]) -> Outcome<'m> {
    if !term.is_var() {
        m.expect_partial_list(list)?;
        expect_arguments(m, term)?;
        let parts = match term.as_compound() {
            Some(compound) => m.list(std::iter::once(compound.name().into()).chain(compound.args())),
            None => m.list([term]),
        };
        return Ok(m.unify(list, parts));
    }
    let built = match m.expect_list(list)?[..] {
        [] => return Err(m.domain_error("non_empty_list", list)),
        [only] if only.is_atomic() => only,
        [only] => return Err(m.not_a("atomic", only)),
        [name, ref args @ ..] => m.expect_atom(name).map(|name| m.compound(name, args))?,
    };
    Ok(m.unify(term, built))
}

fn compound_name_arguments<'m>(m: &mut Context<'m>, [term, name, args]: [Term<'m>; 3]) -> Outcome<'m> {
    if term.is_var() {
        let (name, args) = (m.expect_atom(name)?, m.expect_list(args)?);
        let built = if args.is_empty() {
            m.compound(Atom::NO_ARGUMENTS, &[name.into()])
        } else {
            m.compound(name, &args)
        };
        return Ok(m.unify(term, built));
    } else if let Some(own) = term.as_empty_compound() {
        return Ok(m.unify(name, own.into()) && m.unify(args, Term::NIL));
    }
    let compound = m.expect_compound(term)?;
    let list = m.list(compound.args());
    Ok(m.unify(name, compound.name().into()) && m.unify(args, list))
}

fn compound_name_arity<'m>(m: &mut Context<'m>, [term, name, arity]: [Term<'m>; 3]) -> Outcome<'m> {
    if term.is_var() {
        let (name, arity) = (m.expect_atom(name)?, m.expect_natural(arity)?);
        let built = if arity == 0 {
            m.compound(Atom::NO_ARGUMENTS, &[name.into()])
        } else {
            m.skeleton(name, arity)?
        };
        return Ok(m.unify(term, built));
    } else if let Some(own) = term.as_empty_compound() {
        return Ok(m.unify(name, own.into()) && m.unify(arity, Term::small(0)));
    }
    let compound = m.expect_compound(term)?;
    let count = m.int(compound.arity() as i64);
    Ok(m.unify(name, compound.name().into()) && m.unify(arity, count))
}

fn term_variables<'m>(m: &mut Context<'m>, [term, variables]: [Term<'m>; 2]) -> Outcome<'m> {
    if m.flags.iso {
        m.expect_partial_list(variables)?;
    }
    term_variables_onto(m, [term, variables, Term::NIL])
}

fn term_variables_onto<'m>(m: &mut Context<'m>, [term, variables, tail]: [Term<'m>; 3]) -> Outcome<'m> {
    let list = m.list_with_tail(terms::variables(term), tail);
    Ok(m.unify(variables, list))
}

fn term_singletons<'m>(m: &mut Context<'m>, [term, variables]: [Term<'m>; 2]) -> Outcome<'m> {
    let repeated = terms::repeated_variables(term);
    let list = m
        .list(terms::variables(term).into_iter().filter(|variable| !repeated.contains(&variable.identity())));
    Ok(m.unify(variables, list))
}

fn term_attvars<'m>(m: &mut Context<'m>, [term, variables]: [Term<'m>; 2]) -> Outcome<'m> {
    let (mut found, mut walk) = (Numbering::default(), Occurrences::of(term));
    for index in 0.. {
        for variable in walk.by_ref().filter(|variable| variable.is_attributed()) {
            found.number(variable);
        }
        let Some(attributes) = found.variables.get(index).map(|&variable| m.attributes(variable)) else {
            break;
        };
        walk.continue_with(attributes);
    }
    let list = m.list(found.variables);
    Ok(m.unify(variables, list))
}

/// Takes the `Variables^` prefixes off a goal, and lists its variables that are neither in them
/// nor in the template.
fn free_variables<'m>(m: &mut Context<'m>, [template, quantified, goal, free]: [Term<'m>; 4]) -> Outcome<'m> {
    let (mut numbering, mut prefixes) = (Numbering::default(), FxHashSet::default());
    let mut note = |term| {
        Occurrences::of(term).for_each(|variable| _ = numbering.number(variable));
        numbering.variables.len()
    };
    let mut bound = note(template);
    let (mut module, mut inner) = m.strip_module(quantified);
    while let Some([variables, rest]) = inner.args_of(Atom::CARET) {
        if !prefixes.insert(inner.identity()) {
            let error = m.type_error("acyclic_term", quantified);
            return Err(m.blame(error, "bagof", 3));
        }
        bound = note(variables);
        (module, inner) = rest.unqualified(module);
    }
    note(inner);
    let list = m.list(numbering.variables.drain(bound..));
    let inner = if module == Atom::USER { inner } else { m.compound(Atom::COLON, &[module.into(), inner]) };
    Ok(m.unify(goal, inner) && m.unify(free, list))
}

fn ground<'m>(_: &mut Context<'m>, [term]: [Term<'m>; 1]) -> Outcome<'m> {
    Ok(terms::is_ground(term))
}

fn nonground<'m>(m: &mut Context<'m>, [term, variable]: [Term<'m>; 2]) -> Outcome<'m> {
    Ok(Occurrences::of(term).next().is_some_and(|first| m.unify(variable, first)))
}

fn acyclic_term<'m>(_: &mut Context<'m>, [term]: [Term<'m>; 1]) -> Outcome<'m> {
    Ok(terms::is_acyclic(term))
}

fn cyclic_term<'m>(_: &mut Context<'m>, [term]: [Term<'m>; 1]) -> Outcome<'m> {
    Ok(!terms::is_acyclic(term))
}

fn are_distinct_variables<'m>(terms: impl IntoIterator<Item = Term<'m>>) -> bool {
    let mut numbering = Numbering::default();
    terms.into_iter().enumerate().all(|(index, term)| term.is_var() && numbering.number(term) == index)
}

fn is_most_general_term<'m>(_: &mut Context<'m>, [term]: [Term<'m>; 1]) -> Outcome<'m> {
    let mut walk = term.items();
    Ok(match term.as_compound() {
        Some(_) if term.as_pair().is_some() => are_distinct_variables(walk.by_ref()) && walk.rest.is_nil(),
        Some(compound) => term.as_empty_compound().is_some() || are_distinct_variables(compound.args()),
        None => term.is_callable(),
    })
}

fn unify_with_occurs_check<'m>(m: &mut Context<'m>, [left, right]: [Term<'m>; 2]) -> Outcome<'m> {
    let occurs = |variable: Term<'m>, term: Term<'m>| {
        variable.is_var()
            && !term.is_var()
            && Occurrences::of(term).any(|v| v.identity() == variable.identity())
    };
    Ok(terms::all_pairs(left, right, |a, b| !occurs(a, b) && !occurs(b, a) && m.unify(a, b)))
}

fn subsumes_term<'m>(m: &mut Context<'m>, [general, specific]: [Term<'m>; 2]) -> Outcome<'m> {
    let fixed = terms::variables(specific);
    Ok(m.tentatively(|m| m.unify(general, specific) && are_distinct_variables(fixed)))
}

fn unifiable<'m>(m: &mut Context<'m>, [left, right, equations]: [Term<'m>; 3]) -> Outcome<'m> {
    let mut bindings = Vec::new();
    let unifies = m.tentatively(|m| {
        terms::all_pairs(left, right, |a, b| {
            if a.identity() != b.identity() && (a.is_var() || b.is_var()) {
                bindings.push(if a.is_var() { [a, b] } else { [b, a] });
            }
            m.unify(a, b)
        })
    });
    let list = bindings.iter().fold(Term::NIL, |list, sides| {
        let equation = m.compound(Atom::EQUALS, sides);
        m.pair(equation, list)
    });
    Ok(unifies && m.unify(equations, list))
}

fn decided<'m>(m: &mut Context<'m>, [left, right]: [Term<'m>; 2]) -> Outcome<'m> {
    Ok(m.compare(left, right).is_eq() || !m.tentatively(|m| m.unify(left, right)))
}

fn variant<'m>(m: &mut Context<'m>, [left, right]: [Term<'m>; 2]) -> Outcome<'m> {
    Ok(terms::are_variants(m, left, right))
}

fn not_variant<'m>(m: &mut Context<'m>, [left, right]: [Term<'m>; 2]) -> Outcome<'m> {
    Ok(!terms::are_variants(m, left, right))
}

fn same_term<'m>(m: &mut Context<'m>, [left, right]: [Term<'m>; 2]) -> Outcome<'m> {
    Ok(left.identity() == right.identity() || left.is_atomic() && m.compare(left, right).is_eq())
}

fn unify_hash<'m>(m: &mut Context<'m>, target: Term<'m>, hash: u64, range: u64) -> bool {
    let hash = m.int((hash % range.max(1)) as i64);
    m.unify(target, hash)
}

fn term_hash<'m>(m: &mut Context<'m>, [term, hash]: [Term<'m>; 2]) -> Outcome<'m> {
    Ok(!terms::is_ground(term) || variant_hash_number(m, [term, hash])?)
}

fn term_hash_within<'m>(m: &mut Context<'m>, [term, depth, range, hash]: [Term<'m>; 4]) -> Outcome<'m> {
    let depth = usize::try_from(m.expect_int(depth)?).unwrap_or(usize::MAX);
    let range = m.expect_natural(range).and_then(|_| m.expect_int(range))? as u64;
    let (value, open) = terms::variant_hash(m, term, depth);
    Ok(open || unify_hash(m, hash, value, range))
}

fn variant_hash_number<'m>(m: &mut Context<'m>, [term, hash]: [Term<'m>; 2]) -> Outcome<'m> {
    let value = terms::variant_hash(m, term, usize::MAX).0;
    Ok(unify_hash(m, hash, value ^ (value >> 32), 1 << 24))
}

fn variant_hash<'m>(m: &mut Context<'m>, [term, hash]: [Term<'m>; 2]) -> Outcome<'m> {
    let text = format!("{:016x}", terms::variant_hash(m, term, usize::MAX).0);
    let atom = m.atom(&text);
    Ok(m.unify(hash, atom))
}

fn numbervars<'m>(m: &mut Context<'m>, [term, start, end]: [Term<'m>; 3]) -> Outcome<'m> {
    numbervars_with(m, [term, start, end, Term::NIL])
}

fn numbervars_with<'m>(m: &mut Context<'m>, [term, start, end, options]: [Term<'m>; 4]) -> Outcome<'m> {
    let mut next = m.expect_int(start)?;
    let (mut name, mut repeated, mut attributed) = (Atom::VAR_NAME, None, "error");
    for option in option_items(m, options)? {
        let setting = Setting::new(m, option, "numbervars_option").map_err(|_| m.not_a("option", option))?;
        match setting.name {
            "functor_name" => name = m.expect_atom(setting.value)?,
            "singletons" => {
                let wanted = setting.boolean(m).map_err(|_| m.not_a("bool", setting.value))?;
                repeated = wanted.then(|| terms::repeated_variables(term));
            }
            "attvar" => attributed = setting.choice(m, &["bind", "skip", "error"].map(|it| (it, it)))?,
            _ => {}
        }
    }
    for variable in terms::variables(term) {
        match attributed {
            "skip" if variable.is_attributed() => continue,
            "error" if variable.is_attributed() => return Err(m.type_error("free_of_attvar", term)),
            _ => {}
        }
        let label = if repeated.as_ref().is_some_and(|repeated| !repeated.contains(&variable.identity())) {
            m.atom("_")
        } else {
            next = next.checked_add(1).ok_or_else(|| m.representation_error("max_integer"))?;
            m.int(next - 1)
        };
        let label = m.compound(name, &[label]);
        m.unify(variable, label);
    }
    let next = m.int(next);
    Ok(m.unify(end, next))
}

fn var_number<'m>(m: &mut Context<'m>, [term, number]: [Term<'m>; 2]) -> Outcome<'m> {
    Ok(term.args_of(Atom::VAR_NAME).is_some_and(|[label]| m.unify(number, label)))
}
