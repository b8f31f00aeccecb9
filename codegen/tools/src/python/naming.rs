//! Names and documentation that the Python package and its stubs have in common.

use projector_table::{Model, Setting, names};

pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

/// `Dell4210X`, `Dell7700FullHD`. It follows the id, which is unique, and takes its capitals from the name.
pub fn class_name(model: &Model) -> String {
    if model.name().eq_ignore_ascii_case(model.id()) && !model.id().contains('-') {
        return format!("Dell{}", model.name());
    }
    names::pascal(&format!("dell-{}", model.id()))
}

/// The shortest description that these settings of one name have, or else that name.
pub(super) fn summary<'a>(name: &'a str, settings: impl Iterator<Item = &'a Setting>) -> &'a str {
    settings.map(Setting::description).filter(|doc| !doc.is_empty()).min_by_key(|doc| doc.len()).unwrap_or(name)
}

/// What a setting is, and its values on each of the models that have it.
pub fn describe_everywhere(name: &str, models: &[&Model]) -> String {
    let owners: Vec<_> = models.iter().filter_map(|model| Some((model.id(), model.setting(name)?))).collect();
    let facts = |setting: &Setting| format!("{}; {}", setting.values_text(), setting.access_text());
    let line = |text: &String| {
        let ids = owners.iter().filter(|(_, setting)| facts(setting) == *text).map(|(id, _)| *id);
        format!("\n- {}: {text}", names::list(ids))
    };
    let lines: String = distinct(owners.iter().map(|(_, setting)| facts(setting))).iter().map(line).collect();
    format!("{}.\n{lines}", summary(name, owners.iter().map(|(_, setting)| *setting)))
}
