//! The client acts on the `power` setting, so its shape is fixed.

use crate::finding::Report;
use crate::yaml::Step::{Key, Name};
use projector_table::Parts;
use projector_table::Quirk;
use projector_table::vocabulary::{ON, POWER, POWER_STATES, STANDBY};
use projector_table::{Kind, Model};

pub(super) fn check(report: &mut Report, model: &Model) {
    let Some(power) = model.settings().iter().find(|setting| setting.name() == POWER) else { return };
    let place = [Key("settings"), Name(POWER)];
    let has = |state: &str| power.choices().iter().any(|choice| choice.name() == state);
    if power.kind() != Kind::Choice || !has(ON) || !has(STANDBY) {
        return report.error("value", &place, "power lacks a state".into(), "give it choices, with on and standby");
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
        } else if choice.parts().select.is_some() && name != ON && name != STANDBY {
            report.error("value", &place, format!("a command sets power to `{name}`"), "set only on and standby");
        } else if model.has(Quirk::BareStatus) && choice.byte().is_some_and(|byte| byte < 3) {
            let help = "with bare-status, 0 to 2 are the common replies; use ~ for a state that is not reported";
            report.error("value", &place, format!("the byte of `{name}` cannot stand alone"), help);
        }
    }
}
