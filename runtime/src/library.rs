//! The Prolog text that is part of the runtime. Each file is a module whose exports load on demand.

macro_rules! libraries {
    ($($name:literal,)*) => {
        /// Each library's name, as in `library(Name)`, and its text. Built-ins are under `system/`.
        pub static LIBRARIES: &[(&str, &str)] =
            &[$(($name, include_str!(concat!("../library/", $name, ".pl"))),)*];
    };
}

libraries![
    "aggregate",
    "apply",
    "assoc",
    "backcomp",
    "dcg/basics",
    "dcg/high_order",
    "debug",
    "error",
    "gensym",
    "heaps",
    "lists",
    "main",
    "nb_set",
    "occurs",
    "option",
    "ordsets",
    "pairs",
    "random",
    "rbtrees",
    "solution_sequences",
    "sort",
    "strings",
    "system/apply",
    "system/bags",
    "system/between",
    "system/chunks",
    "system/cleanup",
    "system/control",
    "system/expand",
    "system/flag",
    "system/load",
    "system/reflection",
    "system/grammar",
    "system/length",
    "system/phrase",
    "system/records",
    "system/subtext",
    "terms",
    "ugraphs",
    "varnumbers",
    "yall",
];
