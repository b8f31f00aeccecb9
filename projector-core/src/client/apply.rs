//! A plan from its beginning to its end, for a caller that waits.

use super::pursuit::Pursuit;
use super::switching::Pace;
use super::unit::Unit;
use crate::goal::{Checked, Outcome, Report};
use crate::{Result, Value};
use projector_table::vocabulary::{COOLING, ON, STANDBY, WARMING_UP};
use std::sync::Arc;

pub(super) fn apply(unit: &mut Unit, plan: Checked) -> Report {
    let (mut pursuit, requester) = (Pursuit::new(), Arc::default());
    // A unit whose mains has just come on is silent for a while.
    let switches_on = plan.wishes.iter().any(|wish| wish.is_power() && wish.target == Value::Choice(ON));
    pursuit.add(plan, &requester, unit);
    if switches_on {
        pursuit.persist();
    }
    while !pursuit.is_idle() {
        let waited = match pursuit.step(unit) {
            Ok(Pace::Now) => Ok(()),
            Ok(Pace::Soon(at)) => unit.line_mut().pause_until(at),
            Ok(Pace::Later(_)) if pursuit.is_idle() => Ok(()),
            Ok(Pace::Later(at)) => {
                pursuit.persist();
                unit.line_mut().pause_until(at)
            }
            Err(error) => Err(error),
        };
        if let Err(error) = waited {
            pursuit.abandon(&error);
        }
    }
    requester.report()
}

/// Reads only. What cannot be read now counts as different.
pub(super) fn compare(unit: &mut Unit, plan: Checked) -> Result<Report> {
    let power = if unit.can_read_power() { Some(unit.read_power()?.state) } else { None };
    let is_dark = matches!(power, Some(Value::Choice(STANDBY | WARMING_UP | COOLING)));
    let stays_off = plan.wishes.iter().any(|wish| wish.is_power() && Some(&wish.target) == power.as_ref()) && is_dark;
    let mut entries = plan.skipped;
    for wish in plan.wishes {
        let was = if wish.is_power() {
            power.clone()
        } else if is_dark || !wish.setting.is_readable() {
            None
        } else {
            match unit.read(wish.setting) {
                Err(error) if error.is_declined() || error.is_unanswered() => None,
                value => Some(value?),
            }
        };
        let outcome = match &was {
            Some(value) if *value == wish.target => Outcome::Same,
            None if stays_off => Outcome::Skipped("the projector is off".into()),
            _ => Outcome::Differs,
        };
        entries.push(wish.entry(was, outcome));
    }
    Ok(Report::new(entries))
}
