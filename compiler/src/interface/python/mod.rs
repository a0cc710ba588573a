//! The Python face of a program: a package with a class, which calls the C library through `ctypes`.
//!
//! `%! size(+Name:atom, -Size:integer) is semidet.` becomes `def size(self, name: str) -> int | None`.

use std::fmt::Write;

use super::modes::{Argument, Determinism, Direction, ModeLine, Type};
use super::names::{Scope, identifier, type_name};
use super::{Export, Interface, type_list};

/// The name of every package's C library. Each is loaded by its path, so they do not meet.
pub const LIBRARY: &str = "prolog";

const FIXED: [(&str, &str); 4] = [
    ("_engine.py", include_str!("package/_engine.py")),
    ("_native.py", include_str!("package/_native.py")),
    ("_terms.py", include_str!("package/_terms.py")),
    ("py.typed", ""),
];

const KEYWORDS: &str = "and as assert async await break class continue def del elif else except finally for \
    from global if import in is lambda nonlocal not or pass raise return try while with yield";

/// What `package/__init__.py` defines, and so what the class cannot be called.
const TAKEN: &str = "Any Compound Engine False Iterable Iterator None Options PrologError Protocol Sequence String True \
    Unpack Variable";

/// A method must not hide these from the annotations of later ones.
const TYPES: &str = "bool float int list str tuple";

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.split_whitespace().any(|keyword| keyword == name)
}

/// The files of the project for the package `name`, but for its library.
pub fn generate(name: &str, interface: &Interface) -> Vec<(String, Vec<u8>)> {
    let project = format!(
        "[build-system]\nrequires = []\nbuild-backend = \"hornc_backend\"\nbackend-path = [\".\"]\n\n\
         [project]\nname = \"{}\"\nversion = \"0.1.0\"\nrequires-python = \">=3.11\"\n",
        name.trim_end_matches('_')
    );
    let mut files = vec![
        ("pyproject.toml".to_owned(), project.into_bytes()),
        ("hornc_backend.py".to_owned(), include_str!("hornc_backend.py").into()),
        (format!("src/{name}/__init__.py"), module(name, interface).into()),
    ];
    files.extend(FIXED.map(|(file, text)| (format!("src/{name}/{file}"), text.into())));
    files
}

fn module(name: &str, Interface { exports, hosted, .. }: &Interface) -> String {
    let class = Scope::with_only(TAKEN).claim(&type_name(name));
    let mut text = include_str!("package/__init__.py").replace("  # noqa: F401", "");
    let mut constructor = String::new();
    writeln!(text, "__all__ += [\"{class}\"]").unwrap();
    if !hosted.is_empty() {
        write!(
            text,
            "__all__ += [\"{class}Host\"]\n\n\nclass {class}Host(Protocol):\n    \
             \"\"\"The predicates that the Prolog program asks of its host.\"\"\"\n"
        )
        .unwrap();
        constructor = format!(
            "\n    def __init__(self, host: {class}Host, **options: Unpack[Options]) -> None:\n        \
             super().__init__(**options)\n"
        );
    }
    let mut scope = Scope::with_only(&format!("{KEYWORDS} {TYPES}"));
    for export in hosted {
        let (name, line) = (scope.claim(&export.ascii_name()), &export.line);
        text += &host_method(line, &name);
        let (predicate, how) = (quoted(&line.name), line.determinism.name());
        let (inputs, outputs) = (type_list(line.inputs()), type_list(line.outputs()));
        writeln!(
            constructor,
            "        self._supply({predicate}, host.{name}, {inputs}, {outputs}, \"{how}\")"
        )
        .unwrap();
    }
    write!(
        text,
        "\n\nclass {class}(Engine):\n    \
         \"\"\"An engine for the program, with a method for each of its mode lines.\"\"\"\n{constructor}"
    )
    .unwrap();
    let mut scope = Scope::with_only(&format!("{KEYWORDS} {TYPES} assertz cancel consult define query"));
    exports.iter().fold(text, |text, export| text + &method(export, &scope.claim(&export.ascii_name())))
}

fn parameter_scope() -> Scope {
    Scope::with_only(&format!("{KEYWORDS} self"))
}

fn method(Export { line, module, .. }: &Export, name: &str) -> String {
    let mut scope = parameter_scope();
    let (mut parameters, mut arguments) = (String::new(), Vec::new());
    for Argument { name, direction, kind } in &line.arguments {
        if *direction == Direction::Out {
            arguments.push(format!("(\"-\", \"{}\", None)", kind.words()));
            continue;
        }
        let name = scope.claim(&identifier(name, "argument"));
        let (mark, or_none) = if *direction == Direction::Either { ('?', " | None") } else { ('+', "") };
        write!(parameters, ", {name}: {}{or_none}", annotation(kind, "Sequence")).unwrap();
        arguments.push(format!("(\"{mark}\", \"{}\", {name})", kind.words()));
    }
    if line.grammar {
        let text = scope.claim("text");
        write!(parameters, ", {text}: str").unwrap();
        arguments.extend([format!("(\"+\", \"codes\", {text})"), "(\"+\", \"any\", [])".to_owned()]);
    }
    let returns = returns(line, "list", "Iterator");
    format!(
        "\n    def {name}(self{parameters}) -> {returns}:\n        {}\n        \
         result: {returns} = self._{}({}, {}, [{}])\n        return result\n",
        docstring(line),
        line.determinism.name(),
        quoted(module),
        quoted(&line.name),
        arguments.join(", ")
    )
}

fn host_method(line: &ModeLine, name: &str) -> String {
    let mut scope = parameter_scope();
    let parameter = |it: &Argument| {
        format!(", {}: {}", scope.claim(&identifier(&it.name, "argument")), annotation(&it.kind, "list"))
    };
    let parameters: String = line.inputs().map(parameter).collect();
    let returns = returns(line, "Sequence", "Iterable");
    format!("\n    def {name}(self{parameters}, /) -> {returns}:\n        {}\n        ...\n", docstring(line))
}

fn returns(line: &ModeLine, list: &str, many: &str) -> String {
    let outputs: Vec<_> = line.outputs().map(|argument| annotation(&argument.kind, list)).collect();
    let answer = match &outputs[..] {
        [] => "None".to_owned(),
        [only] => only.clone(),
        _ => format!("tuple[{}]", outputs.join(", ")),
    };
    match line.determinism {
        Determinism::Det => answer,
        Determinism::Semidet if outputs.is_empty() => "bool".to_owned(),
        Determinism::Semidet => answer + " | None",
        Determinism::Nondet => format!("{many}[{answer}]"),
    }
}

fn annotation(kind: &Type, list: &str) -> String {
    match kind {
        Type::Atom | Type::String => "str".into(),
        Type::Integer => "int".into(),
        Type::Float => "float".into(),
        Type::Boolean => "bool".into(),
        Type::List(element) => format!("{list}[{}]", annotation(element, list)),
        Type::Serde { .. } | Type::Term => "Any".into(),
    }
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\x{:02x}", u32::from(c)),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

fn docstring(line: &ModeLine) -> String {
    let lines: Vec<_> = line.documentation.iter().chain([&line.text]).map(|it| escaped(it)).collect();
    format!("\"\"\"{}\"\"\"", lines.join("\n        "))
}
