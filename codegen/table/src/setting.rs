use crate::{List, Text, names};
use alloc::{format, string::String};
use core::ops::RangeInclusive;

/// Something that a person reads or sets, such as the volume, whichever commands it takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    #[doc(hidden)]
    pub name: Text,
    #[doc(hidden)]
    pub doc: Text,
    #[doc(hidden)]
    pub unit: Option<Text>,
    #[doc(hidden)]
    pub kind: Kind,
    #[doc(hidden)]
    pub min: i32,
    #[doc(hidden)]
    pub max: i32,
    #[doc(hidden)]
    pub choices: List<Choice>,
    #[doc(hidden)]
    pub width: usize,
    #[doc(hidden)]
    pub min_width: usize,
    /// Where the emulator starts.
    #[doc(hidden)]
    pub initial: Text,
    /// Indices of commands.
    #[doc(hidden)]
    pub read: Option<usize>,
    #[doc(hidden)]
    pub write: Option<usize>,
    #[doc(hidden)]
    pub cycle: Option<usize>,
    /// Known to disagree with other models.
    #[doc(hidden)]
    pub differs: bool,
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
pub struct Choice {
    #[doc(hidden)]
    pub name: Text,
    #[doc(hidden)]
    pub byte: Option<u8>,
    #[doc(hidden)]
    pub pjlink: Option<u8>,
    /// The index of the command that selects it.
    #[doc(hidden)]
    pub select: Option<usize>,
}

impl Choice {
    /// Its name, the same on every model.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its byte in a read or a write, if it travels as one.
    pub fn byte(&self) -> Option<u8> {
        self.byte
    }
}

impl Setting {
    /// Its kebab-case name, the same on every model.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is, in a phrase.
    pub fn description(&self) -> &str {
        &self.doc
    }

    /// The unit of its values.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The type of its values.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The limits of a number.
    pub fn range(&self) -> Option<RangeInclusive<i32>> {
        (self.kind == Kind::Number).then_some(self.min..=self.max)
    }

    /// The values of a choice or a switch, those that can only be read included.
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    /// Whether the model can report it.
    pub fn is_readable(&self) -> bool {
        self.read.is_some()
    }

    /// Whether the model can be told a value for it.
    pub fn is_writable(&self) -> bool {
        self.write.is_some() || self.settable().next().is_some()
    }

    /// The choices that can be asked for. A cycling key reaches one only if a read tells when to stop.
    #[doc(hidden)]
    pub fn settable(&self) -> impl Iterator<Item = &Choice> + Clone {
        let by_byte = self.write.is_some() || (self.cycle.is_some() && self.read.is_some());
        self.choices.iter().filter(move |choice| choice.select.is_some() || (by_byte && choice.byte.is_some()))
    }

    /// Its values, for people: `0 to 20`, `eco, normal`.
    #[doc(hidden)]
    pub fn values_text(&self) -> String {
        let values = match self.kind {
            Kind::Number => format!("{} to {}", self.min, self.max),
            Kind::Text => format!("{} characters", self.width),
            Kind::Switch | Kind::Choice => names::list(self.choices.iter().map(Choice::name)),
        };
        match &self.unit {
            Some(unit) => format!("{values} ({unit})"),
            None => values,
        }
    }

    #[doc(hidden)]
    pub fn access_text(&self) -> &'static str {
        match (self.is_readable(), self.is_writable()) {
            (true, true) => "get, set",
            (true, false) => "get",
            (false, true) => "set",
            (false, false) => "key only",
        }
    }
}
