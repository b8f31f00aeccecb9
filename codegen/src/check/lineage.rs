//! What a model says itself, and what it only repeats from the model that it extends.
//!
//! A repetition is no evidence for another model, and a mistake in it is reported where it was made.

use crate::meaning::Meaning;
use projector_table::{Choice, Command, Model, Parts, Setting};

#[derive(Clone, Copy)]
pub(crate) struct Lineage<'m> {
    pub model: &'m Model,
    base: Option<&'m Model>,
}

impl<'m> Lineage<'m> {
    pub fn new(model: &'m Model, models: &[&'m Model]) -> Self {
        let base = model.parts().base.as_ref().and_then(|id| models.iter().copied().find(|base| base.id() == id));
        Self { model, base }
    }

    pub fn states_row(self, row: &Command) -> bool {
        let repeats = |base: &Model| {
            let theirs = base.command_by_code(row.code()).filter(|theirs| theirs.name() == row.name());
            theirs.is_some_and(|theirs| Meaning::of(base, theirs) == Meaning::of(self.model, row))
        };
        !self.base.is_some_and(repeats)
    }

    pub fn states_label(self, row: &Command) -> bool {
        let theirs = self.base.and_then(|base| base.command_by_code(row.code()));
        self.states_row(row) || theirs.is_none_or(|theirs| theirs.label() != row.label())
    }

    pub fn states_choice(self, setting: &Setting, choice: &Choice) -> bool {
        let is_same = |theirs: &Choice| (theirs.name(), theirs.byte()) == (choice.name(), choice.byte());
        self.on_base(setting).is_none_or(|theirs| !theirs.choices().iter().any(is_same))
    }

    pub fn states_shape(self, setting: &Setting) -> bool {
        self.on_base(setting).is_none_or(|theirs| shape(theirs) != shape(setting))
    }

    fn on_base(self, setting: &Setting) -> Option<&'m Setting> {
        self.base?.settings().iter().find(|theirs| theirs.name() == setting.name())
    }
}

/// What kind of value travels, apart from the bytes of its choices.
pub fn shape(setting: &Setting) -> String {
    match (setting.range(), setting.parts().width) {
        (Some(range), 1) => format!("{} to {}", range.start(), range.end()),
        (Some(range), width) => format!("{} to {} in {width} bytes", range.start(), range.end()),
        (None, width) if setting.choices().is_empty() => format!("{width} characters"),
        (None, _) => "named values".into(),
    }
}
