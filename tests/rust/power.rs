use crate::script::*;
use projector_core::emulator::Fault;
use projector_core::{ErrorKind, Value, Wait, models};
use std::time::Duration;

#[test]
fn on_sends_nothing_to_a_unit_that_is_not_in_standby() {
    for (reply, outcome) in
        [("03", None), ("02", None), ("04", Some(ErrorKind::Refused)), ("09", Some(ErrorKind::Refused))]
    {
        let (mut projector, script) = scripted("4210x", &[(STATUS, &format!("00 ff {reply}"))]);
        assert_eq!(projector.power_on(Wait::No).err().map(|error| error.kind()), outcome);
        script.finish();
    }
    let (mut projector, _) = scripted("4210x", &[(STATUS, ""); 3]);
    assert_eq!(projector.power_on(Wait::Yes).unwrap_err().kind(), ErrorKind::NoReply);
}

#[test]
fn nothing_is_sent_for_five_seconds_after_power_on() {
    for state in ["00 ff 01", "00 ff 05"] {
        let (mut projector, script) = scripted("4210x", &[(STATUS, state), (POWER_ON, "+1100 00 +16 01"), (UP, "00")]);
        projector.power_on(Wait::No).unwrap();
        projector.send("up", &[]).unwrap();
        assert!((5000..5200).contains(&script.sent_at()[2]));
    }
}

#[test]
fn on_a_2400mp_one_lost_reply_is_not_standby_and_no_acknowledgement_is_normal() {
    let (mut projector, script) = scripted("2400mp", &[(STATUS, ""), (STATUS, ""), (STATUS, "03")]);
    projector.power_on(Wait::No).unwrap();
    script.finish();
    let silent = (STATUS, "");
    let (mut projector, script) =
        scripted("2400mp", &[silent, silent, silent, (POWER_ON, ""), silent, silent, silent, (STATUS, "03")]);
    projector.power_on(Wait::Yes).unwrap();
    script.finish();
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
    let silent = (STATUS, "");
    let (mut projector, script) = scripted("2400mp", &[(MENU, ""), silent, silent, silent, (POWER_ON, "")]);
    projector.send("menu", &[]).unwrap_err();
    projector.power_on(Wait::No).unwrap();
    assert!((5000..6000).contains(&script.sent_at()[4]));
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
        &[on, (POWER_OFF, "00"), on, on, on, (POWER_OFF, "00")],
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
    let _emulator = emulator.with_cool_down(Duration::from_secs(500));
    let error = projector.power_off(Wait::Yes).unwrap_err();
    assert!(error.to_string().contains("after 120 s (last read: cooling)"), "{error}");
}
