//! The messages between a client and a service. They travel as CBOR, which names every field and variant.
//!
//! These names are the protocol, so none may change. A later release may add a field with `#[serde(default)]`, which an
//! earlier one ignores, or a variant, which an earlier one reads as `Unknown`. Anything that a service must not ignore
//! needs a new `Action`.
//!
//! JSON would do too, but serde_json must stay out of this crate: its `PartialEq` for the integers would break type
//! inference in the programs that depend on us.

use super::port_record::PortRecord;
use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum ToService {
    /// What the client knows of the port. The service answers with `RecordReceived`.
    Record {
        record: PortRecord,
    },
    Call {
        id: u64,
        call: Call,
        wants_progress: bool,
    },
    Cancel {
        id: u64,
    },
    /// Asks for the state, now and whenever it changes, and for at least this much to be polled.
    Watch {
        polls: PollSet,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum ToClient {
    Heartbeat,
    Call {
        id: u64,
        event: CallEvent,
    },
    /// What the client has to know if the service stops. It is sent before the frame that it tells of.
    Record {
        record: PortRecord,
    },
    RecordReceived,
    State {
        state: State,
    },
    /// A request has failed, whoever made it.
    SettingFailed {
        setting: String,
        error: Error,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Call {
    pub action: Action,
    pub timeout: Duration,
    pub crc_form: Option<String>,
    #[serde(default)]
    pub assumes_standby: bool,
    pub reply_promptly: bool,
    pub waited: Duration,
    #[serde(default)]
    pub driver: u64,
    /// Nanoseconds on the boot clock.
    pub resumed_from: Option<i64>,
}

/// The changes have two names. A service that knows only the shorter does not confirm them, and so must refuse the longer.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum Action {
    Connect,
    Get {
        setting: String,
    },
    Status,
    #[serde(rename = "ConfirmedSet", alias = "Set")]
    Set {
        setting: String,
        value: Value,
    },
    #[serde(rename = "ConfirmedApply", alias = "Apply")]
    Apply {
        plan: Plan,
    },
    #[serde(rename = "ConfirmedAdjust", alias = "Adjust")]
    Adjust {
        setting: String,
        steps: i64,
    },
    #[serde(rename = "ConfirmedToggle", alias = "Toggle")]
    Toggle {
        setting: String,
    },
    #[serde(rename = "ConfirmedPower", alias = "Power")]
    Power {
        on: bool,
        wait: bool,
        deadline: Option<Duration>,
    },
    #[serde(rename = "ConfirmedSend", alias = "Send")]
    Send {
        command: String,
        values: Vec<Value>,
    },
    Raw {
        code: u8,
        value: Vec<u8>,
        is_secret: bool,
    },
    Probe {
        code: u8,
        wait: Duration,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub settings: Vec<PlanSetting>,
    pub deadline: Option<Duration>,
    pub dry_run: bool,
    pub wait_for_power: Option<Duration>,
    pub presumes_toggles: bool,
    #[serde(default)]
    pub allows_partial: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PlanSetting {
    pub name: String,
    pub value: Option<Value>,
    pub is_saved: bool,
    #[serde(default)]
    pub is_for_any_model: bool,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum Value {
    Number {
        number: i64,
    },
    Switch {
        on: bool,
    },
    Choice {
        name: String,
    },
    Text {
        text: String,
    },
    Bytes {
        bytes: Vec<u8>,
    },
    UnlistedByte {
        byte: u8,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum CallEvent {
    Sent {
        hex: String,
    },
    Received {
        hex: String,
    },
    Holding {
        left: Duration,
    },
    PowerRead {
        state: Value,
    },
    Switching,
    Changing {
        setting: String,
    },
    Waiting,
    Detached,
    Succeeded {
        output: CallOutput,
    },
    Failed {
        error: Error,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum CallOutput {
    Nothing,
    Value {
        value: Value,
    },
    Status {
        settings: Vec<StatusEntry>,
    },
    Report {
        entries: Vec<ReportEntry>,
    },
    Bytes {
        bytes: Vec<u8>,
    },
    Capture {
        bytes: Vec<u8>,
        latency: Option<Duration>,
        junk: usize,
        is_looped_back: bool,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StatusEntry {
    pub setting: String,
    pub result: Result<Value, Error>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ReportEntry {
    pub setting: String,
    pub value: Option<Value>,
    pub was: Option<Value>,
    pub outcome: Outcome,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum Outcome {
    Changed,
    Same,
    Sent,
    Differs,
    Skipped {
        why: String,
        #[serde(default)]
        skip: Skip,
    },
    Failed {
        error: Error,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) enum Skip {
    ReadOnly,
    NoValue,
    #[default]
    #[serde(other)]
    Unsupported,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Error {
    /// As `ErrorKind` spells it. One that the reader does not know counts as `Link`.
    pub kind: String,
    pub reason: Option<String>,
    pub message: String,
    pub may_have_run: bool,
    /// As `std::io::ErrorKind` spells it.
    pub io_kind: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub reachable: Option<bool>,
    pub trouble: Option<Error>,
    pub values: Vec<(String, Value)>,
    pub pending: Vec<(String, Value)>,
    pub awaited: Vec<String>,
    #[serde(default)]
    pub is_power_presumed: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PollSet {
    pub essentials: bool,
    pub everything: bool,
    pub watched: Vec<String>,
}
