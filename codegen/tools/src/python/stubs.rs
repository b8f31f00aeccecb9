//! Python stubs for what the package builds from the tables at run time: the properties and the enums.
//!
//! `Projector` serves every model, so its stub is the union over them.

use super::class_types::{escape, spellings};
use super::naming::{describe_everywhere, distinct, summary};
use projector_table::{Kind, Model, Setting, names};

pub(super) const NOTICE: &str = "# Generated from spec/ by `cargo regenerate`. Do not edit.";
pub(super) const PACKAGE: &str = "projector-py/python/projector";

/// One setting on every model that has it.
struct Union<'a> {
    name: &'a str,
    owners: Vec<(&'a Model, &'a Setting)>,
}

pub fn all(models: &[Model]) -> Vec<(String, String)> {
    let mut names = distinct(models.iter().flat_map(|model| model.settings().iter().map(Setting::name)));
    names.sort_unstable();
    let owners = |name: &str| models.iter().filter_map(|model| Some((model, model.setting(name)?))).collect();
    let unions: Vec<_> = names.into_iter().map(|name| Union { name, owners: owners(name) }).collect();
    let properties = |inside: bool| unions.iter().map(|union| union.property(inside)).collect::<String>();
    let variables: String =
        distinct(unions.iter().flat_map(|union| [false, true].map(|inside| union.type_variable(inside))).flatten())
            .concat();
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
        escape(summary(self.name, self.owners.iter().map(|(_, setting)| *setting)))
    }

    fn enumeration(&self) -> Option<String> {
        let members: String =
            self.choices().iter().map(|name| format!("    {} = \"{name}\"\n", names::shouted(name))).collect();
        let (class, summary) = (names::pascal(self.name), self.summary());
        (!members.is_empty()).then(|| format!("\nclass {class}(Choice):\n    \"\"\"{summary}.\"\"\"\n\n{members}"))
    }

    /// What a read gives, or with `literals` what a write takes.
    fn types(&self, literals: Option<Vec<String>>) -> String {
        let of = |(_, setting): &(_, &Setting)| match setting.kind() {
            Kind::Number => "int".into(),
            Kind::Switch if literals.is_some() => "bool | Literal[\"on\", \"off\"]".into(),
            Kind::Switch => "bool".into(),
            Kind::Choice => format!("choices.{} | choices.Unknown", names::pascal(self.name)),
            _ => "str".into(),
        };
        let listed = literals.as_ref().filter(|all| !all.is_empty()).map(|all| format!("Literal[{}]", all.join(", ")));
        distinct(self.owners.iter().map(of).chain(listed)).join(" | ")
    }

    fn literals(&self, inside: bool) -> Vec<String> {
        let settings = self.owners.iter().filter(|(_, setting)| setting.kind() == Kind::Choice);
        distinct(settings.flat_map(|(_, setting)| spellings(setting, inside)))
    }

    fn variable_name(&self, inside: bool) -> String {
        let differs = inside && self.literals(true) != self.literals(false);
        format!("_{}{}", if differs { "Any" } else { "" }, names::pascal(self.name))
    }

    /// What a setter takes. With a plain union, mypy narrows the property to one member, and then believes that it
    /// cannot equal its name.
    fn type_variable(&self, inside: bool) -> Option<String> {
        let (name, bound) = (self.variable_name(inside), self.types(Some(self.literals(inside))));
        (!self.choices().is_empty()).then(|| format!("{name} = TypeVar(\"{name}\", bound={bound})\n"))
    }

    fn property(&self, inside: bool) -> String {
        let models: Vec<_> = self.owners.iter().map(|(model, _)| *model).collect();
        let everywhere = escape(&describe_everywhere(self.name, &models)).replace("\n-", "\n        -");
        let doc = if inside { format!("{}.", self.summary()) } else { format!("{everywhere}\n        ") };
        let name = names::snake(self.name);
        let mut text =
            format!("\n    @property\n    def {name}(self) -> {}:\n        \"\"\"{doc}\"\"\"\n", self.types(None));
        if inside || self.owners.iter().any(|(_, setting)| setting.is_writable()) {
            let takes =
                if self.choices().is_empty() { self.types(Some(Vec::new())) } else { self.variable_name(inside) };
            text += &format!("\n    @{name}.setter\n    def {name}(self, value: {takes}) -> None: ...\n");
        }
        text
    }
}
