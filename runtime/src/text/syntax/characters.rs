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
