//! Turns the last calls of a WebAssembly module into jumps.
//!
//! LLVM does that only for a function with one way out, and compiled clauses have many. Each jump has the
//! same operands as its call, so one byte changes and nothing moves.

use wasmparser::{FunctionBody, Operator, Parser, Payload, Result, TypeRef};

/// From `call` to `return_call`, and from `call_indirect` to `return_call_indirect`.
const TO_JUMP: u8 = 2;

/// A module that cannot be read stays as it is.
pub fn make_jumps(module: &mut [u8]) {
    for offset in last_calls(module).unwrap_or_default() {
        module[offset] += TO_JUMP;
    }
}

/// Which types and functions have no results.
#[derive(Default)]
struct Resultless {
    types: Vec<bool>,
    functions: Vec<bool>,
}

fn is_set(flags: &[bool], index: u32) -> bool {
    flags.get(index as usize) == Some(&true)
}

fn last_calls(module: &[u8]) -> Result<Vec<usize>> {
    let (mut resultless, mut next_body, mut found) = (Resultless::default(), 0, Vec::new());
    for payload in Parser::new(0).parse_all(module) {
        match payload? {
            Payload::TypeSection(types) => {
                for signature in types.into_iter_err_on_gc_types() {
                    resultless.types.push(signature?.results().is_empty());
                }
            }
            Payload::ImportSection(imports) => {
                for import in imports.into_imports() {
                    if let TypeRef::Func(index) = import?.ty {
                        resultless.functions.push(is_set(&resultless.types, index));
                        next_body += 1;
                    }
                }
            }
            Payload::FunctionSection(functions) => {
                for index in functions {
                    resultless.functions.push(is_set(&resultless.types, index?));
                }
            }
            Payload::CodeSectionEntry(body) => {
                if is_set(&resultless.functions, next_body) {
                    find_in(&body, &resultless, &mut found)?;
                }
                next_body += 1;
            }
            _ => {}
        }
    }
    Ok(found)
}

/// Finds the calls after which only the ends of blocks come before the return.
fn find_in(body: &FunctionBody, resultless: &Resultless, found: &mut Vec<usize>) -> Result<()> {
    let (mut operators, mut call) = (body.get_operators_reader()?, None);
    while !operators.eof() {
        let (operator, offset) = operators.read_with_offset()?;
        let is_call = match operator {
            Operator::End => continue,
            Operator::Call { function_index } => is_set(&resultless.functions, function_index),
            Operator::CallIndirect { type_index, .. } => is_set(&resultless.types, type_index),
            Operator::Return => {
                found.extend(call);
                false
            }
            _ => false,
        };
        call = is_call.then_some(offset as usize);
    }
    found.extend(call);
    Ok(())
}

#[test]
fn only_a_last_call_with_no_result_becomes_a_jump() {
    let module = |first: u8, second: u8| {
        let start = b"\0asm\x01\0\0\0\x01\x08\x02\x60\0\0\x60\0\x01\x7f\x03\x03\x02\0\x01\x0a\x1a\x02";
        // block, call 0, call 0, end, return, call 1, return, two nops, call 0; and then i32.const 0, call 0.
        let resultless =
            [17, 0, 2, 0x40, 0x10, 0, first, 0, 0x0b, 0x0f, 0x10, 1, 0x0f, 0x01, 0x01, second, 0, 0x0b];
        [&start[..], &resultless, &[6, 0, 0x41, 0, 0x10, 0, 0x0b]].concat()
    };
    let mut changed = module(0x10, 0x10);
    make_jumps(&mut changed);
    assert_eq!(changed, module(0x12, 0x12));
}
