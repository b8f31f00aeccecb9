//! Seeded property tests: the frame codec against an independent one, and the fuzzer's targets on mutated samples.

use crate::scripted_unit::{bytes, crc, model};
use projector_core::emulator::Emulator;
use projector_core::{CrcForm, Decoder, Options, Reply, Request, Value, models};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

fn frame(code: u8, value: &[u8], whole: bool) -> Vec<u8> {
    let len = value.len() as u8;
    let mut frame = [&[0xbe, 0xef, 0x10, 5 + len, 0, 0, 0, 0x11, 0x11, 1 + len, 0, code], value].concat();
    let crc = crc(if whole { &frame } else { &frame[..12] });
    frame[5..7].copy_from_slice(&crc);
    frame
}

/// The sample with a few pieces replaced by noise or by other pieces of itself.
fn mutated(sample: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<Index>(), 0..12usize, any::<Option<Index>>(), prop::collection::vec(any::<u8>(), 0..3));
    prop::collection::vec(edit, 0..6).prop_map(move |edits| {
        let mut data = sample.clone();
        for (at, len, from, noise) in edits {
            let at = at.index(data.len() + 1);
            let piece =
                from.map_or(noise, |from| sample[from.index(sample.len())..].iter().take(len).copied().collect());
            data.splice(at..data.len().min(at + len), piece);
        }
        data
    })
}

const CAPTURE: &str = "03 1f 02 20 be ef 10 09 00 70 17 33 33 05 00 d1 41 31 30 30 00 02 01 00 2f 20 03 \
                       be ef 10 06 00 18 db 11 11 02 00 68 0c 00 59 30 be ef be 10 00 05 ff c6 11 11 00 01 01";

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(19_200), failure_persistence: None, ..Default::default() })]

    #[test]
    fn requests_match_an_independent_encoder(model in select(models::all().collect::<Vec<_>>()), row: Index, pick: Index, password: [u8; 8]) {
        let command = row.get(model.commands());
        let (values, carried): (Vec<Value>, Vec<u8>) = match model.written_by(command) {
            Some(setting) => match setting.range() {
                Some(range) => {
                    let number = range.start() + pick.index(range.clone().count()) as i32;
                    (vec![number.into()], number.to_le_bytes()[..command.value_len()].into())
                }
                None => (vec![pick.get(setting.choices()).name().into()], vec![pick.get(setting.choices()).byte().unwrap()]),
            },
            None => {
                let carried = &password[..command.value_len()];
                (carried.chunks(4).map(|one| Value::Bytes(one.into())).collect(), carried.into())
            }
        };
        let request = Request::new(model, command.name(), &values).unwrap();
        prop_assert_eq!(request.frame().to_vec(), frame(command.code(), &carried, false));
        prop_assert_eq!(request.frame_with(CrcForm::Whole).to_vec(), frame(command.code(), &carried, true));
    }

    #[test]
    fn any_frame_is_parsed_back(code: u8, value in prop::collection::vec(any::<u8>(), 0..=250)) {
        let emulator = Emulator::new(model("4210x")).with_virtual_time();
        let _ = Options::new().attach(emulator.link(), model("4210x")).unwrap().raw_unchecked(code, &value);
        let first = emulator.take_records().remove(0);
        prop_assert_eq!((first.code, first.value), (code, value));
    }

    #[test]
    fn a_reply_comes_with_its_last_byte_whatever_precedes_it(hours: u16, unasked: [u8; 6], text in "[ -~]{0,20}") {
        let mut chatter = frame(0xd1, &unasked, true);
        chatter[7..9].copy_from_slice(&[0x33, 0x33]);
        let stream = [&chatter, text.as_bytes(), b"\r\n\x00\x2f", &hours.to_le_bytes()].concat();
        let mut decoder = Decoder::new();
        decoder.sent(&Request::new(model("4210x"), "lamp-hours-read", &[]).unwrap());
        let at = stream.iter().enumerate().find_map(|(at, byte)| Some((at, decoder.feed(&[*byte])?)));
        prop_assert_eq!(at, Some((stream.len() - 1, Reply::Value(hours.into()))));
    }

    #[test]
    fn replies_and_frames(data in mutated(bytes(CAPTURE))) {
        projector_tests::reply(&data);
        projector_tests::frame(&data);
    }

    #[test]
    fn hex_and_pjlink(data in mutated(br"5d8409bc1c3fa39749434aa3a5c38682%1POWR 0xBE, \xef $10 BEh".into())) {
        projector_tests::hex_text(&data);
        projector_tests::pjlink(&data);
    }

    #[test]
    fn specs(data in mutated(include_bytes!("../fixtures/invented.yaml").into())) {
        projector_tests::spec(&data);
    }

    #[test]
    fn tables(data in mutated(include_bytes!("../fixtures/invented.tsv").into())) {
        projector_tests::import(&data);
    }
}
