//! Reading terms, from streams and from text. ISO 8.14.1.

use super::access::{Unit, opened, position_term, readable, reading, stream_term};
use super::characters::with_stream;
use super::options::{Setting, settings};
use super::text::expect_text;
use crate::engine::machine::{Atom, Context, Error, Outcome, Term};
use crate::predicates::writer::{WriteOptions, term_text};
use crate::text::streams::{Position, ReadClause, StreamId};
use crate::text::syntax::{
    INTERRUPTED, Operators, Quotes, ReadOptions, Reader, SyntaxError, TOO_LONG, Tree, Variable,
};

builtins! {
    /// Reads a term from the current input, or `end_of_file`.
    "read"/1 => read;
    /// Reads a term from a stream, or `end_of_file`.
    "read"/2 => read;
    /// Reads a term from the current input, with options.
    "read_term"/2 => read_term;
    /// Reads a term, with the options `variables`, `variable_names`, `singletons`, `term_position`, `double_quotes`, `back_quotes`, `module` and `syntax_errors`.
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
    /// The options that give something back.
    outputs: Vec<Setting<'m>>,
}

impl<'m> Request<'m> {
    fn new(m: &mut Context<'m>, list: Term<'m>) -> Outcome<'m, Request<'m>> {
        let (options, operators) = (m.flags.read_options(), m.operators.clone());
        let mut request = Request { options, operators, on_error: OnError::Throw, outputs: Vec::new() };
        request.options.most_tokens = m.limits.memory / BYTES_PER_TOKEN;
        request.options.watch = m.watch();
        for setting in settings(m, list, "read_option")? {
            match setting.name {
                "variables" | "variable_names" | "singletons" | "term_position" => {
                    request.outputs.push(setting)
                }
                "double_quotes" => request.options.double_quotes = setting.parsed(m, Quotes::from_name)?,
                "back_quotes" => request.options.back_quotes = setting.parsed(m, Quotes::from_name)?,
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
                "subterm_positions" | "comments" => return Err(setting.unsupported(m)),
                _ => setting.unknown(m)?,
            }
        }
        Ok(request)
    }

    /// Unifies the term and the outputs. No tree means the end of the input.
    fn answer(
        &self,
        m: &mut Context<'m>,
        tree: Option<&Tree>,
        result: Term<'m>,
        start: impl Fn() -> Position,
    ) -> Outcome<'m> {
        m.reserve(tree.map_or(0, |tree| 2 * tree.len()))?;
        let (term, variables) =
            tree.map_or((Atom::END_OF_FILE.into(), Vec::new()), |tree| m.build_tree(tree));
        let named = || tree.map_or(&[][..], Tree::variables).iter().zip(variables.iter().copied());
        for output in &self.outputs {
            let value = match output.name {
                "variables" => m.list(variables.iter().copied()),
                "variable_names" => bindings(m, named()),
                "singletons" => bindings(m, named().filter(|(variable, _)| variable.occurrences == 1)),
                _ => position_term(m, start()),
            };
            if !m.unify(output.value, value) {
                return Ok(false);
            }
        }
        Ok(m.unify(result, term))
    }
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
fn after(mut position: Position, passed: &str) -> Position {
    position.pass_text(passed);
    Position { bytes: position.bytes + passed.len() as u64, ..position }
}

fn syntax_error<'m>(m: &mut Context<'m>, error: &SyntaxError, place: Term<'m>) -> Error<'m> {
    if error.code == TOO_LONG {
        return m.resource_error("memory");
    } else if error.code == INTERRUPTED {
        return m.interruption();
    }
    let code = m.atom(error.code);
    let formal = m.structure("syntax_error", &[code]);
    Error::Ball(m.compound(Atom::ERROR, &[formal, place]))
}

/// `file(Name, Line, Column, Character)`, or the same with a stream that is no file.
fn place_in_stream<'m>(m: &mut Context<'m>, id: StreamId, at: Position) -> Term<'m> {
    let [line, column, characters] = [at.line, at.column + 1, at.characters].map(|count| m.int(count as i64));
    let (name, source) = match opened(m, id).file_name.clone() {
        Some(path) => ("file", m.atom(&path.to_string_lossy())),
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
            Ok(tree) => {
                let layout = &text[..tree.as_ref().map_or(text.len(), |tree| tree.extent().start)];
                return request.answer(m, tree.as_ref(), result, || after(start, layout));
            }
            Err(error) => error,
        };
        let at = after(start, text.get(..error.span.start).unwrap_or(&text));
        match request.on_error {
            OnError::Throw => {
                let place = place_in_stream(m, id, at);
                return Err(syntax_error(m, &error, place));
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
        Ok(tree) => request.answer(m, tree.as_ref(), result, || Position::START),
        Err(error) if request.on_error == OnError::Throw => {
            let (source, offset) = (m.string(format!("{text} . ")), text[..error.span.start].chars().count());
            let offset = m.int(offset as i64);
            let place = m.structure("string", &[source, offset]);
            Err(syntax_error(m, &error, place))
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
