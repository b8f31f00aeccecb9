//! Parses format 1 of the rooms file. Errors give a line and a column but never quote the file, which may hold passwords.

use super::scenes::{Scene, SceneSetting, Scenes};
use super::target::TargetProjector;
use crate::args::MqttArgs;
use crate::error::{CliError, CliResult};
use crate::support::listen;
use projector_core::{Model, Options, Value, models};
use projector_table::text;
use projector_table::{names, number};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

const TOP_LEVEL_KEYS: [&str; 4] = ["format", "projectors", "scenes", "mqtt"];
const ROOM_KEYS: [&str; 9] =
    ["port", "model", "spec", "timeout", "crc", "assume-standby", "allow-partial", "pjlink", "pjlink-password"];
const PATH_KEYS: [&str; 3] = ["port", "spec", "ca"];
const MQTT_KEYS: [&str; 5] = ["url", "password", "ca", "prefix", "discovery"];
const MAX_ERRORS_SHOWN: usize = 50;
const BACKSLASH_ADVICE: &str =
    r"in double quotes a backslash begins an escape, so put such a text in single quotes, as in 'C:\av\mine.yaml'";

/// The content of a rooms file. It may have no projectors.
pub struct Rooms {
    pub path: PathBuf,
    /// In the order of the file.
    pub projectors: Vec<TargetProjector>,
    pub scenes: Scenes,
}

/// `config_option` is how the caller's user names another file.
pub fn load(path: &Path, config_option: &str) -> CliResult<Rooms> {
    let content = text::read(path).map_err(|cause| {
        let path = path.display();
        let advice = match cause.kind() {
            std::io::ErrorKind::PermissionDenied => "Let this user read it and its folder, as with `chmod a+r`".into(),
            _ => format!("Give {config_option}, or run `projector setup`"),
        };
        CliError::usage(format!("cannot read the rooms file {path}: {cause}. {advice}"))
    })?;
    parse(path, &content)
}

pub fn parse(path: &Path, content: &[u8]) -> CliResult<Rooms> {
    let text = text::decode(content).map_err(|cause| CliError::usage(format!("{}: {cause}", path.display())))?;
    let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let mut parser = RoomsParser { path, text: &text, line_starts, errors: Vec::new(), specs: HashMap::new() };
    match DeTable::parse(&text) {
        Ok(table) => {
            let rooms = parser.rooms(table.get_ref());
            if parser.errors.is_empty() {
                return Ok(rooms);
            }
        }
        Err(error) => {
            let offset = error.span().unwrap_or_default().start;
            let before = text[..text.floor_char_boundary(offset)].rsplit('\n').next().unwrap_or_default();
            let advice = if before.contains('"') && before.contains('\\') {
                BACKSLASH_ADVICE
            } else {
                "write key = \"text\" under a heading such as [projectors.hall]"
            };
            parser.error(offset, format!("{}; {advice}", error.message()));
        }
    }
    Err(parser.into_cli_error())
}

/// Errors sort by their position in the file.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ParseError {
    offset: usize,
    message: String,
}

/// A table such as `[projectors.hall]` or `[scenes.film]`.
struct NamedTable<'t, 'i> {
    name: String,
    /// Where its name is in the file.
    offset: usize,
    table: &'t DeTable<'i>,
}

/// Collects errors and carries on, so that all of them can be shown at once.
struct RoomsParser<'a> {
    path: &'a Path,
    text: &'a str,
    /// The offset at which each line begins.
    line_starts: Vec<usize>,
    errors: Vec<ParseError>,
    /// The spec files loaded so far. Many rooms may name the same one.
    specs: HashMap<String, Result<&'static Model, String>>,
}

impl RoomsParser<'_> {
    /// `FILE:LINE:COLUMN`
    fn location(&self, offset: usize) -> String {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|start| *start <= offset);
        let column = self.text[self.line_starts[line - 1]..offset].chars().count() + 1;
        format!("{}:{line}:{column}", self.path.display())
    }

    /// A relative path is relative to the rooms file's folder.
    fn resolve_path(&self, file: &str) -> PathBuf {
        self.path.parent().unwrap_or(self.path).join(file)
    }

    fn error(&mut self, offset: usize, message: impl Into<String>) {
        self.errors.push(ParseError { offset, message: message.into() });
    }

    fn into_cli_error(mut self) -> CliError {
        self.errors.sort();
        let mut lines = Vec::new();
        for error in self.errors.iter().take(MAX_ERRORS_SHOWN) {
            lines.push(format!("{}: {}", self.location(error.offset), error.message));
        }
        CliError::usage_lines(&lines)
    }

    fn reject_unknown_keys(&mut self, table: &DeTable, known: &[&str], advice: &str) {
        for key in table.keys() {
            let name: &str = key.get_ref();
            if !known.contains(&name) {
                let hint = names::suggestion(name, known.iter().copied());
                self.error(key.span().start, format!("unknown key {name:?}: {hint}{advice}"));
            }
        }
    }

    fn expect_table<'t, 'i>(&mut self, value: &'t Spanned<DeValue<'i>>, heading: &str) -> Option<&'t DeTable<'i>> {
        let table = value.get_ref().as_table();
        if table.is_none() {
            let suffix = if heading == "mqtt" { "" } else { ".NAME" };
            self.error(value.span().start, format!("write a heading such as [{heading}{suffix}]"));
        }
        table
    }

    fn rooms(&mut self, file: &DeTable) -> Rooms {
        self.reject_unknown_keys(file, &TOP_LEVEL_KEYS, "Each projector goes under [projectors.NAME]");
        if let Some(format) = file.get("format") {
            let start = format.span().start;
            match as_number(format.get_ref()) {
                Some(1.0) => {}
                Some(2.0..) => self.error(start, "this release reads only format = 1; upgrade for a newer file"),
                _ => self.error(start, "the format must be the number 1, without quotes; write format = 1"),
            }
        }
        let mqtt = match file.get("mqtt").and_then(|value| self.expect_table(value, "mqtt")) {
            Some(table) => self.mqtt(table),
            None => MqttArgs::default(),
        };
        let scene_tables = self.named_tables(file, "scenes");
        let scenes = Scenes::new(self.path, scene_tables.into_iter().map(|table| self.scene(table)).collect());

        let mut projectors = Vec::new();
        let mut rooms_by_pjlink_address = HashMap::new();
        for table in self.named_tables(file, "projectors") {
            let Some(room) = self.room(&table) else { continue };
            let NamedTable { name, offset, .. } = table;
            if let Some(address) = room.pjlink
                && address.port() != 0
                && let Some(other) = rooms_by_pjlink_address.insert(address, name.clone())
            {
                self.error(offset, format!("{name:?} has the PJLink address of {other:?}; give each its own"));
            }
            projectors.push(TargetProjector { mqtt: mqtt.clone(), scenes: Some(scenes.clone()), ..room });
        }
        Rooms { path: self.path.into(), projectors, scenes }
    }

    /// The tables `[HEADING.NAME]`, in the order of the file.
    fn named_tables<'t, 'i>(&mut self, file: &'t DeTable<'i>, heading: &str) -> Vec<NamedTable<'t, 'i>> {
        let mut tables = Vec::new();
        let Some(parent) = file.get(heading).and_then(|value| self.expect_table(value, heading)) else { return tables };
        let mut seen_names = HashMap::new();
        for (key, value) in in_file_order(parent) {
            let name = text::tidy(key.get_ref());
            let offset = key.span().start;
            if names::squash(&name).is_empty() {
                self.error(offset, format!("a {} needs a name", heading.trim_end_matches('s')));
            } else if [".", ".."].contains(&name.as_str()) {
                self.error(offset, format!("{name:?} cannot be part of a web address; give it another name"));
            } else if let Some(other) = seen_names.insert(names::squash(&name), name.clone()) {
                self.error(offset, format!("{name:?} cannot be told from {other:?}; rename one"));
            }
            if let Some(table) = self.expect_table(value, heading) {
                tables.push(NamedTable { name, offset, table });
            }
        }
        tables
    }

    /// A scene's settings and values depend on the model, so they are not validated until the scene is used.
    fn scene(&self, NamedTable { name, offset, table }: NamedTable) -> Scene {
        let mut settings = Vec::new();
        for (key, value) in in_file_order(table) {
            settings.push(SceneSetting {
                setting: key.get_ref().to_string(),
                value: self.scene_value(value),
                location: self.location(key.span().start),
            });
        }
        Scene { name, location: self.location(offset), settings }
    }

    fn scene_value(&self, value: &Spanned<DeValue>) -> Value {
        match value.get_ref() {
            DeValue::String(text) => Value::from(text.to_string()),
            DeValue::Boolean(is_on) => Value::from(*is_on),
            other if let Some(number) = as_number(other) => match number::whole(&number.to_string()) {
                Some(whole) => Value::Number(whole),
                None => number.to_string().into(),
            },
            // No setting accepts such a value. Its source text is kept for the error message.
            _ => Value::from(self.text.get(value.span()).unwrap_or_default()),
        }
    }

    /// Parses the text under `key`. Returns `None` if the key is missing, or after recording an error.
    fn parse_text<T>(
        &mut self,
        table: &DeTable,
        key: &str,
        parse: impl FnOnce(&mut Self, &str) -> Result<T, String>,
    ) -> Option<T> {
        let value = table.get(key)?;
        let parsed = match value.get_ref() {
            DeValue::String(text) if PATH_KEYS.contains(&key) && text.contains(char::is_control) => {
                Err(format!("{key} has a control character; {BACKSLASH_ADVICE}"))
            }
            DeValue::String(text) => parse(self, text),
            DeValue::Integer(port) if key == "pjlink" => parse(self, port.as_str()),
            _ => Err(format!("{key} must be text; put it in quotes")),
        };
        match parsed {
            Ok(parsed) => Some(parsed),
            Err(message) => {
                self.error(value.span().start, message);
                None
            }
        }
    }

    fn text(&mut self, table: &DeTable, key: &str) -> Option<String> {
        self.parse_text(table, key, |_, text| Ok(text.to_owned()))
    }

    fn timeout(&mut self, table: &DeTable) -> Option<Duration> {
        let value = table.get("timeout")?;
        if let Some(seconds) = as_number(value.get_ref())
            && (0.001..=3600.0).contains(&seconds)
        {
            return Some(Duration::from_secs_f64(seconds));
        }
        self.error(value.span().start, "timeout must be a number of seconds from 0.001 to 3600, without quotes");
        None
    }

    fn room(&mut self, &NamedTable { ref name, offset, table }: &NamedTable) -> Option<TargetProjector> {
        self.reject_unknown_keys(table, &ROOM_KEYS, &format!("The keys: {}", ROOM_KEYS.join(", ")));
        if table.get("port").is_none() {
            self.error(offset, format!("{name:?} has no port; add port = \"/dev/ttyUSB0\" or the like"));
        }
        if table.get("model").is_some() == table.get("spec").is_some() {
            self.error(offset, format!("{name:?} needs either model = \"ID\" or spec = \"FILE\""));
        }
        let built_in =
            self.parse_text(table, "model", |_, id| models::find_silently(id).map_err(|error| error.to_string()));
        let model = self.parse_text(table, "spec", Self::load_spec).or(built_in);
        let port = self.parse_text(table, "port", |_, port| {
            if let Some(model) = model {
                // This checks the port's syntax, and opens nothing.
                Options::new().open_later(port, model).map_err(|error| error.to_string())?;
            }
            Ok(port.to_owned())
        });
        let timeout = self.timeout(table);
        let crc = self.parse_text(table, "crc", |_, form| form.parse());
        let (assumes_standby, allows_partial) = (self.flag(table, "assume-standby"), self.flag(table, "allow-partial"));
        let pjlink = self.parse_text(table, "pjlink", |_, address| listen::parse(address, listen::PJLINK));
        let pjlink_password = self.parse_text(table, "pjlink-password", |_, password| match password {
            "" => Err("pjlink-password is empty; give one, or remove the line".into()),
            _ => Ok(password.to_owned()),
        });
        let spec = table.get("spec").and_then(|file| file.get_ref().as_str()).map(|file| self.resolve_path(file));
        let name = Some(name.clone());
        Some(TargetProjector {
            name,
            spec,
            timeout,
            crc,
            assumes_standby,
            allows_partial,
            pjlink,
            pjlink_password,
            ..TargetProjector::new(port?, model?)
        })
    }

    fn flag(&mut self, table: &DeTable, key: &str) -> bool {
        let Some(value) = table.get(key) else { return false };
        value.get_ref().as_bool().unwrap_or_else(|| {
            self.error(value.span().start, format!("{key} must be true or false, without quotes"));
            false
        })
    }

    fn mqtt(&mut self, table: &DeTable) -> MqttArgs {
        self.reject_unknown_keys(table, &MQTT_KEYS, &format!("The keys: {}", MQTT_KEYS.join(", ")));
        MqttArgs {
            url: self.text(table, "url"),
            password: self.text(table, "password"),
            ca: self.text(table, "ca").map(|file| self.resolve_path(&file)),
            prefix: self.text(table, "prefix"),
            discovery: self.text(table, "discovery"),
        }
    }

    fn load_spec(&mut self, file: &str) -> Result<&'static Model, String> {
        let path = self.resolve_path(file);
        let load = || models::load(path).map_err(|error| error.to_string());
        self.specs.entry(file.into()).or_insert_with(load).clone()
    }
}

fn in_file_order<'t, 'i>(table: &'t DeTable<'i>) -> Vec<(&'t Spanned<DeString<'i>>, &'t Spanned<DeValue<'i>>)> {
    let mut entries: Vec<_> = table.into_iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn as_number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(integer) => i32::from_str_radix(integer.as_str(), integer.radix()).ok().map(f64::from),
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    }
}
