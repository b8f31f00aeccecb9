//! The one place where a user's file becomes text.

use std::{fs::File, io, io::Read, path::Path};

/// The largest file read. The largest real table takes about a fiftieth of it.
pub const MAX_BYTES: usize = 1 << 20;

/// Reads a file, but no more than shows that it is past [`MAX_BYTES`].
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    read_from(File::open(path)?)
}

/// As [`read`], from a stream.
pub fn read_from(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or Windows-1252. Every line end becomes `\n`, and a no-break space a space.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MAX_BYTES {
        return Err("the file is larger than the limit of 1 MiB; check that it is the right file".into());
    }
    let zeros_at = |offset| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let fallback = if zeros_at(1) * 4 > bytes.len() {
        encoding_rs::UTF_16LE
    } else if zeros_at(0) * 4 > bytes.len() {
        encoding_rs::UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        encoding_rs::UTF_8
    } else if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
        && !bytes.starts_with(&[0xff, 0xfe])
        && !bytes.starts_with(&[0xfe, 0xff])
    {
        // Read as Windows-1252, its other accents would silently change.
        let line = 1 + bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count());
        return Err(format!("line {line} has a byte that is not UTF-8, unlike the rest; save the file as UTF-8"));
    } else {
        encoding_rs::WINDOWS_1252
    };
    // A byte-order mark overrides the fallback.
    let (text, encoding, damaged) = fallback.decode(bytes);
    if damaged || text.contains('\0') {
        return Err(format!("the file is not text (read as {}); save it as UTF-8 text", encoding.name()));
    }
    let text = text.trim_end_matches('\u{1a}').replace("\r\r\n", "\n").replace("\r\n", "\n");
    Ok(text.replace('\r', "\n").replace('\u{a0}', " ").replace('\u{feff}', ""))
}

/// Text on one line, without the control and direction characters that terminals and compilers act on.
pub fn tidy(text: &str) -> String {
    let acts = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let words = text.split(|c: char| c.is_whitespace() || acts(c) || matches!(c, '\u{fffe}' | '\u{ffff}'));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
