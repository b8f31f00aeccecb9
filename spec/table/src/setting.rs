use crate::names;
use crate::parts::{List, Text, made_of};
use alloc::{format, string::String};
use core::ops::RangeInclusive;

/// Something that a person reads or sets, such as the volume, whichever commands it takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting(SettingParts);
made_of!(Setting, SettingParts);

/// The fields of a [`Setting`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct SettingParts {
    pub name: Text,
    pub doc: Text,
    pub unit: Option<Text>,
    pub kind: Kind,
    pub min: i32,
    pub max: i32,
    pub step: u16,
    pub choices: List<Choice>,
    pub width: usize,
    pub min_width: usize,
    pub write_width: usize,
    pub prefix: Prefix,
    pub group: Option<Group>,
    /// Where the emulator starts.
    pub initial: Text,
    /// Indices of commands.
    pub read: Option<usize>,
    pub write: Option<usize>,
    pub cycle: Option<usize>,
    pub step_up: Option<usize>,
    pub step_down: Option<usize>,
    /// Known to disagree with other models.
    pub differs: bool,
}

/// The least that stands before the data in a read's reply. The usual form is always understood too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
pub enum Prefix {
    /// `00` and the command's code.
    #[default]
    #[cfg_attr(feature = "serde", serde(skip))]
    Usual,
    /// The code alone.
    Code,
    /// Nothing; only for text.
    #[cfg_attr(feature = "serde", serde(rename = "nothing"))]
    None,
}

/// Where a setting is filed when it is shown to people.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "kebab-case"))]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub enum Group {
    /// What is changed during a show.
    Everyday,
    /// Colour and tone.
    Picture,
    /// The picture's shape and place.
    Geometry,
    /// Where the sound comes from, and goes to.
    Sound,
    /// What is set once.
    Setup,
    /// What the unit tells about itself.
    Information,
}

impl Group {
    /// Its name in lowercase, as in a spec.
    pub fn name(self) -> &'static str {
        match self {
            Self::Everyday => "everyday",
            Self::Picture => "picture",
            Self::Geometry => "geometry",
            Self::Sound => "sound",
            Self::Setup => "setup",
            Self::Information => "information",
        }
    }
}

/// The type of a setting's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A whole number in a range.
    Number,
    /// On or off.
    Switch,
    /// One of several names.
    Choice,
    /// ASCII text.
    Text,
}

impl Kind {
    /// `number`, `switch`, `choice` or `text`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Switch => "switch",
            Self::Choice => "choice",
            Self::Text => "text",
        }
    }
}

/// One named value of a choice or a switch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice(ChoiceParts);
made_of!(Choice, ChoiceParts);

/// The fields of a [`Choice`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct ChoiceParts {
    pub name: Text,
    pub byte: Option<u8>,
    pub pjlink: Option<u8>,
    /// The index of the command that selects it.
    pub select: Option<usize>,
}

impl Choice {
    /// Its name, the same on every model.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its byte in a read or a write, if it travels as one.
    pub fn byte(&self) -> Option<u8> {
        self.0.byte
    }

    /// For an input, its number in PJLink.
    pub fn pjlink(&self) -> Option<u8> {
        self.0.pjlink
    }
}

impl Setting {
    /// Its kebab-case name, the same on every model.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What it is, in a phrase.
    pub fn description(&self) -> &str {
        &self.0.doc
    }

    /// The unit of its values.
    pub fn unit(&self) -> Option<&str> {
        self.0.unit.as_deref()
    }

    /// The type of its values.
    pub fn kind(&self) -> Kind {
        self.0.kind
    }

    /// The limits of a number.
    pub fn range(&self) -> Option<RangeInclusive<i32>> {
        (self.0.kind == Kind::Number).then_some(self.0.min..=self.0.max)
    }

    /// The distance between two neighbouring values of a number. They are counted from its least.
    pub fn step(&self) -> i64 {
        self.0.step.into()
    }

    /// Whether it is a number that can have this value.
    pub fn allows(&self, number: i64) -> bool {
        let (least, most) = (i64::from(self.0.min), i64::from(self.0.max));
        self.0.kind == Kind::Number && (least..=most).contains(&number) && (number - least) % self.step() == 0
    }

    /// The values of a choice or a switch, those that can only be read included.
    pub fn choices(&self) -> &[Choice] {
        &self.0.choices
    }

    /// Whether the model can report it.
    pub fn is_readable(&self) -> bool {
        self.0.read.is_some()
    }

    /// Whether it can be given a value: by a command, or by pressing its keys until the read agrees.
    pub fn is_writable(&self) -> bool {
        let can_step = self.is_readable() && self.0.step_up.is_some() && self.0.step_down.is_some();
        self.0.write.is_some() || can_step || self.settable().next().is_some()
    }

    /// Whether a key moves it to its next value, or toggles it.
    pub fn has_cycling_key(&self) -> bool {
        self.0.cycle.is_some()
    }

    /// Whether it can be read and has two values that can be set, so that each has an opposite.
    pub fn is_two_way(&self) -> bool {
        self.is_readable() && self.settable().count() == 2
    }

    /// Whether `toggle` works for it.
    pub fn can_toggle(&self) -> bool {
        self.is_two_way() || self.has_cycling_key()
    }

    /// Whether it is a number that can be read and set.
    pub fn is_adjustable_number(&self) -> bool {
        self.kind() == Kind::Number && self.is_readable() && self.is_writable()
    }

    /// Where it is filed when it is shown to people.
    pub fn group(&self) -> Group {
        let changes = self.is_writable() || self.has_cycling_key();
        self.0.group.unwrap_or(if changes { Group::Setup } else { Group::Information })
    }

    /// The choices that can be asked for. A cycling key reaches one only if a read tells when to stop.
    pub fn settable(&self) -> impl Iterator<Item = &Choice> + Clone {
        let by_byte = self.0.write.is_some() || (self.0.cycle.is_some() && self.0.read.is_some());
        self.0.choices.iter().filter(move |choice| choice.0.select.is_some() || (by_byte && choice.0.byte.is_some()))
    }

    /// Its values, for people: `0 to 20`, `eco, normal`.
    pub fn values_text(&self) -> String {
        self.text_of(self.0.choices.iter())
    }

    /// As [`values_text`](Self::values_text), but of a setting that can be set, only the values that it can be given.
    pub fn settable_text(&self) -> String {
        if self.is_writable() { self.text_of(self.settable()) } else { self.values_text() }
    }

    fn text_of<'a>(&self, choices: impl Iterator<Item = &'a Choice>) -> String {
        let values = match self.0.kind {
            Kind::Number if self.0.step > 1 => format!("{} to {} in steps of {}", self.0.min, self.0.max, self.0.step),
            Kind::Number => format!("{} to {}", self.0.min, self.0.max),
            Kind::Text => "text".into(),
            Kind::Switch | Kind::Choice => names::list(choices.map(Choice::name)),
        };
        match &self.0.unit {
            Some(unit) => format!("{values} ({unit})"),
            None => values,
        }
    }

    /// What can be done with it, for people: `get, set`, `get`, `set` or `key only`.
    pub fn access_text(&self) -> &'static str {
        match (self.is_readable(), self.is_writable()) {
            (true, true) => "get, set",
            (true, false) => "get",
            (false, true) => "set",
            (false, false) => "key only",
        }
    }
}
