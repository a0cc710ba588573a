//! Sources and data as editors save them give what a clean file gives.

use std::fs;

use crate::support::{Folder, Run};

const PROGRAM: &str = "% Reads itself.
word('café', \"two
lines\").
main :- word(W, S), atom_codes(W, Cs), string_length(S, N), open('data.txt', read, In),
    read_line_to_codes(In, Line), read(In, T), print([Cs, N, Line, T]).
:- initialization(main).
";
const DATA: &str = "é!\nterm.\n";
const EXPECTED: &str = "[[99,97,102,233],9,[233,33],term]";

type Saving = (&'static str, fn(&str) -> Vec<u8>);

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

const SAVINGS: [Saving; 8] = [
    ("clean", |text| text.into()),
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 LE", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16 BE with CRLF", |text| utf16(&text.replace('\n', "\r\n"), u16::to_be_bytes)),
    ("Latin-1", latin1),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no final newline", |text| text.trim_end().into()),
];

#[test]
fn each_way_of_saving_gives_the_same_result() {
    let (folder, name) = (Folder::with(&[("mes données/été 1.pl", "")]), "mes données/été 1.pl");
    for (saving, save) in SAVINGS {
        fs::write(folder.path(name), save(PROGRAM)).unwrap();
        fs::write(folder.path("data.txt"), save(DATA)).unwrap();
        for mut command in folder.both_ways(&[name]) {
            println!("checking {saving}");
            let ran = command.ran().exits(0).prints(EXPECTED);
            assert_eq!(ran.err.contains("warning"), saving == "Latin-1", "{}", ran.err);
        }
    }
}

#[test]
fn a_declared_encoding_and_a_script_line_need_no_warning() {
    let folder = Folder::with(&[("data.txt", DATA)]);
    let declared = latin1(&format!(":- encoding(iso_latin_1).\n{PROGRAM}"));
    for source in [declared, format!("#!/usr/bin/env -S hornc run\n{PROGRAM}").into()] {
        fs::write(folder.path("p.pl"), source).unwrap();
        assert_eq!(folder.hornc(&["run", "--interpret", "p.pl"]).ran().exits(0).prints(EXPECTED).err, "");
    }
}

#[test]
fn characters_from_a_word_processor_are_read_or_named() {
    let folder =
        Folder::with(&[("space.pl", ":-\u{a0}initialization(write(ok))."), ("quote.pl", "a(‘b c’).")]);
    folder.hornc(&["run", "--interpret", "space.pl"]).ran().exits(0).prints("ok");
    folder.hornc(&["check", "quote.pl"]).ran().exits(1).complains("curly").complains("quote.pl:1:3");
    fs::write(folder.path("euro.pl"), b":- initialization(write('\x80')).").unwrap();
    folder.hornc(&["run", "--interpret", "euro.pl"]).ran().exits(0).prints("€").complains("1252");
}
