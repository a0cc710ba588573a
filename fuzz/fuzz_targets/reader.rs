//! No bytes make the reader panic or hang, and a stream gives the same clauses as the whole text.
//! `fuzz/run` builds and runs it.

#![no_main]

use hornc_runtime::streams::{Channel, Stream};
use hornc_runtime::syntax::{Operators, ReadOptions, Reader, Specifier, Tree, encoding, parse_number};

fn nodes(tree: &Tree) -> String {
    tree.ids().map(|id| format!("{:?}", tree.node(id))).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = encoding::decode(bytes).text;
    for iso in [false, true] {
        let _ = parse_number(&text, iso);
        let (mut operators, options) = (Operators::standard(iso), ReadOptions::standard(iso));
        for (name, specifier) in [("f", Specifier::Fy), ("f", Specifier::Yf), ("!", Specifier::Xf), ("e", Specifier::Yfx)] {
            operators.define(name, 200, specifier, iso).unwrap();
        }
        let Channel::Input(mut stream) = Stream::from_text(text.clone()).channel else { unreachable!() };
        let (mut reader, mut in_step) = (Reader::new(&text), true);
        while let Some(read) = reader.next_term(&operators, &options) {
            let streamed = stream.read_clause(&operators, &options).unwrap().term;
            match read {
                Ok(tree) => {
                    assert!(tree.ids().map(|id| tree.span(id)).all(|span| text.get(span.start..span.end).is_some()));
                    assert!(!in_step || nodes(&tree) == nodes(&streamed.unwrap().unwrap()));
                }
                Err(error) => {
                    assert!(text.get(error.span.start..error.span.end).is_some());
                    assert!(!in_step || streamed.unwrap().is_err());
                    // Where to go on after an unclosed quote is a guess, which may differ.
                    in_step = false;
                }
            }
        }
    }
});
