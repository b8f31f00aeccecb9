//! From frames to commands. The frames are put together here, from what the documents print.

use crate::scripted_unit::{CHATTER, MENU, VOLUME_12, bytes, crc, model};
use projector_core::models::dell_4210x::{Command, Volume};
use projector_core::typed::Commands;
use projector_core::{CrcForm, ErrorKind, Kind, Model, Request, RequestDecoder, Value, models};
use projector_table::Parts;
use std::fmt::{Debug, Display};
use std::str::FromStr;

fn frame_with_crc(code: u8, value: &[u8], crc: [u8; 2]) -> Vec<u8> {
    let size = value.len() as u8 + 1;
    [&[0xbe, 0xef, 0x10, size + 4, 0, crc[0], crc[1], 0x11, 0x11, size, 0, code], value].concat()
}

fn frame(code: u8, value: &[u8]) -> Vec<u8> {
    frame_with_crc(code, value, crc(&frame_with_crc(code, value, [0, 0])[..12]))
}

/// Each value that a row's document lists, or the ends of its range, with its bytes.
fn listed_values(model: &'static Model, row: &'static projector_core::Command) -> Vec<(String, Vec<u8>)> {
    let Some(setting) = model.written_by(row) else {
        return vec![(" ****".repeat(row.passwords()), b"1234".repeat(row.passwords()))];
    };
    if setting.kind() == Kind::Number {
        let ends = [setting.parts().min, setting.parts().max];
        return ends.map(|end| (format!(" {end}"), end.to_le_bytes()[..row.value_len()].to_vec())).into();
    }
    setting.settable().filter_map(|choice| Some((format!(" {}", choice.name()), vec![choice.byte()?]))).collect()
}

fn check_every_row<C>()
where
    C: Commands + Copy + Debug + Display + PartialEq + FromStr + serde::Serialize + serde::de::DeserializeOwned,
{
    let model = C::model();
    for row in model.commands() {
        for (shown, value) in listed_values(model, row) {
            let (right, printed) = (frame(row.code(), &value), row.listed_crc().to_le_bytes());
            let request = Request::decode(model, &right).unwrap();
            let command = C::from_request(request.clone()).unwrap();
            let text = format!("{}{shown}", row.name());
            assert_eq!([request.to_string(), command.to_string()], [text.clone(), text.clone()]);
            assert_eq!(*command.to_request().unwrap().frame(), right);
            assert_eq!(serde_json::from_str::<C>(&serde_json::to_string(&command).unwrap()).unwrap(), command);
            // The text hides a password, so it must not pass for one.
            assert_eq!(text.parse().ok(), Some(command).filter(|_| row.passwords() == 0), "{text}");

            // Drivers send the printed word with a value. Without one, a word that differs is a typo.
            let as_printed = Request::decode(model, &frame_with_crc(row.code(), &value, printed));
            let is_typo = value.is_empty() && printed != right[5..7];
            assert_eq!(
                as_printed.map_err(|error| error.kind()),
                if is_typo { Err(ErrorKind::Garbled) } else { Ok(request) }
            );
        }
    }
}

macro_rules! check_models {
    ($($module:ident)*) => {{
        $(check_every_row::<models::$module::Command>();)*
        [$(models::$module::Command::model()),*].len()
    }};
}

#[test]
fn every_row_of_every_model_is_decoded() {
    let count = check_models! {
        dell_1100mp dell_1200mp dell_1201mp dell_1409x dell_1609wx dell_1800mp dell_2300mp dell_2400mp
        dell_4100mp dell_4210x dell_4220 dell_4320 dell_4350 dell_5100mp dell_7609wu dell_7700fullhd dell_generic dell_s500 dell_s520
    };
    assert_eq!(count, models::all().count());
}

#[test]
fn the_documents_example_is_decoded() {
    let command = Command::decode(&bytes(VOLUME_12)).unwrap();
    assert_eq!(
        (command, format!("{command:>16}")),
        (Command::VolumeWrite(Volume::constant::<12>()), " volume-write 12".into())
    );
    assert_eq!(serde_json::to_string(&command).unwrap(), r#""volume-write 12""#);
}

#[test]
fn a_frame_that_is_wrong_says_how() {
    let mut other_crc = bytes(MENU);
    other_crc[5] ^= 1;
    for (frame, kind, words) in [
        (other_crc, ErrorKind::Garbled, "wrong CRC"),
        (bytes(MENU)[..11].into(), ErrorKind::Garbled, "cut short"),
        (bytes(MENU).repeat(2), ErrorKind::Garbled, "12 more bytes"),
        (bytes("00 4f 0c"), ErrorKind::Garbled, "no frame"),
        (bytes(CHATTER), ErrorKind::Garbled, "no request"),
        (frame(0xee, &[]), ErrorKind::Unsupported, "no code 0xee"),
        (frame(0x68, &[21]), ErrorKind::BadValue, "21"),
        (frame(0x68, &[0; 250]), ErrorKind::BadValue, "has 250"),
    ] {
        let error = Command::decode(&frame).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
    let of_another_model = Request::decode(model("s500"), &bytes(MENU)).unwrap();
    assert_eq!(Command::from_request(of_another_model).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn the_decoder_finds_the_frame_after_one_that_was_cut_short() {
    let stream = [&bytes(MENU)[..11], &bytes(VOLUME_12), &bytes(CHATTER), &bytes(MENU)].concat();
    let found: Vec<_> = Command::decoder().feed(&stream).map(|command| command.map_err(|error| error.kind())).collect();
    assert_eq!(found, [Err(ErrorKind::Garbled), Ok(Command::VolumeWrite(Volume::constant::<12>())), Ok(Command::Menu)]);
}

#[test]
fn random_requests_come_back_from_a_noisy_stream_in_random_pieces() {
    for (seed, model) in (0..400).zip(models::all().collect::<Vec<_>>().into_iter().cycle()) {
        let (mut random, mut sent, mut stream) = (fastrand::Rng::with_seed(seed), Vec::new(), Vec::new());
        for _ in 0..30 {
            let row = random.choice(model.commands()).unwrap();
            let values: Vec<Value> = match model.written_by(row) {
                Some(setting) if setting.kind() == Kind::Number => {
                    vec![random.i32(setting.parts().min..=setting.parts().max).into()]
                }
                Some(setting) => {
                    let choices: Vec<_> = setting.settable().filter(|choice| choice.byte().is_some()).collect();
                    vec![random.choice(choices).unwrap().name().into()]
                }
                None => (0..row.passwords()).map(|_| Value::Bytes(random.u32(..).to_be_bytes().into())).collect(),
            };
            let request = Request::new(model, row.name(), &values).unwrap();
            stream.extend(request.frame_with(*random.choice(CrcForm::ALL).unwrap()).iter());
            stream.extend((0..random.usize(..4)).map(|_| random.choice([0x00, 0xbe, 0xef, 0xff]).unwrap()));
            sent.push(Ok(request));
        }
        let mut decoder = RequestDecoder::new(model);
        let mut found = Vec::new();
        for piece in stream.chunks(random.usize(1..40)) {
            found.extend(decoder.feed(piece));
        }
        assert_eq!(found, sent, "seed {seed}");
    }
}
