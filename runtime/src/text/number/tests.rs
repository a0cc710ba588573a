use super::*;

fn number(text: &str) -> Number {
    text.parse::<IBig>().map_or_else(|_| Number::Float(text.parse().unwrap()), Number::from)
}

/// Each line is a function, its arguments, `=`, and the value or the error.
fn check(iso: bool, table: &str) {
    let mut env = Environment { iso, ..Environment::default() };
    for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (call, expected) = line.split_once(" = ").unwrap();
        let mut words = call.split(' ');
        let name = words.next().unwrap();
        let args: Vec<Number> = words.map(number).collect();
        let got = match Function::lookup(name, args.len()).unwrap().apply(&args, &mut env) {
            Ok(Number::Big(big)) if i64::try_from(&big).is_ok() => "a small value held as big".to_owned(),
            Ok(value) => value.to_string(),
            Err(ArithError::Type(name, culprit) | ArithError::Domain(name, culprit)) => {
                format!("{name}({culprit})")
            }
            Err(ArithError::Evaluation(kind) | ArithError::Infinite { cause: kind, .. }) => kind.to_owned(),
            Err(ArithError::Resource) => "resource".to_owned(),
        };
        assert_eq!(got, expected, "{call}");
    }
}

#[test]
fn integers_never_wrap() {
    check(
        false,
        r"+ 9223372036854775807 1 = 9223372036854775808
        - 9223372036854775808 1 = 9223372036854775807
        - -9223372036854775808 = 9223372036854775808
        - 9223372036854775808 = -9223372036854775808
        abs -9223372036854775808 = 9223372036854775808
        * 4294967296 -4294967296 = -18446744073709551616
        // -9223372036854775808 -1 = 9223372036854775808
        / -9223372036854775808 -1 = 9223372036854775808
        rem -9223372036854775808 -1 = 0
        mod -7 2 = 1
        mod 7 -2 = -1
        mod -18446744073709551617 10 = 3
        div -7 2 = -4
        div -9223372036854775808 3 = -3074457345618258603
        div 1 0 = zero_divisor
        mod 1.0 0 = integer(1.0)
        gcd 0 0 = 0
        gcd 0 -9223372036854775808 = 9223372036854775808
        lcm -4 6 = 12
        << 1 63 = 9223372036854775808
        << -1 63 = -9223372036854775808
        << 5 -1 = 2
        << 0 99999999999999999999999 = 0
        << 1 99999999999999999999999 = resource
        >> -5 100 = -1
        >> -18446744073709551617 1 = -9223372036854775809
        >> -18446744073709551617 99999999999999999999999 = -1
        /\ -18446744073709551613 255 = 3
        \ 18446744073709551616 = -18446744073709551617
        ^ 2 64 = 18446744073709551616
        ^ -3 41 = -36472996377170786403
        ^ -1 -99999999999999999999999 = -1
        ^ 2 1152921504606846976 = resource
        powm 2 100 1000 = 376
        msb 0 = not_less_than_one(0)
        truncate -1e20 = -100000000000000000000
        floor -9223372036854775808.0 = -9223372036854775808",
    );
}

#[test]
fn floats_report_what_has_no_value() {
    check(
        false,
        "* 1e308 10 = float_overflow
        + inf 1 = 1.0Inf
        - inf inf = undefined
        / 1 0.0 = zero_divisor
        / 0.0 0 = undefined
        sqrt -1 = undefined
        log 0 = undefined
        ** -8 0.5 = undefined
        ** 0 -1 = zero_divisor
        integer inf = undefined
        max 1 1.0 = 1.0
        min 0.0 -0.0 = -0.0",
    );
}

#[test]
fn the_dialects_differ() {
    check(false, "/ 4 2 = 2\n** 5 3 = 125\n^ 2 -1 = 0.5\nround -3.5 = -4\natan2 0 0 = 0.0");
    check(true, "/ 4 2 = 2.0\n** 5 3 = 125.0\n^ 2 -1 = float(2)\nround -3.5 = -3\natan2 0 0 = undefined");
}

#[test]
fn huge_integers_divide_and_have_logarithms() {
    let zeros = "0".repeat(400);
    check(false, &format!("/ -1{zeros}1 1{zeros} = -10.0"));
    check(
        false,
        &format!("/ 1{zeros} 4{zeros} = 0.25\nfloat 1{zeros} = float_overflow\nlog10 1{zeros} = 400.0"),
    );
}

#[test]
fn mixed_comparison_is_exact() {
    let order = |x, y| number(x).compare(&number(y));
    assert_eq!(order("9007199254740993", "9007199254740992.0"), Some(Ordering::Greater));
    assert_eq!(order("1e20", "100000000000000000000"), Some(Ordering::Equal));
    assert_eq!(order("-100000000000000000000", "-inf"), Some(Ordering::Greater));
    assert_eq!(order("-100000000000000000000", "5"), Some(Ordering::Less));
    assert_eq!(order("100000000000000000000", "nan"), None);
}

#[test]
fn floats_print_in_their_shortest_form() {
    let texts = ["0.1", "-0.0", "100000000000000.0", "1.0e+15", "0.0001", "1.0e-5", "1.5e-7", "5.0e-324"];
    for text in texts.into_iter().chain(["4503599627370495.5"]) {
        assert_eq!(format_float(text.parse().unwrap()), text);
    }
}

#[test]
fn random_integers_cover_their_range() {
    let mut env = Environment { random_state: Some(1), ..Environment::default() };
    let drawn: std::collections::BTreeSet<i64> = (0..200).map(|_| env.random_below(5)).collect();
    assert_eq!(Vec::from_iter(drawn), [0, 1, 2, 3, 4]);
}
