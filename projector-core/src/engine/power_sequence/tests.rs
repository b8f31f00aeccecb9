//! Each table is what the unit says and what must be done about it, two steps to a second unless a time is given.

use super::{
    Next, Next::*, Observation, Observation::*, PowerFailure::*, PowerSequence, PowerTarget, Sent, UnitTraits,
    WaitMode, WaitMode::*,
};
use crate::PowerState;
use crate::time::Time;
use core::time::Duration;

const PLAIN: UnitTraits = UnitTraits { toggles: false, silent: false, resend_after: Duration::from_secs(45) };
const TOGGLING: UnitTraits = UnitTraits { toggles: true, ..PLAIN };
const SILENT: UnitTraits = UnitTraits { silent: true, ..TOGGLING };
const STANDBY: Observation = State(PowerState::Standby);
const WARMING: Observation = State(PowerState::WarmingUp);
const ON: Observation = State(PowerState::On);
const COOLING: Observation = State(PowerState::Cooling);

#[track_caller]
fn check_timed(mut change: PowerSequence, table: &[(u64, Observation, Next)]) {
    for (second, observation, next) in table {
        assert_eq!(
            change.advance(*observation, Time::ZERO + Duration::from_secs(*second)),
            *next,
            "{observation:?} at {second} in {table:?}"
        );
    }
}

#[track_caller]
fn check(target: PowerTarget, wait_mode: WaitMode, unit: UnitTraits, table: &[(Observation, Next)]) {
    let timed: Vec<_> =
        table.iter().zip(0..).map(|((observation, next), step)| (step / 2, *observation, *next)).collect();
    check_timed(PowerSequence::new(target, wait_mode, unit, None), &timed);
}

#[test]
fn on_without_waiting() {
    let starts = [(STANDBY, Send), (Taken, Read), (WARMING, Succeed)];
    for (unit, table) in [
        (PLAIN, &[(ON, Succeed)][..]),
        (PLAIN, &[(WARMING, Succeed)]),
        (PLAIN, &[&[(COOLING, PauseAndRead)], &starts[..]].concat()),
        (PLAIN, &[(Unclear, Fail(Unsure))]),
        (PLAIN, &[(Unanswered, Fail(LastError))]),
        (PLAIN, &starts),
        (PLAIN, &[(STANDBY, Send), (Taken, Read), (STANDBY, PauseAndRead), (COOLING, Fail(Reversed))]),
        (PLAIN, &[(State(PowerState::PowerSaving), Send), (Unanswered, Read), (ON, Succeed)]),
        (PLAIN, &[(STANDBY, Send), (Refused, Fail(LastError))]),
        (PLAIN, &[(Doubtful(PowerState::Standby), Check), (Checked, Read), (ON, Succeed)]),
        (TOGGLING, &[&[(STANDBY, Check), (Checked, Read)], &starts[..]].concat()),
        (TOGGLING, &[(STANDBY, Check), (Checked, Read), (ON, Succeed)]),
        (TOGGLING, &[(STANDBY, Check), (Checked, Read), (Doubtful(PowerState::Standby), Check)]),
        (SILENT, &[(BriefSilence, Read), (BriefSilence, Read), (ON, Succeed)]),
        (SILENT, &[(BriefSilence, Read), (LongSilence, Send), (Unanswered, Read), (LongSilence, PauseAndRead)]),
    ] {
        check(PowerTarget::On, UntilBegun, unit, table);
    }
}

#[test]
fn on_with_a_wait() {
    for table in [
        &[(Trouble, PauseAndRead), (STANDBY, Send), (Taken, Read), (WARMING, PauseAndRead), (ON, Succeed)][..],
        &[(COOLING, PauseAndRead), (STANDBY, Send), (Refused, PauseAndRead), (STANDBY, Send)],
        &[(STANDBY, Send), (Unanswered, Read), (STANDBY, PauseAndRead)],
        &[(STANDBY, Send), (Taken, Read), (STANDBY, PauseAndRead)],
        &[(WARMING, PauseAndRead), (Trouble, PauseAndRead), (COOLING, Fail(Reversed))],
    ] {
        check(PowerTarget::On, UntilDone, PLAIN, table);
    }
    let warms_up = [(ON, Check), (Refused, PauseAndRead), (ON, Check), (Unanswered, PauseAndRead), (ON, Check)];
    check(PowerTarget::On, UntilDone, SILENT, &[&warms_up[..], &[(Checked, Succeed)]].concat());
    let falls_silent = [(Unanswered, PauseAndRead), (BriefSilence, PauseAndRead), (LongSilence, Fail(FellSilent))];
    check(PowerTarget::On, UntilDone, SILENT, &[&warms_up[..], &falls_silent].concat());
    let ignored = [(ON, Check), (Unanswered, PauseAndRead)];
    check(PowerTarget::On, UntilDone, SILENT, &[&ignored.repeat(3)[..], &[(ON, Succeed)]].concat());
    // A unit that has refused the read does have it, so these replies were only lost.
    check(PowerTarget::On, UntilDone, SILENT, &[&warms_up[..2], &ignored.repeat(5)].concat());
    check(PowerTarget::On, UntilDoneOrFault, PLAIN, &[(COOLING, PauseAndRead), (Trouble, Fail(LastError))]);
}

#[test]
fn what_takes_time() {
    let change = |unit| PowerSequence::new(PowerTarget::On, UntilDone, unit, None);
    let first = [(0, STANDBY, Send), (0, Taken, Read), (14, STANDBY, PauseAndRead), (15, STANDBY, Send)];
    let second = [(15, Taken, Read), (29, STANDBY, PauseAndRead), (30, STANDBY, Fail(Ignored))];
    check_timed(change(PLAIN), &[&first[..], &second].concat());
    let refusals =
        [(0, STANDBY, Send), (0, Refused, PauseAndRead), (15, STANDBY, Send), (15, Refused, Fail(LastError))];
    check_timed(change(PLAIN), &refusals);
    let ignored = [(5, LongSilence, Send), (7, Unanswered, Read), (51, LongSilence, PauseAndRead)];
    check_timed(change(SILENT), &[&ignored[..], &[(52, LongSilence, Send)]].concat());
    // A late acknowledgement does not make a unit wait longer for its confirmation.
    let asks = [(0, ON, Send), (2, Taken, Read), (2, ON, PauseAndRead), (3, ON, PauseAndRead), (5, ON, Send)];
    check_timed(
        PowerSequence::new(PowerTarget::Off, UntilBegun, PLAIN, None),
        &[&asks[..], &[(5, Taken, Read), (5, ON, PauseAndRead), (6, ON, PauseAndRead), (6, ON, Send)]].concat(),
    );
    let stays_on = [(5, ON, Send), (5, Taken, Read), (5, ON, PauseAndRead), (5, ON, PauseAndRead), (6, ON, Send)];
    check_timed(
        PowerSequence::new(PowerTarget::Off, UntilBegun, PLAIN, None),
        &[&stays_on[..], &[(6, Taken, Read), (20, ON, PauseAndRead), (21, ON, Fail(Ignored))]].concat(),
    );
    // A second `on` must not toggle a unit that is starting in silence.
    let after = |unit, acknowledged| {
        PowerSequence::new(PowerTarget::On, UntilBegun, unit, Some(Sent { at: Time::ZERO, acknowledged }))
    };
    check_timed(after(SILENT, false), &[(12, LongSilence, PauseAndRead)]);
    // Nor one that is slow to say that it is starting.
    check_timed(after(TOGGLING, true), &[(7, STANDBY, PauseAndRead), (8, WARMING, Succeed)]);
    check_timed(after(TOGGLING, false), &[(7, STANDBY, PauseAndRead), (15, STANDBY, Check)]);
}

#[test]
fn off() {
    let asks = [(ON, Send), (Taken, Read), (ON, PauseAndRead), (ON, PauseAndRead), (ON, Send)];
    let unheard = [(Unanswered, Send), (Unanswered, Read)];
    for (wait_mode, unit, table) in [
        (UntilBegun, PLAIN, &[(STANDBY, Succeed)][..]),
        (UntilBegun, PLAIN, &[(COOLING, Succeed)]),
        (UntilBegun, PLAIN, &[(WARMING, PauseAndRead), (ON, Send), (Taken, Read), (COOLING, Succeed)]),
        (UntilBegun, PLAIN, &[(Doubtful(PowerState::Standby), Check), (Checked, Read), (ON, Send)]),
        (UntilBegun, PLAIN, &[(ON, Send), (Unanswered, Read), (COOLING, Succeed)]),
        (UntilBegun, PLAIN, &[&asks[..], &[(Taken, Read), (ON, PauseAndRead), (COOLING, Succeed)]].concat()),
        (UntilBegun, PLAIN, &[&asks[..], &[(Unanswered, Read)], &asks[2..]].concat()),
        (UntilBegun, PLAIN, &[&asks[..], &[(Refused, PauseAndRead), (COOLING, Succeed)]].concat()),
        (UntilBegun, PLAIN, &[(Trouble, Fail(LastError))]),
        (UntilBegun, PLAIN, &[&[(Unanswered, Send)], &unheard[..], &[(Unanswered, Fail(LastError))]].concat()),
        (UntilDone, PLAIN, &[&[(Unanswered, Send)], &unheard[..], &[(Unanswered, PauseAndRead)]].concat()),
        (UntilBegun, PLAIN, &[(Unanswered, Send), (Taken, Read), (COOLING, Succeed)]),
        // The job knows whether the unit was heard to take it, and then counts this silence as done.
        (UntilBegun, SILENT, &[(ON, Send), (Taken, Read), (BriefSilence, Read), (LongSilence, Fail(Silence))]),
        (UntilBegun, SILENT, &[&[(LongSilence, Send)], &unheard[..], &[(LongSilence, Fail(Silence))]].concat()),
        (UntilDone, PLAIN, &[(WARMING, PauseAndRead), (ON, Send), (Refused, PauseAndRead), (ON, Send)]),
        (UntilDone, PLAIN, &[(COOLING, PauseAndRead), (WARMING, Fail(Reversed))]),
    ] {
        check(PowerTarget::Off, wait_mode, unit, table);
    }
}
