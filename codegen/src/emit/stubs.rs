//! Python stubs for what the package builds from the tables at run time: the properties and the enums.
//!
//! One class serves every model, so a stub is the union over them.

use projector_table::{Kind, Model, Setting, names};

const NOTICE: &str = "# Generated from spec/ by `cargo regenerate`. Do not edit.";
const PACKAGE: &str = "projector-py/python/projector";

/// One setting on every model that has it.
struct Union<'a> {
    name: &'a str,
    owners: Vec<(&'a Model, &'a Setting)>,
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// Text from a spec, made inert for a docstring.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

pub(super) fn all(models: &[Model]) -> Vec<(String, String)> {
    let mut names = distinct(models.iter().flat_map(|model| model.settings().iter().map(Setting::name)));
    names.sort_unstable();
    let owners = |name: &str| {
        let of = |model| {
            Model::settings(model).iter().find(|setting| setting.name() == name).map(|setting| (model, setting))
        };
        models.iter().filter_map(of).collect()
    };
    let unions: Vec<_> = names.into_iter().map(|name| Union { name, owners: owners(name) }).collect();
    let properties = |inside: bool| unions.iter().map(|union| union.property(inside)).collect::<String>();
    let variables: String = unions.iter().filter_map(Union::type_variable).collect();
    let settings = format!(
        "{NOTICE}\nfrom typing import Literal, TypeVar\n\nfrom . import choices\n\n{variables}\n\
         class Settings:\n    \"\"\"A property for each setting of each built-in model.\"\"\"\n\n    __slots__ = ()\n{}\n\
         class EmulatorSettings:\n    \"\"\"The same from inside, where everything can be read and set.\"\"\"\n\n    \
         __slots__ = ()\n{}",
        properties(false),
        properties(true),
    );
    let choices = format!(
        "{NOTICE}\n\"\"\"The values of the settings that are choices. Each equals its plain name.\"\"\"\n\n\
         from ._choice import Choice as Choice\nfrom ._choice import Unknown as Unknown\n{}",
        unions.iter().filter_map(Union::enumeration).collect::<String>(),
    );
    vec![(format!("{PACKAGE}/_settings.pyi"), settings), (format!("{PACKAGE}/choices.pyi"), choices)]
}

impl Union<'_> {
    fn choices(&self) -> Vec<&str> {
        let settings = self.owners.iter().filter(|(_, setting)| setting.kind() == Kind::Choice);
        distinct(settings.flat_map(|(_, setting)| setting.choices().iter().map(|choice| choice.name())))
    }

    fn summary(&self) -> String {
        let docs = self.owners.iter().map(|(_, setting)| setting.description()).filter(|doc| !doc.is_empty());
        escape(docs.min_by_key(|doc| doc.len()).unwrap_or(self.name))
    }

    fn enumeration(&self) -> Option<String> {
        let members: String =
            self.choices().iter().map(|name| format!("    {} = \"{name}\"\n", names::shouted(name))).collect();
        let (class, summary) = (names::pascal(self.name), self.summary());
        (!members.is_empty()).then(|| format!("\nclass {class}(Choice):\n    \"\"\"{summary}.\"\"\"\n\n{members}"))
    }

    fn types(&self, written: bool) -> String {
        let of = |(_, setting): &(_, &Setting)| match setting.kind() {
            Kind::Number => "int".into(),
            Kind::Switch if written => "bool | Literal[\"on\", \"off\"]".into(),
            Kind::Switch => "bool".into(),
            Kind::Choice => format!("choices.{} | choices.Unknown", names::pascal(self.name)),
            _ => "str".into(),
        };
        let literal = |name: &&str| match name.parse::<u32>() {
            Ok(number) => format!("\"{name}\", {number}"),
            Err(_) => format!("\"{name}\""),
        };
        let literals: Vec<_> = self.choices().iter().filter(|_| written).map(literal).collect();
        let literals = (!literals.is_empty()).then(|| format!("Literal[{}]", literals.join(", ")));
        distinct(self.owners.iter().map(of).chain(literals)).join(" | ")
    }

    /// What a setter takes. With a plain union, mypy narrows the property to one member, and then believes that it
    /// cannot equal its name.
    fn type_variable(&self) -> Option<String> {
        let name = names::pascal(self.name);
        (!self.choices().is_empty()).then(|| format!("_{name} = TypeVar(\"_{name}\", bound={})\n", self.types(true)))
    }

    fn property(&self, inside: bool) -> String {
        let facts = |setting: &Setting| format!("{}; {}", setting.values_text(), setting.access_text());
        let line = |text: &String| {
            let ids = self.owners.iter().filter(|(_, setting)| facts(setting) == *text).map(|(model, _)| model.id());
            format!("        - {}: {}\n", names::list(ids), escape(text))
        };
        let lines: String = distinct(self.owners.iter().map(|(_, setting)| facts(setting))).iter().map(line).collect();
        let doc =
            if inside { format!("{}.", self.summary()) } else { format!("{}.\n\n{lines}        ", self.summary()) };
        let name = names::snake(self.name);
        let mut text =
            format!("\n    @property\n    def {name}(self) -> {}:\n        \"\"\"{doc}\"\"\"\n", self.types(false));
        if inside || self.owners.iter().any(|(_, setting)| setting.is_writable()) {
            let takes =
                if self.choices().is_empty() { self.types(true) } else { format!("_{}", names::pascal(self.name)) };
            text += &format!("\n    @{name}.setter\n    def {name}(self, value: {takes}) -> None: ...\n");
        }
        text
    }
}
