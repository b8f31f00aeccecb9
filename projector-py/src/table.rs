//! A model's table.

use crate::convert::{CALL_DOCTOR, OrRaise, crc_form, from_value, to_value};
use crate::mutex::lock;
use projector_core::{Command, Kind, Model, Request, Setting, Value, lookup, models};
use projector_table::names;
use projector_table::text;
use projector_tools::python;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Mutex;

/// Name, code, kind, label, setting, destructive.
type CommandRow = (&'static str, u8, &'static str, &'static str, Option<&'static str>, bool, bool);
/// Name, kind, description, unit, readable, writable, range, choices.
type SettingRow = (&'static str, &'static str, &'static str, Option<&'static str>, bool, bool, Limits, Vec<ChoiceRow>);
/// Least, most, step.
type Limits = (Option<i32>, Option<i32>, i64);
type ChoiceRow = (&'static str, Option<u8>);
/// Command, code, kind, note, listed, computed.
type ErratumRow = (&'static str, u8, &'static str, &'static str, Option<u16>, Option<u16>);

#[pyclass(frozen, module = "projector._native")]
pub struct Table {
    pub model: &'static Model,
    /// The text of its file, unless it is built in.
    yaml: Option<String>,
}

impl From<&'static Model> for Table {
    fn from(model: &'static Model) -> Self {
        Self { model, yaml: None }
    }
}

/// The models from spec files, for the words of their choices. It is locked only with the GIL held.
static OWN_MODELS: Mutex<Vec<&'static Model>> = Mutex::new(Vec::new());

impl Table {
    fn of_own_spec(model: &'static Model, yaml: Option<String>) -> Self {
        let mut known = lock(&OWN_MODELS);
        if !known.iter().any(|other| std::ptr::eq(*other, model)) {
            known.push(model);
        }
        Self { model, yaml }
    }
}

/// A command with its values, which are not checked yet.
pub fn command_values(
    py: Python<'_>,
    model: &'static Model,
    command: &str,
    values: &[Bound<'_, PyAny>],
) -> PyResult<(&'static Command, Vec<Value>)> {
    let command = lookup::command(model, command).or_raise(py)?;
    Ok((command, values.iter().map(|value| to_value(value, model.written_by(command))).collect::<PyResult<_>>()?))
}

#[pymethods]
impl Table {
    #[staticmethod]
    fn all() -> Vec<Self> {
        models::all().map(Self::from).collect()
    }

    #[staticmethod]
    fn find(py: Python<'_>, name: &str) -> PyResult<Self> {
        models::find(name).map(Self::from).or_raise(py)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let model = py.detach(|| models::load(&path)).or_raise(py)?;
        let yaml = text::read(&path).ok().and_then(|bytes| text::decode(&bytes).ok());
        Ok(Self::of_own_spec(model, yaml))
    }

    /// Plain text from which `from_source` makes the same table, in any process: an id, or a whole spec.
    fn source(&self) -> &str {
        self.yaml.as_deref().unwrap_or(self.model.id())
    }

    #[staticmethod]
    fn from_source(py: Python<'_>, source: String) -> PyResult<Self> {
        if !source.contains(':') {
            return Self::find(py, &source);
        }
        Ok(Self::of_own_spec(models::from_yaml("the model's spec", source.as_bytes()).or_raise(py)?, Some(source)))
    }

    #[staticmethod]
    fn advice() -> String {
        models::advice() + CALL_DOCTOR
    }

    fn stands_in(&self) -> bool {
        self.model.stands_in()
    }

    /// The property of every built-in setting.
    #[staticmethod]
    fn every_property() -> Vec<String> {
        let mut settings: Vec<_> = models::all().flat_map(Model::settings).map(Setting::name).collect();
        settings.sort_unstable();
        settings.dedup();
        settings.into_iter().map(names::snake).collect()
    }

    /// This model's properties, each with its documentation.
    fn properties(&self) -> Vec<(String, String)> {
        let doc = |setting: &Setting| {
            format!(
                "{}.\n\nValues: {}. Access: {}.",
                setting.description(),
                setting.values_text(),
                setting.access_text()
            )
        };
        self.model.settings().iter().map(|setting| (names::snake(setting.name()), doc(setting))).collect()
    }

    /// The documentation of a property on every built-in model that has it.
    #[staticmethod]
    fn describe_everywhere(property: &str) -> String {
        python::describe_everywhere(property, &models::all().collect::<Vec<_>>())
    }

    /// The Python class of each built-in model, and its id.
    #[staticmethod]
    fn classes() -> Vec<(String, &'static str)> {
        models::all().map(|model| (python::class_name(model), model.id())).collect()
    }

    /// The property of a setting that can be read.
    fn readable(&self, py: Python<'_>, name: &str) -> PyResult<String> {
        let setting = lookup::setting(self.model, name).or_raise(py)?;
        lookup::reader(self.model, setting).map(|_| names::snake(setting.name())).or_raise(py)
    }

    /// The setting and the value of every built-in choice.
    #[staticmethod]
    fn choices() -> Vec<(&'static str, &'static str)> {
        let settings = models::all().flat_map(Model::settings).filter(|setting| setting.kind() == Kind::Choice);
        settings.flat_map(|setting| setting.choices().iter().map(|choice| (setting.name(), choice.name()))).collect()
    }

    /// Whether `word` would give the setting this choice, on a model that can be set to it.
    #[staticmethod]
    fn is_word_for(setting: &str, choice: &str, word: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (word, own_models) = (to_value(word, None)?, lock(&OWN_MODELS).clone());
        let found = models::all().chain(own_models).find_map(|model| {
            let setting = model.setting(setting).filter(|setting| setting.kind() == Kind::Choice)?;
            setting.settable().any(|other| other.name() == choice).then(|| lookup::value(model, setting, &word))
        });
        Ok(matches!(found, Some(Ok(Value::Choice(name))) if name == choice))
    }

    /// A name as a class and as an enum member.
    #[staticmethod]
    fn identifiers(name: &str) -> (String, String) {
        (names::pascal(name), names::shouted(name))
    }

    fn names(&self) -> (&'static str, &'static str, &'static str) {
        (self.model.id(), self.model.name(), self.model.maker())
    }

    fn has_property(&self, name: &str) -> bool {
        self.model.settings().iter().any(|setting| names::snake(setting.name()) == name)
    }

    fn property_hint(&self, name: &str) -> Option<String> {
        names::nearest(name, self.model.settings().iter().map(Setting::name)).map(names::snake)
    }

    fn commands(&self) -> Vec<CommandRow> {
        let row = |command: &'static Command| {
            let setting = self.model.setting_of(command).map(Setting::name);
            (
                command.name(),
                command.code(),
                command.kind(),
                command.label(),
                setting,
                command.is_destructive(),
                command.is_assumed(),
            )
        };
        self.model.commands().iter().map(row).collect()
    }

    fn settings(&self) -> Vec<SettingRow> {
        let row = |setting: &'static Setting| {
            let choices = setting.choices().iter().map(|choice| (choice.name(), choice.byte())).collect();
            let (least, most) = setting.range().map(|range| range.into_inner()).unzip();
            let (range, kind) = ((least, most, setting.step()), setting.kind().name());
            let (readable, writable) = (setting.is_readable(), setting.is_writable());
            (setting.name(), kind, setting.description(), setting.unit(), readable, writable, range, choices)
        };
        self.model.settings().iter().map(row).collect()
    }

    fn errata(&self) -> Vec<ErratumRow> {
        let rows = |command: &'static Command| {
            command.errata().iter().map(|erratum| {
                let words = (erratum.kind() == "crc").then(|| (command.listed_crc(), command.computed_crc()));
                let (listed, computed) = words.unzip();
                (command.name(), command.code(), erratum.kind(), erratum.note(), listed, computed)
            })
        };
        self.model.commands().iter().flat_map(rows).collect()
    }

    fn encode(
        &self,
        py: Python<'_>,
        command: &str,
        values: Vec<Bound<'_, PyAny>>,
        crc: Option<&str>,
    ) -> PyResult<Vec<u8>> {
        let (command, values) = command_values(py, self.model, command, &values)?;
        let request = Request::new(self.model, command.name(), &values).or_raise(py)?;
        Ok(request.frame_with(crc_form(py, crc)?.unwrap_or_default()).to_vec())
    }

    /// The command's name and its values.
    fn decode(&self, py: Python<'_>, frame: Vec<u8>) -> PyResult<(&'static str, Vec<Py<PyAny>>)> {
        let request = Request::decode(self.model, &frame).or_raise(py)?;
        let convert = |value: Value| match (self.model.written_by(request.command()), value) {
            (Some(setting), value) => from_value(py, setting, &value),
            (None, Value::Bytes(password)) => password.into_py_any(py),
            (None, other) => other.to_string().into_py_any(py),
        };
        Ok((request.command().name(), request.values().into_iter().map(convert).collect::<PyResult<_>>()?))
    }
}
