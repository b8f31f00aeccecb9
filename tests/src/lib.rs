//! What the fuzzer and the property tests both run. Each function panics if a promise is broken.

use capture::{explain, find_bytes, parse_hex};
use projector_core::emulator::Emulator;
use projector_core::{Decoder, Link, Model, Request, models};
use projector_table::frame::hex;
use std::time::Duration;

#[path = "../../projector-cli/src/commands/decode/capture/mod.rs"]
#[allow(dead_code, unused_imports, reason = "only the bytes are looked at")]
mod capture;
#[path = "../../projector-cli/src/service/pjlink/parse.rs"]
#[allow(dead_code, reason = "only the command is looked at")]
mod pjlink_line;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct RustPage;

#[cfg(doctest)]
mod does_not_compile;

fn built_in() -> Vec<&'static Model> {
    models::all().collect()
}

/// The reply to a request does not depend on how its bytes are split.
pub fn reply(data: &[u8]) {
    let [model, rows @ .., _] = data.first_chunk::<5>().copied().unwrap_or_default();
    let (bytes, model) = (data.get(4..).unwrap_or_default(), built_in()[usize::from(model) % built_in().len()]);
    let decode = |size: usize| {
        let mut decoder = Decoder::new();
        for row in rows {
            let command = &model.commands()[usize::from(row) % model.commands().len()];
            Request::new(model, command.name(), &[]).iter().for_each(|request| decoder.sent(request));
        }
        let replies: Vec<_> = bytes.chunks(size).filter_map(|chunk| decoder.feed(chunk)).collect();
        decoder.idle().or(replies.into_iter().last())
    };
    assert_eq!(decode(1), decode(bytes.len().max(1)));
}

/// Explaining a capture accounts for every byte, and the emulator takes anything.
pub fn frame(data: &[u8]) {
    let parts = explain(data, &built_in());
    let typed_as_text = parts.first().is_some_and(|part| part.mistakes.iter().any(|what| what.contains("as text")));
    assert!(typed_as_text || parts.iter().flat_map(|part| part.bytes.clone()).eq(data.iter().copied()));
    let mut link = Emulator::new(built_in()[data.len() % built_in().len()]).link();
    link.send(data).unwrap();
    link.receive(&mut [0; 64], Duration::ZERO).unwrap();
}

/// Hex that parses means the same when it is printed and parsed again.
pub fn hex_text(data: &[u8]) {
    if let Ok(bytes) = parse_hex(&String::from_utf8_lossy(data)) {
        assert_eq!(parse_hex(&hex(&bytes)).unwrap(), bytes);
    }
    if let Ok(pasted) = find_bytes(&String::from_utf8_lossy(data)) {
        assert!(pasted.bytes.len() <= 3 * data.len());
    }
}

/// A spec gives a model or an error that can be shown, and a model can be emulated.
pub fn spec(data: &[u8]) {
    let spec = projector_codegen::load("fuzz.yaml", data, &built_in());
    assert_eq!(spec.model.is_none(), !spec.render(projector_codegen::Severity::Error).is_empty());
    for (model, command) in spec.model.iter().flat_map(|model| model.commands().iter().map(move |row| (model, row))) {
        assert!(!model.samples(command, Default::default()).is_empty(), "{}", model.effect_text(command));
    }
}

/// Whatever rows the importer finds, its spec loads.
pub fn import(data: &[u8]) {
    if let Err(message) = projector_tools::import::import(data, "fuzz", None, &built_in()) {
        assert!(!message.contains("does not load"), "{message}");
    }
}

/// A PJLink command is safe to repeat in an answer.
pub fn pjlink(data: &[u8]) {
    if let Some(command) = pjlink_line::parse(data).command {
        assert!(command.name.len() == 4 && command.name.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        assert!(command.class.is_ascii_digit() && data.ends_with(command.parameter));
    }
}
