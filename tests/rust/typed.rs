use crate::scripted_unit::*;
use projector_core::models::{dell_1609wx, dell_4210x};
use projector_core::{ErrorKind, Password, Value};

#[test]
fn a_read_returns_its_own_type() {
    use dell_4210x::{Command, Firmware, LampHours, Source, Volume};
    let source = "be ef 10 05 00 dc bf 11 11 01 00 26";
    let firmware = ("be ef 10 05 00 12 3e 11 11 01 00 30", "00 30 4d 30 52 30 30 31");
    let steps = [
        (LAMP, "00 2f 20 03"),
        firmware,
        (source, "00 26 03"),
        (source, "00 26 09"),
        (VOLUME_12, "00"),
        (VOLUME, "00 4f 0c"),
        (MENU, "00"),
    ];
    let (projector, script) = scripted("4210x", &steps);
    let mut projector = projector.typed::<Command>().unwrap();
    assert_eq!(projector.get::<LampHours>(), Ok(800u16));
    assert_eq!(projector.get::<Firmware>(), Ok(String::from("M0R001")));
    assert_eq!(projector.get::<Source>(), Ok(Source::Hdmi));
    let unknown = projector.get::<Source>().unwrap();
    assert!(matches!(unknown, Source::Unknown(byte) if byte.get() == 9));
    assert_eq!(projector.set(unknown).unwrap_err().kind(), ErrorKind::BadValue);
    projector.set(Volume::new(12).unwrap()).unwrap();
    projector.send(Command::Menu).unwrap();
    script.finish();
}

#[test]
fn values_are_checked_when_they_are_built() {
    assert_eq!(dell_4210x::Volume::new(21).unwrap_err().kind(), ErrorKind::BadValue);
    assert_eq!((dell_1609wx::VPosition::MIN.get(), dell_1609wx::VPosition::MAX.get()), (-5, 5));
    let command = dell_4210x::Command::Password(Password::from_bytes([1, 2, 3, 4]));
    assert_eq!(*command.request().unwrap().frame(), bytes("be ef 10 09 00 f9 aa 11 11 05 00 56 01 02 03 04"));
    assert_eq!(format!("{command:?}"), "Password(Password(****))");
    assert!(scripted("4210x", &[]).0.typed::<dell_1609wx::Command>().is_err());
}

#[test]
fn they_come_from_text_and_from_values() {
    use dell_4210x::{Command, Mute, Power, Source, Volume};
    assert_eq!(
        ("HDMI".parse(), "yes".parse(), "12".parse()),
        (Ok(Source::Hdmi), Ok(Mute::On), Ok(Volume::constant::<12>()))
    );
    assert_eq!((Power::try_from(Value::Choice("cooling")), "Menu".parse()), (Ok(Power::Cooling), Ok(Command::Menu)));
    assert!("dvi".parse::<Source>().is_err() && Volume::try_from(Value::Number(21)).is_err());
    assert!("volume-write".parse::<Command>().is_err());
    assert_eq!((Mute::ALL.len(), Volume::MAX.to_string()), (2, "20".into()));
    assert!(Source::ALL.iter().all(|source| source.to_string().parse() == Ok(*source)));
}

#[test]
fn a_port_is_named_by_text_or_by_a_path() {
    let (path, locked) = (std::path::PathBuf::from("emulator"), std::sync::Mutex::new(String::from("emulator")));
    let open: fn(&str) -> projector_core::Result<_> = dell_4210x::open;
    // Only a parameter of type `&str` makes these two arms agree.
    let (given, is_given) = (String::from("emulator"), path.is_relative());
    let by_text = [
        open("emulator"),
        dell_4210x::open(if is_given { &given } else { "COM3" }),
        dell_4210x::open(&path.to_string_lossy()),
        dell_4210x::open(&locked.lock().unwrap()),
    ];
    for projector in by_text.into_iter().chain([dell_4210x::open_path(&path), dell_4210x::open_path(path.as_path())]) {
        let status = projector.unwrap().status().unwrap();
        assert_eq!((&status).into_iter().next(), Some(("power", Ok(&Value::Choice("on")))));
    }
}

#[test]
fn a_step_a_toggle_and_a_status_have_their_types() {
    use dell_4210x::{LampHours, Mute, Power, Volume};
    let mut projector = dell_4210x::open("emulator").unwrap();
    assert_eq!((projector.adjust::<Volume>(2), projector.toggle::<Mute>()), (Ok(Some(12)), Ok(Some(Mute::On))));
    let status = projector.status().unwrap();
    assert_eq!((status.value::<LampHours>(), status.get("mute")), (Some(800), Some(&Mute::On.into())));
    assert_eq!((projector.is_on(), projector.toggle::<Power>()), (Ok(true), Ok(Some(Power::Standby))));
    assert_eq!((projector.is_on(), projector.status().unwrap().value::<Volume>()), (Ok(false), None));
}

#[test]
fn the_text_of_an_unknown_byte_is_no_value() {
    assert_eq!("unknown (0x09)".parse::<dell_4210x::Source>().unwrap_err().kind(), ErrorKind::BadValue);
}

#[test]
fn the_error_of_a_plan_has_its_cause_in_its_chain() {
    let (mut projector, unit) = emulated("4210x", &[]);
    unit.set("power", "standby").unwrap();
    let failure = projector.apply(&projector_core::Plan::new().set("volume", 3)).unwrap_err();
    let cause = std::error::Error::source(&failure).and_then(|cause| cause.downcast_ref::<projector_core::Error>());
    assert_eq!(cause.map(projector_core::Error::kind), Some(ErrorKind::Refused));
}

#[test]
fn advice_is_typed_and_in_the_librarys_own_words() {
    use projector_core::{Advice, Wait};
    let silent = [projector_core::emulator::Fault::Silent];
    let no_reply = emulated("4210x", &silent).0.get("volume").unwrap_err();
    assert!(no_reply.advice() == Some(Advice::Diagnose) && !no_reply.to_string().contains('`'), "{no_reply}");
    let unheard = emulated("2400mp", &silent).0.power_off(Wait::No).unwrap_err();
    assert_eq!(unheard.advice(), Some(Advice::AssumeStandby));
    assert!(unheard.to_string().contains("Options::assume_standby"), "{unheard}");
}
