//! Recordings of real units, once there are any, bind the specs. The emulator's serves as the fixture.

use projector_core::models;
use projector_tools::evidence::{Recording, committed_recordings, confirmations};
use std::path::Path;

const FIXTURE: &str = include_str!("../fixtures/emulated-s500.txt");

fn check_folder_with(name: &str, text: &str) -> Result<Vec<Recording>, String> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(folder.join("recordings")).unwrap();
    std::fs::write(folder.join("recordings/unit.txt"), text).unwrap();
    committed_recordings(&folder, &models::all().collect::<Vec<_>>())
}

#[test]
fn no_spec_contradicts_a_recording_beside_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../spec");
    assert_eq!(committed_recordings(&folder, &models::all().collect::<Vec<_>>()).err(), None);
}

#[test]
fn a_contradiction_names_the_file_and_the_row() {
    let error = check_folder_with("contradicted", &FIXTURE.replace("-> 00 ff 03", "-> 00 ff 09")).unwrap_err();
    assert!(error.contains("unit.txt: it contradicts the spec s500 (power-read: expected"), "{error}");
    let error = check_folder_with("orphan", &FIXTURE.replace("model: s500", "model: x300")).unwrap_err();
    assert!(error.contains("no spec has the id x300"), "{error}");
}

#[test]
fn only_a_real_unit_confirms_a_row() {
    let model = models::find("s500").unwrap();
    assert!(confirmations(model, &check_folder_with("emulated", FIXTURE).unwrap()).is_empty());
    let as_if_real = check_folder_with("real", &FIXTURE.replace("source: emulator", "source: projector")).unwrap();
    let confirmed = confirmations(model, &as_if_real);
    assert_eq!(Vec::from_iter(&confirmed[&0x26]), [&as_if_real[0].firmware]);
    assert!(!confirmed.contains_key(&model.command("menu").unwrap().code()));
}
