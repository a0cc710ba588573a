use super::*;

/// The tree in functional notation, with each name as it is.
fn show(tree: &Tree) -> String {
    let mut shown: Vec<String> = Vec::new();
    for id in tree.ids() {
        shown.push(match tree.node(id) {
            Node::Var(index) => format!("_{index}"),
            Node::Atom(name) => name.to_owned(),
            Node::Int(value) => value.to_string(),
            Node::Big(value) => value.to_string(),
            Node::Rational(value) => value.to_string(),
            Node::Float(value) => format!("{value:?}"),
            Node::Str(text) => format!("{text:?}"),
            Node::Compound(name, arguments) => {
                let arguments: Vec<&str> = arguments.iter().map(|id| &*shown[id.index()]).collect();
                format!("{name}({})", arguments.join(" "))
            }
        });
    }
    shown.swap_remove(tree.root().index())
}

fn read_all(text: &str, iso: bool) -> Vec<Result<Tree, SyntaxError>> {
    let (operators, options) = (Operators::standard(iso), ReadOptions::standard(iso));
    let mut reader = Reader::new(text);
    std::iter::from_fn(|| reader.next_term(&operators, &options)).collect()
}

fn check(iso: bool, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let got = read_all(&format!("{text} ."), iso).remove(0);
        assert_eq!(got.as_ref().map_or_else(|error| error.code.to_owned(), show), *expected, "{text}");
    }
}

#[test]
fn both_dialects_read_standard_syntax() {
    let cases = [
        ("a :- b, c ; d -> e", ":-(a ;(,(b c) ->(d e)))"),
        ("1 - 2 - 3 ^ 4 ^ 5", "-(-(1 2) ^(3 ^(4 5)))"),
        ("f(X, _, Y, X, _)", "f(_0 _1 _2 _0 _3)"),
        ("[a, b | T]", ".(a .(b _0))"),
        ("{a, b}", "{}(,(a b))"),
        ("[](a)", "[](a)"),
        ("- a * b", "*(-(a) b)"),
        ("-(1)", "-(1)"),
        ("- (1)", "-(1)"),
        ("-1 ^ 2", "^(-1 2)"),
        ("a - -1", "-(a -1)"),
        ("a-1", "-(a 1)"),
        ("\\+ (a, b)", "\\+(,(a b))"),
        ("a =(b)", "=(a b)"),
        ("f(-, [:-|*])", "f(- .(:- *))"),
        ("f(0'a, 0''', 0'\\n, 0xff, 0o7, 0b11, 1.5e3)", "f(97 39 10 255 7 3 1500.0)"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
        ("'a''b\\x41\\\\101\\\\\nc'", "a'bAAc"),
        ("a /* b */ + % c\n d", "+(a d)"),
        ("été(Été, 日本)", "été(_0 日本)"),
        ("a = b = c", "operator_clash"),
        ("f(a b)", "operator_expected"),
        ("[a|b|c]", "list_rest"),
        ("f(a,)", "cannot_start_term"),
        ("'\\q'", "undefined_char_escape"),
        ("1.0e400", "float_overflow"),
    ];
    check(false, &cases);
    check(true, &cases);
}

#[test]
fn the_default_dialect_reads_extensions() {
    check(
        false,
        &[
            ("f(1_000_000, 1 000, 16'ff, 1e3, 1.0Inf, 0'')", "f(1000000 1000 255 1000.0 inf 39)"),
            ("\"a\\sb\\u00e9\\c   d\"", "\"a béd\""),
            ("`ab`", ".(97 .(98 []))"),
            ("- 1", "-(1)"),
            ("- = -", "=(- -)"),
            ("(+ ; *)", ";(+ *)"),
            ("f(a :- b, c)", "f(:-(a b) c)"),
            ("X = \\+ a, b", ",(=(_0 \\+(a)) b)"),
            (":- dynamic mod/2, b/1", ":-(dynamic(,(/(mod 2) /(b 1))))"),
            ("dynamic/1", "/(dynamic 1)"),
            ("(a | b)", "|(a b)"),
            ("a\u{a0}=\u{a0}b", "=(a b)"),
            ("#!/usr/bin/env hornc\na", "a"),
        ],
    );
}

#[test]
fn iso_mode_is_strict() {
    check(
        true,
        &[
            ("- 1", "-1"),
            ("\"a\"", ".(97 [])"),
            ("- = -", "operator_clash"),
            ("f(a :- b)", "operator_clash"),
            ("X = \\+ a", "operator_clash"),
            ("1e3", "operator_expected"),
            ("'\\e'", "undefined_char_escape"),
            ("'\t'", "illegal_character"),
            ("`a`", "cannot_start_term"),
        ],
    );
}

#[test]
fn errors_name_their_cause() {
    for (text, place, words) in [
        ("p :- q(“a”).", "“", "curly quote"),
        ("p(_{a: 1, a: 2}).", "a", "the key `a` twice"),
        ("p(_{A: 1}).", "A", "expected a key"),
        ("p(_{a:-1}).", ":-", "expected `:`"),
        ("p :- q (a).", "(", "remove the space"),
        ("p :- q(a)\nr.", "r", "a comma or a full stop"),
        ("p :- q([a).", ")", "expected `]`"),
        ("p :- q(a.", "(", "never closed"),
        ("p :- X <= 1.", "<=", "`=<`"),
        ("p(a\u{200b}).", "\u{200b}", "U+200B"),
        ("p. /* q", "/*", "never closed"),
        ("p(a)", ")", "full stop"),
    ] {
        let error = read_all(text, false).pop().unwrap().unwrap_err();
        assert_eq!(&text[error.span.start..error.span.end], place, "{text}");
        assert!(error.to_string().contains(words), "{text}: {error}");
    }
}

#[test]
fn reading_goes_on_after_each_error() {
    let text = "a b.\nc.\nd('x).\ne('y').\nf(\"\\q\").\ng(\"z).\nh.";
    for iso in [false, true] {
        let lines: Vec<_> = (read_all(text, iso).iter())
            .map(|read| read.as_ref().map(show).map_err(|error| error.span.line_and_column(text).0))
            .collect();
        assert_eq!(
            lines,
            [Err(1), Ok("c".into()), Err(3), Ok("e(y)".into()), Err(5), Err(6), Ok("h".into())]
        );
    }
}

#[test]
fn spans_cover_their_subterms() {
    let text = "p(X) :- (a + b) * [c, d].";
    let tree = read_all(text, false).remove(0).unwrap();
    let spans: Vec<&str> = tree.ids().map(|id| &text[tree.span(id).start..tree.span(id).end]).collect();
    let last = &text[..text.len() - 1];
    assert_eq!(
        spans,
        ["X", "p(X)", "a", "b", "a + b", "c", "d", "]", "d]", "[c, d]", "(a + b) * [c, d]", last]
    );
}

#[test]
fn deep_and_wide_terms_need_no_native_stack() {
    let n = 200_000;
    let variables: String = (0..n).map(|i| format!("V{i},")).collect();
    for (text, nodes) in [
        (format!("{}a{}.", "f(".repeat(n), ")".repeat(n)), n + 1),
        (format!("{}a.", "a,".repeat(n)), 2 * n + 1),
        (format!("f({variables}V{}).", n - 1), n + 2),
    ] {
        assert_eq!(read_all(&text, false).remove(0).unwrap().len(), nodes);
    }
}

#[test]
fn numbers_are_read_whole() {
    assert_eq!(parse_number(" /**/ -0x10", true), Ok(NumberLiteral::Int(-16)));
    assert_eq!(parse_number("+1.5", false), Ok(NumberLiteral::Float(1.5)));
    for text in ["0.1", "-2.675", "1234567.1234567", "0.0000000000003", "9007199254740993.0"] {
        assert_eq!(parse_number(text, true), Ok(NumberLiteral::Float(text.parse().unwrap())));
    }
    for text in ["", "-", ".5", "1.2.3", "1 ", "1.", "a", "--1", "0x", "1e", "0'"] {
        assert!(parse_number(text, false).is_err(), "{text}");
    }
}

#[test]
fn every_way_of_saving_a_source_gives_the_same_text() {
    let clean = "p('é€').\nq.\n";
    let utf16 = |pair: fn(u16) -> [u8; 2]| clean.encode_utf16().flat_map(pair).collect::<Vec<u8>>();
    for (bytes, warns) in [
        (clean.as_bytes().to_vec(), false),
        ([b"\xef\xbb\xbf", clean.as_bytes()].concat(), false),
        ([b"\xff\xfe", &utf16(u16::to_le_bytes)[..]].concat(), false),
        ([b"\xfe\xff", &utf16(u16::to_be_bytes)[..]].concat(), false),
        (utf16(u16::to_le_bytes), true),
        (clean.replace('\n', "\r\n").into_bytes(), false),
        (clean.replace('\n', "\r").into_bytes(), false),
        (b"p('\xe9\x80').\nq.\n".to_vec(), true),
    ] {
        let decoded = encoding::decode(&bytes);
        assert_eq!((&*decoded.text, decoded.warning.is_some()), (clean, warns), "{bytes:?}");
    }
    let declared = encoding::decode(b":- encoding(iso_latin_1).\np('\xc3\xa9').");
    assert_eq!((declared.text.lines().last(), declared.warning), (Some("p('Ã©')."), None));
}
