//! The stub of each model's own Python classes, and of the package that exports them.
//!
//! A class is made of mixins, and each distinct one is written once. Those for methods are generic in what they
//! return, so the blocking and the async class share them. What does not come from a table is in `_typed.pyi`.

use super::python::{class_name, distinct};
use super::stubs::{NOTICE, PACKAGE, escape, spellings};
use projector_table::{Command, Kind, Model, Setting, names};

/// The package's other names, by the module that has them.
const EXPORTS: [(&str, &str); 9] = [
    ("", "choices"),
    ("_async", "AsyncProjector"),
    ("_client", "Projector"),
    ("_emulator", "Emulator Record"),
    (
        "_errors",
        "BadValueError DeadlineError GarbledError LinkError NoReplyError ProjectorError RefusedError RejectedError SpecError SupersededError UnsupportedError",
    ),
    ("_finding", "Diagnosis Read doctor ports rooms"),
    ("_models", "Command Erratum Model Setting encode model models"),
    ("_report", "Outcome"),
    ("_watch", "Change"),
];
const HEAD: &str = r#"# mypy: disable-error-code="assignment, misc, override, overload-overlap"
# ruff: noqa: E702, F401
from typing import Generic, Literal, TypeVar, overload

from typing_extensions import Never, TypeAlias

from . import choices as c
from ._async import AsyncProjector
from ._client import Projector
from ._typed import AsyncKnown, Awaited, Known, Lacking, ReadOnly, Report, Saved, Switch, WriteOnly

_T = TypeVar("_T")
"#;

/// Definitions that models share. One that is asked for again gets its earlier name.
#[derive(Default)]
struct Shared(Vec<(String, String, String)>);

impl Shared {
    /// `definition` has `$` in place of the name.
    fn name_of(&mut self, stem: &str, definition: String) -> String {
        if let Some((_, name, _)) = self.0.iter().find(|(other, _, known)| other == stem && *known == definition) {
            return name.clone();
        }
        let name = format!("_{stem}{}", 1 + self.0.iter().filter(|(other, ..)| other == stem).count());
        self.0.push((stem.into(), name.clone(), definition));
        name
    }

    fn alias(&mut self, stem: &str, type_: &str) -> String {
        self.name_of(stem, format!("$: TypeAlias = {type_}\n"))
    }

    /// The type of these names, with hyphens or with underscores.
    fn names<'a>(&mut self, stem: &str, all: impl IntoIterator<Item = &'a str>) -> String {
        let mut spelt: Vec<_> = all
            .into_iter()
            .flat_map(|name| [name.into(), names::snake(name)])
            .map(|name| format!("\"{name}\""))
            .collect();
        spelt.sort();
        spelt.dedup();
        match spelt.len() {
            0 => "Never".into(),
            1 | 2 => format!("Literal[{}]", spelt.join(", ")),
            _ => self.alias(stem, &format!("Literal[{}]", spelt.join(", "))),
        }
    }

    fn read_type(&mut self, setting: &Setting) -> String {
        let class = names::pascal(setting.name());
        let member = |choice: &projector_table::Choice| format!("c.{class}.{}", names::shouted(choice.name()));
        match setting.kind() {
            Kind::Number => "int".into(),
            Kind::Switch => "bool".into(),
            Kind::Choice => {
                let members: Vec<_> = setting.choices().iter().map(member).collect();
                self.alias(&class, &format!("Literal[{}] | c.Unknown", members.join(", ")))
            }
            _ => "str".into(),
        }
    }

    /// It includes what a read gives, so that a value can be put back.
    fn write_type(&mut self, setting: &Setting) -> String {
        match setting.kind() {
            Kind::Switch => "Switch".into(),
            Kind::Choice => {
                let type_ = format!("{} | Literal[{}]", self.read_type(setting), spellings(setting, false).join(", "));
                self.alias(&format!("New{}", names::pascal(setting.name())), &type_)
            }
            _ => self.read_type(setting),
        }
    }

    fn mixin(&mut self, stem: &str, base: &str, body: &str) -> String {
        self.name_of(stem, format!("\nclass ${base}:\n{body}"))
    }

    /// A choice has the model's own values. The setter's type variable keeps mypy from narrowing it to one of them.
    fn choice_property(&mut self, setting: &Setting) -> String {
        let (name, class, read) =
            (names::snake(setting.name()), names::pascal(setting.name()), self.read_type(setting));
        let doc = escape(&format!("{}: {}.", setting.description(), setting.values_text())).replace('$', "\\x24");
        let mut body = format!("    @property\n    def {name}(self) -> {read}:\n        \"\"\"{doc}\"\"\"\n");
        if setting.is_writable() {
            let bound = self.write_type(setting);
            let variable = self.name_of(&format!("Any{class}"), format!("$ = TypeVar(\"$\", bound={bound})\n"));
            body += &format!("    @{name}.setter\n    def {name}(self, value: {variable}) -> None: ...\n");
        }
        self.mixin(&format!("Has{class}"), "", &body)
    }

    /// The mixins that put right what the union of all models says of this one's properties.
    fn properties(&mut self, model: &Model, everywhere: &[&Setting]) -> Vec<String> {
        let (mut mixins, mut body) = (Vec::new(), String::new());
        for setting in model.settings() {
            let name = names::snake(setting.name());
            let is_writable_elsewhere =
                everywhere.iter().any(|other| other.name() == setting.name() && other.is_writable());
            match (setting.is_readable(), setting.is_writable()) {
                (true, _) if setting.kind() == Kind::Choice => mixins.push(self.choice_property(setting)),
                (true, false) if is_writable_elsewhere => {
                    body += &format!("    {name}: ReadOnly[{}]\n", self.read_type(setting))
                }
                (false, true) => body += &format!("    {name}: WriteOnly[{}]\n", self.write_type(setting)),
                _ => {}
            }
        }
        let has = |name: &str| model.setting(name).is_some_and(|own| own.is_readable() || own.is_writable());
        let lacking = distinct(everywhere.iter().map(|setting| setting.name()).filter(|name| !has(name)));
        if !lacking.is_empty() {
            // pyright would take a base's annotation over a plain assignment.
            let annotated: Vec<_> = lacking.into_iter().map(|name| names::snake(name) + ": Lacking").collect();
            body += &format!("    {}\n", annotated.join("; "));
        }
        mixins.extend((!body.is_empty()).then(|| self.mixin("Limits", "", &body)));
        mixins
    }

    /// The names of these settings, in one type for each type of value.
    fn by_type<'a>(
        &mut self,
        settings: impl Iterator<Item = &'a Setting>,
        type_of: fn(&mut Self, &Setting) -> String,
    ) -> Vec<(String, String)> {
        let typed: Vec<_> = settings.map(|setting| (type_of(self, setting), setting.name())).collect();
        let group = |type_: String| {
            let members = typed.iter().filter(|(own, _)| *own == type_).map(|(_, name)| *name);
            (self.names("Names", members), type_)
        };
        distinct(typed.iter().map(|(type_, _)| type_.clone())).into_iter().map(group).collect()
    }

    /// `get` gives a type of its own for each setting, so it is the one method that is written twice.
    fn getter(&mut self, model: &Model, is_async: bool) -> String {
        let groups = self.by_type(model.settings().iter().filter(|setting| setting.is_readable()), Self::read_type);
        let (stem, def) = if is_async { ("AsyncGet", "async def") } else { ("Get", "def") };
        let signatures = groups.iter().map(|(names, type_)| format!("{def} get(self, setting: {names}) -> {type_}"));
        self.mixin(stem, "", &overloads(signatures.collect(), &format!("{def} get(self, setting: Never) -> Never")))
    }

    fn setter(&mut self, model: &Model) -> String {
        let groups = self.by_type(model.settings().iter().filter(|setting| setting.is_writable()), Self::write_type);
        let signatures =
            groups.iter().map(|(names, type_)| format!("def set(self, setting: {names}, value: {type_}) -> _T"));
        self.mixin(
            "Set",
            "(Generic[_T])",
            &overloads(signatures.collect(), "def set(self, setting: Never, value: Never) -> _T"),
        )
    }

    fn applier(&mut self, model: &Model) -> String {
        let keyword =
            |setting: &Setting| format!(", {}: {} = ...", names::snake(setting.name()), self.write_type(setting));
        let is_free =
            |setting: &&Setting| setting.is_writable() && !matches!(setting.name(), "dry-run" | "deadline" | "saved");
        let keywords: String = model.settings().iter().filter(is_free).map(keyword).collect();
        let scene = if keywords.contains(", scene:") { "" } else { "scene: str | None = None, " };
        let options = format!("saved: Saved = None, /, *, {scene}dry_run: bool = False, deadline: float | None = None");
        self.mixin("Apply", "(Generic[_T])", &format!("    def apply(self, {options}{keywords}) -> _T: ...\n"))
    }

    /// The names that `send`, `adjust`, `toggle` and `watch` take.
    fn vocabulary(&mut self, model: &Model) -> String {
        let settings = |is_meant: fn(&Setting) -> bool| {
            model.settings().iter().filter(move |setting| is_meant(setting)).map(Setting::name)
        };
        let stems =
            model.commands().iter().filter_map(|key| key.name().strip_suffix("-up").or(key.name().strip_suffix("-in")));
        let numbers =
            settings(|setting| setting.kind() == Kind::Number && setting.is_readable() && setting.is_writable());
        let two_way =
            settings(|setting| setting.has_cycling_key() || (setting.is_readable() && setting.settable().count() == 2));
        let rows = |has_value: bool| {
            model.commands().iter().filter(move |row| (row.value_len() > 0) == has_value).map(Command::name)
        };
        let types = [
            self.names("Keys", rows(false)),
            self.names("Writes", rows(true)),
            self.names("Numbers", numbers.chain(stems)),
            self.names("Toggles", two_way),
            self.names("Readable", settings(Setting::is_readable)),
        ];
        types.join(", ")
    }

    /// The client is named again as the last base, or mypy would not take it for what two models have in common.
    fn classes(&mut self, model: &Model, everywhere: &[&Setting]) -> String {
        let (name, title) = (class_name(model), escape(&model.title()));
        let (set, apply, words) = (self.setter(model), self.applier(model), self.vocabulary(model));
        let (get, async_get) = (self.getter(model, false), self.getter(model, true));
        let properties: String = self.properties(model, everywhere).iter().map(|mixin| format!("{mixin}, ")).collect();
        format!(
            "\nclass {name}({properties}{get}, {set}[None], {apply}[Report], Known[{words}], Projector):\n    \"\"\"A {title}.\"\"\"\n\
             \nclass Async{name}({async_get}, {set}[Awaited[None]], {apply}[Awaited[Report]], AsyncKnown[{words}], AsyncProjector):\n    \
             \"\"\"A {title}, for asyncio.\"\"\"\n"
        )
    }
}

fn overloads(signatures: Vec<String>, if_none: &str) -> String {
    match signatures.as_slice() {
        [] => format!("    {if_none}: ...\n"),
        [only] => format!("    {only}: ...\n"),
        several => several.iter().map(|signature| format!("    @overload\n    {signature}: ...\n")).collect(),
    }
}

pub(super) fn all(models: &[Model]) -> Vec<(String, String)> {
    let (mut shared, everywhere) = (Shared::default(), models.iter().flat_map(Model::settings).collect::<Vec<_>>());
    let classes: String = models.iter().map(|model| shared.classes(model, &everywhere)).collect();
    let (aliases, mixins): (Vec<_>, Vec<_>) = shared
        .0
        .iter()
        .map(|(_, name, definition)| definition.replace('$', name))
        .partition(|text| !text.starts_with('\n'));
    let stub = format!("{NOTICE}\n{HEAD}{}{}{classes}", aliases.concat(), mixins.concat());
    vec![(format!("{PACKAGE}/_classes.pyi"), stub), (format!("{PACKAGE}/__init__.pyi"), package(models))]
}

/// Type checkers take only what a literal `__all__` names.
fn package(models: &[Model]) -> String {
    let classes: Vec<_> = models.iter().map(class_name).flat_map(|name| [format!("Async{name}"), name]).collect();
    let classes = classes.join(" ");
    let exports = EXPORTS.into_iter().chain([("_classes", classes.as_str())]);
    let imports: String = exports
        .clone()
        .map(|(module, names)| format!("from .{module} import {}\n", names.replace(' ', ", ")))
        .collect();
    let quoted: Vec<_> = exports.flat_map(|(_, names)| names.split(' ')).map(|name| format!("\"{name}\"")).collect();
    format!("{NOTICE}\n{imports}\n__version__: str\n__all__ = [{}]\n", quoted.join(", "))
}
