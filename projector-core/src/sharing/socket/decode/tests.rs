//! The messages here are spelt out, as another release would send them.

use super::*;
use crate::Reason;
use crate::sharing::socket::{ToClient, ToService};
use ciborium::cbor;
use serde::de::DeserializeOwned;

fn decoder() -> MessageDecoder {
    MessageDecoder { model: catalog::all().next().unwrap() }
}

fn read<T: DeserializeOwned>(message: std::result::Result<ciborium::Value, ciborium::value::Error>) -> T {
    let mut bytes = Vec::new();
    ciborium::into_writer(&message.unwrap(), &mut bytes).unwrap();
    ciborium::from_reader(&bytes[..]).unwrap()
}

fn call_with(action: ciborium::Value) -> Result<Call> {
    let second = cbor!({ "secs" => 1, "nanos" => 0 }).unwrap();
    let message = read(cbor!({
        "type" => "Call", "id" => 7, "wants_progress" => false, "added_later" => [1, 2],
        "call" => { "action" => action, "timeout" => second, "reply_promptly" => false, "waited" => second },
    }));
    let ToService::Call { id: 7, call, .. } = message else { panic!("{message:?}") };
    decoder().call(call, ClientId(1))
}

#[test]
fn a_field_of_a_later_release_is_ignored() {
    let value = cbor!({ "type" => "Text", "text" => "a\tb\n" }).unwrap();
    let call = call_with(cbor!({ "type" => "Set", "setting" => "volume", "value" => value, "fade" => true }).unwrap());
    assert!(matches!(call.unwrap().action, Action::Set(name, value) if name == "volume" && value == "a\tb\n".into()));
}

#[test]
fn an_action_of_a_later_release_is_refused_and_a_message_is_skipped() {
    let error = call_with(cbor!({ "type" => "Focus", "by" => 3 }).unwrap()).unwrap_err();
    assert!(error.to_string().contains("upgrade") && !error.may_have_run());
    assert!(matches!(read(cbor!({ "type" => "Weather", "is_wet" => true })), ToClient::Unknown));
}

#[test]
fn an_error_keeps_its_details_and_loses_its_control_codes() {
    let error = Error::from(read::<messages::Error>(cbor!({
        "kind" => "Link", "reason" => "Unreachable", "message" => "a\x1bb", "may_have_run" => false, "io_kind" => "NotFound",
    })));
    assert_eq!((error.kind(), error.reason()), (ErrorKind::Link, Some(Reason::Unreachable)));
    assert_eq!((error.io_kind(), error.to_string().as_str()), (Some(io::ErrorKind::NotFound), "a\u{fffd}b"));
}

#[test]
fn a_kind_and_a_reason_of_a_later_release_give_a_link_error() {
    let error = Error::from(read::<messages::Error>(cbor!({
        "kind" => "Melted", "reason" => "Summer", "message" => "why", "may_have_run" => true,
    })));
    assert_eq!((error.kind(), error.reason(), error.may_have_run()), (ErrorKind::Link, None, true));
}
