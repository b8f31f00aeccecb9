//! Adds a projector to the rooms file. The entry is appended, so the existing content is unchanged.

use super::parse::{self, Rooms};
use super::system_files::{self, is_system_file};
use crate::error::{CliError, CliResult};
use projector_table::text;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

pub struct NewRoom {
    name: String,
    /// Its `key = value` lines, in TOML.
    lines: String,
}

impl NewRoom {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), lines: String::new() }
    }

    pub fn add_text(&mut self, key: &str, text: &str) {
        self.lines += &format!("{key} = {}\n", toml_string(text));
    }

    pub fn add_number(&mut self, key: &str, number: f64) {
        self.lines += &format!("{key} = {number}\n");
    }

    pub fn add_flag(&mut self, key: &str) {
        self.lines += &format!("{key} = true\n");
    }

    fn to_toml(&self) -> String {
        let is_bare_key = self.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        let key = if is_bare_key { self.name.clone() } else { toml_string(&self.name) };
        format!("[projectors.{key}]\n{}", self.lines)
    }
}

/// Quotes text using only ASCII, so that it means the same in any encoding of the file.
fn toml_string(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        ' '..='~' => letter.into(),
        '\0'..='\u{ffff}' => format!("\\u{:04x}", u32::from(letter)),
        _ => format!("\\U{:08x}", u32::from(letter)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// Loads the rooms file. One that does not exist counts as empty.
pub fn load_or_empty(path: &Path) -> CliResult<Rooms> {
    if path.try_exists().unwrap_or(true) { parse::load(path, "--config") } else { parse::parse(path, b"") }
}

/// Appends `room`. `check` is called with the file's content once the file is locked, and can still prevent that.
/// Gives the new content.
pub fn add(path: &Path, room: &NewRoom, check: impl FnOnce(&Rooms) -> CliResult) -> CliResult<Rooms> {
    let entry = room.to_toml();
    // The error shows the entry, so that the user can add it by hand.
    let not_added = |why: String| CliError::usage(format!("{why}\nNothing was changed. This is the entry:\n\n{entry}"));
    let cannot_write =
        |cause: io::Error| not_added(format!("cannot write {}: {cause}; use sudo, or --config", path.display()));
    if let Some(folder) = path.parent() {
        let created =
            if is_system_file(path) { system_files::create_folder(folder) } else { fs::create_dir_all(folder) };
        created.map_err(cannot_write)?;
    }
    let mut file =
        File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(cannot_write)?;
    // Carry on if the file system has no locks.
    let _ = file.lock();
    let existing = text::read_from(&file).map_err(cannot_write)?;
    // The permissions of a file that has content are its owner's choice, and it may hold passwords.
    if existing.is_empty() && is_system_file(path) {
        system_files::make_readable_by_all(path).map_err(cannot_write)?;
    }
    check(&parse::parse(path, &existing)?)?;

    let addition = encode_to_match(&existing, &entry);
    let rooms = parse::parse(path, &[&existing[..], &addition].concat()).map_err(|error| not_added(error.message))?;
    if let Err(cause) = file.write_all(&addition).and_then(|()| file.sync_all()) {
        let _ = file.set_len(existing.len() as u64);
        return Err(cannot_write(cause));
    }
    Ok(rooms)
}

/// The bytes to append: a blank line and the entry, with the line ends and the encoding of the existing content.
fn encode_to_match(existing: &[u8], entry: &str) -> Vec<u8> {
    let separator = match text::decode(existing).unwrap_or_default() {
        text if text.is_empty() => "format = 1\n\n",
        text if text.ends_with('\n') => "\n",
        _ => "\n\n",
    };
    let line_end = if existing.contains(&b'\r') { "\r\n" } else { "\n" };
    let addition = format!("{separator}{entry}").replace('\n', line_end);
    match existing {
        [0xfe, 0xff, ..] => addition.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [0xff, 0xfe, ..] => addition.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => addition.into(),
    }
}
