//! The feature `serde`. The expected JSON is that of `docs/command-line.md` and `docs/http.md`.

use crate::scripted_unit::*;
use projector_core::emulator::Fault;
use projector_core::models::dell_4210x::{Command, Mute, Source, Volume};
use projector_core::owner::{Owner, Polling};
use projector_core::{Outcome, Plan, Value, typed};
use serde_json::{from_value, json};

#[test]
fn values_are_numbers_or_text() {
    assert_eq!(
        json!([Value::Number(-3), Value::Switch(true), Value::Choice("hdmi"), Value::Unknown(9)]),
        json!([-3, "on", "hdmi", "unknown (0x09)"])
    );
    assert_eq!(json!((Volume::MAX, Source::VgaA, Mute::Off)), json!([20, "vga-a", "off"]));
    let read: (Volume, Volume, Source, Mute) = from_value(json!([20, 20.0, "VGA A", false])).unwrap();
    assert_eq!(read, (Volume::MAX, Volume::MAX, Source::VgaA, Mute::Off));
    for wrong in [json!(21), json!(-1), json!(7.4), json!(u64::MAX), json!([1]), json!(null), json!("loud")] {
        assert!(from_value::<Volume>(wrong.clone()).is_err(), "{wrong}");
    }
}

#[test]
fn a_saved_status_is_a_plan() {
    let (mut projector, emulator) =
        emulated("4210x", &[Fault::Missing(model("4210x").command("tint-read").unwrap().code())]);
    let saved = json!(projector.status().unwrap());
    assert_eq!((&saved["power"], &saved["volume"], saved.get("tint")), (&json!("on"), &json!(10), Some(&json!(null))));
    emulator.set("volume", 3).unwrap();
    let plan: Plan = from_value(saved.clone()).unwrap();
    assert_eq!(json!(plan), saved);
    let report = projector.apply(&plan).unwrap();
    assert_eq!(report.outcome("volume"), Some(&Outcome::Changed));
    assert_eq!(json!(report)["volume"], json!({ "result": "changed", "value": 10, "was": 3 }));
    assert_eq!(
        json!(report)["lamp-hours"],
        json!({ "result": "skipped", "value": null, "was": null, "reason": "it is read-only" })
    );
    assert_eq!(json!(Plan::new().set("volume", 1).set("Volume", 2)), json!({ "Volume": 2 }));
}

#[test]
fn a_typed_plan_is_checked_on_the_way_in() {
    assert!(from_value::<typed::Plan<Command>>(json!({ "volume": 20, "source": "none" })).is_ok());
    for (wrong, cause) in [
        (json!({ "volume": 21 }), "0 to 20"),
        (json!({ "source": "dvi" }), "hdmi"),
        (json!({ "freeze": true }), "no setting freeze"),
        (json!({ "volme": 1 }), "volume?"),
        (json!({ "mute": [] }), "\"mute\""),
    ] {
        let error = from_value::<typed::Plan<Command>>(wrong).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_dry_run_is_not_saved_as_a_plan_that_runs() {
    let preview = projector_core::Plan::new().set("power", "off").dry_run();
    assert!(serde_json::to_string(&preview).unwrap_err().to_string().contains("dry run"));
}

#[test]
fn an_unknown_choice_is_read_back() {
    use projector_core::models::dell_4210x::Source;
    let unknown = Source::try_from(projector_core::Value::Unknown(0xee)).unwrap();
    assert_eq!(from_value::<Source>(json!(unknown)).unwrap(), unknown);
}

#[test]
fn a_state_is_what_the_service_shows() {
    let owner = Owner::start(emulated("2400mp", &[]).0, Polling::Nothing).unwrap();
    owner.run(|projector| projector.get("power")).wait().unwrap();
    let settings = json!({ "power": "on", "lamp-hours": null, "firmware": null });
    assert_eq!(
        json!(owner.state()),
        json!({ "model": "2400mp", "reachable": true, "trouble": null, "settings": settings, "pending": {} })
    );
}
