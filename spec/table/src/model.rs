use crate::frame::{self, CrcForm, Frame};
use crate::parts::{List, Parts, Text, made_of};
use crate::{Choice, Command, Kind, Role, Setting, names, vocabulary};
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};

/// One projector model: its command table and the settings that the commands reach.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model(ModelParts);
made_of!(Model, ModelParts);

/// The fields of a [`Model`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct ModelParts {
    pub id: Text,
    pub name: Text,
    pub maker: Text,
    pub aliases: List<Text>,
    pub document: Text,
    pub connector: Text,
    /// Pairs of a pin of the computer's DE-9 and the projector's pins.
    pub wiring: List<(Text, Text)>,
    pub baud: u32,
    pub hold_seconds: u8,
    pub quirks: List<Quirk>,
    /// The id of the model that the assumed rows come from.
    pub base: Option<Text>,
    /// Models without a table, which this one stands in for.
    pub stands_in_for: List<Text>,
    pub commands: List<Command>,
    pub settings: List<Setting>,
}

/// A way in which a model departs from the common protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub enum Quirk {
    /// The power read may be answered by the state's byte alone.
    BareStatus,
    /// Nothing need be answered in standby.
    SilentStandby,
    /// The power-on code switches off a unit that is on.
    PowerOnToggles,
}

impl Quirk {
    /// Its name in a spec.
    pub fn name(self) -> &'static str {
        match self {
            Self::BareStatus => "bare-status",
            Self::SilentStandby => "silent-standby",
            Self::PowerOnToggles => "power-on-toggles",
        }
    }
}

impl Model {
    /// The short name that selects it: `4210x`.
    pub fn id(&self) -> &str {
        &self.0.id
    }

    /// The name on its case: `4210X`.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Who made it.
    pub fn maker(&self) -> &str {
        &self.0.maker
    }

    /// The speed of its serial port.
    pub fn baud(&self) -> u32 {
        self.0.baud
    }

    /// Whether it departs from the common protocol in this way.
    pub fn has(&self, quirk: Quirk) -> bool {
        self.0.quirks.contains(&quirk)
    }

    /// Whether it is no real model, but what the known ones agree on, for a projector that has no table.
    pub fn stands_in(&self) -> bool {
        !self.0.stands_in_for.is_empty()
    }

    /// How many of its rows are [assumed](Command::is_assumed).
    pub fn assumed_commands(&self) -> usize {
        self.0.commands.iter().filter(|command| command.is_assumed()).count()
    }

    /// The rows of its table.
    pub fn commands(&self) -> &[Command] {
        &self.0.commands
    }

    /// What can be read or set.
    pub fn settings(&self) -> &[Setting] {
        &self.0.settings
    }

    /// A command by its name, in any case and with any separators, or by the description in the maker's table.
    pub fn command(&self, name: &str) -> Option<&Command> {
        let exact = self.0.commands.iter().find(|command| command.name() == name);
        exact.or_else(|| self.0.commands.iter().find(|command| names::same(command.name(), name))).or_else(|| {
            // Labels are matched to the letter: `Volume -` is not `volume`.
            let mut labelled =
                self.0.commands.iter().filter(|c| !name.is_empty() && c.label().eq_ignore_ascii_case(name));
            labelled.next().filter(|_| labelled.next().is_none())
        })
    }

    /// A setting by its name, in any case and with any separators.
    pub fn setting(&self, name: &str) -> Option<&Setting> {
        let exact = self.0.settings.iter().find(|setting| setting.name() == name);
        exact.or_else(|| self.0.settings.iter().find(|setting| names::same(setting.name(), name)))
    }

    /// The setting that a command of this model reads or changes.
    pub fn setting_of(&self, command: &Command) -> Option<&Setting> {
        self.0.settings.get(command.parts().role.setting()?)
    }

    /// The command with this code.
    pub fn command_by_code(&self, code: u8) -> Option<&Command> {
        self.0.commands.iter().find(|command| command.code() == code)
    }

    /// The keys that step a setting up and down. They may go by its name alone, such as `volume-up`, on a model that has
    /// no such setting to read.
    pub fn step_keys(&self, name: &str) -> Option<(&Command, &Command)> {
        let row = |index: Option<usize>| self.0.commands.get(index?);
        let own =
            self.setting(name).and_then(|setting| row(setting.parts().step_up).zip(row(setting.parts().step_down)));
        let key = |suffix| self.command(&alloc::format!("{name}-{suffix}")).filter(|key| key.value_len() == 0);
        own.or_else(|| key("up").zip(key("down"))).or_else(|| key("in").zip(key("out")))
    }

    /// Whether `adjust` works for this name.
    pub fn can_adjust(&self, name: &str) -> bool {
        self.setting(name).is_some_and(Setting::is_adjustable_number) || self.step_keys(name).is_some()
    }

    /// The setting that a command takes a value of.
    pub fn written_by(&self, command: &Command) -> Option<&Setting> {
        self.setting_of(command).filter(|_| matches!(command.parts().role, Role::Writes(_)))
    }

    /// The setting that a command's reply holds.
    pub fn read_by(&self, command: &Command) -> Option<&Setting> {
        self.setting_of(command).filter(|_| matches!(command.parts().role, Role::Reads(_)))
    }

    /// The power state that a command asks for.
    pub fn power_target(&self, command: &Command) -> Option<&Choice> {
        let Role::Sets { setting, choice } = command.parts().role else { return None };
        self.0.settings.get(setting).filter(|setting| setting.name() == vocabulary::POWER)?.choices().get(choice)
    }

    /// What a command carries, gives or does, for people.
    pub fn effect_text(&self, command: &Command) -> String {
        match (command.parts().role, self.setting_of(command)) {
            (Role::Sets { choice, .. }, Some(setting)) => {
                format!("{} = {}", setting.name(), setting.choices()[choice].name())
            }
            (Role::Cycles(_), Some(setting)) => format!("the next {}", setting.name()),
            (Role::Steps { by, .. }, Some(setting)) => format!("{} {by:+}", setting.name()),
            (_, Some(setting)) => setting.values_text(),
            (Role::Does(crate::Action::Irreversible), None) => "cannot be undone".into(),
            (role, None) => ["", "the password", "the old password and the new"][role.passwords()].into(),
        }
    }

    /// Frames that are ready to send, with their values: every choice, the two ends of a range, or stand-in passwords.
    pub fn samples(&self, command: &Command, form: CrcForm) -> Vec<(Option<String>, Frame)> {
        let sample = |value: Option<String>, bytes: &[u8]| {
            (value, frame::request(command.code(), bytes, form, Some(command.listed_crc())))
        };
        let passwords = &["1234", "5678"][..command.passwords()];
        match self.written_by(command) {
            Some(setting) if setting.kind() == Kind::Number => [setting.parts().min, setting.parts().max]
                .map(|number| sample(Some(number.to_string()), &number.to_le_bytes()[..command.value_len()]))
                .into(),
            Some(setting) => setting
                .choices()
                .iter()
                .map(|choice| sample(Some(choice.name().into()), choice.byte().as_slice()))
                .collect(),
            None => {
                [sample((!passwords.is_empty()).then(|| passwords.join(" ")), passwords.concat().as_bytes())].into()
            }
        }
    }

    /// The maker and the name: `Dell 4210X`.
    pub fn title(&self) -> String {
        format!("{} {}", self.0.maker, self.0.name)
    }

    /// The cable, in a sentence.
    pub fn pinout(&self) -> String {
        if self.0.wiring.is_empty() {
            return format!("no pinout is known for the {}; see its user's guide", self.0.name);
        }
        let wires: Vec<_> = self.0.wiring.iter().map(|(ours, theirs)| format!("pin {ours} to {theirs}")).collect();
        format!("from the computer's DE-9 to the projector's {}: {}", self.0.connector, wires.join(", "))
    }
}
