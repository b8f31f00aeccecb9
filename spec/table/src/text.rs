//! The one place where a user's file becomes text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use std::{fs::File, io, io::Read, path::Path};

/// The largest file read. The largest real table takes about a fiftieth of it.
pub const MAX_BYTES: usize = 1 << 20;

/// Our files have too few accents to tell code pages apart. This hint makes Windows-1252 the likeliest.
const WESTERN_DOMAIN: &[u8] = b"fr";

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

/// Decodes UTF-8, UTF-16 with a byte-order mark, or a code page of Windows. Every line end becomes `\n`, and a no-break
/// space a space.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > MAX_BYTES {
        return Err("the file is larger than the limit of 1 MiB; check that it is the right file".into());
    }
    // Read in a code page, the file's other accents would silently change, and with them the names of rooms.
    if let Err(invalid) = std::str::from_utf8(bytes)
        && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
        && encoding_rs::Encoding::for_bom(bytes).is_none()
    {
        let line = 1 + bytes[..invalid.valid_up_to()].iter().filter(|byte| **byte == b'\n').count();
        return Err(format!("line {line} has a byte that is not UTF-8, unlike the rest; save the file as UTF-8"));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let (text, encoding, damaged) = detector.guess(Some(WESTERN_DOMAIN), Utf8Detection::Allow).decode(bytes);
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
