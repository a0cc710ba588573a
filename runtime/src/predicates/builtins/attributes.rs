//! Attributed variables. Binding one calls `Module:attr_unify_hook(Value, Other)` for each attribute.

use crate::engine::machine::{Atom, Context, Outcome, Part, SavedPart, Term};

builtins! {
    /// Is a variable that has attributes.
    "attvar"/1 => |_, [term]| Ok(term.is_attributed());
    /// Sets a variable's attribute of a module, until backtracking.
    "put_attr"/3 => put;
    /// Gives a variable's attribute of a module.
    "get_attr"/3 => |m, [variable, module, value]| {
        let module = m.expect_atom(module)?;
        let found = m.attributes(variable).attribute_chain().find(|(its, _)| its.as_atom() == Some(module));
        Ok(found.is_some_and(|(_, found)| m.unify(value, found)))
    };
    /// Removes a variable's attribute of a module.
    "del_attr"/2 => |m, [variable, module]| m.expect_atom(module).map(|module| replace(m, variable, module, None));
    /// Gives all of a variable's attributes, as `att(Module, Value, More)`.
    "get_attrs"/2 => |m, [variable, all]| Ok(variable.is_attributed() && m.unify(all, m.attributes(variable)));
    /// Replaces all of a variable's attributes.
    "put_attrs"/2 => put_all;
    /// Removes all of a variable's attributes.
    "del_attrs"/1 => |m, [variable]| if variable.is_var() { put_all(m, [variable, Term::NIL]) } else { Ok(true) };
    "$note_attributed"/0 => |m, []| {
        m.part::<Noting>();
        Ok(true)
    };
}

/// Exists once `call_residue_vars/2` has been called.
#[derive(Clone, Default)]
struct Noting;

impl Part for Noting {
    fn save(&mut self) -> Option<SavedPart> {
        SavedPart::cloning(self.clone())
    }
}

/// Adds a variable whose attributes change to the list that `call_residue_vars/2` reads.
#[cold]
fn note<'m>(m: &mut Context<'m>, variable: Term<'m>) -> Outcome<'m, ()> {
    let name = m.intern("$attributed");
    match m.global(name).filter(|holder| holder.arg(0).as_pair().is_some()) {
        Some(holder) => {
            let list = m.compound(Atom::DOT, &[variable, holder.arg(0)]);
            m.set_arg(holder, 0, list)
        }
        None => Ok(()),
    }
}

/// Makes a new chain, which shares nothing that could be changed under an older one.
fn replace<'m>(m: &mut Context<'m>, variable: Term<'m>, module: Atom, mut value: Option<Term<'m>>) -> bool {
    let mut kept = Vec::new();
    for (its, old) in m
        .attributes(variable)
        .attribute_chain()
        .filter(|(its, _)| value.is_some() || its.as_atom() != Some(module))
        .collect::<Vec<_>>()
    {
        kept.push((its, if its.as_atom() == Some(module) { value.take().unwrap_or(old) } else { old }));
    }
    kept.extend(value.map(|value| (module.into(), value)));
    let all = kept
        .into_iter()
        .rev()
        .fold(Term::NIL, |more, (module, value)| m.compound(Atom::ATT, &[module, value, more]));
    m.set_attributes(variable, all);
    true
}

fn put<'m>(m: &mut Context<'m>, [variable, module, value]: [Term<'m>; 3]) -> Outcome<'m> {
    let name = m.expect_atom(module)?;
    if !variable.is_var() {
        return Err(m.uninstantiation_error(variable));
    }
    if m.parts.existing::<Noting>().is_some() {
        note(m, variable)?;
    }
    // Most variables have one attribute, and the one that changes is usually the first.
    let more = match m.attributes(variable).args_of(Atom::ATT) {
        None => Term::NIL,
        Some([first, _, more]) if first.as_atom() == Some(name) => more,
        Some(_) => return Ok(replace(m, variable, name, Some(value))),
    };
    let all = m.compound(Atom::ATT, &[module, value, more]);
    m.set_attributes(variable, all);
    Ok(true)
}

fn put_all<'m>(m: &mut Context<'m>, [variable, all]: [Term<'m>; 2]) -> Outcome<'m> {
    if !variable.is_var() {
        return Err(m.uninstantiation_error(variable));
    }
    if m.parts.existing::<Noting>().is_some() {
        note(m, variable)?;
    }
    m.set_attributes(variable, all);
    Ok(true)
}
