//! The recordings in the `spec` folder. No built-in model may contradict one.

use super::{Method, Recording, Source, Verdict, judge};
use projector_table::Model;
use projector_table::text;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

fn text_files(folder: &Path, found: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            text_files(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt")) {
            found.push(path);
        }
    }
    Ok(())
}

fn load(path: &Path, models: &[&Model]) -> Result<Recording, String> {
    let recording = Recording::parse(&text::read(path).map_err(|cause| cause.to_string())?)?;
    let Some(model) = models.iter().find(|model| model.id() == recording.model) else {
        return Err(format!("no spec has the id {}; add that spec, or correct the `model:` line", recording.model));
    };
    let mut contradictions = Vec::new();
    for finding in judge(model, &recording, Method::Trials).iter().filter(|finding| finding.verdict.differs()) {
        contradictions.push(format!("{}: {}", finding.row.name(), finding.detail()));
    }
    if contradictions.is_empty() {
        return Ok(recording);
    }
    Err(format!(
        "it contradicts the spec {} ({}); correct that spec, or name the corrected one in the `model:` line",
        model.id(),
        contradictions.join("; ")
    ))
}

/// Every `.txt` file under the folder. The error names one that is damaged, or that its model contradicts.
pub fn committed_recordings(folder: &Path, models: &[&Model]) -> Result<Vec<Recording>, String> {
    let mut paths = Vec::new();
    text_files(folder, &mut paths).map_err(|cause| format!("{}: {cause}", folder.display()))?;
    paths.sort();
    paths.iter().map(|path| load(path, models).map_err(|why| format!("{}: {why}", path.display()))).collect()
}

/// By a row's code, the firmware versions on which a real unit has confirmed it.
pub fn confirmations(model: &Model, recordings: &[Recording]) -> BTreeMap<u8, BTreeSet<String>> {
    let mut confirmed = BTreeMap::<u8, BTreeSet<String>>::new();
    for recording in recordings.iter().filter(|it| it.model == model.id() && it.source == Source::Projector) {
        for finding in
            judge(model, recording, Method::Trials).iter().filter(|finding| finding.verdict == Verdict::Confirmed)
        {
            confirmed.entry(finding.row.code()).or_default().insert(recording.firmware.clone());
        }
    }
    confirmed
}
