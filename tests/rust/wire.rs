//! The client against literal bytes, with the time that each case takes on a virtual clock.

use crate::scripted_unit::*;
use projector_core::emulator::{Emulator, Fault};
use projector_core::{CrcForm, ErrorKind, Event, Options, Result, Value, Wait};
use std::sync::{Arc, Mutex};
use std::time::Duration;

fn failure<T: std::fmt::Debug>(result: Result<T>) -> (ErrorKind, bool) {
    let error = result.unwrap_err();
    (error.kind(), error.may_have_run())
}

#[test]
fn a_healthy_line_never_waits() {
    let (mut projector, script) = scripted(
        "4210x",
        &[(VOLUME_12, "00"), (VOLUME, "00 4f 0c"), (UP, "00 03"), (MENU, "00"), (UP, "00"), (LAMP, "+50 00 2f 20 03")],
    );
    projector.set("volume", 12).unwrap();
    for key in ["up", "menu", "up"] {
        projector.send(key, &[]).unwrap();
    }
    assert_eq!(script.sent_at(), [0; 5]);
    assert_eq!(projector.get("lamp-hours"), Ok(800.into()));
}

#[test]
fn a_reply_may_be_split_anywhere_among_chatter_and_text() {
    let reply = format!("{CHATTER} 4f 46 46 0d 0a 00 2f 20 03");
    let words: Vec<_> = reply.split(' ').collect();
    for split in 0..words.len() {
        let reply = format!("{} +16 {}", words[..split].join(" "), words[split..].join(" "));
        let (mut projector, script) = scripted("4210x", &[(LAMP, &reply), (UP, &format!("{CHATTER} 01"))]);
        assert_eq!(projector.get("lamp-hours"), Ok(800.into()));
        assert_eq!(failure(projector.send("up", &[])), (ErrorKind::Refused, false));
        assert_eq!(script.finish(), 16);
    }
}

#[test]
fn an_echo_is_not_the_next_commands_reply() {
    for pause in [0, 16, 49, 200] {
        let (menu, on, up) = (format!("00 +{pause} 02"), format!("01 +{pause} 01"), format!("00 +{pause} 03"));
        let (mut projector, script) = scripted("4210x", &[(MENU, &menu), (UP, "00"), (POWER_ON, &on), (UP, "00")]);
        projector.send("menu", &[]).unwrap();
        projector.send("up", &[]).unwrap();
        assert_eq!(failure(projector.raw(0x01, &[])), (ErrorKind::Refused, false));
        projector.send("up", &[]).unwrap();
        script.finish();
        if pause < 50 {
            let (mut projector, _) = scripted("2400mp", &[&[(UP, up.as_str())], &SILENCE[..]].concat());
            projector.send("up", &[]).unwrap();
            assert_eq!(projector.get("power"), Ok(Value::Choice("standby")));
        }
    }
}

#[test]
fn a_real_rejection_after_menu_is_still_one() {
    let (mut projector, _) = scripted("4210x", &[(MENU, "00"), (UP, "02")]);
    projector.send("menu", &[]).unwrap();
    assert_eq!(failure(projector.send("up", &[])), (ErrorKind::Rejected, false));
}

#[test]
fn an_echo_and_a_lost_reply_are_not_a_rejection() {
    let (mut projector, _) = scripted("4210x", &[(UP, "00"), (MENU, "00 +16 02"), (UP, "")]);
    projector.send("up", &[]).unwrap();
    projector.send("menu", &[]).unwrap();
    assert_eq!(failure(projector.send("up", &[])), (ErrorKind::NoReply, true));
}

#[test]
fn stale_bytes_answer_nothing() {
    let (mut projector, script) = scripted("4210x", &[(UP, "01")]);
    script.say("00 00 4f 07 +16 00 02");
    assert_eq!(failure(projector.send("up", &[])), (ErrorKind::Refused, false));
}

#[test]
fn a_late_acknowledgement_is_not_the_next_commands() {
    let (mut projector, script) = scripted("4210x", &[(UP, "+1500 00"), (STATUS, "00 ff 03"), (MENU, "01")]);
    let error = projector.send("up", &[]).unwrap_err();
    assert!(error.may_have_run() && error.to_string().contains("may have run"), "{error}");
    assert_eq!(failure(projector.send("menu", &[])), (ErrorKind::Refused, false));
    assert_eq!(script.finish(), 1500);
}

#[test]
fn nor_is_it_when_the_line_stays_silent_for_longer() {
    let (mut projector, script) = scripted("4210x", &[(UP, "+2500 00"), (STATUS, ""), (MENU, "")]);
    assert_eq!(failure(projector.send("up", &[])), (ErrorKind::NoReply, true));
    assert_eq!(failure(projector.send("menu", &[])), (ErrorKind::NoReply, true));
    script.finish();
}

#[test]
fn a_unit_that_always_answers_after_the_timeout_gets_back_in_step() {
    for delay in [1100, 1400, 1900] {
        let emulator = Emulator::new(model("4210x")).with_virtual_time();
        emulator.set_faults(&[Fault::Slow(Duration::from_millis(delay))]);
        let mut projector = Options::new().attach(emulator.link(), model("4210x")).unwrap();
        for setting in ["volume", "power", "power", "lamp-hours", "source", "power", "volume"] {
            assert_eq!(projector.get(setting), emulator.get(setting));
            let frames = emulator.take_records().len();
            assert!(frames <= 5, "{setting} took {frames} frames at {delay} ms");
        }
    }
}

#[test]
fn power_off_does_not_wait_for_many_reads_however_slow_the_unit_is() {
    for delay in (1100..10_000).step_by(200) {
        let emulator = Emulator::new(model("4210x")).with_virtual_time();
        emulator.set_faults(&[Fault::Slow(Duration::from_millis(delay))]);
        let mut projector = Options::new().attach(emulator.link(), model("4210x")).unwrap();
        let _ = projector.power_off(Wait::No);
        let frames_before = emulator.take_records().iter().position(|record| record.code == 0x18).unwrap();
        assert!(frames_before <= 8, "{frames_before} frames came first at {delay} ms");
    }
}

/// `O` is the code of the volume read.
#[test]
fn a_late_acknowledgement_and_text_do_not_spell_a_reply() {
    let (mut projector, _) =
        scripted("4210x", &[(UP, "+2500 00 4f 4b 0d 0a"), (STATUS, "00 ff 03"), (VOLUME, "00 4f 07")]);
    assert_eq!(failure(projector.send("up", &[])), (ErrorKind::NoReply, true));
    assert_eq!(projector.get("volume"), Ok(7.into()));
}

#[test]
fn a_read_is_retried_and_its_spare_reply_goes_to_nobody() {
    let steps = [(VOLUME, "+1200 00 4f 05"), (VOLUME, "+100 00 4f 05"), (STATUS, "00 ff 03"), (VOLUME, "00 4f 07")];
    let (mut projector, script) = scripted("4210x", &steps);
    assert_eq!((projector.get("volume"), projector.get("volume")), (Ok(5.into()), Ok(7.into())));
    script.finish();
    let (mut projector, script) = scripted("4210x", &[(VOLUME, ""); 3]);
    assert_eq!(failure(projector.get("volume")), (ErrorKind::NoReply, false));
    assert_eq!(script.finish(), 3000);
}

#[test]
fn garbage_is_garbled_within_the_timeout() {
    let babble = |byte: &str| format!("{byte} +5 ").repeat(2000);
    for reply in ["00 4f", "00", "f8 80 00", "00 36 32", VOLUME, &babble("f8"), &babble("41"), &babble(CHATTER)] {
        let (mut projector, script) = scripted("4210x", &[(VOLUME, reply)]);
        assert_eq!(failure(projector.get("volume")), (ErrorKind::Garbled, false), "{reply:.20}");
        assert!(script.finish() <= 1000);
    }
    let (mut projector, _) = scripted("4210x", &[(UP, "f8 00")]);
    assert_eq!(failure(projector.send("up", &[])), (ErrorKind::Garbled, true));
    let (mut projector, script) = scripted("4210x", &[]);
    script.say(&babble("f8"));
    assert_eq!(failure(projector.send("up", &[])), (ErrorKind::Garbled, false));
}

#[test]
fn other_crc_forms_are_tried_once_and_remembered() {
    let whole = |value: &str| {
        let [high, low] = crc(&bytes(&format!("be ef 10 06 00 00 00 11 11 02 00 68 {value}")));
        format!("be ef 10 06 00 {high:02x} {low:02x} 11 11 02 00 68 {value}")
    };
    let (mut projector, script) =
        scripted("4210x", &[(VOLUME_12, "02"), (&whole("0c"), "00"), (&whole("05"), "00"), (UP, "02")]);
    projector.send("volume-write", &[12.into()]).unwrap();
    projector.send("volume-write", &[5.into()]).unwrap();
    assert_eq!(failure(projector.send("up", &[])), (ErrorKind::Rejected, false));
    script.finish();

    let (mut projector, _) = scripted("4210x", &[(VOLUME_12, "02"), (&whole("0c"), "02")]);
    assert_eq!(failure(projector.set("volume", 12)), (ErrorKind::Rejected, false));
    let (mut projector, _) = scripted_with(Options::new().crc_form(CrcForm::Head), "4210x", &[(VOLUME_12, "02")]);
    assert_eq!(failure(projector.set("volume", 12)), (ErrorKind::Rejected, false));
}

#[test]
fn cycling_stops_at_the_value_or_after_a_full_circle() {
    let (key, read) = ("be ef 10 05 00 08 7e 11 11 01 00 17", "be ef 10 05 00 d3 bf 11 11 01 00 32");
    let lagging = [(read, "00 32 00"), (key, "00"), (read, "00 32 00"), (read, "00 32 01")];
    let (mut projector, script) = scripted("4210x", &lagging);
    projector.set("aspect-ratio", "4:3").unwrap();
    script.finish();
    let skipping = [(read, "00 32 00"), (key, "00"), (read, "00 32 02"), (key, "00"), (read, "00 32 00")];
    let (mut projector, script) = scripted("4210x", &skipping);
    assert_eq!(projector.set("aspect-ratio", "4:3").unwrap_err().kind(), ErrorKind::Refused);
    script.finish();
}

#[test]
fn raw_gives_the_whole_reply() {
    let (mut projector, _) = scripted("2400mp", &[(VOLUME, &format!("00 4f +16 0c {CHATTER}")), (LAMP, "00 2f 20 03")]);
    assert_eq!(projector.raw(0x4f, &[]), Ok(bytes("00 4f 0c")));
    assert_eq!(projector.raw(0x2f, &[]), Ok(bytes("00 2f 20 03")));
    assert_eq!(failure(projector.raw(0x99, &[0; 251])), (ErrorKind::BadValue, false));
}

#[test]
fn raw_does_not_go_by_the_width_in_the_table() {
    let brightness = "be ef 10 05 00 10 be 11 11 01 00 36";
    for (reply, whole) in [
        ("00 36 32 00", "00 36 32 00"),
        ("00 36 32 +16 00 +16 01", "00 36 32 00 01"),
        (&format!("00 36 32 00 {CHATTER}"), "00 36 32 00"),
        ("00 36", "00 36"),
    ] {
        let (mut projector, script) = scripted("s500", &[(brightness, reply)]);
        assert_eq!(projector.raw(0x36, &[]), Ok(bytes(whole)), "{reply}");
        script.finish();
    }
}

#[test]
fn a_raw_read_is_retried_and_gives_one_reply() {
    let steps = [(VOLUME, ""), (VOLUME, "00 4f 0c 00 00 4f 0c 00"), (UP, "01")];
    let (mut projector, script) = scripted("s500", &steps);
    assert_eq!(projector.raw(0x4f, &[]), Ok(bytes("00 4f 0c 00")));
    assert_eq!(projector.send("up", &[]).unwrap_err().kind(), ErrorKind::Refused);
    script.finish();
}

#[test]
fn a_password_is_masked_even_when_it_is_looped_back() {
    let frame = "be ef 10 09 00 f9 aa 11 11 05 00 56 71 72 73 74";
    let log = Arc::new(Mutex::new(String::new()));
    let kept = log.clone();
    let options = Options::new().observer(move |event: &Event| *kept.lock().unwrap() += &format!("{event}\n"));
    let (mut projector, _) = scripted_with(options, "s500", &[(frame, frame)]);
    let error = projector.send("password", &["qrst".into()]).unwrap_err();
    let shown = format!("{}{error}", log.lock().unwrap());
    assert!(
        shown.contains("56 ** ** ** **") && ["71", "72", "73", "74"].iter().all(|byte| !shown.contains(byte)),
        "{shown}"
    );
}

#[test]
fn a_retrys_reply_right_behind_a_one_byte_frequency_is_no_refusal() {
    let read = "be ef 10 05 00 3d be 11 11 01 00 5a";
    for (byte, hertz) in [("01", 1), ("02", 2), ("3c", 60)] {
        let (late, prompt) = (format!("+1500 00 5a {byte}"), format!("00 5a {byte}"));
        let (mut projector, _) = scripted("1609wx", &[(read, &late), (read, &prompt)]);
        assert_eq!(projector.get("v-frequency"), Ok(Value::Number(hertz)));
    }
}

#[test]
fn the_echo_of_up_behind_junk_is_not_a_2400mps_power_state() {
    let (mut projector, _) = scripted("2400mp", &[(UP, "+1200 f8 00 03"), (STATUS, "")]);
    projector.send("up", &[]).unwrap_err();
    assert_eq!(projector.get("power").map_err(|error| error.kind()), Err(ErrorKind::Garbled));
}

#[test]
fn the_firmware_comes_whole_whatever_its_length() {
    let read = "be ef 10 05 00 12 3e 11 11 01 00 30";
    for (id, text) in [("2400mp", "M0R001"), ("2400mp", "V1.5"), ("4210x", "M0R0012"), ("4210x", "V1.5")] {
        let reply: String = text.bytes().map(|byte| format!(" +16 {byte:02x}")).collect();
        let reply = format!("00 30 {reply}");
        let (mut projector, _) = scripted(id, &[(read, &reply), (read, &reply), (UP, "01")]);
        assert_eq!((projector.get("firmware"), projector.get("firmware")), (Ok(text.into()), Ok(text.into())));
        assert_eq!(failure(projector.send("up", &[])), (ErrorKind::Refused, false));
    }
}
