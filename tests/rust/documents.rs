//! The tables against bytes and numbers from Dell's documents.

use crate::scripted_unit::{bytes, model};
use projector_core::{CrcForm, Decoder, ErrorKind, Reply, Request, Value, models};

fn encode(id: &str, command: &str, values: &[&str]) -> Result<String, ErrorKind> {
    let values: Vec<Value> = values.iter().map(|value| (*value).into()).collect();
    Request::new(model(id), command, &values).map(|request| request.frame().to_string()).map_err(|error| error.kind())
}

#[test]
fn every_row_of_each_document_is_there_with_its_typos() {
    type Typos = &'static [(u8, u16)];
    let typos: [(&str, usize, Typos, usize); 5] = [
        ("1609wx", 83, &[(0x02, 0xbf7), (0x19, 0xffce), (0x56, 0xaaaf), (0x5f, 0x983c)], 0),
        ("s500", 100, &[(0x18, 0x3e0e), (0x26, 0xbfde), (0x2a, 0xbfda), (0x32, 0xbfda)], 4),
        ("4210x", 96, &[(0x02, 0xbf7c), (0x26, 0xbfde), (0x5f, 0x983c)], 5),
        (
            "7700fullhd",
            120,
            &[
                (2, 0xbf7c),
                (0x0e, 0xbf7c),
                (0x16, 0xbf7c),
                (0x26, 0xbf7c),
                (0x2a, 0xbf7d),
                (0x32, 0xbf7d),
                (0x3e, 0xbf66),
                (0x5e, 0x59fc),
            ],
            4,
        ),
        ("2400mp", 34, &[], 0),
    ];
    for (id, rows, listed, valueless) in typos {
        let wrong = model(id).commands().iter().filter(|row| row.listed_crc() != row.computed_crc());
        let (without_value, typos): (Vec<_>, Vec<_>) = wrong
            .map(|row| (row.code(), row.listed_crc()))
            .partition(|(code, _)| [0x6e, 0x6f, 0x81, 0x82, 0x87].contains(code));
        assert_eq!((model(id).commands().len(), &typos[..], without_value.len()), (rows, listed, valueless), "{id}");
    }
}

#[test]
fn only_the_rows_of_a_models_own_table_count_as_documented() {
    let rows = [("1100mp", 17), ("1200mp", 30), ("1201mp", 30), ("2300mp", 16), ("4100mp", 46), ("1409x", 10)];
    let more = [("4220", 29), ("4320", 29), ("4350", 23), ("7609wu", 50), ("s520", 22), ("generic", 0)];
    for (id, documented) in rows.into_iter().chain(more) {
        assert_eq!(model(id).commands().len() - model(id).assumed_commands(), documented, "{id}");
    }
}

#[test]
fn frames_are_the_documents() {
    for (id, command, values, frame) in [
        ("2400mp", "power-on", &[][..], "be ef 10 05 00 c6 ff 11 11 01 00 01"),
        ("4210x", "volume-write", &["12"], "be ef 10 06 00 18 db 11 11 02 00 68 0c"),
        // The 4210X's table misprints this CRC; the S500's has it right.
        ("4210x", "menu", &[], "be ef 10 05 00 c7 bf 11 11 01 00 02"),
        ("4210x", "auto-keystone-write", &["on"], "be ef 10 06 00 28 1b 11 11 02 00 29 00"),
        ("1609wx", "auto-keystone-write", &["1"], "be ef 10 06 00 28 1b 11 11 02 00 29 00"),
        ("7700fullhd", "auto-keystone-write", &["Yes"], "be ef 10 06 00 28 1b 11 11 02 00 29 01"),
        ("1609wx", "source-dvi", &[], "be ef 10 05 00 3a 3e 11 11 01 00 50"),
        ("s500", "Source HDMI", &[], "be ef 10 05 00 3a 3e 11 11 01 00 50"),
        ("4210x", "v-position-write", &["-5"], "be ef 10 06 00 c1 9a 11 11 02 00 4b fb"),
        ("s500", "V_POSITION_WRITE", &["100"], "be ef 10 06 00 c1 9a 11 11 02 00 4b 64"),
        ("7700fullhd", "sharpness-write", &["100"], "be ef 10 06 00 27 1b 11 11 02 00 3d 64"),
        ("7700fullhd", "osd-transparency-write", &["20"], "be ef 10 06 00 dc 5a 11 11 02 00 66 14"),
        ("4210x", "projector-mode-write", &["Front, Ceiling"], "be ef 10 06 00 e3 9a 11 11 02 00 33 02"),
        ("7700fullhd", "pip-size-write", &["half"], "be ef 10 06 00 98 5a 11 11 02 00 96 03"),
        ("s500", "password", &["1234"], "be ef 10 09 00 f9 aa 11 11 05 00 56 31 32 33 34"),
        ("s500", "change-password", &["1234", "abcd"], "be ef 10 0d 00 fa 99 11 11 09 00 57 31 32 33 34 61 62 63 64"),
        ("s500", "password-off", &[], "be ef 10 05 00 a5 ff 11 11 01 00 85"),
        ("4100mp", "card-reader-preview", &[], "be ef 10 05 00 dc bf 11 11 01 00 26"),
        ("7609wu", "source-displayport", &[], "be ef 10 05 00 2b 3e 11 11 01 00 6c"),
        ("s520", "lamp-mode-dynamic", &[], "be ef 10 05 00 e2 3f 11 11 01 00 70"),
        ("4320", "freeze-off", &[], "be ef 10 05 00 ef bf 11 11 01 00 62"),
        ("1610hd", "volume-write", &["12"], "be ef 10 06 00 18 db 11 11 02 00 68 0c"),
        ("1800mp", "source-vga-b", &[], "be ef 10 05 00 cf 3f 11 11 01 00 1c"),
        ("5100mp", "source-m1-analog", &[], "be ef 10 05 00 cf 3f 11 11 01 00 1c"),
    ] {
        assert_eq!(encode(id, command, values).as_deref(), Ok(frame), "{id} {command}");
    }
    assert_eq!(encode("s500", "power-saving-write", &["30 Minutes"]), encode("s500", "power-saving-write", &["30"]));
    let saving = Request::new(model("s500"), "power-saving-write", &[30.into()]).unwrap();
    assert_eq!(*saving.frame_with(CrcForm::Printed), bytes("be ef 10 06 00 66 fe 11 11 02 00 81 1e"));
}

#[test]
fn what_a_model_lacks_is_refused() {
    for (id, command, values, kind) in [
        ("4210x", "volume-write", &["21"][..], ErrorKind::BadValue),
        ("4210x", "volume-write", &[], ErrorKind::BadValue),
        ("4210x", "menu", &["1"], ErrorKind::BadValue),
        ("4210x", "v-position-write", &["6"], ErrorKind::BadValue),
        ("s500", "v-position-write", &["-1"], ErrorKind::BadValue),
        ("4210x", "sharpness-write", &["32"], ErrorKind::BadValue),
        ("4210x", "osd-transparency-write", &["16"], ErrorKind::BadValue),
        ("s500", "power-saving-write", &["-30"], ErrorKind::BadValue),
        ("s500", "password", &["12345"], ErrorKind::BadValue),
        ("4210x", "source-dvi", &[], ErrorKind::Unsupported),
        ("2400mp", "mute-off", &[], ErrorKind::Unsupported),
        ("1409x", "source-read", &[], ErrorKind::Unsupported),
        ("4350", "source-vga-b", &[], ErrorKind::Unsupported),
    ] {
        assert_eq!(encode(id, command, values), Err(kind), "{id} {command} {values:?}");
    }
}

#[test]
fn replies_mean_what_each_document_says() {
    for (id, setting, reply, value) in [
        ("4210x", "lamp-hours", "00 2f 20 03", "800"),
        ("2400mp", "lamp-hours", "00 2f 20 03", "800"),
        ("1200mp", "lamp-hours", "2f 20 03", "800"),
        ("1200mp", "lamp-hours", "00 2f 20 03", "800"),
        ("4100mp", "lamp-hours", "2f 01 00", "1"),
        ("4100mp", "firmware", "56 31 2e 35", "V1.5"),
        ("7609wu", "source", "00 26 03", "s-video"),
        ("s520", "lamp-mode", "00 83 03", "extreme-dimming"),
        ("generic", "source", "00 26 02", "vga-b"),
        ("generic", "source", "00 26 03", "unknown (0x03)"),
        ("generic", "source", "00 26 04", "unknown (0x04)"),
        ("4210x", "operating-hours", "00 84 ff ff", "65535"),
        ("4210x", "firmware", "00 30 4d 30 52 30 30 31", "M0R001"),
        ("2400mp", "firmware", "00 30 56 31 2e 35", "V1.5"),
        ("4210x", "power", "00 ff 01", "standby"),
        ("4210x", "power", "00 ff 05", "power-saving"),
        ("2400mp", "power", "03", "on"),
        ("4210x", "auto-keystone", "00 31 00", "on"),
        ("7700fullhd", "auto-keystone", "00 31 00", "off"),
        ("4210x", "keypad-lock", "00 5d 01", "on"),
        ("4210x", "keypad-lock", "00 5d 02", "off"),
        ("1609wx", "source", "00 26 03", "dvi"),
        ("7700fullhd", "source", "00 26 03", "hdmi"),
        ("7700fullhd", "source", "00 26 10", "hdmi-b"),
        ("4210x", "source", "00 26 07", "unknown (0x07)"),
        ("1609wx", "video-mode", "00 42 01", "movie"),
        ("s500", "video-mode", "00 42 02", "movie"),
        ("1609wx", "v-keystone", "00 28 dd", "-35"),
        ("4210x", "v-position", "00 4c fb", "-5"),
        ("s500", "v-position", "00 4c 64", "100"),
        ("4210x", "projector-mode", "00 34 01", "front"),
        ("4210x", "power-saving", "00 8a 1e", "30"),
        ("4210x", "h-frequency", "00 59 30", "48"),
        ("4210x", "h-frequency", "00 59 2c 01", "300"),
    ] {
        let mut decoder = Decoder::new();
        decoder.sent(&Request::new(model(id), &format!("{setting}-read"), &[]).unwrap());
        match decoder.feed(&bytes(reply)).or_else(|| decoder.idle()) {
            Some(Reply::Value(read)) => assert_eq!(read.to_string(), value, "{id} {setting}"),
            other => panic!("{id} {setting}: {other:?}"),
        }
    }
}

#[test]
fn models_are_found_as_people_type_them() {
    for (typed, id) in
        [("Dell 4210X", "4210x"), ("S500wi", "s500"), ("7700 Full HD", "7700fullhd"), ("dell_2400mp", "2400mp")]
    {
        assert_eq!(model(typed).id(), id);
    }
    assert!(models::find("4210").unwrap_err().to_string().contains("did you mean 4210x?"));
}
