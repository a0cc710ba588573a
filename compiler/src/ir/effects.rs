//! What the passes know of built-ins. One that is not named here may bind any argument to anything.

use hornc_runtime::machine::Builtin;

/// What an argument is once its built-in has succeeded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaves {
    Anything,
    Bound,
    Ground,
    Atomic,
    Integer,
    /// Nearly always an integer, but it may be unbound.
    Count,
    /// A list of some of the first argument's items.
    Selection,
}

const LEAVES: &[(&str, &[Leaves])] = {
    use Leaves::*;
    &[
        ("$length", &[Anything, Count, Bound]),
        ("atom_chars", &[Ground, Ground]),
        ("atom_codes", &[Ground, Ground]),
        ("atom_length", &[Ground, Integer]),
        ("atom_string", &[Ground, Ground]),
        ("atomic_list_concat", &[Ground, Ground]),
        ("atomic_list_concat", &[Ground, Ground, Ground]),
        ("char_code", &[Atomic, Integer]),
        ("get_byte", &[Integer]),
        ("get_byte", &[Anything, Integer]),
        ("get_char", &[Atomic]),
        ("get_char", &[Anything, Atomic]),
        ("get_code", &[Integer]),
        ("get_code", &[Anything, Integer]),
        ("ground", &[Ground]),
        ("is", &[Atomic, Ground]),
        ("is_list", &[Bound]),
        ("keysort", &[Bound, Selection]),
        ("msort", &[Bound, Selection]),
        ("number_chars", &[Atomic, Ground]),
        ("number_codes", &[Atomic, Ground]),
        ("sort", &[Bound, Selection]),
        ("split_string", &[Ground, Ground, Ground, Ground]),
        ("string_chars", &[Ground, Ground]),
        ("string_code", &[Integer, Ground, Integer]),
        ("string_codes", &[Ground, Ground]),
        ("string_length", &[Ground, Integer]),
        ("succ", &[Integer, Integer]),
    ]
};

/// These put their last argument inside a term.
pub const ASSIGNMENTS: &[&str] =
    &["setarg", "nb_setarg", "nb_linkarg", "b_set_dict", "nb_set_dict", "nb_link_dict"];

/// These make the predicate of the head that they are given, if it is not dynamic yet.
pub const UPDATES: &[&str] = &["assert", "asserta", "assertz", "retractall"];
/// These may change any predicate.
pub const DEFINERS: &[&str] = &[
    "abolish",
    "dynamic",
    "thread_local",
    "discontiguous",
    "multifile",
    "meta_predicate",
    "module_transparent",
    "det",
    "$set_bases",
    "$table",
    "$untable",
    "$import",
    "$load",
];

/// These leave a goal that runs when a variable is bound or a choice point is cut.
pub const HOOKS: &[&str] = &["put_attr", "put_attrs", "$call_cleanup"];

const BINDS_NOTHING: &[&str] = &[
    "write",
    "writeq",
    "writeln",
    "print",
    "nl",
    "tab",
    "put_char",
    "assert",
    "asserta",
    "assertz",
    "retractall",
    "throw",
    "nb_setval",
    "b_setval",
    "setarg",
    "nb_setarg",
    "put_attr",
    "is_list",
    "ground",
    "string",
    "attvar",
    "$expect",
    "$is_lenient",
    "$keep_arg",
    "$set_arg",
    "nb_linkarg",
    "nb_linkval",
    "$open_bag",
    "$add_to_bag",
];

/// One for each argument, or none.
pub fn leaves(builtin: &Builtin) -> &'static [Leaves] {
    let is_its = |(name, args): &&(&str, &[Leaves])| (*name, args.len()) == (builtin.name, builtin.arity);
    LEAVES.iter().find(is_its).map_or(&[], |(_, args)| args)
}

/// Whether it may bind a variable that has goals waiting on it.
pub fn may_wake(builtin: &Builtin, has_open_arguments: bool) -> bool {
    // A global variable's value is not copied, so a ground argument can bind part of it.
    matches!(builtin.name, "b_getval" | "nb_getval")
        || has_open_arguments && !BINDS_NOTHING.contains(&builtin.name)
}
