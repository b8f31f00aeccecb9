//! What a recording shows beyond the rows.

use super::power_cycle;
use super::reading::describe;
use super::recording::Recording;
use super::safety::{is_changeable, is_steady};
use super::trial::Evidence;
use projector_table::frame::DONE;
use projector_table::{Model, Parts};

/// In sentences.
pub fn notes(model: &Model, recording: &Recording) -> Vec<String> {
    let mut notes = Vec::new();
    for row in model.commands().iter().filter(|_| recording.only.is_empty()) {
        let Some(setting) = model.read_by(row).filter(|it| it.parts().min_width < it.parts().width) else { continue };
        let mut replies = recording.entries.iter().filter_map(|entry| entry.event.exchange());
        if let Some((_, _, [DONE, _, data @ ..])) =
            replies.find(|(code, _, reply)| *code == row.code() && reply.len() > 2)
        {
            notes.push(format!(
                "The table leaves the width of {} open. The unit sent {} of at most {} bytes.",
                setting.name(),
                data.len(),
                setting.parts().width
            ));
        }
    }
    let evidence = Evidence::of(model, recording);
    for setting in model.settings().iter().filter(|setting| is_steady(setting) && !is_changeable(setting)) {
        if let [first, .., last] = *evidence.values_of(setting)
            && first != last
        {
            let (name, first, last) = (setting.name(), describe(setting, first), describe(setting, last));
            notes.push(format!("No command sets {name}, but it was {first} at first, and is {last} now."));
        }
    }
    notes.extend(power_cycle::notes(model, recording));
    notes
}
