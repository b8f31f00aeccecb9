//! Models that this crate's build script has generated, as a user's would.

use crate::scripted_unit::*;
use projector_core::ErrorKind;
use projector_core::typed::Plan;

mod x100 {
    projector_core::include_model!("x100");
}

mod x300 {
    projector_core::include_model!("extending");
}

#[test]
fn a_users_spec_has_all_that_a_built_in_one_has() {
    let mut projector = x100::open("emulator").unwrap();
    projector.apply(&Plan::new().set(x100::FanSpeed::HighAltitude).set(x100::Volume::new(30).unwrap())).unwrap();
    assert_eq!((projector.get::<x100::FanSpeed>(), projector.model().id()), (Ok(x100::FanSpeed::HighAltitude), "x100"));
    assert_eq!(x100::Volume::new(31).unwrap_err().kind(), ErrorKind::BadValue);
    assert_eq!(*x100::Command::Menu.request().unwrap().frame(), bytes(MENU));
    assert_eq!(serde_json::to_string(&x100::FanSpeed::Quiet).unwrap(), r#""quiet""#);
    let volume = pollster::block_on(async { x100::open_async("emulator").await?.get::<x100::Volume>().await });
    assert_eq!(volume, Ok(7));
}

#[test]
fn it_may_extend_a_built_in_model() {
    let mut projector = x300::open("emulator").unwrap();
    projector.set(x300::Source::Hdmi).unwrap();
    assert_eq!(projector.adjust::<x300::Volume>(99), Ok(Some(30)));
    assert_eq!(x300::Command::decode(&bytes(MENU)), Ok(x300::Command::Menu));
}

#[test]
fn a_write_may_be_narrower_than_its_read() {
    let mut projector = x300::open("emulator").unwrap();
    projector.set(x300::Brightness::new(50).unwrap()).unwrap();
    assert_eq!(projector.get::<x300::Brightness>(), Ok(50u16));
    assert_eq!(projector.raw(0x36, &[]), Ok(bytes("00 36 32 00")));
}

/// This is also what keeps the function's signature as it was released.
#[test]
fn a_spec_that_is_missing_is_named() {
    let result: Result<(), projector_codegen::Error> = projector_codegen::generate(std::path::Path::new("x999.yaml"));
    let error: Box<dyn std::error::Error + Send + Sync> = result.unwrap_err().into();
    assert!(error.to_string().contains("x999.yaml") || error.to_string().contains("build.rs"), "{error}");
}
