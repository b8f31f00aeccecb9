//! The messages between a client and a service. They travel as CBOR, which names every field and variant.
//!
//! These names are the protocol, so none may change. A later release may add a field with `#[serde(default)]`, which an
//! earlier one ignores, or a variant, which an earlier one reads as `Unknown`. If a client relies on such an addition,
//! the revision in `handshake` goes up.
//!
//! JSON would do too, but serde_json must stay out of this crate: its `PartialEq` for the integers would break type
//! inference in the programs that depend on us.

use crate::engine::Order;
use crate::plan::ApplyOptions;
use crate::protocol::exchange::Capture;
use crate::sharing::record::PortRecord;
use crate::time::Time;
use crate::{Advice, ErrorKind, Reason};
use serde::{Deserialize, Serialize};
use std::io;
use std::time::Duration;

macro_rules! with_names {
    ($($kind:ident),*) => { &[$((io::ErrorKind::$kind, stringify!($kind))),*] };
}

/// The kinds of failure that opening and using a port can give. Any other travels as `Other`.
pub(super) const IO_KINDS: &[(io::ErrorKind, &str)] = with_names! {
    AddrNotAvailable, BrokenPipe, ConnectionAborted, ConnectionRefused, ConnectionReset, HostUnreachable, InvalidData,
    InvalidInput, NetworkDown, NetworkUnreachable, NotConnected, NotFound, PermissionDenied, ResourceBusy, TimedOut,
    UnexpectedEof, Unsupported
};

pub(super) const SUPERSEDED: &str = "Superseded";

/// A variant of one of the engine's enums, or the name of one that a later release has added.
#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Variant<T> {
    Known(T),
    Unknown(String),
}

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
    #[serde(default)]
    pub order: Order,
    pub waited: Duration,
    #[serde(default)]
    pub driver: u64,
    pub resumed_from: Option<Time>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "type")]
pub(crate) enum Action {
    Connect,
    Get {
        setting: String,
    },
    Status,
    Set {
        setting: String,
        value: Value,
    },
    Apply {
        plan: Plan,
    },
    Adjust {
        setting: String,
        steps: i64,
    },
    Toggle {
        setting: String,
    },
    Power {
        on: bool,
        wait: bool,
        deadline: Option<Duration>,
    },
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
    #[serde(flatten)]
    pub options: ApplyOptions,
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
    Queued,
    Started,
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
    Capture(Capture),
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
    /// A superseded call travels as `Refused`, with the reason [`SUPERSEDED`].
    pub kind: Variant<ErrorKind>,
    #[serde(default)]
    pub advice: Option<Variant<Advice>>,
    pub reason: Option<Variant<Reason>>,
    pub message: String,
    pub may_have_run: bool,
    /// One of [`IO_KINDS`].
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
