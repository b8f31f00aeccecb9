use super::capture::{explain, find_bytes, parse_hex};
use projector_core::models;

const POWER_ON: &str = "be ef 10 05 00 c6 ff 11 11 01 00 01";
const POWER_OFF: &str = "be ef 10 05 00 0c 3e 11 11 01 00 18";
const MENU: &str = "be ef 10 05 00 c7 bf 11 11 01 00 02";
const UP: &str = "be ef 10 05 00 07 7e 11 11 01 00 03";
const LAMP: &str = "be ef 10 05 00 da 7f 11 11 01 00 2f";
const VOLUME_12: &str = "be ef 10 06 00 18 db 11 11 02 00 68 0c";
const CHATTER: &str = "be ef 10 09 00 70 17 33 33 05 00 d1 41 31 30 30";

fn bytes(hex: &str) -> Vec<u8> {
    hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

#[test]
fn hex_is_read_in_every_spelling() {
    for text in [
        "beef100b",
        "BE EF 10 0B",
        "0xBE, 0XEF, 0x10, 0xb",
        r"\xBE\xEF\x10\x0B",
        "$BE,$EF,$10,$0B",
        "%BE%EF%10%0B",
        "BEh EFh 10h 0Bh",
        "0BEh,0EFh,10h,0Bh",
        r#"b"\xbe\xef\x10\x0b""#,
        "{0xbe, 0xef, 0x10, 0x0b};",
        "be:ef:10:0b",
        "-> be ef\n<- 10 0b",
        "0xbe0xef0x100x0b",
    ] {
        assert_eq!(parse_hex(text), Ok(vec![0xbe, 0xef, 0x10, 0x0b]), "{text}");
        assert_eq!(find_bytes(text).unwrap().bytes, [0xbe, 0xef, 0x10, 0x0b], "{text}");
    }
    assert!(parse_hex("be eg").is_err() && parse_hex("bee").is_err());
}

#[test]
fn the_usual_mistakes_are_named_with_the_right_frame() {
    let as_text = "BEEF100500C6FF1111010001".bytes().map(|byte| format!("{byte:02x} ")).collect::<String>();
    for (pasted, mistake, right) in [
        ("EF BE 10 00 05 FF C6 11 11 00 01 01", "unswapped", POWER_ON),
        ("0xefbe 0x10 0x0006 0xdb18 0x1111 0x0002 0x68 0x0c", "unswapped", VOLUME_12),
        ("be ef 10 05 00 ff c6 11 11 01 00 01", "bytes are swapped", POWER_ON),
        ("be ef 10 05 00 7c bf 11 11 01 00 02", "typo in the document", MENU),
        ("be ef 10 05 00 00 00 11 11 01 00 03", "wrong CRC", UP),
        ("be ef 10 06 00 18 db 11 11 01 00 68 0c", "sizes", VOLUME_12),
        (&as_text, "sent as text", POWER_ON),
    ] {
        let parts = explain(&parse_hex(pasted).unwrap(), &models::all().collect::<Vec<_>>());
        assert!(parts.len() == 1 && parts[0].mistakes.iter().any(|named| named.contains(mistake)), "{parts:?}");
        assert_eq!(parts[0].right.as_deref(), Some(&bytes(right)[..]));
    }
}

#[test]
fn a_capture_is_explained_message_by_message() {
    let capture = format!("{MENU} 00 02 {LAMP} {CHATTER} 00 2f 20 03 4f 4b 0d 0a {VOLUME_12} 01");
    let parts = explain(&bytes(&capture), &[models::find("4210x").unwrap()]);
    let kinds: Vec<_> = parts.iter().map(|part| part.kind).collect();
    assert_eq!(kinds, ["request", "reply", "request", "unasked", "reply", "text", "request", "reply"]);
    assert_eq!((&*parts[4].summary, &*parts[6].summary), ("lamp-hours is 800", "volume-write 12"));
    assert!(parts.iter().all(|part| part.mistakes.is_empty()), "{parts:?}");
}

#[test]
fn bytes_are_found_in_logs_and_dumps_and_nothing_else_is() {
    let exchange = format!("{POWER_OFF} 00 ff 03");
    for (text, expected) in [
        (r"b'\xbe\xef\x10\x05\x00\x0c>\x11\x11\x01\x00\x18'", POWER_OFF),
        (r"b\xbe\xef\x10\x05\x00\x0c>\x11\x11\x01\x00\x18", POWER_OFF),
        (r#"DEBUG 12:30:45 it's got bytearray(b'\x00/ \x03') after 20 ms"#, "00 2f 20 03"),
        (r#"write(3, "\276\357\20\5\0\f>\21\21\1\0\30", 12) = 12"#, POWER_OFF),
        ("[10:00:01][D][uart_debug:114]: <<< 00:FF:03", "00 ff 03"),
        (
            "\x1b[0;36m[10:00:01][D][uart_debug:114]: <<< 00:26:03\x1b[0m\n[10:00:02][C][uart:12]: Data Bits: 8",
            "00 26 03",
        ),
        ("10:00:01 00 ff 03", "00 ff 03"),
        ("2024-01-31 10:00:01,123 INFO added a bad face 10 at 10:00:02\n[10:00:02] 00 ff 03", "00 ff 03"),
        ("31.01.2024 10:00:01.123 [TX] - BE EF 10 05 00 0C 3E 11 11 01 00 18\n[RX] - 00 FF 03", &exchange),
        ("Sent 12 bytes: beef1005000c3e1111010018\nReceived (3): 00ff03\nread 10 bytes", &exchange),
        ("TX 12 be ef 10 05 00 0c 3e 11 11 01 00 18  # off\nlen=3 data=00ff03", &exchange),
        ("00000000: beef 1005 000c 3e11 1101 0018 00ff 03    ......>........", &exchange),
        ("00000000  be ef 10 05 00 0c 3e 11  11 01 00 18 00 ff 03     |......>........|\n0000000f", &exchange),
        ("0000000 efbe 0510 0c00 113e 0111 1800\n000000c", POWER_OFF),
        ("0000000 be ef 10 05 00 0c 3e 11\n0000010 11 01 00 18\n0000014", POWER_OFF),
        ("0000   00 30 41 42   .0AB\n0004   31 32   12", "00 30 41 42 31 32"),
        ("000002.013 RX   0000  00 FF 03                                          ...", "00 ff 03"),
        ("> 2024/01/31 10:00:01.123456  length=3 from=0 to=2\n 00 ff 03", "00 ff 03"),
        ("<Buffer be ef 10 05 00 0c 3e 11 11 01 00 18>", POWER_OFF),
        ("[190, 239, 16, 5, 0, 12, 62, 17, 17, 1, 0, 24]", POWER_OFF),
        ("-> be ef 10 05 00 0c 3e 11 11 01 00 18\n<- 00 ff 03", &exchange),
        ("[BE] [EF] [10]", "be ef 10"),
    ] {
        assert_eq!(find_bytes(text).map(|pasted| pasted.bytes), Ok(bytes(expected)), "{text}");
    }
    assert!(find_bytes("be ef 10 05 0g c6 ff").is_err() && find_bytes("hello").is_err());
}

#[test]
fn a_spoilt_frame_and_another_makers_are_told_for_what_they_are() {
    for (pasted, kind, summary, right) in [
        ("c2 be c3 af 10 05 00 c3 86 c3 bf 11 11 01 00 01", "request", "power-on", Some(POWER_ON)),
        ("3f 3f 10 05 00 3f 3f 11 11 01 00 01", "request", "power-on", Some(POWER_ON)),
        ("3f 3f 10 05 00 46 7e 11 11 01 00 3f", "request", "lost", None),
        ("be ef 03 06 00 ba d2 01 00 00 60 01 00", "foreign", "Hitachi", None),
    ] {
        let parts = explain(&bytes(pasted), &models::all().collect::<Vec<_>>());
        assert!(parts.len() == 1 && parts[0].kind == kind && parts[0].summary.contains(summary), "{parts:?}");
        assert_eq!(parts[0].mistakes.first().is_some_and(|first| first.contains("encoding")), kind == "request");
        assert_eq!(parts[0].right.as_deref(), right.map(bytes).as_deref());
    }
}
