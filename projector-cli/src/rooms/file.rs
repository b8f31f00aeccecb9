//! Format 1 of the rooms file. Errors give a line and a column but never quote the file, which may hold passwords.

use crate::args::Mqtt;
use crate::failure::{Failure, Outcome};
use crate::target::Target;
use projector_codegen::text;
use projector_core::{Model, Options, models};
use projector_table::names;
use std::collections::HashMap;
use std::{path::Path, time::Duration};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const KEYS: [&str; 7] = ["port", "model", "spec", "timeout", "crc", "pjlink", "pjlink-password"];
const MQTT_KEYS: [&str; 5] = ["url", "password", "ca", "prefix", "discovery"];
const EXAMPLE: &str = "[projectors.hall]\nport = \"/dev/ttyUSB0\"\nmodel = \"4210x\"";
const MAX_SHOWN: usize = 50;

pub fn load(path: &Path) -> Outcome<Vec<Target>> {
    let shown = path.display();
    let unreadable = |cause| {
        Failure::usage(format!(
            "cannot read the rooms file {shown}: {cause}. Give --config, or create it like this:\n\n{EXAMPLE}"
        ))
    };
    let text = text::decode(&text::read(path).map_err(unreadable)?);
    let text = text.map_err(|cause| Failure::usage(format!("{shown}: {cause}")))?;
    let mut reader = Reader { folder: path.parent().unwrap_or(path), mistakes: Vec::new(), specs: HashMap::new() };
    let rooms = match DeTable::parse(&text) {
        Ok(table) => reader.file(table.get_ref()),
        Err(error) => {
            let message =
                format!("{}; write key = \"text\" under a heading such as [projectors.hall]", error.message());
            reader.mistake(error.span().unwrap_or_default().start, message).unwrap_or_default()
        }
    };
    reader.mistakes.sort();
    let locate = |(offset, message): &(usize, String)| {
        let before = &text[..text.floor_char_boundary(*offset)];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        format!("{shown}:{}:{column}: {message}", before.matches('\n').count() + 1)
    };
    match reader.mistakes.iter().take(MAX_SHOWN).map(locate).collect::<Vec<_>>().join("\nerror: ") {
        mistakes if !mistakes.is_empty() => Err(Failure::usage(mistakes)),
        _ if rooms.is_empty() => {
            Err(Failure::usage(format!("{shown} names no projector; add one like this:\n\n{EXAMPLE}")))
        }
        _ => Ok(rooms),
    }
}

struct Reader<'a> {
    folder: &'a Path,
    /// Offsets and messages.
    mistakes: Vec<(usize, String)>,
    specs: HashMap<String, Result<&'static Model, String>>,
}

impl Reader<'_> {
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

    fn table<'t, 'i>(&mut self, value: &'t Spanned<DeValue<'i>>) -> Option<&'t DeTable<'i>> {
        value
            .get_ref()
            .as_table()
            .or_else(|| self.mistake(value.span().start, "write a heading such as [projectors.hall]"))
    }

    fn file(&mut self, file: &DeTable) -> Vec<Target> {
        self.refuse_unknown(file, &["format", "projectors", "mqtt"], "Each projector goes under [projectors.NAME]");
        if let Some(format) = file.get("format").filter(|format| number(format.get_ref()) != Some(1.0)) {
            self.mistake::<()>(format.span().start, "this release reads only format = 1; upgrade for a newer file");
        }
        let mqtt = file.get("mqtt").and_then(|mqtt| self.table(mqtt)).map(|table| self.mqtt(table)).unwrap_or_default();
        let projectors = file.get("projectors").and_then(|projectors| self.table(projectors));
        let mut entries: Vec<_> = projectors.into_iter().flatten().collect();
        entries.sort_by_key(|(name, _)| name.span().start);
        let (mut rooms, mut taken, mut addresses) = (Vec::new(), HashMap::new(), HashMap::new());
        for (key, value) in entries {
            let (name, at) = (text::tidy(key.get_ref()), key.span().start);
            if names::squash(&name).is_empty() {
                self.mistake::<()>(at, "a projector needs a name");
            } else if let Some(other) = taken.insert(names::squash(&name), name.clone()) {
                self.mistake::<()>(at, format!("{name:?} cannot be told from {other:?}; rename one"));
            }
            let Some(room) = self.table(value).and_then(|table| self.room(&name, at, table)) else { continue };
            let address = room.pjlink.filter(|address| address.port() != 0);
            if let Some(other) = address.and_then(|address| addresses.insert(address, name.clone())) {
                self.mistake::<()>(at, format!("{name:?} has the PJLink address of {other:?}; give each its own"));
            }
            rooms.push(Target { mqtt: mqtt.clone(), ..room });
        }
        rooms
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
            spec: table.get("spec").and_then(|file| file.get_ref().as_str()).map(|file| self.folder.join(file)),
            timeout,
            crc,
            pjlink,
            pjlink_password,
            mqtt: Mqtt::default(),
        })
    }

    fn mqtt(&mut self, table: &DeTable) -> Mqtt {
        self.refuse_unknown(table, &MQTT_KEYS, &format!("The keys: {}", MQTT_KEYS.join(", ")));
        let folder = self.folder;
        let mut text = |key| self.text(table, key, |_, text| Ok(text.to_owned()));
        Mqtt {
            url: text("url"),
            password: text("password"),
            ca: text("ca").map(|file| folder.join(file)),
            prefix: text("prefix"),
            discovery: text("discovery"),
        }
    }

    fn spec(&mut self, file: &str) -> Result<&'static Model, String> {
        let load = || models::load(self.folder.join(file)).map_err(|error| error.to_string());
        self.specs.entry(file.into()).or_insert_with(load).clone()
    }
}

fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Integer(integer) => i32::from_str_radix(integer.as_str(), integer.radix()).ok().map(f64::from),
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    }
}
