use crate::script::*;
use projector_core::models::{dell_1609wx, dell_4210x};
use projector_core::{ErrorKind, Password};

#[test]
fn a_read_returns_its_own_type() {
    use dell_4210x::{Command, Firmware, LampHours, Source, Volume};
    let source = "be ef 10 05 00 dc bf 11 11 01 00 26";
    let firmware = ("be ef 10 05 00 12 3e 11 11 01 00 30", "00 30 4d 30 52 30 30 31");
    let steps =
        [(LAMP, "00 2f 20 03"), firmware, (source, "00 26 03"), (source, "00 26 09"), (VOLUME_12, "00"), (MENU, "00")];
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

/// After a change of compiler, `TRYBUILD=overwrite` rewrites the expected messages.
#[test]
fn what_a_model_lacks_does_not_compile() {
    trybuild::TestCases::new().compile_fail("rust/compile-fail/*.rs");
}
