//! Where two models differ, row by row and setting by setting.

use projector_codegen::check::lineage::shape;
use projector_codegen::meaning::Meaning;
use projector_table::{Command, Model, Parts, Quirk, Setting, names};
use std::collections::BTreeSet;

/// One thing that two models say differently. A side that lacks it has nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// `model`, `row` or `setting`.
    pub section: &'static str,
    /// A row's code and name, or a setting's name.
    pub subject: String,
    /// What differs: a key of the spec, or a value's name. It is empty if one side lacks the whole subject.
    pub aspect: String,
    /// What each model says.
    pub sides: [Option<String>; 2],
}

const ERRATUM: &str = " erratum";

impl Difference {
    /// Whether it is about the document, and changes nothing that is sent or read.
    pub fn is_erratum(&self) -> bool {
        self.aspect.ends_with(ERRATUM)
    }
}

/// What a model says of one subject, by aspect.
type Facts = Vec<(String, String)>;

/// The differences of the whole model, then those of its rows by code, then those of its settings.
pub fn between(models: [&Model; 2]) -> Vec<Difference> {
    let mut found = compare("model", "", models.map(model_facts));
    let codes: BTreeSet<_> = models.iter().flat_map(|model| model.commands()).map(Command::code).collect();
    for code in codes {
        let rows = models.map(|model| Some((model, model.command_by_code(code)?)));
        let name = rows.iter().flatten().map(|(_, row)| row.name()).next().unwrap_or_default();
        let subject = format!("{code:#04x} {name}");
        found.extend(match rows {
            [Some(a), Some(b)] => {
                let are_printed = !a.1.is_assumed() && !b.1.is_assumed();
                compare("row", &subject, [a, b].map(|(model, row)| row_facts(model, row, are_printed)))
            }
            _ => lacking("row", subject, rows.map(|row| row.map(|(model, row)| Meaning::of(model, row).to_string()))),
        });
    }
    let mut seen = BTreeSet::new();
    for name in models.iter().flat_map(|model| model.settings()).map(Setting::name).filter(|name| seen.insert(*name)) {
        found.extend(match models.map(|model| model.setting(name)) {
            [Some(a), Some(b)] => compare("setting", name, [a, b].map(setting_facts)),
            settings => lacking("setting", name.into(), settings.map(|setting| setting.map(Setting::values_text))),
        });
    }
    found
}

fn lacking(section: &'static str, subject: String, sides: [Option<String>; 2]) -> Vec<Difference> {
    vec![Difference { section, subject, aspect: String::new(), sides }]
}

fn compare(section: &'static str, subject: &str, facts: [Facts; 2]) -> Vec<Difference> {
    let mut seen = BTreeSet::new();
    let aspects = facts.iter().flatten().map(|(aspect, _)| aspect).filter(|aspect| seen.insert(*aspect));
    let difference = |aspect: &String| {
        let said = |facts: &Facts| facts.iter().find(|(own, _)| own == aspect).map(|(_, said)| said.clone());
        let sides = facts.each_ref().map(|facts| said(facts).filter(|said| !said.is_empty()));
        // Two people word the same slip differently.
        let is_reworded = aspect.ends_with(ERRATUM) && sides.iter().all(Option::is_some);
        (sides[0] != sides[1] && !is_reworded).then(|| Difference {
            section,
            subject: subject.into(),
            aspect: aspect.clone(),
            sides,
        })
    };
    aspects.filter_map(difference).collect()
}

fn facts<const N: usize>(pairs: [(&str, String); N]) -> Facts {
    pairs.map(|(aspect, said)| (aspect.into(), said)).into()
}

fn mark(is_set: bool) -> String {
    if is_set { "yes" } else { "" }.into()
}

fn model_facts(model: &Model) -> Facts {
    let parts = model.parts();
    let quirk = |quirk: Quirk| (quirk.name(), mark(model.has(quirk)));
    facts([
        ("baud", model.baud().to_string()),
        ("power-on-hold", parts.hold_seconds.to_string()),
        quirk(Quirk::BareStatus),
        quirk(Quirk::SilentStandby),
        quirk(Quirk::PowerOnToggles),
        ("connector", parts.connector.to_string()),
        (
            "wiring",
            parts.wiring.iter().map(|(ours, theirs)| format!("{ours} to {theirs}")).collect::<Vec<_>>().join(", "),
        ),
        ("aliases", names::list(parts.aliases.iter().map(|alias| &**alias))),
    ])
}

/// An assumed row has no printed CRC or errata to compare.
fn row_facts(model: &Model, row: &Command, are_printed: bool) -> Facts {
    let mut all = facts([
        ("name", row.name().into()),
        ("role", Meaning::of(model, row).to_string()),
        ("label", row.label().into()),
        ("assumed", mark(row.is_assumed())),
        ("differs", mark(row.parts().differs)),
    ]);
    if are_printed {
        all.push(("crc".into(), format!("{:#06x}", row.listed_crc())));
        all.extend(row.errata().iter().map(|erratum| (format!("{}{ERRATUM}", erratum.kind()), erratum.note().into())));
    }
    all
}

fn setting_facts(setting: &Setting) -> Facts {
    let parts = setting.parts();
    let mut all =
        facts([("values", if setting.choices().is_empty() { shape(setting) } else { parts.kind.name().into() })]);
    for choice in setting.choices() {
        all.push((format!("value {}", choice.name()), choice.byte().map_or("~".into(), |byte| format!("{byte:#04x}"))));
        all.extend(choice.pjlink().map(|number| (format!("pjlink {}", choice.name()), number.to_string())));
    }
    all.extend(facts([
        ("step", if parts.step > 1 { parts.step.to_string() } else { String::new() }),
        ("min-width", if parts.min_width < parts.width { parts.min_width.to_string() } else { String::new() }),
        ("write-width", if parts.write_width != parts.width { parts.write_width.to_string() } else { String::new() }),
        ("prefix", format!("{:?}", parts.prefix).to_lowercase()),
        ("unit", setting.unit().unwrap_or_default().into()),
        ("group", setting.group().name().into()),
        ("initial", parts.initial.to_string()),
        ("doc", setting.description().into()),
        ("differs", mark(parts.differs)),
    ]));
    all
}
