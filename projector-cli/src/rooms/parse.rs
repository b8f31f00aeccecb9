//! Format 1 of the rooms file. Errors give a line and a column but never quote the file, which may hold passwords.

use super::scenes::{Scene, SceneSetting, Scenes};
use crate::args::MqttArgs;
use crate::error::{CliError, CliResult};
use crate::target::Target;
use projector_codegen::text;
use projector_core::{Model, Options, Value, models};
use projector_table::{names, number};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

const KEYS: [&str; 7] = ["port", "model", "spec", "timeout", "crc", "pjlink", "pjlink-password"];
const MQTT_KEYS: [&str; 5] = ["url", "password", "ca", "prefix", "discovery"];
const MAX_SHOWN: usize = 50;

/// What a rooms file says. It may name no projector.
pub struct Rooms {
    pub path: PathBuf,
    /// In the order of the file.
    pub projectors: Vec<Target>,
    pub scenes: Scenes,
}

pub fn load(path: &Path) -> CliResult<Rooms> {
    let shown = path.display();
    let unreadable = |cause| {
        CliError::usage(format!("cannot read the rooms file {shown}: {cause}. Give --config, or run `projector setup`"))
    };
    parse(path, &text::read(path).map_err(unreadable)?)
}

pub fn parse(path: &Path, content: &[u8]) -> CliResult<Rooms> {
    let text = text::decode(content).map_err(|cause| CliError::usage(format!("{}: {cause}", path.display())))?;
    let mut parser = RoomsParser { path, text: &text, mistakes: Vec::new(), specs: HashMap::new() };
    let (projectors, scenes) = match DeTable::parse(&text) {
        Ok(table) => parser.file(table.get_ref()),
        Err(error) => {
            let message =
                format!("{}; write key = \"text\" under a heading such as [projectors.hall]", error.message());
            parser.mistake(error.span().unwrap_or_default().start, message).unwrap_or_default()
        }
    };
    parser.mistakes.sort();
    let shown =
        parser.mistakes.iter().take(MAX_SHOWN).map(|(at, message)| format!("{}: {message}", parser.locate(*at)));
    match shown.collect::<Vec<_>>().join("\nerror: ") {
        mistakes if mistakes.is_empty() => Ok(Rooms { path: path.into(), projectors, scenes }),
        mistakes => Err(CliError::usage(mistakes)),
    }
}

struct RoomsParser<'a> {
    path: &'a Path,
    text: &'a str,
    /// Offsets and messages.
    mistakes: Vec<(usize, String)>,
    specs: HashMap<String, Result<&'static Model, String>>,
}

impl RoomsParser<'_> {
    fn locate(&self, offset: usize) -> String {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        format!("{}:{}:{column}", self.path.display(), before.matches('\n').count() + 1)
    }

    /// A path in the file is from the file's own folder.
    fn beside(&self, file: &str) -> PathBuf {
        self.path.parent().unwrap_or(self.path).join(file)
    }

    fn mistake<T>(&mut self, offset: usize, message: impl Into<String>) -> Option<T> {
        self.mistakes.push((offset, message.into()));
        None
    }

    fn refuse_unknown(&mut self, table: &DeTable, known: &[&str], mend: &str) {
        for key in table.keys().filter(|key| !known.contains(&&**key.get_ref())) {
            let hint = names::suggestion(key.get_ref(), known.iter().copied());
            self.mistake::<()>(key.span().start, format!("unknown key {:?}: {hint}{mend}", key.get_ref()));
        }
    }

    fn table<'t, 'i>(&mut self, value: &'t Spanned<DeValue<'i>>, heading: &str) -> Option<&'t DeTable<'i>> {
        let mend = || format!("write a heading such as [{heading}{}]", if heading == "mqtt" { "" } else { ".NAME" });
        value.get_ref().as_table().or_else(|| self.mistake(value.span().start, mend()))
    }

    fn file(&mut self, file: &DeTable) -> (Vec<Target>, Scenes) {
        self.refuse_unknown(
            file,
            &["format", "projectors", "scenes", "mqtt"],
            "Each projector goes under [projectors.NAME]",
        );
        if let Some(format) = file.get("format").filter(|format| number(format.get_ref()) != Some(1.0)) {
            self.mistake::<()>(format.span().start, "this release reads only format = 1; upgrade for a newer file");
        }
        let mqtt = file
            .get("mqtt")
            .and_then(|mqtt| self.table(mqtt, "mqtt"))
            .map(|table| self.mqtt(table))
            .unwrap_or_default();
        let scenes = self.named_tables(file, "scenes").into_iter();
        let scenes = Scenes::new(self.path, scenes.map(|(name, at, table)| self.scene(name, at, table)).collect());
        let (mut rooms, mut addresses) = (Vec::new(), HashMap::new());
        for (name, at, table) in self.named_tables(file, "projectors") {
            let Some(room) = self.room(&name, at, table) else { continue };
            let address = room.pjlink.filter(|address| address.port() != 0);
            if let Some(other) = address.and_then(|address| addresses.insert(address, name.clone())) {
                self.mistake::<()>(at, format!("{name:?} has the PJLink address of {other:?}; give each its own"));
            }
            rooms.push(Target { mqtt: mqtt.clone(), scenes: Some(scenes.clone()), ..room });
        }
        (rooms, scenes)
    }

    /// The tables under a heading, in the order of the file, each with its name and its offset.
    fn named_tables<'t, 'i>(&mut self, file: &'t DeTable<'i>, heading: &str) -> Vec<(String, usize, &'t DeTable<'i>)> {
        let entries = file.get(heading).and_then(|tables| self.table(tables, heading));
        let (mut tables, mut taken) = (Vec::new(), HashMap::new());
        for (key, value) in in_order(entries) {
            let (name, at) = (text::tidy(key.get_ref()), key.span().start);
            if names::squash(&name).is_empty() {
                self.mistake::<()>(at, format!("a {} needs a name", heading.trim_end_matches('s')));
            } else if let Some(other) = taken.insert(names::squash(&name), name.clone()) {
                self.mistake::<()>(at, format!("{name:?} cannot be told from {other:?}; rename one"));
            }
            tables.extend(self.table(value, heading).map(|table| (name, at, table)));
        }
        tables
    }

    /// What its names and values mean depends on the model, so they are checked when it is used.
    fn scene(&self, name: String, at: usize, table: &DeTable) -> Scene {
        let wish = |(key, value): (&Spanned<DeString>, &Spanned<DeValue>)| {
            let written = match value.get_ref() {
                DeValue::String(text) => Value::from(text.to_string()),
                DeValue::Boolean(is_on) => Value::from(*is_on),
                other if let Some(number) = number(other) => {
                    number::whole(&number.to_string()).map_or_else(|| number.to_string().into(), Value::Number)
                }
                // No setting takes it, and the error shows it as it is written.
                _ => Value::from(self.text.get(value.span()).unwrap_or_default()),
            };
            SceneSetting { setting: key.get_ref().to_string(), value: written, location: self.locate(key.span().start) }
        };
        Scene { name, location: self.locate(at), settings: in_order(Some(table)).into_iter().map(wish).collect() }
    }

    /// A text value, if it is there and `parse` takes it.
    fn text<T>(
        &mut self,
        table: &DeTable,
        key: &str,
        parse: impl FnOnce(&mut Self, &str) -> Result<T, String>,
    ) -> Option<T> {
        let value = table.get(key)?;
        let parsed = match value.get_ref() {
            DeValue::String(text) => parse(self, text),
            DeValue::Integer(port) if key == "pjlink" => parse(self, port.as_str()),
            _ => Err(format!("{key} must be text; put it in quotes")),
        };
        parsed.map_or_else(|message| self.mistake(value.span().start, message), Some)
    }

    fn room(&mut self, name: &str, at: usize, table: &DeTable) -> Option<Target> {
        self.refuse_unknown(table, &KEYS, &format!("The keys: {}", KEYS.join(", ")));
        let has = |key: &str| table.get(key).is_some();
        if !has("port") {
            self.mistake::<()>(at, format!("{name:?} has no port; add port = \"/dev/ttyUSB0\" or the like"));
        }
        if has("model") == has("spec") {
            self.mistake::<()>(at, format!("{name:?} needs either model = \"ID\" or spec = \"FILE\""));
        }
        let model = self.text(table, "model", |_, id| models::find(id).map_err(|error| error.to_string()));
        let model = self.text(table, "spec", Self::spec).or(model);
        let port = self.text(table, "port", |_, port| {
            let checked = model.map(|model| Options::new().open_later(port, model)).transpose();
            checked.map(|_| port.to_owned()).map_err(|error| error.to_string())
        });
        let timeout = table.get("timeout").and_then(|value| {
            let seconds = number(value.get_ref()).filter(|seconds| (0.001..=3600.0).contains(seconds));
            let wrong = "timeout must be a number of seconds from 0.001 to 3600, without quotes";
            seconds.map(Duration::from_secs_f64).or_else(|| self.mistake(value.span().start, wrong))
        });
        let crc = self.text(table, "crc", |_, form| form.parse());
        let pjlink = self.text(table, "pjlink", |_, address| crate::listen::parse(address, crate::listen::PJLINK));
        let pjlink_password = self.text(table, "pjlink-password", |_, password| match password {
            "" => Err("pjlink-password is empty; give one, or remove the line".into()),
            _ => Ok(password.to_owned()),
        });
        Some(Target {
            name: Some(name.into()),
            port: port?,
            model: model?,
            spec: table.get("spec").and_then(|file| file.get_ref().as_str()).map(|file| self.beside(file)),
            timeout,
            crc,
            pjlink,
            pjlink_password,
            mqtt: MqttArgs::default(),
            scenes: None,
        })
    }

    fn mqtt(&mut self, table: &DeTable) -> MqttArgs {
        self.refuse_unknown(table, &MQTT_KEYS, &format!("The keys: {}", MQTT_KEYS.join(", ")));
        let mut text = |key| self.text(table, key, |_, text| Ok(text.to_owned()));
        let [url, password, ca, prefix, discovery] = MQTT_KEYS.map(&mut text);
        MqttArgs { url, password, ca: ca.map(|file| self.beside(&file)), prefix, discovery }
    }

    fn spec(&mut self, file: &str) -> Result<&'static Model, String> {
        let path = self.beside(file);
        let load = || models::load(path).map_err(|error| error.to_string());
        self.specs.entry(file.into()).or_insert_with(load).clone()
    }
}

fn in_order<'t, 'i>(table: Option<&'t DeTable<'i>>) -> Vec<(&'t Spanned<DeString<'i>>, &'t Spanned<DeValue<'i>>)> {
    let mut entries: Vec<_> = table.into_iter().flatten().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(integer) => i32::from_str_radix(integer.as_str(), integer.radix()).ok().map(f64::from),
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    }
}
