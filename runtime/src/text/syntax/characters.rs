//! The classes of characters that tokens are made of. The reader and the writer must agree on them.

/// Starts an unquoted atom made of letters. Letters without case count as lower case.
#[inline]
pub fn starts_name(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_lowercase() } else { unicode_ident::is_xid_start(c) && !c.is_uppercase() }
}

#[inline]
pub fn starts_variable(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_uppercase() || c == '_'
    } else {
        unicode_ident::is_xid_start(c) && c.is_uppercase()
    }
}

/// Continues a name or a variable.
#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        unicode_ident::is_xid_continue(c) && !is_invisible(c)
    }
}

/// The zero of the script that the decimal digit `c` is in. ISO syntax has only ASCII's.
pub fn zero_of(c: char, iso: bool) -> Option<char> {
    const ZEROS: &[u32] = &[
        0x660, 0x6f0, 0x7c0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xde6, 0xe50,
        0xed0, 0xf20, 0x1040, 0x1090, 0x17e0, 0x1810, 0x1946, 0x19d0, 0x1a80, 0x1a90, 0x1b50, 0x1bb0, 0x1c40,
        0x1c50, 0xa620, 0xa8d0, 0xa900, 0xa9d0, 0xa9f0, 0xaa50, 0xabf0, 0xff10, 0x104a0, 0x10d30, 0x11066,
        0x110f0, 0x11136, 0x111d0, 0x112f0, 0x11450, 0x114d0, 0x11650, 0x116c0, 0x11730, 0x118e0, 0x11950,
        0x11c50, 0x11d50, 0x11da0, 0x16a60, 0x16ac0, 0x16b50, 0x1d7ce, 0x1d7d8, 0x1d7e2, 0x1d7ec, 0x1d7f6,
        0x1e140, 0x1e2f0, 0x1e950, 0x1fbf0,
    ];
    if c.is_ascii() || iso {
        return c.is_ascii_digit().then_some('0');
    }
    ZEROS
        .iter()
        .find(|&&zero| (zero..zero + 10).contains(&u32::from(c)))
        .and_then(|&zero| char::from_u32(zero))
}

/// Makes up atoms such as `=..` and `→`.
#[inline]
pub fn is_symbol(c: char) -> bool {
    if c.is_ascii() {
        return matches!(
            c,
            '+' | '-'
                | '*'
                | '/'
                | '\\'
                | '^'
                | '<'
                | '>'
                | '='
                | '~'
                | ':'
                | '.'
                | '?'
                | '@'
                | '#'
                | '&'
                | '$'
        );
    }
    !(unicode_ident::is_xid_continue(c) || c.is_whitespace() || is_invisible(c) || is_curly_quote(c))
}

/// Separates tokens. Non-breaking spaces do, and so does a byte-order mark left by joining files.
#[inline]
pub fn is_layout(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// The quotation marks that word processors put in place of `'` and `"`.
pub fn is_curly_quote(c: char) -> bool {
    matches!(c, '\u{2018}'..='\u{201f}')
}

/// Control and formatting characters, which show nothing of themselves.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
        || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// Whether an atom reads back as itself only in quotes.
pub fn needs_quotes(name: &str) -> bool {
    match name.chars().next() {
        Some(first) if starts_name(first) => !name.chars().all(is_alphanumeric),
        Some(first) if is_symbol(first) => {
            name == "." || name.starts_with("/*") || !name.chars().all(is_symbol)
        }
        _ => !matches!(name, "[]" | "{}" | "!" | ";"),
    }
}

pub fn is_variable_name(name: &str) -> bool {
    name.starts_with(starts_variable) && name.chars().all(is_alphanumeric)
}
