//! Asking about modules and predicates. `library/system/reflection.pl` enumerates what these find.

use crate::engine::database::{Definition, Found, PredicateId};
use crate::engine::machine::{Atom, Cell, Context, Outcome, Term};
use crate::predicates::loader::{Loader, Loading, libraries, missing, usual_pack_folders};
use crate::text::platform::path_text;

builtins! {
    /// Takes the qualifiers off a term, and gives the innermost module.
    "strip_module"/3 meta(":??") => |m, [term, module, plain]| {
        let (its_module, inner) = m.strip_module(term);
        Ok(m.unify(module, its_module.into()) && m.unify(plain, inner))
    };
    "$qualified"/3 => |m, [module, term, qualified]| {
        let module = m.expect_atom(module)?;
        let term = m.qualified(module, term);
        Ok(m.unify(qualified, term))
    };
    "$context"/1 => |m, [module]| Ok(m.context()).map(|found| m.unify(module, found));
    "$set_context"/1 => |m, [module]| m.expect_atom(module).map(|it| m.set_context(it)).map(|()| true);
    "$predicates"/4 => predicates;
    "$predicate_properties"/3 => properties;
    "$has_property"/3 => has_property;
    "$has_clauses"/3 => |m, [module, name, arity]| {
        let (module, name, arity) = (m.expect_atom(module)?, m.expect_atom(name)?, m.expect_natural(arity)?);
        Ok(m.has_clauses(module, m.text(name), arity))
    };
    "$modules"/1 => modules;
    "$library_expanders"/2 => |m, [module, found]| {
        let module = m.expect_atom(module)?;
        let libraries = Loader(m.machine).expanders_of(module);
        let list = m.list(libraries.into_iter().map(Term::from));
        Ok(m.unify(found, list))
    };
    "$style_check"/1 => |m, [check]| {
        Loading(m).style_check(check);
        Ok(true)
    };
    "$meta_arguments"/3 => meta_arguments;
    "$load_context"/3 => load_context;
    "$load_details"/2 => |m, [source, position]| Ok(Loading(m).load_details().is_some_and(|[it, at]| m.unify(source, it) && m.unify(position, at)));
    "$add_auxiliary"/1 => |m, [clause]| Ok(Loading(m).add_auxiliary(clause));
    "$usual_pack_folders"/1 => |m, [found]| {
        let folders: Vec<Term> = usual_pack_folders().iter().map(|it| m.atom(&path_text(it))).collect();
        let list = m.list(folders);
        Ok(m.unify(found, list))
    };
    "$module_bases"/3 => |m, [module, direct, all]| {
        let module = m.expect_atom(module)?;
        let found = [m.machine.database.bases.get(&module).cloned().unwrap_or_default(), m.machine.ancestors(module)];
        let [own, every] = found.map(|modules| m.list(modules.into_iter().map(Term::from)));
        Ok(m.unify(direct, own) && m.unify(all, every))
    };
    "$set_bases"/2 => |m, [module, bases]| {
        let module = m.expect_atom(module)?;
        let bases = m.expect_list(bases)?.into_iter().map(|it| m.expect_atom(it)).collect::<Result<_, _>>()?;
        m.machine.set_bases(module, bases);
        Ok(true)
    };
    "$loaded_sources"/1 => |m, [sources]| Ok(Loading(m).loaded_sources()).map(|all| m.unify(sources, all));
    "$compiled_file"/1 => |m, [path]| m.expect_atom(path).map(|path| Loading(m).set_compiled_file(path)).map(|()| true);
    "$missing_feature"/2 => |m, [name, found]| {
        let feature = name.as_atom().and_then(|name| missing::predicate(m.text(name))).map(|it| m.atom(it));
        Ok(feature.is_some_and(|feature| m.unify(found, feature)))
    };
    "$has_library"/1 => |m, [name]| m.expect_atom(name).map(|name| libraries::named(m.text(name)).is_some());
    "$export"/2 => |m, [module, indicator]| m.expect_atom(module).and_then(|it| Loading(m).export(it, indicator)).map(|()| true);
    "$import"/2 => |m, [module, indicator]| m.expect_atom(module).and_then(|it| Loading(m).import(it, indicator)).map(|()| true);
}

/// `Module:Name/Arity` for each of the program's predicates that the bound arguments match. A module
/// that is given also has what it imports, and what is in `user`.
fn predicates<'m>(m: &mut Context<'m>, [module, name, arity, found]: [Term<'m>; 4]) -> Outcome<'m> {
    let takes_built_ins = !m.flags.iso && [module, name, arity].iter().all(|part| !part.is_var());
    let functors: Vec<(Atom, Cell)> = match (module.as_atom(), name.as_atom(), arity.as_int()) {
        (Some(module), Some(name), Some(arity @ 0..=255)) => {
            vec![(module, Cell::functor(name, arity as usize))]
        }
        (module, name, _) => {
            let database = &mut m.machine.database;
            database.mention_all();
            let all = database.ids().map(|id| (database[id].module, database[id].functor));
            all.filter(|(its, functor)| {
                module.is_none_or(|it| it == *its) && name.is_none_or(|it| it == functor.name())
            })
            .collect()
        }
    };
    let mut items = Vec::new();
    for (module, functor) in functors {
        let is_current = match m.machine.find(module, functor) {
            Found::Predicate(id) if m.machine.is_holder(id) => false,
            Found::Predicate(id) if !m.machine.is_library(m.machine.database[id].module) => {
                let predicate = &m.machine.database[id];
                let is_declared = !m.flags.iso || predicate.properties.dynamic;
                !m.machine.is_library(module) && (is_declared || predicate.has_clauses())
            }
            Found::Predicate(id) => takes_built_ins && is_built_in(m, id),
            Found::InLibrary(library) => takes_built_ins && is_system(library),
            Found::Nothing => takes_built_ins && m.is_reserved(functor),
        };
        if is_current {
            let indicator = m.indicator(functor.name(), functor.arity());
            items.push(m.compound(Atom::COLON, &[module.into(), indicator]));
        }
    }
    let list = m.list(items);
    Ok(m.unify(found, list))
}

fn is_system(library: usize) -> bool {
    crate::predicates::library::LIBRARIES[library].0.starts_with("system/")
}

fn is_built_in(m: &Context<'_>, id: PredicateId) -> bool {
    let predicate = &m.machine.database[id];
    matches!(predicate.definition, Definition::Builtin(_))
        || m.machine.is_library(predicate.module)
            && libraries::index().of_module(m.text(predicate.module)).is_some_and(is_system)
}

/// The properties that are atoms, and that the database knows.
#[rustfmt::skip]
const FLAGS: [&str; 15] = [
    "defined", "visible", "dynamic", "static", "built_in", "system", "foreign", "multifile", "discontiguous", "tabled",
    "incremental", "ssu", "transparent", "det", "interpreted",
];

fn has_flag(m: &mut Context<'_>, found: &Found, functor: Cell, flag: &str) -> bool {
    let is_plain = matches!(flag, "defined" | "visible" | "static");
    let is_of_built_ins = matches!(flag, "built_in" | "system");
    let id = match *found {
        Found::Nothing => return (is_plain || is_of_built_ins) && m.is_reserved(functor),
        Found::InLibrary(library) => return is_plain || is_of_built_ins && is_system(library),
        Found::Predicate(id) => id,
    };
    let holder = m.machine.holder(id);
    let (own, declared) = (&m.machine.database[id].properties, &m.machine.database[holder].properties);
    let is_foreign = matches!(m.machine.database[holder].definition, Definition::Builtin(_));
    match flag {
        "built_in" | "system" => is_built_in(m, holder),
        "defined" | "visible" => true,
        "dynamic" => declared.dynamic,
        "static" => !declared.dynamic,
        "foreign" => is_foreign,
        "interpreted" => !is_foreign,
        "multifile" => declared.multifile,
        "discontiguous" => declared.discontiguous && !declared.tabled,
        "tabled" => declared.tabled,
        "incremental" => declared.incremental,
        "ssu" => declared.single_sided,
        "transparent" => own.transparent || own.meta.bytes().any(|kind| kind != b'?'),
        "det" => own.wrapped && !declared.tabled && !declared.incremental,
        _ => false,
    }
}

/// A meta-interpreter asks this of every goal, so it builds no list.
fn has_property<'m>(m: &mut Context<'m>, [module, head, flag]: [Term<'m>; 3]) -> Outcome<'m> {
    let (module, flag) = (m.expect_atom(module)?, m.expect_atom(flag)?);
    let (module, _, functor) = m.head(head, module)?;
    let found = m.machine.find(module, functor);
    Ok(has_flag(m, &found, functor, m.text(flag)))
}

/// The list of a predicate's properties, which is empty if it is not defined.
fn properties<'m>(m: &mut Context<'m>, [module, head, wanted]: [Term<'m>; 3]) -> Outcome<'m> {
    let module = m.expect_atom(module)?;
    let (module, _, functor) = m.head(head, module)?;
    let (found, mut items) = (m.machine.find(module, functor), Vec::new());
    if let Some(library) = m.machine.library_of(&found) {
        let library = m.atom(library);
        items.push(m.structure("imported_from", &[library]));
    }
    if let Found::Predicate(id) = found {
        let (meta, holder) = (m.machine.database[id].properties.meta.clone(), m.machine.holder(id));
        m.machine.database.read_clauses(holder);
        let predicate = &m.machine.database[holder];
        let (home, count) = (predicate.module, predicate.clauses.alive);
        if !matches!(predicate.definition, Definition::Builtin(_)) {
            let count = m.int(count as i64);
            items.push(m.structure("number_of_clauses", &[count]));
        }
        if home != module && !m.machine.is_library(home) {
            items.push(m.structure("imported_from", &[home.into()]));
        }
        if !meta.is_empty() {
            let kinds: Vec<Term<'m>> = meta.chars().map(|kind| meta_kind(m, kind)).collect();
            let head = m.compound(functor.name(), &kinds);
            items.push(m.structure("meta_predicate", &[head]));
        }
    }
    for flag in FLAGS {
        if has_flag(m, &found, functor, flag) {
            items.push(m.atom(flag));
        }
    }
    let list = m.list(items);
    Ok(m.unify(wanted, list))
}

fn meta_kind<'m>(m: &mut Context<'m>, kind: char) -> Term<'m> {
    match kind.to_digit(10) {
        Some(extra) => Term::small(extra as i32),
        None if kind == '/' => Atom::INT_DIVIDE.into(),
        None => m.atom(kind.encode_utf8(&mut [0; 4])),
    }
}

/// How a goal's predicate takes each argument, if that has been declared. It need not be defined yet.
fn meta_arguments<'m>(m: &mut Context<'m>, [module, head, found]: [Term<'m>; 3]) -> Outcome<'m> {
    let module = m.expect_atom(module)?;
    let Ok((module, _, functor)) = m.head(head, module) else { return Ok(false) };
    let declared = [module, Atom::USER].map(|it| m.machine.database.existing(it, functor));
    let defined = if let Found::Predicate(id) = m.machine.find(module, functor) { Some(id) } else { None };
    let mut all = [declared[0], defined, declared[1]].into_iter().flatten().map(|id| &m.machine.database[id]);
    let Some(predicate) = all.find(|it| it.is_defined() || !it.properties.meta.is_empty()) else {
        return Ok(false);
    };
    let kinds: Vec<Term<'m>> =
        predicate.properties.meta.clone().chars().map(|kind| meta_kind(m, kind)).collect();
    let list = m.list(kinds);
    Ok(!list.is_nil() && m.unify(found, list))
}

fn modules<'m>(m: &mut Context<'m>, [found]: [Term<'m>; 1]) -> Outcome<'m> {
    m.machine.database.mention_all();
    let declared: Vec<Atom> = Loader(m.machine).state().modules().collect();
    let database = &m.machine.database;
    let defining = database.ids().filter(|&id| database[id].is_defined()).map(|id| database[id].module);

    let mut all: Vec<Atom> = defining
        .chain(declared)
        .chain(database.bases.keys().copied())
        .filter(|&module| !m.machine.is_library(module))
        .collect();
    all.extend([Atom::USER, Atom::SYSTEM]);
    all.sort_unstable();
    all.dedup();
    let list = m.list(all.into_iter().map(Term::from));
    Ok(m.unify(found, list))
}

fn load_context<'m>(m: &mut Context<'m>, wanted: [Term<'m>; 3]) -> Outcome<'m> {
    let loader = Loader(m.machine);
    let Some((module, path, line)) = loader.load_context() else { return Ok(false) };
    let (module, path) = (module.to_owned(), std::path::absolute(path).unwrap_or_else(|_| path.into()));
    let found = [m.atom(&module), m.atom(&path_text(&path)), m.int(line as i64)];
    Ok(wanted.into_iter().zip(found).all(|(wanted, found)| m.unify(wanted, found)))
}
