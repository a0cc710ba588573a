//! Reading terms, from streams and from text. ISO 8.14.1.

use super::access::{Unit, explained, opened, position_term, readable, reading, stream_term};
use super::characters::with_stream;
use super::options::{Setting, settings};
use super::positions::Positions;
use super::text::{code_list, expect_text};
use crate::engine::machine::{Atom, Context, Error, Outcome, Term};
use crate::predicates::writer::{WriteOptions, term_text};
use crate::text::platform::path_text;
use crate::text::streams::{Position, ReadClause, StreamId};
use crate::text::syntax::{
    DUPLICATE_KEY, INTERRUPTED, Layout, Node, Operators, Quotes, ReadOptions, Reader, SyntaxError, TOO_LONG,
    Tree, Variable,
};

builtins! {
    /// Reads a term from the current input, or `end_of_file`.
    "read"/1 => read;
    /// Reads a term from a stream, or `end_of_file`.
    "read"/2 => read;
    /// Reads a term from the current input, with options.
    "read_term"/2 => read_term;
    /// Reads a term, with the options `variables`, `variable_names`, `singletons`, `term_position`, `subterm_positions`, `comments`, `double_quotes`, `back_quotes`, `module` and `syntax_errors`.
    "read_term"/3 => read_term;
    /// Reads a term from text, with the options of `read_term/3`.
    "read_term_from_atom"/3 => read_term_from_atom;
    /// Reads a term from text, and gives its variables' names.
    "atom_to_term"/3 => atom_to_term;
    /// Converts between a term and an atom that holds its text.
    "term_to_atom"/2 => term_to_atom;
    /// Converts between a term and a string that holds its text.
    "term_string"/2 => term_string;
}

/// About what a token takes while its clause is being read.
const BYTES_PER_TOKEN: usize = 96;

/// What a syntax error leads to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnError {
    Throw,
    WarnAndFail,
    Fail,
    WarnAndGoOn,
}

struct Request<'m> {
    options: ReadOptions,
    operators: Operators,
    on_error: OnError,
    /// Whether `@(Template, Equations)` stands for a cyclic term.
    ties_cycles: bool,
    /// The options that give something back.
    outputs: Vec<Setting<'m>>,
}

impl<'m> Request<'m> {
    fn new(m: &mut Context<'m>, list: Term<'m>) -> Outcome<'m, Request<'m>> {
        let (options, operators) = (m.flags.read_options(), m.operators.clone());
        let mut request =
            Request { options, operators, on_error: OnError::Throw, ties_cycles: false, outputs: Vec::new() };
        request.options.most_tokens = m.limits.memory / BYTES_PER_TOKEN;
        request.options.watch = m.watch();
        for setting in settings(m, list, "read_option")? {
            match setting.name {
                "variables" | "variable_names" | "singletons" | "term_position" => {
                    request.outputs.push(setting)
                }
                "subterm_positions" | "comments" | "quasi_quotations" if !m.flags.iso => {
                    request.options.keeps_parentheses |= setting.name == "subterm_positions";
                    request.outputs.push(setting)
                }
                "var_prefix" if !m.flags.iso => request.options.variable_prefix = setting.boolean(m)?,
                "character_escapes" if !m.flags.iso => request.options.escapes = setting.boolean(m)?,
                "cycles" if !m.flags.iso => request.ties_cycles = setting.boolean(m)?,
                "double_quotes" => request.options.double_quotes = setting.parsed(m, Quotes::from_name)?,
                "back_quotes" => request.options.back_quotes = setting.parsed(m, Quotes::of_back_quote)?,
                "syntax_errors" => {
                    use OnError::{Fail, Throw, WarnAndFail, WarnAndGoOn};
                    let choices =
                        [("error", Throw), ("fail", WarnAndFail), ("quiet", Fail), ("dec10", WarnAndGoOn)];
                    request.on_error = setting.choice(m, &choices)?;
                }
                "module" => {
                    let module = m.expect_atom(setting.value).map(|module| m.text(module))?;
                    request.operators = m.operators_of(module);
                }

                _ => setting.unknown(m)?,
            }
        }
        Ok(request)
    }

    /// Unifies the term and the outputs. No tree means the end of the input. `text` has all that was read, from `start`.
    fn answer(
        &self,
        m: &mut Context<'m>,
        tree: Option<&Tree>,
        result: Term<'m>,
        (text, start): (&str, Position),
    ) -> Outcome<'m> {
        m.reserve(tree.map_or(0, |tree| tree.len() * if self.options.keeps_parentheses { 16 } else { 2 }))?;
        let (mut terms, variables) =
            tree.map_or_else(|| (vec![Atom::END_OF_FILE.into()], Vec::new()), |tree| m.build_nodes(tree));
        let named = || tree.map_or(&[][..], Tree::variables).iter().zip(variables.iter().copied());
        let mut quotations = Term::NIL;
        if let Some(tree) = tree.filter(|tree| tree.has_quotations()) {
            if !self.outputs.iter().any(|output| output.name == "quasi_quotations") {
                if self.on_error == OnError::Fail {
                    return Ok(false);
                }
                let error = m.syntax_error("quasi_quotation_not_allowed");
                return Err(explained(m, error, "use term_string/3, or the option quasi_quotations(List)"));
            }
            let names = bindings(m, named());
            quotations = take_quotations(m, tree, &mut terms, names)?;
        }
        for output in &self.outputs {
            let value = match (output.name, tree) {
                ("variables", _) => m.list(variables.iter().copied()),
                ("variable_names", _) => bindings(m, named()),
                ("singletons", _) => bindings(m, named().filter(|(variable, _)| variable.occurrences == 1)),
                ("term_position", _) => {
                    position_term(m, after(start, &text[..tree.map_or(text.len(), |it| it.extent().start)]))
                }
                ("comments", _) => comments(m, &Layout::of(text, &self.options), text, start),
                ("subterm_positions", Some(tree)) => Positions::of(
                    m,
                    (tree, &terms),
                    &Layout::of(text, &self.options),
                    text,
                    start.characters as usize,
                ),
                ("subterm_positions", None) => {
                    let end = after(start, text).characters as i64;
                    let ends = [end, end + "end_of_file".len() as i64].map(|at| m.int(at));
                    m.compound(Atom::MINUS, &ends)
                }
                _ => quotations,
            };
            if !m.unify(output.value, value) {
                return Ok(false);
            }
        }
        let mut term = terms[terms.len() - 1];
        if self.ties_cycles
            && let Some([template, equations]) = term.args_of(m.intern("@"))
        {
            let mut sides = equations.items().map(|equation| equation.args_of(Atom::EQUALS));
            if sides.all(|sides| sides.is_some_and(|[left, right]| m.unify(left, right))) {
                term = template;
            }
        }
        Ok(m.unify(result, term))
    }
}

/// Puts a variable in place of each quasi-quotation, and lists them as `quasi_quotation(Syntax, Codes, Names, Variable)`.
fn take_quotations<'m>(
    m: &mut Context<'m>,
    tree: &Tree,
    terms: &mut [Term<'m>],
    names: Term<'m>,
) -> Outcome<'m, Term<'m>> {
    let mut found = Vec::new();
    for id in tree.ids() {
        let Node::Compound(name, arguments) = tree.node(id) else { continue };
        let parts: Vec<_> = arguments.iter().map(|argument| terms[argument.index()]).collect();
        terms[id.index()] = match (name, arguments) {
            ("$quasi_quotation", &[_, text]) if let Node::Str(text) = tree.node(text) => {
                let (codes, value) = (code_list(m, text, Term::NIL)?, m.var());
                found.push(m.structure("quasi_quotation", &[parts[0], codes, names, value]));
                value
            }
            _ => m.structure(name, &parts),
        };
    }
    Ok(m.list(found))
}

/// The list of `Position-Text`.
fn comments<'m>(m: &mut Context<'m>, layout: &Layout, text: &str, start: Position) -> Term<'m> {
    let (mut pairs, mut position, mut offset) = (Vec::new(), start, 0);
    for span in &layout.comments {
        (position, offset) = (after(position, &text[offset..span.start]), span.start);
        let pair = [position_term(m, position), m.string(&text[span.start..span.end])];
        pairs.push(m.compound(Atom::MINUS, &pair));
    }
    m.list(pairs)
}

/// The list of `Name = Variable` for those variables that have a name.
fn bindings<'a, 'm>(
    m: &mut Context<'m>,
    variables: impl Iterator<Item = (&'a Variable, Term<'m>)>,
) -> Term<'m> {
    let binding = |(variable, value): (&Variable, Term<'m>)| {
        let name = m.atom(&variable.name);
        m.compound(Atom::EQUALS, &[name, value])
    };
    let bindings: Vec<_> = variables.filter(|(variable, _)| variable.name != "_").map(binding).collect();
    m.list(bindings)
}

/// The position after `passed`, which starts at `position`.
pub fn after(mut position: Position, passed: &str) -> Position {
    position.pass_text(passed);
    Position { bytes: position.bytes + passed.len() as u64, ..position }
}

fn syntax_error<'m>(m: &mut Context<'m>, error: &SyntaxError, text: &str, place: Term<'m>) -> Error<'m> {
    if error.code == TOO_LONG {
        return m.resource_error("memory");
    } else if error.code == INTERRUPTED {
        return m.interruption();
    }
    let mut code = m.atom(error.code);
    if error.code == DUPLICATE_KEY {
        let options = ReadOptions { end_optional: true, ..ReadOptions::default() };
        let key = Reader::starting_at(&text[error.span.start..error.span.end], 0)
            .next_term(&Operators::default(), &options);
        if let Some(Ok(key)) = key {
            let key = m.build_tree(&key).0;
            code = m.structure(DUPLICATE_KEY, &[key]);
        }
    }
    let formal = m.structure("syntax_error", &[code]);
    Error::Ball(m.compound(Atom::ERROR, &[formal, place]))
}

/// `file(Name, Line, Column, Character)`, or the same with a stream that is no file.
pub fn place_in_stream<'m>(m: &mut Context<'m>, id: StreamId, at: Position) -> Term<'m> {
    let [line, column, characters] = [at.line, at.column + 1, at.characters].map(|count| m.int(count as i64));
    let (name, source) = match opened(m, id).file_name.clone() {
        Some(path) => ("file", m.atom(&path_text(&path))),
        None => ("stream", stream_term(m, id)),
    };
    m.structure(name, &[source, line, column, characters])
}

fn read_from_stream<'m>(
    m: &mut Context<'m>,
    stream: Option<Term<'m>>,
    result: Term<'m>,
    options: Term<'m>,
) -> Outcome<'m> {
    let request = Request::new(m, options)?;
    let id = readable(m, stream, Unit::Text)?;
    loop {
        let ReadClause { term, text, start } =
            reading(m, stream, Unit::Text, |input| input.read_clause(&request.operators, &request.options))?;
        let error = match term.transpose() {
            Ok(tree) => return request.answer(m, tree.as_ref(), result, (&text, start)),
            Err(error) => error,
        };
        let at = after(start, text.get(..error.span.start).unwrap_or(&text));
        match request.on_error {
            OnError::Throw => {
                let place = place_in_stream(m, id, at);
                return Err(syntax_error(m, &error, &text, place));
            }
            OnError::Fail => return Ok(false),
            OnError::WarnAndFail | OnError::WarnAndGoOn => {
                let file = opened(m, id)
                    .file_name
                    .as_ref()
                    .map(|path| format!("{}:", path.display()))
                    .unwrap_or_default();
                m.streams.write_error(&format!(
                    "ERROR: {file}{}:{}: Syntax error: {error}\n",
                    at.line,
                    at.column + 1
                ));
                if request.on_error == OnError::WarnAndFail {
                    return Ok(false);
                }
            }
        }
    }
}

fn read<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    let (stream, result) = with_stream(arguments);
    read_from_stream(m, stream, result, Term::NIL)
}

fn read_term<'m, const N: usize>(m: &mut Context<'m>, arguments: [Term<'m>; N]) -> Outcome<'m> {
    read_from_stream(m, (N == 3).then(|| arguments[0]), arguments[N - 2], arguments[N - 1])
}

fn read_term_from_atom<'m>(m: &mut Context<'m>, [source, result, options]: [Term<'m>; 3]) -> Outcome<'m> {
    let mut request = Request::new(m, options)?;
    request.options.end_optional = true;
    let text = expect_text(m, source)?;
    match Reader::starting_at(&text, 0).next_term(&request.operators, &request.options).transpose() {
        Ok(tree) => request.answer(m, tree.as_ref(), result, (&text, Position::START)),
        Err(error) if request.on_error == OnError::Throw => {
            let (source, offset) = (m.string(format!("{text} . ")), text[..error.span.start].chars().count());
            let offset = m.int(offset as i64);
            let place = m.structure("string", &[source, offset]);
            Err(syntax_error(m, &error, &text, place))
        }
        Err(error) => {
            if request.on_error != OnError::Fail {
                m.streams.write_error(&format!("ERROR: Syntax error: {error}\n"));
            }
            Ok(false)
        }
    }
}

fn atom_to_term<'m>(m: &mut Context<'m>, [source, result, names]: [Term<'m>; 3]) -> Outcome<'m> {
    let option = m.structure("variable_names", &[names]);
    let options = m.list([option]);
    read_term_from_atom(m, [source, result, options])
}

fn convert<'m>(
    m: &mut Context<'m>,
    [term, text]: [Term<'m>; 2],
    make: fn(&mut Context<'m>, &str) -> Term<'m>,
) -> Outcome<'m> {
    if !text.is_var() {
        return read_term_from_atom(m, [text, term, Term::NIL]);
    }
    let written = term_text(m, term, &WriteOptions { quoted: true, ..WriteOptions::default() })?;
    let written = make(m, &written);
    Ok(m.unify(text, written))
}

fn term_to_atom<'m>(m: &mut Context<'m>, arguments: [Term<'m>; 2]) -> Outcome<'m> {
    convert(m, arguments, |m, text| m.atom(text))
}

fn term_string<'m>(m: &mut Context<'m>, arguments: [Term<'m>; 2]) -> Outcome<'m> {
    convert(m, arguments, |m, text| m.string(text))
}
