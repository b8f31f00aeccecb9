use crate::script::*;
use projector_core::diagnose::{explain, parse_hex};
use projector_core::models;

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
    let parts = explain(&bytes(&capture), &[model("4210x")]);
    let kinds: Vec<_> = parts.iter().map(|part| part.kind).collect();
    assert_eq!(kinds, ["request", "reply", "request", "unasked", "reply", "text", "request", "reply"]);
    assert_eq!((&*parts[4].summary, &*parts[6].summary), ("lamp-hours is 800", "volume-write 12"));
    assert!(parts.iter().all(|part| part.mistakes.is_empty()), "{parts:?}");
}
