use crate::scripted_unit::*;
use projector_core::emulator::{Emulator, Fault};
use projector_core::{CrcForm, ErrorKind, Link, Projector, Value, models};
use std::time::Duration;

fn answer(link: &mut impl Link, frame: &str) -> Vec<u8> {
    link.send(&bytes(frame)).unwrap();
    let (mut buffer, mut reply) = ([0; 64], Vec::new());
    while let count @ 1.. = link.receive(&mut buffer, Duration::from_millis(100)).unwrap() {
        reply.extend(&buffer[..count]);
    }
    reply
}

#[test]
fn it_answers_with_the_documents_bytes() {
    let firmware = "be ef 10 05 00 12 3e 11 11 01 00 30";
    let misprinted_menu = "be ef 10 05 00 7c bf 11 11 01 00 02";
    let modern = [
        (STATUS, "00 ff 03"),
        (LAMP, "00 2f 20 03"),
        (firmware, "00 30 4d 30 52 30 30 31"),
        (VOLUME_12, "00"),
        (VOLUME, "00 4f 0c"),
        ("be ef 10 06 00 18 db 11 11 02 00 68 15", "01"),
        (misprinted_menu, "02"),
        (POWER_OFF, "00"),
        (STATUS, "00 ff 04"),
        (VOLUME, "01"),
    ];
    let old = [(STATUS, "03"), (firmware, "00 30 56 31 2e 35"), (VOLUME, "02"), (POWER_ON, "00"), (STATUS, "")];
    let chatty = [(MENU, &*format!("{CHATTER} 00 02"))];
    for (id, faults, steps) in
        [("4210x", &[][..], &modern[..]), ("2400mp", &[], &old), ("s500", &[Fault::Chatter, Fault::Echo], &chatty)]
    {
        let emulator = Emulator::new(model(id)).with_virtual_time();
        emulator.set_faults(faults);
        let mut link = emulator.link();
        for (frame, reply) in steps {
            assert_eq!(answer(&mut link, frame), bytes(reply), "{id} {frame}");
        }
    }
}

#[test]
fn every_value_of_every_setting_can_be_set_and_read_back() {
    for model in models::all() {
        let (mut projector, emulator) = emulated(model.id(), &[Fault::MixedEcho, Fault::Gaps]);
        for setting in model.settings().iter().filter(|setting| setting.is_writable() && setting.name() != "power") {
            let numbers = setting.range().into_iter().flatten().map(|number| number.to_string());
            for value in numbers.chain(setting.settable().map(|choice| choice.name().into())) {
                projector.set(setting.name(), &*value).unwrap();
                let inside = emulator.get(setting.name()).unwrap();
                assert_eq!(inside.to_string(), value, "{} {}", model.id(), setting.name());
                let lacks_byte =
                    setting.choices().iter().any(|choice| choice.name() == value && choice.byte().is_none());
                match projector.get(setting.name()) {
                    Ok(read) if lacks_byte => assert!(matches!(read, Value::Unknown(_)), "{read}"),
                    read => assert!(!setting.is_readable() || read == Ok(inside)),
                }
            }
        }
    }
}

#[test]
fn a_factory_reset_spares_the_counters() {
    let (mut projector, emulator) = emulated("4210x", &[]);
    emulator.set("lamp-hours", 1234).unwrap();
    projector.set("volume", 3).unwrap();
    projector.send("factory-reset", &[]).unwrap();
    assert_eq!((projector.get("volume"), projector.get("lamp-hours")), (Ok(10.into()), Ok(1234.into())));
}

#[test]
fn status_carries_on_past_what_old_firmware_lacks() {
    for (faults, kind) in [(&[][..], ErrorKind::Rejected), (&[Fault::SilentOnReject], ErrorKind::NoReply)] {
        let (mut projector, _) = emulated("4210x", &[faults, &[Fault::Missing(0x26), Fault::Narrow]].concat());
        let status = projector.status().unwrap();
        let unavailable: Vec<_> = status.iter().filter_map(|(name, value)| Some((name, value.err()?.kind()))).collect();
        assert_eq!(unavailable, [("source", kind)]);
        assert_eq!((status.get("LAMP_HOURS"), status.get("v-frequency")), (Some(&800.into()), Some(&60.into())));
    }
}

#[test]
fn status_in_standby_is_one_read() {
    let (mut projector, emulator) = emulated("4210x", &[]);
    emulator.set("power", "standby").unwrap();
    assert_eq!(projector.status().unwrap().iter().collect::<Vec<_>>(), [("power", Ok(&Value::Choice("standby")))]);
    assert_eq!(emulator.take_records().len(), 1);
}

#[test]
fn a_unit_that_wants_the_printed_crc_gets_it() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::Crc(CrcForm::Printed)]);
    projector.send("closed-captions-write", &["cc1".into()]).unwrap();
    projector.send("speaker-write", &[false.into()]).unwrap();
    let ran: Vec<_> = emulator.take_records().iter().map(|record| record.ran).collect();
    assert_eq!(ran, [false, false, true, true]);
}

#[test]
fn pacing_is_ten_bits_a_byte() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::Paced]);
    let (clock, start) = (emulator.link(), emulator.link().now());
    projector.get("volume").unwrap();
    assert_eq!((clock.now() - start).as_micros(), 15 * 10 * 1_000_000 / 19_200);
}

#[test]
fn a_dropped_bridge_is_reopened_on_the_next_call() {
    let emulator = Emulator::new(model("4210x"));
    let server = emulator.serve_tcp("127.0.0.1:0").unwrap();
    let address = server.port().replace("tcp://", "");
    let mut projector = Projector::open(&format!("socket://{address}"), model("4210x")).unwrap();
    assert_eq!(emulator.take_records(), []);
    projector.set("volume", 4).unwrap();
    drop(server);
    assert_eq!(projector.get("volume").unwrap_err().kind(), ErrorKind::Link);
    let _server = emulator.serve_tcp(&address).unwrap();
    assert_eq!(projector.get("volume"), Ok(4.into()));
}

#[test]
fn it_can_be_slow_to_answer_and_to_show_a_change() {
    let (half, two) = (Duration::from_millis(500), Duration::from_secs(2));
    let emulator = Emulator::new(model("4210x")).with_virtual_time().with_cool_down(Duration::from_secs(60));
    emulator.set_faults(&[Fault::Lag(half), Fault::LatePower(half)]);
    let mut link = emulator.link();
    for (change, read, before, after) in
        [(VOLUME_12, VOLUME, "00 4f 0a", "00 4f 0c"), (POWER_OFF, STATUS, "00 ff 03", "00 ff 04")]
    {
        assert_eq!((answer(&mut link, change), answer(&mut link, read)), (bytes("00"), bytes(before)));
        link.receive(&mut [0], half).unwrap();
        assert_eq!(answer(&mut link, read), bytes(after));
    }

    emulator.set("power", "on").unwrap();
    emulator.set_faults(&[Fault::DeafAfterOff(two), Fault::Slow(Duration::from_millis(90))]);
    link.receive(&mut [0], two).unwrap();
    let sent_at = link.now();
    link.send(&bytes(POWER_OFF)).unwrap();
    assert_eq!((link.receive(&mut [0], two).unwrap(), (link.now() - sent_at).as_millis()), (1, 90));
    assert_eq!(answer(&mut link, STATUS), bytes(""));
    link.receive(&mut [0], two).unwrap();
    assert_eq!(answer(&mut link, STATUS), bytes("00 ff 04"));
}

#[test]
fn in_an_unframed_standby_a_stray_byte_spoils_three_seconds() {
    let emulator = Emulator::new(model("4210x")).with_virtual_time().with_cool_down(Duration::ZERO);
    emulator.set_faults(&[Fault::UnframedStandby]);
    let mut link = emulator.link();
    let unanswered_polls = |link: &mut _| (0..).take_while(|_| answer(link, STATUS).is_empty()).count();
    answer(&mut link, POWER_OFF);
    // Each poll without an answer takes 0.1 s.
    assert!((22..=24).contains(&unanswered_polls(&mut link)));
    assert_eq!(answer(&mut link, MENU), bytes("01 02"));
    assert_eq!(answer(&mut link, "be ef 10 05 00 eb ff 11 11 01 00 6d"), bytes("00 6d"));
    for stray in ["55", VOLUME_12] {
        assert_eq!(answer(&mut link, stray), bytes(""));
        assert!((29..=31).contains(&unanswered_polls(&mut link)));
    }
    answer(&mut link, "55");
    let mut projector = projector_core::Options::new().attach(link, model("4210x")).unwrap();
    assert_eq!(projector.get("power"), Ok(Value::Choice("standby")));
}

#[test]
fn a_unit_may_keep_the_first_password_that_it_is_asked_to_check() {
    let (mut projector, _) = emulated("4210x", &[Fault::StoresPassword]);
    let mut send = |name, values: &[&str]| {
        let values: Vec<Value> = values.iter().map(|value| (*value).into()).collect();
        projector.send(name, &values).map_err(|error| error.kind()).err()
    };
    assert_eq!([send("password", &["1234"]), send("password", &["9999"])], [None, Some(ErrorKind::Refused)]);
    assert_eq!(send("change-password", &["1234", "abcd"]), Some(ErrorKind::Refused));
    assert_eq!(send("change-password", &["1234", "AB12"]), None);
}

/// The preset, the brightness and the contrast after each step, which is a command with or without a number.
fn picture_after(faults: &[Fault], steps: &[(&str, Option<i64>)]) -> Vec<String> {
    let (mut projector, _) = emulated("4210x", faults);
    let mut pictures = Vec::new();
    for (command, value) in steps {
        projector.send(command, Vec::from_iter(value.map(Value::Number)).as_slice()).unwrap();
        let values = ["video-mode", "brightness", "contrast"].map(|name| projector.get(name).unwrap().to_string());
        pictures.push(values.join(" "));
    }
    pictures
}

#[test]
fn picture_values_may_depend_on_the_input_and_the_preset() {
    let (write, next) = (("brightness-write", Some(81)), ("video-mode", None));
    assert_eq!(
        picture_after(&[Fault::ValuesPerInput], &[write, ("source-hdmi", None), ("source-vga-a", None)]),
        ["presentation 81 50", "presentation 50 50", "presentation 81 50"]
    );
    let round = picture_after(&[Fault::ValuesPerPreset], &[write, next, next, next, next, next]);
    assert_eq!([&round[1], &round[5]], ["bright 50 50", "presentation 81 50"]);
    assert_eq!(
        picture_after(&[Fault::ValuesPerPreset, Fault::WriteSelectsCustom], &[write, next]),
        ["custom 81 50", "presentation 50 50"]
    );
    assert_eq!(picture_after(&[Fault::PresetResets], &[write, next]), ["presentation 81 50", "bright 49 49"]);
}

#[test]
fn a_range_may_depend_on_the_input() {
    let (mut projector, _) = emulated("4210x", &["range-per-input=49".parse().unwrap(), Fault::RangePerInput(0x43)]);
    let values = [("h-position", 37.into()), ("h-position", 62.into()), ("color-space", Value::from("ypbpr"))];
    assert_eq!(values.clone().map(|(name, value)| projector.set(name, value).is_ok()), [false, true, false]);
    projector.set("source", "hdmi").unwrap();
    assert_eq!(values.map(|(name, value)| projector.set(name, value).is_ok()), [true; 3]);
}
