//! The client acts on the `power` setting, so its shape is fixed.

use super::place::at;
use crate::finding::Report;
use crate::yaml::Step::{Key, Name};
use projector_table::Parts;
use projector_table::Quirk;
use projector_table::vocabulary::{ON, POWER, POWER_STATES, STANDBY};
use projector_table::{ChoiceParts, Kind, Model};

pub(super) fn check(report: &mut Report, model: &Model) {
    let Some(power) = model.settings().iter().find(|setting| setting.name() == POWER) else { return };
    let place = [Key("settings"), Name(POWER)];
    let has = |state: &str| power.choices().iter().any(|choice| choice.name() == state);
    if power.kind() != Kind::Choice || !has(ON) || !has(STANDBY) {
        // If a row has been told that the state is lacking, that is the same mistake.
        if [ON, STANDBY].iter().all(|state| has(state) || report.is_news(format!("{POWER} {state}"))) {
            report.error("value", &place, "power lacks a state".into(), "give it choices, with on and standby");
        }
        return;
    }
    if power.parts().write.is_some() || power.parts().cycle.is_some() {
        let help = "use sets: { power: \"on\" } and sets: { power: standby }";
        report.error("value", &place, "power cannot be written or cycled".into(), help);
    }
    for choice in power.choices().iter() {
        let (name, place) = (choice.name(), [Key("settings"), Key(POWER), Key("choices"), Name(choice.name())]);
        if !POWER_STATES.contains(&name) {
            let help = format!("the states are: {}", POWER_STATES.join(", "));
            report.error("value", &place, format!("`{name}` is not a power state"), help);
        } else if let Some(row) = choice.parts().select.filter(|_| name != ON && name != STANDBY) {
            report.error(
                "value",
                &at(row, "sets"),
                format!("a command sets power to `{name}`"),
                "set only on and standby",
            );
        } else if model.has(Quirk::BareStatus) && choice.byte().is_some_and(|byte| byte < 3) {
            let help = "with bare-status, 0 to 2 are the common replies; use ~ for a state that is not reported";
            report.error("value", &place, format!("the byte of `{name}` cannot stand alone"), help);
        }
    }
}

/// Some units of a model with a bare status report as the later models do, and then have all of their states.
pub(super) fn add_later_states(model: &mut Model) {
    let is_bare = model.has(Quirk::BareStatus);
    let settings = model.parts_mut().settings.to_mut();
    let Some(power) = settings.iter_mut().find(|setting| setting.name() == POWER && is_bare) else { return };
    for name in POWER_STATES {
        if power.choices().iter().all(|state| state.name() != name) {
            let state = ChoiceParts { name: name.into(), byte: None, pjlink: None, select: None };
            power.parts_mut().choices.to_mut().push(state.build());
        }
    }
}
