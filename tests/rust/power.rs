use crate::scripted_unit::*;
use projector_core::emulator::{Emulator, Fault};
use projector_core::{ErrorKind, Value, Wait, models};
use std::time::Duration;

const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

fn power(emulator: &Emulator) -> String {
    emulator.get("power").unwrap().to_string()
}

fn count(emulator: &Emulator, code: u8) -> usize {
    emulator.take_records().iter().filter(|record| record.code == code).count()
}

#[test]
fn on_sends_nothing_to_a_unit_that_is_not_in_standby() {
    for (reply, outcome) in [("03", None), ("02", None), ("09", Some(ErrorKind::Refused))] {
        let (mut projector, script) = scripted("4210x", &[(STATUS, &format!("00 ff {reply}"))]);
        assert_eq!(projector.power_on(Wait::No).err().map(|error| error.kind()), outcome);
        script.finish();
    }
    let (mut projector, _) = scripted("4210x", &[(STATUS, ""); 4]);
    assert_eq!(projector.power_on(Wait::No).unwrap_err().kind(), ErrorKind::NoReply);
}

#[test]
fn nothing_is_sent_for_five_seconds_after_power_on() {
    for state in ["00 ff 01", "00 ff 05"] {
        let (mut projector, script) =
            scripted("4210x", &[(STATUS, state), (POWER_ON, "+1100 00 +16 01"), (STATUS, "00 ff 02")]);
        projector.power_on(Wait::No).unwrap();
        assert!((5000..5200).contains(&script.sent_at()[2]));
    }
}

#[test]
fn on_a_2400mp_one_lost_reply_is_not_standby_and_no_acknowledgement_is_normal() {
    let (mut projector, script) = scripted("2400mp", &[(STATUS, ""), (STATUS, ""), (STATUS, "03")]);
    projector.power_on(Wait::No).unwrap();
    script.finish();
    let lit = [(STATUS, "03"), (LAMP, "00 2f 20 03"), (STATUS, "03")];
    let steps = [&SILENCE[..], &SILENCE, &SILENCE, &[(POWER_ON, "")], &SILENCE, &lit, &[lit[1]]].concat();
    let (mut projector, script) = scripted("2400mp", &steps);
    projector.power_on(Wait::Yes).unwrap();
    script.finish();
    assert!(script.sent_at()[12] >= 5000);
}

#[test]
fn a_2400mp_that_is_busy_with_an_earlier_command_is_not_in_standby() {
    for late in ["+2600 00", "+4900 00"] {
        let (mut projector, script) =
            scripted("2400mp", &[(MENU, late), (STATUS, "03"), (STATUS, "03"), (STATUS, "03")]);
        assert_eq!(projector.send("menu", &[]).unwrap_err().kind(), ErrorKind::NoReply);
        projector.power_on(Wait::No).unwrap();
        script.finish();
    }
    let lit = [(STATUS, "03"), (LAMP, "00 2f 20 03"), (STATUS, "03")];
    let (mut projector, script) =
        scripted("2400mp", &[&[(MENU, "")], &SILENCE[..], &SILENCE, &[(POWER_ON, "")], &lit].concat());
    projector.send("menu", &[]).unwrap_err();
    projector.power_on(Wait::No).unwrap();
    assert!((5000..10_000).contains(&script.sent_at()[9]));
}

#[test]
fn off_sends_a_second_frame_only_if_the_unit_stays_on() {
    let (on, cooling) = ((STATUS, "00 ff 03"), (STATUS, "00 ff 04"));
    for steps in [
        &[(STATUS, "00 ff 01")][..],
        &[cooling],
        &[on, (POWER_OFF, "00"), cooling],
        &[on, (POWER_OFF, "00"), on, cooling],
        // After a lost acknowledgement, one more read gets back in step.
        &[on, (POWER_OFF, ""), cooling, cooling],
        &[on, (POWER_OFF, "00"), on, on, on, (POWER_OFF, "00"), cooling],
    ] {
        let (mut projector, script) = scripted("4210x", steps);
        projector.power_off(Wait::No).unwrap();
        script.finish();
    }
}

#[test]
fn waiting_rides_out_the_opposite_change_on_every_model() {
    for model in models::all() {
        let (mut projector, emulator) = emulated(model.id(), &[Fault::PowerToggles, Fault::ConfirmOff, Fault::Echo]);
        let emulator = emulator.with_warm_up(Duration::from_secs(20)).with_cool_down(Duration::from_secs(40));
        projector.power_off(Wait::No).unwrap();
        projector.power_on(Wait::Yes).unwrap();
        projector.power_on(Wait::Yes).unwrap();
        assert_eq!(projector.get("power"), Ok(Value::Choice("on")), "{}", model.id());
        if model.setting("power").unwrap().choices().len() > 2 {
            emulator.set("power", "warming-up").unwrap();
        }
        projector.power_off(Wait::Yes).unwrap();
        assert_eq!(projector.get("power"), Ok(Value::Choice("standby")), "{}", model.id());
    }
}

#[test]
fn a_deadline_ends_the_wait_even_within_the_hold() {
    let (mut projector, script) = scripted("4210x", &[(STATUS, "00 ff 01"), (POWER_ON, "00")]);
    assert_eq!(projector.power_on(Wait::AtMost(Duration::from_secs(2))).unwrap_err().kind(), ErrorKind::Deadline);
    assert_eq!(script.finish(), 2000);
    let (mut projector, emulator) = emulated("4210x", &[]);
    let _emulator = emulator.with_cool_down(Duration::from_secs(700));
    let error = projector.power_off(Wait::Yes).unwrap_err();
    assert!(error.to_string().contains("after 600 s (last read: cooling)"), "{error}");
}

#[test]
fn lost_replies_neither_darken_a_lit_silent_model_nor_leave_it_lit() {
    for id in ["2400mp", "1800mp", "5100mp"] {
        for fault in (1..=7).map(Fault::LoseReplies).chain([Fault::Missing(0xff), Fault::Booting(seconds(4))]) {
            let (mut projector, emulator) = emulated(id, &[fault, Fault::SilentOnReject]);
            projector.power_on(Wait::No).unwrap();
            assert_eq!((power(&emulator).as_str(), count(&emulator, 0x01)), ("on", 0), "{id} {fault:?}");

            emulator.set_faults(&[fault, Fault::SilentOnReject]);
            projector.power_off(Wait::Yes).unwrap();
            assert_ne!(power(&emulator), "on", "{id} {fault:?}");
        }
    }
}

#[test]
fn no_toggle_rests_on_a_reply_from_before_its_request() {
    let steps = [(STATUS, "00 ff 01 +16 00 ff 03"), (LAMP, "00 2f 20 03"), (STATUS, "00 ff 03")];
    for id in ["1609wx", "4210x"] {
        let (mut projector, script) = scripted(id, &steps);
        projector.power_on(Wait::No).unwrap();
        script.finish();
    }
}

#[test]
fn an_old_standby_does_not_leave_a_lit_unit_on() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::OldStatus]);
    projector.power_off(Wait::Yes).unwrap();
    assert_eq!(power(&emulator), "standby");
}

#[test]
fn a_2400mp_may_give_the_later_status_in_every_state() {
    for (byte, state) in (1..).zip(["standby", "warming-up", "on", "cooling", "power-saving"]) {
        let (mut projector, _) = scripted("2400mp", &[(STATUS, &format!("00 ff 0{byte}"))]);
        assert_eq!(projector.get("power"), Ok(Value::Choice(state)));
    }
    let standby = (STATUS, "00 ff 01");
    let (mut projector, script) =
        scripted("2400mp", &[standby, (LAMP, "01"), standby, (POWER_ON, "00"), (STATUS, "00 ff 02")]);
    projector.power_on(Wait::No).unwrap();
    script.finish();
}

#[test]
fn a_wait_uses_its_deadline_on_a_unit_that_is_still_booting() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::Booting(seconds(8))]);
    emulator.set("power", "standby").unwrap();
    projector.power_on(Wait::AtMost(seconds(40))).unwrap();
    emulator.set_faults(&[Fault::Booting(seconds(8))]);
    projector.power_off(Wait::AtMost(seconds(40))).unwrap();
    assert_eq!(power(&emulator), "standby");
    emulator.set_faults(&[Fault::Silent]);
    assert_eq!(projector.power_on(Wait::Yes).unwrap_err().kind(), ErrorKind::NoReply);
}

#[test]
fn a_lost_power_on_is_sent_again_once_the_state_shows_that_it_was() {
    let standby = (STATUS, "00 ff 01");
    let steps = [&[standby, (POWER_ON, "")][..], &[standby; 49], &[(POWER_ON, "00"), (STATUS, "00 ff 03")]].concat();
    let (mut projector, script) = scripted("4210x", &steps);
    projector.power_on(Wait::Yes).unwrap();
    script.finish();
}

#[test]
fn a_silent_model_that_ignores_power_on_while_it_cools_gets_lit() {
    for warm_up_is_silent in [&[][..], &[Fault::SilentWarmUp]] {
        let (mut projector, emulator) = emulated("2400mp", &[&[Fault::ForgetPowerOn], warm_up_is_silent].concat());
        let emulator = emulator.with_cool_down(seconds(60)).with_warm_up(seconds(30));
        projector.power_off(Wait::No).unwrap();
        projector.power_on(Wait::AtMost(seconds(180))).unwrap();
        assert!(matches!(power(&emulator).as_str(), "on" | "warming-up"));
    }
}

#[test]
fn an_input_is_set_though_a_unit_that_reports_on_still_refuses_it() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::Settling(seconds(5))]);
    let emulator = emulator.with_warm_up(seconds(20));
    emulator.set("power", "standby").unwrap();
    projector.power_on(Wait::Yes).unwrap();
    projector.set("source", "hdmi").unwrap();
    assert_eq!(emulator.get("source"), Ok(Value::Choice("hdmi")));
}

#[test]
fn a_unit_that_a_stray_byte_has_deafened_is_asked_once_more() {
    let standby = (STATUS, "00 ff 01");
    let (mut projector, script) = scripted("4210x", &[&[(STATUS, ""); 3][..], &[standby]].concat());
    assert_eq!(projector.get("power"), Ok(Value::Choice("standby")));
    assert_eq!(script.sent_at(), [0, 1000, 2000, 3100]);
}

#[test]
fn a_power_command_that_does_not_show_yet_still_counts() {
    for (id, fault) in [("2400mp", Fault::SilentWarmUp), ("1609wx", Fault::LatePower(seconds(8)))] {
        let (mut projector, emulator) = emulated(id, &[fault]);
        let emulator = emulator.with_warm_up(seconds(30)).with_cool_down(seconds(3));
        emulator.set("power", "standby").unwrap();
        projector.power_on(Wait::No).unwrap();
        projector.power_on(Wait::No).unwrap();
        assert_eq!(count(&emulator, 0x01), 1, "{id}");
        projector.power_off(Wait::Yes).unwrap();
        assert_eq!(power(&emulator), "standby", "{id}");

        projector.power_on(Wait::Yes).unwrap();
        projector.power_off(Wait::No).unwrap();
        projector.power_on(Wait::Yes).unwrap();
        assert_eq!(power(&emulator), "on", "{id}");
    }
}
