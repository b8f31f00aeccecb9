//! Parses one line from a PJLink client.

/// The hex digits of an MD5 digest.
const DIGEST_LEN: usize = 32;

/// The parts of a line. Neither the digest nor the command's meaning has been checked.
#[derive(Debug, PartialEq, Eq)]
pub struct ParsedLine<'a> {
    /// The authentication digest before the command. Some clients repeat it on every line.
    pub digest: Option<&'a [u8]>,
    /// `None` if the rest is not a PJLink command.
    pub command: Option<PjlinkCommand<'a>>,
}

/// `%1POWR ?`
#[derive(Debug, PartialEq, Eq)]
pub struct PjlinkCommand<'a> {
    /// The class digit.
    pub class: char,
    /// Four letters or digits, in capitals.
    pub name: String,
    /// What follows the space. Empty if there is no space.
    pub parameter: &'a [u8],
}

/// Parses a line, given without its terminator.
pub fn parse(line: &[u8]) -> ParsedLine<'_> {
    if let Some((digest, rest)) = line.split_at_checked(DIGEST_LEN)
        && digest.iter().all(u8::is_ascii_hexdigit)
    {
        return ParsedLine { digest: Some(digest), command: command(rest) };
    }
    ParsedLine { digest: None, command: command(line) }
}

fn command(text: &[u8]) -> Option<PjlinkCommand<'_>> {
    let [b'%', class @ b'0'..=b'9', rest @ ..] = text else { return None };
    let (name, rest) = rest.split_at_checked(4).filter(|(name, _)| name.iter().all(u8::is_ascii_alphanumeric))?;
    let name = name.iter().map(|byte| char::from(byte.to_ascii_uppercase())).collect();
    Some(PjlinkCommand { class: char::from(*class), name, parameter: rest.strip_prefix(b" ").unwrap_or_default() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_a_digest_from_its_command() {
        let line = parse(b"5d8409bc1c3fa39749434aa3a5c38682%1powr 1");
        assert_eq!(line.digest, Some(&b"5d8409bc1c3fa39749434aa3a5c38682"[..]));
        assert_eq!(line.command, Some(PjlinkCommand { class: '1', name: "POWR".into(), parameter: b"1" }));
    }

    #[test]
    fn what_is_not_a_command_is_none() {
        for text in [&b""[..], b"%", b"%1POW", b"%xPOWR ?", b"%1P\xffWR ?", b"GET / HTTP/1.1", b"abc%1POWR ?"] {
            assert_eq!(parse(text), ParsedLine { digest: None, command: None });
        }
    }
}
