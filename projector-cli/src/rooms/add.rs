//! Adding a projector to the rooms file. It is appended, so that every byte that was there stays.

use super::parse::{self, Rooms};
use crate::error::{CliError, CliResult};
use projector_codegen::text;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

pub struct NewRoom {
    pub name: String,
    pub keys: Vec<(&'static str, Literal)>,
}

/// A value in TOML.
pub type Literal = String;

impl NewRoom {
    /// Text in ASCII, which reads the same whatever the file's encoding is.
    pub fn quote(text: &str) -> Literal {
        let escaped = |letter: char| match letter {
            '"' | '\\' => format!("\\{letter}"),
            ' '..='~' => letter.into(),
            '\0'..='\u{ffff}' => format!("\\u{:04x}", u32::from(letter)),
            _ => format!("\\U{:08x}", u32::from(letter)),
        };
        format!("\"{}\"", text.chars().map(escaped).collect::<String>())
    }

    fn toml(&self) -> String {
        let is_bare = self.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        let keys: String = self.keys.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        format!("[projectors.{}]\n{keys}", if is_bare { self.name.clone() } else { Self::quote(&self.name) })
    }
}

/// The file as it is, which may not exist yet.
pub fn load_or_empty(path: &Path) -> CliResult<Rooms> {
    if path.try_exists().unwrap_or(true) { parse::load(path) } else { parse::parse(path, b"") }
}

/// `check` is given the file as it is once nobody else can add to it.
pub fn add(path: &Path, entry: &NewRoom, check: impl FnOnce(&Rooms) -> CliResult) -> CliResult {
    let by_hand =
        |why: String| CliError::usage(format!("{why}\nNothing was changed. This is the entry:\n\n{}", entry.toml()));
    let unwritable =
        |cause: io::Error| by_hand(format!("cannot write {}: {cause}; use sudo, or --config", path.display()));
    path.parent().map(fs::create_dir_all).transpose().map_err(unwritable)?;
    let mut file =
        File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(unwritable)?;
    // A file system without locks is no reason to stop.
    let _ = file.lock();
    let before = text::read_from(&file).map_err(unwritable)?;
    check(&parse::parse(path, &before)?)?;
    let addition = in_the_manner_of(&before, &entry.toml());
    parse::parse(path, &[&before[..], &addition].concat()).map_err(|failure| by_hand(failure.message))?;
    file.write_all(&addition).and_then(|()| file.sync_all()).map_err(|cause| {
        let _ = file.set_len(before.len() as u64);
        unwritable(cause)
    })
}

/// The entry with the file's line ends and width of characters, after a blank line.
fn in_the_manner_of(before: &[u8], entry: &str) -> Vec<u8> {
    let opening = match text::decode(before).unwrap_or_default() {
        text if text.is_empty() => "format = 1\n\n",
        text if text.ends_with('\n') => "\n",
        _ => "\n\n",
    };
    let addition = format!("{opening}{entry}").replace('\n', if before.contains(&b'\r') { "\r\n" } else { "\n" });
    // Text has a zero only as the high byte of UTF-16.
    match before.iter().position(|byte| *byte == 0).map(|at| at % 2) {
        None => addition.into(),
        Some(0) => addition.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Some(_) => addition.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    }
}
