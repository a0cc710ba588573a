//! The JavaScript face of a program: an npm package with a class, which calls the C interface in WebAssembly.
//!
//! `%! size_of(+Name:atom, -Size:float) is semidet.` becomes `sizeOf(name: string): number | undefined`.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;

use super::modes::{Argument, Determinism, Direction, ModeLine, Type};
use super::names::{Scope, identifier, type_name};
use super::{Export, Interface, host, type_list};

/// The prefix of the module's functions.
const LIBRARY: &str = "prolog";

const HOST: &str = include_str!("package/host.js");

const FIXED: [(&str, &str); 7] = [
    ("engine.js", include_str!("package/engine.js")),
    ("host.js", HOST),
    ("library.js", include_str!("package/library.js")),
    ("session.js", include_str!("package/session.js")),
    ("streams.js", include_str!("package/streams.js")),
    ("terms.js", include_str!("package/terms.js")),
    ("values.js", include_str!("package/values.js")),
];

/// How a program for Node starts.
pub const SCRIPT_START: &str = "#!/usr/bin/env node\n// A Prolog program, compiled by hornc.\n";

/// What cannot name a parameter.
const KEYWORDS: &str = "arguments await break case catch class const continue debugger default delete do else enum \
    eval export extends false finally for function if implements import in instanceof interface let new null \
    package private protected public return static super switch this throw true try typeof undefined var void \
    while with yield";

/// What the two generated files define or use, and so what the class cannot be called.
const TAKEN: &str = "Answer Answers Compound Disposal Engine Error Float Generator Integer Iterable Options Promise \
    PrologError PrologString Rational Record SymbolConstructor Variable";

/// The methods that an engine has, and those that JavaScript calls unasked.
const METHODS: &str = "assertz cancel consult constructor define free once query then toString valueOf";

/// The items for the root of a package's crate, which has a `program` module.
pub fn items(Interface { module, hosted, .. }: &Interface, has_solver: bool) -> TokenStream {
    let hosted = host::table(hosted);
    quote! {
        ::hornc_runtime::export_c_api!(#LIBRARY, program::PROGRAM, #module, #hosted);
        ::hornc_runtime::export_javascript_api!(#LIBRARY, #has_solver);
    }
}

/// The files of the package `name`.
pub fn generate(name: &str, interface: &Interface, wasm: Vec<u8>) -> Vec<(String, Vec<u8>)> {
    let manifest = format!(
        r#"{{
  "name": "{}",
  "version": "0.1.0",
  "type": "module",
  "main": "./{name}.js",
  "types": "./{name}.d.ts",
  "exports": {{
    ".": {{ "types": "./{name}.d.ts", "default": "./{name}.js" }},
    "./{name}.wasm": "./{name}.wasm"
  }},
  "files": ["{name}.js", "{name}.d.ts", "{name}.wasm", "hornc"],
  "engines": {{ "node": ">=20" }}
}}
"#,
        name.to_lowercase()
    );
    let Class { code, types } = class(name, interface);
    let mut files = vec![
        ("package.json".to_owned(), manifest.into_bytes()),
        (format!("{name}.js"), code.into()),
        (format!("{name}.d.ts"), types.into()),
        (format!("{name}.wasm"), wasm),
    ];
    files.extend(FIXED.map(|(file, text)| (format!("hornc/{file}"), text.into())));
    files
}

/// One file that runs a module's `run_program` in Node. It is valid both as a module and as a script.
pub fn script(wasm: &[u8]) -> String {
    let lines = HOST.lines().chain(include_str!("script.js").lines()).filter(|it| !it.starts_with("import "));
    let code: String = lines.flat_map(|line| [line.trim_start_matches("export "), "\n"]).collect();
    format!("{SCRIPT_START}\"use strict\";\n\n{code}\nrun(\"{}\");\n", base64(wasm))
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digits = |group: &[u8]| {
        let bits =
            group.iter().fold(0, |bits, &byte| bits << 8 | usize::from(byte)) << (8 * (3 - group.len()));
        (0..=group.len()).map(move |place| char::from(DIGITS[bits >> (18 - 6 * place) & 63]))
    };
    bytes.chunks(3).flat_map(digits).collect()
}

struct Class {
    code: String,
    types: String,
}

fn class(name: &str, Interface { exports, hosted, .. }: &Interface) -> Class {
    let class = Scope::with_only(TAKEN).claim(&type_name(name));
    let mut types = include_str!("declarations.d.ts").to_owned();
    let (mut supplies, mut host, mut typed_host) = (String::new(), "", String::new());
    if !hosted.is_empty() {
        (host, typed_host) = ("host, ", format!("host: {class}Host, "));
        types += "\n/** The predicates that the Prolog program asks of its host. */\n";
        writeln!(types, "export interface {class}Host {{").unwrap();
        // Every object has these, so leaving one out would go unnoticed.
        let mut scope = Scope::with_only("constructor hasOwnProperty isPrototypeOf toString valueOf");
        for export in hosted {
            let (name, line) = (scope.claim(&camel_case(&export.ascii_name())), &export.line);
            types += &host_method(line, &name);
            let (predicate, how) = (quoted(&line.name), line.determinism.name());
            let (inputs, outputs) = (type_list(line.inputs()), type_list(line.outputs()));
            writeln!(
                supplies,
                "    engine._supply(host, \"{name}\", {predicate}, {inputs}, {outputs}, \"{how}\");"
            )
            .unwrap();
        }
        types += "}\n";
    }
    write!(
        types,
        "\n/** An engine for the program, with a method for each of its mode lines. */\n\
         export class {class} extends Engine {{\n  \
         static create({typed_host}options?: Options): Promise<{class}>;\n"
    )
    .unwrap();
    let code = format!(
        "// A Prolog program, compiled by hornc.\n\n\
         import {{ Engine }} from \"./hornc/engine.js\";\n\n\
         export {{ Engine }};\n\
         export {{ Compound, Float, PrologError, PrologString, Rational, Variable }} from \"./hornc/values.js\";\n\n\
         export class {class} extends Engine {{\n  \
         static async create({host}options = {{}}) {{\n    \
         const engine = await this._start(new URL(\"./{name}.wasm\", import.meta.url), options);\n\
         {supplies}    return engine;\n  }}\n"
    );
    let (mut class, mut scope) = (Class { code, types }, Scope::with_only(METHODS));
    for export in exports {
        class.add_method(export, &scope.claim(&camel_case(&export.ascii_name())));
    }
    Class { code: class.code + "}\n", types: class.types + "}\n\nexport {};\n" }
}

impl Class {
    fn add_method(&mut self, Export { line, module, .. }: &Export, name: &str) {
        let mut scope = Scope::with_only(KEYWORDS);
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for Argument { name, direction, kind } in &line.arguments {
            if *direction == Direction::Out {
                arguments.push(format!("[\"-\", \"{}\"]", kind.words()));
                continue;
            }
            let (name, is_optional) = (parameter(&mut scope, name), *direction == Direction::Either);
            arguments.push(format!(
                "[\"{}\", \"{}\", {name}]",
                if is_optional { '?' } else { '+' },
                kind.words()
            ));
            parameters.push((name, annotation(kind, true), is_optional));
        }
        if line.grammar {
            let text = scope.claim("text");
            arguments.extend([format!("[\"+\", \"codes\", {text}]"), "[\"+\", \"any\", []]".to_owned()]);
            parameters.push((text, "string".into(), false));
        }
        let names: Vec<_> = parameters.iter().map(|(name, ..)| name.as_str()).collect();
        write!(
            self.code,
            "\n  {name}({}) {{\n    return this._{}({}, {}, [{}]);\n  }}\n",
            names.join(", "),
            line.determinism.name(),
            quoted(module),
            quoted(&line.name),
            arguments.join(", ")
        )
        .unwrap();
        let required =
            parameters.iter().rposition(|(.., is_optional)| !is_optional).map_or(0, |last| last + 1);
        let typed = parameters.iter().enumerate().map(|(at, (name, kind, is_optional))| match is_optional {
            true if at >= required => format!("{name}?: {kind}"),
            true => format!("{name}: {kind} | undefined"),
            false => format!("{name}: {kind}"),
        });
        let (typed, returns) = (typed.collect::<Vec<_>>().join(", "), returns(line, false));
        write!(self.types, "\n{}  {name}({typed}): {returns};\n", comment(line)).unwrap();
    }
}

/// A property, since TypeScript is lax about the parameters of a method.
fn host_method(line: &ModeLine, name: &str) -> String {
    let mut scope = Scope::with_only(KEYWORDS);
    let typed =
        |it: &Argument| format!("{}: {}", parameter(&mut scope, &it.name), annotation(&it.kind, false));
    let parameters = line.inputs().map(typed).collect::<Vec<_>>().join(", ");
    format!("{}  {name}: ({parameters}) => {};\n", comment(line), returns(line, true))
}

fn parameter(scope: &mut Scope, name: &str) -> String {
    scope.claim(&camel_case(&identifier(name, "argument")))
}

fn camel_case(name: &str) -> String {
    let mut words = name.split('_').filter(|word| !word.is_empty());
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_ascii_uppercase() + &word[1..])
}

fn returns(line: &ModeLine, goes_in: bool) -> String {
    let outputs: Vec<_> = line.outputs().map(|argument| annotation(&argument.kind, goes_in)).collect();
    let answer = match &outputs[..] {
        [] => "void".to_owned(),
        [only] => only.clone(),
        _ => format!("{}[{}]", if goes_in { "readonly " } else { "" }, outputs.join(", ")),
    };
    match line.determinism {
        Determinism::Det => answer,
        Determinism::Semidet if outputs.is_empty() => "boolean".to_owned(),
        Determinism::Semidet => answer + " | undefined",
        Determinism::Nondet => format!("{}<{answer}>", if goes_in { "Iterable" } else { "Answers" }),
    }
}

fn annotation(kind: &Type, goes_in: bool) -> String {
    match kind {
        Type::Atom | Type::String => "string".into(),
        Type::Integer => "Integer".into(),
        Type::Float => "number".into(),
        Type::Boolean => "boolean".into(),
        Type::List(element) if goes_in && matches!(**element, Type::List(_)) => {
            format!("readonly ({})[]", annotation(element, true))
        }
        Type::List(element) => {
            format!("{}{}[]", if goes_in { "readonly " } else { "" }, annotation(element, goes_in))
        }
        Type::Serde { .. } | Type::Term => if goes_in { "unknown" } else { "any" }.into(),
    }
}

/// JavaScript reads each escape of Rust's in the same way, but for `\0` before a digit.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

fn escaped(c: char) -> String {
    if c == '\0' { "\\x00".into() } else { c.escape_default().collect() }
}

fn comment(line: &ModeLine) -> String {
    let code = format!("`{}`", line.text);
    let lines = line.documentation.iter().chain([&code]);
    let lines = lines.map(|it| format!("   * {}\n", it.replace("*/", "*\\/").replace(char::is_control, " ")));
    format!("  /**\n{}   */\n", lines.collect::<String>())
}

#[test]
fn base64_has_no_padding() {
    assert_eq!(
        [&b""[..], b"f", b"fo", b"foo", b"\xff\xef\x00b"].map(base64),
        ["", "Zg", "Zm8", "Zm9v", "/+8AYg"]
    );
}
