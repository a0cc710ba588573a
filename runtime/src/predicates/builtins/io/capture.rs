//! Output into atoms, strings and lists.

use super::access::{as_stream, on_behalf_of, stream_term};
use super::text::{char_list, code_list};
use crate::engine::machine::{Context, Outcome, Term};
use crate::text::streams::{Channel, Stream};

builtins! {
    "$begin_capture"/3 => begin_capture;
    "$captured"/2 => captured;
    "$end_capture"/2 => end_capture;
}

/// A term such as `atom(A)` or `codes(Codes, Tail)`, which stands for the text written to it.
#[derive(Clone, Copy)]
pub struct TextSink<'m> {
    kind: &'m str,
    result: Term<'m>,
    tail: Term<'m>,
}

impl<'m> TextSink<'m> {
    #[inline]
    pub fn new(m: &Context<'m>, term: Term<'m>) -> Option<TextSink<'m>> {
        let sink = term.as_compound()?;
        let kind = m.text(sink.name());
        let tail = match (kind, sink.arity()) {
            ("string" | "atom" | "codes" | "chars", 1) => Term::NIL,
            ("codes" | "chars", 2) => sink.arg(1),
            _ => return None,
        };
        Some(TextSink { kind, result: sink.arg(0), tail })
    }

    pub fn unify(self, m: &mut Context<'m>, text: &str) -> Outcome<'m> {
        let term = match self.kind {
            "string" => m.string(text),
            "atom" => m.atom(text),
            "codes" => code_list(m, text, self.tail)?,
            _ => char_list(m, text, self.tail)?,
        };
        Ok(m.unify(self.result, term))
    }
}

fn expect_sink<'m>(m: &mut Context<'m>, sink: Term<'m>) -> Outcome<'m, TextSink<'m>> {
    on_behalf_of(m, ("with_output_to", 2), |m| TextSink::new(m, sink).ok_or_else(|| m.not_a("output", sink)))
}

/// Makes a new stream in memory the current output, and gives it and the previous one.
fn begin_capture<'m>(m: &mut Context<'m>, [sink, stream, previous]: [Term<'m>; 3]) -> Outcome<'m> {
    expect_sink(m, sink)?;
    let id = m.streams.add(Stream::in_memory());
    let [new, old] = [id, std::mem::replace(&mut m.streams.current_output, id)].map(|id| stream_term(m, id));
    Ok(m.unify(stream, new) && m.unify(previous, old))
}

/// If the goal closed the stream, nothing was captured.
fn captured<'m>(m: &mut Context<'m>, [stream, sink]: [Term<'m>; 2]) -> Outcome<'m> {
    let text = match as_stream(m, stream).and_then(|id| m.streams.get_mut(id)) {
        Some(Stream { channel: Channel::Output(output), .. }) if output.is_in_memory() => output.take_text(),
        _ => String::new(),
    };
    expect_sink(m, sink)?.unify(m, &text)
}

fn end_capture<'m>(m: &mut Context<'m>, [stream, previous]: [Term<'m>; 2]) -> Outcome<'m> {
    if let Some(id) = as_stream(m, previous).filter(|&id| m.streams.output(id).is_some()) {
        m.streams.current_output = id;
    }
    as_stream(m, stream).and_then(|id| m.streams.remove(id));
    Ok(true)
}
