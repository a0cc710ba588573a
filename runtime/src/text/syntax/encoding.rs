//! Turns the bytes of a file into text, however its author's editor saved it.

/// A way of writing characters as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Latin1,
    Windows1252,
    Ascii,
    /// Each byte is the character with its code.
    Octet,
}

/// What Windows-1252 puts at 0x80 to 0x9F, where Latin-1 has control characters.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

fn from_windows_1252(byte: u8) -> char {
    if (0x80..0xa0).contains(&byte) { WINDOWS_1252[usize::from(byte - 0x80)] } else { char::from(byte) }
}

impl Encoding {
    pub fn from_name(name: &str) -> Option<Encoding> {
        Some(match name.to_ascii_lowercase().replace(['-', '_'], "").as_str() {
            "utf8" | "text" | "default" => Encoding::Utf8,
            "utf16le" | "unicodele" => Encoding::Utf16Le,
            "utf16be" | "unicodebe" => Encoding::Utf16Be,
            "isolatin1" | "latin1" | "iso88591" => Encoding::Latin1,
            "windows1252" | "cp1252" => Encoding::Windows1252,
            "ascii" => Encoding::Ascii,
            "octet" => Encoding::Octet,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf8",
            Encoding::Utf16Le => "utf16le",
            Encoding::Utf16Be => "utf16be",
            Encoding::Latin1 => "iso_latin_1",
            Encoding::Windows1252 => "windows_1252",
            Encoding::Ascii => "ascii",
            Encoding::Octet => "octet",
        }
    }

    /// The byte-order mark that announces this encoding, if it has one.
    pub fn mark(self) -> &'static [u8] {
        match self {
            Encoding::Utf8 => b"\xef\xbb\xbf",
            Encoding::Utf16Le => b"\xff\xfe",
            Encoding::Utf16Be => b"\xfe\xff",
            _ => b"",
        }
    }

    /// The encoding whose byte-order mark `bytes` starts with.
    pub fn from_mark(bytes: &[u8]) -> Option<Encoding> {
        [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be]
            .into_iter()
            .find(|e| bytes.starts_with(e.mark()))
    }

    /// Recognises UTF-16 without a mark by the zero byte in each of its ASCII characters.
    pub fn guess_utf16(bytes: &[u8]) -> Option<Encoding> {
        let pairs = || bytes.chunks_exact(2).take(256);
        let mostly = |zero: usize| {
            let ascii = pairs().filter(|pair| pair[zero] == 0 && matches!(pair[1 - zero], 9..=13 | 32..=126));
            pairs().len() >= 2 && ascii.count() * 2 > pairs().len()
        };
        [(1, Encoding::Utf16Le), (0, Encoding::Utf16Be)]
            .into_iter()
            .find(|&(zero, _)| mostly(zero))
            .map(|(_, e)| e)
    }

    /// Decodes the first character of `bytes`. Gives `None` if there is none, or if it is cut short
    /// and `more` bytes may follow.
    #[inline]
    pub fn decode_char(self, bytes: &[u8], more: bool) -> Option<DecodedChar> {
        let first = *bytes.first()?;
        let exact = |c, length| Some(DecodedChar { c, length, guessed: false });
        let guess = |c, length| Some(DecodedChar { c, length, guessed: true });
        match self {
            Encoding::Utf16Le | Encoding::Utf16Be => {
                let unit = if self == Encoding::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
                match char::decode_utf16(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]))).next() {
                    Some(Ok(c)) => exact(c, c.len_utf16() * 2),
                    _ if more && bytes.len() < 4 => None,
                    _ => guess(char::REPLACEMENT_CHARACTER, bytes.len().min(2)),
                }
            }
            _ if first.is_ascii() => exact(char::from(first), 1),
            Encoding::Latin1 | Encoding::Octet | Encoding::Ascii => exact(char::from(first), 1),
            Encoding::Windows1252 => exact(from_windows_1252(first), 1),
            Encoding::Utf8 => {
                let length = (first.leading_ones() as usize).min(bytes.len());
                match std::str::from_utf8(&bytes[..length]) {
                    Ok(text) => exact(text.chars().next()?, length),
                    Err(error) if more && error.error_len().is_none() => None,
                    Err(_) => guess(from_windows_1252(first), 1),
                }
            }
        }
    }

    #[inline]
    pub fn has(self, c: char) -> bool {
        self == Encoding::Utf8 || c.is_ascii() || self.encode_char(c, &mut Vec::new())
    }

    /// Appends the bytes of `c`, or gives `false` if this encoding lacks it.
    pub fn encode_char(self, c: char, bytes: &mut Vec<u8>) -> bool {
        let byte = match self {
            Encoding::Utf8 => {
                bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                return true;
            }
            Encoding::Utf16Le | Encoding::Utf16Be => {
                let pair = if self == Encoding::Utf16Le { u16::to_le_bytes } else { u16::to_be_bytes };
                bytes.extend(c.encode_utf16(&mut [0; 2]).iter().flat_map(|&unit| pair(unit)));
                return true;
            }
            Encoding::Ascii => u8::try_from(c).ok().filter(u8::is_ascii),
            Encoding::Latin1 | Encoding::Octet => u8::try_from(c).ok(),
            Encoding::Windows1252 if c.is_ascii() => Some(c as u8),
            Encoding::Windows1252 => (0x80..=0xff).find(|&byte| from_windows_1252(byte) == c),
        };
        bytes.extend(byte);
        byte.is_some()
    }
}

/// One character, and how many bytes it took.
#[derive(Clone, Copy, Debug)]
pub struct DecodedChar {
    pub c: char,
    pub length: usize,
    /// The bytes were not valid. Those that are not UTF-8 are read as Windows-1252.
    pub guessed: bool,
}

/// The text of a source file. Its lines end in `\n`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    /// Says what was guessed, if the encoding was a guess.
    pub warning: Option<String>,
}

/// Decodes a source file by its byte-order mark or its `:- encoding(...)` directives, else as UTF-8,
/// else by a guess.
pub fn decode(bytes: &[u8]) -> Decoded {
    let mut decoded = Decoded { text: String::with_capacity(bytes.len()), warning: None };
    if let Some(encoding) = Encoding::from_mark(bytes) {
        decoded.append(&bytes[encoding.mark().len()..], encoding);
    } else if let Some(encoding) = Encoding::guess_utf16(bytes) {
        decoded.append(bytes, encoding);
        decoded.warning =
            Some(format!("the file has no byte-order mark; it was read as {}", encoding.name()));
    } else if bytes.is_ascii() {
        decoded.append(bytes, Encoding::Utf8);
    } else {
        let (mut start, mut offset, mut encoding) = (0, 0, None);
        for line in bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r') {
            if let Some(declared) = declared_encoding(line) {
                // Comments above the first directive are in its encoding too.
                decoded.append(&bytes[start..offset], encoding.unwrap_or(declared));
                (start, encoding) = (offset, Some(declared));
            }
            offset += line.len();
        }
        decoded.append(&bytes[start..], encoding.unwrap_or(Encoding::Utf8));
    }
    if decoded.text.contains('\r') {
        decoded.text = decoded.text.replace("\r\n", "\n").replace('\r', "\n");
    }
    decoded
}

/// The encoding that a line declares. UTF-16 is left out, since the line itself was not in it.
fn declared_encoding(line: &[u8]) -> Option<Encoding> {
    let rest = line.trim_ascii_start().strip_prefix(b":-")?.trim_ascii_start().strip_prefix(b"encoding(")?;
    let name = std::str::from_utf8(rest.split(|&byte| byte == b')').next()?).ok()?;
    Encoding::from_name(name.trim().trim_matches('\''))
        .filter(|encoding| !matches!(encoding, Encoding::Utf16Le | Encoding::Utf16Be))
}

impl Decoded {
    fn append(&mut self, mut bytes: &[u8], declared: Encoding) {
        let mut encoding = declared;
        if declared == Encoding::Utf8 {
            if let Ok(text) = std::str::from_utf8(bytes) {
                return self.text.push_str(text);
            }
            // Some Latin-1 pairs are valid UTF-8 by accident, so the majority decides.
            let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
            if valid.count() < bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
                encoding = Encoding::Windows1252;
            }
        }
        while let Some(DecodedChar { c, length, guessed }) = encoding.decode_char(bytes, false) {
            if (guessed || (encoding != declared && !c.is_ascii())) && self.warning.is_none() {
                self.warn_of_guess(declared);
            }
            self.text.push(c);
            bytes = &bytes[length..];
        }
    }

    fn warn_of_guess(&mut self, declared: Encoding) {
        let line = self.text.replace("\r\n", "\n").matches(['\n', '\r']).count() + 1;
        self.warning = Some(match declared {
            Encoding::Utf8 => format!(
                "line {line} is not valid UTF-8, so it was read as Windows-1252 (Latin-1); \
                 save the file as UTF-8, or start it with `:- encoding(iso_latin_1).`"
            ),
            _ => format!("line {line} is not valid UTF-16; the broken character was read as U+FFFD"),
        });
    }
}
