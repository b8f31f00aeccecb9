//! The loader's diagnostics, on changes to a spec that is right.

use projector_codegen::{Severity, Spec, emit, load, load_all};
use projector_core::models;

const GOOD: &str = include_str!("../fixtures/invented.yaml");

fn checked(text: impl AsRef<[u8]>) -> Spec {
    load("x.yaml", text.as_ref(), &models::all().collect::<Vec<_>>())
}

fn changed(edits: &[(&str, &str)]) -> Spec {
    checked(edits.iter().fold(GOOD.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    }))
}

fn found(spec: &Spec, severity: Severity) -> Vec<(&'static str, usize)> {
    spec.findings
        .iter()
        .filter(|finding| finding.severity == severity)
        .map(|finding| (finding.kind, finding.line))
        .collect()
}

#[test]
fn a_wrong_crc_shows_the_place_and_both_words() {
    let spec = changed(&[("0xbfc7", "0xbf7c")]);
    let shown = spec.render(Severity::Error);
    assert!(
        spec.model.is_none() && shown.contains("x.yaml:9:") && shown.contains("listed 0xbf7c, computed 0xbfc7"),
        "{shown}"
    );
    let acknowledged = changed(&[("0xbfc7", "0xbf7c, errata: { crc: swapped }")]);
    assert!(acknowledged.model.is_some());
    assert_eq!(found(&acknowledged, Severity::Erratum), [("crc", 9)]);
}

#[test]
fn each_mistake_is_found_on_its_line() {
    for (from, to, kind, line) in [
        ("0xbfc7", "0xbfc7, errata: { crc: none }", "needless-erratum", 9),
        ("code: 0x02, crc: 0xbfc7", "code: 0x01, crc: 0xffc6", "duplicate", 9),
        ("name: menu", "name: power-on", "duplicate", 9),
        ("name: menu", "name: poweron", "duplicate", 9),
        ("name: menu", "name: self", "name", 9),
        ("name: menu", "name: 3d", "name", 9),
        ("name: menu", "name: \"a b\"", "name", 9),
        ("name: menu", "name: menu, lable: x", "unknown-key", 9),
        ("name: menu", "name: menu, code: 2", "duplicate", 9),
        ("reads: volume", "reads: volum", "reference", 11),
        ("power: standby", "power: asleep", "reference", 10),
        ("[0, 30]", "[0, 300]", "value", 19),
        ("[0, 30]", "[-200, 30]", "value", 19),
        ("initial: 7", "initial: 31", "value", 19),
        ("quiet: 0x01", "quiet: 0x100", "value", 20),
        ("quiet: 0x01", "quiet: 0x02", "duplicate", 20),
        ("code: 0x02", "cdoe: 0x02", "unknown-key", 9),
        ("settings:", "setings:", "unknown-key", 17),
        ("range:", "rnage:", "unknown-key", 19),
        ("  volume: {", "  volme: {", "reference", 11),
        ("standby: 0x01", "stanby: 0x01", "reference", 10),
        ("[0, 30]", "[30, 0]", "value", 19),
        ("code: 0x02", "code: 0x18", "crc", 9),
        ("power: \"on\"", "power: standby", "duplicate", 8),
        ("  - { name: menu", "\t- { name: menu", "syntax", 9),
        ("  - { name: menu", "  - { name: menu, code: 0x02, crc: 0xbfc7 }\n  - { name: menu", "duplicate", 10),
        ("format: 1", "format: 2", "format", 2),
        ("id: \"x100\"", "id: \"../x\"", "name", 3),
    ] {
        let spec = changed(&[(from, to)]);
        assert_eq!(found(&spec, Severity::Error), [(kind, line)], "{to}\n{}", spec.render(Severity::Error));
        assert!(spec.model.is_none());
    }
}

#[test]
fn all_mistakes_come_in_one_run() {
    let edits = [
        ("name: \"X100\"", "nmae: x"),
        ("0xbfc7", "0xbf7c"),
        ("0x18", "0x118"),
        ("reads: volume", "reads: x"),
        ("0, 30", "0, 300"),
    ];
    let lines: Vec<_> = found(&changed(&edits), Severity::Error).into_iter().map(|(_, line)| line).collect();
    assert_eq!(lines, [4, 9, 10, 11, 19]);
}

#[test]
fn disagreeing_with_the_siblings_only_warns() {
    assert!(checked(GOOD).findings.is_empty());
    let spec = changed(&[("name: menu", "name: eject"), ("cooling: 0x04", "cooling: 0x07")]);
    assert_eq!(found(&spec, Severity::Warning), [("sibling", 9), ("sibling", 18)]);
    assert!(spec.model.is_some());
}

#[test]
fn a_message_names_the_real_cause() {
    for (from, to, cause, may_be_dells) in [
        ("code: 0x18", "code: 18", "belongs to code 0x18, and 18 is decimal", false),
        ("0x3e0c", "0x0c3e", "two bytes are swapped", false),
        ("code: 0x02", "code: 0x03", "belongs to code 0x02", true),
        ("writes: volume", "label: Volume", "right for 1 value bytes", true),
        ("  - { name: menu", "\t- { name: menu", "there is a tab here", false),
    ] {
        let shown = changed(&[(from, to)]).render(Severity::Error);
        assert!(shown.contains(cause) && shown.contains("errata") == may_be_dells, "{shown}");
    }
}

#[test]
fn a_meaning_is_compared_with_the_other_models_and_with_its_own_words() {
    let crossed = [("power: \"on\"", "power: x"), ("power: standby", "power: \"on\""), ("power: x", "power: standby")];
    let spec = changed(&crossed);
    assert_eq!(found(&spec, Severity::Warning), [("meaning", 8), ("meaning", 10)]);
    assert!(spec.model.is_some() && spec.render(Severity::Warning).contains("give code 0x01 another meaning"));

    let alone = |from: &str, to: &str| found(&load("x", GOOD.replace(from, to).as_bytes(), &[]), Severity::Warning);
    for (from, to, kind, line) in [
        ("crc: 0xffc6,", "crc: 0xffc6, label: Power Off,", "meaning", 8),
        ("crc: 0xffc6,", "crc: 0xffc6, label: Power,", "meaning", 8),
        ("crc: 0xffc6,", "crc: 0xffc6, label: Power Off, differs: \" \",", "meaning", 8),
        ("crc: 0x7ff2,", "crc: 0x7ff2, label: Fan Speed Read,", "meaning", 11),
        ("crc: 0x7ff2,", "crc: 0x7ff2, label: Volume Write,", "meaning", 11),
        ("crc: 0xbfc7", "crc: 0xbfc7, label: \"Volume +\", steps: { volume: -1 }", "meaning", 9),
        ("power-on-hold: 0", "baud: 1920", "value", 5),
        ("power-on-hold: 0", "quirks: []  # review: a guess", "review", 5),
    ] {
        assert_eq!(alone(from, to), [(kind, line)], "{to}");
    }
    assert_eq!(alone("crc: 0xffc6,", "crc: 0xffc6, label: Power Off, differs: misprinted,"), []);
}

#[test]
fn a_mistake_in_a_built_in_spec_gives_one_message() {
    let messages = |id: &str, from: &str, to: &str| {
        let read = |model: &projector_core::Model| {
            let path = format!("{}/../spec/{}.yaml", env!("CARGO_MANIFEST_DIR"), model.id());
            let text = std::fs::read_to_string(&path).unwrap();
            assert!(model.id() != id || text.contains(from));
            (path, if model.id() == id { text.replacen(from, to, 1) } else { text })
        };
        let files: Vec<_> = models::all().map(read).collect();
        let specs = load_all(&files.iter().map(|(path, text)| (path.as_str(), text.as_bytes())).collect::<Vec<_>>());
        let findings = specs.iter().flat_map(|spec| &spec.findings).filter(|found| found.severity != Severity::Erratum);
        findings.map(|found| (found.file.ends_with(&format!("{id}.yaml")), found.kind)).collect::<Vec<_>>()
    };
    assert_eq!(messages("s500", "0xbfc7", "0xbf7c"), [(true, "crc")]);
    assert_eq!(messages("s500", "commands:", "commands: ["), [(true, "syntax")]);
    assert_eq!(messages("s500", "steps: { zoom: 1 }", "steps: { zoom: -1 }"), [(true, "meaning")]);
    assert_eq!(messages("s500", "name: menu", "name: eject"), [(true, "generic")]);
    assert_eq!(messages("generic", "name: menu", "name: eject"), [(true, "generic")]);
}

#[test]
fn two_files_cannot_share_an_id() {
    assert!(
        load_all(&[("a.yaml", GOOD.as_bytes()), ("b.yaml", GOOD.as_bytes())]).iter().all(|spec| spec.model.is_none())
    );
}

pub fn encodings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    vec![
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    ]
}

#[test]
fn a_spec_reads_the_same_in_every_encoding() {
    let text = GOOD.replace("How hard", "Comment ça, how hard");
    let model = checked(&text).model.unwrap();
    for variant in encodings(&text).into_iter().chain([text.replace("0x7e46", "0X7E46").into()]) {
        assert_eq!(checked(variant).model.as_ref(), Some(&model));
    }
}

#[test]
fn a_stray_byte_in_utf8_is_not_taken_for_another_encoding() {
    let text = ["# café\n# ".as_bytes(), b"\xe9\n", GOOD.as_bytes()].concat();
    assert!(checked(text).render(Severity::Error).contains("line 2 has a byte that is not UTF-8"));
}

#[test]
fn one_accent_in_windows_1252_is_not_taken_for_another_code_page() {
    for (byte, letter) in [(0xd8, 'Ø'), (0xf8, 'ø'), (0xa3, '£'), (0xde, 'Þ'), (0x8c, 'Œ'), (0xec, 'ì'), (0xf1, 'ñ')]
    {
        let file = [b"[projectors.\"Sal-", &[byte][..], b"\"]\n"].concat();
        assert_eq!(projector_table::text::decode(&file), Ok(format!("[projectors.\"Sal-{letter}\"]\n")));
    }
}

#[test]
fn utf16_without_a_byte_order_mark_is_refused_with_the_fix() {
    let file: Vec<_> = GOOD.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(checked(file).render(Severity::Error).contains("save it as UTF-8"));
}

#[test]
fn a_file_past_the_limits_is_refused() {
    let bomb: String = (1..30).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
    for (text, kind) in [
        (format!("{GOOD}{}", "# padding\n".repeat(110_000)), "file"),
        (format!("format: 1\na0: &a0 [x, x]\n{bomb}"), "limit"),
        (format!("format: 1\nid: {}", "[".repeat(500_000)), "limit"),
        (format!("format: 1\nid:\n{}x", "- ".repeat(300_000)), "limit"),
        (format!("format: 1\nid: {}", "x".repeat(3000)), "limit"),
    ] {
        assert_eq!(found(&checked(&text), Severity::Error).first().map(|found| found.0), Some(kind), "{text:.40}");
    }
}

#[test]
fn too_many_rows_are_one_error_and_are_not_checked() {
    let rows = "  - { name: same, code: 0x02, crc: 0x0000, reads: nothing }\n".repeat(600);
    let spec = checked(format!("format: 1\nid: x100\ncommands:\n{rows}"));
    assert_eq!(found(&spec, Severity::Error).iter().map(|found| found.0).collect::<Vec<_>>(), ["limit"]);
}

#[test]
fn text_stays_text_in_generated_rust() {
    let hostile = r#"doc: "*/ \" } fn evil() {} \n ```\n <script> [x](y) \u202e""#;
    let model = changed(&[("doc: \"How hard the fan works\"", hostile)]).model.unwrap();
    let rust = emit::module(&model, emit::Table::Own).unwrap();
    let docs: Vec<_> = rust.lines().filter(|line| line.contains("#[doc") && line.contains("evil")).collect();
    assert!(docs.len() == 1 && docs[0].contains(r#"\" } fn evil() {} \\`\\`\\` &lt;script&gt; \\[x\\]"#), "{docs:?}");
    assert!(!rust.contains('\u{202e}') && rust.lines().all(|line| !line.trim().starts_with("fn evil")));
}

fn sibling(text: &str) -> Spec {
    checked(format!("format: 1\nid: x2\nextends: 4210x\n{text}"))
}

#[test]
fn a_spec_builds_on_another_and_what_it_does_not_list_is_assumed() {
    let listed = "without: [speaker, exit-lockup]\ncommands:\n  - { code: 0x02, crc: 0xbfc7 }\n\
                  settings:\n  volume: { range: [0, 30] }\n  source: { choices: { vga-a: 1, hdmi: 3 } }\n";
    let model = sibling(listed).model.unwrap();
    let documented: Vec<_> = model.commands().iter().filter(|row| !row.is_assumed()).map(|row| row.name()).collect();
    assert_eq!((documented, model.commands().len()), (vec!["menu"], 96 - 3 - 3));
    assert!(model.commands().iter().all(|row| row.errata().is_empty()));
    assert_eq!((model.setting("volume").unwrap().range(), model.setting("speaker")), (Some(0..=30), None));
    assert_eq!(
        sibling("shares-document: true").model.unwrap().commands(),
        crate::scripted_unit::model("4210x").commands()
    );
}

#[test]
fn the_mistakes_of_such_a_spec_are_shown_in_its_own_lines() {
    for (text, mistake) in [
        ("commands:\n  - { code: 0xff, crc: 0x7e46 }\n  - { code: 0x02, crc: 0xbf7c }", ("crc", 6)),
        ("commands:\n  - { code: 0x70, crc: 0x3fe2 }", ("missing-key", 5)),
        ("without: [mneu]", ("reference", 4)),
    ] {
        assert_eq!(found(&sibling(text), Severity::Error), [mistake], "{text}");
    }
    let circle = load_all(&[("a", b"format: 1\nid: a\nextends: b"), ("b", b"format: 1\nid: b\nextends: a")]);
    assert!(circle.iter().all(|spec| spec.model.is_none()));
    assert_eq!(circle.iter().flat_map(|spec| found(spec, Severity::Error)).collect::<Vec<_>>(), [("reference", 3)]);
}

#[test]
fn a_built_in_model_may_not_contradict_the_generic_one() {
    let generic = ("generic.yaml", &include_bytes!("../../spec/generic.yaml")[..]);
    let errors = |from, to| found(&load_all(&[generic, ("x", GOOD.replace(from, to).as_bytes())])[1], Severity::Error);
    assert_eq!(errors("", ""), []);
    assert_eq!(errors("name: menu", "name: eject"), [("generic", 9)]);
    assert_eq!(errors("cooling: 0x04", "cooling: 0x07"), [("generic", 18)]);
    assert_eq!(errors("range: [0, 30]", "range: [0, 10]"), [("generic", 19)]);
}

fn on_s500(text: &str) -> Spec {
    checked(format!("format: 1\nid: x2\nextends: s500\n{text}"))
}

#[test]
fn rows_that_new_choices_drop_are_named_unless_they_are_in_without() {
    for differs in ["", ", differs: invented"] {
        let spec = on_s500(&format!(
            "without: [source-vga-b]\nsettings:\n  source: {{ choices: {{ hdmi-2: 0x0a }}{differs} }}"
        ));
        assert_eq!(found(&spec, Severity::Warning), [("dropped-rows", 6)]);
        let rows = "rows: source-vga-a, source-s-video, source-composite, source-hdmi, source-wireless-display, \
                    source-usb-display, source-usb-viewer";
        assert!(spec.findings[0].message.ends_with(rows), "{}", spec.findings[0].message);
        assert!(spec.findings[0].help.contains("add-choices") && spec.model.is_some());
    }
}

#[test]
fn add_choices_keeps_the_choices_of_the_base() {
    let spec = on_s500(
        "settings:\n  source: { add-choices: { hdmi-2: 0x0a, hdmi: 0x06 }, pjlink: { hdmi-2: 32 }, differs: invented }",
    );
    assert_eq!(found(&spec, Severity::Warning), []);
    let (model, base) = (spec.model.unwrap(), crate::scripted_unit::model("s500"));
    assert_eq!(model.commands().len(), base.commands().len());
    let choices = model.setting("source").unwrap().choices();
    assert_eq!(choices.len(), base.setting("source").unwrap().choices().len() + 1);
    for (name, byte, pjlink) in [("vga-a", 0x01, 11), ("hdmi", 0x06, 31), ("hdmi-2", 0x0a, 32)] {
        let choice = choices.iter().find(|choice| choice.name() == name).unwrap();
        assert_eq!((choice.byte(), choice.pjlink()), (Some(byte), Some(pjlink)), "{name}");
    }
}

#[test]
fn a_mistake_in_add_choices_is_found_on_its_line() {
    for (setting, kind) in [
        ("source:\n    doc: x\n    add-choices: { hdmi-2: 0x03 }", "duplicate"),
        ("source:\n    choices: { hdmi: 0x03 }\n    add-choices: { hdmi-2: 0x0a }", "value"),
        ("volume:\n    doc: x\n    add-choices: { loud: 0x0a }", "value"),
        ("fan:\n    doc: x\n    add-choices: { loud: 0x0a }", "value"),
    ] {
        assert_eq!(found(&on_s500(&format!("settings:\n  {setting}")), Severity::Error), [(kind, 7)], "{setting}");
    }
    assert_eq!(found(&changed(&[("{ choices: { quiet", "{ add-choices: { quiet")]), Severity::Error), [("value", 20)]);
}

#[test]
fn a_write_may_have_another_width_than_its_read() {
    let volume = |keys: &str| on_s500(&format!("settings:\n  volume: {{ width: 2, {keys} }}"));
    assert!(volume("").render(Severity::Error).contains("add write-width: 1 to the setting"));
    assert!(volume("write-width: 1, range: [0, 300]").render(Severity::Error).contains("fit a write-width of 1"));
    assert!(volume("write-width: 3").render(Severity::Error).contains("the write-width is not possible"));
    assert_eq!(found(&on_s500("settings:\n  source: { write-width: 2 }"), Severity::Error), [("value", 5)]);

    let model = volume("write-width: 1").model.unwrap();
    let write = model.command("volume-write").unwrap();
    assert_eq!((write.value_len(), write.computed_crc()), (1, 0xdb18));
    assert!(model.samples(write, Default::default()).iter().all(|(_, frame)| frame.len() == 13));
    let inheriting = load("y.yaml", b"format: 1\nid: y\nextends: x2", &[&model]).model.unwrap();
    assert_eq!(inheriting.command("volume-write").unwrap().value_len(), 1);
}

#[test]
fn a_row_without_a_crc_gets_the_computed_one_and_is_assumed() {
    for (spec, is_assumed) in [
        (changed(&[("crc: 0xdb18, ", "")]), true),
        (changed(&[("crc: 0xdb18", "assumed: false")]), false),
        (on_s500("commands:\n  - { code: 0x68 }"), true),
        (on_s500("commands:\n  - { code: 0x68, assumed: false }"), false),
    ] {
        assert!(spec.findings.is_empty(), "{:?}", spec.findings);
        let model = spec.model.unwrap();
        let row = model.command("volume-write").unwrap();
        assert_eq!((row.listed_crc(), row.is_assumed()), (0xdb18, is_assumed));
    }
}

#[test]
fn a_model_with_a_table_may_not_stay_in_stands_in_for() {
    let generic = ("generic.yaml", &include_bytes!("../../spec/generic.yaml")[..]);
    for own_name in ["id: s510", "id: x100\naliases: [S510]"] {
        let text = GOOD.replace("id: \"x100\"", own_name);
        let specs = load_all(&[generic, ("new.yaml", text.as_bytes())]);
        assert_eq!(found(&specs[0], Severity::Error), [("duplicate", 7)]);
        assert!(specs[0].render(Severity::Error).contains("remove S510 from `stands-in-for`"));
        // A user cannot edit the built-in list, so their own file still opens.
        assert!(checked(text).model.is_some());
    }
}
