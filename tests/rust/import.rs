//! One invented table, in each shape in which people have tables.

use crate::check::encodings;
use projector_core::Quirk;
use projector_core::{Model, models};
use projector_tools::import::{Imported, import};

const TSV: &str = include_str!("../fixtures/invented.tsv");

fn imported(text: impl AsRef<[u8]>) -> Imported {
    import(text.as_ref(), "x200", None, &models::all().collect::<Vec<_>>()).unwrap()
}

fn model_of(text: impl AsRef<[u8]>) -> Model {
    let imported = imported(text);
    assert_eq!(imported.unread, []);
    projector_codegen::load("x.yaml", imported.yaml.as_bytes(), &[]).model.unwrap()
}

fn reshaped(row: impl Fn(Vec<&str>) -> String) -> String {
    TSV.lines()
        .map(|line| if line.contains('\t') { row(line.split('\t').collect()) } else { line.into() } + "\n")
        .collect()
}

#[test]
fn names_come_from_siblings_only_where_code_and_description_agree() {
    let model = model_of(TSV);
    let names: Vec<_> = model.commands().iter().map(|command| command.name()).collect();
    let expected = "power-on menu up down power-off fan-level-read v-position-write volume-read source-displayport \
                    volume-write speaker-write power-read";
    assert_eq!(names.join(" "), expected);
    let marked = |name: &str| imported(TSV).yaml.lines().any(|line| line.contains(name) && line.contains("# review:"));
    assert!(marked("fan-level-read") && marked("source-displayport") && !marked("volume-read"));
    assert!(!model.has(Quirk::BareStatus));
}

#[test]
fn values_come_from_the_comments() {
    let model = model_of(TSV);
    let choices =
        |name| model.setting(name).unwrap().choices().iter().map(|c| (c.name(), c.byte().unwrap())).collect::<Vec<_>>();
    assert_eq!(model.setting("volume").unwrap().range(), Some(0..=30));
    assert_eq!(model.setting("v-position").unwrap().range(), Some(-10..=10));
    assert_eq!(choices("speaker"), [("off", 1), ("on", 0)]);
    assert_eq!(choices("fan-level"), [("quiet-caf", 1), ("strong", 2), ("high-altitude", 3)]);
    assert_eq!(choices("power"), [("standby", 1), ("warming-up", 2), ("on", 3), ("cooling", 4)]);
}

#[test]
fn each_wrong_crc_gets_its_likely_cause() {
    let model = model_of(TSV);
    let notes = model
        .commands()
        .iter()
        .flat_map(|command| command.errata().iter().map(|erratum| (command.code(), erratum.note())));
    let expected = [
        (0x02, "two digits swapped"),
        (0x03, "a digit dropped"),
        (0x04, "another row's word: that of code 0x01"),
        (0x87, "the CRC of this frame without its value"),
        (0x87, "printed 5 and 2; a frame with a 1-byte value has 6 and 2"),
    ];
    assert_eq!(notes.collect::<Vec<_>>(), expected);
}

/// Dell's own 0x983c for Mute Off is the CRC of a frame with a password change's sizes.
#[test]
fn a_crc_that_fits_another_length_does_not_change_the_row() {
    let model = model_of(format!("{TSV}Mute Off\t0xefbe\t0x10\t0x0005\t0x983c\t0x1111\t0x0001\t0x5f\t\t\n"));
    let row = model.command("mute-off").unwrap();
    assert_eq!((row.kind(), row.errata()[0].note()), ("set", "the CRC of this frame with the sizes for 8 value bytes"));
}

#[test]
fn every_shape_gives_the_same_model() {
    let heading = TSV.lines().nth(2).unwrap();
    let quoted = |cells: Vec<&str>, between| {
        cells.iter().map(|cell| format!("\"{}\"", cell.replace(" 0x0", "\n0x0"))).collect::<Vec<_>>().join(between)
    };
    let paged = TSV.replace("Volume Read", &format!("Page 1 of 2\n\x0c{heading}\nVolume Read"));
    let shapes = [
        ("spaces", paged.replace('\t', " ")),
        ("pages", paged),
        ("wrapped", TSV.replace('\t', "  ").replace(" 0x02: ", "\n0x02: ").replace(" 0x03: ", "\n0x03: ")),
        (
            "centred",
            TSV.replace("0x01: Quiet, Café ", "")
                .replace("Fan Level", "\t\t\t\t\t\t\t\t\t0x01: Quiet, Café\nFan Level"),
        ),
        ("no headings", TSV.replace(heading, "")),
        (
            "markdown",
            reshaped(|cells| format!("| {} |", cells.join(" | ").replace("f 0x0", "f<br>0x0"))).replacen(
                "|\n",
                "|\n|---|---|\n",
                1,
            ),
        ),
        ("csv", reshaped(|cells| quoted(cells, ","))),
        ("semicolons", reshaped(|cells| cells.join(";"))),
        ("reordered", reshaped(|cells| quoted([7, 9, 4, 0, 3, 6, 8].map(|at| cells[at]).into(), ";"))),
        (
            "a column of notes",
            reshaped(|cells| format!("{};{}", cells.join(";"), if cells[1] == "Header" { "Notes" } else { "seen" })),
        ),
        ("sizes as numbers", TSV.replace("0x0005", "5.0").replace("0x0006", "6")),
        ("capitals", TSV.replace("0xefbe", "0XEFBE").replace("0x7ff2", "0X7FF2")),
        ("a cell to a line", TSV.replace(heading, "").replace('\t', "\n")),
    ];
    let model = model_of(TSV);
    for (shape, text) in shapes {
        assert_eq!(model_of(&text), model, "{shape}:\n{text}");
        for variant in encodings(&text) {
            assert_eq!(model_of(variant), model, "{shape}");
        }
    }
}

#[test]
fn a_table_extracted_column_by_column() {
    let text = "Send 0xBE, 0xEF, 0x10, 0x05, 0x00 first.\nHeader CRC 0xffc6 0xbfc7 0xffd2 0x3e0c 0x7e46 Command code Description\n0xefbe\n0x10\n0x0005\n0x1111\n0x0001\n\
                0x01 0x02 0x31 0x18 0xFF\nPower Menu Open the shutter Power OFF System Status\nAll rights reserved.\n";
    let names =
        |text: &str| model_of(text).commands().iter().map(|command| command.name().to_owned()).collect::<Vec<_>>();
    assert_eq!(names(text), ["power-on", "menu", "open-the-shutter", "power-off", "power-read"]);
    let short = imported(text.replace("0xbfc7 ", ""));
    assert!(short.unread.len() == 1 && short.unread[0].1.contains("0x02 (Menu)"), "{:?}", short.unread);
}

#[test]
fn a_row_that_cannot_be_read_is_reported_with_its_line() {
    let short = "Command Code,CRC16,Description\n0x01,0xffc6,Power On\n0x02,,Menu\n0x03,0x7e07,Up\n0x1ff,0x3fc5,Down\n";
    for (text, lines) in [
        (TSV.replace("0x7ff2", "0x7fz2"), &[11][..]),
        (TSV.replace("0x7ff2\t", "").replace('\t', " "), &[11]),
        (TSV.replace("0xefbe\t0x10\t0x0005\t0xffc6\t0x1111\t0x0001\t0x01", "0xefbe\t0x10"), &[4]),
        (TSV.replace("0x0001\t0x50", "0x0001\t0x18"), &[12]),
        (short.into(), &[3, 5]),
    ] {
        assert_eq!(imported(&text).unread.iter().map(|(line, _)| *line).collect::<Vec<_>>(), lines, "{text}");
    }
    assert!(import(b"no table here", "x200", None, &[]).unwrap_err().contains("no row was found"));
}

fn names_of(text: &str) -> Vec<String> {
    model_of(text).commands().iter().map(|command| command.name().to_owned()).collect()
}

#[test]
fn rows_on_one_line_names_above_them_and_merged_cells() {
    let one_line = TSV.lines().skip(3).take(5).collect::<Vec<_>>().join(" ").replace('\t', " ");
    assert_eq!(names_of(&one_line), ["power-on", "menu", "up", "down", "power-off"]);
    let above = "Get Hide State 0xefbe 0x10 0x0005 0xfe2d 0x1111 0x0001 0x65\n0x00: Unhide\n0x01: Hide\n\
                 OSD Transparency\nWrite\n0xefbe 0x10 0x0006 0x5adc 0x1111 0x0002 0x66 0x00~0x0f Range (0x00~0x0f)\n\
                 Fan Level\nRead\n0xefbe 0x10 0x0005 0x7fec 0x1111 0x0001 0x67 Range (0x00~0x0f)\n";
    assert_eq!(names_of(above), ["hide-read", "osd-transparency-write", "fan-level-read"]);
    let merged = "Command Description\nCRC16\nPower On\n0xefbe\n0x10\n0x0005\n0xffc6\n0x1111\n0x0001\n0x01\n\
                  Menu\n0xbf7c\n0x02\nShutter\n0x7e07\n0x03\n";
    assert_eq!(names_of(merged), ["power-on", "menu", "shutter"]);
    let frames = "Power On: BE EF 10 05 00 C6 FF 11 11 01 00 01\nMenu: BE EF 10 05 00 C7 BF 11 11 01 00 02\n";
    assert_eq!(names_of(frames), ["power-on", "menu"]);
}

#[test]
fn a_bad_cell_that_is_not_needed_loses_no_row() {
    let bad = TSV.replacen("0xefbe", "0xefbz", 1).replacen("0x1111\t0x0001\t0x18", "0x1112\t0x0001\t0x18", 1);
    assert_eq!(names_of(&bad.replacen("0x10\t0x0005\t0x7ff2", "n/a\t0x0005\t0x7ff2", 1)), names_of(TSV));
    assert_eq!(names_of(&bad.replace('\t', " ")), names_of(TSV));
}

#[test]
fn a_table_without_descriptions_takes_its_names_from_the_codes() {
    for text in ["Code,CRC\n01,ffc6\n02,bfc7\n4f,7ff2\n", "0x01 0xffc6 0x02 0xbfc7 0x4f 0x7ff2"] {
        assert_eq!(names_of(text), ["power-on", "menu", "volume-read"]);
    }
}

#[test]
fn a_code_may_equal_the_address() {
    let text = "Power On 0xefbe 0x10 0x0005 0xffc6 0x1111 0x0001 0x01\n\
                Video Mode 0xefbe 0x10 0x0005 0x3fca 0x1111 0x0001 0x10 Toggle\nAspect Ratio\n(Original/4:3/Wide)\n\
                0xefbe 0x10 0x0005 0x7e08 0x1111 0x0001 0x17 Toggle\nPower Off 0xefbe 0x10 0x0005 0x3e0c 0x1111 0x0001 0x18\n";
    assert_eq!(names_of(text), ["power-on", "video-mode", "aspect-ratio", "power-off"]);
}

#[test]
fn a_number_that_only_keys_change_is_kept_and_marked() {
    let table = b"Zoom In 0x7fc1 0x0b\nZoom Out 0x3e03 0x0c\n";
    let like = |id| import(table, "x", models::find(id).ok(), &models::all().collect::<Vec<_>>()).unwrap().yaml;
    assert!(
        like("1609wx").lines().any(|line| line.starts_with("  zoom: { range: [0, 10]") && line.contains("# review:"))
    );
    assert!(!like("2400mp").contains("zoom:"));
}

fn with_lamp_mode(comment: &str) -> String {
    let row = crate::scripted_unit::model("s500").command("lamp-mode-read").unwrap();
    let (label, crc, code) = (row.label(), row.computed_crc(), row.code());
    let row = format!("{label}\t0xefbe\t0x10\t0x0005\t{crc:#06x}\t0x1111\t0x0001\t{code:#04x}\t\t{comment}\n");
    TSV.replace("System Status", &format!("{row}System Status"))
}

#[test]
fn a_list_of_values_needs_no_colons() {
    for comment in [
        "0 Normal; 1 Eco; 2 Dynamic",
        "0 Normal, 1 Eco, 2 Dynamic.",
        "0 - Normal; 1 - Eco; 2 - Dynamic",
        "0x00~0x02 0x00 Normal; 0x01 Eco; 0x02 Dynamic See Note 2",
    ] {
        for text in [with_lamp_mode(comment), with_lamp_mode(comment).replace('\t', " ")] {
            let model = model_of(&text);
            let choices = model.setting("lamp-mode").unwrap().choices();
            let values: Vec<_> = choices.iter().map(|choice| (choice.name(), choice.byte().unwrap())).collect();
            assert_eq!(values, [("normal", 0), ("eco", 1), ("dynamic", 2)], "{text}");
        }
    }
}

#[test]
fn a_comment_that_is_not_understood_is_quoted() {
    for comment in ["Normal is 0 and Eco is 1", "0 Normal; Eco otherwise", "Wait 5 seconds, 2 times"] {
        let yaml = imported(with_lamp_mode(comment)).yaml;
        assert!(yaml.contains(&format!("no values could be read from the comment \"{comment}\"")), "{yaml}");
    }
    assert!(imported(with_lamp_mode("")).yaml.contains("the table gives no values"));
}

/// The power-saving rows of the S520's table, without its other rows.
const STEPPED: &str = "Description\tCRC\tCode\tComment\n\
                       Power Saving\t0xfe66\t0x81\t0x00 to 0x78 in steps of 5\n\
                       Get Power Saving Status\t0xbfa1\t0x8a\t0x00 to 0x78 in steps of 5\n";

#[test]
fn a_step_in_a_comment_is_kept() {
    let model = model_of(STEPPED);
    assert_eq!(model.setting("power-saving").unwrap().values_text(), "0 to 120 in steps of 5 (min)");
}

/// Five rows of the 4210X's table on one line, with these as the CRCs of the second and the fourth.
fn on_one_line(crcs: [&str; 2], with_constants: bool) -> Imported {
    let [second, fourth] = crcs;
    let rows = [("Power On", "0xffc6", "0x01"), ("Contrast Read", second, "0x38"), ("Enter", "0x3ff6", "0x40")];
    let rows = rows.into_iter().chain([("Volume Read", fourth, "0x4f"), ("Power Off", "0x3e0c", "0x18")]);
    let (start, middle) = if with_constants { ("0xefbe 0x10 0x0005 ", "0x1111 0x0001 ") } else { ("", "") };
    imported(rows.map(|(name, crc, code)| format!("{name} {start}{crc} {middle}{code} ")).collect::<String>())
}

#[test]
fn a_crc_that_a_space_has_split_is_rejoined_if_it_then_verifies() {
    for with_constants in [true, false] {
        let whole = on_one_line(["0x3fd4", "0x7ff2"], with_constants);
        for crcs in [["0x3f d4", "0x7f f2"], ["0x 3fd4", "0x7ff 2"], ["0 x3fd4", "0x7 ff2"]] {
            let rejoined = on_one_line(crcs, with_constants);
            assert_eq!((&rejoined.yaml, rejoined.unread), (&whole.yaml, Vec::new()), "{crcs:?}");
        }
    }
}

#[test]
fn every_lost_row_of_a_table_on_one_line_is_named() {
    for with_constants in [true, false] {
        for crcs in [["0x3f d5", "0x7f f3"], ["0x3fzz", "0x7fzz"]] {
            let unread = on_one_line(crcs, with_constants).unread;
            for name in ["Contrast Read", "Volume Read"] {
                assert!(unread.iter().any(|(_, problem)| problem.contains(name)), "{crcs:?} {unread:?}");
            }
        }
    }
}

#[test]
fn values_on_which_all_other_models_agree_need_no_review() {
    let yaml = imported("Lamp-Hours\t0x7fda\t0x2f\tHours (2 byte)\nSharpness Read\t0xbfd6\t0x3e\n").yaml;
    let is_marked = |name: &str| yaml.lines().find(|line| line.starts_with(name)).unwrap().contains("# review:");
    assert_eq!([is_marked("  lamp-hours:"), is_marked("  sharpness:")], [false, true]);
}
