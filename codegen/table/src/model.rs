use crate::frame::{self, CrcForm, Frame};
use crate::{Choice, Command, Kind, List, Role, Setting, Text, names, vocabulary};
use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};

/// One projector model: its command table and the settings that the commands reach.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    #[doc(hidden)]
    pub id: Text,
    #[doc(hidden)]
    pub name: Text,
    #[doc(hidden)]
    pub maker: Text,
    #[doc(hidden)]
    pub aliases: List<Text>,
    #[doc(hidden)]
    pub document: Text,
    #[doc(hidden)]
    pub connector: Text,
    /// Pairs of a pin of the computer's DE-9 and the projector's pins.
    #[doc(hidden)]
    pub wiring: List<(Text, Text)>,
    #[doc(hidden)]
    pub baud: u32,
    #[doc(hidden)]
    pub hold_seconds: u8,
    #[doc(hidden)]
    pub quirks: Quirks,
    #[doc(hidden)]
    pub commands: List<Command>,
    #[doc(hidden)]
    pub settings: List<Setting>,
}

/// Where a model departs from the common protocol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    /// The power read is answered by the state's byte alone.
    pub bare_status: bool,
    /// Nothing is answered in standby.
    pub silent_standby: bool,
    /// The power-on code switches off a unit that is on.
    pub power_on_toggles: bool,
}

impl Model {
    /// The short name that selects it: `4210x`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The name on its case: `4210X`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Who made it.
    pub fn maker(&self) -> &str {
        &self.maker
    }

    /// The speed of its serial port.
    pub fn baud(&self) -> u32 {
        self.baud
    }

    /// The rows of its table.
    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// What can be read or set.
    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    /// A command by its name, in any case and with any separators, or by the description in the maker's table.
    pub fn command(&self, name: &str) -> Option<&Command> {
        let exact = self.commands.iter().find(|command| command.name == name);
        exact.or_else(|| self.commands.iter().find(|command| names::same(&command.name, name))).or_else(|| {
            // Labels are matched to the letter: `Volume -` is not `volume`.
            let mut labelled = self.commands.iter().filter(|c| !name.is_empty() && c.label.eq_ignore_ascii_case(name));
            labelled.next().filter(|_| labelled.next().is_none())
        })
    }

    /// A setting by its name, in any case and with any separators.
    pub fn setting(&self, name: &str) -> Option<&Setting> {
        let exact = self.settings.iter().find(|setting| setting.name == name);
        exact.or_else(|| self.settings.iter().find(|setting| names::same(&setting.name, name)))
    }

    /// The setting that a command of this model reads or changes.
    pub fn setting_of(&self, command: &Command) -> Option<&Setting> {
        self.settings.get(command.role.setting()?)
    }

    #[doc(hidden)]
    pub fn command_by_code(&self, code: u8) -> Option<&Command> {
        self.commands.iter().find(|command| command.code == code)
    }

    /// The setting that a command takes a value of.
    #[doc(hidden)]
    pub fn written_by(&self, command: &Command) -> Option<&Setting> {
        self.setting_of(command).filter(|_| matches!(command.role, Role::Writes(_)))
    }

    /// The power state that a command asks for.
    #[doc(hidden)]
    pub fn power_target(&self, command: &Command) -> Option<&Choice> {
        let Role::Sets { setting, choice } = command.role else { return None };
        self.settings.get(setting).filter(|setting| setting.name == vocabulary::POWER)?.choices.get(choice)
    }

    /// What a command carries, gives or does, for people.
    #[doc(hidden)]
    pub fn effect_text(&self, command: &Command) -> String {
        match (command.role, self.setting_of(command)) {
            (Role::Sets { choice, .. }, Some(setting)) => {
                format!("{} = {}", setting.name, setting.choices[choice].name)
            }
            (Role::Cycles(_), Some(setting)) => format!("the next {}", setting.name),
            (Role::Steps { by, .. }, Some(setting)) => format!("{} {by:+}", setting.name),
            (_, Some(setting)) => setting.values_text(),
            (role, None) => ["", "the password", "the old password and the new"][role.passwords()].into(),
        }
    }

    /// Frames that are ready to send, with their values: every choice, the two ends of a range, or stand-in passwords.
    #[doc(hidden)]
    pub fn samples(&self, command: &Command, form: CrcForm) -> Vec<(Option<String>, Frame)> {
        let sample = |value: Option<String>, bytes: &[u8]| {
            (value, frame::request(command.code, bytes, form, Some(command.listed_crc)))
        };
        let passwords = &["1234", "5678"][..command.role.passwords()];
        match self.written_by(command) {
            Some(setting) if setting.kind == Kind::Number => [setting.min, setting.max]
                .map(|number| sample(Some(number.to_string()), &number.to_le_bytes()[..setting.width]))
                .into(),
            Some(setting) => setting
                .choices
                .iter()
                .map(|choice| sample(Some(choice.name().into()), choice.byte.as_slice()))
                .collect(),
            None => {
                [sample((!passwords.is_empty()).then(|| passwords.join(" ")), passwords.concat().as_bytes())].into()
            }
        }
    }

    #[doc(hidden)]
    pub fn title(&self) -> String {
        format!("{} {}", self.maker, self.name)
    }

    /// The cable, in a sentence.
    #[doc(hidden)]
    pub fn pinout(&self) -> String {
        if self.wiring.is_empty() {
            return format!("no pinout is known for the {}; see its user's guide", self.name);
        }
        let wires: Vec<_> = self.wiring.iter().map(|(ours, theirs)| format!("pin {ours} to {theirs}")).collect();
        format!("from the computer's DE-9 to the projector's {}: {}", self.connector, wires.join(", "))
    }
}
