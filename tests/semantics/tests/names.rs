//! No name of an atom, a variable or a file makes rustc complain or warn, or changes what a program does.

use hornc_semantics::case::Case;
use hornc_semantics::native::{Crate, Rustc};

/// Rust's words, the names that generated code has in scope or makes, and what might end a comment.
const WORDS: &str = "self Self super crate fn type match loop gen try yield async r#fn _ __ main m h k a0 a1 next again \
    attempt start saved it order atom functor int list structure skeleton new_var var_at Some None Ok Cell NIL NONE nil \
    Label Machine PROGRAM program generated std core hornc_runtime quick clause1 value inner arg1 pair x x2 x_2 X fooBar \
    foo_bar foo__bar FOO_BAR foo_bar_v2 foo_2 foo_2_try2 foo_2_try2_restored foo_2_clause1_part2 atom_a functor_a part1_x \
    restored 1 1a 0x 1_2 é É ß ſ İ 日本 😀 + ++ plus - */ /* // /// //! ``` #[a] \\ \" ' {} [] [ | , . ; $a a\u{301} ａ";
const ODD: &[&str] = &[
    "",
    " ",
    "a b",
    "a\nb",
    "a\rb",
    "\n```\nfn",
    "\t",
    "\0",
    "\u{7f}",
    "\u{85}",
    "\u{2028}",
    "\u{202e}",
    "\u{2066}",
    "\u{feff}",
];

fn quoted(name: &str) -> String {
    let escape = |c: char| match c {
        '\\' | '\'' => format!("\\{c}"),
        '\n' | '\r' | '\0' => format!("\\x{:x}\\", c as u32),
        _ => c.to_string(),
    };
    format!("'{}'", name.chars().map(escape).collect::<String>())
}

/// Uses each name for a predicate, an atom, a functor, a string, a comment and, if it can be one, a variable.
fn case(names: &[&str]) -> Case {
    let (mut text, mut queries) = (String::new(), Vec::new());
    for name in names {
        let letters: String = name.chars().filter(|c| c.is_alphanumeric() || *c == '_').collect();
        let mut rest = letters.chars();
        let first = rest.next().filter(char::is_ascii_alphabetic);
        let var = first.map_or(format!("_{letters}0"), |first| {
            format!("{}{}", first.to_ascii_uppercase(), rest.as_str())
        });
        let (atom, comment) = (quoted(name), name.replace(['\n', '\r'], ""));
        let string = format!("\"{}\"", atom[1..atom.len() - 1].replace('"', "\\\""));
        text += &format!(
            "{atom}({atom}, {var}, _, Z9) :- % {comment}\n    string_length({string}, _), Z9 = {atom}({var}).\n\
             {atom}({atom}({var}), _, W9, Z9) :- {atom}({var}, W9, W9, {atom}(Y9)), Z9 is Y9 + 1.\n"
        );
        queries.push(format!("\\+ \\+ ({atom}({atom}({atom}), 0, 1, N), write(N), nl), fail"));
    }
    let options = hornc::Options { library: true, ..Default::default() };
    Case { is_open: false, text, options, expected: "2\ndone\n".repeat(queries.len()), queries }
}

#[test]
fn awkward_names_compile_without_a_warning() {
    let long = ["a".repeat(5000), "a".repeat(5001)];
    let names = WORDS.split_whitespace().chain(ODD.iter().copied()).chain(long.iter().map(String::as_str));
    let names: Vec<&str> = names.collect();
    let case = case(&names);
    let path = "a \"b\"\\c*/\n```\u{202e}é{}.pl".into();
    let compilation =
        hornc::compile(&hornc::Input { path, text: Some(format!("{}:- true.\n", case.text)) }, &case.options);
    let problems: Vec<&String> = compilation.diagnostics.iter().map(|it| &it.message).collect();
    let code = compilation.code.unwrap_or_else(|| panic!("{problems:?}"));
    // The macro takes tokens, and the command takes files.
    for programs in [Crate::of_tokens(&[(&case, &code)]), Crate::of_files(&case, &code)] {
        programs.build(Rustc::Quick).unwrap();
        case.check("compiled code", &programs.run(false, false)[0]).unwrap();
    }
}
