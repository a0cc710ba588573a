//! Terms as short byte strings, in which variants are equal.
//!
//! A term is its nodes in prefix order. Each starts with a variable-length word: a tag in the low
//! three bits, and above them a value, an atom, a variable's number or a length. No encoding is a
//! prefix of another.

use dashu_int::IBig;

use super::Tables;
use crate::engine::machine::{Atom, Context, Outcome, Term, View};
use crate::predicates::terms::{self, Agenda, Numbering};
use crate::text::number::Number;

const INTEGER: u64 = 0;
const ATOM: u64 = 1;
const LIST: u64 = 2;
const COMPOUND: u64 = 3;
const VARIABLE: u64 = 4;
const FLOAT: u64 = 5;
const STRING: u64 = 6;
const BIG: u64 = 7;

#[inline]
fn put_word(bytes: &mut Vec<u8>, mut word: u64) {
    while word >= 0x80 {
        bytes.push(word as u8 | 0x80);
        word >>= 7;
    }
    bytes.push(word as u8);
}

fn put_block(bytes: &mut Vec<u8>, tag: u64, block: &[u8]) {
    put_word(bytes, (block.len() as u64) << 3 | tag);
    bytes.extend_from_slice(block);
}

/// Appends `term`, and keeps its atoms from being collected.
#[inline]
pub fn encode<'m>(
    m: &mut Context<'m>,
    term: Term<'m>,
    bytes: &mut Vec<u8>,
    names: &mut Numbering<'m>,
) -> Outcome<'m, ()> {
    match term.view() {
        View::Int(value @ 0..0x1000_0000) => put_word(bytes, (value as u64) << 4 | INTEGER),
        _ => encode_any(m, term, bytes, names)?,
    }
    Ok(())
}

fn encode_any<'m>(
    m: &mut Context<'m>,
    term: Term<'m>,
    bytes: &mut Vec<u8>,
    names: &mut Numbering<'m>,
) -> Outcome<'m, ()> {
    const LARGE: usize = 1 << 16;
    let (mut agenda, mut next, mut limit) = (Agenda::default(), Some(term), LARGE);
    while let Some(node) = next {
        match node.view() {
            View::Int(value) if value.unsigned_abs() < 1 << 60 => {
                put_word(bytes, (((value << 1) ^ (value >> 63)) as u64) << 3 | INTEGER);
            }
            View::Atom(atom) => {
                m.part::<Tables>().keep(atom);
                put_word(bytes, u64::from(atom.0) << 3 | ATOM);
            }
            View::Compound(compound) => {
                if node.as_pair().is_some() {
                    put_word(bytes, LIST);
                } else {
                    m.part::<Tables>().keep(compound.name());
                    put_word(bytes, u64::from(compound.name().0) << 3 | COMPOUND);
                    put_word(bytes, compound.arity() as u64);
                }
                agenda.enter(compound);
            }
            View::Var if node.is_attributed() => return Err(m.type_error("free_of_attvar", term)),
            View::Var => put_word(bytes, (names.number(node) as u64) << 3 | VARIABLE),
            View::Float(value) => put_block(bytes, FLOAT, &value.to_le_bytes()),
            View::Str(text) => put_block(bytes, STRING, text.as_bytes()),
            View::Int(value) => put_block(bytes, BIG, &value.to_le_bytes()),
            View::Big(value) => put_block(bytes, BIG, &value.to_le_bytes()),
        }
        if bytes.len() > limit {
            if limit == LARGE && !terms::is_acyclic(term) {
                return Err(m.type_error("acyclic_term", term));
            }
            limit = bytes.len() * 2;
            m.reserve(limit / 4)?;
        }
        next = agenda.next();
    }
    Ok(())
}

#[inline]
fn take_word(bytes: &mut &[u8]) -> u64 {
    let (mut word, mut shift) = (0, 0);
    while let Some(&byte) = bytes.split_off_first() {
        word |= u64::from(byte & 0x7f) << shift;
        shift += 7;
        if byte < 0x80 {
            break;
        }
    }
    word
}

/// Builds the terms of `bytes` onto the end of `built`. The nth variable is `variables[n]`.
#[inline]
pub fn decode<'m>(
    m: &mut Context<'m>,
    mut bytes: &[u8],
    built: &mut Vec<Term<'m>>,
    variables: &mut Vec<Term<'m>>,
) {
    // The name of each compound under construction, and where its arguments start and end in `built`.
    let mut open: Vec<(Atom, usize, usize)> = Vec::new();
    while !bytes.is_empty() {
        let word = take_word(&mut bytes);
        let value = word >> 3;
        let leaf = match word & 7 {
            INTEGER => m.int((value >> 1) as i64 ^ -(value as i64 & 1)),
            ATOM => Atom(value as u32).into(),
            LIST => {
                open.push((Atom::DOT, built.len(), built.len() + 2));
                continue;
            }
            COMPOUND => {
                open.push((Atom(value as u32), built.len(), built.len() + take_word(&mut bytes) as usize));
                continue;
            }
            VARIABLE => {
                if value as usize == variables.len() {
                    variables.push(m.var());
                }
                variables[value as usize]
            }
            tag => {
                let block = bytes.split_off(..value as usize).unwrap_or_default();
                match tag {
                    FLOAT => m.float(f64::from_le_bytes(block.try_into().unwrap_or_default())),
                    STRING => m.string(String::from_utf8_lossy(block)),
                    _ => m.number(Number::from(IBig::from_le_bytes(block))),
                }
            }
        };
        built.push(leaf);
        while let Some((name, start, _)) = open.pop_if(|(_, _, end)| *end == built.len()) {
            let compound = m.compound(name, &built[start..]);
            built.truncate(start);
            built.push(compound);
        }
    }
}
