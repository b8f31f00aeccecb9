//! Parses the bytes in a string literal, as Python, C and strace print them: `b'\xbe\xef\x0c>'`, `"\276\357"`.

/// The bytes of all the literals in a line, or `None` if it has none. Text between them is ignored.
pub(super) fn parse_literals(line: &str) -> Option<Vec<u8>> {
    let mut found: Option<Vec<u8>> = None;
    let mut rest = line;
    while let Some(open) = rest.find(['"', '\'']) {
        let before = &rest[..open];
        let quote = rest.as_bytes()[open];
        rest = &rest[open + 1..];
        let has_b_prefix = before.strip_suffix('b').is_some_and(|text| !text.ends_with(char::is_alphanumeric));
        let is_apostrophe = !has_b_prefix && before.ends_with(char::is_alphanumeric);
        if is_apostrophe {
            continue;
        }
        let Some(len) = literal_length(rest, quote) else { continue };
        let body = &rest[..len];
        if has_b_prefix || (has_escaped_byte(body) && !is_list(body)) {
            found.get_or_insert_default().extend(unescape(body)?);
        }
        rest = &rest[len + 1..];
    }
    found.or_else(|| parse_unquoted(line.trim()))
}

/// A literal whose quotes a shell has removed, such as `b\xbe\xef`.
fn parse_unquoted(text: &str) -> Option<Vec<u8>> {
    let body = text.strip_prefix('b').unwrap_or(text);
    let has_b_prefix = body.len() < text.len();
    if body.starts_with("\\x") && (has_b_prefix || !is_list(body)) { unescape(body) } else { None }
}

/// The length of `text` up to the closing quote, if there is one.
fn literal_length(text: &str, quote: u8) -> Option<usize> {
    let mut is_escaped = false;
    text.bytes().position(|byte| {
        let closes = byte == quote && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    })
}

fn has_escaped_byte(text: &str) -> bool {
    text.split('\\').skip(1).any(|escape| escape.starts_with(['x', 'X', '0', '1', '2', '3']))
}

/// Whether the text is a list of escapes, such as `\xbe \xef` or `\xbe, \xef`. Its separators are then not bytes.
fn is_list(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    let items: Vec<_> = text.split("\\x").skip(1).collect();
    let Some((_, all_but_last)) = items.split_last() else { return false };
    let ends_with_separator = |item: &&str| item.ends_with(|c: char| c.is_whitespace() || ",;".contains(c));
    !all_but_last.is_empty() && all_but_last.iter().all(ends_with_separator)
}

fn unescape(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut rest = text.as_bytes();
    while let Some((&first, after)) = rest.split_first() {
        let (byte, used) = if first == b'\\' { parse_escape(after)? } else { (first, 0) };
        bytes.push(byte);
        rest = &after[used..];
    }
    Some(bytes)
}

/// Parses what follows a backslash. Returns the byte, and how many characters stood for it.
fn parse_escape(text: &[u8]) -> Option<(u8, usize)> {
    let number = |digits: &[u8], radix: u32, most: usize| {
        let len = digits.iter().take(most).take_while(|digit| char::from(**digit).is_digit(radix)).count();
        Some((u8::from_str_radix(std::str::from_utf8(&digits[..len]).ok()?, radix).ok()?, len))
    };
    let byte = match text.first()? {
        b'x' | b'X' => return number(&text[1..], 16, 2).map(|(byte, len)| (byte, len + 1)),
        b'0'..=b'7' => return number(text, 8, 3),
        b'a' => 0x07,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => b'\r',
        b'e' => 0x1b,
        itself @ (b'\\' | b'\'' | b'"' | b'?') => *itself,
        _ => return None,
    };
    Some((byte, 1))
}
